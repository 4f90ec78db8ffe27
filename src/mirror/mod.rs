//! Keeps a whole copy of the agenda, in memory and on disk, and follows its source's changes.

mod addresses;
mod disk;
mod merge;
mod schedule;
mod status;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::path::Path;

pub use schedule::SyncSchedule;
pub use status::SyncStatus;

use self::disk::Disk;
use self::merge::merge;
use crate::agenda::{ParseWarning, StoredAgenda, Timestamp};
use crate::sources::{EventSource, SyncError};

/// A source, and our copy of it.
pub struct Mirror {
    source: Box<dyn EventSource>,
    /// `None` until a sync or the disk has given one.
    stored: Option<StoredAgenda>,
    disk: Option<Disk>,
    /// What has been logged, so that it is logged once.
    warnings: BTreeSet<ParseWarning>,
    revision: u64,
}

impl Mirror {
    pub fn new(source: Box<dyn EventSource>) -> Self {
        Self {
            source,
            stored: None,
            disk: None,
            warnings: BTreeSet::new(),
            revision: 0,
        }
    }

    /// Starts from the copy in this folder if there is one, and keeps it up to date from now on.
    /// Returns when that copy was written.
    pub fn use_disk(&mut self, folder: &Path) -> Option<Timestamp> {
        let disk = self
            .disk
            .insert(Disk::new(folder, self.source.uid_on_disk()?));
        let (mut stored, saved_at) = disk.load()?;
        addresses::part_doubles(&mut stored);
        self.stored = Some(stored);
        Some(saved_at)
    }

    pub fn stored(&self) -> Option<&StoredAgenda> {
        self.stored.as_ref()
    }

    /// Counts the changes that a visitor could see.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn warnings(&self) -> impl Iterator<Item = &ParseWarning> {
        self.warnings.iter()
    }

    /// Reads what is new. On an error the copy is as it was.
    pub async fn sync(&mut self, now: Timestamp) -> Result<(), SyncError> {
        let mut changes = self.source.changes(self.stored.as_ref(), now).await?;
        if changes.is_whole {
            // What a whole read no longer warns of is mended or gone.
            let current: BTreeSet<&ParseWarning> = changes.warnings.iter().collect();
            self.warnings.retain(|warning| current.contains(warning));
        }
        for warning in std::mem::take(&mut changes.warnings) {
            if !self.warnings.contains(&warning) {
                tracing::warn!("{warning}");
                self.warnings.insert(warning);
            }
        }
        let merged = merge(self.stored.get_or_insert_default(), changes);
        self.revision += u64::from(merged.is_visible);
        if let Some(disk) = &mut self.disk {
            disk.note(merged);
        }
        Ok(())
    }

    /// Writes what the disk does not have yet. A failure costs a warning.
    pub fn save(&mut self, now: Timestamp) {
        if let (Some(disk), Some(stored)) = (&mut self.disk, &self.stored) {
            disk.save(stored, now);
        }
    }
}
