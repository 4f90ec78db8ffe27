//! Turns the catalog into pages: view models do the thinking, and templates only lay them out.

mod context;
mod dates;
pub mod embed;
mod escape;
mod json_ld;
mod locale;
mod markdown;
pub mod nav;
pub mod pages;
mod parts;
pub mod theme;
pub mod urls;
mod options;

pub use context::RenderContext;
pub use locale::Locale;
pub use parts::{PLAYER_ORIGINS, age_label, field_text, nearest_month, status_label, value_label};
pub use options::ViewOptions;
