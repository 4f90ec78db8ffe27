//! Fits sanitised HTML into a page as screen readers need it.

use super::elements::heading_level;
use super::tokens::{self, Kind, Tag};

const DEEPEST_HEADING: usize = 6;

/// Renumbers headings so that they start at `top_level` and skip no level, drops the empty ones,
/// and gives each image an `alt`, without which its file name is read out.
pub fn fit(html: &str, top_level: usize) -> String {
    let mut out = String::with_capacity(html.len());
    let mut outline = Outline {
        top_level,
        written_levels: Vec::new(),
    };
    let mut tokens = tokens::read(html).peekable();
    while let Some(token) = tokens.next() {
        match &token.kind {
            Kind::Open(tag) if let Some(written_level) = heading_level(&tag.name) => {
                outline.enter(written_level);
                let is_empty = tokens
                    .next_if(|next| matches!(next.kind, Kind::Close(_)))
                    .is_some();
                if !is_empty {
                    out += &format!("<h{}{}>", outline.level(), lang_attribute(tag));
                }
            }
            Kind::Close(name) if heading_level(name).is_some() => {
                out += &format!("</h{}>", outline.level())
            }
            Kind::Open(tag) if tag.name == "img" && tag.attribute("alt").is_none() => {
                out += &token.source.replacen("<img", "<img alt=\"\"", 1);
            }
            _ => out += token.source,
        }
    }
    out
}

/// The headings that the text is under.
struct Outline {
    top_level: usize,
    written_levels: Vec<usize>,
}

impl Outline {
    fn enter(&mut self, written_level: usize) {
        self.written_levels.retain(|&above| above < written_level);
        self.written_levels.push(written_level);
    }

    /// The level to give the latest heading.
    fn level(&self) -> usize {
        (self.top_level + self.written_levels.len().saturating_sub(1)).min(DEEPEST_HEADING)
    }
}

/// The one attribute that the sanitiser leaves on a heading.
fn lang_attribute(tag: &Tag) -> String {
    let lang = tag
        .attribute("lang")
        .map(html_escape::encode_double_quoted_attribute);
    lang.map(|lang| format!(" lang=\"{lang}\""))
        .unwrap_or_default()
}
