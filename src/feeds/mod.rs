//! The catalog for programs: calendars, feeds, spreadsheets and what crawlers read.

pub mod aggregations;
mod csv;
pub mod docx;
mod export;
mod ics;
pub mod json;
pub mod robots;
pub mod rss;
pub mod sitemap;
mod stream;
mod subscription;
mod table;
pub mod xlsx;

pub use export::Export;
pub use stream::{Format, Stream};
pub use subscription::calendar;
