//! An Excel workbook, with real dates and a frozen header. Texts are string cells, never formulas.

use chrono::Datelike;
use rust_xlsxwriter::{DocProperties, Format, Workbook, Worksheet, XlsxError};

use super::Export;
use super::table::{self, Cell};
use crate::agenda::{Lang, Timestamp};
use crate::view::RenderContext;

const MAX_CELL_CHARS: usize = 32_767;
const FIRST_EXCEL_YEAR: i32 = 1900;

pub fn write(context: &RenderContext, export: &Export) -> Result<Vec<u8>, XlsxError> {
    let events = || export.events.iter();
    let mut workbook = Workbook::new();
    // Left alone it would be the present, and no two downloads would share an ETag.
    let revised_at = events()
        .map(|event| event.revised_at())
        .fold(Timestamp::UNIX_EPOCH, Timestamp::max);
    workbook.set_properties(&DocProperties::new().set_creation_datetime(&revised_at));
    let sheet = workbook.add_worksheet();
    let bold = Format::new().set_bold();
    let mut last_column = 0;
    for (column, (label, width)) in (0..).zip(table::header(context)) {
        sheet
            .write_string_with_format(0, column, label, &bold)?
            .set_column_width(column, width)?;
        last_column = column;
    }
    let date = Format::new().set_num_format(if context.options.lang == Lang::De {
        "dd.mm.yyyy hh:mm"
    } else {
        "dd/mm/yyyy hh:mm"
    });
    let (mut row, mut outcome) = (0, Ok(()));
    for event in events() {
        table::rows(context, export, event, |cells| {
            row += 1;
            if outcome.is_ok() {
                outcome = write_row(sheet, row, cells, &date);
            }
        });
    }
    outcome?;
    sheet
        .set_freeze_panes(1, 0)?
        .autofilter(0, 0, row, last_column)?;
    workbook.save_to_buffer()
}

fn write_row(
    sheet: &mut Worksheet,
    row: u32,
    cells: &[Cell],
    date: &Format,
) -> Result<(), XlsxError> {
    for (column, cell) in (0..).zip(cells) {
        match cell {
            Cell::Text(text) => sheet.write_string(
                row,
                column,
                text.chars().take(MAX_CELL_CHARS).collect::<String>(),
            )?,
            Cell::Number(number) => sheet.write_number(row, column, *number)?,
            Cell::Date(local) if local.year() < FIRST_EXCEL_YEAR => {
                sheet.write_string(row, column, local.to_string())?
            }
            Cell::Date(local) => sheet.write_datetime_with_format(row, column, local, date)?,
        };
    }
    Ok(())
}
