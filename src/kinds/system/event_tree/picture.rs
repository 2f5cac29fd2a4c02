//! The event trees drawn, with the sequences ranked beneath.

use unicode_width::UnicodeWidthStr;

use crate::study::report::picture::{Canvas, Ink, Picture, View};
use crate::study::report::{Bars, Diagram, Label};
use crate::text::{clip, pad, window};

/// The widths to which the words on a branch are cut, until the tree fits. At 0 only its lines are left.
const WIDTHS: [usize; 5] = [40, 22, 16, 11, 0];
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

    fn laid(&self, widest: usize) -> Diagram {
        let words = |depth: usize, step: &str| match (depth, widest) {
            (0, _) => clip(step, widest.max(12)),
            (_, 0) => String::new(),
            _ => shortened(step, widest),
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
        let mut latest = vec![0; depths + 1];
        for (y, row) in self.rows.iter().enumerate() {
            let above = y.checked_sub(1).map_or(&[][..], |above| &self.rows[above].steps);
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
        WIDTHS
            .into_iter()
            .map(|widest| self.laid(widest))
            .find(|diagram| diagram.size().0 <= width)
            .unwrap_or_else(|| self.laid(0))
    }

    pub fn diagram(&self) -> Diagram {
        self.fitting(PAGE)
    }

    /// The rows that the tree has, and the first path that they show.
    fn frame(&self, height: usize, view: &View) -> (usize, usize) {
        let room = height.saturating_sub(self.ranked.bars.len().min(height / 3) + 2).min(self.rows.len());
        (room, window(view.cursor[0], self.rows.len(), room))
    }
}

impl Picture for EventTreeView {
    fn draw(&self, canvas: &mut Canvas, view: &View) {
        let diagram = self.fitting(canvas.width.saturating_sub(1));
        let (room, first) = self.frame(canvas.height, view);
        // Where even the bare lines are too wide, the sequences stay in sight.
        let left = (canvas.width as isize - diagram.size().0 as isize).min(1);
        diagram.draw(canvas, (left, -(first as isize)), canvas.height - room);
        canvas.title = if room < self.rows.len() { "Event tree, scrolls" } else { "Event tree" }.to_owned();
        let selected = self.rows.get(view.cursor[0]).filter(|_| view.focused);
        let caption = selected.map_or(self.ranked.title.clone(), |row| row.steps.join(", "));
        canvas.text(1, room + 1, &clip(&caption, canvas.width.saturating_sub(1)), Ink::Faint);
        canvas.bars(room + 2, &self.ranked);
        if selected.is_some() && room > 0 {
            canvas.reversed.extend((0..canvas.width).map(|x| (x, view.cursor[0] - first)));
        }
    }

    fn is_main(&self) -> bool {
        true
    }

    fn extent(&self, _: &View) -> [usize; 3] {
        [self.rows.len(), 1, 1]
    }

    fn pick(&self, (_, height): (usize, usize), view: &View, (_, y): (usize, usize)) -> Option<[usize; 3]> {
        let (room, first) = self.frame(height, view);
        (y < room).then_some([first + y, 0, 0])
    }
}
