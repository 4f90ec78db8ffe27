//! Puts matches in order, doing no more work than the page needs.

use super::matches::having;
use super::moment::DateKey;
use super::query::Order;
use super::{Bits, Facet, Matches, Slot};

/// Place, layer, date, and last the slot, so that no two events tie.
type Key = ([u32; 2], u8, DateKey, Slot);

/// How many times dearer it is to key an event than to walk past it.
const KEYING_COST: usize = 8;

impl Matches<'_> {
    /// The matches from `offset` on, at most `limit` of them.
    pub fn page(&self, offset: usize, limit: usize) -> Vec<Slot> {
        let end = offset.saturating_add(limit);
        let mut slots = Vec::new();
        let mut rest = self.bits.clone();
        if self.sort.places.is_empty() {
            for leaders in self.leaders() {
                self.extend_in_order(&mut slots, &rest & leaders, end);
                rest.difference_with(leaders);
            }
        }
        self.extend_in_order(&mut slots, rest, end);
        slots.split_off(offset.min(slots.len()))
    }

    /// How many matches come before this event, and the ones just before and after it.
    pub fn neighbours(&self, slot: Slot) -> (usize, Option<Slot>, Option<Slot>) {
        let key = self.key_maker();
        let own = key(slot);
        let (mut index, mut before, mut after) = (0, None, None::<Key>);
        for other in self.slots().map(key) {
            if other < own {
                index += 1;
                before = before.max(Some(other));
            } else if other > own && after.is_none_or(|after| other < after) {
                after = Some(other);
            }
        }
        (index, before.map(|key| key.3), after.map(|key| key.3))
    }

    /// Other matches that share keywords, the category or the venue with an event, the closest first.
    pub fn related(&self, slot: Slot, limit: usize) -> Vec<Slot> {
        let catalog = &*self.moment.catalog;
        let sharing = |facet: Option<Facet>| {
            let Some((facet, column)) = facet.and_then(|facet| catalog.columns.get_key_value(&facet)) else {
                return catalog.nothing();
            };
            having(catalog, facet, column.of(slot).iter().map(|&id| &column.values[id as usize].key))
        };
        let (keywords, venue) = (sharing(Some(Facet::Keyword)), sharing(Some(Facet::Venue)));
        let category = sharing(catalog.agenda.category_field().map(|field| Facet::Field(field.name.clone())));
        let mut rest = self.bits.clone();
        rest.remove(slot as usize);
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
            (Order::TimingsWithFeatured | Order::LastTimingWithFeatured, _) => vec![&self.moment.catalog.featured],
            _ => Vec::new(),
        }
    }

    fn key_maker(&self) -> impl Fn(Slot) -> Key {
        let (catalog, order, leaders) = (&*self.moment.catalog, self.order(), self.leaders());
        let places: Vec<_> = self.sort.places.iter().filter_map(|facet| catalog.columns.get(facet)).collect();
        move |slot| {
            let place =
                |n: usize| places.get(n).map_or(0, |column| column.of(slot).first().copied().unwrap_or(u32::MAX));
            let layer = leaders.iter().take_while(|leaders| !leaders.contains(slot as usize)).count();
            let by_next = self.moment.date_keys[slot as usize];
            let date = match order {
                Order::UpdatedAsc => (false, catalog.event(slot).revised_at().timestamp_millis()),
                Order::UpdatedDesc => (false, -catalog.event(slot).revised_at().timestamp_millis()),
                Order::LastTiming | Order::LastTimingWithFeatured if by_next.0 => by_next,
                Order::LastTiming | Order::LastTimingWithFeatured => (false, catalog.timeline.spans[slot as usize].1),
                _ if self.window.is_some() => (false, self.timing(catalog.event(slot)).begin.timestamp()),
                _ => by_next,
            };
            ([place(0), place(1)], layer as u8, date, slot)
        }
    }

    /// Appends the first events of `layer` until `slots` is `end` long.
    fn extend_in_order(&self, slots: &mut Vec<Slot>, mut layer: Bits, end: usize) {
        let count = layer.count_ones(..);
        let wanted = end.saturating_sub(slots.len()).min(count);
        if wanted == 0 {
            return;
        }
        let is_by_date = matches!(self.order(), Order::Timings | Order::TimingsWithFeatured | Order::Score);
        let is_dense = wanted.saturating_mul(layer.len()) <= count * count * KEYING_COST;
        if is_by_date && is_dense && self.sort.places.is_empty() {
            // These orders exist already: walk one until enough of the layer has been met.
            let take = |&slot: &Slot| {
                let is_new = layer.contains(slot as usize);
                layer.remove(slot as usize);
                is_new
            };
            match self.window {
                Some(window) => {
                    let entries = self.moment.catalog.timeline.within(window);
                    slots.extend(entries.map(|entry| entry.slot).filter(take).take(wanted));
                }
                None => slots.extend(self.moment.by_date.iter().copied().filter(take).take(wanted)),
            }
            return;
        }
        let mut keys: Vec<Key> = layer.ones().map(|slot| slot as Slot).map(self.key_maker()).collect();
        if wanted < count {
            keys.select_nth_unstable(wanted);
            keys.truncate(wanted);
        }
        keys.sort_unstable();
        slots.extend(keys.into_iter().map(|key| key.3));
    }
}
