//! Spreadsheets as people keep them: CSV, XLSX and ODS, with an event or a date in each row.

mod cell;
mod columns;
mod csv;
mod days;
mod details;
mod events;
mod hours;
pub mod model;
mod schedule;
mod tokens;
mod workbook;

use self::cell::Table;
use self::columns::Columns;
use super::draft::Contents;
use crate::agenda::EventDefaults;
use crate::error::{Result, error};

pub(super) use workbook::is_workbook;

pub(super) fn read_csv(text: &str, defaults: EventDefaults) -> Result<Contents> {
    read(csv::tables(text)?, defaults)
}

pub(super) fn read_workbook(bytes: &[u8], defaults: EventDefaults) -> Result<Contents> {
    read(workbook::tables(bytes)?, defaults)
}

/// Every table that has headings. The others may be notes or accounts.
fn read(tables: Vec<Table>, defaults: EventDefaults) -> Result<Contents> {
    let mut events = events::Events::new(defaults);
    let mut has_headings = false;
    for table in &tables {
        if let Some((columns, rows)) = Columns::find(&table.rows) {
            has_headings = true;
            let sheet = (tables.len() > 1).then_some(table.name.as_str());
            events.add_rows(&columns, rows, sheet)?;
        }
    }
    if !has_headings {
        return Err(error!(
            "It is not a calendar, nor a spreadsheet with a row of headings such as Titre and Date."
        ));
    }
    Ok(events.into_contents())
}
