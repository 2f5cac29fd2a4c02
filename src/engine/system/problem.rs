//! A system as its engineer states it.

use super::curve::{Curve, TestSpan};
use crate::error::{Error, Result};
use crate::life::Life;
use crate::numeric::range::{Counts, Range};

pub(crate) const UNITS: Counts = Counts(1, 100);
pub(crate) const COUNT: Counts = Counts(1, 1_000_000);
/// Components, and likewise blocks.
pub(crate) const MOST_ITEMS: usize = 20_000;
/// The tests and renewals of a mission, over all units.
pub(crate) const MOST_TESTS: f64 = 100_000.0;

/// How one unit fails.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Model {
    /// It is failed with this chance at any time.
    Fixed(f64),
    /// It has this life, and may be repaired or tested.
    Life(Life),
    /// It follows a curve.
    Curve(Curve),
}

/// A proof test.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Test {
    /// The time between tests.
    pub interval: f64,
    /// The time of the first, if that is not one interval.
    pub first: Option<f64>,
    /// The share of the hidden failures that it can find.
    pub coverage: f64,
    /// Whether unit i of n is first tested at i/n of the interval.
    pub stagger: bool,
    pub(crate) partial: Option<PartialTest>,
}

/// A more frequent test that finds some of the hidden failures, such as a valve's partial stroke.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct PartialTest {
    pub interval: f64,
    pub coverage: f64,
}

/// How often a safety function is called on.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum DemandMode {
    Low,
    /// With the highest PFH that a design may have.
    High {
        target: Option<f64>,
    },
}

impl Test {
    /// A perfect test of all units at once.
    pub fn every(interval: f64) -> Self {
        Self { interval, first: None, coverage: 1.0, stagger: false, partial: None }
    }

    /// The shares of the hidden failures that only the full test finds, and that the partial one does.
    pub(crate) fn coverages(&self) -> [f64; 2] {
        let partial = self.partial.map_or(0.0, |partial| partial.coverage);
        [self.coverage - partial, partial]
    }

    /// A full test finds all that a partial one does, so none is further apart.
    pub(crate) fn partial_interval(&self) -> Option<f64> {
        self.partial.map(|partial| partial.interval.min(self.interval))
    }
}

/// Like units, of which some must work.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Component {
    /// What blocks call it.
    pub name: String,
    /// How one unit fails.
    pub model: Model,
    /// How many there are.
    pub units: usize,
    /// How many must work.
    pub required: usize,
    /// So many such groups of units stand in series.
    pub count: usize,
    /// The share of a unit's hazard that fails all units at once (β).
    pub common_cause: f64,
    /// The same for revealed failures, if it differs.
    pub common_cause_revealed: Option<f64>,
    /// The share of a life's failures that show at once (DC).
    pub diagnostics: f64,
    /// The mean of an exponential repair. Without a test or diagnostics, every failure then shows at once.
    pub repair_time: Option<f64>,
    /// The proof test of a life.
    pub test: Option<Test>,
    /// What a unit costs.
    pub unit_cost: f64,
    /// What one test of one unit costs.
    pub test_cost: f64,
    /// The numbers of units that a search may choose.
    pub unit_choices: Vec<usize>,
    /// The test intervals that a search may choose.
    pub interval_choices: Vec<f64>,
    /// The chance that a repaired unit with a constant rate starts failed.
    pub(crate) failed_at_start: f64,
    /// The rate at which a unit fails safe.
    pub(crate) safe_rate: f64,
}

/// The key of an item in a study file.
pub(crate) fn key_of(list: &str, name: &str) -> String {
    if name.contains('.') || name.starts_with('"') {
        format!("{list}.\"{name}\"")
    } else {
        format!("{list}.{name}")
    }
}

impl Component {
    /// One unit, neither repaired nor tested, at no cost.
    pub fn new(name: impl Into<String>, model: Model) -> Self {
        Self {
            name: name.into(),
            model,
            units: 1,
            required: 1,
            count: 1,
            common_cause: 0.0,
            common_cause_revealed: None,
            diagnostics: 0.0,
            repair_time: None,
            test: None,
            unit_cost: 0.0,
            test_cost: 0.0,
            unit_choices: Vec::new(),
            interval_choices: Vec::new(),
            failed_at_start: 0.0,
            safe_rate: 0.0,
        }
    }

    /// What its units and their tests cost over a mission.
    pub(crate) fn cost(&self, mission: f64) -> f64 {
        (self.count * self.units) as f64
            * (self.unit_cost + self.test.map_or(0.0, |test| self.test_cost * mission / test.interval))
    }

    /// The proof tests of all its units over a mission.
    pub(crate) fn tests_made(&self, mission: f64) -> f64 {
        self.test.map_or(0.0, |test| (self.count * self.units) as f64 * mission / test.interval)
    }

    /// Its proof tests, or those of the study that it is.
    pub(crate) fn test_span(&self) -> Option<TestSpan> {
        let own = self.test.map(|test| TestSpan {
            first: test.first.filter(|_| !test.stagger).unwrap_or(test.interval),
            longest_interval: test.interval,
        });
        if let Model::Curve(curve) = &self.model { curve.tests } else { own }
    }

    pub(crate) fn has_frequency(&self) -> bool {
        !matches!(&self.model, Model::Curve(curve) if !curve.has_frequency)
    }

    /// Itself as a search may choose it.
    pub(crate) fn options(&self) -> Vec<Self> {
        let mut units =
            if self.unit_choices.is_empty() { vec![self.units] } else { self.unit_choices.clone() };
        units.sort_unstable();
        units.dedup();
        let mut intervals = self.interval_choices.clone();
        intervals.sort_by(|a, b| b.total_cmp(a));
        intervals.dedup();
        let tests: Vec<Option<Test>> = intervals
            .into_iter()
            .map(|interval| Some(Test { interval, ..self.test.unwrap_or(Test::every(interval)) }))
            .collect();
        let tests = if tests.is_empty() { vec![self.test] } else { tests };
        units
            .into_iter()
            .filter(|&units| units >= self.required)
            .flat_map(|units| tests.iter().map(move |&test| Self { units, test, ..self.clone() }))
            .collect()
    }

    /// The most tests and renewals that any of its options has.
    fn tests(&self, mission: f64) -> f64 {
        let staggered = if self.test.is_some_and(|test| test.stagger) {
            self.unit_choices.iter().fold(self.units, |most, &units| most.max(units))
        } else {
            1
        };
        let period = if let Model::Curve(curve) = &self.model {
            curve.period
        } else {
            self.test.map(|test| test.partial_interval().unwrap_or(test.interval))
        };
        self.interval_choices
            .iter()
            .chain(&period)
            .map(|interval| staggered as f64 * mission / interval)
            .fold(0.0, f64::max)
    }

    fn validate(&self) -> Result<()> {
        UNITS.check("units", self.units)?;
        COUNT.check("count", self.count)?;
        self.unit_choices.iter().try_for_each(|&units| UNITS.check("choose.units", units))?;
        self.interval_choices
            .iter()
            .try_for_each(|&interval| Range::POSITIVE.check("choose.interval", interval))?;
        if !(1..=self.units).contains(&self.required) {
            return Err(Error::at_key(
                "required",
                format!("{} are required, but there are {} units", self.required, self.units),
            ));
        }
        if self.unit_choices.iter().max().is_some_and(|&most| most < self.required) {
            return Err(Error::at_key(
                "choose.units",
                format!("every choice is fewer than the {} that are required", self.required),
            ));
        }
        Range::PROBABILITY.check_all(&[
            ("common_cause", self.common_cause),
            ("common_cause_revealed", self.common_cause_revealed.unwrap_or(0.0)),
            ("diagnostics", self.diagnostics),
            ("test.coverage", self.test.map_or(1.0, |test| test.coverage)),
        ])?;
        Range::NON_NEGATIVE.check_all(&[
            ("repair_time", self.repair_time.unwrap_or(0.0)),
            ("cost.unit", self.unit_cost),
            ("cost.test", self.test_cost),
            ("test.first", self.test.and_then(|test| test.first).unwrap_or(0.0)),
        ])?;
        self.test.map_or(Ok(()), |test| Range::POSITIVE.check("test.interval", test.interval))?;
        if let Some(Test { partial: Some(partial), coverage, interval, .. }) = self.test {
            if partial.coverage > coverage {
                return Err(Error::at_key(
                    "test.partial.coverage",
                    "a partial test cannot find more than the full one; this is above test.coverage",
                ));
            }
            if partial.interval > self.interval_choices.iter().copied().fold(interval, f64::max) {
                return Err(Error::at_key(
                    "test.partial.interval",
                    "partial tests fall between the full ones, but this is longer than test.interval",
                ));
            }
        }
        let of_a_life = [
            ("test.interval", self.test.is_some()),
            ("choose.interval", !self.interval_choices.is_empty()),
            ("repair_time", self.repair_time.is_some()),
            ("diagnostics", self.diagnostics > 0.0),
        ];
        match (&self.model, of_a_life.into_iter().find(|(_, is_given)| *is_given)) {
            (Model::Life(life), _) => life.validate(),
            (_, Some((key, _))) => {
                Err(Error::at_key(key, "this goes with a life, not with a fixed chance or a study"))
            }
            (Model::Fixed(chance), _) => Range::PROBABILITY.check("unreliability", *chance),
            (Model::Curve(curve), _) => {
                curve.period.map_or(Ok(()), |period| Range::POSITIVE.check("study", period))
            }
        }
    }
}

/// A fault tree's gate, which says when something has failed, from which of its members have.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Connective {
    /// All have.
    And,
    /// One has.
    Or,
    /// At least so many have.
    AtLeast(usize),
    /// From the first to the second number have.
    Cardinality(usize, usize),
    /// Not all have; of one member, its negation.
    Nand,
    /// None has.
    Nor,
    /// An odd number have.
    Xor,
    /// An even number have not; of two, both or neither have.
    Iff,
    /// The second has, or the first has not.
    Imply,
    /// Always, or never: a house event.
    Constant(bool),
}

/// When a block works.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Rule {
    /// All members do.
    Series,
    /// One does.
    Parallel,
    /// At least so many do.
    Vote(usize),
    /// Working members join the node "in" to the node "out". Each member lies between these two nodes.
    Network(Vec<[String; 2]>),
    /// This gate has not failed.
    Gate(Connective),
}

/// Components and other blocks, under a rule. A name that appears twice is the same thing.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Block {
    /// What other blocks call it.
    pub name: String,
    /// When it works.
    pub rule: Rule,
    /// The names of its members.
    pub members: Vec<String>,
}

impl Block {
    /// A block of these members.
    pub fn new(
        name: impl Into<String>,
        rule: Rule,
        members: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        Self { name: name.into(), rule, members: members.into_iter().map(Into::into).collect() }
    }
}

/// Independent components, their structure, and what a design is judged by.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct System {
    /// The time over which the means are taken.
    pub mission_time: f64,
    /// Its components.
    pub components: Vec<Component>,
    /// Its blocks.
    pub blocks: Vec<Block>,
    /// What stands for the whole. Needless where only one block is unused, or there is only one component.
    pub top: Option<String>,
    /// The cost of an hour down.
    pub downtime_cost: f64,
    /// The cost of an outage.
    pub failure_cost: f64,
    /// The highest mean unavailability that a design may have.
    pub target: Option<f64>,
    pub(crate) demand_mode: DemandMode,
}

impl System {
    /// Without costs or a target.
    pub fn new(mission_time: f64, components: Vec<Component>, blocks: Vec<Block>) -> Self {
        Self {
            mission_time,
            components,
            blocks,
            top: None,
            downtime_cost: 0.0,
            failure_cost: 0.0,
            target: None,
            demand_mode: DemandMode::Low,
        }
    }

    pub(crate) fn pfh_target(&self) -> Option<f64> {
        if let DemandMode::High { target } = self.demand_mode { target } else { None }
    }

    pub(crate) fn has_choices(&self) -> bool {
        self.components.iter().any(|one| !one.unit_choices.is_empty() || !one.interval_choices.is_empty())
    }

    /// The values alone; the structure is checked as it is resolved.
    pub(crate) fn validate(&self) -> Result<()> {
        Range::POSITIVE.check("mission_time", self.mission_time)?;
        Range::NON_NEGATIVE
            .check_all(&[("cost.downtime", self.downtime_cost), ("cost.failure", self.failure_cost)])?;
        self.target
            .map_or(Ok(()), |target| Range::OPEN_PROBABILITY.check("target.mean_unavailability", target))?;
        if self.components.len().max(self.blocks.len()) > MOST_ITEMS {
            return Err(Error::at_key(
                "component",
                "there are more components or blocks than the limit of 20,000 each",
            ));
        }
        let mut tests = 0.0;
        for one in &self.components {
            one.validate()
                .map_err(|error| error.renaming("", &format!("{}.", key_of("component", &one.name))))?;
            tests += one.tests(self.mission_time);
            if tests > MOST_TESTS {
                return Err(Error::at_key(
                    format!("{}.test.interval", key_of("component", &one.name)),
                    "with this, the mission has more tests and renewals than the limit of 100,000; lengthen the interval, or shorten the mission",
                ));
            }
        }
        Ok(())
    }
}
