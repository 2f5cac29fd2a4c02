//! Stock lists against brute force and closed forms.

use rand::RngExt;
use statrs::distribution::{Binomial, Discrete, DiscreteCDF, Poisson};

use super::counts::Counts;
use super::problem::{Goal, Level, Part, Problem, Site};
use crate::numeric::assert_close;
use crate::numeric::random::{Generator, Purpose, stream};
use crate::search::NoMonitor;

fn part(rng: &mut Generator) -> Part {
    Part {
        name: String::new(),
        price: f64::from(rng.random_range(1..40)),
        lead_time: 1.0,
        demand: rng.random_range(0.1..2.0),
        variance_ratio: 1.0,
        history: None,
        life: None,
        installed: 10,
        shortage_cost: rng.random_range(1.0..200.0),
        order_cost: rng.random_range(1.0..50.0),
        repaired_on_site: 0.3,
        repair_time: 0.2,
    }
}

fn problem(parts: Vec<Part>, goal: Goal) -> Problem {
    Problem { parts, sites: Vec::new(), systems: Some(5), goal, holding: Some(0.2), horizon: None }
}

#[test]
fn tails_keep_their_precision() {
    for (mean, stock) in [(0.01, 12), (3.0, 40), (1e5, 103_000), (1e5, 99_000)] {
        let counts = Counts::poisson(mean);
        let poisson = Poisson::new(mean).unwrap();
        assert_close(counts.at_least(stock), poisson.sf(stock as u64 - 1), 1e-8);
        let excess = (stock..stock + 5000).map(|count| (count - stock) as f64 * poisson.pmf(count as u64));
        assert_close(counts.backorders(stock), excess.sum(), 1e-8);
        assert_close(counts.on_hand(stock) - counts.backorders(stock), stock as f64 - mean, 1e-9);
    }
}

#[test]
fn lists_match_brute_force() {
    for seed in 0..60 {
        let rng = &mut stream(seed, Purpose::Search, 0);
        let goal =
            [Goal::Budget(rng.random_range(10.0..250.0)), Goal::Backorders(0.2), Goal::Availability(0.97)]
                [seed as usize % 3];
        let problem = problem((0..4).map(|_| part(rng)).collect(), goal);
        let loss = |place: usize, stock: usize| {
            problem
                .loss(&problem.parts[place], Counts::poisson(problem.parts[place].demand).backorders(stock))
        };
        let losses: Vec<Vec<f64>> =
            (0..4).map(|place| (0..16).map(|stock| loss(place, stock)).collect()).collect();
        let list = |code: usize| {
            let stocks = (0..4).map(|place| (place, code >> (4 * place) & 15));
            let spent: f64 =
                stocks.clone().map(|(place, stock)| problem.parts[place].price * stock as f64).sum();
            let loss: f64 = stocks.map(|(place, stock)| losses[place][stock]).sum();
            match goal {
                Goal::Budget(budget) => (spent <= budget).then_some(loss),
                Goal::Backorders(target) => (loss <= target).then_some(spent),
                _ => ((-loss).exp() >= 0.97).then_some(spent),
            }
        };
        let found = problem.allocation().unwrap().solve(&NoMonitor).unwrap();
        assert_close(found.cost, (0..1 << 16).filter_map(list).fold(f64::INFINITY, f64::min), 1e-9);
        assert_eq!(found.bound, found.cost);
    }
}

#[test]
fn reorder_points_match_brute_force() {
    for seed in 0..30 {
        let problem = problem(vec![part(&mut stream(seed, Purpose::Search, 0))], Goal::LeastCost);
        let levels = (1..50)
            .flat_map(|quantity| (quantity - 1..quantity + 12).map(move |stock| Level { stock, quantity }));
        let demand = Counts::poisson(problem.parts[0].demand);
        let cost = |level| {
            problem
                .cost_rate(&problem.parts[0], &problem.holding_of(&problem.parts[0], &demand, level))
                .unwrap()
        };
        assert_close(
            problem.solve_apart().0.cost_rate.unwrap(),
            levels.map(cost).fold(f64::INFINITY, f64::min),
            1e-12,
        );
    }
}

#[test]
fn a_depot_matches_the_binomial_sum_over_every_split() {
    let own = part(&mut stream(3, Purpose::Search, 0));
    let sites =
        [(0.7, 0.1), (0.3, 0.5)].map(|(share, ship_time)| Site { name: String::new(), share, ship_time });
    let backorders = |site: &Site, depot: u64, stock: u64| {
        let transit = Poisson::new(own.demand * site.share * (0.7 * site.ship_time + 0.3 * 0.2)).unwrap();
        let given = |owed: u64| (0..=owed).flat_map(move |mine| (0..25).map(move |more| (owed, mine, more)));
        let term = |(owed, mine, more): (u64, u64, u64)| {
            Binomial::new(site.share, owed).unwrap().pmf(mine)
                * transit.pmf(more)
                * (mine + more).saturating_sub(stock) as f64
        };
        (0..25u64)
            .map(|due| {
                Poisson::new(0.7 * own.demand).unwrap().pmf(due)
                    * given(due.saturating_sub(depot)).map(term).sum::<f64>()
            })
            .sum::<f64>()
    };
    let problem = Problem { sites: sites.to_vec(), ..problem(vec![own.clone()], Goal::Budget(1e9)) };
    for total in 0..6 {
        let splits = (0..=total).flat_map(|depot| (0..=total - depot).map(move |first| (depot, first)));
        let least = splits.map(|(depot, first)| {
            backorders(&sites[0], depot, first) + backorders(&sites[1], depot, total - depot - first)
        });
        assert_close(
            problem.evaluate(&[Level::of(total as usize)]).0.backorders,
            least.fold(f64::INFINITY, f64::min),
            1e-9,
        );
    }
}
