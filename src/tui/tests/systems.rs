//! Building a system without a file.

use super::*;

fn members<'a>(driver: &'a Driver, key: &str) -> &'a str {
    driver.typed(&format!("block.{key}")).unwrap_or("")
}

fn started() -> Driver {
    let mut driver = Driver::new();
    let place = crate::kinds::starters().position(|(kind, _)| kind.name() == "system").unwrap();
    driver.press(&format!("N {}", place + 1)).sees("Outline");
    driver
}

#[test]
fn a_system_is_built_in_its_outline() {
    let mut driver = started();
    driver
        .press("a")
        .enter("fan 1.a")
        .press("enter ↓ ↓ enter")
        .enter("2e-4")
        .press("esc g")
        .enter("air")
        .press("a")
        .enter("fan 2");
    assert_eq!(
        (members(&driver, "plant.series"), members(&driver, "air.parallel")),
        ("supply, pump, air", "fan 1.a, fan 2")
    );
    assert_eq!(driver.typed("component.\"fan 1.a\".life.rate"), Some("0.0002"));
    driver.press("R").enter("pump").sees("is taken").press("^U").enter("louvre").press("t K ↑ t");
    assert_eq!(
        (members(&driver, "air.vote"), driver.typed("component.louvre.unreliability")),
        ("louvre, fan 1.a", Some("0.01"))
    );
    driver.press("↓ <");
    assert_eq!(
        (members(&driver, "plant.series"), members(&driver, "air.required")),
        ("supply, pump, air, louvre", "1")
    );
    insta::assert_snapshot!("outline", driver.press("> x").settle().sees("repair louvre first").screen());
    driver.press("↑ ↑ space").sees("▸ air").press("d").settle();
    assert_eq!(
        (
            members(&driver, "plant.series"),
            driver.typed("component.louvre.unreliability"),
            driver.typed("now.failed")
        ),
        ("supply, pump", None, None)
    );
    assert_eq!(members(driver.press("u esc").sees("Parameters"), "air.vote"), "fan 1.a, louvre");
}

#[test]
fn editing_an_open_study_updates_the_system_that_holds_it() {
    let mut driver = started();
    driver
        .press("esc 5 R")
        .enter("Generators")
        .press("6 enter ↓ t t enter ↓ enter")
        .enter("generators")
        .press("esc esc")
        .settle();
    let score = |driver: &Driver| {
        driver.app.tab().study.solved.as_ref().unwrap().solution.score().value.number().unwrap()
    };
    let before = score(&driver);
    driver.press("5 :").enter("units=4").press("6").settle();
    assert!(score(&driver) < 0.5 * before, "{}", driver.screen());
}

#[test]
fn a_crew_appears_when_it_is_named_and_keeps_its_components_when_renamed() {
    let mut driver = Driver::new();
    let place = crate::kinds::starters().position(|(_, starter)| starter.name == "duty-standby").unwrap();
    driver.press(&format!("N {}", place + 1)).settle().sees("Available 99.986%").press("esc");
    assert!(!driver.screen().contains("Crews"));
    driver.press(":").enter("component.pump.crew=fitters").settle().sees("Available 99.972%");
    driver.select("crew").press("enter").sees("fitters").press("^r ^u").enter("shift A").settle();
    assert_eq!(
        (driver.typed("component.pump.crew"), driver.typed("crew.shift A.size")),
        (Some("shift A"), Some("1"))
    );
    driver.sees("Available 99.972%");
}
