//! A long text kept compressed. Long descriptions are half of an agenda's weight, and each is read
//! only to index it or to make its page.

use std::cell::RefCell;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;
use zstd::bulk::Compressor;

/// The quickest usual one: a start packs every description.
const LEVEL: i32 = 1;

/// Serialised as the text itself.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "String", into = "String")]
pub struct Packed {
    bytes: Box<[u8]>,
    /// Of the text.
    pub hash: u64,
}

impl Packed {
    pub fn text(&self) -> String {
        // Neither step can fail on bytes that were made here.
        let text = zstd::decode_all(&*self.bytes).unwrap_or_default();
        String::from_utf8(text).unwrap_or_default()
    }
}

/// A compressor does not promise the same bytes for the same text.
impl PartialEq for Packed {
    fn eq(&self, other: &Self) -> bool {
        self.hash == other.hash && (self.bytes == other.bytes || self.text() == other.text())
    }
}

impl From<String> for Packed {
    fn from(text: String) -> Self {
        thread_local! {
            // Making a compressor costs more than running it on a few kilobytes.
            static COMPRESSOR: RefCell<Compressor<'static>> =
                RefCell::new(Compressor::new(LEVEL).unwrap_or_default());
        }
        let bytes = COMPRESSOR.with_borrow_mut(|compressor| compressor.compress(text.as_bytes()));
        Self {
            bytes: bytes.unwrap_or_default().as_slice().into(),
            hash: xxh3_64(text.as_bytes()),
        }
    }
}

impl From<Packed> for String {
    fn from(packed: Packed) -> Self {
        packed.text()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded(128))]

        #[test]
        fn a_text_comes_back_whole_and_equals_itself_whatever_was_packed_between(text in ".{0,3000}", other in "[a-e ]{0,3000}") {
            let packed = [&text, &other, &text].map(|text| Packed::from(text.clone()));
            prop_assert_eq!([packed[0].text(), packed[1].text()], [text, other]);
            prop_assert_eq!(&packed[0], &packed[2]);
        }
    }
}
