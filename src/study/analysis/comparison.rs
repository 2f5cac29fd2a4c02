//! Several studies side by side: the inputs that differ, the answers, and their curves on one chart.

use std::collections::HashSet;

use crate::error::{Error, Result};
use crate::numeric::accuracy::Accuracy;
use crate::numeric::least;
use crate::search::{Monitor, Subtask};
use crate::study::document::{Document, Entry, Inputs};
use crate::study::kind::{SolvedStudy, StudyKind};
use crate::study::observer::WithCharts;
use crate::study::report::{Chart, Datum, Figure, Graphic, Mark, Report, Scale, Section, Series, Table};
use crate::study::schema::field::FieldSection;
use crate::study::schema::shown;
use crate::study::schema::value::{self, Value};
use crate::text::clip;
use crate::text::currency::same_currency;
use crate::text::figures::{count, counted};
use crate::text::notation::Notation;

/// The differing inputs that a report lists.
const LISTED: usize = 40;

/// A study that is to be compared.
pub struct Candidate {
    pub name: String,
    pub kind: &'static StudyKind,
    pub document: Document,
}

#[derive(Debug)]
pub struct Compared {
    pub name: String,
    pub kind: &'static StudyKind,
    pub report: Report,
    score: Figure,
    words: String,
}

/// One input, as each study has it.
#[derive(Debug)]
pub struct Difference {
    pub key: String,
    pub values: Vec<Option<Value>>,
    /// With their units.
    shown: Vec<String>,
}

#[derive(Debug)]
pub struct Comparison {
    pub studies: Vec<Compared>,
    pub differences: Vec<Difference>,
}

impl Comparison {
    pub fn run(candidates: &[Candidate], monitor: &dyn Monitor) -> Result<Self> {
        if candidates.len() < 2 {
            return Err(Error::input("a comparison takes two studies or more"));
        }
        let inputs =
            candidates.iter().map(|one| one.kind.validate(&one.document)).collect::<Result<Vec<Inputs>>>()?;
        let mut studies: Vec<Compared> = Vec::new();
        for (Candidate { name, kind, document }, done) in candidates.iter().zip(0..) {
            let [from, to] = [done, done + 1].map(|done| f64::from(done) / candidates.len() as f64);
            let SolvedStudy { solution, report } =
                kind.run(document, &WithCharts(Subtask::new(monitor, from, to)))?;
            monitor.check()?;
            let is_taken = candidates.iter().filter(|other| other.name == *name).count() > 1;
            let name = if is_taken { format!("{name} ({})", done + 1) } else { name.clone() };
            studies.push(Compared {
                name,
                kind,
                report,
                score: solution.score(),
                words: solution.decision().words,
            });
        }
        Ok(Self { differences: differences(&inputs, &studies), studies })
    }

    /// All are shown in the first one's unit of time, each with its own currency.
    fn notation(&self, study: &Compared) -> Notation {
        self.studies[0].report.notation.with_currency(study.report.notation.currency())
    }

    /// The figures of the answers, each once, with the value that each study has.
    pub fn answers(&self) -> Vec<(&Figure, Vec<Option<&Figure>>)> {
        fn figures(study: &Compared) -> impl Iterator<Item = &Figure> {
            study.report.answer().into_iter().flat_map(Section::listed)
        }
        let mut seen = HashSet::new();
        let scores = self
            .studies
            .iter()
            .filter_map(|study| figures(study).find(|figure| figure.key == study.score.key));
        let firsts =
            scores.chain(self.studies.iter().flat_map(figures)).filter(|figure| seen.insert(&figure.key));
        firsts
            .map(|first| {
                (
                    first,
                    self.studies
                        .iter()
                        .map(|study| figures(study).find(|own| own.key == first.key))
                        .collect(),
                )
            })
            .collect()
    }

    fn table(&self) -> Table {
        let row = |label: &str, cells: Vec<String>| {
            [Datum::text(label)]
                .into_iter()
                .chain(cells.iter().map(|cell| Datum::Text(clip(cell, 44))))
                .collect::<Vec<_>>()
        };
        let of_each = |of: &dyn Fn(&Compared) -> String| self.studies.iter().map(of).collect();
        let mut rows: Vec<_> =
            self.differences.iter().take(LISTED).map(|input| row(&input.key, input.shown.clone())).collect();
        if self.differences.len() > LISTED {
            rows.push(row(
                &format!("and {} more", count(self.differences.len() - LISTED)),
                of_each(&|_| String::new()),
            ));
        }
        rows.push(row("", of_each(&|_| String::new())));
        for (first, figures) in self.answers() {
            let cells = figures.iter().zip(&self.studies).map(|(figure, study)| {
                figure.map_or("-".to_owned(), |figure| figure.shown(self.notation(study)))
            });
            rows.push(row(&first.label, cells.collect()));
        }
        rows.push(row(
            "Obtained",
            of_each(&|study| study.report.accuracy.map_or("-".to_owned(), Accuracy::brief)),
        ));
        let columns: Vec<&str> = ["Inputs that differ"]
            .into_iter()
            .chain(self.studies.iter().map(|study| study.name.as_str()))
            .collect();
        Table::new("Side by side", &columns, rows)
    }

    /// Each study's own curve, for every chart that two or more of them have.
    fn charts(&self) -> Vec<Chart> {
        fn charts(study: &Compared) -> impl Iterator<Item = &Chart> {
            study.report.graphics.iter().filter_map(Graphic::as_chart)
        }
        let mut seen = HashSet::new();
        let firsts = self.studies.iter().flat_map(charts).filter(|chart| seen.insert(&chart.title));
        let laid_over = |first: &Chart| {
            let mut all = Chart::new(&first.title, first.x.clone(), first.y.clone(), Vec::new());
            for (study, chart) in self
                .studies
                .iter()
                .filter_map(|study| Some((study, charts(study).find(|chart| chart.title == first.title)?)))
            {
                all.series.extend(
                    chart.series.first().map(|series| Series { label: study.name.clone(), ..series.clone() }),
                );
                all.marks.extend(chart.marks.iter().filter(|(mark, _)| *mark == Mark::Best));
                all.y.ceiling = all.y.ceiling.zip(chart.y.ceiling).map(|(a, b)| a.max(b));
                if chart.x.scale == Scale::Log {
                    all.x.scale = Scale::Log;
                }
            }
            (all.series.len() > 1).then_some(all)
        };
        firsts.filter_map(laid_over).collect()
    }

    /// The best score, where all have the same kind of score in the same money.
    fn winner(&self) -> Option<&Compared> {
        let first = &self.studies[0];
        let is_alike =
            |study: &Compared| study.score.key == first.score.key && study.score.label == first.score.label;
        let sign = if first.score.key == "reliability" { -1.0 } else { 1.0 };
        let best = least(&self.studies, |study| sign * study.score.value.number().unwrap_or(f64::NAN))?;
        let is_alone = self.studies.iter().filter(|study| study.score.value == best.score.value).count() == 1;
        (self.studies.iter().all(is_alike) && self.currencies().is_none() && is_alone).then_some(best)
    }

    /// Two that differ.
    fn currencies(&self) -> Option<[&str; 2]> {
        let mut named = self
            .studies
            .iter()
            .map(|study| study.report.notation.currency())
            .filter(|currency| !currency.is_empty());
        let first = named.next()?;
        Some([first, named.find(|other| !same_currency(first, other))?])
    }

    pub fn report(&self) -> Report {
        let own = self.studies.iter().flat_map(|study| {
            study.report.all_warnings().into_iter().map(|warning| format!("{}: {warning}", study.name))
        });
        let money = self
            .currencies()
            .map(|[a, b]| format!("The studies have both {a} and {b}, and no exchange rate is applied."));
        let (headline, summary) = match self.winner() {
            Some(best) => (
                format!("{} has the best {}", best.name, best.score.label.to_lowercase()),
                format!("{}: {}.", best.score.shown(self.notation(best)), best.words),
            ),
            None => (
                format!("{} studies side by side", self.studies.len()),
                format!("They differ in {}.", counted(self.differences.len(), "input")),
            ),
        };
        let graphics = [Graphic::Table(self.table())]
            .into_iter()
            .chain(self.charts().into_iter().map(Graphic::Chart))
            .collect();
        Report {
            headline,
            summary,
            graphics,
            warnings: money.into_iter().chain(own).collect(),
            ..Report::default()
        }
        .shown_in(self.studies[0].report.notation)
    }
}

/// By value, so that "1 wk" is 168, and a default is the same as its value written out.
fn differences(inputs: &[Inputs], studies: &[Compared]) -> Vec<Difference> {
    let mut seen = HashSet::new();
    let entries = inputs.iter().flat_map(Inputs::entries).filter(|entry| {
        entry.key == "kind" || !matches!(entry.field.section, FieldSection::Header | FieldSection::Display)
    });
    let difference = |Entry { key, .. }: &Entry| {
        let of = |(inputs, study): (&Inputs, &Compared)| {
            let (field, typed) =
                inputs.schema.field(key).filter(|field| inputs.applies(field, key)).zip(inputs.typed(key))?;
            let value = inputs
                .entry(key)
                .map(|entry| entry.value.clone())
                .or_else(|| value::parse(field.value_type, typed).ok())?;
            Some((
                value,
                shown::shown(
                    field.value_type,
                    typed,
                    studies[0].report.notation.with_currency(study.report.notation.currency()),
                ),
            ))
        };
        let (values, shown): (Vec<_>, _) = inputs
            .iter()
            .zip(studies)
            .map(of)
            .map(|own| own.map_or((None, "-".to_owned()), |(value, shown)| (Some(value), shown)))
            .unzip();
        let is_same = |pair: &[Option<Value>]| match pair {
            [Some(Value::Number(a)), Some(Value::Number(b))] => a == b || (a / b - 1.0).abs() < 1e-14,
            _ => pair[0] == pair[1],
        };
        (!values.windows(2).all(is_same)).then(|| Difference { key: key.clone(), values, shown })
    };
    entries.filter(|entry| seen.insert(entry.key.to_lowercase())).filter_map(difference).collect()
}
