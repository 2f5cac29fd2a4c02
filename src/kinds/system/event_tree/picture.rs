//! The event trees drawn, with the sequences ranked beneath.

use unicode_width::UnicodeWidthStr;

use crate::study::report::picture::{Canvas, Ink, Picture, View};
use crate::study::report::{Bars, Diagram, Label};
use crate::text::{clip, pad, window};

/// How much is written on a branch.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Style {
    /// Its words, cut to this width.
    Words(usize),
    /// Its state alone, under a heading that names the function.
    States,
    Lines,
}

/// The first that fits is taken.
const STYLES: [Style; 6] =
    [Style::Words(40), Style::Words(22), Style::States, Style::Words(16), Style::Words(11), Style::Lines];
/// The columns of a printed page.
const PAGE: usize = 110;

/// One path, which is one row.
#[derive(Debug, Clone)]
pub struct Row {
    /// The initiating event, and then the words on each branch.
    pub steps: Vec<String>,
    pub sequence: String,
    pub value: String,
    pub ink: Ink,
}

#[derive(Debug)]
pub struct EventTreeView {
    rows: Vec<Row>,
    ranked: Bars,
}

/// Keeps the state at the end of a branch's words, and cuts the name before it.
fn shortened(words: &str, widest: usize) -> String {
    match words.rsplit_once(' ') {
        Some((name, state)) if words.width() > widest && state.width() + 3 < widest => {
            format!("{} {state}", clip(name, widest - state.width() - 1))
        }
        _ => clip(words, widest),
    }
}

/// The tree in its pane. The rows are the diagram's.
struct Placed {
    diagram: Diagram,
    room: usize,
    first: usize,
    selected: usize,
}

impl EventTreeView {
    /// Paths that begin alike are brought together, and otherwise keep their order.
    pub fn new(rows: Vec<Row>, ranked: Bars) -> Self {
        let mut firsts = rustc_hash::FxHashMap::default();
        let mut key = |(place, row): (usize, &'_ Row)| {
            (1..=row.steps.len())
                .map(|depth| *firsts.entry(row.steps[..depth].to_vec()).or_insert(place))
                .collect::<Vec<usize>>()
        };
        let mut keyed: Vec<(Vec<usize>, Row)> =
            rows.into_iter().enumerate().map(|(place, row)| (key((place, &row)), row)).collect();
        keyed.sort_by(|a, b| a.0.cmp(&b.0));
        Self { rows: keyed.into_iter().map(|(_, row)| row).collect(), ranked }
    }

    /// The function that each column asks about, where all paths agree on that.
    fn headings(&self) -> Option<Vec<&str>> {
        let mut headings: Vec<&str> = Vec::new();
        for (column, step) in self.rows.iter().flat_map(|row| row.steps[1..].iter().enumerate()) {
            let name = step.rsplit_once(' ')?.0;
            headings.extend((column == headings.len()).then_some(name));
            if headings[column] != name {
                return None;
            }
        }
        Some(headings)
    }

    /// With headings, those are the first row.
    fn laid(&self, style: Style) -> Diagram {
        let words = |depth: usize, step: &str| match style {
            Style::Words(widest) if depth == 0 => clip(step, widest.max(12)),
            _ if depth == 0 => clip(step, 12),
            Style::Words(widest) => shortened(step, widest),
            Style::States => clip(step.rsplit(' ').next().unwrap_or(step), 7),
            Style::Lines => String::new(),
        };
        let depths = self.rows.iter().map(|row| row.steps.len()).max().unwrap_or(0);
        // The column of each fork, and last that of the sequences.
        let mut forks = vec![0];
        for depth in 0..depths {
            let width = self
                .rows
                .iter()
                .filter_map(|row| row.steps.get(depth))
                .map(|step| words(depth, step).width())
                .max()
                .unwrap_or(0);
            forks.push(
                forks[depth]
                    + width
                    + match (depth, width) {
                        (0, _) | (_, 0) => 2,
                        _ => 5,
                    },
            );
        }
        let names = self.rows.iter().map(|row| row.sequence.width()).max().unwrap_or(0).min(24);
        let mut diagram = Diagram { title: "Event tree", ..Diagram::default() };
        let headings = self.headings().filter(|_| style == Style::States);
        for (heading, ends) in headings.iter().flatten().zip(forks[1..].windows(2)) {
            diagram.labels.push(Label {
                at: (ends[0] + 1, 0),
                text: clip(heading, ends[1] - ends[0] - 1),
                ink: Ink::Faint,
                is_boxed: false,
            });
        }
        let mut latest = vec![0; depths + 1];
        for (place, row) in self.rows.iter().enumerate() {
            let y = place + usize::from(headings.is_some());
            let above = place.checked_sub(1).map_or(&[][..], |above| &self.rows[above].steps);
            let shared = above.iter().zip(&row.steps).take_while(|(a, b)| a == b).count();
            if shared > 0 {
                diagram.wires.push([(forks[shared], latest[shared]), (forks[shared], y)]);
            }
            latest[shared..].fill(y);
            let mut from = forks[shared];
            for (depth, step) in row.steps.iter().enumerate().skip(shared) {
                let text = words(depth, step);
                if text.is_empty() {
                    continue;
                }
                let x = if depth == 0 { 0 } else { forks[depth] + 3 };
                diagram.wires.extend((depth > 0).then_some([(from, y), (forks[depth] + 1, y)]));
                from = x + text.width() + 1;
                diagram.labels.push(Label { at: (x, y), text, ink: Ink::Plain, is_boxed: false });
            }
            diagram.wires.push([(from, y), (forks[depths] + 1, y)]);
            diagram.labels.push(Label {
                at: (forks[depths] + 3, y),
                text: format!("{}  {}", pad(&clip(&row.sequence, names), names), row.value),
                ink: row.ink,
                is_boxed: false,
            });
        }
        diagram
    }

    fn fitting(&self, width: usize) -> Diagram {
        let styles = STYLES.into_iter().filter(|style| *style != Style::States || self.headings().is_some());
        styles
            .map(|style| self.laid(style))
            .find(|diagram| diagram.size().0 <= width)
            .unwrap_or_else(|| self.laid(Style::Lines))
    }

    pub fn diagram(&self) -> Diagram {
        self.fitting(PAGE)
    }

    fn placed(&self, (width, height): (usize, usize), view: &View) -> Placed {
        let diagram = self.fitting(width);
        let rows = diagram.size().1;
        let selected = view.cursor[0] + rows - self.rows.len();
        let room = height.saturating_sub(self.ranked.bars.len().min(height / 3) + 2).min(rows);
        Placed { diagram, room, first: window(selected, rows, room), selected }
    }
}

impl Picture for EventTreeView {
    fn draw(&self, canvas: &mut Canvas, view: &View) {
        let Placed { diagram, room, first, selected: y } = self.placed((canvas.width, canvas.height), view);
        // Where even the bare lines are too wide, the sequences stay in sight.
        let left = (canvas.width as isize - diagram.size().0 as isize).min(1);
        diagram.draw(canvas, (left, -(first as isize)), canvas.height - room);
        canvas.title = if room < diagram.size().1 { "Event tree, scrolls" } else { "Event tree" }.to_owned();
        let selected = self.rows.get(view.cursor[0]).filter(|_| view.focused);
        let caption = selected.map_or(self.ranked.title.clone(), |row| row.steps.join(", "));
        canvas.text(1, room + 1, &clip(&caption, canvas.width.saturating_sub(1)), Ink::Faint);
        canvas.bars(room + 2, &self.ranked);
        if selected.is_some() && room > 0 {
            canvas.reversed.extend((0..canvas.width).map(|x| (x, y - first)));
        }
    }

    fn is_main(&self) -> bool {
        true
    }

    fn extent(&self, _: &View) -> [usize; 3] {
        [self.rows.len(), 1, 1]
    }

    fn pick(&self, size: (usize, usize), view: &View, (_, y): (usize, usize)) -> Option<[usize; 3]> {
        let Placed { room, first, selected, .. } = self.placed(size, view);
        Some([(first + y + view.cursor[0]).checked_sub(selected).filter(|_| y < room)?, 0, 0])
    }
}
