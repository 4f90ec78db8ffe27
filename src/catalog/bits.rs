//! Events by their position in a catalog, one by one and as sets.

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use crate::agenda::{Event, Uid};

/// An event's position in a catalog, whose events are in the order of their uids.
pub type EventIndex = u32;

/// A set of events, with one bit for each index.
pub type Bits = FixedBitSet;

/// Bits are worth their room once one event in this many is in the set.
pub const DENSE_RATIO: usize = 64;

/// Which events of the previous catalog are unchanged in the new one.
pub struct Carried {
    /// By old index.
    pub new_indexes: Vec<Option<EventIndex>>,
}

impl Carried {
    pub fn between(old: &[Arc<Event>], new: &[Arc<Event>], new_uids: &[Uid]) -> Self {
        let new_index = |event: &Arc<Event>| {
            let index = new_uids.binary_search(&event.uid).ok()?;
            // The catalog amends copies of a few events, which are then equal but not the same.
            let is_unchanged = Arc::ptr_eq(event, &new[index]) || *event == new[index];
            is_unchanged.then_some(index as EventIndex)
        };
        Self {
            new_indexes: old.iter().map(new_index).collect(),
        }
    }

    pub fn get(&self, old: EventIndex) -> Option<EventIndex> {
        self.new_indexes.get(old as usize).copied().flatten()
    }
}

/// Some events, in the form that is quickest to add to [`Bits`] for their number.
pub enum EventSet {
    Few(Vec<EventIndex>),
    Many(Bits),
}

impl EventSet {
    pub fn new(indexes: Vec<EventIndex>, event_count: usize) -> Self {
        if indexes.len() * DENSE_RATIO < event_count {
            return Self::Few(indexes);
        }
        let mut bits = Bits::with_capacity(event_count);
        Self::Few(indexes).add_to(&mut bits);
        Self::Many(bits)
    }

    pub fn add_to(&self, bits: &mut Bits) {
        match self {
            Self::Few(indexes) => indexes
                .iter()
                .for_each(|&index| bits.insert(index as usize)),
            Self::Many(own) => bits.union_with(own),
        }
    }
}
