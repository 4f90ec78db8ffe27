//! `parvis init` with flags. tests/system/test_init.py answers its questions on a terminal.

use std::fs;
use std::path::Path;

use tempfile::TempDir;

use crate::support::api::{Api, Fault, KEY};
use crate::support::*;

const LOGO: &str = "<svg viewBox='0 0 9 9'><path fill='#102a63'/><path fill='#102a63'/>\
    <path fill='white'/><path fill='#e8a013'/></svg>";

/// Flags are parted by `|`. Only the API's address is in the environment.
async fn parvis(folder: &Path, api: &Api, line: &str) -> (bool, String) {
    let arguments: Vec<&str> = line.split('|').collect();
    run(folder, &arguments, &address_of(api)).await
}

fn address_of(api: &Api) -> Vec<(String, String)> {
    let mut variables = api.variables();
    variables.retain(|(name, _)| name == "PORTAL_API_URL");
    variables
}

fn settings(folder: &Path) -> toml::Table {
    fs::read_to_string(folder.join("town/parvis.toml"))
        .unwrap()
        .parse()
        .unwrap()
}

#[tokio::test]
async fn flags_make_a_branded_site_with_no_blank_left() {
    let (api, folder) = (
        Api::start(agenda(), events(2)).await,
        TempDir::new().unwrap(),
    );
    write(folder.path().join("mon logo.svg"), LOGO);
    let line = format!(
        "init|town|--agenda|https://openagenda.com/fr/ville-test|--key|{KEY}|--title|L'\"été\" \\ ici\
         |--logo|mon logo.svg|--publisher|<b>Ville</b> *Test*|--postal-address|1 rue Haute.\
         |--phone|01 99 00 00 00|--email|a_b_c@example.org|--director|Le maire|--hosted-by|La ville\
         |--privacy-contact|dpo@example.org"
    );
    let (succeeded, output) = parvis(folder.path(), &api, &line).await;
    assert!(
        succeeded && output.contains("Ville-Test: 2 event(s)"),
        "{output}"
    );
    let written = settings(folder.path());
    assert_eq!(written["agenda"]["uid"].as_integer(), Some(7));
    assert_eq!(written["brand"]["color"].as_str(), Some("#102a63"));
    assert_eq!(written["brand"]["accent_color"].as_str(), Some("#e8a013"));

    fs::remove_file(folder.path().join("mon logo.svg")).unwrap();
    let town = folder.path().join("town");
    let (succeeded, report) = parvis(&town, &api, "check").await;
    assert!(
        succeeded && !report.contains("blanks") && !report.contains("HTML"),
        "{report}"
    );
    let portal = Running::start(&town, &[], &address_of(&api)).await;
    for path in ["/legal", "/legal?lang=en"] {
        let page = portal.get(path).await;
        assert!(
            page.text("main")
                .contains("<b>Ville</b> *Test*, 1 rue Haute. ")
        );
        assert!(page.text("title").ends_with("L'\"été\" \\ ici"));
        page.has("mailto:a_b_c@example.org").lacks("audience");
    }
}

#[tokio::test]
async fn a_bad_answer_says_why_and_nothing_is_written() {
    let (api, folder) = (
        Api::start(agenda(), events(2)).await,
        TempDir::new().unwrap(),
    );
    write(folder.path().join("page.png"), "<html>");
    write(folder.path().join("logo.pdf"), "%PDF");
    write(folder.path().join("notes.csv"), "a;b\n1;2");
    for (flags, words) in [
        (
            "--agenda|7|--key|wrong",
            "refused the key (403): check that it was copied whole",
        ),
        (
            &format!("--agenda|ailleurs|--key|{KEY}"),
            "knows no agenda ailleurs: check its address",
        ),
        ("--agenda|7", "is read with a key"),
        ("--key|a", "--key goes with --agenda"),
        ("--agenda|absent.xlsx", "nor a file on this machine"),
        (
            "--agenda|notes.csv",
            "It is not a calendar, nor a spreadsheet",
        ),
        ("--logo|absent.png", "absent.png cannot be read"),
        ("--logo|page.png", "is not a picture"),
        ("--logo|logo.pdf", "one of these types"),
        ("--color|bleu", "`bleu` is not an opaque CSS colour"),
        ("--root|a b", "is not the portal's public address"),
        ("--port|99999", "is not a port number"),
        ("--email|mairie", "is not an email address"),
        ("--phone|aucun", "is not a phone number"),
    ] {
        let (succeeded, output) = parvis(folder.path(), &api, &format!("init|town|{flags}")).await;
        assert!(!succeeded && output.contains(words), "{flags}: {output}");
        assert!(!folder.path().join("town").exists());
    }
}

#[tokio::test]
async fn a_second_run_fills_in_what_is_missing_and_replaces_nothing() {
    let (api, folder) = (
        Api::start(agenda(), events(2)).await,
        TempDir::new().unwrap(),
    );
    let file = folder.path().join("town/parvis.toml");
    write(
        &file,
        "# Mine\r\ntitle = 'Mine'\r\n[brand]\r\ncolor = 'navy'\r\n",
    );
    write(folder.path().join("logo.svg"), LOGO);
    write(
        folder.path().join("bal.csv"),
        "Titre;Date\nBal;09/01/2090\n",
    );
    let line = "init|town|--logo|logo.svg|--agenda|bal.csv|--root|localhost/agenda|--port|3001";
    let (succeeded, output) = parvis(folder.path(), &api, line).await;
    assert!(
        succeeded && output.contains("town/bal.csv: that is the file"),
        "{output}"
    );
    let (written, text) = (settings(folder.path()), fs::read_to_string(&file).unwrap());
    assert_eq!(written["brand"]["color"].as_str(), Some("navy"));
    assert_eq!(written["root"].as_str(), Some("https://localhost/agenda"));
    assert!(text.contains("# Mine") && !folder.path().join("town/pages").exists());
    let caddyfile = fs::read_to_string(folder.path().join("town/Caddyfile")).unwrap();
    assert!(caddyfile.contains("reverse_proxy @parvis 127.0.0.1:3001"));
    assert!(parvis(&folder.path().join("town"), &api, "check").await.0);

    for flags in [
        "--title|Other",
        "--agenda|bal.csv",
        "--color|red",
        "--director|A",
    ] {
        let (succeeded, output) = parvis(folder.path(), &api, &format!("init|town|{flags}")).await;
        assert!(!succeeded && output.contains("there."), "{output}");
        assert_eq!(fs::read_to_string(&file).unwrap(), text);
    }
}

#[tokio::test]
async fn an_outage_is_told_and_the_answer_is_kept_untried() {
    let (api, folder) = (
        Api::start(agenda(), events(2)).await,
        TempDir::new().unwrap(),
    );
    api.fail(Fault::Status(503));
    let (succeeded, output) = parvis(folder.path(), &api, "init|town|--agenda|albi|--key|a").await;
    assert!(
        succeeded && output.contains("OpenAgenda answered 503"),
        "{output}"
    );
    assert_eq!(
        settings(folder.path())["agenda"]["uid"].as_str(),
        Some("albi")
    );
}
