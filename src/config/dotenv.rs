//! Reads `.env` by Node's rules, which agenda-portal's sites were written for: a value may hold
//! spaces without quotes, and `$` is an ordinary character.

use std::path::Path;

use crate::error::{Result, error};
use crate::text_file;

pub fn read(path: &Path) -> Result<Vec<(String, String)>> {
    let source = text_file::read(path)?;
    let mut variables = Vec::new();
    for (index, line) in source.lines().enumerate() {
        let line = line.trim();
        let line = line.strip_prefix("export ").map_or(line, str::trim_start);
        // Other programs may share the file, and their lines are not ours to judge.
        if !line.to_uppercase().starts_with("PORTAL") {
            continue;
        }
        let fault = |advice| error!("{}, line {}: {advice}.", path.display(), index + 1);
        let (name, value) = line
            .split_once('=')
            .ok_or_else(|| fault("write NAME=value"))?;
        let value = unquote(value.trim()).ok_or_else(|| fault("close the quote"))?;
        variables.push((name.trim().to_owned(), value.to_owned()));
    }
    Ok(variables)
}

fn unquote(value: &str) -> Option<&str> {
    match value.chars().next() {
        Some(quote @ ('"' | '\'' | '`')) => value[1..].split_once(quote).map(|(inside, _)| inside),
        Some('#') => Some(""),
        _ => value.split(" #").next()?.split("\t#").next(),
    }
}
