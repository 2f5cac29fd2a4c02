//! Registers of tasks and lists of spares, from a spreadsheet and back.

use super::*;

#[test]
fn a_parts_list_comes_back_with_its_levels_and_its_numbers_as_text() {
    let desk = Desk::new();
    desk.write(
        "parts.csv",
        "Material;Unit price;Lead time (weeks);Annual usage\n0047;1.200,50 €;4;26\n=A1;80 €;2;0\n",
    );
    let arguments = ["parts.csv", "--set=target.fill_rate=0.95"];
    let result = desk.json(&[&["run"], &arguments[..]].concat());
    // About 2 are on order: P(X < 5) = 0.948, and P(X < 6) = 0.984.
    assert_eq!(result["optimum"]["part"]["0047"]["stock"], 6);
    assert_near(&result["optimum"]["investment"], 6.0 * 1200.5, 1e-12);
    desk.output(&[&["report", "-o", "levels.csv"], &arguments[..]].concat());
    let table = desk.read("levels.csv");
    assert!(table.contains("Unit price") && table.contains("0047") && table.contains("'=A1"), "{table}");
}

#[test]
fn tasks_share_a_stop_unless_the_crew_is_too_small() {
    let desk = Desk::new();
    let task = |name: &str| {
        format!(
            "task.{name} = {{ action = 'overhaul', life = {{ distribution = 'weibull', shape = 2, scale = 2184 }}, cost = {{ task = 1000, failure = 1000 }}, stop = 'line', crew = 'fitters', hours = 6 }}\n"
        )
    };
    desk.write(
        "plan.toml",
        format!(
            "kind = 'schedule'\nintervals = [2184]\nstop.line.cost = 500\ncrew.fitters.hours = 12\n{}{}",
            task("a"),
            task("b")
        ),
    );
    assert_near(&desk.json(&["run", "plan.toml"])["optimum"]["cost_rate"], 4500.0 / 2184.0, 1e-9);
    assert_near(
        &desk.json(&["run", "plan.toml", "--set=crew.fitters.hours=8"])["optimum"]["cost_rate"],
        5000.0 / 2184.0,
        1e-9,
    );
    assert!(desk.refusal(&["run", "plan.toml", "--set=crew.fitters.hours=5"]).contains("fitters"));
    assert!(desk.refusal(&["run", "plan.toml", "--set=task.a.stop=lime"]).contains("did you mean \"line\""));
}
