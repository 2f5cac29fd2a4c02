//! A lower bound for tight crews, by branching on each crew's peak load.
//!
//! Take one interval q, and the intervals that are coprime to it, which repeat after u periods. By
//! the Chinese remainder theorem every period of the one meets every period of the other. So if a
//! crew with H hours peaks at A on the coprime tasks, it has at most H − A in any period for those
//! at q. A stop whose tasks take n of the u periods and m of the q is stopped for the share
//! 1 − (1 − n/u)(1 − m/q) of all periods, and n and m must be large enough for their hours.
//!
//! For a range of A these limits get prices, as in the Lagrangian bound, and any prices give a
//! bound. The range with the least bound is halved until it is one value or the work is spent.

use rayon::prelude::*;

use super::bound::{Family, Relaxation};
use super::calendar::{Calendar, Group, TICKS};
use crate::numeric::{gcd, least};
use crate::search::Monitor;

/// The costs of a task at an interval that are looked at in all, and the most ranges.
const WORK: f64 = 1.5e9;
const MOST_RANGES: usize = 80;
/// It gives up where so many halvings have not raised the bound by this share.
const TRIAL_HALVINGS: usize = 3;
const WORTHWHILE: f64 = 0.01;
/// Prices move against their excess by steps that shrink geometrically between these sizes.
const ROUNDS: usize = 240;
const FIRST_STEP: f64 = 0.3;
const LAST_STEP: f64 = 0.002;
/// About how many of a stop's patterns are worth costing in a round.
const PATTERNS_COSTED: f64 = 12.0;
const MOST_PATTERNS: usize = 5000;

/// A figure for the hours at the coprime intervals, at q, and at all.
type ByClass = [f64; 3];
const COPRIME: usize = 0;
const AT_Q: usize = 1;
const ALL: usize = 2;

/// The intervals that a stop uses, and how many periods they take.
#[derive(Debug, Clone, Copy)]
struct Pattern {
    family: Family,
    /// n/u, m/q, and the share of all periods that are stopped.
    shares: ByClass,
}

struct Split<'a> {
    calendar: &'a Calendar,
    /// Each interval's class, where `ALL` is neither of the others.
    classes: Vec<usize>,
    /// The fewest stops first.
    patterns: Vec<Pattern>,
}

/// Where a crew's peak A lies, in ticks.
#[derive(Debug, Clone, Copy)]
struct Peak {
    least: i64,
    most: i64,
}

/// A group with the prices on its own limits, by pattern and then by each of its crews.
struct Priced<'a> {
    group: &'a Group,
    crews: Vec<usize>,
    prices: Vec<ByClass>,
    /// The mean hours of each of its crews in the pattern that costs least.
    hours: Vec<ByClass>,
}

impl<'a> Split<'a> {
    /// The q that splits the hours of the relaxed plan most evenly.
    fn new(relaxation: &Relaxation<'a>) -> Self {
        let calendar = relaxation.calendar;
        let every = &calendar.every[..calendar.never()];
        let mut hours = vec![1e-9; calendar.every.len()];
        for (task, interval) in calendar.tasks.iter().zip(relaxation.solve().intervals) {
            hours[interval] += calendar.mean_hours(task, interval);
        }
        let coprime =
            |q: usize| (0..every.len()).filter(move |&own| own != q && gcd(every[own], every[q]) == 1);
        let evenness = |&q: &usize| {
            if every[q] > 1 { hours[q] * coprime(q).map(|own| hours[own]).sum::<f64>() } else { 0.0 }
        };
        let q = least(0..every.len(), |q| -evenness(q)).unwrap_or(0);
        let mut classes = vec![ALL; calendar.every.len()];
        coprime(q).for_each(|own| classes[own] = COPRIME);
        classes[q] = AT_Q;
        let u = coprime(q).fold(1, |lcm, own| lcm / gcd(lcm, every[own]) * every[own]);
        let of_family = |&family: &Family| {
            let fewest = coprime(q).filter(|&own| family.has(own)).map(|own| u / every[own]).max();
            let columns = if family.has(q) { 1..=every[q] } else { 0..=0 };
            let pattern = move |n: usize, m: usize| {
                let [rows, columns] = [n as f64 / u as f64, m as f64 / every[q] as f64];
                let stopped =
                    (1.0 - (1.0 - rows) * (1.0 - columns)).max(family.stops as f64 / calendar.cycle as f64);
                Pattern { family, shares: [rows, columns, stopped] }
            };
            fewest
                .map_or(0..=0, |fewest| fewest..=u)
                .flat_map(move |n| columns.clone().map(move |m| pattern(n, m)))
        };
        let mut patterns: Vec<Pattern> =
            relaxation.families.iter().flat_map(of_family).take(MOST_PATTERNS + 1).collect();
        patterns.sort_by(|a, b| a.shares[ALL].total_cmp(&b.shares[ALL]));
        Self { calendar, classes, patterns }
    }

    /// The least cost of a group's tasks in a family, with each of its crews' hours at these prices.
    fn tasks_cost(
        &self,
        Priced { group, crews, .. }: &Priced,
        family: u32,
        limits: &[ByClass],
        price: impl Fn(usize) -> ByClass,
        hours: &mut [ByClass],
    ) -> f64 {
        let calendar = self.calendar;
        hours.fill([0.0; 3]);
        let mut sum = 0.0;
        for entry in group.tasks.iter().map(|&task| &calendar.tasks[task]) {
            let own = crews.iter().position(|&crew| Some(crew) == entry.crew);
            let prices = own.map_or([0.0; 3], &price);
            let rates = [prices[COPRIME] + prices[ALL], prices[AT_Q] + prices[ALL], prices[ALL]];
            let room = entry.crew.map_or([f64::INFINITY; 3], |crew| limits[crew]);
            let mut best = (f64::INFINITY, ALL, 0.0);
            for (interval, &class) in self.classes.iter().enumerate() {
                if family >> interval & 1 == 1 && (class == ALL || entry.hours as f64 / TICKS <= room[class])
                {
                    let mean = calendar.mean_hours(entry, interval);
                    let cost = entry.costs[interval] + rates[class] * mean;
                    if cost < best.0 {
                        best = (cost, class, mean);
                    }
                }
            }
            let (cost, class, mean) = best;
            sum += cost;
            if let Some(own) = own {
                hours[own][ALL] += mean;
                hours[own][class] += if class == ALL { 0.0 } else { mean };
            }
        }
        sum
    }

    /// A group's least cost at the crews' prices. Its own prices then take a step.
    fn group_cost(&self, priced: &mut Priced, limits: &[ByClass], prices: &[ByClass], step: f64) -> f64 {
        let crews = priced.crews.clone();
        let mut hours = priced.hours.clone();
        let floor = self.tasks_cost(priced, u32::MAX, limits, |own| prices[crews[own]], &mut hours);
        let always = priced.group.stop_cost * self.calendar.cycle as f64;
        priced.hours.clone_from(&hours);
        if always == 0.0 {
            return floor;
        }
        let mut best = f64::INFINITY;
        for (place, pattern) in self.patterns.iter().enumerate() {
            if always * pattern.shares[ALL] + floor >= best {
                break;
            }
            let range = place * crews.len()..(place + 1) * crews.len();
            if priced.prices.len() < range.end {
                priced.prices.resize(range.end, [0.0; 3]);
            }
            let both = |own: usize| {
                [0, 1, 2].map(|class| prices[crews[own]][class] + priced.prices[range.start + own][class])
            };
            let mut cost = always * pattern.shares[ALL]
                + self.tasks_cost(priced, pattern.family.members, limits, both, &mut hours);
            let own = &mut priced.prices[range];
            for ((own, &crew), hours) in own.iter_mut().zip(&crews).zip(&hours) {
                for class in [COPRIME, AT_Q, ALL] {
                    let room = limits[crew][class] * pattern.shares[class];
                    cost -= own[class] * room;
                    own[class] =
                        stepped(own[class], hours[class], room, step * always / limits[crew][ALL].max(1e-9));
                }
            }
            // More hours can always be had by stopping more often, at this price.
            let worth: f64 = own.iter().zip(&crews).map(|(own, &crew)| own[ALL] * limits[crew][ALL]).sum();
            own.iter_mut().filter(|_| worth > always).for_each(|own| own[ALL] *= always / worth);
            if cost < best {
                best = cost;
                priced.hours.clone_from(&hours);
            }
        }
        best
    }

    /// The bound of some groups, where their crews' peaks lie in these ranges.
    fn bound(&self, groups: &[&'a Group], peaks: &[Peak], first: &[f64], scale: f64) -> f64 {
        let calendar = self.calendar;
        let limit = |(peak, &hours): (&Peak, &i64)| {
            [peak.most, hours - peak.least, hours].map(|ticks| ticks as f64 / TICKS)
        };
        let limits: Vec<ByClass> = peaks.iter().zip(&calendar.capacities).map(limit).collect();
        let priced = |&group: &&'a Group| {
            let crews = crews_of(calendar, [group]);
            Priced { group, hours: vec![[0.0; 3]; crews.len()], crews, prices: Vec::new() }
        };
        let mut all: Vec<Priced> = groups.iter().map(priced).collect();
        let crews = crews_of(calendar, groups.iter().copied());
        let mut prices: Vec<ByClass> = first.iter().map(|price| [0.0, 0.0, *price]).collect();
        let mut best = f64::NEG_INFINITY;
        for round in 0..ROUNDS {
            let step = FIRST_STEP * (LAST_STEP / FIRST_STEP).powf(round as f64 / ROUNDS as f64);
            let mut bound = 0.0;
            let mut hours = vec![[0.0; 3]; limits.len()];
            for priced in &mut all {
                bound += self.group_cost(priced, &limits, &prices, step);
                for (&crew, own) in priced.crews.iter().zip(&priced.hours) {
                    (0..3).for_each(|class| hours[crew][class] += own[class]);
                }
            }
            for &crew in &crews {
                let size = 0.3 * step * scale / crews.len() as f64 / limits[crew][ALL].max(1e-9);
                for class in [COPRIME, AT_Q, ALL] {
                    bound -= prices[crew][class] * limits[crew][class];
                    prices[crew][class] =
                        stepped(prices[crew][class], hours[crew][class], limits[crew][class], size);
                }
            }
            best = best.max(bound);
        }
        best
    }

    /// The least bound over all ranges of the peaks of some groups that share crews.
    fn branch(
        &self,
        relaxation: &Relaxation,
        groups: &[&'a Group],
        ranges: usize,
        monitor: &dyn Monitor,
    ) -> f64 {
        let calendar = self.calendar;
        let crews = crews_of(calendar, groups.iter().copied());
        let cost: f64 = groups.iter().map(|group| relaxation.best_family(group).1).sum();
        let worth = |&crew: &usize| relaxation.prices[crew] * calendar.capacities[crew] as f64 / TICKS;
        let plain = cost - crews.iter().map(worth).sum::<f64>();
        // A peak is a sum of tasks' hours, and so a multiple of their greatest common divisor.
        let mut grains = vec![0; calendar.capacities.len()];
        for entry in &calendar.tasks {
            entry.crew.into_iter().for_each(|crew| grains[crew] = gcd(grains[crew], entry.hours as usize));
        }
        let grain = |crew: usize| grains[crew].max(1) as i64;
        let whole = |(crew, &hours): (usize, &i64)| Peak { least: 0, most: hours - hours % grain(crew) };
        let mut open =
            vec![(plain, calendar.capacities.iter().enumerate().map(whole).collect::<Vec<Peak>>())];
        for halving in (0..ranges / 2).take_while(|_| !monitor.is_cancelled()) {
            let Some(weakest) = least(0..open.len(), |&place| open[place].0) else { break };
            let (bound, peaks) = open[weakest].clone();
            if halving >= TRIAL_HALVINGS && bound < plain * (1.0 + WORTHWHILE) {
                break;
            }
            let width = |&crew: &usize| {
                (peaks[crew].most - peaks[crew].least) as f64 / calendar.capacities[crew].max(1) as f64
            };
            let Some(crew) =
                least(crews.iter().copied(), |crew| -width(crew)).filter(|crew| width(crew) > 0.0)
            else {
                break;
            };
            let Peak { least, most } = peaks[crew];
            let middle = least + (most - least) / grain(crew) / 2 * grain(crew);
            let half = |own: Peak| {
                let mut peaks = peaks.clone();
                peaks[crew] = own;
                (self.bound(groups, &peaks, &relaxation.prices, plain).max(bound), peaks)
            };
            let halves = rayon::join(
                || half(Peak { least, most: middle }),
                || half(Peak { least: middle + grain(crew), most }),
            );
            open[weakest] = halves.0;
            open.push(halves.1);
        }
        open.iter().map(|(bound, _)| *bound).fold(f64::INFINITY, f64::min)
    }
}

/// A price after a step against the share by which hours pass their room.
fn stepped(price: f64, hours: f64, room: f64, size: f64) -> f64 {
    (price + size * ((hours - room) / room.max(1e-9)).clamp(-1.0, 1.0)).max(0.0)
}

fn crews_of<'a>(calendar: &Calendar, groups: impl IntoIterator<Item = &'a Group>) -> Vec<usize> {
    let tasks = groups.into_iter().flat_map(|group| &group.tasks);
    let mut crews: Vec<usize> = tasks.filter_map(|&task| calendar.tasks[task].crew).collect();
    crews.sort_unstable();
    crews.dedup();
    crews
}

/// The groups, gathered so that no two sets share a crew.
fn apart(calendar: &Calendar) -> Vec<Vec<&Group>> {
    let none = calendar.capacities.len();
    let mut set_of: Vec<usize> = (0..none).collect();
    for group in &calendar.groups {
        let joined: Vec<usize> = crews_of(calendar, [group]).iter().map(|&crew| set_of[crew]).collect();
        set_of.iter_mut().filter(|set| joined.contains(set)).for_each(|set| *set = joined[0]);
    }
    let mut sets = vec![Vec::new(); none + 1];
    for group in &calendar.groups {
        sets[crews_of(calendar, [group]).first().map_or(none, |&crew| set_of[crew])].push(group);
    }
    sets
}

/// At least the Lagrangian bound, unless there are too many patterns to try.
pub fn bound(relaxation: &Relaxation, monitor: &dyn Monitor) -> Option<f64> {
    let calendar = relaxation.calendar;
    let split = Some(Split::new(relaxation)).filter(|split| split.patterns.len() <= MOST_PATTERNS)?;
    let each = (ROUNDS * calendar.tasks.len() * calendar.every.len()) as f64 * PATTERNS_COSTED;
    let ranges = ((WORK / each) as usize).min(MOST_RANGES);
    let bounds: Vec<f64> =
        apart(calendar).par_iter().map(|groups| split.branch(relaxation, groups, ranges, monitor)).collect();
    Some(bounds.iter().sum())
}
