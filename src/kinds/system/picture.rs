//! The diagram in character cells, coloured by importance, with the main causes beneath it.

use super::playback::Playback;
use crate::engine::plant::playback::Scene;

use super::drawing::{Part, Spacing};
use super::layout::{Layout, Look, UnitBox};
use super::plan::Plan;
use super::rearrange::marking;
use super::tree::{Row, Tree, rule_in_words};
use crate::engine::system::Component;
use crate::study::document::{Inputs, Setting};
use crate::study::outline::Fold;
use crate::study::report::picture::{Canvas, Ink, Picture, View};
use crate::study::report::{Bars, Diagram};
use crate::text::calendar::every;
use crate::text::figures::percent;
use crate::text::notation::Notation;
use crate::text::window;

/// The columns of a report's page.
const PAGE: usize = 88;
/// A larger group starts out as one box.
const FEW_UNITS: usize = 4;
/// A larger one does not open.
const MOST_UNITS: usize = 60;
/// From the roomiest to the tightest, each with the columns of a name.
const STYLES: [(Spacing, usize); 7] = [
    (Spacing { gap: 2, lead: 8 }, 32),
    (Spacing { gap: 2, lead: 4 }, 32),
    (Spacing { gap: 2, lead: 2 }, 24),
    (Spacing { gap: 1, lead: 2 }, 24),
    (Spacing { gap: 0, lead: 2 }, 24),
    (Spacing { gap: 0, lead: 1 }, 16),
    (Spacing { gap: 0, lead: 1 }, 11),
];

/// What the picture shows of one design of a component.
#[derive(Debug, Clone, Copy)]
struct Group {
    units: usize,
    required: usize,
    test_interval: Option<f64>,
}

#[derive(Debug)]
pub struct SystemView {
    tree: Tree,
    /// Each component's design, or in a search that of each of its options.
    designs: Vec<Vec<Group>>,
    /// Fussell–Vesely importances, once they are known.
    shares: Vec<f64>,
    causes: Option<Bars>,
    playback: Option<Playback>,
    down: Vec<usize>,
    notation: Notation,
}

/// The diagram as it lies on a canvas.
struct Arranged {
    part: Part,
    shift: (isize, isize),
    /// The rows that it may take.
    height: usize,
}

impl SystemView {
    pub fn new(plan: &Plan, options: &[Vec<Component>], notation: Notation) -> Self {
        let system = &plan.system;
        let group = |one: &Component| Group {
            units: one.units,
            required: one.required,
            test_interval: one.test.map(|test| test.interval),
        };
        Self {
            tree: Tree::new(
                system.components.iter().map(|one| one.name.as_str()),
                &system.blocks,
                system.top.as_deref(),
            ),
            designs: options.iter().map(|own| own.iter().map(group).collect()).collect(),
            shares: Vec::new(),
            causes: None,
            playback: None,
            down: plan.down.clone(),
            notation,
        }
    }

    pub fn of_design(plan: &Plan, components: &[Component], notation: Notation) -> Self {
        Self::new(plan, &components.iter().map(|one| vec![one.clone()]).collect::<Vec<_>>(), notation)
    }

    pub fn with_causes(self, shares: Vec<f64>, causes: Bars) -> Self {
        Self { shares, causes: Some(causes), ..self }
    }

    pub fn playing(self, playback: Playback) -> Self {
        Self { playback: Some(playback), ..self }
    }

    fn scene(&self, view: &View) -> Option<&Scene> {
        self.playback.as_ref()?.scene(view.frame)
    }

    fn group(&self, place: usize, view: &View) -> Group {
        let choice = view.candidate.as_ref().and_then(|candidate| candidate.choices.get(place).copied());
        let own = self.designs.get(place).and_then(|own| own.get(choice.unwrap_or(0)).or(own.first()));
        own.copied().unwrap_or(Group { units: 1, required: 1, test_interval: None })
    }

    fn look(&self, place: usize, view: &View) -> Look {
        let Group { units, required, test_interval } = self.group(place, view);
        let is_down = self.down.contains(&place);
        let ink = match self.shares.get(place) {
            _ if is_down => Ink::Bad,
            Some(0.4..) => Ink::Bad,
            Some(0.1..) => Ink::Warning,
            Some(_) => Ink::Good,
            None => Ink::Curve,
        };
        let note = match test_interval {
            _ if is_down => "✕ down".to_owned(),
            Some(interval) if view.candidate.is_some() => self.notation.time(interval),
            _ => String::new(),
        };
        let is_open = (units <= FEW_UNITS) != view.folds.contains(&self.tree.nodes[place].key);
        let boxes = if is_open && units <= MOST_UNITS { units } else { 1 };
        let played =
            self.scene(view).filter(|scene| scene.units.get(place).is_some_and(|own| !own.is_empty()));
        Look {
            boxes: played.map_or_else(
                || vec![UnitBox { note, ink }; boxes],
                |scene| Playback::boxes(scene, place, boxes),
            ),
            units,
            required,
        }
    }

    fn selected(&self, rows: &[Row], view: &View) -> usize {
        let of_item = |item: &String| rows.iter().position(|row| self.tree.nodes[row.node].key == *item);
        view.item.as_ref().and_then(of_item).unwrap_or(view.cursor[0]).min(rows.len().saturating_sub(1))
    }

    fn laid(&self, rows: &[Row], view: &View, (spacing, widest_name): (Spacing, usize), room: usize) -> Part {
        Layout { tree: &self.tree, rows, look: &|place| self.look(place, view), spacing, widest_name }
            .whole(room)
    }

    fn rows_beneath(&self, view: &View) -> usize {
        let playback = self.playback.as_ref().filter(|_| self.scene(view).is_some());
        playback.map(Playback::rows).or(self.causes.as_ref().map(|causes| causes.bars.len())).unwrap_or(0)
    }

    /// The roomiest style that fits, on one line if any does.
    fn arranged(&self, rows: &[Row], (width, height): (usize, usize), view: &View) -> Arranged {
        let least_causes =
            self.rows_beneath(view).min(if self.tree.has_gates() { height / 2 } else { height / 4 });
        let room = height.saturating_sub(least_causes + 1);
        let tall = |part: &Part| part.diagram.size().1 + 2 * usize::from(part.diagram.is_framed);
        let fits = |part: &Part| part.diagram.size().0 <= width && tall(part) <= room;
        let unwrapped = STYLES[..6].iter().map(|&style| self.laid(rows, view, style, usize::MAX / 2));
        let wrapped = STYLES[1..].iter().map(|&style| self.laid(rows, view, style, width));
        let part =
            unwrapped.chain(wrapped).find(fits).unwrap_or_else(|| self.laid(rows, view, STYLES[5], width));
        let causes = self.rows_beneath(view).min(height.saturating_sub(tall(&part) + 2)).max(least_causes);
        let height = height.saturating_sub(causes + 1);
        let selected = self.selected(rows, view);
        let own = part.rows.iter().position(|row| row.is_some_and(|row| row >= selected));
        let (x, y) = own
            .map(|place| &part.diagram.labels[place])
            .map_or((0, 0), |label| (label.at.0 + label.width() / 2, label.at.1));
        let shift = |at: usize, size: usize, room: usize| {
            (room.saturating_sub(size) / 2) as isize - window(at, size, room) as isize
        };
        let size = part.diagram.size();
        Arranged { shift: (shift(x, size.0, width), shift(y, size.1, height)), part, height }
    }

    pub fn diagram(&self) -> Diagram {
        let view = View { frame: self.frames(), ..View::default() };
        self.laid(&self.tree.rows(false, &view.folds), &view, (Spacing { gap: 0, lead: 2 }, 32), PAGE).diagram
    }

    fn under_cursor(&self, view: &View) -> Option<Row> {
        let rows = self.tree.rows(false, &view.folds);
        rows.get(self.selected(&rows, view)).copied()
    }

    fn describe(&self, row: &Row, view: &View) -> String {
        let node = &self.tree.nodes[row.node];
        if let Some(rule) = &node.rule {
            return format!("{}: {}", node.name, rule_in_words(rule, node.members.len()));
        }
        let Group { units, required, test_interval } = self.group(row.node, view);
        let facts = [
            (units > 1).then(|| format!("{required} of {units} needed")),
            test_interval.map(|interval| format!("tested {}", every(interval, self.notation))),
            self.shares
                .get(row.node)
                .filter(|share| share.is_finite())
                .map(|share| format!("causes {}", percent(*share))),
        ];
        format!("{}: {}", node.name, facts.into_iter().flatten().collect::<Vec<_>>().join(", "))
    }
}

impl Picture for SystemView {
    fn draw(&self, canvas: &mut Canvas, view: &View) {
        let rows = self.tree.rows(false, &view.folds);
        let Arranged { part, shift, height } = self.arranged(&rows, (canvas.width, canvas.height), view);
        part.diagram.draw(canvas, shift, canvas.height - height);
        let size = part.diagram.size();
        let scrolls = if size.0 > canvas.width || size.1 > height { ", scrolls" } else { "" };
        canvas.title = format!("{}{scrolls}", part.diagram.title);
        let caption = match self.playback.as_ref().zip(self.scene(view)) {
            Some((playback, scene)) => {
                playback.draw(canvas, height + 1, view.frame);
                Playback::caption(scene, self.notation)
            }
            None => self.causes.as_ref().map_or(String::new(), |causes| {
                canvas.bars(height + 1, causes);
                causes.title.clone()
            }),
        };
        let selected = self.selected(&rows, view);
        let Some(row) = rows.get(selected).filter(|_| view.focused || view.item.is_some()) else {
            canvas.text(1, height, &caption, Ink::Faint);
            return;
        };
        canvas.text(1, height, &self.describe(row, view), Ink::Faint);
        // An open block has no box of its own, so all that it holds lights up.
        let held =
            rows[selected + 1..].iter().take_while(|other| other.depth > row.depth && !self.tree.has_gates());
        let lit = selected..=selected + held.count();
        for (label, _) in part
            .diagram
            .labels
            .iter()
            .zip(&part.rows)
            .filter(|(_, row)| row.is_some_and(|row| lit.contains(&row)))
        {
            let cell = |x: usize| {
                (label.at.0 + x).checked_add_signed(shift.0).zip(label.at.1.checked_add_signed(shift.1))
            };
            let width = canvas.width;
            canvas
                .reversed
                .extend((0..label.width()).filter_map(cell).filter(|cell| cell.0 < width && cell.1 < height));
        }
    }

    fn frames(&self) -> usize {
        self.playback.as_ref().map_or(1, Playback::frames)
    }

    fn is_main(&self) -> bool {
        true
    }

    fn extent(&self, view: &View) -> [usize; 3] {
        [self.tree.rows(false, &view.folds).len(), 1, 1]
    }

    fn pick(&self, size: (usize, usize), view: &View, (x, y): (usize, usize)) -> Option<[usize; 3]> {
        let Arranged { part, shift, height } = self.arranged(&self.tree.rows(false, &view.folds), size, view);
        let (x, y) =
            x.checked_add_signed(-shift.0).zip(y.checked_add_signed(-shift.1)).filter(|_| y < height)?;
        let labels = &part.diagram.labels;
        let place = labels
            .iter()
            .position(|label| label.at.1 == y && (label.at.0..label.at.0 + label.width()).contains(&x))?;
        Some([part.rows[place]?, 0, 0])
    }

    fn toggle(&self, inputs: &Inputs, view: &View) -> Vec<Setting> {
        let node = self.under_cursor(view).map(|row| &self.tree.nodes[row.node]);
        node.filter(|node| node.rule.is_none()).map(|node| marking(inputs, &node.name)).into_iter().collect()
    }

    fn foldable(&self, view: &View) -> Option<String> {
        let folds = |row: &Row| row.fold != Fold::Leaf || self.group(row.node, view).units > 1;
        self.under_cursor(view).filter(folds).map(|row| self.tree.nodes[row.node].key.clone())
    }
}
