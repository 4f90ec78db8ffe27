//! The operator's own pages, and the page of an error.

use askama::Template;
use serde::Serialize;

use super::{Built, Page, PageTemplate};
use crate::html::Html;
use crate::theme::Labels;
use crate::view::RenderContext;
use crate::view::parts::{Card, Head, SiteView};
use crate::view::urls::Route;

const SUGGESTED_CARDS: usize = 4;

#[derive(Template, Serialize)]
#[template(path = "page.html")]
struct StaticPage<'a> {
    #[serde(skip)]
    t: &'a Labels,
    site: SiteView<'a>,
    page: Head<'a>,
    content: PageContent<'a>,
}

impl PageTemplate for StaticPage<'_> {
    const NAME: &'static str = "page.html";
}

#[derive(Template, Serialize)]
#[template(path = "error.html")]
struct ErrorPage<'a> {
    #[serde(skip)]
    t: &'a Labels,
    site: SiteView<'a>,
    page: Head<'a>,
    error: Problem,
    suggestions: Vec<Card<'a>>,
}

impl PageTemplate for ErrorPage<'_> {
    const NAME: &'static str = "error.html";
}

#[derive(Serialize)]
struct PageContent<'a> {
    slug: &'a str,
    lang: &'a str,
    body: &'a Html,
}

/// What the error page says.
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
    let head = Head::new(
        context,
        "page",
        version.title.clone(),
        Route::Page(&page.slug),
        "",
        &page.languages(context.config),
    );
    Some(Box::new(StaticPage {
        t: &context.locale.labels,
        site: SiteView::new(context, head.kind),
        page: head,
        content: PageContent {
            slug: page.slug.as_str(),
            lang,
            body: &version.body,
        },
    }))
}

pub fn error<'a>(
    context: &'a RenderContext<'a>,
    heading: &str,
    problem: Problem,
) -> Box<dyn Page + 'a> {
    let mut head = Head::new(
        context,
        "error",
        heading.to_owned(),
        Route::List(None, 1),
        "",
        &[],
    );
    (head.noindex, head.canonical) = (true, String::new());
    let coming = context.suggestions();
    let count = if matches!(problem.status, 404 | 410) {
        SUGGESTED_CARDS
    } else {
        0
    };
    let suggestions = coming
        .page(0, count)
        .into_iter()
        .map(|other| Card::new(context, &coming, other, ""))
        .collect();
    Box::new(ErrorPage {
        t: &context.locale.labels,
        site: SiteView::new(context, head.kind),
        page: head,
        error: problem,
        suggestions,
    })
}
