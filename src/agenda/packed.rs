//! A long text kept compressed. Long descriptions are half of an agenda's weight, and each is read
//! only to index it or to make its page.

use std::cell::RefCell;
use std::io::Read;

use flate2::bufread::DeflateDecoder;
use flate2::{Compress, Compression, FlushCompress};
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

/// Serialised as the text itself.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "String", into = "String")]
pub struct Packed {
    deflated: Box<[u8]>,
    /// Of the text.
    pub hash: u64,
}

impl Packed {
    pub fn text(&self) -> String {
        let mut text = String::with_capacity(self.deflated.len() * 3);
        // It cannot fail on bytes that were made here.
        let _ = DeflateDecoder::new(&*self.deflated).read_to_string(&mut text);
        text
    }
}

/// Deflate does not promise the same bytes for the same text.
impl PartialEq for Packed {
    fn eq(&self, other: &Self) -> bool {
        self.hash == other.hash && (self.deflated == other.deflated || self.text() == other.text())
    }
}

impl From<String> for Packed {
    fn from(text: String) -> Self {
        thread_local! {
            // Making a compressor costs more than running it on a few kilobytes.
            static COMPRESSOR: RefCell<Compress> = RefCell::new(Compress::new(Compression::new(2), false));
        }
        // More room than deflate's worst case.
        let mut bytes = Vec::with_capacity(text.len() + text.len() / 4 + 64);
        COMPRESSOR.with_borrow_mut(|compressor| {
            compressor.reset();
            let _ = compressor.compress_vec(text.as_bytes(), &mut bytes, FlushCompress::Finish);
        });
        Self {
            deflated: bytes.as_slice().into(),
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
