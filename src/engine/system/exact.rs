//! The best design with its proof, by branch and bound.
//!
//! Over a box of options, Q ≥ Q(least q) + Σ (least Birnbaum importance)·(q − least q), at every
//! moment. That is additive, so its optimum is a multiple-choice knapsack's, and it closes in on the
//! truth as the box shrinks.

use std::array::from_fn;

use super::logic::{Chance, Pass};
use super::mesh::{POINTS, Values, dot};
use super::relaxed::{Relaxed, Term};
use super::space::{Choice, Design, Space};
use crate::error::Error;
use crate::numeric::least;
use crate::search::Monitor;
use crate::text::figures::significant;

/// A design must gain more than this share to count as better.
const TIE: f64 = 1e-11;

/// What is minimised, and the mean unavailability that is allowed.
#[derive(Debug, Clone, Copy)]
pub enum Objective {
    TotalCost(f64),
    OwnCost(f64),
    Unavailability,
}

impl Objective {
    fn limit(self) -> f64 {
        if let Self::TotalCost(limit) | Self::OwnCost(limit) = self { limit } else { f64::INFINITY }
    }

    fn loss(self, design: &Design) -> f64 {
        match self {
            Self::TotalCost(_) => design.total_cost + design.tie,
            Self::OwnCost(_) => design.own_cost,
            Self::Unavailability => design.unavailability,
        }
    }
}

struct Search<'a> {
    space: &'a Space<'a>,
    aim: Objective,
    best: Option<Design>,
}

impl Search<'_> {
    fn known(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| self.aim.loss(best) - TIE * self.aim.loss(best).abs())
    }

    fn try_design(&mut self, choices: Vec<usize>) {
        let design = self.space.assess(choices);
        let most_pfh = self.space.system.pfh_target().filter(|_| matches!(self.aim, Objective::TotalCost(_)));
        if design.unavailability <= self.aim.limit()
            && most_pfh.is_none_or(|most| design.pfh <= most)
            && self.aim.loss(&design) < self.known()
        {
            self.best = Some(design);
        }
    }

    /// Tries the designs that look best from a known one. Where branches stand in parallel, a wide
    /// box's bound is too loose to point at any.
    fn look_around(&mut self, known: &Design) {
        let here: Vec<Vec<usize>> = known.choices.iter().map(|&choice| vec![choice]).collect();
        let tangent = self.relax(&here, &whole(self.space));
        let price = tangent.price();
        self.try_prices(&tangent, price);
        if let Some(choices) =
            tangent.optimum(price, self.known()).filter(|choices| choices.len() == here.len())
        {
            self.try_design(choices);
        }
    }

    fn try_prices(&mut self, relaxed: &Relaxed, price: f64) {
        for price in [1.0, 1.5, 4.0, 1e6].map(|factor| factor * price) {
            self.try_design(relaxed.cheapest(price).map(|term| term.option).collect());
        }
    }

    /// The terms of the `offered` options, by the least slopes within the `open` box.
    fn relax(&self, open: &[Vec<usize>], offered: &[Vec<usize>]) -> Relaxed {
        let space = self.space;
        let [mut best, mut worst] = [(); 2].map(|()| Pass::<POINTS>::new(space.diagram));
        let mut floor = 0.0;
        let mut added = offered.iter().map(|own| vec![[0.0; 2]; own.len()]).collect::<Vec<_>>();
        // Where a failure can put the system right, only the designs' own costs bound anything.
        for (piece, weights) in space.weights.iter().enumerate().filter(|_| space.diagram.is_monotone) {
            let lane = |component: usize, option: usize| &space.options[component][option].curve[piece];
            for (component, options) in open.iter().enumerate() {
                let ends = (Chance { down: [1.0; POINTS], up: [0.0; POINTS] }, Chance::NEVER);
                let lower = |a: Values, b: &Values| from_fn(|i| if b[i] < a[i] { b[i] } else { a[i] });
                let higher = |a: Values, b: &Values| from_fn(|i| if b[i] > a[i] { b[i] } else { a[i] });
                (best.events()[component], worst.events()[component]) = options
                    .iter()
                    .map(|&option| &lane(component, option).chance)
                    .fold(ends, |(best, worst), own| {
                        (
                            Chance { down: lower(best.down, &own.down), up: higher(best.up, &own.up) },
                            Chance { down: higher(worst.down, &own.down), up: lower(worst.up, &own.up) },
                        )
                    });
            }
            floor += dot(weights, &best.forward().down);
            worst.forward();
            let lowest: Vec<Values> = best.events().iter().map(|event| event.down).collect();
            for (component, slope) in best.least_birnbaum(&worst).iter().enumerate() {
                let weights: Values = from_fn(|i| weights[i] * slope[i]);
                for (sums, &option) in added[component].iter_mut().zip(&offered[component]) {
                    let own = lane(component, option);
                    *sums = [
                        sums[0] + dot(&weights, &from_fn(|i| own.chance.down[i] - lowest[component][i])),
                        sums[1] + dot(&weights, &own.flow),
                    ];
                }
            }
        }
        let loss = |own: f64, means: [f64; 2]| match self.aim {
            Objective::TotalCost(_) => space.system.total_cost(own, means),
            Objective::OwnCost(_) => own,
            Objective::Unavailability => means[0],
        };
        let tie =
            |choice: &Choice| if matches!(self.aim, Objective::TotalCost(_)) { choice.tie } else { 0.0 };
        let terms = |(component, added): (usize, Vec<[f64; 2]>)| {
            offered[component]
                .iter()
                .zip(added)
                .map(|(&option, means)| Term {
                    option,
                    loss: loss(space.options[component][option].cost, means)
                        + tie(&space.options[component][option]),
                    unavailability: means[0],
                })
                .collect()
        };
        let base = if space.diagram.is_monotone || space.system.failure_cost == 0.0 {
            loss(0.0, [floor, 0.0])
        } else {
            f64::MIN
        };
        Relaxed {
            terms: added.into_iter().enumerate().map(terms).collect(),
            base,
            room: self.aim.limit() * (1.0 + 1e-13) - floor,
        }
    }

    /// The smaller boxes that may still hold a better design, the likeliest last.
    fn split(&mut self, open: &[Vec<usize>]) -> Vec<Vec<Vec<usize>>> {
        let mut relaxed = self.relax(open, open);
        let price = relaxed.price();
        if self.best.is_none() {
            self.try_prices(&relaxed, price);
        }
        let has_narrowed = relaxed.narrow(price, self.known());
        let Some(choices) =
            relaxed.optimum(price, self.known()).filter(|choices| choices.len() == open.len())
        else {
            return Vec::new();
        };
        self.try_design(choices.clone());
        let open: Vec<Vec<usize>> =
            relaxed.terms.iter().map(|terms| terms.iter().map(|term| term.option).collect()).collect();
        let spread = |component: &usize| {
            -relaxed.terms[*component].iter().map(|term| term.unavailability).fold(0.0, f64::max)
        };
        let Some(widest) = least((0..open.len()).filter(|&component| open[component].len() > 1), spread)
        else {
            return Vec::new();
        };
        if has_narrowed {
            return vec![open];
        }
        let mut terms = relaxed.terms[widest].clone();
        terms.sort_by(|a, b| a.unavailability.total_cmp(&b.unavailability));
        let (safer, riskier) = terms.split_at(terms.len() / 2);
        let mut halves = [riskier, safer].map(|half| half.iter().map(|term| term.option).collect::<Vec<_>>());
        halves.sort_by_key(|half| half.contains(&choices[widest]));
        halves.into_iter().map(|half| [&open[..widest], &[half], &open[widest + 1..]].concat()).collect()
    }
}

pub struct Found {
    pub best: Option<Design>,
    /// False where it was stopped, or reached its limit of boxes.
    pub is_proven: bool,
    pub boxes: usize,
}

fn whole(space: &Space) -> Vec<Vec<usize>> {
    space.options.iter().map(|options| (0..options.len()).collect()).collect()
}

pub fn search(space: &Space, aim: Objective, most_boxes: usize, monitor: &dyn Monitor) -> Found {
    go_on(Search { space, aim, best: None }, most_boxes, monitor)
}

fn go_on(mut search: Search, most_boxes: usize, monitor: &dyn Monitor) -> Found {
    let mut pending = vec![(1.0, whole(search.space))];
    let mut boxes = 0;
    let mut done = 0.0;
    while boxes < most_boxes
        && !monitor.is_cancelled()
        && let Some((share, open)) = pending.pop()
    {
        let parts = search.split(&open);
        (boxes, done) = (boxes + 1, done + if parts.is_empty() { share } else { 0.0 });
        monitor.progress("proving the best design", done);
        let share = share / parts.len() as f64;
        pending.extend(parts.into_iter().map(|part| (share, part)));
    }
    Found { best: search.best, is_proven: pending.is_empty(), boxes }
}

/// The error for a target that no design meets, with the best that can be reached.
pub fn unreachable(space: &Space, monitor: &dyn Monitor) -> Error {
    let found = search(space, Objective::Unavailability, 2000, monitor);
    let which = if found.is_proven { "that can be reached" } else { "that was found" };
    found.best.map_or(Error::Cancelled, |best| {
        if space.system.target.is_none_or(|target| best.unavailability <= target) {
            let pfh = significant(best.pfh, 4);
            return Error::at_key(
                "target.pfh",
                format!(
                    "no design meets the target; the one with the least PFDavg has a PFH of {pfh} per hour"
                ),
            );
        }
        Error::at_key(
            "target.mean_unavailability",
            format!(
                "no design meets the target; the least mean unavailability {which} is {}",
                significant(best.unavailability, 4)
            ),
        )
    })
}

/// Designs on the front of own cost against unavailability, the cheapest first, each at least a step safer than the last.
pub fn front(space: &Space, most_boxes: usize, monitor: &dyn Monitor) -> Vec<Design> {
    const STEPS: f64 = 40.0;

    let mut front = Vec::<Design>::new();
    let next = |aim: Objective, known: Option<&Design>| {
        let mut search = Search { space, aim, best: None };
        known.into_iter().for_each(|known| search.look_around(known));
        go_on(search, most_boxes, monitor).best
    };
    let cheapest = next(Objective::OwnCost(f64::INFINITY), None);
    let safest = next(Objective::Unavailability, cheapest.as_ref()).map_or(0.0, |best| best.unavailability);
    let mut limit = f64::INFINITY;
    while front.len() <= STEPS as usize
        && !monitor.is_cancelled()
        && let Some(design) = next(Objective::OwnCost(limit), front.last())
    {
        let widest = front.first().unwrap_or(&design).unavailability;
        limit = design.unavailability * (safest / widest).powf(1.0 / STEPS).clamp(0.3, 0.999);
        front.retain(|earlier| earlier.own_cost < design.own_cost);

        front.push(design);
        if limit == 0.0 {
            break;
        }
    }
    front
}
