//! Solved event trees, as the rest of the program uses them.

use super::report;
use super::solve::{Sequence, Solved, solve};
use crate::engine::system::Curve;
use crate::engine::system::simulation::Plant;
use crate::error::{Error, Result};
use crate::kinds::system::inner::Inner;
use crate::kinds::system::paths::Path;
use crate::kinds::system::plan::{self, Analysis};
use crate::kinds::system::verification::with_inner_studies;
use crate::numeric::accuracy::Accuracy;
use crate::numeric::random::Generator;
use crate::search::{Interval, Monitor};
use crate::study::audit::Evidence;
use crate::study::document::Inputs;
use crate::study::observer::Observer;
use crate::study::report::{Figure, Report};
use crate::study::simulation::{Claim, Ratio, Simulation};
use crate::study::solution::{Decision, Nested, Solution};

/// The likeliest sequences that `verify` checks.
const VERIFIED: usize = 12;

impl Solution for Solved {
    fn decision(&self) -> Decision {
        Decision { choices: Vec::new(), words: "as it stands".to_owned() }
    }

    fn score(&self) -> Figure {
        report::figure("probability", &self.sequences[self.main])
    }

    fn score_under(&self, inputs: &Inputs, _: Option<Interval>, monitor: &dyn Monitor) -> Result<Figure> {
        let plan = plan::read(inputs, self.plan.kind_of)?.with_studies(monitor)?;
        let Analysis::EventTrees(trees) = plan.analysis.clone() else {
            return Err(Error::input("with these inputs it has no event tree"));
        };
        let main = &self.sequences[self.main];
        let other = solve(plan, trees, monitor)?;
        let same = other.sequences.iter().find(|own| own.paths == main.paths);
        same.map(|own| report::figure("probability", own))
            .ok_or_else(|| Error::input("with these inputs it has other sequences"))
    }

    fn accuracy(&self) -> Accuracy {
        let width = |own: &Sequence| {
            super::solve::value(own.bounds)
                .is_none()
                .then(|| Accuracy::Bounded(1.0 - own.bounds[0] / own.bounds[1]))
        };
        self.sequences.iter().filter_map(width).fold(self.plan.accuracy_of_components(), Accuracy::and)
    }

    fn evidence(&self) -> Option<Evidence> {
        None
    }

    fn survival(&self, _: &dyn Monitor) -> Result<Curve> {
        Err(Error::input(
            "an event tree has many outcomes, so it cannot be a component; name one of its gates with top",
        ))
    }

    fn nested(&self) -> Result<Vec<Nested>> {
        self.plan.inner.iter().map(Inner::nested).collect()
    }

    fn report(&self, observer: &dyn Observer) -> Result<Report> {
        report::write(self, observer)
    }

    fn simulation(&self) -> Simulation {
        let checked = &self.sequences[..self.sequences.len().min(VERIFIED)];
        let claim = |own: &Sequence| {
            let [low, high] = own.bounds;
            let chance: f64 = own.paths.iter().map(|&path| self.bounds[path][1]).sum();
            let factor = own.paths.iter().map(|&path| self.paths[path].factor).fold(0.0, f64::max);
            Claim::new(format!("{}: {}", own.initiator, own.name), 0.5 * (low + high))
                .hinging_on(chance.min((1.0 - chance).abs()), factor)
                .within(Some(0.2 * (high - low)))
        };
        let paths: Vec<Vec<Path>> = checked
            .iter()
            .map(|own| own.paths.iter().map(|&path| self.paths[path].clone()).collect())
            .collect();
        let plant = Plant::new(self.plan.system.clone(), self.plan.structure.clone());
        let work = plant.work();
        let simulator = move |rng: &mut Generator, _: &dyn Monitor| {
            let failed = plant.failed_at_end(rng);
            let has_failed = plant.failures(&failed);
            let is_taken = |path: &&Path| {
                path.conditions.failed.iter().all(|item| has_failed(*item))
                    && !path.conditions.working.iter().any(|item| has_failed(*item))
            };
            paths
                .iter()
                .map(|own| Ratio::mean(own.iter().filter(is_taken).map(|path| path.factor).sum()))
                .collect()
        };
        with_inner_studies(
            &self.plan,
            Simulation {
                subject: "the event trees".to_owned(),
                claims: checked.iter().map(claim).collect(),
                simulator: Box::new(simulator),
                work,
                notes: Vec::new(),
            },
        )
    }
}
