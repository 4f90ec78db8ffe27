//! HTML as a flat list of tags and text.

use html5gum::{DefaultEmitter, HtmlString, Token as RawToken, Tokenizer};

/// A tag, or the text between two.
pub struct Token<'a> {
    pub kind: Kind,
    /// As it was written.
    pub source: &'a str,
}

/// What a token is. Names are in lower case.
pub enum Kind {
    Open(Tag),
    Close(String),
    Text,
}

/// An opening tag.
pub struct Tag {
    pub name: String,
    pub attributes: Vec<(String, String)>,
}

impl Tag {
    pub fn attribute(&self, name: &str) -> Option<&str> {
        let found = self.attributes.iter().find(|(known, _)| known == name);
        found.map(|(_, value)| value.as_str())
    }
}

/// Comments and doctypes are left out.
pub fn read(html: &str) -> impl Iterator<Item = Token<'_>> {
    let text = |bytes: &HtmlString| String::from_utf8_lossy(bytes).into_owned();
    let mut emitter = DefaultEmitter::<usize>::new_with_span();
    // So that what a `<script>` holds is one text.
    emitter.naively_switch_states(true);
    let tokenizer = Tokenizer::new_with_emitter(html, emitter);
    tokenizer.flatten().filter_map(move |token| {
        let (kind, span) = match token {
            RawToken::StartTag(tag) => {
                let attributes = tag
                    .attributes
                    .iter()
                    .map(|(name, value)| (text(name), text(value)));
                (
                    Kind::Open(Tag {
                        name: text(&tag.name),
                        attributes: attributes.collect(),
                    }),
                    tag.span,
                )
            }
            RawToken::EndTag(tag) => (Kind::Close(text(&tag.name)), tag.span),
            RawToken::String(words) => (Kind::Text, words.span),
            _ => return None,
        };
        Some(Token {
            kind,
            source: html.get(span.start..span.end)?,
        })
    })
}
