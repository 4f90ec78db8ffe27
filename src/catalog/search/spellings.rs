//! The ways that an event may spell what a visitor typed.

use super::Needle;
use crate::agenda::Lang;
use crate::language::{Synonyms, Thesaurus, Vocabulary, derivatives};

/// A longer word is not tried in two parts.
const MAX_SPLIT_BYTES: usize = 30;
const MIN_SECOND_PART_BYTES: usize = 3;

/// The languages that a search is read in.
pub struct Lexicon<'a> {
    /// The page's, then the site's if it is another.
    languages: Vec<Lang>,
    added: Option<&'a Synonyms>,
}

/// One thing that an event must have, in any of these ways.
pub struct Spellings {
    /// As typed. Empty for a phrase.
    pub word: String,
    /// The word's forms, its synonyms, and itself cut in two or joined to its neighbour.
    pub exact: Vec<Needle>,
    /// Words that are made from it.
    pub derived: Vec<Needle>,
}

impl Spellings {
    pub fn only(needle: Needle) -> Self {
        Self {
            word: String::new(),
            exact: vec![needle],
            derived: Vec::new(),
        }
    }
}

impl<'a> Lexicon<'a> {
    pub fn new(languages: [Lang; 2], added: Option<&'a Synonyms>) -> Self {
        let mut languages = languages.to_vec();
        languages.dedup();
        Self { languages, added }
    }

    pub fn vocabularies(&self) -> impl Iterator<Item = &'static Vocabulary> {
        self.languages.iter().copied().map(Vocabulary::of)
    }

    pub fn is_small(&self, word: &str) -> bool {
        self.vocabularies().any(|known| known.is_small(word))
    }

    pub fn is_whole(&self, word: &str) -> bool {
        self.vocabularies().any(|known| known.is_whole(word))
    }

    /// One for each word that an event needs: small ones are left out, unless there is no other.
    pub fn spell(&self, words: &[String]) -> Vec<Spellings> {
        let mut spelt: Vec<Spellings> = words.iter().map(|word| self.spell_word(word)).collect();
        for length in 1..=Thesaurus::MAX_WORDS {
            for (start, run) in words.windows(length).enumerate() {
                let equals = self.equals_of(run);
                for spellings in &mut spelt[start..start + length] {
                    spellings.exact.extend(equals.iter().cloned());
                }
            }
        }
        if !words.iter().all(|word| self.is_small(word)) {
            spelt.retain(|spellings| !self.is_small(&spellings.word));
        }
        spelt
    }

    fn spell_word(&self, word: &str) -> Spellings {
        let mut exact = vec![Needle::Word(word.to_owned())];
        let derivatives = self
            .languages
            .iter()
            .flat_map(|&lang| derivatives(word, lang));
        let mut derived: Vec<Needle> = derivatives.map(Needle::Word).collect();
        for vocabulary in self.vocabularies() {
            exact.extend(
                vocabulary
                    .long_form(word)
                    .map(|start| Needle::Prefix(start.into())),
            );
            for (short, start) in vocabulary.short_forms(word) {
                exact.push(Needle::Word(short.clone()));
                derived.push(Needle::Prefix(start.clone()));
            }
        }
        if !self.is_whole(word) {
            exact.extend(self.halves(word));
        }
        Spellings {
            word: word.to_owned(),
            exact,
            derived,
        }
    }

    /// `weekend` as `week end`, and in every other way.
    fn halves(&self, word: &str) -> Vec<Needle> {
        if word.len() > MAX_SPLIT_BYTES {
            return Vec::new();
        }
        let cuts = word.char_indices().skip(1).map(|(at, _)| word.split_at(at));
        cuts.filter(|(first, second)| {
            !self.is_small(first) && second.len() >= MIN_SECOND_PART_BYTES
        })
        .map(|(first, second)| Needle::Compound(vec![first.into(), second.into()]))
        .collect()
    }

    /// What stands for a run of words together: their synonyms, and the one word that they make.
    fn equals_of(&self, run: &[String]) -> Vec<Needle> {
        let built_in = self.vocabularies().map(|known| &known.thesaurus);
        let added = self
            .languages
            .iter()
            .filter_map(|&lang| self.added?.of(lang));
        let synonyms = built_in
            .map(|thesaurus| thesaurus.equals_of(run))
            .chain(added.map(|thesaurus| thesaurus.equals_of(run)));
        let mut equals: Vec<Needle> = synonyms
            .flatten()
            .cloned()
            .map(Needle::word_or_compound)
            .collect();
        // `la place` is not `laplace`, nor `1 2` twelve.
        if let [first, _, ..] = run
            && !self.is_small(first)
            && !first.starts_with(char::is_numeric)
        {
            equals.push(Needle::Word(run.concat()));
        }
        equals
    }
}
