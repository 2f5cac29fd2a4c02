//! The frontier of reliability against one budget, and the table of subsystems.

use crate::engine::standby::design::weakest;
use crate::engine::standby::frontier::Frontier;
use crate::engine::standby::problem::amount;
use crate::engine::standby::reliability::break_even_relay;
use crate::engine::standby::{Problem, Solution, Subsystem};
use crate::numeric::probability::failure_chance;
use crate::study::report::{Axis, Chart, Datum, Graphic, Mark, Report, Scale, Series, Stroke, Table};

fn parts_in_words(subsystem: &Subsystem, counts: &[usize]) -> Datum {
    if let [count] = counts {
        return Datum::Count(*count);
    }
    let used = subsystem.parts.iter().zip(counts).zip(1..).filter(|((_, count), _)| **count > 0);
    let words = used.map(|((part, count), number)| {
        format!("{count} × {}", part.name.clone().unwrap_or(format!("type {number}")))
    });
    Datum::Text(words.collect::<Vec<_>>().join(" + "))
}

/// The weakest subsystem is highlighted.
pub fn subsystems(problem: &Problem, solution: &Solution) -> Graphic {
    let design = &solution.design;
    let cumulative_hazards = problem.cumulative_hazards(&solution.design);
    let has_relays = design.relays.iter().any(|&count| count > 0);
    let row = |(place, subsystem): (usize, &Subsystem)| {
        let counts = &design.parts[place];
        let relays = design.relays[place];
        let cumulative_hazard = cumulative_hazards[place];
        let reliability = Datum::Probability {
            value: (-cumulative_hazard).exp(),
            complement: failure_chance(cumulative_hazard),
        };
        let mut row = vec![Datum::text(&subsystem.name), parts_in_words(subsystem, counts), reliability];
        if has_relays {
            let unit =
                subsystem.parts.iter().zip(counts).find(|(_, count)| **count > 0).filter(|_| relays > 0);
            let even =
                unit.and_then(|(part, &count)| break_even_relay(part.cumulative_hazard, count, relays));
            row.extend([
                Datum::Count(relays),
                even.map_or(Datum::Missing, |value| Datum::Probability { value, complement: 1.0 - value }),
            ]);
        }
        row
    };
    let columns = ["Name", "Units", "Reliability", "Relays", "Active is better below relay reliability"];
    let table = Table::new(
        "Subsystems",
        &columns[..if has_relays { 5 } else { 3 }],
        problem.subsystems.iter().enumerate().map(row).collect(),
    );
    Graphic::Table(table.highlighting(Some(weakest(&cumulative_hazards))))
}

/// How the proof has come on.
pub fn gaps(gaps: &[f64]) -> Graphic {
    let points = (1..).map(f64::from).zip(gaps.iter().copied());
    Graphic::Chart(
        Chart::new(
            "Proven gap",
            Axis::new("Round", ""),
            Axis::new("Gap, as a share of −ln R", "").scaled(Scale::Log),
            vec![Series::new("Gap", Stroke::Line, points.clone())],
        )
        .marked(Mark::Best, points.last()),
    )
}

/// A report with graphics only.
pub fn frontier(frontier: &Frontier, optimum: Option<&Solution>, present: Option<&Solution>) -> Report {
    let chart = |label: &str, scale: Scale, of_hazard: fn(f64) -> f64, of: fn(&Solution) -> f64| {
        let mark =
            |solution: &Solution| (amount(&solution.uses, &frontier.resource).unwrap_or(0.0), of(solution));
        let series = Series::new(
            label,
            Stroke::Line,
            frontier.points.iter().map(|&(budget, cumulative_hazard)| (budget, of_hazard(cumulative_hazard))),
        );
        let title = format!(
            "{label} by {}{}",
            frontier.resource,
            if frontier.is_proven { "" } else { " (best found)" }
        );
        let chart = Chart::new(
            title,
            Axis::new(format!("Budget of {}", frontier.resource), ""),
            Axis::new(label, "").scaled(scale),
            vec![series],
        );
        chart.marked(Mark::Present, present.map(mark)).marked(Mark::Best, optimum.map(mark))
    };
    let unreliability = chart("Unreliability", Scale::Log, failure_chance, |solution| solution.unreliability);
    let reliability = chart(
        "Reliability",
        Scale::Linear,
        |cumulative_hazard| (-cumulative_hazard).exp(),
        |solution| solution.reliability,
    );
    let sparklines = vec![Chart { x: Axis::new(&frontier.resource, ""), ..reliability.clone() }];
    Report {
        graphics: vec![Graphic::Chart(unreliability), Graphic::Chart(reliability)],
        sparklines,
        ..Report::default()
    }
}
