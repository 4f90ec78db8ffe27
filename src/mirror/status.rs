//! How the mirror is doing, for `/ready` and the metrics.

use crate::agenda::Timestamp;

/// The outcome of the syncs so far.
#[derive(Clone, Debug, Default)]
pub struct SyncStatus {
    /// When the copy was last known to be right.
    pub synced_at: Option<Timestamp>,
    pub last_error: Option<String>,
    pub failures_in_a_row: u32,
    pub successes: u64,
    pub failures: u64,
    /// How many events the copy has, and how many warnings there are about them.
    pub event_count: usize,
    pub warning_count: usize,
}

impl SyncStatus {
    /// `name` is what the log calls the source.
    pub fn succeeded(&mut self, name: &str, now: Timestamp) {
        if self.failures_in_a_row > 0 {
            tracing::info!("{name} is in sync again.");
        }
        *self = Self {
            synced_at: Some(now),
            successes: self.successes + 1,
            last_error: None,
            failures_in_a_row: 0,
            ..*self
        };
    }

    pub fn failed(&mut self, cause: String) {
        tracing::warn!("The sync failed and will be tried again. {cause}");
        self.last_error = Some(cause);
        self.failures_in_a_row = self.failures_in_a_row.saturating_add(1);
        self.failures += 1;
    }
}
