//! The venues that events name, each with a slug of its own.

use std::collections::BTreeMap;
use std::sync::Arc;

use foldhash::HashMap;

use super::EventIndex;
use crate::agenda::{Event, Slug, Uid, Venue};

/// A venue as the catalog knows it.
pub struct KnownVenue {
    /// As the most recently changed of its events describes it.
    pub venue: Venue,
    pub slug: Slug,
    pub indexes: Vec<EventIndex>,
}

/// Every venue of a catalog, by uid and by slug.
pub struct Venues {
    /// In the order of their uids.
    pub all: Vec<KnownVenue>,
    by_uid: HashMap<Uid, usize>,
    by_slug: HashMap<Slug, usize>,
}

impl Venues {
    pub fn build(events: &[Arc<Event>]) -> Self {
        let mut found: BTreeMap<Uid, (&Event, &Venue, Vec<EventIndex>)> = BTreeMap::new();
        for (index, event) in (0..).zip(events) {
            let Some(venue) = &event.venue else { continue };
            let (latest, description, indexes) =
                found.entry(venue.uid).or_insert((event, venue, Vec::new()));
            if event.updated_at > latest.updated_at {
                (*latest, *description) = (event, venue);
            }
            indexes.push(index);
        }
        let mut venues = Self {
            all: Vec::new(),
            by_uid: HashMap::default(),
            by_slug: HashMap::default(),
        };
        for (position, (uid, (_, venue, indexes))) in found.into_iter().enumerate() {
            let own = venue
                .slug
                .clone()
                .filter(|slug| !venues.by_slug.contains_key(slug));
            let slug = own.unwrap_or_else(|| Slug::from_name(&venue.name, uid));
            venues.by_uid.insert(uid, position);
            venues.by_slug.insert(slug.clone(), position);
            venues.all.push(KnownVenue {
                venue: venue.clone(),
                slug,
                indexes,
            });
        }
        venues
    }

    pub fn get(&self, uid: Uid) -> Option<&KnownVenue> {
        self.by_uid.get(&uid).map(|&position| &self.all[position])
    }

    /// A slug that we made ends in the uid, so it still leads to the venue after a change of name.
    pub fn find(&self, slug: &str) -> Option<&KnownVenue> {
        let by_uid = || self.get(Uid(slug.rsplit('-').next()?.parse().ok()?));
        self.by_slug
            .get(slug)
            .map(|&position| &self.all[position])
            .or_else(by_uid)
    }
}
