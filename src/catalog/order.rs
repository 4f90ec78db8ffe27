//! Puts matches in order, doing no more work than the page needs.

use super::matches::having;
use super::visible::DateKey;
use super::query::Order;
use super::{Bits, Facet, Matches, EventIndex};

/// Place, layer, date, and last the index, so that no two events tie.
type Key = ([u32; 2], u8, DateKey, EventIndex);

/// How many times dearer it is to key an event than to walk past it.
const KEYING_COST: usize = 8;

impl Matches<'_> {
    /// The matches from `offset` on, at most `limit` of them.
    pub fn page(&self, offset: usize, limit: usize) -> Vec<EventIndex> {
        let end = offset.saturating_add(limit);
        let mut indexes = Vec::new();
        let mut rest = self.bits.clone();
        if self.sort.locations.is_empty() {
            for leaders in self.leaders() {
                self.extend_in_order(&mut indexes, &rest & leaders, end);
                rest.difference_with(leaders);
            }
        }
        self.extend_in_order(&mut indexes, rest, end);
        indexes.split_off(offset.min(indexes.len()))
    }

    /// How many matches come before this event, and the ones just before and after it.
    pub fn neighbours(&self, index: EventIndex) -> (usize, Option<EventIndex>, Option<EventIndex>) {
        let key = self.key_maker();
        let own = key(index);
        let (mut position, mut before, mut after) = (0, None, None::<Key>);
        for other in self.indexes().map(key) {
            if other < own {
                position += 1;
                before = before.max(Some(other));
            } else if other > own && after.is_none_or(|after| other < after) {
                after = Some(other);
            }
        }
        (position, before.map(|key| key.3), after.map(|key| key.3))
    }

    /// Other matches that share keywords, the category or the venue with an event, the closest first.
    pub fn related(&self, index: EventIndex, limit: usize) -> Vec<EventIndex> {
        let catalog = &*self.visible.catalog;
        let sharing = |facet: Option<Facet>| {
            let Some((facet, column)) = facet.and_then(|facet| catalog.columns.get_key_value(&facet)) else {
                return catalog.nothing();
            };
            having(catalog, facet, column.of(index).iter().map(|&id| &column.values[id as usize].key))
        };
        let (keywords, venue) = (sharing(Some(Facet::Keyword)), sharing(Some(Facet::Venue)));
        let category = sharing(catalog.agenda.category_field().map(|field| Facet::Field(field.name.clone())));
        let mut rest = self.bits.clone();
        rest.remove(index as usize);
        let mut related = Vec::new();
        for kin in [&keywords & &category, keywords, &category & &venue, category, venue] {
            self.extend_in_order(&mut related, &rest & &kin, limit);
            rest.difference_with(&kin);
        }
        related
    }

    fn order(&self) -> Order {
        self.sort.order.unwrap_or(if self.title_hits.is_some() { Order::Score } else { Order::TimingsWithFeatured })
    }

    /// The sets whose events go before all others, the first set first.
    fn leaders(&self) -> Vec<&Bits> {
        match (self.order(), &self.title_hits) {
            (Order::Score, Some(hits)) => vec![&hits.every_word, &hits.some_word],
            (Order::TimingsWithFeatured | Order::LastTimingWithFeatured, _) => vec![&self.visible.catalog.featured],
            _ => Vec::new(),
        }
    }

    fn key_maker(&self) -> impl Fn(EventIndex) -> Key {
        let (catalog, order, leaders) = (&*self.visible.catalog, self.order(), self.leaders());
        let locations: Vec<_> = self.sort.locations.iter().filter_map(|facet| catalog.columns.get(facet)).collect();
        move |index| {
            let location =
                |n: usize| locations.get(n).map_or(0, |column| column.of(index).first().copied().unwrap_or(u32::MAX));
            let layer = leaders.iter().take_while(|leaders| !leaders.contains(index as usize)).count();
            let by_next = self.visible.date_keys[index as usize];
            let date = match order {
                Order::UpdatedAsc => (false, catalog.event(index).revised_at().timestamp_millis()),
                Order::UpdatedDesc => (false, -catalog.event(index).revised_at().timestamp_millis()),
                Order::LastTiming | Order::LastTimingWithFeatured if by_next.0 => by_next,
                Order::LastTiming | Order::LastTimingWithFeatured => (false, catalog.timeline.spans[index as usize].1),
                _ if self.window.is_some() => (false, self.timing(catalog.event(index)).begin.timestamp()),
                _ => by_next,
            };
            ([location(0), location(1)], layer as u8, date, index)
        }
    }

    /// Appends the first events of `layer` until `indexes` is `end` long.
    fn extend_in_order(&self, indexes: &mut Vec<EventIndex>, mut layer: Bits, end: usize) {
        let count = layer.count_ones(..);
        let wanted = end.saturating_sub(indexes.len()).min(count);
        if wanted == 0 {
            return;
        }
        let is_by_date = matches!(self.order(), Order::Timings | Order::TimingsWithFeatured | Order::Score);
        let is_dense = wanted.saturating_mul(layer.len()) <= count * count * KEYING_COST;
        if is_by_date && is_dense && self.sort.locations.is_empty() {
            // These orders exist already: walk one until enough of the layer has been met.
            let take = |&index: &EventIndex| {
                let is_new = layer.contains(index as usize);
                layer.remove(index as usize);
                is_new
            };
            match self.window {
                Some(window) => {
                    let entries = self.visible.catalog.timeline.within(window);
                    indexes.extend(entries.map(|entry| entry.index).filter(take).take(wanted));
                }
                None => indexes.extend(self.visible.by_date.iter().copied().filter(take).take(wanted)),
            }
            return;
        }
        let mut keys: Vec<Key> = layer.ones().map(|index| index as EventIndex).map(self.key_maker()).collect();
        if wanted < count {
            keys.select_nth_unstable(wanted);
            keys.truncate(wanted);
        }
        keys.sort_unstable();
        indexes.extend(keys.into_iter().map(|key| key.3));
    }
}
