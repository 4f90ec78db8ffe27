//! What happens to every request, before and after its handler.

use std::sync::Arc;
use std::time::Instant;

use axum::extract::{Request, State};
use axum::http::Uri;
use axum::middleware::Next;
use axum::response::Response;

use super::failure::Failure;
use super::reply::Accepts;
use super::request::is_embed_path;
use super::state::{AppState, Snapshot};
use crate::limits::{MAX_URL_BYTES, REQUEST_TIMEOUT};
use crate::logging;
use crate::theme::RESERVED_SEGMENTS;

const MAX_LOGGED_PATH_BYTES: usize = 300;

/// Answers, then logs and counts. The query string stays out of the log: it may hold a search or a position.
pub async fn handle(State(state): State<Arc<AppState>>, request: Request, next: Next) -> Response {
    let (started, method, uri) = (Instant::now(), request.method().clone(), request.uri().clone());
    let response = admit_and_answer(&state, request, next).await;
    let (status, elapsed) = (response.status().as_u16(), started.elapsed());
    if let Some(metrics) = &state.metrics {
        metrics.record(status, elapsed);
    }
    if state.config.log_requests {
        let path = &uri.path()[..uri.path().floor_char_boundary(MAX_LOGGED_PATH_BYTES)];
        logging::request(method.as_str(), path, status, elapsed);
    }
    response
}

/// Takes off the sub-path, applies the limits, words any failure and adds the security headers.
async fn admit_and_answer(state: &AppState, mut request: Request, next: Next) -> Response {
    let snapshot = state.snapshot();
    let url_bytes = request.uri().path_and_query().map_or(0, |url| url.as_str().len());
    if let Some(uri) = routed_uri(request.uri(), &snapshot) {
        *request.uri_mut() = uri;
    }
    let (uri, accepts) = (request.uri().clone(), Accepts::of(request.headers()));
    let is_probe = matches!(uri.path(), "/health" | "/ready");
    let outcome = match state.requests.try_acquire() {
        _ if url_bytes > MAX_URL_BYTES => Err(Failure::UrlTooLong),
        Err(_) if !is_probe => Err(Failure::Busy),
        _permit => tokio::time::timeout(REQUEST_TIMEOUT, next.run(request)).await.map_err(|_| Failure::Busy),
    };
    let outcome =
        outcome.and_then(|mut response| response.extensions_mut().remove::<Failure>().map_or(Ok(response), Err));
    let mut response = outcome.unwrap_or_else(|failure| failure.explain(state, &uri, &accepts));
    snapshot.security.write(response.headers_mut(), is_embed_path(uri.path()));
    response
}

/// The URI without the root's sub-path and without a final slash, if it has either.
fn routed_uri(uri: &Uri, snapshot: &Snapshot) -> Option<Uri> {
    let path = uri.path();
    let inner = without_sub_path(path, snapshot).unwrap_or(path);
    let inner = Some(inner.trim_end_matches('/')).filter(|inner| !inner.is_empty()).unwrap_or("/");
    if inner == path {
        return None;
    }
    uri.query().map_or_else(|| inner.parse(), |query| format!("{inner}?{query}").parse()).ok()
}

/// `None` if the proxy in front has stripped it already.
fn without_sub_path<'a>(path: &'a str, snapshot: &Snapshot) -> Option<&'a str> {
    let sub_path = Some(&snapshot.config.root.path).filter(|sub_path| !sub_path.is_empty())?;
    let rest = path.strip_prefix(sub_path).filter(|rest| rest.is_empty() || rest.starts_with('/'))?;
    let starts_a_route = |path: &str| {
        let first = path.split('/').nth(1).unwrap_or_default();
        let is_file = first.starts_with("sitemap")
            || ["events.", "map.", "robots.", "openapi.", "widgets."].iter().any(|name| first.starts_with(name));
        first.is_empty()
            || is_file
            || RESERVED_SEGMENTS.contains(&first)
            || snapshot.theme.page(first).is_some()
            || snapshot.catalog.selection(first).is_some()
    };
    // Under the sub-path `/events`, the stripped `/events/a-slug` must not lose its start again.
    (starts_a_route(rest) || !starts_a_route(path)).then_some(rest)
}
