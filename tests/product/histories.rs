//! Work orders in; bad actors, trends and lives out.

use super::*;

const MAXIMO: &str = "WONUM,ASSETNUM,WORKTYPE,STATUS,REPORTDATE,ACTFINISH,FAILURECODE,ACTTOTALCOST\n\
    7,=K-1,CM,CLOSE,2024-03-01 08:00,2024-03-02 10:00,seal,100\n\
    1,=K-1,CM,CLOSE,2024-01-11 09:30,2024-01-12 10:00,bearing,400\n\
    2,=K-1,EM,COMP,2024-01-11 14:00,2024-01-12 10:00,bearing,50\n\
    3,K-2,PM,CLOSE,2024-02-01 07:00,2024-02-01 10:00,,20\n\
    4,K-2,CM,CAN,2024-02-10 07:00,,seal,0\n\
    5,K-2,CM,CLOSE,2024-04-01 07:00,2024-04-03 10:00,seal,300\n\
    6,K-3,INSP,CLOSE,2024-05-01 07:00,2024-05-01 09:00,,10\n";
const WATCH: [&str; 4] = ["--since", "2024-01-01", "--as-of", "2024-12-26"];

#[test]
fn the_command_that_is_offered_works() {
    let desk = Desk::new();
    desk.write("orders.csv", MAXIMO);
    let asked = desk.run(&["fit", "orders.csv"]);
    assert!(asked.status == 2 && asked.err.contains("\"CM\" (4)"), "{}", asked.err);
    let offered: Vec<&str> = asked.err.split("run: sparewise ").nth(1).unwrap().split_whitespace().collect();
    let result = desk.json(&[&offered[..], &WATCH, &["--renewed", "PM", "-o", "ranking.csv"]].concat());
    let history = &result["history"];
    assert_eq!([&history["assets"], &history["failures"], &history["merged"]], [3, 3, 1]);
    // The orders have times of day, so the last day is watched to its end.
    assert_eq!(history["mtbf"], 361.0 * 24.0);
    assert_eq!(history["asset"]["=K-1"]["cost"], 550.0);
    assert!(history["asset"]["K-3"]["mtbf"].is_null() && !result.to_string().contains("NaN"));
    // K-1 has one gap and K-2 one from its renewal, and each a last stretch.
    assert_eq!([&result["failures"], &result["suspensions"]], [2, 2]);
    assert!(desk.read("ranking.csv").lines().nth(1).unwrap().starts_with("'=K-1,2,550,"));
}

#[test]
fn ages_and_gaps_give_the_same_history() {
    let desk = Desk::new();
    desk.write("ages.csv", "pump,days\nA,30\nA,90\nA,100\nB,50\nB,70\nB,200\n");
    desk.write("gaps.csv", "pump,days\nA,30\nA,60\nA,10\nB,50\nB,20\nB,130\n");
    assert!(desk.run(&["fit", "ages.csv"]).err.contains("--times ages"));
    let ages = desk.json(&["fit", "ages.csv", "--times", "ages"]);
    let gaps = desk.json(&["fit", "gaps.csv"]);
    assert_eq!((&ages["history"], &ages["weibull"]), (&gaps["history"], &gaps["weibull"]));
    assert_eq!(ages["history"]["mtbf"], 1200.0);
}

#[test]
fn thin_histories_get_plain_words() {
    let desk = Desk::new();
    for (rows, words) in
        [("A,preventive,2024-02-01\n", "No failures"), ("A,breakdown,2024-02-01\n", "Too few failures")]
    {
        desk.write("thin.csv", format!("Equipment,Order Type,Date\n{rows}B,preventive,2024-03-01\n"));
        let out = desk.output(&[&["fit", "thin.csv", "-o", "thin.html"], &WATCH[..]].concat());
        assert!(
            out.contains(words) && !out.contains("NaN") && !desk.read("thin.html").contains("NaN"),
            "{out}"
        );
    }
    desk.write("future.csv", "Equipment,Date\nA,2024-02-01\nA,2099-02-01\nA,2024-05-01\n");
    let refusal = desk.run(&["fit", "future.csv"]).err;
    assert!(refusal.contains("line 3") && refusal.contains("future"), "{refusal}");
    assert_eq!(desk.json(&["fit", "future.csv", "--skip-bad"])["history"]["failures"], 2);
    desk.write("unnamed.csv", "Objekt,Date\nA,2024-02-01\nB,2024-03-01\nA,2024-05-01\n");
    assert!(desk.run(&["fit", "unnamed.csv"]).err.contains("--column asset="));
}

#[test]
fn each_class_goes_into_the_component_of_its_name() {
    let desk = Desk::new();
    desk.write("orders.csv", desk.output(&["examples", "pump-orders"]));
    desk.write("plant.toml", "kind = \"system\"\ncomponent.Water.life.rate = 1\ncomponent.slurry.life.rate = 1\nblock.all.series = [\"Water\", \"slurry\"]");
    let fit = ["fit", "orders.csv", "--failed", "PM01", "--renewed", "PM02", "--by", "Service"];
    let groups = &desk.json(&fit)["groups"];
    let study: toml::Value =
        toml::from_str(&desk.output(&[&fit[..], &["--into", "plant.toml", "--life", "weibull"]].concat()))
            .unwrap();
    for (component, group) in [("Water", "water"), ("slurry", "slurry")] {
        let shape = study["component"][component]["life"]["shape"].as_float().unwrap();
        assert!((shape / groups[group]["weibull"]["shape"].as_f64().unwrap() - 1.0).abs() < 1e-5);
    }
}
