//! A theme's assets, and the scripts that host pages load, ready to send.

use std::collections::HashMap;

use super::body::ResponseBody;
use crate::theme::Theme;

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
    /// By name within `assets/`.
    pub assets: HashMap<String, ResponseBody>,
    /// By path.
    pub host_scripts: HashMap<&'static str, ResponseBody>,
}

impl StaticFiles {
    pub fn new(theme: &Theme) -> Self {
        let assets = theme.assets.iter().map(|(name, bytes)| {
            (
                name.clone(),
                ResponseBody::new(media_type(name), bytes.clone()).ready_for(true),
            )
        });
        // A host page loads them as classic scripts, so the function keeps their names out of its
        // way.
        let source = |name| {
            theme
                .assets
                .get(name)
                .map(|bytes| String::from_utf8_lossy(bytes))
                .unwrap_or_default()
        };
        let script = |name| {
            format!(
                "(() => {{\n\"use strict\";\n{}\n{}}})();\n",
                source("host/common.js"),
                source(name)
            )
        };
        let host_scripts =
            HOST_SCRIPTS.map(|(path, name)| (path, ResponseBody::new(JAVASCRIPT, script(name))));
        Self {
            assets: assets.collect(),
            host_scripts: host_scripts.into(),
        }
    }
}

fn media_type(name: &str) -> &'static str {
    match mime_guess::from_path(name).first_raw() {
        Some("text/css") => "text/css; charset=utf-8",
        Some("text/javascript" | "application/javascript") => JAVASCRIPT,
        other => other.unwrap_or("application/octet-stream"),
    }
}
