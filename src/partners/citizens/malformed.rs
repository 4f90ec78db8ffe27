//! The one error of the API.

/// A request that cannot be answered, in a sentence.
#[derive(Debug, PartialEq)]
pub struct Malformed(pub String);

impl Malformed {
    /// `at` counts characters from zero.
    pub(super) fn in_query(at: usize, problem: impl std::fmt::Display) -> Self {
        Self(format!("In q, at character {}: {problem}.", at + 1))
    }
}
