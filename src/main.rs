//! The command line.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use parvis::{Error, Sources, commands};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Turns one OpenAgenda agenda into a town's own event site.
///
/// Settings come from the settings file, then .env, then PORTAL_ variables. With none, a demo is
/// served.
#[derive(Parser)]
#[command(version)]
struct Arguments {
    /// The settings file [default: parvis.toml, if there is one]
    #[arg(long, global = true, value_name = "FILE")]
    config: Option<PathBuf>,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Serve the portal (the default)
    Serve {
        /// For theme authors: reload on save, show template errors, answer ?data
        #[arg(long)]
        dev: bool,
    },
    /// Write a commented parvis.toml and starter pages into a folder
    Init {
        #[arg(value_name = "DIR", default_value = ".")]
        directory: PathBuf,
        /// Also write a model spreadsheet, as a source of events
        #[arg(long)]
        sheet: bool,
    },
    /// Try the settings, the theme and the key, and report on the agenda
    Check,
    /// List or copy the built-in files that a theme can override
    #[command(subcommand)]
    Theme(ThemeCommand),
}

#[derive(Subcommand)]
enum ThemeCommand {
    /// List the built-in templates, assets and labels
    List,
    /// Copy a built-in file into the theme, to edit it there
    Copy { name: String },
}

fn main() -> ExitCode {
    let Err(error) = run(Arguments::parse()) else {
        return ExitCode::SUCCESS;
    };
    eprintln!("{error}");
    ExitCode::FAILURE
}

fn run(Arguments { config, command }: Arguments) -> Result<(), Error> {
    let variables = std::env::vars_os().map(|(name, value)| {
        (
            name.to_string_lossy().into(),
            value.to_string_lossy().into(),
        )
    });
    let sources = Sources {
        directory: PathBuf::from("."),
        file: config,
        environment: variables.collect(),
    };
    // Unlike `print!`, this lets a reader such as `head` close the pipe.
    let print = |text: &str| drop(io::stdout().write_all(text.as_bytes()));
    match command.unwrap_or(Command::Serve { dev: false }) {
        Command::Serve { dev } => commands::serve(&sources, dev),
        Command::Init { directory, sheet } => {
            let init = if sheet {
                commands::init_sheet
            } else {
                commands::init
            };
            init(&directory).map(|report| print(&report))
        }
        Command::Check => commands::check(&sources, &mut |line| print(&format!("{line}\n"))),
        Command::Theme(ThemeCommand::List) => {
            commands::theme_list(&sources).map(|list| print(&list))
        }
        Command::Theme(ThemeCommand::Copy { name }) => {
            commands::theme_copy(&sources, &name).map(|report| print(&report))
        }
    }
}
