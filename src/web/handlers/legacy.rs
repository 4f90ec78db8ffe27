//! Routes that only sites moved from agenda-portal call.

use axum::extract::Path;
use axum::http::StatusCode;
use serde_json::json;

use super::events::visit_of;
use crate::catalog::query::BadFilter;
use crate::feeds;
use crate::view::nav::{self, Writer};
use crate::view::urls::Route;
use crate::view::{Context, pages};
use crate::web::cache::Content;
use crate::web::call::{Answer, Call, page_number};
use crate::web::failure::Failure;
use crate::web::reply::{JSON, Policy, redirect};

pub async fn cards(call: Call) -> Answer {
    cards_page(call, Path("1".into())).await
}

pub async fn cards_page(call: Call, Path(page): Path<String>) -> Answer {
    let (page, visit) = (page_number(&page)?, call.visit(None)?);
    let write = move |context: &Context| {
        let matches = context.matches();
        // An endless list asks for pages until one comes back empty.
        let html = pages::cards(context, &matches, page)
            .map(|cards| pages::render(context, &*cards))
            .transpose()
            .map_err(Failure::internal)?;
        let aggregations = feeds::json::facets(
            context,
            &matches,
            |key, label, count| json!({ "key": key, "label": label, "eventCount": count }),
        );
        let json = json!({ "html": html.unwrap_or_default(), "total": matches.total(), "aggregations": aggregations });
        Ok(Content::new(JSON, json.to_string()))
    };
    if visit.random.is_some() {
        return Ok(call.accepts.ok(&call.offload(&visit, write).await??, Policy::Fresh));
    }
    call.export(&visit, Policy::Feed, write).await
}

/// The event before or after a place in a search; past either end, the list.
pub async fn neighbour(call: Call, Path(direction): Path<String>) -> Answer {
    let step = match direction.as_str() {
        "previous" => -1,
        "next" => 1,
        _ => return Err(Failure::not_found()),
    };
    let nc = call.params.get("nc").unwrap_or_default();
    let place = nav::parse(nc).ok_or_else(|| BadFilter::new("nc", nc, "base64 of the JSON {index, total, params}"))?;
    let visit = visit_of(&call, place.params)?;
    let context = call.context(&visit);
    let matches = context.matches();
    let found = place.index.checked_add_signed(step).and_then(|index| Some((index, *matches.page(index, 1).first()?)));
    let url = match found {
        Some((index, slot)) => {
            let nc = Writer::new(&context.current_params(Route::List(None, 1)), matches.total()).param(index);
            context.link_in(visit.lang, Route::Event(&call.moment.catalog.event(slot).slug), &nc)
        }
        None => context.current_search(context.list_route(1)),
    };
    Ok(redirect(StatusCode::FOUND, &url))
}
