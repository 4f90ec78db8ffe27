//! The part of `parvis check` that tries the secret key, and looks into the outbox.

use std::time::Duration;

use crate::clock::Clock;
use crate::error::{Error, Result, error};
use crate::suggest::{Courier, Desk, Stage};
use crate::view::RenderContext;

const LONGEST_USUAL_WAIT: Duration = Duration::from_secs(3_600);

/// Returns what must be mended. It sends no suggestion.
pub fn try_form(context: &RenderContext, say: &mut dyn FnMut(&str)) -> Result<Vec<Error>> {
    let (config, desk) = (context.config, Desk::open(context.config));
    let courier = Courier::new(desk.as_ref(), config, Clock::system())?;
    let Some((desk, mut courier)) = desk.zip(courier) else {
        return Ok(Vec::new());
    };
    super::runtime()?.block_on(courier.look());
    if context.is_taken("suggest") {
        say(
            "Suggestions: the form is not offered, since a page or a selection is named `suggest`.",
        );
    } else if desk.is_open() {
        say(&format!(
            "Suggestions: the secret key is accepted, and what is sent at {}/suggest waits for a \
             moderator.",
            config.root
        ));
    } else {
        say("Suggestions: the form is closed.");
    }
    if config.root.origin.starts_with("https:") && config.trusted_proxies.is_empty() {
        say(
            "  Note: behind a proxy, all visitors share one limit until server.trusted_proxies names it.",
        );
    }
    let outbox = &desk.outbox;
    say(&format!(
        "  {} waiting in {}.",
        outbox.ids(Stage::Waiting).len(),
        outbox.folder().display()
    ));
    for id in outbox.ids(Stage::Refused) {
        let reason = match outbox.read(&id, Stage::Refused) {
            Ok(suggestion) => suggestion
                .refusal
                .unwrap_or_else(|| "no reason kept".into()),
            Err(cause) => cause.to_string(),
        };
        let path = outbox.path(&id, Stage::Refused);
        say(&format!("  Refused ({reason}): {}", path.display()));
    }
    let mut problems: Vec<Error> = desk
        .problems()
        .iter()
        .map(|problem| error!("{problem}"))
        .collect();
    for id in outbox.ids(Stage::Waiting) {
        if outbox.age(&id, Stage::Waiting) > LONGEST_USUAL_WAIT {
            problems.push(error!(
                "{} has waited for over an hour: see that Parvis runs, and what /ready says.",
                outbox.path(&id, Stage::Waiting).display()
            ));
        }
    }
    Ok(problems)
}
