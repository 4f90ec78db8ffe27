//! The text index of a catalog: shards that later catalogs share, so that an edit indexes little.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::shard::{Document, Needle, SearchField, Shard};
use super::typos::Within;
use crate::agenda::markup::without_markup;
use crate::agenda::{Agenda, Event, FieldKind, FieldValue, Lang};
use crate::catalog::{Bits, Carried, EventIndex};
use crate::error::{Result, error};

/// Building a shard takes twice its final size, and each shard costs every search a look-up.
const SHARDS: usize = 4;
const MIN_SHARD_DOCUMENTS: usize = 2_000;
/// A shard with less than this share of the events is merged into the next one built.
const SMALL_SHARD_RATIO: usize = 32;
/// The index of a document whose event has changed or gone.
const STALE: EventIndex = EventIndex::MAX;

/// Finds the events, or other documents, that hold a word.
pub struct TextIndex {
    /// Each shard, with the index of each of its documents.
    parts: Vec<(Arc<Shard>, Vec<EventIndex>)>,
    len: usize,
}

impl TextIndex {
    /// An index of anything, whose indexes are the positions of the documents.
    pub fn of_documents(documents: Vec<Document>, lang: Lang) -> Result<Self> {
        let mut text_index = Self {
            parts: Vec::new(),
            len: documents.len(),
        };
        text_index.add_shard(
            (0..).take(documents.len()).collect(),
            documents.into_iter(),
            lang,
        )?;
        Ok(text_index)
    }

    pub(in crate::catalog) fn of_events(
        events: &[Arc<Event>],
        agenda: &Agenda,
        lang: Lang,
        previous: Option<(&Self, &Carried)>,
    ) -> Result<Self> {
        let mut text_index = Self {
            parts: Vec::new(),
            len: events.len(),
        };
        let mut is_indexed = Bits::with_capacity(events.len());
        for ((shard, indexes), carried) in previous
            .iter()
            .flat_map(|(old, carried)| old.parts.iter().map(move |part| (part, carried)))
        {
            let indexes: Vec<EventIndex> = indexes
                .iter()
                .map(|&old| carried.get(old).unwrap_or(STALE))
                .collect();
            let live = || {
                indexes
                    .iter()
                    .filter(|&&index| index != STALE)
                    .map(|&index| index as usize)
            };
            if live().count() * 2 > indexes.len()
                && live().count() * SMALL_SHARD_RATIO > events.len()
            {
                is_indexed.extend(live());
                text_index.parts.push((Arc::clone(shard), indexes));
            }
        }
        let missing: Vec<EventIndex> = is_indexed
            .zeroes()
            .map(|index| index as EventIndex)
            .collect();
        for indexes in missing.chunks(events.len().div_ceil(SHARDS).max(MIN_SHARD_DOCUMENTS)) {
            text_index.add_shard(
                indexes.to_vec(),
                indexes
                    .iter()
                    .map(|&index| document(&events[index as usize], agenda)),
                lang,
            )?;
        }
        Ok(text_index)
    }

    fn add_shard(
        &mut self,
        indexes: Vec<EventIndex>,
        documents: impl Iterator<Item = Document>,
        lang: Lang,
    ) -> Result<()> {
        let shard = Shard::build(documents, lang)
            .map_err(|cause| error!("The search index cannot be built: {cause}."))?;
        self.parts.push((Arc::new(shard), indexes));
        Ok(())
    }

    /// The indexes that hold any of the needles. One too intricate for tantivy finds nothing.
    pub fn find(&self, needles: &[Needle], field: SearchField, stemming: [Lang; 2]) -> Bits {
        self.try_find(needles, field, stemming)
            .unwrap_or_else(|| Bits::with_capacity(self.len))
    }

    pub fn try_find(
        &self,
        needles: &[Needle],
        field: SearchField,
        stemming: [Lang; 2],
    ) -> Option<Bits> {
        let mut bits = Bits::with_capacity(self.len);
        for (shard, indexes) in &self.parts {
            let mut hit = |documents: &[u32]| {
                let live = documents
                    .iter()
                    .filter_map(|&document| indexes.get(document as usize))
                    .filter(|&&index| index != STALE);
                live.for_each(|&index| bits.insert(index as usize));
            };
            needles
                .iter()
                .try_for_each(|needle| shard.find(needle, field, stemming, &mut hit))
                .ok()?;
        }
        Some(bits)
    }

    /// The same needles with their forms looked up, for those that are sought in several fields.
    pub(super) fn as_written(&self, needles: Vec<Needle>, stemming: [Lang; 2]) -> Vec<Needle> {
        let (inflected, mut written): (Vec<Needle>, Vec<Needle>) = needles
            .into_iter()
            .partition(|needle| matches!(needle, Needle::Word(_) | Needle::Compound(_)));
        let mut phrases = BTreeSet::new();
        for (shard, _) in &self.parts {
            for needle in &inflected {
                phrases.extend(shard.phrases(needle, stemming).unwrap_or_default());
            }
        }
        written.extend(phrases.into_iter().map(Needle::Phrase));
        written
    }

    /// The words that the automaton accepts. Some may be those of hidden or former events.
    pub(super) fn words_within(&self, near: &Within) -> BTreeSet<String> {
        let of_shard = |(shard, _): &(Arc<Shard>, _)| shard.words_within(near).unwrap_or_default();
        self.parts.iter().flat_map(of_shard).collect()
    }
}

fn document(event: &Event, agenda: &Agenda) -> Document {
    let mut document = Document::default();
    event
        .title
        .values()
        .for_each(|title| document.add(SearchField::Title, title));
    if event.title.is_empty() {
        document.add(SearchField::Title, event.slug.as_str());
    }
    if let Some(venue) = &event.venue {
        [&venue.name, &venue.address, &venue.city]
            .into_iter()
            .for_each(|part| document.add(SearchField::Venue, part));
    }
    event
        .description
        .values()
        .for_each(|summary| document.add(SearchField::Summary, summary));
    for markdown in event.long_description.values() {
        document.add(SearchField::Everywhere, &without_markup(&markdown.text()));
    }
    for conditions in event.conditions.values() {
        document.add(SearchField::Everywhere, conditions);
    }
    for keyword in event.keywords.values().flatten() {
        document.add(SearchField::Brief, keyword);
    }
    for field in &agenda.fields {
        for label in event
            .choices(field)
            .flat_map(|choice| choice.label.values())
        {
            document.add(SearchField::Brief, label);
        }
        if let (FieldKind::Text, Some(FieldValue::Text(content))) =
            (field.kind, event.field(&field.name))
        {
            content
                .values()
                .for_each(|content| document.add(SearchField::Everywhere, content));
        }
    }
    document
}
