//! One sync, from the source to the catalog that requests read.

use std::sync::Arc;

use crate::agenda::{StoredAgenda, Timestamp};
use crate::catalog::ConfiguredCatalog;
use crate::config::Config;
use crate::error::Result;
use crate::mirror::Mirror;
use crate::partners::pass_culture;
use crate::problems;
use crate::sources::{self, SyncError};
use crate::web::AppState;

/// Syncs the mirror, and has the site serve each new revision of it.
pub struct SyncService {
    state: Arc<AppState>,
    mirror: Mirror,
    served_revision: Option<u64>,
}

impl SyncService {
    /// Serves the copy on disk at once, if there is one.
    pub fn start(state: Arc<AppState>) -> Result<Self> {
        let config = Arc::clone(&state.snapshot().config);
        let mut service = Self {
            state,
            mirror: Mirror::new(sources::open(&config)?),
            served_revision: None,
        };
        if let Some(saved_at) = service.mirror.use_disk(&config.data_dir) {
            service
                .state
                .schedule
                .report(|status| status.synced_at = status.synced_at.or(Some(saved_at)));
            // The settings may name a field that is newer than the copy, which the sync will bring.
            if let Err(fault) = service.publish() {
                tracing::warn!("The copy on disk is not served. {fault}");
            }
        }
        Ok(service)
    }

    pub async fn sync(&mut self) -> Result<(), SyncError> {
        let now = self.state.clock.now();
        let outcome = self
            .mirror
            .sync(now)
            .await
            .and_then(|()| Ok(self.publish()?));
        let schedule = &self.state.schedule;
        let base_filter_fault = self.state.snapshot().catalog.base_filter_fault.clone();
        self.report_problems(now);
        match &outcome {
            Ok(()) => schedule.report(|status| {
                status.succeeded(now);
                status.last_error = base_filter_fault.as_ref().map(ToString::to_string);
            }),
            // This one ends the start, and is said once, there.
            Err(fault) if fault.needs_operator() && !self.state.snapshot().catalog.is_ready() => {}
            Err(fault) => schedule.report(|status| status.failed(fault.to_string())),
        }
        self.mirror.save(now);
        // New events wait, so the caller is told; removals do not, so the schedule keeps its pace.
        outcome.and(base_filter_fault.map_or(Ok(()), |fault| Err(fault.into())))
    }

    /// Logs each problem once, when it appears.
    fn report_problems(&self, now: Timestamp) {
        let snapshot = self.state.snapshot();
        if !snapshot.catalog.is_ready() {
            return;
        }
        let problems = problems::list(
            &snapshot.config,
            &snapshot.catalog,
            &snapshot.catalog.at(now),
        );
        let problems: Vec<String> = problems.iter().map(ToString::to_string).collect();
        let known = self.state.problems.swap(Arc::new(problems.clone()));
        for problem in problems.iter().filter(|problem| !known.contains(problem)) {
            tracing::error!("{problem}");
        }
    }

    fn publish(&mut self) -> Result<()> {
        let revision = Some(self.mirror.revision());
        let Some(stored) = self
            .mirror
            .stored()
            .filter(|_| self.served_revision != revision)
        else {
            return Ok(());
        };
        let (snapshot, now) = (self.state.snapshot(), self.state.clock.now());
        let catalog = next_catalog(&snapshot.catalog, stored, &snapshot.config, now)?;

        tracing::info!("Serving {} events.", catalog.at(now).count());
        self.state.set_catalog(catalog);
        self.served_revision = revision;
        Ok(())
    }
}

/// The catalog of a stored agenda, with every setting that it contradicts among its faults.
pub fn next_catalog(
    previous: &ConfiguredCatalog,
    stored: &StoredAgenda,
    config: &Config,
    now: Timestamp,
) -> Result<ConfiguredCatalog> {
    let mut catalog = ConfiguredCatalog::after(previous, stored, config, now)?;
    let visible = catalog.at(now);
    catalog
        .faults
        .extend(pass_culture::check_settings(config, &visible).err());
    Ok(catalog)
}
