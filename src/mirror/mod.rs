//! Keeps a whole copy of the agenda, and follows its changes.

mod disk;
mod follower;
mod record;
mod schedule;
mod status;

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::time::Duration;

use chrono::NaiveDate;

pub use record::Record;
pub use schedule::Schedule;
pub use status::Status;

use self::disk::Disk;
use self::follower::Follower;
use self::record::{Changes, Oddity};
use crate::agenda::{Instant, time};
use crate::config::{Config, Root, Source};
use crate::error::{Error, Result};
use crate::openagenda::{ApiError, Client, Defaults, demo, export};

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
    defaults: Defaults,
    record: Option<Record>,
    disk: Option<Disk>,
    /// What has been logged, so that it is logged once.
    oddities: BTreeSet<Oddity>,
    /// Counts the changes that a visitor could see.
    revision: u64,
}

impl Mirror {
    pub fn new(config: &Config) -> Result<Self> {
        let defaults = Defaults { lang: config.lang, zone: config.zone };
        let upstream = match &config.source {
            Source::Demo => Upstream::Demo { root: config.root.clone(), dated: None },
            Source::Export(folder) => Upstream::Export { folder: folder.clone(), read: None },
            Source::Api(api) => Upstream::Api(Box::new(Follower::new(Client::new(api, defaults)?))),
        };
        Ok(Self { upstream, defaults, record: None, disk: None, oddities: BTreeSet::new(), revision: 0 })
    }

    /// Starts from the copy on disk if there is one, and keeps it up to date from now on.
    /// Returns when that copy was written.
    pub fn use_disk(&mut self, config: &Config) -> Option<Instant> {
        let Source::Api(api) = &config.source else { return None };
        let (record, saved_at) = self.disk.insert(Disk::new(&config.data_dir, api.agenda)).load()?;
        self.record = Some(record);
        Some(saved_at)
    }

    /// The copy, and a number that changes when it does.
    pub fn record(&self) -> Option<(&Record, u64)> {
        Some((self.record.as_ref()?, self.revision))
    }

    pub fn oddities(&self) -> impl Iterator<Item = &Oddity> {
        self.oddities.iter()
    }

    /// Reads what is new. On an error the copy is as it was.
    pub async fn sync(&mut self, now: Instant) -> Result<(), SyncError> {
        let known = self.record.as_ref();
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
        for oddity in std::mem::take(&mut changes.oddities) {
            if !self.oddities.contains(&oddity) {
                tracing::warn!("{oddity}");
                self.oddities.insert(oddity);
            }
        }
        let applied = self.record.get_or_insert_default().apply(changes);
        self.revision += u64::from(applied.is_visible);
        if let Some(disk) = &mut self.disk {
            disk.note(applied);
        }
        Ok(())
    }

    /// Writes what the disk does not have yet. A failure costs a warning.
    pub fn save(&mut self, now: Instant) {
        if let (Some(disk), Some(record)) = (&mut self.disk, &self.record) {
            disk.save(record, now);
        }
    }
}
