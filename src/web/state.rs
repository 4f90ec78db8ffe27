//! What all requests share.

use std::sync::Arc;

use arc_swap::{ArcSwap, ArcSwapOption};
use tokio::runtime::Handle;
use tokio::sync::Semaphore;

use super::cache::Cache;
use super::failure::Failure;
use super::handlers::files::StaticFiles;
use super::metrics::Metrics;
use super::security::Security;
use crate::catalog::ConfiguredCatalog;
use crate::clock::Clock;
use crate::config::Config;
use crate::error::{Error, Result};
use crate::limits::{
    FEED_CACHE_BYTES, MAX_EXPORTS_IN_FLIGHT, MAX_REQUESTS_IN_FLIGHT, MAX_STREAMS_IN_FLIGHT, PAGE_CACHE_BYTES,
};
use crate::mirror::SyncSchedule;
use crate::theme::Theme;

/// Everything that a response is made from, swapped as one.
pub struct Snapshot {
    /// Part of every cache key.
    pub version: u64,
    pub config: Arc<Config>,
    pub theme: Arc<Theme>,
    pub catalog: Arc<ConfiguredCatalog>,
    pub(super) files: Arc<StaticFiles>,
    pub(super) security: Security,
}

pub struct AppState {
    pub config: Arc<Config>,
    pub clock: Clock,
    pub schedule: SyncSchedule,
    pub background: Handle,
    pub(super) is_dev: bool,
    /// Under `--dev`, why the theme as last saved does not load.
    pub(super) theme_fault: ArcSwapOption<Error>,
    pub(super) pages: Cache,
    pub(super) feeds: Cache,
    pub(super) requests: Semaphore,
    pub(super) streams: Arc<Semaphore>,
    pub(super) metrics: Option<Metrics>,
    exports: Arc<Semaphore>,
    snapshot: ArcSwap<Snapshot>,
}

impl AppState {
    pub fn new(config: Config, clock: Clock, is_dev: bool) -> Result<Self> {
        let theme = Arc::new(Theme::load(&config, is_dev)?);
        let catalog = Arc::new(ConfiguredCatalog::blank(&config, clock.now())?);
        let config = Arc::new(config);
        let (files, security) = (Arc::new(StaticFiles::new(&theme)), Security::new(&config, &theme, &catalog));
        Ok(Self {
            schedule: SyncSchedule::new(config.sync_period),
            background: crate::background::runtime()?,
            theme_fault: ArcSwapOption::empty(),
            pages: Cache::new(PAGE_CACHE_BYTES),
            feeds: Cache::new(FEED_CACHE_BYTES),
            requests: Semaphore::new(MAX_REQUESTS_IN_FLIGHT),
            streams: Arc::new(Semaphore::new(MAX_STREAMS_IN_FLIGHT)),
            exports: Arc::new(Semaphore::new(MAX_EXPORTS_IN_FLIGHT)),
            metrics: config.metrics_address.map(|_| Metrics::default()),
            snapshot: ArcSwap::from_pointee(Snapshot {
                version: 0,
                config: Arc::clone(&config),
                theme,
                catalog,
                files,
                security,
            }),
            config,
            clock,
            is_dev,
        })
    }

    pub fn snapshot(&self) -> Arc<Snapshot> {
        self.snapshot.load_full()
    }

    pub fn set_catalog(&self, catalog: ConfiguredCatalog) {
        let catalog = Arc::new(catalog);
        self.snapshot.rcu(|snapshot| snapshot.successor(&snapshot.theme, &snapshot.files, &catalog));
    }

    pub(super) fn set_theme(&self, theme: Theme) {
        let (files, theme) = (Arc::new(StaticFiles::new(&theme)), Arc::new(theme));
        self.snapshot.rcu(|snapshot| snapshot.successor(&theme, &files, &snapshot.catalog));
    }

    /// Runs work that may be long away from the threads that serve pages, unless too much is waiting.
    pub(super) async fn in_background<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T, Failure> {
        let permit = Arc::clone(&self.exports).try_acquire_owned().map_err(|_| Failure::Busy)?;
        let task = self.background.spawn_blocking(move || {
            let _permit = permit;
            work()
        });
        task.await.map_err(Failure::internal)
    }
}

impl Snapshot {
    fn successor(&self, theme: &Arc<Theme>, files: &Arc<StaticFiles>, catalog: &Arc<ConfiguredCatalog>) -> Self {
        Self {
            version: self.version + 1,
            security: Security::new(&self.config, theme, catalog),
            config: Arc::clone(&self.config),
            theme: Arc::clone(theme),
            files: Arc::clone(files),
            catalog: Arc::clone(catalog),
        }
    }
}
