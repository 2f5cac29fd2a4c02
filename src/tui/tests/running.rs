use std::sync::mpsc::{Receiver, channel};

use super::*;
use crate::store::session::Pane;
use crate::store::source::Source;
use crate::tui::job::JobId;

/// Runs the newest task on a thread, as the dashboard does.
fn spawn(driver: &mut Driver) -> (JobId, Receiver<Update>) {
    let task = driver.tasks().pop().unwrap();
    let (sender, updates) = channel();
    let id = task.id;
    std::thread::spawn(move || task.run(&|update| _ = sender.send(update)).unwrap());
    (id, updates)
}

/// Hands on updates, up to and with the next step. False if the work ended instead.
fn next_step(driver: &mut Driver, (id, updates): &(JobId, Receiver<Update>)) -> bool {
    updates.iter().any(|update| {
        let is_step = matches!(update, Update::Step(_));
        driver.app.job_update(*id, update);
        is_step
    })
}

fn held_at_its_first_step() -> (Driver, (JobId, Receiver<Update>)) {
    let mut driver = Driver::new();
    driver.app.tab().job.as_ref().unwrap().steer(|pace| pace.paused = true);
    let work = spawn(&mut driver);
    assert!(next_step(&mut driver, &work));
    (driver, work)
}

#[test]
fn a_paused_search_steps_and_is_steered() {
    let (mut driver, work) = held_at_its_first_step();
    let temperature =
        |driver: &Driver| driver.app.tab().study.trace.last.as_ref().unwrap().temperature.unwrap();
    let start = temperature(&driver);
    assert!(!driver.sees("Paused").app.is_moving());
    for (keys, share) in [(".", 0.95), ("] .", 2.0 * 0.95 * 0.95), ("h .", 1.0), ("} .", 0.96)] {
        next_step(driver.press(keys), &work);
        crate::numeric::assert_close(temperature(&driver), share * start, 1e-12);
    }
    insta::assert_snapshot!("annealing", driver.screen());
    driver.press("space");
    while next_step(&mut driver, &work) {}
    driver.sees("Maintain every 29.8 h");
    assert!(driver.app.tab().study.fresh_report().unwrap().search.as_ref().unwrap().stop.contains("steered"));
}

#[test]
fn a_new_request_cancels_the_old_one_and_its_updates_are_dropped() {
    let (mut driver, (id, updates)) = held_at_its_first_step();
    driver.select("cost.failure").press("→");
    let late: Vec<Update> = updates.iter().collect();
    assert!(matches!(late[..], [Update::Done(..)]));
    assert!(late.into_iter().all(|update| !driver.app.job_update(id, update)));
    assert!(driver.app.tab().study.runs.is_empty());
}

#[test]
fn an_interrupted_search_waits_where_it_was_and_ends_as_it_would_have() {
    let (mut driver, work) = held_at_its_first_step();
    (0..20).for_each(|_| _ = next_step(driver.press("."), &work));
    let session = driver.app.autosave();
    let was = driver.app.tab().study.trace.last.clone().unwrap();
    let mut resumed = driver.beside();
    resumed.load(Source::Session(Box::new(session)));
    resumed.app.show_at(0);
    resumed.sees("interrupted").sees(was.best_text.as_ref().unwrap()).sees("seed 1");
    let work = spawn(&mut resumed);
    (0..21).for_each(|_| _ = next_step(&mut resumed, &work));
    assert_eq!(resumed.app.tab().study.trace.last.as_ref().unwrap().walk, was.walk);
    resumed.press("space");
    while next_step(&mut resumed, &work) {}
    resumed.sees("Maintain every 29.8 h");
}

#[test]
fn a_resumed_search_keeps_its_steering() {
    let (mut driver, work) = held_at_its_first_step();
    for key in ["]", "}", "h"] {
        driver.press(key);
        (0..9).for_each(|_| _ = next_step(driver.press("."), &work));
    }
    let was = driver.app.tab().study.trace.last.clone().unwrap();
    let saved = crate::store::session::Session::parse(&driver.app.autosave().text().unwrap(), "").unwrap();
    let mut resumed = driver.beside();
    resumed.load(Source::Session(Box::new(saved))).app.show_at(0);
    let work = spawn(&mut resumed);
    (0..28).for_each(|_| _ = next_step(&mut resumed, &work));
    let is = resumed.app.tab().study.trace.last.clone().unwrap();
    assert_eq!((is.evaluations, is.cooling, is.walk), (was.evaluations, was.cooling, was.walk));
    assert_eq!(resumed.app.tab().study.trace.history.steered.len(), 3);
}

#[test]
fn an_old_answer_is_marked_stale_and_a_failure_says_why() {
    let mut driver = Driver::new();
    driver.press("4").settle().select("limits.cost").press("enter").enter("10");
    (0..2).for_each(|_| driver.app.tick());
    driver
        .sees("Stale: Use 3 + 4 + 4 + 4 + 3 units")
        .settle()
        .sees("No answer")
        .sees("limits.cost")
        .sees("stale");
}

#[test]
fn runs_stay_listed_and_the_dashboard_comes_to_rest() {
    let mut driver = Driver::new();
    driver.settle().select("search.method").press("→").settle().press("← ←").settle();
    driver.press("tab tab z C").sees("annealing     3,502 a year").sees("tempering").sees("direct");
    (0..200).for_each(|_| driver.app.tick());
    assert!(!driver.app.is_moving());
    assert_eq!(driver.press("F -").app.pace(), 2.0);
}

/// What follows a label at the end of its pane's row.
fn figure_of(screen: &str, label: &str) -> String {
    let cell = screen
        .lines()
        .flat_map(|row| row.split('│'))
        .find(|cell| cell.starts_with(&format!(" {label} ")))
        .unwrap();
    cell.split_whitespace().last().unwrap().to_owned()
}

#[test]
fn the_figures_of_a_search_move_to_its_end_and_steering_leaves_a_mark() {
    let (mut driver, work) = held_at_its_first_step();
    driver.app.screen = Rect::new(0, 0, 120, 36);
    let mut screens = Vec::new();
    for place in 0..12 {
        (0..22).for_each(|_| _ = next_step(driver.press("."), &work));
        screens.push(driver.screen());
        assert!(!screens[place].contains('▲'));
    }
    for label in ["temperature", "accepted", "gap"] {
        let figures: Vec<String> = screens.iter().map(|screen| figure_of(screen, label)).collect();
        assert!(figures.windows(2).filter(|pair| pair[0] != pair[1]).count() >= 10, "{label}: {figures:?}");
    }
    let cold = driver.app.tab().study.trace.recent_gap().unwrap();
    next_step(driver.press("h ."), &work);
    driver.sees("▲").sees("you reheated to 0.12");
    assert!(driver.app.tab().study.trace.recent_gap().unwrap() > 1e3 * cold);
}

#[test]
fn the_log_tells_each_event_once() {
    let mut driver = Driver::new();
    let events = &driver.settle().app.tab().study.trace.events;
    let words: Vec<&str> = events.iter().map(|event| event.words.as_str()).collect();
    assert!(words.len() < 20 && words.iter().any(|words| words.starts_with("start: every")), "{words:?}");
    assert!(words.iter().any(|words| words.starts_with("new best: every 29.8 h")));
    assert!(events[words.len() - 3].step.unwrap() > events[words.len() - 1].step.unwrap() / 3);
    assert_eq!(words[words.len() - 2], "annealing, tuned: reached the final temperature");
    assert!(words[words.len() - 1].starts_with("proven. It reached the optimum"));
}

#[test]
fn every_example_shows_the_four_panes_before_during_and_after_its_search() {
    for (name, method) in [
        ("lattice-paper", "tempering"),
        ("paper-mill", "annealing"),
        ("fyffe", "annealing"),
        ("gas-plant", "annealing"),
        ("storeroom", "descent"),
    ] {
        for (width, height) in [(80, 24), (160, 48)] {
            let mut driver = example(name);
            driver.app.screen = Rect::new(0, 0, width, height);
            driver.press(":").enter(&format!("search.method={method}")).press(":").enter("search.steps=3000");
            let check = |driver: &mut Driver, is_drawn: bool| {
                let layout = view::layout::Layout::of(&driver.app);
                let rows = |pane: Pane| layout.inside(pane).height;
                assert!(
                    [Pane::Form, Pane::Picture, Pane::Log].map(rows).iter().all(|rows| *rows >= 3),
                    "{name}"
                );
                assert!(
                    rows(Pane::Curve) >= 2
                        && (!is_drawn
                            || (rows(Pane::Convergence) >= 4 && driver.app.tab().curve().is_some())),
                    "{name}"
                );
                driver.sees(" Log ");
            };
            check(&mut driver, false);
            driver.app.tab().job.as_ref().unwrap().steer(|pace| pace.paused = true);
            let work = spawn(&mut driver);
            assert!(next_step(&mut driver, &work));
            driver.select("name");
            check(&mut driver, true);
            driver
                .sees("[ ] temperature  { } cooling  h reheat")
                .sees("Cooling")
                .sees("Temperature")
                .sees("Seed")
                .press("space");
            while next_step(&mut driver, &work) {}
            check(&mut driver, true);
        }
    }
}

fn example(name: &str) -> Driver {
    let mut driver = Driver::new();
    driver.load(Source::find(None, name.as_ref(), Default::default()).unwrap());
    driver
}

fn short_mill() -> Driver {
    let mut driver = example("paper-mill");
    driver.press(":").enter("search.steps=20000").settle();
    driver
}

fn loss(driver: &Driver) -> f64 {
    driver.app.tab().study.solved.as_ref().unwrap().solution.score().value.number().unwrap()
}

#[test]
fn a_run_is_what_its_settings_say_and_the_best_is_never_lost() {
    let mut driver = short_mill();
    let first = loss(&driver);
    let edited = loss(driver.press(":").enter("search.seed=2").settle());
    assert_eq!(edited, loss(driver.press("r").settle()));
    let gone_on = loss(driver.press("g").settle());
    assert!(gone_on <= edited);
    let best = first.min(gone_on);
    assert!(loss(driver.press(":").enter("search.steps=100").settle().sees("An earlier run found")) > best);
    let runs = driver.app.tab().study.runs.len();
    assert_eq!(loss(driver.press("B").settle()), best);
    assert_eq!((driver.typed("search.steps"), driver.app.tab().study.runs.len()), (Some("20000"), runs));
    driver.press("L").sees("What differs").sees("went on").press("↑ space").sees("[x]").sees("a steps 100");
}

#[test]
fn a_reopened_study_shows_its_answer_and_its_curves_without_searching() {
    let mut driver = short_mill();
    driver.press("g").settle().press("l");
    let saved = crate::store::session::Session::parse(&driver.app.autosave().text().unwrap(), "").unwrap();
    let mut resumed = driver.beside();
    resumed.load(Source::Session(Box::new(saved))).sees("of 49 tasks").app.solve_if_new();
    let study = &resumed.settle().app.tab().study;
    assert!(study.fresh_report().is_some());
    assert!(study.trace.last.is_none() && study.runs.len() == 2 && study.runs[0].is_overlaid);
    assert_eq!(study.last_result(), driver.app.tab().study.last_result());
    assert!(study.trace.history.samples().len() > 100);
}

#[test]
fn a_steered_run_is_replayed_from_the_list() {
    let (mut driver, work) = held_at_its_first_step();
    (0..30).for_each(|_| _ = next_step(driver.press("."), &work));
    next_step(driver.press("h } space"), &work);
    while next_step(&mut driver, &work) {}
    let steered = driver.app.tab().study.trace.history.clone();
    driver.press("L r").settle();
    assert!(driver.typed("search.steering").unwrap().ends_with("reheat slower"));
    assert_eq!(driver.app.tab().study.trace.history.samples(), steered.samples());
}

#[test]
fn a_race_ends_with_a_ranking_and_its_winner_is_adopted() {
    let mut driver = example("paper-mill");
    driver.press(":").enter("search.steps=4000").press(":").enter("search.temperature=1e7").settle();
    driver.press("T T").enter("search.temperature=0.05,1e7; seeds=5").settle();
    insta::assert_snapshot!("race", driver.screen());
    driver.sees("by more than chance").sees("plain descent").sees("started too hot").press("enter");
    assert_eq!(driver.typed("search.temperature"), Some("0.05"));
}

#[test]
fn earlier_runs_are_laid_over_the_latest() {
    let mut driver = Driver::new();
    driver.settle().press("l").sees("no earlier run");
    driver.press(":").enter("search.method=genetic").settle().press("l").sees("a annealing").sees("gen. 100");
    assert!(!driver.press("l").screen().contains("a annealing"));
}

#[test]
fn the_standby_picture_follows_the_search_from_its_first_step() {
    let mut driver = Driver::new();
    driver.press("4").settle().press(":").enter("search.method=annealing");
    driver.app.tab().job.as_ref().unwrap().steer(|pace| pace.paused = true);
    let work = spawn(&mut driver);
    let mut designs = std::collections::BTreeSet::new();
    for _ in 0..5 {
        next_step(&mut driver, &work);
        driver.sees("■ unit ◇ relay").sees("132").sees("143");
        designs.insert(
            driver
                .screen()
                .lines()
                .filter_map(|row| Some(row.split_once('├')?.1.to_owned()))
                .collect::<String>(),
        );
        driver.press(".");
    }
    assert!(designs.len() > 2, "{designs:?}");
}
