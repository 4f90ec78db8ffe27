//! `parvis check`: tries the settings, the theme and the key, and writes nothing to disk.

use std::collections::BTreeSet;

use crate::agenda::Agenda;
use crate::catalog::{Edition, Facet, Moment, Query, Request, Slot};
use crate::clock::Clock;
use crate::config::{Config, Source, Sources};
use crate::error::{Error, Result, error};
use crate::logging;
use crate::mirror::Mirror;
use crate::partners::pass_culture::Mapping;
use crate::portal;
use crate::view::pages::{self, Built, Problem};
use crate::view::theme::Theme;
use crate::view::{Context, Visit, nearest_month};

/// Gives `say` each line of the report. An error is the first thing that would stop the portal or spoil it.
pub fn check(sources: &Sources, say: &mut dyn FnMut(&str)) -> Result<()> {
    let warnings = logging::provisional();
    let config = Config::load(sources)?;
    say(&format!("Settings: valid. The site's address is {}/", config.root));
    let theme = Theme::load(&config, false)?;
    drop(warnings);
    let templates = theme.overrides.as_ref().map_or(0, |overrides| overrides.names().count());
    say(&format!("Theme: valid, with {templates} template(s) of its own and {} page(s).", theme.pages.len()));
    config.notices.iter().chain(&theme.notices).for_each(|notice| say(&format!("  Note: {notice}")));
    for page in theme.pages.iter().filter(|page| page.has_blanks) {
        say(&format!("  Note: the page /{} still has [[blanks]] to fill in.", page.slug.as_str()));
    }

    let clock = Clock::system();
    let mut mirror = Mirror::new(&config)?;
    super::runtime()?.block_on(mirror.sync(clock.now())).map_err(|fault| error!("{fault}"))?;
    let (record, _) = mirror.record().ok_or_else(|| error!("The agenda could not be read."))?;
    let source = match &config.source {
        Source::Demo => "the demo; set PORTAL_AGENDA_UID and PORTAL_KEY to use your own".to_owned(),
        Source::Export(folder) => format!("saved in {}", folder.display()),
        Source::Api(api) => format!("uid {}; the key is accepted", api.agenda),
    };
    say(&format!("Agenda: {} ({source}), {} published events.", record.agenda.title, record.events.len()));
    describe_fields(&record.agenda, say);
    say(&format!("Odd events: {}", mirror.oddities().map(|oddity| oddity.uid).collect::<BTreeSet<_>>().len()));
    mirror.oddities().for_each(|oddity| say(&format!("  {oddity}")));

    let edition = Edition::after(&Edition::blank(&config, clock.now())?, record, &config, clock.now())?;
    let moment = edition.at(clock.now());
    describe_site(&config, &edition, &moment, say);
    let mut faults = portal::faults(&config, &edition, &clock);
    describe_pass_culture(&config, &moment, say);
    faults.extend(try_templates(&config, &theme, &edition, &moment));
    faults.iter().for_each(|fault| say(&format!("Problem: {fault}")));
    match faults.len() {
        0 => say("All is well."),
        count => return Err(error!("Mend the {count} problem(s) above, starting with: {}", faults[0])),
    }
    Ok(())
}

/// The names and values that filters in the settings can use.
fn describe_fields(agenda: &Agenda, say: &mut dyn FnMut(&str)) {
    for field in &agenda.fields {
        let options: Vec<String> =
            field.choices.iter().map(|choice| format!("{} ({})", choice.value, choice.id)).collect();
        let is_facet = Facet::all(agenda).any(|facet| facet == Facet::Field(field.name.clone()));
        let values = if options.is_empty() { format!("{:?}", field.kind).to_lowercase() } else { options.join(", ") };
        say(&format!("  {} {}: {values}", if is_facet { "Filter" } else { "Field" }, field.name));
    }
}

fn describe_site(config: &Config, edition: &Edition, moment: &Moment, say: &mut dyn FnMut(&str)) {
    let coming = |query| moment.find(Request::new(query, config.lang)).total();
    let everything = Query::default();
    say(&format!("Site: {} events, {} of them current or upcoming.", moment.events().count(), coming(&everything)));
    for selection in &edition.selections {
        say(&format!("  /{} lists {} events.", selection.slug.as_str(), coming(&selection.query)));
    }
}

fn describe_pass_culture(config: &Config, moment: &Moment, say: &mut dyn FnMut(&str)) -> Option<()> {
    let settings = config.pass_culture.as_ref()?;
    let mapping = Mapping::new(settings, config, moment).ok()?;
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
                Err((event, reason)) => {
                    say(&format!("  Event {} ({}) is left out: {reason}.", event.uid, event.slug.as_str()))
                }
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

/// Renders every kind of page, and every event and venue, through the theme. One fault for each place in it.
fn try_templates(config: &Config, theme: &Theme, edition: &Edition, moment: &Moment) -> Vec<Error> {
    let mut faults: Vec<(String, String)> = Vec::new();
    let visit = Visit { lang: config.lang, ..Visit::default() };
    let context = Context::new(config, theme, edition, moment, &visit);
    let mut attempt = |what: &str, page: Built| {
        let fault = page.and_then(|page| pages::themed(&context, &*page)?.err()).map(|fault| fault.to_string());
        faults.extend(
            fault.filter(|fault| faults.iter().all(|(known, _)| known != fault)).map(|fault| (fault, what.to_owned())),
        );
    };
    if theme.overrides.is_some() {
        let problem = Problem { status: 404, message: String::new(), search: String::new() };
        attempt("the error page", Some(pages::error(&context, "", problem)));
        attempt("the month", pages::month(&context, nearest_month(moment, None)));
        attempt("the map", pages::map(&context));
        attempt("the venues", pages::venues(&context, 1));
        attempt("the preview", pages::preview(&context));
        attempt("the embed code", pages::embed_code(&context));
        (1..).map_while(|page| pages::list(&context, page)).for_each(|page| attempt("the list", Some(page)));
        theme
            .pages
            .iter()
            .for_each(|page| attempt(page.slug.as_str(), pages::static_page(&context, page.slug.as_str())));
        moment.places().for_each(|place| attempt(place.slug.as_str(), pages::venue(&context, place, 1)));
        for slot in moment.visible().ones().map(|slot| slot as Slot) {
            attempt(moment.catalog.event(slot).slug.as_str(), pages::event(&context, slot, None, false));
        }
    }
    faults.into_iter().map(|(fault, what)| error!("{fault} First seen on {what}.")).collect()
}
