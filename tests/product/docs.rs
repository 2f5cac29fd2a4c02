//! The manual works as written.

use std::path::Path;

use super::*;

fn page(name: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(name)).unwrap()
}

fn blocks<'a>(page: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    page.split("```").filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

/// Runs a page's `console` blocks in one folder. Each command must print the lines under it, in order.
fn follow(name: &str) {
    let desk = Desk::new();
    let page = page(name);
    let path =
        format!("{}:{}", Path::new(BINARY).parent().unwrap().display(), std::env::var("PATH").unwrap());
    // A block that opens with a file's name as a comment is that file.
    for text in blocks(&page, "toml").chain(blocks(&page, "csv")) {
        let name = text
            .lines()
            .next()
            .and_then(|line| line.strip_prefix("# "))
            .filter(|name| name.ends_with(".toml") || name.ends_with(".csv"));
        name.into_iter().for_each(|name| desk.write(name, text));
    }
    let steps: Vec<&str> = blocks(&page, "console").flat_map(|block| block.split("$ ").skip(1)).collect();
    assert!(!steps.is_empty());
    for step in steps {
        let (command, shown) = step.split_once('\n').unwrap();
        let output = desk.command("sh").env("PATH", &path).args(["-c", command]).assert().success();
        let printed = String::from_utf8_lossy(&output.get_output().stdout).into_owned();
        let mut lines = printed.lines();
        for line in shown.lines().filter(|line| *line != "...") {
            assert!(lines.any(|other| other == line), "{command} does not print {line:?}:\n{printed}");
        }
    }
}

#[test]
fn the_walk() {
    follow("README.md");
    follow("docs/walk.md");
    follow("docs/work-orders.md");
}

#[test]
fn the_pages_on_systems() {
    for name in ["plants", "safety", "fault-trees", "event-trees"] {
        follow(&format!("docs/{name}.md"));
    }
}

#[test]
fn the_studies_and_their_papers_tables() {
    for study in &Desk::new().kinds() {
        let name = format!("docs/{study}.md");
        assert!(blocks(&page(&name), "toml").next().unwrap().contains(&format!("kind = \"{study}\"")));
        follow(&name);
        let keys = Desk::new().output(&["keys", study, "--markdown"]);
        assert!(
            page("docs/study-files.md").contains(&format!("## {study}\n\n{keys}")),
            "renew it from `sparewise keys {study} --markdown`"
        );
    }
}

#[test]
fn the_sample_files() {
    let desk = Desk::new();
    let tables = page("docs/tables.md");
    let config = page("docs/config.md");
    std::fs::create_dir_all(desk.config("themes")).unwrap();
    blocks(&page("docs/records.md"), "csv")
        .chain(blocks(&tables, "csv"))
        .zip(["records.csv", "parts.csv"])
        .for_each(|(text, name)| desk.write(name, text));
    blocks(&config, "toml")
        .zip(["settings.toml", "themes/amber.toml"])
        .for_each(|(text, name)| std::fs::write(desk.config(name), text).unwrap());
    desk.write("study.toml", blocks(&page("docs/study-files.md"), "toml").next().unwrap());
    assert_eq!(desk.json(&["fit", "records.csv"])["suspensions"], 140);
    assert_eq!(desk.json(&["run", "parts.csv", "--set", "limits.cost=9000"])["optimal"], true);
    assert_eq!(desk.json(&["run", "study.toml"])["at"]["interval"], 1344.0);
    let themes = desk.run(&["themes"]);
    assert!(themes.out.contains("amber") && themes.err.is_empty(), "{}", themes.err);
}
