//! `parvis check`: tries the settings, the theme and the key, and writes nothing to disk.

use std::sync::Arc;

use super::check_sources::read_sources;
use super::check_suggestions::try_form;
use super::check_theme::try_theme;
use crate::agenda::Agenda;
use crate::catalog::{ConfiguredCatalog, Facet, Query, SearchRequest, VisibleEvents};
use crate::clock::Clock;
use crate::config::{Config, Sources};
use crate::error::{Result, error};
use crate::logging;
use crate::partners::pass_culture::Mapping;
use crate::problems;
use crate::publisher::Publisher;
use crate::theme::Theme;
use crate::view::{RenderContext, ViewOptions};

/// Gives `say` each line of the report. An error is the first thing that would stop the portal or
/// spoil it.
pub fn check(sources: &Sources, say: &mut dyn FnMut(&str)) -> Result<()> {
    let provisional_log = logging::provisional();
    let config = Config::load(sources)?;
    say(&format!(
        "Settings: valid. The site's address is {}/",
        config.root
    ));
    let theme = Theme::load(&config, false)?;
    drop(provisional_log);
    let templates = theme
        .overrides
        .as_ref()
        .map_or(0, |overrides| overrides.names().count());
    say(&format!(
        "Theme: valid, with {templates} template(s) of its own and {} page(s).",
        theme.pages.len()
    ));
    config
        .notices
        .iter()
        .chain(&theme.notices)
        .for_each(|notice| say(&format!("  Note: {notice}")));
    for page in theme.pages.iter().filter(|page| page.has_blanks()) {
        say(&format!(
            "  Note: the page /{} still has [[blanks]] to fill in.",
            page.slug.as_str()
        ));
    }

    let clock = Clock::system();
    let mut publisher = Publisher::new(&config);
    let mut faults = read_sources(&config, clock.now(), &mut publisher, say)?;
    let blank = ConfiguredCatalog::blank(&config, clock.now())?;
    let Some(catalog) = publisher.catalog(&blank, &config, clock.now())? else {
        return Err(faults
            .into_iter()
            .next()
            .unwrap_or_else(|| error!("The agenda could not be read.")));
    };
    describe_fields(catalog.agenda(), say);
    let visible = catalog.at(clock.now());
    describe_site(&config, &catalog, &visible, say);
    faults.extend(problems::list(&config, &catalog, &visible));
    describe_pass_culture(&config, &visible, say);
    let (config, theme, catalog) = (Arc::new(config), Arc::new(theme), Arc::new(catalog));
    let options = ViewOptions {
        lang: config.lang,
        ..ViewOptions::default()
    };
    let mut context = RenderContext::new(&config, &theme, &catalog, &visible, &options);
    context.is_strict = true;
    faults.extend(try_form(&context, say)?);
    faults.extend(try_theme(&context, say));
    faults
        .iter()
        .for_each(|fault| say(&format!("Problem: {fault}")));
    match faults.len() {
        0 => say("All is well."),
        count => {
            return Err(error!(
                "Mend the {count} problem(s) above, starting with: {}",
                faults[0]
            ));
        }
    }
    Ok(())
}

/// The names and values that filters in the settings can use.
fn describe_fields(agenda: &Agenda, say: &mut dyn FnMut(&str)) {
    for field in &agenda.fields {
        let options: Vec<String> = field
            .choices
            .iter()
            .map(|choice| format!("{} ({})", choice.value, choice.id))
            .collect();

        let values = if options.is_empty() {
            format!("{:?}", field.kind).to_lowercase()
        } else {
            options.join(", ")
        };
        match Facet::of_field(field) {
            Some(facet) if field.is_consent() => say(&format!(
                "  Filter {}: a consent, shown only if list.filters names it",
                facet.name()
            )),
            Some(facet) => say(&format!("  Filter {}: {values}", facet.name())),
            None => say(&format!("  Field {}: {values}", field.name)),
        }
    }
}

fn describe_site(
    config: &Config,
    catalog: &ConfiguredCatalog,
    visible: &VisibleEvents,
    say: &mut dyn FnMut(&str),
) {
    let coming = |query| visible.find(SearchRequest::new(query, config.lang)).total();
    let everything = Query::default();
    say(&format!(
        "Site: {} events, {} of them current or upcoming.",
        visible.count(),
        coming(&everything)
    ));
    for selection in &catalog.selections {
        say(&format!(
            "  /{} lists {} events.",
            selection.slug.as_str(),
            coming(&selection.query)
        ));
    }
}

fn describe_pass_culture(
    config: &Config,
    visible: &VisibleEvents,
    say: &mut dyn FnMut(&str),
) -> Option<()> {
    let settings = config.pass_culture.as_ref()?;
    let mapping = Mapping::new(settings, config, visible).ok()?;
    for provider in &settings.providers {
        let events = mapping.events(provider).ok()?;
        say(&format!(
            "Pass Culture, {}: {} of {} events are offered.",
            provider.siret.0,
            events.iter().flatten().count(),
            events.len()
        ));
        for outcome in &events {
            match outcome {
                Err((event, reason)) => say(&format!(
                    "  Event {} ({}) is left out: {reason}.",
                    event.uid,
                    event.slug.as_str()
                )),
                Ok(offer) if mapping.seats(offer.event).is_none() => {
                    say(&format!(
                        "  Event {} ({}) has no stock: its seats are not known.",
                        offer.event.uid,
                        offer.event.slug.as_str()
                    ));
                }
                Ok(_) => {}
            }
        }
    }
    Some(())
}
