//! Open-PSA's expressions, and their spelling in a study file: `mul(0.1, exponential('rate', t))`.

use strum::{VariantArray, VariantNames};

use crate::engine::system::evaluate::last_moment;
use crate::engine::system::group::Group;
use crate::engine::system::{Component, Model, Test};
use crate::life::Life;
use crate::text::{Words, quoted};

pub const DEEPEST: usize = 100;
/// The terms of a formula, with its parameters written out.
const LARGEST: usize = 5000;

type Read<T> = Result<T, String>;

#[derive(Debug, Clone, Copy, PartialEq, Eq, VariantArray, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum Function {
    Neg,
    Add,
    Sub,
    Mul,
    Div,
    Abs,
    Acos,
    Asin,
    Atan,
    Cos,
    Cosh,
    Sin,
    Sinh,
    Tan,
    Tanh,
    Exp,
    Log,
    Log10,
    Mod,
    Pow,
    Sqrt,
    Ceil,
    Floor,
    Min,
    Max,
    Mean,
    Not,
    And,
    Or,
    Eq,
    Df,
    Lt,
    Gt,
    Leq,
    Geq,
    Ite,
    Exponential,
    Glm,
    Weibull,
    PeriodicTest,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Expression {
    Number(f64),
    Time,
    Parameter(String),
    /// A parameter that is left open, by its place among the drawn values.
    Drawn(usize),
    Call(Function, Vec<Expression>),
}

impl Function {
    /// The unit that a built-in life stands for. Its last argument, the time, is left off.
    fn unit(self, arguments: &[f64]) -> Option<Component> {
        let constant = |rate: f64| Component::new("", Model::Life(Life::Exponential { rate }));
        let tested = |interval: f64, first: f64| Some(Test { first: Some(first), ..Test::every(interval) });
        let unit = match (self, arguments) {
            (Self::Exponential, [0.0]) | (Self::PeriodicTest, [0.0, _, _] | [0.0, _, _, _]) => {
                Component::new("", Model::Fixed(0.0))
            }
            (Self::Exponential, &[rate]) => constant(rate),
            // No repair, or no failure, is as good as one too slow to be seen.
            (Self::Glm, &[start @ 0.0..=1.0, rate @ 0.0..=f64::MAX, repairs @ 0.0..=f64::MAX]) => Component {
                failed_at_start: start,
                repair_time: Some(repairs.recip().min(1e30)),
                ..constant(rate.max(1e-30))
            },
            (Self::Weibull, &[scale, shape, location]) => {
                Component::new("", Model::Life(Life::Weibull { shape, scale, location }))
            }
            (Self::PeriodicTest, &[rate, interval, first]) => {
                Component { test: tested(interval, first), ..constant(rate) }
            }
            (Self::PeriodicTest, &[rate, repairs @ 0.0..=f64::MAX, interval, first]) => Component {
                test: tested(interval, first),
                repair_time: Some(repairs.recip().min(1e30)),
                ..constant(rate)
            },
            _ => return None,
        };
        Some(unit)
    }

    /// None where the arguments do not fit.
    fn of(self, arguments: &[f64]) -> Option<f64> {
        let all = arguments.iter().copied();
        Some(match (self, arguments) {
            (Self::Add, [_, ..]) => all.sum(),
            (Self::Mul, [_, ..]) => all.product(),
            (Self::Sub, _) => all.reduce(|a, b| a - b)?,
            (Self::Div, _) => all.reduce(|a, b| a / b)?,
            (Self::Min, _) => all.reduce(f64::min)?,
            (Self::Max, _) => all.reduce(f64::max)?,
            (Self::Mean, [_, ..]) => all.sum::<f64>() / arguments.len() as f64,
            (Self::And, _) => f64::from(!arguments.contains(&0.0)),
            (Self::Or, _) => f64::from(arguments.iter().any(|x| *x != 0.0)),
            (Self::Ite, &[condition, then, otherwise]) => {
                if condition != 0.0 {
                    then
                } else {
                    otherwise
                }
            }
            (
                Self::Exponential | Self::Glm | Self::Weibull | Self::PeriodicTest,
                &[ref own @ .., time @ 0.0..=f64::MAX],
            ) => {
                let system =
                    crate::engine::system::System::new(time.max(1e-30), vec![self.unit(own)?], Vec::new());
                system.validate().ok()?;
                let group = [Group::of(&system.components[0], time)];
                group[0].at(last_moment(&group, time)).down
            }
            (_, &[x]) => match self {
                Self::Neg => -x,
                Self::Abs => x.abs(),
                Self::Acos => x.acos(),
                Self::Asin => x.asin(),
                Self::Atan => x.atan(),
                Self::Cos => x.cos(),
                Self::Cosh => x.cosh(),
                Self::Sin => x.sin(),
                Self::Sinh => x.sinh(),
                Self::Tan => x.tan(),
                Self::Tanh => x.tanh(),
                Self::Exp => x.exp(),
                Self::Log => x.ln(),
                Self::Log10 => x.log10(),
                Self::Sqrt => x.sqrt(),
                Self::Ceil => x.ceil(),
                Self::Floor => x.floor(),
                Self::Not => f64::from(x == 0.0),
                _ => return None,
            },
            (_, &[a, b]) => match self {
                Self::Mod => a.trunc() % b.trunc(),
                Self::Pow => a.powf(b),
                Self::Eq => f64::from(a == b),
                Self::Df => f64::from(a != b),
                Self::Lt => f64::from(a < b),
                Self::Gt => f64::from(a > b),
                Self::Leq => f64::from(a <= b),
                Self::Geq => f64::from(a >= b),
                _ => return None,
            },
            _ => return None,
        })
    }
}

impl std::fmt::Display for Expression {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Number(x) => write!(f, "{x:?}"),
            Self::Time => f.write_str("t"),
            Self::Drawn(place) => write!(f, "#{place}"),
            Self::Parameter(name) => write!(f, "'{name}'"),
            Self::Call(function, arguments) => write!(
                f,
                "{}({})",
                function.word(),
                arguments.iter().map(Self::to_string).collect::<Vec<_>>().join(", ")
            ),
        }
    }
}

/// An expression, and the text after it.
fn term(text: &str, depth: usize) -> Read<(Expression, &str)> {
    let text = text.trim_start();
    if let Some((name, rest)) = text.strip_prefix('\'').and_then(|rest| rest.split_once('\'')) {
        return Ok((Expression::Parameter(name.to_owned()), rest.trim_start()));
    }
    let (word, rest) = text.split_at(text.find(['(', ',', ')']).unwrap_or(text.len()));

    let word = word.trim();
    let Some(mut rest) = rest.strip_prefix('(') else {
        let own = if word.trim() == "t" {
            Expression::Time
        } else {
            word.trim().parse().map_or(Expression::Parameter(word.trim().to_owned()), Expression::Number)
        };
        return Ok((own, rest));
    };
    let function = Function::from_word(&word.to_lowercase())
        .ok_or_else(|| format!("{} is no function", quoted(word)))?;
    if depth > DEEPEST {
        return Err(format!("the formula nests deeper than the limit of {DEEPEST}"));
    }
    let mut arguments = Vec::new();
    loop {
        let (argument, after) = term(rest, depth + 1)?;
        arguments.push(argument);
        if let Some(after) = after.strip_prefix(')') {
            return Ok((Expression::Call(function, arguments), after.trim_start()));
        }
        rest = after.strip_prefix(',').ok_or_else(|| format!("the bracket of {word} is not closed"))?;
    }
}

impl Expression {
    pub fn with_drawn(&self, values: &[f64]) -> Read<Self> {
        match self {
            Self::Drawn(place) => Ok(Self::Number(values[*place])),
            Self::Call(function, arguments) => Self::call(
                *function,
                arguments.iter().map(|one| one.with_drawn(values)).collect::<Read<_>>()?,
            ),
            other => Ok(other.clone()),
        }
    }

    /// A drawn probability outside 0 to 1 is held at the limit.
    pub fn held_as_probability(self) -> Self {
        self.number().map_or(self, |chance| Self::Number(chance.clamp(0.0, 1.0)))
    }

    pub fn parse(text: &str) -> Read<Self> {
        let (expression, rest) = term(text, 0)?;
        if rest.is_empty() {
            Ok(expression)
        } else {
            Err(format!("{} stands after the formula's end", quoted(rest)))
        }
    }

    fn size(&self) -> usize {
        if let Self::Call(_, arguments) = self {
            1 + arguments.iter().map(Self::size).sum::<usize>()
        } else {
            1
        }
    }

    pub fn number(&self) -> Option<f64> {
        if let Self::Number(x) = self { Some(*x) } else { None }
    }

    /// A call, worked out if its arguments are numbers.
    pub fn call(function: Function, arguments: Vec<Self>) -> Read<Self> {
        if let (Function::Ite, [Self::Number(condition), then, otherwise]) = (function, &arguments[..]) {
            return Ok(if *condition != 0.0 { then } else { otherwise }.clone());
        }
        let numbers: Option<Vec<f64>> = arguments.iter().map(Self::number).collect();
        let own = Self::Call(function, arguments);
        match numbers {
            Some(numbers) => {
                function.of(&numbers).filter(|x| x.is_finite()).map(Self::Number).ok_or_else(|| {
                    format!("{own} has no value: its arguments are too many, too few or out of range")
                })
            }
            None if own.size() > LARGEST => {
                Err(format!("the formula has more terms than the limit of {LARGEST}"))
            }
            None => Ok(own),
        }
    }

    /// With each parameter replaced, and all worked out that the time has no part in.
    pub fn resolved(&self, parameter: &mut dyn FnMut(&str) -> Read<Self>) -> Read<Self> {
        match self {
            Self::Parameter(name) => parameter(name),
            Self::Call(Function::Ite, arguments)
                if let [condition, then, otherwise] = &arguments[..]
                    && let Some(condition) = condition.resolved(parameter)?.number() =>
            {
                if condition != 0.0 { then } else { otherwise }.resolved(parameter)
            }
            // A branch may have no value where it is not chosen.
            Self::Call(Function::Ite, arguments) => {
                let mut own = |one: &Self| {
                    one.resolved(parameter)
                        .or_else(|cause| if one.is_constant() { Ok(one.clone()) } else { Err(cause) })
                };
                Self::call(Function::Ite, arguments.iter().map(&mut own).collect::<Read<_>>()?)
            }
            Self::Call(function, arguments) => Self::call(
                *function,
                arguments.iter().map(|one| one.resolved(parameter)).collect::<Read<_>>()?,
            ),
            other => Ok(other.clone()),
        }
    }

    fn is_constant(&self) -> bool {
        if let Self::Call(_, arguments) = self {
            arguments.iter().all(Self::is_constant)
        } else {
            self.number().is_some()
        }
    }

    pub fn at(&self, time: f64) -> Option<f64> {
        match self {
            Self::Call(Function::Ite, arguments) if let [condition, then, otherwise] = &arguments[..] => {
                if condition.at(time)? != 0.0 { then } else { otherwise }.at(time)
            }
            Self::Call(function, arguments) => {
                function.of(&arguments.iter().map(|one| one.at(time)).collect::<Option<Vec<_>>>()?)
            }
            Self::Time => Some(time),
            other => other.number(),
        }
    }

    /// The unit, where this is a built-in life of the time itself.
    pub fn unit(&self) -> Option<Component> {
        let Self::Call(function, arguments) = self else { return None };
        let [own @ .., Self::Time] = &arguments[..] else { return None };
        function.unit(&own.iter().map(Self::number).collect::<Option<Vec<_>>>()?)
    }
}
