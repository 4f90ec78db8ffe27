//! Full-text search on tantivy, and what a visitor's words mean.
//!
//! Hits are ranked by where the words are and then by date, not by BM25, whose scores depend on an
//! index's history and so would differ between replicas.

mod index;
mod shard;
mod stem;

pub use index::TextIndex;
pub use shard::{Document, Needle, SearchField};

use super::{Bits, Catalog, Query};
use crate::agenda::{Lang, text};
use crate::limits::{MAX_COSTLY_TERMS, MAX_SEARCH_TERMS};

const MIN_PREFIX_CHARS: usize = 3;

/// The events whose title holds every word of the search, and those whose title holds one.
pub(super) struct TitleHits {
    pub every_word: Bits,
    pub some_word: Bits,
}

#[derive(Debug, Default, PartialEq)]
struct Terms {
    required: Vec<Needle>,
    excluded: Vec<Needle>,
}

impl Terms {
    /// Any text is a search: an unclosed quote runs to the end, and punctuation is ignored.
    fn parse(search: &str) -> Self {
        let mut terms = Self::default();
        let mut excludes_phrase = false;
        for (index, part) in search.split(['"', '“', '”', '„', '«', '»']).enumerate() {
            if index % 2 == 1 {
                let list = if excludes_phrase {
                    &mut terms.excluded
                } else {
                    &mut terms.required
                };
                list.extend(Needle::phrase(text::words(part)));
                continue;
            }
            excludes_phrase = part == "-" || part.ends_with(" -");
            for token in part.split_whitespace() {
                match token.strip_prefix('-') {
                    Some(unwanted) => terms
                        .excluded
                        .extend(Needle::word_or_phrase(text::words(unwanted))),
                    None => terms
                        .required
                        .extend(text::words(token).into_iter().map(Needle::Word)),
                }
            }
        }
        terms.required.truncate(MAX_SEARCH_TERMS);
        terms.excluded.truncate(MAX_SEARCH_TERMS);
        terms
    }
}

/// Narrows `kept` to the events that the search finds. Slips are forgiven only if it finds
/// nothing in `scope`, whatever the other filters, so that facet counts stay true.
pub(super) fn keep_matches(
    catalog: &Catalog,
    query: &Query,
    lang: Lang,
    scope: &Bits,
    kept: &mut Bits,
) -> Option<TitleHits> {
    if query.search.is_empty() {
        return None;
    }
    let Terms { required, excluded } = Terms::parse(&query.search);
    let find =
        |needles: &[Needle], field| catalog.text.find(needles, field, catalog.stemming(lang));
    kept.difference_with(&find(&excluded, SearchField::Everywhere));

    let mut spellings: Vec<Vec<Needle>> = required.into_iter().map(|needle| vec![needle]).collect();
    let mut hits: Vec<Bits> = spellings
        .iter()
        .map(|needles| find(needles, SearchField::Everywhere))
        .collect();
    let common = |sets: &[Bits]| sets.iter().fold(scope.clone(), |all, set| &all & set);
    let mut found = common(&hits);
    if found.is_clear() && !query.is_search_exact {
        let mut budget = MAX_COSTLY_TERMS;
        for (needles, hits) in spellings.iter_mut().zip(&mut hits) {
            let Some(Needle::Word(word)) = needles.first().cloned() else {
                continue;
            };
            let length = word.chars().count();
            needles.extend((length >= MIN_PREFIX_CHARS).then(|| Needle::Prefix(word.clone())));
            // A word that some event has is no typo.
            if hits.is_disjoint(scope) && length > MIN_PREFIX_CHARS && budget > 0 {
                budget -= 1;
                needles.push(Needle::fuzzy(word));
            }
            *hits = find(needles, SearchField::Everywhere);
        }
        found = common(&hits);
    }
    *kept &= found;

    let in_titles: Vec<Bits> = spellings
        .iter()
        .map(|needles| find(needles, SearchField::Title))
        .collect();
    // `de` or `la` in a title says nothing.
    let is_telling = |needles: &[Needle]| match needles {
        [Needle::Word(word), ..] => word.len() >= MIN_PREFIX_CHARS,
        _ => true,
    };
    let telling = in_titles
        .iter()
        .zip(&spellings)
        .filter(|(_, needles)| is_telling(needles));
    let some_word = telling.fold(catalog.nothing(), |any, (set, _)| &any | set);
    (!in_titles.is_empty()).then(|| TitleHits {
        every_word: common(&in_titles),
        some_word,
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn quotes_make_phrases_and_a_leading_hyphen_excludes() {
        let terms = Terms::parse("Saint-Jean « l'été indien » -rock -\"hip hop\" \"sans fin");
        let word = |word: &str| Needle::Word(word.into());
        let phrase = |words: &str| Needle::Phrase(text::words(words));
        assert_eq!(
            terms.required,
            [
                word("saint"),
                word("jean"),
                phrase("ete indien"),
                phrase("sans fin")
            ]
        );
        assert_eq!(terms.excluded, [word("rock"), phrase("hip hop")]);
    }

    proptest! {
        #![proptest_config(crate::seeded(512))]

        #[test]
        fn any_text_parses_and_its_terms_parse_back(search in "([a-cé'’ \"«»*-]|\\PC){0,60}") {
            let terms = Terms::parse(&search);
            let spell = |sign: &str, needle: &Needle| match needle {
                Needle::Phrase(words) => format!(" {sign}\"{}\"", words.join(" ")),
                Needle::Word(word) => format!(" {sign}{word}"),
                other => panic!("{other:?} cannot be typed"),
            };
            let required = terms.required.iter().map(|needle| spell("", needle));
            let written: String = required.chain(terms.excluded.iter().map(|needle| spell("-", needle))).collect();
            prop_assert_eq!(Terms::parse(&written), terms);
        }
    }
}
