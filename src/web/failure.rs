//! Every way that a request fails, as a status and a page with a way forward.

use axum::http::header::{ACCESS_CONTROL_ALLOW_ORIGIN, RETRY_AFTER};
use axum::http::{HeaderValue, StatusCode, Uri};
use axum::response::{IntoResponse, Response};
use serde_json::json;

use super::cache::ResponseBody;
use super::dev;
use super::reply::{Accepts, JSON, Policy, TEXT};
use super::request::{asks_for_data, is_embed_path, render};
use super::state::AppState;
use crate::catalog::query::{BadFilter, Params};
use crate::error::Error;
use crate::limits::MAX_URL_BYTES;
use crate::view::embed::Embed;
use crate::view::pages::{self, Problem};
use crate::view::{RenderContext, ViewOptions};

pub const RETRY_AFTER_SECONDS: &str = "10";

#[derive(Clone, Debug, thiserror::Error)]
pub enum Failure {
    #[error(transparent)]
    BadFilter(#[from] BadFilter),
    /// With words to offer in the search box.
    #[error("There is nothing at this address.")]
    NotFound(String),
    #[error("This event has been removed.")]
    Gone(String),
    #[error("This export would have over {0} rows, which is the limit: narrow it with filters.")]
    TooManyRows(usize),
    #[error("This address is over {MAX_URL_BYTES} bytes long, which is the limit.")]
    UrlTooLong,
    #[error("The agenda has not been loaded yet.")]
    NotReady,
    #[error("The portal is too busy to answer.")]
    Busy,
    #[error("The portal met a bug.")]
    Internal,
    /// Under `--dev` only.
    #[error(transparent)]
    Theme(Error),
}

impl Failure {
    pub fn not_found() -> Self {
        Self::NotFound(String::new())
    }

    /// Logs a cause that visitors must not see.
    pub fn internal(cause: impl std::fmt::Display) -> Self {
        tracing::error!("A request failed: {cause}");
        Self::Internal
    }

    /// The status, and the stem of the labels that explain it.
    fn kind(&self) -> (StatusCode, &'static str) {
        match self {
            Self::BadFilter(_) => (StatusCode::BAD_REQUEST, "bad_filter"),
            Self::NotFound(_) => (StatusCode::NOT_FOUND, "not_found"),
            Self::Gone(_) => (StatusCode::GONE, "gone"),
            Self::TooManyRows(_) => (StatusCode::BAD_REQUEST, "too_large"),
            Self::UrlTooLong => (StatusCode::URI_TOO_LONG, "too_large"),
            Self::NotReady | Self::Busy => (StatusCode::SERVICE_UNAVAILABLE, "unavailable"),
            Self::Internal | Self::Theme(_) => (StatusCode::INTERNAL_SERVER_ERROR, "internal"),
        }
    }

    /// The answer in the form that the address calls for: JSON, plain text or a page.
    pub fn explain(&self, state: &AppState, uri: &Uri, accepts: &Accepts) -> Response {
        let (status, path) = (self.kind().0, uri.path());
        let is_json = path.ends_with(".json") || path.starts_with("/api/") || path.starts_with("/pass-culture/");
        let is_file = mime_guess::from_path(path).first_raw().is_some_and(|kind| kind != "text/html");
        let plain = || ResponseBody::new(TEXT, format!("{self}\n"));
        let content = match self {
            _ if is_json => ResponseBody::new(JSON, json!({ "error": self.to_string() }).to_string()),
            Self::Theme(fault) => dev::fault_page(state, fault),
            // A page would cost a busy portal more, and could meet the same bug again.
            Self::Busy | Self::Internal => plain(),
            _ if is_file => plain(),
            _ => self
                .page(state, uri)
                .unwrap_or_else(|fault| if state.is_dev { dev::fault_page(state, &fault) } else { plain() }),
        };
        let mut response = accepts.respond(status, &content.compressed_quickly(), Policy::Private);
        if is_json {
            response.headers_mut().insert(ACCESS_CONTROL_ALLOW_ORIGIN, HeaderValue::from_static("*"));
        }
        if status == StatusCode::SERVICE_UNAVAILABLE {
            response.headers_mut().insert(RETRY_AFTER, HeaderValue::from_static(RETRY_AFTER_SECONDS));
        }
        response
    }

    fn page(&self, state: &AppState, uri: &Uri) -> Result<ResponseBody, Error> {
        let snapshot = state.snapshot();
        let params = Params::parse(uri.query().filter(|_| !matches!(self, Self::UrlTooLong)).unwrap_or_default());
        let embed = is_embed_path(uri.path()).then(|| Embed::parse(&params));
        let options = ViewOptions { embed, ..ViewOptions::bare(&params, &snapshot.config, &snapshot.catalog) };
        let visible = snapshot.catalog.at(state.clock.now());
        let context = RenderContext::new(&snapshot.config, &snapshot.theme, &snapshot.catalog, &visible, &options);
        let (status, stem) = self.kind();
        let (message, search) = match self {
            Self::BadFilter(BadFilter { name, value, .. }) => {
                (context.locale.say("bad_filter_text", [("name", name.into()), ("value", value.into())]), "")
            }
            Self::NotFound(words) | Self::Gone(words) => {
                (context.locale.label(&format!("{stem}_text")).to_owned(), words.as_str())
            }
            _ => (context.locale.label(&format!("{stem}_text")).to_owned(), ""),
        };
        let problem = Problem { status: status.as_u16(), message, search: search.to_owned() };
        let page = pages::error(&context, context.locale.label(&format!("{stem}_title")), problem);
        render(&context, &*page, state.is_dev && asks_for_data(uri))
    }
}

/// Only a marker: the layer that has the request at hand calls [`Failure::explain`].
impl IntoResponse for Failure {
    fn into_response(self) -> Response {
        let mut response = self.kind().0.into_response();
        response.extensions_mut().insert(self);
        response
    }
}
