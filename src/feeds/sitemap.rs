//! The sitemap: one file, or an index of several once it is past the protocol's limits.

use std::error::Error;

use sitemap_rs::sitemap::Sitemap;
use sitemap_rs::sitemap_index::SitemapIndex;
use sitemap_rs::url::{Link, Url};
use sitemap_rs::url_set::UrlSet;

use crate::agenda::{Lang, Timestamp};
use crate::view::RenderContext;
use crate::view::urls::{self, Route};

const MAX_URLS: usize = 50_000;
/// Under the protocol's 50 MB, since sizes are estimated.
const MAX_BYTES: usize = 45_000_000;
/// The markup around one address, and the address without its root and slug.
const MARKUP_BYTES: usize = 140;

/// A page, which has one URL for each of its languages.
struct Entry<'a> {
    route: Route<'a>,
    languages: Vec<Lang>,
    modified: Option<Timestamp>,
}

/// `/sitemap.xml`, or `/sitemap-{part}.xml` if that exists.
pub fn write(
    context: &RenderContext,
    part: Option<usize>,
) -> Result<Option<Vec<u8>>, Box<dyn Error>> {
    let parts = split(entries(context), context.config.root.to_string().len());
    let mut out = Vec::new();
    let entries = match (part, parts.as_slice()) {
        (None, [only]) => only,
        (None, _) => {
            let address = |number| {
                context
                    .link(Route::Path(&format!("/sitemap-{number}.xml")))
                    .absolute()
            };
            SitemapIndex::new(
                (1..=parts.len())
                    .map(|number| Sitemap::new(address(number), None))
                    .collect(),
            )?
            .write(&mut out)?;
            return Ok(Some(out));
        }
        (Some(number), _) if parts.len() > 1 && (1..=parts.len()).contains(&number) => {
            &parts[number - 1]
        }
        (Some(_), _) => return Ok(None),
    };
    // A `Url` is large, and a list of them that grew by doubling would take several times the
    // file's size.
    let mut urls = Vec::with_capacity(entries.iter().map(|entry| entry.languages.len()).sum());
    urls.extend(entries.iter().flat_map(|entry| entry.urls(context)));
    UrlSet::new(urls)?.write(&mut out)?;
    Ok(Some(out))
}

fn entries<'a>(context: &RenderContext<'a>) -> impl Iterator<Item = Entry<'a>> {
    let config = context.config;
    let undated = |route, languages| Entry {
        route,
        languages,
        modified: None,
    };
    let selections = context
        .catalog
        .selections
        .iter()
        .map(|selection| Route::List(Some(&selection.slug), 1));
    let lists = [Route::List(None, 1), Route::Venues(1)]
        .into_iter()
        .chain(selections);
    let lists = lists.map(move |route| undated(route, config.languages.clone()));
    let pages = context
        .theme
        .pages
        .iter()
        .map(move |page| undated(Route::Page(&page.slug), page.languages(config)));
    let venues = context
        .visible
        .venues()
        .map(move |known| undated(Route::Venue(&known.slug, 1), vec![config.lang]));
    let events = context.visible.events().map(|event| Entry {
        route: Route::Event(&event.slug),
        languages: context.event_languages(event),
        modified: event.updated_at,
    });
    lists.chain(pages).chain(venues).chain(events)
}

fn split<'a>(entries: impl Iterator<Item = Entry<'a>>, root_bytes: usize) -> Vec<Vec<Entry<'a>>> {
    let (mut parts, mut part) = (Vec::new(), Vec::new());
    let (mut urls, mut bytes) = (0, 0);
    for entry in entries {
        let count = entry.languages.len();
        let addresses = if count > 1 { count * (count + 1) } else { 1 };
        let size = addresses * (MARKUP_BYTES + root_bytes + entry.route.to_string().len());
        if urls + count > MAX_URLS || bytes + size > MAX_BYTES {
            parts.push(std::mem::take(&mut part));
            (urls, bytes) = (0, 0);
        }
        (urls, bytes) = (urls + count, bytes + size);
        part.push(entry);
    }
    parts.push(part);
    parts
}

impl Entry<'_> {
    fn urls(&self, context: &RenderContext) -> impl Iterator<Item = Url> {
        let address = |lang| urls::absolute(context.config, self.route, lang);
        let modified = self
            .modified
            .and_then(|at| jiff::Timestamp::from_second(at.timestamp()).ok());
        self.languages.iter().filter_map(move |&lang| {
            let mut url = Url::builder(address(lang));
            if self.languages.len() > 1 {
                url.links(
                    self.languages
                        .iter()
                        .map(|&lang| Link::new(lang.code().into(), address(lang))),
                );
            }
            if let Some(at) = modified {
                url.last_modified(at.to_zoned(jiff::tz::TimeZone::UTC));
            }
            url.build().ok()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn part_sizes(pages: usize, languages: &[Lang], root_bytes: usize) -> Vec<usize> {
        let entry = |_| Entry {
            route: Route::Venues(1),
            languages: languages.into(),
            modified: None,
        };
        split((0..pages).map(entry), root_bytes)
            .iter()
            .map(Vec::len)
            .collect()
    }

    #[test]
    fn a_file_holds_50_000_urls_counting_each_language() {
        assert_eq!(part_sizes(50_000, &[Lang::Fr], 30), [50_000]);
        assert_eq!(part_sizes(50_001, &[Lang::Fr], 30), [50_000, 1]);
        assert_eq!(part_sizes(25_001, &[Lang::Fr, Lang::En], 30), [25_000, 1]);
    }

    #[test]
    fn long_addresses_split_a_file_before_50_megabytes() {
        assert_eq!(part_sizes(50_000, &[Lang::Fr], 1_000).len(), 2);
    }
}
