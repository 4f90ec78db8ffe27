//! One request as handlers see it, and the two ways that they answer it: a page or an export.

use std::sync::Arc;

use axum::extract::FromRequestParts;
use axum::http::Uri;
use axum::http::request::Parts;
use axum::response::Response;

use super::body::ResponseBody;
use super::cache::Key;
use super::failure::Failure;
use super::reply::{Accepts, HTML, JSON, Policy};
use super::snapshot::Snapshot;
use super::state::AppState;
use crate::catalog::query::Params;
use crate::catalog::{Selection, VisibleEvents};
use crate::error::Error;
use crate::view::embed::Embed;
use crate::view::pages::{self, Built, Page};
use crate::view::{RenderContext, ViewOptions};

/// What a handler returns.
pub type Answer = Result<Response, Failure>;

/// A request, with the snapshot and the minute that it is answered from.
///
/// Extracting it fails with a 503 until there is a catalog, so no handler can show an empty one.
#[derive(Clone)]
pub struct RequestContext {
    pub state: Arc<AppState>,
    pub snapshot: Arc<Snapshot>,
    pub visible: Arc<VisibleEvents>,
    pub uri: Uri,
    pub params: Params,
    pub accepts: Accepts,
}

impl FromRequestParts<Arc<AppState>> for RequestContext {
    type Rejection = Failure;

    async fn from_request_parts(parts: &mut Parts, state: &Arc<AppState>) -> Result<Self, Failure> {
        let snapshot = state.snapshot();
        if !snapshot.catalog.is_ready() {
            return Err(Failure::NotReady);
        }
        Ok(Self {
            state: Arc::clone(state),
            visible: snapshot.catalog.at(state.clock.now()),
            uri: parts.uri.clone(),
            params: Params::parse(parts.uri.query().unwrap_or_default()),
            accepts: Accepts::of(&parts.headers),
            snapshot,
        })
    }
}

impl RequestContext {
    /// Moves to the latest catalog.
    pub fn refresh(&mut self) {
        self.snapshot = self.state.snapshot();
        self.visible = self.snapshot.catalog.at(self.state.clock.now());
    }

    /// The options of a route that takes filters.
    pub fn options(&self, selection: Option<&Arc<Selection>>) -> Result<ViewOptions, Failure> {
        Ok(self.embedded(ViewOptions::parse(
            &self.params,
            selection,
            &self.snapshot.config,
            &self.snapshot.catalog,
        )?))
    }

    /// The options of a route that takes none.
    pub fn bare_options(&self) -> ViewOptions {
        self.embedded(ViewOptions::bare(
            &self.params,
            &self.snapshot.config,
            &self.snapshot.catalog,
        ))
    }

    pub fn embedded(&self, options: ViewOptions) -> ViewOptions {
        ViewOptions {
            embed: is_embed_path(self.uri.path()).then(|| Embed::parse(&self.params)),
            ..options
        }
    }

    pub fn context<'a>(&'a self, options: &'a ViewOptions) -> RenderContext<'a> {
        RenderContext::new(
            &self.snapshot.config,
            &self.snapshot.theme,
            &self.snapshot.catalog,
            &self.visible,
            options,
        )
    }

    fn key(&self, options: &ViewOptions) -> Key {
        let mut request = options.cache_key();
        request.extend(["\0", self.uri.path()]);
        Key {
            snapshot_version: self.snapshot.version,
            minute: self.visible.now.timestamp(),
            request,
        }
    }

    pub async fn page(
        &self,
        options: &ViewOptions,
        build: impl for<'a> FnOnce(&'a RenderContext<'a>) -> Built<'a>,
    ) -> Answer {
        if self.state.is_dev || options.random.is_some() {
            return self.fresh_page(options, build);
        }
        let content = self
            .state
            .pages
            .get_or_make(self.key(options), async { self.make_page(options, build) })
            .await?;
        Ok(self.accepts.ok(&content, Policy::Page))
    }

    /// A page that stays out of the cache.
    pub fn fresh_page(
        &self,
        options: &ViewOptions,
        build: impl for<'a> FnOnce(&'a RenderContext<'a>) -> Built<'a>,
    ) -> Answer {
        Ok(self.accepts.ok(
            &self.make_page(options, build)?.compressed_quickly(),
            Policy::Fresh,
        ))
    }

    fn make_page(
        &self,
        options: &ViewOptions,
        build: impl for<'a> FnOnce(&'a RenderContext<'a>) -> Built<'a>,
    ) -> Result<ResponseBody, Failure> {
        if let Some(fault) = self.state.theme_fault.load_full() {
            return Err(Failure::Theme(Error::clone(&fault)));
        }
        let context = self.context(options);
        let page = build(&context).ok_or_else(Failure::not_found)?;
        let content = render(
            &context,
            &*page,
            self.state.is_dev && asks_for_data(&self.uri),
        );
        let content = content.map_err(|fault| {
            if self.state.is_dev {
                Failure::Theme(fault)
            } else {
                Failure::internal(fault)
            }
        })?;
        Ok(
            if options.is_default || options.visitor_filters.is_empty() {
                content
            } else {
                content.compressed_quickly()
            },
        )
    }

    /// Runs `work` in the background.
    pub async fn offload<T: Send + 'static>(
        &self,
        options: &ViewOptions,
        work: impl FnOnce(&RenderContext) -> T + Send + 'static,
    ) -> Result<T, Failure> {
        let (request, options) = (self.clone(), options.clone());
        self.state
            .in_background(move || work(&request.context(&options)))
            .await
    }

    /// A body that is written and compressed in the background, and cached.
    pub async fn export(
        &self,
        options: &ViewOptions,
        policy: Policy,
        write: impl FnOnce(&RenderContext) -> Result<ResponseBody, Failure> + Send + 'static,
    ) -> Answer {
        let compressed =
            |context: &RenderContext| write(context).inspect(|content| _ = content.gzip());
        let content = self
            .state
            .feeds
            .get_or_make(self.key(options), async {
                self.offload(options, compressed).await?
            })
            .await?;
        Ok(self.accepts.ok(&content, policy))
    }
}

pub fn render(
    context: &RenderContext,
    page: &dyn Page,
    as_data: bool,
) -> Result<ResponseBody, Error> {
    if as_data {
        return Ok(ResponseBody::new(
            JSON,
            format!("{:#}", pages::data(context, page)),
        ));
    }
    Ok(ResponseBody::new(HTML, pages::render(context, page)?))
}

pub fn asks_for_data(uri: &Uri) -> bool {
    uri.query()
        .unwrap_or_default()
        .split('&')
        .any(|part| part.split('=').next() == Some("data"))
}

/// Whether the route is one of those that are made to be framed.
pub fn is_embed_path(path: &str) -> bool {
    matches!(path, "/share" | "/preview") || path.starts_with("/share/")
}

/// A page number from a path.
pub fn page_number(text: &str) -> Result<usize, Failure> {
    text.parse()
        .ok()
        .filter(|number: &usize| number.to_string() == text)
        .ok_or_else(Failure::not_found)
}
