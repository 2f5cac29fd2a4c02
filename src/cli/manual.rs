//! `sparewise man`: one page for the program and all its commands.

use clap_mangen::Man;
const ENDING: &str = r".SH FILES
Sessions, themes and settings.toml are in $XDG_CONFIG_HOME/sparewise, by default ~/.config/sparewise.
.SH EXIT STATUS
0 when done, 2 for bad or infeasible input, and 1 for anything else.
.SH EXAMPLES
.nf
sparewise new worn\-part > bearing.toml
sparewise run bearing.toml \-\-set life.scale=9000
sparewise open bearing.toml size\-a\-pump\-station
";

pub fn page(mut command: clap::Command) -> std::io::Result<String> {
    command = command.disable_help_subcommand(true);
    command.build();
    let mut page = Vec::new();
    let whole = Man::new(command.clone());
    whole.render_title(&mut page)?;
    whole.render_name_section(&mut page)?;
    whole.render_synopsis_section(&mut page)?;
    whole.render_options_section(&mut page)?;
    page.extend(b".SH COMMANDS\n");
    for own in command.get_subcommands().filter(|own| !own.is_hide_set()) {
        let mut part = Vec::new();
        let man = Man::new(own.clone());
        man.render_synopsis_section(&mut part)?;
        man.render_description_section(&mut part)?;
        man.render_options_section(&mut part)?;
        let part = String::from_utf8_lossy(&part).replace(".SH SYNOPSIS", &format!(".SS {}", own.get_name()));
        page.extend(part.replace(".SH DESCRIPTION", ".PP").replace(".SH OPTIONS\n", "").bytes());
    }
    Ok(String::from_utf8_lossy(&page).into_owned() + ENDING)
}
