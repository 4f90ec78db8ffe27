//! What each subcommand of the binary does.

mod arguments;
mod check;
mod help;
mod init;
mod run;
mod serve;
mod theme;

pub use check::check;
pub use init::{init, init_sheet};
pub use run::main;
pub use serve::serve;
pub use theme::{theme_copy, theme_list};

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use crate::background;
use crate::error::{Error, Result, error};
use crate::message::Message;

fn refuse_to_replace(path: &Path) -> Result<()> {
    if path.exists() {
        return Err(error!(
            "{} exists already, and is left as it is.",
            fr = "{} existe déjà, et reste tel quel.",
            path.display()
        ));
    }
    Ok(())
}

/// Writes a file that must not exist yet, so that nobody's work is lost.
fn create(path: &Path, contents: &[u8]) -> Result<()> {
    refuse_to_replace(path)?;
    let created = path
        .parent()
        .map_or(Ok(()), fs::create_dir_all)
        .and_then(|()| File::create_new(path));
    created
        .and_then(|mut file| file.write_all(contents))
        .map_err(|cause| unwritable(path, &cause))
}

fn unwritable(path: &Path, cause: &io::Error) -> Error {
    let path = path.display();
    if cause.kind() == io::ErrorKind::PermissionDenied {
        return error!(
            "{path} cannot be written by this account: run the command with sudo, or in another \
             folder.",
            fr = "{path} ne peut pas être écrit par ce compte : lancez la commande avec sudo, ou \
                  dans un autre dossier."
        );
    }
    let cause = Message::of_io(cause);
    error!(
        "{path} cannot be written: {cause}.",
        fr = "{path} ne peut pas être écrit : {cause}."
    )
}

fn runtime() -> Result<tokio::runtime::Runtime> {
    tokio::runtime::Runtime::new().map_err(|cause| background::cannot_start(&cause))
}
