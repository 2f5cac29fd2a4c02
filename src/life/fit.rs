//! Maximum likelihood with right censoring.

use statrs::function::gamma::checked_gamma_lr;

use super::distribution::Life;
use super::record::{Record, Status};
use crate::error::{Error, Result};
use crate::numeric::probability::{ln_normal_density, ln_normal_tail, normal_hazard};
use crate::numeric::range::Range;
use crate::numeric::solve::log_root;
use crate::numeric::statistics::Z_95;

/// One fitted parameter with its two-sided 95% confidence limits.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    /// The key under `[life]` in a study file.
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
}

/// What the records add up to.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Totals {
    pub units: f64,
    pub failures: f64,
    pub time: f64,
}

impl Totals {
    pub fn of(records: &[Record]) -> Self {
        records.iter().fold(Self::default(), |sum, record| Self {
            units: sum.units + record.count as f64,
            failures: sum.failures + record.failures(),
            time: sum.time + record.count as f64 * record.time,
        })
    }

    fn fit(&self, life: Life, parameters: Vec<Parameter>, log_likelihood: f64) -> Fit {
        let k = parameters.len() as f64;
        let correction = 2.0 * k * (k + 1.0) / (self.units - k - 1.0).max(0.0);
        Fit { life, parameters, log_likelihood, aicc: 2.0 * (k - log_likelihood) + correction }
    }
}

/// The one-sided 95% upper limit of a constant rate: the rate that shows no failure one time in 20.
pub(crate) fn rate_limit_without_failures(total_time: f64) -> f64 {
    20f64.ln() / total_time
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
    let records: Vec<Record> = records.iter().copied().filter(|record| record.count > 0).collect();
    let totals = Totals::of(&records);
    if totals.failures == 0.0 {
        return Err(Error::input("no life can be fitted to records without a failure"));
    }
    let longest = records.iter().map(|record| record.time).fold(0.0, f64::max);
    let mut fits = vec![exponential(&totals)];
    if records.iter().any(|record| record.status == Status::Failed && record.time < longest) {
        let logs = LogTimes::new(&records, totals, longest);
        let (weibull, lognormal) = rayon::join(|| logs.fit(Family::Weibull), || logs.fit(Family::Lognormal));
        fits.extend(weibull.into_iter().chain(lognormal));
    }
    fits.sort_by(|a, b| a.aicc.total_cmp(&b.aicc));
    Ok(fits)
}

/// Limits from the chi-squared distribution, with two more degrees above where the test ended by time.
fn exponential(totals: &Totals) -> Fit {
    let (r, rate) = (totals.failures, totals.failures / totals.time);
    let limit = |shape: f64, level: f64| {
        // The incomplete gamma function converges slowly for large shapes; Wilson and Hilferty's cube does not.
        let quantile = if shape > 1e4 {
            shape * (1.0 - 1.0 / (9.0 * shape) + Z_95.copysign(level - 0.5) / (3.0 * shape.sqrt())).powi(3)
        } else {
            log_root(|x| checked_gamma_lr(shape, x).unwrap_or(0.0) - level, 1e-3 * shape, 10.0 * shape)
        };
        quantile / totals.time
    };
    let upper_shape = if totals.units > r { r + 1.0 } else { r };
    let parameter =
        Parameter { name: "rate", value: rate, lower: limit(r, 0.025), upper: limit(upper_shape, 0.975) };
    totals.fit(Life::Exponential { rate }, vec![parameter], r * (rate.ln() - 1.0))
}

/// Both families are location and scale in ln(time): z = b·y − a.
#[derive(Clone, Copy)]
enum Family {
    Weibull,
    Lognormal,
}

impl Family {
    /// A record's log-likelihood in z, with its first and second derivative.
    fn terms(self, status: Status, z: f64) -> [f64; 3] {
        match (self, status) {
            (Self::Weibull, Status::Failed) => [z - z.exp(), 1.0 - z.exp(), -z.exp()],
            (Self::Weibull, Status::Suspended) => [-z.exp(); 3],
            (Self::Lognormal, Status::Failed) => [ln_normal_density(z), -z, -1.0],
            (Self::Lognormal, Status::Suspended) => {
                let hazard = normal_hazard(z);
                [ln_normal_tail(z), -hazard, -hazard * (hazard - z)]
            }
        }
    }
}

/// The records on a scale y = (ln t − origin)/spread, where Newton's method starts well.
struct LogTimes<'a> {
    records: &'a [Record],
    totals: Totals,
    ys: Vec<f64>,
    origin: f64,
    spread: f64,
}

/// The log-likelihood at (a, b), with its gradient and the inverse of its information matrix.
struct Surface {
    value: f64,
    gradient: [f64; 2],
    /// Var a, Cov(a, b), Var b.
    covariance: [f64; 3],
}

impl<'a> LogTimes<'a> {
    fn new(records: &'a [Record], totals: Totals, longest: f64) -> Self {
        let ys: Vec<f64> = records.iter().map(|record| (record.time / longest).ln()).collect();
        let spread =
            -records.iter().zip(&ys).map(|(record, y)| record.failures() * y).sum::<f64>() / totals.failures;
        Self { records, totals, ys: ys.iter().map(|y| y / spread).collect(), origin: longest.ln(), spread }
    }

    fn surface(&self, family: Family, [a, b]: [f64; 2]) -> Surface {
        let r = self.totals.failures;
        let (mut value, mut gradient, mut information) = (r * b.ln(), [0.0, r / b], [0.0, 0.0, r / (b * b)]);
        for (record, &y) in self.records.iter().zip(&self.ys) {
            let [term, slope, bend] =
                family.terms(record.status, b * y - a).map(|term| term * record.count as f64);
            value += term;
            gradient = [gradient[0] - slope, gradient[1] + slope * y];
            information = [information[0] - bend, information[1] + bend * y, information[2] - bend * y * y];
        }
        let determinant = information[0] * information[2] - information[1].powi(2);
        let covariance = [information[2], -information[1], information[0]].map(|entry| entry / determinant);
        Surface { value, gradient, covariance }
    }

    /// Newton's method with step halving, which converges because the surface is concave in (a, b).
    fn maximise(&self, family: Family) -> Option<([f64; 2], Surface)> {
        let mut point = [0.0, 1.0];
        let mut here = self.surface(family, point);
        for _ in 0..200 {
            let ([ga, gb], [aa, ab, bb]) = (here.gradient, here.covariance);
            let step = [aa * ga + ab * gb, ab * ga + bb * gb];
            if step[0].abs() < 1e-10 * point[0].abs().max(1.0) && step[1].abs() < 1e-10 * point[1] {
                return Some((point, here));
            }
            let rounding = 1e-11 * here.value.abs().max(1.0);
            (point, here) = (0..60).find_map(|halvings| {
                let trial = [0, 1].map(|i| point[i] + step[i] * 0.5f64.powi(halvings));
                let there = self.surface(family, trial);
                (there.value >= here.value - rounding).then_some((trial, there))
            })?;
        }
        None
    }

    /// Limits come from the observed information, on the log scale for positive parameters.
    fn fit(&self, family: Family) -> Option<Fit> {
        let ([a, b], top) = self.maximise(family)?;
        let [aa, ab, bb] = top.covariance;
        let (mu, sigma) = (self.origin + self.spread * a / b, self.spread / b);
        let mu_margin = Z_95 * sigma * (aa - 2.0 * ab * a / b + bb * (a / b).powi(2)).sqrt();
        let ln_sigma_margin = Z_95 * bb.sqrt() / b;
        let positive = |name, value: f64, margin: f64| Parameter {
            name,
            value,
            lower: value * (-margin).exp(),
            upper: value * margin.exp(),
        };
        let (life, parameters) = match family {
            Family::Weibull => (
                Life::Weibull { shape: 1.0 / sigma, scale: mu.exp(), location: 0.0 },
                vec![positive("shape", 1.0 / sigma, ln_sigma_margin), positive("scale", mu.exp(), mu_margin)],
            ),
            Family::Lognormal => (
                Life::Lognormal { mu, sigma },
                vec![
                    Parameter { name: "mu", value: mu, lower: mu - mu_margin, upper: mu + mu_margin },
                    positive("sigma", sigma, ln_sigma_margin),
                ],
            ),
        };
        // From the density of y back to the density of time.
        let jacobian = self.totals.failures * (self.spread.ln() + self.origin - self.spread);
        Some(self.totals.fit(life, parameters, top.value - jacobian))
    }
}

#[cfg(test)]
mod tests {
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
            let term =
                |r: &Record| r.failures() * fit.life.hazard(r.time).ln() - fit.life.cumulative_hazard(r.time);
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
}
