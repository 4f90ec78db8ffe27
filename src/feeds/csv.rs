//! CSV as a French Excel opens it: a BOM, semicolons, CRLF and decimal commas.

use csv::{Terminator, WriterBuilder};

use super::Export;
use super::table::{self, Cell};
use crate::agenda::Event;
use crate::view::RenderContext;

pub fn open(out: &mut Vec<u8>, context: &RenderContext) {
    out.extend("\u{feff}".as_bytes());
    write_row(out, table::header(context).map(|(label, _)| as_text(label)));
}

pub fn event(out: &mut Vec<u8>, context: &RenderContext, export: &Export, event: &Event) {
    let written = |cell: &Cell| match cell {
        Cell::Text(text) => as_text(text),
        Cell::Number(number) => context.locale.number(*number),
        Cell::Date(local) => local.format("%Y-%m-%d %H:%M").to_string(),
    };
    table::rows(context, export, event, |row| {
        write_row(out, row.iter().map(written))
    });
}

/// A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first.
fn as_text(text: &str) -> String {
    if text.trim_start().starts_with(['=', '+', '-', '@']) {
        format!("'{text}")
    } else {
        text.to_owned()
    }
}

fn write_row(out: &mut Vec<u8>, cells: impl Iterator<Item = String>) {
    let mut writer = WriterBuilder::new()
        .delimiter(b';')
        .terminator(Terminator::CRLF)
        .buffer_capacity(1024)
        .from_writer(out);
    // Writing to memory cannot fail.
    let _ = writer.write_record(cells);
}
