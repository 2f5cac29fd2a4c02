//! Charts and bars as SVG.

use crate::study::report::picture::Ink;
use crate::study::report::{Cell, Diagram, Report};
use svg::Document;
use svg::node::element::{Circle, Group, Line, Polygon, Polyline, Rectangle, Text, Title};

use crate::study::report::{Bars, Chart, Graphic, Mark, Stroke};
use crate::text::clip;

const WIDTH: f64 = 760.0;
const CHART_HEIGHT: f64 = 400.0;
/// The plot's left, right, top and bottom.
const PLOT: [f64; 4] = [86.0, 736.0, 66.0, 346.0];
const BAR_PITCH: f64 = 26.0;
/// Okabe and Ito's colours. Each has its own dashes too, for print.
const PENS: [(&str, &str); 5] = [
    ("#0072b2", "none"),
    ("#d55e00", "8 3"),
    ("#009e73", "3 3"),
    ("#cc79a7", "10 3 2 3"),
    ("#e69f00", "1 3"),
];
const INK: &str = "#22262c";
const GRID: &str = "#e2e5e9";
const GUIDE: &str = "#656c76";

type Spot = (f64, f64);

fn tenth(value: f64) -> f64 {
    (value * 10.0).round() / 10.0
}

fn label(text: &str, (x, y): Spot, anchor: &str) -> Text {
    Text::new(text).set("x", tenth(x)).set("y", tenth(y)).set("text-anchor", anchor)
}

fn line((x1, y1): Spot, (x2, y2): Spot, colour: &str) -> Line {
    Line::new()
        .set("x1", tenth(x1))
        .set("y1", tenth(y1))
        .set("x2", tenth(x2))
        .set("y2", tenth(y2))
        .set("stroke", colour)
}

fn points(spots: impl Iterator<Item = Spot>) -> String {
    spots.map(|(x, y)| format!("{x:.1},{y:.1}")).collect::<Vec<_>>().join(" ")
}

fn dot((x, y): Spot, radius: f64) -> Circle {
    Circle::new().set("cx", tenth(x)).set("cy", tenth(y)).set("r", radius)
}

fn mark(mark: Mark, (x, y): Spot) -> Group {
    let shape = |corners: &[Spot]| {
        Polygon::new().set("points", points(corners.iter().map(|(dx, dy)| (x + dx, y + dy))))
    };
    match mark {
        Mark::Best => Group::new().add(shape(&[(0.0, -7.0), (7.0, 0.0), (0.0, 7.0), (-7.0, 0.0)])),
        Mark::Overhaul => Group::new().add(shape(&[(-5.0, -8.0), (5.0, -8.0), (0.0, 0.0)])),
        Mark::Present => {
            Group::new().add(dot((x, y), 5.0).set("fill", "#fff").set("stroke", INK).set("stroke-width", 2))
        }
    }
}

fn stroke(kind: Stroke, place: usize, spots: &[Spot]) -> Group {
    let (colour, dashes) = if kind == Stroke::Guide { (GUIDE, "5 4") } else { PENS[place % PENS.len()] };
    if kind == Stroke::Dots {
        return spots.iter().fold(Group::new(), |group, &spot| group.add(dot(spot, 3.0)));
    }
    let curve = Polyline::new()
        .set("points", points(spots.iter().copied()))
        .set("fill", "none")
        .set("stroke", colour);
    Group::new()
        .add(curve.set("stroke-width", 2).set("stroke-dasharray", dashes).set("stroke-linejoin", "round"))
}

fn legend(chart: &Chart) -> Group {
    let mut group = Group::new();
    let mut x = PLOT[0];
    let curves = chart.series.iter().enumerate().filter(|_| chart.series.len() > 1).take(5);
    let samples = curves.map(|(place, series)| {
        (series.label.as_str(), stroke(series.stroke, place, &[(0.0, 0.0), (22.0, 0.0)]))
    });
    for (text, sample) in samples
        .filter(|(label, _)| !label.is_empty())
        .chain(chart.kinds_of_mark().map(|kind| (kind.label(), mark(kind, (14.0, 0.0)))))
    {
        let text = clip(text, 22);
        group = group.add(sample.set("transform", format!("translate({x} 48)"))).add(label(
            &text,
            (x + 28.0, 52.0),
            "start",
        ));
        x += 44.0 + 7.0 * text.chars().count() as f64;
    }
    group
}

fn chart(chart: &Chart) -> Group {
    let [left, right, top, bottom] = PLOT;
    let (across, up) = chart.spans();
    let x_at = |x: f64| left + across.share(x).clamp(0.0, 1.0) * (right - left);
    let y_at = |y: f64| bottom - up.share(y).clamp(-50.0, 50.0) * (bottom - top);
    let mut group =
        legend(chart).add(label(&chart.x.title(), (0.5 * (left + right), bottom + 42.0), "middle"));
    group = group.add(
        label(&chart.y.title(), (0.0, 0.0), "middle")
            .set("transform", format!("translate(16 {}) rotate(-90)", 0.5 * (top + bottom))),
    );
    for (x, text) in across.ticks(8) {
        group = group.add(line((x_at(x), top), (x_at(x), bottom), GRID)).add(label(
            &text,
            (x_at(x), bottom + 19.0),
            "middle",
        ));
    }
    for (y, text) in up.ticks(7) {
        group = group.add(line((left, y_at(y)), (right, y_at(y)), GRID)).add(label(
            &text,
            (left - 8.0, y_at(y) + 4.0),
            "end",
        ));
    }
    // A nested picture clips the curves that run away.
    let frame = svg::node::element::SVG::new()
        .set("x", left)
        .set("y", top)
        .set("width", right - left)
        .set("height", bottom - top);
    let curves = chart.series.iter().enumerate().map(|(place, series)| {
        let spots = series.points.iter().map(|point| (x_at(point.x) - left, y_at(point.y) - top));
        stroke(
            series.stroke,
            place,
            &spots.filter(|(x, y)| x.is_finite() && y.is_finite()).collect::<Vec<_>>(),
        )
    });
    group = group.add(curves.fold(frame, |frame, curve| frame.add(curve))).add(line(
        (left, bottom),
        (right, bottom),
        GUIDE,
    ));
    // Level guides look alike, so each has its name beside it.
    for (series, place) in chart.series.iter().filter(|series| series.stroke == Stroke::Guide).zip(0..) {
        if let [start, end] = series.points[..]
            && start.y == end.y
            && (top..=bottom).contains(&y_at(end.y))
        {
            let (x, anchor) = if place == 0 { (left + 6.0, "start") } else { (right - 6.0, "end") };
            group = group.add(label(&series.label, (x, y_at(end.y) - 5.0), anchor));
        }
    }
    let marks =
        chart.marks.iter().map(|(kind, point)| (*kind, (x_at(point.x), y_at(point.y).clamp(top, bottom))));
    marks
        .filter(|(_, (x, y))| x.is_finite() && y.is_finite())
        .fold(group, |group, (kind, spot)| group.add(mark(kind, spot)))
}

fn bars(bars: &Bars) -> Group {
    let span = bars.span();
    let bottom = 44.0 + BAR_PITCH * bars.bars.len() as f64;
    let x_at = |value: f64| 220.0 + 340.0 * span.share(value);
    let mut group = Group::new().add(label(&bars.axis.title(), (390.0, bottom + 38.0), "middle"));
    for (value, text) in span.ticks(4) {
        group = group.add(line((x_at(value), 40.0), (x_at(value), bottom), GRID)).add(label(
            &text,
            (x_at(value), bottom + 16.0),
            "middle",
        ));
    }
    for (bar, row) in bars.bars.iter().zip(0..) {
        let y = 44.0 + BAR_PITCH * f64::from(row);
        let start = bars.centre.unwrap_or(bar.from);
        for (end, (colour, _)) in [bar.to, bar.from].into_iter().zip(PENS) {
            let piece = Rectangle::new()
                .set("x", tenth(x_at(start.min(end))))
                .set("y", y)
                .set("width", tenth((x_at(end) - x_at(start)).abs()));
            group = group.add(piece.set("height", 18).set("fill", colour));
        }
        group = group.add(label(&clip(&bar.label, 33), (210.0, y + 14.0), "end")).add(label(
            &bar.note,
            (572.0, y + 14.0),
            "start",
        ));
    }
    group
}

/// A graphic under its title, with its height.
fn drawing(graphic: &Graphic) -> Option<(Group, f64)> {
    let (group, height) = match graphic {
        Graphic::Chart(own) => (chart(own), CHART_HEIGHT),
        Graphic::Bars(own) => (bars(own), 96.0 + BAR_PITCH * own.bars.len() as f64),
        Graphic::Table(_) => return None,
    };
    Some((group.add(heading(graphic.title())), height))
}

fn document(title: &str, height: f64) -> Document {
    let page = Document::new()
        .set("viewBox", (0.0, 0.0, WIDTH, height))
        .set("role", "img")
        .set("font-family", "sans-serif")
        .set("font-size", 13);
    page.set("fill", INK)
        .add(Title::new(title))
        .add(Rectangle::new().set("width", WIDTH).set("height", height).set("fill", "#fff"))
}

/// One graphic, unless it is a table.
pub fn picture(graphic: &Graphic) -> Option<String> {
    drawing(graphic).map(|(group, height)| document(graphic.title(), height).add(group).to_string())
}

/// Scaled down to the page's width where it is wider.
fn wired(diagram: &Diagram) -> (Group, f64) {
    const CELL: Spot = (8.4, 30.0);
    let middle = |(x, y): Cell| ((x as f64 + 0.5) * CELL.0, (y as f64 + 0.5) * CELL.1);
    let mut group = Group::new().set("font-family", "monospace");
    for [from, to] in diagram.wires.iter().map(|ends| ends.map(middle)) {
        group = [from, to].into_iter().fold(group.add(line(from, to, INK)), |group, (x, y)| {
            group.add(svg::node::element::Circle::new().set("cx", x).set("cy", y).set("r", 1.5))
        });
    }
    for own in &diagram.labels {
        let (x, y) = middle(own.at);
        let width = own.width() as f64 * CELL.0;
        let fill = match own.ink {
            Ink::Bad => "#f6c6c0",
            Ink::Warning => "#fbe7b2",
            Ink::Good => "#dcefdc",
            _ => "#fff",
        };
        let back = Rectangle::new()
            .set("x", x - 0.5 * CELL.0)
            .set("y", y - 11.0)
            .set("width", width)
            .set("height", 22)
            .set("rx", 3)
            .set("fill", fill);
        let text = label(&own.text, (x + 0.5 * (width - CELL.0), y + 4.5), "middle");
        // A row of marks must keep to its columns, whatever the font.
        let text = if own.text.contains(['█', '·', '▁']) && !own.is_boxed {
            text.set("textLength", width).set("lengthAdjust", "spacingAndGlyphs")
        } else {
            text
        };
        group = group.add(back.set("stroke", if own.is_boxed { INK } else { "none" })).add(text);
    }
    let (columns, rows) = diagram.size();
    let scale = ((WIDTH - 16.0) / (columns as f64 * CELL.0)).min(1.0);
    (
        Group::new()
            .add(group.set("transform", format!("translate(8 36) scale({scale})")))
            .add(heading(diagram.title)),
        50.0 + scale * rows as f64 * CELL.1,
    )
}

fn heading(title: &str) -> Text {
    label(title, (4.0, 22.0), "start").set("font-size", 17).set("font-weight", "bold")
}

pub fn diagram(diagram: &Diagram) -> String {
    let (group, height) = wired(diagram);
    document(diagram.title, height).add(group).to_string()
}

/// The diagram, and all charts and bars, one below another.
pub fn sheet(Report { graphics, diagram, .. }: &Report) -> String {
    let (all, height) = diagram.iter().map(wired).chain(graphics.iter().filter_map(drawing)).fold(
        (Group::new(), 0.0),
        |(all, top), (group, height)| {
            (all.add(group.set("transform", format!("translate(0 {top})"))), top + height)
        },
    );
    document("Charts", height).set("width", WIDTH).set("height", height).add(all).to_string() + "\n"
}
