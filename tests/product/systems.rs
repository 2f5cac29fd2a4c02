//! Systems of other studies, and Open-PSA fault trees.

use super::*;

fn figure(desk: &Desk, arguments: &[&str], key: &str) -> f64 {
    desk.json(arguments)["at"][key].as_f64().unwrap()
}

#[track_caller]
fn assert_near(value: f64, expected: f64, relative: f64) {
    assert!((value / expected - 1.0).abs() <= relative, "{value} is not {expected}");
}

#[track_caller]
fn assert_refused(desk: &Desk, arguments: &[&str], cause: &str) {
    let printed = desk.run(arguments);
    assert!(printed.status == 2 && printed.err.contains(cause), "no {cause:?} in {}", printed.err);
}

fn holding(study: &str, mission: f64) -> String {
    format!("kind = \"system\"\nmission_time = {mission}\n[component.part]\nstudy = \"{study}\"\n")
}

#[test]
fn each_kind_of_study_is_a_component_with_its_own_reliability() {
    let desk = Desk::new();
    for study in ["lattice-paper", "cooling-pumps", "voting-sensors"] {
        let own = &desk.json(&["run", study])["at"];
        desk.write("s.toml", holding(study, 3.0 * own["interval"].as_f64().unwrap()));
        let result = &desk.json(&["run", "s.toml"])["at"];
        let failed = 1.0 - own["reliability"].as_f64().unwrap().powi(3);
        assert_near(result["unavailability"].as_f64().unwrap(), failed, 1e-8);
        assert_near(
            result["failure_frequency"].as_f64().unwrap() * 3.0 * own["interval"].as_f64().unwrap(),
            failed,
            1e-5,
        );
    }
    for (study, mission, key, is_complement) in [
        ("stored-beacons", 131_400.0, "availability", true),
        ("ring-main", 43_800.0, "mean_unavailability", false),
    ] {
        desk.write("s.toml", holding(study, mission));
        let own = figure(&desk, &["run", study], key);
        assert_near(
            figure(&desk, &["run", "s.toml"], "mean_unavailability"),
            if is_complement { 1.0 - own } else { own },
            1e-6,
        );
    }
    assert_refused(&desk, &["run", "s.toml", "--set=mission_time=6 y"], "ends at");
    desk.write("s.toml", holding("standby-paper", 10.0));
    assert_refused(&desk, &["run", "s.toml"], "give no R(t)");
    desk.write("a.toml", holding("b.toml", 1.0));
    desk.write("b.toml", holding("a.toml", 1.0));
    assert_refused(&desk, &["run", "a.toml"], "a cycle");
}

#[test]
fn a_bad_structure_is_refused_by_name_and_line() {
    let desk = Desk::new();
    for (blocks, cause) in [
        (
            "top = { series = [\"pump\", \"pmup\"] }",
            "line 6: block.top.series: \"pmup\" is no component or block; did you mean \"pump\"?",
        ),
        ("top = { vote = [\"pump\", \"fan\"], required = 3 }", "line 6: block.top.required: 3 are required"),
        ("a = { series = [\"b\"] }\nb = { series = [\"a\"] }", "\"a\" holds \"b\" holds \"a\""),
        ("a = { series = [\"fan\"] }\nb = { series = [\"pump\"] }", "could be the top: \"a\", \"b\""),
        ("n = { network = [[\"in\", \"x\", \"fan\"]] }", "no path"),
    ] {
        desk.write("s.toml", format!("kind = \"system\"\n[component]\npump.unreliability = 0.1\nfan.unreliability = 0.2\n[block]\n{blocks}\n"));
        assert_refused(&desk, &["run", "s.toml"], cause);
    }
    assert_refused(
        &desk,
        &["run", "trip-function", "--set=target.mean_unavailability=1e-6"],
        "can be reached is",
    );
    assert_refused(
        &desk,
        &["run", "trip-function", "--set=component.valve.test.interval=1 min"],
        "limit of 100,000",
    );
    assert!(
        desk.run(&["run", "ring-main", "--set=component.spare.unreliability=0.1"])
            .err
            .contains("Unused, and so no part of the answer: \"spare\"")
    );
}

#[test]
fn the_tools_work_on_a_system() {
    let desk = Desk::new();
    let best = desk.json(&["run", "trip-function"])["optimum"].clone();
    assert_eq!(desk.json(&["run", "trip-function", "--set=search.method=annealing"])["optimum"], best);
    // East and west are the likeliest cut set.
    let first = desk.output(&["sweep", "ring-main", "--tornado"]);
    assert!(first.starts_with("component.east") || first.starts_with("component.west"), "{first}");
    assert_eq!(desk.json(&["run", "ring-main", "--set=now.failed=tie, north"])["now"]["mend_first"], "north");
    desk.write("r.csv", desk.output(&["examples", "camera-records"]));
    desk.write(
        "s.toml",
        desk.output(&["fit", "r.csv", "--into=ring-main", "--part=component.west", "--life=exponential"]),
    );
    let drawn = &desk.json(&[
        "run",
        "s.toml",
        "--set=uncertain.draws=40",
        "--set=uncertain.component.east.repair_time=1 d, 9 d",
    ])["uncertainty"];
    assert!(drawn["mean_unavailability"]["low"].as_f64() < drawn["mean_unavailability"]["high"].as_f64());
    assert_eq!(drawn["most_worth_knowing"], "component.east.repair_time");
}

#[test]
fn a_written_fault_tree_reads_back_with_the_same_figures() {
    let desk = Desk::new();
    for (study, keys) in [
        ("trip-function", &["unavailability", "mean_unavailability"][..]),
        ("ring-main", &["mean_unavailability", "failure_frequency"]),
        ("remote-site", &["unavailability"]),
    ] {
        desk.output(&["report", study, "-o", "tree.xml"]);
        keys.iter().for_each(|key| {
            assert_near(figure(&desk, &["run", "tree.xml"], key), figure(&desk, &["run", study], key), 1e-9)
        });
    }
    assert!(
        desk.run(&["report", "remote-site", "-o", "tree.xml"])
            .err
            .contains("no such life as that of \"generators\"")
    );
    desk.write("theirs.xml", "<opsa-mef/>");
    assert_refused(&desk, &["report", "ring-main", "-o", "theirs.xml"], "did not write this model");
}

fn model(content: &str) -> String {
    format!("<opsa-mef xmlns:xi=\"http://www.w3.org/2001/XInclude\">\n{content}\n</opsa-mef>")
}

#[test]
fn a_model_in_several_files_has_its_gates_parameters_and_deviates() {
    let desk = Desk::new();
    let gates = r#"<define-fault-tree name="t"><define-gate name="top"><imply><iff><event name="a"/><event name="A"/></iff>
<cardinality min="1" max="1"><event name="a"/><basic-event name="b"/></cardinality></imply></define-gate></define-fault-tree>"#;
    desk.write("data.xml", model(r#"<model-data><define-basic-event name="a"><float value="0.1"/></define-basic-event>
<define-parameter name="p"><uniform-deviate><float value="0.1"/><float value="0.3"/></uniform-deviate></define-parameter>
<define-basic-event name="A"><parameter name="p"/></define-basic-event>
<define-basic-event name="b"><mul><float value="0.5"/><exponential><float value="1e-4"/><system-mission-time/></exponential></mul></define-basic-event></model-data>"#));
    desk.write("gates.xml", model(gates));
    desk.write("whole.xml", model(&format!("{gates}<xi:include href=\"data.xml\"/>")));
    let b = -0.5 * (-0.876f64).exp_m1();
    for files in [&["gates.xml", "data.xml"][..], &["whole.xml"]] {
        let result = desk.json(&[&["run", "--set=uncertain.draws=20"], files].concat());
        assert_near(
            result["at"]["unavailability"].as_f64().unwrap(),
            1.0 - 0.1 * 0.2 * b - 0.9 * 0.8 * (1.0 - b),
            1e-12,
        );
        assert!(
            result["uncertainty"]["draws"] == 20
                && result["warnings"].to_string().contains("leave out those that must work")
        );
    }
    assert_refused(&desk, &["run", "gates.xml"], "gates.xml, line 2: \"a\" is never defined");
}

#[test]
fn what_a_model_should_not_have_is_refused_with_its_line() {
    let desk = Desk::new();
    for (text, cause) in [
        (model("<define-substitution name=\"e\"/>"), "line 2: Sparewise has no <define-substitution>"),
        (model("<xi:include href=\"file://data.xml\"/>"), "no local file"),
        (format!("<!DOCTYPE a [<!ENTITY e SYSTEM \"data.xml\">]>{}", model("&e;")), "external entity"),
        (
            format!("<!DOCTYPE a [<!ENTITY e \"x\"><!ENTITY f \"&e;&e;\">]>{}", model("&f;")),
            "entity within an entity",
        ),
        (model(&"<a>".repeat(100_000)), "nest deeper"),
        (
            model(
                "<model-data>\n<define-basic-event name=\"a\"><float value=\"2\"/></define-basic-event></model-data>",
            ),
            "t.xml, line 3",
        ),
    ] {
        desk.write("t.xml", text);
        assert_refused(&desk, &["run", "t.xml"], cause);
    }
}

#[test]
fn a_diagram_past_its_budget_gives_bounds_around_the_exact_value() {
    let desk = Desk::new();
    let components = (0..50).map(|place| format!("component.c{place}.unreliability = 0.01\n"));
    let pairs = (0..150).map(|place| {
        format!(
            "block.b{place}.parallel = [\"c{}\", \"c{}\"]\n",
            place % 50,
            (place * place * place + 7 * place + 3) % 47
        )
    });
    let all: Vec<String> = (0..150).map(|place| format!("b{place}")).collect();
    desk.write(
        "s.toml",
        format!(
            "kind = \"system\"\n{}block.top.series = {all:?}\n",
            components.chain(pairs).collect::<String>()
        ),
    );
    let exact = figure(&desk, &["run", "s.toml"], "unavailability");
    let bounded = desk.json(&["run", "s.toml", "--set=search.max_nodes=1000"]);
    assert_eq!(bounded["evaluator"], "bounds");
    assert!(
        bounded["at"]["unavailability_lower"].as_f64() <= Some(exact)
            && Some(exact) <= bounded["at"]["unavailability_upper"].as_f64(),
        "{bounded}"
    );
}

#[test]
fn open_psa_units_count_and_incomplete_factors_are_refused() {
    let desk = Desk::new();
    let model = |gate: &str, data: &str| {
        desk.write("m.xml", format!("<opsa-mef><define-fault-tree name=\"t\"><define-gate name=\"top\">{gate}</define-gate></define-fault-tree>{data}</opsa-mef>"));
    };
    for (unit, value) in [("fit", "1e4"), ("years-1", "0.0876"), ("hours-1", "1e-5")] {
        model(
            "<event name=\"a\"/>",
            &format!(
                "<model-data><define-basic-event name=\"a\"><exponential><parameter name=\"r\"/><system-mission-time/></exponential></define-basic-event><define-parameter name=\"r\" unit=\"{unit}\"><float value=\"{value}\"/></define-parameter></model-data>"
            ),
        );
        let chance = desk.json(&["run", "m.xml"])["at"]["unavailability"].as_f64().unwrap();
        assert!((chance + (-0.0876f64).exp_m1()).abs() < 1e-12, "{unit}");
    }
    let group = |kind: &str, total: &str, factors: &[(u8, f64)]| {
        let factors: String = factors
            .iter()
            .map(|(level, value)| format!("<factor level=\"{level}\"><float value=\"{value}\"/></factor>"))
            .collect();
        let members = "<basic-event name=\"a\"/><basic-event name=\"b\"/><basic-event name=\"c\"/>";
        model(
            &format!("<and>{members}</and>"),
            &format!(
                "<define-CCF-group name=\"g\" model=\"{kind}\"><members>{members}</members><distribution>{total}</distribution><factors>{factors}</factors></define-CCF-group>"
            ),
        );
    };
    for (kind, factors) in [
        ("MGL", &[(2, 0.1)][..]),
        ("alpha-factor", &[(1, 0.9), (3, 0.1)]),
        ("phi-factor", &[(1, 0.9), (2, 0.7), (3, 0.3)]),
    ] {
        group(kind, "<float value=\"0.01\"/>", factors);
        assert!(desk.run(&["run", "m.xml"]).err.contains("factor"), "{kind}");
    }
    // A repaired common cause fails at β·λ·(1 − q), although its chance is flat.
    group(
        "beta-factor",
        "<GLM><float value=\"0\"/><float value=\"1e-4\"/><float value=\"0.1\"/><system-mission-time/></GLM>",
        &[(2, 0.1)],
    );
    let frequency = desk.json(&["run", "m.xml"])["at"]["failure_frequency"].as_f64().unwrap();
    assert!((frequency / (1e-5 / 1.001) - 1.0).abs() < 1e-4, "{frequency}");
}
