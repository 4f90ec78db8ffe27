//! What publishers type: phone numbers, addresses in a sentence, brackets, stars and entities.

use serde_json::{Value, json};

use crate::support::*;

async fn page_of(changes: Value) -> Page {
    Site::with(vec![event(1, changes)])
        .await
        .ok("/events/event-1")
        .await
}

#[tokio::test]
async fn each_phone_number_has_its_link_and_words_with_no_number_have_none() {
    let phone = |text: &str| json!({ "type": "phone", "value": text });
    let page = page_of(json!({
        "registration": [phone("Mairie : 01 99 00 12 34 (9h-12h) - Guichet : 06 39 98 00 01"), phone("De 9h à 12h")],
        "location": with(venue(1, "Albi"), json!({ "phone": "De 9h à 12h : 01 99 00 12 35" })),
    })).await;
    assert_eq!(
        page.attributes("a[href^=tel]", "href"),
        ["tel:0199001234", "tel:0639980001", "tel:0199001235"]
    );
    assert_eq!(
        page.texts(".facts dd:not(.inline)"),
        [
            "Mairie : 01 99 00 12 34 (9h-12h)",
            "Guichet : 06 39 98 00 01",
            "De 9h à 12h"
        ]
    );
    page.lacks("href=\"\"");
}
