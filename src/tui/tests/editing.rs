use crossterm::event::{KeyEventKind, MouseButton, MouseEvent, MouseEventKind};

use super::*;
use crate::kinds::{KINDS, examples};
use crate::store::source::Source;
use crate::study::schema::value_type::ValueType;
use crate::tui::state::form::{self, Subject};

#[test]
fn an_edit_recomputes_and_undo_brings_the_answer_back() {
    let mut driver = Driver::new();
    driver.settle().sees("Maintain every 29.8 h").sees("0.39976 per h (exact)");
    driver
        .select("cost.failure")
        .press("enter")
        .enter("1000")
        .settle()
        .sees("Maintain every 18.6 h")
        .sees("untitled *");
    driver.press("u").settle().sees("Maintain every 29.8 h");
    assert!(!driver.app.is_unsaved());
    assert_eq!(driver.press("U →").typed("cost.failure"), Some("1100"));
}

#[test]
fn a_bad_value_is_explained_and_the_good_one_kept() {
    let mut driver = Driver::new();
    driver.settle().select("life.rate").press("enter").enter("-3").sees("-3 is not valid").sees("Kept 0.02.");
    assert!(driver.tasks().is_empty());
    assert_eq!(driver.enter("390 fpmh").typed("life.rate"), Some("390 fpmh"));
    assert_eq!(driver.select("block").press("enter").enter("9x9").typed("block"), Some("3 × 3"));
}

#[test]
fn a_paste_is_text_and_a_release_is_nothing() {
    let mut driver = Driver::new();
    driver.select("name").app.input(Event::Paste("q2\r\x1b[2Jr".to_owned()));
    driver.app.input(Event::Key(KeyEvent::new_with_kind(
        KeyCode::Char('x'),
        KeyModifiers::NONE,
        KeyEventKind::Release,
    )));
    assert_eq!(driver.press("enter").typed("name"), Some("q2 \u{fffd}[2Jr"));
    driver.press("tab").app.input(Event::Paste("q".to_owned()));
    assert!(
        driver.kind() == "lattice" && !driver.app.effects.iter().any(|effect| matches!(effect, Effect::Quit))
    );
}

#[test]
fn another_distribution_keeps_the_mean_life_and_the_old_one_comes_back() {
    let mut driver = Driver::new();
    driver.select("life.distribution").press("→");
    let mean = crate::study::common::read_life(&driver.app.tab().study.draft.inputs).unwrap().mean();
    crate::numeric::assert_close(mean, 50.0, 1e-5);
    assert_eq!((driver.typed("life.distribution"), driver.typed("life.rate")), (Some("weibull"), None));
    assert_eq!(driver.press("→ →").typed("life.rate"), Some("0.02"));
}

#[test]
fn every_choice_of_every_example_can_be_changed_or_says_why_not() {
    for (_, example) in examples() {
        let mut driver = Driver::new();
        let source = Source::of_document(example.document().unwrap(), None).unwrap();
        driver.load(source.clone());
        for row in form::rows(&driver.app.tab().study.draft.inputs) {
            if matches!(row.subject, Subject::Field(field) if matches!(field.value_type, ValueType::Choice(_)))
            {
                driver.load(source.clone());
                let before = driver.typed(&row.key).map(str::to_owned);
                let is_changed = driver.select(&row.key).press("→").typed(&row.key) != before.as_deref();
                assert!(is_changed || driver.app.refusal.is_some(), "{} {}", example.name, row.key);
                assert!(
                    is_changed
                        || row.key == "search.method"
                        || !KINDS.iter().any(|study| study.examples[0].name == example.name),
                    "{:?}",
                    driver.app.refusal
                );
            }
        }
    }
}

#[test]
fn subsystems_are_added_edited_and_deleted_in_the_table() {
    let mut driver = Driver::new();
    driver.press("4 enter ↓ a").sees("Your present design no longer fits").press("enter").enter("밸브");
    driver.press("→ → enter").enter("99%").press("p n").enter("Power").settle().sees("밸브");
    assert_eq!(driver.typed("subsystem.3.parts.2.reliability"), Some("99%"));
    assert_eq!(driver.typed("subsystem.3.parts.2.uses.power"), Some("0"));
    assert_eq!(driver.press("d ↑ d").typed("subsystem.3.name"), Some("3"));
    driver.press("d d d d d").sees("there are 0 subsystems");
    assert_eq!(driver.app.tab().study.draft.inputs.items("subsystem").len(), 1);
}

#[test]
fn an_empty_list_starts_with_a_row_that_works() {
    let mut driver = Driver::new();
    driver
        .select("design")
        .press("enter")
        .sees("none yet")
        .press("a a → + ← +")
        .settle()
        .sees("Maintain every 30.5 h, block 3 × 3");
    assert_eq!(driver.typed("design.2.block"), Some("3 × 3"));
    driver.press("esc 2").select("unit").press("enter a a").settle().sees("2 units");
}

#[test]
fn units_are_marked_by_key_and_by_mouse() {
    let mut driver = Driver::new();
    driver.settle().press("tab tab tab ↓ → x").settle().sees("replace 2,2 first");
    let at = view::draw(&driver.app).cells;
    let mark = at.area.positions().find(|at_| at_.x > 56 && at[*at_].symbol() == "◆").unwrap();
    let click = MouseEvent {
        kind: MouseEventKind::Down(MouseButton::Left),
        column: mark.x + 2,
        row: mark.y,
        modifiers: KeyModifiers::NONE,
    };
    driver.app.input(Event::Mouse(click));
    assert_eq!(driver.typed("now.failed"), Some("2,2 2,3"));
    driver.settle().press("m").app.input(Event::Mouse(click));
    assert_eq!(driver.typed("now.failed"), Some("2,2 2,3"));
}

#[test]
fn shortcuts_follow_the_keys_under_other_layouts_and_text_does_not() {
    let mut driver = Driver::new();
    assert!(driver.press("я").app.zoomed && !driver.press("ㅋ").app.zoomed);
    driver.press("가").sees("switch the keyboard's layout").press("Ж").enter("name=яㅋ");
    assert_eq!(driver.typed("name"), Some("яㅋ"));
}
