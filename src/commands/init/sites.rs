//! The further sites of one machine, each with a port and a service of its own.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use super::dialogue::Dialogue;
use super::draft::{Draft, parsed};
use crate::commands::arguments::Answers;
use crate::config::{DEFAULT_FILE, USUAL_PORT};
use crate::error::{Result, error};
use crate::message::{OperatorLang, message};

/// The package keeps further sites in this folder of the first one's.
const OTHER_SITES: &str = "sites";

pub fn choose_port(answers: &Answers, draft: &mut Draft, dialogue: &mut Dialogue) -> Result<()> {
    if !draft.lacks("server.port", &answers.port)? {
        return Ok(());
    }
    let taken = neighbours(&draft.settings_path()).unwrap_or_default();
    if let Some(flag) = &answers.port {
        let port = parsed(flag)?;
        if let Some(settings) = taken.get(&port) {
            return Err(error!(
                "The site of {} has port {port}: choose another, or leave out --port.",
                fr = "Le site de {} a le port {port} : choisissez-en un autre, ou omettez --port.",
                settings.display()
            ));
        }
        draft.set("server.port", i64::from(port));
    } else if !taken.is_empty()
        && let Some(port) = (USUAL_PORT..u16::MAX).find(|port| !taken.contains_key(port))
    {
        draft.set("server.port", i64::from(port));
        dialogue.say(message!(
            "This site will listen on port {port}, which no other site here has.",
            fr = "Ce site écoutera sur le port {port}, qu’aucun autre site n’a ici."
        ));
    }
    Ok(())
}

/// The systemd unit of a further site, in the package's layout.
pub fn service_of(settings: &Path) -> Option<String> {
    let settings = std::path::absolute(settings).ok()?;
    let folder = settings.parent()?;
    let name = folder.file_name()?.display();
    let is_packaged = folder
        .parent()?
        .ends_with(Path::new("parvis").join(OTHER_SITES));
    is_packaged.then(|| format!("parvis@{name}"))
}

/// For one of the further sites, the settings of the others by their port.
fn neighbours(settings: &Path) -> Option<BTreeMap<u16, PathBuf>> {
    let settings = std::path::absolute(settings).ok()?;
    let sites = settings.parent()?.parent()?;
    let first = sites.parent().filter(|_| sites.ends_with(OTHER_SITES))?;
    let others = fs::read_dir(sites).into_iter().flatten().flatten();
    let folders = others.map(|entry| entry.path()).chain([first.to_owned()]);
    let files = folders.map(|folder| folder.join(DEFAULT_FILE));
    let with_port = |file: PathBuf| {
        let site = Draft::open(&file, &[], OperatorLang::English).ok()?;
        let port = site.setting("server.port").ok()?;
        Some((port.unwrap_or(USUAL_PORT), file))
    };
    let found = files.filter(|file| file.is_file() && *file != settings);
    Some(found.filter_map(with_port).collect())
}
