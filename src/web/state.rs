//! What all requests share.

use std::sync::Arc;

use arc_swap::{ArcSwap, ArcSwapOption};
use tokio::runtime::Handle;
use tokio::sync::Semaphore;

use super::cache::Cache;
use super::failure::Failure;
use super::metrics::Metrics;
use super::snapshot::Snapshot;
use crate::catalog::ConfiguredCatalog;
use crate::clock::Clock;
use crate::config::Config;
use crate::error::{Error, Result};
use crate::limits::{
    FEED_CACHE_BYTES, MAX_EXPORTS_IN_FLIGHT, MAX_REQUESTS_IN_FLIGHT, MAX_STREAMS_IN_FLIGHT,
    PAGE_CACHE_BYTES,
};
use crate::mirror::SyncSchedule;
use crate::theme::Theme;

/// The current snapshot, and what outlives it: the caches, the limits and the sync's schedule.
pub struct AppState {
    pub clock: Clock,
    pub schedule: SyncSchedule,
    /// The threads that sync and export.
    pub background: Handle,
    /// What the last sync found for the operator to look at.
    pub problems: ArcSwap<Vec<String>>,
    /// Whether `--dev` is on.
    pub(super) is_dev: bool,
    /// Under `--dev`, why the theme as last saved does not load.
    pub(super) theme_fault: ArcSwapOption<Error>,
    pub(super) pages: Cache,
    pub(super) feeds: Cache,
    /// One permit for each request being answered.
    pub(super) requests: Semaphore,
    /// One permit for each large export being sent.
    pub(super) streams: Arc<Semaphore>,
    /// One permit for each export being made.
    exports: Arc<Semaphore>,
    /// `None` unless the settings give them an address.
    pub(super) metrics: Option<Metrics>,
    snapshot: ArcSwap<Snapshot>,
}

impl AppState {
    pub fn new(config: Config, clock: Clock, is_dev: bool) -> Result<Self> {
        let theme = Theme::load(&config, is_dev)?;
        let catalog = ConfiguredCatalog::blank(&config, clock.now())?;
        Ok(Self {
            schedule: SyncSchedule::new(config.sync_period),
            background: crate::background::runtime()?,
            problems: ArcSwap::default(),
            theme_fault: ArcSwapOption::empty(),
            pages: Cache::new(PAGE_CACHE_BYTES),
            feeds: Cache::new(FEED_CACHE_BYTES),
            requests: Semaphore::new(MAX_REQUESTS_IN_FLIGHT),
            streams: Arc::new(Semaphore::new(MAX_STREAMS_IN_FLIGHT)),
            exports: Arc::new(Semaphore::new(MAX_EXPORTS_IN_FLIGHT)),
            metrics: config.metrics_address.map(|_| Metrics::default()),
            snapshot: ArcSwap::from_pointee(Snapshot::first(config, theme, catalog)),
            clock,
            is_dev,
        })
    }

    pub fn snapshot(&self) -> Arc<Snapshot> {
        self.snapshot.load_full()
    }

    pub fn set_catalog(&self, catalog: ConfiguredCatalog) {
        let catalog = Arc::new(catalog);
        self.snapshot
            .rcu(|snapshot| snapshot.successor(&snapshot.theme, &catalog));
    }

    pub(super) fn set_theme(&self, theme: Theme) {
        let theme = Arc::new(theme);
        self.snapshot
            .rcu(|snapshot| snapshot.successor(&theme, &snapshot.catalog));
    }

    /// Runs work that may be long away from the threads that serve pages, unless too much is
    /// waiting.
    pub(super) async fn in_background<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T, Failure> {
        let permit = Arc::clone(&self.exports)
            .try_acquire_owned()
            .map_err(|_| Failure::Busy)?;
        let task = self.background.spawn_blocking(move || {
            let _permit = permit;
            work()
        });
        task.await.map_err(Failure::internal)
    }
}
