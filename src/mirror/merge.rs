//! Brings a source's changes into the stored agenda.

use std::sync::Arc;

use crate::agenda::{Changes, Event, StoredAgenda, Uid};

/// What a merge changed.
pub struct Merged {
    /// The events that were added, edited or dropped.
    pub touched: Vec<Uid>,
    /// Whether a visitor could see a difference.
    pub is_visible: bool,
    pub has_new_fields: bool,
    pub is_worth_saving: bool,
}

pub fn merge(stored: &mut StoredAgenda, changes: Changes) -> Merged {
    let touched: Vec<Uid> = changes
        .edited
        .keys()
        .chain(&changes.dropped)
        .copied()
        .collect();
    let new_agenda = changes.agenda.filter(|agenda| *agenda != stored.agenda);
    let has_new_fields = new_agenda
        .as_ref()
        .is_some_and(|agenda| agenda.fields != stored.agenda.fields);
    let progress = changes.progress.unwrap_or(stored.progress);
    let is_visible = new_agenda.is_some()
        || !touched.is_empty()
        || progress.is_partial != stored.progress.is_partial;
    // Resuming from an older `changes_since` only reads a little more.
    let is_worth_saving = is_visible || progress.read_whole_at != stored.progress.read_whole_at;

    stored.progress = progress;
    if let Some(agenda) = new_agenda {
        stored.agenda = agenda;
    }
    for uid in changes.dropped {
        if let Some(event) = stored.events.remove(&uid) {
            stored.former_slugs.insert(event.slug.clone(), uid);
        }
    }
    for event in changes.edited.into_values() {
        store(stored, event);
    }
    Merged {
        touched,
        is_visible,
        has_new_fields,
        is_worth_saving,
    }
}

fn store(stored: &mut StoredAgenda, event: Arc<Event>) {
    let (uid, slug) = (event.uid, event.slug.clone());
    if stored.former_slugs.get(&slug) == Some(&uid) {
        stored.former_slugs.remove(&slug);
    }
    if let Some(before) = stored.events.insert(uid, event)
        && before.slug != slug
    {
        stored.former_slugs.insert(before.slug.clone(), uid);
    }
}
