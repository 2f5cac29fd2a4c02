//! Maximum likelihood, with confidence limits.

use statrs::function::gamma::checked_gamma_lr;

use super::distribution::Life;
use super::family::Family;
use super::joint::Joint;
use super::likelihood::{Line, Sample};
use super::observation::{Observation, Totals};
use super::record::Record;
use super::region::Region;
use crate::error::{Error, Result};
use crate::numeric::probability::{cumulative_hazard_of, failure_chance};
use crate::numeric::range::Range;
use crate::numeric::solve::log_root;
use crate::numeric::statistics::{Z_90, Z_95};

/// One fitted parameter with its two-sided 95% confidence limits.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    /// The key under `[life]` in a study file, or the name of a figure.
    pub name: &'static str,
    /// The maximum-likelihood estimate.
    pub value: f64,
    /// The lower limit.
    pub lower: f64,
    /// The upper limit.
    pub upper: f64,
}

/// One distribution fitted to the records.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Fit {
    /// The fitted distribution.
    pub life: Life,
    /// Its parameters.
    pub parameters: Vec<Parameter>,
    /// The log-likelihood at the estimate.
    pub log_likelihood: f64,
    /// Akaike's criterion corrected for small samples; infinite where the sample is too small for it.
    pub aicc: f64,
    /// The age by which 10% have failed.
    pub b10: Parameter,
    /// At the age that was asked for.
    pub(crate) reliability: Option<Parameter>,
    /// The lives on the edge of the confidence region.
    pub(crate) edge: Vec<Life>,
    pub(crate) joint: Joint,
    /// The parameters that were estimated.
    pub(crate) freedom: usize,
}

/// What is known beforehand, and what is asked beside the parameters.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Question {
    pub shape: Option<f64>,
    /// The age at which R is wanted.
    pub at: Option<f64>,
}

/// Fits exponential, Weibull and lognormal lives, and ranks them by AICc, best first.
///
/// Each maximises Σ ln f(t) over the failures plus Σ ln R(t) over the suspensions. With k
/// parameters and n units, AICc = 2k − 2·ln L + 2k(k + 1)/(n − k − 1).
///
/// The last two are left out where their likelihood has no maximum, which is when no failure comes
/// before the longest time in the records.
///
/// # Errors
/// A time that is not positive, or records without a failure.
pub fn fit(records: &[Record]) -> Result<Vec<Fit>> {
    records.iter().try_for_each(|record| Range::POSITIVE.check("time", record.time))?;
    fit_observations(&records.iter().map(|&record| record.into()).collect::<Vec<_>>())
}

/// Like [`fit`], for any mix of censoring and late entry.
///
/// A unit that entered at age e, was last good at a and was found failed at b has the likelihood
/// (R(a) − R(b))/R(e). The limits are those of the likelihood ratio, widened for few failures;
/// a constant rate from exact ages has chi-squared limits.
///
/// ```
/// use sparewise::life::{Observation, fit_observations};
///
/// // Of 100 stored devices, 10 were found failed after 1000 h.
/// let tested = [Observation::failed_between(0.0, 1000.0).times(10), Observation::survived(1000.0).times(90)];
/// assert_eq!(fit_observations(&tested)?[0].b10.value.round(), 1000.0);
/// # Ok::<(), sparewise::Error>(())
/// ```
///
/// # Errors
/// Ages that are negative or out of order, no failure, or no unit that was ever seen working.
pub fn fit_observations(observations: &[Observation]) -> Result<Vec<Fit>> {
    observations.iter().try_for_each(Observation::validate)?;
    answer(observations, Question::default())
}

/// A known shape puts its Weibull life first, whatever its AICc.
pub(crate) fn answer(observations: &[Observation], question: Question) -> Result<Vec<Fit>> {
    let totals = Totals::of(observations);
    if totals.failures == 0.0 {
        return Err(Error::input("no life can be fitted to records without a failure"));
    }
    if !observations.iter().any(|one| one.count > 0 && one.last_good > one.entry) {
        return Err(Error::input(
            "no unit was ever seen working, so the records do not bound the failure rate",
        ));
    }
    let sample = Sample::new(observations, &totals);
    let fitter = Fitter { observations, totals, coarse: sample.coarse(), sample, at: question.at };
    let is_spread =
        observations.iter().any(|one| one.count > 0 && one.has_failed() && one.last_good < totals.longest);
    let free = |family: Family| is_spread.then(|| fitter.fit(family, Slope::Free)).flatten();
    let weibull = || {
        question
            .shape
            .map_or_else(|| free(Family::Weibull), |shape| fitter.fit(Family::Weibull, Slope::Known(shape)))
    };
    let ((exponential, weibull), lognormal) =
        rayon::join(|| (fitter.fit(Family::Weibull, Slope::Constant), weibull()), || free(Family::Lognormal));
    let mut fits: Vec<Fit> = [exponential, weibull, lognormal].into_iter().flatten().collect();
    fits.sort_by(|a, b| a.aicc.total_cmp(&b.aicc));
    fits.sort_by_key(|fit| question.shape.is_some() && !matches!(fit.life, Life::Weibull { .. }));
    if fits.is_empty() {
        Err(Error::input("no life's likelihood has a maximum on these records"))
    } else {
        Ok(fits)
    }
}

/// Σ(tᵝ − entryᵝ), with ages as shares of the longest.
fn exposure(observations: &[Observation], longest: f64, shape: f64) -> f64 {
    let power = |age: f64| if shape == 1.0 { age / longest } else { (age / longest).powf(shape) };
    observations
        .iter()
        .map(|one| one.count as f64 * (power(0.5 * (one.last_good + one.end())) - power(one.entry)))
        .sum()
}

/// The one-sided 95% lower limit of a Weibull scale: the one that shows no failure one time in 20.
pub(crate) fn scale_limit_without_failures(observations: &[Observation], shape: f64) -> f64 {
    let longest = Totals::of(observations).longest;
    longest * (exposure(observations, longest, shape) / 20f64.ln()).powf(1.0 / shape)
}

/// The limits of the expected failures, with two more degrees above where the test ended by time.
fn chi_squared_limits(totals: &Totals) -> [f64; 2] {
    let r = totals.failures;
    // The incomplete gamma function converges slowly for large shapes; Wilson and Hilferty's cube does not.
    [(r, 0.025), (if totals.units > r { r + 1.0 } else { r }, 0.975)].map(|(shape, level): (f64, f64)| {
        if shape > 1e4 {
            shape * (1.0 - 1.0 / (9.0 * shape) + Z_95.copysign(level - 0.5) / (3.0 * shape.sqrt())).powi(3)
        } else {
            log_root(|x| checked_gamma_lr(shape, x).unwrap_or(0.0) - level, 1e-3 * shape, 10.0 * shape)
        }
    })
}

#[derive(Clone, Copy, PartialEq)]
enum Slope {
    Free,
    Known(f64),
    /// A shape of 1, reported as a rate.
    Constant,
}

struct Fitter<'a> {
    observations: &'a [Observation],
    totals: Totals,
    sample: Sample,
    coarse: Sample,
    at: Option<f64>,
}

impl Fitter<'_> {
    fn fit(&self, family: Family, slope: Slope) -> Option<Fit> {
        let Sample { origin, spread, .. } = &self.sample;
        let totals = &self.totals;
        let is_free = slope == Slope::Free;
        let shape = if let Slope::Known(shape) = slope { shape } else { 1.0 };
        let start = if is_free {
            [0.0, 1.0]
        } else {
            [(exposure(self.observations, totals.longest, shape) / totals.failures).ln(), shape * spread]
        };
        // A constant rate has no memory, so an unknown age changes nothing of it.
        let has_closed_form = !is_free
            && !totals.has_intervals
            && !totals.is_truncated
            && (slope == Slope::Constant || !totals.has_unknown_ages);
        let near = if has_closed_form { start } else { self.coarse.maximise(family, start, is_free)?.0 };
        let (top, surface) = self.sample.maximise_near(&self.coarse, family, near, is_free)?;
        let covariance = surface.covariance().filter(|_| is_free);
        let mut region = Region::new(&self.coarse, family, top, covariance, totals.failures);
        if has_closed_form {
            region.edge = chi_squared_limits(totals)
                .map(|expected| [top[0] - (expected / totals.failures).ln(), top[1]])
                .into();
        }

        let ln_age = |[a, b]: Line, z: f64| origin + spread * (a + z) / b;
        let z_at = |[a, b]: Line, age: f64| b * (age.ln() - origin) / spread - a;
        let steepness = |line: Line| if is_free { line[1] / spread } else { shape };
        let parameter = |name, figure: &dyn Fn(Line) -> f64, shown: &dyn Fn(f64) -> f64| {
            let [one, other] = region.limits(figure).map(shown);
            Parameter { name, value: shown(figure(top)), lower: one.min(other), upper: one.max(other) }
        };
        let location = |line: Line| ln_age(line, 0.0);
        let parameters = match (family, slope) {
            (_, Slope::Constant) => vec![parameter("rate", &location, &|x| (-x).exp())],
            (Family::Weibull, _) => {
                vec![parameter("shape", &steepness, &|x| x), parameter("scale", &location, &f64::exp)]
            }
            (Family::Lognormal, _) => {
                vec![parameter("mu", &location, &|x| x), parameter("sigma", &steepness, &f64::recip)]
            }
        };
        let tenth = family.z_at(cumulative_hazard_of(0.1));
        let b10 = parameter("b10", &|line| ln_age(line, tenth), &f64::exp);

        let age = covariance.map_or(b10.value, |[_, ab, bb]| (origin + spread * ab / bb).exp());
        let ninety = |figure: &dyn Fn(Line) -> f64| {
            let [low, high] = region.limits(figure);
            let middle = figure(top);
            [low, middle, high].map(|x| middle + (x - middle) * Z_90 / Z_95)
        };
        let failed = ninety(&|line| z_at(line, age))
            .map(|z| Range::OPEN_PROBABILITY.clamp(failure_chance(family.cumulative_hazard(z))));
        let freedom = 1 + usize::from(is_free);
        let k = freedom as f64;
        // An exact quotient, where the rate has one.
        let rate = if has_closed_form { totals.failures / totals.time } else { parameters[0].value };
        Some(Fit {
            life: if slope == Slope::Constant {
                Life::Exponential { rate }
            } else {
                family.life(location(top), steepness(top))
            },
            log_likelihood: surface.value,
            aicc: 2.0 * (k - surface.value) + 2.0 * k * (k + 1.0) / (totals.units - k - 1.0).max(0.0),
            b10,
            reliability: self.at.map(|age| {
                parameter("reliability", &|line| z_at(line, age), &|z| (-family.cumulative_hazard(z)).exp())
            }),
            edge: region.edge.iter().map(|&line| family.life(location(line), steepness(line))).collect(),
            joint: Joint {
                family,
                age,
                failed,
                shape: (slope != Slope::Constant).then(|| ninety(&|line| steepness(line).ln()).map(f64::exp)),
            },
            parameters: if slope == Slope::Constant {
                vec![Parameter { value: rate, ..parameters[0] }]
            } else {
                parameters
            },
            freedom,
        })
    }
}
