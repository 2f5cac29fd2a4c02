//! Prompts and questions.

use super::disk::Meanwhile;
use crate::error::{Error, Result};
use crate::store::disk::Expect;
use crate::study::outline::Rearrangement;
use crate::text::quoted;
use crate::tui::commands::Command;
use crate::tui::state::columns::Destination;
use crate::tui::state::dialog::{Dialog, PendingAction, Prompt, Purpose, Question};
use crate::tui::state::line::Line;
use crate::tui::state::{App, Effect, completion};

impl App {
    pub(super) fn ask(&mut self, purpose: Purpose, suggestion: &str) {
        self.dialogs.push(Dialog::Prompt(Prompt {
            purpose,
            line: Line::selected(suggestion),
            refusal: None,
        }));
    }

    pub(super) fn confirm(&mut self, text: String, action: PendingAction) {
        self.dialogs.push(Dialog::Question(Question { text, action }));
    }

    /// A refused answer stays in its prompt, with the cause.
    pub(super) fn in_prompt(&mut self, command: Command) {
        let Some(Dialog::Prompt(mut prompt)) = self.dialogs.pop() else { return };
        match command {
            Command::Accept => match self.answer(&prompt.purpose, prompt.line.text().trim()) {
                Ok(()) => {
                    if let Some(waiting) = &mut self.disk.waiting {
                        waiting.prompt = Some(prompt);
                    }
                    return;
                }
                Err(error) => {
                    prompt.refusal =
                        Some(if prompt.purpose == Purpose::Set { error.brief() } else { error.to_string() })
                }
            },
            Command::Complete
                if matches!(
                    prompt.purpose,
                    Purpose::Fit | Purpose::Export | Purpose::Parts | Purpose::Reading
                ) =>
            {
                self.complete(prompt.line.text());
            }
            Command::Complete if prompt.purpose == Purpose::Set => {
                (prompt.line, prompt.refusal) = (
                    Line::new(&completion::completed(&self.tab().study.draft.inputs, prompt.line.text())),
                    None,
                );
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
            Purpose::RenameStudy => self.set_field("name", text),
            Purpose::Compare => self.side_by_side(text),
            Purpose::Set => {
                let (key, typed) = text
                    .split_once('=')
                    .ok_or_else(|| Error::input(format!("{} is not KEY=VALUE", quoted(text))))?;
                if key.trim().eq_ignore_ascii_case("kind") {
                    return Err(Error::input("A study keeps its kind; N starts one of another."));
                }
                self.set_field(key.trim(), typed)
            }
            Purpose::Fit => {
                self.open_table(text, None, Destination::NewTab);
                Ok(())
            }
            Purpose::Sweep => self.sweep(text),
            Purpose::Race => self.race(text),
            Purpose::AddItem => self.rearrange(Rearrangement::Add(text.to_owned())),
            Purpose::Group => self.rearrange(Rearrangement::Group(text.to_owned())),
            Purpose::RenameItem => self.rearrange(Rearrangement::Rename(text.to_owned())),
            Purpose::Hint(hint) => self.take_hint(*hint, text),
            Purpose::Range(key) => self.set_range(key, text),
            Purpose::Export => self.export(text),
            Purpose::RowName => self.rename_row(text),
            Purpose::Resource => self.add_resource(text),
            Purpose::Parts => {
                self.open_table(text, Some(self.tab().study.draft.kind), Destination::OpenStudy);
                Ok(())
            }
            Purpose::ColumnUnit => self.set_column_unit(text),
            Purpose::Reading => self.save_reading(text),
        }
    }

    pub(super) fn say_yes(&mut self) -> Result<()> {
        let Some(Dialog::Question(question)) = self.dialogs.pop() else { return Ok(()) };
        match question.action {
            PendingAction::Open(opened, autosave) => self.open(opened, autosave)?,
            PendingAction::Close(id) => self.close(id),
            PendingAction::Quit => self.effects.push(Effect::Quit),
            PendingAction::ReplaceSession(name) => {
                self.save_session(name, Expect::Anything, Meanwhile::AwaitWrite)?
            }
            PendingAction::ReplaceStudyFile(id) => {
                self.save_study_file(id, Expect::Anything, Meanwhile::AwaitWrite)
            }
            PendingAction::Export(path, text) => self.write_export(path, text, true),
            PendingAction::Delete(path) => self.delete_session(path),
            PendingAction::TakeFit(fit) => self.take_fit(&fit)?,
        }
        Ok(())
    }
}
