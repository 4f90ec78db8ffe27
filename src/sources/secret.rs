//! Keeps a calendar's secret address out of what the calendar itself says.

use percent_encoding::percent_decode_str;

/// A run of letters and digits this long is a token, and no word.
const MIN_TOKEN_CHARS: usize = 12;
const TELLING_NAMES: [&str; 5] = ["private", "secret", "token", "key", "auth"];

/// The address, and the parts of it that make it secret: a text may encode the rest otherwise.
#[derive(Clone, Default)]
pub struct SecretParts(Vec<String>);

impl SecretParts {
    pub fn of(url: &str) -> Self {
        let whole = url.split_once("://").map_or(url, |(_, rest)| rest);
        let Some((_, path)) = whole.split_once('/').filter(|(_, path)| !path.is_empty()) else {
            return Self::default();
        };
        let decoded = percent_decode_str(whole).decode_utf8_lossy().into_owned();
        let mut parts = vec![whole.to_owned(), whole.replace('&', "&amp;"), decoded];
        for piece in path.split(['/', '?', '&']) {
            let (name, value) = piece.split_once('=').unwrap_or((piece, piece));
            let is_named = TELLING_NAMES
                .iter()
                .any(|telling| name.to_lowercase().contains(telling));
            parts.extend((is_named && value.len() >= 8).then(|| value.to_owned()));
            let runs = value.split(|c: char| !c.is_ascii_alphanumeric());
            let is_token =
                |run: &&str| run.len() >= MIN_TOKEN_CHARS && run.contains(char::is_numeric);
            parts.extend(runs.filter(is_token).map(str::to_owned));
        }
        // They are also taken out of JSON, which must stay JSON.
        parts.retain(|part| !part.contains(['"', '\\']));
        Self(parts)
    }

    pub fn remove_from(&self, text: &str) -> String {
        self.0
            .iter()
            .fold(text.to_owned(), |text, part| text.replace(part, ""))
    }
}
