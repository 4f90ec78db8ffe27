//! Sorts the rows of OpenAgenda's listings into changes.

use foldhash::{HashMap, HashSet};

use super::wire::{Row, RowState};
use crate::agenda::{
    Agenda, Changes, Event, ParseWarning, SharedVenues, StoredAgenda, Timestamp, Uid,
};

/// The rows read so far in one sync. None of it is stored until all of it has been read.
#[derive(Default)]
pub struct Reading {
    pub changes: Changes,
    /// The date of change of each row that is listed, published or not.
    pub listed: HashMap<Uid, Option<Timestamp>>,
    /// Listed, but not to be shown.
    pub withheld: HashSet<Uid>,
    pub removed: HashSet<Uid>,
    /// Every date of change that was met.
    pub stamps: Vec<Timestamp>,
    venues: SharedVenues,
}

impl Reading {
    pub fn take(&mut self, row: Row, known: Option<&StoredAgenda>) {
        let warnings = row.warnings.into_iter().map(|what| ParseWarning {
            uid: row.uid,
            place: None,
            what,
        });
        self.changes.warnings.extend(warnings);
        let Some(uid) = row.uid else { return };
        self.listed.insert(uid, row.updated_at);
        if matches!(row.state, RowState::Unread) {
            return;
        }
        self.forget(uid);
        self.stamps.extend(row.updated_at);
        let before = known.and_then(|stored| stored.events.get(&uid));
        match row.state {
            RowState::Published(mut event) => {
                if before.is_none_or(|before| **before != *event) {
                    self.venues.share(&mut event);
                    self.changes.edited.insert(uid, event.compacted());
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
        if before.is_some() {
            self.changes.dropped.insert(uid);
        }
    }

    /// For an event that was parsed apart.
    pub fn take_event(&mut self, event: Event, known: Option<&StoredAgenda>) {
        let row = Row {
            uid: Some(event.uid),
            updated_at: event.updated_at,
            state: RowState::Published(Box::new(event)),
            warnings: Vec::new(),
        };
        self.take(row, known);
    }

    /// An event edited during a read comes twice, and its last row counts.
    fn forget(&mut self, uid: Uid) {
        self.changes.edited.remove(&uid);
        self.changes.dropped.remove(&uid);
        self.withheld.remove(&uid);
        self.removed.remove(&uid);
    }

    /// After a listing of every event: the others are no longer published.
    pub fn drop_unlisted(&mut self, known: Option<&StoredAgenda>) {
        let uids = known.into_iter().flat_map(|stored| stored.events.keys());
        self.changes
            .dropped
            .extend(uids.filter(|uid| !self.listed.contains_key(uid)));
    }

    pub fn into_changes(self, agenda: Agenda) -> Changes {
        Changes {
            agenda: Some(agenda),
            ..self.changes
        }
    }
}
