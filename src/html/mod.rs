//! Text into HTML that is safe to write into a page.

mod escape;
pub mod markdown;

pub use escape::Escape;
pub use markdown::Html;
