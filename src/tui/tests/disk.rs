//! The drawing loop never touches the disk, and never waits for it.

use super::*;

fn files(driver: &Driver) -> usize {
    driver.store.sessions().len()
}

#[test]
fn keys_typed_ahead_wait_for_what_they_depend_on() {
    let mut driver = Driver::new();
    driver.press_ahead("^S w a l l enter o f y f f e enter");
    assert_eq!((files(&driver), driver.kind()), (0, "lattice"));
    driver.work_disk().sees("Mix parts");
    assert_eq!((files(&driver), driver.kind()), (1, "standby"));
}

#[test]
fn an_edit_during_a_save_is_shown_at_once_and_stays_unsaved() {
    let mut driver = Driver::new();
    driver.press("^S").enter("wall").press_ahead("→ ^S →").sees("7 × 7");
    assert!(driver.work_disk().app.is_unsaved());
    assert_eq!(driver.beside().press("o").enter("wall").typed("size"), Some("6 × 6"));
    driver.press_ahead("^S → ^S → ^S").work_disk().sees("Saved the session");
    assert!(!driver.app.is_unsaved() && driver.app.dialogs.is_empty());
    assert_eq!(driver.beside().press("o").enter("wall").typed("size"), Some("9 × 9"));
}

#[test]
fn a_disk_that_does_not_answer_is_named_and_can_be_left() {
    let mut driver = Driver::new();
    driver.press("o f y f f e").press_ahead("enter");
    (0..5).for_each(|_| driver.app.tick());
    driver.sees("Waiting for the disk").press_ahead("esc esc 2").work_disk();
    assert_eq!(driver.kind(), "load-sharing");
}
