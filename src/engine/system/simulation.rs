//! One mission of the physical system, event by event. It uses no diagram and none of the solver's formulas.

use rand::RngExt;
use rand_distr::Exp1;

use super::curve::{Curve, Outages};
use super::logic::Link;
use super::problem::{Component, Connective, Model, Rule, System};
use super::structure::{Item, Structure, joins, links};
use crate::life::Life;
use crate::numeric::random::Generator;
use crate::numeric::solve::root;

/// Before the start, so that being down from the first is no outage.
pub const BEFORE: f64 = -1.0;

/// One failure mode of one unit fails, or is put right. The last unit is the common cause.
#[derive(Debug, Clone, Copy)]
pub struct Change {
    pub time: f64,
    pub component: usize,
    pub unit: usize,
    pub fails: bool,
    pub is_revealed: bool,
}

#[derive(Clone, Copy)]
pub struct Tests {
    first: f64,
    interval: f64,
}

impl Tests {
    /// A unit's full and partial tests.
    pub fn of(component: &Component, unit: usize) -> [Option<Self>; 2] {
        let Some(test) = component.test else { return [None; 2] };
        let every =
            |interval: f64, first: Option<f64>| match (test.stagger, interval / component.units as f64) {
                (true, turn) if unit == component.units => Self { first: turn, interval: turn },
                (true, turn) => Self { first: turn * (unit + 1) as f64, interval },
                (false, _) => Self { first: first.unwrap_or(interval), interval },
            };
        [
            Some(every(test.interval, test.first)),
            test.partial_interval().map(|interval| every(interval, None)),
        ]
    }

    pub fn after(&self, time: f64) -> f64 {
        if time < self.first {
            self.first
        } else {
            self.first + self.interval * (((time - self.first) / self.interval + 1e-9).floor() + 1.0)
        }
    }
}

struct Unit<'a> {
    component: &'a Component,
    mission: f64,
    rng: &'a mut Generator,
    outages: Outages,
    /// How many of the first outages showed at once.
    revealed: usize,
}

impl Unit<'_> {
    fn draw(&mut self) -> f64 {
        self.rng.sample(Exp1)
    }

    /// Lives and repairs in turn. A test renews a life that wears; a failure that is hidden waits for one.
    fn cycle(&mut self, life: Life, share: f64, tests: Option<Tests>, is_hidden: bool) {
        let repair = self.component.repair_time.unwrap_or(0.0);
        let wears = life.constant_rate().is_none();
        let mut time = 0.0;
        if self.rng.random::<f64>() < self.component.failed_at_start {
            time = repair * self.draw();
            self.outages.push([BEFORE, time]);
        }
        while time < self.mission && share > 0.0 {
            let failure = time + life.age_at(self.draw() / share);
            let renewal = tests.filter(|_| wears).map_or(f64::INFINITY, |tests| tests.after(time));
            if failure >= renewal.min(self.mission) {
                time = renewal;
                continue;
            }
            let found = tests.filter(|_| is_hidden).map_or(failure, |tests| tests.after(failure));
            time = (found + repair * self.draw()).min(if is_hidden { f64::INFINITY } else { renewal });
            self.outages.push([failure, time]);
        }
    }

    /// Down while the curve is above one drawn level.
    fn follow(&mut self, curve: &Curve, share: f64) {
        let level = self.draw() / share;
        let period = curve.period.unwrap_or(self.mission);
        let edges: Vec<f64> = [0.0]
            .into_iter()
            .chain(curve.jumps.iter().copied().filter(|jump| *jump > 0.0 && *jump < period))
            .chain([period])
            .collect();
        let each = (curve.hazard)(period);
        let whole = if curve.period.is_some() { (level / each).floor() } else { 0.0 };
        let start = whole * period;
        let excess = |age: f64| (curve.hazard)(age).min(1e6) - (level - whole * each);
        for ends in edges.windows(2).filter(|_| start < self.mission) {
            let from = ends[0] * (1.0 + 1e-9);
            let to = ends[1];
            let first = if start + from == 0.0 { BEFORE } else { start + ends[0] };
            let last = if to == period { f64::INFINITY } else { start + to };
            self.outages.extend(match [from, to].map(|age| excess(age) > 0.0) {
                [true, true] => Some([first.next_down(), last]),
                [false, true] => Some([start + root(excess, from, to), last]),
                [true, false] => Some([first.next_down(), start + root(excess, from, to)]),
                _ => None,
            });
        }
    }

    /// With this unit's shares of the hazard, and of its revealed part.
    fn live(&mut self, [share, revealed_share]: [f64; 2], [full, partial]: [Option<Tests>; 2]) {
        let component = self.component;
        match &component.model {
            Model::Fixed(chance) => {
                if self.rng.random::<f64>() < share * chance {
                    self.outages.push([BEFORE, f64::INFINITY])
                }
            }
            Model::Curve(Curve { process: Some(process), .. }) if share == 1.0 => {
                self.outages = (process.play)(self.rng);
            }
            Model::Curve(curve) => {
                if share > 0.0 {
                    self.follow(curve, share)
                }
            }
            Model::Life(life) => {
                let all_show = component.test.is_none()
                    && component.repair_time.is_some()
                    && component.diagnostics == 0.0;
                let seen = if all_show { 1.0 } else { component.diagnostics };
                let coverage = component.test.map_or(0.0, |test| test.coverage);
                if seen * revealed_share > 0.0 {
                    self.cycle(*life, seen * revealed_share, full, false);
                }
                self.revealed = self.outages.len();
                for (found, tests) in
                    component.test.map_or([0.0; 2], |test| test.coverages()).into_iter().zip([full, partial])
                {
                    if (1.0 - seen) * found * share > 0.0 {
                        self.cycle(*life, (1.0 - seen) * found * share, tests, true);
                    }
                }
                let for_good = life.age_at(self.draw() / ((1.0 - seen) * (1.0 - coverage) * share));
                self.outages.extend((for_good < self.mission).then_some([for_good, f64::INFINITY]));
            }
        }
    }
}

#[derive(Debug, Default)]
pub struct Mission {
    pub downtime: f64,
    pub outages: f64,
    /// Those that no revealed failure began.
    pub dangerous_outages: f64,
    pub ends_down: bool,
}

pub struct Plant {
    system: System,
    structure: Structure,
    links: Vec<Vec<Link>>,
}

/// From the failed modes of each unit, with the common cause last; and so on for each of its count.
fn has_failed(component: &Component, modes: &[i32]) -> bool {
    modes.chunks(component.units + 1).any(|modes| {
        modes[component.units] > 0
            || modes[..component.units].iter().filter(|&&count| count == 0).count() < component.required
    })
}

impl Plant {
    pub fn new(system: System, structure: Structure) -> Self {
        let links = system
            .blocks
            .iter()
            .map(|block| if let Rule::Network(ends) = &block.rule { links(ends) } else { Vec::new() })
            .collect();
        Self { system, structure, links }
    }

    pub fn is_down(&self, components: &[bool]) -> bool {
        self.failures(components)(self.structure.top)
    }

    /// Whether each item is down, from whether each component is.
    pub fn failures<'a>(&self, components: &'a [bool]) -> impl Fn(Item) -> bool + use<'a> {
        let mut blocks = vec![false; self.system.blocks.len()];
        let is_down = move |blocks: &[bool], item: &Item| match item {
            Item::Component(place) => components[*place],
            Item::Block(place) => blocks[*place],
        };
        for &block in &self.structure.order {
            let members = &self.structure.members[block];
            let failed = members.iter().filter(|member| is_down(&blocks, member)).count();
            let all = members.len();
            blocks[block] = match &self.system.blocks[block].rule {
                Rule::Series | Rule::Gate(Connective::Or) => failed > 0,
                Rule::Parallel | Rule::Gate(Connective::And) => failed == all,
                Rule::Vote(required) => all - failed < *required,
                Rule::Network(_) => !joins(
                    self.links[block]
                        .iter()
                        .zip(members)
                        .filter(|(_, member)| !is_down(&blocks, member))
                        .map(|(link, _)| *link),
                ),
                Rule::Gate(Connective::AtLeast(least)) => failed >= *least,
                Rule::Gate(Connective::Cardinality(least, most)) => (*least..=*most).contains(&failed),
                Rule::Gate(Connective::Nand) => failed < all,
                Rule::Gate(Connective::Nor) => failed == 0,
                Rule::Gate(Connective::Xor) => failed % 2 == 1,
                Rule::Gate(Connective::Iff) => (all - failed).is_multiple_of(2),
                Rule::Gate(Connective::Imply) => {
                    !is_down(&blocks, &members[0]) || is_down(&blocks, &members[1])
                }
                Rule::Gate(Connective::Constant(has_failed)) => *has_failed,
            };
        }
        move |item| is_down(&blocks, &item)
    }

    /// Which components are down at the end of one mission.
    pub fn failed_at_end(&self, rng: &mut Generator) -> Vec<bool> {
        let components = &self.system.components;
        let mut modes: Vec<Vec<i32>> =
            components.iter().map(|one| vec![0; one.count * (one.units + 1)]).collect();
        self.changes(rng)
            .into_iter()
            .for_each(|change| modes[change.component][change.unit] += if change.fails { 1 } else { -1 });
        components.iter().zip(&modes).map(|(one, modes)| has_failed(one, modes)).collect()
    }

    /// In the order of time.
    pub fn changes(&self, rng: &mut Generator) -> Vec<Change> {
        let mission = self.system.mission_time;
        let mut changes = Vec::new();
        for (place, component) in
            self.system.components.iter().enumerate().filter(|(place, _)| self.structure.is_used[*place])
        {
            let units = component.units;
            let common = if units > 1 {
                [component.common_cause, component.common_cause_revealed.unwrap_or(component.common_cause)]
            } else {
                [0.0; 2]
            };
            let in_group = 0..units + usize::from(common != [0.0; 2]);
            for (copy, unit) in
                (0..component.count).flat_map(|copy| in_group.clone().map(move |unit| (copy, unit)))
            {
                let mut own = Unit { component, mission, rng, outages: Vec::new(), revealed: 0 };
                own.live(
                    if unit == units { common } else { common.map(|share| 1.0 - share) },
                    Tests::of(component, unit),
                );
                for (number, [from, to]) in own.outages.into_iter().enumerate() {
                    let change = |time: f64, fails: bool| Change {
                        time,
                        component: place,
                        unit: copy * (units + 1) + unit,
                        fails,
                        is_revealed: number < own.revealed,
                    };
                    changes.extend(
                        [change(from, true), change(to, false)]
                            .into_iter()
                            .filter(|change| change.time < mission * (1.0 - 1e-12)),
                    );
                }
            }
        }
        changes.sort_by(|a, b| a.time.total_cmp(&b.time));
        changes
    }

    /// Roughly the events in one mission.
    pub fn work(&self) -> f64 {
        let mission = self.system.mission_time;
        let events = |one: &Component| match &one.model {
            Model::Life(life) => {
                let renewals = one
                    .test
                    .filter(|_| life.constant_rate().is_none())
                    .map_or(0.0, |test| mission / test.interval);
                renewals + one.repair_time.map_or(0.0, |_| 4.0 * mission / life.mean())
            }
            Model::Curve(curve) => curve.process.as_ref().map_or(300.0, |process| process.work),
            Model::Fixed(_) => 0.0,
        };
        let all: f64 = self
            .system
            .components
            .iter()
            .map(|one| (one.count * one.units) as f64 * (3.0 + events(one)))
            .sum();
        4.0 * all * (1.0 + self.system.blocks.len() as f64 / 50.0)
    }

    /// The whole system's outages in one mission. The last may never end.
    pub fn outages(&self, rng: &mut Generator) -> Outages {
        self.play(rng, |_| {})
    }

    /// `began` is given each change that begins an outage.
    fn play(&self, rng: &mut Generator, mut began: impl FnMut(Change)) -> Outages {
        let components = &self.system.components;
        let mut modes = vec![Vec::new(); components.len()];
        let mut failed = vec![false; components.len()];
        let mut outages = Outages::from_iter(self.is_down(&failed).then_some([BEFORE, f64::INFINITY]));
        for change @ Change { time, component: place, unit, fails, .. } in self.changes(rng) {
            let component = &components[place];
            let modes = &mut modes[place];
            modes.resize(component.count * (component.units + 1), 0);
            modes[unit] += if fails { 1 } else { -1 };
            failed[place] = has_failed(component, modes);
            match (outages.last_mut().filter(|last| last[1] == f64::INFINITY), self.is_down(&failed)) {
                (Some(last), false) => last[1] = time,
                (None, true) => {
                    outages.push([time, f64::INFINITY]);
                    began(change);
                }
                _ => {}
            }
        }
        outages
    }

    pub fn mission(&self, rng: &mut Generator) -> Mission {
        let mut dangerous_outages = 0.0;
        let outages =
            self.play(rng, |change| dangerous_outages += f64::from(change.time > 0.0 && !change.is_revealed));
        let within = |time: f64| time.clamp(0.0, self.system.mission_time);
        Mission {
            downtime: outages.iter().map(|&[from, to]| within(to) - within(from)).sum(),
            outages: outages.iter().filter(|[from, _]| *from > 0.0).count() as f64,
            dangerous_outages,
            ends_down: outages.last().is_some_and(|last| last[1] == f64::INFINITY),
        }
    }
}
