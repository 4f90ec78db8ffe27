//! The catalog at one minute, within the site's base filter. Every page and feed reads through
//! this, which is why no URL can reach an event outside that filter.

use std::sync::Arc;

use chrono::NaiveDate;

use super::date_order::DateOrder;
use super::query::Relative;
use super::search::TextIndex;
use super::{Bits, Catalog, EventIndex, Facet, KnownVenue, Matches, Query, SearchRequest, Window};
use crate::agenda::{Agenda, Event, Lang, Languages, Timestamp, Uid, time};

/// The events that the site shows at one minute.
pub struct VisibleEvents {
    pub(super) catalog: Arc<Catalog>,
    /// The start of that minute.
    pub now: Timestamp,
    /// What the base filter lets through.
    set: Bits,
    dates: DateOrder,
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
    pub(super) fn new(catalog: Arc<Catalog>, base_filter: &Query, now: Timestamp) -> Self {
        let dates = DateOrder::new(&catalog, now);
        let mut everything = catalog.nothing();
        everything.insert_range(..);
        let request = SearchRequest::all_dates(base_filter, catalog.lang);
        let set = Matches::new(&catalog, &dates, &everything, request).bits;
        Self {
            catalog,
            now,
            set,
            dates,
        }
    }

    pub fn find(&self, request: SearchRequest<'_>) -> Matches<'_> {
        Matches::new(&self.catalog, &self.dates, &self.set, request)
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
        !self
            .set
            .is_disjoint(self.dates.events_that_are(Relative::Passed))
    }

    pub fn is_past(&self, index: EventIndex) -> bool {
        self.dates
            .events_that_are(Relative::Passed)
            .contains(index as usize)
    }

    pub fn by_uid(&self, uid: Uid) -> Lookup {
        match self.catalog.index_of(uid) {
            Some(index) if self.set.contains(index as usize) => Lookup::Found(index),
            Some(_) => Lookup::Hidden,
            None if self
                .catalog
                .former_slugs
                .values()
                .any(|former| *former == uid) =>
            {
                Lookup::Removed
            }
            None => Lookup::Unknown,
        }
    }

    pub fn by_slug(&self, slug: &str) -> Lookup {
        if let Some(&index) = self.catalog.by_slug.get(slug) {
            return if self.set.contains(index as usize) {
                Lookup::Found(index)
            } else {
                Lookup::Hidden
            };
        }
        match self
            .catalog
            .former_slugs
            .get(slug)
            .map(|&uid| self.by_uid(uid))
        {
            Some(Lookup::Found(index)) => Lookup::Renamed(index),
            other => other.unwrap_or(Lookup::Unknown),
        }
    }

    /// The venues that have an event on the site, in the order of their uids.
    pub fn venues(&self) -> impl Iterator<Item = &KnownVenue> {
        self.catalog
            .venues
            .all
            .iter()
            .filter(|known| self.has_any(&known.indexes))
    }

    pub fn venue(&self, uid: Uid) -> Option<&KnownVenue> {
        self.catalog
            .venues
            .get(uid)
            .filter(|known| self.has_any(&known.indexes))
    }

    pub fn venue_by_slug(&self, slug: &str) -> Option<&KnownVenue> {
        self.catalog
            .venues
            .find(slug)
            .filter(|known| self.has_any(&known.indexes))
    }

    /// An event of the site that has this value of a facet.
    pub fn example_of(&self, facet: &Facet, value: &str) -> Option<&Event> {
        let indexes = &self.catalog.columns.get(facet)?.find(value)?.indexes;
        indexes
            .iter()
            .find(|&&index| self.set.contains(index as usize))
            .map(|&index| &**self.catalog.event(index))
    }

    fn has_any(&self, indexes: &[EventIndex]) -> bool {
        indexes
            .iter()
            .any(|&index| self.set.contains(index as usize))
    }

    /// The first and the last day on which an event of the site begins, within these bounds.
    pub fn day_span(
        &self,
        from: Option<Timestamp>,
        to: Option<Timestamp>,
    ) -> Option<(NaiveDate, NaiveDate)> {
        let entries = self.catalog.timeline.within(Window::between(from, to));
        let shown = entries.filter(|entry| self.set.contains(entry.index as usize));
        let mut days = shown.filter_map(|entry| {
            Some(time::day_of(
                Timestamp::from_timestamp(entry.begin, 0)?,
                self.catalog.zone,
            ))
        });
        let first = days.next()?;
        Some((first, days.next_back().unwrap_or(first)))
    }
}
