//! `check` renders every kind of page, and every event and venue, through the theme.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::report::Report;
use crate::error::error;
use crate::suggest::{Form, Terms};
use crate::view::pages::{self, Built, Problem, Sheet, Step};
use crate::view::{RenderContext, ViewOptions, nearest_month};

/// What the pages have shown so far. Each sentence has the page that it was first seen on.
#[derive(Default)]
struct Trial {
    faults: BTreeMap<String, String>,
    misspellings: BTreeMap<String, String>,
}

impl Trial {
    fn attempt(&mut self, context: &RenderContext, what: &str, page: Built) {
        let Some(page) = page else { return };
        if let Some(Err(fault)) = pages::themed(context, &*page) {
            self.faults.entry(fault.to_string()).or_insert(what.into());
        }
        for sentence in pages::misspellings(context, &*page) {
            self.misspellings.entry(sentence).or_insert(what.into());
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
        attempt("/publish", pages::publish(context));
        for sheet in Sheet::ALL {
            attempt("a publication", Some(pages::publication(context, sheet)));
        }
        let form = Arc::new(Form::new(&Terms::default(), visible));
        for step in [Step::Form(form, Box::default()), Step::Thanks, Step::Closed] {
            attempt("/suggest", pages::suggest(context, &step));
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
            attempt(event.slug.as_str(), pages::poster(context, event));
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

/// A misspelt name is only a warning, since the page is served all the same.
pub fn try_theme(context: &RenderContext, report: &mut Report) {
    let mut trial = Trial::default();
    if context.theme.overrides.is_some() {
        trial.attempt_all(context);
    }
    for (sentence, what) in trial.misspellings {
        report.warning(format_args!("{sentence} First seen on {what}."));
    }
    for (fault, what) in trial.faults {
        report.problem(error!("{fault} First seen on {what}."));
    }
    for page in &context.theme.pages {
        for filter in page
            .versions()
            .filter_map(|version| version.filter.as_ref())
        {
            if let Err(fault) = pages::page_options(context, &page.slug, filter) {
                report.problem(fault);
            }
        }
    }
}
