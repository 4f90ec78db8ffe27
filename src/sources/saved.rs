//! A saved agenda: a folder with `agenda.json` and `events.json`, as the API answers them.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use async_trait::async_trait;
use serde::de::IgnoredAny;
use serde_json::value::RawValue;

use super::openagenda::Reading;
use super::openagenda::wire::{self, EventsPage, Row};
use super::{EventSource, SyncError};
use crate::agenda::{Agenda, Changes, EventDefaults, StoredAgenda, Timestamp};
use crate::error::{Error, Result, error};
use crate::text_file;

const FILES: [&str; 2] = ["agenda.json", "events.json"];

/// Changes when a file is saved again.
type Version = [Option<(SystemTime, u64)>; 2];

/// A saved agenda as a source. It is read again when a file changes.
pub struct SavedSource {
    folder: PathBuf,
    defaults: EventDefaults,
    last_read: Option<Version>,
}

impl SavedSource {
    pub fn new(folder: PathBuf, defaults: EventDefaults) -> Self {
        Self {
            folder,
            defaults,
            last_read: None,
        }
    }
}

#[async_trait]
impl EventSource for SavedSource {
    async fn changes(
        &mut self,
        known: Option<&StoredAgenda>,
        _now: Timestamp,
    ) -> Result<Changes, SyncError> {
        let version = version(&self.folder);
        if self.last_read == Some(version) {
            return Ok(Changes::default());
        }
        let mut reading = Reading::default();
        let agenda = read(&self.folder, self.defaults, |row| reading.take(row, known))?;
        reading.drop_unlisted(known);
        reading.changes.is_whole = true;
        self.last_read = Some(version);
        Ok(reading.into_changes(agenda))
    }
}

fn version(folder: &Path) -> Version {
    FILES.map(|name| {
        fs::metadata(folder.join(name))
            .and_then(|file| Ok((file.modified()?, file.len())))
            .ok()
    })
}

fn read(folder: &Path, defaults: EventDefaults, mut take: impl FnMut(Row)) -> Result<Agenda> {
    let [agenda_path, events_path] = FILES.map(|name| folder.join(name));
    if let Some(missing) = [&agenda_path, &events_path]
        .into_iter()
        .find(|path| !path.is_file())
    {
        return Err(error!(
            "{} is missing: point PORTAL_EXPORT at a folder with both saved files.",
            missing.display()
        ));
    }
    let json = text_file::read(&agenda_path)?;
    let agenda = wire::parse_agenda(&json, defaults.lang);
    let agenda = agenda.ok_or_else(|| {
        malformed(
            &agenda_path,
            &json,
            "the agenda's settings, with their `uid`",
        )
    })?;

    let json = text_file::read(&events_path)?;
    let events = serde_json::from_str::<EventsPage>(&json).map(|page| page.events);
    let events = events.or_else(|_| serde_json::from_str::<Vec<&RawValue>>(&json));
    for event in
        events.map_err(|_| malformed(&events_path, &json, "an object with a list of `events`"))?
    {
        take(wire::parse_row(event.get(), &agenda, defaults));
    }
    Ok(agenda)
}

fn malformed(path: &Path, json: &str, expected: &str) -> Error {
    match serde_json::from_str::<IgnoredAny>(json) {
        Ok(_) => error!("{} must hold {expected}.", path.display()),
        Err(cause) => error!("{} is not valid JSON: {cause}.", path.display()),
    }
}
