//! A visitor's picture, read by our own decoder and written anew.

use super::question::Mistake;
use crate::images::{Format, Picture, Unusable, WIDTHS};

/// JPEG files of our making, with no metadata.
#[derive(Clone)]
pub struct CleanPicture {
    pub jpeg: Vec<u8>,
    /// To show in the form, if it comes back.
    pub thumbnail: Vec<u8>,
}

impl CleanPicture {
    pub fn of(file: &[u8]) -> Result<Self, Mistake> {
        Self::convert(file).map_err(|cause| match cause {
            Unusable::OtherFormat | Unusable::Damaged(_) => Mistake::Plain("picture"),
            Unusable::TooManyPixels | Unusable::TooMuchMemory => Mistake::Plain("picture_pixels"),
        })
    }

    fn convert(file: &[u8]) -> Result<Self, Unusable> {
        let [narrowest, .., widest] = WIDTHS;
        let picture = Picture::read(file, widest)?;
        let at_width = |width| Format::Jpeg.encode(&*picture.at_width(width)?);
        Ok(Self {
            jpeg: at_width(widest)?,
            thumbnail: at_width(narrowest)?,
        })
    }
}
