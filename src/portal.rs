//! A running portal: the mirror that feeds it, and the router that serves it.

use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use tokio::sync::Mutex;

use crate::catalog::ConfiguredCatalog;
use crate::clock::Clock;
use crate::config::Config;
use crate::error::{Error, Result, error};
use crate::mirror::{Mirror, SyncError};
use crate::partners::pass_culture::Mapping;
use crate::web::{self, AppState};

/// The mirror, and which of its revisions is being served.
struct SyncService {
    mirror: Mirror,
    published: Option<u64>,
}

#[derive(Clone)]
pub struct Portal {
    pub(crate) state: Arc<AppState>,
    /// Empty at first and after a panic, so that the next sync starts afresh from the disk.
    service: Arc<Mutex<Option<SyncService>>>,
}

impl Portal {
    /// Loads the theme. Until [`Portal::sync`] has found a copy of the agenda, pages answer 503.
    pub fn open(config: Config, clock: Clock) -> Result<Self> {
        Self::new(config, clock, false)
    }

    pub(crate) fn new(config: Config, clock: Clock, is_dev: bool) -> Result<Self> {
        Ok(Self { state: Arc::new(AppState::new(config, clock, is_dev)?), service: Arc::default() })
    }

    pub fn router(&self) -> Router {
        web::router(Arc::clone(&self.state))
    }

    /// Syncs once. After an error the last good copy, from memory or from disk, is still served.
    pub async fn sync(&self) -> Result<()> {
        self.attempt().await.map_err(|fault| error!("{fault}"))
    }

    /// Syncs for as long as it is awaited. It only returns what must stop a start: a refused key,
    /// an unknown agenda, or a setting that the agenda contradicts.
    pub async fn follow(&self) -> Error {
        let mut is_starting = true;
        loop {
            let outcome = self.attempt().await;
            let catalog = Arc::clone(&self.state.snapshot().catalog);
            match &outcome {
                Err(fault) if fault.needs_operator() && !catalog.is_ready() => return error!("{fault}"),
                Ok(()) if is_starting => {
                    if let Some(fault) = faults(&self.state.config, &catalog, &self.state.clock).into_iter().next() {
                        return fault;
                    }
                }
                _ => {}
            }
            is_starting &= !catalog.is_ready();
            drop(catalog);
            self.state.schedule.wait(outcome.err().and_then(|fault| fault.retry_after())).await;
        }
    }

    async fn attempt(&self) -> Result<(), SyncError> {
        let portal = self.clone();
        let task = self.state.background.spawn(async move {
            let mut slot = portal.service.lock().await;
            let mut service = slot.take().map_or_else(|| portal.start_service(), Ok)?;
            let outcome = portal.feed(&mut service).await;
            *slot = Some(service);
            outcome
        });
        task.await.unwrap_or_else(|_| {
            self.state.schedule.report(|status| status.failed(SyncError::Panicked.to_string()));
            Err(SyncError::Panicked)
        })
    }

    fn start_service(&self) -> Result<SyncService> {
        let mut service = SyncService { mirror: Mirror::new(&self.state.config)?, published: None };
        if let Some(saved_at) = service.mirror.use_disk(&self.state.config) {
            self.state.schedule.report(|status| status.synced_at = status.synced_at.or(Some(saved_at)));
            // The settings may name a field that is newer than the copy, which the sync will bring.
            if let Err(fault) = self.publish(&mut service) {
                tracing::warn!("The copy on disk is not served. {fault}");
            }
        }
        Ok(service)
    }

    async fn feed(&self, service: &mut SyncService) -> Result<(), SyncError> {
        let now = self.state.clock.now();
        let outcome = service.mirror.sync(now).await.and_then(|()| Ok(self.publish(service)?));
        match &outcome {
            Ok(()) => self.state.schedule.report(|status| status.succeeded(now)),
            // This one ends the start, and is said once, there.
            Err(fault) if fault.needs_operator() && !self.state.snapshot().catalog.is_ready() => {}
            Err(fault) => self.state.schedule.report(|status| status.failed(fault.to_string())),
        }
        service.mirror.save(now);
        outcome
    }

    fn publish(&self, service: &mut SyncService) -> Result<()> {
        let Some((stored, revision)) =
            service.mirror.stored().filter(|(_, revision)| service.published != Some(*revision))
        else {
            return Ok(());
        };
        let state = &self.state;
        let catalog = ConfiguredCatalog::after(&state.snapshot().catalog, stored, &state.config, state.clock.now())?;
        faults(&state.config, &catalog, &state.clock).iter().for_each(|fault| tracing::error!("{fault}"));
        tracing::info!("Serving {} events.", catalog.at(state.clock.now()).count());
        state.set_catalog(catalog);
        service.published = Some(revision);
        Ok(())
    }

    /// Returns once there is something to serve or a sync has failed, or after `patience`.
    pub(crate) async fn warmed_up(&self, patience: Duration) {
        let _ = tokio::time::timeout(patience, self.state.schedule.first_outcome()).await;
    }
}

/// The settings that the agenda contradicts.
pub(crate) fn faults(config: &Config, catalog: &ConfiguredCatalog, clock: &Clock) -> Vec<Error> {
    let visible = catalog.at(clock.now());
    let pass_culture = config.pass_culture.iter().filter_map(|settings| {
        let mapping = Mapping::new(settings, config, &visible);
        mapping
            .and_then(|mapping| settings.providers.iter().try_for_each(|provider| mapping.events(provider).map(drop)))
            .err()
    });
    catalog.faults.iter().cloned().chain(pass_culture).collect()
}
