//! A read of every event, which on a slow server may take several syncs.

use std::time::{Duration, Instant as Stopwatch};

use chrono::TimeDelta;

use super::client::{Client, Wanted};
use super::error::ApiError;
use super::paging::{ListingCount, Paging};
use super::reading::Reading;
use crate::agenda::{Agenda, StoredAgenda, Timestamp};

const PROGRESS_EVERY_EVENTS: usize = 3_000;
const PROGRESS_EVERY: Duration = Duration::from_secs(2);
/// A read that has got no further for this long starts again: its cursor may be the trouble.
const STALE_AFTER: TimeDelta = TimeDelta::hours(1);

/// The events read so far, and where the next page is.
pub struct WholeRead {
    pub reading: Reading,
    /// Whether an earlier sync read a part of it, some of which may have been removed since.
    pub is_resumed: bool,
    paging: Paging,
    /// The settings that the rows were parsed with.
    agenda: Agenda,
    advanced_at: Timestamp,
}

impl WholeRead {
    /// Takes up the interrupted read if its rows still hold, or else begins another.
    pub fn resume_or_begin(interrupted: Option<Self>, agenda: &Agenda, now: Timestamp) -> Self {
        match interrupted {
            Some(read)
                if read.paging.can_resume()
                    && read.agenda.parses_events_like(agenda)
                    && (now - read.advanced_at).abs() < STALE_AFTER =>
            {
                Self {
                    is_resumed: true,
                    ..read
                }
            }
            _ => Self {
                reading: Reading::default(),
                is_resumed: false,
                paging: Paging::default(),
                agenda: agenda.clone(),
                advanced_at: now,
            },
        }
    }

    pub async fn go_on(
        &mut self,
        client: &Client,
        known: Option<&StoredAgenda>,
        now: Timestamp,
    ) -> Result<ListingCount, ApiError> {
        let (mut rows, mut told_at) = (self.paging.received(), Stopwatch::now());
        let take = |row| {
            self.reading.take(row, known);
            self.advanced_at = now;
            rows += 1;
            if rows.is_multiple_of(PROGRESS_EVERY_EVENTS) || told_at.elapsed() >= PROGRESS_EVERY {
                told_at = Stopwatch::now();
                tracing::info!("Reading the agenda: {rows} events so far.");
            }
        };
        let outcome = client
            .go_on_listing(&mut self.paging, Wanted::All, &self.agenda, take)
            .await;
        if let Err(ApiError::Status { status: 400, .. }) = outcome {
            // The cursor is no longer taken.
            self.paging = Paging::default();
        }
        outcome
    }
}
