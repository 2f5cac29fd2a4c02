//! Every key, once. The key bar, the help and the manual's list all come from this table.

use crate::life::records::Hint;
use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::commands::Key::{Char, Code, Ctrl};
use crate::life::Status;
use crate::study::schema::nudge::Direction::{self, Down as Less, Up as More};
use crate::text::numerals::DecimalMark;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Key {
    Char(char),
    Ctrl(char),
    Code(KeyCode),
}

impl From<KeyEvent> for Key {
    fn from(event: KeyEvent) -> Self {
        match event.code {
            KeyCode::Char(c) if event.modifiers == KeyModifiers::CONTROL => Ctrl(c),
            KeyCode::Char(c) => Char(c),
            code => Code(code),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Motion {
    Up,
    Down,
    Left,
    Right,
    PageUp,
    PageDown,
    Home,
    End,
}

impl Motion {
    const FAR: isize = isize::MAX / 4;

    pub fn rows(self) -> isize {
        match self {
            Self::Up => -1,
            Self::Down => 1,
            Self::PageUp => -10,
            Self::PageDown => 10,
            Self::Home => -Self::FAR,
            Self::End => Self::FAR,
            Self::Left | Self::Right => 0,
        }
    }

    pub fn columns(self) -> isize {
        isize::from(self == Self::Right) - isize::from(self == Self::Left)
    }

    pub fn sideways(self) -> Option<Direction> {
        (self.columns() != 0).then_some(if self == Self::Right { More } else { Less })
    }
}

/// A change to a running search.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Steer {
    Pause,
    Step,
    Speed(Direction),
    FullSpeed,
    Temperature(Direction),
    SlowerCooling(Direction),
    Reheat,
}

/// Some mean what the pane or dialog in focus makes of them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Command {
    Move(Motion),
    Accept,
    Back,
    Clear,
    Nudge(Direction),
    Complete,
    Run,
    Steer(Steer),
    Study(usize),
    NextStudy(Direction),
    MoveStudy(Direction),
    New,
    Close,
    SideBySide,
    Pane(Direction),
    Zoom,
    Chart(Direction),
    Undo,
    Redo,
    Set,
    Mark,
    Magnify(Direction),
    Replay,
    Compare,
    Race,
    Stop,
    GoOn,
    Best,
    Runs,

    AddItem,
    AddPart,
    AddResource,
    LoadParts,
    Delete,
    Fit,
    Decimal(DecimalMark),
    OneMeans(Status),
    TakeAsShown,
    SkipBad,
    ColumnUnit,
    SaveReading,
    Columns,
    Hint(Hint),
    Fold,
    Group,
    Retype,
    Shift(Direction),
    Nest(Direction),
    Range,
    Sweep,
    Tornado,
    Verify,
    Export,
    Copy,
    Save,
    SaveAs,
    Open,
    Rename,
    Duplicate,
    Theme,
    Mouse,
    Help,
    Repaint,
    Suspend,
    Quit,
}

/// Where a key applies.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Context {
    /// Any pane, with no dialog open.
    Main,
    Form,
    Search,
    Pace,
    Chart,
    Picture,
    Table,
    Outline,
    Item,
    Analysis,
    Race,
    Racing,
    Runs,
    Fits,
    Columns,
    Picker,
    Chooser,
    Typing,
    Question,
    /// Wherever letters are not text.
    Browsing,
    Always,
}

impl Context {
    /// In the order of the help.
    pub const TITLES: [(Self, &str); 21] = [
        (Self::Main, "Dashboard"),
        (Self::Form, "Parameters"),
        (Self::Search, "During a search"),
        (Self::Pace, "The pace of searches"),
        (Self::Chart, "Chart"),
        (Self::Picture, "Picture"),
        (Self::Table, "A table of tasks, parts or other items"),
        (Self::Outline, "Outline of a system"),
        (Self::Item, "Outline, and the form of its item"),
        (Self::Analysis, "Fit, sweep, tornado and verify"),
        (Self::Race, "A race of settings"),
        (Self::Racing, "While a race runs"),
        (Self::Runs, "The list of runs"),
        (Self::Fits, "Fitted lives"),
        (Self::Columns, "The columns of a table"),
        (Self::Picker, "Opening"),
        (Self::Chooser, "A new study"),
        (Self::Typing, "Typing"),
        (Self::Question, "Questions"),
        (Self::Browsing, "Anywhere but in text"),
        (Self::Always, "Anywhere"),
    ];
}

#[derive(Debug)]
pub struct Binding {
    pub context: Context,
    pub keys: &'static [(Key, Command)],
    pub shown: &'static str,
    /// Its word in the key bar; empty keeps it out.
    pub word: &'static str,
    pub help: &'static str,
}

macro_rules! bindings {
    ($($context:ident { $($shown:literal $word:literal $help:literal => $keys:expr;)+ })+) => {
        &[$($(Binding { context: Context::$context, keys: &$keys, shown: $shown, word: $word, help: $help },)+)+]
    };
}

const fn moving(code: KeyCode, motion: Motion) -> (Key, Command) {
    (Code(code), Command::Move(motion))
}

const fn study(number: u8) -> (Key, Command) {
    (Char((b'0' + number) as char), Command::Study(number as usize - 1))
}

const fn hinting(key: char, hint: Hint) -> (Key, Command) {
    (Char(key), Command::Hint(hint))
}

const fn steering(key: char, steer: Steer) -> (Key, Command) {
    (Char(key), Command::Steer(steer))
}

const UP: (Key, Command) = moving(KeyCode::Up, Motion::Up);
const DOWN: (Key, Command) = moving(KeyCode::Down, Motion::Down);
const LEFT: (Key, Command) = moving(KeyCode::Left, Motion::Left);
const RIGHT: (Key, Command) = moving(KeyCode::Right, Motion::Right);
const PAGE_UP: (Key, Command) = moving(KeyCode::PageUp, Motion::PageUp);
const PAGE_DOWN: (Key, Command) = moving(KeyCode::PageDown, Motion::PageDown);
const ENTER: (Key, Command) = (Code(KeyCode::Enter), Command::Accept);
const ESCAPE: (Key, Command) = (Code(KeyCode::Esc), Command::Back);
const CLEAR: [(Key, Command); 2] =
    [(Code(KeyCode::Delete), Command::Clear), (Code(KeyCode::Backspace), Command::Clear)];
const CHARTS: [(Key, Command); 2] = [(Char('c'), Command::Chart(More)), (Char('C'), Command::Chart(Less))];
const HISTORY: [(Key, Command); 2] = [(Char('u'), Command::Undo), (Char('U'), Command::Redo)];

pub const BINDINGS: &[Binding] = {
    use Command::*;
    bindings! {
        Main {
            "N" "new" "New study: choose what you want to decide" => [(Char('N'), New)];
            "r" "run" "Run the study again, as its settings say" => [(Char('r'), Run)];
                        "g" "" "Go on searching from the present answer, also after an edit" => [(Char('g'), GoOn)];
                        "B" "" "Bring back the best run on these inputs" => [(Char('B'), Best)];
                        "L" "" "List the runs, to overlay, bring back or replay any" => [(Char('L'), Command::Runs)];
            "1-9" "" "Go to a study" => [study(1), study(2), study(3), study(4), study(5), study(6), study(7), study(8), study(9)];
            "^N ^P" "" "Next or previous study" => [(Ctrl('n'), NextStudy(More)), (Ctrl('p'), NextStudy(Less))];
            "( )" "" "Move the study left or right" => [(Char('('), MoveStudy(Less)), (Char(')'), MoveStudy(More))];
            "D" "" "Duplicate the study, to try another option" => [(Char('D'), Duplicate)];
            "R" "" "Rename the study" => [(Char('R'), Rename)];
            "X" "" "Close the study" => [(Char('X'), Close)];
            "tab" "pane" "Next pane; with Shift, the one before" => [(Code(KeyCode::Tab), Pane(More)), (Code(KeyCode::BackTab), Pane(Less))];
            "z" "zoom" "Zoom the pane to the whole screen, and back" => [(Char('z'), Zoom)];
            "^S" "save" "Save the session, or the file that the study came from" => [(Ctrl('s'), Save)];
            "S" "" "Save the session under a new name" => [(Char('S'), SaveAs)];
            "o" "open" "Open a session, an example or a file" => [(Char('o'), Open), (Ctrl('o'), Open)];
            "T" "race" "Race settings of the search over several seeds" => [(Char('T'), Command::Race)];
                        "b" "compare" "Compare studies side by side" => [(Char('b'), SideBySide)];
            "c C" "chart" "Next or previous chart or table; the last lists the runs" => CHARTS;
            "u U" "undo" "Undo, redo" => HISTORY;
            "f" "fit" "Fit a life to failure records" => [(Char('f'), Fit)];
            "w" "sweep" "Sweep one or two fields" => [(Char('w'), Sweep)];
            "n" "" "Tornado: the inputs that move the answer most" => [(Char('n'), Tornado)];
            "v" "verify" "Verify the answer by simulation" => [(Char('v'), Verify)];
            "e" "export" "Export a report, charts, curves or the study file" => [(Char('e'), Export)];
            "y" "" "Copy the result to your own clipboard, also over SSH" => [(Char('y'), Copy)];
            ":" "" "Set any key of the study file; tab completes" => [(Char(':'), Set)];
            "l" "" "Lay the last three runs over the convergence, or take them off" => [(Char('l'), Compare)];
            "a" "" "Play the picture again" => [(Char('a'), Replay)];
            "t" "" "Next theme" => [(Char('t'), Theme)];
            "m" "" "Mouse off or on" => [(Char('m'), Mouse)];
        }
        Form {
            "←→" "adjust" "Raise or lower the value" => [LEFT, RIGHT];
            "enter" "type" "Type a value, take the next choice, open a table or unfold" => [ENTER];
            "del" "" "Empty the field, or return to its default" => CLEAR;
            "~" "" "Say how well the number is known, as a range" => [(Char('~'), Range)];
        }
        Search {
            "space" "pause" "Pause or go on" => [steering(' ', self::Steer::Pause)];
            "." "" "One step" => [steering('.', self::Steer::Step)];
            "[ ]" "temperature" "Halve or double the temperature" => [steering('[', self::Steer::Temperature(Less)), steering(']', self::Steer::Temperature(More))];
            "{ }" "cooling" "Cool faster or more slowly" => [steering('{', self::Steer::SlowerCooling(Less)), steering('}', self::Steer::SlowerCooling(More))];
            "h" "reheat" "Reheat to the starting temperature" => [steering('h', self::Steer::Reheat)];
                        "T" "race" "Race settings" => [(Char('T'), Command::Race)];
        }
        Pace {
            "+ -" "" "Faster, slower" => [steering('+', self::Steer::Speed(More)), steering('=', self::Steer::Speed(More)), steering('-', self::Steer::Speed(Less))];
            "F" "fast" "Full speed, or slow enough to watch" => [steering('F', self::Steer::FullSpeed)];
        }
        Chart {
            "←→" "move" "Change the chart; when zoomed, move its cursor" => [LEFT, RIGHT];
        }
        Picture {
            "x" "mark" "Mark the unit or component as down now, or as repaired; pin a task to this week. So does a click" => [(Char('x'), Mark), (Code(KeyCode::Enter), Mark)];
            "space" "fold" "Fold or unfold a block, a group of units or a stop; change the order of a list of parts" => [(Char(' '), Fold)];
            "< >" "scale" "Show more or less of a large lattice" => [(Char('<'), Magnify(Less)), (Char('>'), Magnify(More))];
            "pgup pgdn" "" "Step through the layers" => [PAGE_UP, PAGE_DOWN];
        }
        Table {
            "enter" "edit" "Edit the value; just typing replaces it" => [ENTER];
            "< >" "adjust" "Raise or lower the value" => [(Char('>'), Nudge(More)), (Char('<'), Nudge(Less))];
            "del" "" "Empty the cell" => CLEAR;
            "tab" "" "Next cell; with Shift, the one before" => [moving(KeyCode::Tab, Motion::Right), moving(KeyCode::BackTab, Motion::Left)];
            "^A" "add" "Add a copy of the row" => [(Ctrl('a'), AddItem)];
            "^D" "delete" "Delete the row" => [(Ctrl('d'), Delete)];
            "^R" "rename" "Rename the row, wherever it is named" => [(Ctrl('r'), Rename)];
            "^P" "" "Add a part type to the subsystem" => [(Ctrl('p'), AddPart)];
            "^N" "" "Add a resource" => [(Ctrl('n'), AddResource)];
            "^O" "" "Read the list from a spreadsheet" => [(Ctrl('o'), LoadParts)];
            "^F" "" "Fit the row's life to failure records" => [(Ctrl('f'), Fit)];
            "^U ^Y" "undo" "Undo, redo" => [(Ctrl('u'), Undo), (Ctrl('y'), Redo)];
            "^S" "" "Save" => [(Ctrl('s'), Save)];
            "esc" "close" "Close the table" => [ESCAPE];
        }
        Outline {
            "a" "add" "Add a component to the block, or after the selected one" => [(Char('a'), AddItem)];
            "g" "group" "Put the item into a new block" => [(Char('g'), Group)];
            "enter" "edit" "Go to the item's form" => [ENTER];
            "t" "type" "Series, parallel, vote or network; a life, a fixed chance or a study" => [(Char('t'), Retype)];
            "< >" "nest" "Move it out of its block, or into the block above" => [(Char('<'), Nest(Less)), (Char('>'), Nest(More))];
            "d" "delete" "Delete it, with all that nothing else holds" => [(Char('d'), Delete), (Code(KeyCode::Delete), Delete)];
            "K J" "move" "Move it up or down" => [(Char('K'), Shift(Less)), (Char('J'), Shift(More))];
            "R" "rename" "Rename it" => [(Char('R'), Rename)];
            "x" "mark" "Mark the component as down now, or as repaired" => [(Char('x'), Mark)];
            "space" "fold" "Fold or unfold the block" => [(Char(' '), Fold)];
        }
        Item {
            "esc" "back" "From the form to the outline, and from there to the dashboard" => [ESCAPE];
            "tab" "" "Between the outline and the form" => [(Code(KeyCode::Tab), Pane(More)), (Code(KeyCode::BackTab), Pane(Less))];
            "f" "fit" "Fit the component's life to failure records" => [(Char('f'), Fit)];
            "u U" "undo" "Undo, redo" => HISTORY;
            "^S" "" "Save" => [(Ctrl('s'), Save)];
        }
        Analysis {
            "c C" "chart" "Next or previous chart or table" => CHARTS;
            "e" "export" "Export it" => [(Char('e'), Export)];
            "y" "copy" "Copy it" => [(Char('y'), Copy)];
            "esc" "close" "Stop and close" => [ESCAPE];
        }
        Race {
                    "enter" "adopt" "Put the winning setting into the study" => [ENTER];
                    "T" "own settings" "Race settings of your own" => [(Char('T'), Command::Race)];
                }
                Racing {
                    "esc" "stop" "Stop, and keep the runs that have finished; so does Ctrl-C" => [(Code(KeyCode::Esc), Stop), (Ctrl('c'), Stop)];
                }
                Runs {
                    "space" "overlay" "Lay the run's curve over the latest, or take it off" => [(Char(' '), Mark)];
                    "enter" "bring back" "Return to its settings and its answer" => [ENTER];
                    "r" "replay" "Run it again, steered as it was" => [(Char('r'), Replay)];
                    "esc" "close" "Close" => [ESCAPE];
                }
                Fits {
            "↑↓" "choose" "Choose a fit, or an asset in the ranking" => [UP, DOWN];
            "enter" "use it" "Put that life into the study, with its uncertainty; or show that asset's own history" => [ENTER];
            "p" "columns" "Preview the table, to assign its columns or ask for more" => [(Char('p'), Columns)];
        }
        Columns {
            "←→" "column" "Choose a column" => [LEFT, RIGHT];
            "↑↓" "role" "Change what it stands for, or choose an order type" => [UP, DOWN];
            "enter" "go on" "Fit the records or solve the study, read so" => [ENTER];
            "U" "unit" "Give the column another unit" => [(Char('U'), ColumnUnit)];
            "K" "kind" "Read the table as another kind: failure records, or a study's list" => [(Char('K'), Retype)];
            "S" "save" "Save this way of reading to a file, for --reading" => [(Char('S'), SaveReading)];
            "space" "tick" "Mark the order type as a failure, a planned replacement, or neither" => [(Char(' '), Mark)];
            "o" "types" "Between the columns and the order types" => [(Char('o'), Fold)];
            "n i g" "" "Give the types that renew, the start of the records, or whether times are ages or gaps" => [hinting('n', self::Hint::Renewed), hinting('i', self::Hint::Since), hinting('g', self::Hint::Times)];
            "1" "" "Say how an asset's first stretch counts" => [hinting('1', self::Hint::First)];
            "esc" "close" "Close" => [ESCAPE];
            "u a d" "" "Give the unit, the as-of date, or the order in dates" => [hinting('u', self::Hint::Unit), hinting('a', self::Hint::AsOf), hinting('d', self::Hint::Dates)];
            "h w m" "" "Give the sheet, the words that mean a failure, or the meaning of codes" => [hinting('h', self::Hint::Sheet), hinting('w', self::Hint::Failed), hinting('m', self::Hint::Means)];
            "y" "" "Confirm that the columns without a role do not matter" => [(Char('y'), TakeAsShown)];
            "b" "" "Leave out the rows that cannot be read" => [(Char('b'), SkipBad)];
            "k t" "" "Give a known shape, or an age for R(t)" => [hinting('k', self::Hint::Shape), hinting('t', self::Hint::At)];
            ", ." "" "Read them with a decimal comma or point" => [(Char(','), Decimal(DecimalMark::Comma)), (Char('.'), Decimal(DecimalMark::Point))];
            "f s" "" "Read a status of 1 as failed or as suspended" => [(Char('f'), OneMeans(Status::Failed)), (Char('s'), OneMeans(Status::Suspended))];
        }
        Picker {
            "enter" "open" "Open it; type to filter, or type the path of a file" => [ENTER];
            "^R" "rename" "Rename the session" => [(Ctrl('r'), Rename)];
            "^D" "duplicate" "Duplicate the session" => [(Ctrl('d'), Duplicate)];
            "^X" "delete" "Delete the session, after a question" => [(Ctrl('x'), Delete)];
        }
        Chooser {
            "enter" "start" "Start on that question; so does its number" => [ENTER, study(1), study(2), study(3), study(4), study(5), study(6), study(7), study(8), study(9)];
            "esc" "cancel" "Go back" => [ESCAPE];
        }
        Typing {
            "enter" "accept" "Accept" => [ENTER];
            "esc" "cancel" "Cancel" => [ESCAPE];
            "tab" "" "Complete a path, a key or its value; or accept a value and move on" => [(Code(KeyCode::Tab), Complete)];
            "↑↓" "" "Accept a value and move on" => [UP, DOWN, PAGE_UP, PAGE_DOWN];
            "^S" "" "Accept a value and save" => [(Ctrl('s'), Save)];
        }
        Question {
            "y" "yes" "Yes" => [(Char('y'), Accept), (Char('Y'), Accept)];
            "n" "no" "No" => [(Char('n'), Back), (Char('N'), Back)];
        }
        Browsing {
            "↑↓←→" "" "Move or scroll; also pgup, pgdn, home, end and the wheel" => [UP, DOWN, LEFT, RIGHT, PAGE_UP, PAGE_DOWN, moving(KeyCode::Home, Motion::Home), moving(KeyCode::End, Motion::End)];
            "esc" "" "Close, leave the zoom, or stop the search with what it has" => [ESCAPE];
            "?" "help" "This list" => [(Char('?'), Help), (Code(KeyCode::F(1)), Help)];
            "q" "quit" "Quit; the next start resumes here" => [(Char('q'), Quit)];
        }
        Always {
            "^C" "" "Quit" => [(Ctrl('c'), Quit)];
            "^Z" "" "Suspend to the shell" => [(Ctrl('z'), Suspend)];
            "^L" "" "Draw the screen afresh" => [(Ctrl('l'), Repaint)];
        }
    }
};

pub fn of(context: Context) -> impl Iterator<Item = &'static Binding> {
    BINDINGS.iter().filter(move |binding| binding.context == context)
}

/// What a key does in the first of these contexts that has it.
pub fn lookup(contexts: &[Context], key: Key) -> Option<Command> {
    let mut keys = contexts.iter().flat_map(|&context| of(context)).flat_map(|binding| binding.keys);
    keys.find(|(bound, _)| *bound == key).map(|(_, command)| *command)
}
