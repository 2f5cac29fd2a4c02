//! The settings that take part in a race, each given the same number of steps.

use std::sync::OnceLock;

use rayon::prelude::*;

use super::standings::{Entrant, Role, Run};
use crate::error::{Error, Result};
use crate::search::{Monitor, Steering, Step};
use crate::study::analysis::variation::{Variation, Varied};
use crate::study::common::SEED;
use crate::study::document::{Change, Inputs};
use crate::study::kind::StudyKind;
use crate::study::observer::Observer;
use crate::study::schema::value;
use crate::study::tuning::{COOLING, KEYS, METHOD, STEPS, TEMPERATURE};
use crate::text::figures::{count, literal};

pub const MOST_RUNS: usize = 10_000;
/// Those that are proposed, with the study's own.
const PROPOSED: usize = 5;

/// Stops a search at its first step.
struct Probe<'a> {
    whole: &'a dyn Monitor,
    first: OnceLock<Step>,
}

impl Monitor for Probe<'_> {
    fn is_cancelled(&self) -> bool {
        self.first.get().is_some() || self.whole.is_cancelled()
    }

    fn step(&self, step: Step) -> Steering {
        self.first.get_or_init(|| step);
        Steering::default()
    }
}

impl Observer for Probe<'_> {}

pub struct Study<'a> {
    pub kind: &'static StudyKind,
    pub inputs: &'a Inputs,
    pub monitor: &'a dyn Monitor,
}

/// Refuses a race that is too large, or that varies more than the search.
pub fn check(variations: &[Variation], seeds: usize) -> Result<()> {
    let keys: Vec<&String> = variations.iter().flat_map(|variation| &variation.keys).collect();
    for (place, &key) in keys.iter().enumerate() {
        let cause = match () {
            () if key == SEED.key => {
                "a race runs every setting on the seeds from 1; give their number instead"
            }
            () if !KEYS.contains(&key.as_str()) => {
                "this is no setting of the search; a sweep varies the problem"
            }
            () if keys[..place].contains(&key) => "this key is varied twice",
            () => continue,
        };
        return Err(Error::at_key(key, cause));
    }
    let settings = variations.iter().map(|variation| variation.steps.len()).reduce(usize::saturating_mul);
    check_size(settings.unwrap_or(PROPOSED).saturating_add(1), seeds)
}

fn check_size(entrants: usize, seeds: usize) -> Result<()> {
    match entrants.saturating_mul(seeds) {
        0 => Err(Error::input("a race needs at least 1 seed")),
        runs if runs > MOST_RUNS => Err(Error::input(format!(
            "the race has {} runs with those of plain descent; the limit is {}",
            count(runs),
            count(MOST_RUNS)
        ))),
        _ => Ok(()),
    }
}

impl Study<'_> {
    pub fn varied(&self, key: &str, typed: &str) -> Result<Varied> {
        Ok(Varied::new(self.kind.schema.known_field(key)?, key, typed))
    }

    pub fn inputs_with<'s>(&self, set: impl IntoIterator<Item = &'s Varied>) -> Result<Inputs> {
        self.inputs.with(&set.into_iter().map(Varied::change).collect::<Result<Vec<Change>>>()?)
    }

    /// None where the method takes no steps.
    fn first_step(&self, set: &[Varied]) -> Result<Option<Step>> {
        let probe = Probe { whole: self.monitor, first: OnceLock::new() };
        let solved = self.kind.solve(&self.inputs_with(set)?, &probe);
        self.monitor.check()?;
        probe.first.into_inner().map_or(solved.map(|_| None), |step| Ok(Some(step)))
    }

    fn stepping(&self, set: &[Varied]) -> Result<Step> {
        self.first_step(set)?.ok_or_else(|| {
            let cause = match set.iter().find(|varied| varied.key == METHOD && varied.typed != "annealing") {
                Some(method) => format!("\"{}\" takes no steps here, so it cannot be raced", method.typed),
                None => "this study has nothing to choose by annealing, so there are no settings to race"
                    .to_owned(),
            };
            Error::at_key(METHOD, cause)
        })
    }

    fn is_as_in_study(&self, varied: &Varied) -> bool {
        let own = || {
            value::parse(self.kind.schema.field(&varied.key)?.value_type, self.inputs.typed(&varied.key)?)
                .ok()
        };
        varied.value.as_ref().ok() == own().as_ref()
    }

    /// Quicker coolings that are repeated, a hotter and a colder start, and tempering.
    fn proposals(&self, own: &[Varied], step: &Step) -> Result<Vec<Vec<Varied>>> {
        let anneals = step.temperature.is_some() && step.ladder.is_none();
        let annealing = if anneals { own.to_vec() } else { vec![self.varied(METHOD, "annealing")?] };
        let step = if anneals { step.clone() } else { self.stepping(&annealing)? };
        let usual = step.usual_temperature.unwrap_or(1.0);
        // A temperature that was set far from the problem's own is raced against that.
        let is_far = step.temperature.is_some_and(|own| !(0.9..1.1).contains(&(own / usual)));
        let temperature =
            |factor: f64| format!("{:.1e}", factor * usual).parse().map_or(String::new(), literal);
        let cooling = step.cooling.unwrap_or(0.95);
        let other_cooling = if cooling < 0.9 { 0.97 } else { (1e3 * cooling.powi(4)).round() / 1e3 };
        let with =
            |key: &str, typed: &str| Ok::<_, Error>([&annealing[..], &[self.varied(key, typed)?]].concat());
        Ok(vec![
            own.to_vec(),
            with(COOLING.key, &literal(other_cooling))?,
            with(TEMPERATURE.key, &temperature(if is_far { 1.0 } else { 4.0 }))?,
            with(TEMPERATURE.key, &temperature(0.2))?,
            vec![self.varied(METHOD, if anneals { "tempering" } else { "annealing" })?],
        ])
    }

    /// With the first step of the study's own search. A study that does not anneal is made to.
    pub fn entrants(&self, variations: &[Variation], seeds: usize) -> Result<(Vec<Entrant>, Step)> {
        if self.kind.schema.field(COOLING.key).is_none() {
            return Err(Error::input(format!(
                "a {} study finds its answer directly, so it has no search settings to race",
                self.kind.name()
            )));
        }
        let mut rows = Variation::rows(variations);
        rows.iter().flatten().try_for_each(|varied| varied.change().map(drop))?;
        let may_step = !matches!(self.inputs.given(METHOD), Some("exact" | "none"));
        let as_it_is =
            if may_step { self.first_step(&[])?.filter(|step| step.cooling.is_some()) } else { None };
        let own = if as_it_is.is_some() { Vec::new() } else { vec![self.varied(METHOD, "annealing")?] };
        let step = as_it_is.map_or_else(|| self.stepping(&own), Ok)?;
        if variations.is_empty() {
            rows = self.proposals(&own, &step)?;
        }
        let entrant = |role: Role, mut set: Vec<Varied>| {
            if set.iter().all(|varied| varied.key != METHOD) {
                set.splice(0..0, own.iter().cloned());
            }
            let is_own = |varied: &Varied| {
                if varied.key == METHOD && !own.is_empty() {
                    own.contains(varied)
                } else {
                    self.is_as_in_study(varied)
                }
            };
            Entrant {
                role,
                is_own: role != Role::Baseline && set.iter().all(is_own),
                set,
                evaluations: 0,
                runs: Vec::new(),
            }
        };
        let mut entrants: Vec<Entrant> = rows.into_iter().map(|set| entrant(Role::Setting, set)).collect();
        if entrants.iter().all(|entrant| !entrant.is_own) {
            entrants.push(entrant(Role::Own, Vec::new()));
        }
        entrants.push(entrant(Role::Baseline, vec![self.varied(METHOD, "descent")?]));
        check_size(entrants.len(), seeds)?;
        entrants.par_iter_mut().try_for_each(|entrant| {
            entrant.runs = vec![Run::default(); seeds];
            self.stepping(&entrant.set).map(|step| entrant.evaluations = step.planned)
        })?;
        let longest = entrants.iter().map(|entrant| entrant.evaluations).max().unwrap_or(0);
        let keeps_own_length = variations.is_empty() && step.cooling.is_some_and(|cooling| cooling >= 0.9);
        self.level(&mut entrants, if keeps_own_length { step.planned } else { longest })?;
        Ok((entrants, step))
    }

    /// Gives `search.steps` to each that would make another number, unless that is what is raced.
    fn level(&self, entrants: &mut [Entrant], steps: usize) -> Result<()> {
        let has = |entrant: &Entrant, is_it: &dyn Fn(&Varied) -> bool| entrant.set.iter().any(is_it);
        if entrants.iter().any(|entrant| has(entrant, &|varied| varied.key == STEPS.key)) {
            return Ok(());
        }
        let steps = steps.max(100);
        for entrant in entrants {
            // The genetic search has its own length.
            if 100 * entrant.evaluations.abs_diff(steps) > steps
                && !has(entrant, &|varied| varied.typed == "genetic")
            {
                entrant.set.push(self.varied(STEPS.key, &steps.to_string())?);
                entrant.evaluations = steps;
            }
        }
        Ok(())
    }
}
