//! Routes, settings and subcommands.

use parvis::{Config, Sources};
use tempfile::TempDir;

use super::{full_site, sample, sample_path};
use crate::support::*;

#[tokio::test]
async fn every_route_answers_with_the_same_status_and_media_type() {
    let site = full_site().start().await;
    for line in sample("routes.txt").lines() {
        let url = line.split(' ').next().unwrap();
        let page = site.get(url).await;
        let media_type = page
            .header("content-type")
            .split(';')
            .next()
            .filter(|kind| !kind.is_empty());
        assert_eq!(
            format!("{url} {} {}", page.status, media_type.unwrap_or("-")),
            line
        );
    }
    Site::demo().start().await.ok("/demo/le-songe.svg").await;
}

#[test]
fn every_key_of_the_settings_file_is_taken() {
    let folder = TempDir::new().unwrap();
    let file = Some(sample_path("parvis.toml"));
    let config = Config::load(&Sources {
        directory: folder.path().into(),
        file,
        environment: Vec::new(),
    });
    assert!(format!("{:?}", config.unwrap()).contains("Sortir à Valmerine"));
}

/// An unknown variable is only a notice, which shows in the settings' `Debug`.
#[test]
fn every_variable_is_still_read() {
    let folder = TempDir::new().unwrap();
    let load = |name: &str, value: &str| {
        let environment = vec![(name.to_owned(), value.to_owned())];
        format!(
            "{:?}",
            Config::load(&Sources {
                directory: folder.path().into(),
                file: None,
                environment
            })
        )
    };
    for line in sample("variables.env").lines() {
        let (name, value) = line.split_once('=').unwrap();
        let outcome = load(name, value);
        let is_unknown = outcome.contains("means nothing") || outcome.contains("is not a setting");
        assert!(!is_unknown && !outcome.contains("must be"), "{outcome}");
    }
    assert!(load("PORTAL_NEVER_HEARD_OF", "1").contains("means nothing"));
}

#[tokio::test]
async fn every_subcommand_and_flag_works() {
    let folder = TempDir::new().unwrap();
    let commands = [
        "--help",
        "--version",
        "init",
        "init town",
        "check",
        "--config town/parvis.toml check",
        "check --config town/parvis.toml",
        "theme list",
        "theme copy card.html",
        "theme copy site.css",
        "theme copy en.ftl",
        "theme copy assets/js/map.js",
    ];
    for command in commands {
        let (succeeded, output) =
            run(folder.path(), &Vec::from_iter(command.split(' ')), &[]).await;
        assert!(succeeded, "{command}: {output}");
    }
    let portal = Running::start(folder.path(), &["serve", "--dev"], &[]).await;
    for url in ["/?data", "/__dev/version", "/__dev/reload.js"] {
        portal.get(url).await.expect(200);
    }
    portal
        .get("/assets/site.css")
        .await
        .has("--brand:")
        .has(".card");
}
