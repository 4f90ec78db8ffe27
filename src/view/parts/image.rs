//! An event's picture.

use serde::Serialize;

use crate::agenda::Image;
use crate::view::{RenderContext, urls};

const RESIZED_WIDTHS: [u32; 4] = [240, 480, 720, 1080];
/// What is assumed of an image whose size is not known: OpenAgenda's usual width.
const USUAL_SIZE: (u32, u32) = (700, 525);

/// A picture, with what an `<img>` needs.
#[derive(Default, Serialize)]
pub struct ImageView<'a> {
    /// Empty if there is no picture.
    pub url: &'a str,
    /// Empty unless the settings name a resizer.
    pub srcset: String,
    /// In pixels, like `height`.
    pub width: u32,
    pub height: u32,
    /// Whether it is close enough to a card's shape to fill it without losing much.
    pub fills: bool,
    pub credits: &'a str,
}

impl<'a> ImageView<'a> {
    pub fn new(context: &RenderContext, image: Option<&'a Image>) -> Self {
        let Some(image) = image else {
            return Self::default();
        };
        let (width, height) = image.size.unwrap_or(USUAL_SIZE);
        let resized = |pattern: &String| {
            let source = image.largest().as_str();
            let pattern = pattern.replace("{url}", &urls::component(source).to_string());
            RESIZED_WIDTHS
                .map(|width| {
                    format!(
                        "{} {width}w",
                        pattern.replace("{width}", &width.to_string())
                    )
                })
                .join(", ")
        };
        // The demo's posters are the portal's own, whatever name it is reached by.
        let local = image
            .url
            .as_str()
            .strip_prefix(&context.config.root.origin)
            .filter(|_| context.config.is_demo());
        Self {
            url: local.unwrap_or(image.url.as_str()),
            srcset: context
                .config
                .image_resizer
                .as_ref()
                .map(resized)
                .unwrap_or_default(),
            fills: image.size.is_some()
                && (1.25..=1.8).contains(&(f64::from(width) / f64::from(height))),
            credits: &image.credits,
            width,
            height,
        }
    }
}
