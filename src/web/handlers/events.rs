//! One event: its page, the page of a date, its calendar and its permalink.

use std::sync::Arc;

use axum::extract::Path;
use axum::http::StatusCode;

use crate::agenda::{Event, Slug, Timestamp, Timing, Uid};
use crate::catalog::Lookup;
use crate::catalog::query::Params;
use crate::feeds::{Export, Format};
use crate::view::urls::Route;
use crate::view::{RenderContext, ViewOptions, nav, pages};
use crate::web::download;
use crate::web::failure::Failure;
use crate::web::reply::redirect;
use crate::web::request::{Answer, BuildPage, RequestContext};

const MAX_SUGGESTED_WORDS: usize = 4;

#[derive(Clone, Copy)]
enum Wanted {
    Page(Option<Timestamp>),
    Calendar,
}

pub async fn event(request: RequestContext, Path(slug): Path<String>) -> Answer {
    match slug.strip_suffix(".ics") {
        Some(slug) => answer(request, slug, Wanted::Calendar).await,
        None => answer(request, &slug, Wanted::Page(None)).await,
    }
}

pub async fn date(request: RequestContext, Path((slug, begin)): Path<(String, String)>) -> Answer {
    let begin = begin
        .parse()
        .ok()
        .and_then(Timestamp::from_timestamp_millis)
        .ok_or_else(Failure::not_found)?;
    answer(request, &slug, Wanted::Page(Some(begin))).await
}

pub async fn permalink(request: RequestContext, Path(uid): Path<String>) -> Answer {
    redirect_by_uid(&request, &uid)
}

pub fn redirect_by_uid(request: &RequestContext, uid: &str) -> Answer {
    match uid
        .parse()
        .map_or(Lookup::Unknown, |uid| request.visible.by_uid(Uid(uid)))
    {
        Lookup::Found(event) | Lookup::Renamed(event) => moved(request, event, Wanted::Page(None)),
        Lookup::Removed => Err(Failure::Gone(String::new())),
        Lookup::Unknown => Err(Failure::not_found()),
    }
}

async fn answer(mut request: RequestContext, slug: &str, wanted: Wanted) -> Answer {
    // It may have been published a moment ago.
    if matches!(request.visible.by_slug(slug), Lookup::Unknown) && Slug::parse(slug).is_some() {
        request.catch_up().await?;
    }
    let words = || {
        let words = slug
            .split(|c: char| !c.is_alphabetic())
            .filter(|word| word.chars().count() > 2);
        words
            .take(MAX_SUGGESTED_WORDS)
            .collect::<Vec<_>>()
            .join(" ")
    };
    match (request.visible.by_slug(slug), wanted) {
        (Lookup::Found(event), Wanted::Page(None)) => page(&request, event.uid, None).await,
        (Lookup::Found(event), Wanted::Page(Some(begin))) => match event.timing_at(begin) {
            Some(timing) => page(&request, event.uid, Some(timing)).await,
            None => Err(Failure::NotFound(words())),
        },
        (Lookup::Found(event), Wanted::Calendar) => {
            let event = Arc::clone(event);
            let choose =
                move |context: &RenderContext| Export::of_event(context, Arc::clone(&event));
            download::answer(&request, request.bare_options(), Format::Ics, choose).await
        }
        (Lookup::Renamed(event), _) => moved(&request, event, wanted),
        (Lookup::Removed, _) => Err(Failure::Gone(words())),
        (Lookup::Unknown, _) => Err(Failure::NotFound(words())),
    }
}

async fn page(request: &RequestContext, uid: Uid, date: Option<Timing>) -> Answer {
    match searched_options(request) {
        // A place in a search is no part of a cache key: each of these pages is asked for once.
        Some(options) => request.fresh_page(&options, builder(uid, date, true)).await,
        None => {
            request
                .page(&request.bare_options(), builder(uid, date, false))
                .await
        }
    }
}

fn builder(uid: Uid, date: Option<Timing>, is_searched: bool) -> impl BuildPage {
    move |context| {
        pages::event(
            context,
            context.visible.by_uid(uid).found()?,
            date,
            is_searched,
        )
    }
}

/// The search that `nc` holds. One that makes no sense is ignored, since the event is still there.
fn searched_options(request: &RequestContext) -> Option<ViewOptions> {
    options_of(request, nav::parse(request.params.get("nc")?)?.params).ok()
}

/// The options of a search that came in `nc`, in the language and the frame of the URL.
pub fn options_of(
    request: &RequestContext,
    Params(mut search): Params,
) -> Result<ViewOptions, Failure> {
    search.extend(
        request
            .params
            .without(|name, _| !matches!(Params::filter_of(name), "lang" | "pre"))
            .0,
    );
    Ok(request.embedded(ViewOptions::parse(
        &Params(search),
        None,
        &request.snapshot.config,
        &request.snapshot.catalog,
    )?))
}

fn moved(request: &RequestContext, event: &Event, wanted: Wanted) -> Answer {
    let slug = &event.slug;
    let route = match wanted {
        Wanted::Page(None) => Route::Event(slug),
        Wanted::Page(Some(begin)) => Route::EventDate(slug, begin),
        Wanted::Calendar => Route::EventCalendar(slug),
    };
    Ok(redirect(
        StatusCode::MOVED_PERMANENTLY,
        &request.context(&request.bare_options()).link(route).local(),
    ))
}
