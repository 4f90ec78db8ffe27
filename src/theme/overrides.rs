//! Renders with minijinja the pages that use a template of the theme.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Arc;

use minijinja::{Environment, ErrorKind, Value};

use super::Locale;
use super::environment::{BUILT_IN, environment};
use super::files::{self, ThemeFiles};
use crate::agenda::{Lang, text};
use crate::error::{Error, Result, error};
use crate::limits::MAX_TEMPLATE_STEPS;
use crate::text_file;

/// A theme's templates, together with the built-in ones that they may use.
pub struct Overrides {
    environment: Environment<'static>,
    paths: BTreeMap<String, PathBuf>,
    /// The templates that are the theme's or use one that is.
    affected: BTreeSet<String>,
    /// `t`, by language.
    labels: Vec<Value>,
}

impl Overrides {
    /// `None` if the theme has no template.
    pub fn load(
        theme: &ThemeFiles,
        locales: &Arc<Vec<Locale>>,
        is_dev: bool,
        notices: &mut Vec<String>,
    ) -> Result<Option<Self>> {
        let paths: BTreeMap<String, PathBuf> = theme.list("templates")?.into_iter().collect();
        if paths.is_empty() {
            return Ok(None);
        }
        let mut sources = BTreeMap::new();
        for (name, bytes) in files::built_in("templates") {
            sources.insert(
                format!("{BUILT_IN}{name}"),
                String::from_utf8_lossy(bytes).into_owned(),
            );
            sources.insert(name, String::from_utf8_lossy(bytes).into_owned());
        }
        for (name, path) in &paths {
            sources.insert(name.clone(), text_file::read(path)?);
        }
        let labels = locales
            .iter()
            .map(|locale| Value::from(locale.plain.clone()))
            .collect();
        let mut overrides = Self {
            environment: environment(locales, is_dev),
            affected: affected(&sources, &paths),
            paths,
            labels,
        };
        for (name, source) in &sources {
            let added = overrides
                .environment
                .add_template_owned(name.clone(), source.clone());
            added.map_err(|fault| overrides.explain(&fault))?;
        }
        overrides.check_references(&sources, notices)?;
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

    fn check_references(
        &self,
        sources: &BTreeMap<String, String>,
        notices: &mut Vec<String>,
    ) -> Result<()> {
        let hint = |name| {
            text::suggestion(
                name,
                sources
                    .keys()
                    .map(String::as_str)
                    .filter(|known| *known != name),
            )
        };
        for (name, path) in &self.paths {
            let mut used = references(&sources[name]);
            if let Some((line, missing)) = used.find(|(_, used)| !sources.contains_key(*used)) {
                return Err(error!(
                    "{}, line {line}: there is no template `{missing}`{}.",
                    path.display(),
                    hint(missing)
                ));
            }
            let is_named = |source: &String| source.contains(name.as_str());
            if !sources.contains_key(&format!("{BUILT_IN}{name}"))
                && !sources.values().any(is_named)
            {
                notices.push(format!(
                    "{} replaces no template and none uses it{}.",
                    path.display(),
                    hint(name)
                ));
            }
        }
        Ok(())
    }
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
