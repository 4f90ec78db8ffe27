//! What the tests share.

pub mod api;
mod binary;
mod page;
mod site;
pub mod writes;

pub use binary::{Running, run};
pub use page::Page;
pub use site::{Builder, Site};

use std::fs;
use std::path::Path;

use serde_json::{Value, json};

/// A Wednesday, noon in Paris.
pub const NOW: &str = "2026-10-14T10:00:00Z";
pub const ROOT: &str = "https://town.example";
pub const ALL_DATES: &str = "relative=passed&relative=current&relative=upcoming";

pub fn agenda() -> Value {
    let field = |name: &str, kind: &str| json!({ "field": name, "fieldType": kind, "schemaType": "agenda", "label": { "fr": format!("Champ {name}") } });
    let options = |labels: &[(u64, &str, &str)]| -> Value {
        labels
            .iter()
            .map(|(id, value, label)| json!({ "id": id, "value": value, "label": { "fr": label } }))
            .collect()
    };
    let fields = [
        with(
            field("category", "radio"),
            json!({ "options": options(&[(1, "music", "Musique"), (2, "stage", "Spectacle"), (3, "museum", "Patrimoine")]) }),
        ),
        with(
            field("audience", "checkbox"),
            json!({ "options": options(&[(11, "adults", "Adultes"), (12, "seniors", "Aînés")]) }),
        ),
        field("free", "boolean"),
        field("seats", "integer"),
        field("price", "number"),
        field("note", "text"),
        field("programme", "markdown"),
        field("brochure", "file"),
        field("see-also", "events"),
        with(
            field("budget", "text"),
            json!({ "read": ["administrator"] }),
        ),
        json!({ "label": "A section heading" }),
    ];
    json!({ "uid": 7, "title": "Ville-Test", "slug": "ville-test", "description": "Les sorties", "schema": { "fields": fields } })
}

/// An event on Saturday 17 October at 20:00, with these keys changed.
pub fn event(uid: u64, changes: Value) -> Value {
    let usual = json!({
        "uid": uid,
        "slug": format!("event-{uid}"),
        "title": { "fr": format!("Titre {uid}") },
        "description": { "fr": "Un résumé" },
        "updatedAt": "2026-10-01T08:00:00.000Z",
        "timings": at(&["2026-10-17T20:00"]),
        "location": venue(1, "Albi"),
        "state": 2,
    });
    with(usual, changes)
}

pub fn events(count: u64) -> Vec<Value> {
    (1..=count).map(|uid| event(uid, json!({}))).collect()
}

pub fn venue(uid: u64, city: &str) -> Value {
    json!({
        "uid": uid, "slug": format!("salle-{uid}"), "name": format!("Salle {uid}"), "address": "1 rue Haute", "postalCode": "81000",
        "city": city, "countryCode": "fr", "latitude": 43.9, "longitude": 2.0 + uid as f64 / 10.0,
    })
}

/// An event of one date.
pub fn titled(uid: u64, title: &str, begin: &str, changes: Value) -> Value {
    let own = json!({ "title": { "fr": title }, "timings": at(&[begin]) });
    event(uid, with(own, changes))
}

/// Timings of two hours, on Paris's clock.
pub fn at(begins: &[&str]) -> Value {
    let timing = |begin: &&str| {
        let begin = chrono::NaiveDateTime::parse_from_str(begin, "%Y-%m-%dT%H:%M").unwrap();
        let begin = begin.and_local_timezone(chrono_tz::Europe::Paris).unwrap();
        json!({ "begin": begin.to_rfc3339(), "end": (begin + chrono::TimeDelta::hours(2)).to_rfc3339() })
    };
    begins.iter().map(timing).collect()
}

/// So many days in a row, from 17 October.
pub fn daily(count: usize) -> Value {
    let days = chrono::NaiveDate::from_ymd_opt(2026, 10, 17)
        .unwrap()
        .iter_days();
    let begins: Vec<String> = days.take(count).map(|day| format!("{day}T20:00")).collect();
    at(&Vec::from_iter(begins.iter().map(String::as_str)))
}

pub fn with(mut object: Value, changes: Value) -> Value {
    object
        .as_object_mut()
        .unwrap()
        .extend(changes.as_object().unwrap().clone());
    object
}

pub fn write(path: impl AsRef<Path>, contents: impl AsRef<[u8]>) {
    fs::create_dir_all(path.as_ref().parent().unwrap()).unwrap();
    fs::write(path, contents).unwrap();
}

pub fn encoded(text: &str) -> String {
    form_urlencoded::byte_serialize(text.as_bytes()).collect()
}

/// Waits for something that happens on its own. The limit is for a failure, not a measure of speed.
pub async fn eventually(mut is_done: impl AsyncFnMut() -> bool) {
    for _ in 0..3_600 {
        if is_done().await {
            return;
        }
        tokio::time::sleep(std::time::Duration::from_millis(50)).await;
    }
    panic!("it never happened");
}

/// Seeded, so that every run tries the same cases.
pub fn property_runner(cases: u32) -> proptest::test_runner::TestRunner {
    use proptest::test_runner::{Config, RngSeed, TestRunner};
    TestRunner::new(Config {
        cases,
        rng_seed: RngSeed::Fixed(2026),
        failure_persistence: None,
        max_shrink_iters: 64,
        ..Config::default()
    })
}
