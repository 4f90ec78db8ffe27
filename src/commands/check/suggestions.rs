//! The part of `parvis check` that tries the secret key, and looks into the outbox.

use std::sync::Arc;
use std::time::Duration;

use super::report::Report;
use crate::clock::Clock;
use crate::error::{Result, error};
use crate::suggest::{Courier, Desk, Stage};
use crate::view::RenderContext;

const LONGEST_USUAL_WAIT: Duration = Duration::from_secs(3_600);

/// It sends no suggestion.
pub fn try_form(
    desk: Option<&Arc<Desk>>,
    context: &RenderContext,
    report: &mut Report,
) -> Result<()> {
    let config = context.config;
    let Some((desk, mut courier)) = desk.zip(Courier::new(desk, config, Clock::system())?) else {
        return Ok(());
    };
    crate::commands::runtime()?.block_on(courier.look());
    if context.is_taken("suggest") {
        report.warning("The form for suggestions is not offered, since a page or a selection is named `suggest`.",
        );
    } else if desk.is_open() {
        report.fine(format_args!(
            "Suggestions: the secret key is accepted, and what is sent at {}/suggest waits for a \
             moderator.",
            config.root
        ));
    }
    for problem in desk.problems() {
        report.problem(error!("{problem}"));
    }
    if config.root.origin.starts_with("https:") && config.trusted_proxies.is_empty() {
        report.warning(
            "Behind a proxy, all visitors share one limit until server.trusted_proxies names it.",
        );
    }
    let outbox = &desk.outbox;
    report.detail(format_args!(
        "{} waiting in {}.",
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
        report.detail(format_args!("Refused ({reason}): {}", path.display()));
    }
    for id in outbox.ids(Stage::Waiting) {
        if outbox.age(&id, Stage::Waiting) > LONGEST_USUAL_WAIT {
            report.problem(error!(
                "{} has waited for over an hour: see that Parvis runs, and what /ready says.",
                outbox.path(&id, Stage::Waiting).display()
            ));
        }
    }
    Ok(())
}
