//! The operator's own pages, and the page of an error.

use serde::Serialize;

use super::{Built, Page, page};
use crate::catalog::{Query, SearchRequest};
use crate::html::Html;
use crate::view::RenderContext;
use crate::view::parts::{Card, Head};
use crate::view::urls::Route;

const SUGGESTED_CARDS: usize = 4;

page!(StaticPage, "page.html", { content: PageContent<'a> });
page!(ErrorPage, "error.html", { error: Problem, suggestions: Vec<Card<'a>> });

#[derive(Serialize)]
struct PageContent<'a> {
    slug: &'a str,
    lang: &'a str,
    body: &'a Html,
}

#[derive(Serialize)]
pub struct Problem {
    pub status: u16,
    pub message: String,
    /// Words to offer in the search box.
    pub search: String,
}

pub fn static_page<'a>(context: &'a RenderContext<'a>, slug: &str) -> Built<'a> {
    let page = context.theme.page(slug)?;
    let (lang, version) = page.version(context.languages)?;
    let head =
        Head::new(context, "page", version.title.clone(), Route::Page(&page.slug), "", &page.languages(context.config));
    Some(StaticPage::boxed(context, head, (PageContent { slug: page.slug.as_str(), lang, body: &version.body },)))
}

pub fn error<'a>(context: &'a RenderContext<'a>, heading: &str, problem: Problem) -> Box<dyn Page + 'a> {
    let mut head = Head::new(context, "error", heading.to_owned(), Route::List(None, 1), "", &[]);
    (head.noindex, head.canonical) = (true, String::new());
    let coming = context.visible.find(SearchRequest::new(&Query::default(), context.options.lang));
    let count = if matches!(problem.status, 404 | 410) { SUGGESTED_CARDS } else { 0 };
    let suggestions = coming.page(0, count).into_iter().map(|index| Card::new(context, &coming, index, "")).collect();
    ErrorPage::boxed(context, head, (problem, suggestions))
}
