//! Where an event takes place.

use serde::{Deserialize, Serialize};

use super::{Slug, Text, Uid, WebUrl, text};

/// As they end an address, folded.
pub(super) const COUNTRIES: [&str; 4] = ["france", "belgique", "suisse", "luxembourg"];
const EARTH_RADIUS_METRES: f64 = 6_371_000.0;

/// A text that is not known is empty.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Venue {
    pub uid: Uid,
    pub slug: Option<Slug>,
    pub name: String,
    pub address: String,
    pub postal_code: String,
    pub city: String,
    pub district: String,
    pub admin_level_3: String,
    pub department: String,
    pub region: String,
    pub country_code: String,
    pub point: Option<Point>,
    pub website: Option<WebUrl>,
    pub phone: String,
    pub email: String,
    pub image: Option<WebUrl>,
    pub image_credits: String,
    pub access: Text,
    pub description: Text,
}

impl Venue {
    /// The address with its postal code and city, which publishers may or may not have typed in it.
    pub fn full_address(&self) -> String {
        let has_postal_code =
            !self.postal_code.is_empty() && self.address.contains(&self.postal_code);
        if has_postal_code || text::fold(&self.address).ends_with(&text::fold(&self.city)) {
            return self.address.clone();
        }
        let town = format!("{} {}", self.postal_code, self.city);
        join_known([&self.address, town.trim()])
    }

    /// The same for two records of one place, however much of the town each has in its address.
    pub fn identity(&self) -> Option<[String; 3]> {
        let [city, code] = [&self.city, &self.postal_code].map(|part| text::words(part));
        if self.address.is_empty() || (city.is_empty() && code.is_empty()) {
            return None;
        }
        let street = self.street();
        // A town may have several codes, and a namesake in another department.
        let department = self.postal_code.chars().take(2).collect();
        let area = if street.is_empty() || city.is_empty() {
            code
        } else {
            vec![department]
        };
        Some([
            text::name_key(&self.name),
            street.join(" "),
            [area, city].concat().concat(),
        ])
    }

    /// The folded words of its address, up to the postal code or the town.
    pub fn street(&self) -> Vec<String> {
        let [mut street, city, code] =
            [&self.address, &self.city, &self.postal_code].map(|part| text::words(part));
        let start_of = |words: &[String], mark: &[String]| {
            words
                .windows(mark.len().max(1))
                .rposition(|run| run == mark)
                .unwrap_or(words.len())
        };
        street.truncate(start_of(&street, &code));
        // What follows the town is the country, unless the street is named after the town.
        let town = start_of(&street, &city);
        if street
            .iter()
            .skip(town + city.len())
            .all(|word| COUNTRIES.contains(&word.as_str()))
        {
            street.truncate(town);
        }
        street
    }

    pub fn name_and_address(&self) -> String {
        join_known([&self.name, &self.full_address()])
    }
}

fn join_known(parts: [&str; 2]) -> String {
    parts
        .into_iter()
        .filter(|part| !part.is_empty())
        .collect::<Vec<_>>()
        .join(", ")
}

/// A position on Earth, in degrees.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Point {
    pub lat: f64,
    pub lng: f64,
}

impl Point {
    pub fn new(lat: f64, lng: f64) -> Option<Self> {
        (lat.abs() <= 90.0 && lng.abs() <= 180.0).then_some(Self { lat, lng })
    }

    /// The great-circle distance.
    pub fn metres_to(self, other: Self) -> f64 {
        let haversine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
        let parallels = self.lat.to_radians().cos() * other.lat.to_radians().cos();
        let chord = haversine(other.lat - self.lat) + parallels * haversine(other.lng - self.lng);
        2.0 * EARTH_RADIUS_METRES * chord.sqrt().min(1.0).asin()
    }

    /// Whether the point is in the box, which may cross the antimeridian.
    pub fn is_within(self, south_west: Self, north_east: Self) -> bool {
        let (past_west, before_east) = (self.lng >= south_west.lng, self.lng <= north_east.lng);
        let in_width = if south_west.lng <= north_east.lng {
            past_west && before_east
        } else {
            past_west || before_east
        };
        in_width && (south_west.lat..=north_east.lat).contains(&self.lat)
    }
}
