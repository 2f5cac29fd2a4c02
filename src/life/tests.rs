use rand::RngExt;

use super::*;
use crate::numeric::assert_close;
use crate::numeric::random::{Purpose, stream};

fn named(records: &[Record], name: &str) -> Fit {
    fit(records).unwrap().into_iter().find(|fit| fit.life.name() == name).unwrap()
}

fn sample(life: Life, units: usize, end: f64, seed: u64) -> Vec<Record> {
    let mut rng = stream(seed, Purpose::Verification, 0);
    let record = |time: f64| if time < end { Record::failed(time) } else { Record::suspended(end) };
    (0..units).map(|_| record(life.sample(&mut rng))).collect()
}

#[test]
fn heavy_censoring_with_ties_matches_an_independent_fit() {
    let counted = |record: Record, count| Record { count, ..record };
    let records = [
        counted(Record::failed(500.0), 2),
        counted(Record::failed(1000.0), 3),
        counted(Record::failed(1500.0), 4),
        counted(Record::suspended(1500.0), 20_000),
    ];
    let weibull = named(&records, "weibull");
    assert_close(weibull.parameters[0].value, 2.6366846697067468, 1e-7);
    assert_close(weibull.parameters[1].value, 27890.1042102049, 1e-7);
    assert_eq!(fit(&records).unwrap().len(), 3);
}

#[test]
fn a_complete_lognormal_sample_gives_the_moments_of_its_logs() {
    let records = [1.0, 2.0, 6.0].map(|y| Record::failed(f64::exp(y)));
    let fit = named(&records, "lognormal");
    assert_close(fit.parameters[0].value, 3.0, 1e-9);
    assert_close(fit.parameters[1].value, (14.0f64 / 3.0).sqrt(), 1e-9);
}

#[test]
fn the_log_likelihood_is_that_of_the_fitted_life() {
    let records = sample(Life::Weibull { shape: 40.0, scale: 1e9, location: 0.0 }, 300, 1.01e9, 2);
    let fits = fit(&records).unwrap();
    assert_eq!(fits[0].life.name(), "weibull");
    for fit in fits {
        let term = |r: &Record| {
            f64::from(r.status == Status::Failed) * fit.life.hazard(r.time).ln()
                - fit.life.cumulative_hazard(r.time)
        };
        assert_close(fit.log_likelihood, records.iter().map(term).sum(), 1e-10);
    }
}

#[test]
fn the_limits_cover_the_truth_about_19_times_in_20() {
    let cases = [
        (Life::Exponential { rate: 0.01 }, vec![0.01]),
        (Life::Weibull { shape: 2.0, scale: 100.0, location: 0.0 }, vec![2.0, 100.0]),
        (Life::Lognormal { mu: 4.5, sigma: 0.5 }, vec![4.5, 0.5]),
    ];
    for (life, truth) in cases {
        let fits: Vec<Fit> =
            (0..400).map(|seed| named(&sample(life, 80, 110.0, seed), life.name())).collect();
        for (i, truth) in truth.iter().enumerate() {
            let covers = |fit: &&Fit| (fit.parameters[i].lower..fit.parameters[i].upper).contains(truth);
            let covered = fits.iter().filter(covers).count();
            assert!((364..=396).contains(&covered), "{life:?}: {covered} of 400");
        }
    }
}

#[test]
fn identical_times_fit_only_a_constant_rate() {
    assert_eq!(fit(&[Record::failed(5.0); 4]).unwrap().len(), 1);
    assert!(fit(&[Record::suspended(5.0)]).is_err());
}

/// Lives that enter late, and are seen to fail at once, or at the next look, or not at all.
fn mixed(life: Life, units: usize, seed: u64) -> Vec<Observation> {
    let mut rng = stream(seed, Purpose::Verification, 0);
    let one = |unit: usize| {
        let entry = if unit.is_multiple_of(3) { 0.0 } else { rng.random_range(0.0..80.0) };
        let age = life.sample_beyond(entry, &mut rng);
        let step = rng.random_range(10.0..30.0);
        let last_look = entry + step * ((age - entry) / step).floor();
        match age > entry + 3.0 * step {
            true => Observation::survived(entry + 3.0 * step),
            false if unit.is_multiple_of(2) => Observation::failed(age),
            false => Observation::failed_between(last_look, last_look + step),
        }
        .entered_at(entry)
    };
    (0..units).map(one).collect()
}

fn log_likelihood(life: Life, rows: &[Observation]) -> f64 {
    let survival = |age: f64| (-life.cumulative_hazard(age)).exp();
    let chance = |one: &Observation| match one.censoring() {
        Censoring::Exact => life.hazard(one.last_good) * survival(one.last_good),
        _ => survival(one.last_good) - survival(one.found_failed),
    };
    rows.iter().map(|one| (chance(one) / survival(one.entry)).ln()).sum()
}

#[test]
fn mixed_censoring_is_fitted_at_the_top_of_the_plain_likelihood() {
    let lives =
        [Life::Weibull { shape: 3.0, scale: 100.0, location: 0.0 }, Life::Lognormal { mu: 4.0, sigma: 0.8 }];
    for (life, units) in lives.into_iter().zip([60, 6000]) {
        let rows = mixed(life, units, 1);
        let fits = fit_observations(&rows).unwrap();
        assert_eq!(fits.len(), 3);
        for fit in fits {
            assert_close(fit.log_likelihood, log_likelihood(fit.life, &rows), 1e-10);
            assert_close(fit.life.cumulative_hazard(fit.b10.value), -0.9f64.ln(), 1e-9);
            assert_close(fit.joint.life([0.0; 2]).mean(), fit.life.mean(), 1e-9);
            // The edge of the region is level, also where it comes from merged rows.
            let drops: Vec<f64> = fit
                .edge
                .iter()
                .map(|life| 2.0 * (fit.log_likelihood - log_likelihood(*life, &rows)))
                .collect();
            assert!(
                drops.iter().all(|drop| (3.8..4.2).contains(drop) && (drop / drops[0] - 1.0).abs() < 0.01),
                "{drops:?}"
            );
        }
    }
}

#[test]
fn the_limits_of_a_lognormal_mean_are_students() {
    let fit = named(&[1.0, 2.0, 3.0, 4.0, 5.0].map(|y| Record::failed(f64::exp(y))), "lognormal");
    assert_close(fit.parameters[0].upper, 3.0 + 2.776_445_105 * 0.5f64.sqrt(), 1e-5);
}

/// The least share of samples with five failures in which a limit covers the truth.
fn coverage(samples: u64) -> f64 {
    let lives = [
        (Life::Weibull { shape: 2.0, scale: 100.0, location: 0.0 }, [2.0, 100.0]),
        (Life::Lognormal { mu: 4.5, sigma: 0.5 }, [4.5, 0.5]),
    ];
    let mut least = 1.0f64;
    for ((life, [first, second]), units) in
        lives.into_iter().flat_map(|life| [(life, 5), (life, 20), (life, 500)])
    {
        let b10 = life.age_at(-0.9f64.ln());
        let mut covered = [0.0; 4];
        for seed in 0..samples {
            let mut ages: Vec<f64> =
                sample(life, units, f64::MAX, seed).iter().map(|record| record.time).collect();
            ages.sort_by(f64::total_cmp);
            let rows: Vec<_> = ages[..5]
                .iter()
                .map(|&age| Observation::failed(age))
                .chain([Observation::survived(ages[4]).times(units as u64 - 5)])
                .collect();
            let fit = answer(&rows, Question { at: Some(b10), shape: None })
                .unwrap()
                .into_iter()
                .find(|fit| fit.life.name() == life.name())
                .unwrap();
            let limits = [fit.parameters[0], fit.parameters[1], fit.b10, fit.reliability.unwrap()];
            for ((sum, limits), truth) in covered.iter_mut().zip(limits).zip([first, second, b10, 0.9]) {
                *sum += f64::from((limits.lower..=limits.upper).contains(&truth)) / samples as f64;
            }
        }
        println!("{} of {units}: {covered:.3?}", life.name());
        least = covered.into_iter().fold(least, f64::min);
    }
    least
}

#[test]
fn with_five_failures_the_limits_still_cover_the_truth() {
    assert!(coverage(1000) >= 0.92);
}

#[test]
#[ignore = "gives the manual's figure"]
fn coverage_of_many_samples() {
    assert!(coverage(10_000) >= 0.93);
}

#[test]
fn records_that_bound_no_shape_give_none() {
    let separated = [Observation::survived(1.0).times(9), Observation::failed_between(0.0, 2.0).times(3)];
    assert_eq!(fit_observations(&separated).unwrap().len(), 1);
    assert!(fit_observations(&separated[1..]).is_err());
}
