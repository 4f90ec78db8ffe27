//! `parvis init`: asks for what a site's folder lacks, tries each answer, and only then writes.

mod address;
mod brand;
mod dialogue;
mod draft;
mod legal;
mod source;

use std::path::Path;

pub use self::dialogue::Dialogue;

use self::draft::Draft;
use super::arguments::Answers;
use crate::error::Result;
use crate::message::{OperatorLang, message};

/// Writes a commented settings file and the starter pages, and returns what to tell the user.
pub fn init(directory: &Path) -> Result<String> {
    unattended(directory, &Answers::default())
}

/// Writes a model spreadsheet. In a new folder, it also writes a site that reads it.
pub fn init_sheet(directory: &Path) -> Result<String> {
    let answers = Answers {
        sheet: true,
        ..Answers::default()
    };
    unattended(directory, &answers)
}

fn unattended(directory: &Path, answers: &Answers) -> Result<String> {
    let mut report = String::new();
    let mut screen = |text: &str| report += text;
    let mut dialogue = Dialogue::new(OperatorLang::English, None, &mut screen);
    set_up(directory, answers, &[], &mut dialogue)?;
    Ok(report)
}

pub fn set_up(
    folder: &Path,
    answers: &Answers,
    environment: &[(String, String)],
    dialogue: &mut Dialogue,
) -> Result<()> {
    let mut draft = Draft::open(folder, environment, dialogue.lang)?;
    if dialogue.is_attended() {
        draft.try_writing()?;
        dialogue.say(message!(
            "Enter skips a question, or takes what is in [brackets]. Nothing is written before \
             the last one.",
            fr = "Entrée passe une question, ou prend ce qui est entre [crochets]. Rien n’est \
                  écrit avant la dernière."
        ));
    } else if *answers == Answers::default() {
        super::refuse_to_replace(&draft.settings_path())?;
    }
    let agenda_title = source::ask(answers, &mut draft, dialogue)?;
    brand::ask(answers, agenda_title, &mut draft, dialogue)?;
    let caddyfile = address::ask(answers, &mut draft, dialogue)?;
    legal::ask(answers, &mut draft, dialogue)?;

    dialogue.begin_part();
    draft.write(dialogue)?;
    if draft.sets_nothing() || answers.sheet {
        dialogue.say(message!(
            "Edit them, then run `parvis check` and `parvis` in that folder.",
            fr = "Modifiez-les, puis lancez `parvis check` et `parvis` dans ce dossier."
        ));
    } else {
        let settings = draft.settings_path();
        dialogue.say(message!(
            "A Parvis that serves this folder applies this by itself. To try it all: parvis check \
             --config {}",
            fr = "Un Parvis qui sert ce dossier applique cela de lui-même. Pour tout vérifier : \
                  parvis check --config {}",
            settings.display()
        ));
    }
    if let Some(caddyfile) = caddyfile {
        dialogue.say(message!(
            "For HTTPS, once and as root: cat {} >> /etc/caddy/Caddyfile && systemctl reload caddy",
            fr = "Pour HTTPS, une seule fois et en root : cat {} >> /etc/caddy/Caddyfile && \
                  systemctl reload caddy",
            caddyfile.display()
        ));
    }
    Ok(())
}
