//! A label and where it leads.

use std::borrow::Cow;

use serde::Serialize;

use super::status::headline;
use crate::agenda::{Event, Registration};
use crate::view::RenderContext;
use crate::view::urls::{self, Route};

/// A link. One with an empty `url` is absent.
#[derive(Clone, Default, Serialize)]
pub struct Link<'a> {
    pub label: Cow<'a, str>,
    /// The language of `label`.
    pub lang: &'a str,
    pub url: String,
    /// Whether it is the page, the date or the filter in force.
    pub current: bool,
}

impl<'a> Link<'a> {
    /// A link whose label is in the page's language.
    pub fn new(context: &RenderContext, label: impl Into<Cow<'a, str>>, url: String) -> Self {
        Self {
            label: label.into(),
            lang: context.options.lang.code(),
            url,
            current: false,
        }
    }

    pub fn current_if(self, current: bool) -> Self {
        Self { current, ..self }
    }

    pub fn in_lang(self, lang: &'a str) -> Self {
        Self { lang, ..self }
    }

    /// `query` is encoded already.
    pub fn event(context: &RenderContext, event: &'a Event, query: &str) -> Self {
        let url = context.link(Route::Event(&event.slug)).query(query).local();
        Self::new(context, headline(context, event), url).in_lang(context.pick(&event.title).1)
    }

    pub fn email(context: &RenderContext, address: &'a str) -> Self {
        let url = address.split_once('@').map(|(name, domain)| {
            format!(
                "mailto:{}@{}",
                urls::component(name),
                urls::component(domain)
            )
        });
        Self::new(context, address, url.unwrap_or_default())
    }

    /// Dials the first number of the text, without the `(0)` of `+33 (0)5`.
    pub fn phone(context: &RenderContext, phone: &'a str) -> Self {
        let number = phone.replace("(0)", "");
        let from_start = number.trim_start_matches(|c: char| !c.is_ascii_digit() && c != '+');
        let first = from_start
            .chars()
            .take_while(|&c| c.is_ascii_digit() || "+.-() \u{a0}".contains(c));
        let dialled: String = first.filter(|&c| c.is_ascii_digit() || c == '+').collect();
        Self::new(
            context,
            phone,
            if dialled.is_empty() {
                dialled
            } else {
                format!("tel:{dialled}")
            },
        )
    }

    pub fn registration(context: &RenderContext, way: &'a Registration) -> Self {
        match way {
            Registration::Link(url) => Self::new(context, url.host(), url.to_string()),
            Registration::Email(address) => Self::email(context, address),
            Registration::Phone(phone) => Self::phone(context, phone),
        }
    }
}
