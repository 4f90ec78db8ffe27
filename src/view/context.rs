//! What every view model is built from, and the links that keep a visit's state.

use std::borrow::Cow;

use super::ViewOptions;
use super::embed::Destination;
use super::urls::{self, Form, Route};
use crate::agenda::{Agenda, Event, Lang, Languages, Slug, Text};
use crate::catalog::query::Params;
use crate::catalog::{ConfiguredCatalog, Control, Matches, SearchRequest, VisibleEvents};
use crate::config::Config;
use crate::theme::{Locale, Theme};

pub struct RenderContext<'a> {
    pub config: &'a Config,
    pub theme: &'a Theme,
    pub catalog: &'a ConfiguredCatalog,
    pub visible: &'a VisibleEvents,
    pub options: &'a ViewOptions,
    pub locale: &'a Locale,
    pub languages: Languages,
    /// The visitor's filters, in their canonical spelling.
    pub visitor_params: Params,
    framing: String,
    controls: Cow<'a, [Control]>,
}

impl<'a> RenderContext<'a> {
    pub fn new(
        config: &'a Config,
        theme: &'a Theme,
        catalog: &'a ConfiguredCatalog,
        visible: &'a VisibleEvents,
        options: &'a ViewOptions,
    ) -> Self {
        let named = |name| Control::named(name, catalog.agenda());
        let controls = match &options.embed {
            Some(embed) => embed.filters().filter_map(named).collect(),
            None => Cow::Borrowed(&*catalog.controls),
        };
        Self {
            controls,
            locale: theme.locale(options.lang),
            languages: config.languages_for(options.lang),
            visitor_params: options.visitor_filters.params(),
            framing: options.framing_params().to_string(),
            config,
            theme,
            catalog,
            visible,
            options,
        }
    }

    pub fn agenda(&self) -> &'a Agenda {
        self.catalog.agenda()
    }

    pub fn matches(&self) -> Matches<'a> {
        self.visible.find(SearchRequest { all_dates: self.config.list.past_events, ..self.options.request() })
    }

    /// The parts of the filter form: the site's, or those that an embed names.
    pub fn controls(&self) -> &[Control] {
        &self.controls
    }

    pub fn page_size(&self) -> usize {
        self.options.size.filter(|&size| size > 0).unwrap_or(self.config.list.page_size)
    }

    /// The text in the best language there is, and that language's code.
    pub fn pick<'t>(&self, text: &'t Text) -> (&'t str, &'t str) {
        text.pick(self.languages).map_or(("", self.options.lang.code()), |(code, text)| (text, code))
    }

    pub fn site_title(&self) -> &'a str {
        let of_agenda = Some(self.agenda().title.as_str()).filter(|title| !title.is_empty());
        self.config.title.get(self.languages).or(of_agenda).unwrap_or(&self.locale.labels.agenda)
    }

    /// The name of the list on show: the selection's, or the site's.
    pub fn list_title(&self) -> &'a str {
        let of_selection = self.options.selection.as_ref().and_then(|selection| selection.title.get(self.languages));
        of_selection.unwrap_or_else(|| self.site_title())
    }

    pub fn selection_slug(&self) -> Option<&'a Slug> {
        self.options.selection.as_ref().map(|selection| &selection.slug)
    }

    /// A page of the list on show.
    pub fn list_route(&self, page: usize) -> Route<'a> {
        Route::List(self.selection_slug().filter(|_| self.options.embed.is_none()), page)
    }

    /// The offered languages that an event is written in, or else the site's own.
    pub fn event_languages(&self, event: &Event) -> Vec<Lang> {
        let has = |&lang: &Lang| {
            event.title.get(lang).or(event.description.get(lang)).is_some()
                || event.long_description.get(lang).is_some()
        };
        let written: Vec<Lang> = self.config.languages.iter().copied().filter(has).collect();
        if written.is_empty() { vec![self.config.lang] } else { written }
    }

    pub fn absolute(&self, route: Route<'_>) -> String {
        urls::absolute(self.config, route, self.options.lang)
    }

    /// A link that keeps the language and the framing, and no search.
    pub fn link(&self, route: Route<'_>) -> String {
        self.link_in(self.options.lang, route, "")
    }

    pub fn link_in(&self, lang: Lang, route: Route<'_>, query: &str) -> String {
        let stays_embedded = matches!(route, Route::List(None, _) | Route::Event(_) | Route::EventDate(..));
        let form = if stays_embedded && self.options.embed.is_some() { Form::Embedded } else { Form::Local };
        urls::url(self.config, form, route, &[query, &self.framing], lang)
    }

    /// A link to the search on show.
    pub fn current_search(&self, route: Route<'_>) -> String {
        self.link_in(self.options.lang, route, &self.current_params(route).to_string())
    }

    /// A link to another search, in the same selection and with the same page size.
    pub fn search(&self, route: Route<'_>, filters: Params) -> String {
        self.link_in(self.options.lang, route, &self.search_params(route, filters).to_string())
    }

    pub fn current_params(&self, route: Route<'_>) -> Params {
        if self.options.is_default {
            self.options.paging_params()
        } else {
            self.search_params(route, self.visitor_params.clone())
        }
    }

    pub fn search_params(&self, route: Route<'_>, mut filters: Params) -> Params {
        if self.options.favorites && filters.get("uid").is_some() {
            filters.push("favorites", 1);
        }
        match self.selection_slug() {
            Some(_) if matches!(route, Route::List(Some(_), _) | Route::Feed(Some(_), _)) => {}
            Some(slug) => filters.push("selection", slug.as_str()),
            None if filters.is_empty() && !self.catalog.default_filter.is_empty() => filters.push("all", 1),
            None => {}
        }
        filters.0.extend(self.options.paging_params().0);
        filters
    }

    /// Every filter in force, for a URL that is used away from this visit.
    pub fn portable_params(&self, route: Route<'_>) -> Params {
        let params = if self.options.is_default {
            Params::default()
        } else {
            self.search_params(route, self.options.effective_filters.params())
        };
        params.without(|name, _| matches!(name, "size" | "offset" | "favorites"))
    }

    pub fn portable_url(&self, route: Route<'_>) -> String {
        urls::url(self.config, Form::Absolute, route, &[&self.portable_params(route).to_string()], self.options.lang)
    }

    /// Where an event opens from an embed that sends its visitors away.
    pub fn outside_link(&self, event: &Event) -> Option<String> {
        let slug = event.slug.encoded();
        match self.options.embed.as_ref()?.destination() {
            Destination::Frame => None,
            Destination::OpenAgenda => Some(format!("{}/events/{slug}", self.agenda().openagenda_url())),
            Destination::Under(url) => Some(format!("{}/{slug}", url.as_str().trim_end_matches('/'))),
            Destination::HostPage(url) => Some(format!("{}#/events/{slug}", url.as_str().split('#').next()?)),
        }
    }
}
