//! Parvis turns one OpenAgenda agenda into a town's own event site.
//!
//! This crate is mostly its binary. What is public here is what that binary and the tests need.

#![cfg_attr(
    not(test),
    warn(clippy::unwrap_used, clippy::expect_used, clippy::panic)
)]

mod agenda;
mod background;
mod cache_file;
mod catalog;
mod clock;
pub mod commands;
mod config;
mod error;
mod feeds;
mod html;
mod images;
mod language;
mod limits;
mod logging;
mod lru;
mod message;
mod mirror;
mod partners;
mod portal;
mod problems;
mod publisher;
mod reload;
mod sources;
mod suggest;
mod sync;
mod text_file;
mod theme;
mod view;
mod web;

pub use clock::Clock;
pub use config::{Config, Sources};
pub use error::Error;
pub use portal::Portal;

/// Property tests try the same cases on every run.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(2026);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}
