//! Pages and selections share the top level of the site with the portal's own routes.

use super::StaticPage;
use crate::agenda::Slug;
use crate::config::Config;
use crate::error::{Result, error};

/// First path segments that belong to the portal, and that no page or selection may take.
pub const RESERVED_SEGMENTS: [&str; 17] = [
    "p",
    "events",
    "permalinks",
    "calendar",
    "map",
    "venues",
    "assets",
    "demo",
    "health",
    "ready",
    "share",
    "preview",
    "embed",
    "js",
    "api",
    "pass-culture",
    "__dev",
];

/// Fails on a name that is taken twice.
pub fn check(config: &Config, pages: &[StaticPage]) -> Result<()> {
    let slugs = pages
        .iter()
        .map(|page| &page.slug)
        .chain(config.selections.iter().map(|selection| &selection.slug));
    let mut taken = RESERVED_SEGMENTS.to_vec();
    for slug in slugs.map(Slug::as_str) {
        if taken.contains(&slug) {
            return Err(error!(
                "/{slug} is already an address of the site: give the page or selection another name."
            ));
        }
        taken.push(slug);
    }
    Ok(())
}
