//! Filters on ages and on the agenda's own fields, and which of them a site shows.

use serde_json::json;

use crate::support::*;

#[tokio::test]
async fn several_ages_widen() {
    let aged = |uid, min, max| event(uid, json!({ "age": { "min": min, "max": max } }));
    let site = Site::with(vec![
        aged(1, 0, 3),
        aged(2, 7, 9),
        aged(3, 13, 15),
        aged(4, 18, 99),
    ])
    .await;
    assert_eq!(site.uids("age=0-5&age=6-11").await, [1, 2]);
    let page = site.ok("/?age=0-5&age=18-").await;
    assert_eq!(page.titles(), ["Titre 1", "Titre 4"]);
    assert_eq!(
        page.attributes("input[type=checkbox][checked]", "value"),
        ["0-5", "18-"]
    );
}
