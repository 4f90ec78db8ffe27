//! Which words are forms of one another.

use std::borrow::Cow;

use frostem::{Algorithm, Stemmer};
use xxhash_rust::xxh3::xxh3_64;

use super::french;
use crate::agenda::Lang;

/// Shorter stems join words that are unrelated.
const MIN_STEM_BYTES: usize = 4;
/// As in `swimming`. A longer suffix makes another word: `concertation` is no concert.
const MAX_ENGLISH_ENDING_BYTES: usize = 4;

/// The same number for every form of a word.
pub fn family(word: &str, lang: Lang) -> u64 {
    let algorithm = match lang {
        Lang::Fr => return xxh3_64(french::stem(word).as_bytes()),
        Lang::En => Algorithm::English,
        Lang::De => Algorithm::German,
        Lang::Es => Algorithm::Spanish,
        Lang::It => Algorithm::Italian,
        Lang::Nl => Algorithm::Dutch,
    };
    let singular = word
        .strip_suffix('s')
        .filter(|singular| singular.len() >= 3)
        .unwrap_or(word);
    let mut stem = Stemmer::new(algorithm).stem(word);
    let is_cut_deep = lang == Lang::En && singular.len() > stem.len() + MAX_ENGLISH_ENDING_BYTES;
    if stem.len() < MIN_STEM_BYTES || is_cut_deep {
        stem = Cow::Borrowed(singular);
    }
    xxh3_64(stem.as_bytes())
}

/// Words on the same subject that are outside the word's family. Most do not exist.
pub fn derivatives(word: &str, lang: Lang) -> Vec<String> {
    match lang {
        Lang::Fr => french::derivatives(word),
        // Snowball has them in the family.
        _ => Vec::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn are_kin(pair: &str, lang: Lang) -> bool {
        let (one, other) = pair.split_once('/').unwrap();
        family(one, lang) == family(other, lang)
    }

    #[test]
    fn forms_of_a_word_are_one_family() {
        let french = "guidees/guide chevaux/cheval jeux/jeu etes/ete musees/musee danser/danses \
            fetes/fete lieux/lieu ateliers/atelier gratuite/gratuits vitraux/vitrail \
            sportives/sportif danseuses/danseur chateaux/chateau musicienne/musiciens";
        for pair in french.split(' ') {
            assert!(are_kin(pair, Lang::Fr), "{pair}");
        }
        assert!(are_kin("dancing/dances", Lang::En));
        assert!(are_kin("paintings/painting", Lang::En));
    }

    #[test]
    fn words_that_only_begin_alike_stay_apart() {
        let french = "ete/et dans/danse parc/parce ile/il opera/operation concert/concertation \
            chat/chatiment entree/entre port/porte cours/cour cours/course annee/anne mer/mere";
        for pair in french.split(' ') {
            assert!(!are_kin(pair, Lang::Fr), "{pair}");
        }
        assert!(!are_kin("concert/concertation", Lang::En));
    }
}
