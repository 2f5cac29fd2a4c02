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
const BEFORE: f64 = -1.0;

struct Tests {
    first: f64,
    interval: f64,
}

impl Tests {
    fn after(&self, time: f64) -> f64 {
        if time < self.first {
            self.first
        } else {
            self.first + self.interval * (((time - self.first) / self.interval + 1e-9).floor() + 1.0)
        }
    }
}

struct Unit<'a> {
    component: &'a Component,
    tests: Option<Tests>,
    mission: f64,
    rng: &'a mut Generator,
    outages: Outages,
}

impl Unit<'_> {
    fn draw(&mut self) -> f64 {
        self.rng.sample(Exp1)
    }

    /// Lives and repairs in turn. A test renews a life that wears; a failure that is hidden waits for one.
    fn cycle(&mut self, life: Life, share: f64, is_hidden: bool) {
        let repair = self.component.repair_time.unwrap_or(0.0);
        let wears = life.constant_rate().is_none();
        let mut time = 0.0;
        if self.rng.random::<f64>() < self.component.failed_at_start {
            time = repair * self.draw();
            self.outages.push([BEFORE, time]);
        }
        while time < self.mission && share > 0.0 {
            let failure = time + life.age_at(self.draw() / share);
            let renewal =
                self.tests.as_ref().filter(|_| wears).map_or(f64::INFINITY, |tests| tests.after(time));
            if failure >= renewal.min(self.mission) {
                time = renewal;
                continue;
            }
            let found =
                self.tests.as_ref().filter(|_| is_hidden).map_or(failure, |tests| tests.after(failure));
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
    fn live(mut self, [share, revealed_share]: [f64; 2]) -> Outages {
        let component = self.component;
        match &component.model {
            Model::Fixed(chance) => {
                if self.rng.random::<f64>() < share * chance {
                    self.outages.push([BEFORE, f64::INFINITY])
                }
            }
            Model::Curve(Curve { process: Some(process), .. }) if share == 1.0 => {
                return (process.play)(self.rng);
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
                    self.cycle(*life, seen * revealed_share, false);
                }
                if (1.0 - seen) * coverage * share > 0.0 {
                    self.cycle(*life, (1.0 - seen) * coverage * share, true);
                }
                let for_good = life.age_at(self.draw() / ((1.0 - seen) * (1.0 - coverage) * share));
                self.outages.extend((for_good < self.mission).then_some([for_good, f64::INFINITY]));
            }
        }
        self.outages
    }
}

#[derive(Debug, Default)]
pub struct Mission {
    pub downtime: f64,
    pub outages: f64,
    pub ends_down: bool,
}

pub struct Plant {
    system: System,
    structure: Structure,
    links: Vec<Vec<Link>>,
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
        let mut blocks = vec![false; self.system.blocks.len()];
        let is_down = |blocks: &[bool], item: &Item| match item {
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
                Rule::Gate(Connective::Iff) => (all - failed) % 2 == 0,
                Rule::Gate(Connective::Imply) => {
                    !is_down(&blocks, &members[0]) || is_down(&blocks, &members[1])
                }
                Rule::Gate(Connective::Constant(has_failed)) => *has_failed,
            };
        }
        is_down(&blocks, &self.structure.top)
    }

    /// Each change: its time, the component, the unit, and +1 or −1 failed modes. The last unit is the common cause.
    fn changes(&self, rng: &mut Generator) -> Vec<(f64, usize, usize, i32)> {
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
            for unit in 0..units + usize::from(common != [0.0; 2]) {
                let tests = component.test.map(|test| match (test.stagger, test.interval / units as f64) {
                    (true, turn) if unit == units => Tests { first: turn, interval: turn },
                    (true, turn) => Tests { first: turn * (unit + 1) as f64, interval: test.interval },
                    (false, _) => {
                        Tests { first: test.first.unwrap_or(test.interval), interval: test.interval }
                    }
                });
                let outages = Unit { component, tests, mission, rng, outages: Vec::new() }
                    .live(if unit == units { common } else { common.map(|share| 1.0 - share) });
                changes.extend(
                    outages
                        .into_iter()
                        .flat_map(|[from, to]| [(from, place, unit, 1), (to, place, unit, -1)])
                        .filter(|change| change.0 < mission * (1.0 - 1e-12)),
                );
            }
        }
        changes.sort_by(|a, b| a.0.total_cmp(&b.0));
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
        let all: f64 = self.system.components.iter().map(|one| one.units as f64 * (3.0 + events(one))).sum();
        4.0 * all * (1.0 + self.system.blocks.len() as f64 / 50.0)
    }

    /// The whole system's outages in one mission. The last may never end.
    pub fn outages(&self, rng: &mut Generator) -> Outages {
        let components = &self.system.components;
        let mut modes = vec![Vec::new(); components.len()];
        let mut failed = vec![false; components.len()];
        let mut outages = Outages::from_iter(self.is_down(&failed).then_some([BEFORE, f64::INFINITY]));
        for (time, place, unit, change) in self.changes(rng) {
            let component = &components[place];
            let modes = &mut modes[place];
            modes.resize(component.units + 1, 0);
            modes[unit] += change;
            failed[place] = modes[component.units] > 0
                || modes[..component.units].iter().filter(|&&count| count == 0).count() < component.required;
            match (outages.last_mut().filter(|last| last[1] == f64::INFINITY), self.is_down(&failed)) {
                (Some(last), false) => last[1] = time,
                (None, true) => outages.push([time, f64::INFINITY]),
                _ => {}
            }
        }
        outages
    }

    pub fn mission(&self, rng: &mut Generator) -> Mission {
        let outages = self.outages(rng);
        let within = |time: f64| time.clamp(0.0, self.system.mission_time);
        Mission {
            downtime: outages.iter().map(|&[from, to]| within(to) - within(from)).sum(),
            outages: outages.iter().filter(|[from, _]| *from > 0.0).count() as f64,
            ends_down: outages.last().is_some_and(|last| last[1] == f64::INFINITY),
        }
    }
}
