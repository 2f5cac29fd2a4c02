use crossterm::event::{KeyEventKind, MouseButton, MouseEvent, MouseEventKind};

use super::*;
use crate::kinds::examples;
use crate::store::session::Session;
use crate::store::source::Source;
use crate::study::document::Document;
use crate::study::schema::value_type::ValueType;
use crate::tui::state::form::Subject;

#[test]
fn an_edit_recomputes_and_undo_brings_the_answer_back() {
    let mut driver = Driver::new();
    driver.settle().sees("Maintain every 29.8 h").sees("costs 3,500 a year");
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
}

#[test]
fn values_that_do_not_go_together_are_kept_and_flagged() {
    let mut driver = Driver::new();
    driver.select("block").press("enter").enter("9x9").settle().sees("No answer").sees("! 9 × 9");
    let mut next = driver.beside();
    next.load(Source::Session(Box::new(Session::parse(&driver.app.autosave().text().unwrap(), "").unwrap())));
    next.select("search.method")
        .press("del")
        .select("size")
        .press("enter")
        .enter("9x12")
        .settle()
        .sees("Maintain every");
    assert_eq!(next.press("u u u").typed("block"), Some("3 × 3"));
}

#[test]
fn a_number_is_in_the_unit_shown_and_a_doubtful_comma_is_explained() {
    let mut driver = Driver::new();
    driver
        .press("o")
        .enter("replace-a-bearing")
        .select("display.time")
        .press("→")
        .settle()
        .sees("375 d")
        .sees("Replace it every 17 weeks (117 d)")
        .sees("€1,570 a year");
    assert_eq!(driver.select("life.scale").press("enter").enter("400").typed("life.scale"), Some("400 d"));
    driver.select("life.shape").press("enter").enter("1,200").sees("was read as 1.2");
    assert_eq!(
        driver.select("cost.failure").press("enter").enter("€20,000 ").press("→").typed("cost.failure"),
        Some("€22000")
    );
}

#[test]
fn the_form_folds_rare_fields_and_hides_idle_ones() {
    let mut driver = Driver::new();
    let keys = |driver: &Driver| {
        driver.app.tab().rows().into_iter().map(|row| row.key).collect::<Vec<_>>().join(" ")
    };
    assert!(
        !keys(driver.press("3")).contains("cycles") && keys(driver.press("end enter")).contains("cycles")
    );
    assert!(
        !keys(&driver).contains("duration.repair")
            && keys(driver.select("criterion").press("→")).contains("duration.repair")
    );
}

#[test]
fn tab_completes_keys_and_values() {
    let mut driver = Driver::new();
    assert_eq!(
        driver.press(": m e t h tab").sees("genetic").press("g tab enter").typed("search.method"),
        Some("genetic")
    );
    assert_eq!(driver.press("4 : s u b tab 2 . n tab tab").enter("b").typed("subsystem.2.name"), Some("2b"));
}

#[test]
fn a_large_study_shows_an_edit_before_it_is_read_again() {
    let mut driver = Driver::new();
    let text = "kind = 'standby'\nlimits.cost = 900\n".to_owned()
        + &"[[subsystem]]\nparts = [{ reliability = 0.9, uses.cost = 1 }]\n".repeat(600);
    driver.load(Source::of_document(Document::parse(&text, "").unwrap(), None).unwrap());
    assert_eq!(driver.select("limits.cost").press_ahead("→").typed("limits.cost"), Some("950"));
    driver.select("redundancy").press_ahead("→ u u U").sees("active");
    assert_eq!(driver.typed("redundancy"), Some("cold"));
    driver.work_disk();
    assert_eq!((driver.typed("redundancy"), driver.typed("limits.cost")), (Some("cold"), Some("950")));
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
fn every_choice_of_every_example_can_be_changed() {
    for (_, example) in examples() {
        let mut driver = Driver::new();
        driver
            .load(Source::of_document(example.document().unwrap(), None).unwrap())
            .app
            .tab_mut()
            .is_unfolded = true;
        for row in driver.app.tab().rows() {
            if matches!(row.subject, Subject::Field(field) if matches!(field.value_type, ValueType::Choice(_)))
            {
                let before = driver.typed(&row.key).map(str::to_owned);
                assert_ne!(
                    driver.select(&row.key).press("→").typed(&row.key),
                    before.as_deref(),
                    "{} {}",
                    example.name,
                    row.key
                );
                assert_eq!(*driver.press("u").app.tab().study.draft.text, *example.text);
            }
        }
    }
}

#[test]
fn subsystems_are_added_edited_and_deleted_in_the_table() {
    let mut driver = Driver::new();
    driver.press("4 enter ↓ ^A").sees("Your present design no longer fits").enter("quad 밸브");
    driver.press("→ →").enter("99%").press("^P ^N").enter("Power").settle().sees("밸브");
    assert_eq!(driver.typed("subsystem.3.parts.2.reliability"), Some("99%"));
    assert_eq!(driver.typed("subsystem.3.parts.2.uses.power"), Some("0"));
    assert_eq!(driver.press("^D ↑ ^D").typed("subsystem.3.name"), Some("3"));
    driver.press("^D ^D ^D ^D ^D").settle().sees("there are 0 subsystems");
    assert_eq!(driver.press("^U").app.tab().study.draft.inputs.items("subsystem").len(), 1);
}

#[test]
fn an_empty_list_starts_with_a_row_that_works() {
    let mut driver = Driver::new();
    driver
        .select("design")
        .press("enter")
        .sees("none yet")
        .press("^A ^A → > ← >")
        .settle()
        .sees("Maintain every 30.5 h, block 3 × 3");
    assert_eq!(driver.typed("design.2.block"), Some("3 × 3"));
    driver.press("esc 2").select("unit").press("enter ^A ^A").settle().sees("2 units");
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
