//! A service that can be replaced while it serves.

use std::sync::Arc;

use arc_swap::ArcSwap;
use tower::{ServiceExt, service_fn};

use super::layers::SiteService;

/// A request goes to the one in place when it arrives, even on a connection that is older.
pub struct Switch<S>(Arc<ArcSwap<S>>);

impl<S: SiteService> Switch<S> {
    pub fn new(first: S) -> Self {
        Self(Arc::new(ArcSwap::from_pointee(first)))
    }

    pub fn set(&self, next: S) {
        self.0.store(Arc::new(next));
    }

    pub fn service(&self) -> impl SiteService + use<S> {
        let current = Arc::clone(&self.0);
        service_fn(move |request| S::clone(&current.load()).oneshot(request))
    }
}
