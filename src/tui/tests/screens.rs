use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use proptest::prelude::*;

use super::*;
use crate::kinds::KINDS;
use crate::text::is_unsafe;
use crate::tui::commands::{BINDINGS, Context};
use crate::tui::job::Job;
use crate::tui::state::dialog::Dialog;

/// Keys that lead to every pane, graphic and dialog.
const TOUR: [&str; 24] = [
    "enter",
    "x enter",
    "esc z",
    "tab",
    "tab",
    "c",
    "tab",
    "tab",
    "z tab ?",
    "esc o",
    "esc :",
    "esc 2",
    "3 c c",
    "4 enter",
    "enter",
    "esc esc n",
    "esc 5 w enter",
    "c",
    "esc v",
    "esc → o",
    "c h o enter",
    "n esc ^S",
    "esc u u",
    "1",
];

#[test]
fn each_study_at_80_by_24() {
    let mut driver = Driver::new();
    for (kind, number) in KINDS.iter().zip(1..) {
        driver.press(&number.to_string()).settle();
        (0..30).for_each(|_| driver.app.tick());
        insta::assert_snapshot!(kind.name(), driver.screen());
    }
}

#[test]
fn a_large_screen_and_the_dialogs() {
    let mut driver = Driver::new();
    insta::assert_snapshot!("zoomed-chart", driver.press("tab tab z → →").settle().screen());
    insta::assert_snapshot!("subsystems", driver.press("z tab tab tab 4 enter").settle().screen());
    insta::assert_snapshot!("picker", driver.press("esc o").screen());
    driver.app.screen = Rect::new(0, 0, 140, 40);
    insta::assert_snapshot!("large", driver.press("esc 2").settle().screen());
}

#[test]
fn everything_draws_at_every_size_and_in_ascii() {
    let mut driver = Driver::at(
        TempDir::new().unwrap().into(),
        &Environment { locale: "c".to_owned(), ..Default::default() },
    );
    for keys in TOUR {
        driver.press(keys).settle();
        for width in [1, 2, 3, 20, 59, 60, 61, 77, 78, 80, 109, 130, 250] {
            for height in [1, 2, 3, 17, 18, 19, 24, 34, 70] {
                driver.app.screen = Rect::new(0, 0, width, height);
                let screen = driver.screen();
                assert!(screen.is_ascii(), "{keys}:\n{screen}");
                assert!(
                    width < 20 || screen.contains("Needs 60x18") == (width < 60 || height < 18),
                    "{keys}:\n{screen}"
                );
            }
        }
    }
}

#[test]
fn wide_characters_keep_the_border_and_the_cursor_in_place() {
    let mut driver = Driver::new();
    driver.settle().select("name").press("enter");
    for length in 1..20 {
        driver.press("펌");
        let frame = view::draw(&driver.app);
        let screen = driver.screen();
        let cursor = frame.cursor.unwrap();
        assert_eq!(frame.cells[(25, cursor.y)].symbol(), "┃", "{length}:\n{screen}");
        assert_eq!(frame.cells[(cursor.x - 2, cursor.y)].symbol(), "펌", "{length}:\n{screen}");
    }
}

#[test]
fn the_manual_lists_every_key() {
    let section = |(context, title): (Context, &str)| {
        let rows = crate::tui::commands::of(context)
            .map(|binding| format!("| `{}` | {} |\n", binding.shown, binding.help));
        format!("## {title}\n\n| Key | Does |\n|---|---|\n{}", rows.collect::<String>())
    };
    let tables = Context::TITLES.map(section).join("\n");
    assert!(
        include_str!("../../../docs/keys.md").ends_with(&tables),
        "docs/keys.md must end with:\n{tables}"
    );
}

/// Runs the work of the study in view and of any analysis, and stops what is not done soon.
fn run_briefly(driver: &mut Driver) {
    for task in driver.tasks() {
        let id = task.id;
        let (sender, done) = std::sync::mpsc::channel();
        std::thread::spawn(move || sender.send(updates(task)));
        let sent = done.recv_timeout(Duration::from_millis(40)).or_else(|_| {
            let analyses = driver.app.dialogs.iter().filter_map(|dialog| {
                if let Dialog::Analysis(analysis) = dialog { analysis.job.as_ref() } else { None }
            });
            analyses.chain(driver.app.tabs.iter().flat_map(|tab| &tab.job)).for_each(|job| job.stop());
            done.recv()
        });
        sent.expect("a solver panicked").into_iter().for_each(|update| _ = driver.app.job_update(id, update));
    }
}

#[test]
#[should_panic(expected = "a solver panicked")]
fn the_random_test_sees_a_solvers_panic() {
    let mut driver = Driver::new();
    let (_job, task) = Job::new(Default::default(), Default::default(), |_| panic!("planted"));
    driver.app.effects.push(Effect::Start(task));
    run_briefly(&mut driver);
}

#[test]
fn every_analysis_of_every_kind_ends_and_draws() {
    let mut driver = Driver::new();
    for (kind, number) in KINDS.iter().zip(1..) {
        let key = kind.schema.own_fields().find(|field| field.key == "search.seed").unwrap().key;
        driver.press(&number.to_string()).settle().select(key);
        for (keys, title) in
            [("w enter", "Sweep of"), ("n", "moves the answer"), ("v", "The simulation agrees")]
        {
            driver.press(keys).settle().sees(title).press("c → ↓").sees(title).press("esc");
        }
    }
}

fn events() -> impl Strategy<Value = Event> {
    let keys: Vec<Key> = BINDINGS.iter().flat_map(|binding| binding.keys).map(|(key, _)| *key).collect();
    let frequent = [KeyCode::Enter, KeyCode::Down, KeyCode::Right, KeyCode::Esc].map(Key::Code).to_vec();
    let kinds =
        vec![MouseEventKind::Down(MouseButton::Left), MouseEventKind::ScrollDown, MouseEventKind::ScrollUp];
    // No slash, so that no prompt can name a file outside the test's folder.
    let pastes = vec![
        "0",
        "1e308",
        "-1",
        "nan",
        "q\r\x1b[2J",
        "펌프👩‍🔬\u{301}",
        "2x2",
        "a=1",
        "..",
        "",
        "1,1 2,2",
        "units=1..3",
    ];
    prop_oneof![
        10 => prop::sample::select(keys).prop_map(event),
        8 => prop::sample::select(frequent).prop_map(event),
        2 => prop::sample::select(pastes).prop_map(|text| Event::Paste(text.to_owned())),
        1 => (0..150u16, 0..50u16).prop_map(|(width, height)| Event::Resize(width, height)),
        2 => (prop::sample::select(kinds), 0..100u16, 0..30u16).prop_map(|(kind, column, row)| Event::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE })),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 50, ..crate::numeric::property_cases(60) })]

    #[test]
    fn random_input_never_panics_and_can_always_be_saved(study in 0..KINDS.len(), events in prop::collection::vec(events(), 150)) {
        let mut driver = Driver::new();
        driver.app.show_at(study);
        driver.settle();
        for event in events {
            if let Event::Resize(width, height) = event {
                driver.app.screen = Rect::new(0, 0, width, height);
            }
            driver.app.input(event);
            driver.app.tick();
            driver.work_disk();
            run_briefly(&mut driver);
            prop_assert!(!driver.screen().replace('\n', "").contains(is_unsafe));
        }
        let session = driver.app.autosave();
        prop_assert_eq!(crate::store::session::Session::parse(&session.text().unwrap(), ""), Ok(session));
    }
}
