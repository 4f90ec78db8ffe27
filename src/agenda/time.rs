//! Instants, timings, and days in a time zone.

use chrono::serde::ts_seconds;
use chrono::{
    DateTime, Datelike, FixedOffset, NaiveDate, NaiveDateTime, NaiveTime, SecondsFormat, TimeDelta,
    TimeZone, Timelike, Utc,
};
use chrono_tz::Tz;
use serde::{Deserialize, Serialize};

/// A point in time, in no particular zone.
pub type Timestamp = DateTime<Utc>;

/// Dates are accepted within these years only, so that no arithmetic on them can overflow.
const YEARS: std::ops::RangeInclusive<i32> = 1000..=9000;

/// A date that is over by this hour belongs to the evening before.
pub const NIGHT_ENDS_AT_HOUR: u32 = 6;

/// One date of an event, in whole seconds. `end` is never before `begin`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Timing {
    #[serde(with = "ts_seconds")]
    pub begin: Timestamp,
    #[serde(with = "ts_seconds")]
    pub end: Timestamp,
}

impl Timing {
    pub fn has_ended(self, now: Timestamp) -> bool {
        self.end <= now
    }

    /// Whether it keeps to what this type promises, within the years that are accepted.
    pub fn is_sound(self) -> bool {
        // An offset, or an end on the next day, may cross into the year beside them.
        self.begin <= self.end
            && self.begin.year() >= YEARS.start() - 1
            && self.end.year() <= YEARS.end() + 1
    }

    pub fn is_under_way(self, now: Timestamp) -> bool {
        self.begin <= now && now < self.end
    }

    /// So that a date that ends at midnight is no part of the next day.
    pub fn last_second(self) -> Timestamp {
        self.begin.max(self.end - TimeDelta::seconds(1))
    }

    /// Its first and last day, if it runs from midnight to midnight, give or take the minutes that
    /// publishers leave at either end.
    pub fn whole_days(self, zone: Tz) -> Option<(NaiveDate, NaiveDate)> {
        let minute_of = |local: NaiveDateTime| local.hour() * 60 + local.minute();
        let begin = self.begin.with_timezone(&zone).naive_local();
        if minute_of(begin) > 1 {
            return None;
        }
        let just_after = self.end.with_timezone(&zone).naive_local() + TimeDelta::minutes(5);
        let last = just_after.date().pred_opt()?;
        (minute_of(just_after) <= 5 && last >= begin.date()).then_some((begin.date(), last))
    }

    /// The day it begins on.
    pub fn day(self, zone: Tz) -> NaiveDate {
        day_of(self.begin, zone)
    }
}

pub fn day_of(instant: Timestamp, zone: Tz) -> NaiveDate {
    instant.with_timezone(&zone).date_naive()
}

/// The instant that a wall clock shows. A time skipped by a clock change moves forward.
pub fn from_wall_clock(local: NaiveDateTime, zone: Tz) -> Timestamp {
    let at = |hours| {
        zone.from_local_datetime(&(local + TimeDelta::hours(hours)))
            .earliest()
    };
    (0..=24)
        .find_map(at)
        .map_or_else(|| local.and_utc(), |instant| instant.to_utc())
}

pub fn start_of_day(day: NaiveDate, zone: Tz) -> Timestamp {
    from_wall_clock(day.and_time(NaiveTime::MIN), zone)
}

/// The day's last millisecond.
pub fn end_of_day(day: NaiveDate, zone: Tz) -> Timestamp {
    start_of_day(day + TimeDelta::days(1), zone) - TimeDelta::milliseconds(1)
}

pub fn first_of_month(day: NaiveDate) -> NaiveDate {
    day.with_day(1).unwrap_or(day)
}

/// Reads `2026-10-25`.
pub fn parse_day(text: &str) -> Option<NaiveDate> {
    let day = NaiveDate::parse_from_str(text, "%Y-%m-%d").ok()?;
    YEARS.contains(&day.year()).then_some(day)
}

/// Reads an ISO 8601 instant whose offset is `Z`, `+02:00` or `+0200`.
pub fn parse_instant(text: &str) -> Option<Timestamp> {
    Some(ordinary(parse_with_offset(text)?.naive_utc())?.and_utc())
}

/// The same, with the offset kept.
pub fn parse_with_offset(text: &str) -> Option<DateTime<FixedOffset>> {
    DateTime::parse_from_rfc3339(text)
        .or_else(|_| DateTime::parse_from_str(text, "%Y-%m-%dT%H:%M:%S%.f%#z"))
        .or_else(|_| DateTime::parse_from_str(text, "%Y-%m-%dT%H:%M%#z"))
        .ok()
}

/// Reads an ISO 8601 date and time with no offset.
pub fn parse_wall_clock(text: &str) -> Option<NaiveDateTime> {
    let parsed = NaiveDateTime::parse_from_str(text, "%Y-%m-%dT%H:%M:%S%.f")
        .or_else(|_| NaiveDateTime::parse_from_str(text, "%Y-%m-%dT%H:%M"));
    ordinary(parsed.ok()?)
}

/// Within our years, and with no leap second, which a timestamp cannot hold.
fn ordinary(time: NaiveDateTime) -> Option<NaiveDateTime> {
    time.with_nanosecond(time.nanosecond() % 1_000_000_000)
        .filter(|time| YEARS.contains(&time.year()))
}

/// As `2026-10-25T20:30:00+01:00`.
pub fn iso_in_zone(instant: Timestamp, zone: Tz) -> String {
    instant
        .with_timezone(&zone)
        .to_rfc3339_opts(SecondsFormat::Secs, false)
}

/// As `2026-10-25T19:30:00.000Z`.
pub fn iso_utc(instant: Timestamp) -> String {
    instant.to_rfc3339_opts(SecondsFormat::Millis, true)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_an_offset_is_the_same_instant() {
        for text in [
            "2026-07-01T20:00:00+02:00",
            "2026-07-01T20:00:00.000+0200",
            "2026-07-01T18:00Z",
        ] {
            assert_eq!(
                iso_utc(parse_instant(text).unwrap()),
                "2026-07-01T18:00:00.000Z"
            );
        }
    }

    #[test]
    fn day_whose_midnight_is_skipped_starts_an_hour_later() {
        let start = start_of_day(
            parse_day("2026-09-06").unwrap(),
            chrono_tz::America::Santiago,
        );
        assert_eq!(iso_utc(start), "2026-09-06T04:00:00.000Z");
    }
}
