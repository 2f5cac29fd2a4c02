//! The keys of a schedule.

use crate::engine::schedule::problem::{
    Crew, MAX_INTERVALS, MAX_PERIODS, MAX_TASKS, Problem, Stop, Task, cycle_of,
};
use crate::engine::schedule::search::{Method, Settings};
use crate::engine::schedule::task::{Action, CostCurve, Costs};
use crate::error::{Error, Result};
use crate::numeric::range::{Counts, Range};
use crate::study::common::{self, LIFE, Places, SEED, name_of};
use crate::study::document::Inputs;
use crate::study::schema::declaration::{List, Schema};
use crate::study::schema::field::Field;
use crate::study::schema::field::FieldSection::{Constraints, Cost, Search, System, Upkeep};
use crate::study::schema::field::Requirement::{Default, Optional, Required};
use crate::study::schema::keys;
use crate::study::schema::value_type::{Dimension, MONEY, RATE, TIME, ValueType};
use crate::study::tuning::{self, COOLING, STEERING, STEPS, TEMPERATURE};
use crate::text::figures::{count, literal};

const HOURS: ValueType = ValueType::Number(Dimension::Plain, Range::closed(0.0, 1e6));
const PERIOD: ValueType = ValueType::Count(Counts(1, 1_000_000));
const MAX_CREWS: usize = 100;

const TASK: &[Field] = &[
    Field::new(System, "task.*.action", "Action", ValueType::Choice(&["replace", "overhaul", "inspect", "test"]), Required("replace"),
        "replace on the calendar; overhaul, with minimal repairs between; inspect for a defect; or test for a hidden failure.").headed("task type,type,strategy,kind"),
    Field::new(System, "task.*.count", "Assets", ValueType::Count(Counts(1, 1_000_000)), Default("1"), "The like assets that have this task. They share its interval, and each has its own first period.").headed("asset count,population"),
    LIFE[0].at("task.*.life.distribution"),
    LIFE[1].at("task.*.life.rate"),
    Field { label: "MTBF", help: "The mean time to a failure, or to a defect where the task inspects.", ..LIFE[2].at("task.*.life.mtbf") },
    LIFE[3].at("task.*.life.shape"),
    LIFE[4].at("task.*.life.scale"),
    LIFE[5].at("task.*.life.location"),
    LIFE[6].at("task.*.life.mu"),
    LIFE[7].at("task.*.life.sigma"),
    Field::new(Upkeep, "task.*.pf_interval", "P-F interval", TIME, Required("6 wk"), "How long a defect can be found before it causes a failure.").when("action", &["inspect"]).headed("pf,p f"),
    Field::new(Upkeep, "task.*.pf.distribution", "P-F spread", ValueType::Choice(&["fixed", "exponential"]), Default("fixed"), "fixed: the P-F interval is always the same. exponential: it varies widely around that mean.").common(),
    Field::new(Upkeep, "task.*.detection", "Detection", ValueType::Number(Dimension::Share, Range::NONZERO_PROBABILITY), Default("100%"), "The chance that one inspection finds a defect that is there.").when("action", &["inspect"]).common().headed("pod"),
    Field::new(Upkeep, "task.*.demand", "Demand rate", RATE, Required("0.1 /y"), "How often the protective device is needed.").when("action", &["test"]).headed("demands"),
    Field::new(Cost, "task.*.cost.task", "Task cost", MONEY, Required("100"), "Paid each time that the task is done.").headed("planned cost,pm cost,preventive cost"),
    Field::new(Cost, "task.*.cost.failure", "Failure cost", MONEY, Required("1000"), "Paid for each failure; for a test, each time that a demand finds the device failed.").headed("cost of failure,breakdown cost"),
    Field::new(Cost, "task.*.cost.repair", "Repair cost", MONEY, Default("0"), "Paid for each defect or hidden failure that the task finds.").common(),
    Field::new(Constraints, "task.*.longest", "Longest interval", TIME, Optional("1 y"), "For a statutory task: it must be done at least this often.").headed("max interval,maximum interval,statutory interval"),
    Field::new(Constraints, "task.*.stop", "Stop", ValueType::Text, Optional(""), "The stop that the task needs. Tasks of one stop share its cost when they fall together.").headed("shutdown,outage"),
    Field::new(Constraints, "task.*.crew", "Crew", ValueType::Text, Optional(""), "The crew that does it.").headed("trade,craft,work center,work centre"),
    Field::new(Constraints, "task.*.hours", "Crew hours", HOURS, Required("4"), "The working hours that it takes of its crew.").headed("labour hours,labor hours,man hours,work hours"),
    Field::new(Constraints, "task.*.pin", "Pinned to", PERIOD, Optional("1"), "A period, from 1, in which the task must fall. x pins it in the calendar.").headed("pinned week"),
    Field::new(Constraints, "task.*.interval", "Interval today", ValueType::Number(Dimension::Interval, Range::POSITIVE), Optional("13 wk"), "How often you do it today, to compare with the best plan.").common().headed("current interval,present interval,cycle,frequency"),
    Field::new(Constraints, "task.*.first", "First today", PERIOD, Default("1"), "The period, from 1, in which it first falls today.").headed("first week,first period,start week"),
];

const CALENDAR: &[Field] = &[
    Field::new(
        System,
        "stop.*.cost",
        "Stop cost",
        MONEY,
        Required("1000"),
        "Paid once for each period in which any task needs this stop.",
    )
    .headed("shutdown cost"),
    Field::new(
        Constraints,
        "crew.*.hours",
        "Hours a period",
        HOURS,
        Required("40"),
        "The working hours that the crew has for these tasks in each period.",
    )
    .headed("crew capacity"),
    Field::new(System, "period", "Period", TIME, Default("1 wk"), "The step of the calendar."),
    Field::new(
        System,
        "intervals",
        "Intervals",
        ValueType::Numbers(Dimension::Time, Range::POSITIVE),
        Default("1 wk, 2 wk, 4 wk, 13 wk, 26 wk, 52 wk, 104 wk, 208 wk"),
        "The intervals that a task may have. Each is a whole number of periods.",
    ),
    Field::new(
        Search,
        "search.method",
        "Search",
        ValueType::Choice(&["auto", "exact", "annealing", "tempering", "descent", "none"]),
        Default("auto"),
        "auto is exact where that is quick, and else anneals. exact tries longer for a proof. none only evaluates today's plan.",
        ).common(),
        Field { condition: None, requirement: Default("0.98"), ..COOLING },
        Field { condition: None, ..TEMPERATURE },
        Field { condition: None, ..STEPS },
        Field { condition: None, ..STEERING },
        SEED,
];

pub static SCHEMA: Schema = Schema {
    kind: "schedule",
    field_groups: &[TASK, CALENDAR],
    lists: &[
        List {
            key: "task",
            label: "Tasks",
            help: "Enter opens the register, which can also be read from a spreadsheet.",
            starter: &[
                ("action", "replace"),
                ("life.mtbf", "10000"),
                ("cost.task", "100"),
                ("cost.failure", "1000"),
            ],
        },
        List {
            key: "stop",
            label: "Stops",
            help: "The shutdowns that tasks need, each with its cost.",
            starter: &[("cost", "1000")],
        },
        List {
            key: "crew",
            label: "Crews",
            help: "The crews, each with its hours in a period.",
            starter: &[("hours", "40")],
        },
    ],
};

/// When a task is done today.
#[derive(Debug, Clone, Copy)]
pub struct Today {
    /// Infinite for never.
    pub interval: f64,
    /// From 1.
    pub first: usize,
}

#[derive(Debug, Clone)]
pub struct Plan {
    pub problem: Problem,
    /// By task.
    pub today: Vec<Option<Today>>,
    /// None where it only evaluates.
    pub settings: Option<Settings>,
    /// Whether it is one task that shares nothing, and so needs no calendar.
    pub is_alone: bool,
}

fn read_task(inputs: &Inputs, item: &str, stops: &Places, crews: &Places) -> Result<Task> {
    let key = |name: &str| format!("{item}.{name}");
    let action = match inputs.get(&key("action"))? {
        "replace" => Action::Replace,
        "overhaul" => Action::Overhaul,
        "test" => Action::Test { demand: inputs.get(&key("demand"))? },
        _ => Action::Inspect {
            pf_interval: inputs.get(&key("pf_interval"))?,
            varies: inputs.given(&key("pf.distribution")) == Some("exponential"),
            detection: inputs.given(&key("detection")).unwrap_or(1.0),
        },
    };
    let repair = inputs.given(&key("cost.repair")).unwrap_or(0.0);
    let costs =
        Costs { task: inputs.get(&key("cost.task"))?, failure: inputs.get(&key("cost.failure"))?, repair };
    let crew = crews.named_by(&key("crew"))?;
    let count = inputs.given(&key("count")).unwrap_or(1);
    Ok(Task {
        name: name_of(item).to_owned(),
        copy_of: None,
        curve: CostCurve::new(action, common::read_life_under(inputs, &key(""))?, costs).times(count),
        longest: inputs.given(&key("longest")),
        stop: stops.named_by(&key("stop"))?,
        crew,
        hours: crew.map_or(Ok(0.0), |_| inputs.get(&key("hours")))?,
        pin: inputs.given::<usize>(&key("pin")).map(|period| period - 1),
    })
}

/// Where a crew does a task, each of its assets gets a place of its own on the calendar. Otherwise they do best together.
fn add_copies(problem: &mut Problem, today: &mut Vec<Option<Today>>) -> Result<()> {
    let places = |task: &Task| if task.crew.is_some() { task.curve.count } else { 1 };
    if problem.tasks.iter().map(places).sum::<usize>() > MAX_TASKS {
        let cause = format!(
            "with the counts of those that have a crew, there are more than the limit of {}",
            count(MAX_TASKS)
        );
        return Err(Error::at_key("task", cause));
    }
    for place in 0..problem.tasks.len() {
        let assets = places(&problem.tasks[place]);
        if assets > 1 {
            problem.tasks[place].curve.count = 1;
        }
        for copy in 1..assets {
            let task = &problem.tasks[place];
            // Today's are taken to be spread evenly, unless they need a stop.
            let later = |own: Today| match task.stop {
                None if own.interval.is_finite() => {
                    copy * ((own.interval / problem.period).round() as usize).clamp(1, 1 << 20) / assets
                }
                _ => 0,
            };
            today.push(today[place].map(|own| Today { first: own.first + later(own), ..own }));
            let name = format!("{} ({} of {assets})", task.name, copy + 1);
            problem.tasks.push(Task { name, copy_of: Some(place), pin: None, ..task.clone() });
        }
    }
    Ok(())
}

fn read_intervals(inputs: &Inputs, period: f64) -> Result<Vec<usize>> {
    let whole = |interval: f64| {
        let periods = interval / period;
        (periods >= 0.5 && (periods - periods.round()).abs() < 1e-6).then_some(periods.round() as usize).ok_or_else(|| {
            Error::at_key("intervals", format!("{} h is no whole number of periods of {} h; list intervals that are, such as \"52 wk\" for a year of weeks", literal(interval), literal(period)))
        })
    };
    let mut intervals =
        inputs.get::<Vec<f64>>("intervals")?.into_iter().map(whole).collect::<Result<Vec<usize>>>()?;
    intervals.sort_unstable();
    intervals.dedup();
    match cycle_of(intervals.iter().copied(), MAX_PERIODS) {
        _ if intervals.len() > MAX_INTERVALS => {
            Err(Error::at_key("intervals", format!("there are more than the limit of {MAX_INTERVALS}")))
        }
        None => Err(Error::at_key(
            "intervals",
            format!(
                "the calendar would repeat after more than the limit of {} periods; choose intervals that divide one another, or a longer period",
                count(MAX_PERIODS)
            ),
        )),
        Some(_) => Ok(intervals),
    }
}

fn is_alone(inputs: &Inputs) -> bool {
    let shares =
        |item: &String| ["stop", "crew", "pin"].iter().any(|name| inputs.has(&format!("{item}.{name}")));
    matches!(inputs.items("task"), [only] if !shares(only))
        && !inputs.has("intervals")
        && !inputs.has("period")
}

pub fn read(inputs: &Inputs) -> Result<Plan> {
    let items = inputs.items("task");
    for (list, limits) in
        [("task", Counts(1, MAX_TASKS)), ("stop", Counts(0, MAX_TASKS)), ("crew", Counts(0, MAX_CREWS))]
    {
        common::check_items(inputs, list, limits)?;
    }
    let period = inputs.get("period")?;
    let intervals = read_intervals(inputs, period)?;
    let [stops, crews] = ["stop", "crew"].map(|list| Places::of(inputs, list));
    let stop = |item: &String| {
        Ok(Stop { name: name_of(item).to_owned(), cost: inputs.get(&format!("{item}.cost"))? })
    };
    let crew = |item: &String| {
        Ok(Crew { name: name_of(item).to_owned(), hours: inputs.get(&format!("{item}.hours"))? })
    };
    let mut problem = Problem {
        period,
        intervals,
        tasks: items.iter().map(|item| read_task(inputs, item, &stops, &crews)).collect::<Result<_>>()?,
        stops: inputs.items("stop").iter().map(stop).collect::<Result<_>>()?,
        crews: inputs.items("crew").iter().map(crew).collect::<Result<_>>()?,
    };
    let today = |item: &String| {
        Some(Today {
            interval: inputs.given(&format!("{item}.interval"))?,
            first: inputs.given(&format!("{item}.first")).unwrap_or(1),
        })
    };
    let mut today: Vec<Option<Today>> = items.iter().map(today).collect();
    add_copies(&mut problem, &mut today)?;
    let method = match inputs.get("search.method")? {
        "none" if today.iter().all(Option::is_none) => {
            return Err(common::nothing_to_evaluate("task.NAME.interval"));
        }
        "none" => None,
        "exact" => Some(Method::Exact),
        _ if tuning::is_asked_for(inputs) => Some(Method::Moves),
        _ => Some(Method::Auto),
    };
    let tuning = tuning::read(inputs)?;
    let settings = method.map(|method| Settings { method, tuning });
    Ok(Plan { problem, today, settings, is_alone: is_alone(inputs) })
}

pub fn is_idle(inputs: &Inputs, key: &str) -> bool {
    let mut segments = keys::split(key);
    let list = segments.next().unwrap_or("");
    let item = segments.next();
    let name = &key[(list.len() + item.map_or(0, str::len) + 2).min(key.len())..];
    let own = |name: &str| format!("{list}.{}.{name}", item.unwrap_or(""));
    let action = || inputs.given::<&str>(&own("action"));
    match (list, name) {
        ("task", "pf.distribution") => action() != Some("inspect"),
        ("task", "cost.repair") => !matches!(action(), Some("inspect" | "test")),
        ("task", "hours") => !inputs.has(&own("crew")),
        ("task", "first") => {
            !inputs.has(&own("interval")) || !(inputs.has(&own("stop")) || inputs.has(&own("crew")))
        }
        ("task", "pin" | "longest") => common::only_evaluates(inputs),
        ("search", _) => key != "search.method" && is_alone(inputs),
        _ => false,
    }
}
