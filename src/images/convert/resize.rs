//! A picture, upright and in sRGB, at the sizes that we serve.

use std::borrow::Cow;

use fast_image_resize::images::{TypedImage, TypedImageRef};
use fast_image_resize::pixels::{U8x3, U8x4};
use fast_image_resize::{PixelTrait, ResizeOptions, Resizer};
use image::{DynamicImage, RgbImage};

use super::colour::to_srgb;
use super::decode::decode;
use super::raster::{Channels, Unusable};

/// From a card on a phone to a link shared on a social network.
pub const WIDTHS: [u32; 5] = [192, 320, 480, 800, 1280];
/// A taller picture is made narrower to fit.
const MAX_HEIGHT: u32 = 2_560;

/// What a page can say of a picture before it has loaded.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Appearance {
    /// Of its largest rendition, like `height`.
    pub width: u32,
    pub height: u32,
    /// The mean of its pixels, as `0xRRGGBB`.
    pub colour: u32,
}

/// The largest size that we make of an original.
pub struct Picture(RgbImage);

impl Picture {
    pub fn read(file: &[u8], most_width: u32) -> Result<Self, Unusable> {
        let raster = decode(file)?;
        let from = (raster.width, raster.height);
        // Turning and colouring come last, when there are fewest pixels.
        let to = if raster.is_on_its_side() {
            fitted(from, (MAX_HEIGHT, most_width))
        } else {
            fitted(from, (most_width, MAX_HEIGHT))
        };
        let pixels = match raster.channels {
            _ if to == from => raster.pixels,
            Channels::Rgb => resized::<U8x3>(&raster.pixels, from, to)?,
            Channels::Cmyk | Channels::Ycck => resized::<U8x4>(&raster.pixels, from, to)?,
        };
        let pixels = to_srgb(pixels, raster.channels, raster.profile.as_deref());
        let mut image = DynamicImage::from(image_of(pixels, to)?);
        image.apply_orientation(raster.orientation);
        Ok(Self(image.into_rgb8()))
    }

    /// Never enlarged.
    pub fn at_width(&self, width: u32) -> Result<Cow<'_, RgbImage>, Unusable> {
        let from = self.0.dimensions();
        let to = fitted(from, (width, MAX_HEIGHT));
        if to == from {
            return Ok(Cow::Borrowed(&self.0));
        }
        image_of(resized::<U8x3>(&self.0, from, to)?, to).map(Cow::Owned)
    }

    pub fn appearance(&self) -> Appearance {
        let (width, height) = self.0.dimensions();
        let mean = |channel: usize| {
            let sum: u64 = self.0.pixels().map(|pixel| u64::from(pixel[channel])).sum();
            (sum / u64::from(width * height)) as u8
        };
        Appearance {
            width,
            height,
            colour: u32::from_be_bytes([0, mean(0), mean(1), mean(2)]),
        }
    }
}

/// The largest size of the same shape that is within the bounds, and no larger than it was.
fn fitted((width, height): (u32, u32), (most_width, most_height): (u32, u32)) -> (u32, u32) {
    let share = |most: u32, length: u32| f64::from(most) / f64::from(length);
    let scale = share(most_width, width).min(share(most_height, height));
    let scaled = |length: u32| (f64::from(length) * scale.min(1.0)).round().max(1.0) as u32;
    (scaled(width), scaled(height))
}

fn resized<P: PixelTrait>(
    pixels: &[u8],
    from: (u32, u32),
    to: (u32, u32),
) -> Result<Vec<u8>, Unusable> {
    let source = TypedImageRef::<P>::from_buffer(from.0, from.1, pixels);
    let source = source.map_err(Unusable::damaged)?;
    let mut smaller = vec![0; (to.0 * to.1) as usize * size_of::<P>()];
    let target = TypedImage::<P>::from_buffer(to.0, to.1, &mut smaller);
    // A fourth channel is black ink, not transparency.
    let options = ResizeOptions::new().use_alpha(false);
    Resizer::new()
        .resize_typed(&source, &mut target.map_err(Unusable::damaged)?, &options)
        .map_err(Unusable::damaged)?;
    Ok(smaller)
}

fn image_of(pixels: Vec<u8>, (width, height): (u32, u32)) -> Result<RgbImage, Unusable> {
    RgbImage::from_raw(width, height, pixels).ok_or_else(|| Unusable::damaged("pixels are missing"))
}
