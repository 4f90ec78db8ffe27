//! The threads that sync and export. They run at a low priority, so pages never queue behind them.

use std::num::NonZero;
use std::sync::OnceLock;
use std::thread::available_parallelism;

use tokio::runtime::{Builder, Handle, Runtime};

use crate::error::{Result, error};

pub fn runtime() -> Result<Handle> {
    static RUNTIME: OnceLock<std::io::Result<Runtime>> = OnceLock::new();
    let runtime = RUNTIME.get_or_init(|| {
        Builder::new_multi_thread()
            // With one, each sync reuses the memory that the last one freed.
            .worker_threads(1)
            .max_blocking_threads(available_parallelism().map_or(1, NonZero::get) + 1)
            .thread_name("background")
            .on_thread_start(lower_priority)
            .enable_all()
            .build()
    });
    runtime
        .as_ref()
        .map(|runtime| runtime.handle().clone())
        .map_err(|cause| error!("Threads cannot be started: {cause}."))
}

/// Only Linux gives each thread a priority of its own.
fn lower_priority() {
    #[cfg(target_os = "linux")]
    {
        const NICENESS: i32 = 10;
        let _ = rustix::process::setpriority_process(None, NICENESS);
    }
}
