//! Reads a TOML file, with errors that name the file, the line and the likely key.

use std::path::Path;

use serde::de::DeserializeOwned;

use crate::agenda::text;
use crate::error::{Result, error};
use crate::text_file;

pub fn read<T: DeserializeOwned>(path: &Path) -> Result<T> {
    let source = text_file::read(path)?;
    // The parser's own report quotes the line, which may hold the key.
    toml::from_str(&source).map_err(|cause| {
        let before = cause
            .span()
            .and_then(|span| source.get(..span.start))
            .unwrap_or_default();
        let line = before.split('\n').count();
        error!(
            "{}, line {line}: {}.",
            path.display(),
            explain(cause.message(), key_before(before))
        )
    })
}

/// The key whose value starts where `before` ends.
fn key_before(before: &str) -> Option<&str> {
    let (left, _) = before.rsplit('\n').next()?.rsplit_once('=')?;
    left.trim_end().rsplit([' ', '\t', '{', ',']).next()
}

fn explain(message: &str, key: Option<&str>) -> String {
    let mut quoted = message.split('`').skip(1).step_by(2);
    if message.starts_with("unknown field")
        && let Some(unknown) = quoted.next()
    {
        let known: Vec<&str> = quoted.collect();
        return match text::closest(unknown, known.iter().copied()) {
            Some(likely) => format!("unknown key `{unknown}` (did you mean `{likely}`?)"),
            None => format!(
                "unknown key `{unknown}`; the keys in this section are {}",
                known.join(", ")
            ),
        };
    }
    // serde quotes a text of the wrong type, which may be the key in the wrong place.
    let expected = message
        .rsplit_once(", expected ")
        .filter(|_| message.starts_with("invalid type"));
    let message = expected.map_or_else(
        || message.replace('\n', ", "),
        |(_, expected)| match (expected, key) {
            ("a sequence", None) => {
                "this heading must be in double brackets, as in [[sources]]".into()
            }
            _ => format!("must be {expected}"),
        },
    );
    match key {
        Some(key) if message.starts_with("must ") || message.starts_with("has ") => {
            format!("`{key}` {message}")
        }
        Some(key) => format!("in `{key}`, {message}"),
        None => message,
    }
}
