//! The functions through which a theme's template asks for events.

mod days;
mod filter;
mod functions;

pub use functions::functions;
