//! The unit whose chance of being failed is a formula of the time.

use super::expression::{Expression, Function};
use crate::engine::system::evaluate::jumps;
use crate::engine::system::group::Group;
use crate::engine::system::problem::MOST_TESTS;
use crate::engine::system::{Component, Curve, Model};
use crate::numeric::probability::cumulative_hazard_of;
use crate::text::figures::figure;
use crate::text::quoted;

/// The stretches of the mission at whose ends a condition is first looked at.
const GRID: u32 = 1024;

type Read<T> = Result<T, String>;

/// The part of a call whose value changes only by steps, and with which the call jumps.
fn steps_of(function: Function, arguments: &[Expression]) -> Vec<Expression> {
    use Function::*;
    match function {
        Lt | Gt | Leq | Geq | Eq | Df | Floor | Ceil | Not | And | Or => {
            vec![Expression::Call(function, arguments.to_vec())]
        }
        Ite => vec![Expression::Call(Not, arguments[..1.min(arguments.len())].to_vec())],
        Mod => arguments.iter().map(|one| Expression::Call(Floor, vec![one.clone()])).collect(),
        _ => Vec::new(),
    }
}

/// Adds the last time before each change of `step` between two times, by bisection.
fn add_changes(step: &Expression, from: f64, to: f64, found: &mut Vec<f64>) {
    let middle = 0.5 * (from + to);
    if step.at(from) == step.at(to) || found.len() as f64 > MOST_TESTS {
        return;
    }
    if to - from <= 1e-14 * to.max(1.0) {
        return found.push(from);
    }
    add_changes(step, from, middle, found);
    add_changes(step, middle, to, found);
}

/// Where the formula is not smooth.
#[derive(Default)]
struct Breaks {
    times: Vec<f64>,
    /// Whether it steps, or holds a unit that is repaired, so that its slope is not how often it fails.
    hides_failures: bool,
}

fn add_breaks(formula: &Expression, mission: f64, breaks: &mut Breaks) {
    let Expression::Call(function, arguments) = formula else { return };
    if let Some(unit) = formula.unit() {
        breaks.hides_failures |= unit.repair_time.is_some() || unit.test.is_some();
        return breaks.times.extend(jumps(&[Group::of(&unit, mission)], mission));
    }
    arguments.iter().for_each(|one| add_breaks(one, mission, breaks));
    breaks.hides_failures |= matches!(function, Function::Glm | Function::PeriodicTest);
    for step in steps_of(*function, arguments) {
        let mut times: Vec<f64> =
            (0..=GRID).map(|part| mission * f64::from(part) / f64::from(GRID)).collect();
        times.extend(breaks.times.iter().flat_map(|time| [*time, time + 2e-14 * time.max(1.0)]));
        times.sort_by(f64::total_cmp);
        let mut found = Vec::new();
        times.windows(2).for_each(|ends| add_changes(&step, ends[0], ends[1], &mut found));
        breaks.hides_failures |= !found.is_empty();
        breaks.times.extend(found);
        breaks.times.sort_by(f64::total_cmp);
        breaks.times.dedup_by(|later, earlier| *later - *earlier <= 1e-12 * later.max(1.0));
    }
}

/// A constant share of a built-in unit, as each event of a common-cause group is.
fn share_of_unit(formula: &Expression) -> Option<(f64, Component)> {
    let Expression::Call(Function::Mul, factors) = formula else {
        return formula.unit().map(|unit| (1.0, unit));
    };
    let mut others = factors.iter().filter(|factor| factor.number().is_none());
    let (inner, unit) = share_of_unit(others.next().filter(|_| others.next().is_none())?)?;
    let share = inner * factors.iter().filter_map(Expression::number).product::<f64>();
    (0.0..=1.0).contains(&share).then_some((share, unit))
}

fn check_chances(formula: &Expression, mut times: impl Iterator<Item = f64>) -> Read<()> {
    let is_chance = |time: f64| formula.at(time).is_some_and(|chance| (0.0..=1.0).contains(&chance));
    times.find(|&time| !is_chance(time)).map_or(Ok(()), |time| {
        Err(format!("{} is no probability at the time {}", quoted(&formula.to_string()), figure(time)))
    })
}

/// The formula's parameters must be resolved.
pub fn unit_of(formula: Expression, mission: f64) -> Read<Component> {
    let grid = |parts: u32| (0..=parts).map(move |part| mission * f64::from(part) / f64::from(parts));
    check_chances(&formula, grid(16))?;
    if let Some(unit) =
        formula.unit().or(formula.number().map(|chance| Component::new("", Model::Fixed(chance))))
    {
        return Ok(unit);
    }
    if let Some((share, unit)) = share_of_unit(&formula) {
        let curve = Curve::of_share(unit, share, mission).map_err(|error| error.brief())?;
        return Ok(Component::new("", Model::Curve(curve)));
    }
    let mut breaks = Breaks::default();
    add_breaks(&formula, mission, &mut breaks);
    if breaks.times.len() as f64 > MOST_TESTS {
        return Err("the formula jumps more often in the mission than the limit of 100,000 times".to_owned());
    }
    let mut jumps = breaks.times;
    jumps.sort_by(f64::total_cmp);
    check_chances(&formula, jumps.windows(2).map(|ends| 0.5 * (ends[0] + ends[1])).chain(grid(128)))?;
    let chances: Vec<f64> = grid(128).filter_map(|time| formula.at(time)).collect();
    let has_frequency =
        !breaks.hides_failures && chances.windows(2).all(|pair| pair[1] >= pair[0] * (1.0 - 1e-12));
    let hazard = move |time: f64| cumulative_hazard_of(formula.at(time).unwrap_or(0.0).clamp(0.0, 1.0));
    Ok(Component::new("", Model::Curve(Curve { jumps, has_frequency, ..Curve::new(hazard, None) })))
}
