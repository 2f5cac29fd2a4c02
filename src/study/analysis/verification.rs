//! Holding computed figures against a simulation of the physical system.

use rayon::prelude::*;

use crate::error::Result;
use crate::numeric::random::{Generator, Purpose, stream};
use crate::numeric::statistics::Z_95;
use crate::search::{Monitor, Subtask};
use crate::study::common;
use crate::study::document::Document;
use crate::study::kind::StudyKind;
use crate::study::observer::{Detail, InNotation, Observer};
use crate::study::report::{Axis, Chart, Datum, Graphic, Report, Scale, Series, Stroke, Table};
use crate::study::simulation::{Claim, Simulation};
use crate::text::figures::{count, counted, figure, significant};
use crate::text::notation::Quantity;

/// A difference beyond this many standard errors is a real disagreement. Chance alone does that to
/// one figure in 240,000, which leaves room for several figures and for a normal approximation.
const LIMIT: f64 = 4.6;
/// A figure is ruled by a few runs if its mean is this skewed, as by fewer than 100 rare events.
const MOST_SKEW: f64 = 0.1;
/// With fewer expected events, the normal approximation cannot judge.
const FEWEST_EVENTS: f64 = 20.0;
/// Simulated events that a run may take unless the user sets the samples: a few seconds.
const WORK: f64 = 2e8;
const MOST_SAMPLES: usize = 400_000;
const FEWEST_SAMPLES: usize = 100;
const ROUNDS: usize = 40;
const PIECES: usize = 8;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Agrees,
    Disagrees,
    TooRare,
}

impl Verdict {
    pub fn word(self) -> &'static str {
        match self {
            Self::Agrees => "agrees",
            Self::Disagrees => "DISAGREES",
            Self::TooRare => "too rare to judge",
        }
    }
}

#[derive(Debug, Clone)]
pub struct Finding {
    pub claim: Claim,
    pub simulated: f64,
    /// The 95% half-width of the simulated figure.
    pub margin: f64,
    /// Simulated minus computed, in standard errors.
    pub deviation: f64,
    pub verdict: Verdict,
}

/// Sums of d = top − computed·bottom and of the bottom b, which avoid cancellation.
#[derive(Debug, Clone, Copy, Default)]
struct Sums {
    d: f64,
    b: f64,
    dd: f64,
    db: f64,
    bb: f64,
    /// Σd³, Σd²b, Σdb² and Σb³.
    cubes: [f64; 4],
}

/// A t statistic as a standard normal one.
///
/// A sample that has seen too few failures has too small a spread as well, so it would seem far off.
/// Hall's cubic takes that skew out, and the last factor the tails of Student's distribution.
fn standardised(t: f64, skew: f64, runs: f64) -> f64 {
    let bend = skew * t / 3.0;
    // On the side of the long tail the sample's own spread is ample already.
    let straightened = if bend < 0.0 { t * (1.0 + bend + bend * bend / 3.0) } else { t };
    straightened / (1.0 + (LIMIT * LIMIT + 1.0) / (4.0 * runs))
}

impl Sums {
    fn plus(self, other: Self) -> Self {
        Self {
            d: self.d + other.d,
            b: self.b + other.b,
            dd: self.dd + other.dd,
            db: self.db + other.db,
            bb: self.bb + other.bb,
            cubes: std::array::from_fn(|power| self.cubes[power] + other.cubes[power]),
        }
    }

    fn finding(self, claim: &Claim, runs: f64) -> Finding {
        let difference = self.d / self.b;
        let squares = (self.dd - 2.0 * difference * self.db + difference.powi(2) * self.bb).max(0.0);
        let observed = squares.sqrt() / self.b;
        // The spread of the sample cannot show an event that it has hardly seen.
        let scarce = claim.rare.filter(|rare| rare.expected * runs < FEWEST_EVENTS);
        let unseen = scarce.map_or(0.0, |rare| rare.effect * (rare.expected * runs + 1.0).sqrt() / self.b);
        let error = observed.hypot(unseen).hypot(claim.uncertainty).hypot(1e-9 * claim.computed);
        let [ddd, ddb, dbb, bbb] = self.cubes;
        let cubes = ddd - 3.0 * difference * ddb + 3.0 * difference.powi(2) * dbb - difference.powi(3) * bbb;
        let skew = Some(cubes / (error * self.b).powi(3))
            .filter(|skew| skew.is_finite())
            .map_or(0.0, |skew| skew.clamp(-1.0, 1.0));
        let deviation = if difference == 0.0 { 0.0 } else { standardised(difference / error, skew, runs) };
        // Nothing bounds the runs that were not drawn, and those drawn point to such.
        let lacks_its_tail = claim.rare.is_none() && skew.abs() > MOST_SKEW && skew * difference < 0.0;
        let verdict = match deviation.abs() {
            distance if distance > LIMIT && lacks_its_tail => Verdict::TooRare,
            distance if distance > LIMIT => Verdict::Disagrees,
            distance if distance.is_nan() || unseen > 0.05 * claim.computed.abs() => Verdict::TooRare,
            _ => Verdict::Agrees,
        };
        let simulated = claim.computed + difference;
        let simulated = if simulated.abs() < 1e-9 * claim.computed.abs() { 0.0 } else { simulated };
        Finding { claim: claim.clone(), simulated, margin: Z_95 * observed.hypot(unseen), deviation, verdict }
    }
}

/// The state of a verification after some runs.
#[derive(Debug, Clone)]
pub struct Verification {
    pub subject: String,
    pub samples: usize,
    pub seed: u64,
    pub findings: Vec<Finding>,
    pub notes: Vec<String>,
    /// For each claim, the samples so far and the difference in percent.
    history: Vec<Vec<(f64, f64)>>,
    is_shown_otherwise: bool,
}

impl Simulation {
    pub fn run(&self, samples: Option<usize>, seed: u64, observer: &dyn Observer) -> Result<Verification> {
        let wanted = samples.unwrap_or(((WORK / self.work) as usize).min(MOST_SAMPLES)).max(FEWEST_SAMPLES);
        let mut sums = vec![Sums::default(); self.claims.len()];
        let mut state = Verification {
            subject: self.subject.clone(),
            samples: 0,
            seed,
            findings: Vec::new(),
            notes: self.notes.clone(),
            history: vec![Vec::new(); self.claims.len()],
            is_shown_otherwise: observer.notation().factor(Quantity::Time) != 1.0,
        };
        for round in 1..=ROUNDS {
            // Rounds grow, so that the early convergence can be watched.
            let share = (round as f64 / ROUNDS as f64).powi(2);
            let runs =
                ((wanted as f64 * share) as usize).max(FEWEST_SAMPLES / 5).saturating_sub(state.samples);
            let piece = |piece: usize| {
                let mut rng = stream(seed, Purpose::Verification, (round * PIECES + piece) as u64);
                self.sample((piece..runs).step_by(PIECES).len(), &mut rng, observer)
            };
            for piece in (0..PIECES).into_par_iter().map(piece).collect::<Vec<_>>() {
                sums.iter_mut().zip(piece).for_each(|(sum, more)| *sum = sum.plus(more));
            }
            observer.check()?;
            state.samples += runs;
            state.findings = sums
                .iter()
                .zip(&self.claims)
                .map(|(sum, claim)| sum.finding(claim, state.samples as f64))
                .collect();
            for (history, finding) in state.history.iter_mut().zip(&state.findings) {
                history
                    .push((state.samples as f64, 100.0 * (finding.simulated / finding.claim.computed - 1.0)));
            }
            observer.progress("simulating", share);
            if observer.detail() == Detail::Live {
                observer
                    .preview(Report { headline: format!("Simulating {}", self.subject), ..state.report() });
                observer.step(crate::search::Step {
                    progress: share,
                    share: 0.5 / ROUNDS as f64,
                    ..Default::default()
                });
            }
        }
        Ok(state)
    }

    fn sample(&self, runs: usize, rng: &mut Generator, monitor: &dyn Monitor) -> Vec<Sums> {
        let mut sums = vec![Sums::default(); self.claims.len()];
        for _ in (0..runs).take_while(|_| !monitor.is_cancelled()) {
            for ((sum, claim), ratio) in sums.iter_mut().zip(&self.claims).zip((self.simulator)(rng, monitor))
            {
                let d = ratio.top - claim.computed * ratio.bottom;
                let b = ratio.bottom;
                *sum = sum.plus(Sums {
                    d,
                    b,
                    dd: d * d,
                    db: d * b,
                    bb: b * b,
                    cubes: [d * d * d, d * d * b, d * b * b, b * b * b],
                });
            }
        }
        sums
    }
}

impl Verification {
    fn with(&self, verdict: Verdict) -> usize {
        self.findings.iter().filter(|finding| finding.verdict == verdict).count()
    }

    pub fn disagrees(&self) -> bool {
        self.with(Verdict::Disagrees) > 0
    }

    pub fn report(&self) -> Report {
        let headline = match (self.with(Verdict::Disagrees), self.with(Verdict::Agrees)) {
            (0, 0) if self.findings.is_empty() => "There is nothing to simulate".to_owned(),
            (0, 0) => "The events are too rare for a simulation to judge".to_owned(),
            (0, agreeing) => format!("The simulation agrees with {}", counted(agreeing, "computed figure")),
            (disagreeing, _) => {
                format!("The simulation disagrees with {}", counted(disagreeing, "computed figure"))
            }
        };
        let row = |finding: &Finding| {
            let if_seen =
                |text: String| if finding.deviation.is_nan() { Datum::Missing } else { Datum::Text(text) };
            vec![
                Datum::text(&finding.claim.label),
                Datum::Number(finding.claim.computed),
                if_seen(format!("{} ± {}", figure(finding.simulated), significant(finding.margin, 2))),
                if_seen(format!("{:+.1}", finding.deviation)),
                Datum::text(finding.verdict.word()),
            ]
        };
        let columns = ["Figure", "Computed", "Simulated (95%)", "Standard errors apart", "Verdict"];
        let table =
            Table::new("Computed against simulated", &columns, self.findings.iter().map(row).collect());
        let judged = self
            .findings
            .iter()
            .zip(&self.history)
            .filter(|(finding, _)| finding.verdict != Verdict::TooRare);
        let series = judged.map(|(finding, history)| {
            Series::new(&finding.claim.label, Stroke::Line, history.iter().copied())
        });
        let x = Axis::new("Runs", "").scaled(Scale::Log);
        let y = Axis::new("Difference", "%");
        let rare = (self.with(Verdict::TooRare) > 0)
            .then(|| format!("Too rare to judge: fewer than {FEWEST_EVENTS} of the events behind the figure are expected in these runs, or a few very long lives decide it."));
        Report {
            headline,
            summary: format!(
                "{} runs of {}, event by event, seed {}.{}",
                count(self.samples),
                self.subject,
                self.seed,
                if self.is_shown_otherwise { " The figures are in hours." } else { "" }
            ),
            graphics: vec![
                Graphic::Chart(Chart::new("Simulated minus computed", x, y, series.collect())),
                Graphic::Table(table),
            ],
            warnings: self.notes.iter().cloned().chain(rare).collect(),
            ..Report::default()
        }
    }
}

/// Solves a document, and holds the answer against a simulation of the physical system.
pub fn verify(
    kind: &StudyKind,
    document: &Document,
    samples: Option<usize>,
    observer: &dyn Observer,
) -> Result<Verification> {
    let inputs = kind.validate(document)?;
    let solution =
        kind.solve(&inputs, &Subtask::new(observer, 0.0, 1.0)).map_err(|error| document.locate(error))?;
    solution.simulation().run(
        samples,
        common::read_seed(&inputs),
        &InNotation { observer, notation: inputs.notation(observer.notation()) },
    )
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::search::NoMonitor;
    use crate::study::simulation::Ratio;

    fn verdict(truth: f64, claimed: f64) -> Verdict {
        let simulation = Simulation {
            subject: String::new(),
            claims: vec![Claim::probability("event", claimed)],
            simulator: Box::new(move |rng, _| vec![Ratio::event(rng.random_bool(truth))]),
            work: 1.0,
            notes: Vec::new(),
        };
        simulation.run(Some(100_000), 1, &NoMonitor).unwrap().findings[0].verdict
    }

    #[test]
    fn only_a_real_difference_disagrees() {
        assert_eq!(verdict(0.3, 0.3), Verdict::Agrees);
        assert_eq!(verdict(0.3, 0.31), Verdict::Disagrees);
        assert_eq!(verdict(1e-9, 1e-9), Verdict::TooRare);
        assert_eq!(verdict(0.01, 1e-9), Verdict::Disagrees);
        assert_eq!(verdict(1e-9, 0.01), Verdict::Disagrees);
    }

    #[test]
    fn too_few_rare_events_are_no_disagreement() {
        // The chance of each count of events, summed over those counts that would be called wrong.
        for expected in [0.1, 3.0, 20.0, 23.4, 50.0, 300.0] {
            let runs = 4000.0;
            let law = statrs::distribution::Binomial::new(expected / 4000.0, 4000).unwrap();
            let claim = Claim::probability("event", expected / runs);
            let disagrees = |seen: u64| {
                let sum = |power: i32| {
                    seen as f64 * (1.0 - claim.computed).powi(power)
                        + (runs - seen as f64) * (-claim.computed).powi(power)
                };
                let sums = Sums {
                    d: sum(1),
                    b: runs,
                    dd: sum(2),
                    db: sum(1),
                    bb: runs,
                    cubes: [sum(3), sum(2), sum(1), runs],
                };
                sums.finding(&claim, runs).verdict == Verdict::Disagrees
            };
            let false_alarms: f64 = (0..=4000)
                .filter(|&seen| disagrees(seen))
                .map(|seen| statrs::distribution::Discrete::pmf(&law, seen))
                .sum();
            assert!(false_alarms < 1e-5 && disagrees(700), "{expected}: {false_alarms}");
        }
    }
}
