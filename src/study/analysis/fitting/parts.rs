//! Each group, and each failure mode, fitted alone.

use statrs::function::gamma::checked_gamma_ur;

use super::evidence::{Evidence, Part, check_figures};
use super::{figures, plot};
use crate::error::{Error, Result};
use crate::life::records::Records;
use crate::life::{Fit, Life, Observation, Question, Totals};
use crate::search::Monitor;
use crate::study::report::DoubtKind;
use crate::study::report::{Datum, Figure, Graphic, Report, Section, Series, Table};
use crate::text::Words;
use crate::text::figures::{grouped, significant};
use crate::text::notation::Notation;

const MOST_GROUPS: usize = 200;
/// A column with more causes than this is free text.
const MOST_MODES: usize = 30;
const PLOTTED: usize = 4;

/// The doubts about parts that stand before the answer. Any more are warnings.
const LEADING: usize = 3;

/// The groups, or the modes, as they are fitted one after another.
struct Fitted<'a> {
    key: &'static str,
    noun: &'static str,
    question: Question,
    notation: Notation,
    monitor: &'a dyn Monitor,
    parts: Vec<Part>,
    has_failed: Vec<bool>,
    lines: Vec<Vec<Datum>>,
    points: Vec<Series>,
}

impl Fitted<'_> {
    /// Adds one part's figures to the report.
    fn add(&mut self, report: &mut Report, name: &str, evidence: &Evidence) -> Result<()> {
        self.monitor.check()?;
        let rows = evidence.rows;
        let totals = Totals::of(rows);
        let path = [self.key, name];
        let part = evidence
            .fit(name, &totals, self.question, self.notation)
            .unwrap_or_else(|_| evidence.unfitted(name));
        let mut own = figures::census(rows).0;
        own.extend(
            evidence.first.map(|first| Figure::new("first", "First stretch", Datum::text(first.word()))),
        );
        own.extend(part.checks.first().into_iter().flat_map(check_figures));
        report.sections.push(Section {
            path: path.map(str::to_owned).into(),
            title: name.to_owned(),
            figures: own,
        });
        report.sections.extend(
            part.fits.iter().zip(&part.checks).map(|(fit, check)| figures::section(&path, fit, check)),
        );
        if totals.failures == 0.0 && totals.time > 0.0 {
            report.sections.extend(figures::without_failures(&path, rows, self.question));
        }
        for doubt in part.doubts().iter().map(|doubt| doubt.of(name)) {
            match doubt.kind == DoubtKind::Disagreement && report.doubts.len() < LEADING {
                true => report.doubts.push(doubt),
                false => report.warnings.push(doubt.text),
            }
        }
        let shown = part.fit_like("weibull").or(part.fits.first());
        let check =
            part.fits.iter().zip(&part.checks).find(|(fit, _)| Some(*fit) == shown).map(|(_, check)| check);
        let happened = evidence.exposure.map_or(totals.failures as usize, |exposure| exposure.failures);
        self.lines.push(vec![
            Datum::text(name),
            Datum::Count(happened),
            check.map_or(Datum::Missing, |check| Datum::Text(grouped(check.expected, 3))),
            shown.map_or(Datum::Missing, |fit| Datum::Text(figures::limited(&fit.b10))),
            Datum::Text(shown.map_or("no fit".to_owned(), figures::parameters)),
        ]);
        self.points.extend(shown.filter(|_| self.parts.len() < PLOTTED).map(
            |fit| match totals.is_truncated {
                true => plot::truncated_points(Some(""), rows, fit),
                false => plot::points(Some(""), rows, &totals),
            },
        ));
        self.parts.push(part);
        self.has_failed.push(totals.failures > 0.0);
        Ok(())
    }

    /// Adds a table and a plot of the parts' Weibull lives.
    fn draw(&mut self, report: &mut Report) {
        let lives: Vec<(&str, &Fit)> = (self.parts.iter().take(PLOTTED))
            .filter_map(|part| Some((part.name.as_str(), part.fit_like("weibull").or(part.fits.first())?)))
            .collect();
        let title = format!("By {}", self.noun.to_lowercase());
        let columns = [self.noun, "Failures", "Implied", "B10 life", "Parameters (95% limits)"];
        let chart = plot::chart(
            &format!("Probability plot {}", title.to_lowercase()),
            &lives,
            std::mem::take(&mut self.points),
        );
        if !self.parts.is_empty() {
            report.graphics.push(Graphic::Table(Table::new(
                &title,
                &columns,
                std::mem::take(&mut self.lines),
            )));
            report.graphics.extend(chart.map(Graphic::Chart));
        }
    }
}

/// The likelihood ratio of a life for each group to one for all, on the richest life that all of them have.
fn test(report: &mut Report, pooled: &[Fit], groups: &[Part], has_failed: &[bool]) {
    // A group without a failure is fitted best by a life that never ends, whose likelihood is 1.
    let ratio = |life: &str| {
        let whole = pooled.iter().find(|fit| fit.life.name() == life)?;
        let own = groups.iter().enumerate().map(|(place, group)| {
            group.fit_like(life).map(|fit| fit.log_likelihood).or_else(|| (!has_failed[place]).then_some(0.0))
        });
        Some((
            whole.life,
            (2.0 * (own.sum::<Option<f64>>()? - whole.log_likelihood)).max(1e-300),
            whole.freedom * (groups.len() - 1),
        ))
    };
    let Some((life, statistic, freedom)): Option<(Life, _, _)> =
        (groups.len() > 1).then(|| ratio("weibull").or_else(|| ratio("exponential"))).flatten()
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

/// The modes that some unit of a table of lives has failed by.
fn causes(records: &Records) -> Vec<u32> {
    let failures = records.rows.iter().zip(&records.modes.of_rows).filter(|(one, _)| one.has_failed());
    let mut causes: Vec<u32> = failures.map(|(_, mode)| *mode).collect();
    causes.sort_unstable();
    causes.dedup();
    causes
}

/// Gives the groups.
pub fn add_all(
    report: &mut Report,
    records: &Records,
    pooled: &[Fit],
    question: Question,
    notation: Notation,
    monitor: &dyn Monitor,
) -> Result<Vec<Part>> {
    let [mut groups, mut modes] = [("groups", "Group"), ("modes", "Mode")].map(|(key, noun)| {
        let (parts, has_failed, lines, points) = Default::default();
        Fitted { key, noun, question, notation, monitor, parts, has_failed, lines, points }
    });
    let causes = causes(records);
    let histories = records.histories.as_ref();
    if histories.map_or(records.groups.names.len(), |own| own.groups().len()) > MOST_GROUPS {
        return Err(Error::input(format!("that column has more than the limit of {MOST_GROUPS} groups"))
            .in_source("--by"));
    }
    let has_few_modes = histories.map_or(causes.len(), |own| own.modes().len()) <= MOST_MODES;
    if let Some(histories) = histories {
        let few_modes = if has_few_modes { histories.modes() } else { &[] };
        for (fitted, parts) in [(&mut groups, histories.groups()), (&mut modes, few_modes)] {
            for part in parts {
                let assets = histories.of_part(part);
                fitted.add(
                    report,
                    &part.name,
                    &Evidence::of_history(&histories.lives(&assets), &assets, parts.len()),
                )?;
            }
        }
    }
    for (name, place) in records.groups.names.iter().zip(0..) {
        let own = records.rows.iter().zip(&records.groups.of_rows).filter(|(_, group)| **group == place);
        groups.add(report, name, &Evidence::of_rows(&own.map(|(one, _)| *one).collect::<Vec<_>>()))?;
    }
    // Another mode's failure would have to be both a suspension and what put the unit in the records.
    let is_truncated = !causes.is_empty() && Totals::of(&records.rows).is_truncated;
    for &place in causes.iter().filter(|_| has_few_modes && !is_truncated) {
        let own = |(one, mode): (&Observation, &u32)| if *mode == place { *one } else { one.suspended() };
        let rows: Vec<Observation> = records.rows.iter().zip(&records.modes.of_rows).map(own).collect();
        modes.add(report, &records.modes.names[place as usize], &Evidence::of_rows(&rows))?;
    }
    groups.draw(report);
    test(report, pooled, &groups.parts, &groups.has_failed);
    modes.draw(report);
    report.warnings.extend(
        (!has_few_modes)
            .then(|| format!("There are more than {MOST_MODES} modes, so they are not fitted apart.")),
    );
    report.warnings.extend(
        is_truncated.then(|| "The modes of right-truncated records are not fitted apart.".to_owned()),
    );
    report.assumptions.extend((!modes.parts.is_empty()).then(|| match histories {
        Some(_) => "Each mode is a part of its own, which only its own failures and planned renewals make new.".to_owned(),
        None => "The modes are independent. For each, a failure by another is a suspension when the unit was last seen working.".to_owned(),
    }));
    Ok(groups.parts)
}
