//! From the bytes of an original to the files that visitors get. Nothing but pixels gets through.

mod colour;
mod decode;
mod encode;
mod raster;
mod resize;

pub use decode::memory_needed;
pub use encode::Format;
pub use raster::Unusable;
pub use resize::{Appearance, Picture, WIDTHS};
