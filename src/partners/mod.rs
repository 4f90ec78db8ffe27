//! Interfaces that others have published, as views of the catalog.

pub mod citizens;
pub mod pass_culture;
