//! Text into HTML that is safe to write into a page.

mod accessible;
mod escape;
pub mod markdown;
mod safe;
mod tokens;

pub use escape::Escape;
pub use safe::Html;
