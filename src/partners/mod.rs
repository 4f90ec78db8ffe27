//! Interfaces that others have published, as views of the catalog.

pub mod citizens;
mod json_list;
pub mod pass_culture;
