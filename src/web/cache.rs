//! Rendered bodies, each compressed once, in a cache bounded in bytes.

use std::io::Write;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use axum::http::HeaderValue;
use bytes::Bytes;
use flate2::Compression;
use flate2::write::GzEncoder;
use moka::policy::EvictionPolicy;
use xxhash_rust::xxh3::xxh3_128;

use super::failure::Failure;

/// Keys hold the minute, so nothing older is asked for again.
const LIFETIME: Duration = Duration::from_secs(60);
const MIN_COMPRESSED_BYTES: usize = 256;
/// What an entry costs beyond its key and its body.
const ENTRY_OVERHEAD_BYTES: usize = 512;

/// A body as it is sent, and its ETag, which depends on nothing but the bytes.
#[derive(Clone)]
pub struct Encoded {
    pub bytes: Bytes,
    pub etag: HeaderValue,
}

pub struct ResponseBody {
    pub media_type: HeaderValue,
    plain: Encoded,
    gzip: OnceLock<Option<Encoded>>,
    /// `None` for a format that is compressed already.
    compression: Option<Compression>,
}

impl ResponseBody {
    pub fn new(media_type: &'static str, body: impl Into<Vec<u8>>) -> Self {
        let is_text = ["text/", "json", "xml;", "+xml", "javascript"].iter().any(|mark| media_type.contains(mark));
        let bytes = Bytes::from(body.into().into_boxed_slice());
        Self {
            media_type: HeaderValue::from_static(media_type),
            compression: (is_text && bytes.len() >= MIN_COMPRESSED_BYTES).then(Compression::default),
            plain: Encoded::new(bytes),
            gzip: OnceLock::new(),
        }
    }

    /// For a body that few will ask for again, where time counts for more than size.
    pub fn compressed_quickly(self) -> Self {
        Self { compression: self.compression.map(|_| Compression::fast()), ..self }
    }

    pub fn plain(&self) -> &Encoded {
        &self.plain
    }

    pub fn gzip(&self) -> Option<&Encoded> {
        let compress = || {
            let mut encoder = GzEncoder::new(Vec::with_capacity(self.plain.bytes.len() / 4), self.compression?);
            encoder.write_all(&self.plain.bytes).ok()?;
            Some(Encoded::new(encoder.finish().ok()?.into()))
        };
        self.gzip.get_or_init(compress).as_ref()
    }
}

impl Encoded {
    fn new(bytes: Bytes) -> Self {
        let etag = HeaderValue::try_from(format!("\"{:032x}\"", xxh3_128(&bytes)));
        Self { bytes, etag: etag.unwrap_or(HeaderValue::from_static("\"\"")) }
    }
}

#[derive(PartialEq, Eq, Hash)]
pub struct Key {
    pub snapshot_version: u64,
    pub minute: i64,
    /// The path and the normalised query.
    pub request: String,
}

pub struct Cache(moka::future::Cache<Key, Arc<ResponseBody>, foldhash::quality::RandomState>);

impl Cache {
    pub fn new(bytes: u64) -> Self {
        let weigh = |key: &Key, content: &Arc<ResponseBody>| {
            let with_gzip = content.plain.bytes.len() * 4 / 3;
            u32::try_from(key.request.len() + with_gzip + ENTRY_OVERHEAD_BYTES).unwrap_or(u32::MAX)
        };
        // By frequency, last minute's favourites would keep this minute's out.
        let builder = moka::future::Cache::builder().eviction_policy(EvictionPolicy::lru());
        Self(builder.max_capacity(bytes).weigher(weigh).time_to_live(LIFETIME).build_with_hasher(Default::default()))
    }

    /// Requests that miss together share one `make`. A failure is not kept.
    pub async fn get_or_make(
        &self,
        key: Key,
        make: impl Future<Output = Result<ResponseBody, Failure>>,
    ) -> Result<Arc<ResponseBody>, Failure> {
        if let Some(content) = self.0.get(&key).await {
            return Ok(content);
        }
        // Boxed, or every hit would carry the large state of a miss.
        Box::pin(self.0.try_get_with(key, async { make.await.map(Arc::new) })).await.map_err(Arc::unwrap_or_clone)
    }

    pub fn bytes(&self) -> u64 {
        self.0.weighted_size()
    }
}
