//! Visitors' suggestions: the form's rules, the outbox, and delivery to OpenAgenda's moderators.

mod answers;
mod client;
mod courier;
mod dates;
mod desk;
mod doubles;
mod form;
mod markup;
mod outbox;
mod picture;
mod question;
mod quota;
mod signer;
mod status;
mod submission;
mod suggestion;
mod terms;
mod venues;

pub use courier::Courier;
pub use desk::Desk;
pub use form::{Form, Section};
pub use outbox::Stage;
pub use question::{Kind, Mistake, Question, Wording};
pub use submission::{Alert, Filled, Outcome, Post, Upload, names, submit};
pub use terms::Terms;
