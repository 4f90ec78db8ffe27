//! The agenda as plain types: no I/O and no wire shapes.
//!
//! The copy on disk stores these types through serde, so a change to a stored field needs a
//! default or a new format version (see `mirror::disk`).

mod changes;
mod event;
mod field;
mod ids;
mod lang;
pub mod markup;
mod packed;
pub mod phone;
mod place;
mod status;
mod stored;
pub mod text;
pub mod time;
mod venue;

use serde::{Deserialize, Serialize};

pub use changes::{Changes, ParseWarning};
pub use event::{Accessibility, AgeRange, Event, Image, Origin, Registration};
pub use field::{CATEGORY_FIELD, Choice, Field, FieldKind, FieldValue};
pub use ids::{Slug, Uid, WebUrl};
pub use lang::{Lang, LangSet, Languages, Localized, Text};
pub use packed::Packed;
pub use status::{Attendance, Status};
pub use stored::{EventDefaults, FormerSlug, SharedVenues, StoredAgenda, SyncProgress};
pub use time::{Timestamp, Timing};
pub use venue::{Point, Venue};

/// The agenda's public settings.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Agenda {
    pub uid: Uid,
    pub title: String,
    pub description: String,
    pub slug: Option<Slug>,
    pub website: Option<WebUrl>,
    pub image: Option<WebUrl>,
    pub accepts_contributions: bool,
    /// Whether only its members can read it on OpenAgenda.
    pub is_private: bool,
    pub trackers: Trackers,
    /// The additional fields that the public may read.
    pub fields: Vec<Field>,
    /// The filters that its owner chose to show on OpenAgenda, if any.
    pub displayed_filters: Vec<String>,
    /// The names of fields that it once had. The mirror keeps them, for the embeds that still use
    /// one.
    pub former_fields: Vec<String>,
    /// The name of the field that says which added source an event is from. No copy on disk has it.
    #[serde(skip)]
    pub source_field: Option<String>,
    pub created_at: Option<Timestamp>,
    pub updated_at: Option<Timestamp>,
}

impl Agenda {
    pub fn field(&self, name: &str) -> Option<&Field> {
        self.fields.iter().find(|field| field.name == name)
    }

    /// The option that stands for the added source that an event is from.
    pub fn source_of<'a>(&'a self, event: &'a Event) -> Option<&'a Choice> {
        event
            .choices(self.field(self.source_field.as_ref()?)?)
            .next()
    }

    /// Whether an event's JSON means the same under both settings.
    pub fn parses_events_like(&self, other: &Self) -> bool {
        self.fields == other.fields && self.is_private == other.is_private
    }

    /// The choice field that best stands for an event's category.
    pub fn category_field(&self) -> Option<&Field> {
        let is_own = |field: &&Field| Some(&field.name) != self.source_field.as_ref();
        let mut choices = self
            .fields
            .iter()
            .filter(is_own)
            .filter(|field| field.choices.len() > 1);
        let named = choices.clone().find(|field| field.name.contains("categor"));
        named.or_else(|| choices.next())
    }

    /// The agenda's address on OpenAgenda, with no final slash.
    pub fn openagenda_url(&self) -> String {
        match &self.slug {
            Some(slug) => format!("https://openagenda.com/{}", slug.encoded()),
            None => format!("https://openagenda.com/agendas/{}", self.uid),
        }
    }
}

/// Audience measurement accounts.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Trackers {
    pub google_id: Option<String>,
    /// Matomo's address and the site's number there.
    pub matomo: Option<(WebUrl, u64)>,
}

impl Trackers {
    pub fn is_google_id(text: &str) -> bool {
        text.contains('-') && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '-')
    }
}
