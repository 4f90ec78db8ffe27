//! Pictures served by the site itself: fetched once, made in a few sizes, and kept on disk.

mod address;
mod convert;
mod failures;
mod fetch;
mod maker;
mod originals;
mod pictures;
mod public;
mod store;
mod upcoming;

pub use address::{Owner, PictureAddress, PictureId, Rendition};
pub use convert::{Appearance, Format, Picture, Unusable, WIDTHS};
pub use originals::Original;
pub use pictures::{Known, Pictures, Unavailable};
pub use upcoming::{PICTURE_ROUND_PERIOD, prepare_upcoming};
