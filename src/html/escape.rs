//! HTML escaping, the same for both renderers so that they give the same bytes.

use std::fmt::{self, Write};

use askama::filters::{Escaper, Html};

/// The escaper of both renderers.
#[derive(Clone, Copy)]
pub struct Escape;

impl Escaper for Escape {
    fn write_escaped_str<W: Write>(&self, mut out: W, text: &str) -> fmt::Result {
        // Most texts need nothing, and a loop with no early exit finds that out many bytes at a
        // time.
        let is_special = |byte: u8| {
            (byte == b'"') | (byte == b'&') | (byte == b'\'') | (byte == b'<') | (byte == b'>')
        };
        if text
            .bytes()
            .fold(0, |found, byte| found | u8::from(is_special(byte)))
            == 0
        {
            return out.write_str(text);
        }
        Html.write_escaped_str(out, text)
    }
}
