//! A running portal: the mirror that feeds it, and the router that serves it.

use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use tokio::sync::Mutex;

use crate::catalog::Edition;
use crate::clock::Clock;
use crate::config::Config;
use crate::error::{Error, Result, error};
use crate::mirror::{Mirror, SyncError};
use crate::partners::pass_culture::Mapping;
use crate::web::{self, App};

/// The mirror, and which of its revisions is being served.
struct Feeder {
    mirror: Mirror,
    published: Option<u64>,
}

#[derive(Clone)]
pub struct Portal {
    pub(crate) app: Arc<App>,
    /// Empty at first and after a panic, so that the next sync starts afresh from the disk.
    feeder: Arc<Mutex<Option<Feeder>>>,
}

impl Portal {
    /// Loads the theme. Until [`Portal::sync`] has found a copy of the agenda, pages answer 503.
    pub fn open(config: Config, clock: Clock) -> Result<Self> {
        Self::new(config, clock, false)
    }

    pub(crate) fn new(config: Config, clock: Clock, is_dev: bool) -> Result<Self> {
        Ok(Self { app: Arc::new(App::new(config, clock, is_dev)?), feeder: Arc::default() })
    }

    pub fn router(&self) -> Router {
        web::router(Arc::clone(&self.app))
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
            let edition = Arc::clone(&self.app.site().edition);
            match &outcome {
                Err(fault) if fault.needs_operator() && !edition.is_ready() => return error!("{fault}"),
                Ok(()) if is_starting => {
                    if let Some(fault) = faults(&self.app.config, &edition, &self.app.clock).into_iter().next() {
                        return fault;
                    }
                }
                _ => {}
            }
            is_starting &= !edition.is_ready();
            drop(edition);
            self.app.schedule.wait(outcome.err().and_then(|fault| fault.retry_after())).await;
        }
    }

    async fn attempt(&self) -> Result<(), SyncError> {
        let portal = self.clone();
        let task = self.app.background.spawn(async move {
            let mut slot = portal.feeder.lock().await;
            let mut feeder = slot.take().map_or_else(|| portal.start_feeder(), Ok)?;
            let outcome = portal.feed(&mut feeder).await;
            *slot = Some(feeder);
            outcome
        });
        task.await.unwrap_or_else(|_| {
            self.app.schedule.report(|status| status.failed(SyncError::Panicked.to_string()));
            Err(SyncError::Panicked)
        })
    }

    fn start_feeder(&self) -> Result<Feeder> {
        let mut feeder = Feeder { mirror: Mirror::new(&self.app.config)?, published: None };
        if let Some(saved_at) = feeder.mirror.use_disk(&self.app.config) {
            self.app.schedule.report(|status| status.synced_at = status.synced_at.or(Some(saved_at)));
            // The settings may name a field that is newer than the copy, which the sync will bring.
            if let Err(fault) = self.publish(&mut feeder) {
                tracing::warn!("The copy on disk is not served. {fault}");
            }
        }
        Ok(feeder)
    }

    async fn feed(&self, feeder: &mut Feeder) -> Result<(), SyncError> {
        let now = self.app.clock.now();
        let outcome = feeder.mirror.sync(now).await.and_then(|()| Ok(self.publish(feeder)?));
        match &outcome {
            Ok(()) => self.app.schedule.report(|status| status.succeeded(now)),
            // This one ends the start, and is said once, there.
            Err(fault) if fault.needs_operator() && !self.app.site().edition.is_ready() => {}
            Err(fault) => self.app.schedule.report(|status| status.failed(fault.to_string())),
        }
        feeder.mirror.save(now);
        outcome
    }

    fn publish(&self, feeder: &mut Feeder) -> Result<()> {
        let Some((record, revision)) =
            feeder.mirror.record().filter(|(_, revision)| feeder.published != Some(*revision))
        else {
            return Ok(());
        };
        let app = &self.app;
        let edition = Edition::after(&app.site().edition, record, &app.config, app.clock.now())?;
        faults(&app.config, &edition, &app.clock).iter().for_each(|fault| tracing::error!("{fault}"));
        tracing::info!("Serving {} events.", edition.at(app.clock.now()).visible().count_ones(..));
        app.set_edition(edition);
        feeder.published = Some(revision);
        Ok(())
    }

    /// Returns once there is something to serve or a sync has failed, or after `patience`.
    pub(crate) async fn warmed_up(&self, patience: Duration) {
        let _ = tokio::time::timeout(patience, self.app.schedule.first_outcome()).await;
    }
}

/// The settings that the agenda contradicts.
pub(crate) fn faults(config: &Config, edition: &Edition, clock: &Clock) -> Vec<Error> {
    let moment = edition.at(clock.now());
    let pass_culture = config.pass_culture.iter().filter_map(|settings| {
        let mapping = Mapping::new(settings, config, &moment);
        mapping
            .and_then(|mapping| settings.providers.iter().try_for_each(|provider| mapping.events(provider).map(drop)))
            .err()
    });
    edition.faults.iter().cloned().chain(pass_culture).collect()
}
