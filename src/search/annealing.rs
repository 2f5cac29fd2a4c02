//! The one driver of annealing, tempering and descent. It owns the temperature, the seeds, the
//! steering, the tallies and the trace.
//!
//! The walkers are fixed in number and have their own random numbers, so a seed gives the same
//! answer on any number of cores and at any pace.

use rayon::prelude::*;

use super::chain::Chain;
use super::cooling::Cooling;
use super::history::{History, MoveTally, Sample, Stop};
use super::monitor::{Monitor, Start, Step};
use super::objective::{Outcome, SearchSpace};
use super::place::Point;
use super::recorder::{Recorder, recall};
use super::settings::{Method, Schedule, Settings};
use super::steering::{Steered, Steering};
use super::tempering::{Exchange, RUNGS};
use super::verdict::{Course, Heat, judge};
use super::walker::Walker;
use crate::numeric::random::{Generator, Purpose, stream};

/// States of each temperature passed on for display.
const SHOWN: usize = 3;
/// How far annealing has cooled at each time that the worse replicas start again from the better.
const SELECTIONS: [f64; 4] = [0.6, 0.7, 0.8, 0.9];
/// Tempering offers exchanges up to this often in the moves of one temperature of annealing,
/// with at least so many moves on each rung between two offers.
const MOST_ROUNDS: usize = 16;
const FEWEST_MOVES: f64 = 10.0;

struct Driver<'a, S: SearchSpace, W: Walker> {
    space: &'a S,
    monitor: &'a dyn Monitor,
    method: Method,
    usual: Schedule,
    cooling: Cooling,
    /// The first is the one that is shown.
    chains: Vec<Chain<W>>,
    exchange: Option<Exchange>,
    recorder: Recorder<'a, S>,
    /// The moves that each chain should have made by now.
    due: f64,
    heat: Heat,
}

/// `walker` starts one, from the state that the search is to go on from, or else from its own.
pub fn anneal<S: SearchSpace, W: Walker<State = S::State>>(
    space: &S,
    walker: impl Fn(Option<&S::State>, &mut Generator) -> W,
    usual: Schedule,
    settings: &Settings,
    monitor: &dyn Monitor,
) -> Outcome<S::State> {
    if let Some(outcome) = recall(space, monitor) {
        return outcome;
    }
    let from = if let Start::From(candidate) = monitor.start() { space.state_of(&candidate) } else { None };
    let cooling = Cooling::new(usual, settings, from.is_some());
    let is_tempering = settings.method == Method::Tempering;
    let count = if is_tempering { RUNGS } else { usual.replicas };
    let stride = History::stride_for(cooling.moves_left() as usize / count);
    let numbers = |piece: usize| stream(settings.seed, Purpose::Search, piece as u64);
    let chain = |mut rng: Generator| Chain::new(space, walker(from.as_ref(), &mut rng), rng, stride);
    let mut driver = Driver {
        space,
        monitor,
        method: settings.method,
        usual,
        chains: (0..count).map(numbers).map(chain).collect(),
        exchange: is_tempering.then(|| Exchange::new(&cooling.schedule, numbers(count))),
        cooling,
        recorder: Recorder::new(space),
        due: 0.0,
        heat: Heat::default(),
    };
    let stop = driver.run(settings, if from.is_some() { Stop::FrozenAfterGoingOn } else { Stop::Frozen });
    driver.finish(stop, settings)
}

impl<S: SearchSpace, W: Walker<State = S::State>> Driver<'_, S, W> {
    fn run(&mut self, settings: &Settings, mut stop: Stop) -> Stop {
        let first = &self.chains[0].walker;
        self.recorder.begin(match first.is_admissible() {
            true => self.space.describe(first.state(), first.cost()),
            false => "outside the limits".to_owned(),
        });
        let mut script = settings.steering.clone();
        loop {
            let walk = self.make_moves();
            if self.monitor.is_cancelled() {
                return Stop::Cancelled;
            }
            let unsteered = self.cooling.next(Steering::default());
            self.select(unsteered.cooled());
            let step = self.step(&unsteered, walk);
            let by_hand = self.monitor.step(step);
            let steering = by_hand.and(script.take_due(self.recorder.evaluations));
            let next = self.steered(steering, by_hand);
            if by_hand != Steering::default() && stop == Stop::Frozen {
                stop = Stop::FrozenAfterSteering;
            }
            if next.is_frozen() {
                return stop;
            }
            self.cooling = next;
        }
    }

    /// Those of one temperature. Gives some places of the chain that is shown.
    fn make_moves(&mut self) -> Vec<Point> {
        let each = self.cooling.moves / self.chains.len() as f64;
        let rounds = match self.exchange {
            Some(_) => ((each / FEWEST_MOVES) as usize).clamp(1, MOST_ROUNDS),
            None if self.chains.len() == 1 => SHOWN,
            None => 1,
        };
        let mut walk = Vec::new();
        for round in 0..rounds {
            let due = self.due + each * (round + 1) as f64 / rounds as f64;
            let moves = ((due + 1e-6) as usize).saturating_sub(self.chains[0].moves);
            self.run_chains(moves, round == 0 || self.exchange.is_some());
            let may_space = self.cooling.progress() < 0.5;
            self.exchange.iter_mut().for_each(|exchange| exchange.offer(&mut self.chains, may_space));
            let shown = &self.chains[0].walker;
            walk.extend((round + SHOWN >= rounds).then(|| self.space.locate(shown.state(), shown.cost())));
        }
        self.due += each;
        self.heat.add(self.cooling.temperature, std::mem::take(&mut self.chains[0].uphill));
        self.record();
        walk
    }

    fn run_chains(&mut self, moves: usize, settles: bool) {
        let Self { space, monitor, method, .. } = *self;
        let schedule = self.cooling.schedule;
        let of_chain = |place: usize| match &self.exchange {
            Some(exchange) => exchange.ladder.rungs[place].temperature,
            None => self.cooling.temperature,
        };
        let temperatures: Vec<f64> = (0..self.chains.len()).map(of_chain).collect();
        let run = |(chain, &temperature): (&mut Chain<W>, &f64)| {
            if settles {
                chain.walker.settle(temperature, &schedule);
            }
            chain.run(space, if method == Method::Descent { 0.0 } else { temperature }, moves, monitor);
        };
        match &mut self.chains[..] {
            [only] => run((only, &temperatures[0])),
            all => all.par_iter_mut().zip(&temperatures).with_max_len(1).for_each(run),
        }
    }

    /// That of the chain that is shown.
    fn temperature(&self) -> Option<f64> {
        let coldest = self.exchange.as_ref().map(|exchange| exchange.ladder.rungs[0].temperature);
        (self.method != Method::Descent).then(|| coldest.unwrap_or(self.cooling.temperature))
    }

    /// Takes the chains' best states and their glimpses into the history.
    fn record(&mut self) {
        let count = self.chains.len();
        self.recorder.evaluations = 1 + self.chains.iter().map(|chain| chain.moves).sum::<usize>();
        for best in self.chains.iter().filter_map(|chain| chain.best.as_ref()) {
            self.recorder.keep(&best.state, best.cost);
        }
        let glimpses: Vec<_> =
            self.chains.iter_mut().map(|chain| std::mem::take(&mut chain.glimpses)).collect();
        for (place, shown) in glimpses[0].iter().enumerate() {
            let all = || glimpses.iter().filter_map(|own| own.get(place));
            self.recorder.push(Sample {
                step: 1 + shown.moves * count,
                progress: self.cooling.cooled(),
                temperature: self.temperature(),
                current: all().find_map(|own| own.current),
                best: all().filter_map(|own| own.best).min_by(|a, b| a.seen.total_cmp(&b.seen)),
                accepted: all().map(|own| own.accepted).sum::<f64>() / all().count() as f64,
            });
        }
    }

    fn select(&mut self, cooled_next: f64) {
        let is_due = SELECTIONS.iter().any(|point| (self.cooling.cooled()..cooled_next).contains(point));
        if is_due && self.method == Method::Annealing && self.chains.len() > 1 {
            let mut better: Vec<W> = self.chains.iter().map(|chain| chain.walker.clone()).collect();
            better.sort_by(|a, b| a.energy().total_cmp(&b.energy()));
            better.truncate(self.chains.len().div_ceil(2));
            self.chains
                .iter_mut()
                .zip(better.iter().cycle())
                .for_each(|(chain, own)| chain.walker.clone_from(own));
        }
    }

    /// The gain is the mean of the chains'.
    fn tallies(&self) -> Vec<MoveTally> {
        let tally = |kind: usize| {
            let own = || self.chains.iter().map(|chain| &chain.tallies[kind]);
            MoveTally {
                name: self.chains[0].tallies[kind].name.clone(),
                tried: own().map(|tally| tally.tried).sum(),
                accepted: own().map(|tally| tally.accepted).sum(),
                gain: own().map(|tally| tally.gain).sum::<f64>() / self.chains.len() as f64,
            }
        };
        (0..self.chains[0].tallies.len()).map(tally).filter(|tally| tally.tried > 0).collect()
    }

    fn step(&mut self, next: &Cooling, walk: Vec<Point>) -> Step {
        let count = self.chains.len();
        let shown = &self.chains[0].walker;
        Step {
            progress: next.progress(),
            share: self.cooling.share(),
            planned: 1 + count * (self.due + next.moves_left() / count as f64 + 1e-6) as usize,
            temperature: self.temperature(),
            cooling: Some(self.cooling.rate),
            usual_temperature: Some(self.usual.start),
            walk,
            moves: self.tallies(),
            ladder: self.exchange.as_ref().map(|exchange| exchange.ladder.clone()),
            ..self.recorder.step(shown.state(), shown.cost())
        }
    }

    /// In tempering, a change of temperature moves the ladder, and the cooling only sets the length.
    fn steered(&mut self, steering: Steering, by_hand: Steering) -> Cooling {
        let start = self.cooling.schedule.start;
        let next = self.cooling.next(if self.exchange.is_some() {
            Steering { hotter: 0, ..steering }
        } else {
            steering
        });
        if steering != Steering::default() {
            if let Some(exchange) = &mut self.exchange {
                let top = (exchange.top() * 2f64.powi(steering.hotter)).clamp(1e-6 * start, 1e3 * start);
                exchange.move_top_to(if steering.reheat { start } else { top });
            }
            self.recorder.steered(Steered {
                step: self.recorder.evaluations,
                steering,
                by_hand,
                temperature: self.exchange.as_ref().map_or(next.temperature, Exchange::top),
                cooling: next.rate,
            });
        }
        next
    }

    fn finish(mut self, stop: Stop, settings: &Settings) -> Outcome<S::State> {
        if stop != Stop::Cancelled {
            self.chains.iter_mut().for_each(|chain| chain.glimpse(self.space, chain.unseen()));
            self.record();
        }
        let moves = self.tallies();
        let mut outcome = self.recorder.finish(stop);
        outcome.history.moves = moves;
        outcome.history.ladder = self.exchange.map(|exchange| exchange.ladder);
        let course = Course {
            settings,
            usual: self.usual,
            cooling: self.cooling.rate,
            moves: self.cooling.moves,
            heat: self.heat,
        };
        outcome.history.verdict = Some(judge(&outcome.history, Some(&course)));
        outcome
    }
}
