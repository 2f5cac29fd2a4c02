use super::*;

#[test]
fn every_example_runs_verifies_and_reports() {
    let desk = Desk::new();
    let listed = desk.output(&["examples"]);
    let names: Vec<&str> = listed.lines().skip(1).filter_map(|line| line.split_whitespace().next()).collect();
    assert!(names.len() > 10);
    // A million units are too many to simulate in a test.
    for name in names
        .into_iter()
        .filter(|name| !["camera-records", "seal-records", "pump-orders", "sensor-field"].contains(name))
    {
        let text = desk.output(&["examples", name]);
        let piped = desk.command(BINARY).args(["run", "-", "--json"]).write_stdin(text).output().unwrap();
        let result = desk.json(&["run", name]);
        assert_eq!(serde_json::from_slice::<serde_json::Value>(&piped.stdout).unwrap(), result);
        assert_eq!(result["evaluator"], "exact");
        assert!(
            desk.output(&["verify", name, "--samples", "10000"]).starts_with("The simulation agrees"),
            "{name}"
        );
        desk.output(&["report", name, "-o", "report.html"]);
        let page = desk.read("report.html");
        for part in [
            &result["headline"].as_str().unwrap().replace('"', "&quot;"),
            "<svg",
            "Inputs",
            "Assumptions",
            "seed",
            env!("CARGO_PKG_VERSION"),
        ] {
            assert!(page.contains(part) && !page.contains("NaN"), "{name}: {part}");
        }
    }
}

#[test]
fn verification_holds_for_a_system_that_is_worn_out() {
    let desk = Desk::new();
    for study in
        [["stored-beacons", "--set=time.acceptance=1e30"], ["failure-rates-paper", "--set=life.rate=1"]]
    {
        let table = desk.output(&[&["verify", "--samples=2000"], &study[..]].concat());
        assert!(table.contains("agrees") && !table.contains("NaN"), "{table}");
    }
}

#[test]
fn bad_input_exits_with_2_and_names_its_cause() {
    let desk = Desk::new();
    desk.write("wall.toml", desk.output(&["examples", "lattice-paper"]).replace("0.02", "-1"));
    for (arguments, cause) in [
        (
            &["run", "wall.toml"][..],
            "wall.toml, line 9: life.rate: -1 is not valid; it must be a rate above 0",
        ),
        (&[], "use `sparewise run"),
        (&["run", "fyffe", "--trace=out.csv"], "no steps to trace"),
        (&["run", "lattice-paper", "--trace=wall.toml"], "must end in .csv"),
        (&["run", "fyfe"], "did you mean \"fyffe\""),
        (&["run", "lattice-paper", "--set", "size=100000x100000"], "10,000,000"),
        (&["run", "lattice-paper", "--set", "size=40x40", "--set", "evaluator=exact"], "use \"auto\""),
        (&["run", "standby-paper", "--set", "limits.weight=30"], "8 is missing"),
        (
            &["sweep", "fyffe", "--vary", "limits.cost=1..2:1000", "--vary", "limits.weight=1..2:1000"],
            "100,000",
        ),
        (&["report", "fyffe", "-o", "a.pdf"], ".html"),
    ] {
        let printed = desk.run(arguments);
        assert!(
            printed.status == 2 && printed.out.is_empty() && printed.err.contains(cause),
            "{arguments:?}: {}",
            printed.err
        );
    }
}

#[test]
fn a_sweep_has_one_line_a_row_at_full_precision_and_passes_an_infeasible_one() {
    let desk = Desk::new();
    let text = desk.output(&["sweep", "standby-paper", "--vary", "limits.cost=10,132", "--csv"]);
    let rows: Vec<std::collections::HashMap<String, String>> =
        csv::Reader::from_reader(text.as_bytes()).deserialize().map(Result::unwrap).collect();
    assert!(text.lines().count() == 3 && rows[0]["note"].contains("missing"));
    let exact = desk.output(&["run", "standby-paper", "--json"]);
    assert!(
        rows[1]["reliability"].len() > 15
            && exact.contains(&format!("\"reliability\": {},", rows[1]["reliability"]))
    );
}

#[test]
fn names_stay_text_everywhere() {
    let desk = Desk::new();
    let name = "=1+1<script>&\u{1b}[2J|*x*\u{ffff}";
    let [title, subsystem] = ["name", "subsystem.1.name"].map(|key| format!("--set={key}={name}"));
    let study =
        ["standby-paper", &title, &subsystem, "--set=limits.@<i>=2", "--set=subsystem.1.parts.1.uses.@<i>=1"];
    for file in ["a.html", "a.md", "a.svg", "a.csv"] {
        desk.output(&[&["report", "-o", file], &study[..]].concat());
        let text = desk.read(file);
        assert!(!text.contains(['\x1b', '\u{ffff}']), "{file}");
        if file == "a.csv" {
            let records = csv::Reader::from_reader(text.as_bytes()).into_records().map(Result::unwrap);
            assert!(
                records.into_iter().all(|record| record.iter().all(|cell| !cell.starts_with(['=', '@'])))
            );
        } else {
            let live = text.replace("\\<", "");
            assert!(!live.contains("<script") && !live.contains("<i>"), "{file}");
        }
    }
    assert!(desk.read("a.html").contains("=1+1&lt;script&gt;&amp;"));
    assert!(!desk.output(&[&["run"], &study[..]].concat()).contains('\x1b'));
    let rows = desk.output(&["sweep", "standby-paper", "--vary", "name==cmd(),b", "--csv"]);
    assert!(rows.lines().nth(1).unwrap().starts_with("'=cmd()"));
}

#[test]
fn a_report_never_replaces_its_own_input() {
    let desk = Desk::new();
    desk.write("r.csv", "time\n1\n2\n4\n");
    assert_eq!(
        (desk.run(&["fit", "r.csv", "-o", "./r.csv"]).status, desk.read("r.csv").as_str()),
        (2, "time\n1\n2\n4\n")
    );
}

#[test]
fn a_closed_pipe_is_no_error() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output =
        std::process::Command::new(BINARY).args(["examples", "fyffe"]).stdout(writer).output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn sessions_are_listed_and_run_by_name() {
    let desk = Desk::new();
    std::fs::create_dir_all(desk.config("sessions")).unwrap();
    let saved = include_str!("../fixtures/format-1/sessions/pumps 1%2E2.toml");
    std::fs::write(desk.config("sessions/pumps 1%2E2.toml"), saved).unwrap();
    assert!(desk.output(&["sessions"]).contains("pumps 1.2  just now  lattice: Maintain every 24.3 h"));
    assert!(desk.output(&["run", "pumps 1.2"]).starts_with("Maintain every day (24.3 h)"));
    assert!(
        desk.output(&["run", "pumps 1.2", "--study", "failure-rates"])
            .starts_with("Use a failure rate of 52.629")
    );
    assert!(
        desk.output(&["themes"]).contains("colour-blind")
            && desk.output(&["completions", "bash"]).contains("--tornado")
    );
}

#[test]
fn the_theme_in_use_is_found_in_any_letter_case() {
    let desk = Desk::new();
    std::fs::create_dir_all(desk.config("")).unwrap();
    std::fs::write(desk.config("settings.toml"), "theme = \"DARK\"").unwrap();
    assert!(desk.output(&["themes"]).lines().any(|line| line.split_whitespace().take(2).eq(["dark", "yes"])));
}

#[test]
fn a_tornado_as_json_holds_the_scores_of_single_runs() {
    let desk = Desk::new();
    let tornado = desk.json(&["sweep", "cooling-pumps", "--tornado"]);
    let widest = &tornado["inputs"][0];
    let run = desk.json(&[
        "run",
        "cooling-pumps",
        &format!("--set={}={}", widest["key"].as_str().unwrap(), widest["high"]["value"]),
    ]);
    assert_eq!(
        (&tornado["score"]["key"], &widest["high"]["score"]),
        (&"cost_rate".into(), &run["optimum"]["cost_rate"])
    );
}

#[test]
fn a_trace_is_evenly_spaced_and_ends_on_the_answer() {
    let desk = Desk::new();
    for (study, method, measure) in [
        ("lattice-paper", "annealing", "cost_rate"),
        ("lattice-paper", "genetic", "cost_rate"),
        ("standby-paper", "annealing", "unreliability"),
    ] {
        let result = desk.json(&["run", study, &format!("--set=search.method={method}"), "--trace=out.csv"]);
        let text = desk.read("out.csv");
        assert_eq!(text.lines().next(), Some("step,temperature,current,best,accepted"));
        let row = |line: &str| line.split(',').map(|cell| cell.parse().unwrap_or(f64::NAN)).collect();
        let rows: Vec<Vec<f64>> = text.lines().skip(1).map(row).collect();
        let (last, even) = rows.split_last().unwrap();
        assert!(
            (50..10_000).contains(&even.len())
                && even.windows(2).all(|pair| pair[1][0] - pair[0][0] == even[1][0] - even[0][0])
        );
        assert!(rows.is_sorted_by(|a, b| a[3] >= b[3] && (method == "genetic" || a[1] >= b[1])), "{study}");
        assert!(rows.iter().all(|row| row[2] >= row[3] && (0.0..=1.0).contains(&row[4])));
        assert!((last[3] / result["optimum"][measure].as_f64().unwrap() - 1.0).abs() < 1e-9);
    }
    desk.output(&["report", "lattice-paper", "-o", "report.html"]);
    assert!(desk.read("report.html").contains("Convergence"));
}

#[test]
fn a_sweep_keeps_the_columns_of_each_release_in_their_places() {
    let desk = Desk::new();
    for (example, released) in [
        (
            "lattice-paper",
            "interval,cost_rate,reliability,unreliability,failed_units,cycle_length,block,at.interval,at.cost_rate,at.reliability,at.unreliability,at.failed_units,at.cycle_length,at.block,mttf,saving,evaluator,error,note,window.from,window.to,window.round",
        ),
        (
            "cooling-pumps",
            "units,interval,cost_rate,reliability,unreliability,cycle_length,mttf,at.units,at.interval,at.cost_rate,at.reliability,at.unreliability,at.cycle_length,at.mttf,saving,evaluator,error,note,window.from,window.to,window.round",
        ),
        (
            "stored-beacons",
            "interval,inspections,overhauls,cost_rate,availability,lowest_reliability,overhaul_every,repairs,at.interval,at.inspections,at.overhauls,at.cost_rate,at.availability,at.lowest_reliability,at.overhaul_every,at.repairs,saving,martinez.max_reliability,martinez.min_reliability,martinez.best_reachable,evaluator,error,note,window.from,window.to,window.round,holding_goal.interval,holding_goal.cost_rate,holding_goal.lowest_reliability,holding_goal.overhaul_every,martinez.note",
        ),
        (
            "fyffe",
            "units,relays,reliability,unreliability,uses.cost,uses.weight,parts,optimal,gap,evaluator,error,note",
        ),
        (
            "voting-sensors",
            "interval,equivalent_rate,effective_rate,pre_effective_rate,hazard,reliability,unreliability,mttf,effective_mtbf,effective_rate_factor,target.equivalent_rate,target.longest_interval,target.highest_unit_rate,evaluator,error,note",
        ),
        ("ring-main", "mean_unavailability,unavailability,failure_frequency,mttf,importance.west.birnbaum"),
    ] {
        let table = desk.output(&["sweep", example, "--vary=search.seed=1,2", "--csv"]);
        assert!(table.starts_with(&format!("search.seed,{released}")), "{example}: {table}");
    }
}
