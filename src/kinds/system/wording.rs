//! A system's answer in the words of its trade.

use super::solve::{Policy, Solved};
use crate::engine::system::{Component, Model, iec};
use crate::study::report::{Axis, Bar, Bars, Baseline, Datum, Fact, Table, cost_sentence, decision_table};
use crate::text::calendar::{lost_in_a_year, planned};
use crate::text::figures::grouped;
use crate::text::figures::{availability, percent, probability, rounded, significant};
use crate::text::notation::{Notation, YEAR};

/// The causes that a chart ranks.
const BARS: usize = 12;

/// The names of the components at the places in `set`, as `pump & valve`.
pub fn cut_set(components: &[Component], set: &[usize]) -> String {
    set.iter().map(|&place| components[place].name.as_str()).collect::<Vec<_>>().join(" & ")
}

/// Whether anything that has failed ever comes back. Another study's curve does only by its own repairs or tests.
pub fn is_repaired(components: &[Component]) -> bool {
    components.iter().any(|one| match &one.model {
        Model::Curve(curve) => {
            curve.process.as_ref().map_or(!curve.jumps.is_empty(), |process| !process.is_unattended)
        }
        _ => one.repair_time.is_some() || one.test.is_some(),
    })
}

/// Which figure its user asks of a system.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Measure {
    /// Every component has a fixed chance, as in most fault trees.
    Probability,
    /// Nothing is repaired.
    Reliability,
    Availability,
    /// Hidden failures are found by proof tests.
    Pfd,
    /// A safety function in the high-demand mode.
    Pfh,
}

impl Measure {
    pub fn of(policy: &Policy) -> Self {
        if policy.pfh.is_some() { Self::Pfh } else { Self::of_components(&policy.components) }
    }

    pub fn is_of_safety(self) -> bool {
        matches!(self, Self::Pfd | Self::Pfh)
    }

    pub fn of_components(components: &[Component]) -> Self {
        let is_fixed = |one: &Component| matches!(one.model, Model::Fixed(_));

        match components {
            all if all.iter().any(|one| one.test_span().is_some()) => Self::Pfd,
            all if all.iter().all(is_fixed) => Self::Probability,
            all if !is_repaired(all) => Self::Reliability,
            _ => Self::Availability,
        }
    }

    pub fn question(self, is_designed: bool) -> &'static str {
        match (self, is_designed) {
            (Self::Pfd | Self::Pfh, true) => {
                "Which voting and proof tests meet the target at the least cost?"
            }
            (_, true) => "How many units should each component have?",
            (Self::Pfd, _) => "How likely is this safety function to fail on demand?",
            (Self::Pfh, _) => "How often does this safety function fail dangerously?",
            (Self::Probability, _) => "How likely is this system to fail, and why?",
            (Self::Reliability, _) => "How likely is this system to last its mission?",
            (Self::Availability, _) => "How available is this system, and what causes its downtime?",
        }
    }

    pub fn assumption(self, components: &[Component]) -> &'static str {
        let has_studies = components.iter().any(|one| matches!(one.model, Model::Curve(_)));
        let lives = || components.iter().filter(|one| matches!(one.model, Model::Life(_)));
        match self {
            Self::Reliability if has_studies => {
                "Once a component has failed, it stays down for the rest of the mission."
            }
            Self::Availability if has_studies && lives().all(|one| one.repair_time.is_none()) => {
                "A component that is another study or a formula fails and is repaired as that says. No other is repaired."
            }
            Self::Availability if has_studies => {
                "A component that is another study or a formula fails and is repaired as that says. Any other with a repair time is repaired without waiting."
            }
            Self::Availability if lives().any(|one| one.repair_time.is_none()) => {
                "A component with a repair time is repaired without waiting, and is then as good as new. Any other stays down once it has failed."
            }
            Self::Pfd | Self::Pfh => {
                "A hidden failure stays until a proof test finds it. Tests take no time, and a repair is as good as new."
            }
            Self::Probability => "Each component has a fixed chance of being failed.",
            Self::Reliability => {
                "Nothing is repaired: once a unit has failed, it stays down for the rest of the mission."
            }
            Self::Availability => {
                "A failure shows at once, its repair starts without waiting, and the unit is then as good as new."
            }
        }
    }
}

/// A small chance, with the digits that keep it in its SIL band.
pub fn in_band(chance: f64, band: fn(f64) -> usize) -> String {
    let mut texts = (1..9).map(|decimals| format!("{chance:.decimals$e}"));
    let short = texts.find(|text| text.parse().is_ok_and(|round| band(round) == band(chance)));
    short.filter(|_| chance < 1e-2 && chance > 0.0).unwrap_or_else(|| {
        let round = significant(chance, 3).parse().ok().filter(|round| *round < 1.0);
        probability(round.unwrap_or(chance), 1.0 - chance)
    })
}

/// "Available 99.927%: down 6.4 h a year".
fn verdict(solved: &Solved) -> String {
    let policy = solved.answer();
    let mean = policy.figures.mean_unavailability;
    let digits = in_band(mean, iec::band);
    match (Measure::of(policy), iec::band(mean)) {
        (Measure::Probability, _) => format!("The chance that it is failed is {}", significant(mean, 5)),
        (Measure::Reliability, _) => {
            let mission = planned(solved.plan.system.mission_time, solved.notation);
            format!("It lasts {mission} with a chance of {}", availability(policy.figures.unavailability))
        }
        (Measure::Availability, _) if solved.notation.is_time() => {
            format!("Available {}: down {}", availability(mean), lost_in_a_year(mean))
        }
        (Measure::Availability, _) => format!("Available {}", availability(mean)),
        _ if policy.untested(&solved.plan).is_some() => {
            let own = policy
                .pfh
                .map_or(format!("PFDavg {digits}"), |pfh| format!("PFH {} per hour", significant(pfh, 2)));
            format!("{own}, over a mission too short for a SIL band")
        }
        (Measure::Pfh, _) => {
            let pfh = policy.pfh.unwrap_or(0.0);
            format!(
                "PFH {} per hour, in {}",
                in_band(pfh, iec::high_demand_band),
                band_in_words(iec::high_demand_band(pfh))
            )
        }
        (Measure::Pfd, band) => format!("PFDavg {digits}, in {}", band_in_words(band)),
    }
}

pub fn band_in_words(band: usize) -> String {
    if band == 0 { "no SIL band".to_owned() } else { format!("the SIL {band} band") }
}

/// The mean time between spurious trips.
fn between_trips(rate: f64, notation: Notation) -> String {
    match rate.recip() {
        time if time.is_infinite() => "never".to_owned(),
        time if notation.is_time() && time >= YEAR => format!("one in {} years", grouped(time / YEAR, 2)),
        time => format!("one in {}", notation.time(time)),
    }
}

pub fn headline(solved: &Solved) -> String {
    match &solved.optimum {
        Some(optimum) => format!("Use {}", optimum.policy.describe(solved.notation)),
        None => verdict(solved),
    }
}

fn cost_rate(solved: &Solved, policy: &Policy) -> f64 {
    policy.figures.total_cost / solved.plan.system.mission_time
}

/// `leading` is the place of the most important component, where there are several.
pub fn summary(solved: &Solved, shares: &[f64], leading: Option<usize>) -> String {
    let answer = solved.answer();
    let notation = solved.notation;
    let figures = &answer.figures;
    let how = figures.accuracy.brief();
    let mut sentences = Vec::new();
    if let Some(optimum) = &solved.optimum {
        let misses = solved.misses_target(&solved.present);
        let today = (!misses).then(|| Baseline::today(cost_rate(solved, &solved.present)));
        let proof = if optimum.is_proven { "proven the cheapest" } else { "not proven the cheapest" };
        if figures.total_cost > 0.0 {
            sentences.push(cost_sentence(
                cost_rate(solved, answer),
                today,
                &format!("{how}, {proof}"),
                notation,
            ));
        }
        sentences.extend((figures.total_cost == 0.0).then(|| "Nothing has a cost, so this is the design with the fewest units and tests that meets the target.".to_owned()));
        sentences.extend(misses.then(|| "Today's design misses the target.".to_owned()));
        sentences.push(format!("{}.", verdict(solved)));
    }
    let cause = leading.map(|place| (&answer.components[place].name, shares[place]));
    sentences.extend(
        cause.filter(|(_, share)| *share > 0.0).map(|(name, share)| {
            format!("The main cause is {name}, with {} of that.", percent(share.min(1.0)))
        }),
    );
    match Measure::of(answer) {
        Measure::Pfd => sentences
            .push(format!("The risk reduction factor is {}.", rounded(figures.mean_unavailability.recip()))),
        Measure::Availability if figures.failure_frequency > 0.0 => sentences.push(format!(
            "Outages{}: {}.",
            notation.for_fleet(),
            notation.frequency(figures.failure_frequency)
        )),
        _ => {}
    }
    sentences.extend(
        answer
            .spurious_trips
            .iter()
            .map(|trips| format!("Spurious trips: {}.", between_trips(trips.rate, notation))),
    );
    match &solved.optimum {
        Some(_) if figures.total_cost > 0.0 => {}
        None if figures.total_cost > 0.0 => {
            sentences.push(cost_sentence(cost_rate(solved, answer), None, &how, notation))
        }
        _ => sentences.push(format!("The figures are {how}.")),
    }
    sentences.join(" ")
}

pub fn key_table(solved: &Solved) -> Table {
    let notation = solved.notation;
    let facts = |policy: &Policy| {
        let figures = &policy.figures;
        let mean = figures.mean_unavailability;
        let design = |one: &Component| {
            let test = one
                .test
                .map(|test| format!(", tested {}", crate::text::calendar::every(test.interval, notation)));
            Fact::new(&one.name, format!("{}oo{}{}", one.required, one.units, test.unwrap_or_default()))
        };
        let mut facts = match Measure::of(policy) {
            Measure::Probability => vec![Fact::new("Chance of failure", significant(mean, 5))],
            Measure::Reliability => {
                vec![Fact::new("Lasts the mission", availability(figures.unavailability))]
            }
            Measure::Availability => vec![Fact::new("Availability", availability(mean))],
            Measure::Pfh => {
                vec![Fact::new("PFH, per hour", in_band(policy.pfh.unwrap_or(0.0), iec::high_demand_band))]
            }
            Measure::Pfd => vec![
                Fact::new("PFDavg", in_band(mean, iec::band)),
                Fact::new("Risk reduction factor", rounded(mean.recip())),
            ],
        };
        match Measure::of(policy) {
            Measure::Availability => {
                facts.extend(notation.is_time().then(|| Fact::new("Downtime", lost_in_a_year(mean))));
                let outages = figures.failure_frequency;
                facts.extend((outages > 0.0).then(|| Fact::frequency("Outages", outages, notation)));
            }
            Measure::Probability | Measure::Reliability | Measure::Pfd if notation.fleet() > 1 => {
                let failed = if policy.is_tested() { mean } else { figures.unavailability };
                let expected = significant(failed * notation.fleet() as f64, 2);
                facts.push(Fact::new(format!("Failed systems{}", notation.for_fleet()), expected));
            }
            _ => {}
        }
        facts.extend(
            policy
                .spurious_trips
                .iter()
                .map(|trips| Fact::new("Spurious trips", between_trips(trips.rate, notation))),
        );
        facts.extend((figures.total_cost > 0.0).then(|| Fact::cost(cost_rate(solved, policy), notation)));
        facts.extend(policy.open().filter(|_| solved.optimum.is_some()).map(design));
        facts
    };
    decision_table(solved.optimum.as_ref().map(|optimum| &optimum.policy), Some(&solved.present), facts)
}

/// The Fussell–Vesely importances in the measure's own unit. `ranked` has the most important first.
pub fn causes(solved: &Solved, shares: &[f64], ranked: &[usize]) -> Bars {
    let Policy { components, figures, .. } = solved.answer();
    let is_downtime = Measure::of(solved.answer()) == Measure::Availability && solved.notation.is_time();
    let bar = |&place: &usize| {
        let share = shares[place];
        let lost = share * figures.mean_unavailability;
        let (to, note) =
            if is_downtime { (lost * YEAR, lost_in_a_year(lost)) } else { (100.0 * share, percent(share)) };
        (share > 0.0).then(|| Bar { label: components[place].name.clone(), from: 0.0, to, note })
    };
    let (title, axis) = match Measure::of(solved.answer()) {
        _ if is_downtime => ("What causes the downtime", Axis::new("Downtime", "h a year")),
        Measure::Pfh => ("What causes the PFH", Axis::new("Fussell–Vesely importance", "%")),
        Measure::Pfd => ("What causes the PFDavg", Axis::new("Fussell–Vesely importance", "%")),
        _ => ("What causes the failures", Axis::new("Fussell–Vesely importance", "%")),
    };
    Bars {
        title: title.to_owned(),
        axis,
        centre: None,
        bars: ranked.iter().take(BARS).filter_map(bar).collect(),
    }
}

/// The first few of some bars, for reading under the answer.
pub fn leading(bars: &Bars) -> Table {
    let rows = bars.bars.iter().take(5).map(|bar| vec![Datum::text(&bar.label), Datum::text(&bar.note)]);
    Table::new("", &[&bars.title, ""], rows.collect())
}
