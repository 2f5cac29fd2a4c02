//! Each reader, on files as Windows and spreadsheets save them.

use encoding_rs::{EUC_KR, WINDOWS_1252};

use super::*;

/// The text in every encoding that can hold it, with CRLF.
fn encodings(text: &str) -> Vec<Vec<u8>> {
    let text = text.replace('\n', "\r\n");
    let marked = format!("\u{feff}{text}");
    let legacy = [EUC_KR, WINDOWS_1252]
        .map(|encoding| encoding.encode(&text))
        .into_iter()
        .filter(|(_, _, is_lossy)| !is_lossy);
    let wide =
        [u16::to_le_bytes, u16::to_be_bytes].map(|bytes| marked.encode_utf16().flat_map(bytes).collect());
    legacy.map(|(bytes, ..)| bytes.into_owned()).chain(wide).chain([marked.into_bytes()]).collect()
}

fn assert_alike(arguments: &[&str], clean: &str, variants: &[&str]) {
    let desk = Desk::new();
    desk.write(arguments[1], clean);
    // What was read differs.
    let answer = || {
        let output = desk.output(arguments);
        output.split("\n\n").filter(|part| !part.starts_with("Read ")).collect::<Vec<_>>().join("\n\n")
    };
    let expected = answer();
    for (variant, bytes) in
        variants.iter().flat_map(|variant| encodings(variant).into_iter().map(move |bytes| (variant, bytes)))
    {
        desk.write(arguments[1], bytes);
        assert_eq!(answer(), expected, "{variant}");
    }
}

#[test]
fn records() {
    let variants = [
        "Prüfstand 3\n\nNr;Time (h);STATUS;Qty\n1;1.200,5;F;1\n;;;\n2;2.500;F;2\n3;4.380;S;1.400\n",
        "비고\t시간\t상태\t수량\n펌프\t1,200.5\t1\t1\n\t2500\t1\t2\n\t4380\t0\t1400",
    ];
    assert_alike(
        &["fit", "records.csv"],
        "time,status,count\n1200.5,failed,1\n2500,failed,2\n4380,suspended,1400\n",
        &variants,
    );
}

#[test]
fn parts() {
    for name in ["펌프", "Kühler"] {
        let clean = format!(
            "subsystem,part,reliability,cost\n{name},a,0.9,1200.5\n{name},b,0.95,2500\nvalve,c,0.85,700\nvalve,relay,0.9,10\n"
        );
        let saved = format!(
            "Parts list\nSUBSYSTEM;Part;Reliability (%);Cost;Maker\n{name};a;90;1.200,5;x\n;b;95;2.500;y\n\nvalve;c;85;700;\nvalve;Relay;90;10;\n"
        );
        assert_alike(&["run", "parts.csv", "--set=limits.cost=9000"], &clean, &[&saved]);
    }
}

#[test]
fn study_files() {
    for name in ["펌프", "Kühler"] {
        let clean = include_str!("../../examples/buoy-power.toml").replace("Battery", name);
        assert_alike(&["run", "study.toml"], &clean, &[&clean.replace("\"standby\"", "\"Standby\"")]);
    }
}

#[test]
fn a_file_past_its_limit_is_refused_unread() {
    let desk = Desk::new();
    std::fs::File::create(desk.path("huge.csv")).unwrap().set_len(1 << 30).unwrap();
    for (command, limit) in [("fit", "256 MiB"), ("run", "32 MiB")] {
        let printed = desk.run(&[command, "huge.csv"]);
        assert!(printed.status == 2 && printed.err.contains(limit), "{}", printed.err);
    }
}

#[test]
fn a_guessed_encoding_is_named_and_can_be_overruled() {
    let desk = Desk::new();
    desk.write("parts.csv", encoding_rs::WINDOWS_1251.encode("subsystem,reliability,cost\nНасос,0.9,1\n").0);
    let guessed = desk.run(&["run", "parts.csv", "--set=limits.cost=2"]);
    assert!(
        guessed.out.contains("Насос") && guessed.err.contains("guessed as windows-1251"),
        "{}",
        guessed.err
    );
    let stated = desk.run(&["run", "parts.csv", "--set=limits.cost=2", "--encoding=cp1252"]);
    assert!(stated.out.contains("Íàñîñ") && stated.err.is_empty(), "{}", stated.err);
    assert_eq!(desk.run(&["run", "parts.csv", "--encoding=klingon"]).status, 2);
}

#[test]
fn parts_with_units_totals_and_names_spelt_in_several_ways() {
    let clean = "subsystem,part,reliability,cost\nKühler 1,a,0.9,1\nKühler 1,b,0.95,2\n# 2,c,0.8,1\n";
    let saved = "```\nsubsystem,part,reliability,\"cost\n(EUR)\"\n,,%,\nKühler 1,a,９０,1\nKU\u{308}HLER１,b,95,2\n# 2,c,80,1\nTotal,,,4\n```\n";
    assert_alike(&["run", "parts.csv", "--set=limits.cost=5"], clean, &[saved]);
    let desk = Desk::new();
    desk.write("parts.csv", "subsystem,reliability,cost\nP-1,0.9,1\nP1,0.9,1\nTotal,0.81,2\n");
    let warnings = desk.json(&["run", "parts.csv", "--set=limits.cost=5"])["warnings"].to_string();
    assert!(
        warnings.contains("differ only in punctuation")
            && warnings.contains("Line 4 was skipped as a row of totals"),
        "{warnings}"
    );
}

#[test]
fn a_price_is_never_guessed_and_no_part_is_free() {
    let desk = Desk::new();
    let run = |table: &str, flags: &[&str]| {
        desk.write("parts.csv", format!("subsystem;part;reliability;cost\n{table}"));
        desk.run(&[&["run", "parts.csv", "--set=limits.cost=3000", "--json"], flags].concat())
    };
    let dotted = "pump;small;90%;1.200 €\nvalve;plain;85%;600 €\n";
    assert!(run(dotted, &[]).err.contains("--decimal comma if it is 1200"));
    assert_eq!(
        run(dotted, &["--decimal=comma"]).out,
        run("pump;small;90%;1200\nvalve;plain;85%;600\n", &[]).out
    );
    assert!(run("pump;small;90%;\nvalve;plain;85%;600\n", &[]).err.contains("line 2: cost is blank"));
    assert!(run("pump;a;0,9;1200\nvalve;b;0,8;600\nSystem;;0,72;1900\n", &[]).err.contains("line 4"));
    assert!(desk.run(&["run", "cooling-pumps", "--set=cost.failure=4.000 €"]).err.contains("write 4000"));
    assert!(desk.run(&["run", "cooling-pumps", "--set=cost.failure=4.000"]).err.contains("counts as 4;"));
}
