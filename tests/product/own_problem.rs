//! Starting from nothing, in one's own units, and comparing options.

use super::*;

#[test]
fn every_starter_runs_and_says_what_it_rests_on() {
    let desk = Desk::new();
    let listed = desk.output(&["new"]);
    for name in listed
        .lines()
        .skip(1)
        .filter_map(|line| line.split_whitespace().next())
        .map(str::to_owned)
        .chain(desk.kinds())
    {
        desk.write("own.toml", desk.output(&["new", &name]));
        assert!(desk.json(&["run", "own.toml"])["warnings"].to_string().contains("starter values"), "{name}");
    }
    let edits =
        [("shape = 2 ", "shape = 2.5 "), ("scale = 10000", "scale = '9 000'"), ("= 100 ", "= '€300' ")];
    desk.write(
        "own.toml",
        edits.iter().fold(desk.output(&["new", "worn-part"]), |text, (old, new)| text.replace(old, new)),
    );
    let printed = desk.run(&["run", "own.toml", "--set", "cost.failure=4k"]);
    assert!(
        printed.out.starts_with("Replace it every 17 weeks (2,810 h)\nThat costs €1,570 a year")
            && printed.err.is_empty(),
        "{}{}",
        printed.out,
        printed.err
    );
}

#[test]
fn units_change_the_words_and_leave_the_json() {
    let desk = Desk::new();
    let listed = desk.output(&["examples"]);
    for name in listed
        .lines()
        .skip(1)
        .filter(|line| !line.contains(" records "))
        .filter_map(|line| line.split_whitespace().next())
    {
        let shown = ["--set", "display.time=weeks", "--set", "display.currency=CHF"];
        let [plain, own] = [&[][..], &shown].map(|set| desk.json(&[&["run", name], set].concat()));
        assert_eq!((&plain["optimum"], &plain["at"]), (&own["optimum"], &own["at"]), "{name}");
        desk.output(&[&["report", name, "-o", "report.html"], &shown[..]].concat());
        let page = desk
            .read("report.html")
            .replace("per million h", "")
            .replace("h a year", "")
            .replace("h of full output a year", "");
        let results = page.split("<h2>Inputs").next().unwrap();
        assert!(
            ![" h ", " h<", " h,", " h.", " h)", "(h)", " h\n"].iter().any(|hours| results.contains(hours)),
            "{name}"
        );
    }
    std::fs::create_dir_all(desk.config("")).unwrap();
    std::fs::write(desk.config("settings.toml"), "[display]\ntime = 'min'\ncurrency = '$'").unwrap();
    assert!(
        desk.output(&["run", "lattice-paper"])
            .starts_with("Maintain every 1,789 min\nThat costs $3,500 a year")
    );
}

#[test]
fn a_doubtful_comma_is_explained_and_lists_keep_theirs() {
    let desk = Desk::new();
    let warned = |set: &str| desk.run(&["run", "replace-a-bearing", "--set", set]).err;
    assert!(
        warned("life.shape=1,200").contains("read as 1.2")
            && warned("cost.failure=1,200").contains("read as 1200")
    );
    assert!(
        warned("cost.failure=$5000").contains("No exchange rate") && warned("life.scale=20,000").is_empty()
    );
    assert_eq!(
        desk.json(&["sweep", "replace-a-bearing", "--vary", "cost.failure=1,200"])["rows"]
            .as_array()
            .unwrap()
            .len(),
        2
    );
}

#[test]
fn every_window_ends_at_one_percent() {
    let desk = Desk::new();
    for name in ["replace-a-bearing", "size-a-pump-station", "lattice-paper", "stored-beacons"] {
        let best = &desk.json(&["run", name])["optimum"];
        let excess = |end: &str, factor: f64| {
            let interval = format!("at.interval={}", factor * best["window"][end].as_f64().unwrap());
            desk.json(&["run", name, "--set", &interval])["at"]["cost_rate"].as_f64().unwrap()
                / best["cost_rate"].as_f64().unwrap()
                - 1.01
        };
        for (end, outwards) in [("from", 1.0 - 1e-6), ("to", 1.0 + 1e-6)] {
            assert!(excess(end, 1.0 / outwards) < 0.0 && excess(end, outwards) > 0.0, "{name} {end}");
        }
    }
}

#[test]
fn advice_can_be_followed() {
    let desk = Desk::new();
    let first = desk.json(&["run", "stored-beacons"]);
    let warnings = first["warnings"].to_string();
    let settings =
        warnings.split("For that, set ").nth(1).unwrap().split(".\"").next().unwrap().split(" and ");
    let settings: Vec<String> = settings.map(|setting| format!("--set={setting}")).collect();
    let held = &desk
        .json(&[vec!["run", "stored-beacons"], settings.iter().map(String::as_str).collect()].concat())["optimum"];
    assert!(held["lowest_reliability"].as_f64().unwrap() >= 0.97);
    assert!(
        (held["cost_rate"].as_f64().unwrap() / first["holding_goal"]["cost_rate"].as_f64().unwrap() - 1.0)
            .abs()
            < 1e-4
    );
    assert!(
        desk.run(&["run", "lattice-paper", "--set", "replace=all"]).err.contains("Set replace = \"failed\"")
    );
}

#[test]
fn compare_shows_what_differs_by_value() {
    let desk = Desk::new();
    let bearing = desk.output(&["examples", "replace-a-bearing"]);
    desk.write(
        "b.toml",
        bearing.replace("Replace a bearing", "=Ceramic").replace("9000", "20000").replace("\"1 y\"", "8760"),
    );
    let compared = desk.json(&["compare", "replace-a-bearing", "b.toml"]);
    assert_eq!(compared["differences"], serde_json::json!({ "life.scale": [9000.0, 20000.0] }));
    assert_eq!(compared["studies"][1]["optimum"], desk.json(&["run", "b.toml"])["optimum"]);
    assert!(
        desk.output(&["compare", "replace-a-bearing", "b.toml", "--csv"])
            .starts_with("key,Replace a bearing,'=Ceramic\nlife.scale,9000,20000\n")
    );
    assert!(
        desk.output(&["compare", "fyffe", "b.toml", "stored-beacons"]).contains("3 studies side by side")
    );
    assert_eq!(desk.run(&["compare", "b.toml"]).status, 2);
}

#[test]
#[cfg(unix)]
fn completions_know_examples_sessions_and_themes() {
    let desk = Desk::new();
    std::fs::create_dir_all(desk.config("sessions")).unwrap();
    std::fs::write(desk.config("sessions/cam shafts.toml"), "").unwrap();
    desk.write("script", desk.output(&["completions", "bash"]));
    let offered = |words: &str| {
        let line = format!(
            ". ./script; COMP_WORDS=(sparewise {words}); COMP_CWORD=2; _sparewise_names {BINARY}; echo ${{COMPREPLY[*]}}"
        );
        String::from_utf8(desk.command("bash").args(["-c", &line]).output().unwrap().stdout).unwrap()
    };
    assert_eq!([offered("run cam"), offered("--theme mono")], ["cam shafts camera-wall\n", "monochrome\n"]);
    let page = desk.output(&["man"]);
    assert!(page.contains(".TH sparewise") && page.contains(".SS compare") && page.contains(r"\-\-tornado"));
}
