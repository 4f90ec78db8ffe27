//! Writes a calendar or a CSV file piece by piece, so that its size does not bound memory.

use super::{Export, csv, ics};
use crate::view::RenderContext;

const PIECE_BYTES: usize = 128 * 1024;

/// A format that can be sent as it is written.
#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Ics,
    Csv,
}

/// An export, and how much of it has been written.
pub struct Stream {
    format: Format,
    export: Export,
    /// How many events are written; `None` once the file is whole.
    written: Option<usize>,
}

impl Stream {
    pub fn new(format: Format, export: Export) -> Self {
        Self {
            format,
            export,
            written: Some(0),
        }
    }

    pub fn next_piece(&mut self, context: &RenderContext) -> Option<Vec<u8>> {
        let mut written = self.written?;
        let mut out = Vec::with_capacity(2 * PIECE_BYTES);
        if written == 0 {
            match self.format {
                Format::Ics => ics::open(&mut out, context, &self.export),
                Format::Csv => csv::open(&mut out, context),
            }
        }
        for event in &self.export.events[written..] {
            match self.format {
                Format::Ics => ics::event(&mut out, context, &self.export, event),
                Format::Csv => csv::event(&mut out, context, &self.export, event),
            }
            written += 1;
            if out.len() >= PIECE_BYTES {
                break;
            }
        }
        self.written = (written < self.export.events.len()).then_some(written);
        if self.written.is_none() && self.format == Format::Ics {
            ics::close(&mut out);
        }
        Some(out)
    }

    pub fn whole(mut self, context: &RenderContext) -> Vec<u8> {
        std::iter::from_fn(|| self.next_piece(context))
            .collect::<Vec<_>>()
            .concat()
    }
}
