use super::*;

#[test]
fn one_key_puts_a_fit_into_any_study() {
    let mut driver = Driver::new();
    std::fs::write(
        driver.folder.path().join("records.csv"),
        include_str!("../../../examples/camera-records.csv"),
    )
    .unwrap();
    insta::assert_snapshot!("table", driver.press("5 f r e tab enter").screen());
    driver.press("enter").settle();
    insta::assert_snapshot!("fit", driver.screen());
    assert_eq!(driver.press("enter").typed("life.shape"), Some("2.02784"));
    driver
        .press("2 f")
        .enter("records.csv")
        .press("enter")
        .settle()
        .press("enter")
        .sees("constant failure rates");
    // Each of the two present units carries half the load.
    let p0: f64 = driver.press("end enter").typed("law.p0").unwrap().parse().unwrap();
    crate::numeric::assert_close(p0 * 0.5f64.powf(0.1), 8.58e-6, 1e-3);
    driver
        .press("4 :")
        .enter("mission_time=1 y")
        .press("enter ↓ ^F")
        .enter("records.csv")
        .press("enter")
        .settle()
        .press("enter");
    assert!(driver.typed("subsystem.2.parts.1.reliability").unwrap().starts_with("0.986"));
}

#[test]
fn doubtful_records_are_read_as_the_user_says() {
    let mut driver = Driver::new();
    std::fs::write(driver.folder.path().join("r.csv"), "time,censored\n10,0\n20,0\n30,1\n").unwrap();
    driver
        .press("5 f")
        .enter("r.csv")
        .press("enter")
        .settle()
        .work_disk()
        .sees("line 2")
        .press("s")
        .settle()
        .sees("2 failures and 1 suspension");
}

#[test]
fn sweeps_tornado_and_verification_fill_the_screen() {
    let mut driver = Driver::new();
    driver.press("2").select("cost.failure").press("w enter").settle().sees("Cost rate by failure cost");
    driver.press("esc w").enter("cost.failure=1,5,10; law.p1=0.1,0.3,0.5").settle();
    insta::assert_snapshot!("sweep", driver.screen());
    driver.press("e").enter("rows.csv");
    assert_eq!(std::fs::read_to_string(driver.folder.path().join("rows.csv")).unwrap().lines().count(), 10);
    insta::assert_snapshot!("tornado", driver.press("esc n").settle().screen());
    driver.press("esc v").settle().sees("The simulation agrees");
}

#[test]
fn a_result_is_copied_and_exported_but_no_file_is_replaced_unasked() {
    let mut driver = Driver::new();
    driver.press("y").sees("no finished result").settle().press("y");
    assert!(
        matches!(driver.app.effects.last(), Some(Effect::Copy(text)) if text.starts_with("Maintain every 29.8 h"))
    );
    driver.press("e enter").sees("Wrote").press("e enter").sees("Are you sure?");
    assert!(std::fs::read_to_string(driver.folder.path().join("lattice.html")).unwrap().contains("<svg"));
}

#[test]
fn columns_are_assigned_in_a_preview() {
    let mut driver = Driver::new();
    std::fs::write(driver.folder.path().join("r.csv"), "x,gone\n10,1\n20,1\n30,0\n").unwrap();
    driver.press("5 f").enter("r.csv").press("enter").settle().work_disk().sees("No fit yet").sees("unused");
    driver
        .press("↓ → ↓ u")
        .enter("parsec")
        .sees("must be one of")
        .press("^U")
        .enter("km")
        .settle()
        .work_disk()
        .sees("--one-means")
        .press("f")
        .settle()
        .sees("2 failures and 1 suspension");
    assert_eq!(driver.press("enter").typed("display.time"), Some("km"));
}

#[test]
fn a_range_is_typed_in_the_unit_that_is_shown() {
    let mut driver = Driver::new();
    driver.press("5").select("life.rate").press("~").enter("200 to 800").settle().press("tab z").sees("42.8");
    assert_eq!(driver.typed("uncertain.life.rate"), Some("200 fpmh, 800 fpmh"));
}
