//! The keys of a system that are given, and have no effect as they stand.

use crate::engine::system::{Component, Model};
use crate::study::common::only_evaluates;
use crate::study::document::Inputs;

/// A warning for each.
pub fn of_component(inputs: &Inputs, item: &str, component: &Component) -> Vec<String> {
    let has = |name: &str| inputs.has(&format!("{item}.{name}"));
    let is_set =
        |name: &str| inputs.given::<f64>(&format!("{item}.{name}")).is_some_and(|value| value != 0.0);
    let is_single = component.units == 1
        && (only_evaluates(inputs) || component.unit_choices.iter().all(|units| *units == 1));
    let is_staggered = component.test.is_some_and(|test| test.stagger);
    let is_life = matches!(component.model, Model::Life(_));
    let shows_all = component.diagnostics == 1.0
        || (component.test.is_none() && component.diagnostics == 0.0 && component.repair_time.is_some());
    let shows_none = !shows_all && component.diagnostics == 0.0;
    let reasons = [
        (
            "repair_time",
            has("repair_time") && component.repair_time.is_none(),
            "with diagnostics = 0 and no test, no failure is ever found; remove diagnostics if failures show at once",
        ),
        (
            "test.first",
            has("test.first") && is_staggered,
            "staggered tests are spread evenly over the first interval",
        ),
        ("test.stagger", is_staggered && is_single, "there is one unit"),
        ("test.coverage", has("test.coverage") && shows_all, "every failure shows at once"),
        ("common_cause", is_set("common_cause") && is_single, "there is one unit"),
        (
            "common_cause",
            is_set("common_cause") && !is_single && shows_all && has("common_cause_revealed"),
            "every failure shows at once, so common_cause_revealed counts",
        ),
        ("common_cause_revealed", has("common_cause_revealed") && is_single, "there is one unit"),
        (
            "common_cause_revealed",
            has("common_cause_revealed") && !is_single && (shows_none || !is_life),
            "no failure shows at once",
        ),
        ("test.partial.interval", has("test.partial.interval") && shows_all, "every failure shows at once"),
        ("priority", is_set("priority") && !has("crew"), "it has no crew"),
        ("cost.test", is_set("cost.test") && component.test.is_none(), "there is no test"),
    ];
    let idle = reasons.into_iter().filter(|(_, is_idle, _)| *is_idle);
    idle.map(|(name, _, reason)| format!("{item}.{name} has no effect: {reason}.")).collect()
}
