//! Filters that were pasted into another site, and may have gone stale since.

use std::collections::BTreeMap;

use chrono_tz::Tz;

use super::names::NAVIGATION;
use super::{Params, Query};
use crate::agenda::Agenda;

/// Parameters that keep no event out, beside those of our routes.
const NOT_FILTERS: [&str; 8] = [
    "detailed",
    "includeLabels",
    "monolingual",
    "state",
    "subscription",
    "fbclid",
    "gclid",
    "ref",
];
const TRACKER_PREFIXES: [&str; 4] = ["utm_", "mtm_", "pk_", "_"];

impl Query {
    /// Never fails. A part that makes no sense is dropped, unless that would let in events that it
    /// kept out: the query then keeps none.
    pub fn parse_leniently(params: &Params, agenda: &Agenda, zone: Tz) -> Self {
        let parse = |params: &Params| Self::parse_known_filters(params, agenda, zone);
        let mut by_filter: BTreeMap<&str, Params> = BTreeMap::new();
        for (name, value) in params
            .iter()
            .filter(|(name, _)| may_be_a_filter(name, agenda))
        {
            by_filter
                .entry(Params::filter_of(name))
                .or_default()
                .push(name.to_owned(), value);
        }
        let (mut kept, mut keeps_none) = (Params::default(), false);
        for (filter, parts) in by_filter {
            // Once it is empty, more work would change nothing.
            if keeps_none {
                break;
            }
            if parse(&parts).is_ok() {
                kept.0.extend(parts.0);
                continue;
            }
            let is_stale = |name: &str, value: &str| {
                parse(&Params(vec![(name.to_owned().into(), value.to_owned())])).is_err()
            };
            let sound = parts.without(is_stale);
            // Of the values that widen a filter, those that are left keep fewer events.
            let is_narrower = !sound.is_empty() && parts.iter().all(|(name, _)| name == filter);
            if matches!(filter, "sort" | "oaq") || is_narrower {
                kept.0.extend(sound.0);
            } else {
                keeps_none = true;
            }
        }
        match parse(&kept) {
            Ok(query) if !keeps_none => query,
            _ => Self::of_no_event(),
        }
    }
}

/// A name that means nothing today may be that of a field that has gone.
fn may_be_a_filter(name: &str, agenda: &Agenda) -> bool {
    let filter = Params::filter_of(name);
    if NAVIGATION.contains(&filter) {
        return filter == "oaq";
    }
    let is_tracking = TRACKER_PREFIXES
        .iter()
        .any(|prefix| filter.starts_with(prefix));
    agenda.field(filter).is_some() || !(is_tracking || NOT_FILTERS.contains(&filter))
}
