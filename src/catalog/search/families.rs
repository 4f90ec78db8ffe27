//! The words of a shard's dictionary, by the family that they are forms of.

use crate::agenda::Lang;
use crate::language::family;

/// About this many words share a bucket.
const WORDS_PER_BUCKET: usize = 4;

/// A family is a hash, so its remainder leads straight to a few words. A search tries dozens of
/// spellings in every shard, and most are in none.
#[derive(Default)]
pub struct Families {
    /// Each word's family and its number in the dictionary, by bucket.
    words: Vec<(u64, u64)>,
    /// A bucket's words are `words[starts[bucket]..starts[bucket + 1]]`.
    starts: Vec<u32>,
}

impl Families {
    pub fn new(mut words: Vec<(u64, u64)>) -> Self {
        let buckets = words.len() / WORDS_PER_BUCKET + 1;
        let bucket_of = |&(family, _): &(u64, u64)| (family % buckets as u64) as usize;
        words.sort_unstable_by_key(bucket_of);
        let mut starts = vec![0; buckets + 1];
        words
            .iter()
            .for_each(|word| starts[bucket_of(word) + 1] += 1);
        (0..buckets).for_each(|bucket| starts[bucket + 1] += starts[bucket]);
        Self { words, starts }
    }

    /// The numbers of a family's words.
    pub fn members(&self, family: u64) -> impl Iterator<Item = u64> {
        let buckets = self.starts.len().saturating_sub(1) as u64;
        let bucket = family.checked_rem(buckets).map(|bucket| bucket as usize);
        let range = bucket.map_or(0..0, |at| {
            self.starts[at] as usize..self.starts[at + 1] as usize
        });
        let members = self.words[range]
            .iter()
            .filter(move |word| word.0 == family);
        members.map(|word| word.1)
    }
}

/// A word to find in any of its forms, stemmed once for all shards.
pub struct Inflected<'a> {
    /// The words before it, which are taken as written.
    pub before: &'a [String],
    pub families: Vec<(Lang, u64)>,
}

impl<'a> Inflected<'a> {
    /// `None` if there is no word.
    pub fn last_of(words: &'a [String], stemming: [Lang; 2]) -> Option<Self> {
        let (last, before) = words.split_last()?;
        let languages = &stemming[..if stemming[0] == stemming[1] { 1 } else { 2 }];
        let families = languages.iter().map(|&lang| (lang, family(last, lang)));
        Some(Self {
            before,
            families: families.collect(),
        })
    }
}
