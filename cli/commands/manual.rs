//! `kmps manual`: man pages and shell completions, made from the definition of the command line.

use std::fs;
use std::path::{Path, PathBuf};

use clap::Command;
use clap_complete::Shell;
use clap_mangen::Man;

use crate::report::Outcome;
use kmps_host::failure::{Failure, Result};
use kmps_host::output_file::write_file;

/// Where each shell looks, below a `share` folder.
const COMPLETIONS: [(Shell, &str); 3] = [
    (Shell::Bash, "bash-completion/completions/kmps"),
    (Shell::Zsh, "zsh/site-functions/_kmps"),
    (Shell::Fish, "fish/vendor_completions.d/kmps.fish"),
];

#[derive(clap::Args)]
pub struct Args {
    /// The folder to write below, such as /usr/local/share
    share: PathBuf,
}

pub fn run(args: &Args, all: Command) -> Result<Outcome> {
    let mut tool = visible_commands(&all);
    for (shell, path) in COMPLETIONS {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut tool.clone(), "kmps", &mut script);
        save(&args.share.join(path), &script)?;
    }
    tool = tool.disable_help_subcommand(true);
    tool.build();
    for command in tool.get_subcommands().chain([&tool]) {
        let page = Man::new(command.clone()).source(concat!("kmps ", env!("CARGO_PKG_VERSION")));
        let mut text = Vec::new();
        page.render(&mut text)?;
        save(
            &args.share.join("man/man1").join(page.get_filename()),
            &text,
        )?;
    }
    Ok(Outcome::Done)
}

/// The tool without its hidden commands, which completion scripts would otherwise offer.
fn visible_commands(all: &Command) -> Command {
    Command::new("kmps")
        .version(env!("CARGO_PKG_VERSION"))
        .about(all.get_about().cloned().unwrap_or_default())
        .after_help(all.get_after_help().cloned().unwrap_or_default())
        .args(all.get_arguments().cloned())
        .subcommands(all.get_subcommands().filter(|c| !c.is_hide_set()).cloned())
        .subcommand_required(true)
}

fn save(path: &Path, contents: &[u8]) -> Result<()> {
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder).map_err(|error| Failure::from(error).at(folder.display()))?;
    }
    write_file(Some(path), |file| file.write_all(contents))
}
