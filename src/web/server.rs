//! Accepts connections, with the limits that only a connection can enforce.

use std::future::pending;
use std::io::{self, Write};
use std::num::NonZero;
use std::pin::pin;
use std::thread;
use std::time::Duration;

use axum::Router;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::server::graceful::GracefulShutdown;
use hyper_util::service::TowerToHyperService;
use tokio::net::{TcpListener, TcpStream};
use tokio::runtime::{Builder, Handle};
use tokio_io_timeout::TimeoutWriter;

use crate::limits::{HEADER_TIMEOUT, MAX_CONNECTIONS, MAX_REQUEST_HEAD_BYTES, SHUTDOWN_TIMEOUT, WRITE_TIMEOUT};

const TOO_MANY_CONNECTIONS: &[u8] =
    b"HTTP/1.1 503 Service Unavailable\r\nRetry-After: 10\r\nConnection: close\r\nContent-Length: 0\r\n\r\n";
/// Accepting fails when file descriptors run out, and would fail again at once.
const PAUSE_AFTER_FAILURE: Duration = Duration::from_millis(100);

/// One thread for each core, each keeping its own connections. For work as short as a cached page,
/// that is faster than threads that steal from each other.
#[derive(Clone)]
pub struct Workers(Vec<Handle>);

impl Workers {
    pub fn start() -> io::Result<Self> {
        let start_one = |_| {
            let runtime = Builder::new_current_thread().enable_all().build()?;
            let handle = runtime.handle().clone();
            thread::Builder::new().name("pages".into()).spawn(move || runtime.block_on(pending::<()>()))?;
            Ok(handle)
        };
        (0..thread::available_parallelism().map_or(1, NonZero::get)).map(start_one).collect::<io::Result<_>>().map(Self)
    }
}

/// Serves until `stop`, then lets the requests under way finish.
pub async fn serve(listener: TcpListener, workers: Workers, router: Router, stop: impl Future<Output = ()>) {
    let mut http = http1::Builder::new();
    http.timer(TokioTimer::new()).header_read_timeout(HEADER_TIMEOUT).max_header_size(MAX_REQUEST_HEAD_BYTES);
    let connections = GracefulShutdown::new();
    let mut stop = pin!(stop);
    for worker in workers.0.iter().cycle() {
        let accepted = tokio::select! {
            accepted = listener.accept() => accepted.and_then(|(stream, _)| stream.into_std()),
            () = &mut stop => break,
        };
        let mut stream = match accepted {
            Ok(stream) => stream,
            Err(cause) => {
                tracing::warn!("A connection could not be accepted: {cause}.");
                tokio::time::sleep(PAUSE_AFTER_FAILURE).await;
                continue;
            }
        };
        if connections.count() >= MAX_CONNECTIONS {
            let _ = stream.write(TOO_MANY_CONNECTIONS);
            continue;
        }
        let (http, service, watcher) = (http.clone(), TowerToHyperService::new(router.clone()), connections.watcher());
        worker.spawn(async move {
            let _ = stream.set_nodelay(true);
            let mut stream = TimeoutWriter::new(TcpStream::from_std(stream).ok()?);
            stream.set_timeout(Some(WRITE_TIMEOUT));
            watcher.watch(http.serve_connection(TokioIo::new(Box::pin(stream)), service)).await.ok()
        });
    }
    drop(listener);
    if tokio::time::timeout(SHUTDOWN_TIMEOUT, connections.shutdown()).await.is_err() {
        tracing::warn!("Some requests were still under way, and are cut short.");
    }
}
