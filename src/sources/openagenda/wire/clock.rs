//! The clock of an event that names no time zone, from the offsets of its dates.

use chrono::{DateTime, FixedOffset, Offset};
use chrono_tz::Europe::Paris;
use chrono_tz::{TZ_VARIANTS, Tz};
use serde_json::Value;

use crate::agenda::time;

/// A zone that shows the dates as they were written, if the site's does not.
pub fn of_offsets(timings: &Value, site_zone: Tz) -> Option<Tz> {
    let written = |timing: &Value| time::parse_with_offset(timing["begin"].as_str()?.trim());
    let mut begins: Vec<DateTime<FixedOffset>> =
        timings.as_array()?.iter().filter_map(written).collect();
    // UTC and Paris may be no more than the clock of the program that wrote the date.
    begins.retain(|begin| begin.offset().local_minus_utc() != 0);
    let shows = |zone: Tz, begins: &[DateTime<FixedOffset>]| {
        begins
            .iter()
            .all(|begin| begin.with_timezone(&zone).offset().fix() == *begin.offset())
    };
    let first = begins
        .get(..1)
        .filter(|first| !shows(site_zone, first) && !shows(Paris, first))?;
    let fixed = TZ_VARIANTS
        .into_iter()
        .filter(|zone| zone.name().starts_with("Etc/"));
    let mut candidates = fixed.chain(TZ_VARIANTS).filter(|&zone| shows(zone, first));
    candidates
        .clone()
        .find(|&zone| shows(zone, &begins))
        .or_else(|| candidates.next())
}
