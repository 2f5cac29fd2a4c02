//! The probability plot: fitted lives against an estimate that assumes none.

use super::figures::title;
use crate::life::{Fit, Life, Observation, Sampling, Totals, shares_failed, shares_of_truncated};
use crate::numeric::log_grid;
use crate::numeric::probability::failure_chance;
use crate::study::report::{Axis, Chart, Scale, Series, Stroke};
use crate::text::notation::Quantity;

/// The first of the named lives has its band.
/// None without a point to show.
pub fn chart(name: &str, lives: &[(&str, &Fit)], points: Vec<Series>) -> Option<Chart> {
    let all = || points.iter().flat_map(|series| &series.points);
    all().next()?;
    let ends = |values: &mut dyn Iterator<Item = f64>| {
        values.fold((f64::INFINITY, 0.0f64), |(low, high), x| (low.min(x), high.max(x)))
    };
    let (first, last) = ends(&mut all().map(|point| point.x));
    let (lowest, highest) = ends(&mut all().map(|point| point.y));
    let margin = (last / first).powf(0.05).max(1.1);
    let ages = log_grid(first / margin, last * margin, 120);
    let shown = 0.2 * lowest..=(4.0 * highest).min(80.0 + 0.2 * highest);
    let failed = |life: &Life, age: f64| 100.0 * failure_chance(life.cumulative_hazard(age));
    let mut series: Vec<Series> = lives
        .iter()
        .map(|(label, fit)| Series::curve(*label, ages.clone(), |age| failed(&fit.life, age)))
        .collect();
    if let (Some((label, best)), [_]) = (lives.first(), &points[..]) {
        let band: Vec<_> =
            ages.map(|age| (age, ends(&mut best.edge.iter().map(|life| failed(life, age))).into())).collect();
        series.extend(Series::band(&format!("{label}, 95%"), &band));
    }
    series.iter_mut().for_each(|series| series.points.retain(|point| shown.contains(&point.y)));
    series.extend(points);
    Some(Chart::new(
        name,
        Axis::of("Time", Quantity::Time).scaled(Scale::Log),
        Axis::new("Failed", "%").scaled(Scale::Weibull),
        series,
    ))
}

fn dots(label: &str, shares: Vec<(f64, f64)>) -> Series {
    Series::new(label, Stroke::Dots, shares.into_iter().map(|(age, share)| (age, 100.0 * share)))
}

/// A stretch from an unknown age is no life, and so has no point.
pub fn points(label: Option<&str>, rows: &[Observation], totals: &Totals) -> Series {
    let method = if totals.has_intervals { "Turnbull" } else { "Kaplan-Meier" };
    let whole = || rows.iter().filter(|one| one.sampling != Sampling::InService).copied().collect::<Vec<_>>();
    let shares = match totals.has_unknown_ages {
        true if let whole = whole()
            && whole.iter().any(Observation::has_failed) =>
        {
            shares_failed(&whole)
        }
        true => Vec::new(),
        false => shares_failed(rows),
    };
    dots(label.unwrap_or(method), shares)
}

/// Right-truncated records do not show what share had failed by the last of them, so that is the fit's.
pub fn truncated_points(label: Option<&str>, rows: &[Observation], fit: &Fit) -> Series {
    let shares = shares_of_truncated(rows);
    let whole = shares.last().map_or(1.0, |(age, _)| failure_chance(fit.life.cumulative_hazard(*age)));
    dots(
        label.unwrap_or("Lynden-Bell"),
        shares.into_iter().map(|(age, share)| (age, share * whole)).collect(),
    )
}

pub fn of_fits(fits: &[Fit], estimate: Series) -> Option<Chart> {
    chart(
        "Probability plot",
        &fits.iter().map(|fit| (title(fit.life), fit)).collect::<Vec<_>>(),
        vec![estimate],
    )
}
