//! A stock list as tables.

use super::solve::Solved;
use crate::engine::stock::problem::{Goal, Level, Part, PartStock, Problem};
use crate::study::report::{Datum, Table};
use crate::text::figures::{availability_against, count, significant};

/// What a part's chance of being there is called.
pub fn service_noun(problem: &Problem) -> &'static str {
    if problem.horizon.is_some() { "Chance to last" } else { "Fill rate" }
}

/// The few levels around the answer, for a study of one part.
pub fn levels(solved: &Solved) -> Table {
    let problem = &solved.plan.problem;
    let part = &problem.parts[0];
    let Level { stock, quantity } = solved.policies.answer.parts[0].level;
    let step = (stock.isqrt() / 4).max(1);
    let stocks: Vec<usize> = (0..5)
        .filter_map(|place| (stock + place * step).checked_sub(2 * step))
        .filter(|own| own + 1 >= quantity)
        .collect();
    let demand = problem.demand_of(part).0;
    let row = |&stock: &usize| {
        let level = Level { stock, quantity };
        let own = if problem.sites.is_empty() {
            problem.holding_of(part, &demand, level)
        } else {
            problem.evaluate(&[level]).0.parts.remove(0)
        };
        let mut row = vec![
            Datum::Count(stock),
            Datum::Text(solved.notation.sum(part.price * stock as f64)),
            Datum::Text(availability_against(own.risk, problem.target())),
        ];
        if problem.horizon.is_none() {
            row.push(Datum::Text(solved.notation.frequency(part.demand * own.risk)));
            row.extend(problem.cost_rate(part, &own).map(|cost| Datum::Text(solved.notation.yearly(cost))));
        }
        row
    };
    let rows: Vec<Vec<Datum>> = stocks.iter().map(row).collect();
    let columns = ["Stock", "Ties up", service_noun(problem), "Shelf found empty", "Cost"];
    Table::new("Around the answer", &columns[..rows[0].len()], rows)
        .highlighting(stocks.iter().position(|own| *own == stock))
}

/// `prefix` marks the columns as answers, for a spreadsheet in which they stand beside the user's own.
pub fn list(solved: &Solved, title: &str, order: &[usize], prefix: &str) -> Table {
    let problem = &solved.plan.problem;
    let present = solved.policies.present.as_ref().filter(|_| solved.policies.optimum.is_some());
    let is_sheet = !prefix.is_empty();
    let mut columns: Vec<String> = Vec::new();
    let row = |&place: &usize| {
        let part: &Part = &problem.parts[place];
        let own: &PartStock = &solved.policies.answer.parts[place];
        let change = present.map(|present| own.level.stock as f64 - present.parts[place].level.stock as f64);
        let is_batched = problem.goal == Goal::LeastCost;
        let mut cells = vec![("stock", Datum::Count(own.level.stock))];
        cells.extend(change.map(|change| {
            (
                "change",
                if is_sheet {
                    Datum::Number(change)
                } else {
                    Datum::Text(if change == 0.0 { String::new() } else { format!("{change:+}") })
                },
            )
        }));
        if is_batched {
            cells.extend([
                ("min", Datum::Whole(own.level.reorder_point())),
                ("max", Datum::Count(own.level.stock)),
                ("order", Datum::Count(own.level.quantity)),
            ]);
        }
        if !problem.sites.is_empty() {
            cells.push(("at the depot", Datum::Count(own.depot())));
            cells.extend(
                problem
                    .sites
                    .iter()
                    .zip(&own.sites)
                    .map(|(site, stock)| (site.name.as_str(), Datum::Count(*stock))),
            );
        }
        cells.push(("value", Datum::Money(part.price * own.level.stock as f64)));
        let service = service_noun(problem).to_lowercase();
        cells.push((
            &service,
            if is_sheet {
                Datum::Number(own.fill_rate)
            } else {
                Datum::Text(availability_against(own.risk, problem.target()))
            },
        ));
        cells.push((
            "backorders",
            if is_sheet {
                Datum::Number(own.backorders)
            } else {
                Datum::Text(significant(own.backorders, 2))
            },
        ));
        if columns.is_empty() {
            columns = ["part".to_owned()]
                .into_iter()
                .chain(cells.iter().map(|(name, _)| format!("{prefix}{name}")))
                .collect();
        }
        [Datum::text(&part.name)].into_iter().chain(cells.into_iter().map(|(_, cell)| cell)).collect()
    };
    let rows = order.iter().map(row).collect();
    Table::new(title, &columns.iter().map(String::as_str).collect::<Vec<_>>(), rows)
}

/// The parts' places, the largest first.
pub fn ordered(parts: usize, by: impl Fn(usize) -> f64) -> Vec<usize> {
    let mut order: Vec<usize> = (0..parts).collect();
    order.sort_by(|&a, &b| by(b).total_cmp(&by(a)));
    order
}

/// The largest purchases, and the largest stocks to run down.
pub fn changes(solved: &Solved) -> Option<Table> {
    const EACH: usize = 3;
    let parts = &solved.plan.problem.parts;
    let (best, present) = solved.policies.optimum.as_ref().zip(solved.policies.present.as_ref())?;
    let stocks = |place: usize| [present, best].map(|policy| policy.parts[place].level.stock);
    let money = |place: usize| (stocks(place)[1] as f64 - stocks(place)[0] as f64) * parts[place].price;
    let order = ordered(parts.len(), money);
    let buys = order.iter().take(EACH).filter(|place| money(**place) > 0.0);
    let row = |&place: &usize| {
        let [from, to] = stocks(place);
        let advice = if to > from { format!("Buy {}", count(to - from)) } else { "Stop buying".to_owned() };
        let words =
            [format!("{advice}: {}", parts[place].name), format!("from {} to {}", count(from), count(to))];
        words
            .into_iter()
            .chain([format!(
                "{} {}",
                if to > from { "costs" } else { "frees" },
                solved.notation.sum(money(place).abs())
            )])
            .map(Datum::Text)
            .collect()
    };
    let rows: Vec<Vec<Datum>> =
        buys.chain(order.iter().rev().take(EACH).filter(|place| money(**place) < 0.0)).map(row).collect();
    (!rows.is_empty()).then(|| Table::new("", &["The largest changes", "", ""], rows))
}
