//! An address, once given, stays with its event.

use serde_json::json;

use crate::disk::restart_in_an_outage;
use crate::support::*;

async fn heading(site: &Site, slug: &str) -> String {
    site.ok(&format!("/events/{slug}")).await.text("h1")
}

#[tokio::test]
async fn a_newcomer_takes_no_address_and_keeps_its_own_across_restarts_and_removals() {
    let mut site = Site::with(vec![
        event(5, json!({ "slug": "bal" })),
        event(6, json!({})),
        event(7, json!({})),
    ])
    .await;
    site.publish(event(1, json!({ "slug": "bal" })));
    site.sync().await;
    for _ in 0..2 {
        assert_eq!(
            [heading(&site, "bal").await, heading(&site, "bal-1").await],
            ["Titre 5", "Titre 1"]
        );
        restart_in_an_outage(&mut site).await;
    }
    site.api.fail(None);
    site.remove(5);
    site.publish(event(1, json!({ "slug": "bal", "title": "Edited" })));
    site.sync().await;
    assert_eq!(heading(&site, "bal-1").await, "Edited");
    site.get("/events/bal").await.expect(410);

    site.publish(event(1, json!({ "slug": "grand-bal" })));
    site.sync().await;
    site.get("/events/bal-1")
        .await
        .redirects(301, "/events/grand-bal");
}

#[tokio::test]
async fn a_renamed_event_keeps_its_old_address_and_a_removed_one_frees_it() {
    let site = Site::with(events(5)).await;
    site.publish(event(1, json!({ "slug": "renamed" })));
    site.remove(2);
    site.publish(event(8, json!({ "slug": "event-1" })));
    site.publish(event(9, json!({ "slug": "event-2" })));
    site.sync().await;
    site.get("/events/event-1")
        .await
        .redirects(301, "/events/renamed");
    assert_eq!(
        [
            heading(&site, "event-1-8").await,
            heading(&site, "event-2").await
        ],
        ["Titre 8", "Titre 9"]
    );
}

#[tokio::test]
async fn an_address_that_another_replica_made_leads_to_its_event() {
    let site = Site::with(vec![event(1, json!({ "slug": "bal" }))]).await;
    site.get("/events/bal-1")
        .await
        .redirects(301, "/events/bal");
}

#[tokio::test]
async fn two_venues_with_no_uid_in_two_towns_are_two_and_the_first_keeps_its_address() {
    let at_the_hall = |uid, city: &str| {
        let location = json!({ "name": "Mairie", "address": "Place de la Mairie", "city": city });
        event(
            uid,
            json!({ "location": location, "createdAt": format!("2026-09-0{}T08:00:00Z", 9 - uid) }),
        )
    };
    let site = Site::with(vec![at_the_hall(3, "Albi")]).await;
    let first_address = site.ok("/venues").await.link("Mairie");
    site.publish(at_the_hall(1, "Rodez"));
    site.publish(at_the_hall(2, "ALBI"));
    site.sync().await;
    let mut addresses = site.ok("/venues").await.attributes(".venues a", "href");
    addresses.retain(|address| *address != first_address);
    assert_eq!(addresses.len(), 1);
    assert_eq!(
        site.ok(&first_address).await.titles(),
        ["Titre 2", "Titre 3"]
    );
    assert_eq!(site.ok(&addresses[0]).await.titles(), ["Titre 1"]);
}
