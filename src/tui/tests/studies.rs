//! Starting a study of one's own, and keeping many.

use super::*;

fn names(driver: &Driver) -> Vec<String> {
    driver.app.tabs.iter().skip(5).map(|tab| tab.study.draft.name()).collect()
}

#[test]
fn a_new_study_leads_through_its_starter_values() {
    let mut driver = Driver::new();
    driver
        .press("N")
        .sees("When should I replace it?")
        .press("enter")
        .settle()
        .sees("? 100")
        .sees("made-up starter values");
    driver.enter("2.5").enter("9k").press("enter").enter("4000").settle().sees("cost.preventive.");
    driver
        .select("cost.preventive")
        .press("enter")
        .enter("300")
        .settle()
        .sees("Replace it every 17 weeks (2,810 h)")
        .sees("such as 4 months");
    assert!(!driver.screen().contains("starter") && !driver.app.tab().study.draft.text.contains("starter"));
}

#[test]
fn studies_are_duplicated_renamed_moved_compared_and_closed() {
    let mut driver = Driver::new();
    driver
        .press("o")
        .enter("replace-a-bearing")
        .press("D D R")
        .enter("Ceramic")
        .press(":")
        .enter("life.scale=2 y")
        .press("(");
    assert_eq!(names(&driver), ["Replace a bearing", "Ceramic", "Replace a bearing copy"]);
    driver
        .press("b")
        .enter("6 7")
        .settle()
        .sees("Ceramic has the best cost rate")
        .sees("life.scale")
        .sees("2 y")
        .press("c")
        .sees("b Ceramic");
    driver.press("esc S").enter("bearings").press("^P X");
    assert!(driver.app.is_unsaved() && names(&driver).len() == 2);
    let mut next = driver.beside();
    assert_eq!(next.press("o").enter("bearings").press("u").typed("life.scale"), Some("9000"));
    next.press("X").sees("unsaved changes").press("y X X X X X X X").sees("the last study");
}

#[test]
fn the_study_in_view_always_has_its_tab() {
    let mut driver = Driver::new();
    for number in 6..30 {
        driver.press("N 1 esc").sees(&format!(" {number} A part that")).sees(" + ");
    }
}
