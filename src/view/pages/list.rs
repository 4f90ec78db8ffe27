//! The list of events: whole, as a preview to frame, and as bare cards.

use serde::Serialize;

use super::{Built, page};
use crate::catalog::{Control, Matches, Query};
use crate::view::RenderContext;
use crate::view::links::Search;
use crate::view::nav::PositionWriter;
use crate::view::parts::{Head, Listing, MapView, Pagination, SearchView, Subscribe, View};
use crate::view::urls::Route;

const FEATURED_CARDS: usize = 3;

page!(ListPage, "list.html", { intro: Intro<'a>, search: SearchView<'a>, list: Listing<'a>, pagination: Pagination<'a>, map: MapView, subscribe: Subscribe<'a> });
page!(PreviewPage, "preview.html", { list: Listing<'a> });
page!(CardsPage, "cards.html", { list: Listing<'a> });

#[derive(Serialize)]
struct Intro<'a> {
    text: &'a str,
    lang: &'static str,
    favourites: bool,
}

pub fn list<'a>(context: &'a RenderContext<'a>, number: usize) -> Built<'a> {
    let (options, matches) = (context.options, context.matches());
    let (mut list, pagination) = listing(context, &matches, number)?;
    if number == 1 && (options.visitor_filters.is_empty() || options.is_default) && options.embed.is_none() {
        list.feature(FEATURED_CARDS);
    }
    let heading = if options.favorites {
        &context.locale.labels.favourites
    } else if options.visitor_filters == Query::of_past_events() {
        context.locale.label("past_events")
    } else {
        context.list_title()
    };
    let mut head =
        Head::of_search(context, "list", heading.to_owned(), context.list_route(number)).numbered(context, number);
    let wording = options.selection.as_ref().map_or(&context.config.description, |selection| &selection.description);
    head.description = wording.get(context.languages).unwrap_or(head.description);
    // The site's description would not be true of a selection, the favourites or the past.
    let is_described =
        heading == context.list_title() && (options.selection.is_none() || wording.get(context.languages).is_some());
    let has_map = options.embed.is_some() && context.controls().contains(&Control::Near);
    let intro = Intro {
        text: if is_described { head.description } else { "" },
        lang: wording.lang(context.languages).code(),
        favourites: options.favorites,
    };
    let map = if has_map {
        MapView::of_search(context.link(Route::Path("/share/map.json")).search(Search::Current).local())
    } else {
        MapView::default()
    };
    Some(ListPage::boxed(
        context,
        head,
        (intro, SearchView::new(context, &matches, View::List), list, pagination, map, Subscribe::to_search(context)),
    ))
}

pub fn preview<'a>(context: &'a RenderContext<'a>) -> Built<'a> {
    let head = Head::of_search(context, "preview", context.list_title().to_owned(), Route::Path("/preview"));
    Some(PreviewPage::boxed(context, head, (listing(context, &context.matches(), 1)?.0,)))
}

pub fn cards<'a>(context: &'a RenderContext<'a>, matches: &Matches, number: usize) -> Built<'a> {
    let head = Head::of_search(context, "cards", context.list_title().to_owned(), context.list_route(number));
    Some(CardsPage::boxed(context, head, (listing(context, matches, number)?.0,)))
}

fn listing<'a>(
    context: &'a RenderContext<'a>,
    matches: &Matches,
    number: usize,
) -> Option<(Listing<'a>, Pagination<'a>)> {
    let options = context.options;
    // Crawlers reach events through these two lists, so their links stay plain; an event's page
    // finds its place in them by itself.
    let is_plain = options.selection.is_none()
        && (options.is_default
            || options.visitor_filters.is_empty()
            || options.visitor_filters == Query::of_past_events());
    let is_resized = options.size.is_some() || options.offset > 0;
    let positions = (!is_plain || is_resized)
        .then(|| PositionWriter::new(&context.search_params(Route::List(None, 1), Search::Current), matches.total()));
    let query = context.search_params(context.list_route(1), Search::Current).to_string();
    Listing::new(context, matches, number, positions, |number| {
        context.link(context.list_route(number)).query(&query).local()
    })
}
