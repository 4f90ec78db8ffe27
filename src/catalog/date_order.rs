//! Where each event stands in time at one minute: over, under way or to come.

use std::cmp::Reverse;
use std::sync::OnceLock;

use super::query::{Period, Relative};
use super::{Bits, Catalog, EventIndex, Window};
use crate::agenda::Timestamp;

/// A time to sort by. Every `Earliest` key comes before every `Latest` one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum DateKey {
    Earliest(i64),
    Latest(Reverse<i64>),
}

/// Unfinished events by their next date, then past ones from the latest.
pub struct DateOrder {
    pub now: Timestamp,
    /// By index.
    pub keys: Vec<DateKey>,
    /// Every index, in the order of its key.
    pub sorted: Vec<EventIndex>,
    passed: Bits,
    current: Bits,
    upcoming: Bits,
    /// Each period's window, and its events once they are asked for: every list asks, for its
    /// shortcuts.
    periods: [(Window, OnceLock<Bits>); Period::ALL.len()],
}

impl DateOrder {
    pub fn new(catalog: &Catalog, now: Timestamp) -> Self {
        let (mut passed, mut current, mut upcoming) =
            (catalog.nothing(), catalog.nothing(), catalog.nothing());
        let mut keys = Vec::with_capacity(catalog.events.len());
        for (index, span) in catalog.timeline.spans.iter().enumerate() {
            if span.first_begin > now.timestamp() {
                upcoming.insert(index);
                keys.push(DateKey::Earliest(span.first_begin));
            } else if let Some(next) = catalog.events[index].next_timing(now) {
                current.insert(index);
                keys.push(DateKey::Earliest(next.begin.timestamp()));
            } else {
                passed.insert(index);
                keys.push(DateKey::Latest(Reverse(span.last_begin)));
            }
        }
        let mut keyed: Vec<(DateKey, EventIndex)> = keys.iter().copied().zip(0..).collect();
        keyed.sort_unstable();
        let sorted = keyed.into_iter().map(|(_, index)| index).collect();
        Self {
            now,
            keys,
            sorted,
            passed,
            current,
            upcoming,
            periods: Period::ALL.map(|period| (period.window(now, catalog.zone), OnceLock::new())),
        }
    }

    /// Narrows `bits` to the events that have a date in the window.
    pub fn keep_within(&self, catalog: &Catalog, window: Window, bits: &mut Bits) {
        let find = || catalog.timeline.events_within(window);
        match self.periods.iter().find(|(known, _)| *known == window) {
            Some((_, events)) => *bits &= events.get_or_init(find),
            None => *bits &= find(),
        }
    }

    pub fn events_that_are(&self, state: Relative) -> &Bits {
        match state {
            Relative::Passed => &self.passed,
            Relative::Current => &self.current,
            Relative::Upcoming => &self.upcoming,
        }
    }
}
