//! What a handler answers. It names a policy, and the headers are written here.

use axum::body::Body;
use axum::http::header::{
    ACCEPT_ENCODING, ACCESS_CONTROL_ALLOW_ORIGIN, CACHE_CONTROL, CONTENT_DISPOSITION,
    CONTENT_ENCODING, CONTENT_TYPE, ETAG, IF_NONE_MATCH, LOCATION, RETRY_AFTER, VARY,
};
use axum::http::{HeaderMap, HeaderValue, StatusCode};
use axum::response::{IntoResponse, Response};

use super::body::ResponseBody;

pub const HTML: &str = "text/html; charset=utf-8";
pub const JSON: &str = "application/json";
pub const TEXT: &str = "text/plain; charset=utf-8";

/// Who may keep a response, and for how long.
#[derive(Clone, Copy, PartialEq)]
pub enum Policy {
    /// Browsers check each time; a shared cache may keep it a moment, and through an outage of
    /// ours.
    Page,
    /// A page that is made for one request.
    Fresh,
    /// For programs, from any origin, and not for search results.
    Feed,
    /// A file whose URL does not change when it does.
    File,
    /// A file whose URL holds its hash.
    Immutable,
    /// For one client only.
    Private,
}

impl Policy {
    fn write(self, headers: &mut HeaderMap) {
        let cache_control = match self {
            Self::Page | Self::Feed => "public, max-age=0, s-maxage=30, stale-if-error=86400",
            Self::Fresh => "no-cache",
            Self::File => "public, max-age=600",
            Self::Immutable => "public, max-age=31536000, immutable",
            Self::Private => "no-store",
        };
        headers.insert(CACHE_CONTROL, HeaderValue::from_static(cache_control));
        if self == Self::Feed {
            headers.insert(ACCESS_CONTROL_ALLOW_ORIGIN, HeaderValue::from_static("*"));
            headers.insert("x-robots-tag", HeaderValue::from_static("noindex"));
        }
    }
}

/// What a request's headers say about the form of its answer.
#[derive(Clone)]
pub struct Accepts {
    pub gzip: bool,
    if_none_match: Option<HeaderValue>,
}

impl Accepts {
    pub fn of(headers: &HeaderMap) -> Self {
        let codings = headers
            .get(ACCEPT_ENCODING)
            .and_then(|value| value.to_str().ok())
            .unwrap_or_default();
        let is_gzip = |coding: &str| {
            let (name, weight) = coding.split_once(';').unwrap_or((coding, ""));
            let weight = weight
                .trim()
                .strip_prefix("q=")
                .and_then(|weight| weight.parse::<f32>().ok());
            name.trim().eq_ignore_ascii_case("gzip") && weight.is_none_or(|weight| weight > 0.0)
        };
        Self {
            gzip: codings.split(',').any(is_gzip),
            if_none_match: headers.get(IF_NONE_MATCH).cloned(),
        }
    }

    fn has(&self, etag: &HeaderValue) -> bool {
        let known = self
            .if_none_match
            .as_ref()
            .and_then(|value| value.to_str().ok());
        known.is_some_and(|known| {
            known
                .split(',')
                .map(str::trim)
                .any(|tag| tag == "*" || tag.trim_start_matches("W/") == etag)
        })
    }

    /// The response that carries this body: compressed if it may be, or a 304.
    pub fn respond(&self, status: StatusCode, body: &ResponseBody, policy: Policy) -> Response {
        let gzip = self.gzip.then(|| body.gzip()).flatten();
        let encoded = gzip.unwrap_or(body.plain());
        let is_known = status == StatusCode::OK && self.has(&encoded.etag);
        let sent = if is_known {
            Body::empty()
        } else {
            encoded.bytes.clone().into()
        };
        let mut response = with_headers(
            sent,
            body.media_type.clone(),
            gzip.is_some() && !is_known,
            policy,
        );
        *response.status_mut() = if is_known {
            StatusCode::NOT_MODIFIED
        } else {
            status
        };
        response.headers_mut().insert(ETAG, encoded.etag.clone());
        response
    }

    pub fn ok(&self, body: &ResponseBody, policy: Policy) -> Response {
        self.respond(StatusCode::OK, body, policy)
    }

    pub fn json(&self, status: StatusCode, json: &serde_json::Value, policy: Policy) -> Response {
        self.respond(
            status,
            &ResponseBody::new(JSON, json.to_string()).compressed_quickly(),
            policy,
        )
    }
}

pub fn with_headers(
    body: Body,
    media_type: HeaderValue,
    is_gzip: bool,
    policy: Policy,
) -> Response {
    /// Room for these and the security headers, so that the map never grows.
    const USUAL_HEADERS: usize = 16;
    let mut response = Response::new(body);
    let headers = response.headers_mut();
    headers.reserve(USUAL_HEADERS);
    headers.insert(CONTENT_TYPE, media_type);
    headers.insert(VARY, HeaderValue::from_static("Accept-Encoding"));
    if is_gzip {
        headers.insert(CONTENT_ENCODING, HeaderValue::from_static("gzip"));
    }
    policy.write(headers);
    response
}

/// Has a browser save the response under this name.
pub fn as_download(mut response: Response, disposition: &'static str) -> Response {
    response
        .headers_mut()
        .insert(CONTENT_DISPOSITION, HeaderValue::from_static(disposition));
    response
}

/// Even a permanent one is cached briefly, since an event can take an old slug back.
pub fn redirect(status: StatusCode, url: &str) -> Response {
    let mut response = (status, [(LOCATION, url)]).into_response();
    if status == StatusCode::MOVED_PERMANENTLY {
        Policy::File
    } else {
        Policy::Fresh
    }
    .write(response.headers_mut());
    response
}

/// Tells the client of a 503 when to come back.
pub fn ask_to_retry(response: &mut Response) {
    response
        .headers_mut()
        .insert(RETRY_AFTER, HeaderValue::from_static("10"));
}
