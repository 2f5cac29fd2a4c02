use proptest::prelude::*;

use super::block::Block;
use crate::life::Life;
use crate::numeric::{assert_close, property_cases};
use crate::search::Interval;

fn constant(required: usize, units: usize, rate: f64) -> Block {
    Block::new(required, units, Life::Exponential { rate }).unwrap()
}

#[test]
fn chos_generator_set_reproduces() {
    let measures = constant(1, 2, 390e-6).measures(1350.0).unwrap();
    assert_close(measures.reliability, 0.832448, 1e-6);
    let rates =
        [measures.hazard, measures.effective_rate, measures.pre_effective_rate, measures.equivalent_rate];
    assert_eq!(rates.map(|rate| (rate * 1e6).round()), [227.0, 260.0, 133.0, 136.0]);
    assert_eq!([measures.mttf.round(), measures.effective_mtbf.round()], [3846.0, 7546.0]);
}

#[test]
fn both_tails_keep_their_precision() {
    assert_close(constant(1, 4, 1e-9).measures(1.0).unwrap().unreliability, 9.999_999_98e-37, 1e-12);
    let late = constant(1, 3, 0.01).measures(1e5).unwrap();
    assert_close(late.hazard, 0.01, 1e-12);
    assert_close(late.equivalent_rate, (1000.0 - 3f64.ln()) / 1e5, 1e-12);
}

#[test]
fn one_unit_has_the_mean_of_its_life() {
    let weibull = |shape, location| Life::Weibull { shape, scale: 40.0, location };
    for life in
        [weibull(0.2, 0.0), weibull(0.6, 25.0), weibull(40.0, 0.0), Life::Lognormal { mu: 3.0, sigma: 2.5 }]
    {
        assert_close(Block::new(1, 1, life).unwrap().measures(1.0).unwrap().mttf, life.mean(), 1e-10);
    }
}

#[test]
fn a_series_block_meets_a_target_always_or_never() {
    assert_eq!(constant(2, 2, 1e-3).longest_interval(2e-3), Ok(Interval::Never));
    assert!(constant(2, 2, 1e-3).longest_interval(1.9e-3).is_err());
}

proptest! {
    #![proptest_config(property_cases(60))]

    #[test]
    fn the_mttf_is_a_harmonic_sum(required in 1usize..300, spares in 0usize..300) {
        let expected: f64 = (required..=required + spares).map(|working| 50.0 / working as f64).sum();
        assert_close(constant(required, required + spares, 0.02).measures(1.0).unwrap().mttf, expected, 1e-10);
    }

    #[test]
    fn rates_follow_the_time_scale_and_rise_with_the_interval(required in 1usize..5, spares in 1usize..5, shape in 1.0..5.0, time in 0.1..2.0, scale in -9..9) {
        let at = |spares: usize, scale: f64, time: f64| {
            Block::new(required, required + spares, Life::Weibull { shape, scale, location: 0.05 * scale }).unwrap().measures(time * scale).unwrap()
        };
        let base = at(spares, 1.0, time);
let scale = 10f64.powi(scale);
        assert_close(at(spares, scale, time).equivalent_rate * scale, base.equivalent_rate, 1e-9);
        assert_close(at(spares, scale, time).effective_mtbf / scale, base.effective_mtbf, 1e-9);
        prop_assert!(at(spares, 1.0, 1.1 * time).equivalent_rate > base.equivalent_rate);
        prop_assert!(at(spares + 1, 1.0, time).equivalent_rate < base.equivalent_rate);
        prop_assert!(base.pre_effective_rate <= base.equivalent_rate * (1.0 + 1e-12) && base.equivalent_rate <= base.hazard);
    }

    #[test]
    fn the_target_answers_invert_the_equivalent_rate(required in 1usize..6, spares in 1usize..6, time in 1e-3..3e3) {
        let block = constant(required, required + spares, 1e-3);
        let target = block.measures(time).unwrap().equivalent_rate;
        assert_close(block.longest_interval(target).unwrap().time(), time, 1e-9);
        assert_close(block.highest_unit_rate(target, time).unwrap(), 1e-3, 1e-9);
    }
}

#[test]
fn a_falling_rate_meets_its_target_from_some_interval_on() {
    let early =
        |units| Block::new(1, units, Life::Weibull { shape: 0.5, scale: 1000.0, location: 0.0 }).unwrap();
    // One unit's equivalent rate is 1/√(1000·T).
    assert_eq!(early(1).longest_interval(1e-3), Ok(Interval::Never));
    assert_close(early(1).intervals_within(1e-3)[0].start, 1000.0, 1e-12);
    // Three units start at 0, rise above the target, and fall again.
    let ranges = early(3).intervals_within(2e-4);
    assert_eq!((ranges.len(), ranges[0].start, ranges[1].end), (2, 0.0, f64::INFINITY));
    for edge in [ranges[0].end, ranges[1].start] {
        assert_close(early(3).measures(edge).unwrap().equivalent_rate, 2e-4, 1e-12);
    }
}
