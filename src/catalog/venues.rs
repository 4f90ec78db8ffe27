//! The venues that events name, each with a slug of its own.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use foldhash::HashMap;

use super::search::{Document, SearchField, TextIndex};
use super::{Bits, EventIndex};
use crate::agenda::{Event, Lang, Languages, Slug, Uid, Venue, text};

/// A venue that has events on the site.
pub struct KnownVenue {
    /// As the most recently changed of those events describes it.
    pub venue: Arc<Venue>,
    pub slug: Slug,
    /// Its events, and those of its twins.
    pub(super) indexes: Vec<EventIndex>,
    /// The uid of an earlier record of the same place, which stands for this one on the site.
    pub(super) twin_of: Option<Uid>,
    /// Where its name stands in the alphabet, among the others.
    pub(super) name_rank: u32,
}

/// The venues of some events, by uid and by slug.
#[derive(Default)]
pub struct Venues {
    /// In the order of their uids.
    pub all: Vec<KnownVenue>,
    by_uid: HashMap<Uid, usize>,
    by_slug: HashMap<Slug, usize>,
    /// By language. Few sites are ever asked to search their venues.
    text_indexes: [OnceLock<Option<TextIndex>>; Lang::ALL.len()],
}

impl Venues {
    pub fn build(events: &[Arc<Event>], among: &Bits) -> Self {
        let mut hosted: BTreeMap<Uid, Vec<EventIndex>> = BTreeMap::new();
        for index in among.ones() {
            if let Some(venue) = &events[index].venue {
                hosted
                    .entry(venue.uid)
                    .or_default()
                    .push(index as EventIndex);
            }
        }
        let mut venues = Self::default();
        for indexes in hosted.into_values() {
            let hosted = indexes.iter().rev().map(|&index| &events[index as usize]);
            // An added event has its venue from one of the others, maybe in part.
            let latest = hosted.max_by_key(|event| (!event.uid.is_derived(), event.updated_at));
            if let Some(venue) = latest.and_then(|event| event.venue.clone()) {
                venues.add(venue, indexes);
            }
        }
        venues.join_twins();
        let mut by_name: Vec<&mut KnownVenue> = venues.all.iter_mut().collect();
        by_name.sort_by_cached_key(|known| text::fold(&known.venue.name));
        for (rank, known) in (0..).zip(by_name) {
            known.name_rank = rank;
        }
        venues
    }

    fn add(&mut self, venue: Arc<Venue>, indexes: Vec<EventIndex>) {
        let free_slug = venue
            .slug
            .clone()
            .filter(|slug| !self.by_slug.contains_key(slug));
        let slug = free_slug.unwrap_or_else(|| Slug::from_name(&venue.name, venue.uid));
        self.by_uid.insert(venue.uid, self.all.len());
        self.by_slug.insert(slug.clone(), self.all.len());
        self.all.push(KnownVenue {
            venue,
            slug,
            indexes,
            twin_of: None,
            name_rank: 0,
        });
    }

    fn join_twins(&mut self) {
        let mut firsts: HashMap<[String; 3], usize> = HashMap::default();
        for position in 0..self.all.len() {
            let Some(identity) = self.all[position].venue.identity() else {
                continue;
            };
            let first = *firsts.entry(identity).or_insert(position);
            if first != position {
                self.all[position].twin_of = Some(self.all[first].venue.uid);
                let indexes = self.all[position].indexes.clone();
                self.all[first].indexes.extend(indexes);
            }
        }
    }

    /// The record of this uid, even if it is a twin.
    pub fn record(&self, uid: Uid) -> Option<&KnownVenue> {
        self.by_uid.get(&uid).map(|&position| &self.all[position])
    }

    /// The venue that stands for this uid.
    pub fn get(&self, uid: Uid) -> Option<&KnownVenue> {
        let record = self.record(uid)?;
        record
            .twin_of
            .map_or(Some(record), |first| self.record(first))
    }

    /// A slug that we made ends in the uid, so it still leads to the venue after a change of name.
    pub fn find(&self, slug: &str) -> Option<&KnownVenue> {
        let named = self
            .by_slug
            .get(slug)
            .map(|&position| self.all[position].venue.uid);
        self.get(named.or_else(|| Slug::final_uid(slug))?)
    }

    /// An index whose documents are the venues, in their order.
    pub fn text_index(&self, languages: Languages) -> Option<&TextIndex> {
        let [page_lang, .., site_lang] = languages.0;
        let document = |KnownVenue { venue, .. }: &KnownVenue| {
            let mut document = Document::default();
            document.add(SearchField::Title, &venue.name);
            document.add(SearchField::Summary, venue.description.text(languages));
            document.add(SearchField::Venue, &venue.name_and_address());
            document
        };
        let build =
            || TextIndex::of_documents(self.all.iter().map(document).collect(), site_lang).ok();
        self.text_indexes[page_lang as usize]
            .get_or_init(build)
            .as_ref()
    }
}
