//! An agenda that suddenly lists far fewer events is more often broken than emptied.

use chrono::TimeDelta;

use crate::agenda::Timestamp;

/// How long a suspect loss of events must hold before it is believed.
const PATIENCE: TimeDelta = TimeDelta::minutes(10);

/// Whether the events that OpenAgenda no longer lists are believed to be gone.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Doubt {
    #[default]
    Believing,
    /// Every sync since then has shown a suspect loss.
    DoubtingSince(Timestamp),
}

impl Doubt {
    /// The state after a sync that shows this many suspect losses.
    pub fn after(self, suspect_losses: usize, now: Timestamp) -> Self {
        match self {
            _ if suspect_losses == 0 => Self::Believing,
            Self::Believing => {
                tracing::warn!(
                    "OpenAgenda no longer lists {suspect_losses} events; \
                     they stay until that has held for ten minutes."
                );
                Self::DoubtingSince(now)
            }
            Self::DoubtingSince(since) if now - since < PATIENCE => self,
            Self::DoubtingSince(_) => Self::Believing,
        }
    }
}
