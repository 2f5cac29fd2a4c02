use std::sync::mpsc::{Receiver, channel};

use super::*;
use crate::store::source::Source;
use crate::tui::job::JobId;

/// Runs the newest task on a thread, as the dashboard does.
fn spawn(driver: &mut Driver) -> (JobId, Receiver<Update>) {
    let (task, (sender, updates)) = (driver.tasks().pop().unwrap(), channel());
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
    let (session, was) = (driver.app.autosave().unwrap(), driver.app.tab().study.trace.last.clone().unwrap());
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
fn an_old_answer_is_marked_stale_and_a_failure_says_why() {
    let mut driver = Driver::new();
    driver.press("4").settle().select("limits.cost").press("enter").enter("10");
    (0..2).for_each(|_| driver.app.tick());
    driver.sees("Stale: Use units").settle().sees("No answer").sees("limits.cost").sees("stale");
}

#[test]
fn runs_stay_listed_and_the_dashboard_comes_to_rest() {
    let mut driver = Driver::new();
    driver.settle().select("search.method").press("→").settle().press("← ←").settle();
    driver.press("tab tab z C").sees("annealing, tuned  0.39976").sees("genetic").sees("direct");
    (0..200).for_each(|_| driver.app.tick());
    assert!(!driver.app.is_moving());
    assert_eq!(driver.press("F -").app.pace(), 2.0);
}
