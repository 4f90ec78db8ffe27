//! Who sends a post, and from which site's page.

use std::net::{IpAddr, Ipv4Addr, SocketAddr};

use axum::extract::ConnectInfo;
use axum::http::header::{HOST, ORIGIN};
use axum::http::request::Parts;

use crate::config::Config;

/// The peer; or, going back from it, the first address that a trusted proxy did not have.
pub fn address(request: &Parts, config: &Config) -> IpAddr {
    let peer = request.extensions.get::<ConnectInfo<SocketAddr>>();
    let mut client = peer.map_or(Ipv4Addr::LOCALHOST.into(), |peer| peer.ip());
    let lines = request.headers.get_all("x-forwarded-for").iter().rev();
    let hops = lines.flat_map(|line| line.as_bytes().rsplit(|&byte| byte == b','));
    for hop in hops {
        let mut proxies = config.trusted_proxies.iter();
        let is_trusted = proxies.any(|network| network.contains(&client.to_canonical()));
        match parse_hop(hop).filter(|_| is_trusted) {
            Some(earlier) => client = earlier,
            None => break,
        }
    }
    client
}

/// Some proxies add the port.
fn parse_hop(hop: &[u8]) -> Option<IpAddr> {
    let hop = str::from_utf8(hop).ok()?.trim();
    let with_port = || hop.parse::<SocketAddr>().ok().map(|address| address.ip());
    hop.parse().ok().or_else(with_port)
}

/// A client that names no origin is no browser, so no other site can be acting through it.
pub fn is_from_our_pages(request: &Parts, config: &Config) -> bool {
    let header = |name: &str| request.headers.get(name).map(|value| value.as_bytes());
    let Some(origin) = header(ORIGIN.as_str()) else {
        return header("sec-fetch-site").is_none_or(|site| site == b"same-origin");
    };
    // The site may have a second name, such as `localhost`.
    let host = origin
        .strip_prefix(b"https://")
        .or(origin.strip_prefix(b"http://"));
    origin == config.root.origin.as_bytes() || (host.is_some() && host == header(HOST.as_str()))
}
