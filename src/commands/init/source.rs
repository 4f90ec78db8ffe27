//! Asks where the events are, and reads them once.

use std::path::{Path, PathBuf};

use super::dialogue::{Dialogue, Question};
use super::draft::{Draft, parsed, typed_path};
use crate::agenda::{StoredAgenda, WebUrl};
use crate::clock::Clock;
use crate::commands::arguments::Answers;
use crate::config::{AgendaName, Config, DEFAULT_FILE, Secret, SecretUrl, Setting, SourceSettings};
use crate::error::{Error, Result, error};
use crate::message::message;
use crate::mirror::Mirror;
use crate::sources::{SyncError, sheet};

const SOURCE_NAME: &str = "evenements";
const MODEL_SHEET: &str = "evenements.xlsx";
const DOCUMENT_TYPES: [&str; 5] = ["ics", "csv", "xlsx", "ods", "json"];

/// What the first answer names.
enum Place {
    OpenAgenda(AgendaName),
    Url(String),
    File(PathBuf),
}

/// Returns the agenda's own title, if it was read and has one.
pub fn ask(
    answers: &Answers,
    draft: &mut Draft,
    dialogue: &mut Dialogue,
) -> Result<Option<String>> {
    if answers.sheet {
        return add_model_sheet(draft, dialogue).map(|()| None);
    }
    for key in ["agenda.uid", "agenda.export", "sources"] {
        if !draft.lacks(key, &answers.agenda.clone().or(answers.key.clone()))? {
            return Ok(None);
        }
    }
    dialogue.begin_part();
    let (mut given, mut given_key) = (answers.agenda.clone(), answers.key.clone());
    let (mut last_answer, mut last_key) = (None, None);
    loop {
        let text = message!(
            "Where are your events? Paste the agenda's address on OpenAgenda, or the address or \
             the file of a calendar or a spreadsheet.",
            fr = "Où sont vos événements ? Collez l’adresse de l’agenda sur OpenAgenda, ou bien \
                  l’adresse ou le fichier d’un calendrier ou d’un tableur."
        );
        let question = Question::new(text, &given).or(last_answer.as_deref());
        let answered = dialogue.ask(question, |answer| {
            Ok((answer.to_owned(), place_of(answer)?))
        })?;
        let Some((answer, place)) = answered else {
            return match given_key {
                Some(_) => Err(error!(
                    "--key goes with --agenda.",
                    fr = "--key s’emploie avec --agenda."
                )),
                None => Ok(None),
            };
        };
        given = None;
        let is_openagenda = matches!(place, Place::OpenAgenda(_));
        if is_openagenda {
            last_key = Some(ask_key(&given_key.take(), last_key.as_deref(), dialogue)?);
        }
        let key = last_key.as_deref().unwrap_or_default();
        match read(&place, key, draft) {
            Ok(copy) => return keep(place, key, Some(copy), draft, dialogue),
            Err(fault) if fault.needs_operator() => dialogue.object(Error::of(fault))?,
            Err(outage) if keeps_untried(&outage, dialogue)? => {
                return keep(place, key, None, draft, dialogue);
            }
            Err(_) => {}
        }
        last_answer = is_openagenda.then_some(answer);
    }
}

fn place_of(answer: &str) -> Result<Place> {
    let path = typed_path(answer);
    let without_query = answer
        .split(['?', '#'])
        .next()
        .unwrap_or_default()
        .to_lowercase();
    let is_document = DOCUMENT_TYPES
        .iter()
        .any(|kind| without_query.ends_with(&format!(".{kind}")));
    let is_address = answer.contains("://") || answer.starts_with("www.");
    match AgendaName::read(answer) {
        Ok(name) if !is_document => Ok(Place::OpenAgenda(name)),
        _ if path.is_file() => Ok(Place::File(path)),
        _ if is_address => {
            let url = WebUrl::parse_typed(answer).map_or(answer.to_owned(), |url| url.to_string());
            parsed::<SecretUrl>(&url).map(|_| Place::Url(url))
        }
        _ => Err(error!(
            "`{answer}` is neither an address such as https://openagenda.com/albi nor a file on \
             this machine.",
            fr = "`{answer}` n’est ni une adresse comme https://openagenda.com/albi, ni un \
                  fichier de cette machine."
        )),
    }
}

fn ask_key(given: &Option<String>, last: Option<&str>, dialogue: &mut Dialogue) -> Result<String> {
    let text = message!(
        "Your OpenAgenda key? Log in there, then copy it from \
         https://openagenda.com/settings/apiKey",
        fr = "Votre clé OpenAgenda ? Connectez-vous, puis copiez-la depuis \
              https://openagenda.com/settings/apiKey"
    );
    let read = |answer: &str| {
        if answer.is_empty() {
            return Err(error!(
                "An agenda on OpenAgenda is read with a key (--key).",
                fr = "Un agenda d’OpenAgenda se lit avec une clé (--key)."
            ));
        }
        let key = Secret::read(answer)
            .map_err(|what| error!("A key {what}.", fr = "Le texte d’une clé {what}."))?;
        Ok(key.expose().to_owned())
    };
    let question = Question::new(text, given).or(Some(last.unwrap_or_default()));
    dialogue.ask(question, read).map(Option::unwrap_or_default)
}

fn keeps_untried(outage: &SyncError, dialogue: &mut Dialogue) -> Result<bool> {
    dialogue.remark(outage);
    dialogue.confirms(message!(
        "Keep this answer untried? (yes or no)",
        fr = "Garder cette réponse sans l’avoir essayée ? (oui ou non)"
    ))
}

fn read(place: &Place, key: &str, draft: &Draft) -> Result<StoredAgenda, SyncError> {
    let mut trial = draft.clone();
    match place {
        Place::OpenAgenda(name) => set_agenda(name, key, &mut trial),
        Place::Url(url) => trial.append(&source_block("url", url)),
        Place::File(path) => {
            let path = std::path::absolute(path).unwrap_or(path.clone());
            trial.append(&source_block("file", &path.to_string_lossy()));
        }
    }
    let mut config = trial.config()?;
    name_the_answers(&mut config);
    let mut mirror = Mirror::open(config.added_sources.first(), &config)?;
    crate::commands::runtime()?.block_on(mirror.sync(Clock::system().now()))?;
    Ok(mirror
        .stored()
        .map(|copy| StoredAgenda::clone(copy))
        .unwrap_or_default())
}

/// Errors would name keys of a file that is not written yet.
fn name_the_answers(config: &mut Config) {
    if let SourceSettings::Api(api) = &mut config.source {
        api.agenda_origin = message!("its address", fr = "son adresse");
        api.key_origin = message!(
            "that it was copied whole",
            fr = "qu’elle est copiée en entier"
        );
    }
}

fn keep(
    place: Place,
    key: &str,
    copy: Option<StoredAgenda>,
    draft: &mut Draft,
    dialogue: &mut Dialogue,
) -> Result<Option<String>> {
    let title = copy.as_ref().map(|copy| copy.agenda.title.clone());
    let title = title.filter(|title| !title.is_empty());
    if let Some(copy) = &copy {
        let (name, count) = (title.as_deref().unwrap_or(SOURCE_NAME), copy.events.len());
        dialogue.remark(message!(
            "{name}: {count} event(s) read.",
            fr = "{name} : {count} événement(s) lu(s)."
        ));
    }
    match place {
        // A slug can be changed on OpenAgenda, and a uid cannot.
        Place::OpenAgenda(name) => {
            let name = copy.map_or(name, |copy| AgendaName::Uid(copy.agenda.uid));
            set_agenda(&name, key, draft);
        }
        Place::Url(url) => draft.append(&source_block("url", &url)),
        Place::File(path) => add_file(&path, draft, dialogue)?,
    }
    Ok(title)
}

fn add_file(path: &Path, draft: &mut Draft, dialogue: &mut Dialogue) -> Result<()> {
    let name = draft.adopt(path)?;
    dialogue.remark(message!(
        "The site will read {}: that is the file to keep up to date.",
        fr = "Le site lira {} : c’est ce fichier qu’il faudra tenir à jour.",
        draft.path(&name).display()
    ));
    draft.append(&source_block("file", &name));
    Ok(())
}

fn set_agenda(name: &AgendaName, key: &str, draft: &mut Draft) {
    let uid = name.to_string();
    draft.set(
        "agenda.uid",
        uid.parse()
            .map_or(toml::Value::String(uid), toml::Value::Integer),
    );
    draft.set("agenda.key", key);
}

fn source_block(key: &str, value: &str) -> String {
    format!(
        "\n[[sources]]\nname = \"{SOURCE_NAME}\"\n{key} = {}\n",
        toml::Value::from(value)
    )
}

fn add_model_sheet(draft: &mut Draft, dialogue: &mut Dialogue) -> Result<()> {
    crate::commands::refuse_to_replace(&draft.path(MODEL_SHEET))?;
    let workbook = sheet::model::workbook(Clock::system().now().date_naive()).map_err(|cause| {
        error!(
            "The model sheet cannot be made: {cause}.",
            fr = "Le tableur modèle ne peut pas être créé : {cause}."
        )
    })?;
    draft.put(MODEL_SHEET, workbook);
    let block = source_block("file", MODEL_SHEET);
    // Its sample events must not appear on a site that is live.
    if draft.is_established || (draft.settings_path().exists() && !dialogue.is_attended()) {
        dialogue.say(message!(
            "Add these lines at the end of {DEFAULT_FILE}:\n{block}",
            fr = "Ajoutez ces lignes à la fin de {DEFAULT_FILE} :\n{block}"
        ));
    } else {
        draft.append(&block);
    }
    Ok(())
}
