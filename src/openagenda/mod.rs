//! Everything that knows OpenAgenda's shapes. Private data and leniency both stop here.

mod client;
pub mod demo;
pub mod export;
mod wire;

pub use client::{ApiError, Client, ListingCount, Wanted};
pub use wire::{RowState, EventDefaults, Row};
