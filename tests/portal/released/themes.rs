//! Templates, blocks, variables, labels, classes and custom properties.

use std::collections::BTreeSet;
use std::fs;

use super::{full_site, sample, sample_path};
use crate::support::*;
use crate::themes::PAGES;

/// Each page's template, and an address of [`full_site`] that it renders.
const PAGE_TEMPLATES: [(&str, &str); 11] = [
    ("list.html", "/?size=5&status=1"),
    ("event.html", "/events/event-2"),
    ("month.html", "/calendar/2090-01?size=5&status=1"),
    ("map.html", "/map?size=5&status=1"),
    ("venues.html", "/venues"),
    ("venue.html", "/venues/salle-1"),
    ("page.html", "/accessibility"),
    ("error.html", "/nothing"),
    ("embed.html", "/embed"),
    ("preview.html", "/preview"),
    ("cards.html", "/events"),
];
/// The release had these, and no built-in page that showed them.
const LABELS_NEVER_SHOWN: [&str; 2] = ["internal_title", "internal_text"];

/// The names of the files in a folder of the sample theme.
fn files_in(folder: &str) -> Vec<String> {
    let entries = fs::read_dir(sample_path("theme").join(folder))
        .unwrap()
        .map(Result::unwrap);
    let files = entries.filter(|entry| entry.path().is_file());
    files
        .map(|file| format!("{folder}/{}", file.file_name().display()))
        .collect()
}

fn theme_file(name: &str) -> String {
    sample(&format!("theme/{name}"))
}

fn url_of(template: &str) -> &'static str {
    PAGE_TEMPLATES
        .iter()
        .find(|(name, _)| *name == template)
        .unwrap()
        .1
}

/// A theme that fails gets the built-in page, which has no mark.
#[tokio::test]
async fn a_theme_of_the_releases_templates_and_labels_renders_every_kind_of_page() {
    const MARK: &str = "<!-- released -->";
    let mut site = Site::demo().settings("analytics.google_id = 'G-1'");
    for name in ["templates", "templates/partials", "locales"]
        .into_iter()
        .flat_map(files_in)
    {
        let mark = if name.ends_with("/base.html") || name.ends_with("/cards.html") {
            MARK
        } else {
            ""
        };
        site = site.theme_file(&name, format!("{mark}{}", theme_file(&name)));
    }
    let site = site.start().await;
    for url in PAGES {
        // Fluent writes `{$name}` for an argument that it was not given.
        site.get(url).await.has(MARK).lacks("{$");
    }
}

#[tokio::test]
async fn every_block_can_be_overridden() {
    for (template, url) in [("base.html", "/")].into_iter().chain(PAGE_TEMPLATES) {
        let source = theme_file(&format!("templates/{template}"));
        let blocks: Vec<&str> = source
            .split(" block ")
            .skip(1)
            .filter_map(|rest| rest.split(' ').next())
            .collect();
        let mut marked = format!("{{% extends 'builtin/{template}' %}}");
        for block in &blocks {
            marked += &format!("{{% block {block} %}}[{block}]{{{{ super() }}}}{{% endblock %}}");
        }
        let site = full_site()
            .theme_file(&format!("templates/{template}"), marked)
            .start()
            .await;
        let page = site.get(url).await;
        // Every page replaces the base's empty `content`.
        for block in blocks
            .iter()
            .filter(|&&block| (template, block) != ("base.html", "content"))
        {
            page.has(&format!("[{block}]"));
        }
    }
}

#[tokio::test]
async fn every_partial_is_still_used() {
    let partials = files_in("templates/partials");
    let mut site = full_site();
    for name in &partials {
        site = site.theme_file(name, format!("[{name}]{}", theme_file(name)));
    }
    let site = site.start().await;
    let mut shown = site.ok("/?city=Nowhere").await.body;
    for (_, url) in PAGE_TEMPLATES {
        shown += &site.get(url).await.body;
    }
    for name in partials {
        assert!(shown.contains(&format!("[{name}]")), "{name}");
    }
}

/// Template code that prints `[object.member]` for each member that has the right kind.
fn probe(object: &str, members: &[&str]) -> String {
    let mut steps = object.split("[]");
    let mut code = format!("{{% with item = {} %}}", steps.next().unwrap());
    let mut closing = String::from("{% endwith %}");
    for step in steps {
        code += &format!("{{% for each in item %}}{{% with item = each{step} %}}");
        closing.insert_str(0, "{% endwith %}{% endfor %}");
    }
    for member in members {
        let (name, kind) = member.split_once(':').unwrap_or((member, "string"));
        code += &format!("{{% if item.{name} is {kind} %}}[{object}.{member}]{{% endif %}}");
    }
    code + &closing
}

#[tokio::test]
async fn every_variable_is_there_and_of_the_same_kind() {
    let promised = sample("variables.txt");
    for (template, _) in PAGE_TEMPLATES {
        let lines = promised
            .lines()
            .filter_map(|line| line.strip_prefix(template));
        let objects: Vec<Vec<&str>> = lines
            .map(|line| line.split_whitespace().collect())
            .collect();
        assert!(!objects.is_empty(), "{template}");
        let code: String = objects
            .iter()
            .map(|words| probe(words[0], &words[1..]))
            .collect();
        let site = full_site()
            .theme_file(&format!("templates/{template}"), code)
            .start()
            .await;
        let mut shown = site.get(url_of(template)).await.body;
        if template == "list.html" {
            // Only the home page has featured cards and alternates.
            shown += &site.ok("/").await.body;
        }
        for words in objects {
            for member in &words[1..] {
                let expected = format!("[{}.{member}]", words[0]);
                assert!(shown.contains(&expected), "{template} lacks {expected}");
            }
        }
    }
}

#[test]
fn every_label_is_there() {
    let names = |source: &str| -> BTreeSet<String> {
        let definitions = source
            .lines()
            .filter(|line| line.starts_with(char::is_alphabetic));
        definitions
            .filter_map(|line| Some(line.split_once(" =")?.0.to_owned()))
            .collect()
    };
    let mut lost =
        &names(&theme_file("locales/en.ftl")) - &names(include_str!("../../../locales/en.ftl"));
    lost.retain(|name| !LABELS_NEVER_SHOWN.contains(&name.as_str()));
    assert_eq!(lost, BTreeSet::new());
}

#[tokio::test]
async fn every_class_and_custom_property_is_in_the_stylesheet() {
    let stylesheet = full_site().start().await.ok("/assets/site.css").await.body;
    let is_name = |c: char| c.is_ascii_alphanumeric() || c == '-';
    for name in sample("styles.txt").split_whitespace() {
        let mut uses = stylesheet.split(name).skip(1);
        assert!(uses.any(|rest| !rest.starts_with(is_name)), "{name}");
    }
}
