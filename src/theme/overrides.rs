//! Renders with minijinja the pages that use a template of the theme.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Arc;

use minijinja::{Environment, ErrorKind, Value};

use super::Locale;
use super::environment::{BUILT_IN, environment};
use super::files::{self, ThemeFiles};
use super::front_matter::PageSource;
use super::pages;
use crate::agenda::{Lang, Slug, text};
use crate::error::{Error, Result, error};
use crate::limits::MAX_TEMPLATE_STEPS;
use crate::text_file;

pub const HOME_TEMPLATE: &str = "home.html";

/// A theme's templates, together with the built-in ones that they may use.
pub struct Overrides {
    environment: Environment<'static>,
    paths: BTreeMap<String, PathBuf>,
    /// The templates that are the theme's or use one that is.
    affected: BTreeSet<String>,
    /// `t`, by language.
    labels: Vec<Value>,
    pub has_home: bool,
}

impl Overrides {
    /// `None` if the theme has no template. `named` are those that pages and selections ask for.
    pub fn load(
        theme: &ThemeFiles,
        named: &[(&Slug, &str)],
        locales: &Arc<Vec<Locale>>,
        is_dev: bool,
        notices: &mut Vec<String>,
    ) -> Result<Option<Self>> {
        let (mut paths, mut sources) = (BTreeMap::new(), BTreeMap::new());
        for (name, bytes) in files::built_in("templates") {
            let source = String::from_utf8_lossy(bytes).into_owned();
            sources.insert(format!("{BUILT_IN}{name}"), source.clone());
            sources.insert(name, source);
        }
        for (name, path, source) in own_templates(theme)? {
            sources.insert(name.clone(), source);
            paths.insert(name, path);
        }
        if let Some((slug, name)) = named.iter().find(|(_, name)| !paths.contains_key(*name)) {
            return Err(error!(
                "/{} asks for the template `{name}`, and the theme has no templates/{name}{}.",
                slug.as_str(),
                text::suggestion(name, paths.keys().map(String::as_str))
            ));
        }
        if paths.is_empty() {
            return Ok(None);
        }
        let is_asked_for = |name: &str| named.iter().any(|(_, asked)| *asked == name);
        // A theme may have a partial of that name.
        let is_home_a_part = sources
            .values()
            .flat_map(|source| references(source))
            .any(|(_, used)| used == HOME_TEMPLATE);
        let has_home = paths.contains_key(HOME_TEMPLATE) && !is_home_a_part;
        let labels = locales
            .iter()
            .map(|locale| Value::from(locale.plain.clone()))
            .collect();
        let mut overrides = Self {
            environment: environment(locales, is_dev),
            affected: affected(&sources, &paths),
            paths,
            labels,
            has_home,
        };
        for (name, source) in &sources {
            let added = overrides
                .environment
                .add_template_owned(name.clone(), source.clone());
            added.map_err(|fault| overrides.explain(&fault))?;
        }
        overrides.check_references(&sources)?;
        for (name, path) in &overrides.paths {
            let is_used = name == HOME_TEMPLATE
                || is_asked_for(name)
                || sources.contains_key(&format!("{BUILT_IN}{name}"))
                || sources.values().any(|source| source.contains(name));
            if !is_used {
                let (file, hint) = (path.display(), hint(name, &sources));
                notices.push(format!(
                    "{file} replaces no template and none uses it{hint}."
                ));
            }
        }
        Ok(Some(overrides))
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.paths.keys().map(String::as_str)
    }

    pub fn affects(&self, template: &str) -> bool {
        self.affected.contains(template)
    }

    pub fn labels(&self, lang: Lang) -> Value {
        self.labels[lang as usize].clone()
    }

    pub fn render(&self, template: &str, variables: Value) -> Result<String> {
        let rendered = self
            .environment
            .get_template(template)
            .and_then(|template| template.render(variables));
        rendered.map_err(|fault| self.explain(&fault))
    }

    /// The innermost fault, which is the one in the file to mend.
    fn explain(&self, mut fault: &minijinja::Error) -> Error {
        while let Some(inner) =
            std::error::Error::source(fault).and_then(|source| source.downcast_ref())
        {
            fault = inner;
        }
        let name = fault.name().unwrap_or("A template");
        let file = self
            .paths
            .get(name)
            .map_or(name.into(), |path| path.to_string_lossy());
        let what = match (fault.kind(), fault.detail()) {
            (ErrorKind::OutOfFuel, _) => {
                format!("the page is not done after {MAX_TEMPLATE_STEPS} steps: is a loop endless?")
            }
            (kind, Some(detail)) => format!("{kind}: {}.", detail.trim_end_matches('.')),
            (kind, None) => format!("{kind}."),
        };
        error!("{file}, line {}: {what}", fault.line().unwrap_or(1))
    }

    fn check_references(&self, sources: &BTreeMap<String, String>) -> Result<()> {
        for (name, path) in &self.paths {
            let mut used = references(&sources[name]);
            if let Some((line, missing)) = used.find(|(_, used)| !sources.contains_key(*used)) {
                return Err(error!(
                    "{}, line {line}: there is no template `{missing}`{}.",
                    path.display(),
                    hint(missing, sources)
                ));
            }
        }
        Ok(())
    }
}

/// The name, the file and the source of each, those in `pages/` too.
fn own_templates(theme: &ThemeFiles) -> Result<Vec<(String, PathBuf, String)>> {
    let mut templates = Vec::new();
    for (name, path) in theme.list("templates")? {
        let source = text_file::read(&path)?;
        templates.push((name, path, source));
    }
    for (name, path) in theme.list("pages")? {
        if let Some(name) = pages::template_name(&name) {
            let text = text_file::read(&path)?;
            let page = PageSource::split(&text);
            // A comment stands in for the front matter, so that errors give the file's own lines.
            let source = format!("{{# {} #}}{}", "\n".repeat(page.lines_before), page.body);
            templates.push((name, path, source));
        }
    }
    Ok(templates)
}

fn hint(name: &str, sources: &BTreeMap<String, String>) -> String {
    let known = sources.keys().map(String::as_str).chain([HOME_TEMPLATE]);
    text::suggestion(name, known.filter(|known| *known != name))
}

/// The line and the name of each template that this one cannot do without.
fn references(source: &str) -> impl Iterator<Item = (usize, &str)> {
    source.match_indices("{%").filter_map(|(at, _)| {
        let before = &source[..at];
        let is_inert = |open, close| before.rfind(open) > before.rfind(close);
        let tag = source[at + 2..]
            .split("%}")
            .next()?
            .trim_matches(['-', '+', ' ', '\n']);
        let (keyword, rest) = tag.split_once(' ')?;
        let (name, after) = rest
            .trim_start()
            .strip_prefix(['"', '\''])?
            .split_once(['"', '\''])?;
        let is_certain = !after.contains(['~', '+'])
            && !after.contains("ignore missing")
            && !after.contains(" if ");
        let is_reference =
            matches!(keyword, "extends" | "include" | "import" | "from") && is_certain;
        (is_reference && !is_inert("{#", "#}") && !is_inert(" raw ", "endraw"))
            .then(|| (before.split('\n').count(), name))
    })
}

fn affected(
    sources: &BTreeMap<String, String>,
    own: &BTreeMap<String, PathBuf>,
) -> BTreeSet<String> {
    let mut affected: BTreeSet<String> = own.keys().cloned().collect();
    let newly_affected = |affected: &BTreeSet<String>| {
        let mut others = sources.iter().filter(|(name, _)| !affected.contains(*name));
        others
            .find(|(_, source)| references(source).any(|(_, used)| affected.contains(used)))
            .map(|(name, _)| name.clone())
    };
    while let Some(name) = newly_affected(&affected) {
        affected.insert(name);
    }
    affected
}
