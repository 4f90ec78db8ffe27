//! The agenda made ready for questions. A catalog never changes: a sync builds the next one.

mod column;
mod edition;
mod facet;
mod matches;
mod moment;
mod order;
pub mod query;
pub mod search;
mod timeline;
mod venues;

use std::collections::BTreeMap;
use std::sync::Arc;

use chrono_tz::Tz;
use fixedbitset::FixedBitSet;
use foldhash::HashMap;

pub use edition::{Control, Edition, Selection, parse_setting};
pub use facet::{AGE_BANDS, Facet};
pub use matches::{Matches, Request};
pub use moment::{Lookup, Moment};
pub use query::Query;
pub use timeline::Window;
pub use venues::Place;

use self::column::{Column, LanguageBits};
use self::search::TextIndex;
use self::timeline::Timeline;
use self::venues::Places;
use crate::agenda::{AgeRange, Agenda, Choice, Event, FieldKind, Lang, Languages, Point, Slug, Uid};
use crate::error::Result;
use crate::mirror::Record;

/// An event's position in a catalog, whose events are in the order of their uids.
pub type Slot = u32;
/// A set of slots.
pub type Bits = FixedBitSet;

pub struct Catalog {
    pub agenda: Agenda,
    pub zone: Tz,
    /// Some published events may be missing.
    pub is_partial: bool,
    lang: Lang,
    events: Vec<Arc<Event>>,
    uids: Vec<Uid>,
    by_slug: HashMap<Slug, Slot>,
    former_slugs: BTreeMap<Slug, Uid>,
    places: Places,
    columns: BTreeMap<Facet, Column>,
    featured: Bits,
    by_point: Vec<(Point, Vec<Slot>)>,
    by_age: Vec<(AgeRange, Vec<Slot>)>,
    timeline: Timeline,
    text: TextIndex,
}

impl Catalog {
    /// Takes from `previous` what is costly to make and has not changed.
    pub fn build(record: &Record, lang: Lang, zone: Tz, previous: Option<&Self>) -> Result<Self> {
        let mut events: Vec<Arc<Event>> = record.events.values().cloned().collect();
        let by_slug = index_slugs(&mut events);
        let uids: Vec<Uid> = record.events.keys().copied().collect();
        let previous = previous.filter(|previous| indexed_parts(&previous.agenda).eq(indexed_parts(&record.agenda)));
        let carried = previous.map(|previous| Carried::between(&previous.events, &events, &uids));
        let previous = previous.zip(carried.as_ref());
        let mut featured = Bits::with_capacity(events.len());
        featured.extend((0..events.len()).filter(|&slot| events[slot].featured));
        let point_key = |point: Point| (point.lat.to_bits(), point.lng.to_bits());
        Ok(Self {
            text: TextIndex::of_events(&events, &record.agenda, lang, previous.map(|(old, kept)| (&old.text, kept)))?,
            timeline: Timeline::build(&events, previous.map(|(old, kept)| (&old.timeline, kept))),
            columns: Facet::all(&record.agenda).map(|facet| (facet.clone(), facet.column(&events, lang))).collect(),
            places: Places::build(&events),
            by_point: group(&events, |event| event.venue.as_deref()?.point, point_key),
            by_age: group(&events, |event| event.age, AgeRange::bounds),
            agenda: record.agenda.clone(),
            is_partial: record.is_partial(),
            former_slugs: record.former_slugs.clone(),
            zone,
            lang,
            events,
            uids,
            by_slug,
            featured,
        })
    }

    pub fn event(&self, slot: Slot) -> &Arc<Event> {
        &self.events[slot as usize]
    }

    pub fn text(&self) -> &TextIndex {
        &self.text
    }

    /// The languages whose word endings a search in `page` ignores.
    pub fn stemming(&self, page: Lang) -> [Lang; 2] {
        [page, self.lang]
    }

    /// The best of the languages that a keyword is written in.
    pub fn keyword_language(&self, keyword: &str, languages: Languages) -> Option<Lang> {
        let written = self.columns.get(&Facet::Keyword)?.find(keyword)?.languages.written;
        languages.0.into_iter().chain(Lang::ALL).find(|&lang| written & LanguageBits::of(lang) != 0)
    }

    fn slot(&self, uid: Uid) -> Option<Slot> {
        self.uids.binary_search(&uid).ok().map(|slot| slot as Slot)
    }

    fn nothing(&self) -> Bits {
        Bits::with_capacity(self.events.len())
    }

    fn bits_of(&self, slots: impl IntoIterator<Item = Slot>) -> Bits {
        let mut bits = self.nothing();
        slots.into_iter().for_each(|slot| bits.insert(slot as usize));
        bits
    }
}

/// Which events of the previous catalog are unchanged in the new one.
struct Carried {
    /// By old slot.
    new_slots: Vec<Option<Slot>>,
}

impl Carried {
    fn between(old: &[Arc<Event>], new: &[Arc<Event>], new_uids: &[Uid]) -> Self {
        let new_slot = |event: &Arc<Event>| {
            let slot = new_uids.binary_search(&event.uid).ok()?;
            Arc::ptr_eq(event, &new[slot]).then_some(slot as Slot)
        };
        Self { new_slots: old.iter().map(new_slot).collect() }
    }

    fn get(&self, old: Slot) -> Option<Slot> {
        self.new_slots.get(old as usize).copied().flatten()
    }
}

/// What the text index takes from the agenda's fields.
fn indexed_parts(agenda: &Agenda) -> impl Iterator<Item = (&str, FieldKind, &[Choice])> {
    agenda.fields.iter().map(|field| (field.name.as_str(), field.kind, field.choices.as_slice()))
}

/// Of two events with one slug, the later uid gets another, so that both have a page.
fn index_slugs(events: &mut [Arc<Event>]) -> HashMap<Slug, Slot> {
    let mut by_slug = HashMap::default();
    by_slug.reserve(events.len());
    for (slot, event) in (0..).zip(events) {
        if by_slug.contains_key(&event.slug) {
            Arc::make_mut(event).slug = Slug::from_name(event.slug.as_str(), event.uid);
        }
        by_slug.entry(event.slug.clone()).or_insert(slot);
    }
    by_slug
}

/// The slots of the events that share each value.
fn group<T: Copy, K: Eq + std::hash::Hash>(
    events: &[Arc<Event>],
    value: impl Fn(&Event) -> Option<T>,
    key: impl Fn(T) -> K,
) -> Vec<(T, Vec<Slot>)> {
    let mut groups: HashMap<K, (T, Vec<Slot>)> = HashMap::default();
    for (slot, value) in (0..).zip(events).filter_map(|(slot, event)| Some((slot, value(event)?))) {
        groups.entry(key(value)).or_insert_with(|| (value, Vec::new())).1.push(slot);
    }
    groups.into_values().collect()
}
