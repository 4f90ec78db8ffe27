//! What two titles are compared by.

use std::collections::BTreeSet;

use super::family::family;
use super::vocabulary::Vocabulary;
use crate::agenda::{Lang, text};

/// The families of a title's words, less the small ones.
pub fn telling_words(title: &str) -> BTreeSet<u64> {
    let mut words = text::words(title);
    // As in "groupe A", a last word is never a small one.
    let last = words.pop();
    let is_small = |word: &String| {
        [Lang::Fr, Lang::En]
            .iter()
            .any(|&lang| Vocabulary::of(lang).is_small(word))
    };
    let telling = words.into_iter().filter(|word| !is_small(word)).chain(last);
    telling.map(|word| family(&word, Lang::Fr)).collect()
}
