//! One request as handlers see it, and the two ways that they answer it: a page or an export.

use std::sync::Arc;

use axum::extract::FromRequestParts;
use axum::http::Uri;
use axum::http::request::Parts;
use axum::response::Response;

use super::app::{App, Site};
use super::cache::{Content, Key};
use super::failure::Failure;
use super::reply::{Accepts, HTML, JSON, Policy};
use crate::catalog::query::Params;
use crate::catalog::{Moment, Selection};
use crate::error::Error;
use crate::view::embed::Embed;
use crate::view::pages::{self, Built, Page};
use crate::view::{Context, Visit};

pub type Answer = Result<Response, Failure>;

/// Extracting it fails with a 503 until there is a catalog, so no handler can show an empty one.
#[derive(Clone)]
pub struct Call {
    pub app: Arc<App>,
    pub site: Arc<Site>,
    pub moment: Arc<Moment>,
    pub uri: Uri,
    pub params: Params,
    pub accepts: Accepts,
}

impl FromRequestParts<Arc<App>> for Call {
    type Rejection = Failure;

    async fn from_request_parts(parts: &mut Parts, app: &Arc<App>) -> Result<Self, Failure> {
        let site = app.site();
        if !site.edition.is_ready() {
            return Err(Failure::NotReady);
        }
        Ok(Self {
            app: Arc::clone(app),
            moment: site.edition.at(app.clock.now()),
            uri: parts.uri.clone(),
            params: Params::parse(parts.uri.query().unwrap_or_default()),
            accepts: Accepts::of(&parts.headers),
            site,
        })
    }
}

impl Call {
    /// Moves to the latest catalog.
    pub fn refresh(&mut self) {
        self.site = self.app.site();
        self.moment = self.site.edition.at(self.app.clock.now());
    }

    /// The visit of a route that takes filters.
    pub fn visit(&self, selection: Option<&Arc<Selection>>) -> Result<Visit, Failure> {
        Ok(self.embedded(Visit::parse(&self.params, selection, &self.site.config, &self.site.edition)?))
    }

    /// The visit of a route that takes none.
    pub fn bare_visit(&self) -> Visit {
        self.embedded(Visit::bare(&self.params, &self.site.config, &self.site.edition))
    }

    pub fn embedded(&self, visit: Visit) -> Visit {
        Visit { embed: is_embed_path(self.uri.path()).then(|| Embed::parse(&self.params)), ..visit }
    }

    pub fn context<'a>(&'a self, visit: &'a Visit) -> Context<'a> {
        Context::new(&self.site.config, &self.site.theme, &self.site.edition, &self.moment, visit)
    }

    fn key(&self, visit: &Visit) -> Key {
        let mut request = visit.cache_key();
        request.extend(["\0", self.uri.path()]);
        Key { site_version: self.site.version, minute: self.moment.now.timestamp(), request }
    }

    pub async fn page(&self, visit: &Visit, build: impl for<'a> FnOnce(&'a Context<'a>) -> Built<'a>) -> Answer {
        if self.app.is_dev || visit.random.is_some() {
            return self.fresh_page(visit, build);
        }
        let content = self.app.pages.get_or_make(self.key(visit), async { self.make_page(visit, build) }).await?;
        Ok(self.accepts.ok(&content, Policy::Page))
    }

    /// A page that stays out of the cache.
    pub fn fresh_page(&self, visit: &Visit, build: impl for<'a> FnOnce(&'a Context<'a>) -> Built<'a>) -> Answer {
        Ok(self.accepts.ok(&self.make_page(visit, build)?.compressed_quickly(), Policy::Fresh))
    }

    fn make_page(
        &self,
        visit: &Visit,
        build: impl for<'a> FnOnce(&'a Context<'a>) -> Built<'a>,
    ) -> Result<Content, Failure> {
        if let Some(fault) = self.app.theme_fault.load_full() {
            return Err(Failure::Theme(Error::clone(&fault)));
        }
        let context = self.context(visit);
        let page = build(&context).ok_or_else(Failure::not_found)?;
        let content = render(&context, &*page, self.app.is_dev && asks_for_data(&self.uri));
        let content =
            content.map_err(|fault| if self.app.is_dev { Failure::Theme(fault) } else { Failure::internal(fault) })?;
        Ok(if visit.is_default || visit.own.is_empty() { content } else { content.compressed_quickly() })
    }

    /// Runs `work` in the background.
    pub async fn offload<T: Send + 'static>(
        &self,
        visit: &Visit,
        work: impl FnOnce(&Context) -> T + Send + 'static,
    ) -> Result<T, Failure> {
        let (call, visit) = (self.clone(), visit.clone());
        self.app.in_background(move || work(&call.context(&visit))).await
    }

    /// A body that is written and compressed in the background, and cached.
    pub async fn export(
        &self,
        visit: &Visit,
        policy: Policy,
        write: impl FnOnce(&Context) -> Result<Content, Failure> + Send + 'static,
    ) -> Answer {
        let compressed = |context: &Context| write(context).inspect(|content| _ = content.gzip());
        let content =
            self.app.feeds.get_or_make(self.key(visit), async { self.offload(visit, compressed).await? }).await?;
        Ok(self.accepts.ok(&content, policy))
    }
}

pub fn render(context: &Context, page: &dyn Page, as_data: bool) -> Result<Content, Error> {
    if as_data {
        return Ok(Content::new(JSON, format!("{:#}", pages::data(context, page))));
    }
    Ok(Content::new(HTML, pages::render(context, page)?))
}

pub fn asks_for_data(uri: &Uri) -> bool {
    uri.query().unwrap_or_default().split('&').any(|part| part.split('=').next() == Some("data"))
}

/// Whether the route is one of those that are made to be framed.
pub fn is_embed_path(path: &str) -> bool {
    matches!(path, "/share" | "/preview") || path.starts_with("/share/")
}

/// A page number from a path.
pub fn page_number(text: &str) -> Result<usize, Failure> {
    text.parse().ok().filter(|number: &usize| number.to_string() == text).ok_or_else(Failure::not_found)
}
