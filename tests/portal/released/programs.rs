//! The crate's exported names, with their types.

use std::fmt::Debug;
use std::path::{Path, PathBuf};

use chrono::Utc;
use parvis::{Clock, Config, Error, Portal, Sources, commands};
use tempfile::TempDir;

use crate::support::*;

fn is_shared<T: Clone + Send + Sync + 'static>() {}
fn is_debug<T: Debug>() {}
fn is_error<T: std::error::Error>() {}

#[tokio::test]
async fn a_program_written_for_the_release_compiles_and_runs() {
    type Say<'a> = &'a mut dyn FnMut(&str);
    let _: fn(&Sources, Say) -> Result<(), Error> = commands::check;
    let _: fn(&Path) -> Result<String, Error> = commands::init;
    let _: fn(&Sources, bool) -> Result<(), Error> = commands::serve;
    let _: fn(&Sources, &str) -> Result<String, Error> = commands::theme_copy;
    let _: fn(&Sources) -> Result<String, Error> = commands::theme_list;
    let _: fn() -> Clock = Clock::system;
    let _: fn() -> Sources = Sources::default;
    is_shared::<(Clock, Config, Error, Portal, Sources)>();
    is_debug::<Config>();
    is_error::<Error>();

    let folder = TempDir::new().unwrap();
    let sources = Sources {
        directory: PathBuf::from(folder.path()),
        file: None::<PathBuf>,
        environment: Vec::<(String, String)>::new(),
    };
    let config: Result<Config, Error> = Config::load(&sources);
    let portal: Result<Portal, Error> = Portal::open(config.unwrap(), Clock::new(Utc::now));
    let portal = portal.unwrap();
    let synced: Result<(), Error> = portal.sync().await;
    synced.unwrap();
    let router: axum::Router = portal.router();
    let following: tokio::task::JoinHandle<Error> =
        tokio::spawn(async move { portal.follow().await });

    let response =
        tower::ServiceExt::oneshot(router, axum::http::Request::new(String::new())).await;
    Page::read("/", response.unwrap())
        .await
        .expect(200)
        .has("Valmerine");
    following.abort();
}
