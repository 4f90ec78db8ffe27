//! Single settings, read the same from a file and from a variable.

use std::collections::BTreeMap;
use std::fmt;
use std::net::{IpAddr, Ipv4Addr, SocketAddr, ToSocketAddrs};
use std::path::PathBuf;

use chrono_tz::{TZ_VARIANTS, Tz};
use ipnet::IpNet;
use serde::de::Error as _;
use serde::{Deserialize, Deserializer};

use crate::agenda::{Lang, Languages, Text, Uid, WebUrl, text};
use crate::error::error;
use crate::message::{Message, message};

/// A value that people type.
pub trait Setting: Sized {
    /// What to write instead of a value that makes no sense.
    fn expected() -> Message;

    fn parse(text: &str) -> Option<Self>;

    /// Parses a value that may be padded or quoted.
    fn read(text: &str) -> Result<Self, Message> {
        let text = text.trim();
        let unquoted = ['"', '\'']
            .iter()
            .find_map(|&quote| text.strip_prefix(quote)?.strip_suffix(quote));
        Self::parse(unquoted.unwrap_or(text).trim())
            .ok_or_else(|| message!("must be {}", fr = "doit être {}", Self::expected()))
    }
}

/// A [`Setting`] in a TOML file, where a number or a boolean may be quoted.
#[derive(Clone, Debug)]
pub struct Typed<T>(pub T);

impl<'de, T: Setting> Deserialize<'de> for Typed<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = match toml::Value::deserialize(deserializer)? {
            toml::Value::String(text) => text,
            toml::Value::Array(_) | toml::Value::Table(_) => {
                return Err(D::Error::custom(message!(
                    "must be {}",
                    fr = "doit être {}",
                    T::expected()
                )));
            }
            scalar => scalar.to_string(),
        };
        T::read(&text).map(Self).map_err(D::Error::custom)
    }
}

/// For `deserialize_with`, on a field that is not wrapped in [`Typed`].
pub fn typed<'de, D: Deserializer<'de>, T: Setting>(deserializer: D) -> Result<T, D::Error> {
    Typed::deserialize(deserializer).map(|Typed(value)| value)
}

pub fn typed_option<'de, D: Deserializer<'de>, T: Setting>(
    deserializer: D,
) -> Result<Option<T>, D::Error> {
    typed(deserializer).map(Some)
}

pub fn typed_list<'de, D: Deserializer<'de>, T: Setting>(
    deserializer: D,
) -> Result<Vec<T>, D::Error> {
    Ok(Vec::<Typed<T>>::deserialize(deserializer)?
        .into_iter()
        .map(|Typed(value)| value)
        .collect())
}

macro_rules! setting {
    ($type:ty, $expected:expr, $parse:expr) => {
        impl $crate::config::values::Setting for $type {
            fn expected() -> $crate::message::Message {
                $expected
            }

            fn parse(text: &str) -> Option<Self> {
                $parse(text)
            }
        }
    };
}
pub(super) use setting;

fn whole<T: std::str::FromStr>(text: &str) -> Option<T> {
    text.parse().ok()
}

setting!(
    u16,
    message!(
        "a port number, up to 65535",
        fr = "un numéro de port, jusqu’à 65535"
    ),
    whole
);
setting!(
    u64,
    message!("a whole number", fr = "un nombre entier"),
    whole
);
setting!(
    Uid,
    message!(
        "a uid, which is all digits",
        fr = "un uid, fait de chiffres seulement"
    ),
    |text| whole(text).map(Uid)
);
setting!(String, message!("a text", fr = "un texte"), |text: &str| {
    Some(text.to_owned())
});
setting!(
    PathBuf,
    message!("a path", fr = "un chemin"),
    |text: &str| Some(text.into())
);
setting!(
    Lang,
    message!(
        "one of fr, en, de, es, it and nl",
        fr = "fr, en, de, es, it ou nl"
    ),
    Lang::parse
);
setting!(
    WebUrl,
    message!(
        "an address that starts with http:// or https://",
        fr = "une adresse qui commence par http:// ou https://"
    ),
    WebUrl::parse
);
setting!(
    SocketAddr,
    message!(
        "an address and a port, such as 127.0.0.1:9100",
        fr = "une adresse et un port, comme 127.0.0.1:9100"
    ),
    whole
);
setting!(
    IpAddr,
    message!(
        "an IP address of this machine, such as 127.0.0.1 or 0.0.0.0",
        fr = "une adresse IP de cette machine, comme 127.0.0.1 ou 0.0.0.0"
    ),
    parse_host
);
setting!(
    IpNet,
    message!(
        "an IP address such as 127.0.0.1, or a network such as 10.0.0.0/8",
        fr = "une adresse IP comme 127.0.0.1, ou un réseau comme 10.0.0.0/8"
    ),
    |text: &str| whole(text).or_else(|| whole::<IpAddr>(text).map(IpNet::from))
);
setting!(
    Tz,
    message!(
        "a time zone such as Europe/Paris",
        fr = "un fuseau horaire comme Europe/Paris"
    ),
    |text| {
        TZ_VARIANTS
            .into_iter()
            .find(|zone| zone.name().eq_ignore_ascii_case(text))
    }
);
setting!(
    bool,
    message!("true or false", fr = "true ou false"),
    |text: &str| match text.to_lowercase().as_str() {
        "true" | "1" | "yes" | "on" => Some(true),
        "false" | "0" | "no" | "off" => Some(false),
        _ => None,
    }
);

fn parse_host(text: &str) -> Option<IpAddr> {
    if text.eq_ignore_ascii_case("localhost") {
        return Some(Ipv4Addr::LOCALHOST.into());
    }
    let by_name = || Some((text, 0).to_socket_addrs().ok()?.next()?.ip());
    text.trim_matches(['[', ']']).parse().ok().or_else(by_name)
}

/// A value that no log, error or page shows.
#[derive(Clone, PartialEq)]
pub struct Secret(String);

setting!(
    Secret,
    message!(
        "made of letters, digits and punctuation, with no space",
        fr = "fait de lettres, de chiffres et de ponctuation, sans espace"
    ),
    |text: &str| {
        text.chars()
            .all(|c| c.is_ascii_graphic())
            .then(|| Secret(text.to_owned()))
    }
);

impl Secret {
    pub fn expose(&self) -> &str {
        &self.0
    }
}

impl fmt::Debug for Secret {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Secret(…)")
    }
}

/// A path of the portal, or an address elsewhere.
#[derive(Clone, Debug)]
pub struct LinkTarget(pub String);

setting!(
    LinkTarget,
    message!(
        "a path such as /venues, or start with https://, mailto: or tel:",
        fr = "un chemin comme /venues, ou commencer par https://, mailto: ou tel:"
    ),
    |text: &str| {
        let is_path = text.starts_with('/') && !text.starts_with("//");
        let is_kept = is_path || text.starts_with("mailto:") || text.starts_with("tel:");
        if is_kept {
            Some(text.to_owned())
        } else {
            WebUrl::parse(text).map(|url| url.to_string())
        }
        .map(LinkTarget)
    }
);

/// The portal's public URL.
#[derive(Clone, Debug)]
pub struct Root {
    pub origin: String,
    /// Empty, or a sub-path with no final slash.
    pub path: String,
}

setting!(
    Root,
    message!(
        "the portal's public address, such as https://example.org/agenda, with no query",
        fr = "l’adresse publique du site, comme https://example.org/agenda, sans point \
              d’interrogation"
    ),
    |text| {
        let url = WebUrl::parse(text)?;
        let origin = url.origin();
        let path = url
            .as_str()
            .strip_prefix(&origin)?
            .trim_end_matches('/')
            .to_owned();
        (!path.contains(['?', '#']) && !path.contains("//")).then_some(Root { origin, path })
    }
);

impl Root {
    pub fn of_address(mut address: SocketAddr) -> Self {
        if address.ip().is_unspecified() {
            address.set_ip(Ipv4Addr::LOCALHOST.into());
        }
        Self {
            origin: format!("http://{address}"),
            path: String::new(),
        }
    }
}

impl fmt::Display for Root {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.origin, self.path)
    }
}

/// An opaque sRGB colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Colour(pub [u8; 3]);

setting!(
    Colour,
    message!(
        "an opaque CSS colour, such as #0b5d4b",
        fr = "une couleur CSS opaque, comme #0b5d4b"
    ),
    Colour::from_css
);

impl Colour {
    pub fn from_css(text: &str) -> Option<Self> {
        let [red, green, blue, alpha] = csscolorparser::parse(text).ok()?.to_rgba8();
        (alpha == u8::MAX).then_some(Self([red, green, blue]))
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(f, "#{red:02x}{green:02x}{blue:02x}")
    }
}

/// A filter as a query string. Its meaning depends on the agenda's fields, so it is parsed later.
#[derive(Clone, Debug, Default)]
pub struct Filter(pub String);

impl<'de> Deserialize<'de> for Filter {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        // A whole address pasted from the browser works too.
        let is_address = text.trim().starts_with(['?', '/']) || WebUrl::parse(&text).is_some();
        let query = text
            .split_once('?')
            .filter(|_| is_address)
            .map_or(text.as_str(), |(_, query)| query);
        Ok(Self(query.trim().to_owned()))
    }
}

/// A text for every language, or one for each.
#[derive(Clone, Debug, Default)]
pub struct Wording(Text);

impl Wording {
    pub fn get(&self, languages: Languages) -> Option<&str> {
        Some(self.0.text(languages)).filter(|text| !text.is_empty())
    }

    /// The language of the text that `get` gives. One text for all is in the site's own.
    pub fn lang(&self, languages: Languages) -> Lang {
        let [.., site] = languages.0;
        self.0
            .pick(languages)
            .and_then(|(code, _)| Lang::parse(code))
            .unwrap_or(site)
    }
}

impl<'de> Deserialize<'de> for Wording {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        #[serde(untagged)]
        enum Written {
            Once(String),
            ByLanguage(BTreeMap<String, String>),
        }
        let written = Written::deserialize(deserializer).map_err(|_| {
            D::Error::custom(message!(
                "must be a text, or texts by language such as {{ fr = \"…\", en = \"…\" }}",
                fr = "doit être un texte, ou des textes par langue comme {{ fr = \"…\", en = \
                      \"…\" }}"
            ))
        })?;
        let entries = match written {
            Written::Once(text) => {
                return Ok(Self(Text::from_iter([(
                    String::new(),
                    text::clean_line(&text),
                )])));
            }
            Written::ByLanguage(entries) => entries,
        };
        let entry = |(code, text): (String, String)| match Lang::parse(&code) {
            Some(lang) => Ok((lang.code().to_owned(), text::clean_line(&text))),
            None => Err(D::Error::custom(message!(
                "has the language `{code}`, which must be {}",
                fr = "a la langue `{code}`, qui doit être {}",
                Lang::expected()
            ))),
        };
        entries
            .into_iter()
            .map(entry)
            .collect::<Result<_, _>>()
            .map(Self)
    }
}

/// For an address with blanks such as `{x}` in it.
pub fn check_url_pattern(
    name: &str,
    pattern: Option<&str>,
    marks: &[&str],
) -> crate::error::Result<()> {
    let Some(pattern) = pattern else {
        return Ok(());
    };
    let is_address =
        pattern.starts_with('/') || WebUrl::parse(&pattern.replace(['{', '}'], "")).is_some();
    if is_address && marks.iter().all(|mark| pattern.contains(mark)) {
        return Ok(());
    }
    Err(error!(
        "{name} must be an address that holds {}.",
        fr = "{name} doit être une adresse qui contient {}.",
        marks.join(&message!(" and ", fr = " et ").to_string())
    ))
}
