use super::*;
use crate::store::autosave::Slot;
use crate::store::source::Source;

fn names(driver: &Driver) -> Vec<String> {
    let mut names: Vec<String> = driver.store.sessions().into_iter().map(|listed| listed.name).collect();
    names.sort();
    names
}

#[test]
fn a_session_is_saved_duplicated_renamed_and_deleted() {
    let mut driver = Driver::new();
    driver.press("2 → 1 ^S").enter("../펌프 1.0").sees("Saved the session");
    assert!(!driver.app.is_unsaved());
    driver.press("o ^R").enter("wall").press("^D").enter("spare");
    assert_eq!(names(&driver), ["spare", "wall"]);
    driver.press("s p a r e ^X n ^X y esc → ^S").sees("Saved the session \"wall\"");
    assert_eq!(names(&driver), ["wall"]);
    let mut other = driver.beside();
    assert_eq!(other.press("o").enter("wall").typed("size"), Some("6 × 6"));
    assert_eq!(other.press("2").typed("load"), Some("1.1"));
}

#[test]
fn two_dashboards_never_overwrite_each_other_unasked() {
    let mut first = Driver::new();
    let mut second = first.press("^S").enter("wall").beside();
    second.press("^S").enter("wall").sees("exists already").press("n o").enter("wall");
    first.press("→ ^S");
    second.press("← ^S").sees("was changed elsewhere").press("n");
    assert_eq!(first.beside().press("o").enter("wall").typed("size"), Some("6 × 6"));
    second.press("^S y");
    assert_eq!(first.beside().press("o").enter("wall").typed("size"), Some("4 × 4"));
}

#[test]
fn opening_asks_before_it_discards() {
    let (mut driver, ..) = with_file();
    assert_eq!(driver.press("→ o").enter("camera").typed("replace"), Some("all"));
    driver.press("o").enter("wall.toml").sees("unsaved changes").press("n esc 6");
    assert_eq!(driver.typed("size"), Some("6 × 6"));
    assert_eq!(driver.press("o").enter("wall.toml").press("y").typed("size"), Some("5 × 5"));
    assert_eq!(driver.app.tabs.len(), 7);
}

#[test]
fn a_file_is_not_replaced_by_a_study_that_would_not_open() {
    let (mut driver, path, text) = with_file();
    driver.select("size").press("← ← ← ^S").sees("Not saved");
    assert_eq!(std::fs::read_to_string(path).unwrap(), text);
}

#[test]
fn a_study_file_is_saved_back_with_its_comments() {
    let mut driver = Driver::new();
    let path = driver.folder.path().join("wall.toml");
    let text = driver.app.tab().study.draft.text.to_string();
    std::fs::write(&path, text.trim_end().replace('\n', "\r\n")).unwrap();
    assert!(!driver.press("o w a l tab enter").sees("wall.toml").app.is_unsaved());
    driver.select("cost.failure").press("→ ^S");
    assert_eq!(std::fs::read_to_string(&path).unwrap(), text.replace("failure = 100", "failure = 110"));
    std::fs::write(&path, &text).unwrap();
    driver.press("→ ^S").sees("Are you sure?");
    assert_eq!(std::fs::read_to_string(&path).unwrap(), text);
}

#[test]
fn a_resumed_session_knows_what_is_unsaved() {
    let mut driver = Driver::new();
    driver.press("→ ^S").enter("wall").press("2 →");
    let mut resumed = driver.beside();
    resumed.load(Source::Session(Box::new(driver.app.autosave())));
    assert_eq!(
        resumed
            .app
            .tabs
            .iter()
            .map(|tab| &tab.study.draft)
            .filter(|draft| draft.is_unsaved())
            .map(|draft| draft.kind.name())
            .collect::<Vec<_>>(),
        ["load-sharing"]
    );
    resumed.sees("wall *").press("^S").sees("Saved the session");
}

#[test]
fn a_failed_save_shows_and_keeps_the_changes_unsaved() {
    let mut driver = Driver::new();
    std::fs::write(driver.folder.path().join("config"), "a file in the folder's place").unwrap();
    assert!(driver.press("→ ^S").enter("wall").sees("Not saved").app.is_unsaved());
}

#[test]
fn the_theme_is_remembered_and_no_color_sets_no_colour() {
    let mut driver = Driver::new();
    assert_eq!(driver.press("t").beside().app.appearance.theme().name, "dark");
    let plain = Driver::at(driver.folder.clone(), &Environment { no_color: true, ..Default::default() });
    let cells = view::draw(&plain.app).cells;
    assert!(cells.content.iter().all(|cell| (cell.fg, cell.bg) == Default::default()));
    assert!(cells[(2, 4)].modifier.contains(ratatui::style::Modifier::REVERSED));
}

/// A dashboard that has opened a file, with the file's path and text.
fn with_file() -> (Driver, std::path::PathBuf, String) {
    let mut driver = Driver::new();
    let path = driver.folder.path().join("wall.toml");
    let text = driver.app.tab().study.draft.text.to_string();
    std::fs::write(&path, &text).unwrap();
    driver.press("o").enter("wall.toml");
    (driver, path, text)
}

fn resumed(driver: &Driver) -> Driver {
    let mut next = driver.beside();
    next.app.screen.width = 250;
    next.app.resume(Some(next.store.open(Source::Session(Box::new(driver.app.autosave())))));
    next
}

#[test]
fn a_file_that_changed_meanwhile_is_read_again_unless_that_would_lose_an_edit() {
    let (mut driver, path, text) = with_file();
    std::fs::write(&path, text.replace("failure = 100", "failure = 777")).unwrap();
    let mut next = resumed(&driver);
    assert_eq!(next.sees("was read again").typed("cost.failure"), Some("777"));
    assert!(!next.app.is_unsaved());
    assert_eq!(next.press("u").typed("cost.failure"), Some("100"));
    let mut next = resumed(driver.press("→"));
    assert_eq!(next.sees("This is your unsaved version").typed("size"), Some("6 × 6"));
    next.press("^S").sees("Are you sure?");
    std::fs::write(&path, "kind = ").unwrap();
    assert!(resumed(driver.press("u")).sees("cannot be used").app.is_unsaved());
}

#[test]
fn the_only_copy_of_a_deleted_file_is_never_given_up_unasked() {
    let (mut driver, path, text) = with_file();
    let slot = Slot::free(&driver.store);
    slot.save(&driver.app.autosave(), std::time::SystemTime::now()).unwrap();
    let kept = slot.path.clone();
    drop(slot);
    assert_eq!(Slot::free(&driver.store).path, kept);
    std::fs::remove_file(&path).unwrap();
    assert_ne!(Slot::free(&driver.store).path, kept);
    let mut next = resumed(&driver);
    assert!(next.sees("the only copy").app.is_unsaved());
    driver.press("o").sees("autosave 1").press("esc X").sees("unsaved changes");
    next.press("^S");
    assert_eq!(std::fs::read_to_string(&path).unwrap(), text);
}

#[test]
fn a_file_in_a_guessed_encoding_says_so_and_keeps_its_bytes_when_saved() {
    let (mut driver, path, text) = with_file();
    let text = text.replace("Lee, Kang and Shin's lattice", "Стена камер").replace('×', "x");
    let bytes = encoding_rs::WINDOWS_1251.encode(&text).0.into_owned();
    std::fs::write(&path, &bytes).unwrap();
    driver
        .press("o")
        .enter("wall.toml")
        .settle()
        .sees("warning")
        .press("tab z")
        .sees("guessed as windows-1251")
        .press("z tab tab tab tab tab tab → ^S")
        .sees("wall.toml.orig");
    assert!(std::fs::read_to_string(&path).unwrap().contains("Стена камер"));
    assert_eq!(std::fs::read(path.with_added_extension("orig")).unwrap(), bytes);
}

#[test]
fn a_session_finds_a_study_beside_the_file_that_named_it() {
    let mut driver = Driver::new();
    let write = |name: &str, text: &str| std::fs::write(driver.folder.path().join(name), text).unwrap();
    std::fs::create_dir(driver.folder.path().join("plant")).unwrap();
    write("plant/whole.toml", "kind = \"system\"\ncomponent.a.study = \"part.toml\"");
    write("plant/part.toml", "kind = \"system\"\ncomponent.x.unreliability = 0.125");
    write("part.toml", "kind = \"system\"\ncomponent.x.unreliability = 0.5");
    driver.press("o").enter("plant/whole.toml").press("S").enter("site");
    let mut later = driver.beside();
    later.press("o").enter("site").settle();
    assert_eq!(
        later
            .app
            .tab()
            .study
            .solved
            .as_ref()
            .unwrap()
            .solution
            .score()
            .value
            .number()
            .map(|chance| (chance * 1e6).round()),
        Some(125_000.0)
    );
}

#[test]
fn quitting_after_a_failed_autosave_asks_first() {
    let mut driver = Driver::new();
    let quits = |driver: &Driver| driver.app.effects.iter().any(|effect| matches!(effect, Effect::Quit));
    driver.press("→").app.autosaved(Err(crate::Error::Io("The disk is full.".to_owned())));
    assert!(!quits(driver.press("q").sees("Quit all the same?").press("n")));
    let copy = crate::store::autosave::rescue(&driver.app.autosave()).unwrap();
    assert_eq!(crate::store::session::Session::read(&copy).unwrap().0, driver.app.autosave());
    std::fs::remove_file(copy).unwrap();
    assert!(quits(driver.press("q y")));
}
