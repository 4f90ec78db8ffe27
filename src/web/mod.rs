//! HTTP: the routes, and the layers that every request goes through.

mod body;
mod brotli;
mod cache;
mod dev;
mod download;
mod error_page;
mod failure;
mod handlers;
mod layers;
mod metrics;
mod near_miss;
mod repeats;
mod reply;
mod request;
mod router;
mod security;
mod sender;
pub mod server;
mod snapshot;
mod state;
mod static_files;
mod sub_path;
mod tally;
#[cfg(test)]
mod tests;
mod upload;

pub use dev::watch_theme;
pub use router::{metrics_router, service};
pub use state::AppState;
