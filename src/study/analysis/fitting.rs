//! Failure records, fitted and put into a report.

use std::path::Path;

use crate::error::Result;
use crate::life::records::{self, Hints, Records};
use crate::life::{Fit, Life, Parameter, Totals, fit, plot, rate_limit_without_failures};
use crate::numeric::log_grid;
use crate::numeric::probability::failure_chance;
use crate::study::report::{
    Axis, Chart, Datum, Figure, Graphic, Report, Scale, Section, Series, Stroke, Table,
};
use crate::text::figures::{counted, figure, significant};
use crate::text::notation::{Notation, Quantity};
use crate::text::{decode, table};

/// A difference in AICc below this is no reason to prefer one distribution.
const CLOSE_AICC: f64 = 2.0;

#[derive(Debug, Clone)]
pub struct Fitting {
    /// Best first; empty where nothing has failed.
    pub fits: Vec<Fit>,
    pub report: Report,
}

impl Fitting {
    pub fn of_file(path: &Path, hints: Hints) -> Result<Self> {
        let decoded = decode::read_as(path, table::FILE_LIMIT, hints.dialect.encoding)?;
        records::parse(&decoded.text, hints)
            .map(|records| Records {
                notes: decoded.note().into_iter().chain(records.notes).collect(),
                ..records
            })
            .and_then(Self::of_records)
            .map_err(|error| error.in_source(decode::source_name(path)))
    }

    fn of_records(Records { rows, notes }: Records) -> Result<Self> {
        let totals = Totals::of(&rows);
        let (failures, suspensions) = (totals.failures as usize, (totals.units - totals.failures) as usize);
        let counts = format!("{} and {}", counted(failures, "failure"), counted(suspensions, "suspension"));
        let mut figures = vec![
            Figure::new("failures", "Failures", Datum::Count(failures)),
            Figure::new("suspensions", "Suspensions", Datum::Count(suspensions)),
            Figure::new("total_time", "Total time", Datum::Time(totals.time)),
        ];
        let fits = if failures > 0 { fit(&rows)? } else { Vec::new() };
        let mut report = match fits.first() {
            None => without_failures(totals, &counts),
            Some(best) => {
                figures.push(Figure::new("best", "Best by AICc", Datum::text(best.life.name())));
                Report {
                    headline: format!("Best fit: {}, {}", title(best.life), best.parameters.iter().map(|p| format!("{} {}", p.name, figure(p.value))).collect::<Vec<_>>().join(", ")),
                    summary: format!("Maximum likelihood from {counts}, ranked by AICc; the mean life is {}.", Datum::Time(best.life.mean()).shown(Notation::default())),
                    sections: fits.iter().map(section).collect(),
                    graphics: vec![Graphic::Chart(probability_plot(&plot::positions(&rows), &fits)), Graphic::Table(ranking(&fits))],
                    warnings: doubts(&fits),
                    assumptions: vec![
                        "Suspensions are independent of the failures to come.".to_owned(),
                        "The 95% limits are chi-squared for the rate, and from the observed information otherwise.".to_owned(),
                    ],
                    ..Report::default()
                }
            }
        };
        report.sections.push(Section::new("", "Records", figures));
        report.warnings.splice(0..0, notes);
        Ok(Self { fits, report })
    }
}

fn title(life: Life) -> &'static str {
    if matches!(life, Life::Weibull { .. }) { "Weibull" } else { life.name() }
}

fn without_failures(totals: Totals, counts: &str) -> Report {
    let limit = rate_limit_without_failures(totals.time);
    let figures = [
        ("rate", "Rate", 0.0),
        ("rate_lower", "Lower limit", 0.0),
        ("rate_upper", "Upper limit, one-sided 95%", limit),
        ("log_likelihood", "Log-likelihood", 0.0),
    ];
    Report {
        headline: format!("No failures: the rate is below {} per h, with 95% confidence", figure(limit)),
        summary: format!(
            "From {counts}, if the rate is constant. Without a failure the records say nothing of a shape, so no Weibull or lognormal life can be fitted."
        ),
        sections: vec![Section::new(
            "exponential",
            "exponential",
            figures.map(|(key, label, value)| Figure::new(key, label, Datum::Number(value))).into(),
        )],
        ..Report::default()
    }
}

fn section(fit: &Fit) -> Section {
    let limits = |&Parameter { name, value, lower, upper }: &Parameter| {
        [("", value), ("_lower", lower), ("_upper", upper)].map(|(suffix, value)| {
            Figure::new(
                format!("{name}{suffix}"),
                format!("{name}{}", suffix.replace('_', ", ")),
                Datum::Number(value),
            )
        })
    };
    let scores = [
        ("log_likelihood", "Log-likelihood", fit.log_likelihood),
        ("aicc", "AICc", fit.aicc),
        ("mean", "Mean life", fit.life.mean()),
    ];
    let figures = fit
        .parameters
        .iter()
        .flat_map(limits)
        .chain(scores.map(|(key, label, value)| Figure::new(key, label, Datum::Number(value))));
    Section::new(fit.life.name(), title(fit.life), figures.collect())
}

/// One row for each fit, in their order.
fn ranking(fits: &[Fit]) -> Table {
    let parameter = |p: &Parameter| {
        format!(
            "{} {} ({}..{})",
            p.name,
            significant(p.value, 4),
            significant(p.lower, 3),
            significant(p.upper, 3)
        )
    };
    let row = |fit: &Fit| {
        let parameters = fit.parameters.iter().map(parameter).collect::<Vec<_>>().join(", ");
        vec![
            Datum::text(title(fit.life)),
            Datum::Text(if fit.aicc.is_finite() { format!("{:.1}", fit.aicc) } else { "-".to_owned() }),
            Datum::Text(parameters),
        ]
    };
    Table::new(
        "Fits, best first",
        &["Life", "AICc", "Parameters (95% limits)"],
        fits.iter().map(row).collect(),
    )
}

fn probability_plot(positions: &[(f64, f64)], fits: &[Fit]) -> Chart {
    let (first, last) =
        positions.first().zip(positions.last()).map_or((1.0, 1.0), |(first, last)| (first.0, last.0));
    let (lowest, highest) = positions
        .first()
        .zip(positions.last())
        .map_or((0.0, 1.0), |(first, last)| (0.3 * first.1, (3.0 * last.1).min(0.5 + 0.5 * last.1)));
    let line = |fit: &Fit| {
        let points = log_grid(
            first * (first / last).powf(0.05) * 0.999,
            last * (last / first).powf(0.05) * 1.001,
            120,
        )
        .map(|time| (time, failure_chance(fit.life.cumulative_hazard(time))));
        Series::new(
            title(fit.life),
            Stroke::Line,
            points
                .filter(|(_, share)| (lowest..=highest).contains(share))
                .map(|(time, share)| (time, 100.0 * share)),
        )
    };
    let failures =
        Series::new("Failures", Stroke::Dots, positions.iter().map(|&(time, share)| (time, 100.0 * share)));
    let (x, y) = (
        Axis::of("Time", Quantity::Time).scaled(Scale::Log),
        Axis::new("Failed", "%").scaled(Scale::Weibull),
    );
    Chart::new("Probability plot", x, y, fits.iter().map(line).chain([failures]).collect())
}

fn doubts(fits: &[Fit]) -> Vec<String> {
    match fits {
        [_] => vec!["No failure comes before the longest time in the records, so a Weibull or lognormal likelihood has no maximum.".to_owned()],
        [best, next, ..] if next.aicc - best.aicc < CLOSE_AICC => {
            vec![format!("The records hardly tell the {} life from the {} one: their AICc differ by less than {CLOSE_AICC}.", title(best.life), title(next.life))]
        }
        _ => Vec::new(),
    }
}
