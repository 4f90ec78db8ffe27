//! What a visitor's words find.

use serde_json::json;

use crate::support::*;

async fn site() -> Site {
    let titled =
        |uid, title: &str, changes| event(uid, with(json!({ "title": { "fr": title } }), changes));
    Site::with(vec![
        titled(
            1,
            "Bal populaire",
            json!({ "longDescription": "<p>Devant le <b>théâtre</b>, piano et jazz</p>" }),
        ),
        titled(
            2,
            "Théâtre de l’été",
            json!({ "keywords": ["Marionnettes"] }),
        ),
        titled(3, "Concerts de jazz manouche", json!({ "category": 1 })),
        titled(
            4,
            "Piano",
            json!({ "description": "Manouche ou jazz", "location": venue(2, "Rodez") }),
        ),
        event(
            5,
            json!({ "title": { "fr": "Cœur", "en": "Dancing hearts" } }),
        ),
    ])
    .await
}

async fn expect(site: &Site, cases: &[(&str, &[u64])]) {
    for (search, uids) in cases {
        assert_eq!(
            site.uids(&format!("search={}", encoded(search))).await,
            *uids,
            "{search}"
        );
    }
}

#[tokio::test]
async fn case_accents_elision_and_endings_do_not_matter() {
    let site = site().await;
    expect(
        &site,
        &[
            ("ete", &[2]),
            ("L'ÉTÉ", &[2]),
            ("concert", &[3]),
            ("marionnette", &[2]),
            ("coeur", &[5]),
        ],
    )
    .await;
    assert_eq!(site.uids("search=dances&lang=en").await, [5]);
}

#[tokio::test]
async fn venues_and_option_labels_are_searched_and_markup_is_not() {
    expect(
        &site().await,
        &[("rodez", &[4]), ("musique", &[3]), ("b", &[])],
    )
    .await;
}

#[tokio::test]
async fn a_renamed_option_is_found_by_its_new_label() {
    let site = site().await;
    site.api.data().settings["schema"]["fields"][0]["options"][0]["label"] = json!("Fanfare");
    site.sync().await;
    expect(&site, &[("fanfare", &[3]), ("musique", &[])]).await;
}

#[tokio::test]
async fn every_word_is_required_and_title_hits_come_first() {
    expect(
        &site().await,
        &[
            ("theatre", &[2, 1]),
            ("jazz", &[3, 1, 4]),
            ("jazz piano", &[4, 1]),
            ("bal rodez", &[]),
        ],
    )
    .await;
}

#[tokio::test]
async fn quotes_make_a_phrase_and_a_hyphen_excludes() {
    let cases: [(_, &[u64]); 4] = [
        ("\"jazz manouche\"", &[3]),
        ("jazz -piano", &[3]),
        ("jazz -\"jazz manouche\"", &[1, 4]),
        ("-jazz", &[2, 5]),
    ];
    expect(&site().await, &cases).await;
}

#[tokio::test]
async fn a_typo_or_an_unfinished_word_is_forgiven_only_when_nothing_matches() {
    let site = site().await;
    expect(
        &site,
        &[
            ("thaetre", &[2, 1]),
            ("marionetes", &[2]),
            ("jazz manou", &[3, 4]),
            ("xylophone", &[]),
        ],
    )
    .await;
    site.publish(event(6, json!({ "title": "Manou" })));
    site.sync().await;
    expect(&site, &[("manou", &[6])]).await;
}

#[tokio::test]
async fn whatever_is_typed_is_never_an_error() {
    let site = site().await;
    let (long_word, many_words) = ("é".repeat(900), "jazz ".repeat(190));
    for search in [
        "\"",
        "-",
        "((a",
        "title:*",
        "a AND OR",
        "\\",
        "🎉",
        "\u{0}",
        "* ? ~",
        "«",
        &long_word,
        &many_words,
    ] {
        site.ok(&format!("/?search={}", encoded(search))).await;
    }
}
