//! The embed routes. tests/browser tries them from a host page.

use std::collections::BTreeSet;

use serde_json::json;

use crate::support::*;

fn ancestors(page: &Page) -> &str {
    let ancestors = page
        .header("content-security-policy")
        .split("frame-ancestors ")
        .nth(1)
        .unwrap();
    assert_eq!(
        page.header("x-frame-options") == "DENY",
        ancestors == "'none'"
    );
    ancestors
}

#[tokio::test]
async fn only_embed_routes_can_be_framed_unless_the_portal_is_iframable() {
    let cases = [
        ("", "'none'", "*"),
        ("embed.iframable = true", "*", "*"),
        (
            "embed.parents = ['https://hall.example/a/page']",
            "'none'",
            "'self' https://hall.example",
        ),
    ];
    for (settings, of_pages, of_embeds) in cases {
        let site = Site::of(events(1)).settings(settings).start().await;
        for url in ["/", "/events/event-1", "/embed"] {
            assert_eq!(ancestors(&site.ok(url).await), of_pages);
        }
        for url in [
            "/share",
            "/preview",
            "/share/events/event-1",
            "/share?status=9",
        ] {
            assert_eq!(ancestors(&site.get(url).await), of_embeds);
        }
    }
}

#[tokio::test]
async fn an_embedded_list_keeps_its_options_and_preset_filters_through_every_link() {
    let site = Site::with(
        (1..=9)
            .map(|uid| event(uid, json!({ "category": uid % 2 + 1 })))
            .collect(),
    )
    .await;
    let list = site
        .ok("/share?pre=category%3D1&size=2&embed[filters]=search&embed[total]=0&embed[logo]=hide")
        .await;
    assert_eq!(
        list.lacks("site-header")
            .lacks("OpenAgenda")
            .has("noindex")
            .text("#total"),
        "Résultats"
    );
    let second = site.ok(&list.attribute("a[rel=next]", "href")).await;
    assert_eq!(second.titles(), ["Titre 6", "Titre 8"]);
    let event = site.ok(&second.link("Titre 6")).await;
    assert_eq!(
        event.lacks("site-header").texts(".trail span"),
        ["Titre 4", "Titre 8"]
    );
    assert_eq!(site.ok(&event.link("Retour")).await.body, second.body);
}

#[tokio::test]
async fn events_open_where_the_embed_says() {
    let site = Site::with(events(1)).await;
    let cases = [
        (
            "embed[baseUrl]=https://hall.example/e/",
            "https://hall.example/e/event-1",
        ),
        (
            "embed[baseUrl]=oa",
            "https://openagenda.com/ville-test/events/event-1",
        ),
        (
            "embed[portalUrl]=https://hall.example/agenda",
            "https://hall.example/agenda#/events/event-1",
        ),
    ];
    for (option, url) in cases {
        assert_eq!(
            site.ok(&format!("/share?{option}")).await.link("Titre 1"),
            url
        );
    }
}

#[tokio::test]
async fn colour_and_sizes_become_a_stylesheet() {
    let site = Site::with(events(1)).await;
    let options = "embed[color]=%23ffff00&embed[mapSize]=ratio:16/9;maxHeight:400px&embed[imageList]=contain;height:9em;ratio:x";
    let css = site
        .ok(&site
            .ok(&format!("/share?{options}"))
            .await
            .attributes("link[rel=stylesheet]", "href")[1])
        .await;
    css.has("--on-brand:#000000")
        .has("aspect-ratio:16/9}")
        .has("max-height:400px}")
        .has("object-fit:contain}")
        .has("height:9em}")
        .lacks(":x");
}

#[tokio::test]
async fn a_preview_shows_three_events_or_a_random_few_of_a_set() {
    let site = Site::with(events(20)).await;
    assert_eq!(
        site.ok("/preview").await.titles(),
        ["Titre 1", "Titre 2", "Titre 3"]
    );
    let mut seen = BTreeSet::new();
    for _ in 0..40 {
        let titles = site.ok("/preview?limit=4&subsetRandom=2").await.titles();
        assert_eq!(titles.len(), 2);
        seen.extend(titles);
    }
    assert_eq!(
        Vec::from_iter(seen),
        ["Titre 1", "Titre 2", "Titre 3", "Titre 4"]
    );
}

#[tokio::test]
async fn the_code_page_writes_the_current_search() {
    let site = Site::with(events(1)).await;
    let codes = site
        .ok(&site.ok("/?city=Albi&when=week").await.link("Intégrer"))
        .await
        .texts("textarea");
    assert!(
        codes[0].contains(&format!("href=\"{ROOT}/?when=week&amp;city=Albi\""))
            && codes[0].contains(&format!("{ROOT}/widgets.js"))
    );
    assert!(codes[1].contains("data-query=\"when=week&amp;city=Albi\""));
}
