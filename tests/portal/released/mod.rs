//! What release 4769553 offered is still there. `disk::format_1_opens_whole` opens its copy on
//! disk.

mod operators;
mod programs;
mod themes;

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::json;

use crate::support::*;

fn sample_path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/samples/release-4769553")
        .join(name)
}

fn sample(name: &str) -> String {
    fs::read_to_string(sample_path(name)).unwrap()
}

/// A site on which no list that a template sees is empty.
fn full_site() -> Builder {
    let rich_event = |uid: u64| {
        let details = json!({
            "timings": at(&["2020-01-01T10:00", "2090-01-01T10:00"]),
            "category": uid % 2 + 1,
            "featured": uid == 1,
            "keywords": [format!("mot{}", uid % 12)],
            "longDescription": "https://youtu.be/a",
            "registration": ["https://example.org"],
            "accessibility": ["mi"],
            "location": with(venue(1, "Albi"), json!({ "website": "https://example.org" })),
        });
        event(uid, details)
    };
    Site::of((1..=25).map(rich_event).collect()).settings(
        "analytics.google_id = 'G-1'
        selections = [{ slug = 'music', title = 'Music', filter = 'category=1' }]
        pass_culture.secret = '0123456789abcdef'
        pass_culture.providers = [{ siret = '12345678900007', venues = [1] }]",
    )
}
