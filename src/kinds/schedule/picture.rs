//! The calendar: a row for each stop and its tasks, and beneath them each crew's load.

use unicode_width::UnicodeWidthStr;

use super::charts::{self, Done};
use super::wording::{in_words, period_noun};
use crate::engine::schedule::problem::{Problem, Timing};
use crate::engine::schedule::search::timings_of;
use crate::study::document::{Inputs, Setting};
use crate::study::report::picture::{Canvas, EIGHTHS, Ink, Picture, View};
use crate::study::report::{Chart, Diagram, Label};
use crate::text::figures::{count, grouped};
use crate::text::notation::Notation;
use crate::text::{clip, window};

/// With more tasks than this, the stops start out folded.
const FEW: usize = 12;
const CREWS: usize = 4;
/// The columns beside the marks, for a row's count.
const COUNT: usize = 4;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Row {
    /// A stop, or after the last one the tasks that need none.
    Group(usize),
    Task(usize),
}

#[derive(Debug)]
pub struct CalendarView {
    problem: Problem,
    timings: Vec<Timing>,
    /// The tasks of each group.
    groups: Vec<Vec<usize>>,
    notation: Notation,
}

/// Where the periods lie on a canvas.
#[derive(Clone, Copy)]
struct Frame {
    left: usize,
    /// The first period shown, the periods in a cell, the columns of a cell, and the cells.
    start: usize,
    stride: usize,
    pitch: usize,
    cells: usize,
    /// The first row shown, and how many are.
    top: usize,
    rows: usize,
}

impl CalendarView {
    pub fn new(problem: &Problem, timings: Vec<Timing>, notation: Notation) -> Self {
        let mut groups = vec![Vec::new(); problem.stops.len() + 1];
        problem
            .tasks
            .iter()
            .enumerate()
            .for_each(|(place, task)| groups[task.stop.unwrap_or(problem.stops.len())].push(place));
        Self { problem: problem.clone(), timings, groups, notation }
    }

    fn rows(&self, view: &View) -> Vec<Row> {
        let mut rows = Vec::new();
        for (group, tasks) in self.groups.iter().enumerate().filter(|(_, tasks)| !tasks.is_empty()) {
            let is_only = self.problem.stops.is_empty();
            rows.extend((!is_only).then_some(Row::Group(group)));
            rows.extend(
                tasks.iter().filter(|_| is_only || self.is_open(group, view)).map(|&task| Row::Task(task)),
            );
        }
        rows
    }

    fn is_open(&self, group: usize, view: &View) -> bool {
        (self.timings.len() <= FEW) != view.folds.contains(&group.to_string())
    }

    fn name(&self, row: Row) -> &str {
        match row {
            Row::Group(group) => self.problem.stops.get(group).map_or("While running", |stop| &stop.name),
            Row::Task(task) => &self.problem.tasks[task].name,
        }
    }

    fn tasks_of<'a>(&'a self, row: &'a Row) -> &'a [usize] {
        match row {
            Row::Group(group) => &self.groups[*group],
            Row::Task(task) => std::slice::from_ref(task),
        }
    }

    /// Whether the row has work in each period.
    fn marks(&self, row: Row, timings: &[Timing]) -> Vec<bool> {
        let mut marks = vec![false; self.problem.cycle()];
        self.tasks_of(&row)
            .iter()
            .flat_map(|&task| timings[task].periods(self.problem.cycle()))
            .for_each(|period| marks[period] = true);
        marks
    }

    fn needs_stop(&self, row: Row) -> bool {
        match row {
            Row::Group(group) => group < self.problem.stops.len(),
            Row::Task(task) => self.problem.tasks[task].stop.is_some(),
        }
    }

    /// A crew's work in each period, as a share of its hours.
    fn load(&self, crew: usize, timings: &[Timing]) -> Vec<f64> {
        let mut load = vec![0.0; self.problem.cycle()];
        for (task, timing) in
            self.problem.tasks.iter().zip(timings).filter(|(task, _)| task.crew == Some(crew))
        {
            timing
                .periods(load.len())
                .for_each(|period| load[period] += task.hours / self.problem.crews[crew].hours.max(1e-9));
        }
        load
    }

    fn frame(&self, (width, height): (usize, usize), view: &View, rows: usize) -> Frame {
        let cycle = self.problem.cycle();
        let names = self
            .problem
            .tasks
            .iter()
            .map(|task| task.name.width() + 2)
            .chain(self.problem.stops.iter().map(|stop| stop.name.width() + 2));
        let widest = names.max().unwrap_or(0).clamp(15, 30);
        let stride = if width >= cycle + COUNT + 13 { 1 } else { 2 };
        let left =
            width.saturating_sub(cycle.div_ceil(stride) + COUNT).min(widest + 1).max(13.min(width / 3));
        let room = width.saturating_sub(left + COUNT).max(1);
        let cells = cycle.div_ceil(stride).min(room);
        let shown = height.saturating_sub(2 + self.problem.crews.len().min(CREWS)).max(1).min(rows);
        Frame {
            left,
            start: stride * window(view.cursor[1] / stride, cycle.div_ceil(stride), cells),
            stride,
            pitch: (room / cells).clamp(1, 3),
            cells,
            top: window(view.cursor[0], rows, shown),
            rows: shown,
        }
    }

    fn glyph(marks: &[bool], needs_stop: bool) -> (char, Ink) {
        match marks {
            _ if !marks.contains(&true) => ('·', Ink::Faint),
            _ if !needs_stop => ('▒', Ink::Good),
            [true, false] => ('▌', Ink::Curve),
            [false, true] => ('▐', Ink::Curve),
            _ => ('█', Ink::Curve),
        }
    }

    fn load_glyph(shares: &[f64]) -> (char, Ink) {
        match shares.iter().copied().fold(0.0, f64::max) {
            1.000_001.. => ('!', Ink::Bad),
            share => (EIGHTHS[((7.0 * share).round() as usize).min(7)], Ink::Plain),
        }
    }

    fn caption(&self, row: Row, timings: &[Timing], period: usize) -> String {
        let noun = period_noun(&self.problem);
        match row {
            Row::Group(group) => {
                format!("{}: {} tasks; space shows or hides them", self.name(row), self.groups[group].len())
            }
            Row::Task(task) => {
                let pin =
                    if self.problem.tasks[task].pin == Some(period) { "frees it from" } else { "pins it to" };
                format!(
                    "{}; x {pin} {noun} {}",
                    in_words(&self.problem, timings[task], self.notation),
                    period + 1
                )
            }
        }
    }

    /// For a report: the stops with the most tasks, and the crews.
    pub fn diagram(&self) -> Diagram {
        const ROWS: usize = 9;
        const LEFT: usize = 26;
        let cycle = self.problem.cycle();
        let stride = cycle.div_ceil(60);
        let mut rows = self.rows(&View::default());
        rows.retain(|row| {
            rows_fit(*row, self.timings.len() + self.groups.len() <= ROWS, self.problem.stops.is_empty())
        });
        let more = rows.len().saturating_sub(ROWS);
        let strip = |row: &Row| {
            self.marks(*row, &self.timings)
                .chunks(stride)
                .map(|marks| Self::glyph(&[marks.contains(&true)], self.needs_stop(*row)).0)
                .collect()
        };
        let mut lines: Vec<(String, String)> =
            rows.iter().take(ROWS).map(|row| (self.name(*row).to_owned(), strip(row))).collect();
        lines.extend((more > 0).then(|| (format!("and {} more", count(more)), String::new())));
        for (place, crew) in self.problem.crews.iter().enumerate().take(CREWS) {
            let load = self
                .load(place, &self.timings)
                .chunks(stride)
                .map(|shares| Self::load_glyph(shares).0)
                .collect();
            lines.push((format!("Load of {}", crew.name), load));
        }
        let label = |column: usize, row: usize, text: String| Label {
            at: (column, row),
            text,
            ink: Ink::Plain,
            is_boxed: false,
        };
        let ticks = (0..cycle.div_ceil(stride))
            .step_by(10)
            .map(|cell| label(LEFT + cell, 0, (cell * stride + 1).to_string()));
        let mut labels: Vec<Label> =
            ticks.chain([label(0, 0, period_noun(&self.problem).to_owned())]).collect();
        for ((name, marks), row) in lines.into_iter().zip(1..) {
            labels.extend([label(0, row, clip(&name, LEFT - 2)), label(LEFT, row, marks)]);
        }
        Diagram { title: "Calendar: █ a stop, ▒ work while running", labels, ..Diagram::default() }
    }
}

/// A report's calendar has the tasks only where all of them fit, or where there are no stops.
fn rows_fit(row: Row, has_room: bool, has_no_stops: bool) -> bool {
    has_room || has_no_stops || matches!(row, Row::Group(_))
}

impl Picture for CalendarView {
    fn curve(&self, view: &View) -> Option<Chart> {
        let searched =
            view.candidate.as_deref().map(timings_of).filter(|timings| timings.len() == self.timings.len());
        let timings = searched.as_deref().unwrap_or(&self.timings);
        let row = *self.rows(view).get(view.cursor[0])?;
        let done = |&task: &usize| Done {
            curve: &self.problem.tasks[task].curve,
            interval: self.problem.interval_of(timings[task]),
            first: timings[task].first as f64 * self.problem.period,
        };
        let mut chart =
            charts::reliability(self.name(row), &self.tasks_of(&row).iter().map(done).collect::<Vec<_>>());
        chart.show_in(self.notation);
        Some(chart)
    }
    fn draw(&self, canvas: &mut Canvas, view: &View) {
        let searched =
            view.candidate.as_deref().map(timings_of).filter(|timings| timings.len() == self.timings.len());
        let timings = searched.as_deref().unwrap_or(&self.timings);
        let rows = self.rows(view);
        let frame = self.frame((canvas.width, canvas.height), view, rows.len());
        let Frame { left, start, stride, pitch, cells, top, .. } = frame;
        let right = left + cells * pitch + 1;
        let noun = period_noun(&self.problem);
        let more = rows.len() - frame.rows;
        canvas.title = format!(
            "Calendar{}",
            if more > 0 { format!(", {} more rows", count(more)) } else { String::new() }
        );
        canvas.text(0, 0, noun, Ink::Faint);
        for cell in (0..cells).filter(|cell| {
            (start + cell * stride).is_multiple_of(10) && cell * pitch + 3 < cells * pitch + COUNT
        }) {
            canvas.text(left + cell * pitch, 0, &(start + cell * stride + 1).to_string(), Ink::Faint);
        }
        let strip = |canvas: &mut Canvas, line: usize, glyphs: &mut dyn Iterator<Item = (char, Ink)>| {
            for (cell, (glyph, ink)) in glyphs.skip(start / stride).take(cells).enumerate() {
                (0..if glyph == '·' { 1 } else { pitch })
                    .for_each(|more| canvas.put(left + cell * pitch + more, line, glyph, ink));
            }
        };
        for (&row, line) in rows.iter().skip(top).take(frame.rows).zip(1..) {
            let sign = match row {
                Row::Group(group) if self.is_open(group, view) => "▾ ",
                Row::Group(_) => "▸ ",
                Row::Task(task) if self.problem.tasks[task].pin.is_some() => "◆ ",
                Row::Task(_) => "  ",
            };
            canvas.text(0, line, &clip(&format!("{sign}{}", self.name(row)), left - 1), Ink::Plain);
            let marks = self.marks(row, timings);
            strip(
                canvas,
                line,
                &mut marks.chunks(stride).map(|marks| Self::glyph(marks, self.needs_stop(row))),
            );
            canvas.text(right, line, &marks.iter().filter(|mark| **mark).count().to_string(), Ink::Faint);
        }
        for (place, crew) in self.problem.crews.iter().enumerate().take(CREWS) {
            let line = 1 + frame.rows + place;
            let load = self.load(place, timings);
            canvas.text(
                0,
                line,
                &clip(&format!("{}, {} h", crew.name, grouped(crew.hours, 3)), left - 1),
                Ink::Plain,
            );
            strip(canvas, line, &mut load.chunks(stride).map(Self::load_glyph));
            let over = load.iter().filter(|share| **share > 1.000_001).count();
            canvas.text(right, line, &if over > 0 { format!("{over}!") } else { String::new() }, Ink::Bad);
        }
        match rows.get(view.cursor[0]).filter(|_| view.focused) {
            Some(&row) => {
                canvas.cursor = Some((
                    left + view.cursor[1].saturating_sub(start) / stride * pitch,
                    1 + view.cursor[0] - top,
                ));
                canvas.caption(&self.caption(row, timings, view.cursor[1]), Ink::Plain);
            }
            None => canvas.caption("█ stopped  ▒ while running  ! crew overloaded", Ink::Faint),
        }
    }

    fn is_main(&self) -> bool {
        true
    }

    fn extent(&self, view: &View) -> [usize; 3] {
        [self.rows(view).len(), self.problem.cycle(), 1]
    }

    fn pick(&self, size: (usize, usize), view: &View, (x, y): (usize, usize)) -> Option<[usize; 3]> {
        let frame = self.frame(size, view, self.rows(view).len());
        let cell = Some(x.checked_sub(frame.left)? / frame.pitch).filter(|cell| *cell < frame.cells)?;
        Some([
            frame.top + y.checked_sub(1).filter(|row| *row < frame.rows)?,
            frame.start + cell * frame.stride,
            0,
        ])
    }

    fn toggle(&self, inputs: &Inputs, view: &View) -> Vec<Setting> {
        let Some(&Row::Task(task)) = self.rows(view).get(view.cursor[0]) else { return Vec::new() };
        let pin = |item: &String| {
            let key = format!("{item}.pin");
            let period = view.cursor[1] + 1;
            Setting::new(
                &key,
                if inputs.given(&key) == Some(period) { String::new() } else { period.to_string() },
            )
        };
        inputs
            .items("task")
            .get(self.problem.tasks[task].copy_of.unwrap_or(task))
            .map(pin)
            .into_iter()
            .collect()
    }

    fn foldable(&self, view: &View) -> Option<String> {
        match self.rows(view).get(view.cursor[0])? {
            Row::Group(group) => Some(group.to_string()),
            Row::Task(_) => None,
        }
    }
}
