//! The map of a search: a page that lists its venues as text, and the points for the script.

use std::cmp::Reverse;

use foldhash::HashMap;
use serde_json::{Value, json};

use super::venues::{VenueEntry, counted};
use super::{Built, page};
use crate::agenda::Uid;
use crate::catalog::{Facet, Place, Query, Slot};
use crate::view::Context;
use crate::view::parts::{Card, Head, MapView, SearchView, Subscribe, View};
use crate::view::urls::Route;

const LISTED_VENUES: usize = 60;
const EVENTS_PER_POINT: usize = 3;

page!(MapPage, "map.html", { search: SearchView<'a>, map: MapView, venues: Vec<VenueEntry<'a>>, subscribe: Subscribe<'a> });

pub fn map<'a>(context: &'a Context<'a>) -> Built<'a> {
    let matches = context.matches();
    let mut places = counted(context, &matches);
    places.retain(|(_, count)| *count > 0);
    places.sort_by_key(|(_, count)| Reverse(*count));
    let entry = |(place, count)| VenueEntry::new(context, place, count, "event_count", search_at(context, place));
    let venues = places.into_iter().take(LISTED_VENUES).map(entry).collect();
    let head = Head::of_search(context, "map", context.locale.labels.map.clone(), Route::Path("/map"));
    let map = MapView::of_search(context.current_search(Route::Path("/map.json")));
    Some(MapPage::boxed(
        context,
        head,
        (SearchView::new(context, &matches, View::Map), map, venues, Subscribe::to_search(context)),
    ))
}

/// The list of the current search, at one venue.
fn search_at(context: &Context, place: &Place) -> String {
    let here = Query::of_facet(Facet::Venue, place.venue.uid).params();
    context.search(context.list_route(1), here.over(&context.filters))
}

/// One point for each venue, with its first few events.
pub fn map_data(context: &Context) -> Value {
    let matches = context.matches();
    let mut firsts: HashMap<Uid, Vec<Slot>> = HashMap::default();
    for slot in matches.page(0, usize::MAX) {
        let Some(venue) = &context.moment.catalog.event(slot).venue else { continue };
        let slots = firsts.entry(venue.uid).or_default();
        slots.extend((slots.len() < EVENTS_PER_POINT).then_some(slot));
    }
    let event = |&slot: &Slot| {
        let card = Card::new(context, &matches, slot, "");
        json!({ "title": card.title, "lang": card.title_lang, "url": card.url, "date": card.date.label, "status": card.status_label })
    };
    let point = |(place, count): (&Place, usize)| {
        let (point, slots) = (place.venue.point?, firsts.get(&place.venue.uid)?);
        Some(json!({
            "lat": point.lat,
            "lng": point.lng,
            "name": place.venue.name,
            "count": count,
            "countLabel": context.locale.count("event_count", count),
            "url": search_at(context, place),
            "events": slots.iter().map(event).collect::<Vec<_>>(),
        }))
    };
    json!({ "points": counted(context, &matches).into_iter().filter_map(point).collect::<Vec<_>>() })
}
