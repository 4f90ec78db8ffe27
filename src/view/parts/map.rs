//! What a page's map shows.

use serde::Serialize;

use crate::agenda::Venue;

/// Both are empty on a page that has no map.
#[derive(Default, Serialize)]
pub struct MapView {
    /// Where the points of a search are fetched from.
    pub data_url: String,
    /// One place, as `latitude,longitude`.
    pub point: String,
}

impl MapView {
    pub fn of_search(data_url: String) -> Self {
        Self {
            data_url,
            ..Self::default()
        }
    }

    pub fn of_venue(venue: Option<&Venue>) -> Self {
        let point = venue
            .and_then(|venue| venue.point)
            .map(|point| format!("{},{}", point.lat, point.lng));
        Self {
            point: point.unwrap_or_default(),
            ..Self::default()
        }
    }
}
