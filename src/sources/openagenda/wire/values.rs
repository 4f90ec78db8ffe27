//! Lenient readers of single JSON values. `None` means that the value makes no sense.

use std::borrow::Cow;

use chrono_tz::Tz;
use html_escape::decode_html_entities;
use serde_json::Value;

use crate::agenda::{Lang, Localized, Text, Timestamp, Uid, WebUrl, text, time};

const MAX_LANGUAGE_CODE_BYTES: usize = 12;

pub fn whole(value: &Value) -> Option<u64> {
    // Past 2^53 a float no longer tells one whole number from the next.
    let with_point = || {
        value
            .as_f64()
            .filter(|number| number.fract() == 0.0 && (0.0..9e15).contains(number))
    };
    value
        .as_u64()
        .or_else(|| value.as_str()?.trim().parse().ok())
        .or_else(|| Some(with_point()? as u64))
}

pub fn uid(value: &Value) -> Option<Uid> {
    whole(value).map(Uid)
}

pub fn number(value: &Value) -> Option<f64> {
    value
        .as_f64()
        .or_else(|| value.as_str()?.trim().parse().ok())
        .filter(|number| number.is_finite())
}

pub fn flag(value: &Value) -> Option<bool> {
    match (value.as_bool(), whole(value), value.as_str()) {
        (Some(flag), ..) => Some(flag),
        (_, Some(1), _) | (.., Some("true")) => Some(true),
        (_, Some(0), _) | (.., Some("false")) => Some(false),
        _ => None,
    }
}

pub fn line(value: &Value) -> Option<String> {
    match value {
        Value::String(line) => Some(text::clean_line(line)),
        Value::Number(number) => Some(number.to_string()),
        _ => None,
    }
}

/// A line for people. Imports from other sites leave `&amp;` and the like in those.
pub fn wording(value: &Value) -> Option<String> {
    line(value).map(without_entities)
}

pub fn without_entities(line: String) -> String {
    match decode_html_entities(&line) {
        Cow::Owned(decoded) => text::clean_line(&decoded),
        Cow::Borrowed(_) => line,
    }
}

pub fn instant(value: &Value) -> Option<Timestamp> {
    time::parse_instant(value.as_str()?.trim())
}

pub fn zone(value: &Value) -> Option<Tz> {
    value.as_str()?.trim().parse().ok()
}

pub fn url(value: &Value) -> Option<WebUrl> {
    WebUrl::parse_typed(value.as_str()?)
}

pub fn email(value: &Value) -> Option<String> {
    let address = line(value)?.trim_start_matches("mailto:").to_owned();
    let (name, domain) = address.split_once('@')?;
    (!name.is_empty() && domain.contains('.') && !address.contains(' ')).then_some(address)
}

pub fn phone(value: &Value) -> Option<String> {
    line(value).filter(|phone| phone.chars().filter(char::is_ascii_digit).count() >= 2)
}

/// An image or a file: a URL, or `{base, filename}`.
pub fn file_url(value: &Value, base: &str) -> Option<WebUrl> {
    let name = value
        .as_str()
        .or_else(|| value["filename"].as_str())
        .filter(|name| !name.is_empty())?;
    let base = value["base"].as_str().unwrap_or(base);
    WebUrl::parse(name).or_else(|| WebUrl::parse(&format!("{base}{name}")))
}

/// A map by language, or one value that is taken to be in `lang`.
fn localized<T>(
    value: &Value,
    lang: Lang,
    read: impl Fn(&Value) -> Option<T>,
) -> Option<Localized<T>> {
    let Some(map) = value.as_object() else {
        return Some(Localized::from_iter([(
            lang.code().to_owned(),
            read(value)?,
        )]));
    };
    let entry = |(code, value): (&String, &Value)| {
        let is_code = (2..=MAX_LANGUAGE_CODE_BYTES).contains(&code.len())
            && code.chars().all(|c| c.is_ascii_alphabetic() || c == '-');
        let code =
            Lang::parse(code).map_or_else(|| code.to_lowercase(), |lang| lang.code().to_owned());
        Some((code, read(value).filter(|_| is_code)?))
    };
    Some(map.iter().filter_map(entry).collect())
}

pub fn lines(value: &Value, lang: Lang) -> Option<Text> {
    localized(value, lang, |value| {
        wording(value).filter(|line| !line.is_empty())
    })
}

/// On one line. What was a second line, such as a subtitle, gets a dash before it.
pub fn title(value: &Value, lang: Lang) -> Option<Text> {
    let on_one_line = |typed: &str| {
        let mut title = String::new();
        for line in text::clean(typed).lines().map(str::trim) {
            let is_new_part = title.ends_with(char::is_alphanumeric)
                && line.starts_with(|c: char| c.is_uppercase() || c.is_numeric());
            title.extend([if is_new_part { " – " } else { " " }, line]);
            title.truncate(title.trim_end().len());
        }
        Value::from(title)
    };
    localized(value, lang, |value| {
        wording(&value.as_str().map_or_else(|| value.clone(), on_one_line))
            .filter(|line| !line.is_empty())
    })
}

/// Plain text, of several lines.
pub fn paragraphs(value: &Value, lang: Lang) -> Option<Text> {
    localized(value, lang, |value| {
        Some(text::clean(&decode_html_entities(value.as_str()?))).filter(|text| !text.is_empty())
    })
}

pub fn markdown(value: &Value, lang: Lang) -> Option<Text> {
    localized(value, lang, |value| {
        value
            .as_str()
            .map(text::clean)
            .filter(|text| !text.is_empty())
    })
}

pub fn keywords(value: &Value, lang: Lang) -> Option<Localized<Vec<String>>> {
    localized(value, lang, |value| {
        let mut keywords: Vec<String> = match value {
            Value::Array(items) => items.iter().filter_map(wording).collect(),
            joined => wording(joined)?.split(',').map(text::clean_line).collect(),
        };
        let mut seen = foldhash::HashSet::default();
        keywords.retain(|keyword| !keyword.is_empty() && seen.insert(text::fold(keyword)));
        keywords.shrink_to_fit();
        (!keywords.is_empty()).then_some(keywords)
    })
}

/// A list, or one value that stands for a list of one.
pub fn one_or_many(value: &Value) -> &[Value] {
    value
        .as_array()
        .map_or(std::slice::from_ref(value), Vec::as_slice)
}
