//! The venues that events name, each with a slug of its own.

use std::collections::BTreeMap;
use std::sync::Arc;

use foldhash::HashMap;

use super::Slot;
use crate::agenda::{Event, Slug, Uid, Venue};

/// A venue as the catalog knows it.
pub struct Place {
    /// As the most recently changed of its events describes it.
    pub venue: Venue,
    pub slug: Slug,
    pub slots: Vec<Slot>,
}

pub struct Places {
    /// In the order of their uids.
    pub all: Vec<Place>,
    by_uid: HashMap<Uid, usize>,
    by_slug: HashMap<Slug, usize>,
}

impl Places {
    pub fn build(events: &[Arc<Event>]) -> Self {
        let mut found: BTreeMap<Uid, (&Event, &Venue, Vec<Slot>)> = BTreeMap::new();
        for (slot, event) in (0..).zip(events) {
            let Some(venue) = &event.venue else { continue };
            let (latest, description, slots) = found.entry(venue.uid).or_insert((event, venue, Vec::new()));
            if event.updated_at > latest.updated_at {
                (*latest, *description) = (event, venue);
            }
            slots.push(slot);
        }
        let mut places = Self { all: Vec::new(), by_uid: HashMap::default(), by_slug: HashMap::default() };
        for (index, (uid, (_, venue, slots))) in found.into_iter().enumerate() {
            let own = venue.slug.clone().filter(|slug| !places.by_slug.contains_key(slug));
            let slug = own.unwrap_or_else(|| Slug::from_name(&venue.name, uid));
            places.by_uid.insert(uid, index);
            places.by_slug.insert(slug.clone(), index);
            places.all.push(Place { venue: venue.clone(), slug, slots });
        }
        places
    }

    pub fn get(&self, uid: Uid) -> Option<&Place> {
        self.by_uid.get(&uid).map(|&index| &self.all[index])
    }

    /// A slug that we made ends in the uid, so it still leads to the venue after a change of name.
    pub fn find(&self, slug: &str) -> Option<&Place> {
        let by_uid = || self.get(Uid(slug.rsplit('-').next()?.parse().ok()?));
        self.by_slug.get(slug).map(|&index| &self.all[index]).or_else(by_uid)
    }
}
