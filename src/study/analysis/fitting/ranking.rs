//! The assets of a history, ranked by the harm that they do.

use crate::life::history::{AssetHistory, EventKind, Limits, MtbfLimits, Trend, bad_actors};
use crate::life::records::Histories;
use crate::study::report::{Axis, Bar, Bars, Datum, Figure, Section, Table};
use crate::text::dates::iso;
use crate::text::figures::{count, grouped, listed, percent};
use crate::text::notation::{Notation, Quantity};

/// The title of the table in which a user chooses an asset.
pub const RANKING: &str = "Assets, the worst first";
const BARS: usize = 15;
/// The rows and the columns of the timeline.
const TIMELINE: [usize; 2] = [500, 56];

/// What assets are ranked by.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Harm {
    Cost,
    Downtime,
    Failures,
}

impl Harm {
    fn noun(self) -> &'static str {
        match self {
            Self::Cost => "cost",
            Self::Downtime => "downtime",
            Self::Failures => "failures",
        }
    }
}

pub struct Ranked<'a> {
    pub asset: &'a AssetHistory,
    failures: usize,
    mtbf: Limits,
    /// Of its own power law, where it has two failures and was watched from the start.
    shape: Option<Limits>,
    trend: Option<Trend>,
    is_bad_actor: bool,
}

impl Ranked<'_> {
    fn harm(&self, harm: Harm) -> f64 {
        match harm {
            Harm::Cost => self.asset.cost,
            Harm::Downtime => self.asset.downtime,
            Harm::Failures => self.failures as f64,
        }
    }

    fn trend_in_words(&self) -> &'static str {
        match self.trend.filter(|trend| trend.is_testable()) {
            None => "too few failures",
            Some(trend) if !trend.is_significant() => "none",
            Some(trend) if trend.laplace > 0.0 => "worse",
            Some(_) => "better",
        }
    }
}

fn time(hours: f64) -> Datum {
    if hours.is_finite() { Datum::Time(hours) } else { Datum::Missing }
}

pub struct Ranking<'a> {
    /// By the first of the harms.
    pub assets: Vec<Ranked<'a>>,
    /// Those that the file gives.
    pub harms: Vec<Harm>,
    notation: Notation,
}

impl<'a> Ranking<'a> {
    pub fn of(histories: &'a Histories, notation: Notation) -> Self {
        let mut limits = MtbfLimits::default();
        let rank = |(asset, is_bad_actor): (&'a AssetHistory, bool)| {
            let failures = asset.failures().count();
            // n/Σ ln(b/t), whose ratio to the truth is chi-squared.
            let inner = asset.failures().filter(|time| *time > 0.0 && *time < asset.end);
            let logs: f64 = inner.clone().map(|time| (asset.end / time).ln()).sum();
            let shape = (inner.clone().count() > 1 && asset.start == 0.0).then(|| {
                let [lower, upper] = limits.quantiles(inner.count()).map(|quantile| quantile / logs);
                Limits {
                    value: asset.failures().filter(|time| *time > 0.0).count() as f64 / logs,
                    lower,
                    upper,
                }
            });
            Ranked {
                asset,
                failures,
                mtbf: limits.of(asset.watched(), failures),
                shape,
                trend: Trend::of(std::slice::from_ref(asset)),
                is_bad_actor,
            }
        };
        let mut assets: Vec<Ranked> =
            histories.assets.iter().zip(bad_actors(&histories.assets)).map(rank).collect();
        let is_given =
            |harm: &Harm| *harm == Harm::Failures || assets.iter().any(|own| own.harm(*harm) > 0.0);
        let harms: Vec<Harm> =
            [Harm::Cost, Harm::Downtime, Harm::Failures].into_iter().filter(is_given).collect();
        assets.sort_by(|a, b| {
            b.harm(harms[0]).total_cmp(&a.harm(harms[0])).then_with(|| a.asset.name.cmp(&b.asset.name))
        });
        Self { assets, harms, notation }
    }

    fn total(&self, harm: Harm) -> f64 {
        self.assets.iter().map(|own| own.harm(harm).max(0.0)).sum()
    }

    /// "5 of 212 assets cause 48% of the cost".
    pub fn pareto_sentence(&self) -> String {
        let harm = self.harms[0];
        let mut sum = 0.0;
        let is_short = |own: &&Ranked| {
            let is_short = sum < 0.45 * self.total(harm);
            sum += if is_short { own.harm(harm) } else { 0.0 };
            is_short
        };
        let few = self.assets.iter().take(self.assets.len().div_ceil(5).min(10)).take_while(is_short).count();
        let verb = if few == 1 { "causes" } else { "cause" };
        format!(
            "{few} of {} assets {verb} {} of the {}",
            count(self.assets.len()),
            percent(sum / self.total(harm)),
            harm.noun()
        )
    }

    pub fn bad_actors_sentence(&self) -> String {
        let names: Vec<&str> =
            self.assets.iter().filter(|own| own.is_bad_actor).map(|own| own.asset.name.as_str()).collect();
        match names.len() {
            0 => "No asset fails more often than chance explains.".to_owned(),
            1 => format!("{} is a bad actor: it fails more often than chance explains.", names[0]),
            _ => format!("{} are bad actors: they fail more often than chance explains.", listed(&names, 5)),
        }
    }

    pub fn pareto(&self, harm: Harm) -> Bars {
        let mut order: Vec<&Ranked> = self.assets.iter().collect();
        order.sort_by(|a, b| b.harm(harm).total_cmp(&a.harm(harm)));
        let total = self.total(harm);
        let mut sum = 0.0;
        let bar = |own: &&Ranked| {
            let amount = own.harm(harm).max(0.0);
            sum += amount;
            let words = match harm {
                Harm::Cost => self.notation.sum(amount),
                Harm::Downtime => format!("{} h", grouped(amount, 3)),
                Harm::Failures => count(own.failures),
            };
            let mark = if own.is_bad_actor { " !" } else { "" };
            Bar {
                label: format!("{}{mark}", own.asset.name),
                from: 0.0,
                to: amount,
                note: format!("{words}, {} so far", percent(sum / total)),
            }
        };
        let axis = match harm {
            Harm::Cost => Axis::of("Cost of failures", Quantity::Money),
            Harm::Downtime => Axis::new("Downtime", "h"),
            Harm::Failures => Axis::new("Failures", ""),
        };
        let key = if self.assets.iter().any(|own| own.is_bad_actor) { "; ! marks a bad actor" } else { "" };
        Bars {
            title: format!("Pareto chart of {}{key}", harm.noun()),
            axis,
            centre: None,
            bars: order.iter().take(BARS).map(bar).collect(),
        }
    }

    /// `is_whole` adds the columns that only a spreadsheet has room for.
    pub fn table(&self, is_whole: bool) -> Table {
        let total = self.total(self.harms[0]).max(f64::MIN_POSITIVE);
        let mut sum = 0.0;
        let mut columns = Vec::new();
        let row = |own: &Ranked| {
            sum += own.harm(self.harms[0]).max(0.0);
            let shape = |of: fn(Limits) -> f64| own.shape.map(of).map_or(Datum::Missing, Datum::Number);
            let round = |hours: f64| {
                let unit = 10f64.powf(hours.log10().floor() - 2.0);
                time(if is_whole || !unit.is_normal() { hours } else { (hours / unit).round() * unit })
            };
            let cells = [
                ("Asset", Datum::text(&own.asset.name), true),
                ("Failures", Datum::Count(own.failures), true),
                ("Cost", Datum::Money(own.asset.cost), self.harms.contains(&Harm::Cost)),
                ("Downtime (h)", Datum::Number(own.asset.downtime), self.harms.contains(&Harm::Downtime)),
                ("Bad actor", Datum::text(if own.is_bad_actor { "yes" } else { "no" }), true),
                ("Trend", Datum::text(own.trend_in_words()), true),
                ("MTBF", round(own.mtbf.value), true),
                ("95% from", round(own.mtbf.lower), true),
                ("to", round(own.mtbf.upper), true),
                ("Cumulative share", Datum::Number(sum / total), is_whole),
                (
                    "Trend p-value",
                    own.trend.map_or(Datum::Missing, |trend| Datum::Number(trend.p_value)),
                    is_whole,
                ),
                ("Power law shape", shape(|shape| shape.value), is_whole),
            ];
            let (names, cells) = cells
                .into_iter()
                .filter(|(.., is_shown)| *is_shown)
                .map(|(name, cell, _)| (name, cell))
                .unzip();
            columns = names;
            cells
        };
        let rows = self.assets.iter().map(row).collect();
        Table::new(RANKING, &columns, rows)
    }

    /// A row for each asset, and a mark for each order.
    pub fn timeline(&self, histories: &Histories) -> Table {
        let [rows, width] = TIMELINE;
        let longest = histories.assets.iter().map(|asset| asset.end).fold(f64::MIN_POSITIVE, f64::max);
        let column = |time: f64| ((time / longest * width as f64) as usize).min(width - 1);
        let row = |own: &Ranked| {
            let mut marks = vec!['─'; column(own.asset.end) + 1];
            marks[..column(own.asset.start)].fill(' ');
            for event in &own.asset.events {
                let mark = &mut marks[column(event.time)];
                *mark = match (event.kind, *mark) {
                    (EventKind::Failure, '×' | '█') => '█',
                    (EventKind::Failure, _) => '×',
                    (EventKind::Renewal, '─' | '·') => '○',
                    (EventKind::Other, '─') => '·',
                    (_, earlier) => earlier,
                };
            }
            vec![Datum::text(&own.asset.name), Datum::Text(marks.into_iter().collect())]
        };
        let [from, to] = histories
            .watch
            .filter(|_| !histories.are_ages)
            .map_or(["new".to_owned(), self.notation.time(longest)], |watch| [watch.from, watch.to].map(iso));
        let axis = format!("{from} {} {to}", "─".repeat(width.saturating_sub(from.len() + to.len() + 2)));
        Table::new(
            "Timeline: × failure, █ several, ○ renewal, · other work",
            &["Asset", &axis],
            self.assets.iter().take(rows).map(row).collect(),
        )
    }

    /// Each asset's figures, for JSON.
    pub fn sections(&self) -> impl Iterator<Item = Section> {
        self.assets.iter().map(|own| {
            let number = |key: &str, value: Option<f64>| {
                Figure::new(key, "", value.map_or(Datum::Missing, Datum::Number))
            };
            let mut figures = vec![
                Figure::new("failures", "", Datum::Count(own.failures)),
                Figure::new("mtbf", "", time(own.mtbf.value)),
                Figure::new("mtbf_lower", "", time(own.mtbf.lower)),
                Figure::new("mtbf_upper", "", time(own.mtbf.upper)),
                Figure::new("bad_actor", "", Datum::Flag(own.is_bad_actor)),
                number("trend.laplace", own.trend.map(|trend| trend.laplace)),
                number("trend.p_value", own.trend.map(|trend| trend.p_value)),
                number("power_law.shape", own.shape.map(|shape| shape.value)),
                number("power_law.shape_lower", own.shape.map(|shape| shape.lower)),
                number("power_law.shape_upper", own.shape.map(|shape| shape.upper)),
                number(
                    "power_law.scale",
                    own.shape.map(|shape| own.asset.end / (own.failures as f64).powf(shape.value.recip())),
                ),
            ];
            figures.extend(
                self.harms
                    .iter()
                    .filter(|harm| **harm != Harm::Failures)
                    .map(|&harm| number(harm.noun(), Some(own.harm(harm)))),
            );
            Section::unlisted(&["history", "asset", &own.asset.name], figures)
        })
    }
}
