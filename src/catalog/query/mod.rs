//! What a visitor asks for: parsed once from every accepted spelling, and written back in one.

mod dates;
mod lenient;
pub(super) mod names;
mod params;
mod parse;
mod span;
mod strict;
#[cfg(test)]
mod tests;
mod values;
mod write;

use std::collections::{BTreeMap, BTreeSet};

use chrono_tz::Tz;

pub use dates::{Bound, Period, Relative};
pub use params::Params;
pub use parse::BadFilter;
pub use span::Span;

use super::{Facet, Window};
use crate::agenda::{AgeRange, Point, Timestamp, Uid};

/// Filters and an order. Every page and feed is driven by one.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Query {
    pub search: String,
    /// Set in the settings' filters: no typo or unfinished word is forgiven.
    pub is_search_exact: bool,
    pub relative: BTreeSet<Relative>,
    /// `oaq[passed]=1`: only events that have a date up to the end of today.
    pub is_up_to_today: bool,
    /// Never set together with `timings`.
    pub period: Option<Period>,
    pub timings: Span<Bound>,
    /// The zone of the days in `timings`, if not the site's.
    pub zone: Option<Tz>,
    pub facets: BTreeMap<Facet, BTreeSet<String>>,
    /// Only events that are free for everyone.
    pub is_free: bool,
    pub is_long_run: bool,
    /// An event must suit one of them.
    pub ages: BTreeSet<AgeRange>,
    /// South-west and north-east corners.
    pub area: Option<(Point, Point)>,
    /// A centre and a radius in metres.
    pub near: Option<(Point, f64)>,
    /// An empty set keeps nothing.
    pub uids: Option<BTreeSet<Uid>>,
    pub slugs: BTreeSet<String>,
    pub updated: Span<Bound>,
    pub created: Span<Bound>,
    pub numbers: BTreeMap<String, Span<f64>>,
    pub sort: Sort,
}

impl Query {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    pub fn of_no_event() -> Self {
        Self {
            uids: Some(BTreeSet::new()),
            ..Self::default()
        }
    }

    pub fn of_past_events() -> Self {
        Self {
            relative: [Relative::Passed].into(),
            ..Self::default()
        }
    }

    pub fn of_facet(facet: Facet, value: impl ToString) -> Self {
        Self {
            facets: [(facet, [value.to_string()].into())].into(),
            ..Self::default()
        }
    }

    /// Whether it lifts the default of showing current and upcoming events only.
    pub fn chooses_dates(&self) -> bool {
        !self.relative.is_empty()
            || self.is_up_to_today
            || self.timings != Span::default()
            || self.uids.is_some()
            || !self.slugs.is_empty()
    }

    pub(super) fn window(&self, now: Timestamp, site_zone: Tz) -> Option<Window> {
        let Span { gte, lte } = self.timings.instants(self.zone.unwrap_or(site_zone));
        let range = (self.timings != Span::default()).then(|| Window::between(gte, lte));
        range.or_else(|| Some(self.period?.window(now, site_zone)))
    }
}

/// What `sort` asks for.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sort {
    /// They come before the order.
    pub locations: Vec<(Place, Direction)>,
    pub order: Option<Order>,
}

/// What of a venue events can be sorted by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Region,
    City,
    Name,
}

impl Place {
    pub const ALL: [Self; 3] = [Self::Region, Self::City, Self::Name];

    fn sort_key(self, direction: Direction) -> String {
        let name = match self {
            Self::Region => "region",
            Self::City => "city",
            Self::Name => "name",
        };
        let direction = if direction == Direction::Ascending {
            "asc"
        } else {
            "desc"
        };
        format!("location.{name}.{direction}")
    }
}

/// From A to Z, or from Z to A.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Ascending,
    Descending,
}

/// One of OpenAgenda's orders of events.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    TimingsWithFeatured,
    Timings,
    LastTiming,
    LastTimingWithFeatured,
    UpdatedAsc,
    UpdatedDesc,
    Score,
}

impl Order {
    const NAMED: [(&str, Self); 7] = [
        ("timingsWithFeatured.asc", Self::TimingsWithFeatured),
        ("timings.asc", Self::Timings),
        ("lastTiming.asc", Self::LastTiming),
        ("lastTimingWithFeatured.asc", Self::LastTimingWithFeatured),
        ("updatedAt.asc", Self::UpdatedAsc),
        ("updatedAt.desc", Self::UpdatedDesc),
        ("score", Self::Score),
    ];
}
