//! Tables for spreadsheets: one header line, one line a row, numbers at full precision.

use crate::numeric::accuracy::Accuracy;
use crate::search::{History, Sample};
use crate::study::analysis::comparison::{Compared, Comparison};
use crate::study::analysis::sweep::{Row, Sweep};
use crate::study::report::{Axis, Datum, Graphic, Mark, Report, Table};
use crate::study::schema::value::Value;
use crate::text::figures::{joined, literal};
use crate::text::notation::Notation;
use crate::text::printable;

/// Text that a spreadsheet would run as a formula gets a leading apostrophe.
fn inert(text: &str) -> String {
    let text = printable(text);
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']) && text.parse::<f64>().is_err();
    if is_formula { format!("'{text}") } else { text }
}

fn write(rows: impl Iterator<Item = Vec<String>>) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in rows {
        // Writing to memory cannot fail.
        _ = writer.write_record(row.iter().map(|cell| inert(cell)));
    }
    String::from_utf8(writer.into_inner().unwrap_or_default()).unwrap_or_default()
}

/// A spreadsheet takes a file for UTF-8 only if it starts with a byte-order mark.
pub fn marked(text: String) -> String {
    if text.is_ascii() { text } else { format!("\u{feff}{text}") }
}

fn number(value: f64) -> String {
    if value.is_finite() { format!("{value:?}") } else { String::new() }
}

fn cell(datum: &Datum) -> String {
    match datum {
        Datum::Sides(sides) => joined(sides, "x"),
        Datum::List(items) => joined(items, " "),
        Datum::Times(times) => times.iter().map(f64::to_string).collect::<Vec<_>>().join(" "),
        Datum::Rows(rows) => rows.iter().map(|row| joined(row, " ")).collect::<Vec<_>>().join(" / "),
        Datum::Count(count) => count.to_string(),
        Datum::Flag(flag) => flag.to_string(),
        Datum::Missing => String::new(),
        Datum::Interval(crate::search::Interval::Never) | Datum::Text(_) => datum.digits(Notation::default()),
        other => other.number().map(number).unwrap_or_default(),
    }
}

/// A search's course, in the values that it saw itself.
pub fn trace(history: &History) -> String {
    let row = |sample: &Sample| {
        let [current, best] =
            [sample.current, sample.best].map(|reading| reading.map(|reading| reading.seen));
        let figures = [sample.temperature, current, best, Some(sample.accepted)]
            .map(|figure| figure.map(number).unwrap_or_default());
        [sample.step.to_string()].into_iter().chain(figures).collect()
    };
    let header = ["step", "temperature", "current", "best", "accepted"].map(str::to_owned).to_vec();
    write([header].into_iter().chain(history.samples().iter().map(row)))
}

/// A table at full precision, with each column's unit in its heading.
pub fn sheet(table: &Table, notation: Notation) -> String {
    let axis = |column: usize| {
        let mut axes =
            table.rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.axis(&table.columns[column]));
        let mut axis = axes
            .find(|axis| axis.quantity.is_some())
            .unwrap_or_else(|| Axis::new(&table.columns[column], ""));
        axis.show_in(notation);
        axis
    };
    let axes: Vec<Axis> = (0..table.columns.len()).map(axis).collect();
    let scaled = |(datum, axis): (&Datum, &Axis)| match datum
        .number()
        .filter(|value| value.is_finite() && !matches!(datum, Datum::Count(_)))
    {
        Some(value) => literal(value * axis.factor),
        None => cell(datum),
    };
    let rows = table.rows.iter().map(|row| row.iter().zip(&axes).map(scaled).collect());
    write([axes.iter().map(Axis::title).collect()].into_iter().chain(rows))
}

/// Scripts pick the present policy's row by this name.
fn mark_name(mark: Mark) -> &'static str {
    if mark == Mark::Present { "yours" } else { mark.label() }
}

/// Every point of every curve and every bar; a report with neither gives its first table.
pub fn curves(report: &Report) -> String {
    let mut rows = vec![["chart", "series", "x_axis", "x", "y_axis", "y"].map(str::to_owned).to_vec()];
    for graphic in &report.graphics {
        match graphic {
            Graphic::Chart(chart) => {
                let across = chart.x.as_rate(report.notation);
                let up = chart.y.as_rate(report.notation);
                let points = chart
                    .series
                    .iter()
                    .flat_map(|series| series.points.iter().map(|point| (series.label.as_str(), point)));
                let all = points.chain(chart.marks.iter().map(|(mark, point)| (mark_name(*mark), point)));
                rows.extend(all.map(|(label, point)| {
                    vec![
                        chart.title.clone(),
                        label.to_owned(),
                        across.title(),
                        number(point.x * across.factor),
                        up.title(),
                        number(point.y * up.factor),
                    ]
                }));
            }
            Graphic::Bars(bars) => {
                let scale = bars.axis.as_rate(report.notation);
                let axis = |end: &str| format!("{}, {end}", scale.title());
                rows.extend(bars.bars.iter().map(|bar| {
                    vec![
                        bars.title.clone(),
                        bar.label.clone(),
                        axis("from"),
                        number(bar.from * scale.factor),
                        axis("to"),
                        number(bar.to * scale.factor),
                    ]
                }));
            }
            Graphic::Table(_) => {}
        }
    }
    match report.graphics.iter().find_map(Graphic::as_table).filter(|_| rows.len() == 1) {
        Some(table) => write(
            [table.columns].into_iter().chain(table.rows.iter().map(|row| row.iter().map(cell).collect())),
        ),
        None => write(rows.into_iter()),
    }
}

/// How the keys start that each release has added to a sweep. Scripts count columns, so these go last.
const ADDED: [&[&str]; 2] = [
    &["window.", "holding_goal.", "martinez.note"],
    &["pfh", "spurious_trip", "lost_production", "production_availability", "first_outage."],
];

fn release_of(key: &str) -> Option<usize> {
    ADDED.iter().rposition(|starts| starts.iter().any(|start| key.starts_with(start)))
}

pub fn sweep(sweep: &Sweep) -> String {
    let mut keys = sweep.figure_keys();
    keys.sort_by_key(|key| release_of(key));
    let (keys, added) = keys.split_at(keys.partition_point(|key| release_of(key).is_none()));
    // A varied key, such as `units`, may be a figure's key too.
    let column = |key: &&str| {
        if sweep.keys().any(|varied| varied == key) { format!("result.{key}") } else { (*key).to_owned() }
    };
    let header = sweep
        .keys()
        .cloned()
        .chain(keys.iter().map(column))
        .chain(["evaluator", "error", "note"].map(str::to_owned))
        .chain(added.iter().map(column));
    let row = |row: &Row| {
        let answer = row.answer.as_ref();
        let figure = |key: &&str| {
            answer.ok()?.figures.iter().find(|figure| figure.key == *key).map(|figure| cell(&figure.value))
        };
        let obtained = answer.map_or_else(
            |error| [String::new(), String::new(), error.brief()],
            |answer| {
                [
                    answer.accuracy.evaluator().to_owned(),
                    number(answer.accuracy.error()),
                    answer.warnings.join(" "),
                ]
            },
        );
        row.settings
            .iter()
            .map(|varied| varied.typed.clone())
            .chain(keys.iter().map(|key| figure(key).unwrap_or_default()))
            .chain(obtained)
            .chain(added.iter().map(|key| figure(key).unwrap_or_default()))
            .collect()
    };
    write([header.collect()].into_iter().chain(sweep.rows.iter().map(row)))
}

/// A column for each study, in hours.
pub fn comparison(comparison: &Comparison) -> String {
    let row = |key: &str, cells: Vec<String>| [vec![key.to_owned()], cells].concat();
    let of_each = |of: fn(&Compared) -> String| comparison.studies.iter().map(of).collect();
    let inputs = comparison.differences.iter().map(|input| {
        let typed = |(value, study): (&Option<Value>, &Compared)| {
            Some(value.as_ref()?.typed(study.kind.schema.field(&input.key)?.value_type))
        };
        row(
            &input.key,
            input.values.iter().zip(&comparison.studies).map(|own| typed(own).unwrap_or_default()).collect(),
        )
    });
    let answers = comparison.answers().into_iter().map(|(first, figures)| {
        row(
            &format!("result.{}", first.key),
            figures.iter().map(|figure| figure.map_or(String::new(), |figure| cell(&figure.value))).collect(),
        )
    });
    let obtained = [
        row("evaluator", of_each(|study| study.report.accuracy.map_or("", Accuracy::evaluator).to_owned())),
        row(
            "error",
            of_each(|study| study.report.accuracy.map_or(String::new(), |accuracy| number(accuracy.error()))),
        ),
    ];
    write(
        [row("key", of_each(|study| study.name.clone()))]
            .into_iter()
            .chain(inputs)
            .chain(answers)
            .chain(obtained),
    )
}
