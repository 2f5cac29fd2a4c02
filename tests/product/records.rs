//! From records as people keep them to a decision with its uncertainty.

use serde_json::Value;

use super::*;

fn near(value: &Value, expected: f64, relative: f64) {
    assert!((value.as_f64().unwrap() / expected - 1.0).abs() <= relative, "{value} is not {expected}");
}

fn workbook(name: &str) -> String {
    format!("{}/tests/fixtures/workbooks/{name}", env!("CARGO_MANIFEST_DIR"))
}

#[test]
fn workbooks_give_records_with_dates_and_parts() {
    let desk = Desk::new();
    for path in ["plant.xlsx", "plant.xls", "plant.ods"].map(workbook) {
        let asked = desk.run(&["fit", &path]);
        assert!(asked.status == 2 && asked.err.contains("\"Seals\", \"Belts\" each"), "{}", asked.err);
        assert!(
            desk.run(&["fit", &path, "--sheet=seals"]).err.contains("line 6: this unit is still running")
        );
        near(
            &desk.json(&["fit", &path, "--sheet=seals", "--as-of=2020-07-20"])["total_time"],
            438.0 * 24.0,
            1e-12,
        );
        near(&desk.json(&["fit", &path, "--sheet=Belts"])["exponential"]["mean"], 150.0, 1e-12);
        near(&desk.json(&["run", &path, "--set=limits.cost=1"])["optimum"]["reliability"], 0.9, 1e-12);
    }
    assert!(desk.run(&["fit", &workbook("repeated.ods")]).err.contains("limit of 20,000,000 cells"));
    desk.write("cut.xlsx", &std::fs::read(workbook("plant.xlsx")).unwrap()[..900]);
    assert_eq!(desk.run(&["fit", "cut.xlsx"]).status, 2);
}

#[test]
fn a_known_shape_groups_and_modes_have_their_closed_forms() {
    let desk = Desk::new();
    desk.write("none.csv", "km,status,count\n1000,S,12\n");
    let none = desk.json(&["fit", "none.csv", "--shape=2", "--at=500"]);
    near(&none["weibull"]["scale_lower"], 1000.0 * (12.0 / 20f64.ln()).sqrt(), 1e-12);
    near(&none["weibull"]["reliability_lower"], 0.05f64.powf(1.0 / 48.0), 1e-12);
    assert_eq!(none["unit"], "km");

    desk.write("two.csv", "time,mode,site\n10,leak,A\n30,Leak,A\n100,wear,B\n300,wear,B\n");
    let fit = desk.json(&["fit", "two.csv", "--by=site", "--shape=1"]);
    near(&fit["modes"]["leak"]["exponential"]["mean"], 220.0, 1e-12);
    near(&fit["groups"]["B"]["weibull"]["scale"], 200.0, 1e-9);
    near(&fit["groups_test"]["statistic"], 4.0 * (110.0 * 110.0 / (20.0 * 200.0f64)).ln(), 1e-9);
}

#[test]
fn an_uncertain_scale_moves_the_best_age_in_proportion() {
    let desk = Desk::new();
    let result = desk.json(&[
        "run",
        "replace-a-bearing",
        "--set=uncertain.life.scale=6k, 13500",
        "--set=uncertain.cost.preventive=300, 300",
    ]);
    let best = result["optimum"]["interval"].as_f64().unwrap();
    let found = &result["uncertainty"];
    near(&found["best_interval"]["low"], best / 1.5, 2e-3);
    near(&found["best_interval"]["high"], best * 1.5, 2e-3);
    assert_eq!(found["most_worth_knowing"], "life.scale");
    for (setting, cause) in [
        ("life.rate=1, 2", "has no life.rate"),
        ("life.scale=2, 1", "low end"),
        ("life.scael=1, 2", "life.scale?"),
    ] {
        let refused = desk.run(&["run", "replace-a-bearing", &format!("--set=uncertain.{setting}")]);
        assert!(refused.status == 2 && refused.err.contains(cause), "{}", refused.err);
    }
}

#[test]
fn a_fit_goes_into_every_kind_with_its_uncertainty() {
    let desk = Desk::new();
    desk.write("r.csv", desk.output(&["examples", "camera-records"]));
    for study in ["replace-a-bearing", "camera-wall", "size-a-pump-station", "stored-beacons", "buoy-power"] {
        desk.write("once.toml", desk.output(&["fit", "r.csv", "--into", study]));
        desk.write("twice.toml", desk.output(&["fit", "r.csv", "--into", "once.toml"]));
        assert_eq!(desk.read("twice.toml").matches("[[uncertain.fit]]").count(), 1);
        let result = desk.json(&["run", "twice.toml", "--set=uncertain.draws=20"]);
        assert!(
            result["uncertainty"]["regret"].as_f64().is_some_and(|regret| regret >= 0.0),
            "{study}: {result}"
        );
    }
    desk.write("edited.toml", desk.output(&["fit", "r.csv", "--into", "replace-a-bearing"]));
    assert!(
        desk.run(&["run", "edited.toml", "--set=life.shape=3"]).err.contains("changed since it was fitted")
    );
}

#[test]
fn merged_cells_are_filled_and_a_formula_without_its_value_is_refused() {
    let desk = Desk::new();
    let merged = desk.json(&["fit", &workbook("untidy.xlsx"), "--sheet=Merged"]);
    assert_eq!([&merged["failures"], &merged["suspensions"]], [3, 2]);
    near(&merged["exponential"]["mean"], 500.0, 1e-12);
    let refused = desk.run(&["fit", &workbook("untidy.xlsx"), "--sheet=Formula", "--skip-bad"]);
    assert!(refused.status == 2 && refused.err.contains("saved without its value"), "{}", refused.err);
}
