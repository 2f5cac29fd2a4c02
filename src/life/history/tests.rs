//! The statistics of histories, against a handbook and against simulated fleets.

use rand::RngExt;
use rand_distr::Exp1;

use super::*;
use crate::numeric::assert_close;
use crate::numeric::random::{Generator, Purpose, stream};

fn asset(times: impl IntoIterator<Item = f64>, end: f64) -> AssetHistory {
    let events = times.into_iter().map(|time| Event { time, kind: EventKind::Failure }).collect();
    AssetHistory { events, end, ..AssetHistory::default() }
}

/// Assets of a power law with a scale of 1, watched for different times.
fn fleet(assets: usize, shape: f64, rng: &mut Generator) -> Vec<AssetHistory> {
    let one = |_| {
        let end = rng.random_range(2.0..4.0);
        let mut expected = 0.0;
        let next = || {
            expected += rng.sample::<f64, _>(Exp1);
            expected.powf(1.0 / shape)
        };
        asset(std::iter::repeat_with(next).take_while(|time| *time < end), end)
    };
    (0..assets).map(one).collect()
}

fn share(runs: u64, holds: impl Fn(&mut Generator) -> bool) -> f64 {
    (0..runs).filter(|&run| holds(&mut stream(1, Purpose::Verification, run))).count() as f64 / runs as f64
}

#[test]
fn one_asset_matches_the_closed_form() {
    let times = [5.0, 40.0, 43.0, 175.0, 389.0, 712.0, 747.0, 795.0, 1299.0, 1478.0];
    let history = [asset(times, 1500.0)];
    let shape = 10.0 / times.iter().map(|time| (1500.0 / time).ln()).sum::<f64>();
    let law = PowerLaw::fit(&history).unwrap();
    assert_close(law.shape.value, shape, 1e-10);
    assert_close(law.expected(1500.0), 10.0, 1e-10);
    assert_close(Trend::of(&history).unwrap().laplace, (568.3 - 750.0) / (1500.0 / 120f64.sqrt()), 1e-12);
    // χ²(0.975, 22) = 36.781 and χ²(0.025, 20) = 9.591.
    let mtbf = MtbfLimits::default().of(1500.0, 10);
    assert_close(mtbf.lower, 3000.0 / 36.781, 1e-4);
    assert_close(mtbf.upper, 3000.0 / 9.591, 1e-4);
}

#[test]
fn false_alarms_are_as_rare_as_stated() {
    for assets in [3, 30] {
        let alarms =
            share(4000, |rng| Trend::of(&fleet(assets, 1.0, rng)).is_some_and(Trend::is_significant));
        assert!((0.04..0.06).contains(&alarms), "{alarms}");
    }
    assert!(share(1000, |rng| bad_actors(&fleet(200, 1.0, rng)).contains(&true)) < 0.05);
    let mut assets = fleet(200, 1.0, &mut stream(2, Purpose::Verification, 0));
    assets.push(asset((1..15).map(|count| 0.2 * f64::from(count)), 3.0));
    assert_eq!(bad_actors(&assets).iter().position(|is_bad| *is_bad), Some(200));
}

#[test]
fn the_limits_cover() {
    let covers = |limits: Limits, truth: f64| (limits.lower..=limits.upper).contains(&truth);
    let law = |rng: &mut Generator| PowerLaw::fit(&fleet(4, 1.7, rng)).unwrap();
    for coverage in [
        share(1000, |rng| covers(law(rng).shape, 1.7)),
        share(1000, |rng| covers(law(rng).scale, 1.0)),
        share(1000, |rng| covers(mean_cumulative(&fleet(40, 1.7, rng), &[3.0])[0], 3f64.powf(1.7))),
    ] {
        assert!((0.92..0.975).contains(&coverage), "{coverage}");
    }
    let predicted = share(1000, |rng| {
        let assets = fleet(6, 1.7, rng);
        let mean: f64 = assets.iter().map(|asset| (asset.end + 1.0).powf(1.7) - asset.end.powf(1.7)).sum();
        let [low, high] = forecast(&assets, PowerLaw::fit(&assets).as_ref(), 1.0).unwrap();
        (low..=high).contains(&(rng.sample(rand_distr::Poisson::new(mean).unwrap()) as u64))
    });
    assert!((0.87..0.95).contains(&predicted), "{predicted}");
}
