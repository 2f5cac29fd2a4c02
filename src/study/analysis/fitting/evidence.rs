//! Holds each fitted life against the records that it was made from.

use crate::error::Result;
use crate::life::history::{AssetHistory, FirstStretch, Lives, PowerLaw, Trend};
use crate::life::{Check, Exposure, Fit, Life, Observation, Question, Totals, answer};
use crate::study::report::{Datum, Doubt, DoubtKind, Figure};
use crate::study::uncertainty::FittedLife;
use crate::text::figures::{count, counted, grouped, significant};
use crate::text::notation::Notation;

/// An age this many times the longest in the records is far beyond them.
pub const FAR: f64 = 3.0;

/// What a life is fitted to.
pub struct Evidence<'a> {
    pub rows: &'a [Observation],
    /// Where the rows are the gaps of a history.
    pub exposure: Option<&'a Exposure>,
    pub first: Option<FirstStretch>,
    /// One that is beyond chance, with the power law that describes it.
    pub trend: Option<(Trend, Option<PowerLaw>)>,
}

/// The whole file, a group or a mode, with its fits, the best first.
#[derive(Default)]
pub struct Part {
    pub name: String,
    pub fits: Vec<Fit>,
    /// Each for the fit at its place.
    pub checks: Vec<Check>,
    pub lives: Vec<FittedLife>,
    /// Where there is a trend: the life of a machine whose repairs leave it as old as it was.
    pub power_law: Option<FittedLife>,
}

pub fn trend_doubt(trend: Trend) -> Doubt {
    let way = if trend.laplace > 0.0 { "more" } else { "less" };
    let text = format!(
        "There is a trend: failures are becoming {way} frequent (Laplace test, p = {}), so the gaps are not lives of one \
         kind. Find its cause before you set a replacement age from the fitted life.",
        significant(trend.p_value, 2)
    );
    Doubt::new(DoubtKind::Trend, text)
}

fn implied(check: &Check) -> String {
    format!(
        "implies {} failures in the time watched (99%: {} to {})",
        grouped(check.expected, 3),
        grouped(check.low, 3),
        grouped(check.high, 3)
    )
}

pub fn check_sentence(check: &Check) -> String {
    format!("This life {}, and {} happened.", implied(check), count(check.observed as usize))
}

pub fn check_figures(check: &Check) -> Vec<Figure> {
    vec![
        Figure::new("check.observed", "Failures that happened", Datum::Count(check.observed as usize)),
        Figure::new("check.expected", "Failures implied", Datum::Number(check.expected)),
        Figure::new("check.low", "Failures implied, 99% from", Datum::Number(check.low)),
        Figure::new("check.high", "Failures implied, to", Datum::Number(check.high)),
        Figure::new("check.agrees", "They agree", Datum::Flag(check.agrees())),
    ]
}

/// How the first stretches were taken, and what that leaves out.
pub fn first_stretch_sentence(lives: &Lives) -> Option<String> {
    let how = match lives.first? {
        FirstStretch::Skip => format!("is left out, with {}", counted(lives.first_failures, "failure")),
        FirstStretch::Steady => "counts as that of a part long in service".to_owned(),
        FirstStretch::New => "counts as a life from new".to_owned(),
    };
    Some(format!("Each asset's first stretch begins at an unknown age, and {how} (--first)."))
}

impl<'a> Evidence<'a> {
    pub fn of_rows(rows: &'a [Observation]) -> Self {
        Self { rows, exposure: None, first: None, trend: None }
    }

    /// Among several `parts`, a trend must be rarer by as much to be beyond chance.
    pub fn of_history(lives: &'a Lives, assets: &[AssetHistory], parts: usize) -> Self {
        let trend = Trend::of(assets)
            .filter(|trend| trend.is_testable() && trend.p_value * (parts as f64) < Trend::LEVEL);
        Self {
            rows: &lives.rows,
            exposure: Some(&lives.exposure),
            first: lives.first,
            trend: trend.map(|trend| (trend, PowerLaw::fit(assets))),
        }
    }

    fn disagreement(&self, check: &Check, totals: &Totals) -> Doubt {
        let advice = match self.first {
            Some(FirstStretch::Skip) if totals.failures < check.observed => format!(
                " It rests on {} of them; --first steady also uses those that end an asset's first stretch.",
                count(totals.failures as usize)
            ),
            Some(FirstStretch::New) => {
                " Were the parts really new when the records began? See --first.".to_owned()
            }
            _ if self.exposure.is_some() => {
                " The assets may be unlike one another; --by fits each kind apart.".to_owned()
            }
            _ => String::new(),
        };
        let text = format!(
            "Do not trust the fitted life: it {}, but {} happened.{advice}",
            implied(check),
            count(check.observed as usize)
        );
        Doubt::new(DoubtKind::Disagreement, text)
    }

    fn doubts(&self, fit: &Fit, check: &Check, totals: &Totals, notation: Notation) -> Vec<Doubt> {
        let ages = [("the mean life", fit.life.mean()), ("the B10 life", fit.b10.value)];
        let far = ages.into_iter().filter(|(_, age)| *age > FAR * totals.longest);
        let far: Vec<String> = far.map(|(name, age)| format!("{name} ({})", notation.time(age))).collect();
        [
            self.trend.map(|(trend, _)| trend_doubt(trend)),
            (!check.agrees()).then(|| self.disagreement(check, totals)),
            (!far.is_empty()).then(|| {
                Doubt::new(DoubtKind::Extrapolation, far_sentence(&far.join(", "), totals, notation))
            }),
        ]
        .into_iter()
        .flatten()
        .collect()
    }

    /// With no fits, as where nothing has failed.
    pub fn unfitted(&self, name: &str) -> Part {
        let law = |law: PowerLaw| FittedLife {
            life: Life::Weibull { shape: law.shape.value, scale: law.scale.value, location: 0.0 },
            joint: law.joint,
            doubts: Vec::new(),
        };
        Part {
            name: name.to_owned(),
            power_law: self.trend.and_then(|(_, law)| law).map(law),
            ..Part::default()
        }
    }

    pub fn fit(&self, name: &str, totals: &Totals, question: Question, notation: Notation) -> Result<Part> {
        let fits = if totals.failures > 0.0 { answer(self.rows, question)? } else { Vec::new() };
        let check = |fit: &Fit| {
            self.exposure
                .map_or_else(|| Check::of_lives(&fit.life, self.rows, totals), |own| own.check(&fit.life))
        };
        let checks: Vec<Check> = fits.iter().map(check).collect();
        let life = |(fit, check): (&Fit, &Check)| FittedLife {
            life: fit.life,
            joint: Some(fit.joint),
            doubts: self.doubts(fit, check, totals, notation),
        };
        let lives = fits.iter().zip(&checks).map(life).collect();
        Ok(Part { fits, checks, lives, ..self.unfitted(name) })
    }
}

pub fn far_sentence(what: &str, totals: &Totals, notation: Notation) -> String {
    format!(
        "Far beyond the data, which end at {}, and so resting on the distribution alone: {what}.",
        notation.time(totals.longest)
    )
}

impl Part {
    pub fn fit_like(&self, life: &str) -> Option<&Fit> {
        self.fits.iter().find(|fit| fit.life.name() == life)
    }

    /// Those of the best fit.
    pub fn doubts(&self) -> &[Doubt] {
        self.lives.first().map_or(&[], |best| &best.doubts)
    }

    /// Adds a doubt that holds whichever life is taken.
    pub fn doubt_all(&mut self, doubt: &Doubt) {
        self.lives.iter_mut().chain(&mut self.power_law).for_each(|life| life.doubts.push(doubt.clone()));
    }
}
