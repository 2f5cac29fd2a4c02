//! The course of a search: its gap on a log scale, with temperature and acceptance on the same axis.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Rect, Size};

use super::axes::Ruler;
use super::geometry::{cells, columns, rows};
use super::painter::{Painter, Text, padded};
use super::plot::Plot;
use super::table;
use crate::search::{History, Point, Reading, Sample, Steered};
use crate::store::theme::Role;
use crate::study::report::picture::EIGHTHS;
use crate::study::report::{Scale, Span, search_tables};
use crate::text::figures::{short_count, significant};
use crate::tui::state::tab::Tab;
use crate::workspace::runs_table::what_differs;
use crate::workspace::trace::Trace;

const LABELS: u16 = "temperature ".len() as u16;
const FIGURES: u16 = " 0.00012".len() as u16;
/// With fewer rows, the axis lies in the border.
const ROOMY: u16 = 9;
/// A hot search can be far out. Beyond this gap it is drawn at the top.
const MOST_GAP: f64 = 10.0;
const EARLIER: [Role; 4] = [Role::SecondCurve, Role::FourthCurve, Role::Curve, Role::ThirdCurve];
/// In a narrower pane, one line of figures takes the place of the strips.
const STRIPS_WIDTH: u16 = 44;
const STRIPS_HEIGHT: u16 = 7;
/// From this size the tables of the moves stand under the plot.
const TABLES: Size = Size::new(70, 19);

/// The gaps that the plot has room for.
#[derive(Clone, Copy)]
struct Gaps {
    least: f64,
    most: f64,
}

impl Gaps {
    fn of<'a>(histories: impl Iterator<Item = &'a History>) -> Self {
        histories.fold(Self { least: 1e-2, most: 0.1 }, |Self { least, most }, history| {
            let most = history
                .samples()
                .iter()
                .filter_map(|sample| history.gap(sample.current))
                .fold(most, f64::max);
            Self {
                least: least.min(history.least_gap()),
                most: 10f64.powf(most.min(MOST_GAP).log10().ceil()),
            }
        })
    }

    fn span(self) -> Span {
        Span::between(Scale::Log, self.least, self.most)
    }

    fn point(self, history: &History, sample: &Sample, reading: Option<Reading>) -> Option<Point> {
        Some(Point { x: sample.step as f64, y: history.gap(reading)?.clamp(self.least, self.most) })
    }

    /// The best so far, as a staircase.
    fn stairs(self, history: &History) -> Vec<Point> {
        let mut stairs: Vec<Point> = Vec::new();
        for point in history.samples().iter().filter_map(|sample| self.point(history, sample, sample.best)) {
            match &mut stairs[..] {
                [.., before, last] if before.y == point.y && last.y == point.y => *last = point,
                _ => stairs.push(point),
            }
        }
        stairs
    }
}

fn mark(steered: &Steered) -> Text {
    match steered.steering {
        steering if steering.reheat || steering.hotter > 0 => Text::new('▲', Role::Hot),
        steering if steering.hotter < 0 => Text::new('▼', Role::Cold),
        _ => Text::new('◇', Role::Warning),
    }
}

/// The temperature or the generation, the accepted share and the gap, with their names.
fn latest(trace: &Trace) -> [(&'static str, String); 3] {
    let sample = trace.history.samples().last();
    let step = trace.last.as_ref();
    let temperature = step.map_or(sample.and_then(|sample| sample.temperature), |step| step.temperature);
    let accepted = sample.map(|sample| {
        format!(
            "{:.1$}%",
            100.0 * sample.accepted,
            [0.1, 0.01].into_iter().filter(|share| sample.accepted < *share).count()
        )
    });
    let first = match step.and_then(|step| step.generation) {
        Some(generation) => ("generation", Some(generation.to_string())),
        None => ("temperature", temperature.map(|temperature| significant(temperature, 2))),
    };
    [first, ("accepted", accepted), ("gap", trace.recent_gap().map(|gap| significant(gap, 2)))]
        .map(|(name, figure)| (name, figure.unwrap_or("-".to_owned())))
}

/// The moves, and the ladder beside them. Gives the room that is left above.
fn draw_tables(painter: &mut Painter, area: Rect, history: &History) -> Rect {
    let tables: Vec<(String, Vec<Text>)> =
        search_tables(history).iter().map(|own| (own.title.clone(), table::texts(own, 0))).collect();
    let height = tables.iter().map(|(_, lines)| lines.len() + 1).max().unwrap_or(0);
    let [above, mut rest] = rows(area, [Fill(1), Length(cells(height))]);
    for (title, lines) in tables {
        let width = lines.iter().map(Text::width).max().unwrap_or(0).max(title.len()) + 3;
        let [own, after] = columns(rest, [Length(cells(width)), Fill(1)]);
        painter.lines(own, &[vec![Text::new(title, Role::Accent)], lines].concat());
        rest = after;
    }
    above
}

/// Three rows, each with its label, a bar for every column of the plot, and its latest figure.
fn draw_strips(
    painter: &mut Painter,
    [labels, bars, figures]: [Rect; 3],
    trace: &Trace,
    x: Span,
    gaps: Gaps,
) {
    let history = &trace.history;
    let width = usize::from(bars.width);
    let samples = history.samples();
    let generation = trace.last.as_ref().and_then(|step| step.generation);
    for (row, (name, figure)) in latest(trace).into_iter().enumerate() {
        painter.put(labels, (0, row), &Text::new(name, Role::Faint));
        painter.put(figures, (1, row), &Text::new(figure, Role::Text));
    }
    let before = |column: usize| {
        samples.partition_point(|sample| x.share(sample.step as f64) * (width as f64 - 0.5) < column as f64)
    };
    for column in (0..width).take_while(|column| before(*column) < samples.len()) {
        let own = &samples[before(column)..before(column + 1).max(before(column) + 1)];
        let mean = |of: fn(&Sample) -> f64| own.iter().map(of).sum::<f64>() / own.len() as f64;
        let progress = mean(|sample| sample.progress);
        let heights = [
            match own[0].temperature {
                Some(_) if history.ladder.is_none() => Some(1.0 - progress),
                _ if generation.is_some() => Some(progress),
                temperature => temperature.map(|_| 0.0),
            },
            // The root shows the few moves of a cold search too.
            Some(mean(|sample| sample.accepted).sqrt()),
            history.mean_gap(own).map(|gap| gaps.span().share(gap)),
        ];
        for (row, height) in heights.into_iter().enumerate() {
            let bar = height.map_or(' ', |height| EIGHTHS[((7.0 * height) as usize).min(6)]);
            painter.put(bars, (column, row), &Text::new(bar, Role::of_heat(progress)));
        }
    }
}

pub fn draw(painter: &mut Painter, area: Rect, tab: &Tab, focused: bool, has_tables: bool) {
    let trace = &tab.study.trace;
    let history = &tab.study.trace.history;
    let title = match history.verdict.as_ref().map(|verdict| verdict.finding.words()) {
        Some(words) if words.len() + "Convergence: ".len() + 3 > area.width.into() => {
            format!("Search {words}")
        }
        Some(words) => format!("Convergence: {words}"),
        None => "Convergence".to_owned(),
    };
    let mut inside = padded(painter.pane(area, &title, Role::Text, focused));
    let last_border = inside.bottom();
    if has_tables && inside.width >= TABLES.width && inside.height >= TABLES.height {
        inside = draw_tables(painter, inside, history);
    }
    let has_strips = inside.width >= STRIPS_WIDTH && inside.height >= STRIPS_HEIGHT;
    let heat = Role::of_heat(history.samples().last().map_or(0.0, |sample| sample.progress));
    let key =
        Text::new("⠪", heat).and(" current ", Role::Faint).and("⠒", Role::Good).and(" best", Role::Faint);
    painter.header(area, &title, key);
    let runs = &tab.study.runs;
    let overlaid = tab.study.earlier_searches().filter(|(place, _)| runs[*place].is_overlaid);
    let earlier: Vec<_> =
        overlaid.zip(('a'..='z').chain('A'..='Z').zip(EARLIER.into_iter().cycle())).collect();
    let keys = earlier.iter().map(|((place, _), (letter, role))| {
        Text::new(*letter, *role).and(format!(" {}", what_differs(&runs[*place], runs)), Role::Faint)
    });
    let floor = &history.floor_name().replacen("the", "above", 1);
    let named = (!has_strips).then(|| Text::new(format!("share {floor}"), Role::Faint));
    let legend = Text::flow(named.into_iter().chain(keys), inside.width);
    let has_axis = inside.height >= ROOMY;
    let heights = [
        cells(legend.len()).min((inside.height / 3).max(1)),
        has_axis.into(),
        if has_strips { 3 } else { 1 },
    ]
    .map(Length);
    let [top, body, axis, strips] = rows(inside, [heights[0], Fill(1), heights[1], heights[2]]);
    let axis = if has_axis { axis } else { Rect { y: last_border, height: 1, ..inside } };
    painter.lines(top, &legend);
    let split =
        if has_strips { [Length(LABELS), Fill(1), Length(FIGURES)] } else { [Length(6), Fill(1), Length(0)] };
    let [gutter, field, side] = columns(body, split);
    let [_, line, unit] = columns(axis, split);

    let histories = || earlier.iter().map(|((_, history), _)| *history).chain([history]);
    let planned = trace.last.as_ref().map_or(1, |step| step.planned);
    let steps = histories()
        .filter_map(|history| history.samples().last())
        .map(|sample| sample.step)
        .fold(planned, usize::max);
    let gaps = Gaps::of(histories());
    let mut x = Ruler::across(Span::between(Scale::Linear, 0.0, steps as f64), line.width, |(step, _)| {
        short_count(*step as usize)
    });
    let y = Ruler::upright(gaps.span(), field.height);
    // A label gives way to a mark of steering.
    let apart_from = |step: f64, steered: &Steered| {
        (x.span.share(step) - x.span.share(steered.step as f64)).abs() * f64::from(line.width)
    };
    x.ticks.retain(|(step, label)| {
        !history.samples().is_empty()
            && history
                .steered
                .iter()
                .all(|steered| apart_from(*step, steered) > 1.0 + 0.5 * label.len() as f64)
    });

    let mut plot = Plot::new(field, (x.span, y.span));
    y.draw_upright(painter, gutter, &plot, 0.0);
    x.draw_across(painter, line);
    painter.put(
        if has_strips { unit } else { axis },
        (0, 0),
        &Text::new(if has_strips { " steps " } else { "steps" }, Role::Faint),
    );
    let can_compare = earlier.is_empty() && side.height > 5 && tab.study.earlier_searches().next().is_some();
    let side = padded(Rect { width: side.width + 1, ..side });
    let mut notes = Text::wrapped(if has_strips { floor } else { "" }, Role::Faint, side.width.max(1));
    notes.extend(
        [
            Text::default(),
            Text::new("l", Role::Accent).and(" lays", Role::Faint),
            Text::new("earlier", Role::Faint),
            Text::new("runs", Role::Faint),
        ]
        .into_iter()
        .filter(|_| can_compare),
    );
    painter.lines(side, &notes);
    for steered in &history.steered {
        if let Some((column, _)) = plot.cell(Point { x: steered.step as f64, y: gaps.least }) {
            (0..field.height.into())
                .for_each(|row| painter.put(field, (column, row), &Text::new('┊', Role::Faint)));
            painter.put(line, (column, 0), &mark(steered));
        }
    }

    // About three dots to a column of dots, at places that stay the same as the run goes on.
    let apart = history
        .samples()
        .first()
        .map_or(1, |first| steps / first.step.max(1) / (6 * usize::from(field.width.max(1))))
        .max(1);
    for role in [Role::Hot, Role::Warm, Role::Cool, Role::Cold] {
        let own =
            history.samples().iter().step_by(apart).filter(|sample| Role::of_heat(sample.progress) == role);
        plot.scatter(own.filter_map(|sample| gaps.point(history, sample, sample.current)), role);
    }
    let laid: Vec<_> = earlier.iter().map(|((_, history), look)| (gaps.stairs(history), *look)).collect();
    laid.iter().for_each(|(stairs, (_, role))| plot.curve(stairs, *role, false));
    plot.curve(&gaps.stairs(history), Role::Good, false);
    plot.paint(painter);
    for (stairs, (letter, role)) in &laid {
        stairs.last().into_iter().for_each(|end| plot.mark(painter, *end, *letter, *role));
    }
    if !history.samples().is_empty() && history.samples().iter().all(|sample| sample.best.is_none()) {
        painter.lines(field, &Text::wrapped("nothing within the limits yet", Role::Warning, field.width));
    }
    if has_strips {
        draw_strips(painter, columns(strips, split), trace, x.span, gaps);
    } else {
        let [(name, first), (_, accepted), _] = latest(trace);
        let name = if name == "temperature" { "temp. " } else { "gen. " };
        painter.put(
            strips,
            (0, 0),
            &Text::new(name, Role::Faint)
                .and(first, Role::Text)
                .and(" accepted ", Role::Faint)
                .and(accepted, Role::Text),
        );
    }
}
