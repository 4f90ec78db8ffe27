//! Keeps a logo legible, from its shape and its colours.

use image::{DynamicImage, ImageFormat, RgbImage, Rgba, RgbaImage};
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::colours::{self, DARK_GROUND, LIGHT_GROUND};
use super::palette;
use crate::config::{Brand, Colour};

const SELECTOR: &str = ".site-name img";
/// In CSS pixels. header.css has the first.
const USUAL_HEIGHT: u32 = 44;
const GREATEST_HEIGHT: u32 = 96;
const LEAST_WIDTH: u32 = 34;
/// Under WCAG's 3 for graphics, which a logo need not meet.
const LEAST_CONTRAST: f64 = 2.0;
const SAMPLED_SIDE: u32 = 64;
const SVG_NAMESPACE: &str = "http://www.w3.org/2000/svg";

/// What a logo's file shows. For one that cannot be read, nothing.
#[derive(Default)]
pub struct Logo {
    size: Option<(f64, f64)>,
    /// One for each sampled pixel that is not clear, or for each colour that an SVG names.
    inks: Vec<Colour>,
    has_own_ground: bool,
}

impl Logo {
    pub fn read(file: &[u8]) -> Self {
        match image::guess_format(file) {
            Ok(ImageFormat::Jpeg) => jpeg(file).map(Self::of_pixels).unwrap_or_default(),
            Ok(_) => {
                let image = image::load_from_memory(file).map(DynamicImage::into_rgba8);
                image.map(Self::of_pixels).unwrap_or_default()
            }
            Err(_) => Self::of_svg(&String::from_utf8_lossy(file)),
        }
    }

    /// Whether a browser would show it. It tells other formats by their bytes, but SVG by its name.
    pub fn is_picture(file: &[u8], extension: &str) -> bool {
        if extension == "svg" {
            // With its zeros gone, UTF-16 has the same tags.
            return is_whole_svg(&String::from_utf8_lossy(file).replace('\0', ""));
        }
        image::guess_format(file).is_ok()
    }

    /// Its two main colours, or fewer.
    pub fn colours(&self) -> Vec<Colour> {
        palette::main_colours(&self.inks)
    }

    /// `dark_logo` is the address of the one that the settings give for the dark scheme.
    pub fn stylesheet(&self, settings: &Brand, dark_logo: Option<&str>) -> String {
        let plate = |ground: Colour| {
            format!("background:{ground};box-shadow:0 0 0 4px {ground};border-radius:2px")
        };
        let mut css = String::new();
        let height = settings
            .logo_height
            .map_or_else(|| self.height(), |height| height.0);
        if height != USUAL_HEIGHT {
            css += &format!("{SELECTOR}{{height:{height}px}}\n");
        }
        // A dark logo often has pale details, so only one that is all but unseen gets a dark plate.
        let is_pale = self.share_unseen_on(LIGHT_GROUND) > Some(0.9);
        if is_pale {
            css += &format!("{SELECTOR}{{{}}}\n", plate(DARK_GROUND));
        }
        let in_the_dark = match dark_logo {
            Some(url) => format!("content:url(\"{url}\");background:none;box-shadow:none"),
            None if self
                .share_unseen_on(DARK_GROUND)
                .is_none_or(|share| share > 0.1) =>
            {
                plate(LIGHT_GROUND)
            }
            None => return css,
        };
        css + &format!(
            "@media screen and (prefers-color-scheme: dark){{{SELECTOR}{{{in_the_dark}}}}}\n"
        )
    }

    /// A crest is tall, and would be a sliver at the usual height.
    fn height(&self) -> u32 {
        let (width, height) = self.size.unwrap_or((1.0, 1.0));
        let wanted = (f64::from(LEAST_WIDTH) * height / width) as u32;
        wanted.clamp(USUAL_HEIGHT, GREATEST_HEIGHT)
    }

    /// `None` if its colours are not known.
    fn share_unseen_on(&self, ground: Colour) -> Option<f64> {
        if self.has_own_ground {
            return Some(0.0);
        }
        let unseen = self
            .inks
            .iter()
            .filter(|&&ink| colours::contrast(ink, ground) < LEAST_CONTRAST);
        (!self.inks.is_empty()).then(|| unseen.count() as f64 / self.inks.len() as f64)
    }

    fn of_pixels(image: RgbaImage) -> Self {
        let (width, height) = image.dimensions();
        let steps =
            |length: u32| (0..length).step_by(length.div_ceil(SAMPLED_SIDE).max(1) as usize);
        let samples: Vec<Rgba<u8>> = steps(height)
            .flat_map(|y| steps(width).map(move |x| (x, y)))
            .map(|(x, y)| image[(x, y)])
            .collect();
        let ink = |&Rgba([red, green, blue, alpha]): &Rgba<u8>| {
            (alpha > 127).then_some(Colour([red, green, blue]))
        };
        let inks: Vec<Colour> = samples.iter().filter_map(ink).collect();
        Self {
            size: Some((width.into(), height.into())),
            has_own_ground: inks.len() == samples.len(),
            inks,
        }
    }

    /// By the colours that it names. A shape that has none is black.
    fn of_svg(svg: &str) -> Self {
        let named = ["fill", "stroke", "stop-color"]
            .into_iter()
            .flat_map(|property| svg.split(property).skip(1));
        let colour = |after: &str| {
            let value = after
                .trim_start()
                .strip_prefix([':', '='])?
                .trim_start_matches(['"', '\'', ' ']);
            Colour::from_css(value.split(['"', '\'', ';', '}']).next()?.trim())
        };
        let mut inks: Vec<Colour> = named.filter_map(colour).collect();
        let has_bare_shape = svg.split('<').any(|tag| {
            ["path ", "text ", "polygon "]
                .iter()
                .any(|shape| tag.starts_with(shape))
                && !["fill", "class", "stroke"]
                    .iter()
                    .any(|word| tag.contains(word))
        });
        let inherits = svg
            .split('<')
            .any(|tag| (tag.starts_with("g ") || tag.starts_with("svg")) && tag.contains("fill"));
        if has_bare_shape && !inherits {
            inks.push(Colour([0; 3]));
        }
        Self {
            size: svg_size(svg),
            inks,
            has_own_ground: false,
        }
    }
}

fn jpeg(file: &[u8]) -> Option<RgbaImage> {
    let mut decoder = zune_jpeg::JpegDecoder::new(std::io::Cursor::new(file));
    let (pixels, info) = (decoder.decode().ok()?, decoder.info()?);
    let image = RgbImage::from_raw(info.width.into(), info.height.into(), pixels)?;
    Some(DynamicImage::from(image).into_rgba8())
}

fn root_of<'a>(reader: &mut Reader<&'a [u8]>) -> Option<BytesStart<'a>> {
    reader.config_mut().expand_empty_elements = true;
    loop {
        match reader.read_event().ok()? {
            Event::Start(tag) => return Some(tag),
            Event::Eof => return None,
            _ => {}
        }
    }
}

fn is_whole_svg(text: &str) -> bool {
    let mut reader = Reader::from_str(text);
    let root = root_of(&mut reader).filter(|root| root.local_name().as_ref() == "svg");
    text.contains(SVG_NAMESPACE) && root.is_some_and(|root| reader.read_to_end(root.name()).is_ok())
}

fn svg_size(svg: &str) -> Option<(f64, f64)> {
    let root = root_of(&mut Reader::from_str(svg))?;
    let numbers = |name: &str| -> Option<Vec<f64>> {
        let value = root.try_get_attribute(name).ok()??.value;
        let parts = value.split([' ', ',']).filter(|part| !part.is_empty());
        parts
            .map(|part| part.trim_end_matches(char::is_alphabetic).parse().ok())
            .collect()
    };
    match (numbers("width").zip(numbers("height")), numbers("viewBox")) {
        (Some((width, height)), _) => Some((*width.first()?, *height.first()?)),
        (None, view) => Some((*view.as_ref()?.get(2)?, *view.as_ref()?.get(3)?)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_picture_is_what_a_browser_would_show_under_that_name() {
        let svg = format!("<?xml version='1.0'?><svg xmlns='{SVG_NAMESPACE}'><g><path/></g></svg>");
        let with_entity =
            format!("<!DOCTYPE svg [<!ENTITY n '{SVG_NAMESPACE}'>]><svg xmlns='&n;'/>");
        let utf16 = Vec::from_iter(
            format!("\u{feff}{svg}")
                .encode_utf16()
                .flat_map(u16::to_le_bytes),
        );
        let (page, png) = (format!("<html>{svg}</html>"), b"\x89PNG\r\n\x1a\n");
        for (file, extension, is_picture) in [
            (svg.as_bytes(), "svg", true),
            (with_entity.as_bytes(), "svg", true),
            (&utf16, "svg", true),
            (png, "jpg", true),
            (png, "svg", false),
            (svg.as_bytes(), "png", false),
            (&svg.as_bytes()[..svg.len() - 6], "svg", false),
            (page.as_bytes(), "svg", false),
            (b"<svg/>", "svg", false),
        ] {
            let text = String::from_utf8_lossy(file);
            assert_eq!(Logo::is_picture(file, extension), is_picture, "{text}");
        }
    }
}
