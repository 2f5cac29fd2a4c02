//! Files that are read whole or refused, and answers that are held against their own file.

use rand::{RngExt, SeedableRng};

use super::*;

type Generator = rand::rngs::Xoshiro256PlusPlus;

fn run_table(table: &str, flags: &[&str]) -> serde_json::Value {
    let desk = Desk::new();
    desk.write("table.csv", table);
    desk.json(&[&["run", "table.csv"], flags].concat())
}

fn run_study(study: &str) -> serde_json::Value {
    let desk = Desk::new();
    desk.write("study.toml", study);
    desk.json(&["run", "study.toml"])
}

fn weibull(shape: f64, scale: f64, rng: &mut Generator) -> f64 {
    scale * (-(1.0 - rng.random::<f64>()).ln()).powf(shape.recip())
}

/// Three years of failures of assets that have long been in service.
fn orders(assets: usize, shape: f64, days: f64, seed: u64) -> String {
    let rng = &mut Generator::seed_from_u64(seed);
    let mut text = "Date,Asset,Work type\n".to_owned();
    let date = |day: f64| jiff::civil::date(2022, 1, 1) + jiff::Span::new().days(day as i64);
    for asset in 0..assets {
        text += &format!("{},P-{asset},INSP\n", date(200.0));
        let mut day = -30.0 * days;
        while day < 1095.0 {
            text.extend((day >= 0.0).then(|| format!("{},P-{asset},CM\n", date(day))));
            day += weibull(shape, days, rng);
        }
    }
    text
}

const WATCH: [&str; 8] =
    ["fit", "orders.csv", "--since", "2022-01-01", "--as-of", "2024-12-31", "--failed", "CM"];

#[test]
fn every_part_of_a_heading_or_a_cell_counts() {
    let down = |table: &str| run_table(table, &[])["at"]["unavailability"].clone();
    for (heading, cell) in [
        ("Failure rate (per million hours)", "20"),
        ("Failure rate per 1000 h", "0.02"),
        ("MTBF (1000 h)", "50"),
        ("MTBF (h)", "50k"),
    ] {
        assert_near(
            &down(&format!("Component,{heading}\npump,{cell}\n")),
            -(-8760.0f64 / 50_000.0).exp_m1(),
            1e-12,
        );
    }
    let investment =
        |table: &str| run_table(table, &["--set=target.fill_rate=0.95"])["optimum"]["investment"].clone();
    let plain = investment("Part,Price,Lead time (d),Demand (per year)\nseal,1500,60,15\n");
    for table in [
        "Part,Price (k€),Lead time (d),Usage (last 24 months)\nseal,1.5,60,30\n",
        "Part,Price (EUR),Lead time,Lead time unit,Demand (per year)\nseal,€1500,60,days,15\n",
    ] {
        assert_eq!(investment(table), plain, "{table}");
    }
    let desk = Desk::new();
    desk.write("odd.csv", "Component,Failure rate (per furlong hours)\npump,20\n");
    assert!(desk.refusal(&["run", "odd.csv"]).contains("furlong"));
}

#[test]
fn a_quantity_is_never_taken_for_redundancy_unasked() {
    let desk = Desk::new();
    desk.write("bom.csv", "Component,Units,Failure rate (FIT)\nresistor,100,1.5\ncapacitor,40,6\n");
    assert!(desk.refusal(&["run", "bom.csv"]).contains("--column count=Units"));
    let series = desk.json(&["run", "bom.csv", "--column", "count=Units"]);
    assert_near(&series["at"]["unavailability"], -(-390e-9 * 8760.0f64).exp_m1(), 1e-9);
}

#[test]
fn a_count_is_so_many_like_items() {
    let system = |parts: &str| run_study(&format!("kind = \"system\"\n{parts}"))["at"].clone();
    let part = "life.mtbf = 5000, repair_time = 20, units = 2";
    let counted = system(&format!("component.a = {{ {part}, count = 3 }}"));
    let listed = system(&format!(
        "component = {{ a = {{ {part} }}, b = {{ {part} }}, c = {{ {part} }} }}\nblock.all.series = [\"a\", \"b\", \"c\"]"
    ));
    for key in ["mean_unavailability", "failure_frequency"] {
        assert_near(&counted[key], listed[key].as_f64().unwrap(), 1e-9);
    }
    // The crew does one a week, so four assets can have at best a 4-week interval, each in a week of its own.
    let task = "action = \"inspect\", life.mtbf = 2000, pf_interval = \"1 wk\", cost = { task = 10, failure = 9000 }, crew = \"c\", hours = 8";
    let plan = run_study(&format!("kind = \"schedule\"\ncrew.c.hours = 8\ntask.t = {{ {task}, count = 4 }}"));
    assert_near(&plan["optimum"]["cost_rate"], 4.0 * (10.0 / 672.0 + 4.5 * 0.75), 1e-9);
}

#[test]
fn a_life_is_recovered_where_most_failures_are_first_ones() {
    let desk = Desk::new();
    desk.write("orders.csv", orders(1500, 2.5, 1200.0, 1));
    let fitted = desk.json(&[&WATCH[..], &["--first", "steady"]].concat());
    let fit = &fitted["weibull"];
    assert_near(&fit["shape"], 2.5, 0.1);
    assert_near(&fit["scale"], 1200.0 * 24.0, 0.05);
    assert_eq!(fitted["check"]["agrees"], true);
}

#[test]
fn the_check_seldom_doubts_a_true_model_and_stops_a_false_one() {
    let desk = Desk::new();
    let is_doubted = |seed: &u64| {
        desk.write("orders.csv", orders(30, 1.8, 250.0, *seed));
        desk.json(&WATCH)["check"]["agrees"] == false
    };
    assert!((0..30).filter(is_doubted).count() <= 1);
    // Left out, the first failures leave two gaps to fit a life to.
    let mut text = orders(60, 4.0, 2500.0, 2);
    text += "2022-02-01,X,CM\n2024-10-01,X,CM\n2022-03-01,Y,CM\n2024-12-01,Y,CM\n";
    desk.write("orders.csv", text);
    desk.write("study.toml", desk.output(&["examples", "replace-a-bearing"]));
    let before = desk.read("study.toml");
    let stopped = desk.refusal(&[&WATCH[..], &["--first", "skip", "--into", "study.toml"]].concat());
    assert!(stopped.contains("--anyway") && desk.read("study.toml") == before, "{stopped}");
}

#[test]
fn a_lumpy_fill_rate_matches_a_simulated_shelf() {
    let (ratio, demand, lead_time) = (5.0, 0.01, 700.0);
    let study = format!(
        "kind = \"stock\"\ntarget.fill_rate = 0.9\npart.p = {{ price = 1, lead_time = {lead_time}, demand = {demand}, variance_ratio = {ratio} }}"
    );
    let part = &run_study(&study)["optimum"]["part"]["p"];
    let stock = part["stock"].as_u64().unwrap() as usize;
    // Draws of logarithmic size arrive at random, which makes the use in any time negative binomial.
    let q: f64 = 1.0 - 1.0 / ratio;
    let draws = demand * ratio.ln() / (ratio - 1.0);
    let rng = &mut Generator::seed_from_u64(3);
    let mut on_order = std::collections::VecDeque::new();
    let mut time = 0.0;
    let mut met = Vec::new();
    for _ in 0..400_000 {
        time += weibull(1.0, draws.recip(), rng);
        on_order.retain(|due| *due > time);
        let mut left = rng.random::<f64>() * ratio.ln();
        for size in 1.. {
            met.push(on_order.len() < stock);
            on_order.push_back(time + lead_time);
            left -= q.powi(size) / f64::from(size);
            if left <= 0.0 {
                break;
            }
        }
    }
    assert_near(&part["fill_rate"], met.iter().filter(|met| **met).count() as f64 / met.len() as f64, 0.005);
}

#[test]
fn use_by_month_gives_its_own_lumps_and_is_replayed() {
    let months: Vec<String> = (1..=12).map(|month| format!("2025-{month:02}")).collect();
    let table =
        format!("Part,Price,Lead time (mo),{}\nbolt,5,1,0,0,24,0,0,0,0,0,24,0,0,0\n", months.join(","));
    let lumpy = run_table(&table, &["--set=target.fill_rate=0.95"]);
    assert!(lumpy["optimum"]["part"]["bolt"]["stock"].as_u64().unwrap() >= 24);
    assert_eq!(lumpy["replay"]["fill_rate"], 1.0);
    let smooth = run_table(&table, &["--set=target.fill_rate=0.95", "--set=part.bolt.variance_ratio=1"]);
    let stock = smooth["optimum"]["part"]["bolt"]["stock"].as_f64().unwrap();
    assert_near(&smooth["replay"]["fill_rate"], stock / 24.0, 1e-9);
    assert!(
        smooth["warnings"][0].as_str().unwrap().to_lowercase().contains("replay"),
        "{}",
        smooth["warnings"]
    );
}

#[test]
fn all_missing_keys_are_told_in_one_run() {
    let desk = Desk::new();
    desk.write("study.toml", "kind = \"schedule\"\ntask.t = { action = \"inspect\", life.mtbf = 5000 }");
    let told = desk.refusal(&["run", "study.toml"]);
    assert!(["pf_interval", "cost.task", "cost.failure"].iter().all(|key| told.contains(key)), "{told}");
}

#[test]
fn flags_or_a_saved_reading_give_unknown_columns_their_roles_and_units() {
    let desk = Desk::new();
    desk.write("next.csv", "Dings,Wert,Dauer,Abgang\nseal,300,60,15\n");
    desk.write("plain.csv", "Part,Price,Lead time (d),Demand (per year)\nseal,300,60,15\n");
    let flags = [
        "--column=name=Dings",
        "--column=price=Wert",
        "--column=lead_time=Dauer",
        "--column=demand=Abgang",
        "--column-unit=Dauer=d",
        "--column-unit=Abgang=per year",
    ];
    let stock = |arguments: &[&str]| {
        desk.json(&[&["run", "--set=target.fill_rate=0.95"], arguments].concat())["optimum"].clone()
    };
    assert_eq!(stock(&[&["next.csv"], &flags[..]].concat()), stock(&["plain.csv"]));
    desk.write("how.toml", "kind = \"reading\"\nformat = 1\nstudy = \"stock\"\ncolumns = [\"name=Dings\", \"price=Wert\", \"lead_time=Dauer\", \"demand=Abgang\"]\nunits = { Dauer = \"d\", Abgang = \"per year\" }\n[hints]\n");
    assert_eq!(stock(&["next.csv", "--reading=how.toml"]), stock(&["plain.csv"]));
}

#[test]
fn an_order_quantity_past_its_limit_is_refused() {
    let desk = Desk::new();
    desk.write("study.toml", "kind = \"stock\"\ncost.holding = \"1% /y\"\npart.p = { price = 1e-6, lead_time = 1, demand = 100, cost = { order = 1e6, shortage = 1 } }");
    assert!(desk.refusal(&["run", "study.toml"]).contains("10,000,000"));
}
