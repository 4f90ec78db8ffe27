//! Word stems. They are taken from folded words, so that typing an accent or not changes nothing.

use frostem::{Algorithm, Stemmer};
use xxhash_rust::xxh3::xxh3_64;

use crate::agenda::Lang;

/// Shorter stems join words that are unrelated: `ete` would become `et`.
const MIN_STEM_BYTES: usize = 4;

/// The same number for every form of a word.
pub fn family(word: &str, lang: Lang) -> u64 {
    let algorithm = match lang {
        Lang::Fr => Algorithm::French,
        Lang::En => Algorithm::English,
        Lang::De => Algorithm::German,
        Lang::Es => Algorithm::Spanish,
        Lang::It => Algorithm::Italian,
        Lang::Nl => Algorithm::Dutch,
    };
    let stemmed = Stemmer::new(algorithm).stem(word);
    let mut stem = &*stemmed;
    if stem.len() < MIN_STEM_BYTES {
        stem = word
            .strip_suffix('s')
            .filter(|singular| singular.len() >= 3)
            .unwrap_or(word);
    }
    // The French stemmer leaves `jeux` and `lieux` whole.
    if lang == Lang::Fr && stem.len() >= MIN_STEM_BYTES && stem.ends_with("ux") {
        stem = &stem[..stem.len() - 1];
    }
    // Without its accents `guidée` keeps an `e` that `guidé` loses.
    while lang == Lang::Fr && stem.len() > MIN_STEM_BYTES && stem.ends_with('e') {
        stem = &stem[..stem.len() - 1];
    }
    xxh3_64(stem.as_bytes())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn forms_of_a_word_are_one_family() {
        let pairs = [
            ("guidees", "guide"),
            ("chevaux", "cheval"),
            ("jeux", "jeu"),
            ("etes", "ete"),
            ("musees", "musee"),
        ];
        for (one, other) in pairs.into_iter().chain([
            ("danser", "danses"),
            ("fetes", "fete"),
            ("lieux", "lieu"),
            ("ateliers", "atelier"),
        ]) {
            assert_eq!(
                family(one, Lang::Fr),
                family(other, Lang::Fr),
                "{one} {other}"
            );
        }
        assert_eq!(family("dancing", Lang::En), family("dances", Lang::En));
    }

    #[test]
    fn short_words_stay_apart() {
        for (one, other) in [
            ("ete", "et"),
            ("dans", "danse"),
            ("parc", "par"),
            ("ile", "il"),
        ] {
            assert_ne!(
                family(one, Lang::Fr),
                family(other, Lang::Fr),
                "{one} {other}"
            );
        }
    }
}
