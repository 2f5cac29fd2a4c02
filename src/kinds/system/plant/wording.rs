//! A plant's answer in the engineer's words.

use strum::VariantArray;

use super::solve::{Neighbour, Searched, Solved, misses_target};
use crate::engine::plant::design::Subject;
use crate::engine::plant::evaluate::{Evaluated, Method};
use crate::engine::plant::first_outage::FirstOutage;
use crate::engine::plant::problem::Plant;
use crate::engine::plant::transitions::Cause;
use crate::engine::system::iec;
use crate::kinds::system::wording::is_repaired;
use crate::kinds::system::wording::{Measure, band_in_words, in_band};
use crate::study::report::{Axis, Bar, Bars, Baseline, Datum, Fact, Table, cost_sentence, decision_table};
use crate::text::calendar::{every, lost_in_a_year, planned};
use crate::text::figures::{availability, count, counted, listed, ordinal, percent, significant};
use crate::text::notation::{Notation, YEAR};

const BARS: usize = 12;

pub fn cause_in_words(cause: Cause) -> &'static str {
    match cause {
        Cause::Repair => "under repair",
        Cause::Crew => "waiting for the crew",
        Cause::Spare => "waiting for a spare",
        Cause::Start => "failed to start",
        Cause::Hidden => "failed unseen",
        Cause::Failed => "failed, not repaired",
    }
}

pub fn measure(plant: &Plant) -> Measure {
    let has_standby = plant.used().any(|place| plant.services[place].standby.is_some());
    match Measure::of_components(&plant.system.components) {
        _ if plant.has_capacities() => Measure::Availability,
        Measure::Pfd if has_standby => Measure::Availability,
        other => other,
    }
}

/// The SIL band, where the plant is a safety function whose mission holds its tests.
pub fn band(Evaluated { plant, figures, .. }: &Evaluated) -> Option<usize> {
    let mut spans = plant.used().filter_map(|place| plant.system.components[place].test_span());
    let is_tested = spans.all(|span| span.first <= plant.system.mission_time * (1.0 + 1e-9));
    (measure(plant) == Measure::Pfd && is_tested).then(|| iec::band(figures.mean_unavailability.value))
}

/// A share of the time, as hours a year where the study has years.
pub fn loss(share: f64, notation: Notation) -> String {
    if notation.is_time() { lost_in_a_year(share) } else { percent(share) }
}

fn verdict(evaluated: &Evaluated, notation: Notation) -> String {
    let Evaluated { plant, figures, .. } = evaluated;
    let lost = figures.lost_production.value;
    match (band(evaluated), measure(plant), figures.unavailability) {
        _ if plant.has_capacities() => format!(
            "Production availability {}: it loses {}",
            availability(lost),
            loss(lost, notation).replace(" a year", " of full output a year")
        ),
        (Some(band), ..) => format!("PFDavg {}, in {}", in_band(lost, iec::band), band_in_words(band)),
        (_, Measure::Reliability, Some(at_end)) => format!(
            "It lasts {} with a chance of {}",
            planned(plant.system.mission_time, notation),
            availability(at_end.value)
        ),
        _ => format!("Available {}: down {}", availability(lost), loss(lost, notation)),
    }
}

fn name(plant: &Plant, subject: Subject) -> &str {
    match subject {
        Subject::Units(place) | Subject::Interval(place) => &plant.system.components[place].name,
        Subject::Crew(place) => &plant.crews[place].name,
        Subject::Stock(place) => &plant.shelves[place].name,
    }
}

fn choice(plant: &Plant, subject: Subject, value: f64, notation: Notation) -> String {
    let name = name(plant, subject);
    match subject {
        Subject::Units(_) => format!("{value} × {name}"),
        Subject::Interval(_) => format!("{name} tested {}", every(value, notation)),
        Subject::Crew(_) => format!("a crew of {value} ({name})"),
        Subject::Stock(_) if value == 0.0 => format!("no spare {name}"),
        Subject::Stock(_) => format!("{value} × spare {name}"),
    }
}

pub fn design(solved: &Solved) -> String {
    let Some(Searched { best, variables, .. }) = &solved.optimum else { return "as it stands".to_owned() };
    let words: Vec<String> = variables
        .iter()
        .map(|own| choice(&best.plant, own.subject, own.subject.value(&best.plant), solved.notation))
        .collect();
    listed(&words, 6)
}

pub fn headline(solved: &Solved) -> String {
    if solved.optimum.is_some() {
        format!("Use {}", design(solved))
    } else {
        verdict(&solved.present, solved.notation)
    }
}

/// What the larger of two neighbouring designs has that the other lacks.
fn step(plant: &Plant, subject: Subject, [smaller, larger]: [f64; 2], notation: Notation) -> String {
    let name = name(plant, subject);
    let nth = ordinal(larger as usize);
    let article = if nth.starts_with(['e', '8']) || nth.starts_with("11") || nth.starts_with("18") {
        "an"
    } else {
        "a"
    };
    match subject {
        Subject::Interval(_) => {
            format!("testing {name} {} instead of {}", every(larger, notation), every(smaller, notation))
        }
        _ if larger - smaller > 1.0 => {
            format!("going from {smaller} to {}", choice(plant, subject, larger, notation))
        }
        Subject::Units(_) => format!("{article} {nth} {name}"),
        Subject::Crew(_) => format!("{article} {nth} person in {name}"),
        Subject::Stock(_) => format!("{article} {nth} spare {name}"),
    }
}

/// "a third pump does not pay", or "a second spare rotor saves €41,000 a year".
fn advice(plant: &Plant, neighbour: &Neighbour, notation: Notation) -> String {
    let own = neighbour.subject.value(plant);
    let ends = if neighbour.has_more { [own, neighbour.value] } else { [neighbour.value, own] };
    let step = step(plant, neighbour.subject, ends, notation);
    let yearly = notation.yearly(neighbour.extra_cost.abs() / plant.system.mission_time);
    match neighbour {
        Neighbour { has_more: false, meets_target: false, .. } => format!("{step} is needed for the target"),
        Neighbour { extra_cost: ..0.0, .. } => format!("{step} is too close to call"),
        Neighbour { has_more: true, .. } => format!("{step} does not pay"),
        _ => format!("{step} saves {yearly}"),
    }
}

/// The addition that comes nearest to paying, and the one that pays most: among those that change today's design.
fn leading_advice(optimum: &Searched, today: &Plant, notation: Notation) -> Option<String> {
    let plant = &optimum.best.plant;
    let saving = |own: &Neighbour| if own.meets_target { own.extra_cost } else { f64::INFINITY };
    let is_change = |own: &Neighbour| own.subject.value(plant) > own.subject.value(today);
    let side = |has_more: bool| optimum.neighbours.iter().filter(move |own| own.has_more == has_more);
    let more = side(true).min_by(|a, b| a.extra_cost.total_cmp(&b.extra_cost));
    let fewer =
        side(false).max_by(|a, b| is_change(a).cmp(&is_change(b)).then(saving(a).total_cmp(&saving(b))));
    let clauses: Vec<String> =
        more.into_iter().chain(fewer).map(|own| advice(plant, own, notation)).collect();
    let sentence = clauses.join("; ");
    let mut letters = sentence.chars();
    letters.next().map(|first| format!("{}{}.", first.to_uppercase(), letters.as_str()))
}

pub fn neighbours_table(optimum: &Searched, notation: Notation) -> Table {
    let plant = &optimum.best.plant;
    let row = |own: &Neighbour| {
        vec![
            Datum::Text(choice(plant, own.subject, own.value, notation)),
            Datum::Text(format!(
                "{}{}",
                if own.extra_cost < 0.0 { "−" } else { "" },
                notation.yearly(own.extra_cost.abs() / plant.system.mission_time)
            )),
            Datum::Text(advice(plant, own, notation)),
        ]
    };
    Table::new(
        "One more, one fewer",
        &["With instead", "Extra cost", "So"],
        optimum.neighbours.iter().map(row).collect(),
    )
}

/// The loss of one component for one cause.
struct Share {
    component: usize,
    cause: Cause,
    lost: f64,
}

fn shares(evaluated: &Evaluated) -> Vec<Share> {
    let losses = &evaluated.figures.breakdown.losses;
    let of = |component: usize| {
        Cause::VARIANTS.iter().map(move |&cause| Share {
            component,
            cause,
            lost: losses[component][cause as usize],
        })
    };
    let mut all: Vec<Share> = evaluated.plant.used().flat_map(of).filter(|share| share.lost > 0.0).collect();
    all.sort_by(|a, b| b.lost.total_cmp(&a.lost));
    all
}

pub fn causes(evaluated: &Evaluated, notation: Notation) -> Bars {
    let (factor, unit) = if notation.is_time() { (YEAR, "h a year") } else { (100.0, "%") };
    let bar = |share: &Share| Bar {
        label: format!(
            "{}, {}",
            evaluated.plant.system.components[share.component].name,
            cause_in_words(share.cause)
        ),
        from: 0.0,
        to: share.lost * factor,
        note: loss(share.lost, notation),
    };
    Bars {
        title: "Where the loss comes from".to_owned(),
        axis: Axis::new("Loss", unit),
        centre: None,
        bars: shares(evaluated).iter().take(BARS).map(bar).collect(),
    }
}

fn cost_rate(evaluated: &Evaluated) -> f64 {
    evaluated.figures.total_cost(&evaluated.plant).value / evaluated.plant.system.mission_time
}

pub fn summary(solved: &Solved, first: &FirstOutage) -> String {
    let answer = solved.answer();
    let Evaluated { plant, figures, .. } = answer;
    let notation = solved.notation;
    let how = figures.accuracy.brief();
    let has_cost = cost_rate(answer) > 0.0;
    let mut sentences = Vec::new();
    if let Some(optimum) = &solved.optimum {
        let misses = misses_target(&solved.present);
        let today = (!misses).then(|| Baseline::today(cost_rate(&solved.present)));
        let proof = if optimum.found.is_proven { "proven the cheapest" } else { "not proven the cheapest" };
        sentences.extend(
            has_cost.then(|| cost_sentence(cost_rate(answer), today, &format!("{how}, {proof}"), notation)),
        );
        sentences.extend(leading_advice(optimum, &solved.present.plant, notation));
        sentences.extend(misses.then(|| "Today's design misses the target.".to_owned()));
        sentences.push(format!("{}.", verdict(answer, notation)));
    }
    if let [main, _, ..] = &shares(answer)[..] {
        let name = &plant.system.components[main.component].name;
        sentences.push(format!(
            "The main cause is {name} ({}), with {} of that.",
            cause_in_words(main.cause),
            percent(main.lost / figures.lost_production.value)
        ));
    }
    if solved.optimum.is_none() && measure(plant) == Measure::Availability {
        let mission = planned(plant.system.mission_time, notation);
        let chance = first
            .probability
            .filter(|chance| chance.value < 0.99)
            .map(|chance| format!("; the chance of one within {mission} is {}", percent(chance.value)));
        let outages = figures.failure_frequency.value;
        let once = first.probability.filter(|_| !is_repaired(&plant.system.components));
        sentences.extend(
            once.map(|chance| {
                format!("The chance of an outage within {mission} is {}.", percent(chance.value))
            }),
        );
        sentences.extend((outages > 0.0 && is_repaired(&plant.system.components)).then(|| {
            format!(
                "Outages{}: {}{}.",
                notation.for_fleet(),
                notation.frequency(outages),
                chance.unwrap_or_default()
            )
        }));
    }
    match (has_cost, &solved.optimum) {
        (true, Some(_)) => {}
        (true, None) => sentences.push(cost_sentence(cost_rate(answer), None, &how, notation)),
        _ => sentences.push(format!("The figures are {how}.")),
    }
    sentences.join(" ")
}

pub fn key_table(solved: &Solved) -> Table {
    let notation = solved.notation;
    let facts = |own: &Evaluated| {
        let Evaluated { plant, figures, .. } = own;
        let lost = figures.lost_production.value;
        let [share, time] = if plant.has_capacities() {
            ["Production availability", "Full output lost"]
        } else {
            ["Availability", "Downtime"]
        };
        let mut facts = vec![Fact::new(share, availability(lost)), Fact::new(time, loss(lost, notation))];
        facts.extend(
            is_repaired(&plant.system.components)
                .then(|| Fact::frequency("Outages", figures.failure_frequency.value, notation)),
        );
        facts.extend((cost_rate(solved.answer()) > 0.0).then(|| Fact::cost(cost_rate(own), notation)));
        let chosen = |subject: Subject| {
            let value = subject.value(plant);
            let (label, words) = match subject {
                Subject::Units(_) => ("units", count(value as usize)),
                Subject::Interval(_) => ("test", every(value, notation)),
                Subject::Crew(_) => ("crew size", count(value as usize)),
                Subject::Stock(_) => ("stock", count(value as usize)),
            };
            Fact::new(format!("{}, {label}", name(plant, subject)), words)
        };
        facts.extend(
            solved
                .optimum
                .iter()
                .flat_map(|optimum| &optimum.variables)
                .map(|variable| chosen(variable.subject)),
        );
        facts
    };
    decision_table(solved.optimum.as_ref().map(|optimum| &optimum.best), Some(&solved.present), facts)
}

pub fn method(evaluated: &Evaluated) -> String {
    match &evaluated.method {
        Method::Exact(_) if evaluated.figures.dropped > 0.0 => format!(
            "The Markov chain is cut short. The states that were dropped can add at most {} to the unavailability and to the lost production.",
            significant(evaluated.figures.dropped, 2)
        ),
        Method::Exact(exact) if exact.states() == 0 => {
            "The components are independent, and are solved exactly.".to_owned()
        }
        Method::Exact(exact) => format!(
            "The parts that depend on each other are solved as Markov chains, with {} in all.",
            counted(exact.states(), "state")
        ),
        Method::Simulated { obstacle, is_forced, .. } => {
            let why = obstacle.map_or(String::new(), |obstacle| {
                format!(", because {}", obstacle.describe(&evaluated.plant))
            });
            let forced = if *is_forced {
                " Failures are forced and weighted (importance sampling), so that rare ways to an outage are seen too."
            } else {
                ""
            };
            format!("The plant is simulated{why}.{forced}")
        }
    }
}
