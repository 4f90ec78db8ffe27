//! Some events of a catalog, with the indexes that hold their words.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::column::Column;
use super::venues::Venues;
use super::{Bits, Catalog, Facet};

/// Facets' spellings and venues' descriptions are taken from these events alone, so that nothing
/// of the others can show through them.
pub struct Subset {
    pub catalog: Arc<Catalog>,
    pub set: Bits,
    pub columns: BTreeMap<Facet, Column>,
    pub venues: Venues,
}

impl Subset {
    pub fn whole(catalog: Arc<Catalog>) -> Self {
        let mut set = catalog.nothing();
        set.insert_range(..);
        Self::new(catalog, set)
    }

    pub fn new(catalog: Arc<Catalog>, set: Bits) -> Self {
        let with_column = |facet: Facet| {
            let column = facet.column(&catalog.events, &set, catalog.lang);
            (facet, column)
        };
        Self {
            columns: Facet::all(&catalog.agenda).map(with_column).collect(),
            venues: Venues::build(&catalog.events, &set),
            set,
            catalog,
        }
    }
}
