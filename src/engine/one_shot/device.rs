//! A stored device under cumulative exposure: its age is u = Σ rate·time, and going from u to v is
//! survived with probability exp(−(v^β − u^β)).

use crate::error::Result;
use crate::life;
use crate::numeric::probability::{cumulative_hazard_of, failure_chance};
use crate::numeric::range::Range;

/// What ages a device, and how well its failures are found.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Device {
    /// The Weibull shape β.
    pub shape: f64,
    /// The ageing rate in storage.
    pub storage_rate: f64,
    /// The ageing rate while switched on.
    pub operating_rate: f64,
    /// The ageing rate in transport.
    pub transport_rate: f64,
    /// The time switched on before shipment.
    pub pre_shipment_time: f64,
    /// The time in transport.
    pub transport_time: f64,
    /// The time switched on in the acceptance test.
    pub acceptance_time: f64,
    /// The time switched on in each inspection.
    pub test_time: f64,
    /// The on-off cycles in each inspection.
    pub cycles: f64,
    /// The chance that one such cycle breaks the device.
    pub cycling_failure: f64,
    /// The share of failures that the factory test finds.
    pub factory_detection: f64,
    /// The share that the acceptance test finds.
    pub acceptance_detection: f64,
    /// The share that an inspection finds, α.
    pub periodic_detection: f64,
}

impl Device {
    /// A device that ages in storage only and is delivered sound.
    pub fn new(shape: f64, storage_rate: f64, periodic_detection: f64) -> Self {
        Self {
            shape,
            storage_rate,
            operating_rate: 0.0,
            transport_rate: 0.0,
            pre_shipment_time: 0.0,
            transport_time: 0.0,
            acceptance_time: 0.0,
            test_time: 0.0,
            cycles: 1.0,
            cycling_failure: 0.0,
            factory_detection: 1.0,
            acceptance_detection: 1.0,
            periodic_detection,
        }
    }

    pub(crate) fn validate(&self) -> Result<()> {
        life::SHAPE.check("shape", self.shape)?;
        let amounts = [
            ("rate.storage", self.storage_rate),
            ("rate.operating", self.operating_rate),
            ("rate.transport", self.transport_rate),
            ("time.pre_shipment", self.pre_shipment_time),
            ("time.transport", self.transport_time),
            ("time.acceptance", self.acceptance_time),
            ("time.test", self.test_time),
            ("cycles", self.cycles),
        ];
        let shares = [
            ("cycling_failure", self.cycling_failure),
            ("detection.factory", self.factory_detection),
            ("detection.acceptance", self.acceptance_detection),
            ("detection.periodic", self.periodic_detection),
        ];
        Range::NON_NEGATIVE.check_all(&amounts)?;
        Range::PROBABILITY.check_all(&shares)
    }

    pub(crate) fn age_at_shipment(&self) -> f64 {
        self.operating_rate * self.pre_shipment_time
    }

    /// The ageing in transport and in the acceptance test.
    pub(crate) fn delivery_ageing(&self) -> f64 {
        self.transport_rate * self.transport_time + self.operating_rate * self.acceptance_time
    }

    /// The ageing from one inspection to the next.
    pub(crate) fn period_ageing(&self, interval: f64) -> f64 {
        self.storage_rate * interval + self.operating_rate * self.test_time
    }

    /// uᵢ, after so many inspections.
    pub(crate) fn age(&self, inspections: usize, interval: f64) -> f64 {
        self.age_at_shipment() + self.delivery_ageing() + inspections as f64 * self.period_ageing(interval)
    }

    /// (age + more)^β − age^β, without cancellation.
    pub(crate) fn wear(&self, age: f64, more: f64) -> f64 {
        if more <= 0.0 {
            return 0.0;
        }
        (age + more).powf(self.shape) * failure_chance(self.shape * (more / age).ln_1p())
    }

    /// The cumulative hazard of switching it on and off in one inspection.
    pub(crate) fn switching_hazard(&self) -> f64 {
        if self.cycles > 0.0 { self.cycles * cumulative_hazard_of(self.cycling_failure) } else { 0.0 }
    }

    /// 1 − sᵢ: the chance of failing in the ith period or in its inspection, counting from 1.
    pub(crate) fn period_failure(&self, period: usize, interval: f64) -> f64 {
        failure_chance(
            self.wear(self.age(period - 1, interval), self.period_ageing(interval)) + self.switching_hazard(),
        )
    }

    /// 1 − ρᵢ: the chance that such a failure happens and is missed.
    pub(crate) fn missed_failure(&self, period: usize, interval: f64) -> f64 {
        (1.0 - self.periodic_detection) * self.period_failure(period, interval)
    }

    /// 1 − A₀: the chance that a new or overhauled device does not work.
    pub(crate) fn dead_on_arrival(&self) -> f64 {
        (1.0 - self.acceptance_detection)
            * failure_chance(self.wear(self.age_at_shipment(), self.delivery_ageing()))
    }
}
