//! Each group, and each failure mode, fitted alone.

use statrs::function::gamma::checked_gamma_ur;

use super::{figures, plot};
use crate::error::{Error, Result};
use crate::life::records::Records;
use crate::life::{Fit, Life, Observation, Question, Totals, answer};
use crate::search::Monitor;
use crate::study::report::{Datum, Figure, Graphic, Report, Section, Table};
use crate::text::figures::significant;
use crate::text::quoted;

const MOST_GROUPS: usize = 200;
/// A column with more causes than this is free text.
const MOST_MODES: usize = 30;
const PLOTTED: usize = 4;

/// A group or a mode, with its fits, the best first.
pub struct Part {
    pub name: String,
    pub fits: Vec<Fit>,
}

impl Part {
    fn fit_like(&self, life: &str) -> Option<&Fit> {
        self.fits.iter().find(|fit| fit.life.name() == life)
    }
}

/// Adds the parts' figures under `key`, with a table and a plot of their Weibull lives.
fn add<'a>(
    report: &mut Report,
    [key, noun]: [&str; 2],
    parts: impl Iterator<Item = (&'a str, Vec<Observation>)>,
    question: Question,
    monitor: &dyn Monitor,
) -> Result<Vec<Part>> {
    let mut fitted = Vec::new();
    let mut lines = Vec::new();
    let mut points = Vec::new();
    for (name, rows) in parts {
        monitor.check()?;
        let totals = Totals::of(&rows);
        let path = [key, name];
        let part = Part { name: name.to_owned(), fits: answer(&rows, question).unwrap_or_default() };
        report.sections.push(Section {
            path: path.map(str::to_owned).into(),
            title: name.to_owned(),
            figures: figures::census(&rows).0,
        });
        report.sections.extend(part.fits.iter().map(|fit| figures::section(&path, fit)));
        if totals.failures == 0.0 && totals.time > 0.0 {
            report.sections.extend(figures::without_failures(&path, &rows, question));
        }
        let shown = part.fit_like("weibull").or(part.fits.first());
        let cells = shown.map_or(["no fit".to_owned(), "-".to_owned()], |fit| {
            [figures::parameters(fit), figures::limited(&fit.b10)]
        });
        lines.push(
            [Datum::text(name), Datum::Count(totals.failures as usize)]
                .into_iter()
                .chain(cells.into_iter().rev().map(Datum::Text))
                .collect(),
        );
        points.extend((fitted.len() < PLOTTED && shown.is_some()).then(|| plot::points(Some(""), &rows)));
        fitted.push(part);
    }
    let lives: Vec<(&str, &Fit)> = fitted
        .iter()
        .take(PLOTTED)
        .filter_map(|part| Some((part.name.as_str(), part.fit_like("weibull").or(part.fits.first())?)))
        .collect();
    let title = format!("By {}", noun.to_lowercase());
    report.graphics.push(Graphic::Table(Table::new(
        &title,
        &[noun, "Failures", "B10 life", "Parameters (95% limits)"],
        lines,
    )));
    report.graphics.push(Graphic::Chart(plot::chart(
        &format!("Probability plot {}", title.to_lowercase()),
        &lives,
        points,
    )));
    Ok(fitted)
}

/// The likelihood ratio of a life for each group to one for all, on the richest life that all of them have.
fn test(report: &mut Report, pooled: &[Fit], groups: &[Part], records: &Records) {
    // A group without a failure is fitted best by a life that never ends, whose likelihood is 1.
    let has_failed = |place: usize| {
        records
            .rows
            .iter()
            .zip(&records.groups.of_rows)
            .any(|(one, group)| *group as usize == place && one.has_failed())
    };
    let ratio = |life: &str| {
        let whole = pooled.iter().find(|fit| fit.life.name() == life)?;
        let own = groups.iter().enumerate().map(|(place, group)| {
            group.fit_like(life).map(|fit| fit.log_likelihood).or_else(|| (!has_failed(place)).then_some(0.0))
        });
        Some((
            whole.life,
            (2.0 * (own.sum::<Option<f64>>()? - whole.log_likelihood)).max(1e-300),
            whole.freedom * (groups.len() - 1),
        ))
    };
    let Some((life, statistic, freedom)): Option<(Life, _, _)> =
        ratio("weibull").or_else(|| ratio("exponential")).filter(|_| groups.len() > 1)
    else {
        return;
    };
    let p = checked_gamma_ur(0.5 * freedom as f64, 0.5 * statistic).unwrap_or(1.0);
    let verdict =
        if p < 0.05 { "The groups differ" } else { "The records do not show that the groups differ" };
    report.summary += &format!(
        " {verdict} (likelihood ratio of {} lives, p = {}).",
        figures::title(life),
        significant(p, 2)
    );
    let figures = vec![
        Figure::new("life", "Life", Datum::text(life.name())),
        Figure::new("statistic", "2 ln of the ratio", Datum::Number(statistic)),
        Figure::new("degrees_of_freedom", "Degrees of freedom", Datum::Count(freedom)),
        Figure::new("p_value", "p", Datum::Number(p)),
    ];
    report.sections.push(Section::new("groups_test", "Whether the groups differ", figures));
}

pub fn add_all(
    report: &mut Report,
    records: &Records,
    pooled: &[Fit],
    question: Question,
    monitor: &dyn Monitor,
) -> Result<Vec<Part>> {
    let Records { rows, groups, modes, .. } = records;
    let mut fitted = Vec::new();
    if groups.names.len() > MOST_GROUPS {
        return Err(Error::input(format!("that column has more than the limit of {MOST_GROUPS} groups"))
            .in_source("--by"));
    }
    if !groups.names.is_empty() {
        let own = |place: u32| {
            rows.iter()
                .zip(&groups.of_rows)
                .filter(|(_, group)| **group == place)
                .map(|(one, _)| *one)
                .collect()
        };
        fitted = add(
            report,
            ["groups", "Group"],
            groups.names.iter().zip(0..).map(|(name, place)| (name.as_str(), own(place))),
            question,
            monitor,
        )?;
        test(report, pooled, &fitted, records);
    }
    let mut causes: Vec<u32> =
        rows.iter().zip(&modes.of_rows).filter(|(one, _)| one.has_failed()).map(|(_, mode)| *mode).collect();
    causes.sort_unstable();
    causes.dedup();
    if causes.len() > MOST_MODES {
        report.warnings.push(format!(
            "There are more than {MOST_MODES} modes, such as {}, so they are not fitted apart.",
            quoted(&modes.names[causes[0] as usize])
        ));
    } else if !causes.is_empty() {
        let own = |place: u32| {
            rows.iter()
                .zip(&modes.of_rows)
                .map(|(one, mode)| if *mode == place { *one } else { one.suspended() })
                .collect()
        };
        add(
            report,
            ["modes", "Mode"],
            causes.iter().map(|&place| (modes.names[place as usize].as_str(), own(place))),
            question,
            monitor,
        )?;
        report.assumptions.push("The modes are independent. For each, a failure by another is a suspension when the unit was last seen working.".to_owned());
    }
    Ok(fitted)
}
