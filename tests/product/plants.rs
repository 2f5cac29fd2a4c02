//! Plants with standby, crews, spares and capacity.

use super::*;

const PUMPS: &str = "kind = 'system'
mission_time = 50000
crew.fitters.size = 1
component.pump = { units = 2, standby.running = 1, life.rate = 1e-3, repair_time = 50, crew = 'fitters' }
";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("pumps.toml", PUMPS);
    desk
}

#[test]
fn a_cold_standby_has_the_textbook_figures_alone_and_inside_a_system() {
    let desk = desk();
    let alone = desk.json(&["run", "pumps.toml"]);
    assert_near(&alone["at"]["unavailability"], 0.0025 / 1.0525, 1e-9);
    assert_near(&alone["at"]["first_outage"]["mean_time"], 22_000.0, 1e-8);
    let losses = alone["at"]["loss"]["pump"].as_object().unwrap().values().map(|loss| loss.as_f64().unwrap());
    assert_near(&alone["at"]["mean_unavailability"], losses.sum(), 1e-12);

    desk.write("outer.toml", "kind = 'system'\nmission_time = 50000\ncomponent.station.study = 'pumps.toml'");
    let outer = desk.json(&["run", "outer.toml"]);
    for key in ["unavailability", "mean_unavailability", "failure_frequency"] {
        assert_near(&outer["at"][key], alone["at"][key].as_f64().unwrap(), 1e-6);
    }
    assert!(desk.output(&["verify", "outer.toml", "--samples=2000"]).starts_with("The simulation agrees"));
}

#[test]
fn a_simulated_figure_has_an_interval_that_holds_the_exact_one() {
    let desk = desk();
    let exact = desk.json(&["run", "pumps.toml"])["at"]["mean_unavailability"].as_f64().unwrap();
    let simulated =
        desk.json(&["run", "pumps.toml", "--set=evaluator=simulation", "--set=simulation.runs=3000"]);
    let ends = &simulated["at"]["confidence_interval"]["mean_unavailability"];
    assert!(ends[0].as_f64().unwrap() < exact && exact < ends[1].as_f64().unwrap(), "{ends}");
    assert_eq!((&simulated["evaluator"], &simulated["samples"]), (&"simulation".into(), &3000.into()));
}

#[test]
fn the_best_design_is_the_least_of_a_sweep_and_its_neighbours_are_priced() {
    let desk = Desk::new();
    let best = desk.json(&["run", "gas-plant"]);
    let grid = ["component.pump.units=1,2,3", "crew.fitters.size=1,2", "spare.rotor.stock=0,1,2,3"]
        .map(|values| format!("--vary={values}"));
    let swept = desk.json(&["sweep", "gas-plant", "--set=search.method=none", &grid[0], &grid[1], &grid[2]]);
    let costs =
        swept["rows"].as_array().unwrap().iter().map(|row| row["result"]["total_cost"].as_f64().unwrap());
    assert_near(&best["optimum"]["total_cost"], costs.fold(f64::INFINITY, f64::min), 1e-12);
    assert!(
        best["summary"]
            .as_str()
            .unwrap()
            .contains("A third pump does not pay; a second spare rotor saves €120,000 a year.")
    );
    let annealed = desk.json(&["run", "gas-plant", "--set=search.method=annealing"]);
    assert_eq!(annealed["optimum"]["spare"], best["optimum"]["spare"]);
}

#[test]
fn what_cannot_be_solved_is_refused_by_name() {
    let desk = desk();
    for (settings, cause) in [
        ("component.pump.crew=fiters", "did you mean \"fitters\""),
        ("component.pump.spare=rotor", "names the spare \"rotor\""),
        ("component.pump.standby.running=3", "3 should run, but there are only 2 units"),
        ("crew.fitters.size=0", "crew.fitters.size"),
        ("component.pump.capacity=0.6", "can never meet a demand of 1"),
        ("component.pump.safe_rate=1e-6", "safe failures"),
        ("demand_mode=high", "the PFH cannot be combined"),
        (
            "evaluator=exact component.pump.repair.distribution=fixed",
            "the repair time of pump is not exponential",
        ),
    ] {
        let settings: Vec<String> = settings.split(' ').map(|setting| format!("--set={setting}")).collect();
        let arguments: Vec<&str> =
            ["run", "pumps.toml"].into_iter().chain(settings.iter().map(String::as_str)).collect();
        let message = desk.refusal(&arguments);
        assert!(message.contains(cause), "{message}");
    }
    assert!(desk.refusal(&["report", "pumps.toml", "-o", "pumps.xml"]).contains("no standby"));
}

#[test]
fn components_come_from_a_spreadsheet() {
    let desk = desk();
    desk.write(
        "pumps.csv",
        "Equipment;Units;Running;MTBF (h);Repair time (h);Crew\npump;2;1;1000;50;fitters\n",
    );
    let read = desk.json(&["run", "pumps.csv", "--set=crew.fitters.size=1", "--set=mission_time=50000"]);
    assert_near(&read["at"]["unavailability"], 0.0025 / 1.0525, 1e-9);
    desk.write(
        "gap.csv",
        "Equipment;Units;Required;MTBF (h);Repair time (h)\npump;2;1;1000;50\nfan;n/a;1;2000;8\n",
    );
    assert!(
        desk.run(&["run", "gap.csv"])
            .err
            .contains("\"Units\" has no number on line 3, so it counts as 1 there")
    );
}
