//! `--dev`: reloads the theme when a file is saved, then the browser, and shows a theme's errors.

use std::sync::Arc;
use std::time::Duration;

use axum::extract::State;
use axum::http::header::{CACHE_CONTROL, CONTENT_TYPE};
use axum::response::IntoResponse;

use super::app::App;
use super::cache::Content;
use super::reply::HTML;
use crate::error::Error;
use crate::view::theme::Theme;
use crate::view::theme::files::ThemeFiles;
use crate::view::urls;

const POLL_EVERY: Duration = Duration::from_millis(200);

pub async fn watch_theme(app: Arc<App>) {
    let brand = &app.config.brand;
    let version = || {
        let brand_files = [&brand.logo, &brand.favicon, &brand.css_file].into_iter().flatten().cloned();
        ThemeFiles::open(app.config.theme.as_deref()).map(|files| files.version(brand_files)).ok()
    };
    let mut known = version();
    loop {
        tokio::time::sleep(POLL_EVERY).await;
        let current = version();
        if current == known {
            continue;
        }
        known = current;
        match Theme::load(&app.config, true) {
            Ok(theme) => {
                theme.notices.iter().for_each(|notice| tracing::warn!("{notice}"));
                app.set_theme(theme);
                app.theme_fault.store(None);
                tracing::info!("The theme is reloaded.");
            }
            Err(fault) => {
                tracing::error!("{fault}");
                app.theme_fault.store(Some(Arc::new(fault)));
            }
        }
    }
}

fn current_version(app: &App) -> String {
    let fault = app.theme_fault.load_full().map(|fault| fault.to_string()).unwrap_or_default();
    format!("{}-{}-{:x}", std::process::id(), app.site().version, xxhash_rust::xxh3::xxh3_64(fault.as_bytes()))
}

pub async fn version(State(app): State<Arc<App>>) -> impl IntoResponse {
    ([(CACHE_CONTROL, "no-store")], current_version(&app))
}

pub async fn script(State(app): State<Arc<App>>) -> impl IntoResponse {
    let script = include_str!("reload.js").replace("VERSION", &current_version(&app));
    ([(CONTENT_TYPE, "text/javascript"), (CACHE_CONTROL, "no-store")], script)
}

/// Made without the theme, which is what is broken.
pub fn fault_page(app: &App, fault: &Error) -> Content {
    let (script, message) = (urls::file(&app.config, "/__dev/reload.js"), fault.to_string());
    let message = html_escape::encode_text(&message);
    let head =
        format!("<meta charset=\"utf-8\"><title>Theme error</title><script type=\"module\" src=\"{script}\"></script>");
    Content::new(
        HTML,
        format!(
            "<!doctype html><html lang=\"en\">{head}<main><h1>Theme error</h1><p><samp>{message}</samp></p></main></html>"
        ),
    )
}
