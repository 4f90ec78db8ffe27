//! What each subcommand of the binary does.

mod check;
mod init;
mod serve;
mod theme;

pub use check::check;
pub use init::{init, init_sheet};
pub use serve::serve;
pub use theme::{theme_copy, theme_list};

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

use crate::error::{Result, error};
use crate::message::Message;

/// Writes a file that must not exist yet, so that nobody's work is lost.
fn create(path: &Path, contents: &[u8]) -> Result<()> {
    if path.exists() {
        return Err(error!(
            "{} exists already, and is left as it is.",
            fr = "{} existe déjà, et reste tel quel.",
            path.display()
        ));
    }
    let created = path
        .parent()
        .map_or(Ok(()), fs::create_dir_all)
        .and_then(|()| File::create_new(path));
    created
        .and_then(|mut file| file.write_all(contents))
        .map_err(|cause| {
            error!(
                "{} cannot be written: {cause}.",
                fr = "{} ne peut pas être écrit : {cause}.",
                path.display(),
                cause = Message::of_io(&cause)
            )
        })
}

fn runtime() -> Result<tokio::runtime::Runtime> {
    tokio::runtime::Runtime::new().map_err(|cause| {
        error!(
            "Threads cannot be started: {cause}.",
            fr = "Les fils d’exécution ne peuvent pas démarrer : {cause}.",
            cause = Message::of_io(&cause)
        )
    })
}
