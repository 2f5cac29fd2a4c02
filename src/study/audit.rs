//! The rules that every recommendation is held to, whatever its kind.

use crate::error::{Error, Result};
use crate::search::NEVER_MARGIN;
use crate::text::figures::{percent, significant};

/// A heuristic answer this much worse than a known one is far from the best.
const FAR: f64 = 0.01;
/// A direct search may lose by this much, to rounding and to the margin that favours "never".
const TIE: f64 = 1e-6;

/// What a search promises.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Guarantee {
    /// Nothing within its limits is better.
    Optimal,
    /// With the `search.method` that does find the best.
    Heuristic { better_method: &'static str },
}

/// What is minimised, with how far it may be off.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Loss {
    pub value: f64,
    pub margin: f64,
}

impl Loss {
    pub fn exact(value: f64) -> Self {
        Self { value, margin: 0.0 }
    }
}

/// Another policy that keeps the constraints.
#[derive(Debug, Clone, PartialEq)]
pub struct Alternative {
    /// As the subject of a sentence.
    pub words: String,
    pub loss: Loss,
    /// Why the search could not choose it, if it could not.
    pub excluded_by: Option<&'static str>,
}

impl Alternative {
    pub fn beats(&self, loss: Loss) -> bool {
        self.loss.value < loss.value - 2.0 * NEVER_MARGIN * loss.value.abs()
    }
}

/// What a recommendation can be checked by.
#[derive(Debug, Clone, PartialEq)]
pub struct Evidence {
    pub guarantee: Guarantee,
    /// The name of what is minimised.
    pub measure: String,
    pub loss: Loss,
    /// The key of a constraint that it does not keep.
    pub broken: Option<String>,
    pub alternatives: Vec<Alternative>,
}

impl Evidence {
    /// The warnings that the answer needs, or why it must not be given.
    pub fn audit(&self) -> Result<Vec<String>> {
        let Loss { value, margin } = self.loss;
        let measure = &self.measure;
        let fault = |cause: String| {
            Error::Io(format!("the answer is withheld, as {cause}; this is a fault in Sparewise"))
        };
        if 2.0 * margin > value.abs() {
            let seen = format!("{} ± {}", significant(value, 3), significant(margin, 2));
            return Err(Error::at_key(
                "evaluator",
                format!(
                    "the simulated {measure} of the best policy is {seen}, too uncertain to recommend; raise search.samples, or leave it out and use \"auto\""
                ),
            ));
        }
        if let Some(key) = &self.broken {
            return Err(fault(format!("it does not keep {key}")));
        }
        let mut warnings = Vec::new();
        for Alternative { words, loss, excluded_by } in &self.alternatives {
            let surely = (value - margin - loss.value - loss.margin) / value.abs();
            let lower = format!("{measure} is {} lower", percent((value - loss.value) / value.abs()));
            match (excluded_by, self.guarantee) {
                (Some(cause), _) if surely > TIE => {
                    warnings.push(format!("With {words}, the {lower}. The search left it out: {cause}."))
                }
                (None, Guarantee::Optimal) if surely > TIE => {
                    return Err(fault(format!("with {words} the {lower}")));
                }
                (None, Guarantee::Heuristic { better_method }) if surely > FAR => {
                    warnings.push(format!("The search ended far from the best: with {words}, the {lower}. Use search.method = \"{better_method}\"."));
                    break;
                }
                _ => {}
            }
        }
        Ok(warnings)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn against(guarantee: Guarantee, alternative: f64, excluded_by: Option<&'static str>) -> Evidence {
        let alternatives =
            vec![Alternative { words: "yours".to_owned(), loss: Loss::exact(alternative), excluded_by }];
        Evidence {
            guarantee,
            measure: "cost".to_owned(),
            loss: Loss::exact(100.0),
            broken: None,
            alternatives,
        }
    }

    #[test]
    fn each_rule_catches_its_breach_and_nothing_else() {
        let optimal = Guarantee::Optimal;
        let heuristic = Guarantee::Heuristic { better_method: "direct" };
        let fine = against(optimal, 100.0, None);
        assert_eq!((fine.audit(), against(heuristic, 99.5, None).audit()), (Ok(vec![]), Ok(vec![])));
        assert!(matches!(against(optimal, 99.9, None).audit(), Err(Error::Io(_))));
        assert!(
            against(optimal, 99.9, Some("a limit")).audit().unwrap()[0]
                .contains("cost is 0.1% lower. The search left it out: a limit")
        );
        assert!(
            against(heuristic, 80.0, None).audit().unwrap()[0]
                .contains("far from the best: with yours, the cost is 20% lower")
        );
        assert!(matches!(
            Evidence { broken: Some("goal".to_owned()), ..fine.clone() }.audit(),
            Err(Error::Io(_))
        ));
        assert!(matches!(
            Evidence { loss: Loss { value: 100.0, margin: 51.0 }, ..fine }.audit(),
            Err(Error::Input(_))
        ));
    }
}
