//! `parvis serve`.

use std::future::pending;
use std::io::ErrorKind;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use tokio::net::TcpListener;

use crate::clock::Clock;
use crate::config::{Config, SourceSettings, Sources};
use crate::error::{Result, error};
use crate::logging;
use crate::message::Message;
use crate::portal::Portal;
use crate::web::{self, server};

/// Early visitors wait this long for the first sync, rather than get a 503 a moment too soon.
const WARM_UP: Duration = Duration::from_secs(2);

/// Serves until SIGTERM or Ctrl-C.
pub fn serve(sources: &Sources, is_dev: bool) -> Result<()> {
    let provisional_log = logging::provisional();
    let config = Config::load(sources)?;
    drop(provisional_log);
    logging::start(config.log_format);
    let runtime = super::runtime()?;
    let outcome = runtime.block_on(run(config, is_dev));
    runtime.shutdown_background();
    logging::flush();
    outcome
}

async fn run(mut config: Config, is_dev: bool) -> Result<()> {
    let stop = stop_signal()?;
    let [host, port] = ["server.host", "server.port"].map(|key| config.origins.of(key));
    let listener = listen(config.address, &host, &port).await?;
    config.bound_to(listener.local_addr().unwrap_or(config.address));
    let portal = Portal::new(config, Clock::system(), is_dev)?;
    let state = &portal.state;
    let config = Arc::clone(&state.snapshot().config);
    config
        .notices
        .iter()
        .chain(&state.snapshot().theme.notices)
        .for_each(|notice| tracing::warn!("{notice}"));
    if let Some(address) = config.metrics_address {
        let origin = config.origins.of("server.metrics_address");
        let listener = listen(address, &origin, &origin).await?;
        tracing::info!(
            "Metrics are at http://{}/metrics",
            listener.local_addr().unwrap_or(address)
        );
        tokio::spawn(server::serve(
            listener,
            web::metrics_router(Arc::clone(state)),
            pending(),
        ));
    }
    if is_dev {
        tokio::spawn(web::watch_theme(Arc::clone(state)));
    }
    match &config.source {
        SourceSettings::Demo => {
            tracing::info!(
                "This is a demo. Set {} and {} to serve your own agenda.",
                config.origins.of("agenda.uid"),
                config.origins.of("agenda.key")
            )
        }
        SourceSettings::Export(folder) => {
            tracing::info!("Reading the agenda saved in {}.", folder.display())
        }
        SourceSettings::Api(api) => {
            tracing::info!("Reading agenda {} from {}.", api.agenda, api.url.host())
        }
        SourceSettings::None => {}
    }
    for source in &config.added_sources {
        tracing::info!("Reading the source {}.", source.name.as_str());
    }
    let serving = async {
        portal.warmed_up(WARM_UP).await;
        tracing::info!(
            "Listening on http://{}{}/",
            config.address,
            config.root.path
        );
        server::serve(listener, web::service(Arc::clone(state)), stop).await;
    };
    tokio::select! {
        () = serving => Ok(()),
        fault = portal.follow() => Err(fault),
    }
}

/// `host` and `port` say where each was set.
async fn listen(address: SocketAddr, host: &Message, port: &Message) -> Result<TcpListener> {
    TcpListener::bind(address)
        .await
        .map_err(|cause| match cause.kind() {
            ErrorKind::AddrInUse => error!(
                "Cannot listen on {address}, which another program has, maybe Parvis itself: stop \
                 it, or change {port}.",
                fr = "Impossible d’écouter sur {address}, qu’un autre programme occupe, peut-être \
                      Parvis lui-même : arrêtez-le, ou changez {port}."
            ),
            ErrorKind::PermissionDenied => {
                error!(
                    "Cannot listen on {address} without privileges: change {port} to 1024 or more.",
                    fr = "Impossible d’écouter sur {address} sans privilèges : mettez {port} à \
                          1024 ou plus."
                )
            }
            _ => error!(
                "Cannot listen on {address} ({cause}): change {host}.",
                fr = "Impossible d’écouter sur {address} ({cause}) : changez {host}.",
                cause = Message::of_io(&cause)
            ),
        })
}

/// The signals are caught from this call on, not from the first poll.
fn stop_signal() -> Result<impl Future<Output = ()>> {
    #[cfg(unix)]
    let signalled = {
        use tokio::signal::unix::{SignalKind, signal};
        let catch = |kind| {
            signal(kind).map_err(|cause| {
                error!(
                    "Signals cannot be caught: {cause}.",
                    fr = "Les signaux ne peuvent pas être reçus : {cause}."
                )
            })
        };
        let (mut terminate, mut interrupt) = (
            catch(SignalKind::terminate())?,
            catch(SignalKind::interrupt())?,
        );
        async move {
            tokio::select! {
                _ = terminate.recv() => {}
                _ = interrupt.recv() => {}
            }
        }
    };
    #[cfg(not(unix))]
    let signalled = tokio::signal::ctrl_c();
    Ok(async {
        let _ = signalled.await;
        tracing::info!("Stopping.");
    })
}
