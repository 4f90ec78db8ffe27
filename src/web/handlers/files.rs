//! Assets, the scripts that host pages load, and the demo's posters.

use std::collections::HashMap;
use std::sync::Arc;

use axum::extract::{Path, State};
use axum::http::{HeaderMap, Uri};

use crate::sources::demo;
use crate::theme::Theme;
use crate::web::cache::ResponseBody;
use crate::web::failure::Failure;
use crate::web::reply::{Accepts, Policy};
use crate::web::request::Answer;
use crate::web::state::AppState;

const JAVASCRIPT: &str = "text/javascript; charset=utf-8";
/// Each script for host pages, and the asset that follows `host/common.js` in it.
const HOST_SCRIPTS: [(&str, &str); 4] = [
    ("/widgets.js", "host/widgets.js"),
    ("/js/oaPortalController.js", "host/controllers.js"),
    ("/js/oaPreviewController.js", "host/controllers.js"),
    ("/js/oaFrameController.js", "host/controllers.js"),
];

/// The theme's assets, ready to send.
pub struct StaticFiles {
    assets: HashMap<String, ResponseBody>,
    host_scripts: HashMap<&'static str, ResponseBody>,
}

impl StaticFiles {
    pub fn new(theme: &Theme) -> Self {
        let assets =
            theme.assets.iter().map(|(name, bytes)| (name.clone(), ResponseBody::new(media_type(name), bytes.clone())));
        // A host page loads them as classic scripts, so the function keeps their names out of its way.
        let source = |name| theme.assets.get(name).map(|bytes| String::from_utf8_lossy(bytes)).unwrap_or_default();
        let script =
            |name| format!("(() => {{\n\"use strict\";\n{}\n{}}})();\n", source("host/common.js"), source(name));
        let host_scripts = HOST_SCRIPTS.map(|(path, name)| (path, ResponseBody::new(JAVASCRIPT, script(name))));
        Self { assets: assets.collect(), host_scripts: host_scripts.into() }
    }
}

fn media_type(name: &str) -> &'static str {
    match mime_guess::from_path(name).first_raw() {
        Some("text/css") => "text/css; charset=utf-8",
        Some("text/javascript" | "application/javascript") => JAVASCRIPT,
        other => other.unwrap_or("application/octet-stream"),
    }
}

pub async fn asset(State(state): State<Arc<AppState>>, Path(path): Path<String>, headers: HeaderMap) -> Answer {
    let snapshot = state.snapshot();
    let is_hash = |segment: &str| {
        segment.len() == snapshot.theme.assets.hash.len() && segment.bytes().all(|byte| byte.is_ascii_hexdigit())
    };
    // During an upgrade, a page from one replica asks another for files under a hash that it lacks.
    let (name, policy) = match path.split_once('/') {
        Some((hash, name)) if hash == snapshot.theme.assets.hash => (name, Policy::Immutable),
        Some((other, name)) if is_hash(other) => (name, Policy::Private),
        _ => (path.as_str(), if state.is_dev { Policy::Fresh } else { Policy::File }),
    };
    Ok(Accepts::of(&headers).ok(snapshot.files.assets.get(name).ok_or_else(Failure::not_found)?, policy))
}

pub async fn host_script(State(state): State<Arc<AppState>>, uri: Uri, headers: HeaderMap) -> Answer {
    Ok(Accepts::of(&headers)
        .ok(state.snapshot().files.host_scripts.get(uri.path()).ok_or_else(Failure::not_found)?, Policy::File))
}

pub async fn poster(State(state): State<Arc<AppState>>, Path(name): Path<String>, headers: HeaderMap) -> Answer {
    let svg = name
        .strip_suffix(".svg")
        .filter(|_| state.config.is_demo())
        .and_then(demo::poster)
        .ok_or_else(Failure::not_found)?;
    Ok(Accepts::of(&headers).ok(&ResponseBody::new("image/svg+xml", svg), Policy::File))
}
