//! The fields that an agenda adds to its events.

use serde::{Deserialize, Serialize};

use super::{Languages, Text, Uid, WebUrl, text};

/// The name of a spreadsheet's column of categories, and of the field that a site with no main
/// agenda makes of them.
pub const CATEGORY_FIELD: &str = "categorie";

/// A question that the agenda asks of each event, beyond the standard ones.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Field {
    pub name: String,
    pub label: Text,
    pub kind: FieldKind,
    pub choices: Vec<Choice>,
}

impl Field {
    pub fn choice(&self, id: u64) -> Option<&Choice> {
        self.choices.iter().find(|choice| choice.id == id)
    }

    /// The choice that has this id or this value; or else the only one with this value or label,
    /// whatever its case, accents and punctuation.
    pub fn choice_named(&self, name: &str) -> Option<&Choice> {
        let by_id = name.parse().ok().and_then(|id| self.choice(id));
        let loosely = || {
            let words = text::words(name);
            let mut alike = self.choices.iter().filter(|choice| {
                let mut names = choice.label.values().chain([&choice.value]);
                !words.is_empty() && names.any(|other| text::words(other) == words)
            });
            alike.next().filter(|_| alike.next().is_none())
        };
        by_id
            .or_else(|| self.choices.iter().find(|choice| choice.value == name))
            .or_else(loosely)
    }

    /// Whether an address can filter on it.
    pub fn is_filter(&self) -> bool {
        matches!(
            self.kind,
            FieldKind::SingleChoice
                | FieldKind::MultipleChoice
                | FieldKind::Boolean
                | FieldKind::Number
        )
    }

    /// A box with a sentence for a label is for contributors to agree to, and says nothing of the
    /// event.
    pub fn is_consent(&self) -> bool {
        const WORDS_OF_A_SENTENCE: usize = 14;
        const FIRST_PERSON: [&str; 7] = [
            " j'",
            " je ",
            " nous ",
            " vous ",
            " i agree",
            " i accept",
            " ich ",
        ];
        let is_sentence = |label: &String| {
            let folded = format!(" {}", text::fold(label));
            label.split_whitespace().count() >= WORDS_OF_A_SENTENCE
                || label.ends_with('.')
                || FIRST_PERSON.iter().any(|pronoun| folded.contains(pronoun))
        };
        self.kind == FieldKind::Boolean && self.label.values().any(is_sentence)
    }

    pub fn label(&self, languages: Languages) -> &str {
        self.label
            .pick(languages)
            .map_or(&self.name, |(_, label)| label)
    }
}

/// What sort of value a field holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum FieldKind {
    SingleChoice,
    MultipleChoice,
    Number,
    Boolean,
    Text,
    /// Markdown or HTML.
    RichText,
    Link,
    Email,
    Phone,
    Image,
    File,
    Events,
}

/// One option of a choice field.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Choice {
    pub id: u64,
    pub value: String,
    pub label: Text,
}

impl Choice {
    pub fn label(&self, languages: Languages) -> &str {
        self.label
            .pick(languages)
            .map_or(&self.value, |(_, label)| label)
    }
}

/// What one event holds in one field.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum FieldValue {
    Choices(Vec<u64>),
    Number(f64),
    Boolean(bool),
    Text(Text),
    Link {
        url: WebUrl,
        name: String,
    },
    /// Empty in the events that a catalog hands out: ask it for their `linked_events`.
    Events(Vec<Uid>),
}
