//! How a call to OpenAgenda fails.

use std::time::Duration;

use crate::agenda::Uid;
use crate::error::error;
use crate::sources::SyncError;

/// Why a call failed. No variant holds the key or any part of an answer's body.
#[derive(Clone, Debug, thiserror::Error)]
pub enum ApiError {
    #[error("OpenAgenda refused the key ({0}): check PORTAL_KEY.")]
    KeyRefused(u16),
    #[error("OpenAgenda knows no agenda {0}: check PORTAL_AGENDA_UID and PORTAL_API_URL.")]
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
}

impl From<ApiError> for SyncError {
    fn from(fault: ApiError) -> Self {
        let cause = fault.to_string();
        match fault {
            ApiError::KeyRefused(_) | ApiError::UnknownAgenda(_) => error!("{cause}").into(),
            ApiError::Status { retry_after, .. } => Self::Unavailable { cause, retry_after },
            ApiError::Unreachable(_) | ApiError::TimedOut(_) | ApiError::Unusable(_) => {
                Self::Unavailable {
                    cause,
                    retry_after: None,
                }
            }
        }
    }
}
