//! What is known of the form and of its deliveries, and what an operator must hear of it.

use std::sync::Arc;

use super::outbox::{Outbox, Stage};
use super::terms::Terms;

/// The state of one desk.
#[derive(Clone, Default)]
pub struct Status {
    /// The last that were safe.
    pub terms: Option<Arc<Terms>>,
    /// Why the form cannot be offered now, as a sentence.
    pub objection: Option<String>,
    /// Why the last round of deliveries failed.
    pub failure: Option<String>,
    /// Why the last suggestion could not be written.
    pub disk_fault: Option<String>,
    pub rounds: u64,
    pub delivered: u64,
}

impl Status {
    pub fn safe_terms(&self) -> Option<Arc<Terms>> {
        self.terms.clone().filter(|_| self.objection.is_none())
    }

    /// Whole sentences, the most urgent first.
    pub fn problems(&self, outbox: &Outbox) -> Vec<String> {
        let folder = outbox.folder().display();
        let mut problems = Vec::new();
        let alarm = "OpenAgenda published a suggestion unread, so the form is closed.";
        for id in outbox.ids(Stage::Published) {
            problems.push(format!(
                "{alarm} It is hidden here, and its deletion is being retried: delete it on \
                 OpenAgenda if that lasts, and keep {} meanwhile.",
                outbox.path(&id, Stage::Published).display()
            ));
        }
        for id in outbox.ids(Stage::Withdrawn) {
            problems.push(format!(
                "{alarm} It has been deleted there. Have the agenda's contributions wait for \
                 moderation, then rename {} to {id}.json to send it again, or remove it.",
                outbox.path(&id, Stage::Withdrawn).display()
            ));
        }
        let waiting = outbox.ids(Stage::Waiting).len();
        match (&self.objection, &self.failure) {
            (Some(objection), _) => problems.push(format!("The form is closed. {objection}")),
            (None, Some(failure)) if self.terms.is_none() => {
                problems.push(format!(
                    "The form is closed until OpenAgenda answers. {failure}"
                ));
            }
            (None, Some(failure)) if waiting > 0 => {
                problems.push(format!("Suggestions are waiting in {folder}. {failure}"));
            }
            _ => {}
        }
        problems.extend(self.disk_fault.clone());
        let refused = outbox.ids(Stage::Refused).len();
        if refused > 0 {
            problems.push(format!(
                "OpenAgenda refused {refused} suggestion(s), kept in {folder}. Mend each, or \
                 the agenda, and take `.refused` out of its name; or remove it."
            ));
        }
        problems
    }
}
