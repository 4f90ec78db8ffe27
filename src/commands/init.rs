//! `parvis init`.

use std::path::Path;

use include_dir::{Dir, include_dir};

use crate::clock::Clock;
use crate::config::DEFAULT_FILE;
use crate::config::sample;
use crate::error::{Result, error};
use crate::message::OperatorLang;
use crate::sources::sheet;

const MODEL_SHEET: &str = "evenements.xlsx";
static STARTER_PAGES: Dir = include_dir!("$CARGO_MANIFEST_DIR/config/pages");

/// Writes a commented settings file and the starter pages, and returns what to tell the user.
pub fn init(directory: &Path) -> Result<String> {
    write_site(directory, "")
}

/// Writes a model spreadsheet. In a new folder, it also writes a site that reads it.
pub fn init_sheet(directory: &Path) -> Result<String> {
    let path = directory.join(MODEL_SHEET);
    let workbook = sheet::model::workbook(Clock::system().now().date_naive()).map_err(|cause| {
        error!(
            "The model sheet cannot be made: {cause}.",
            fr = "Le tableur modèle ne peut pas être créé : {cause}."
        )
    })?;
    super::create(&path, &workbook)?;
    let source = format!("\n[[sources]]\nname = \"evenements\"\nfile = \"{MODEL_SHEET}\"\n");
    let sequel = if directory.join(DEFAULT_FILE).exists() {
        format!("Add these lines at the end of {DEFAULT_FILE}:\n{source}")
    } else {
        write_site(directory, &source)?
    };
    Ok(format!("Wrote {}\n{sequel}", path.display()))
}

fn write_site(directory: &Path, more_settings: &str) -> Result<String> {
    let settings = directory.join(DEFAULT_FILE);
    super::create(
        &settings,
        [sample::text(OperatorLang::English), more_settings]
            .concat()
            .as_bytes(),
    )?;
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
