//! Logs, as text or JSON on standard error.
//!
//! Request lines skip `tracing` and are written in batches: formatted by it and written one by one,
//! they cost over a tenth of a cached page.

mod backlog;

use std::io::{self, IsTerminal, Write};
use std::sync::OnceLock;
use std::time::Duration;

use chrono::{SecondsFormat, Utc};
use serde_json::Value;
use tracing::subscriber::DefaultGuard;
use tracing_subscriber::EnvFilter;

pub use backlog::{dropped_lines, flush};

use crate::config::LogFormat;

static FORMAT: OnceLock<LogFormat> = OnceLock::new();

fn filter() -> EnvFilter {
    EnvFilter::try_from_default_env()
        .unwrap_or_else(|_| EnvFilter::new("warn,parvis=info,html5ever=off"))
}

/// Plain warnings on this thread, for the time before the settings say how to log.
pub fn provisional() -> DefaultGuard {
    let subscriber = tracing_subscriber::fmt()
        .with_writer(io::stderr)
        .with_ansi(false)
        .without_time()
        .with_target(false);
    tracing::subscriber::set_default(subscriber.with_max_level(tracing::Level::WARN).finish())
}

pub fn start(format: LogFormat) {
    let builder = tracing_subscriber::fmt()
        .with_env_filter(filter())
        .with_writer(|| Immediate)
        .with_target(false);
    let started = match format {
        LogFormat::Text => builder.with_ansi(io::stderr().is_terminal()).try_init(),
        LogFormat::Json => builder.json().flatten_event(true).try_init(),
    };
    if started.is_ok() && FORMAT.set(format).is_ok() {
        std::panic::set_hook(Box::new(|panic| tracing::error!("A bug: {panic}")));
        std::thread::spawn(backlog::write_for_ever);
    }
}

/// Logs a request, if logging has been started.
pub fn request(method: &str, path: &str, status: u16, elapsed: Duration) {
    let Some(format) = FORMAT.get() else { return };
    let time = Utc::now().to_rfc3339_opts(SecondsFormat::Micros, true);
    let micros = elapsed.as_micros() as u64;
    // A method and a path hold no space and no control character.
    backlog::push(|line| match format {
        LogFormat::Text => writeln!(line, "{time}  INFO {method} {path} {status} {micros}µs"),
        LogFormat::Json => {
            let (method, path) = (Value::from(method), Value::from(path));
            write!(
                line,
                r#"{{"timestamp":"{time}","level":"INFO","method":{method},"#
            )?;
            writeln!(
                line,
                r#""path":{path},"status":{status},"micros":{micros}}}"#
            )
        }
    });
}

/// Any other line goes out at once, after the requests that came before it.
struct Immediate;

impl Write for Immediate {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        backlog::push(|lines| lines.write_all(line));
        backlog::write_soon();
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
