//! A running portal: the sync that feeds it, and the router that serves it.

use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use tokio::sync::Mutex;

use crate::clock::Clock;
use crate::config::Config;
use crate::error::{Error, Result, error};
use crate::sources::SyncError;
use crate::sync::SyncService;
use crate::web::{self, AppState};

/// One site. Its clones are the same site.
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
        Ok(Self {
            state: Arc::new(AppState::new(config, clock, is_dev)?),
            service: Arc::default(),
        })
    }

    pub fn router(&self) -> Router {
        web::router(Arc::clone(&self.state))
    }

    /// Syncs once. After an error the last good copy, from memory or from disk, is still served.
    pub async fn sync(&self) -> Result<()> {
        self.sync_in_background()
            .await
            .map_err(|fault| error!("{fault}"))
    }

    /// Syncs for as long as it is awaited. It only returns what must stop a start: a refused key,
    /// an unknown agenda, or a setting that the agenda contradicts.
    pub async fn follow(&self) -> Error {
        let mut is_starting = true;
        loop {
            let outcome = self.sync_in_background().await;
            let catalog = Arc::clone(&self.state.snapshot().catalog);
            match (&outcome, catalog.faults.first()) {
                (Err(fault), _) if fault.needs_operator() && !catalog.is_ready() => {
                    return error!("{fault}");
                }
                (Ok(()), Some(fault)) if is_starting => return fault.clone(),
                _ => {}
            }
            is_starting &= !catalog.is_ready();
            drop(catalog);
            let retry_after = outcome.err().and_then(|fault| fault.retry_after());
            self.state.schedule.wait(retry_after).await;
        }
    }

    async fn sync_in_background(&self) -> Result<(), SyncError> {
        let portal = self.clone();
        let task = self.state.threads.sync.spawn(async move {
            let mut kept = portal.service.lock().await;
            let mut service = match kept.take() {
                Some(service) => service,
                None => SyncService::start(Arc::clone(&portal.state))?,
            };
            let outcome = service.sync().await;
            *kept = Some(service);
            outcome
        });
        task.await.unwrap_or_else(|_panic| {
            let cause = "The sync task met a bug, and starts afresh.".to_owned();
            self.state
                .schedule
                .report(|status| status.failed(cause.clone()));
            Err(SyncError::Unavailable {
                cause,
                retry_after: None,
            })
        })
    }

    /// Returns once there is something to serve or a sync has failed, or after `patience`.
    pub(crate) async fn warmed_up(&self, patience: Duration) {
        let _ = tokio::time::timeout(patience, self.state.schedule.first_outcome()).await;
    }
}
