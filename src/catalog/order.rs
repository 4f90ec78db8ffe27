//! Puts matches in order, doing no more work than the page needs.

use std::cmp::Reverse;
use std::sync::Arc;

use super::date_order::DateKey;
use super::filters::having;
use super::query::{Direction, Order, Place, Sort};
use super::{Bits, EventIndex, Facet, Matches};
use crate::agenda::Event;

/// What events are sorted by, the first field first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    /// The ranks of the places that the order names.
    locations: [u32; Place::ALL.len()],
    is_straggler: bool,
    /// Which of the leading sets the event is in.
    layer: u8,
    date: DateKey,
    /// Last, so that no two events tie.
    index: EventIndex,
}

/// Where an event stands among the matches.
pub struct Neighbours<'a> {
    /// How many matches come before it.
    pub position: usize,
    pub previous: Option<&'a Event>,
    pub next: Option<&'a Event>,
}

/// How many times dearer it is to key an event than to walk past it.
const KEYING_COST: usize = 8;

impl<'a> Matches<'a> {
    /// The matches from `offset` on, at most `limit` of them.
    pub fn page(&self, offset: usize, limit: usize) -> Vec<&'a Arc<Event>> {
        let end = offset.saturating_add(limit);
        let mut indexes = Vec::new();
        let mut rest = self.bits.clone();
        if self.sort == Sort::default() {
            rest.difference_with(&self.stragglers);
        }
        let stragglers = &self.bits ^ &rest;
        for mut rest in [rest, stragglers] {
            if self.sort.locations.is_empty() {
                for leaders in self.leaders() {
                    self.extend_in_order(&mut indexes, &rest & leaders, end);
                    rest.difference_with(leaders);
                }
            }
            self.extend_in_order(&mut indexes, rest, end);
        }
        indexes
            .into_iter()
            .skip(offset)
            .map(|index| self.catalog.event(index))
            .collect()
    }

    /// `None` for an event that is not among the matches.
    pub fn neighbours(&self, event: &Event) -> Option<Neighbours<'a>> {
        let index = self
            .catalog
            .index_of(event.uid)
            .filter(|_| self.contains(event))?;
        let key_of = self.key_maker();
        let key = key_of(index);
        let mut position = 0;
        let (mut previous, mut next): (Option<Key>, Option<Key>) = (None, None);
        for other in self.bits.ones().map(|index| key_of(index as EventIndex)) {
            if other < key {
                position += 1;
                previous = previous.max(Some(other));
            } else if other > key && next.is_none_or(|next| other < next) {
                next = Some(other);
            }
        }
        let event_of = |key: Key| &**self.catalog.event(key.index);
        Some(Neighbours {
            position,
            previous: previous.map(event_of),
            next: next.map(event_of),
        })
    }

    /// Other matches that share keywords, the category or the venue with an event, the closest
    /// first.
    pub fn related(&self, event: &Event, limit: usize) -> Vec<&'a Arc<Event>> {
        let catalog = self.catalog;
        let Some(index) = catalog.index_of(event.uid) else {
            return Vec::new();
        };
        let sharing = |facet: Option<Facet>| {
            let Some((facet, column)) =
                facet.and_then(|facet| self.subset.columns.get_key_value(&facet))
            else {
                return catalog.nothing();
            };
            having(
                self.subset,
                facet,
                column
                    .of(index)
                    .iter()
                    .map(|&id| &column.values[id as usize].key),
            )
        };
        let (keywords, venue) = (sharing(Some(Facet::Keyword)), sharing(Some(Facet::Venue)));
        let category = sharing(catalog.agenda.category_field().and_then(Facet::of_field));
        let mut rest = self.bits.clone();
        rest.remove(index as usize);
        let mut related = Vec::new();
        for kin in [
            &keywords & &category,
            keywords,
            &category & &venue,
            category,
            venue,
        ] {
            self.extend_in_order(&mut related, &rest & &kin, limit);
            rest.difference_with(&kin);
        }
        related
            .into_iter()
            .map(|index| catalog.event(index))
            .collect()
    }

    fn is_straggler(&self, index: EventIndex) -> bool {
        self.stragglers.contains(index as usize) && self.sort == Sort::default()
    }

    fn order(&self) -> Order {
        self.sort.order.unwrap_or(if !self.ranks.is_empty() {
            Order::Score
        } else {
            Order::TimingsWithFeatured
        })
    }

    /// The sets whose events go before all others, the first set first.
    pub(super) fn leaders(&self) -> Vec<&Bits> {
        let by_order = match self.order() {
            Order::Score => self.ranks.iter().collect(),
            Order::TimingsWithFeatured | Order::LastTimingWithFeatured => [&self.catalog.featured]
                .into_iter()
                .chain(&self.arrangement)
                .collect(),
            _ => Vec::new(),
        };
        let named = self.named.iter().filter(|_| self.order() == Order::Score);
        named.chain(by_order).collect()
    }

    fn key_maker(&self) -> impl Fn(EventIndex) -> Key {
        let (order, leaders) = (self.order(), self.leaders());
        move |index| {
            let mut locations = [0; Place::ALL.len()];
            for (location, &(place, direction)) in locations.iter_mut().zip(&self.sort.locations) {
                *location = match (self.rank_of(place, index), direction) {
                    // An event with no such place goes last.
                    (None, _) => u32::MAX,
                    (Some(rank), Direction::Ascending) => rank,
                    (Some(rank), Direction::Descending) => u32::MAX - 1 - rank,
                };
            }
            let layer = leaders
                .iter()
                .take_while(|leaders| !leaders.contains(index as usize))
                .count();
            Key {
                locations,
                is_straggler: self.is_straggler(index),
                layer: layer as u8,
                date: self.date_key(index, order),
                index,
            }
        }
    }

    /// Where the event's place stands in the alphabet.
    fn rank_of(&self, place: Place, index: EventIndex) -> Option<u32> {
        let in_column = |facet| self.subset.columns.get(&facet)?.of(index).first().copied();
        match place {
            Place::Region => in_column(Facet::Region),
            Place::City => in_column(Facet::City),
            Place::Name => Some(
                self.subset
                    .venues
                    .get(self.catalog.event(index).venue.as_ref()?.uid)?
                    .name_rank,
            ),
        }
    }

    fn date_key(&self, index: EventIndex, order: Order) -> DateKey {
        let event = self.catalog.event(index);
        let usual = self.dates.keys[index as usize];
        match order {
            Order::UpdatedAsc => DateKey::Earliest(event.revised_at().timestamp_millis()),
            Order::UpdatedDesc => DateKey::Latest(Reverse(event.revised_at().timestamp_millis())),
            Order::LastTiming | Order::LastTimingWithFeatured => match usual {
                DateKey::Earliest(_) => {
                    DateKey::Earliest(self.catalog.timeline.spans[index as usize].last_begin)
                }
                past => past,
            },
            _ if self.window.is_some() => DateKey::Earliest(self.timing(event).begin.timestamp()),
            _ => usual,
        }
    }

    /// Appends the first events of `layer` until `indexes` is `end` long.
    pub(super) fn extend_in_order(
        &self,
        indexes: &mut Vec<EventIndex>,
        mut layer: Bits,
        end: usize,
    ) {
        let count = layer.count_ones(..);
        let wanted = end.saturating_sub(indexes.len()).min(count);
        if wanted == 0 {
            return;
        }
        let is_by_date = matches!(
            self.order(),
            Order::Timings | Order::TimingsWithFeatured | Order::Score
        );
        let is_dense = wanted.saturating_mul(layer.len()) <= count * count * KEYING_COST;
        // A named event may have no date in the window, where the walk would miss it.
        let is_walkable = self
            .named
            .as_ref()
            .is_none_or(|named| named.is_disjoint(&layer));
        if is_by_date && is_dense && is_walkable && self.sort.locations.is_empty() {
            // These orders exist already: walk one until enough of the layer has been met.
            let take = |&index: &EventIndex| {
                let is_new = layer.contains(index as usize);
                layer.remove(index as usize);
                is_new
            };
            match self.window {
                Some(window) => {
                    let entries = self.catalog.timeline.within(window);
                    indexes.extend(entries.map(|entry| entry.index).filter(take).take(wanted));
                }
                None => indexes.extend(self.dates.sorted.iter().copied().filter(take).take(wanted)),
            }
            return;
        }
        let mut keys: Vec<Key> = layer
            .ones()
            .map(|index| index as EventIndex)
            .map(self.key_maker())
            .collect();
        if wanted < count {
            keys.select_nth_unstable(wanted);
            keys.truncate(wanted);
        }
        keys.sort_unstable();
        indexes.extend(keys.into_iter().map(|key| key.index));
    }
}
