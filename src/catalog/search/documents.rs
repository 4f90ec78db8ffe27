//! What the text index takes from an event.

use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::shard::{Document, SearchField};
use crate::agenda::markup::without_markup;
use crate::agenda::{Agenda, Event, FieldKind, FieldValue};

pub fn document(event: &Event, agenda: &Agenda) -> Document {
    let mut document = Document::default();
    for_each_short_text(event, agenda, |field, text| document.add(field, text));
    for markdown in event.long_description.values() {
        document.add(SearchField::Everywhere, &without_markup(&markdown.text()));
    }
    document
}

/// The same for as long as the event's document is, and far quicker to work out.
pub fn fingerprint(event: &Event, agenda: &Agenda) -> u64 {
    let mut hash = event.uid.0;
    for_each_short_text(event, agenda, |field, text| {
        hash = xxh3_64_with_seed(text.as_bytes(), hash.wrapping_add(field as u64));
    });
    for markdown in event.long_description.values() {
        hash = xxh3_64_with_seed(&markdown.hash.to_le_bytes(), hash);
    }
    hash
}

/// Changes when a field goes, which may have become private: no shard may then keep its words.
pub fn fields_fingerprint(agenda: &Agenda) -> u64 {
    let names = agenda.fields.iter().map(|field| field.name.as_bytes());
    names.fold(0, |hash, name| xxh3_64_with_seed(name, hash))
}

fn for_each_short_text(event: &Event, agenda: &Agenda, mut add: impl FnMut(SearchField, &str)) {
    for title in event.title.values() {
        add(SearchField::Title, title);
    }
    if event.title.is_empty() {
        add(SearchField::Title, event.slug.as_str());
    }
    if let Some(venue) = &event.venue {
        for part in [&venue.name, &venue.address, &venue.city] {
            add(SearchField::Venue, part);
        }
    }
    for summary in event.description.values() {
        add(SearchField::Summary, summary);
    }
    for conditions in event.conditions.values() {
        add(SearchField::Everywhere, conditions);
    }
    for keyword in event.keywords.values().flatten() {
        add(SearchField::Brief, keyword);
    }
    for field in &agenda.fields {
        for label in event
            .choices(field)
            .flat_map(|choice| choice.label.values())
        {
            add(SearchField::Brief, label);
        }
        if let (FieldKind::Text, Some(FieldValue::Text(content))) =
            (field.kind, event.field(&field.name))
        {
            for translation in content.values() {
                add(SearchField::Everywhere, translation);
            }
        }
    }
}
