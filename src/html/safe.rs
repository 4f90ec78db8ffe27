//! The one type that templates write unescaped.

use std::fmt;

use serde::Serialize;

use super::tokens::{self, Kind};
use crate::agenda::WebUrl;

/// Markup that is safe to write into a page as it is.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Html(pub(super) String);

impl Html {
    /// JSON for a `<script>` element, which nothing in it can close.
    pub fn of_json(json: &serde_json::Value) -> Self {
        Self(
            json.to_string()
                .replace('<', "\\u003c")
                .replace('>', "\\u003e")
                .replace('&', "\\u0026"),
        )
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// What its links and pictures name, as written.
    pub fn targets(&self) -> impl Iterator<Item = String> {
        tokens::read(&self.0).filter_map(|token| match token.kind {
            Kind::Open(tag) => tag
                .attribute("href")
                .or(tag.attribute("src"))
                .map(str::to_owned),
            _ => None,
        })
    }

    /// The addresses that its links lead to.
    pub fn links(&self) -> impl Iterator<Item = WebUrl> {
        tokens::read(&self.0).filter_map(|token| match token.kind {
            Kind::Open(tag) if tag.name == "a" => WebUrl::parse(tag.attribute("href")?),
            _ => None,
        })
    }
}

/// Lets templates write `!= ""`.
impl PartialEq<&str> for Html {
    fn eq(&self, other: &&str) -> bool {
        self.0 == *other
    }
}

impl fmt::Display for Html {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}
