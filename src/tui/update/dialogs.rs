//! Prompts and questions.

use crate::store::disk::{self, Expect};
use crate::text::quoted;
use crate::tui::commands::Command;
use crate::tui::state::App;
use crate::tui::state::dialog::{Deed, Dialog, Prompt, Purpose, Question};
use crate::tui::state::line::Line;
use crate::{Error, Result};

impl App {
    pub(super) fn ask(&mut self, purpose: Purpose, suggestion: &str) {
        self.dialogs.push(Dialog::Prompt(Prompt {
            purpose,
            line: Line::selected(suggestion),
            refusal: None,
        }));
    }

    pub(super) fn confirm(&mut self, text: String, deed: Deed) {
        self.dialogs.push(Dialog::Question(Question { text, deed }));
    }

    /// A refused answer stays in its prompt, with the cause.
    pub(super) fn in_prompt(&mut self, command: Command) {
        let Some(Dialog::Prompt(mut prompt)) = self.dialogs.pop() else { return };
        match command {
            Command::Accept => match self.answer(&prompt.purpose, prompt.line.text().trim()) {
                Ok(()) => return,
                Err(error) => {
                    prompt.refusal =
                        Some(if prompt.purpose == Purpose::Set { error.brief() } else { error.to_string() })
                }
            },
            Command::Complete
                if matches!(prompt.purpose, Purpose::Fit | Purpose::Export | Purpose::Parts) =>
            {
                prompt.line = self.completed(prompt.line.text());
            }
            _ => {}
        }
        self.dialogs.push(Dialog::Prompt(prompt));
    }

    fn answer(&mut self, purpose: &Purpose, text: &str) -> Result<()> {
        match purpose {
            Purpose::SaveAs => self.save_as(text),
            Purpose::Rename(path) => self.copy_session(path, text, true),
            Purpose::Duplicate(path) => self.copy_session(path, text, false),
            Purpose::Set => {
                let (key, typed) = text
                    .split_once('=')
                    .ok_or_else(|| Error::input(format!("{} is not KEY=VALUE", quoted(text))))?;
                if key.trim().eq_ignore_ascii_case("kind") {
                    return Err(Error::input("The keys 1 to 5 change the study."));
                }
                self.set_field(key.trim(), typed)
            }
            Purpose::Fit => self.readable(text).map(|path| self.fit(path, Default::default())),
            Purpose::Sweep => self.sweep(text),
            Purpose::Export => self.export(text),
            Purpose::Resource => self.add_resource(text),
            Purpose::Parts => self.read_parts(text),
        }
    }

    pub(super) fn say_yes(&mut self) -> Result<()> {
        let Some(Dialog::Question(question)) = self.dialogs.pop() else { return Ok(()) };
        match question.deed {
            Deed::Open(source, autosave) => self.open(source, autosave),
            Deed::ReplaceSession(name) => self.save_session(&name, Expect::Anything),
            Deed::ReplaceStudyFile => self.save_study_file(Expect::Anything),
            Deed::Export(path, text) => self.write_export(&path, &text),
            Deed::Delete(path) => {
                std::fs::remove_file(&path).map_err(|cause| disk::failure(&path, &cause))?;
                self.after_deleting(&path);
                Ok(())
            }
        }
    }
}
