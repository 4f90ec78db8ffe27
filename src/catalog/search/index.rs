//! The text index of a catalog: shards that later catalogs share, so that an edit indexes little.

use std::sync::Arc;

use super::shard::{Document, Needle, Shard, Zone};
use crate::agenda::{Agenda, Event, FieldKind, FieldValue, Lang, text};
use crate::catalog::{Bits, Carried, Slot};
use crate::error::{Result, error};

/// Building a shard takes twice its final size, and each shard costs every search a look-up.
const SHARDS: usize = 4;
const MIN_SHARD_DOCUMENTS: usize = 2_000;
/// A shard with less than this share of the events is merged into the next one built.
const SMALL_SHARD_RATIO: usize = 32;
/// The slot of a document whose event has changed or gone.
const STALE: Slot = Slot::MAX;

pub struct TextIndex {
    /// Each shard, with the slot of each of its documents.
    parts: Vec<(Arc<Shard>, Vec<Slot>)>,
    len: usize,
}

impl TextIndex {
    /// An index of anything, whose slots are the positions of the documents.
    pub fn of_documents(documents: Vec<Document>, lang: Lang) -> Result<Self> {
        let mut index = Self { parts: Vec::new(), len: documents.len() };
        index.add_shard((0..).take(documents.len()).collect(), documents.into_iter(), lang)?;
        Ok(index)
    }

    pub(in crate::catalog) fn of_events(
        events: &[Arc<Event>],
        agenda: &Agenda,
        lang: Lang,
        previous: Option<(&Self, &Carried)>,
    ) -> Result<Self> {
        let mut index = Self { parts: Vec::new(), len: events.len() };
        let mut is_indexed = Bits::with_capacity(events.len());
        for ((shard, slots), carried) in
            previous.iter().flat_map(|(old, carried)| old.parts.iter().map(move |part| (part, carried)))
        {
            let slots: Vec<Slot> = slots.iter().map(|&old| carried.get(old).unwrap_or(STALE)).collect();
            let live = || slots.iter().filter(|&&slot| slot != STALE).map(|&slot| slot as usize);
            if live().count() * 2 > slots.len() && live().count() * SMALL_SHARD_RATIO > events.len() {
                is_indexed.extend(live());
                index.parts.push((Arc::clone(shard), slots));
            }
        }
        let missing: Vec<Slot> = is_indexed.zeroes().map(|slot| slot as Slot).collect();
        for slots in missing.chunks(events.len().div_ceil(SHARDS).max(MIN_SHARD_DOCUMENTS)) {
            index.add_shard(
                slots.to_vec(),
                slots.iter().map(|&slot| document(&events[slot as usize], agenda)),
                lang,
            )?;
        }
        Ok(index)
    }

    fn add_shard(&mut self, slots: Vec<Slot>, documents: impl Iterator<Item = Document>, lang: Lang) -> Result<()> {
        let shard =
            Shard::build(documents, lang).map_err(|cause| error!("The search index cannot be built: {cause}."))?;
        self.parts.push((Arc::new(shard), slots));
        Ok(())
    }

    /// The slots that hold any of the needles. One too intricate for tantivy finds nothing.
    pub fn find(&self, needles: &[Needle], zone: Zone, stemming: [Lang; 2]) -> Bits {
        self.try_find(needles, zone, stemming).unwrap_or_else(|| Bits::with_capacity(self.len))
    }

    pub fn try_find(&self, needles: &[Needle], zone: Zone, stemming: [Lang; 2]) -> Option<Bits> {
        let mut bits = Bits::with_capacity(self.len);
        for (shard, slots) in &self.parts {
            let mut hit = |documents: &[u32]| {
                let live = documents
                    .iter()
                    .filter_map(|&document| slots.get(document as usize))
                    .filter(|&&slot| slot != STALE);
                live.for_each(|&slot| bits.insert(slot as usize));
            };
            needles.iter().try_for_each(|needle| shard.find(needle, zone, stemming, &mut hit)).ok()?;
        }
        Some(bits)
    }
}

fn document(event: &Event, agenda: &Agenda) -> Document {
    let mut document = Document::default();
    event.title.values().for_each(|title| document.add(Zone::Title, title));
    if event.title.is_empty() {
        document.add(Zone::Title, event.slug.as_str());
    }
    if let Some(venue) = &event.venue {
        [&venue.name, &venue.address, &venue.city].into_iter().for_each(|part| document.add(Zone::Place, part));
    }
    event.description.values().for_each(|summary| document.add(Zone::Summary, summary));
    let mut add = |content: &str| document.add(Zone::Everywhere, content);
    event.long_description.values().for_each(|markdown| add(&text::without_markup(&markdown.text())));
    event.keywords.values().flatten().for_each(|keyword| add(keyword));
    for field in &agenda.fields {
        event.choices(field).flat_map(|choice| choice.label.values()).for_each(|label| add(label));
        if let (FieldKind::Text, Some(FieldValue::Text(content))) = (field.kind, event.field(&field.name)) {
            content.values().for_each(|content| add(content));
        }
    }
    document
}
