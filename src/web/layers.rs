//! What happens to every request, before and after its handler.

use std::sync::Arc;
use std::time::Instant;

use axum::Router;
use axum::extract::{Request, State};
use axum::http::HeaderValue;
use axum::http::header::X_CONTENT_TYPE_OPTIONS;
use axum::middleware::{Next, from_fn_with_state};
use axum::response::{IntoResponse, Response};
use tower::ServiceBuilder;
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::set_header::SetResponseHeaderLayer;

use super::failure::Failure;
use super::reply::Accepts;
use super::request::{Answer, is_embed_path};
use super::state::AppState;
use super::{error_page, near_miss, sub_path};
use crate::limits::{MAX_REQUESTS_IN_FLIGHT, MAX_URL_BYTES, REQUEST_TIMEOUT};
use crate::logging;

const MAX_LOGGED_PATH_BYTES: usize = 300;

type Shared = State<Arc<AppState>>;

/// The layers, from the outside in. They wrap the router, so that it never sees the sub-path.
pub fn around(routes: Router, state: &Arc<AppState>) -> Router {
    let for_sub_path = Arc::clone(state);
    let nosniff = HeaderValue::from_static("nosniff");
    let service = ServiceBuilder::new()
        .layer(from_fn_with_state(Arc::clone(state), log_and_count))
        .map_request(move |request| strip_sub_path(&for_sub_path, request))
        .layer(SetResponseHeaderLayer::overriding(
            X_CONTENT_TYPE_OPTIONS,
            nosniff,
        ))
        .layer(from_fn_with_state(Arc::clone(state), add_security_headers))
        .layer(from_fn_with_state(Arc::clone(state), explain_failures))
        .layer(from_fn_with_state(Arc::clone(state), apply_limits))
        .layer(CatchPanicLayer::custom(|_| {
            Failure::Internal.into_response()
        }))
        .service(routes);
    Router::new().fallback_service(service)
}

/// The query string stays out of the log: it may hold a search or a position.
async fn log_and_count(State(state): Shared, request: Request, next: Next) -> Response {
    let started = Instant::now();
    let (method, uri) = (request.method().clone(), request.uri().clone());
    let response = next.run(request).await;
    let (status, elapsed) = (response.status().as_u16(), started.elapsed());
    if let Some(metrics) = &state.metrics {
        metrics.record(status, elapsed);
    }
    if state.snapshot().config.log_requests {
        let path = &uri.path()[..uri.path().floor_char_boundary(MAX_LOGGED_PATH_BYTES)];
        logging::request(method.as_str(), path, status, elapsed);
    }
    response
}

/// An address that is too long is left whole, for `apply_limits` to refuse.
fn strip_sub_path(state: &AppState, mut request: Request) -> Request {
    if !is_too_long(&request) {
        sub_path::strip(&mut request, &state.snapshot());
    }
    request
}

async fn add_security_headers(State(state): Shared, request: Request, next: Next) -> Response {
    let is_embed = is_embed_path(request.uri().path());
    let mut response = next.run(request).await;
    state
        .snapshot()
        .security
        .write(response.headers_mut(), is_embed);
    response
}

async fn explain_failures(State(state): Shared, request: Request, next: Next) -> Response {
    let (uri, accepts) = (request.uri().clone(), Accepts::of(request.headers()));
    let mut response = next.run(request).await;
    match response.extensions_mut().remove::<Failure>() {
        // Boxed, or every request would carry the large state of a failure.
        Some(failure) => Box::pin(error_page::respond(failure, state, uri, accepts)).await,
        None => response,
    }
}

async fn apply_limits(State(state): Shared, request: Request, next: Next) -> Answer {
    if is_too_long(&request) {
        return Err(Failure::UrlTooLong);
    }
    let _entry = state.requests.enter();
    let is_busy =
        state.requests.count().saturating_sub(state.queued.count()) > MAX_REQUESTS_IN_FLIGHT;
    // A monitor must be able to tell a busy portal from a dead one.
    if is_busy && !matches!(request.uri().path(), "/health" | "/ready") {
        return Err(Failure::Busy);
    }
    let answer = tokio::time::timeout(REQUEST_TIMEOUT, near_miss::run(request, next, &state)).await;
    answer.map_err(|_| Failure::Busy)
}

fn is_too_long(request: &Request) -> bool {
    request
        .uri()
        .path_and_query()
        .is_some_and(|url| url.as_str().len() > MAX_URL_BYTES)
}
