//! Safety functions, event trees and deviates.

use super::*;

#[test]
fn one_valve_has_its_closed_forms() {
    let desk = Desk::new();
    desk.write(
        "valve.toml",
        "kind = 'system'
mission_time = 35040
[component.valve]
certificate = { du_fit = 100, safe_fit = 500 }
test = { interval = 35040, partial = { interval = 730, coverage = 0.6 } }",
    );
    let low = desk.json(&["run", "valve.toml"]);
    assert_near(&low["at"]["mean_unavailability"], 1e-7 * (0.4 * 35040.0 + 0.6 * 730.0) / 2.0, 1e-3);
    assert_near(&low["at"]["spurious_trip_rate"], 5e-7, 1e-9);
    assert!(low["importance"]["valve"]["iec_61508"].is_null());
    let high = desk.json(&["run", "valve.toml", "--set=demand_mode=high"]);
    assert_near(&high["at"]["pfh"], 1e-7, 1e-3);
    assert_eq!(high["at"]["sil"], 3);
    // With no costs: 0.4·λT/2 passes 4e-4 between two years and three.
    let seldom = desk.json(&[
        "run",
        "valve.toml",
        "--set=target.mean_unavailability=4e-4",
        "--set=component.valve.choose.interval=1 y, 2 y, 3 y",
    ]);
    assert_eq!(seldom["optimum"]["design"]["valve"]["interval"], 17520.0);
}

#[test]
fn the_pfh_and_the_trips_of_a_whole_loop_agree_with_its_simulation() {
    let printed = Desk::new().output(&[
        "verify",
        "overfill-trip",
        "--set=demand_mode=high",
        "--set=component.valve.test.stagger=true",
        "--samples=40000",
    ]);
    assert!(
        printed.starts_with("The simulation agrees with 5")
            && printed.contains("PFH")
            && printed.contains("Spurious trips"),
        "{printed}"
    );
}

fn event(name: &str, content: &str) -> String {
    format!("<define-basic-event name='{name}'>{content}</define-basic-event>")
}

#[test]
fn a_linked_event_tree_follows_its_rules_and_house_events() {
    let desk = Desk::new();
    let fork = |name: &str, gate: &str, works: &str, fails: &str| {
        format!("<define-functional-event name='{name}'/><initial-state><fork functional-event='{name}'>
        <path state='works'><collect-formula><not><gate name='{gate}'/></not></collect-formula>{works}</path>
        <path state='fails'><collect-formula><gate name='{gate}'/></collect-formula>{fails}</path></fork></initial-state>")
    };
    let first = fork("feed", "Feed.TOP", "<sequence name='Safe'/>", "<branch name='lost'/>");
    let second = fork(
        "spray",
        "Spray.TOP",
        "<sequence name='Minor'/>",
        "<collect-expression><float value='0.5'/></collect-expression><sequence name='Major'/>",
    );
    let events = [("a", 0.1), ("b", 0.2), ("c", 0.3)]
        .map(|(name, chance)| event(name, &format!("<float value='{chance}'/>")))
        .concat();
    desk.write("model.xml", format!("<open-psa><!-- a < b --><define-initiating-event name='Trip' event-tree='One'/>
        <define-rule name='heat'><if><test-functional-event name='feed' state='fails'/><set-house-event name='hot'><constant value='true'/></set-house-event></if></define-rule>
        <define-event-tree name='One'><define-sequence name='Safe'/><define-sequence name='On'><event-tree name='Two'/></define-sequence>
        <define-branch name='lost'><rule name='heat'/><sequence name='On'/></define-branch>{first}</define-event-tree>
        <define-event-tree name='Two'><define-sequence name='Minor'/><define-sequence name='Major'/>{second}</define-event-tree>
        <define-fault-tree name='Feed'><define-gate name='TOP' role='private'><or><event name='a'/><event name='b'/></or></define-gate></define-fault-tree>
        <define-fault-tree name='Spray'><define-gate name='TOP' role='private'><or><event name='a'/><and><event name='c'/><event name='hot'/></and></or></define-gate></define-fault-tree>
        <model-data>{events}<define-house-event name='hot'/></model-data></open-psa>"));
    let result = desk.json(&["run", "model.xml"]);
    for (sequence, chance) in
        [("Safe", 0.9 * 0.8), ("Minor", 0.9 * 0.2 * 0.7), ("Major", 0.5 * (0.1 + 0.9 * 0.2 * 0.3))]
    {
        assert_near(&result["sequences"]["Trip"][sequence], chance, 1e-12);
    }
    assert_eq!(result["sequence_cut_sets"]["Trip"]["Major"]["leading"], serde_json::json!(["a", "b & c"]));
    assert_near(&desk.json(&["run", "model.xml", "--set=top=Spray.TOP"])["at"]["unavailability"], 0.1, 1e-12);
    assert_near(
        &desk.json(&["run", "model.xml", "--set=top=Spray.TOP", "--set=block.hot.gate=true"])["at"]["unavailability"],
        0.37,
        1e-12,
    );

    let certain = desk.json(&[
        "run",
        "model.xml",
        "--set=component.c.unreliability=1",
        "--set=component.a.unreliability=0",
    ]);
    assert_near(&certain["sequences"]["Trip"]["Major"], 0.5 * 0.2, 1e-12);
    assert_eq!(certain["sequence_cut_sets"]["Trip"]["Major"]["leading"], serde_json::json!(["b"]));

    desk.write(
        "circle.xml",
        desk.read("model.xml").replace("<event-tree name='Two'/>", "<event-tree name='One'/>"),
    );
    assert!(desk.refusal(&["run", "circle.xml"]).contains("lead back to themselves"));
}

fn both_of(data: &str) -> String {
    format!(
        "<opsa-mef><define-fault-tree name='t'><define-gate name='top'><and><event name='a'/><event name='b'/></and></define-gate></define-fault-tree><model-data>{data}</model-data></opsa-mef>"
    )
}

#[test]
fn a_shared_parameter_is_drawn_once_from_its_own_distribution() {
    let desk = Desk::new();
    let model = |content: &str, high: f64| {
        both_of(&format!(
            "{}{}<define-parameter name='p'><uniform-deviate><float value='0'/><float value='{high}'/></uniform-deviate></define-parameter>",
            event("a", content),
            event("b", content)
        ))
    };
    let ends = |text: String| {
        desk.write("model.xml", text);
        desk.json(&["run", "model.xml"])["uncertainty"]["mean_unavailability"].clone()
    };
    // Q = p², and a drawn p above 1 is held at 1.
    let fixed = ends(model("<parameter name='p'/>", 1.5));
    assert_near(&fixed["low"], 0.075 * 0.075, 0.03);
    assert_eq!(fixed["high"], 1.0);
    // The mean of (λt)² over the mission.
    let timed = ends(model("<exponential><parameter name='p'/><system-mission-time/></exponential>", 1e-8));
    assert_near(&timed["high"], (0.95e-8 * 8760.0f64).powi(2) / 3.0, 0.003);
}

#[test]
fn a_tree_without_probabilities_has_its_cut_sets_and_one_with_some_is_refused() {
    let desk = Desk::new();
    desk.write("bare.xml", both_of(&[event("a", ""), event("b", "")].concat()));
    let result = desk.json(&["run", "bare.xml"]);
    assert_eq!(
        (&result["cut_sets"]["leading"][0], &result["at"]),
        (&"a & b".into(), &serde_json::Value::Null)
    );
    desk.write("half.xml", both_of(&[event("a", "<float value='0.1'/>"), event("b", "")].concat()));
    assert!(desk.refusal(&["run", "half.xml"]).contains("\"b\" has no probability"));
}
