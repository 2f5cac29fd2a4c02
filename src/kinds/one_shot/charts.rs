//! The curves and bars of a one-shot study.

use super::fields::Plan;
use super::solve::Answer;
use crate::engine::one_shot::martinez::Martinez;
use crate::engine::one_shot::published::inspections_for;
use crate::engine::one_shot::{Policy, Problem, PublishedPolicy};
use crate::error::Result;
use crate::numeric::{linear_grid, log_grid};
use crate::search::Monitor;
use crate::study::report::{Axis, Bar, Bars, Chart, Datum, Graphic, Mark, Report, Series, Stroke, Table};
use crate::text::figures::{percent, rounded};
use crate::text::notation::{Notation, Quantity};

const POINTS: usize = 240;
/// The most storage periods that are drawn or listed one by one.
const PERIODS: usize = 600;
/// Costs are not drawn for intervals with more inspections than this.
const MOST_INSPECTIONS: f64 = 4000.0;

pub fn draw(
    report: &mut Report,
    plan: &Plan,
    answer: &Answer,
    [optimum, present]: [Option<Answer>; 2],
    monitor: &dyn Monitor,
) -> Result<()> {
    let problem = &plan.problem;
    let marked =
        || optimum.iter().chain(&present).map(|answer| answer.interval().time().min(problem.service_life));
    let last = (3.0 * marked().fold(0.0, f64::max))
        .clamp(10.0 * problem.service_life / MOST_INSPECTIONS, problem.service_life);
    let first = (marked().fold(0.3 * last, f64::min) / 3.0).max(problem.service_life / MOST_INSPECTIONS);
    let cost = |interval: f64| match plan.published {
        Some(durations) => {
            PublishedPolicy::of(problem, durations, interval, inspections_for(problem, interval)).cost_rate
        }
        None => Policy::of(problem, interval).cost_rate,
    };
    // The best interval can lie in a notch that is narrower than the grid.
    let mut intervals: Vec<f64> =
        log_grid(first, last, POINTS).chain(marked().filter(|&interval| interval >= first)).collect();
    intervals.sort_by(f64::total_cmp);
    intervals.dedup();
    let points = intervals.into_iter().map(|interval| monitor.check().map(|()| (interval, cost(interval))));
    let costs = Series::new(
        "Cost rate",
        Stroke::Line,
        points.collect::<Result<Vec<_>>>()?.into_iter().filter(|(_, cost)| *cost >= 0.0),
    );
    let mark = |answer: Answer| (answer.interval().time(), answer.cost_rate());
    let mut costs = Chart::cost_by_interval(vec![costs], optimum.map(mark), present.map(mark));
    if plan.published.is_some() {
        costs.title = "The paper's ratio by interval".to_owned();
        costs.y = Axis { ceiling: costs.y.ceiling, ..Axis::new("Ratio", "") };
    }
    let sawtooth = sawtooth(problem, &answer.life_cycle);
    report.sparklines = vec![
        Chart { title: "Reliability".to_owned(), ..sawtooth.clone() },
        Chart { title: "Cost".to_owned(), ..costs.clone() },
    ];
    report.graphics = vec![
        Graphic::Chart(sawtooth),
        Graphic::Chart(costs),
        Graphic::Bars(breakdown(answer, monitor.notation())),
    ];
    report
        .graphics
        .extend([Graphic::Chart(martinez(problem, answer)), Graphic::Table(overhauls(problem, answer))]);
    Ok(())
}

fn goal_line(problem: &Problem) -> Series {
    Series::new("Goal", Stroke::Guide, [0.0, problem.service_life].map(|time| (time, problem.goal)))
}

fn over_service(title: &str, series: Vec<Series>) -> Chart {
    Chart::new(title, Axis::of("Time", Quantity::Time), Axis::new("Reliability", ""), series)
}

fn sawtooth(problem: &Problem, policy: &Policy) -> Chart {
    let stride = (policy.inspections + 1).div_ceil(PERIODS);
    let each = (POINTS / (policy.inspections + 1)).max(2);
    let tooth = |(start, length, period): (f64, f64, crate::engine::one_shot::life_cycle::Period)| {
        linear_grid(0.0, length, each)
            .map(move |time| (start + time, 1.0 - period.unreliability(problem, time)))
    };
    let curve =
        Series::new("Reliability", Stroke::Line, policy.schedule(problem).step_by(stride).flat_map(tooth));
    let overhauls =
        policy.schedule(problem).step_by(policy.overhaul_every.unwrap_or(usize::MAX)).skip(1).take(PERIODS);
    over_service("Reliability in service", vec![curve, goal_line(problem)])
        .marked(Mark::Overhaul, overhauls.map(|(start, _, period)| (start, 1.0 - period.dead)))
}

fn martinez(problem: &Problem, answer: &Answer) -> Chart {
    let model = Martinez(problem);
    let interval = answer.interval().time().min(problem.service_life);
    let count = problem.inspections(interval) + 1;
    let tooth = |period: usize| {
        let start = (period - 1) as f64 * interval;
        let cumulative_hazard = model.cumulative_hazard_at_start(period, interval);
        let length = interval.min(problem.service_life - start);
        [
            (start, (-cumulative_hazard).exp()),
            (start + length, (-cumulative_hazard - problem.device.storage_rate * length).exp()),
        ]
    };
    let curve =
        Series::new("Martinez", Stroke::Line, (1..=count).step_by(count.div_ceil(PERIODS)).flat_map(tooth));
    over_service("Martinez's exponential model", vec![curve, goal_line(problem)])
}

fn breakdown(answer: &Answer, notation: Notation) -> Bars {
    let (costs, mut axis) = match answer.published {
        Some(published) => (published.breakdown, Axis::new("Cycle cost", "")),
        None => (answer.life_cycle.breakdown, Axis::of("Cost", Quantity::RunningCost)),
    };
    axis.show_in(notation);
    let parts = [
        ("Inspections", costs.inspection),
        ("Downtime", costs.downtime),
        ("Repairs", costs.repair),
        ("Overhauls", costs.overhaul),
    ];
    let bar = |(label, cost): (&str, f64)| Bar {
        label: label.to_owned(),
        from: 0.0,
        to: cost,
        note: format!("{} ({})", rounded(cost * axis.factor), percent(cost / costs.total())),
    };
    Bars { title: "Where the cost goes".to_owned(), bars: parts.map(bar).into(), axis, centre: None }
}

fn overhauls(problem: &Problem, answer: &Answer) -> Table {
    let interval = answer.interval().time();
    let after = answer
        .overhaul_every()
        .into_iter()
        .flat_map(|every| (every..=problem.inspections(interval)).step_by(every));
    let row = |(inspection, number): (usize, usize)| {
        vec![Datum::Count(number), Datum::Count(inspection), Datum::Time(inspection as f64 * interval)]
    };
    Table::new(
        "Overhaul schedule",
        &["Overhaul", "After inspection", "At"],
        after.zip(1..=PERIODS).map(row).collect(),
    )
}
