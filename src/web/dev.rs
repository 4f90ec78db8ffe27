//! `--dev`: reloads the theme when a file is saved, then the browser, and shows a theme's errors.

use std::sync::Arc;
use std::time::Duration;

use axum::extract::State;
use axum::http::header::{CACHE_CONTROL, CONTENT_TYPE};
use axum::response::IntoResponse;

use super::body::ResponseBody;
use super::reply::HTML;
use super::state::AppState;
use crate::error::{Error, Result};
use crate::theme::Theme;
use crate::theme::files::ThemeFiles;
use crate::view::pages::{self, Page};
use crate::view::{RenderContext, urls};

const POLL_EVERY: Duration = Duration::from_millis(200);

pub async fn watch_theme(state: Arc<AppState>) {
    let config = Arc::clone(&state.snapshot().config);
    let brand = &config.brand;
    let version = || {
        let brand_files = [&brand.logo, &brand.favicon, &brand.css_file]
            .into_iter()
            .flatten()
            .cloned();
        ThemeFiles::open(&config)
            .map(|files| files.version(brand_files))
            .ok()
    };
    let mut known = version();
    loop {
        tokio::time::sleep(POLL_EVERY).await;
        let current = version();
        if current == known {
            continue;
        }
        known = current;
        match Theme::load(&config, true) {
            Ok(theme) => {
                theme
                    .notices
                    .iter()
                    .for_each(|notice| tracing::warn!("{notice}"));
                state.set_theme(theme);
                state.theme_fault.store(None);
                tracing::info!("The theme is reloaded.");
            }
            Err(fault) => {
                tracing::error!("{fault}");
                state.theme_fault.store(Some(Arc::new(fault)));
            }
        }
    }
}

fn current_version(state: &AppState) -> String {
    let fault = state
        .theme_fault
        .load_full()
        .map(|fault| fault.to_string())
        .unwrap_or_default();
    format!(
        "{}-{}-{:x}",
        std::process::id(),
        state.snapshot().version,
        xxhash_rust::xxh3::xxh3_64(fault.as_bytes())
    )
}

pub async fn version(State(state): State<Arc<AppState>>) -> impl IntoResponse {
    ([(CACHE_CONTROL, "no-store")], current_version(&state))
}

pub async fn script(State(state): State<Arc<AppState>>) -> impl IntoResponse {
    let script = include_str!("reload.js").replace("VERSION", &current_version(&state));
    (
        [
            (CONTENT_TYPE, "text/javascript"),
            (CACHE_CONTROL, "no-store"),
        ],
        script,
    )
}

/// The names that its templates misspell go in the log, and at the top of the page.
pub fn render_with_misspellings(context: &RenderContext, page: &dyn Page) -> Result<String> {
    let misspellings = pages::misspellings(context, page);
    let misspellings: Vec<String> = misspellings.iter().map(ToString::to_string).collect();
    let rendered = pages::render(context, page);
    let mut html =
        rendered.map_err(|fault| Error::of(format!("{fault} {}", misspellings.join(" "))))?;
    let body_tag = html
        .find("<body")
        .and_then(|at| Some(at + html[at..].find('>')?));
    let top = body_tag.map_or(html.len(), |end| end + 1);
    for sentence in misspellings.iter().rev() {
        tracing::warn!("{sentence}");
        let text = html_escape::encode_text(sentence);
        html.insert_str(top, &format!("<p role=\"alert\"><mark>{text}</mark></p>"));
    }
    Ok(html)
}

/// Made without the theme, which is what is broken.
pub fn fault_page(state: &AppState, fault: &Error) -> ResponseBody {
    let (script, message) = (
        urls::file(&state.snapshot().config, "/__dev/reload.js"),
        fault.to_string(),
    );
    let message = html_escape::encode_text(&message);
    let head = format!(
        "<meta charset=\"utf-8\"><title>Theme error</title><script type=\"module\" src=\"{script}\"></script>"
    );
    ResponseBody::new(
        HTML,
        format!(
            "<!doctype html><html lang=\"en\">{head}<main><h1>Theme error</h1><p><samp>{message}</samp></p></main></html>"
        ),
    )
}
