//! Reads the settings file, then `.env`, then the environment, each over the one before.

use super::{Config, DEFAULT_FILE, Sources, dotenv, env, file, resolve, toml_file};
use crate::error::Result;

impl Config {
    /// Reads and checks the settings. An error names the file or the variable to mend.
    pub fn load(sources: &Sources) -> Result<Self> {
        let named = sources
            .file
            .as_ref()
            .map(|file| sources.directory.join(file));
        let path = named
            .or_else(|| Some(sources.directory.join(DEFAULT_FILE)).filter(|path| path.exists()));
        let home = path
            .as_ref()
            .and_then(|path| path.parent())
            .unwrap_or(&sources.directory);
        let mut file: file::File = path
            .as_deref()
            .map(toml_file::read)
            .transpose()?
            .unwrap_or_default();
        file.anchor_paths(home);

        let mut notices = Vec::new();
        let dotenv = [home, &sources.directory]
            .into_iter()
            .map(|dir| (dir, dir.join(".env")));
        if let Some((directory, path)) = dotenv.into_iter().find(|(_, path)| path.is_file()) {
            let origin = path.display().to_string();
            env::apply(
                &mut file,
                &dotenv::read(&path)?,
                &origin,
                directory,
                &mut notices,
            )?;
        }
        env::apply(
            &mut file,
            &sources.environment,
            "the environment",
            &sources.directory,
            &mut notices,
        )?;
        resolve::config(file, home, notices)
    }
}
