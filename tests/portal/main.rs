//! Drives the real router, the real client against a fake of the API, and the real binary.

mod dates;
mod fields;
mod shelf;
mod status;
mod support;
mod texts;

mod addresses;
mod bad_input;
mod calendars;
mod citizens;
mod command_line;
mod crawlers;
mod disk;
mod embeds;
mod event_page;
mod exports;
mod free;
mod hostile_text;
mod legacy;
mod list_page;
mod mirror;
mod outages;
mod pass_culture;
mod privacy;
mod reference;
mod released;
mod saved_files;
mod search;
mod serving;
mod settings;
mod strict_settings;
mod theme_docs;
mod themes;
mod twins;
mod views;
