//! The header's tabs: one for each open study, and one for a new one.

use unicode_width::UnicodeWidthStr;

use crate::text::clip;
use crate::tui::commands::Command;
use crate::tui::state::App;
use crate::tui::state::tab::Tab;

/// The columns kept for the name of the file or the session.
const TITLE: usize = 12;
/// Below this width the tabs take the room of the words beside them.
const WIDE: u16 = 100;
/// The least that is worth showing of a name, and the most.
const NAME_WIDTHS: [usize; 2] = [4, 32];

/// What stands before the tabs.
pub fn product(app: &App) -> &'static str {
    if app.screen.width < WIDE && app.tabs.len() > 5 { "" } else { " sparewise " }
}

/// What fits of the labels, each with what a click on it does. The study in view is always there.
pub fn labels(app: &App) -> Vec<(String, Command)> {
    let new = if app.screen.width < WIDE { " + " } else { " + new " };
    let current = app.tabs.current_place();
    let room = usize::from(app.screen.width).saturating_sub(product(app).len() + new.len() + TITLE);
    let whole: Vec<String> = app.tabs.iter().map(|tab| tab.study.draft.name()).collect();
    // A paper's example gives way to its kind's title, which says more in less room.
    let brief = |(tab, name): (&Tab, &String)| {
        let kind = tab.study.draft.kind;
        if kind.examples[0].text.contains(&format!("\nname = \"{name}\"")) {
            kind.tab.to_owned()
        } else {
            name.clone()
        }
    };
    let brief: Vec<String> = app.tabs.iter().zip(&whole).map(brief).collect();
    let label = |names: &[String], place: usize, width: usize| {
        let name = clip(
            &names[place],
            if place == current { width.max(NAME_WIDTHS[1].min(room / 4)) } else { width },
        );
        let mark =
            if app.tabs.iter().nth(place).is_some_and(|tab| tab.study.draft.is_unsaved()) { "*" } else { "" };
        format!(" {}{mark} ", format!("{} {name}", place + 1).trim_end())
    };
    let all = |(names, width): (&[String], usize)| {
        (0..names.len()).map(|place| label(names, place, width)).collect::<Vec<_>>()
    };
    let width = |labels: &[String]| labels.iter().map(|label| label.width()).sum::<usize>();
    let shorter = (NAME_WIDTHS[0]..=NAME_WIDTHS[1]).rev().map(|width| (&brief[..], width));
    let labels = [(&whole[..], NAME_WIDTHS[1])]
        .into_iter()
        .chain(shorter)
        .map(all)
        .find(|labels| width(labels) <= room)
        .unwrap_or_else(|| all((&brief, 0)));
    let first = (0..current).find(|&first| width(&labels[first..=current]) <= room).unwrap_or(current);
    let last = (current..labels.len())
        .take_while(|&last| width(&labels[first..=last]) <= room)
        .last()
        .unwrap_or(current);
    (first..=last)
        .map(|place| (labels[place].clone(), Command::Study(place)))
        .chain([(new.to_owned(), Command::New)])
        .collect()
}

pub fn command_at(app: &App, column: u16) -> Option<Command> {
    let mut end = product(app).len();
    let column = usize::from(column);
    let reaches = |(label, _): &(String, Command)| {
        end += label.width();
        column < end
    };
    labels(app).into_iter().find(reaches).filter(|_| column >= product(app).len()).map(|(_, command)| command)
}
