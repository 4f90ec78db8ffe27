//! Text into HTML that is safe to write into a page.

mod accessible;
mod elements;
mod escape;
mod links;
pub mod markdown;
mod nesting;
pub mod page;
mod pictures;
mod qr;
mod safe;
mod tokens;

pub use escape::Escape;
pub use qr::qr_code;
pub use safe::Html;
