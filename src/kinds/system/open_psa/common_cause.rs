//! The chance of the event that fails exactly k of a common-cause group's n members.

use crate::kinds::system::expression::{Expression, Function};
use crate::text::figures::{figure, joined};

/// How far factors that were printed with few digits may miss their sum.
const ROUNDING: f64 = 1e-3;
/// A group has an event for each subset of its members.
const MOST_MEMBERS: usize = 10;
/// The beta-factor model has an event for each member, and one more.
const MOST_IN_BETA: usize = 1000;

pub fn most_members(model: &str) -> usize {
    if model == "beta-factor" { MOST_IN_BETA } else { MOST_MEMBERS }
}

/// The sets of members that can fail together.
pub fn subsets(model: &str, members: usize) -> Vec<Vec<usize>> {
    if model == "beta-factor" {
        return (0..members).map(|place| vec![place]).chain([(0..members).collect()]).collect();
    }
    (1..1usize << members).map(|set| (0..members).filter(|place| set >> place & 1 == 1).collect()).collect()
}

/// A group must give each factor that its model needs, and no other. A level that is given has its
/// factor's value, unless that changes with the time.
pub fn check(model: &str, levels: &[Option<Option<f64>>]) -> Result<(), String> {
    let members = levels.len();
    let given: Vec<usize> = (1..=members).filter(|level| levels[level - 1].is_some()).collect();
    let values = || levels.iter().flatten().flatten();
    let first = if model == "MGL" { 2 } else { 1 };
    let sum: f64 = values().sum();
    match model {
        _ if given.is_empty() || values().any(|factor| !(0.0..=1.0).contains(factor)) => {
            Err("the group needs its factors, each from 0 to 1".to_owned())
        }
        "beta-factor" if given.len() > 1 => Err("the beta-factor model takes one factor".to_owned()),
        "MGL" | "alpha-factor" | "phi-factor" if !given.iter().copied().eq(first..=members) => Err(format!(
            "with {members} members, the {model} model needs a factor for each level from {first} to {members} and \
             no other, but the levels are {}",
            joined(&given, ", ")
        )),
        "phi-factor" if values().count() == members && (sum - 1.0).abs() > ROUNDING => {
            Err(format!("the phi factors must sum to 1, but sum to {}", figure(sum)))
        }
        _ => Ok(()),
    }
}

/// For each k from 1. `factors` are each level's, where it has one.
pub fn chances(
    model: &str,
    total: &Expression,
    factors: &[Option<Expression>],
) -> Result<Vec<Expression>, String> {
    let n = factors.len();
    let number = Expression::Number;
    let call = Expression::call;
    let factor = |k: usize| factors.get(k - 1).cloned().flatten().unwrap_or(number(0.0));
    let rest = |k: usize| call(Function::Sub, vec![number(1.0), factor(k)]);
    let beta = factors.iter().position(Option::is_some).map_or(n, |place| place + 1);
    let of = |k: usize| {
        let share = number(1.0 / statrs::function::factorial::binomial(n as u64 - 1, k as u64 - 1));
        let mut terms = match model {
            "beta-factor" if k == 1 => vec![rest(beta)?],
            "beta-factor" => vec![if k == n { factor(beta) } else { number(0.0) }],
            "MGL" => (2..=k).map(factor).chain([rest(k + 1)?, share]).collect(),
            "alpha-factor" => {
                let weighted = |k: usize| call(Function::Mul, vec![number(k as f64), factor(k)]);
                vec![
                    call(
                        Function::Div,
                        vec![
                            weighted(k)?,
                            call(Function::Add, (1..=n).map(weighted).collect::<Result<_, _>>()?)?,
                        ],
                    )?,
                    share,
                ]
            }
            "phi-factor" => vec![factor(k)],
            _ => return Err("the model must be beta-factor, MGL, alpha-factor or phi-factor".to_owned()),
        };
        if terms.contains(&number(0.0)) {
            return Ok(number(0.0));
        }
        terms.push(total.clone());
        call(Function::Mul, terms)
    };
    (1..=n).map(of).collect()
}
