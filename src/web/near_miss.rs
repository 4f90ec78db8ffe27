//! Addresses that were retyped with a capital, or cut out of a sentence with its punctuation.

use axum::body::Body;
use axum::extract::Request;
use axum::http::{Method, StatusCode, Uri};
use axum::middleware::Next;
use axum::response::Response;
use percent_encoding::{CONTROLS, percent_decode_str, utf8_percent_encode};

use super::reply::redirect;
use super::state::AppState;

/// Runs the request. If its address leads nowhere and a tidier one does, it redirects there.
pub async fn run(request: Request, next: Next, state: &AppState) -> Response {
    let is_read = matches!(*request.method(), Method::GET | Method::HEAD);
    let candidates = if is_read {
        tidier_uris(request.uri())
    } else {
        Vec::new()
    };
    if candidates.is_empty() {
        return next.run(request).await;
    }
    // Boxed, or every request would carry the state of these attempts.
    Box::pin(run_or_try(request, next, state, candidates)).await
}

async fn run_or_try(
    request: Request,
    next: Next,
    state: &AppState,
    candidates: Vec<Uri>,
) -> Response {
    let response = next.clone().run(request).await;
    if response.status() != StatusCode::NOT_FOUND {
        return response;
    }
    for uri in candidates {
        let mut attempt = Request::new(Body::empty());
        *attempt.uri_mut() = uri.clone();
        let status = next.clone().run(attempt).await.status();
        if status.is_success() || status.is_redirection() || status == StatusCode::GONE {
            let url = format!("{}{uri}", state.snapshot().config.root.path);
            return redirect(StatusCode::MOVED_PERMANENTLY, &url);
        }
    }
    response
}

/// Without the final punctuation, then also in lower case.
fn tidier_uris(uri: &Uri) -> Vec<Uri> {
    let path = percent_decode_str(uri.path()).decode_utf8_lossy();
    let trimmed = path.trim_end_matches(|c: char| !c.is_alphanumeric() && !"-_/".contains(c));
    if trimmed == path && !path.contains(char::is_uppercase) {
        return Vec::new();
    }
    let mut paths = vec![trimmed.to_owned(), trimmed.to_lowercase()];
    paths.dedup();
    // Once decoded, other characters could end the path, or name another host.
    let is_plain = |c: char| c.is_alphanumeric() || "-_/.".contains(c);
    paths
        .retain(|tidier| *tidier != path && tidier.chars().all(is_plain) && !tidier.contains("//"));
    let query = uri
        .query()
        .map(|query| format!("?{query}"))
        .unwrap_or_default();
    let to_uri = |path: &String| {
        format!("{}{query}", utf8_percent_encode(path, CONTROLS))
            .parse()
            .ok()
    };
    paths.iter().filter_map(to_uri).collect()
}
