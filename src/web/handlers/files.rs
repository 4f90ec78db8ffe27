//! Assets, the scripts that host pages load, and the demo's posters.

use std::sync::Arc;

use axum::extract::{Path, State};
use axum::http::{HeaderMap, Uri};

use crate::sources::demo;
use crate::web::body::ResponseBody;
use crate::web::failure::Failure;
use crate::web::reply::{Accepts, Policy};
use crate::web::request::Answer;
use crate::web::state::AppState;

pub async fn asset(
    State(state): State<Arc<AppState>>,
    Path(path): Path<String>,
    headers: HeaderMap,
) -> Answer {
    let snapshot = state.snapshot();
    let is_hash = |segment: &str| {
        segment.len() == snapshot.theme.assets.hash.len()
            && segment.bytes().all(|byte| byte.is_ascii_hexdigit())
    };
    // During an upgrade, a page from one replica asks another for files under a hash that it lacks.
    let (name, policy) = match path.split_once('/') {
        Some((hash, name)) if hash == snapshot.theme.assets.hash => (name, Policy::Immutable),
        Some((other, name)) if is_hash(other) => (name, Policy::Private),
        _ => (
            path.as_str(),
            if state.is_dev {
                Policy::Fresh
            } else {
                Policy::File
            },
        ),
    };
    kept_file(&state, &headers, snapshot.files.assets.get(name), policy)
}

pub async fn host_script(
    State(state): State<Arc<AppState>>,
    uri: Uri,
    headers: HeaderMap,
) -> Answer {
    let snapshot = state.snapshot();
    let script = snapshot.files.host_scripts.get(uri.path());
    kept_file(&state, &headers, script, Policy::File)
}

fn kept_file(
    state: &AppState,
    headers: &HeaderMap,
    file: Option<&ResponseBody>,
    policy: Policy,
) -> Answer {
    let file = file.ok_or_else(Failure::not_found)?;
    Ok(Accepts::of(headers).ok_again(file, policy, &state.brotli))
}

pub async fn poster(
    State(state): State<Arc<AppState>>,
    Path(name): Path<String>,
    headers: HeaderMap,
) -> Answer {
    let svg = name
        .strip_suffix(".svg")
        .filter(|_| state.snapshot().config.is_demo())
        .and_then(demo::poster)
        .ok_or_else(Failure::not_found)?;
    Ok(Accepts::of(&headers).ok(&ResponseBody::new("image/svg+xml", svg), Policy::File))
}
