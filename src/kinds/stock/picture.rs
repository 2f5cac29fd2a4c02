//! The shelf: each part's stock and its chance of being there.

use std::sync::{Mutex, PoisonError};

use unicode_width::UnicodeWidthStr;

use crate::engine::stock::problem::{Level, Policy, Problem};
use crate::study::report::picture::{Canvas, Ink, Picture, View};
use crate::study::report::{Axis, Chart, Series, Stroke};
use crate::text::figures::{availability, count};
use crate::text::notation::Notation;
use crate::text::{clip, window};

/// What is folded while the list is sorted by money.
const BY_MONEY: &str = "order";

#[derive(Debug)]
struct Line {
    name: String,
    price: f64,
    stock: usize,
    today: Option<usize>,
    risk: f64,
    backorders: f64,
}

#[derive(Debug)]
pub struct ShelfView {
    lines: Vec<Line>,
    /// By backorders, and by money.
    orders: [Vec<usize>; 2],
    problem: Problem,
    levels: Vec<Level>,
    /// The curve of the part that was last in view, as the next frame will want it too.
    shown: Mutex<Option<(usize, Chart)>>,
    notation: Notation,
}

impl ShelfView {
    pub fn new(problem: &Problem, policy: &Policy, present: Option<&Policy>, notation: Notation) -> Self {
        let line = |place: usize| Line {
            name: problem.parts[place].name.clone(),
            price: problem.parts[place].price,
            stock: policy.parts[place].level.stock,
            today: present.map(|present| present.parts[place].level.stock),
            risk: policy.parts[place].risk,
            backorders: policy.parts[place].backorders,
        };
        let lines: Vec<Line> = (0..problem.parts.len()).map(line).collect();
        let order = |by: fn(&Line) -> f64| {
            let mut order: Vec<usize> = (0..lines.len()).collect();
            order.sort_by(|&a, &b| by(&lines[b]).total_cmp(&by(&lines[a])));
            order
        };
        Self {
            orders: [order(|line| line.backorders), order(|line| line.price * line.stock as f64)],
            lines,
            problem: problem.clone(),
            levels: policy.parts.iter().map(|part| part.level).collect(),
            shown: Mutex::default(),
            notation,
        }
    }
}

/// The chance that a part is there when it is needed, by its stock in one store.
pub fn service_points(problem: &Problem, place: usize, level: Level) -> Vec<(f64, f64)> {
    let part = &problem.parts[place];
    let demand = problem.demand_of(part).0;
    let first = demand.least(|stock| demand.below(stock + 2) > 1e-3) + level.quantity - 1;
    let last = (demand.least(|stock| demand.at_least(stock) < 1e-3) + level.quantity).max(level.stock + 1);
    let point =
        |stock: usize| (stock as f64, problem.holding_of(part, &demand, Level { stock, ..level }).fill_rate);
    (first.min(level.stock)..=last)
        .step_by(last.abs_diff(first.min(level.stock)) / 60 + 1)
        .map(point)
        .collect()
}

impl Picture for ShelfView {
    fn curve(&self, view: &View) -> Option<Chart> {
        if !self.problem.sites.is_empty() {
            return Some(Chart::by_item(
                "Availability",
                "Parts",
                self.lines.iter().map(|line| 1.0 - line.risk),
            ));
        }
        let place = *self.orders[usize::from(view.folds.contains(BY_MONEY))].get(view.cursor[0])?;
        let mut shown = self.shown.lock().unwrap_or_else(PoisonError::into_inner);
        shown.take_if(|(own, _)| *own != place);
        let chart = || {
            let series = Series::new(
                "Availability",
                Stroke::Line,
                service_points(&self.problem, place, self.levels[place]),
            );
            let title = format!("Availability: {}", self.lines[place].name);
            Chart::new(title, Axis::new("Stock", ""), Axis::new("Availability", ""), vec![series])
        };
        Some(shown.get_or_insert_with(|| (place, chart())).1.clone())
    }
    fn draw(&self, canvas: &mut Canvas, view: &View) {
        let is_by_money = view.folds.contains(BY_MONEY);
        let searched = view
            .candidate
            .as_ref()
            .map(|candidate| &candidate.choices)
            .filter(|stocks| stocks.len() == self.lines.len());
        canvas.title = format!(
            "By {}{}",
            if is_by_money { "money" } else { "shortage risk" },
            if view.focused { ", space sorts" } else { "" }
        );
        let room = canvas.height.saturating_sub(1);
        let first = window(view.cursor[0], self.lines.len(), room);
        let names = self
            .lines
            .iter()
            .map(|line| line.name.width())
            .max()
            .unwrap_or(0)
            .clamp(4, 28)
            .min(canvas.width.saturating_sub(13).max(4));
        let [stock, service, money, gauge] = [1, 13, 22, 33].map(|offset| names + offset);
        let fits = |column: usize, width: usize| column + width <= canvas.width;
        let [has_service, has_money] = [fits(service, 7), fits(money, 10)];
        for (column, heading, is_shown) in [
            (0, "part", true),
            (stock, "keep", true),
            (service, "there", has_service),
            (money, "value", has_money),
        ] {
            canvas.text(column, 0, if is_shown { heading } else { "" }, Ink::Faint);
        }
        for (&place, row) in self.orders[usize::from(is_by_money)].iter().skip(first).take(room).zip(1..) {
            let line = &self.lines[place];
            let held = searched.map_or(line.stock, |stocks| stocks[place]);
            canvas.text(0, row, &clip(&line.name, names), Ink::Plain);
            let next = canvas.text(stock, row, &count(held), Ink::Curve) + 1;
            if let Some(today) = line.today.filter(|today| *today != held) {
                canvas.text(
                    next,
                    row,
                    &format!("{:+}", held as i64 - today as i64),
                    if held > today { Ink::Warning } else { Ink::Good },
                );
            }
            if has_money {
                canvas.text(money, row, &self.notation.sum(line.price * held as f64), Ink::Plain);
            }
            if has_service && held == line.stock {
                let ink = match line.risk {
                    0.2.. => Ink::Bad,
                    0.05.. => Ink::Warning,
                    _ => Ink::Good,
                };
                canvas.text(
                    service,
                    row,
                    &availability(if line.risk < 1e-4 { 0.0 } else { line.risk }).replace("100%", ">99.99%"),
                    ink,
                );
                canvas.gauge(gauge, row, canvas.width.saturating_sub(gauge), 1.0 - line.risk, ink);
            }
        }
        canvas.cursor = view.focused.then(|| (0, 1 + view.cursor[0].saturating_sub(first)));
    }

    fn wanted_width(&self) -> usize {
        self.lines.iter().map(|line| line.name.width()).max().unwrap_or(0).min(28) + 42
    }

    fn extent(&self, _: &View) -> [usize; 3] {
        [self.lines.len(), 1, 1]
    }

    fn foldable(&self, _: &View) -> Option<String> {
        Some(BY_MONEY.to_owned())
    }
}
