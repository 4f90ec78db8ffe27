//! A running portal: the sync that feeds it, and the router that serves it.

use std::convert::Infallible;
use std::future::pending;
use std::sync::{Arc, PoisonError};
use std::time::{Duration, Instant};

use axum::Router;
use futures_util::future::{join, join_all, select_all};
use tokio::sync::Mutex;

use crate::clock::Clock;
use crate::config::Config;
use crate::error::{Error, Result};
use crate::images::{PICTURE_ROUND_PERIOD, prepare_upcoming};
use crate::message::message;
use crate::publisher::{Publisher, Which};
use crate::sources::SyncError;
use crate::suggest::Courier;
use crate::sync::{SyncService, schedule_of};
use crate::web::{self, AppState};

/// How long a start waits for the added sources, so that the first pages have their events.
const PATIENCE_FOR_SOURCES: Duration = Duration::from_secs(1);
const PAUSE_BETWEEN_PICTURE_ROUNDS: Duration = Duration::from_secs(2);

/// One site. Its clones are the same site.
#[derive(Clone)]
pub struct Portal {
    pub(crate) state: Arc<AppState>,
    publisher: Arc<std::sync::Mutex<Publisher>>,
    /// The main agenda's, then the added sources'. Each is empty at first and after a panic, so that
    /// its next sync starts afresh from the disk.
    services: Arc<[Mutex<Option<SyncService>>]>,
    /// `None` with no secret key.
    courier: Option<Arc<Mutex<Courier>>>,
}

impl Portal {
    /// Loads the theme. Until [`Portal::sync`] has found a copy of the agenda, pages answer 503.
    pub fn open(config: Config, clock: Clock) -> Result<Self> {
        Self::new(config, clock, false)
    }

    pub(crate) fn new(config: Config, clock: Clock, is_dev: bool) -> Result<Self> {
        let publisher = Arc::new(Publisher::new(&config).into());
        let services = (0..=config.added_sources.len())
            .map(|_| Mutex::default())
            .collect();
        let state = Arc::new(AppState::new(config, clock.clone(), is_dev)?);
        let courier = Courier::new(state.desk.as_ref(), &state.snapshot().config, clock)?;
        courier.iter().for_each(Courier::recall_terms);
        state.follow_desk();
        Ok(Self {
            state,
            publisher,
            services,
            courier: courier.map(|courier| Arc::new(courier.into())),
        })
    }

    pub fn router(&self) -> Router {
        Router::new().fallback_service(web::service(Arc::clone(&self.state)))
    }

    /// Tries once to deliver any suggestions, and syncs every source once. After an error the last
    /// good copy, from memory or from disk, is still served.
    pub async fn sync(&self) -> Result<()> {
        self.deliver_once().await;
        let of_added = join_all(self.added().map(|which| self.sync_in_background(which)));
        let (of_main, of_added) = join(self.sync_in_background(Which::Main), of_added).await;
        let outcome: Result<(), SyncError> = [of_main].into_iter().chain(of_added).collect();
        outcome.map_err(Error::of)
    }

    /// Syncs for as long as it is awaited. It only returns what must stop a start: a refused key,
    /// an unknown agenda, or a setting that the agenda contradicts.
    pub async fn follow(&self) -> Error {
        let all = self.added().chain([Which::Main]);
        tokio::select! {
            (fault, ..) = select_all(all.map(|which| Box::pin(self.follow_one(which)))) => fault,
            never = self.prepare_pictures() => match never {},
            never = self.deliver() => match never {},
        }
    }

    async fn deliver(&self) -> Infallible {
        let Some(courier) = &self.courier else {
            return pending().await;
        };
        loop {
            self.deliver_once().await;
            let pause = courier.lock().await.pause();
            pause.await;
        }
    }

    async fn deliver_once(&self) {
        let Some(courier) = self.courier.clone() else {
            return;
        };
        let state = Arc::clone(&self.state);
        let round = async move {
            courier.lock().await.round().await;
            state.follow_desk();
        };
        let _ = self.state.threads.sync.spawn(round).await;
    }

    /// A round for each new catalog, and now and then for the pictures that failed.
    async fn prepare_pictures(&self) -> Infallible {
        let Some(pictures) = &self.state.pictures else {
            return pending().await;
        };
        let (mut prepared_version, mut prepared_at) = (0, Instant::now());
        loop {
            tokio::time::sleep(PAUSE_BETWEEN_PICTURE_ROUNDS).await;
            let catalog = Arc::clone(&self.state.snapshot().catalog);
            let version = catalog.version;
            if version == prepared_version && prepared_at.elapsed() < PICTURE_ROUND_PERIOD {
                continue;
            }
            let (pictures, clock) = (Arc::clone(pictures), self.state.clock.clone());
            let round = async move { prepare_upcoming(&pictures, catalog, clock.now()).await };
            prepared_at = Instant::now();
            let _ = self.state.threads.images.spawn(round).await;
            prepared_version = version;
        }
    }

    fn added(&self) -> impl Iterator<Item = Which> + use<> {
        (0..self.state.added_schedules.len()).map(Which::Added)
    }

    async fn follow_one(&self, which: Which) -> Error {
        if which == Which::Main {
            let news = self
                .state
                .added_schedules
                .iter()
                .map(|schedule| schedule.first_news());
            let _ = tokio::time::timeout(PATIENCE_FOR_SOURCES, join_all(news)).await;
        }
        let mut is_starting = which == Which::Main;
        loop {
            let outcome = self.sync_in_background(which).await;
            let catalog = Arc::clone(&self.state.snapshot().catalog);
            match (&outcome, catalog.faults.first()) {
                (Err(fault), _)
                    if fault.needs_operator() && !catalog.is_ready() && self.is_needed(which) =>
                {
                    return Error::of(fault);
                }
                (Ok(()), Some(fault)) if is_starting && self.has_every_field() => {
                    return fault.clone();
                }
                _ => {}
            }
            is_starting &= !catalog.is_ready();
            drop(catalog);
            let retry_after = outcome.err().and_then(|fault| fault.retry_after());
            schedule_of(&self.state, which).wait(retry_after).await;
        }
    }

    /// An added source is needed only where there is no other to serve.
    fn is_needed(&self, which: Which) -> bool {
        let mut statuses = self
            .state
            .added_schedules
            .iter()
            .map(|schedule| schedule.status());
        match which {
            Which::Main => self.has_every_field(),
            Which::Added(_) => {
                !self.state.snapshot().config.has_main_agenda()
                    && statuses.all(|status| status.failures > 0 && status.synced_at.is_none())
            }
        }
    }

    /// With no main agenda, a source that is late may yet bring a category that the settings name.
    fn has_every_field(&self) -> bool {
        let publisher = || {
            self.publisher
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
        };
        self.state.snapshot().config.has_main_agenda() || publisher().has_every_source()
    }

    async fn sync_in_background(&self, which: Which) -> Result<(), SyncError> {
        let portal = self.clone();
        let task = self.state.threads.sync.spawn(async move {
            let position = match which {
                Which::Main => 0,
                Which::Added(position) => position + 1,
            };
            let mut kept = portal.services[position].lock().await;
            let mut service = match kept.take() {
                Some(service) => service,
                None => SyncService::start(
                    Arc::clone(&portal.state),
                    Arc::clone(&portal.publisher),
                    which,
                )?,
            };
            let outcome = service.sync().await;
            *kept = Some(service);
            outcome
        });
        task.await.unwrap_or_else(|_panic| {
            let cause = message!(
                "The sync task met a bug, and starts afresh.",
                fr = "La synchronisation a rencontré un bogue, et repart de zéro."
            );
            schedule_of(&self.state, which).report(|status| status.failed(cause.to_string()));
            Err(SyncError::unavailable(cause))
        })
    }

    /// Returns once there is something to serve or a sync has failed, or after `patience`.
    pub(crate) async fn warmed_up(&self, patience: Duration) {
        let of_desk = join_all(self.state.desk.iter().map(|desk| desk.first_round()));
        let both = join(self.state.schedule.first_outcome(), of_desk);
        let _ = tokio::time::timeout(patience, both).await;
        self.state.follow_desk();
    }
}
