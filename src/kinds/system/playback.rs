//! A simulated history of a plant, as the block diagram plays it.

use unicode_width::UnicodeWidthStr;

use super::layout::UnitBox;
use crate::engine::plant::playback::{Scene, scenes};
use crate::engine::plant::problem::Plant;
use crate::engine::plant::transitions::Status;
use crate::study::report::picture::{Canvas, Ink};
use crate::text::notation::Notation;
use crate::text::{clip, pad};

const SCENES: usize = 40;
const FRAMES_EACH: usize = 7;
/// Of the longest state's words, so that the diagram holds still.
const NOTE_WIDTH: usize = 10;

#[derive(Debug)]
pub struct Playback {
    scenes: Vec<Scene>,
    crews: Vec<(String, usize)>,
    shelves: Vec<String>,
}

fn unit_box(status: Status) -> UnitBox {
    let (words, ink) = match status {
        Status::Running => ("● runs", Ink::Good),
        Status::Waiting => ("○ standby", Ink::Plain),
        Status::Hidden | Status::Undetectable => ("? hidden", Ink::Warning),
        Status::Failed => ("✕ failed", Ink::Bad),
        Status::AwaitingSpare => ("✕ no spare", Ink::Bad),
        Status::AwaitingCrew => ("✕ no crew", Ink::Bad),
        Status::InRepair => ("✕ repair", Ink::Warning),
    };
    UnitBox { note: pad(words, NOTE_WIDTH), ink }
}

/// One mark for each, or their number where they are many.
fn marks(mark: &str, count: usize) -> String {
    if count > 6 { format!("{mark}×{count} ") } else { mark.repeat(count) }
}

impl Playback {
    pub fn of(plant: &Plant, seed: u64) -> Self {
        Self {
            scenes: scenes(plant, SCENES, seed),
            crews: plant.crews.iter().map(|crew| (crew.name.clone(), crew.size)).collect(),
            shelves: plant.shelves.iter().map(|shelf| shelf.name.clone()).collect(),
        }
    }

    /// With one more, which shows the answer.
    pub fn frames(&self) -> usize {
        if self.scenes.len() > 1 { self.scenes.len() * FRAMES_EACH + 1 } else { 1 }
    }

    /// None once the history has ended.
    pub fn scene(&self, frame: usize) -> Option<&Scene> {
        self.scenes.get(frame / FRAMES_EACH).filter(|_| frame + 1 < self.frames())
    }

    /// A box for each unit, or one for them all.
    pub fn boxes(scene: &Scene, component: usize, count: usize) -> Vec<UnitBox> {
        let units = &scene.units[component];
        if count == units.len() {
            return units.iter().copied().map(unit_box).collect();
        }
        let failed = units.iter().filter(|status| !status.is_sound()).count();
        vec![UnitBox {
            note: pad(&format!("{failed} failed"), NOTE_WIDTH),
            ink: if failed == 0 { Ink::Good } else { Ink::Warning },
        }]
    }

    pub fn rows(&self) -> usize {
        1 + self.crews.len() + self.shelves.len()
    }

    pub fn caption(scene: &Scene, notation: Notation) -> String {
        format!("One simulated history, at {}", notation.time(scene.time))
    }

    /// The flow so far, and then each crew and shelf.
    pub fn draw(&self, canvas: &mut Canvas, top: usize, frame: usize) {
        let Some(scene) = self.scene(frame) else { return };
        let names = self.crews.iter().map(|(name, _)| name).chain(&self.shelves);
        let width = names.map(|name| name.width()).fold("output".len(), usize::max).min(canvas.width / 3);
        let mut label = |row: usize, name: &str| {
            canvas.text(1, top + row, &pad(&clip(name, width), width), Ink::Plain) + 2
        };
        let left = label(0, "output");
        self.crews
            .iter()
            .map(|(name, _)| name)
            .chain(&self.shelves)
            .zip(1..)
            .for_each(|(name, row)| _ = label(row, name));
        let room = canvas.width.saturating_sub(left + 6);
        let each = (room / self.scenes.len()).max(1);
        let past = &self.scenes[..=frame / FRAMES_EACH];
        let shown = past[past.len().saturating_sub(room / each)..]
            .iter()
            .flat_map(|scene| std::iter::repeat_n(scene.flow, each));
        for (flow, column) in shown.zip(left..) {
            let ink = match flow {
                1.0.. => Ink::Good,
                0.0 => Ink::Bad,
                _ => Ink::Warning,
            };
            canvas.column(column, top..top + 1, flow.min(1.0), ink);
        }
        canvas.text(left + room + 1, top, &format!("{:.0}%", 100.0 * scene.flow.min(1.0)), Ink::Plain);
        for (place, (_, size)) in self.crews.iter().enumerate() {
            let busy = scene.busy[place];
            let queued = scene.queued[place];
            let words = format!(
                "{}{}  {busy} of {size} at work, {queued} waiting",
                marks("●", busy),
                marks("○", size.saturating_sub(busy))
            );
            canvas.text(left, top + 1 + place, &words, if queued > 0 { Ink::Warning } else { Ink::Plain });
        }
        for (place, (&held, &ordered)) in scene.on_shelf.iter().zip(&scene.on_order).enumerate() {
            let words = format!(
                "{}{}  {held} on the shelf, {ordered} on order",
                marks("●", held),
                marks("○", ordered)
            );
            canvas.text(
                left,
                top + 1 + self.crews.len() + place,
                words.trim_start(),
                if held == 0 { Ink::Warning } else { Ink::Plain },
            );
        }
    }
}
