//! A history of use, played against stock levels.

use std::collections::VecDeque;

use rand::RngExt;
use rand_distr::Exp1;
use rayon::prelude::*;

use super::lumps::{draw_size, mean_size};
use super::problem::{History, Level, Part, Policy, Problem};
use crate::numeric::random::{Purpose, stream};

/// A period's use is played as at most so many draws.
const MOST_DRAWS: f64 = 64.0;
/// The draws that are simulated to learn how much a replay may differ by chance.
const WORK: f64 = 4e6;
const Z_99: f64 = 2.576;

#[derive(Debug, Clone, Copy)]
struct Draw {
    time: f64,
    size: f64,
}

#[derive(Debug, Clone)]
pub struct Replay {
    /// By part: the share of its use that the shelf would have met at once. None without any use on record.
    pub fill_rates: Vec<Option<f64>>,
    pub fill_rate: f64,
    /// The computed fill rate of the same parts, weighted by their use on record.
    pub promised: f64,
    /// A replay falls further below the promise than this once in 200 times.
    pub margin: f64,
}

/// The parts that found the shelf empty. It starts full.
fn missed(draws: impl Iterator<Item = Draw>, level: Level, lead_time: f64) -> f64 {
    let mut position = level.stock as f64;
    let mut on_hand = position;
    let mut orders: VecDeque<Draw> = VecDeque::new();
    let mut missed = 0.0;
    for Draw { time, size } in draws {
        while let Some(order) = orders.pop_front_if(|order| order.time + lead_time <= time + 1e-9 * lead_time)
        {
            on_hand += order.size;
        }
        missed += (size - on_hand.max(0.0)).max(0.0);
        on_hand -= size;
        position -= size;
        let quantity = level.quantity as f64;
        let size = if level.quantity == 1 {
            size
        } else {
            ((level.stock as f64 - position) / quantity).floor() * quantity
        };
        position += size;
        orders.extend((size > 0.0).then_some(Draw { time, size }));
    }
    missed
}

/// The table does not say when in a period the parts were drawn, so they come in even draws of the usual size.
fn draws(history: &History, usual_size: f64) -> impl Iterator<Item = Draw> {
    history.used.iter().enumerate().filter(|(_, used)| **used > 0.0).flat_map(move |(period, &used)| {
        let count = (used / usual_size).round().clamp(1.0, MOST_DRAWS);
        let until = move |draw: u32| {
            if used.fract() == 0.0 {
                (used * f64::from(draw) / count).round()
            } else {
                used * f64::from(draw) / count
            }
        };
        (0..count as u32).map(move |draw| Draw {
            time: (period as f64 + (f64::from(draw) + 0.5) / count) * history.period,
            size: until(draw + 1) - until(draw),
        })
    })
}

/// The variance of the parts missed in histories of the same length that follow the model.
fn variance(part: &Part, span: f64, level: Level, runs: usize, place: usize) -> f64 {
    let rate = part.demand / mean_size(part.variance_ratio);
    // A long history of a fast mover is the sum of shorter ones.
    let played = span.min((4e3 / rate).max(4.0 * part.lead_time)).min(1e5 / rate);
    let rng = &mut stream(1, Purpose::Evaluation, place as u64);
    let run = |_| {
        let mut time = 0.0;
        let next = || {
            time += rng.sample::<f64, _>(Exp1) / rate;
            Draw { time, size: draw_size(part.variance_ratio, rng) as f64 }
        };
        missed(std::iter::repeat_with(next).take_while(|draw| draw.time < played), level, part.lead_time)
    };
    let all: Vec<f64> = (0..runs).map(run).collect();
    let mean = all.iter().sum::<f64>() / runs as f64;
    all.iter().map(|own| (own - mean).powi(2)).sum::<f64>() / (runs - 1) as f64 * span / played
}

impl Replay {
    /// None where no part has any use on record.
    pub fn of(problem: &Problem, policy: &Policy) -> Option<Self> {
        let used = |part: &Part| part.history.as_ref().map_or(0.0, |history| history.used.iter().sum());
        let total: f64 = problem.parts.iter().map(used).sum();
        if total == 0.0 || problem.horizon.is_some() || !problem.sites.is_empty() {
            return None;
        }
        let work: f64 =
            problem.parts.iter().map(|part| (used(part) / mean_size(part.variance_ratio)).min(4e3)).sum();
        let runs = ((WORK / work) as usize).clamp(2, 400);
        let play = |(place, part): (usize, &Part)| {
            let history = part.history.as_ref().filter(|_| used(part) > 0.0)?;
            let level = policy.parts[place].level;
            let span = history.period * history.used.len() as f64;
            Some([
                missed(draws(history, mean_size(part.variance_ratio)), level, part.lead_time),
                variance(part, span, level, runs, place),
            ])
        };
        let played: Vec<Option<[f64; 2]>> = problem.parts.par_iter().enumerate().map(play).collect();
        let [missed, variance] =
            [0, 1].map(|figure| played.iter().flatten().map(|own| own[figure]).sum::<f64>());
        Some(Self {
            fill_rates: played
                .iter()
                .zip(&problem.parts)
                .map(|(own, part)| own.map(|[missed, _]| 1.0 - missed / used(part)))
                .collect(),
            fill_rate: 1.0 - missed / total,
            promised: problem
                .parts
                .iter()
                .zip(&policy.parts)
                .map(|(part, own)| used(part) * own.fill_rate)
                .sum::<f64>()
                / total,
            margin: Z_99 * variance.sqrt() / total,
        })
    }

    /// A replay that does better than promised harms nobody, and one part missed shows nothing.
    pub fn agrees(&self) -> bool {
        self.fill_rate >= self.promised - self.margin.max(0.01)
    }
}
