//! Fitted lives as figures, a table and warnings.

use super::evidence::{FAR, check_figures, far_sentence};
use crate::life::{
    Censoring, Check, Fit, Life, Observation, Parameter, Question, Totals, scale_limit_without_failures,
};
use crate::numeric::probability::cumulative_hazard_of;
use crate::study::report::{Datum, Figure, Section, Table};
use crate::text::figures::{counted, figure, significant};
use crate::text::notation::Notation;

/// A difference in AICc below this is no reason to prefer one distribution.
const CLOSE_AICC: f64 = 2.0;

const KINDS: [(Censoring, &str, &str); 4] = [
    (Censoring::Exact, "exact", "at a known age"),
    (Censoring::Interval, "interval_censored", "between two looks"),
    (Censoring::Left, "left_censored", "before a first look"),
    (Censoring::Right, "right_censored", "still working"),
];

pub fn title(life: Life) -> &'static str {
    if matches!(life, Life::Weibull { .. }) { "Weibull" } else { life.name() }
}

/// How many units of each kind there are, as figures and in words.
pub fn census(rows: &[Observation]) -> (Vec<Figure>, String) {
    let mut counts = [0usize; 4];
    let mut late = 0usize;
    for one in rows {
        let kind = one.censoring();
        for (count, (own, ..)) in counts.iter_mut().zip(KINDS) {
            *count = count.saturating_add(usize::from(own == kind) * one.count as usize);
        }
        late = late.saturating_add(usize::from(one.entry > 0.0) * one.count as usize);
    }
    let failures = counts[..3].iter().fold(0usize, |sum, count| sum.saturating_add(*count));
    let mut figures = vec![
        Figure::new("failures", "Failures", Datum::Count(failures)),
        Figure::new("suspensions", "Suspensions", Datum::Count(counts[3])),
        Figure::new("total_time", "Total time", Datum::Time(Totals::of(rows).time)),
    ];
    figures.extend(KINDS.iter().zip(counts).map(|((_, key, words), count)| {
        Figure::new(format!("observations.{key}"), format!("Units {words}"), Datum::Count(count))
    }));
    figures.push(Figure::new("observations.late_entry", "Units that entered late", Datum::Count(late)));
    let kinds: Vec<String> = KINDS[..3]
        .iter()
        .zip(counts)
        .filter(|(_, count)| *count > 0)
        .map(|((.., words), count)| format!("{} {words}", crate::text::figures::count(count)))
        .collect();
    let kinds = if failures > counts[0] { format!(" ({})", kinds.join(", ")) } else { String::new() };
    let late = if late > 0 {
        format!(", with {} first seen late in life", counted(late, "unit"))
    } else {
        String::new()
    };
    (
        figures,
        format!("{}{kinds} and {}{late}", counted(failures, "failure"), counted(counts[3], "suspension")),
    )
}

fn under(path: &[&str], life: &str, title: &str, figures: Vec<Figure>) -> Section {
    Section {
        path: path.iter().chain([&life]).map(|&key| key.to_owned()).collect(),
        title: [path.last().unwrap_or(&""), title].join(" ").trim().to_owned(),
        figures,
    }
}

pub fn section(path: &[&str], fit: &Fit, check: &Check) -> Section {
    let limits = |&Parameter { name, value, lower, upper }: &Parameter| {
        [("", value), ("_lower", lower), ("_upper", upper)].map(|(suffix, value)| {
            Figure::new(
                format!("{name}{suffix}"),
                format!("{name}{}", suffix.replace('_', ", ")),
                Datum::Number(value),
            )
        })
    };
    let scores = [
        ("log_likelihood", "Log-likelihood", fit.log_likelihood),
        ("aicc", "AICc", fit.aicc),
        ("mean", "Mean life", fit.life.mean()),
    ];
    let figures = fit
        .parameters
        .iter()
        .chain([&fit.b10])
        .chain(&fit.reliability)
        .flat_map(limits)
        .chain(scores.map(|(key, label, value)| Figure::new(key, label, Datum::Number(value))))
        .chain(check_figures(check));
    under(path, fit.life.name(), title(fit.life), figures.collect())
}

/// The one-sided 95% limits, with the Weibull scale's if its shape is known.
pub fn without_failures(path: &[&str], rows: &[Observation], question: Question) -> Vec<Section> {
    let section = |life: &str, shape: f64, own: &dyn Fn(f64) -> Vec<(&'static str, &'static str, f64)>| {
        let scale = scale_limit_without_failures(rows, shape);
        let bound = Life::Weibull { shape, scale, location: 0.0 };
        let b10 = ("b10_lower", "B10 life, lower limit", bound.age_at(cumulative_hazard_of(0.1)));
        let at = question.at.map(|age| {
            ("reliability_lower", "Reliability, lower limit", (-bound.cumulative_hazard(age)).exp())
        });
        let all =
            own(scale).into_iter().chain([b10]).chain(at).chain([("log_likelihood", "Log-likelihood", 0.0)]);
        under(
            path,
            life,
            life,
            all.map(|(key, label, value)| Figure::new(key, label, Datum::Number(value))).collect(),
        )
    };
    let rate = section("exponential", 1.0, &|mean| {
        vec![
            ("rate", "Rate", 0.0),
            ("rate_lower", "Lower limit", 0.0),
            ("rate_upper", "Upper limit, one-sided 95%", 1.0 / mean),
        ]
    });
    let weibull = question.shape.map(|shape| {
        section("weibull", shape, &|scale| {
            vec![
                ("shape", "Shape, as given", shape),
                ("scale", "Scale", f64::INFINITY),
                ("scale_lower", "Lower limit, one-sided 95%", scale),
            ]
        })
    });
    weibull.into_iter().chain([rate]).collect()
}

pub fn limited(p: &Parameter) -> String {
    if p.lower == p.upper {
        return format!("{} (given)", figure(p.value));
    }
    format!("{} ({}..{})", significant(p.value, 4), significant(p.lower, 3), significant(p.upper, 3))
}

pub fn parameters(fit: &Fit) -> String {
    fit.parameters.iter().map(|p| format!("{} {}", p.name, limited(p))).collect::<Vec<_>>().join(", ")
}

/// One row for each fit, in their order.
pub fn ranking(fits: &[Fit]) -> Table {
    let row = |fit: &Fit| {
        [
            title(fit.life).to_owned(),
            if fit.aicc.is_finite() { format!("{:.1}", fit.aicc) } else { "-".to_owned() },
            parameters(fit),
        ]
        .map(Datum::Text)
        .into()
    };
    Table::new(
        "Fits, best first",
        &["Life", "AICc", "Parameters (95% limits)"],
        fits.iter().map(row).collect(),
    )
}

/// What each life says of the early failures.
pub fn predictions(fits: &[Fit], at: Option<f64>, notation: Notation) -> Table {
    let row = |fit: &Fit| {
        [title(fit.life).to_owned(), limited(&fit.b10), figure(fit.life.mean())]
            .into_iter()
            .chain(fit.reliability.as_ref().map(reliability))
            .map(Datum::Text)
            .collect()
    };
    let names = [
        format!("B10 life ({})", notation.time_unit()),
        format!("Mean life ({})", notation.time_unit()),
        at.map_or(String::new(), |age| format!("R({})", notation.time(age))),
    ];
    Table::new(
        "Lives, with 95% limits",
        &["Life", &names[0], &names[1], &names[2]][..3 + usize::from(at.is_some())],
        fits.iter().map(row).collect(),
    )
}

pub fn reliability(p: &Parameter) -> String {
    let [value, lower, upper] = [p.value, p.lower, p.upper].map(|share| {
        if share < 0.999 {
            significant(share, 4)
        } else {
            crate::text::figures::probability(share, (1.0 - share).max(1e-16))
        }
    });
    format!("{value} ({lower}..{upper})")
}

pub fn warnings(fits: &[Fit], totals: &Totals, at: Option<f64>, notation: Notation) -> Vec<String> {
    let choice = match fits {
        [_] => Some(
            "The records bound no shape, so a Weibull or lognormal likelihood has no maximum: the failures \
             would have to differ in age, or come before the longest time."
                .to_owned(),
        ),
        [best, next, ..] if (0.0..CLOSE_AICC).contains(&(next.aicc - best.aicc)) => Some(format!(
            "The records hardly tell the {} life from the {} one: their AICc differ by less than \
             {CLOSE_AICC}.",
            title(best.life),
            title(next.life)
        )),
        [best, next, ..] if best.aicc - next.aicc > 5.0 * CLOSE_AICC => {
            Some(format!("The given shape fits far worse than the {} life does.", title(next.life)))
        }
        _ => None,
    };
    let far = at.filter(|age| *age > FAR * totals.longest);
    let far = far
        .map(|age| far_sentence(&format!("the age asked about ({})", notation.time(age)), totals, notation));
    choice.into_iter().chain(far).collect()
}
