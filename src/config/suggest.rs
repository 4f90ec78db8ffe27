//! `[suggest]`, and the secret key that opens the form.

use serde::Deserialize;

use super::api::Api;
use super::values::{LinkTarget, Secret, Setting, Typed, setting};
use crate::agenda::{Uid, WebUrl};
use crate::error::{Result, error};

/// The block as it is written.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Section {
    pub link: Option<Typed<SuggestLink>>,
    contact_field: Option<Typed<String>>,
}

/// Where "Suggest an event" leads.
#[derive(Clone, Debug, Default)]
pub enum SuggestLink {
    /// Our form while it is open, or else the agenda's on OpenAgenda.
    #[default]
    Usual,
    Hidden,
    To(LinkTarget),
}

setting!(
    SuggestLink,
    "false, a path such as /contact, or start with https://, mailto: or tel:",
    |text: &str| match <bool as Setting>::parse(text) {
        Some(true) => Some(SuggestLink::Usual),
        None if !text.is_empty() => LinkTarget::parse(text).map(SuggestLink::To),
        _ => Some(SuggestLink::Hidden),
    }
);

/// Where suggestions go, and with which key.
#[derive(Clone, Debug)]
pub struct Suggesting {
    pub api_url: WebUrl,
    pub agenda: Uid,
    pub secret_key: Secret,
    /// The agenda's private field that holds a visitor's contact.
    pub contact_field: Option<String>,
}

impl Section {
    /// `None` with no secret key.
    pub fn checked(
        self,
        secret_key: Option<Secret>,
        main: Option<&Api>,
        notices: &mut Vec<String>,
    ) -> Result<Option<Suggesting>> {
        let contact_field = self.contact_field.map(|Typed(name)| name);
        let contact_field = contact_field.filter(|name| !name.is_empty());
        let Some(secret_key) = secret_key.filter(|key| !key.expose().is_empty()) else {
            let notice = "suggest.contact_field does nothing without PORTAL_SECRET_KEY.";
            notices.extend(contact_field.map(|_| notice.to_owned()));
            return Ok(None);
        };
        let api = main.ok_or_else(|| {
            error!(
                "PORTAL_SECRET_KEY (agenda.secret_key) is set, but suggestions have no agenda to \
                 go to: set PORTAL_AGENDA_UID and PORTAL_KEY, and no PORTAL_EXPORT."
            )
        })?;
        Ok(Some(Suggesting {
            api_url: api.url.clone(),
            agenda: api.agenda,
            secret_key,
            contact_field,
        }))
    }
}
