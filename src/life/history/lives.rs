//! The gaps of repair histories, as lives.

use strum::{VariantArray, VariantNames};

use super::asset::{AssetHistory, EventKind};
use crate::life::check::Exposure;
use crate::life::observation::Observation;

/// A failure at the very start of a watch came within its first minute.
const AT_ONCE: f64 = 1.0 / 60.0;

/// How a stretch counts that begins at an unknown age.
#[derive(Debug, Clone, Copy, PartialEq, Eq, VariantArray, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum FirstStretch {
    Skip,
    /// The asset has long been in service.
    Steady,
    New,
}

#[derive(Debug, Clone, Default)]
pub struct Lives {
    pub rows: Vec<Observation>,
    pub exposure: Exposure,
    /// None where every asset starts new.
    pub first: Option<FirstStretch>,
    /// The failures that end such a stretch.
    pub first_failures: usize,
}

impl Lives {
    /// Without a choice the first stretch is left out, unless nothing is renewed and that loses over half of the failures.
    pub fn of(assets: &[AssetHistory], chosen: Option<FirstStretch>) -> Self {
        let is_first_failure = |asset: &&AssetHistory| {
            !asset.is_new && asset.renewing().next().is_some_and(|event| event.kind == EventKind::Failure)
        };
        let first_failures = assets.iter().filter(is_first_failure).count();
        let events = || assets.iter().flat_map(AssetHistory::renewing);
        let failures = events().filter(|event| event.kind == EventKind::Failure).count();
        let is_thin = 2 * first_failures > failures && events().all(|event| event.kind == EventKind::Failure);
        let first = chosen.unwrap_or(if is_thin { FirstStretch::Steady } else { FirstStretch::Skip });
        let mut lives = Self {
            rows: Vec::with_capacity(failures + assets.len()),
            exposure: Exposure::default(),
            first: assets.iter().any(|asset| !asset.is_new).then_some(first),
            first_failures,
        };
        lives.exposure.failures = failures;
        assets
            .iter()
            .for_each(|asset| lives.add(asset, if asset.is_new { FirstStretch::New } else { first }));
        lives
    }

    fn add(&mut self, asset: &AssetHistory, first: FirstStretch) {
        let mut origin = first;
        let mut last_event = asset.start;
        let mut last_renewal = asset.start;
        let mut is_renewed = first == FirstStretch::New;
        let ends =
            asset.renewing().map(|event| (event.time, event.kind)).chain([(asset.end, EventKind::Renewal)]);
        for (time, kind) in ends {
            let gap = time - last_event;
            let life = if kind == EventKind::Failure { Observation::failed } else { Observation::survived };
            match origin {
                FirstStretch::Steady if gap > 0.0 || kind == EventKind::Failure => {
                    self.rows.push(life(gap.max(AT_ONCE)).in_service())
                }
                FirstStretch::New if gap > 0.0 => self.rows.push(life(gap)),
                _ => {}
            }
            origin = FirstStretch::New;
            last_event = time;
            if kind == EventKind::Renewal {
                self.exposure.add(time - last_renewal, is_renewed);
                last_renewal = time;
                is_renewed = true;
            }
        }
    }

    /// Adds those of another group.
    pub fn extend(&mut self, other: Self) {
        self.rows.extend(other.rows);
        self.exposure.extend(&other.exposure);
        self.first =
            if other.first == Some(FirstStretch::Steady) { other.first } else { self.first.or(other.first) };
        self.first_failures += other.first_failures;
    }
}
