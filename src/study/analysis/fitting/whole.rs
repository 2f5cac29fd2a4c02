//! The fit of a whole file.

use std::path::Path;

use super::evidence::{Evidence, Part, check_figures, check_sentence, first_stretch_sentence};
use super::{figures, history, parts, plot};
use crate::error::{Error, Result};
use crate::life::records::{Description, Hints, Records};
use crate::life::{Observation, Question, Totals, scale_limit_without_failures};
use crate::search::Monitor;
use crate::study::report::{Datum, DoubtKind, Figure, Graphic, Report, Section};
use crate::text::dates::iso;
use crate::text::figures::figure;
use crate::text::notation::{Notation, Quantity};
use crate::text::{Words, quoted, units};

pub struct Fitting {
    /// It has no fits where nothing has failed.
    pub whole: Part,
    /// Those of `--by`.
    pub groups: Vec<Part>,
    pub report: Report,
}

fn notation_of(records: &Records) -> Notation {
    records.unit.as_ref().map_or(Notation::default(), |unit| Notation::default().with_time(unit))
}

fn question(records: &Records, hints: &Hints) -> Result<Question> {
    let age = |at: &crate::text::amount::Amount| {
        match (&records.unit, at.unit.as_str()) {
            (_, "") => Some(at.value),
            (None, unit) => units::hours_in(unit).map(|hours| at.value * hours),
            (Some(own), unit) => units::are_same(own, unit).then_some(at.value),
        }
        .ok_or_else(|| {
            Error::input(format!(
                "the records are in {}, not in {}",
                records.unit.as_deref().unwrap_or("hours"),
                quoted(&at.unit)
            ))
            .in_source("--at")
        })
    };
    Ok(Question { shape: hints.shape, at: hints.at.as_ref().map(age).transpose()? })
}

fn without_failures(rows: &[Observation], question: Question, counts: &str, notation: Notation) -> Report {
    let limit = |shape: f64| scale_limit_without_failures(rows, shape);
    let (headline, summary) = match question.shape {
        Some(shape) => (
            format!("the scale is above {}", notation.write(Quantity::Time, limit(shape), 5)),
            format!("From {counts}, if the Weibull shape is {}.", figure(shape)),
        ),
        None => (
            format!("the rate is below {}", notation.write(Quantity::Rate, 1.0 / limit(1.0), 5)),
            format!(
                "From {counts}, if the rate is constant. Without a failure the records say nothing of a \
                 shape; --shape takes a known one."
            ),
        ),
    };
    let mut report = Report {
        headline: format!("No failures: {headline}, with 95% confidence"),
        summary,
        sections: figures::without_failures(&[], rows, question),
        ..Report::default()
    };
    report.graphics = report.figure_tables().into_iter().map(Graphic::Table).collect();
    report
}

/// What was read, in words and as figures.
fn add_reading(report: &mut Report, records: &Records, rows: &[Observation], notation: Notation) {
    let ages = rows.iter().map(Observation::end);
    let shortest = ages.clone().fold(f64::INFINITY, f64::min);
    let longest = ages.fold(0.0, f64::max);
    let read = &records.description;
    report.reading = read.sentences(format!(
        "The shortest life is {} and the longest {}.",
        notation.time(shortest),
        notation.time(longest)
    ));
    let mut figures = read_figures(read);
    figures.push(Figure::new("shortest", "Shortest life", Datum::Time(shortest)));
    figures.push(Figure::new("longest", "Longest life", Datum::Time(longest)));
    report.sections.push(Section::new("read", "", figures));
}

fn read_figures(read: &Description) -> Vec<Figure> {
    let mut figures = vec![
        Figure::new("rows", "Rows read", Datum::Count(read.rows)),
        Figure::new("left_out", "Rows left out", Datum::Count(read.left_out.rows())),
        Figure::new("unit", "Unit in the file", Datum::text(&read.unit)),
    ];
    figures.extend(read.sheet.iter().map(|sheet| Figure::new("sheet", "Sheet", Datum::text(sheet))));
    if let Some(dates) = read.dates {
        figures.push(Figure::new("first_date", "First date", Datum::Text(iso(dates.from))));
        figures.push(Figure::new("last_date", "Last date", Datum::Text(iso(dates.to))));
    }
    figures
}

impl Fitting {
    pub fn of_file(path: &Path, hints: &Hints, monitor: &dyn Monitor) -> Result<Self> {
        monitor.progress("reading", 0.0);
        let records = Records::read(path, hints)?;
        monitor.check()?;
        monitor.progress("fitting", 0.5);
        let question = question(&records, hints)?;
        let Some(histories) = &records.histories else {
            return Self::of_records(&records, &Evidence::of_rows(&records.rows), question, monitor)
                .map_err(|error| error.in_source(&records.source));
        };
        let usual = notation_of(&records);
        let notation = histories.currency.as_ref().map_or(usual, |currency| usual.with_currency(currency));
        let fit = || {
            let lives = histories.all_lives();
            let evidence = Evidence::of_history(&lives, &histories.assets, 1);
            // A history has its figures even where its gaps are too few for a life.
            let mut fitting = match Self::of_records(&records, &evidence, question, monitor) {
                Err(Error::Input(_)) if histories.groups().is_empty() => {
                    Self::without_lives(&records, &evidence)
                }
                other => other.map_err(|error| error.in_source(&records.source))?,
            };
            fitting.report.reading.extend(first_stretch_sentence(&lives));
            Ok::<_, Error>(fitting)
        };
        let (fitting, history) = rayon::join(fit, || history::report(histories, question.at, notation));
        let mut fitting = fitting?;
        let of_forecast = history.doubts.iter().filter(|doubt| doubt.kind == DoubtKind::Forecast);
        of_forecast.for_each(|doubt| fitting.whole.doubt_all(doubt));
        let has_failures = histories.assets.iter().any(|asset| asset.failures().next().is_some());
        Ok(Self {
            report: history::with_lives(history, fitting.report, has_failures).shown_in(notation),
            ..fitting
        })
    }

    fn without_lives(records: &Records, evidence: &Evidence) -> Self {
        let report = Report {
            headline: "They are too few to fit one".to_owned(),
            reading: records.description.sentences("There is no whole life between two failures.".to_owned()),
            warnings: records.notes.clone(),
            sections: vec![Section::new("read", "", read_figures(&records.description))],
            notation: notation_of(records),
            ..Report::default()
        };
        Self { whole: evidence.unfitted(""), groups: Vec::new(), report }
    }

    fn of_records(
        records: &Records,
        evidence: &Evidence,
        question: Question,
        monitor: &dyn Monitor,
    ) -> Result<Self> {
        let rows = evidence.rows;
        let totals = Totals::of(rows);
        // A limit from the survivors alone would deny the failures that were left out.
        if totals.failures == 0.0
            && evidence.exposure.is_some_and(|exposure| exposure.failures > 0)
            && records.histories.as_ref().is_some_and(|own| own.groups().is_empty())
        {
            return Err(Error::input("no failure ends a whole life"));
        }
        if totals.time <= 0.0 {
            return Err(Error::input("no unit was watched for any time after its entry"));
        }
        let notation = notation_of(records);
        let (whole, (estimate, (mut census, counts))) = rayon::join(
            || evidence.fit("", &totals, question, notation),
            || (plot::points(None, rows, &totals), figures::census(rows)),
        );
        let whole = whole?;
        let fits = &whole.fits[..];
        let mut report = match fits.first().zip(whole.checks.first()) {
            None => without_failures(rows, question, &counts, notation),
            Some((best, check)) => {
                let estimate =
                    if totals.is_truncated { plot::truncated_points(None, rows, best) } else { estimate };
                let tables = [figures::ranking(fits), figures::predictions(fits, question.at, notation)];
                let agreement =
                    if check.agrees() { format!(" {}", check_sentence(check)) } else { String::new() };
                census.extend(check_figures(check));
                census.push(Figure::new("best", "Best by AICc", Datum::text(best.life.name())));
                let parameters: Vec<String> =
                    best.parameters.iter().map(|p| format!("{} {}", p.name, figure(p.value))).collect();
                let at = question.at.zip(best.reliability.as_ref()).map(|(age, limits)| {
                    format!(" R({}) is {}.", notation.time(age), figures::reliability(limits))
                });
                Report {
                    headline: format!(
                        "{}: {}, {}",
                        if question.shape.is_some() { "With the given shape" } else { "Best fit" },
                        figures::title(best.life),
                        parameters.join(", ")
                    ),
                    summary: format!(
                        "Maximum likelihood from {counts}. 10% fail by {} (95%: {}).{}{agreement}",
                        notation.time(best.b10.value),
                        notation.between(best.b10.lower, best.b10.upper),
                        at.unwrap_or_default()
                    ),
                    sections: fits
                        .iter()
                        .zip(&whole.checks)
                        .map(|(fit, check)| figures::section(&[], fit, check))
                        .collect(),
                    graphics: plot::of_fits(fits, estimate)
                        .map(Graphic::Chart)
                        .into_iter()
                        .chain(tables.map(Graphic::Table))
                        .collect(),
                    doubts: whole.doubts().to_vec(),
                    warnings: figures::warnings(fits, &totals, question.at, notation),
                    assumptions: vec![
                        "When a unit was looked at, or left the records, says nothing of the failure to \
                         come."
                            .to_owned(),
                        "The 95% limits are those of the likelihood ratio, widened for few failures; a \
                         known shape with exact ages has chi-squared ones."
                            .to_owned(),
                    ],
                    ..Report::default()
                }
            }
        };
        census.push(Figure::new("unit", "Unit of age", Datum::text(notation.time_unit())));
        census.extend(
            evidence.first.map(|first| Figure::new("first", "First stretch", Datum::text(first.word()))),
        );
        census.extend(question.at.map(|age| Figure::new("at", "Reliability at", Datum::Time(age))));
        census.extend(records.description.columns.iter().map(|(role, heading)| {
            Figure::new(
                format!("columns.{}", role.word()),
                format!("Column of {}", role.word()),
                Datum::text(heading),
            )
        }));
        report.sections.push(Section::new("", "Records", census));
        let groups = parts::add_all(&mut report, records, fits, question, notation, monitor)?;
        report.warnings.splice(0..0, records.notes.iter().cloned());
        add_reading(&mut report, records, rows, notation);
        report.question = "How long do these parts last?".to_owned();
        Ok(Self { whole, groups, report: report.shown_in(notation) })
    }
}
