use std::path::Path;

use tempfile::{TempDir, tempdir};

use super::autosave::{Resumed, Slot, left_behind, resume};
use super::disk::{Expect, Saved};
use super::session::{Pane, Session};
use super::settings::Colours;
use super::source::Source;
use super::theme::{Colour, Role, Theme};
use super::*;
use crate::kinds::PAPERS;
use crate::workspace::history::Move;
use std::time::SystemTime;

/// A config folder as the release with that format left it. Never edit one; add the next.
fn format_1() -> Store {
    Store::at(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/format-1"))
}

fn fixture() -> Session {
    Session::read(&format_1().sessions()[0].path).unwrap().0
}

fn empty() -> (TempDir, Store) {
    let folder = tempdir().unwrap();
    let store = Store::at(&folder.path().join("config"));
    (folder, store)
}

#[test]
fn a_format_1_session_opens_whole() {
    let listed = format_1().sessions().remove(0);
    let session = fixture();
    assert_eq!(
        (listed.name.as_str(), session.view.pane, session.view.zoomed),
        ("pumps 1.2", Pane::Chart, true)
    );
    assert_eq!(
        session.studies.iter().map(|saved| saved.read(0).unwrap().0.name()).collect::<Vec<_>>(),
        ["lattice", "load-sharing", "one-shot", "standby", "failure-rates"]
    );
    let lattice = &session.studies[0];
    assert!(lattice.text.contains("failure = 250     # each time the system fails"));
    assert_eq!(
        (lattice.runs[1].score.as_str(), lattice.interrupted.as_ref().unwrap().seed),
        ("0.41598 per h", 1)
    );
    for path in [listed.path, format_1().subfolder("autosave/1.toml")] {
        let new: toml::Table = Session::read(&path).unwrap().0.text().unwrap().parse().unwrap();
        let mut old: toml::Table = std::fs::read_to_string(path).unwrap().parse().unwrap();
        old["study"] = PAPERS.iter().map(|kind| old["study"][kind.name()].clone()).collect::<Vec<_>>().into();
        (old["format"], old["view"]["study"]) = (4.into(), 1.into());
        assert_eq!(new, old);
    }
}

#[test]
fn a_format_1_autosave_still_knows_its_session() {
    let autosave = Session::read(&format_1().subfolder("autosave/1.toml")).unwrap().0;
    let origin = autosave.origin.unwrap();
    assert!(autosave.unsaved && Expect::Text(origin.fingerprint).holds(&format_1().sessions()[0].path));
}

#[test]
fn format_1_settings_and_themes_open_whole() {
    let settings = format_1().settings().unwrap();
    let (themes, faults) = format_1().themes();
    assert_eq!(
        (settings.theme.as_str(), settings.colours, settings.ascii, settings.mouse),
        ("amber", Colours::Indexed, true, false)
    );
    assert_eq!((settings.pace_seconds, settings.bytes_per_second), (2.5, 4000));
    let amber = themes.last().unwrap();
    assert_eq!((themes.len(), faults), (7, vec![]));
    assert_eq!(amber.look(Role::Text).foreground, Some(Colour::Rgb([255, 176, 0])));
    assert_eq!(amber.look(Role::Good).foreground, Some(Colour::Indexed(10)));
    assert_eq!(amber.look(Role::Curve), amber.look(Role::Accent));
    assert_eq!(amber.look(Role::Hot), Theme::built_in("dark").unwrap().look(Role::Hot));
    assert_eq!(amber.look(Role::Border), Theme::built_in("dark").unwrap().look(Role::Border));
}

#[test]
fn a_format_2_session_opens_whole_with_its_undo() {
    let store = Store::at(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/format-2"));
    let path = &store.sessions()[0].path;
    let session = Session::read(path).unwrap().0;
    assert_eq!(
        session.text().unwrap().parse::<toml::Table>(),
        std::fs::read_to_string(path).unwrap().replacen("format = 2", "format = 4", 1).parse()
    );
    let saved = &session.studies[session.find(Some("ceramic")).unwrap()];
    assert!(
        saved.history.next(Move::Undo).unwrap().applied_to(&saved.text).unwrap().contains("scale = 9000")
    );
    assert_eq!(store.settings().unwrap().notation().with_cost_rates().cost_rate(1.0), "€24 per d");
}

#[test]
fn a_format_3_session_opens_whole_with_how_its_records_were_read() {
    let store = Store::at(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/format-3"));
    let path = &store.sessions()[0].path;
    let session = Session::read(path).unwrap().0;
    assert_eq!(
        session.text().unwrap().parse::<toml::Table>(),
        std::fs::read_to_string(path).unwrap().replacen("format = 3", "format = 4", 1).parse()
    );
    assert_eq!(session.studies.len(), 4);
    assert!(session.recipes[0].headings.iter().any(|heading| heading == "Order Type"));
}

#[test]
fn a_format_4_session_opens_whole_with_its_runs_and_their_curves() {
    let store = Store::at(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/format-4"));
    let path = &store.sessions()[0].path;
    let session = Session::read(path).unwrap().0;
    assert_eq!(
        session.text().unwrap().parse::<toml::Table>(),
        std::fs::read_to_string(path).unwrap().parse()
    );
    let opening::Opened::Session { studies, .. } = store.open(Source::Session(Box::new(session))).unwrap()
    else {
        panic!("no session")
    };
    let study = &studies[0].study;
    let [steered, tempered] =
        [0, study.runs.len() - 1].map(|place| study.runs[place].history.as_ref().unwrap());
    assert!(steered.steered[0].steering.reheat && steered.samples().len() > 100 && study.runs[0].is_overlaid);
    assert!(tempered.ladder.is_some() && matches!(study.saved_start(), crate::search::Start::Recalled(_)));
}

#[test]
fn no_name_leaves_the_folder_or_meets_another() {
    let (_folder, store) = empty();
    let mut names =
        ["../up", "/etc/x", "..", ".", "a.b", "a%2Eb", "a b", "펌프 3호기", "a\\b", ".hidden", "x.toml"];
    for name in names {
        assert!(matches!(store.save_session(name, &fixture(), Expect::Nothing), Ok(Saved::As(_))), "{name}");
        assert_eq!(store.session_path(name).unwrap().parent(), Some(store.subfolder("sessions").as_path()));
    }
    let mut listed: Vec<String> = store.sessions().into_iter().map(|listed| listed.name).collect();
    listed.sort();
    names.sort();
    assert_eq!(listed, names);
    for name in ["", "  ", "a\x1b[2J", &"긴".repeat(100)] {
        assert!(store.session_path(name).is_err(), "{name}");
    }
}

#[test]
fn a_save_never_replaces_what_it_has_not_seen() {
    let (_folder, store) = empty();
    let Ok(Saved::As(first)) = store.save_session("a", &fixture(), Expect::Nothing) else {
        panic!("not saved")
    };
    let mut other = fixture();
    other.view.zoomed = false;
    assert_eq!(store.save_session("a", &other, Expect::Nothing), Ok(Saved::Conflict));
    assert!(matches!(store.save_session("a", &other, Expect::Text(first.clone())), Ok(Saved::As(_))));
    assert_eq!(store.save_session("a", &fixture(), Expect::Text(first)), Ok(Saved::Conflict));
    assert_eq!(Session::read(&store.sessions()[0].path).unwrap().0, other);
}

#[test]
fn damaged_and_newer_files_are_explained_and_left_alone() {
    let whole = fixture().text().unwrap();
    for (text, cause) in [
        (&whole[..whole.len() / 8], "line"),
        (&whole.replacen("format = 4", "format = 5\nnew = 1", 1), "newer Sparewise"),
    ] {
        let (_folder, store) = empty();
        let paths = ["sessions/a.toml", "autosave/1.toml"].map(|file| store.subfolder(file));
        paths.iter().for_each(|path| _ = store.write(path, text, Expect::Nothing).unwrap());
        assert!(
            store.save_session("a", &fixture(), Expect::Anything).unwrap_err().to_string().contains(cause)
        );
        let Resumed { slot, source: resumed, .. } = resume(&store);
        assert!(resumed.unwrap().unwrap_err().to_string().contains(cause));
        slot.save(&fixture(), SystemTime::now()).unwrap();
        assert!(paths.iter().all(|path| std::fs::read_to_string(path).unwrap() == text));
    }
}

#[test]
fn each_dashboard_has_its_own_autosave_and_unsaved_work_is_kept() {
    let (_folder, store) = empty();
    let mut unsaved = fixture();
    unsaved.unsaved = true;
    let first = Slot::free(&store);
    first.save(&unsaved, SystemTime::now()).unwrap();
    let Resumed { slot: second, source: Some(Ok(Source::Session(copied))), .. } = resume(&store) else {
        panic!()
    };
    assert_ne!(second.path, first.path);
    assert_eq!((copied.text(), left_behind(&store).len()), (unsaved.text(), 0));
    let path = first.path.clone();
    drop((first, second));
    assert_ne!(Slot::free(&store).path, path);
    assert_eq!(left_behind(&store)[0].path, path);
}

#[test]
fn a_setting_is_remembered_with_its_comment_and_a_broken_file_is_not_touched() {
    let (_folder, store) = empty();
    let path = store.subfolder("settings.toml");
    for (before, after) in
        [("theme = \"dark\" # evenings\n", "theme = \"light\" # evenings\n"), ("thme = 1\n", "thme = 1\n")]
    {
        store.write(&path, before, Expect::Anything).unwrap();
        assert_eq!(store.remember("theme", "light").is_ok(), before != after);
        assert_eq!(std::fs::read_to_string(&path).unwrap(), after);
    }
}

#[test]
fn a_broken_theme_is_reported_with_its_line() {
    let (_folder, store) = empty();
    store
        .write(&store.subfolder("themes/mine.toml"), "[styles]\naccent = \"purpel\"\n", Expect::Nothing)
        .unwrap();
    let (themes, faults) = store.themes();
    let fault = faults[0].to_string();
    assert!(
        themes.len() == 6 && fault.starts_with("themes/mine.toml, line 2") && fault.contains("not a colour"),
        "{fault}"
    );
}

#[test]
fn the_manual_gives_the_default_settings() {
    let sample =
        include_str!("../../docs/config.md").split("```toml").nth(1).unwrap().split("```").next().unwrap();
    assert_eq!(settings::Settings::parse(sample), Ok(Default::default()));
    assert_eq!(settings::Settings::parse("display.time = 'Days'").unwrap().notation().time(48.0), "2 d");
}

#[test]
fn only_our_own_leftovers_are_cleared_away() {
    let (_folder, store) = empty();
    let files = [".a.toml.backup", ".a.toml.swp", ".sparewise-x1Y2z3.partial"]
        .map(|name| store.subfolder("sessions").join(name));
    std::fs::create_dir_all(store.subfolder("sessions")).unwrap();
    files.iter().for_each(|path| std::fs::write(path, "mine").unwrap());
    store.save_session("a", &fixture(), Expect::Nothing).unwrap();
    assert_eq!(files.map(|path| path.exists()), [true, true, false]);
}

#[test]
#[cfg(unix)]
fn a_save_keeps_links_and_modes() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempdir().unwrap();
    let [link, file, twin] = ["link", "file", "twin"].map(|name| folder.path().join(name));
    symlink("file", &link).unwrap();
    crate::store::disk::write(&link, "a long first text").unwrap();
    std::fs::set_permissions(&file, PermissionsExt::from_mode(0o640)).unwrap();
    crate::store::disk::write(&link, "a second text").unwrap();
    assert!(link.is_symlink() && file.metadata().unwrap().permissions().mode() & 0o777 == 0o640);
    std::fs::hard_link(&file, &twin).unwrap();
    crate::store::disk::write(&file, "third").unwrap();
    assert_eq!(
        (std::fs::read_to_string(twin).unwrap().as_str(), folder.path().read_dir().unwrap().count()),
        ("third", 3)
    );
}
