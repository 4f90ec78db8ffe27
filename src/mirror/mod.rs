//! Keeps a whole copy of the agenda, and follows its changes.

mod disk;
mod follower;
mod stored;
mod schedule;
mod status;

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::time::Duration;

use chrono::NaiveDate;

pub use stored::StoredAgenda;
pub use schedule::SyncSchedule;
pub use status::SyncStatus;

use self::disk::Disk;
use self::follower::Follower;
use self::stored::{Changes, ParseWarning};
use crate::agenda::{Timestamp, time};
use crate::config::{Config, Root, SourceSettings};
use crate::error::{Error, Result};
use crate::openagenda::{ApiError, Client, EventDefaults, demo, export};

#[derive(Debug, thiserror::Error)]
pub enum SyncError {
    #[error(transparent)]
    Api(#[from] ApiError),
    /// A fault on this side: in a saved agenda, or in a filter of the settings.
    #[error(transparent)]
    Local(#[from] Error),
    #[error("The sync task met a bug, and starts afresh.")]
    Panicked,
}

impl SyncError {
    /// Whether only a change of settings can help, if it happens with no copy to serve.
    pub fn needs_operator(&self) -> bool {
        matches!(self, Self::Local(_) | Self::Api(ApiError::KeyRefused(_) | ApiError::UnknownAgenda(_)))
    }

    pub fn retry_after(&self) -> Option<Duration> {
        match self {
            Self::Api(ApiError::Status { retry_after, .. }) => *retry_after,
            _ => None,
        }
    }
}

enum Upstream {
    Demo { root: Root, dated: Option<NaiveDate> },
    Export { folder: PathBuf, read: Option<export::Version> },
    Api(Box<Follower>),
}

pub struct Mirror {
    upstream: Upstream,
    defaults: EventDefaults,
    stored: Option<StoredAgenda>,
    disk: Option<Disk>,
    /// What has been logged, so that it is logged once.
    warnings: BTreeSet<ParseWarning>,
    /// Counts the changes that a visitor could see.
    revision: u64,
}

impl Mirror {
    pub fn new(config: &Config) -> Result<Self> {
        let defaults = EventDefaults { lang: config.lang, zone: config.zone };
        let upstream = match &config.source {
            SourceSettings::Demo => Upstream::Demo { root: config.root.clone(), dated: None },
            SourceSettings::Export(folder) => Upstream::Export { folder: folder.clone(), read: None },
            SourceSettings::Api(api) => Upstream::Api(Box::new(Follower::new(Client::new(api, defaults)?))),
        };
        Ok(Self { upstream, defaults, stored: None, disk: None, warnings: BTreeSet::new(), revision: 0 })
    }

    /// Starts from the copy on disk if there is one, and keeps it up to date from now on.
    /// Returns when that copy was written.
    pub fn use_disk(&mut self, config: &Config) -> Option<Timestamp> {
        let SourceSettings::Api(api) = &config.source else { return None };
        let (stored, saved_at) = self.disk.insert(Disk::new(&config.data_dir, api.agenda)).load()?;
        self.stored = Some(stored);
        Some(saved_at)
    }

    /// The copy, and a number that changes when it does.
    pub fn stored(&self) -> Option<(&StoredAgenda, u64)> {
        Some((self.stored.as_ref()?, self.revision))
    }

    pub fn warnings(&self) -> impl Iterator<Item = &ParseWarning> {
        self.warnings.iter()
    }

    /// Reads what is new. On an error the copy is as it was.
    pub async fn sync(&mut self, now: Timestamp) -> Result<(), SyncError> {
        let known = self.stored.as_ref();
        let mut changes = Changes::default();
        match &mut self.upstream {
            Upstream::Demo { root, dated } => {
                let today = time::day_of(now, self.defaults.zone);
                if *dated != Some(today) {
                    changes.agenda = Some(demo::read(today, root, self.defaults, |row| changes.take(row, known))?);
                    *dated = Some(today);
                }
            }
            Upstream::Export { folder, read } => {
                let version = export::version(folder);
                if *read != Some(version) {
                    changes.agenda = Some(export::read(folder, self.defaults, |row| changes.take(row, known))?);
                    changes.drop_unlisted(known);
                    *read = Some(version);
                }
            }
            Upstream::Api(follower) => changes = follower.changes(known, now).await?,
        }
        for warning in std::mem::take(&mut changes.warnings) {
            if !self.warnings.contains(&warning) {
                tracing::warn!("{warning}");
                self.warnings.insert(warning);
            }
        }
        let applied = self.stored.get_or_insert_default().apply(changes);
        self.revision += u64::from(applied.is_visible);
        if let Some(disk) = &mut self.disk {
            disk.note(applied);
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
