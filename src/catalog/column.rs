//! One facet's values, indexed both ways: the events of a value, and the values of an event.

use std::borrow::Cow;

use foldhash::HashMap;

use super::{Bits, Slot};
use crate::agenda::{Lang, text};

/// A column with no more values than this is counted by intersecting sets.
const FEW_VALUES: usize = 32;
/// In other columns, a value gets a set once one event in this many has it.
const DENSE_RATIO: usize = 64;

/// Sets of languages, one bit each.
#[derive(Clone, Copy, Default)]
pub struct LanguageBits {
    /// The pages that the value is worth offering on.
    pub offered: u8,
    pub written: u8,
}

impl LanguageBits {
    pub const NEUTRAL: Self = Self { offered: u8::MAX, written: 0 };

    pub fn of(lang: Lang) -> u8 {
        1 << lang as u8
    }

    fn add(&mut self, other: Self) {
        self.offered |= other.offered;
        self.written |= other.written;
    }
}

pub struct Value {
    /// The folded spelling, which queries are compared with.
    pub key: String,
    /// The most common spelling.
    pub label: String,
    pub languages: LanguageBits,
    pub slots: Vec<Slot>,
    dense: Option<Bits>,
}

pub struct Column {
    /// In the order of their keys.
    pub values: Vec<Value>,
    /// An event's values are `entries[starts[slot]..starts[slot + 1]]`.
    starts: Vec<u32>,
    entries: Vec<u32>,
}

/// Gathers a column's values, event after event.
#[derive(Default)]
pub struct Builder<'a> {
    spellings: HashMap<Cow<'a, str>, (LanguageBits, Vec<Slot>)>,
}

impl<'a> Builder<'a> {
    pub fn add(&mut self, slot: Slot, spelling: impl Into<Cow<'a, str>>, languages: LanguageBits) {
        let spelling = spelling.into();
        if !spelling.is_empty() {
            let (known_languages, slots) = self.spellings.entry(spelling).or_default();
            known_languages.add(languages);
            slots.push(slot);
        }
    }

    pub fn finish(self, event_count: usize) -> Column {
        let mut values: Vec<Value> = Vec::with_capacity(self.spellings.len());
        for (label, (languages, slots)) in self.spellings {
            values.push(Value { key: text::fold(&label), label: label.into_owned(), languages, slots, dense: None });
        }
        values.sort_unstable_by(|a, b| (&a.key, b.slots.len(), &a.label).cmp(&(&b.key, a.slots.len(), &b.label)));
        values.dedup_by(|rarer, kept| {
            let is_same = rarer.key == kept.key;
            if is_same {
                kept.languages.add(rarer.languages);
                kept.slots.append(&mut rarer.slots);
            }
            is_same
        });

        let has_few_values = values.len() <= FEW_VALUES;
        let mut starts = vec![0_u32; event_count + 1];
        for value in &mut values {
            value.slots.sort_unstable();
            value.slots.dedup();
            value.slots.iter().for_each(|&slot| starts[slot as usize + 1] += 1);
            if has_few_values || value.slots.len() * DENSE_RATIO >= event_count {
                let dense = value.dense.insert(Bits::with_capacity(event_count));
                dense.extend(value.slots.iter().map(|&slot| slot as usize));
            }
        }
        (0..event_count).for_each(|slot| starts[slot + 1] += starts[slot]);
        let mut entries = vec![0; starts[event_count] as usize];
        let mut free = starts.clone();
        for (id, value) in (0..).zip(&values) {
            for &slot in &value.slots {
                entries[free[slot as usize] as usize] = id;
                free[slot as usize] += 1;
            }
        }
        Column { values, starts, entries }
    }
}

impl Value {
    pub fn add_to(&self, bits: &mut Bits) {
        match &self.dense {
            Some(dense) => bits.union_with(dense),
            None => self.slots.iter().for_each(|&slot| bits.insert(slot as usize)),
        }
    }
}

impl Column {
    pub fn position(&self, spelling: &str) -> Option<usize> {
        let key = text::fold(spelling);
        self.values.binary_search_by(|value| value.key.cmp(&key)).ok()
    }

    pub fn find(&self, spelling: &str) -> Option<&Value> {
        self.position(spelling).map(|id| &self.values[id])
    }

    /// The positions in `values` of an event's values.
    pub fn of(&self, slot: Slot) -> &[u32] {
        &self.entries[self.starts[slot as usize] as usize..self.starts[slot as usize + 1] as usize]
    }

    /// For each value, how many of these events have it.
    pub fn count(&self, among: &Bits) -> Vec<u32> {
        if self.values.len() <= FEW_VALUES {
            let count = |value: &Value| value.dense.as_ref().map_or(0, |dense| dense.intersection_count(among) as u32);
            return self.values.iter().map(count).collect();
        }
        let mut counts = vec![0; self.values.len()];
        for slot in among.ones() {
            self.of(slot as Slot).iter().for_each(|&id| counts[id as usize] += 1);
        }
        counts
    }
}
