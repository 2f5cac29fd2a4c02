//! Shell completions. Their scripts ask `sparewise names` for what changes: sessions and themes.

use clap::ValueEnum;
use clap_complete::Shell;

use crate::cli::console;
use crate::error::Result;
use crate::kinds::{KINDS, examples, starters};
use crate::store::Store;

/// The commands that take a `FILE|NAME`.
const OF_STUDIES: [&str; 6] = ["open", "run", "compare", "sweep", "verify", "report"];

#[derive(Debug, Clone, Copy, ValueEnum)]
pub enum Named {
    Studies,
    Themes,
}

/// One on each line.
pub fn names(named: Named) -> Result<()> {
    let store = Store::of_user()?;
    let names: Vec<String> = match named {
        Named::Studies => store
            .sessions()
            .into_iter()
            .map(|listed| listed.name)
            .chain(examples().map(|(_, example)| example.name.to_owned()))
            .collect(),
        Named::Themes => store.themes().0.into_iter().map(|theme| theme.name).collect(),
    };
    console::print(&(names.join("\n") + "\n"))
}

const BASH: &str = r#"
_sparewise_names() {
    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD-1]} name wanted=
    _sparewise "$@"
    if [[ $before == --theme ]]; then
        wanted=themes COMPREPLY=()
    elif [[ $COMP_CWORD -gt 1 && $word != -* && ${COMP_WORDS[1]} =~ ^(STUDIES)$ ]]; then
        [[ $before == -* && $before != --@(json|csv|ascii|no-mouse|tornado) ]] && return
        wanted=studies
        compopt -o filenames 2>/dev/null
        mapfile -t COMPREPLY < <(compgen -f -- "$word")
    fi
    [[ $wanted ]] || return 0
    while IFS= read -r name; do
        [[ $name == "${word//\\/}"* ]] && COMPREPLY+=("$name")
    done < <("$1" names "$wanted" 2>/dev/null)
    return 0
}
complete -F _sparewise_names -o bashdefault -o default sparewise
"#;

const ZSH: &str = r#"
_sparewise_studies() { _files; compadd -- ${(f)"$(sparewise names studies 2>/dev/null)"} }
_sparewise_themes() { compadd -- ${(f)"$(sparewise names themes 2>/dev/null)"} }
"#;

const FISH: &str = r#"complete -c sparewise -n "__fish_seen_subcommand_from STUDIES" -a "(sparewise names studies 2>/dev/null)"
complete -c sparewise -l theme -x -a "(sparewise names themes 2>/dev/null)"
"#;

pub fn script(shell: Shell, command: clap::Command) -> String {
    let offer = |command: clap::Command, name: &str, values: Vec<&'static str>| {
        command.mut_subcommand(name, |own| {
            own.mut_args(|arg| if arg.is_positional() { arg.value_parser(values.clone()) } else { arg })
        })
    };
    let kinds = || KINDS.iter().map(|kind| kind.name());
    let command = offer(command, "examples", examples().map(|(_, example)| example.name).collect());
    let command = offer(command, "new", kinds().chain(starters().map(|(_, starter)| starter.name)).collect());
    let mut bytes = Vec::new();
    clap_complete::generate(shell, &mut offer(command, "keys", kinds().collect()), "sparewise", &mut bytes);
    let script = String::from_utf8_lossy(&bytes);
    match shell {
        Shell::Bash => script.into_owned() + &BASH.replace("STUDIES", &OF_STUDIES.join("|")),
        Shell::Fish => script.into_owned() + &FISH.replace("STUDIES", &OF_STUDIES.join(" ")),
        Shell::Zsh => {
            let line = |line: &str| match line {
                _ if line.starts_with("'--theme=") => line.replace(":_default'", ":_sparewise_themes'"),
                _ if line.starts_with("':name -- ") || line.starts_with("'*::names -- ") => {
                    line.replace(":_files'", ":_sparewise_studies'")
                }
                _ if line.starts_with("#compdef") => format!("{line}{ZSH}"),
                _ => line.to_owned(),
            };
            script.split_inclusive('\n').map(line).collect()
        }
        _ => script.into_owned(),
    }
}
