//! Exports of a search, and what crawlers read.

use std::io::{self, Write};
use std::sync::Arc;

use axum::body::Body;
use axum::extract::{Path, State};
use axum::http::{HeaderMap, HeaderValue, StatusCode};
use axum::response::Response;
use flate2::Compression;
use flate2::write::GzEncoder;
use serde_json::{Value, json};
use tokio::sync::OwnedSemaphorePermit;

use crate::catalog::Selection;
use crate::feeds::{self, Export, Format, Stream};
use crate::limits::{MAX_BUFFERED_FEED_ROWS, MAX_STREAMED_FEED_ROWS};
use crate::view::{RenderContext, ViewOptions};
use crate::web::body::ResponseBody;
use crate::web::failure::Failure;
use crate::web::reply::{Accepts, JSON, Policy, TEXT, as_download, with_headers};
use crate::web::request::{Answer, RequestContext};
use crate::web::state::AppState;

pub const ICS: &str = "text/calendar; charset=utf-8";
const CSV: &str = "text/csv; charset=utf-8";
const RSS: &str = "application/rss+xml; charset=utf-8";
const XML: &str = "application/xml; charset=utf-8";
const XLSX: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";
/// A calendar or CSV file with more rows is sent as it is written, with no ETag, and is not cached.
const MAX_CACHED_ROWS: usize = 16_000;

pub async fn of_selection(
    request: RequestContext,
    Path((name, file)): Path<(String, String)>,
) -> Answer {
    let (selection, extension) = request
        .snapshot
        .catalog
        .selection(&name)
        .zip(file.strip_prefix("events."))
        .ok_or_else(Failure::not_found)?;
    of_list(&request, Some(selection), extension).await
}

pub async fn of_list(
    request: &RequestContext,
    selection: Option<&Arc<Selection>>,
    extension: &str,
) -> Answer {
    let options = request.options(selection)?;
    match extension {
        "ics" => streamable(request, options, Format::Ics, None).await,
        "csv" => Ok(as_download(
            streamable(request, options, Format::Csv, None).await?,
            "attachment; filename=\"events.csv\"",
        )),
        "json" => {
            request
                .export(&options, Policy::Feed, |context| {
                    Ok(ResponseBody::new(JSON, feeds::json::write(context)))
                })
                .await
        }
        "rss" => request.export(&options, Policy::Feed, rss).await,
        "xlsx" => Ok(as_download(
            request.export(&options, Policy::Feed, xlsx).await?,
            "attachment; filename=\"events.xlsx\"",
        )),
        _ => Err(Failure::not_found()),
    }
}

fn rss(context: &RenderContext) -> Result<ResponseBody, Failure> {
    let mut export = Export::new(&context.matches(), context.list_title());
    export
        .events
        .truncate(context.options.size.unwrap_or(usize::MAX));
    within(export.events.len(), MAX_BUFFERED_FEED_ROWS)?;
    Ok(ResponseBody::new(RSS, feeds::rss::write(context, &export)))
}

fn xlsx(context: &RenderContext) -> Result<ResponseBody, Failure> {
    let export = Export::new(&context.matches(), context.list_title());
    within(
        export.row_count(context.options.row_per_date),
        MAX_BUFFERED_FEED_ROWS,
    )?;
    Ok(ResponseBody::new(
        XLSX,
        feeds::xlsx::write(context, &export).map_err(Failure::internal)?,
    ))
}

fn within(rows: usize, limit: usize) -> Result<usize, Failure> {
    if rows <= limit {
        Ok(rows)
    } else {
        Err(Failure::TooManyRows(limit))
    }
}

/// `name` is the calendar's, if not the list's.
pub async fn streamable(
    request: &RequestContext,
    options: ViewOptions,
    format: Format,
    name: Option<String>,
) -> Answer {
    let media_type = if format == Format::Ics { ICS } else { CSV };
    let plan = move |context: &RenderContext, limit| {
        let export = Export::new(
            &context.matches(),
            name.as_deref().unwrap_or(context.list_title()),
        );
        within(
            export.row_count(format == Format::Ics || context.options.row_per_date),
            limit,
        )?;
        Ok::<_, Failure>(Stream::new(format, export))
    };
    let small = plan.clone();
    let cached = request
        .export(&options, Policy::Feed, move |context| {
            Ok(ResponseBody::new(
                media_type,
                small(context, MAX_CACHED_ROWS)?.whole(context),
            ))
        })
        .await;
    if !matches!(cached, Err(Failure::TooManyRows(_))) {
        return cached;
    }
    let permit = Arc::clone(&request.state.streams)
        .try_acquire_owned()
        .map_err(|_| Failure::Busy)?;
    let stream = request
        .offload(&options, move |context| {
            plan(context, MAX_STREAMED_FEED_ROWS)
        })
        .await??;
    let encoder = request
        .accepts
        .gzip
        .then(|| GzEncoder::new(Vec::new(), Compression::fast()));
    let download = Download {
        request: request.clone(),
        options,
        stream,
        encoder,
        _permit: permit,
    };
    Ok(with_headers(
        download.into_body(),
        HeaderValue::from_static(media_type),
        request.accepts.gzip,
        Policy::Feed,
    ))
}

/// A large export on its way out. A piece is written when the client is ready for it, so a slow
/// client holds neither a thread nor much memory.
struct Download {
    request: RequestContext,
    options: ViewOptions,
    stream: Stream,
    encoder: Option<GzEncoder<Vec<u8>>>,
    _permit: OwnedSemaphorePermit,
}

impl Download {
    fn into_body(self) -> Body {
        Body::from_stream(futures_util::stream::try_unfold(
            self,
            |mut download| async move {
                let background = download.request.state.threads.exports.clone();
                background
                    .spawn_blocking(move || {
                        Ok::<_, io::Error>(download.next_piece()?.map(|piece| (piece, download)))
                    })
                    .await?
            },
        ))
    }

    fn next_piece(&mut self) -> io::Result<Option<Vec<u8>>> {
        match (
            self.stream.next_piece(&self.request.context(&self.options)),
            &mut self.encoder,
        ) {
            (Some(piece), Some(encoder)) => encoder
                .write_all(&piece)
                .map(|()| Some(std::mem::take(encoder.get_mut()))),
            (None, encoder) => encoder.take().map(GzEncoder::finish).transpose(),
            (piece, None) => Ok(piece),
        }
    }
}

pub async fn sitemap(request: &RequestContext, part: Option<usize>) -> Answer {
    let options = ViewOptions {
        lang: request.snapshot.config.lang,
        ..ViewOptions::default()
    };
    request
        .export(&options, Policy::Page, move |context| {
            let xml = feeds::sitemap::write(context, part).map_err(Failure::internal)?;
            Ok(ResponseBody::new(XML, xml.ok_or_else(Failure::not_found)?))
        })
        .await
}

/// Answers with no catalog too: crawlers take a 503 here as a ban on the whole site.
pub async fn robots(State(state): State<Arc<AppState>>, headers: HeaderMap) -> Response {
    Accepts::of(&headers).ok(
        &ResponseBody::new(TEXT, feeds::robots::write(&state.snapshot().config)),
        Policy::File,
    )
}

pub async fn openapi(State(state): State<Arc<AppState>>, headers: HeaderMap) -> Answer {
    let mut description: Value =
        serde_json::from_str(feeds::json::OPENAPI).map_err(Failure::internal)?;
    description["servers"] = json!([{ "url": state.snapshot().config.root.to_string() }]);
    Ok(Accepts::of(&headers).json(StatusCode::OK, &description, Policy::Feed))
}
