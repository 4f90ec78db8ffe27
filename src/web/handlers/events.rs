//! One event: its page, the page of a date, its calendar and its permalink.

use axum::extract::Path;
use axum::http::StatusCode;

use super::feeds::ICS;
use crate::agenda::{Instant, Slug, Uid};
use crate::catalog::query::Params;
use crate::catalog::{Lookup, Slot};
use crate::feeds::{Export, Format, Stream};
use crate::view::urls::Route;
use crate::view::{Visit, nav, pages};
use crate::web::cache::Content;
use crate::web::call::{Answer, Call};
use crate::web::failure::Failure;
use crate::web::reply::{Policy, redirect};

const MAX_SUGGESTED_WORDS: usize = 4;

#[derive(Clone, Copy)]
enum Wanted {
    Page(Option<Instant>),
    Calendar,
}

pub async fn event(call: Call, Path(slug): Path<String>) -> Answer {
    match slug.strip_suffix(".ics") {
        Some(slug) => answer(call, slug, Wanted::Calendar).await,
        None => answer(call, &slug, Wanted::Page(None)).await,
    }
}

pub async fn date(call: Call, Path((slug, begin)): Path<(String, String)>) -> Answer {
    let begin = begin.parse().ok().and_then(Instant::from_timestamp_millis).ok_or_else(Failure::not_found)?;
    answer(call, &slug, Wanted::Page(Some(begin))).await
}

pub async fn permalink(call: Call, Path(uid): Path<String>) -> Answer {
    redirect_by_uid(&call, &uid)
}

pub fn redirect_by_uid(call: &Call, uid: &str) -> Answer {
    match uid.parse().map_or(Lookup::Unknown, |uid| call.moment.by_uid(Uid(uid))) {
        Lookup::Found(slot) | Lookup::Renamed(slot) => moved(call, slot, Wanted::Page(None)),
        Lookup::Removed => Err(Failure::Gone(String::new())),
        Lookup::Hidden | Lookup::Unknown => Err(Failure::not_found()),
    }
}

async fn answer(mut call: Call, slug: &str, wanted: Wanted) -> Answer {
    // It may have been published a moment ago.
    if matches!(call.moment.by_slug(slug), Lookup::Unknown) && Slug::parse(slug).is_some() {
        call.app.schedule.nudge().await;
        call.refresh();
    }
    let words = || {
        let words = slug.split(|c: char| !c.is_alphabetic()).filter(|word| word.chars().count() > 2);
        words.take(MAX_SUGGESTED_WORDS).collect::<Vec<_>>().join(" ")
    };
    match (call.moment.by_slug(slug), wanted) {
        (Lookup::Found(slot), Wanted::Page(Some(begin)))
            if call.moment.catalog.event(slot).timing_at(begin).is_none() =>
        {
            Err(Failure::NotFound(words()))
        }
        (Lookup::Found(slot), Wanted::Page(date)) => match searched_visit(&call) {
            // A place in a search is no part of a cache key: each of these pages is asked for once.
            Some(visit) => call.fresh_page(&visit, |context| pages::event(context, slot, date, true)),
            None => call.page(&call.bare_visit(), |context| pages::event(context, slot, date, false)).await,
        },
        (Lookup::Found(slot), Wanted::Calendar) => {
            let visit = call.bare_visit();
            call.export(&visit, Policy::Feed, move |context| {
                Ok(Content::new(ICS, Stream::new(Format::Ics, Export::of_event(context, slot)).whole(context)))
            })
            .await
        }
        (Lookup::Renamed(slot), _) => moved(&call, slot, wanted),
        (Lookup::Removed, _) => Err(Failure::Gone(words())),
        (Lookup::Hidden | Lookup::Unknown, _) => Err(Failure::NotFound(words())),
    }
}

/// The search that `nc` holds. One that makes no sense is ignored, since the event is still there.
fn searched_visit(call: &Call) -> Option<Visit> {
    visit_of(call, nav::parse(call.params.get("nc")?)?.params).ok()
}

/// The visit of a search that came in `nc`, in the language and the frame of the URL.
pub fn visit_of(call: &Call, Params(mut search): Params) -> Result<Visit, Failure> {
    search.extend(call.params.without(|name, _| !matches!(Params::filter_of(name), "lang" | "pre")).0);
    Ok(call.embedded(Visit::parse(&Params(search), None, &call.site.config, &call.site.edition)?))
}

fn moved(call: &Call, slot: Slot, wanted: Wanted) -> Answer {
    let slug = &call.moment.catalog.event(slot).slug;
    let route = match wanted {
        Wanted::Page(None) => Route::Event(slug),
        Wanted::Page(Some(begin)) => Route::EventDate(slug, begin),
        Wanted::Calendar => Route::EventCalendar(slug),
    };
    Ok(redirect(StatusCode::MOVED_PERMANENTLY, &call.context(&call.bare_visit()).link(route)))
}
