//! The operator's own pages, from the markdown files in `pages/`.

use std::collections::BTreeMap;

use super::Locale;
use super::files::ThemeFiles;
use crate::agenda::markup::without_markup;
use crate::agenda::{Lang, Languages, Localized, Slug, text};
use crate::config::{AccessibilityLevel, Config};
use crate::error::{Result, error};
use crate::html::{Html, markdown};
use crate::text_file;

pub const ACCESSIBILITY_SLUG: &str = "accessibility";
/// What the starter pages put around the parts to fill in.
const BLANK_MARK: &str = "[[";

/// One of the operator's pages, in each language that it is written in.
pub struct StaticPage {
    pub slug: Slug,
    versions: Localized<Version>,
    /// Whether a starter's blanks are still in it.
    pub has_blanks: bool,
}

/// A page in one language.
pub struct Version {
    pub title: String,
    pub body: Html,
}

impl StaticPage {
    /// The best version there is, and its language's code.
    pub fn version(&self, languages: Languages) -> Option<(&str, &Version)> {
        self.versions.pick(languages)
    }

    pub fn has_remote_picture(&self) -> bool {
        let mut versions = self.versions.values();
        versions.any(|version| version.body.pictures().next().is_some())
    }

    /// The offered languages that it is written in, or else the site's own.
    pub fn languages(&self, config: &Config) -> Vec<Lang> {
        let written: Vec<Lang> = config
            .languages
            .iter()
            .copied()
            .filter(|&lang| self.versions.get(lang).is_some())
            .collect();
        if written.is_empty() {
            vec![config.lang]
        } else {
            written
        }
    }
}

pub fn read(files: &ThemeFiles, config: &Config, locales: &[Locale]) -> Result<Vec<StaticPage>> {
    let mut sources: BTreeMap<Slug, BTreeMap<Lang, String>> = BTreeMap::new();
    for (name, path) in files.list("pages")? {
        let (slug, lang) = parse_name(&name, config.lang).ok_or_else(|| {
            error!(
                "{} must be named like about.md or about.en.md.",
                path.display()
            )
        })?;
        if sources
            .entry(slug)
            .or_default()
            .insert(lang, text_file::read(&path)?)
            .is_some()
        {
            return Err(error!(
                "{} is the second file for its page in {}: keep one.",
                path.display(),
                lang.code()
            ));
        }
    }
    // Every page must link to a statement, so there is one even before the operator writes it.
    if let Some(slug) = Slug::parse(ACCESSIBILITY_SLUG) {
        let statement = |lang: Lang| {
            let label = |name| locales[lang as usize].label(name);
            let audit = if matches!(config.accessibility, AccessibilityLevel::None) {
                label("statement_no_audit")
            } else {
                ""
            };
            let level = label(config.accessibility.label());
            (
                lang,
                format!(
                    "# {}\n\n**{level}**\n\n{audit}\n\n{}",
                    label("statement_title"),
                    label("statement_contact")
                ),
            )
        };
        sources
            .entry(slug)
            .or_insert_with(|| Lang::ALL.map(statement).into());
    }
    let page = |(slug, sources): (Slug, BTreeMap<Lang, String>)| StaticPage {
        has_blanks: sources.values().any(|source| source.contains(BLANK_MARK)),
        versions: sources
            .iter()
            .map(|(lang, source)| (lang.code().to_owned(), version(source, &slug, config)))
            .collect(),
        slug,
    };
    Ok(sources.into_iter().map(page).collect())
}

/// `about.md`, `about.en.md` or `en/about.md`.
fn parse_name(name: &str, site_lang: Lang) -> Option<(Slug, Lang)> {
    let (stem, _) = name
        .rsplit_once('.')
        .filter(|(_, extension)| extension.eq_ignore_ascii_case("md"))?;
    let in_folder = stem.split_once('/').map(|(lang, slug)| (slug, lang));
    let (slug, lang) = in_folder
        .or_else(|| stem.split_once('.'))
        .unwrap_or((stem, site_lang.code()));
    Some((Slug::parse(slug)?, Lang::parse(lang)?))
}

/// The title is the first line if that is a heading.
fn version(source: &str, slug: &Slug, config: &Config) -> Version {
    let source = source.trim_start();
    let titled = source
        .strip_prefix("# ")
        .map(|rest| rest.split_once('\n').unwrap_or((rest, "")));
    let (title, body) = titled.unwrap_or((slug.as_str(), source));
    Version {
        title: text::clean_line(&without_markup(title)),
        body: markdown::render_page(body, &config.root.path),
    }
}
