//! The catalog at one minute, within the site's base filter. Every page and feed reads through
//! this, which is why no URL can reach an event outside that filter.

use std::sync::Arc;

use chrono::NaiveDate;

use super::search::TextIndex;
use super::query::Relative;
use super::{Bits, Catalog, Facet, Matches, KnownVenue, Query, SearchRequest, EventIndex, Window};
use crate::agenda::{Agenda, Lang, Languages, Event, Timestamp, Uid, time};

/// Sorts unfinished events by their date, then past ones from the latest.
pub(super) type DateKey = (bool, i64);

pub struct VisibleEvents {
    pub(super) catalog: Arc<Catalog>,
    pub now: Timestamp,
    pub(super) set: Bits,
    /// Indexed by [`Relative`].
    pub(super) relative: [Bits; 3],
    /// By index, for the next unfinished timing.
    pub(super) date_keys: Vec<DateKey>,
    pub(super) by_date: Vec<EventIndex>,
}

/// What a slug or a uid leads to.
pub enum Lookup {
    Found(EventIndex),
    Renamed(EventIndex),
    Removed,
    /// Published, but not on this site.
    Hidden,
    Unknown,
}

impl VisibleEvents {
    pub fn new(catalog: Arc<Catalog>, base_filter: &Query, now: Timestamp) -> Self {
        let mut relative = [(); 3].map(|()| catalog.nothing());
        let mut date_keys = Vec::with_capacity(catalog.events.len());
        for (index, (event, &(first, last))) in catalog.events.iter().zip(&catalog.timeline.spans).enumerate() {
            let (state, key) = if first > now.timestamp() {
                (Relative::Upcoming, (false, first))
            } else if let Some(next) = event.next_timing(now) {
                (Relative::Current, (false, next.begin.timestamp()))
            } else {
                (Relative::Passed, (true, -last))
            };
            relative[state as usize].insert(index);
            date_keys.push(key);
        }
        let mut keyed: Vec<(DateKey, EventIndex)> = date_keys.iter().copied().zip(0..).collect();
        keyed.sort_unstable();
        let by_date = keyed.into_iter().map(|(_, index)| index).collect();
        let mut set = catalog.nothing();
        set.insert_range(..);
        let mut visible = Self { catalog, now, set, relative, date_keys, by_date };
        visible.set = visible.find(SearchRequest::all_dates(base_filter, visible.catalog.lang)).bits;
        visible
    }

    pub fn find(&self, request: SearchRequest<'_>) -> Matches<'_> {
        Matches::new(self, request)
    }

    pub fn today(&self) -> NaiveDate {
        time::day_of(self.now, self.catalog.zone)
    }

    pub fn agenda(&self) -> &Agenda {
        &self.catalog.agenda
    }

    /// Whether some published events may be missing.
    pub fn is_partial(&self) -> bool {
        self.catalog.is_partial
    }

    pub fn set(&self) -> &Bits {
        &self.set
    }

    /// How many events the site has, past ones included.
    pub fn count(&self) -> usize {
        self.set.count_ones(..)
    }

    pub fn event(&self, index: EventIndex) -> &Arc<Event> {
        self.catalog.event(index)
    }

    pub fn text_index(&self) -> &TextIndex {
        &self.catalog.text
    }

    /// The languages whose word endings a search in `page` ignores.
    pub fn stemming(&self, page: Lang) -> [Lang; 2] {
        self.catalog.stemming(page)
    }

    /// The best of the languages that a keyword is written in.
    pub fn keyword_language(&self, keyword: &str, languages: Languages) -> Option<Lang> {
        self.catalog.keyword_language(keyword, languages)
    }

    /// Every event of the site, in the order of their uids.
    pub fn events(&self) -> impl Iterator<Item = &Arc<Event>> {
        self.set.ones().map(|index| &self.catalog.events[index])
    }

    pub fn has_past_events(&self) -> bool {
        !self.set.is_disjoint(&self.relative[Relative::Passed as usize])
    }

    pub fn is_past(&self, index: EventIndex) -> bool {
        self.relative[Relative::Passed as usize].contains(index as usize)
    }

    pub fn by_uid(&self, uid: Uid) -> Lookup {
        match self.catalog.index_of(uid) {
            Some(index) if self.set.contains(index as usize) => Lookup::Found(index),
            Some(_) => Lookup::Hidden,
            None if self.catalog.former_slugs.values().any(|former| *former == uid) => Lookup::Removed,
            None => Lookup::Unknown,
        }
    }

    pub fn by_slug(&self, slug: &str) -> Lookup {
        let (index, lookup): (_, fn(EventIndex) -> Lookup) = match self.catalog.by_slug.get(slug) {
            Some(&index) => (Some(index), Lookup::Found),
            None => match self.catalog.former_slugs.get(slug) {
                Some(&uid) => (self.catalog.index_of(uid), Lookup::Renamed),
                None => return Lookup::Unknown,
            },
        };
        index.map_or(
            Lookup::Removed,
            |index| if self.set.contains(index as usize) { lookup(index) } else { Lookup::Hidden },
        )
    }

    /// The venues that have an event on the site, in the order of their uids.
    pub fn venues(&self) -> impl Iterator<Item = &KnownVenue> {
        self.catalog.venues.all.iter().filter(|known| self.has_any(&known.indexes))
    }

    pub fn venue(&self, uid: Uid) -> Option<&KnownVenue> {
        self.catalog.venues.get(uid).filter(|known| self.has_any(&known.indexes))
    }

    pub fn venue_by_slug(&self, slug: &str) -> Option<&KnownVenue> {
        self.catalog.venues.find(slug).filter(|known| self.has_any(&known.indexes))
    }

    /// An event of the site that has this value of a facet.
    pub fn example_of(&self, facet: &Facet, value: &str) -> Option<&Event> {
        let indexes = &self.catalog.columns.get(facet)?.find(value)?.indexes;
        indexes.iter().find(|&&index| self.set.contains(index as usize)).map(|&index| &**self.catalog.event(index))
    }

    fn has_any(&self, indexes: &[EventIndex]) -> bool {
        indexes.iter().any(|&index| self.set.contains(index as usize))
    }

    /// The first and the last day on which an event of the site begins, within these bounds.
    pub fn day_span(&self, from: Option<Timestamp>, to: Option<Timestamp>) -> Option<(NaiveDate, NaiveDate)> {
        let entries = self.catalog.timeline.within(Window::between(from, to));
        let shown = entries.filter(|entry| self.set.contains(entry.index as usize));
        let mut days =
            shown.filter_map(|entry| Some(time::day_of(Timestamp::from_timestamp(entry.begin, 0)?, self.catalog.zone)));
        let first = days.next()?;
        Some((first, days.next_back().unwrap_or(first)))
    }
}
