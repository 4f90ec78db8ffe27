//! Renders with minijinja the pages that use a template of the theme.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::path::PathBuf;
use std::sync::Arc;

use askama::filters::Escaper;
use chrono::{DateTime, NaiveTime};
use minijinja::value::Kwargs;
use minijinja::{AutoEscape, Environment, ErrorKind, Output, State, Value};

use super::Locale;
use super::files::{self, ThemeFiles};
use crate::agenda::{Lang, text, time};
use crate::error::{Error, Result, error};
use crate::html::{Escape, markdown};
use crate::text_file;

/// Under this prefix the built-in templates stay within a theme's reach.
const BUILT_IN: &str = "builtin/";

/// A theme's templates, together with the built-in ones that they may use.
pub struct Overrides {
    environment: Environment<'static>,
    paths: BTreeMap<String, PathBuf>,
    /// The templates that are the theme's or use one that is.
    affected: BTreeSet<String>,
    /// `t`, by language.
    labels: Vec<Value>,
    /// Whether a template of the theme names `fields`.
    pub reads_fields: bool,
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
        let reads_fields = paths.keys().any(|name| sources[name].contains("fields"));
        let mut overrides = Self {
            reads_fields,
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
        let detail = fault
            .detail()
            .map(|detail| format!(": {detail}"))
            .unwrap_or_default();
        error!(
            "{file}, line {}: {}{detail}.",
            fault.line().unwrap_or(1),
            fault.kind()
        )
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

fn environment(locales: &Arc<Vec<Locale>>, is_dev: bool) -> Environment<'static> {
    let mut environment = Environment::new();
    environment.set_debug(is_dev);
    environment.set_auto_escape_callback(|_| AutoEscape::Html);
    environment.set_formatter(write_value);
    // A template that names itself means the one that it replaces.
    environment.set_path_join_callback(|name, user| {
        if name == user {
            format!("{BUILT_IN}{name}").into()
        } else {
            Cow::Borrowed(name)
        }
    });
    environment.add_filter("markdown", |text: Option<&str>| {
        Value::from_safe_string(markdown::render(text.unwrap_or("")).to_string())
    });
    let for_dates = Arc::clone(locales);
    environment.add_filter(
        "date",
        move |state: &State, value: &str, style: Option<&str>| {
            format_date(
                page_locale(state, &for_dates),
                value,
                style.unwrap_or("full"),
            )
        },
    );
    let for_labels = Arc::clone(locales);
    environment.add_function(
        "label",
        move |state: &State, name: &str, arguments: Kwargs| {
            let argument = |key| {
                let value: Value = arguments.get(key).unwrap_or_default();
                (
                    key,
                    value
                        .as_i64()
                        .map_or_else(|| value.to_string().into(), Into::into),
                )
            };
            page_locale(state, &for_labels).say(name, arguments.args().map(argument))
        },
    );
    environment
}

/// Escapes as askama does, so that both renderers give the same bytes.
fn write_value(out: &mut Output, state: &mut State, value: &Value) -> Result<(), minijinja::Error> {
    match value.as_str() {
        Some(text) if value.is_safe() || *state.auto_escape() == AutoEscape::None => {
            Ok(out.write_str(text)?)
        }
        Some(text) => Ok(Escape.write_escaped_str(out, text)?),
        None if value.is_none() => Ok(()),
        None => minijinja::escape_formatter(out, state, value),
    }
}

fn page_locale<'a>(state: &State, locales: &'a [Locale]) -> &'a Locale {
    let code = state
        .lookup("page")
        .and_then(|page| page.get_attr("lang").ok())
        .unwrap_or_default();
    &locales[code.as_str().and_then(Lang::parse).unwrap_or_default() as usize]
}

/// The `date` filter. An instant is written on the clock of its own offset.
fn format_date(locale: &Locale, value: &str, style: &str) -> Result<String, minijinja::Error> {
    let fault = |what: String| minijinja::Error::new(ErrorKind::InvalidOperation, what);
    let instant = time::parse_instant(value).and_then(|_| DateTime::parse_from_rfc3339(value).ok());
    let local = instant
        .map(|at| at.naive_local())
        .or_else(|| Some(time::parse_day(value)?.and_time(NaiveTime::MIN)));
    let local = local.ok_or_else(|| fault(format!("`{value}` is not a date")))?;
    let names = locale.dates.names(local.date());
    Ok(match style {
        "full" => names.full.clone(),
        "long" => names.long.clone(),
        "short" => names.short.clone(),
        "dated" => names.dated.clone(),
        "month" => names.month_and_year.clone(),
        "weekday" => names.weekday.clone(),
        "time" => locale.time(local.time()).to_owned(),
        pattern => {
            let mut written = String::new();
            if !pattern.contains('%') || write!(written, "{}", local.format(pattern)).is_err() {
                return Err(fault(format!(
                    "`{pattern}` is neither a style of date nor a pattern such as %d/%m"
                )));
            }
            written
        }
    })
}
