//! The error that ends a command.

/// One sentence that names the cause and says what to change.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(pub(crate) String);

/// A result whose error is one sentence for the operator.
pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Makes an [`Error`] from a format string.
macro_rules! error {
    ($($format:tt)*) => { $crate::error::Error(format!($($format)*)) };
}
pub(crate) use error;
