//! The parameters that mean something on every site, whatever its agenda's fields.

pub const CORNERS: [&str; 4] = [
    "geo[southWest][lat]",
    "geo[southWest][lng]",
    "geo[northEast][lat]",
    "geo[northEast][lng]",
];
/// Filters that are not facets.
pub const FILTERS: [&str; 15] = [
    "search",
    "relative",
    "when",
    "timings",
    "geo",
    "near",
    "radius",
    "uid",
    "slug",
    "updatedAt",
    "createdAt",
    "sort",
    "adminLevel1",
    "adminLevel2",
    "adminLevel4",
];

/// Filters that give way to a field of the agenda that has the same name.
pub const SWITCHES: [&str; 2] = ["free", "longRun"];

/// Parameters that the portal's routes read.
pub const NAVIGATION: [&str; 17] = [
    "lang",
    "pre",
    "nc",
    "size",
    "from",
    "limit",
    "offset",
    "subsetRandom",
    "favorites",
    "selection",
    "all",
    "embed",
    "facets",
    "rows",
    "data",
    "oaq",
    "page",
];
