//! The filters that Parvis adds to minijinja's.

use std::fmt::Write;

use chrono::format::{Fixed, Item, Numeric, Pad, StrftimeItems};
use chrono::{DateTime, NaiveDateTime, NaiveTime};
use minijinja::value::Kwargs;
use minijinja::{Error, ErrorKind, Value};

use super::Locale;
use super::dates::DayNames;
use crate::agenda::{text, time};
use crate::html;

/// As in Jinja.
const USUAL_LENGTH: usize = 255;

/// An error that minijinja gives its template's name and line.
pub fn misuse(what: impl ToString) -> Error {
    Error::new(ErrorKind::InvalidOperation, what.to_string())
}

pub fn markdown(text: Option<&str>) -> Value {
    Value::from_safe_string(html::markdown::render(text.unwrap_or("")).to_string())
}

pub fn truncate(text: Option<&str>, length: Option<usize>, named: Kwargs) -> Result<String, Error> {
    let length = length.or(named.get("length")?).unwrap_or(USUAL_LENGTH);
    named.assert_all_used()?;
    Ok(text::shortened(text.unwrap_or(""), length))
}

pub fn slugify(text: Option<&str>) -> String {
    let folded = text::fold(text.unwrap_or(""));
    let words = folded.split(|c: char| !c.is_alphanumeric());
    words
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join("-")
}

pub fn qr(text: &str, label: Option<&str>) -> Result<Value, Error> {
    let svg = html::qr_code(text, label.unwrap_or(text));
    let svg = svg.ok_or_else(|| misuse("the text is too long for a QR code"))?;
    Ok(Value::from_safe_string(svg.to_string()))
}

/// The narrowest file of an image that is this wide, or else its widest.
pub fn resized(image: &Value, width: u32) -> Result<Value, Error> {
    let srcset = image.get_attr("srcset")?;
    let srcset = srcset
        .as_str()
        .ok_or_else(|| misuse("`resized` takes an image, such as card.image"))?;
    let mut chosen = image.get_attr("url")?;
    for candidate in srcset.split(", ") {
        let Some((url, own_width)) = candidate.rsplit_once(' ') else {
            continue;
        };
        chosen = url.into();
        if own_width
            .trim_end_matches('w')
            .parse()
            .is_ok_and(|own: u32| own >= width)
        {
            break;
        }
    }
    Ok(chosen)
}

/// An instant is written on the clock of its own offset.
pub fn date(locale: &Locale, value: &str, style: &str) -> Result<String, Error> {
    let instant = time::parse_instant(value).and_then(|_| DateTime::parse_from_rfc3339(value).ok());
    let local = instant
        .map(|at| at.naive_local())
        .or_else(|| Some(time::parse_day(value)?.and_time(NaiveTime::MIN)));
    let local = local.ok_or_else(|| misuse(format!("`{value}` is not a date")))?;
    let names = locale.dates.names(local.date());
    Ok(match style {
        "full" => names.full.clone(),
        "long" => names.long.clone(),
        "short" => names.short.clone(),
        "dated" => names.dated.clone(),
        "month" => names.month_and_year.clone(),
        "weekday" => names.weekday.clone(),
        "time" => locale.time(local.time()).to_owned(),
        pattern => by_pattern(local, &names, pattern).ok_or_else(|| {
            misuse(format!(
                "`{pattern}` is neither a style of date nor a pattern such as %d/%m"
            ))
        })?,
    })
}

fn by_pattern(local: NaiveDateTime, names: &DayNames, pattern: &str) -> Option<String> {
    let translated = |item| match item {
        Item::Fixed(Fixed::LongWeekdayName) => Item::Literal(&names.weekday),
        Item::Fixed(Fixed::ShortWeekdayName) => Item::Literal(&names.short_weekday),
        Item::Fixed(Fixed::LongMonthName) => Item::Literal(&names.month),
        Item::Fixed(Fixed::ShortMonthName) => Item::Literal(&names.short_month),
        // `%e` is wanted between words, where its padding would double a space.
        Item::Numeric(Numeric::Day, Pad::Space) => Item::Numeric(Numeric::Day, Pad::None),
        other => other,
    };
    let mut written = String::new();
    let items = StrftimeItems::new(pattern).map(translated);
    write!(written, "{}", local.format_with_items(items)).ok()?;
    pattern.contains('%').then_some(written)
}
