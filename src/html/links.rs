//! Turns the web and e-mail addresses of any text into links, by one set of rules.

use html_escape::{decode_html_entities, encode_double_quoted_attribute, encode_text};
use linkify::{LinkFinder, LinkKind};

use super::Html;
use super::tokens::{self, Kind};
use crate::agenda::WebUrl;

/// The `rel` of a link that anyone may have written.
pub const UNTRUSTED: &str = "noopener nofollow ugc";
/// An address could hold these, but in a sentence they are around it.
const ENDS_AN_ADDRESS: [char; 9] = ['«', '»', '“', '”', '„', '‹', '›', '‘', '…'];

impl Html {
    /// A text with no markup, whose addresses become links.
    pub fn of_text(text: &str) -> Self {
        let mut html = String::with_capacity(text.len());
        push_linked(&mut html, text, UNTRUSTED);
        Self(html)
    }
}

/// Links the addresses of sanitised HTML, but for those in a link or in code.
pub fn add_to(html: &str, rel: &str) -> String {
    let is_literal = |name: &str| matches!(name, "a" | "code");
    let (mut out, mut literal_depth) = (String::with_capacity(html.len()), 0_usize);
    for token in tokens::read(html) {
        match &token.kind {
            Kind::Open(tag) if is_literal(&tag.name) => literal_depth += 1,
            Kind::Close(name) if is_literal(name) => {
                literal_depth = literal_depth.saturating_sub(1)
            }
            Kind::Text if literal_depth == 0 && may_hold_an_address(token.source) => {
                push_linked(&mut out, &decode_html_entities(token.source), rel);
                continue;
            }
            _ => {}
        }
        out += token.source;
    }
    out
}

/// `mailto:` and the text, if it is one e-mail address.
pub fn mailto(text: &str) -> Option<String> {
    let found = LinkFinder::new()
        .kinds(&[LinkKind::Email])
        .links(text)
        .next()?;
    (found.as_str() == text).then(|| format!("mailto:{text}"))
}

fn may_hold_an_address(text: &str) -> bool {
    ["://", "www.", "@"]
        .into_iter()
        .any(|mark| text.contains(mark))
}

fn push_linked(out: &mut String, text: &str, rel: &str) {
    let is_boundary = |c: char| c.is_whitespace() || ENDS_AN_ADDRESS.contains(&c);
    let mut finder = LinkFinder::new();
    finder.url_must_have_scheme(false);
    for piece in text.split_inclusive(is_boundary) {
        // Within an address, an apostrophe is a part of it.
        let word = piece.trim_end_matches(|c| is_boundary(c) || c == '’');
        if !may_hold_an_address(word) {
            *out += &encode_text(piece);
            continue;
        }
        for span in finder.spans(word) {
            let words = encode_text(span.as_str());
            match target(span.kind(), span.as_str()) {
                Some(target) => {
                    let href = encode_double_quoted_attribute(&target);
                    *out += &format!("<a href=\"{href}\" rel=\"{rel}\">{words}</a>");
                }
                None => *out += &words,
            }
        }
        *out += &piece[word.len()..];
    }
}

fn target(kind: Option<&LinkKind>, found: &str) -> Option<String> {
    match kind? {
        LinkKind::Email => Some(format!("mailto:{found}")),
        _ if found.starts_with("www.") => Some(format!("https://{found}")),
        _ => WebUrl::parse(found).map(|url| url.to_string()),
    }
}
