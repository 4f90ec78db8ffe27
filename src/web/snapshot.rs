//! The settings, the theme and the catalog, which are swapped as one.

use std::sync::Arc;

use super::security::Security;
use super::static_files::StaticFiles;
use crate::catalog::ConfiguredCatalog;
use crate::config::Config;
use crate::theme::Theme;

/// Everything that a response is made from. A handler keeps the one that it began with.
pub struct Snapshot {
    /// Part of every cache key.
    pub version: u64,
    pub config: Arc<Config>,
    pub theme: Arc<Theme>,
    pub catalog: Arc<ConfiguredCatalog>,
    pub(super) files: Arc<StaticFiles>,
    pub(super) security: Security,
}

impl Snapshot {
    pub(super) fn first(config: Config, theme: Theme, catalog: ConfiguredCatalog) -> Self {
        Self {
            version: 0,
            files: Arc::new(StaticFiles::new(&theme)),
            security: Security::new(&config, &theme, &catalog),
            config: Arc::new(config),
            theme: Arc::new(theme),
            catalog: Arc::new(catalog),
        }
    }

    /// The next snapshot, made of these parts.
    pub(super) fn successor(&self, theme: &Arc<Theme>, catalog: &Arc<ConfiguredCatalog>) -> Self {
        let files = if Arc::ptr_eq(theme, &self.theme) {
            Arc::clone(&self.files)
        } else {
            Arc::new(StaticFiles::new(theme))
        };
        Self {
            version: self.version + 1,
            files,
            security: Security::new(&self.config, theme, catalog),
            config: Arc::clone(&self.config),
            theme: Arc::clone(theme),
            catalog: Arc::clone(catalog),
        }
    }
}
