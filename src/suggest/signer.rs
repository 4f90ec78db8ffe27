//! Tokens and ids that only the holders of the secret key can make, so every replica agrees.

use aws_lc_rs::hmac;
use chrono::{DateTime, TimeDelta};
use subtle::ConstantTimeEq;

use crate::agenda::Timestamp;
use crate::config::Suggesting;

/// No person fills in a form so fast.
const YOUNGEST: TimeDelta = TimeDelta::seconds(3);
const OLDEST: TimeDelta = TimeDelta::days(1);
const SIGNATURE_BYTES: usize = 16;

/// What a token is worth at some moment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TokenState {
    Good,
    TooYoung,
    TooOld,
    NotOurs,
}

/// Signs for one agenda.
pub struct Signer(hmac::Key);

impl Signer {
    pub fn new(settings: &Suggesting) -> Self {
        let key = format!("{}\n{}", settings.agenda, settings.secret_key.expose());
        Self(hmac::Key::new(hmac::HMAC_SHA256, key.as_bytes()))
    }

    /// In hexadecimal. `purpose` keeps a signature from serving for anything else.
    pub fn sign(&self, purpose: &str, parts: &[&[u8]]) -> String {
        let mut context = hmac::Context::with_key(&self.0);
        for part in [purpose.as_bytes()].iter().chain(parts) {
            context.update(&(part.len() as u64).to_be_bytes());
            context.update(part);
        }
        let signature = context.sign();
        let kept = &signature.as_ref()[..SIGNATURE_BYTES];
        kept.iter().map(|byte| format!("{byte:02x}")).collect()
    }

    /// The time, and its signature.
    pub fn token(&self, now: Timestamp) -> String {
        let stamp = now.timestamp_millis().to_string();
        format!("{stamp}.{}", self.sign("token", &[stamp.as_bytes()]))
    }

    pub fn judge(&self, token: &str, now: Timestamp) -> TokenState {
        match self.issued_at(token).map(|issued| now - issued) {
            None => TokenState::NotOurs,
            Some(age) if age < YOUNGEST => TokenState::TooYoung,
            Some(age) if age > OLDEST => TokenState::TooOld,
            Some(_) => TokenState::Good,
        }
    }

    fn issued_at(&self, token: &str) -> Option<Timestamp> {
        let (stamp, signature) = token.rsplit_once('.')?;
        let expected = self.sign("token", &[stamp.as_bytes()]);
        let is_ours = bool::from(expected.as_bytes().ct_eq(signature.as_bytes()));
        DateTime::from_timestamp_millis(stamp.parse().ok()?).filter(|_| is_ours)
    }
}
