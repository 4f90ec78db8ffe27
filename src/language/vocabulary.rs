//! One language's lists of words. `words/fr.toml` says what each list is for.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use foldhash::HashSet;
use serde::Deserialize;

use super::synonyms::Group;
use super::{Cues, Thesaurus, family};
use crate::agenda::{Lang, text};

/// A file of `words/`.
#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct Lists {
    small: String,
    common: String,
    synonyms: Vec<Group>,
    clippings: BTreeMap<String, String>,
    cues: Cues,
}

/// The words that a search in one language treats apart.
pub struct Vocabulary {
    lang: Lang,
    small: HashSet<String>,
    /// By family.
    common: HashSet<u64>,
    /// Each short word, and how its long forms begin.
    clippings: BTreeMap<String, String>,
    pub thesaurus: Thesaurus,
    pub cues: Cues,
}

impl Vocabulary {
    pub fn of(lang: Lang) -> &'static Self {
        static ALL: [OnceLock<Vocabulary>; Lang::ALL.len()] =
            [const { OnceLock::new() }; Lang::ALL.len()];
        // A test holds that every file parses.
        ALL[lang as usize].get_or_init(|| Self::new(lang, lists(lang).unwrap_or_default()))
    }

    fn new(lang: Lang, lists: Lists) -> Self {
        let common = text::words(&lists.common);
        Self {
            lang,
            small: text::words(&lists.small).into_iter().collect(),
            common: common.iter().map(|word| family(word, lang)).collect(),
            clippings: lists.clippings,
            cues: lists.cues,
            thesaurus: Thesaurus::new(lang, &lists.synonyms),
        }
    }

    /// An article, a preposition or the like, which a search can do without.
    pub fn is_small(&self, word: &str) -> bool {
        self.small.contains(word)
    }

    /// A word that whoever types it has finished, and has spelt right.
    pub fn is_whole(&self, word: &str) -> bool {
        self.is_small(word)
            || self.common.contains(&family(word, self.lang))
            || self.long_form(word).is_some()
    }

    /// How the words that this one is short for begin: `exposition` for `expo` or `expos`.
    pub fn long_form(&self, word: &str) -> Option<&str> {
        let of_singular = || self.clippings.get(word.strip_suffix('s')?);
        self.clippings
            .get(word)
            .or_else(of_singular)
            .map(String::as_str)
    }

    /// The words that are short for this one, each with the start of all that it stands for.
    pub fn short_forms<'a>(
        &'a self,
        word: &'a str,
    ) -> impl Iterator<Item = (&'a String, &'a String)> {
        self.clippings
            .iter()
            .filter(move |(_, start)| word.starts_with(start.as_str()))
    }
}

fn lists(lang: Lang) -> Result<Lists, toml::de::Error> {
    toml::from_str(match lang {
        Lang::Fr => include_str!("words/fr.toml"),
        Lang::En => include_str!("words/en.toml"),
        Lang::De => include_str!("words/de.toml"),
        Lang::Es => include_str!("words/es.toml"),
        Lang::It => include_str!("words/it.toml"),
        Lang::Nl => include_str!("words/nl.toml"),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_language_has_its_lists() {
        for lang in Lang::ALL {
            let lists = lists(lang).unwrap();
            for word in lists
                .clippings
                .iter()
                .flat_map(|(short, long)| [short, long])
            {
                assert_eq!(&text::fold(word), word);
            }
        }
    }
}
