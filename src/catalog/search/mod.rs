//! Full-text search on tantivy, and what a visitor's words mean.
//!
//! Hits are ranked by where and how exactly the words match, and then by date. BM25's scores depend
//! on an index's history, and so would differ between replicas.

mod documents;
mod families;
mod hits;
mod index;
mod saved;
mod shard;
mod spellings;
mod terms;
mod typos;

pub(super) use hits::Searcher;
pub use index::TextIndex;
pub use saved::IndexFolder;
pub use shard::{Document, Needle, SearchField};
pub(super) use terms::{QUOTES, is_exclusion};
