//! The events that a query keeps.

use std::sync::Arc;

use super::date_order::DateOrder;
use super::filters::{facet_sets, keep_plain_filters};
use super::query::{Relative, Sort};
use super::search::Searcher;
use super::{Bits, Catalog, EventIndex, Facet, KnownVenue, Query, Subset, Window};
use crate::agenda::{Event, Lang, Timing};
use crate::language::Synonyms;

/// A query, and the circumstances that it is asked in.
#[derive(Clone, Copy)]
pub struct SearchRequest<'a> {
    pub query: &'a Query,
    /// A second query that events must also meet: a selection's or a venue's.
    pub within: Option<&'a Query>,
    pub lang: Lang,
    /// The theme's, beside those of the language.
    pub synonyms: Option<&'a Synonyms>,
    /// Keep past events even if neither query asks for them.
    pub all_dates: bool,
    /// A range of dates beside the queries' own: the month on show.
    pub window: Option<Window>,
}

impl<'a> SearchRequest<'a> {
    pub fn new(query: &'a Query, lang: Lang) -> Self {
        Self {
            query,
            within: None,
            synonyms: None,
            lang,
            all_dates: false,
            window: None,
        }
    }

    pub fn all_dates(query: &'a Query, lang: Lang) -> Self {
        Self {
            all_dates: true,
            ..Self::new(query, lang)
        }
    }
}

/// The events that a search keeps. order.rs sorts them, and counts.rs counts their facets.
pub struct Matches<'a> {
    pub(super) catalog: &'a Catalog,
    pub(super) subset: &'a Subset,
    pub(super) dates: &'a DateOrder,
    pub(super) bits: Bits,
    /// What every filter but the facets keeps.
    pub(super) unfaceted: Bits,
    /// What each facet of the query keeps.
    pub(super) faceted: Vec<(Facet, Bits)>,
    pub(super) window: Option<Window>,
    /// Sets of events by how well they match the words, the best first. Empty with no words.
    pub(super) ranks: Vec<Bits>,
    /// Sets of events in the order that shelf.rs gives them, the long runs last; or none.
    pub(super) arrangement: Vec<Bits>,
    pub(super) sort: Sort,
}

impl<'a> Matches<'a> {
    pub(super) fn new(
        subset: &'a Subset,
        dates: &'a DateOrder,
        request: SearchRequest<'_>,
    ) -> Self {
        let SearchRequest {
            query,
            within,
            lang,
            synonyms,
            all_dates,
            window,
        } = request;
        let (catalog, scope) = (&*subset.catalog, &subset.set);
        let queries = || within.into_iter().chain([query]);
        let mut unfaceted = scope.clone();
        if !all_dates && !queries().any(Query::chooses_dates) {
            unfaceted.difference_with(dates.events_that_are(Relative::Passed));
        }
        let window = queries()
            .filter_map(|query| query.window(dates.now, catalog.zone))
            .chain(window)
            .reduce(Window::intersect);
        if let Some(window) = window {
            unfaceted &= catalog.timeline.events_within(window);
        }
        for (_, bits) in within
            .into_iter()
            .flat_map(|within| facet_sets(subset, within))
        {
            unfaceted &= bits;
        }
        let mut ranks = Vec::new();
        for query in queries() {
            keep_plain_filters(catalog, dates, query, &mut unfaceted);
            if !query.search.is_empty() {
                let hits = Searcher::new(subset, lang, synonyms)
                    .search(&query.search, query.is_search_exact);
                unfaceted &= hits.all();
                ranks = hits.ranks();
            }
        }
        let faceted: Vec<_> = facet_sets(subset, query).collect();
        let mut bits = unfaceted.clone();
        faceted.iter().for_each(|(_, kept)| bits &= kept);
        let sort = queries()
            .map(|query| &query.sort)
            .rfind(|sort| **sort != Sort::default());
        Self {
            catalog,
            subset,
            dates,
            bits,
            unfaceted,
            faceted,
            window,
            ranks,
            arrangement: Vec::new(),
            sort: sort.cloned().unwrap_or_default(),
        }
    }

    pub fn total(&self) -> usize {
        self.bits.count_ones(..)
    }

    pub fn contains(&self, event: &Event) -> bool {
        self.catalog
            .index_of(event.uid)
            .is_some_and(|index| self.has(index))
    }

    fn has(&self, index: EventIndex) -> bool {
        self.bits.contains(index as usize)
    }

    /// How many of the matches are at this venue.
    pub fn count_at(&self, venue: &KnownVenue) -> usize {
        venue
            .indexes
            .iter()
            .filter(|&&index| self.has(index))
            .count()
    }

    /// In the order of their uids.
    pub fn events(&self) -> impl Iterator<Item = &'a Arc<Event>> {
        self.bits.ones().map(|index| &self.catalog.events[index])
    }

    pub fn window(&self) -> Option<Window> {
        self.window
    }

    /// The date to show for an event: the first that the date filter kept, else its next or last.
    pub fn timing(&self, event: &Event) -> Timing {
        let matched = self.window.and_then(|window| window.timings(event).next());
        matched.unwrap_or_else(|| event.leading_timing(self.dates.now))
    }

    /// The matching timings that are also in `span`, by their beginning.
    pub fn timings_in(
        &self,
        span: Window,
    ) -> impl DoubleEndedIterator<Item = (&'a Arc<Event>, Timing)> {
        let window = self.window.map_or(span, |window| window.intersect(span));
        let matching = self
            .catalog
            .timeline
            .within(window)
            .filter(|entry| self.has(entry.index));
        matching.filter_map(|entry| Some((self.catalog.event(entry.index), entry.timing()?)))
    }
}
