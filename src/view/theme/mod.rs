//! The site's templates, assets, labels and pages: a theme's file wins over the built-in one.

mod assets;
mod brand;
pub mod colours;
pub mod files;
mod overrides;
mod pages;

use std::path::Path;
use std::sync::Arc;

use serde::Deserialize;

pub use brand::Picture;
pub use pages::{ACCESSIBILITY_SLUG, StaticPage};

use self::assets::Assets;
use self::files::ThemeFiles;
use self::overrides::Overrides;
use super::Locale;
use super::urls::RESERVED_SEGMENTS;
use crate::agenda::{Lang, Slug, text};
use crate::config::{Config, Csp, toml_file};
use crate::error::{Result, error};
use crate::text_file;

const LEAFLET_FOLDER: &str = "https://unpkg.com/leaflet@1.9.4/dist/";
/// Leaflet's files, with their integrity hashes.
const LEAFLET_FILES: [(&str, &str); 2] = [
    ("leaflet.js", "sha384-cxOPjt7s7Iz04uaHJceBmS+qpjv2JkIHNVcuOrM+YHwZOmJGBXI00mdUXEq65HTH"),
    ("leaflet.css", "sha384-sHL9NAb7lN7rfvG5lfHpm643Xkcjzp4jFvuavGOndn6pjVqS6ny56CAt3nsEVT4H"),
];

/// `theme.toml`.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Manifest {
    csp: Csp,
}

pub struct Theme {
    locales: Arc<Vec<Locale>>,
    pub assets: Assets,
    pub brand: brand::Brand,
    pub pages: Vec<StaticPage>,
    pub overrides: Option<Overrides>,
    pub csp: Csp,
    /// Whether `--dev` is on.
    pub is_dev: bool,
    /// Files that are probably not doing what their author meant.
    pub notices: Vec<String>,
}

impl Theme {
    pub fn load(config: &Config, is_dev: bool) -> Result<Self> {
        let files = ThemeFiles::open(config.theme.as_deref())?;
        let mut notices = Vec::new();
        let locales = Arc::new(locales(&files, &mut notices)?);
        let mut contents = assets::read(&files)?;
        let brand = brand::Brand::add_to(&mut contents, &config.brand)?;
        let pages = pages::read(&files, config, &locales)?;
        check_paths(config, &pages)?;
        let manifest = config.theme.as_ref().map(|folder| folder.join("theme.toml")).filter(|path| path.is_file());
        let Manifest { csp } = manifest.as_deref().map(toml_file::read).transpose()?.unwrap_or_default();
        let overrides = Overrides::load(&files, &locales, is_dev, &mut notices)?;
        Ok(Self { locales, assets: Assets::new(contents), brand, pages, overrides, csp, is_dev, notices })
    }

    pub fn locale(&self, lang: Lang) -> &Locale {
        &self.locales[lang as usize]
    }

    /// The URL and the hash of Leaflet's script and stylesheet: the theme's copy if it has one.
    pub fn leaflet(&self, assets_url: &str) -> [(String, &'static str); 2] {
        LEAFLET_FILES.map(|(name, integrity)| match self.assets.get(&format!("leaflet/{name}")) {
            Some(_) => (format!("{assets_url}/leaflet/{name}"), ""),
            None => (format!("{LEAFLET_FOLDER}{name}"), integrity),
        })
    }

    pub fn page(&self, slug: &str) -> Option<&StaticPage> {
        self.pages.iter().find(|page| page.slug.as_str() == slug)
    }
}

/// In the order of [`Lang::ALL`].
fn locales(files: &ThemeFiles, notices: &mut Vec<String>) -> Result<Vec<Locale>> {
    let mut own = Vec::new();
    for (name, path) in files.list("locales")? {
        let lang = name.strip_suffix(".ftl").and_then(Lang::parse);
        let lang = lang.ok_or_else(|| error!("{} must be named after a language, as in fr.ftl.", path.display()))?;
        own.push((lang, text_file::read(&path)?, path));
    }
    let built_in = |lang: Lang| files::built_in_text(&format!("locales/{}.ftl", lang.code())).unwrap_or_default();
    for (_, source, path) in &own {
        let known = || label_names(built_in(Lang::En));
        for name in label_names(source).filter(|name| known().all(|known| known != *name)) {
            if let Some(likely) = text::closest(name, known()) {
                notices.push(format!("{}: `{name}` replaces no label (did you mean `{likely}`?).", path.display()));
            }
        }
    }
    let locale = |lang: Lang| {
        let of_theme =
            own.iter().filter(|(of, ..)| *of == lang).map(|(_, source, path)| (path.as_path(), source.clone()));
        Locale::new(
            lang,
            [(Path::new("The built-in labels"), built_in(lang).to_owned())].into_iter().chain(of_theme).collect(),
        )
    };
    Lang::ALL.into_iter().map(locale).collect()
}

fn label_names(source: &str) -> impl Iterator<Item = &str> {
    let definitions = source.lines().filter(|line| line.starts_with(|c: char| c.is_ascii_alphabetic()));
    definitions.filter_map(|line| Some(line.split_once('=')?.0.trim()))
}

/// Pages and selections share the top level of the site with the portal's own routes.
fn check_paths(config: &Config, pages: &[StaticPage]) -> Result<()> {
    let slugs = pages.iter().map(|page| &page.slug).chain(config.selections.iter().map(|selection| &selection.slug));
    let mut taken = RESERVED_SEGMENTS.to_vec();
    for slug in slugs.map(Slug::as_str) {
        if taken.contains(&slug) {
            return Err(error!("/{slug} is already an address of the site: give the page or selection another name."));
        }
        taken.push(slug);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_language_has_every_label() {
        let names = |lang: Lang| {
            label_names(files::built_in_text(&format!("locales/{}.ftl", lang.code())).unwrap()).collect::<Vec<_>>()
        };
        assert!(names(Lang::En).len() > 100);
        for lang in Lang::ALL {
            assert_eq!(names(lang), names(Lang::En), "{lang:?}");
        }
    }
}
