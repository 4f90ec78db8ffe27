//! Filters in the settings, where every part must mean something and nothing is guessed.

use chrono_tz::Tz;

use super::names::SWITCHES;
use super::values::flag;
use super::{BadFilter, Params, Query};
use crate::agenda::{Agenda, FieldKind, text};
use crate::catalog::Facet;
use crate::catalog::facet::NO_VALUE;
use crate::limits::MAX_SEARCH_TERMS;

/// Parameters of which a second value would silently replace the first.
const SINGLE_VALUED: [&str; 4] = ["search", "when", "near", "radius"];

impl Query {
    /// Refuses what a visitor's address is forgiven: a part that would be ignored, or that names
    /// something the agenda lacks.
    pub fn parse_strictly(params: &Params, agenda: &Agenda, zone: Tz) -> Result<Self, BadFilter> {
        let mut query = Self::parse_known_filters(params, agenda, zone)?;
        for (name, value) in params.iter() {
            if let Some(expected) = objection(name, value, params, &query, agenda) {
                return Err(BadFilter::new(name, value, expected));
            }
        }
        query.is_search_exact = !query.search.is_empty();
        Ok(query)
    }
}

/// What should stand in place of a parameter that parsed, and yet does not do what it says.
fn objection(
    name: &str,
    value: &str,
    params: &Params,
    query: &Query,
    agenda: &Agenda,
) -> Option<String> {
    let is_single_valued =
        SINGLE_VALUED.contains(&name) || (name.ends_with(']') && name != "oaq[tags]");
    let expected = match name {
        _ if is_single_valued && params.get(name) != Some(value) => "one value only",
        _ if SWITCHES.contains(&name)
            && agenda.field(name).is_none()
            && flag(value) == Ok(false) =>
        {
            "1"
        }
        "radius" if query.near.is_none() => "`near` beside it",
        "timings[tz]" if query.zone.is_none() => "`timings[gte]` or `timings[lte]` beside it",
        "when" if query.period.is_none() => "either `when` or `timings`",
        "search" if text::words(value).is_empty() => "a word",
        "search" if text::words(value).len() > MAX_SEARCH_TERMS => {
            return Some(format!("{MAX_SEARCH_TERMS} words at most"));
        }
        _ => return missing_option(name, value, agenda),
    };
    Some(expected.to_owned())
}

fn missing_option(name: &str, value: &str, agenda: &Agenda) -> Option<String> {
    let field = Facet::named(name, agenda)?
        .field(agenda)
        .filter(|field| field.kind != FieldKind::Boolean)?;
    if field.choice_named(value).is_some() || value == NO_VALUE {
        return None;
    }
    let options: Vec<String> = field
        .choices
        .iter()
        .map(|choice| format!("{} ({})", choice.value, choice.id))
        .collect();
    Some(format!(
        "one of the field's options, which are {}",
        options.join(", ")
    ))
}
