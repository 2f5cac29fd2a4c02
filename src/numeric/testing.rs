//! What the tests of every module share.

#[track_caller]
pub fn assert_close(value: f64, expected: f64, relative: f64) {
    let error = (value - expected).abs();
    assert!(
        value == expected || error <= relative * expected.abs(),
        "{value:e} is not within {relative:e} of {expected:e}"
    );
}

/// Seeded and quick settings for property tests.
pub fn property_cases(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..Default::default() }
}
