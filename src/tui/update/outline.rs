//! Keys in a study's outline, and in the form of its selected item.

use crate::error::Result;
use crate::store::session::Pane;
use crate::study::outline::{Branch, Fold, Rearrangement};
use crate::tui::commands::{Command, Motion};
use crate::tui::state::App;
use crate::tui::state::dialog::{Dialog, Purpose};
use crate::tui::state::tab::Outline;

impl App {
    pub(super) fn open_outline(&mut self) {
        self.tab_mut().outline = Some(Outline::default());
        self.tab_mut().go_to_branch(0);
        self.dialogs.push(Dialog::Outline);
    }

    pub(super) fn rearrange(&mut self, change: Rearrangement) -> Result<()> {
        let tab = self.tab();
        let draft = &tab.study.draft;
        let nothing = Branch {
            item: String::new(),
            name: String::new(),
            note: String::new(),
            parent: None,
            depth: 0,
            fold: Fold::Leaf,
        };
        let Some(outliner) = &draft.kind.outline else { return Ok(()) };
        let branch = tab.branch().or(Some(nothing).filter(|_| matches!(change, Rearrangement::Add(_))));
        let Some(edits) =
            branch.map(|branch| (outliner.rearrange)(&draft.inputs, &branch, change)).transpose()?
        else {
            return Ok(());
        };
        let schema = draft.kind.schema;
        self.restructure("an edit of the outline", move |document| edits.make(schema, document))
    }

    fn focus_form(&mut self, is_in_form: bool) {
        self.tab_mut().outline.iter_mut().for_each(|outline| outline.is_in_form = is_in_form);
    }

    pub(super) fn in_outline(&mut self, command: Command) -> Result<()> {
        let Some(Outline { row, is_in_form }) = self.tab().outline else { return Ok(()) };
        match command {
            Command::Back | Command::Pane(_) if is_in_form => self.focus_form(false),
            Command::Move(motion) if is_in_form => self.shift(Pane::Form, motion),
            Command::Accept | Command::Clear if is_in_form => self.in_panes(command)?,
            Command::Undo | Command::Redo | Command::Fit | Command::Save | Command::Range => {
                self.in_panes(command)?
            }
            Command::Back => {
                self.dialogs.pop();
                let tab = self.tab_mut();
                (tab.outline, tab.picture.item, tab.field) = (None, None, String::new());
            }
            Command::Accept | Command::Pane(_) | Command::Move(Motion::Right) => self.focus_form(true),
            Command::Move(motion) => self.tab_mut().go_to_branch(row.saturating_add_signed(motion.rows())),
            Command::Fold => {
                let item =
                    self.tab().branch().filter(|branch| branch.fold != Fold::Leaf).map(|branch| branch.item);
                self.tab_mut().fold(item);
            }
            Command::AddItem => self.ask(Purpose::AddItem, ""),
            Command::Group => self.ask(Purpose::Group, ""),
            Command::Rename => self
                .ask(Purpose::RenameItem, &self.tab().branch().map_or(String::new(), |branch| branch.name)),
            Command::Retype => self.rearrange(Rearrangement::Retype)?,
            Command::Shift(direction) => self.rearrange(Rearrangement::Shift(direction))?,
            Command::Nest(direction) => self.rearrange(Rearrangement::Nest(direction))?,
            Command::Delete => self.rearrange(Rearrangement::Delete)?,
            Command::Mark => self.rearrange(Rearrangement::Mark)?,
            _ => {}
        }
        Ok(())
    }
}
