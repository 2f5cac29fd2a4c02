//! Some components of a plant, as the failure modes of their units.

use std::ops::Range;

use super::problem::{Distribution, Plant, Standby};
use crate::engine::system::hazards::{self, Detection, Hazard, Unit};
use crate::engine::system::mode::Schedule;
use crate::engine::system::share::Share;
use crate::engine::system::{self, Component};

/// What decides whether a mode is failed.
#[derive(Debug, Clone, Copy)]
pub enum Source {
    Life(Hazard),
    /// This chance, from the start.
    Fixed(f64),
    /// Another study or a formula, whose outages are drawn beforehand.
    Given,
}

#[derive(Debug, Clone)]
pub struct Mode {
    pub component: usize,
    /// All modes of its unit. None for the unit of the common cause.
    pub unit: Option<Range<usize>>,
    pub source: Source,
    pub standby: Option<Standby>,
    /// A place among the schedules.
    pub tests: Option<usize>,
    /// None where it is never repaired.
    pub repair_time: Option<f64>,
    pub crew: Option<usize>,
    pub spare: Option<usize>,
}

/// Where a component's modes lie: those of each unit in turn, and then those of its common cause.
#[derive(Debug, Clone, Default)]
pub struct Units {
    pub own: Range<usize>,
    pub shared: Range<usize>,
    pub modes_each: usize,
    /// False where their tests are staggered.
    pub are_alike: bool,
}

#[derive(Debug, Clone)]
pub struct Model<'a> {
    pub plant: &'a Plant,
    pub members: Vec<usize>,
    pub modes: Vec<Mode>,
    /// For each component of the plant.
    pub units: Vec<Units>,
    pub schedules: Vec<Schedule>,
}

impl Mode {
    pub fn life(&self) -> Option<Share> {
        if let Source::Life(hazard) = self.source { Some(hazard.life) } else { None }
    }
}

fn sources(component: &Component, has_standby: bool, unit: Unit) -> Vec<Source> {
    let [share, revealed_share] = unit.shares(component);
    let of_life = |life, share: f64, detection| {
        Vec::from_iter(
            (share > 0.0).then_some(Source::Life(Hazard { life: Share { life, share }, detection })),
        )
    };
    match component.model {
        // A running unit's failure shows at once, and so does the common cause.
        system::Model::Life(life) if has_standby => match (unit, component.test) {
            (Unit::Own(_), Some(test)) => of_life(
                life,
                revealed_share,
                Detection::AtTest(unit.schedule(component, test.interval, test.first)),
            ),
            _ => of_life(life, revealed_share, Detection::AtOnce(None)),
        },
        system::Model::Life(life) if component.failed_at_start == 0.0 => {
            hazards::of(component, life, unit).map(Source::Life).collect()
        }
        _ if unit == Unit::Shared && share + revealed_share == 0.0 => Vec::new(),
        system::Model::Fixed(chance) => vec![Source::Fixed(share * chance)],
        _ => vec![Source::Given],
    }
}

impl<'a> Model<'a> {
    pub fn of(plant: &'a Plant, members: Vec<usize>) -> Self {
        let units = vec![Units::default(); plant.services.len()];
        let mut model =
            Self { plant, members: members.clone(), modes: Vec::new(), units, schedules: Vec::new() };
        for place in members {
            let component = &plant.system.components[place];
            let first = model.modes.len();
            (0..component.units).for_each(|unit| model.add(place, Unit::Own(unit)));
            let own = first..model.modes.len();
            model.add(place, Unit::Shared);
            model.units[place] = Units {
                modes_each: own.len() / component.units,
                shared: own.end..model.modes.len(),
                own,
                are_alike: component.test.is_none_or(|test| !test.stagger),
            };
        }
        model
    }

    pub fn whole(plant: &'a Plant) -> Self {
        Self::of(plant, plant.used().collect())
    }

    fn place_of(&mut self, schedule: Schedule) -> usize {
        self.schedules.iter().position(|known| *known == schedule).unwrap_or_else(|| {
            self.schedules.push(schedule);
            self.schedules.len() - 1
        })
    }

    fn add(&mut self, place: usize, unit: Unit) {
        let component = &self.plant.system.components[place];
        let service = self.plant.services[place];
        let is_own = unit != Unit::Shared;
        let mut sources = sources(component, service.standby.is_some(), unit);
        // A unit that only its common cause can fail still has to be counted.
        if sources.is_empty() && is_own {
            sources.push(Source::Fixed(0.0));
        }
        let modes = self.modes.len()..self.modes.len() + sources.len();
        for source in sources {
            let schedule = match source {
                Source::Life(Hazard { detection: Detection::AtTest(schedule), .. }) => Some(schedule),
                Source::Life(Hazard { detection: Detection::AtOnce(renewal), life }) => {
                    renewal.filter(|_| life.rate().is_none())
                }
                _ => None,
            };
            let mode = Mode {
                component: place,
                unit: is_own.then(|| modes.clone()),
                source,
                standby: service.standby.filter(|_| is_own),
                tests: schedule.map(|schedule| self.place_of(schedule)),
                repair_time: component.repair_time.or(service.standby.is_none().then_some(0.0)),
                crew: service.crew.filter(|_| is_own),
                spare: service.spare.filter(|&shelf| is_own && self.plant.shelves[shelf].lead_time > 0.0),
            };
            self.modes.push(mode);
        }
    }

    /// The key and the reason that keep it from being a Markov chain, if anything does.
    pub fn obstacle(&self) -> Option<Obstacle> {
        self.modes.iter().find_map(|mode| {
            let component = mode.component;
            let Source::Life(Hazard { life, detection }) = mode.source else {
                return matches!(mode.source, Source::Given).then_some(Obstacle::Life(component));
            };
            let is_instant = mode.repair_time == Some(0.0) && matches!(detection, Detection::AtOnce(_));
            if life.rate().is_none() {
                Some(Obstacle::Life(component))
            } else if is_instant || self.plant.services[component].repair != Distribution::Exponential {
                Some(Obstacle::Repair(component))
            } else {
                let is_fixed =
                    |shelf: &usize| self.plant.shelves[*shelf].delivery != Distribution::Exponential;
                mode.spare.filter(is_fixed).map(Obstacle::Delivery)
            }
        })
    }
}

/// Why a plant has no exact solution.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Obstacle {
    Life(usize),
    Repair(usize),
    Delivery(usize),
    Size,
}

impl Obstacle {
    pub fn describe(self, plant: &Plant) -> String {
        let name = |place: usize| &plant.system.components[place].name;
        match self {
            Self::Life(place) => format!("the failure rate of {} is not constant", name(place)),
            Self::Repair(place) => format!("the repair time of {} is not exponential", name(place)),
            Self::Delivery(shelf) => format!("the lead time of {} is fixed", plant.shelves[shelf].name),
            Self::Size => "the plant has too many states for a Markov chain".to_owned(),
        }
    }
}
