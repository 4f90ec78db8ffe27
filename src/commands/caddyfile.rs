//! The lines that give a site HTTPS, which `init` writes and `check` reads again.

use std::fs;
use std::net::{Ipv4Addr, SocketAddr};
use std::path::Path;

use crate::config::Root;
use crate::message::{Message, message};

pub const NAME: &str = "Caddyfile";
const SAMPLE: &str = include_str!("../../config/deploy/Caddyfile");

/// Where Caddy finds a site that listens on this address.
pub fn upstream(mut address: SocketAddr) -> SocketAddr {
    if address.ip().is_unspecified() {
        address.set_ip(Ipv4Addr::LOCALHOST.into());
    }
    address
}

/// The sample, less its comments, which are in English.
pub fn text(root: &Root, upstream: SocketAddr) -> String {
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

/// A warning if the settings have changed since this file was written.
pub fn mismatch(path: &Path, root: &Root, upstream: SocketAddr) -> Option<Message> {
    let own = fs::read_to_string(path).ok()?;
    let has = |word: &str| own.split_whitespace().any(|own| own == word);
    let is_right = has(&root.origin) && has(&upstream.to_string());
    (!is_right).then(|| {
        message!(
            "{} does not lead {} to {upstream}: change it, and its lines in /etc/caddy/Caddyfile.",
            fr = "{} ne mène pas {} vers {upstream} : modifiez-le, ainsi que ses lignes dans \
                  /etc/caddy/Caddyfile.",
            path.display(),
            root.origin
        )
    })
}
