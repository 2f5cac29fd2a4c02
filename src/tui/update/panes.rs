//! Keys in the panes.

use super::disk::Meanwhile;
use crate::error::Result;
use crate::store::session::Pane;
use crate::study::report::Graphic;
use crate::study::schema::nudge::Direction;
use crate::text::figures::significant;
use crate::tui::commands::{Command, Motion, Steer};
use crate::tui::state::dialog::{Dialog, Purpose};
use crate::tui::state::{App, Effect, form};
use crate::tui::view::layout::Layout;
use crate::workspace::draft::Request;
use crate::workspace::history::Move;

const PANES: [Pane; 7] =
    [Pane::Form, Pane::Answer, Pane::Chart, Pane::Picture, Pane::Convergence, Pane::Log, Pane::Curve];

impl App {
    pub(super) fn in_panes(&mut self, command: Command) -> Result<()> {
        match command {
            Command::Move(motion) => self.shift(self.pane, motion),
            Command::Accept => self.accept_field()?,
            Command::Clear => self.clear_field(),
            Command::Back if self.zoomed => self.zoomed = false,
            Command::Back => self.tab().job.iter().for_each(|job| job.stop()),
            Command::Run => self.rerun(""),
            Command::Steer(steer) => self.steer(steer),
            Command::Study(study) => self.show_at(study),
            Command::Pane(direction) => {
                let mut panes = PANES.to_vec();
                panes.retain(|pane| *pane != Pane::Convergence || self.tab().has_course());
                let place = panes.iter().position(|pane| *pane == self.pane).unwrap_or(0);
                self.pane = panes[direction.cycle(place, panes.len())];
            }
            Command::Zoom => self.zoomed = !self.zoomed,
            Command::Chart(direction) => self.turn_chart(direction),
            Command::Undo => self.edit(Request::Retrace(Move::Undo), "undo")?,
            Command::Redo => self.edit(Request::Retrace(Move::Redo), "redo")?,
            Command::SideBySide => self.ask(Purpose::Compare, &self.usual_comparison()),
            Command::Mark => self.mark()?,
            Command::Fold => {
                let item =
                    self.tab().shown_picture().and_then(|picture| picture.foldable(&self.tab().picture));
                self.tab_mut().fold(item);
            }
            Command::Magnify(direction) => self.magnify(direction),
            Command::Replay => self.tab_mut().picture.frame = 0,
            Command::Compare => self.overlay_latest(),
            Command::Race => self.race("")?,
            Command::GoOn => self.go_on()?,
            Command::Best => self.bring_back(self.tab().study.best_run())?,
            Command::Runs => self.dialogs.push(Dialog::Runs(self.tab().study.runs.len().saturating_sub(1))),
            Command::Set => self.ask(Purpose::Set, ""),
            Command::Fit => self.ask(Purpose::Fit, ""),
            Command::Sweep => self.ask(Purpose::Sweep, &self.usual_sweep()),
            Command::Range => self.ask_for_range()?,
            Command::Tornado => self.tornado(),
            Command::Verify => self.verify(),
            Command::Export => {
                self.ask(Purpose::Export, &format!("{}.html", self.tab().study.draft.kind.name()))
            }
            Command::Copy => self.copy()?,
            Command::Save => self.save(self.tabs.current_id())?,
            Command::SaveAs => self.ask_for_name(),
            Command::Open => {
                self.dialogs.push(Dialog::Picker(Default::default()));
                self.refresh_picker();
            }
            Command::Theme => self.next_theme(),
            Command::Mouse => {
                let is_on = !self.appearance.mouse;
                self.appearance.mouse = is_on;
                self.effects.push(Effect::Mouse(is_on));
                self.notify(if is_on {
                    "The mouse is on."
                } else {
                    "The mouse is off, and left to the terminal."
                });
                self.remember("mouse", is_on);
            }
            _ => self.arrange(command)?,
        }
        Ok(())
    }

    pub(super) fn shift(&mut self, pane: Pane, motion: Motion) {
        let zoomed = self.zoomed;
        let width = self.screen.width;
        let canvas = self.canvas_size();
        let tab = self.tabs.current_mut();
        match (pane, motion.sideways()) {
            (Pane::Form, Some(direction)) => self.nudge_field(direction),
            (Pane::Form, None) => {
                let rows = tab.rows();
                let place = form::place(&rows, &tab.field).saturating_add_signed(motion.rows());
                tab.field = rows.get(place).or(rows.last()).map_or(String::new(), |row| row.key.clone());
            }
            (Pane::Answer, _) => tab.answer_scroll.shift(motion.rows()),
            (Pane::Convergence | Pane::Curve, _) => {}
            (Pane::Log, _) => tab.log_scroll.shift(motion.rows()),
            (Pane::Chart, Some(direction)) if !zoomed => self.turn_chart(direction),
            (Pane::Chart, _) => {
                let graphic = tab.graphic().map(|graphic| graphic.into_owned());
                tab.viewer.shift(motion, graphic.as_ref().and_then(Graphic::as_chart), width);
            }
            (Pane::Picture, _) => {
                let Some(picture) = tab.shown_picture() else { return };
                let extent = picture.extent(&tab.picture);
                let stride = picture.stride(canvas, &tab.picture) as isize;
                let steps = match motion {
                    Motion::PageUp | Motion::PageDown if extent[2] > 1 => [0, 0, motion.rows().signum()],
                    _ if extent[1..] == [1, 1] && !picture.is_turned() => {
                        [(motion.rows() + motion.columns()).saturating_mul(stride), 0, 0]
                    }
                    _ if picture.is_turned() => {
                        [motion.columns() * stride, motion.rows().saturating_mul(stride), 0]
                    }
                    _ => [motion.rows().saturating_mul(stride), motion.columns() * stride, 0],
                };
                let moved = |axis: usize| {
                    tab.picture.cursor[axis]
                        .saturating_add_signed(steps[axis])
                        .min(extent[axis].saturating_sub(1))
                };
                tab.picture.cursor = [0, 1, 2].map(moved);
            }
        }
    }

    fn turn_chart(&mut self, direction: Direction) {
        let count = self.tab().graphic_count();
        self.tab_mut().viewer.turn(direction, count);
        self.effects.push(Effect::Autosave);
    }

    /// The columns and rows that the picture has.
    pub(super) fn canvas_size(&self) -> (usize, usize) {
        let inside = Layout::of(self).inside(Pane::Picture);
        (inside.width.into(), inside.height.into())
    }

    fn magnify(&mut self, direction: Direction) {
        let size = self.canvas_size();
        let tab = self.tab_mut();
        let can_grow = tab.shown_picture().is_some_and(|picture| picture.stride(size, &tab.picture) > 1);
        let zoom = &mut tab.picture.zoom;
        *zoom = if direction == Direction::Up { *zoom + u32::from(can_grow) } else { zoom.saturating_sub(1) };
    }

    pub(super) fn mark(&mut self) -> Result<()> {
        let tab = self.tab_mut();
        let settings = tab
            .shown_picture()
            .map_or(Vec::new(), |picture| picture.toggle(&tab.study.draft.inputs, &tab.picture));
        let is_watched = tab.shown_picture().is_some_and(|picture| picture.is_main());
        self.set_all(settings.clone(), "a mark in the picture")?;
        // The risk is what the user is waiting for, so the search before it is not paced.
        self.tab()
            .job
            .iter()
            .filter(|_| !settings.is_empty() && !is_watched)
            .for_each(|job| job.steer(|pace| pace.seconds = 0.0));
        Ok(())
    }

    fn steer(&mut self, steer: Steer) {
        let sign = |direction: Direction| if direction == Direction::Up { 1 } else { -1 };
        match steer {
            Steer::Speed(direction) => {
                self.pace_seconds = (self.pace_seconds / 2f64.powi(sign(direction))).clamp(0.1, 3600.0);
                self.full_speed = false;
                self.notify(format!("A search now takes about {} s.", significant(self.pace_seconds, 2)));
            }
            Steer::FullSpeed => {
                self.full_speed = !self.full_speed;
                self.notify(if self.full_speed {
                    "Searches run at full speed. F slows them again, so that you can watch."
                } else {
                    "Searches now run slowly enough to watch."
                });
            }
            _ => {}
        }
        let seconds = self.pace();
        let tab = self.tab_mut();
        tab.study.interrupted = tab.study.interrupted.take().filter(|_| matches!(steer, Steer::Speed(_)));
        let Some(job) = &tab.job else { return };
        job.steer(|pace| match steer {
            Steer::Pause => (pace.paused, pace.steps) = (!pace.paused, 0),
            Steer::Step => (pace.steps, pace.paused) = (pace.steps + usize::from(pace.paused), true),
            Steer::Speed(_) => pace.seconds = seconds,
            Steer::FullSpeed => (pace.seconds, pace.paused) = (seconds, false),
            Steer::Temperature(direction) => pace.steering.hotter += sign(direction),
            Steer::SlowerCooling(direction) => pace.steering.slower_cooling += sign(direction),
            Steer::Reheat => pace.steering.reheat = true,
        });
    }

    fn next_theme(&mut self) {
        if !self.appearance.has_colour() {
            self.notify("Colour is off, by NO_COLOR, TERM or settings.toml, so the theme stays monochrome.");
            return;
        }
        self.on_disk(
            Meanwhile::GoOn,
            |store| Ok(store.themes()),
            |app, (themes, faults)| {
                app.appearance.next_theme(themes);
                let theme = app.appearance.theme().clone();
                app.notify(format!("Theme {}. {}", theme.name, theme.about));
                faults.iter().for_each(|fault| app.add_complaint(fault));
                app.remember("theme", theme.name);
                Ok(())
            },
        );
    }
}
