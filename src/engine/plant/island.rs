//! The components that crews and shelves join, and their chances through the mission.

use rustc_hash::FxHashMap;

use super::chain::{self, Chain, DROPPED, FIRST};
use super::model::{Model, Obstacle};
use super::problem::Plant;
use super::transitions::{Cause, State};
use super::uniformization::{Poisson, Tests, Uniformized, add_scaled};
use crate::engine::system::group::Group;
use crate::engine::system::mode::{Mode, TOGETHER};
use crate::engine::system::state::Moment;
use crate::engine::system::structure::Item;
use crate::error::Result;
use crate::search::Monitor;

/// The multiplications of one chain, and the chances that it keeps: about 400 MB.
const MOST_WORK: usize = 4_000_000_000;
const MOST_KEPT: usize = 50_000_000;

/// A failed unit, and the class that its island would be in with that component whole.
#[derive(Debug, Clone, Copy)]
pub struct Blame {
    pub component: usize,
    pub cause: Cause,
    /// Among the component's failed units.
    pub share: f64,
    pub restored: usize,
}

/// States that differ only in the order of their queues.
#[derive(Debug, Clone, Default)]
pub struct Lump {
    pub class: usize,
    /// The classes in which a component has gone down, each with the rate of getting there.
    pub failures: Vec<(usize, f64)>,
    pub blames: Vec<Blame>,
    /// For each crew.
    pub busy: Vec<usize>,
    pub empty_shelves: Vec<usize>,
}

/// The time between two tests.
struct Stretch {
    start: f64,
    /// The chances of the lumps after each step. The last holds for all later steps.
    steps: Vec<Vec<f64>>,
}

pub struct Solved {
    /// Lump 0 has what was dropped.
    lumps: Vec<Lump>,
    stretches: Vec<Stretch>,
    rate: f64,
    states: usize,
    /// The chance of having left the states that were kept, by the mission's end.
    dropped: f64,
}

pub enum Solution {
    /// One independent component.
    Formula(Group),
    Chain(Solved),
}

pub struct Island {
    pub members: Vec<usize>,
    /// The working units of each member, or just 1 and 0 where it has no capacity.
    pub classes: Vec<Vec<usize>>,
    pub solution: Solution,
}

/// The members of each island, in the order in which the blocks meet them. A crew with a member for every unit
/// joins nothing.
pub fn split(plant: &Plant) -> Vec<Vec<usize>> {
    let whole = Model::whole(plant);
    let mut calls = vec![0; plant.crews.len()];
    whole.modes.iter().filter_map(|mode| mode.crew).for_each(|crew| calls[crew] += 1);
    let resources = |place: usize| {
        let mode = &whole.modes[whole.units[place].own.start];
        let crew = mode.crew.filter(|&crew| calls[crew] > plant.crews[crew].size);
        crew.into_iter().chain(mode.spare.map(|shelf| plant.crews.len() + shelf))
    };
    let mut users = vec![Vec::new(); plant.crews.len() + plant.shelves.len()];
    plant.used().for_each(|place| resources(place).for_each(|resource| users[resource].push(place)));
    let mut is_placed = vec![false; plant.services.len()];
    let mut islands = Vec::new();
    let items = plant.structure.order.iter().flat_map(|&block| &plant.structure.members[block]);
    for item in items.chain([&plant.structure.top]) {
        let Item::Component(first) = *item else { continue };
        let mut members = Vec::new();
        let mut pending = vec![first];
        while let Some(place) = pending.pop() {
            if !std::mem::replace(&mut is_placed[place], true) {
                members.push(place);
                resources(place).for_each(|resource| pending.append(&mut users[resource]));
            }
        }
        members.sort_unstable();
        islands.extend((!members.is_empty()).then_some(members));
    }
    islands
}

#[derive(Default)]
struct Classes {
    all: Vec<Vec<usize>>,
    places: FxHashMap<Vec<usize>, usize>,
}

impl Classes {
    fn place_of(&mut self, class: Vec<usize>) -> usize {
        *self.places.entry(class).or_insert_with_key(|class| {
            self.all.push(class.clone());
            self.all.len() - 1
        })
    }
}

fn level(plant: &Plant, component: usize, working: usize) -> usize {
    if plant.services[component].capacity.is_some() { working } else { working.min(1) }
}

fn lump_of(model: &Model, state: &State, classes: &mut Classes) -> Lump {
    let plant = model.plant;
    let class: Vec<usize> =
        model.members.iter().map(|&place| level(plant, place, state.working(model, place))).collect();
    let mut blames = Vec::new();
    for (member, &component) in model.members.iter().enumerate() {
        let full =
            level(plant, component, plant.services[component].running(&plant.system.components[component]));
        if class[member] < full {
            let restored = classes.place_of([&class[..member], &[full], &class[member + 1..]].concat());
            let units = &model.units[component];
            let causes = (units.own.start..units.shared.end).filter_map(|mode| state.cause(mode));
            let share = 1.0 / causes.clone().count() as f64;
            blames.extend(causes.map(|cause| Blame { component, cause, share, restored }));
        }
    }
    let is_empty = |shelf: &usize| {
        state.on_shelf(model, *shelf) == 0 && model.modes.iter().any(|mode| mode.spare == Some(*shelf))
    };
    Lump {
        class: classes.place_of(class),
        failures: Vec::new(),
        blames,
        busy: state.busy.clone(),
        empty_shelves: (0..plant.shelves.len()).filter(is_empty).collect(),
    }
}

/// The lumps, and the one of each state.
fn lumped(model: &Model, chain: &Chain, classes: &mut Classes) -> (Vec<Lump>, Vec<usize>) {
    let mut state = State::new(model);
    let mut lumps = vec![Lump::default()];
    let mut firsts = vec![DROPPED];
    let mut places = FxHashMap::default();
    let mut of_states = vec![0; FIRST];
    for place in FIRST..chain.size() {
        of_states.push(*places.entry(chain.unordered(model, place)).or_insert_with(|| {
            chain.read(model, place, &mut state);
            lumps.push(lump_of(model, &state, classes));
            firsts.push(place);
            lumps.len() - 1
        }));
    }
    for transition in &chain.transitions {
        let [from, to] = [transition.from, transition.to].map(|state| of_states[state as usize]);
        if firsts[from] == transition.from as usize && to != 0 {
            let [before, after] = [from, to].map(|lump| lumps[lump].class);
            if classes.all[before]
                .iter()
                .zip(&classes.all[after])
                .any(|(before, after)| *before > 0 && *after == 0)
            {
                lumps[from].failures.push((after, transition.rate));
            }
        }
    }
    (lumps, of_states)
}

fn solve_chain(model: &Model, most: usize, monitor: &dyn Monitor) -> Result<Option<Island>> {
    let Some(chain) = Chain::of(model, most, |_| false, monitor)? else { return Ok(None) };
    let mission = model.plant.system.mission_time;
    let mut classes = Classes::default();
    let (lumps, of_states) = lumped(model, &chain, &mut classes);
    let mut uniformized = Uniformized::of(&chain, mission, MOST_WORK);
    let mut tests = Tests::new(&model.schedules);
    let mut chances = chain.start.clone();
    let mut stretches = Vec::new();
    let mut kept = 0;
    let mut now = 0.0;
    while now < mission * (1.0 - TOGETHER) {
        chances = tests.make(now, &chain, chances);
        let end = tests.next_time().min(mission);
        let mut steps = Vec::new();
        let keep = |chances: &[f64]| {
            let mut own = vec![0.0; lumps.len()];
            of_states.iter().zip(chances).for_each(|(&lump, chance)| own[lump] += chance);
            steps.push(own);
            kept += lumps.len() + 4;
            kept < MOST_KEPT && !monitor.is_cancelled()
        };
        let Some(after) = uniformized.advance(&chances, end - now, keep) else {
            return monitor.check().map(|()| None);
        };
        stretches.push(Stretch { start: now, steps });
        chances = after;
        now = end;
    }
    let solved = Solved {
        lumps,
        stretches,
        rate: uniformized.rate,
        states: chain.size() - FIRST,
        dropped: chances[DROPPED],
    };
    Ok(Some(Island {
        members: model.members.clone(),
        classes: classes.all,
        solution: Solution::Chain(solved),
    }))
}

impl Solved {
    fn chances(&self, moment: Moment) -> Vec<f64> {
        let passed =
            self.stretches.partition_point(|stretch| stretch.start <= moment.start * (1.0 + 4.0 * TOGETHER));
        let stretch = &self.stretches[passed.saturating_sub(1)];
        let mean = self.rate * (moment.offset + (moment.start - stretch.start).max(0.0));
        let last = stretch.steps.len() - 1;
        if Poisson::span(mean)[0] >= last {
            return stretch.steps[last].clone();
        }
        let poisson = Poisson::new(mean);
        let mut chances = vec![0.0; self.lumps.len()];
        for (step, &weight) in stretch.steps[poisson.first..].iter().zip(&poisson.weights) {
            add_scaled(&mut chances, weight, step);
        }
        add_scaled(&mut chances, poisson.beyond(last), &stretch.steps[last]);
        chances
    }
}

/// An island at one moment.
pub struct Snapshot<'a> {
    pub lumps: std::borrow::Cow<'a, [Lump]>,
    pub chances: Vec<f64>,
    pub dropped: f64,
}

impl Island {
    /// With at most `most` states, if it is a chain.
    pub fn solve(
        plant: &Plant,
        members: Vec<usize>,
        most: usize,
        monitor: &dyn Monitor,
    ) -> Result<std::result::Result<Self, Obstacle>> {
        if let [only] = members[..]
            && plant.services[only].is_plain()
        {
            let component = &plant.system.components[only];
            let classes = (0..=level(plant, only, component.units)).map(|working| vec![working]).collect();
            let solution = Solution::Formula(Group::of(component, plant.system.mission_time));
            return Ok(Ok(Self { members, classes, solution }));
        }
        let model = Model::of(plant, members);
        match model.obstacle() {
            Some(obstacle) => Ok(Err(obstacle)),
            None => Ok(solve_chain(&model, most, monitor)?.ok_or(Obstacle::Size)),
        }
    }

    pub fn estimated_size(plant: &Plant, members: &[usize]) -> f64 {
        chain::estimated_size(&Model::of(plant, members.to_vec()))
    }

    pub fn states(&self) -> usize {
        if let Solution::Chain(solved) = &self.solution { solved.states } else { 0 }
    }

    pub fn dropped(&self) -> f64 {
        if let Solution::Chain(solved) = &self.solution { solved.dropped } else { 0.0 }
    }

    /// The times at which it is not smooth.
    pub fn jumps(&self, mission: f64) -> Vec<f64> {
        match &self.solution {
            Solution::Formula(group) => group.modes().flat_map(|mode| mode.jumps(mission)).collect(),
            Solution::Chain(solved) => solved.stretches.iter().map(|stretch| stretch.start).collect(),
        }
    }

    /// The shortest time in which it changes much.
    pub fn quickest(&self) -> f64 {
        match &self.solution {
            Solution::Formula(group) => group.modes().map(Mode::quickest).fold(f64::INFINITY, f64::min),
            Solution::Chain(solved) => solved.rate.recip(),
        }
    }

    pub fn at(&self, moment: Moment) -> Snapshot<'_> {
        match &self.solution {
            Solution::Chain(solved) => {
                let mut chances = solved.chances(moment);
                let dropped = chances.remove(0);
                Snapshot { lumps: solved.lumps[1..].into(), chances, dropped }
            }
            Solution::Formula(group) => self.of_group(group, moment),
        }
    }

    fn of_group(&self, group: &Group, moment: Moment) -> Snapshot<'_> {
        let state = group.at(moment);
        let full = self.classes.len() - 1;
        let mut chances = if full == 1 { vec![0.0, state.up] } else { group.working(moment) };
        chances[0] = state.down;
        let downs: Vec<f64> = group.modes().map(|mode| mode.at(moment).down).collect();
        let total = downs.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        let blame = |(mode, down): (&Mode, &f64)| {
            let cause = match mode {
                Mode::Repaired { .. } | Mode::Renewed(..) => Cause::Repair,
                Mode::Hidden { .. } => Cause::Hidden,
                _ => Cause::Failed,
            };
            Blame { component: self.members[0], cause, share: down / total, restored: full }
        };
        // Whether the plant is down does not depend on the class that a component fails from.
        let rate = state.flow / state.up.max(f64::MIN_POSITIVE);
        let lump = |class: usize| Lump {
            class,
            failures: Vec::from_iter((class > 0).then_some((0, rate))),
            blames: group.modes().zip(&downs).filter(|_| class < full).map(blame).collect(),
            ..Lump::default()
        };
        Snapshot { lumps: (0..=full).map(lump).collect(), chances, dropped: 0.0 }
    }
}
