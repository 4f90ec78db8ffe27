//! A JSON list that is written one item at a time.

use serde::{Serialize, Serializer};

/// As trees, 300 events of 800 dates would take hundreds of megabytes.
pub struct JsonList<I>(pub I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for JsonList<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}
