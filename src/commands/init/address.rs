//! Asks for the site's public address, and writes the Caddyfile that gives it HTTPS.

use std::net::{SocketAddr, ToSocketAddrs};
use std::path::PathBuf;

use url::Url;

use super::dialogue::{Dialogue, Question};
use super::draft::{Draft, parsed};
use crate::commands::arguments::Answers;
use crate::config::{Root, USUAL_PORT};
use crate::error::Result;
use crate::message::message;

const CADDYFILE: &str = "Caddyfile";
const SAMPLE: &str = include_str!("../../../config/deploy/Caddyfile");

/// Returns the Caddyfile's path, if there is to be one.
pub fn ask(
    answers: &Answers,
    draft: &mut Draft,
    dialogue: &mut Dialogue,
) -> Result<Option<PathBuf>> {
    if let Some(port) = &answers.port
        && draft.lacks("server.port", &answers.port)?
    {
        draft.set("server.port", i64::from(parsed::<u16>(port)?));
    }
    if !draft.lacks("root", &answers.root)? {
        return Ok(None);
    }
    dialogue.begin_part();
    let text = message!(
        "The site's public address, such as agenda.example.org?",
        fr = "L’adresse publique du site, comme sortir.example.org ?"
    );
    let Some(root) = dialogue.ask(Question::new(text, &answers.root), read_root)? else {
        return Ok(None);
    };
    if let Some(host) = unknown_host(&root) {
        dialogue.remark(message!(
            "{host} leads nowhere yet. HTTPS will work once your DNS points it at this machine.",
            fr = "{host} ne mène encore nulle part. HTTPS fonctionnera quand votre DNS le fera \
                  pointer sur cette machine."
        ));
    }
    draft.set("root", root.to_string());
    if !root.origin.starts_with("https:") || draft.path(CADDYFILE).exists() {
        return Ok(None);
    }
    let port = draft
        .value("server.port")
        .map(|port| parsed(&port.to_string()));
    let port = port.transpose()?.unwrap_or(USUAL_PORT);
    if draft.lacks("server.trusted_proxies", &None)? {
        draft.set("server.trusted_proxies", vec!["127.0.0.1"]);
    }
    draft.put(CADDYFILE, caddyfile(&root, port));
    Ok(Some(draft.path(CADDYFILE)))
}

fn read_root(answer: &str) -> Result<Root> {
    if answer.contains("://") {
        return parsed(answer);
    }
    parsed(&format!("https://{answer}"))
}

fn unknown_host(root: &Root) -> Option<String> {
    let url = Url::parse(&root.origin).ok()?;
    let host = url.domain()?;
    let found: Option<SocketAddr> = (host, 0)
        .to_socket_addrs()
        .ok()
        .and_then(|mut all| all.next());
    found.is_none().then(|| host.to_owned())
}

/// The sample, less its comments, which are in English.
fn caddyfile(root: &Root, port: u16) -> String {
    let upstream = format!("127.0.0.1:{port}");
    let proxy = match root.path.as_str() {
        "" => format!("reverse_proxy {upstream}"),
        path => format!("@parvis path {path} {path}/*\n\treverse_proxy @parvis {upstream}"),
    };
    let lines = SAMPLE.lines().filter(|line| !line.trim().starts_with('#'));
    // It begins with a line break, as it is added to a file that may lack its last one.
    let sample: String = lines.map(|line| format!("\n{line}")).collect();
    sample
        .replace("https://agenda.example.org", &root.origin)
        .replace("reverse_proxy 127.0.0.1:3000", &proxy)
        + "\n"
}
