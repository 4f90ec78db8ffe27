//! A response's body, with its ETag, gzipped at most once.

use std::io::Write;
use std::sync::OnceLock;

use axum::http::HeaderValue;
use bytes::Bytes;
use flate2::Compression;
use flate2::write::GzEncoder;
use xxhash_rust::xxh3::xxh3_128;

const MIN_COMPRESSED_BYTES: usize = 256;

/// How a body is compressed on its way out.
#[derive(Clone, Copy, PartialEq)]
pub enum Coding {
    Plain,
    Gzip,
    Brotli,
}

impl Coding {
    /// Its `Content-Encoding`.
    pub fn name(self) -> Option<&'static str> {
        match self {
            Self::Plain => None,
            Self::Gzip => Some("gzip"),
            Self::Brotli => Some("br"),
        }
    }
}

/// What a response carries.
pub struct ResponseBody {
    pub media_type: HeaderValue,
    /// Of the plain bytes.
    pub hash: u128,
    plain: Bytes,
    gzip: OnceLock<Option<Bytes>>,
    /// `None` for a format that is compressed already.
    compression: Option<Compression>,
}

impl ResponseBody {
    pub fn new(media_type: &'static str, body: impl Into<Vec<u8>>) -> Self {
        Self::shared(media_type, body.into().into_boxed_slice().into())
    }

    pub fn shared(media_type: &'static str, plain: Bytes) -> Self {
        let is_text = ["text/", "json", "xml;", "+xml", "javascript"]
            .iter()
            .any(|mark| media_type.contains(mark));
        Self {
            media_type: HeaderValue::from_static(media_type),
            compression: (is_text && plain.len() >= MIN_COMPRESSED_BYTES)
                .then(Compression::default),
            hash: xxh3_128(&plain),
            gzip: OnceLock::new(),
            plain,
        }
    }

    /// For a body that few will ask for again, where time counts for more than size.
    pub fn compressed_quickly(self) -> Self {
        Self {
            compression: self.compression.map(|_| Compression::fast()),
            ..self
        }
    }

    /// Compresses it now, on this thread, if its client takes gzip.
    pub fn ready_for(self, gzip: bool) -> Self {
        if gzip {
            self.gzip();
        }
        self
    }

    pub fn is_compressible(&self) -> bool {
        self.compression.is_some()
    }

    /// Whether [`Self::gzip`] would take no work.
    pub fn is_compressed(&self) -> bool {
        self.gzip.get().is_some()
    }

    pub fn plain(&self) -> &Bytes {
        &self.plain
    }

    pub fn gzip(&self) -> Option<&Bytes> {
        let compress = || {
            let room = Vec::with_capacity(self.plain.len() / 4);
            let mut encoder = GzEncoder::new(room, self.compression?);
            encoder.write_all(&self.plain).ok()?;
            Some(encoder.finish().ok()?.into_boxed_slice().into())
        };
        self.gzip.get_or_init(compress).as_ref()
    }

    /// It depends on nothing but the bytes and their coding, so replicas agree.
    pub fn etag(&self, coding: Coding) -> HeaderValue {
        let etag = match coding.name() {
            Some(name) => format!("\"{:032x}-{name}\"", self.hash),
            None => format!("\"{:032x}\"", self.hash),
        };
        HeaderValue::try_from(etag).unwrap_or(HeaderValue::from_static("\"\""))
    }
}
