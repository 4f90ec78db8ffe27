//! The three views of a search: list, month and map.

use std::sync::Arc;

use axum::extract::Path;
use axum::http::StatusCode;

use super::events;
use crate::agenda::time;
use crate::catalog::Selection;
use crate::view::urls::Route;
use crate::view::{nearest_month, pages};
use crate::web::cache::Content;
use crate::web::call::{Answer, Call, page_number};
use crate::web::failure::Failure;
use crate::web::reply::{JSON, Policy, redirect};

pub async fn home(call: Call) -> Answer {
    match call.params.get("oaq[uid]") {
        Some(uid) => events::redirect_by_uid(&call, uid),
        None => list(&call, None, 1).await,
    }
}

pub async fn page(call: Call, Path(page): Path<String>) -> Answer {
    list(&call, None, page_number(&page)?).await
}

pub async fn selection_page(call: Call, Path((name, page)): Path<(String, String)>) -> Answer {
    let selection = call.site.edition.selection(&name).ok_or_else(Failure::not_found)?;
    list(&call, Some(selection), page_number(&page)?).await
}

pub async fn list(call: &Call, selection: Option<&Arc<Selection>>, page: usize) -> Answer {
    call.page(&call.visit(selection)?, |context| pages::list(context, page)).await
}

pub async fn this_month(call: Call) -> Answer {
    let visit = call.visit(None)?;
    Ok(redirect(
        StatusCode::FOUND,
        &call.context(&visit).current_search(Route::Month(nearest_month(&call.moment, None))),
    ))
}

pub async fn month(call: Call, Path(month): Path<String>) -> Answer {
    let first_day = format!("{month}-01");
    let first =
        time::parse_day(&first_day).filter(|day| day.to_string() == first_day).ok_or_else(Failure::not_found)?;
    call.page(&call.visit(None)?, |context| pages::month(context, first)).await
}

pub async fn map(call: Call) -> Answer {
    call.page(&call.visit(None)?, pages::map).await
}

pub async fn map_data(call: Call) -> Answer {
    call.export(&call.visit(None)?, Policy::Feed, |context| {
        Ok(Content::new(JSON, pages::map_data(context).to_string()))
    })
    .await
}
