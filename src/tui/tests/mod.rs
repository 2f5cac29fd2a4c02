//! The dashboard without a terminal: keys go in, work runs on the spot, and screens come out.

mod disk;
mod editing;
mod new_kind;
mod running;
mod screens;
mod sessions;
mod studies;
mod systems;
mod tools;

use std::sync::Mutex;
use std::time::Duration;
use unicode_width::UnicodeWidthStr;

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};
use ratatui::layout::Rect;
use tempfile::TempDir;

use super::appearance::{Appearance, Environment, Overrides};
use super::commands::Key;
use super::job::{Task, Update};
use super::state::{App, Effect};
use super::view;
use crate::store::Store;

struct Driver {
    app: App,
    store: Store,
    folder: std::rc::Rc<TempDir>,
}

fn event(key: Key) -> Event {
    Event::Key(match key {
        Key::Char(c) => KeyCode::Char(c).into(),
        Key::Ctrl(c) => KeyEvent::new(KeyCode::Char(c), KeyModifiers::CONTROL),
        Key::Code(code) => code.into(),
    })
}

/// Everything that a task sends, with a fixed computing time. A solver's panic fails the test.
fn updates(task: Task) -> Vec<Update> {
    let sent = Mutex::new(Vec::new());
    task.run(&|update| {
        sent.lock().unwrap().push(match update {
            Update::Done(result, _) => Update::Done(result, Duration::from_millis(3)),
            other => other,
        });
    })
    .unwrap();
    sent.into_inner().unwrap()
}

impl Driver {
    fn new() -> Self {
        Self::at(TempDir::new().unwrap().into(), &Environment::default())
    }

    fn at(folder: std::rc::Rc<TempDir>, environment: &Environment) -> Self {
        let store = Store::at(&folder.path().join("config"));
        let appearance =
            Appearance::new(&store, &store.settings().unwrap(), &Overrides::default(), environment)
                .unwrap()
                .0;
        let mut app = App::new(folder.path().to_owned(), appearance, 0.0).unwrap();
        app.screen = Rect::new(0, 0, 80, 24);
        app.show_at(0);
        Self { app, store, folder }
    }

    /// A second dashboard on the same config folder.
    fn beside(&self) -> Self {
        Self::at(self.folder.clone(), &Environment::default())
    }

    fn tasks(&mut self) -> Vec<Task> {
        let started = self.app.effects.extract_if(.., |effect| matches!(effect, Effect::Start(_)));
        started
            .filter_map(|effect| if let Effect::Start(task) = effect { Some(task) } else { None })
            .collect()
    }

    /// Does the disk work that has been asked for, and what that leads to.
    fn work_disk(&mut self) -> &mut Self {
        while let Some(place) = self.app.effects.iter().position(|effect| matches!(effect, Effect::Disk(_))) {
            if let Effect::Disk(work) = self.app.effects.remove(place) {
                work(&self.store)(&mut self.app);
            }
        }
        self
    }

    fn load(&mut self, source: crate::store::source::Source) -> &mut Self {
        self.app.load(self.store.open(source).unwrap()).unwrap();
        self
    }

    fn kind(&self) -> &str {
        self.app.tab().study.draft.kind.name()
    }

    fn settle(&mut self) -> &mut Self {
        for task in self.tasks() {
            let id = task.id;
            updates(task).into_iter().for_each(|update| _ = self.app.job_update(id, update));
        }
        self
    }

    /// Presses keys named as in the help, with spaces between them.
    fn press(&mut self, keys: &str) -> &mut Self {
        keys.split(' ').for_each(|key| _ = self.press_ahead(key).work_disk());
        self
    }

    /// The same, before the disk has answered.
    fn press_ahead(&mut self, keys: &str) -> &mut Self {
        for name in keys.split(' ') {
            let codes = [
                ("enter", KeyCode::Enter),
                ("esc", KeyCode::Esc),
                ("tab", KeyCode::Tab),
                ("del", KeyCode::Delete),
                ("end", KeyCode::End),
            ];
            let arrows = [
                ("↑", KeyCode::Up),
                ("↓", KeyCode::Down),
                ("←", KeyCode::Left),
                ("→", KeyCode::Right),
                ("space", KeyCode::Char(' ')),
            ];
            let key = match (
                codes.iter().chain(&arrows).find(|(known, _)| *known == name),
                &name.chars().collect::<Vec<_>>()[..],
            ) {
                (Some((_, code)), _) => Key::Code(*code),
                (_, ['^', c]) => Key::Ctrl(c.to_ascii_lowercase()),
                (_, [c]) => Key::Char(*c),
                _ => panic!("no key {name}"),
            };
            self.app.input(event(key));
        }
        self
    }

    /// Types a line and accepts it.
    fn enter(&mut self, text: &str) -> &mut Self {
        text.chars().for_each(|c| self.app.input(event(Key::Char(c))));
        self.press("enter")
    }

    fn select(&mut self, key: &str) -> &mut Self {
        key.clone_into(&mut self.app.tab_mut().field);
        self
    }

    fn typed(&self, key: &str) -> Option<&str> {
        self.app.tab().study.draft.inputs.typed(key)
    }

    fn screen(&self) -> String {
        let cells = view::draw(&self.app).cells;
        let line = |y: u16| {
            let mut line = String::new();
            while let Some(cell) = cells.cell((line.width() as u16, y)) {
                line += if cell.symbol().width() == 0 { " " } else { cell.symbol() };
            }
            line.trim_end().to_owned() + "\n"
        };
        (0..cells.area.height).map(line).collect()
    }

    #[track_caller]
    fn sees(&mut self, text: &str) -> &mut Self {
        let screen = self.screen();
        assert!(screen.contains(text), "no {text:?} in\n{screen}");
        self
    }
}
