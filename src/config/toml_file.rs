//! Reads a TOML file, with errors that name the file, the line and the likely key.

use std::path::Path;

use serde::de::DeserializeOwned;

use super::slips;
use crate::agenda::text;
use crate::error::{Result, error};
use crate::text_file;

/// The commented settings that `parvis init` writes.
pub const SAMPLE: &str = include_str!("../../config/parvis.toml");

pub fn read<T: DeserializeOwned>(path: &Path) -> Result<T> {
    let source = text_file::read(path)?;
    let lines: Vec<&str> = source.split('\n').collect();
    let fault =
        |index: usize, words: String| error!("{}, line {}: {words}", path.display(), index + 1);
    if let Some(index) = lines
        .iter()
        .position(|line| slips::is_path_with_escape(line))
        && let Some(words) = slips::explain(lines[index])
    {
        return Err(fault(index, words));
    }
    // The parser's own report quotes the line, which may hold the key.
    toml::from_str(&source).map_err(|cause| {
        let before = text_before(&source, &cause);
        let index = before.matches('\n').count();
        let words = slips::explain(lines[index])
            .or_else(|| commented_heading::<T>(&lines, index))
            .unwrap_or_else(|| explain(cause.message(), key_before(before), lines[index]) + ".");
        fault(index, words)
    })
}

fn text_before<'a>(source: &'a str, fault: &toml::de::Error) -> &'a str {
    let before = fault.span().and_then(|span| source.get(..span.start));
    before.unwrap_or_default()
}

/// For a line that would be right if the heading above it were not a comment.
fn commented_heading<T: DeserializeOwned>(lines: &[&str], index: usize) -> Option<String> {
    let uncommented = |line: &str| line.trim().trim_start_matches(['#', ' ']).to_owned();
    let is_heading = |line: &&str| {
        let line = uncommented(line);
        let name = line
            .strip_prefix('[')
            .and_then(|rest| rest.strip_suffix(']'));
        name.is_some_and(|name| !name.contains(char::is_uppercase))
    };
    let at = lines[..index].iter().rposition(is_heading)?;
    let heading = uncommented(lines[at]);
    let mut mended = lines.to_vec();
    mended[at] = &heading;
    let mended = mended.join("\n");
    let is_mended = toml::from_str::<T>(&mended)
        .err()
        .is_none_or(|fault| text_before(&mended, &fault).matches('\n').count() != index);
    (is_mended && lines[at].trim_start().starts_with('#')).then(|| {
        format!(
            "its heading is still a comment. Remove the # on line {}, and write: {heading}",
            at + 1
        )
    })
}

/// The heading that the sample has this key under, if it has it once. Empty for the top.
fn place_in_sample(key: &str) -> Option<&'static str> {
    let (mut heading, mut places) = ("", Vec::new());
    for line in SAMPLE.lines().map(|line| line.trim_start_matches('#')) {
        if line.starts_with('[') {
            heading = line;
        } else if line.split_once(" = ").is_some_and(|(name, _)| name == key) {
            places.push(heading);
        }
    }
    places
        .first()
        .copied()
        .filter(|first| first.is_empty() || places.len() == 1)
}

/// The key whose value starts where `before` ends.
fn key_before(before: &str) -> Option<&str> {
    let (left, _) = before.rsplit('\n').next()?.rsplit_once('=')?;
    left.trim_end().rsplit([' ', '\t', '{', ',']).next()
}

fn explain(message: &str, key: Option<&str>, line: &str) -> String {
    if message.starts_with("duplicate key") {
        return match line.split_once('=') {
            Some((key, _)) => format!("`{}` is set twice in one section: keep one", key.trim()),
            None => "this heading is there twice: put its keys under the first".into(),
        };
    }
    let mut quoted = message.split('`').skip(1).step_by(2);
    if message.starts_with("unknown field")
        && let Some(unknown) = quoted.next()
    {
        let known: Vec<&str> = quoted.collect();
        // Only the settings have these keys; a theme's manifest has its own.
        match place_in_sample(unknown).filter(|_| !known.contains(&"synonyms")) {
            Some("") => {
                return format!("`{unknown}` belongs at the top of the file, before any heading");
            }
            Some(heading) => return format!("`{unknown}` belongs under {heading}"),
            None => {}
        }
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
