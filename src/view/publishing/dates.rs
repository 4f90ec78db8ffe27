//! An event's dates in words that stay true on paper: never "today" or "tomorrow".

use std::collections::BTreeSet;

use chrono::{Datelike, NaiveDate, TimeDelta};

use crate::agenda::{Event, Timing, time};
use crate::theme::Locale;
use crate::view::RenderContext;

/// More days than this are given as a range.
const MOST_LISTED_DAYS: usize = 5;
/// More sessions in a day than this are given by their beginnings.
const MOST_SESSIONS_IN_FULL: usize = 2;
/// Further from today, a day is given with its year.
const DAYS_WITHOUT_YEAR: i64 = 180;

/// Either part may be empty.
#[derive(Default)]
pub struct When {
    pub days: String,
    pub hours: String,
}

impl When {
    /// Under the heading of a day.
    pub fn on_day(locale: &Locale, event: &Event, timings: &[Timing], day: NaiveDate) -> Self {
        let hours = match timings {
            [only] if only.day(event.zone) < day => locale.until(only.end, event.zone, day),
            _ => hours(locale, event, timings),
        };
        Self {
            hours,
            ..Self::default()
        }
    }

    /// `timings` are those of the event's that fall in the period.
    pub fn of_all(context: &RenderContext, event: &Event, timings: &[Timing]) -> Self {
        let (locale, zone) = (context.locale, event.zone);
        if timings.iter().any(|timing| lasts_over_a_day(*timing)) {
            return Self {
                days: range(locale, event, timings),
                ..Self::default()
            };
        }
        let by_day = timings.chunk_by(|one, other| one.day(zone) == other.day(zone));
        let (days, hours): (Vec<NaiveDate>, Vec<String>) = by_day
            .map(|timings| (timings[0].day(zone), hours(locale, event, timings)))
            .unzip();
        let are_hours_alike = hours.iter().all(|own| *own == hours[0]);
        let common_hours = hours
            .first()
            .filter(|_| are_hours_alike)
            .cloned()
            .unwrap_or_default();
        let short = |day: &NaiveDate| {
            let names = locale.dates.names(*day);
            if is_far(context, *day) {
                names.dated.clone()
            } else {
                names.short.clone()
            }
        };
        let days = match days[..] {
            [day] => day_name(context, day),
            _ if days.len() > MOST_LISTED_DAYS => {
                let to_come = event
                    .timings
                    .iter()
                    .filter(|timing| timing.begin >= timings[0].begin);
                let rhythm = weekdays(locale, &days)
                    .unwrap_or_else(|| locale.count("date_count", to_come.count()));
                format!("{}, {rhythm}", range(locale, event, timings))
            }
            _ if are_hours_alike => days.iter().map(short).collect::<Vec<_>>().join(", "),
            _ => {
                let dated = |(day, hours)| format!("{}, {hours}", short(day));
                days.iter()
                    .zip(&hours)
                    .map(dated)
                    .collect::<Vec<_>>()
                    .join(" · ")
            }
        };
        Self {
            days,
            hours: common_hours,
        }
    }
}

pub fn lasts_over_a_day(timing: Timing) -> bool {
    // The day that the clocks go back has 25 hours.
    timing.end - timing.begin > TimeDelta::hours(25)
}

/// `samedi 3 octobre`, with its year if that is in doubt.
pub fn day_name(context: &RenderContext, day: NaiveDate) -> String {
    let names = context.locale.dates.names(day);
    if is_far(context, day) {
        names.full.clone()
    } else {
        names.long.clone()
    }
}

fn is_far(context: &RenderContext, day: NaiveDate) -> bool {
    (day - context.visible.today()).num_days().abs() > DAYS_WITHOUT_YEAR
}

pub fn date_range(locale: &Locale, first: Option<NaiveDate>, last: Option<NaiveDate>) -> String {
    let [first, last] = [first, last].map(|day| Some(locale.dates.names(day?).dated.clone()));
    match (first, last) {
        (Some(from), Some(to)) => {
            locale.say("date_range", [("from", from.into()), ("to", to.into())])
        }
        (Some(from), None) => locale.say("from", [("date", from.into())]),
        (None, Some(to)) => locale.say("until", [("date", to.into())]),
        (None, None) => String::new(),
    }
}

/// It runs to the event's own end, or an exhibition would seem to close with the month.
fn range(locale: &Locale, event: &Event, timings: &[Timing]) -> String {
    let opening = timings
        .first()
        .filter(|&&first| first == event.first_timing());
    let last = time::day_of(event.last_timing().last_second(), event.zone);
    date_range(
        locale,
        opening.map(|first| first.day(event.zone)),
        Some(last),
    )
}

/// The days of the week, if it keeps to them.
fn weekdays(locale: &Locale, days: &[NaiveDate]) -> Option<String> {
    let weekday = |day: &NaiveDate| day.weekday().num_days_from_monday();
    let weekdays: BTreeSet<u32> = days.iter().map(weekday).collect();
    let between = days[0]
        .iter_days()
        .take_while(|day| Some(day) <= days.last());
    if between
        .filter(|day| weekdays.contains(&weekday(day)))
        .count()
        != days.len()
    {
        return None;
    }
    if weekdays.len() == 7 {
        return Some(locale.label("every_day").to_owned());
    }
    let name = |number: &u32| {
        let names = locale
            .dates
            .names(*days.iter().find(|day| weekday(day) == *number)?);
        Some(
            if weekdays.len() == 1 {
                &names.weekday
            } else {
                &names.short_weekday
            }
            .clone(),
        )
    };
    let names: Vec<String> = weekdays.iter().filter_map(name).collect();
    Some(names.join(", "))
}

/// The sessions of one day.
fn hours(locale: &Locale, event: &Event, timings: &[Timing]) -> String {
    let written = |&timing: &Timing| match timings.len() {
        ..=MOST_SESSIONS_IN_FULL => locale.hours(timing, event.zone),
        _ => locale.start_time(timing, event.zone).to_owned(),
    };
    timings.iter().map(written).collect::<Vec<_>>().join(", ")
}
