//! Notices that a file of the site has been saved, or that SIGHUP has come.
//!
//! It polls, which also works on network folders and containers' mounts, and through the renames
//! that editors and deployment tools save by.

use std::fs;
use std::future::pending;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use tokio::sync::Notify;
use tokio::time::sleep;

use crate::config::{Config, Sources};
use crate::theme::files::ThemeFiles;

const POLL_EVERY: Duration = Duration::from_secs(1);
const POLL_EVERY_IN_DEV: Duration = Duration::from_millis(100);

/// What must be read again.
#[derive(PartialEq)]
pub enum Change {
    Everything,
    Theme,
}

/// Differs once a file has been written, or its permissions changed.
#[derive(PartialEq)]
struct Stamp {
    modified: Option<SystemTime>,
    bytes: u64,
    /// Unix's ctime, which a copy that keeps the other date cannot keep.
    touched: (i64, i64),
}

/// `None` for a file that is missing.
type Stamps = Vec<(PathBuf, Option<Stamp>)>;

#[derive(Default, PartialEq)]
struct Seen {
    settings: Stamps,
    theme: Stamps,
}

/// Stamps are taken before the files are read, so that no save falls between the two.
pub struct Watch {
    /// Whoever catches SIGHUP wakes it.
    pub hang_up: Arc<Notify>,
    settings: [PathBuf; 3],
    /// The latest settings that could be read, served or not, which name the theme's files.
    config: Option<Arc<Config>>,
    seen: Seen,
    period: Duration,
}

impl Watch {
    pub fn new(sources: &Sources, is_dev: bool) -> Self {
        Self {
            hang_up: Arc::default(),
            seen: Seen {
                settings: stamps(sources.paths()),
                theme: Stamps::new(),
            },
            settings: sources.paths(),
            config: None,
            period: if is_dev {
                POLL_EVERY_IN_DEV
            } else {
                POLL_EVERY
            },
        }
    }

    pub fn follow_theme(&mut self, config: &Config) {
        self.seen.theme = theme_stamps(config);
        self.config = Some(Arc::new(config.clone()));
    }

    /// With `retry_after`, it ends by then even if nothing has changed.
    pub(super) async fn next(&mut self, retry_after: Option<Duration>) -> Change {
        let retry = async {
            match retry_after {
                Some(pause) => sleep(pause).await,
                None => pending().await,
            }
        };
        let saved = tokio::select! {
            saved = self.saved() => Some(saved),
            () = self.hang_up.notified() => None,
            () = retry => None,
        };
        let (change, seen) = match saved {
            Some(seen) if seen.settings == self.seen.settings => (Change::Theme, seen),
            Some(seen) => (Change::Everything, seen),
            None => (Change::Everything, self.look().await),
        };
        self.seen = seen;
        change
    }

    /// Waits for two looks that agree, so that an upload under way is not taken half done.
    async fn saved(&self) -> Seen {
        let mut last = None;
        loop {
            sleep(self.period).await;
            let now = self.look().await;
            if now != self.seen && last.as_ref() == Some(&now) {
                return now;
            }
            last = Some(now);
        }
    }

    async fn look(&self) -> Seen {
        let (settings, config) = (self.settings.clone(), self.config.clone());
        let look = move || Seen {
            settings: stamps(settings),
            theme: config.as_deref().map(theme_stamps).unwrap_or_default(),
        };
        tokio::task::spawn_blocking(look).await.unwrap_or_default()
    }
}

fn theme_stamps(config: &Config) -> Stamps {
    let own = ThemeFiles::open(config).map(|files| files.paths());
    let mut brand = config.brand.clone();
    let of_brand = brand.paths_mut().map(std::mem::take);
    stamps(own.unwrap_or_default().into_iter().chain(of_brand))
}

fn stamps(paths: impl IntoIterator<Item = PathBuf>) -> Stamps {
    let stamped = |path: PathBuf| {
        let stamp = stamp(&path);
        (path, stamp)
    };
    paths.into_iter().map(stamped).collect()
}

fn stamp(path: &Path) -> Option<Stamp> {
    let file = fs::metadata(path).ok()?;
    #[cfg(unix)]
    let touched = {
        use std::os::unix::fs::MetadataExt;
        (file.ctime(), file.ctime_nsec())
    };
    #[cfg(not(unix))]
    let touched = (0, 0);
    Some(Stamp {
        modified: file.modified().ok(),
        bytes: file.len(),
        touched,
    })
}
