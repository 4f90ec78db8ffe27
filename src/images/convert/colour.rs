//! Brings pixels to sRGB, which is what browsers take a picture with no profile to be in.

use moxcms::{ColorProfile, DataColorSpace, Layout, TransformOptions};

use super::raster::Channels;

/// A profile that is damaged, or is for other channels, is ignored.
pub fn to_srgb(mut pixels: Vec<u8>, channels: Channels, profile: Option<&[u8]>) -> Vec<u8> {
    let profile = profile.and_then(|bytes| ColorProfile::new_from_slice(bytes).ok());
    let of_space = |space| profile.as_ref().filter(|found| found.color_space == space);
    if channels != Channels::Rgb {
        to_inks(&mut pixels, channels);
        let printed =
            of_space(DataColorSpace::Cmyk).and_then(|press| apply(press, &pixels, Layout::Rgba));
        return printed.unwrap_or_else(|| as_ideal_inks(&pixels));
    }
    let converted = if let Some(profile) = of_space(DataColorSpace::Gray) {
        let greys: Vec<u8> = pixels.iter().step_by(3).copied().collect();
        apply(profile, &greys, Layout::Gray)
    } else {
        of_space(DataColorSpace::Rgb).and_then(|profile| apply(profile, &pixels, Layout::Rgb))
    };
    converted.unwrap_or(pixels)
}

/// moxcms takes four inks in the layout that it names RGBA.
fn apply(profile: &ColorProfile, pixels: &[u8], layout: Layout) -> Option<Vec<u8>> {
    let (screen, options) = (ColorProfile::new_srgb(), TransformOptions::default());
    let transform = profile.create_transform_8bit(layout, &screen, Layout::Rgb, options);
    let mut converted = vec![0; pixels.len() / layout.channels() * 3];
    transform.ok()?.transform(pixels, &mut converted).ok()?;
    Some(converted)
}

/// Into amounts of ink, where 255 is the most.
fn to_inks(pixels: &mut [u8], channels: Channels) {
    for pixel in pixels.as_chunks_mut::<4>().0 {
        let [first, second, third, black] = *pixel;
        let [cyan, magenta, yellow] = if channels == Channels::Ycck {
            from_luma_and_chroma([first, second, third])
        } else {
            [first, second, third].map(|inverted| 255 - inverted)
        };
        *pixel = [cyan, magenta, yellow, 255 - black];
    }
}

/// JFIF's conversion.
fn from_luma_and_chroma(pixel: [u8; 3]) -> [u8; 3] {
    let [luma, blue, red] = pixel.map(f32::from);
    let (blue, red) = (blue - 128.0, red - 128.0);
    let offsets = [1.402 * red, -0.344_14 * blue - 0.714_14 * red, 1.772 * blue];
    offsets.map(|offset| (luma + offset).round() as u8)
}

fn as_ideal_inks(inks: &[u8]) -> Vec<u8> {
    let light = |ink: u8| 255 - u32::from(ink);
    let colour = |&[cyan, magenta, yellow, black]: &[u8; 4]| {
        [cyan, magenta, yellow].map(|ink| (light(ink) * light(black) / 255) as u8)
    };
    inks.as_chunks::<4>().0.iter().flat_map(colour).collect()
}
