//! One tantivy index in memory, which never changes once built.
//!
//! It holds words as they are written, folded. A word's other forms are found when it is searched
//! for, so one index serves every language, and phrases, wildcards and typos meet real words.

use std::path::PathBuf;
use std::sync::OnceLock;

use serde::{Deserialize, Serialize};
use tantivy::directory::{Directory, OwnedBytes, RamDirectory};
use tantivy::query::{EnableScoring, FuzzyTermQuery, PhraseQuery, Query, RegexQuery};
use tantivy::schema::{Field, IndexRecordOption, Schema, TextFieldIndexing, TextOptions};
use tantivy::{DocId, Index, IndexReader, ReloadPolicy, Searcher, TantivyDocument, Term};

use super::families::{Families, Inflected};
use super::typos::Within;
use crate::agenda::{Lang, text};
use crate::language::family;

/// Sizes tantivy's first hash table; it grows as needed.
const INITIAL_MEMORY_BYTES: usize = 2_000_000;
/// A longer run of letters is not a word.
const MAX_WORD_BYTES: usize = 64;

/// Where a word is looked for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SearchField {
    Everywhere,
    Title,
    Venue,
    Summary,
    /// What tells most after the title: the summary, the venue, keywords and options.
    Brief,
}

/// What is looked for, in folded words.
#[derive(Clone, Debug, PartialEq)]
pub enum Needle {
    /// In any of its forms.
    Word(String),
    /// Exactly these words, in a row.
    Phrase(Vec<String>),
    /// These words in a row, the last in any of its forms.
    Compound(Vec<String>),
    Prefix(String),
    /// A word in which `?` stands for one character and `*` for any run.
    Wildcard(String),
    /// A word within this many edits.
    Fuzzy(String, u8),
}

impl Needle {
    pub fn phrase(words: Vec<String>) -> Option<Self> {
        (!words.is_empty()).then_some(Self::Phrase(words))
    }

    pub fn word_or_phrase(mut words: Vec<String>) -> Option<Self> {
        if words.len() == 1 {
            words.pop().map(Self::Word)
        } else {
            Self::phrase(words)
        }
    }

    /// `None` unless it is sought in several forms.
    pub(super) fn inflected(&self, stemming: [Lang; 2]) -> Option<Inflected<'_>> {
        match self {
            Self::Word(word) => Inflected::last_of(std::slice::from_ref(word), stemming),
            Self::Compound(words) => Inflected::last_of(words, stemming),
            _ => None,
        }
    }

    pub fn word_or_compound(mut words: Vec<String>) -> Self {
        match words.len() {
            1 => Self::Word(words.remove(0)),
            _ => Self::Compound(words),
        }
    }
}

/// The folded words of one thing to index.
#[derive(Default)]
pub struct Document(TantivyDocument);

impl Document {
    pub fn add(&mut self, field: SearchField, content: &str) {
        let folded = text::fold(content);
        let mut words = String::with_capacity(folded.len() + 1);
        for word in text::folded_words(&folded).filter(|word| word.len() <= MAX_WORD_BYTES) {
            words.push_str(word);
            words.push(' ');
        }
        let fields: &[SearchField] = match field {
            SearchField::Everywhere => &[field],
            SearchField::Title | SearchField::Brief => &[field, SearchField::Everywhere],
            SearchField::Venue | SearchField::Summary => {
                &[field, SearchField::Brief, SearchField::Everywhere]
            }
        };
        for &field in fields {
            self.0.add_text(tantivy_field(field), &words);
        }
    }
}

fn tantivy_field(field: SearchField) -> Field {
    Field::from_field_id(field as u32)
}

/// What a shard of events was built from, by the fingerprints of documents.rs.
#[derive(Default, Hash, Serialize, Deserialize)]
pub struct Contents {
    pub fields: u64,
    pub documents: Vec<u64>,
}

/// An index of some documents.
pub struct Shard {
    pub contents: Contents,
    directory: RamDirectory,
    searcher: Searcher,
    /// By language.
    families: [OnceLock<Families>; Lang::ALL.len()],
}

impl Shard {
    /// Documents are numbered from zero, in the order given.
    pub fn build(
        documents: impl Iterator<Item = Document>,
        contents: Contents,
        lang: Lang,
    ) -> tantivy::Result<Self> {
        let indexing = TextFieldIndexing::default()
            .set_tokenizer("whitespace")
            .set_fieldnorms(false)
            .set_index_option(IndexRecordOption::WithFreqsAndPositions);
        let mut schema = Schema::builder();
        for name in ["everywhere", "title", "place", "summary", "brief"] {
            schema.add_text_field(
                name,
                TextOptions::default().set_indexing_options(indexing.clone()),
            );
        }
        let settings = tantivy::IndexSettings {
            docstore_compress_dedicated_thread: false,
            ..Default::default()
        };
        let builder = Index::builder().schema(schema.build()).settings(settings);
        let directory = RamDirectory::create();
        let mut writer =
            builder.single_segment_index_writer(directory.clone(), INITIAL_MEMORY_BYTES)?;
        for Document(document) in documents {
            writer.add_document(document)?;
        }
        writer.finalize()?;
        let shard = Self::open(directory, contents)?;
        shard.families(lang);
        Ok(shard)
    }

    pub(super) fn open(directory: RamDirectory, contents: Contents) -> tantivy::Result<Self> {
        let reader = Index::open(directory.clone())?.reader_builder();
        let reader: IndexReader = reader.reload_policy(ReloadPolicy::Manual).try_into()?;
        Ok(Self {
            contents,
            directory,
            searcher: reader.searcher(),
            families: Default::default(),
        })
    }

    /// All that [`Self::open`] needs in its directory.
    pub(super) fn files(&self) -> tantivy::Result<Vec<(PathBuf, OwnedBytes)>> {
        let read = |name: PathBuf| {
            let bytes = self.directory.open_read(&name)?.read_bytes()?;
            Ok((name, bytes))
        };
        let names = self.searcher.index().directory().list_managed_files();
        names.into_iter().map(read).collect()
    }

    /// Calls `hit` with the documents found, some maybe twice.
    pub fn find(
        &self,
        needle: &Needle,
        field: SearchField,
        stemming: [Lang; 2],
        hit: &mut dyn FnMut(&[DocId]),
    ) -> tantivy::Result<()> {
        let term = |word: &str| Term::from_field_text(tantivy_field(field), word);
        let query: Box<dyn Query> = match needle {
            Needle::Word(_) | Needle::Compound(_) => {
                let Some(inflected) = needle.inflected(stemming) else {
                    return Ok(());
                };
                let mut phrases = self.phrases(&inflected)?.into_iter().map(Needle::Phrase);
                return phrases.try_for_each(|phrase| self.find(&phrase, field, stemming, hit));
            }
            Needle::Phrase(words) if words.len() < 2 => {
                return words
                    .iter()
                    .try_for_each(|word| self.read(&term(word), hit));
            }
            Needle::Phrase(words) => Box::new(PhraseQuery::new(
                words.iter().map(|word| term(word)).collect(),
            )),

            Needle::Fuzzy(word, _) | Needle::Prefix(word) | Needle::Wildcard(word)
                if word.len() > MAX_WORD_BYTES =>
            {
                return Ok(());
            }
            Needle::Fuzzy(word, edits) => Box::new(FuzzyTermQuery::new(term(word), *edits, true)),
            Needle::Prefix(start) => return self.read_prefix(start, field, hit),
            Needle::Wildcard(word) => Box::new(RegexQuery::from_pattern(
                &word.replace('?', ".").replace('*', ".*"),
                tantivy_field(field),
            )?),
        };
        let weight = query.weight(EnableScoring::disabled_from_searcher(&self.searcher))?;
        self.searcher
            .segment_readers()
            .iter()
            .try_for_each(|segment| weight.for_each_no_score(segment, hit))
    }

    fn read(&self, term: &Term, hit: &mut dyn FnMut(&[DocId])) -> tantivy::Result<()> {
        for segment in self.searcher.segment_readers() {
            if let Some(postings) = segment
                .inverted_index(term.field())?
                .read_block_postings(term, IndexRecordOption::Basic)?
            {
                drain(postings, hit);
            }
        }
        Ok(())
    }

    /// The ways that the shard may write a word or a compound.
    pub fn phrases(&self, sought: &Inflected) -> tantivy::Result<Vec<Vec<String>>> {
        let members = |&(lang, family)| self.families(lang).members(family);
        let mut numbers: Vec<u64> = sought.families.iter().flat_map(members).collect();
        // Most compounds are guesses at where a word might be cut, and end at one of these tests.
        let Some(segment) = self
            .searcher
            .segment_readers()
            .first()
            .filter(|_| !numbers.is_empty())
        else {
            return Ok(Vec::new());
        };
        let index = segment.inverted_index(tantivy_field(SearchField::Everywhere))?;
        if let Some(first) = sought.before.first()
            && index.terms().term_ord(first)?.is_none()
        {
            return Ok(Vec::new());
        }
        numbers.sort_unstable();
        numbers.dedup();
        let spell = |number| {
            let mut bytes = Vec::new();
            index.terms().ord_to_term(number, &mut bytes)?;
            let form = String::from_utf8(bytes).unwrap_or_default();
            Ok(sought.before.iter().cloned().chain([form]).collect())
        };
        numbers.into_iter().map(spell).collect()
    }

    /// The shard's words that the automaton accepts.
    pub fn words_within(&self, near: &Within) -> tantivy::Result<Vec<String>> {
        let mut found = Vec::new();
        for segment in self.searcher.segment_readers() {
            let index = segment.inverted_index(tantivy_field(SearchField::Everywhere))?;
            let mut words = index.terms().search(near).into_stream()?;
            while words.advance() {
                found.push(String::from_utf8_lossy(words.key()).into_owned());
            }
        }
        Ok(found)
    }

    fn read_prefix(
        &self,
        start: &str,
        field: SearchField,
        hit: &mut dyn FnMut(&[DocId]),
    ) -> tantivy::Result<()> {
        for segment in self.searcher.segment_readers() {
            let index = segment.inverted_index(tantivy_field(field))?;
            let mut words = index.terms().range().ge(start).into_stream()?;
            while words.advance() && words.key().starts_with(start.as_bytes()) {
                drain(
                    index.read_block_postings_from_terminfo(
                        words.value(),
                        IndexRecordOption::Basic,
                    )?,
                    hit,
                );
            }
        }
        Ok(())
    }

    fn families(&self, lang: Lang) -> &Families {
        let list = || {
            let index = self
                .searcher
                .segment_readers()
                .first()?
                .inverted_index(tantivy_field(SearchField::Everywhere))
                .ok()?;
            let mut words = index.terms().stream().ok()?;
            let mut families = Vec::with_capacity(index.terms().num_terms());
            while words.advance() {
                families.push((
                    family(&String::from_utf8_lossy(words.key()), lang),
                    words.term_ord(),
                ));
            }
            Some(Families::new(families))
        };
        self.families[lang as usize].get_or_init(|| list().unwrap_or_default())
    }
}

fn drain(mut postings: tantivy::postings::BlockSegmentPostings, hit: &mut dyn FnMut(&[DocId])) {
    while !postings.docs().is_empty() {
        hit(postings.docs());
        postings.advance();
    }
}
