//! The copy of the agenda, and the changes that a sync makes to it.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use serde::{Deserialize, Serialize};

use crate::agenda::{Agenda, Event, Timestamp, Slug, Uid, Venue};
use crate::openagenda::{RowState, EventDefaults, Row};

#[derive(Clone, Debug, Default)]
pub struct StoredAgenda {
    pub agenda: Agenda,
    pub events: BTreeMap<Uid, Arc<Event>>,
    /// Slugs that an event no longer has, whether it was renamed or removed.
    pub former_slugs: BTreeMap<Slug, Uid>,
    pub(super) progress: SyncProgress,
}

/// Where the next sync starts from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct SyncProgress {
    pub changes_since: Option<Timestamp>,
    pub read_whole_at: Option<Timestamp>,
    pub read_with: Option<EventDefaults>,
    /// OpenAgenda has never listed as many events as it announces.
    pub is_partial: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ParseWarning {
    pub uid: Option<Uid>,
    pub what: String,
}

impl fmt::Display for ParseWarning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.uid {
            Some(uid) => write!(f, "Event {uid}: {}.", self.what),
            None => write!(f, "An event: {}.", self.what),
        }
    }
}

/// What one sync found. Nothing of it reaches the record until all of it has been read.
#[derive(Default)]
pub struct Changes {
    pub agenda: Option<Agenda>,
    pub progress: Option<SyncProgress>,
    /// Events that are new or differ from the record's.
    pub edited: HashMap<Uid, Arc<Event>>,
    /// Events of the record that are no longer published.
    pub dropped: HashSet<Uid>,
    /// The date of change of each row that is listed, published or not.
    pub listed: HashMap<Uid, Option<Timestamp>>,
    pub withheld: HashSet<Uid>,
    pub removed: HashSet<Uid>,
    pub stamps: Vec<Timestamp>,
    pub warnings: Vec<ParseWarning>,
    venues: SharedVenues,
}

/// Each event comes with a copy of its venue, and a thousand events may have the same.
#[derive(Default)]
pub struct SharedVenues(HashMap<Uid, Arc<Venue>>);

impl SharedVenues {
    pub fn share(&mut self, event: &mut Event) {
        let Some(venue) = &mut event.venue else { return };
        match self.0.get(&venue.uid).filter(|known| *known == venue) {
            Some(known) => *venue = Arc::clone(known),
            None => drop(self.0.insert(venue.uid, Arc::clone(venue))),
        }
    }
}

impl Changes {
    pub fn take(&mut self, row: Row, known: Option<&StoredAgenda>) {
        self.warnings.extend(row.warnings.into_iter().map(|what| ParseWarning { uid: row.uid, what }));
        let Some(uid) = row.uid else { return };
        if matches!(row.state, RowState::Unread) {
            self.listed.insert(uid, row.updated_at);
            return;
        }
        // An event edited during a read comes twice, and its last row counts.
        self.edited.remove(&uid);
        for set in [&mut self.dropped, &mut self.withheld, &mut self.removed] {
            set.remove(&uid);
        }
        self.stamps.extend(row.updated_at);
        self.listed.insert(uid, row.updated_at);
        let before = known.and_then(|stored| stored.events.get(&uid));
        match row.state {
            RowState::Published(mut event) => {
                if before.is_none_or(|before| **before != *event) {
                    self.venues.share(&mut event);
                    self.edited.insert(uid, event.into());
                }
                return;
            }
            RowState::Removed => {
                self.listed.remove(&uid);
                self.removed.insert(uid);
            }
            RowState::Withheld | RowState::Unread => {
                self.withheld.insert(uid);
            }
        }
        self.dropped.extend(before.map(|_| uid));
    }

    /// After a listing of every event: the others are no longer published.
    pub fn drop_unlisted(&mut self, known: Option<&StoredAgenda>) {
        let uids = known.into_iter().flat_map(|stored| stored.events.keys());
        self.dropped.extend(uids.filter(|uid| !self.listed.contains_key(uid)));
    }
}

/// What applying changes did.
pub struct Applied {
    pub touched: Vec<Uid>,
    pub is_visible: bool,
    pub has_new_fields: bool,
    pub is_worth_saving: bool,
}

impl StoredAgenda {
    pub fn is_partial(&self) -> bool {
        self.progress.is_partial
    }

    pub(super) fn apply(&mut self, changes: Changes) -> Applied {
        let touched: Vec<Uid> = changes.edited.keys().chain(&changes.dropped).copied().collect();
        let new_agenda = changes.agenda.filter(|agenda| *agenda != self.agenda);
        let has_new_fields = new_agenda.as_ref().is_some_and(|agenda| agenda.fields != self.agenda.fields);
        let progress = changes.progress.unwrap_or(self.progress);
        let is_visible = new_agenda.is_some() || !touched.is_empty() || progress.is_partial != self.is_partial();
        // Resuming from an older `changes_since` only reads a little more.
        let is_worth_saving = is_visible || progress.read_whole_at != self.progress.read_whole_at;
        self.progress = progress;
        if let Some(agenda) = new_agenda {
            self.agenda = agenda;
        }
        for uid in changes.dropped {
            if let Some(event) = self.events.remove(&uid) {
                self.former_slugs.insert(event.slug.clone(), uid);
            }
        }
        for (uid, event) in changes.edited {
            if self.former_slugs.get(&event.slug) == Some(&uid) {
                self.former_slugs.remove(&event.slug);
            }
            let slug = event.slug.clone();
            if let Some(before) = self.events.insert(uid, event).filter(|before| before.slug != slug) {
                self.former_slugs.insert(before.slug.clone(), uid);
            }
        }
        Applied { touched, is_visible, has_new_fields, is_worth_saving }
    }
}
