//! What a plant does over its mission, however that was found.

use strum::EnumCount;

use super::problem::Plant;
use super::transitions::Cause;
use crate::numeric::accuracy::Accuracy;

/// A figure, with the half-width of its 95% interval where it is simulated.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Estimate {
    pub value: f64,
    pub margin: Option<f64>,
}

impl Estimate {
    pub fn exact(value: f64) -> Self {
        Self { value, margin: None }
    }

    /// The half-width as a share of the figure.
    pub fn precision(self) -> f64 {
        self.margin.filter(|margin| *margin > 0.0).map_or(0.0, |margin| margin / self.value)
    }
}

/// Integrals over time, or their means.
#[derive(Debug, Clone)]
pub struct Breakdown {
    /// For each component and cause, the loss that would go with that component whole.
    pub losses: Vec<[f64; Cause::COUNT]>,
    /// The members of each crew that are at work.
    pub busy: Vec<f64>,
    /// For each shelf.
    pub empty: Vec<f64>,
}

impl Breakdown {
    pub fn new(plant: &Plant) -> Self {
        Self {
            losses: vec![[0.0; Cause::COUNT]; plant.services.len()],
            busy: vec![0.0; plant.crews.len()],
            empty: vec![0.0; plant.shelves.len()],
        }
    }

    pub fn add(&mut self, weight: f64, other: &Self) {
        let sums = self.losses.iter_mut().flatten().chain(&mut self.busy).chain(&mut self.empty);
        let values = other.losses.iter().flatten().chain(&other.busy).chain(&other.empty);
        sums.zip(values).for_each(|(sum, value)| *sum += weight * value);
    }

    /// Scales the losses so that they add up to the whole.
    pub fn sharing(mut self, lost: f64) -> Self {
        let total = self.losses.iter().flatten().sum::<f64>().max(f64::MIN_POSITIVE);
        self.losses.iter_mut().flatten().for_each(|loss| *loss = *loss / total * lost);
        self
    }
}

#[derive(Debug, Clone)]
pub struct Figures {
    /// At the mission's end. None where no simulated run ended in an outage.
    pub unavailability: Option<Estimate>,
    pub mean_unavailability: Estimate,
    pub failure_frequency: Estimate,
    /// The mean unavailability, where there are no capacities.
    pub lost_production: Estimate,
    /// Of at least one outage in the mission, where the missions were simulated.
    pub outage_chance: Option<Estimate>,
    pub breakdown: Breakdown,
    pub accuracy: Accuracy,
    /// The most that dropped states can add to the mean unavailability and to the lost production.
    pub dropped: f64,
}

impl Figures {
    pub fn total_cost(&self, plant: &Plant) -> Estimate {
        let means = [self.lost_production, self.failure_frequency];
        Estimate {
            value: plant.system.total_cost(plant.own_cost(), means.map(|mean| mean.value)),
            margin: means[0]
                .margin
                .map(|_| plant.system.total_cost(0.0, means.map(|mean| mean.margin.unwrap_or(0.0)))),
        }
    }

    /// How many times its target the worse of the unavailability and the lost production is.
    pub fn against_target(&self, plant: &Plant) -> f64 {
        let down = plant.system.target.map_or(0.0, |target| self.mean_unavailability.value / target);
        down.max(plant.target.map_or(0.0, |target| self.lost_production.value / (1.0 - target)))
    }
}
