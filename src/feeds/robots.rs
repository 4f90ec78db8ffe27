//! robots.txt: crawlers stay out of filtered pages, and still reach every event and every feed.

use crate::config::Config;

/// The only queries worth crawling: the lists that lead to events that `/` does not show.
const OPEN_QUERIES: [&str; 2] = ["relative=passed", "all=1"];
const FEEDS: [&str; 5] = ["ics", "rss", "json", "csv", "xlsx"];

pub fn write(config: &Config) -> String {
    let base = &config.root.path;
    let languages: Vec<String> = config
        .languages
        .iter()
        .skip(1)
        .map(|lang| format!("lang={}", lang.code()))
        .collect();
    let mut queries = languages.clone();
    for query in OPEN_QUERIES {
        queries.push(query.into());
        queries.extend(languages.iter().map(|lang| format!("{query}&{lang}")));
    }
    // The longest rule that matches wins; for crawlers that take the first, `Allow` comes first.
    let mut lines = vec!["User-agent: *".to_owned()];
    lines.extend(FEEDS.map(|extension| format!("Allow: {base}/*.{extension}?")));
    lines.extend(
        queries
            .iter()
            .map(|query| format!("Allow: {base}/*?{query}$")),
    );
    lines.extend(
        ["*?", "events/nav/", "api/", "pass-culture/"]
            .map(|path| format!("Disallow: {base}/{path}")),
    );
    format!(
        "{}\n\nSitemap: {}/sitemap.xml\n",
        lines.join("\n"),
        config.root
    )
}
