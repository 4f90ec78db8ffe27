//! Logs, as text or JSON on standard error. Request lines are written in batches, since one system
//! call for each would cost a tenth of a cached page.

use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use tracing::Metadata;
use tracing::subscriber::DefaultGuard;
use tracing_subscriber::EnvFilter;
use tracing_subscriber::fmt::MakeWriter;

use crate::config::LogFormat;

const FLUSH_EVERY: Duration = Duration::from_millis(100);
const BATCH_BYTES: usize = 32 * 1024;

static BATCH: Mutex<Vec<u8>> = Mutex::new(Vec::new());

fn filter() -> EnvFilter {
    EnvFilter::try_from_default_env().unwrap_or_else(|_| EnvFilter::new("warn,parvis=info,request=info,html5ever=off"))
}

/// Plain warnings on this thread, for the time before the settings say how to log.
pub fn provisional() -> DefaultGuard {
    let subscriber =
        tracing_subscriber::fmt().with_writer(io::stderr).with_ansi(false).without_time().with_target(false);
    tracing::subscriber::set_default(subscriber.with_max_level(tracing::Level::WARN).finish())
}

pub fn start(format: LogFormat) {
    let builder = tracing_subscriber::fmt().with_env_filter(filter()).with_writer(Batched).with_target(false);
    let started = match format {
        LogFormat::Text => builder.with_ansi(io::stderr().is_terminal()).try_init(),
        LogFormat::Json => builder.json().flatten_event(true).try_init(),
    };
    if started.is_ok() {
        std::panic::set_hook(Box::new(|panic| tracing::error!("A bug: {panic}")));
        std::thread::spawn(|| {
            loop {
                std::thread::sleep(FLUSH_EVERY);
                flush();
            }
        });
    }
}

pub fn flush() {
    write_out(&mut batch());
}

fn batch() -> MutexGuard<'static, Vec<u8>> {
    BATCH.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A log that cannot be written must not stop the site.
fn write_out(batch: &mut Vec<u8>) {
    let _ = io::stderr().write_all(batch);
    batch.clear();
}

struct Batched;

struct Line {
    can_wait: bool,
}

impl MakeWriter<'_> for Batched {
    type Writer = Line;

    fn make_writer(&self) -> Line {
        Line { can_wait: false }
    }

    fn make_writer_for(&self, metadata: &Metadata<'_>) -> Line {
        Line { can_wait: metadata.target() == "request" }
    }
}

impl Write for Line {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        let mut batch = batch();
        batch.extend_from_slice(line);
        if !self.can_wait || batch.len() >= BATCH_BYTES {
            write_out(&mut batch);
        }
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
