//! How a call to OpenAgenda fails.

use std::time::Duration;

use crate::config::{AgendaName, Api};
use crate::error::error;
use crate::sources::{SyncError, http};

/// Why a call failed. No variant holds the key or any part of an answer's body.
#[derive(Clone, Debug, thiserror::Error)]
pub enum ApiError {
    #[error("OpenAgenda refused the key ({0})")]
    KeyRefused(u16),
    #[error("OpenAgenda knows no agenda {0}")]
    UnknownAgenda(AgendaName),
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

    /// With the setting to mend, where there is one.
    pub fn for_sync(self, api: &Api) -> SyncError {
        let (
            cause,
            Api {
                agenda_origin,
                key_origin,
                ..
            },
        ) = (self.to_string(), api);
        match self {
            Self::KeyRefused(403) => error!(
                "{cause}: check {key_origin}. The key's account may also be no member of the agenda."
            ).into(),
            Self::KeyRefused(_) => error!("{cause}: check {key_origin}.").into(),
            Self::UnknownAgenda(AgendaName::Uid(_)) => error!("{cause}: check {agenda_origin}.").into(),
            Self::UnknownAgenda(AgendaName::Slug(_)) => error!(
                "{cause}: check {agenda_origin}. An agenda that is private or not indexed is \
                 found by its uid only."
            ).into(),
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
