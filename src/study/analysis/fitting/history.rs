//! Repair histories, put into words, figures and charts.

use super::evidence::trend_doubt;
use super::ranking::Ranking;
use crate::life::history::{AssetHistory, Limits, MtbfLimits, PowerLaw, Trend, forecast, mean_cumulative};
use crate::life::records::Histories;
use crate::numeric::linear_grid;
use crate::study::report::{
    Axis, Chart, Datum, Doubt, DoubtKind, Figure, Graphic, Report, Section, Series, Sheet, Stroke, Table,
};
use crate::text::figures::{count, counted, grouped};
use crate::text::notation::{Notation, Quantity, YEAR};

const POINTS: usize = 120;
/// A forecast whose top is this many times its bottom, or one failure, is no use.
const WIDE: u64 = 20;

struct Fleet<'a> {
    assets: &'a [AssetHistory],
    failures: usize,
    mtbf: Limits,
    longest: f64,
    trend: Option<Trend>,
    law: Option<PowerLaw>,
    notation: Notation,
}

/// A time between failures, as it is spoken: "41 days".
fn spoken(hours: f64, notation: Notation) -> String {
    match hours {
        _ if !notation.is_time() || hours < 72.0 => notation.time(hours),
        ..17_520.0 => format!("{} days", grouped(hours / 24.0, 2)),
        _ => format!("{} years", grouped(hours / YEAR, 2)),
    }
}

fn with_limits(key: &str, label: &str, limits: Limits, datum: fn(f64) -> Datum) -> [Figure; 3] {
    [("", "", limits.value), ("_lower", ", 95% from", limits.lower), ("_upper", ", to", limits.upper)].map(
        |(end, words, value)| {
            Figure::new(
                format!("{key}{end}"),
                format!("{label}{words}"),
                if value.is_finite() { datum(value) } else { Datum::Missing },
            )
        },
    )
}

impl Fleet<'_> {
    fn trending_law(&self) -> Option<&PowerLaw> {
        self.law.as_ref().filter(|_| self.trend.is_some_and(Trend::is_significant))
    }

    fn trend_sentence(&self) -> String {
        let each = if self.assets.len() > 1 { "each asset has " } else { "" };
        let average = spoken(self.mtbf.value, self.notation);
        match self.trend.filter(|trend| trend.is_testable()).zip(Some(self.trending_law())) {
            None => format!("Too few failures to show a trend: {each}one in {average} on average"),
            Some((_, None)) => format!("No trend: {each}a failure every {average} on average"),
            Some((trend, Some(law))) => {
                let watched = || self.assets.iter().filter(|asset| asset.watched() > 0.0);
                let now =
                    watched().count() as f64 / watched().map(|asset| law.intensity(asset.end)).sum::<f64>();
                let way = if trend.laplace > 0.0 { "worse" } else { "better" };
                format!(
                    "Getting {way}: {each}a failure every {} now, against {average} on average",
                    spoken(now, self.notation)
                )
            }
        }
    }

    /// The next year, or where life is no time, the next tenth of the longest history.
    fn next_span(&self) -> f64 {
        if self.notation.is_time() { YEAR } else { 10f64.powf((0.1 * self.longest).log10().round()) }
    }

    fn forecast(&self) -> Option<[u64; 2]> {
        forecast(self.assets, self.trending_law(), self.next_span())
    }

    /// The forecast in a sentence, or why there can be none.
    fn forecast_sentence(&self) -> Result<String, Doubt> {
        let when = if self.notation.is_time() {
            "next year".to_owned()
        } else {
            format!("in the next {}", self.notation.time(self.next_span()))
        };
        match self.forecast() {
            Some([low, high]) if high <= WIDE * (low + 1) => Ok(format!(
                "Expect {} to {} failures {when} (90% range).",
                count(low as usize),
                count(high as usize)
            )),
            range => {
                let range = range.map_or("any number".to_owned(), |[low, high]| {
                    format!("anything from {} to {}", count(low as usize), grouped(high as f64, 2))
                });
                let text = format!(
                    "The records are too short to forecast from: the failures {when} could be {range} (90% range)."
                );
                Err(Doubt::new(DoubtKind::Forecast, text))
            }
        }
    }

    fn chart(&self, is_dated: bool) -> Chart {
        let times: Vec<f64> = linear_grid(0.0, self.longest, POINTS).collect();
        let means = mean_cumulative(self.assets, &times);
        let band: Vec<_> =
            times.iter().zip(&means).map(|(time, mean)| (*time, [mean.lower, mean.upper])).collect();
        let mut series = vec![Series::new(
            "Observed",
            Stroke::Line,
            times.iter().zip(&means).map(|(time, mean)| (*time, mean.value)),
        )];
        series.extend(
            self.law.map(|law| Series::curve("Power law", times.iter().copied(), |time| law.expected(time))),
        );
        series.extend(Series::band("95% band", &band));
        let across = match is_dated {
            true => Axis { factor: 1.0 / YEAR, ..Axis::new("Time watched", "years") },
            false => Axis::of("Age", Quantity::Time),
        };
        Chart::new("Cumulative failures of one asset", across, Axis::new("Failures", ""), series)
    }

    fn figures(&self, merged: usize, at: Option<f64>) -> Vec<Figure> {
        let mut figures = vec![
            Figure::new("assets", "Assets", Datum::Count(self.assets.len())),
            Figure::new("failures", "Failures", Datum::Count(self.failures)),
            Figure::new("merged", "Orders merged", Datum::Count(merged)),
        ];
        figures.extend(with_limits("mtbf", "MTBF", self.mtbf, Datum::Time));
        let number = |value: Option<f64>| value.map_or(Datum::Missing, Datum::Number);
        figures.push(Figure::new(
            "trend.laplace",
            "Laplace statistic",
            number(self.trend.map(|trend| trend.laplace)),
        ));
        figures.push(Figure::new(
            "trend.p_value",
            "Its p-value",
            number(self.trend.map(|trend| trend.p_value)),
        ));
        let none = Limits { value: f64::NAN, lower: f64::NAN, upper: f64::NAN };
        figures.extend(with_limits(
            "power_law.shape",
            "Crow-AMSAA shape",
            self.law.map_or(none, |law| law.shape),
            Datum::Number,
        ));
        figures.extend(with_limits(
            "power_law.scale",
            "Crow-AMSAA scale",
            self.law.map_or(none, |law| law.scale),
            Datum::Time,
        ));
        if let Some([low, high]) = self.forecast() {
            figures.push(Figure::new(
                "forecast.low",
                "Failures to come, 90% from",
                Datum::Count(low as usize),
            ));
            figures.push(Figure::new("forecast.high", "Failures to come, to", Datum::Count(high as usize)));
        }
        if let Some(at) = at {
            let mean = if at <= self.longest { mean_cumulative(self.assets, &[at])[0] } else { none };
            figures.extend(with_limits(
                "mean_failures",
                &format!("Failures of one asset by {}", self.notation.time(at)),
                mean,
                Datum::Number,
            ));
        }
        figures
    }
}

/// Puts the histories before what the report says of their lives.
pub fn report(histories: &Histories, at: Option<f64>, notation: Notation) -> Report {
    let mut report = Report::default();
    let assets = &histories.assets[..];
    let failures = assets.iter().map(|asset| asset.failures().count()).sum();
    let (law, ranking) = rayon::join(|| PowerLaw::fit(assets), || Ranking::of(histories, notation));
    let fleet = Fleet {
        assets,
        failures,
        mtbf: MtbfLimits::default().of(assets.iter().map(AssetHistory::watched).sum(), failures),
        longest: assets.iter().map(|asset| asset.end).fold(0.0, f64::max),
        trend: Trend::of(assets),
        law,
        notation,
    };
    let is_fleet = assets.len() > 1 && failures > 0;
    let has_trend = fleet.trending_law().is_some();
    let mut sentences = match (failures, is_fleet, has_trend) {
        (0, ..) => vec![format!(
            "No failures: the MTBF is above {}, with 97.5% confidence",
            spoken(fleet.mtbf.lower, notation)
        )],
        (_, true, false) => vec![ranking.pareto_sentence(), fleet.trend_sentence()],
        (_, true, true) => vec![fleet.trend_sentence(), ranking.pareto_sentence()],
        _ => vec![fleet.trend_sentence()],
    };
    let headline = sentences.remove(0);
    sentences.iter_mut().for_each(|sentence| sentence.push('.'));
    sentences.extend(is_fleet.then(|| ranking.bad_actors_sentence()));
    report.doubts.extend(fleet.trend.filter(|trend| trend.is_significant()).map(trend_doubt));
    match (failures > 0).then(|| fleet.forecast_sentence()) {
        Some(Ok(sentence)) => sentences.push(sentence),
        Some(Err(doubt)) => report.doubts.push(doubt),
        None => {}
    }
    report.headline = headline;
    report.summary = sentences.join(" ");
    report.reading.clone_from(&histories.remarks);
    if let [only] = assets {
        report.reading.push(format!(
            "This is the history of {}, with {}.",
            only.name,
            counted(failures, "failure")
        ));
    }
    report.question = if is_fleet {
        "Which assets hurt most, and are failures becoming more frequent?"
    } else {
        "Is this asset failing more often than it did?"
    }
    .to_owned();

    report.warnings.extend(at.filter(|at| *at > fleet.longest).map(|_| {
        "No asset was watched for as long as --at, so no mean number of failures is given.".to_owned()
    }));
    report.assumptions.splice(0..0, [
        "Every asset was in use for the whole of its history, and every failure has a row.".to_owned(),
        "The fitted life takes each repair as good as new. The trend takes it as leaving the asset as old as it was.".to_owned(),
        "Limits are 95%. A trend, or a bad actor, is named only where chance would do so less than 1 time in 20.".to_owned(),
    ]);
    let ((figures, chart), (sections, [table, whole])) = rayon::join(
        || (fleet.figures(histories.merged, at), fleet.chart(!histories.are_ages)),
        || {
            rayon::join(
                || ranking.sections().collect::<Vec<_>>(),
                || [false, true].map(|is_whole| ranking.table(is_whole)),
            )
        },
    );
    report.sections.push(Section::new("history", "Repair history", figures));
    report.sections.extend(sections);
    report.key_tables = vec![Table {
        title: table.title.clone(),
        columns: table.columns.clone(),
        rows: table.rows.iter().take(6).cloned().collect(),
        ..table
    }];
    report.sheets = vec![Sheet { name: "assets", table: whole }];
    let paretos = ranking.harms.iter().filter(|_| is_fleet).map(|&harm| Graphic::Bars(ranking.pareto(harm)));
    let own = [Graphic::Table(table), Graphic::Chart(chart)]
        .into_iter()
        .chain(paretos)
        .chain([Graphic::Table(ranking.timeline(histories))]);
    report.graphics.splice(0..0, own);
    report.leading_graphic = if is_fleet && !has_trend { 2 } else { 1 };
    report
}

/// The history leads, and the fit of its gaps follows.
pub fn with_lives(history: Report, lives: Report, has_failures: bool) -> Report {
    let fitted = format!(
        "{} The gaps between failures are taken as lives. {}. {}",
        history.summary, lives.headline, lives.summary
    );
    Report {
        summary: if has_failures { fitted.trim().to_owned() } else { history.summary },
        reading: [lives.reading, history.reading].concat(),
        doubts: lives
            .doubts
            .iter()
            .filter(|own| !history.doubts.contains(own))
            .chain(&history.doubts)
            .cloned()
            .collect(),
        warnings: [lives.warnings, history.warnings].concat(),
        assumptions: [history.assumptions, lives.assumptions].concat(),
        sections: lives.sections.into_iter().chain(history.sections).collect(),
        graphics: history.graphics.into_iter().chain(lives.graphics).collect(),
        question: history.question,
        headline: history.headline,
        key_tables: history.key_tables,
        sheets: history.sheets,
        leading_graphic: history.leading_graphic,
        ..lives
    }
}
