//! `parvis init`.

use std::path::Path;

use include_dir::{Dir, include_dir};

use crate::config::DEFAULT_FILE;
use crate::error::Result;

static STARTER_PAGES: Dir = include_dir!("$CARGO_MANIFEST_DIR/config/pages");

/// Writes a commented settings file and the starter pages, and returns what to tell the user.
pub fn init(directory: &Path) -> Result<String> {
    let settings = directory.join(DEFAULT_FILE);
    super::create(&settings, include_bytes!("../../config/parvis.toml"))?;
    let mut report = format!("Wrote {}\n", settings.display());
    for page in STARTER_PAGES.files() {
        let path = directory.join("pages").join(page.path());
        if path.exists() {
            report += &format!("Kept {}\n", path.display());
        } else {
            super::create(&path, page.contents())?;
            report += &format!("Wrote {}\n", path.display());
        }
    }
    Ok(report + "Edit them, then run `parvis check` and `parvis` in that folder.\n")
}
