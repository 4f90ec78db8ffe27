//! How to reach one agenda on OpenAgenda.

use super::values::Secret;
use crate::agenda::{Uid, WebUrl};

/// An agenda's address and key.
#[derive(Clone, Debug)]
pub struct Api {
    pub url: WebUrl,
    pub agenda: Uid,
    pub key: Secret,
    /// Whether `[agenda]` names it, and not `[[sources]]`.
    pub is_main: bool,
}
