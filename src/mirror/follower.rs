//! Decides what to ask OpenAgenda at each sync, and what to believe of its answers.

use std::time::{Duration, Instant as Stopwatch};

use chrono::TimeDelta;
use foldhash::HashMap;

use super::stored::{Changes, SyncProgress, StoredAgenda};
use crate::agenda::{Agenda, Timestamp, Uid};
use crate::openagenda::{ApiError, Client, ListingCount, Wanted};

/// Changes may be indexed late, so each sync reads this much of the past again.
const OVERLAP: TimeDelta = TimeDelta::minutes(10);
/// After a bulk import the overlap shrinks to this many events, to stay within one call.
const MAX_OVERLAP_EVENTS: usize = 250;
const SWEEP_EVERY: TimeDelta = TimeDelta::hours(1);
const READ_WHOLE_EVERY: TimeDelta = TimeDelta::days(1);
/// How long a suspect loss of events must hold before it is believed.
const DOUBT: TimeDelta = TimeDelta::minutes(10);
/// With no copy yet, a listing shorter than its own total is taken at this attempt.
const FIRST_READ_ATTEMPTS: u32 = 3;
const UIDS_PER_CALL: usize = 100;
const PROGRESS_EVERY_EVENTS: usize = 3_000;
const PROGRESS_EVERY: Duration = Duration::from_secs(2);

pub struct Follower {
    client: Client,
    /// Listed events that are not shown, with their date of change.
    withheld: HashMap<Uid, Option<Timestamp>>,
    /// By how much OpenAgenda's total exceeded the events that could be named at the last sweep.
    unexplained: isize,
    swept_at: Option<Timestamp>,
    doubted_since: Option<Timestamp>,
    short_first_reads: u32,
}

impl Follower {
    pub fn new(client: Client) -> Self {
        Self {
            client,
            withheld: HashMap::default(),
            unexplained: 0,
            swept_at: None,
            doubted_since: None,
            short_first_reads: 0,
        }
    }

    pub async fn changes(&mut self, known: Option<&StoredAgenda>, now: Timestamp) -> Result<Changes, ApiError> {
        // Taken, so that a failed sync starts the wait again.
        let doubted_since = self.doubted_since.take();
        let agenda = self.client.agenda().await?;
        let mut changes = Changes::default();
        let mut progress = known.map(|stored| stored.progress).unwrap_or_default();
        let resumable = known.filter(|stored| !self.must_read_whole(stored, &agenda, now));
        let whole_listing = match resumable.zip(progress.changes_since) {
            Some((stored, since)) => self.read_changes(stored, since, &mut changes, now).await?,
            None => {
                progress = SyncProgress { read_whole_at: Some(now), read_with: Some(self.client.defaults), ..progress };
                Some(self.read_whole(known, &agenda, &mut changes).await?)
            }
        };
        changes.agenda = Some(agenda);
        if whole_listing.is_some() {
            changes.drop_unlisted(known);
        }

        let is_short = whole_listing.is_some_and(|listing| listing.received < listing.total);
        let loses_most = known.is_some_and(|stored| changes.dropped.len() * 2 > stored.events.len());
        if loses_most || (is_short && !changes.dropped.is_empty()) {
            let since = doubted_since.unwrap_or(now);
            if now - since < DOUBT {
                if doubted_since.is_none() {
                    let count = changes.dropped.len();
                    tracing::warn!(
                        "OpenAgenda no longer lists {count} events; they stay until that has held for ten minutes."
                    );
                }
                self.doubted_since = Some(since);
                self.swept_at = None;
                if resumable.is_none() {
                    // The next sync must put the same question.
                    changes.progress = Some(SyncProgress { read_whole_at: None, ..progress });
                }
                changes.dropped.clear();
                return Ok(changes);
            }
        }

        if whole_listing.is_some() {
            progress.is_partial = is_short && known.is_none_or(StoredAgenda::is_partial);
        }
        self.remember(&changes, whole_listing, now);
        progress.changes_since = progress.changes_since.max(Some(resume_point(&mut changes.stamps, now)));
        changes.progress = Some(progress);
        Ok(changes)
    }

    fn must_read_whole(&self, stored: &StoredAgenda, agenda: &Agenda, now: Timestamp) -> bool {
        let is_recent = stored.progress.read_whole_at.is_some_and(|at| (now - at).abs() < READ_WHOLE_EVERY);
        // Events were parsed with the old fields, one of which may now be private.
        !is_recent || stored.agenda.fields != agenda.fields || stored.progress.read_with != Some(self.client.defaults)
    }

    async fn read_whole(
        &mut self,
        known: Option<&StoredAgenda>,
        agenda: &Agenda,
        changes: &mut Changes,
    ) -> Result<ListingCount, ApiError> {
        let (mut rows, mut told_at) = (0_usize, Stopwatch::now());
        let take = |row| {
            changes.take(row, known);
            rows += 1;
            if rows.is_multiple_of(PROGRESS_EVERY_EVENTS) || told_at.elapsed() >= PROGRESS_EVERY {
                told_at = Stopwatch::now();
                tracing::info!("Reading the agenda: {rows} events so far.");
            }
        };
        let listing @ ListingCount { received, total } = self.client.list(Wanted::All, &agenda.fields, take).await?;
        if received < total {
            self.short_first_reads = self.short_first_reads.saturating_add(1);
            if known.is_none() && (received == 0 || self.short_first_reads < FIRST_READ_ATTEMPTS) {
                return Err(ApiError::Unusable(format!("it stopped at {received} of {total} events")));
            }
            tracing::warn!("OpenAgenda announces {total} events and lists {received}.");
        }
        Ok(listing)
    }

    /// Reads edits and removals, then sweeps all uids if that is called for, and returns the sweep.
    async fn read_changes(
        &self,
        stored: &StoredAgenda,
        since: Timestamp,
        changes: &mut Changes,
        now: Timestamp,
    ) -> Result<Option<ListingCount>, ApiError> {
        let (schema, known) = (&stored.agenda.fields, Some(stored));
        self.client.list(Wanted::ChangedSince(since), schema, |row| changes.take(row, known)).await?;
        let is_sweep_due = self.swept_at.is_none_or(|at| (now - at).abs() >= SWEEP_EVERY);
        if !is_sweep_due && self.client.total().await? == self.expected_total(stored, changes) {
            return Ok(None);
        }

        let mut sweep = Changes::default();
        let listing = self.client.list(Wanted::Stamps, schema, |row| sweep.take(row, known)).await?;
        let our_stamp = |uid: &Uid| {
            let stored =
                stored.events.get(uid).map(|event| &event.updated_at).filter(|_| !changes.removed.contains(uid));
            changes.listed.get(uid).or(stored).or(self.withheld.get(uid)).copied()
        };
        let is_outdated =
            |uid, stamp: &Option<Timestamp>| our_stamp(uid).is_none_or(|ours| stamp.is_some() && ours != *stamp);
        let outdated: Vec<Uid> =
            sweep.listed.iter().filter(|(uid, stamp)| is_outdated(uid, stamp)).map(|(&uid, _)| uid).collect();
        // These rows are out of order, so they must not move the point that the next sync resumes from.
        let stamps = std::mem::take(&mut changes.stamps);
        for uids in outdated.chunks(UIDS_PER_CALL) {
            self.client.list(Wanted::These(uids), schema, |row| changes.take(row, known)).await?;
        }
        changes.stamps = stamps;
        changes.edited.retain(|uid, _| sweep.listed.contains_key(uid));
        changes.listed = sweep.listed;
        Ok(Some(listing))
    }

    fn expected_total(&self, stored: &StoredAgenda, changes: &Changes) -> usize {
        let was_listed = |uid: &&Uid| stored.events.contains_key(uid) || self.withheld.contains_key(uid);
        let arrived = changes.listed.keys().filter(|uid| !was_listed(uid)).count();
        let left = changes.removed.iter().filter(was_listed).count();
        (stored.events.len() + self.withheld.len() + arrived - left).saturating_add_signed(self.unexplained)
    }

    fn remember(&mut self, changes: &Changes, whole_listing: Option<ListingCount>, now: Timestamp) {
        self.withheld.retain(|uid, _| !changes.edited.contains_key(uid) && !changes.removed.contains(uid));
        self.withheld.extend(changes.withheld.iter().map(|uid| (*uid, changes.listed.get(uid).copied().flatten())));
        if let Some(listing) = whole_listing {
            self.withheld.retain(|uid, _| changes.listed.contains_key(uid));
            self.unexplained = listing.total.cast_signed() - changes.listed.len().cast_signed();
            self.swept_at = Some(now);
        }
    }
}

/// Where the next read of changes starts, by OpenAgenda's own dates. One in the future counts as now.
fn resume_point(stamps: &mut [Timestamp], now: Timestamp) -> Timestamp {
    stamps.sort_unstable_by(|a, b| b.cmp(a));
    let Some(&newest) = stamps.first() else { return Timestamp::UNIX_EPOCH };
    let crowd = stamps.get(MAX_OVERLAP_EVENTS).map(|&stamp| stamp.min(now) + TimeDelta::milliseconds(1));
    (newest.min(now) - OVERLAP).max(crowd.unwrap_or(Timestamp::UNIX_EPOCH))
}
