//! `check` renders every kind of page, and every event and venue, through the theme.

use std::sync::Arc;

use crate::error::{Error, error};
use crate::view::pages::{self, Built, Problem};
use crate::view::{RenderContext, ViewOptions, nearest_month};

/// What the pages have shown so far: one fault for each place in the theme.
#[derive(Default)]
struct Trial {
    /// Each with the page that it was first seen on.
    faults: Vec<(String, String)>,
}

impl Trial {
    fn attempt(&mut self, context: &RenderContext, what: &str, page: Built) {
        let Some(Err(fault)) = page.and_then(|page| pages::themed(context, &*page)) else {
            return;
        };
        let fault = fault.to_string();
        if self.faults.iter().all(|(known, _)| *known != fault) {
            self.faults.push((fault, what.to_owned()));
        }
    }

    fn attempt_all(&mut self, context: &RenderContext) {
        let visible = context.visible;
        let mut attempt = |what: &str, page: Built| self.attempt(context, what, page);
        let problem = Problem {
            status: 404,
            message: String::new(),
            search: String::new(),
        };
        attempt("the error page", Some(pages::error(context, "", problem)));
        attempt(
            "the month",
            pages::month(context, nearest_month(visible, None)),
        );
        attempt("the map", pages::map(context));
        attempt("the venues", pages::venues(context, 1));
        attempt("the preview", pages::preview(context));
        attempt("the embed code", pages::embed_code(context));
        for page in (1..).map_while(|number| pages::list(context, number)) {
            attempt("the list", Some(page));
        }
        attempt("the home page", pages::home(context));
        let slugs = context.theme.pages.iter().map(|page| page.slug.as_str());
        for slug in slugs.filter(|slug| context.catalog.selection(slug).is_none()) {
            attempt(slug, pages::static_page(context, slug));
        }
        for known in visible.venues() {
            attempt(known.slug.as_str(), pages::venue(context, known, 1));
        }
        for event in visible.events() {
            attempt(
                event.slug.as_str(),
                pages::event(context, event, None, false),
            );
        }
        let site = context.owned();
        for selection in &context.catalog.selections {
            let options = ViewOptions {
                selection: Some(Arc::clone(selection)),
                ..context.options.clone()
            };
            let context = site.with_options(&options);
            self.attempt(&context, selection.slug.as_str(), pages::list(&context, 1));
        }
    }
}

pub fn try_theme(context: &RenderContext) -> Vec<Error> {
    let mut trial = Trial::default();
    if context.theme.overrides.is_some() {
        trial.attempt_all(context);
    }
    let mut faults = Vec::new();
    for page in &context.theme.pages {
        let filters = page
            .versions()
            .filter_map(|version| version.filter.as_ref());
        faults.extend(
            filters.filter_map(|filter| pages::page_query(context, &page.slug, filter).err()),
        );
    }
    let seen_on = |(fault, what)| error!("{fault} First seen on {what}.");
    faults.extend(trial.faults.into_iter().map(seen_on));
    faults
}
