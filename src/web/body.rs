//! A response's body, with its ETag, compressed at most once.

use std::io::Write;
use std::sync::OnceLock;

use axum::http::HeaderValue;
use bytes::Bytes;
use flate2::Compression;
use flate2::write::GzEncoder;
use xxhash_rust::xxh3::xxh3_128;

const MIN_COMPRESSED_BYTES: usize = 256;

/// A body as it is sent, and its ETag, which depends on nothing but the bytes.
#[derive(Clone)]
pub struct Encoded {
    pub bytes: Bytes,
    pub etag: HeaderValue,
}

/// What a response carries, in each encoding that has been asked for.
pub struct ResponseBody {
    pub media_type: HeaderValue,
    plain: Encoded,
    gzip: OnceLock<Option<Encoded>>,
    /// `None` for a format that is compressed already.
    compression: Option<Compression>,
}

impl ResponseBody {
    pub fn new(media_type: &'static str, body: impl Into<Vec<u8>>) -> Self {
        Self::shared(media_type, body.into().into_boxed_slice().into())
    }

    pub fn shared(media_type: &'static str, bytes: Bytes) -> Self {
        let is_text = ["text/", "json", "xml;", "+xml", "javascript"]
            .iter()
            .any(|mark| media_type.contains(mark));
        Self {
            media_type: HeaderValue::from_static(media_type),
            compression: (is_text && bytes.len() >= MIN_COMPRESSED_BYTES)
                .then(Compression::default),
            plain: Encoded::new(bytes),
            gzip: OnceLock::new(),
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

    /// Whether [`Self::gzip`] would take no work.
    pub fn is_compressed(&self) -> bool {
        self.gzip.get().is_some()
    }

    pub fn plain(&self) -> &Encoded {
        &self.plain
    }

    pub fn gzip(&self) -> Option<&Encoded> {
        let compress = || {
            let mut encoder = GzEncoder::new(
                Vec::with_capacity(self.plain.bytes.len() / 4),
                self.compression?,
            );
            encoder.write_all(&self.plain.bytes).ok()?;
            Some(Encoded::new(encoder.finish().ok()?.into()))
        };
        self.gzip.get_or_init(compress).as_ref()
    }
}

impl Encoded {
    fn new(bytes: Bytes) -> Self {
        let etag = HeaderValue::try_from(format!("\"{:032x}\"", xxh3_128(&bytes)));
        Self {
            bytes,
            etag: etag.unwrap_or(HeaderValue::from_static("\"\"")),
        }
    }
}
