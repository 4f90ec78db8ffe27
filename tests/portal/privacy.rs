//! Private data stops at the client, and the key goes nowhere.

use std::fs;

use parvis::Config;
use serde_json::json;

use crate::support::api::{Fault, KEY};
use crate::support::*;

async fn everything_shown_or_stored(site: &Site) -> String {
    let mut all = String::new();
    let feeds = ["json?facets=1", "ics", "rss", "csv"].map(|format| format!("/events.{format}"));
    for url in feeds.iter().map(String::as_str).chain([
        "/",
        "/events/event-1",
        "/events",
        "/sitemap.xml",
        "/api/event/",
        "/ready",
    ]) {
        all += &site.ok(url).await.body;
    }
    for entry in fs::read_dir(site.folder.path().join("parvis-data")).unwrap() {
        all += &fs::read_to_string(entry.unwrap().path()).unwrap();
    }
    all
}

#[tokio::test]
async fn members_private_fields_drafts_and_the_key_reach_no_page_feed_template_or_file() {
    let private = json!({
        "member": { "name": "PRIVATE", "email": "PRIVATE@example.org" },
        "budget": "PRIVATE",
        "unlisted": "PRIVATE",
        "note": "Public note",
        "registration": [{ "type": "link", "value": "https://example.org", "data": { "token": "PRIVATE" } }],
        "links": [{ "link": "https://example.org", "data": { "html": "PRIVATE" } }],
    });
    let hidden = [
        json!({ "state": 1 }),
        json!({ "state": "?" }),
        json!({ "draft": 1 }),
    ];
    let hidden = (2..).zip(hidden).map(|(uid, mark)| {
        event(
            uid,
            with(mark, json!({ "title": "PRIVATE", "slug": "PRIVATE" })),
        )
    });
    let site = Site::of([event(1, private)].into_iter().chain(hidden).collect())
        .agenda(json!({ "settings": { "inbox": { "email": "PRIVATE@example.org" } } }))
        .theme_file(
            "templates/event.html",
            "{{ event.fields|tojson }}{{ debug() }}",
        )
        .start()
        .await;
    site.api.fail(Fault::Status(403));
    site.portal.sync().await.unwrap_err();
    let all = everything_shown_or_stored(&site).await
        + &format!("{:?}", Config::load(&site.sources).unwrap());
    assert!(all.contains("Public note"));
    assert!(!all.contains("PRIVATE") && !all.contains("budget") && !all.contains(KEY));
    assert!(site.uids("search=private").await.is_empty());
}

#[tokio::test]
async fn a_field_that_turns_private_leaves_the_pages_and_the_disk() {
    let mut all = events(100);
    all[0]["note"] = json!("PRIVATE");
    let site = Site::with(all).await;
    assert!(everything_shown_or_stored(&site).await.contains("PRIVATE"));
    site.api.data().settings["schema"]["fields"][5]["read"] = json!(["moderator"]);
    site.sync().await;
    assert!(!everything_shown_or_stored(&site).await.contains("PRIVATE"));
}
