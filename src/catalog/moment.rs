//! The catalog at one minute, within the site's base filter. Every page and feed reads through
//! this, which is why no URL can reach an event outside that filter.

use std::sync::Arc;

use chrono::NaiveDate;

use super::query::Relative;
use super::{Bits, Catalog, Facet, Matches, Place, Query, Request, Slot, Window};
use crate::agenda::{Event, Instant, Uid, time};

/// Sorts unfinished events by their date, then past ones from the latest.
pub(super) type DateKey = (bool, i64);

pub struct Moment {
    pub catalog: Arc<Catalog>,
    pub now: Instant,
    pub(super) visible: Bits,
    /// Indexed by [`Relative`].
    pub(super) relative: [Bits; 3],
    /// By slot, for the next unfinished timing.
    pub(super) date_keys: Vec<DateKey>,
    pub(super) by_date: Vec<Slot>,
}

/// What a slug or a uid leads to.
pub enum Lookup {
    Found(Slot),
    Renamed(Slot),
    Removed,
    /// Published, but not on this site.
    Hidden,
    Unknown,
}

impl Moment {
    pub fn new(catalog: Arc<Catalog>, base_filter: &Query, now: Instant) -> Self {
        let mut relative = [(); 3].map(|()| catalog.nothing());
        let mut date_keys = Vec::with_capacity(catalog.events.len());
        for (slot, (event, &(first, last))) in catalog.events.iter().zip(&catalog.timeline.spans).enumerate() {
            let (state, key) = if first > now.timestamp() {
                (Relative::Upcoming, (false, first))
            } else if let Some(next) = event.next_timing(now) {
                (Relative::Current, (false, next.begin.timestamp()))
            } else {
                (Relative::Passed, (true, -last))
            };
            relative[state as usize].insert(slot);
            date_keys.push(key);
        }
        let mut keyed: Vec<(DateKey, Slot)> = date_keys.iter().copied().zip(0..).collect();
        keyed.sort_unstable();
        let by_date = keyed.into_iter().map(|(_, slot)| slot).collect();
        let mut visible = catalog.nothing();
        visible.insert_range(..);
        let mut moment = Self { catalog, now, visible, relative, date_keys, by_date };
        moment.visible = moment.find(Request::all_dates(base_filter, moment.catalog.lang)).bits;
        moment
    }

    pub fn find(&self, request: Request<'_>) -> Matches<'_> {
        Matches::new(self, request)
    }

    pub fn today(&self) -> NaiveDate {
        time::day_of(self.now, self.catalog.zone)
    }

    pub fn visible(&self) -> &Bits {
        &self.visible
    }

    /// Every event of the site, in the order of their uids.
    pub fn events(&self) -> impl Iterator<Item = &Arc<Event>> {
        self.visible.ones().map(|slot| &self.catalog.events[slot])
    }

    pub fn has_past_events(&self) -> bool {
        !self.visible.is_disjoint(&self.relative[Relative::Passed as usize])
    }

    pub fn is_past(&self, slot: Slot) -> bool {
        self.relative[Relative::Passed as usize].contains(slot as usize)
    }

    pub fn by_uid(&self, uid: Uid) -> Lookup {
        match self.catalog.slot(uid) {
            Some(slot) if self.visible.contains(slot as usize) => Lookup::Found(slot),
            Some(_) => Lookup::Hidden,
            None if self.catalog.former_slugs.values().any(|former| *former == uid) => Lookup::Removed,
            None => Lookup::Unknown,
        }
    }

    pub fn by_slug(&self, slug: &str) -> Lookup {
        let (slot, lookup): (_, fn(Slot) -> Lookup) = match self.catalog.by_slug.get(slug) {
            Some(&slot) => (Some(slot), Lookup::Found),
            None => match self.catalog.former_slugs.get(slug) {
                Some(&uid) => (self.catalog.slot(uid), Lookup::Renamed),
                None => return Lookup::Unknown,
            },
        };
        slot.map_or(
            Lookup::Removed,
            |slot| if self.visible.contains(slot as usize) { lookup(slot) } else { Lookup::Hidden },
        )
    }

    /// The venues that have an event on the site, in the order of their uids.
    pub fn places(&self) -> impl Iterator<Item = &Place> {
        self.catalog.places.all.iter().filter(|place| self.has_any(&place.slots))
    }

    pub fn place(&self, uid: Uid) -> Option<&Place> {
        self.catalog.places.get(uid).filter(|place| self.has_any(&place.slots))
    }

    pub fn place_by_slug(&self, slug: &str) -> Option<&Place> {
        self.catalog.places.find(slug).filter(|place| self.has_any(&place.slots))
    }

    /// An event of the site that has this value of a facet.
    pub fn example_of(&self, facet: &Facet, value: &str) -> Option<&Event> {
        let slots = &self.catalog.columns.get(facet)?.find(value)?.slots;
        slots.iter().find(|&&slot| self.visible.contains(slot as usize)).map(|&slot| &**self.catalog.event(slot))
    }

    fn has_any(&self, slots: &[Slot]) -> bool {
        slots.iter().any(|&slot| self.visible.contains(slot as usize))
    }

    /// The first and the last day on which an event of the site begins, within these bounds.
    pub fn day_span(&self, from: Option<Instant>, to: Option<Instant>) -> Option<(NaiveDate, NaiveDate)> {
        let entries = self.catalog.timeline.within(Window::between(from, to));
        let visible = entries.filter(|entry| self.visible.contains(entry.slot as usize));
        let mut days =
            visible.filter_map(|entry| Some(time::day_of(Instant::from_timestamp(entry.begin, 0)?, self.catalog.zone)));
        let first = days.next()?;
        Some((first, days.next_back().unwrap_or(first)))
    }
}
