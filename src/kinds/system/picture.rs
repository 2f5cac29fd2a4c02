//! The diagram in character cells, coloured by importance.

use super::layout::{Layout, Part};
use super::plan::Plan;
use super::rearrange::marking;
use super::tree::{Row, Tree, design_in_words, rule_in_words};
use crate::engine::system::{Component, Figures};
use crate::study::document::{Inputs, Setting};
use crate::study::outline::Fold;
use crate::study::report::Diagram;
use crate::study::report::picture::{Canvas, Ink, Picture, View};
use crate::text::figures::percent;
use crate::text::notation::Notation;
use crate::text::window;

/// The columns of a report's page.
const PAGE: usize = 90;

#[derive(Debug)]
pub struct SystemView {
    tree: Tree,
    /// Each component's design, or in a search that of each of its options.
    designs: Vec<Vec<String>>,
    shares: Vec<f64>,
    down: Vec<usize>,
    width: usize,
}

impl SystemView {
    pub fn new(
        plan: &Plan,
        options: Vec<Vec<Component>>,
        figures: Option<&Figures>,
        notation: Notation,
    ) -> Self {
        let system = &plan.system;
        let own = Self {
            width: 0,
            tree: Tree::new(
                system.components.iter().map(|one| one.name.as_str()),
                &system.blocks,
                system.top.as_deref(),
            ),
            designs: options
                .iter()
                .map(|own| own.iter().map(|one| design_in_words(one, notation)).collect())
                .collect(),
            shares: figures
                .map_or(Vec::new(), |figures| figures.importance.iter().map(|one| one.share).collect()),
            down: plan.down.clone(),
        };
        Self { width: own.diagram().size().0, ..own }
    }

    fn look(&self, place: usize, view: &View, is_brief: bool) -> (String, Ink) {
        let choice =
            view.candidate.as_ref().and_then(|candidate| candidate.choices.get(place).copied()).unwrap_or(0);
        let design = self
            .designs
            .get(place)
            .and_then(|own| own.get(choice).or(own.first()))
            .map_or("", String::as_str);
        let design = if is_brief && !self.shares.is_empty() {
            design.split(' ').find(|word| word.contains("oo")).unwrap_or("")
        } else {
            design
        };
        let (note, ink) = match self.shares.get(place).filter(|share| share.is_finite()) {
            _ if self.down.contains(&place) => ("✕ down".to_owned(), Ink::Bad),
            Some(&share) if share < 0.005 => (String::new(), Ink::Good),
            Some(&share) => (
                format!("{:.0}%", 100.0 * share),
                if share >= 0.4 {
                    Ink::Bad
                } else if share >= 0.1 {
                    Ink::Warning
                } else {
                    Ink::Good
                },
            ),
            None => (String::new(), Ink::Curve),
        };
        (format!("{design} {note}").trim().to_owned(), ink)
    }

    fn selected(&self, rows: &[Row], view: &View) -> usize {
        let of_item = |item: &String| rows.iter().position(|row| self.tree.nodes[row.node].key == *item);
        view.item.as_ref().and_then(of_item).unwrap_or(view.cursor[0]).min(rows.len().saturating_sub(1))
    }

    /// The roomiest form that fits, and where it lies on the canvas.
    fn arranged(&self, rows: &[Row], (width, height): (usize, usize), view: &View) -> (Part, (isize, isize)) {
        let laid = |(gap, is_brief): (usize, bool)| {
            Layout { tree: &self.tree, rows, look: &|place| self.look(place, view, is_brief), gap }
                .whole(width)
        };
        let fits = |part: &Part| part.diagram.size().0 <= width && part.diagram.size().1 < height;
        let part = [(1, false), (0, false), (1, true)]
            .into_iter()
            .map(laid)
            .find(fits)
            .unwrap_or_else(|| laid((0, true)));
        let own = part
            .rows
            .iter()
            .position(|row| *row == Some(self.selected(rows, view)))
            .map(|place| &part.diagram.labels[place]);
        let shift = |at: usize, size: usize, room: usize| {
            (room.saturating_sub(size) / 2) as isize - window(at, size, room) as isize
        };
        let ((x, y), size) =
            (own.map_or((0, 0), |label| (label.at.0 + label.width() / 2, label.at.1)), part.diagram.size());
        (part, (shift(x, size.0, width), shift(y, size.1, height.saturating_sub(1))))
    }

    pub fn diagram(&self) -> Diagram {
        let view = View::default();
        Layout {
            tree: &self.tree,
            rows: &self.tree.rows(false, &view.folds),
            look: &|place| self.look(place, &view, false),
            gap: 0,
        }
        .whole(PAGE)
        .diagram
    }

    fn under_cursor(&self, view: &View) -> Option<Row> {
        let rows = self.tree.rows(false, &view.folds);
        rows.get(self.selected(&rows, view)).copied()
    }
}

impl Picture for SystemView {
    fn draw(&self, canvas: &mut Canvas, view: &View) {
        let rows = self.tree.rows(false, &view.folds);
        let ((part, shift), selected) =
            (self.arranged(&rows, (canvas.width, canvas.height), view), self.selected(&rows, view));
        part.diagram.draw(canvas, shift, 1);
        let (size, is_pointing) = (part.diagram.size(), view.focused || view.item.is_some());
        canvas.title = format!(
            "{}{}",
            part.diagram.title,
            if size.0 > canvas.width || size.1 >= canvas.height { ", scrolls" } else { "" }
        );
        for (label, _) in part
            .diagram
            .labels
            .iter()
            .zip(&part.rows)
            .filter(|(_, row)| is_pointing && **row == Some(selected))
        {
            let cells = (0..label.width()).filter_map(|x| {
                (label.at.0 + x).checked_add_signed(shift.0).zip(label.at.1.checked_add_signed(shift.1))
            });
            canvas.reversed.extend(cells.filter(|cell| cell.0 < canvas.width && cell.1 < canvas.height));
        }
        let caption = rows.get(selected).filter(|_| is_pointing).map(|row| {
            let node = &self.tree.nodes[row.node];
            let share = self
                .shares
                .get(row.node)
                .filter(|share| share.is_finite())
                .map_or(String::new(), |share| format!("makes {}", percent(*share)));
            format!(
                "{}: {}",
                node.name,
                node.rule.as_ref().map_or(share, |rule| rule_in_words(rule, node.members.len()))
            )
        });
        canvas.caption(
            caption.as_deref().unwrap_or(if self.shares.is_empty() { "" } else { "% of the downtime" }),
            Ink::Faint,
        );
    }

    fn wanted_width(&self) -> usize {
        self.width
    }

    fn extent(&self, view: &View) -> [usize; 3] {
        [self.tree.rows(false, &view.folds).len(), 1, 1]
    }

    fn pick(&self, size: (usize, usize), view: &View, (x, y): (usize, usize)) -> Option<[usize; 3]> {
        let (part, shift) = self.arranged(&self.tree.rows(false, &view.folds), size, view);
        let (x, y) = x.checked_add_signed(-shift.0).zip(y.checked_add_signed(-shift.1))?;
        let place = part
            .diagram
            .labels
            .iter()
            .position(|label| label.at.1 == y && (label.at.0..label.at.0 + label.width()).contains(&x))?;
        Some([part.rows[place]?, 0, 0])
    }

    fn toggle(&self, inputs: &Inputs, view: &View) -> Vec<Setting> {
        let node = self.under_cursor(view).map(|row| &self.tree.nodes[row.node]);
        node.filter(|node| node.rule.is_none()).map(|node| marking(inputs, &node.name)).into_iter().collect()
    }

    fn foldable(&self, view: &View) -> Option<String> {
        self.under_cursor(view)
            .filter(|row| row.fold != Fold::Leaf)
            .map(|row| self.tree.nodes[row.node].key.clone())
    }
}
