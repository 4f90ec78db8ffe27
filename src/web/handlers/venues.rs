//! The index of venues, and each venue's page and calendar.

use axum::extract::Path;
use axum::http::StatusCode;

use super::feeds;
use crate::catalog::{Facet, Query};
use crate::feeds::Format;
use crate::view::urls::Route;
use crate::view::{Visit, pages};
use crate::web::call::{Answer, Call, page_number};
use crate::web::failure::Failure;
use crate::web::reply::redirect;

pub async fn index(call: Call) -> Answer {
    call.page(&call.bare_visit(), |context| pages::venues(context, 1)).await
}

pub async fn index_page(call: Call, Path(page): Path<String>) -> Answer {
    let page = page_number(&page)?;
    call.page(&call.bare_visit(), |context| pages::venues(context, page)).await
}

pub async fn venue(call: Call, Path(slug): Path<String>) -> Answer {
    let Some(slug) = slug.strip_suffix(".ics") else { return page(&call, &slug, 1).await };
    let venue = &call.moment.place_by_slug(slug).ok_or_else(Failure::not_found)?.venue;
    let visit = Visit { query: Query::of_facet(Facet::Venue, venue.uid), pre: Default::default(), ..call.bare_visit() };
    feeds::streamable(&call, visit, Format::Ics, Some(venue.name.clone())).await
}

pub async fn venue_page(call: Call, Path((slug, number)): Path<(String, String)>) -> Answer {
    page(&call, &slug, page_number(&number)?).await
}

async fn page(call: &Call, slug: &str, number: usize) -> Answer {
    let (place, visit) = (call.moment.place_by_slug(slug).ok_or_else(Failure::not_found)?, call.bare_visit());
    if place.slug.as_str() != slug {
        return Ok(redirect(
            StatusCode::MOVED_PERMANENTLY,
            &call.context(&visit).link(Route::Venue(&place.slug, number)),
        ));
    }
    call.page(&visit, |context| pages::venue(context, context.moment.place(place.venue.uid)?, number)).await
}
