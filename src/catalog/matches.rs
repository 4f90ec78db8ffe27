//! The events that a query keeps, and the counts of its facets.

use std::borrow::Cow;
use std::collections::BTreeSet;

use super::column::LanguageBits;
use super::query::{Relative, Sort, Span};
use super::search::{self, TitleHits};
use super::{Bits, Catalog, Facet, VisibleEvents, Query, EventIndex, Window};
use crate::agenda::{AgeRange, Event, Timestamp, Lang, Timing};

#[derive(Clone, Copy)]
pub struct SearchRequest<'a> {
    pub query: &'a Query,
    /// A second query that events must also meet: a selection's or a venue's.
    pub within: Option<&'a Query>,
    pub lang: Lang,
    /// Keep past events even if neither query asks for them.
    pub all_dates: bool,
    /// A range of dates beside the queries' own: the month on show.
    pub window: Option<Window>,
}

impl<'a> SearchRequest<'a> {
    pub fn new(query: &'a Query, lang: Lang) -> Self {
        Self { query, within: None, lang, all_dates: false, window: None }
    }

    pub fn all_dates(query: &'a Query, lang: Lang) -> Self {
        Self { all_dates: true, ..Self::new(query, lang) }
    }
}

pub struct Matches<'a> {
    pub(super) visible: &'a VisibleEvents,
    pub(super) bits: Bits,
    /// What every filter but the facets keeps.
    unfaceted: Bits,
    /// What each facet of the query keeps.
    faceted: Vec<(Facet, Bits)>,
    pub(super) window: Option<Window>,
    pub(super) title_hits: Option<TitleHits>,
    pub(super) sort: Sort,
}

/// One facet's values under the other filters.
pub struct Counted<'a> {
    /// The most frequent first, none with a count of zero.
    pub values: Vec<(&'a str, u32)>,
    /// Whether picking a value would leave out some event.
    pub narrows: bool,
}

impl<'a> Matches<'a> {
    pub(super) fn new(visible: &'a VisibleEvents, SearchRequest { query, within, lang, all_dates, window }: SearchRequest<'_>) -> Self {
        let catalog = &*visible.catalog;
        let queries = || within.into_iter().chain([query]);
        let mut unfaceted = visible.set.clone();
        if !all_dates && !queries().any(Query::chooses_dates) {
            unfaceted.difference_with(&visible.relative[Relative::Passed as usize]);
        }
        let window = queries()
            .filter_map(|query| query.window(visible.now, catalog.zone))
            .chain(window)
            .reduce(Window::intersect);
        if let Some(window) = window {
            unfaceted &= catalog.timeline.events_within(window);
        }
        for (_, bits) in within.into_iter().flat_map(|within| facet_sets(catalog, within)) {
            unfaceted &= bits;
        }
        let mut title_hits = None;
        for query in queries() {
            keep_plain_filters(visible, query, &mut unfaceted);
            title_hits =
                search::keep_matches(catalog, &query.search, lang, &visible.set, &mut unfaceted).or(title_hits);
        }
        let faceted: Vec<_> = facet_sets(catalog, query).collect();
        let mut bits = unfaceted.clone();
        faceted.iter().for_each(|(_, kept)| bits &= kept);
        let sort = queries().map(|query| &query.sort).rfind(|sort| **sort != Sort::default());
        Self { visible, bits, unfaceted, faceted, window, title_hits, sort: sort.cloned().unwrap_or_default() }
    }

    pub fn total(&self) -> usize {
        self.bits.count_ones(..)
    }

    pub fn contains(&self, index: EventIndex) -> bool {
        self.bits.contains(index as usize)
    }

    /// In the order of their uids.
    pub fn indexes(&self) -> impl Iterator<Item = EventIndex> {
        self.bits.ones().map(|index| index as EventIndex)
    }

    pub fn window(&self) -> Option<Window> {
        self.window
    }

    /// The date to show for an event: the first that the date filter kept, else its next or last.
    pub fn timing(&self, event: &Event) -> Timing {
        let matched = self.window.and_then(|window| window.timings(event).next());
        matched.unwrap_or_else(|| event.leading_timing(self.visible.now))
    }

    /// The matching timings that begin between two instants, in order.
    pub fn timings_between(&self, from: Timestamp, to: Timestamp) -> impl Iterator<Item = (EventIndex, Timestamp)> {
        let span = Window::between(Some(from), Some(to));
        let entries = self.visible.catalog.timeline.within(self.window.map_or(span, |window| window.intersect(span)));
        let matching = entries.filter(|entry| self.contains(entry.index));
        matching.filter_map(|entry| Some((entry.index, Timestamp::from_timestamp(entry.begin, 0)?)))
    }

    /// The `limit` most frequent values of a facet, and any of `also` that has events.
    pub fn count(&self, facet: &Facet, lang: Lang, limit: usize, also: &BTreeSet<String>) -> Counted<'a> {
        let Some(column) = self.visible.catalog.columns.get(facet) else {
            return Counted { values: Vec::new(), narrows: false };
        };
        let mut among = Cow::Borrowed(&self.bits);
        if !facet.needs_every_value() && self.faceted.iter().any(|(filtered, _)| filtered == facet) {
            let others = self.faceted.iter().filter(|(filtered, _)| filtered != facet);
            among = Cow::Owned(others.fold(self.unfaceted.clone(), |bits, (_, kept)| &bits & kept));
        }
        let counts = column.count(&among);
        let offered = (0..)
            .zip(&counts)
            .filter(|&(id, &count)| count > 0 && column.values[id].languages.offered & LanguageBits::of(lang) != 0);
        // One integer sorts by count downwards, then by key.
        let rank = |id: usize| u64::from(!counts[id]) << 32 | id as u64;
        let mut ranks: Vec<u64> = offered.map(|(id, _)| rank(id)).collect();
        let total = among.count_ones(..);
        let narrows = ranks.iter().any(|&rank| (counts[rank as u32 as usize] as usize) < total);
        if ranks.len() > limit {
            ranks.select_nth_unstable(limit);
            ranks.truncate(limit);
        }
        ranks.extend(also.iter().filter_map(|value| column.position(value)).filter(|&id| counts[id] > 0).map(rank));
        ranks.sort_unstable();
        ranks.dedup();
        let ids = ranks.into_iter().map(|rank| rank as u32 as usize);
        Counted { values: ids.map(|id| (column.values[id].label.as_str(), counts[id])).collect(), narrows }
    }
}

/// The events that have any of these values of a facet.
pub(super) fn having(catalog: &Catalog, facet: &Facet, values: impl IntoIterator<Item = impl AsRef<str>>) -> Bits {
    let mut bits = catalog.nothing();
    let found = values.into_iter().filter_map(|value| catalog.columns.get(facet)?.find(value.as_ref()));
    found.for_each(|value| value.add_to(&mut bits));
    bits
}

fn facet_sets<'a>(catalog: &'a Catalog, query: &'a Query) -> impl Iterator<Item = (Facet, Bits)> + 'a {
    let listed = query.facets.iter().filter_map(|(facet, values)| {
        let bits = if facet.needs_every_value() {
            values.iter().map(|value| having(catalog, facet, [value])).reduce(|all, next| &all & &next)?
        } else {
            having(catalog, facet, values)
        };
        Some((facet.clone(), bits))
    });
    let age = Some(query.age).filter(|age| *age != AgeRange::default());
    listed.chain(age.map(|wanted| (Facet::Age, grouped(catalog, &catalog.by_age, |age| age.overlaps(wanted)))))
}

fn grouped<T: Copy>(catalog: &Catalog, groups: &[(T, Vec<EventIndex>)], keep: impl Fn(T) -> bool) -> Bits {
    catalog.bits_of(groups.iter().filter(|(value, _)| keep(*value)).flat_map(|(_, indexes)| indexes.iter().copied()))
}

/// Applies the filters that are neither a facet, a range of dates nor a search.
fn keep_plain_filters(visible: &VisibleEvents, query: &Query, bits: &mut Bits) {
    let catalog = &*visible.catalog;
    if !query.relative.is_empty() {
        *bits &= query.relative.iter().fold(catalog.nothing(), |all, &state| &all | &visible.relative[state as usize]);
    }
    if let Some(uids) = &query.uids {
        *bits &= catalog.bits_of(uids.iter().filter_map(|&uid| catalog.index_of(uid)));
    }
    if !query.slugs.is_empty() {
        *bits &= catalog.bits_of(query.slugs.iter().filter_map(|slug| catalog.by_slug.get(slug.as_str()).copied()));
    }
    if let Some((south_west, north_east)) = query.area {
        *bits &= grouped(catalog, &catalog.by_point, |point| point.is_within(south_west, north_east));
    }
    if let Some((centre, metres)) = query.near {
        *bits &= grouped(catalog, &catalog.by_point, |point| point.metres_to(centre) <= metres);
    }
    let mut keep = |test: &dyn Fn(&Event) -> bool| {
        *bits = catalog.bits_of(bits.ones().filter(|&index| test(&catalog.events[index])).map(|index| index as EventIndex));
    };
    if query.updated != Span::default() {
        let range = query.updated.instants(catalog.zone);
        keep(&|event| range.holds(event.updated_at));
    }
    if query.created != Span::default() {
        let range = query.created.instants(catalog.zone);
        keep(&|event| range.holds(event.created_at));
    }
    for (name, range) in &query.numbers {
        keep(&|event| range.holds(event.number(name)));
    }
}
