//! A published event, with nothing private in it.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use chrono::TimeDelta;
use chrono_tz::Tz;
use serde::{Deserialize, Serialize};

use super::{
    Attendance, Choice, Field, FieldValue, Languages, Localized, Packed, Slug, Status, Text,
    Timestamp, Timing, Uid, Venue, WebUrl,
};

/// One published event, with all its dates.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Event {
    pub uid: Uid,
    pub slug: Slug,
    pub created_at: Option<Timestamp>,
    pub updated_at: Option<Timestamp>,
    pub featured: bool,
    /// May be empty: see [`Event::title`].
    pub title: Text,
    pub description: Text,
    /// Markdown or HTML, not yet sanitised.
    pub long_description: Localized<Packed>,
    pub conditions: Text,
    pub keywords: Localized<Vec<String>>,
    /// Never empty, in order, no two with the same beginning.
    pub timings: Box<[Timing]>,
    pub zone: Tz,
    /// Whether `zone` is only one that has the offsets of its dates, and may be far from the event.
    #[serde(default)]
    pub is_zone_guessed: bool,
    pub image: Option<Image>,
    pub registration: Vec<Registration>,
    pub accessibility: Vec<Accessibility>,
    pub age: Option<AgeRange>,
    pub attendance: Attendance,
    pub online_link: Option<WebUrl>,
    pub status: Status,
    /// Shared with the other events that describe it alike.
    pub venue: Option<Arc<Venue>>,
    /// The links that OpenAgenda found in the long description.
    pub links: Vec<WebUrl>,
    pub external_ids: Vec<(String, String)>,
    pub origin: Option<Origin>,
    /// The agendas that this one took it from.
    #[serde(default)]
    pub sources: Vec<Origin>,
    pub fields: Vec<(String, FieldValue)>,
}

impl Event {
    /// The title, or the words of the slug for an event that has none.
    pub fn title(&self, languages: Languages) -> Cow<'_, str> {
        if let Some((_, title)) = self.title.pick(languages) {
            return title.into();
        }
        self.slug.as_words().into()
    }

    /// For keeping. Parsing leaves room in every text and list, and a clone takes none.
    pub fn compacted(&self) -> Arc<Self> {
        Arc::new(self.clone())
    }

    pub fn first_timing(&self) -> Timing {
        self.timings[0]
    }

    pub fn last_timing(&self) -> Timing {
        self.timings[self.timings.len() - 1]
    }

    pub fn timing_at(&self, begin: Timestamp) -> Option<Timing> {
        self.timings
            .iter()
            .copied()
            .find(|timing| timing.begin == begin)
    }

    pub fn next_timing(&self, now: Timestamp) -> Option<Timing> {
        self.timings
            .iter()
            .copied()
            .find(|timing| !timing.has_ended(now))
    }

    /// Whether all its dates have ended.
    pub fn is_over(&self, now: Timestamp) -> bool {
        self.timings
            .iter()
            .rev()
            .all(|timing| timing.has_ended(now))
    }

    /// An exhibition or a weekly class, as against something with a date or a few.
    pub fn is_long_run(&self) -> bool {
        const WEEK: TimeDelta = TimeDelta::days(7);
        const FEW_DATES: usize = 3;
        if self.timings.len() <= FEW_DATES {
            return self
                .timings
                .iter()
                .any(|timing| timing.end - timing.begin > WEEK);
        }
        self.last_timing().end - self.first_timing().begin > WEEK
    }

    /// The date to show for the event: its next one, or its last.
    pub fn leading_timing(&self, now: Timestamp) -> Timing {
        self.next_timing(now).unwrap_or_else(|| self.last_timing())
    }

    /// When it last changed, as far as is known. Never the present, so that feeds stay the same.
    pub fn revised_at(&self) -> Timestamp {
        self.updated_at
            .or(self.created_at)
            .unwrap_or(Timestamp::UNIX_EPOCH)
    }

    pub fn field(&self, name: &str) -> Option<&FieldValue> {
        self.fields
            .iter()
            .find(|(field, _)| field == name)
            .map(|(_, value)| value)
    }

    pub fn number(&self, name: &str) -> Option<f64> {
        match self.field(name)? {
            FieldValue::Number(number) => Some(*number),
            _ => None,
        }
    }

    /// The options of a choice field that the event has.
    pub fn choices<'a>(&'a self, field: &'a Field) -> impl Iterator<Item = &'a Choice> {
        let ids = match self.field(&field.name) {
            Some(FieldValue::Choices(ids)) => ids.as_slice(),
            _ => &[],
        };
        ids.iter().filter_map(|&id| field.choice(id))
    }

    pub fn keywords(&self, languages: Languages) -> &[String] {
        self.keywords
            .pick(languages)
            .map_or(&[], |(_, keywords)| keywords)
    }

    /// Whether nobody should go to its venue, if it has one.
    pub fn is_online_only(&self) -> bool {
        self.attendance == Attendance::Online || self.status == Status::MovedOnline
    }

    pub fn venue_to_go_to(&self) -> Option<&Venue> {
        self.venue.as_deref().filter(|_| !self.is_online_only())
    }

    pub fn link_to_join(&self) -> Option<&WebUrl> {
        self.online_link
            .as_ref()
            .filter(|_| !self.status.is_called_off())
    }

    pub fn booking_link(&self) -> Option<&WebUrl> {
        self.registration.iter().find_map(|way| match way {
            Registration::Link(url) => Some(url),
            _ => None,
        })
    }
}

/// An event's picture, in the sizes that its host has.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Image {
    pub url: WebUrl,
    /// Width and height.
    pub size: Option<(u32, u32)>,
    pub full: Option<WebUrl>,
    pub thumbnail: Option<WebUrl>,
    pub credits: String,
}

impl Image {
    pub fn largest(&self) -> &WebUrl {
        self.full.as_ref().unwrap_or(&self.url)
    }
}

/// One way to book.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Registration {
    Link(WebUrl),
    Email(String),
    Phone(String),
}

impl Registration {
    /// OpenAgenda's name for the kind.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Link(_) => "link",
            Self::Email(_) => "email",
            Self::Phone(_) => "phone",
        }
    }

    pub fn value(&self) -> &str {
        match self {
            Self::Link(url) => url.as_str(),
            Self::Email(text) | Self::Phone(text) => text,
        }
    }
}

/// Another agenda that has the event.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Origin {
    pub uid: Uid,
    pub title: String,
}

/// Ages in years, bounds included. A missing bound is open.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct AgeRange {
    pub min: Option<u8>,
    pub max: Option<u8>,
}

/// As `6-11`, `18-` or `-11`.
impl fmt::Display for AgeRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [min, max] = [self.min, self.max].map(|bound| bound.map(|years| years.to_string()));
        write!(f, "{}-{}", min.unwrap_or_default(), max.unwrap_or_default())
    }
}

impl AgeRange {
    pub fn bounds(self) -> (u8, u8) {
        (self.min.unwrap_or(0), self.max.unwrap_or(u8::MAX))
    }

    pub fn overlaps(self, other: Self) -> bool {
        let ((min, max), (other_min, other_max)) = (self.bounds(), other.bounds());
        min <= other_max && other_min <= max
    }
}

/// A disability that the event caters for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Accessibility {
    Motor,
    Hearing,
    Visual,
    Psychic,
    Intellectual,
}

impl Accessibility {
    pub const ALL: [Self; 5] = [
        Self::Motor,
        Self::Hearing,
        Self::Visual,
        Self::Psychic,
        Self::Intellectual,
    ];

    pub fn from_code(code: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.code() == code)
    }

    /// OpenAgenda's two letters for it.
    pub fn code(self) -> &'static str {
        match self {
            Self::Motor => "mi",
            Self::Hearing => "hi",
            Self::Visual => "vi",
            Self::Psychic => "pi",
            Self::Intellectual => "ii",
        }
    }
}
