//! How a call to OpenAgenda fails.

use std::time::Duration;

use crate::agenda::Uid;
use crate::error::error;
use crate::sources::{SyncError, http};

/// Why a call failed. No variant holds the key or any part of an answer's body.
#[derive(Clone, Debug, thiserror::Error)]
pub enum ApiError {
    #[error("OpenAgenda refused the key ({0})")]
    KeyRefused(u16),
    #[error("OpenAgenda knows no agenda {0}")]
    UnknownAgenda(Uid),
    #[error("OpenAgenda answered {status}.")]
    Status {
        status: u16,
        retry_after: Option<Duration>,
    },
    #[error("OpenAgenda cannot be reached: {0}.")]
    Unreachable(String),
    #[error("OpenAgenda cannot be reached: {0}.")]
    TimedOut(String),
    #[error("OpenAgenda's answer is unusable: {0}.")]
    Unusable(String),
}

impl From<reqwest::Error> for ApiError {
    fn from(cause: reqwest::Error) -> Self {
        if cause.is_timeout() {
            Self::TimedOut(http::root_cause(cause))
        } else {
            Self::Unreachable(http::root_cause(cause))
        }
    }
}

impl ApiError {
    /// Whether a smaller page might have come in time. A gateway answers 504 for a slow server.
    pub fn is_time_out(&self) -> bool {
        matches!(
            self,
            Self::TimedOut(_)
                | Self::Status {
                    status: 408 | 504,
                    ..
                }
        )
    }
    /// The main agenda and an added one are mended in different settings.
    pub fn for_sync(self, is_main: bool) -> SyncError {
        let cause = self.to_string();
        let mend = |of_main, of_added| {
            error!(
                "{cause}: check {}.",
                if is_main { of_main } else { of_added }
            )
            .into()
        };
        match self {
            Self::KeyRefused(_) => mend("PORTAL_KEY", "its `key`"),
            Self::UnknownAgenda(_) => mend("PORTAL_AGENDA_UID and PORTAL_API_URL", "its `agenda`"),
            Self::Status { retry_after, .. } => SyncError::Unavailable { cause, retry_after },
            Self::Unreachable(_) | Self::TimedOut(_) | Self::Unusable(_) => {
                SyncError::Unavailable {
                    cause,
                    retry_after: None,
                }
            }
        }
    }
}
