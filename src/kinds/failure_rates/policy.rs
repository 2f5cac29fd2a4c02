//! A block with its interval, and the figures that follow.

use crate::engine::failure_rates::renewal::{Costs, Renewal};
use crate::engine::failure_rates::{Block, Measures};
use crate::search::{Interval, every};
use crate::study::report::{Datum, Figure, RateUnit};
use crate::text::notation::Notation;

#[derive(Debug, Clone)]
pub struct Policy {
    pub block: Block,
    pub interval: Interval,
    /// Without an interval, only those that need none mean anything.
    pub measures: Measures,
    pub cost_rate: Option<f64>,
}

impl Policy {
    pub fn new(block: &Block, interval: Interval, costs: Option<Costs>) -> Self {
        let measures = match interval {
            Interval::Every(time) => block.at(time),
            Interval::Never => {
                let mttf = block.uptime(f64::INFINITY);
                let reliability = 0.0;
                let unreliability = 1.0;
                let hazard = f64::NAN;
                let equivalent_rate = f64::NAN;
                Measures {
                    reliability,
                    unreliability,
                    hazard,
                    mttf,
                    effective_mtbf: mttf,
                    effective_rate: 1.0 / mttf,
                    pre_effective_rate: 1.0 / mttf,
                    equivalent_rate,
                }
            }
        };
        let cost_rate = costs.map(|costs| Renewal::new(block.clone(), costs, None).cost(interval.time()));
        Self { block: block.clone(), interval, measures, cost_rate }
    }

    pub fn describe(&self, notation: Notation) -> String {
        let required = self.block.required;
        let units = self.block.units;
        match self.interval {
            Interval::Never if units == 1 => "run to failure".to_owned(),
            interval if units == 1 => format!("replacement {}", every(interval, notation)),
            Interval::Never => format!("{required} of {units} units, run to failure"),
            interval => format!("{required} of {units} units, replaced {}", every(interval, notation)),
        }
    }

    pub fn choices(&self) -> Vec<Figure> {
        let units = self.cost_rate.map(|_| Figure::new("units", "Units", Datum::Count(self.block.units)));
        [Figure::new("interval", "Interval", Datum::Interval(self.interval))]
            .into_iter()
            .chain(units)
            .collect()
    }

    pub fn score(&self) -> Option<Figure> {
        self.cost_rate.map(|cost| Figure::new("cost_rate", "Cost rate", Datum::CostRate(cost)))
    }

    pub fn rate(&self, rate: &Rate, unit: RateUnit) -> Figure {
        let value = (rate.of)(&self.measures);
        Figure::new(
            rate.key,
            rate.name,
            if value.is_nan() { Datum::Missing } else { Datum::Rate(value, unit) },
        )
    }

    pub fn figures(&self, unit: RateUnit) -> Vec<Figure> {
        let mut figures = self.choices();
        let measures = self.measures;
        figures.extend(self.score());
        figures.extend(RATES.iter().map(|rate| self.rate(rate, unit)));
        figures.extend(Figure::chances(measures.reliability, measures.unreliability));
        figures.extend([
            Figure::new("mttf", "MTTF", Datum::Time(measures.mttf)),
            Figure::new("effective_mtbf", "Effective MTBF", Datum::Time(measures.effective_mtbf)),
            Figure::new(
                "effective_rate_factor",
                "1/MTTF ÷ equivalent rate",
                Datum::Number(measures.effective_rate / measures.equivalent_rate),
            ),
        ]);
        figures
    }
}

/// One of the four rates.
pub struct Rate {
    pub key: &'static str,
    pub name: &'static str,
    /// For a legend.
    pub label: &'static str,
    pub of: fn(&Measures) -> f64,
}

pub const RATES: [Rate; 4] = [
    Rate {
        key: "equivalent_rate",
        name: "Equivalent rate",
        label: "Equivalent",
        of: |measures| measures.equivalent_rate,
    },
    Rate {
        key: "effective_rate",
        name: "Effective rate (1/MTTF)",
        label: "1/MTTF",
        of: |measures| measures.effective_rate,
    },
    Rate {
        key: "pre_effective_rate",
        name: "Failures per time in service",
        label: "In service",
        of: |measures| measures.pre_effective_rate,
    },
    Rate { key: "hazard", name: "Hazard", label: "Hazard", of: |measures| measures.hazard },
];
