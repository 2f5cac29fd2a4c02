//! Turns any plan into one that fits its crews, by keeping what fits and moving or dropping the rest.

use std::cmp::Reverse;

use super::bound::Relaxation;
use super::calendar::{Plan, Slot};
use crate::numeric::least;

/// A task with its copies, which share an interval.
fn with_copies<'a>(relaxation: &'a Relaxation, task: &'a usize) -> &'a [usize] {
    let copies = &relaxation.calendar.alike[*task];
    if copies.is_empty() { std::slice::from_ref(task) } else { copies }
}

fn remove_all(plan: &mut Plan, tasks: &[usize]) {
    tasks.iter().for_each(|&task| plan.remove(task));
}

/// Adds all of the tasks or none.
fn add_all(plan: &mut Plan, tasks: &[usize], slot: impl Fn(&Plan, usize) -> Option<Slot>) -> bool {
    for (added, &task) in tasks.iter().enumerate() {
        match slot(plan, task).filter(|slot| plan.trial(task, *slot).1 == 0) {
            Some(slot) => plan.add(task, slot),
            None => {
                remove_all(plan, &tasks[..added]);
                return false;
            }
        }
    }
    true
}

/// Among those that fit at an interval, the one that adds the least for stops.
fn cheapest_slot(plan: &Plan, task: usize, interval: usize) -> Option<Slot> {
    let calendar = plan.calendar;
    let slots = (0..calendar.every[interval].max(1)).map(|period| calendar.slot(task, interval, period));
    let fitting =
        slots.map(|slot| (slot, plan.trial(task, slot))).filter(|(_, (_, overload))| *overload == 0);
    least(fitting, |(_, (stops, _))| *stops).map(|(slot, _)| slot)
}

/// At the interval that costs least, or with `is_sparing` at the longest that fits.
fn place(plan: &mut Plan, tasks: &[usize], is_sparing: bool) -> bool {
    let costs = &plan.calendar.tasks[tasks[0]].costs;
    let before = plan.cost;
    let mut tried = Vec::new();
    for interval in (0..costs.len()).filter(|&interval| costs[interval].is_finite()) {
        if add_all(plan, tasks, |plan, task| cheapest_slot(plan, task, interval)) {
            tried.push((interval, if is_sparing { -(interval as f64) } else { plan.cost - before }));
            remove_all(plan, tasks);
        }
    }
    least(tried, |(_, cost)| *cost)
        .is_some_and(|(interval, _)| add_all(plan, tasks, |plan, task| cheapest_slot(plan, task, interval)))
}

/// None where the tasks that must be done found no room.
pub fn repaired(relaxation: &Relaxation, slots: &[Slot]) -> Option<Vec<Slot>> {
    let calendar = relaxation.calendar;
    let costs = |task: usize| &calendar.tasks[task].costs;
    let (mut optional, mut required): (Vec<usize>, Vec<usize>) = (0..slots.len())
        .filter(|&task| calendar.tasks[task].leader == task)
        .partition(|&task| costs(task)[calendar.never()].is_finite());
    let longest = |task: usize| costs(task).iter().rposition(|cost| cost.is_finite());
    required.sort_by_key(|&task| {
        (calendar.tasks[task].pin.is_none(), longest(task), Reverse(calendar.tasks[task].hours))
    });
    let saving_per_hour = |task: usize| {
        let interval = usize::from(slots[task].interval);
        (costs(task)[calendar.never()] - costs(task)[interval])
            / calendar.mean_hours(&calendar.tasks[task], interval).max(1e-9)
    };
    optional.sort_by(|&a, &b| saving_per_hour(b).total_cmp(&saving_per_hour(a)));
    let fill = |plan: &mut Plan, leaders: &[usize], is_sparing: bool| {
        let mut left = leaders.to_vec();
        left.retain(|task| {
            is_sparing || !add_all(plan, with_copies(relaxation, task), |_, own| Some(slots[own]))
        });
        left.iter().all(|task| place(plan, with_copies(relaxation, task), is_sparing))
    };
    [false, true].into_iter().find_map(|is_sparing| {
        let mut plan = Plan::empty(calendar);
        (fill(&mut plan, &required, is_sparing) && fill(&mut plan, &optional, false)).then_some(plan.slots)
    })
}
