//! Whether the other choice of `replace` would cost less.

use crate::engine::lattice::cost_curve::CostCurve;
use crate::engine::lattice::evaluator::Evaluator;
use crate::engine::lattice::{Problem, Replace};
use crate::error::Result;
use crate::kinds::lattice::solve::Solved;
use crate::life::Life;
use crate::search::{Interval, Monitor, every};
use crate::text::figures::percent;

use crate::text::words::Words;

/// A smaller saving is not worth a change of practice, and may be a simulation's noise.
const WORTHWHILE: f64 = 0.02;
/// Keeping worn survivors is simulated only where its quick steady state costs less than this many times as much.
const PROMISING: f64 = 1.2;

pub fn other_replace(solved: &Solved, monitor: &dyn Monitor) -> Result<Option<String>> {
    let Some(optimum) = solved.optimum else { return Ok(None) };
    let problem = *solved.problem();
    let (replace, practice) = match problem.replace {
        // Renewing a unit that does not wear gains nothing.
        Replace::Failed if problem.renews() => return Ok(None),
        Replace::Failed => (Replace::All, "Replacing every unit at each maintenance"),
        Replace::All => (Replace::Failed, "Replacing only the failed units"),
    };
    let other = Problem { replace, ..problem };
    let mut evaluation = solved.plan.evaluation;
    if !other.renews() {
        let steady = Problem { life: Life::Exponential { rate: 1.0 / other.life.mean() }, ..other };
        if CostCurve::new(&steady, &evaluation, monitor)?.best().1 > PROMISING * optimum.cost_rate {
            return Ok(None);
        }
        evaluation.evaluator = Evaluator::Auto;
    }
    if other.validate(evaluation.evaluator).is_err() {
        return Ok(None);
    }
    let (interval, cost) = CostCurve::new(&other, &evaluation, monitor)?.best();
    let saving = 1.0 - cost / optimum.cost_rate;
    let notation = solved.notation;
    let when = if interval == Interval::Never {
        "with no planned maintenance".to_owned()
    } else {
        every(interval, notation)
    };
    Ok((saving > WORTHWHILE + optimum.errors().0 / optimum.cost_rate).then(|| {
        format!(
            "{practice} would cost {} less: about {}, {when}. Set replace = \"{}\".",
            percent(saving),
            notation.yearly(cost),
            replace.word()
        )
    }))
}
