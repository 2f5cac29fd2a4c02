//! Searches by moves, their verdicts, and races between their settings.

use serde_json::Value;

use super::*;

const ANNEALED: [&str; 6] =
    ["lattice-paper", "fyffe", "trip-function", "gas-plant", "paper-mill", "storeroom"];

fn run(desk: &Desk, study: &str, settings: &[String]) -> Value {
    let flags: Vec<String> = settings
        .iter()
        .map(|setting| format!("--set=search.{}", setting.trim_start_matches("search.")))
        .collect();
    desk.json(&[vec!["run", study], flags.iter().map(String::as_str).collect()].concat())
}

fn verdict(study: &str, settings: &[&str]) -> Value {
    run(&Desk::new(), study, &settings.iter().map(|setting| (*setting).to_owned()).collect::<Vec<_>>())["search"]["verdict"].clone()
}

#[test]
fn every_kind_has_every_method_and_the_same_answer_on_any_cores() {
    let desk = Desk::new();
    for study in ANNEALED {
        for method in ["annealing", "tempering", "descent"] {
            let arguments =
                ["run", study, "--json", "--set=search.steps=4000", &format!("--set=search.method={method}")];
            let on = |cores: &str| {
                desk.command(BINARY)
                    .env("RAYON_NUM_THREADS", cores)
                    .args(arguments)
                    .assert()
                    .success()
                    .get_output()
                    .stdout
                    .clone()
            };
            let printed = on("1");
            assert_eq!(printed, on("3"), "{study} by {method}");
            let search = &serde_json::from_slice::<Value>(&printed).unwrap()["search"];
            let tried: u64 = search["moves"]
                .as_object()
                .unwrap()
                .values()
                .map(|tally| tally["tried"].as_u64().unwrap())
                .sum();
            assert!(tried.abs_diff(4000) <= 8 && search["verdict"].is_string(), "{study}: {search}");
            assert_eq!(search["ladder"].is_array(), method == "tempering");
        }
    }
}

#[test]
fn runs_get_the_verdicts_that_they_were_made_to_deserve() {
    assert_eq!(verdict("lattice-paper", &[]), "proven");
    assert_eq!(verdict("lattice-paper", &["temperature=1e9"]), "started too hot");
    assert_eq!(verdict("lattice-paper", &["preset=published"]), "started too hot");
    assert_eq!(verdict("paper-mill", &["cooling=0.5"]), "cooled too fast");
    assert_eq!(verdict("paper-mill", &["temperature=1e-6", "steps=50000"]), "cooled too fast");
    assert_eq!(verdict("paper-mill", &["steps=4000"]), "still improving");
    assert_eq!(verdict("paper-mill", &["steps=12000"]), "cooled too fast");
    assert_eq!(verdict("paper-mill", &["steps=200"]), "cooled too fast");
    assert_eq!(verdict("paper-mill", &["steps=1500000"]), "converged");
}

#[test]
fn a_quenched_search_still_answers_with_a_plan_that_fits() {
    let desk = Desk::new();
    for cooling in [0.5, 0.6, 0.7] {
        let result = run(&desk, "paper-mill", &[format!("cooling={cooling}")]);
        assert_eq!(result["optimum"]["overloaded_periods"], 0);
        assert!(result["optimum"]["cost_rate"].as_f64() < result["at"]["cost_rate"].as_f64());
    }
}

#[test]
fn a_race_gives_equal_effort_and_the_values_that_run_gives() {
    let desk = Desk::new();
    let race = desk.json(&[
        "tune",
        "paper-mill",
        "--seeds=2",
        "--set=search.cooling=0.6",
        "--vary=search.cooling=0.5,0.7",
    ]);
    let settings = race["settings"].as_array().unwrap();
    assert!(settings.len() == 2 && settings[0]["median"].as_f64() <= settings[1]["median"].as_f64());
    assert_eq!(race["differs"], false, "two seeds prove nothing");
    for entrant in settings.iter().chain([&race["baseline"], &race["own"]]) {
        assert_near(&entrant["evaluations"], settings[0]["evaluations"].as_f64().unwrap(), 0.01);
        let set = entrant["set"]
            .as_object()
            .unwrap()
            .iter()
            .map(|(key, value)| format!("{key}={}", value.to_string().trim_matches('"')));
        let set: Vec<String> =
            ["cooling=0.6".to_owned(), "seed=2".to_owned()].into_iter().chain(set).collect();
        assert_eq!(run(&desk, "paper-mill", &set)["optimum"]["cost_rate"], entrant["values"][1], "{set:?}");
    }
}

#[test]
fn a_race_proposes_settings_and_drops_clear_losers() {
    let race =
        Desk::new().json(&["tune", "paper-mill", "--set=search.steps=30000", "--set=search.temperature=1e6"]);
    let count = |key: &str| race[key].as_array().unwrap().len();
    assert_eq!(count("settings") + count("dropped"), 5);
    assert!(
        race["settings"].as_array().unwrap().iter().all(|setting| setting["values"]
            .as_array()
            .unwrap()
            .len()
            == 8)
    );
    assert!(count("dropped") > 0 && race["dropped"][0]["values"].as_array().unwrap().len() == 4, "{race}");
}

#[test]
fn a_race_that_cannot_be_run_is_refused_with_its_cause() {
    let desk = Desk::new();
    for (arguments, cause) in [
        (&["paper-mill", "--seeds=5000"][..], "10,000"),
        (&["paper-mill", "--seeds=0"], "1 seed"),
        (&["lattice-paper", "--vary=cost.failure=1,2"], "sweep"),
        (&["lattice-paper", "--vary=search.seed=1,2"], "seeds"),
        (&["lattice-paper", "--vary=search.cooling=2"], "search.cooling"),
        (&["lattice-paper", "--vary=search.method=direct,annealing"], "takes no steps"),
        (&["stored-beacons"], "no search settings"),
    ] {
        let told = desk.refusal(&[&["tune"], arguments].concat());
        assert!(told.contains(cause), "{told}");
    }
}
