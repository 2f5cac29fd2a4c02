//! A report for reading in a terminal.

use crate::study::report::{Doubt, Graphic, Report, Table};
use crate::text::figures::count;
use crate::text::{window, wrap};

const WIDTH: usize = 100;
/// A study's own table is cut to this many rows around its highlighted one.
const ROWS: usize = 16;

pub fn table(table: &Table) -> String {
    table.lines().iter().map(|cells| format!("  {}\n", cells.join("  ").trim_end())).collect()
}

fn excerpt(whole: &Table) -> String {
    let first = window(whole.highlight.unwrap_or(0), whole.rows.len(), ROWS);
    let rows: Vec<_> = whole.rows.iter().skip(first).take(ROWS).cloned().collect();
    let rest = if rows.len() < whole.rows.len() {
        format!("  ({} of {} rows; a written report has all)\n", rows.len(), count(whole.rows.len()))
    } else {
        String::new()
    };
    let title = if whole.title.is_empty() { String::new() } else { format!("{}\n", whole.title) };
    format!("{title}{}{rest}", table(&Table { rows, ..whole.clone() }))
}

/// Any doubts, what was read, the recommendation and what it gives.
pub fn answer(report: &Report) -> String {
    let reading = if report.reading.is_empty() {
        String::new()
    } else {
        wrap(&report.reading.join(" "), WIDTH).join("\n") + "\n\n"
    };
    let doubt = |doubt: &Doubt| format!("! {}\n\n", wrap(&doubt.text, WIDTH - 2).join("\n  "));
    let doubts: String = report.doubts.iter().map(doubt).collect();
    format!(
        "{doubts}{reading}{}\n{}\n",
        wrap(&report.headline, WIDTH).join("\n"),
        wrap(&report.summary, WIDTH).join("\n")
    )
}

/// How the figures were obtained and searched for.
pub fn method(report: &Report) -> Vec<String> {
    let search = report.search.as_ref().map(|search| {
        let evaluations =
            search.evaluations.map(|evaluations| format!(" after {} evaluations", count(evaluations)));
        format!("Search: {}; {}{}.", search.method, search.stop, evaluations.unwrap_or_default())
    });
    let provenance = report.about.as_ref().map_or(String::new(), |about| format!(", seed {}", about.seed));
    report
        .accuracy
        .map(|accuracy| accuracy.describe())
        .into_iter()
        .chain(search)
        .chain(report.verdict().map(|verdict| verdict.sentence()))
        .chain([format!("Sparewise {}{provenance}.", crate::export::version::VERSION)])
        .collect()
}

/// The tables and bars among the graphics, whole.
pub fn graphics(report: &Report) -> String {
    // A repair history's tables have a row for each of thousands of assets.
    let is_long = !report.sheets.is_empty();
    let shown = report.graphics.iter().filter(|graphic| !(is_long && matches!(graphic, Graphic::Bars(_))));
    let tables =
        shown.filter_map(Graphic::as_table).map(|one| if is_long { excerpt(&one) } else { table(&one) });
    [answer(report)].into_iter().chain(tables).collect::<Vec<_>>().join("\n")
}

fn assumed(assumptions: &[String]) -> Option<String> {
    let item = |sentence: &String| format!("  - {}\n", wrap(sentence, WIDTH - 4).join("\n    "));
    (!assumptions.is_empty())
        .then(|| format!("Assumed:\n{}", assumptions.iter().map(item).collect::<String>()))
}

/// The answer, what it assumes and the figures that bear on it. Warnings are left to the caller.
pub fn brief(report: &Report) -> String {
    if report.key_tables.is_empty() {
        return study(report);
    }
    [answer(report)]
        .into_iter()
        .chain(assumed(report.leading_assumptions()))
        .chain(report.key_tables.iter().map(excerpt))
        .chain(report.verdict().map(|verdict| wrap(&verdict.sentence(), WIDTH).join("\n") + "\n"))
        .chain(["--all shows every figure and the method.\n".to_owned()])
        .collect::<Vec<_>>()
        .join("\n")
}

/// A solved study with all its figures. Warnings are left to the caller, for standard error.
pub fn study(report: &Report) -> String {
    let figures = report.figure_tables().into_iter().map(|one| table(&one));
    let tables = report.graphics.iter().filter_map(Graphic::as_table).map(|one| excerpt(&one));
    [answer(report)]
        .into_iter()
        .chain(assumed(&report.assumptions))
        .chain(figures)
        .chain(tables)
        .chain([method(report).join("\n") + "\n"])
        .collect::<Vec<_>>()
        .join("\n")
}
