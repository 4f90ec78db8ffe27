//! Where events come from. Private data and lenient parsing both stop here.

pub mod demo;
mod http;
mod interface;
mod openagenda;
mod saved;

pub use interface::{EventSource, SyncError};

use self::demo::DemoSource;
use self::openagenda::Follower;
use self::saved::SavedSource;
use crate::agenda::EventDefaults;
use crate::config::{Config, SourceSettings};
use crate::error::Result;

/// The source that the settings name.
pub fn open(config: &Config) -> Result<Box<dyn EventSource>> {
    let defaults = EventDefaults {
        lang: config.lang,
        zone: config.zone,
    };
    Ok(match &config.source {
        SourceSettings::Demo => Box::new(DemoSource::new(config.root.clone(), defaults)),
        SourceSettings::Export(folder) => Box::new(SavedSource::new(folder.clone(), defaults)),
        SourceSettings::Api(api) => Box::new(Follower::new(api, defaults)?),
    })
}
