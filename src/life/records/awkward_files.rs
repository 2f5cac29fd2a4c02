//! Six lives as plants' spreadsheets save them. Each file gives those lives, or stops with a hint that does.

use super::hints::{Hint, Hints};
use super::read::Records;
use crate::error::Result;
use crate::life::{Observation, Status};
use crate::text::Words;
use crate::text::numerals::DecimalMark;

const DAYS: [u32; 6] = [50, 125, 210, 340, 415, 560];

/// The third and the last are still running, where the file can say so.
fn lives(has_status: bool) -> Vec<Observation> {
    let life = |(place, days): (usize, u32)| {
        let hours = 24.0 * f64::from(days);
        if has_status && place % 3 == 2 { Observation::survived(hours) } else { Observation::failed(hours) }
    };
    DAYS.into_iter().enumerate().map(life).collect()
}

/// `row` has {n} for its number, {d} and {h} for its days and hours, {k} for thousands of hours with a
/// decimal comma, {from:FORMAT} and {to:FORMAT} for its dates, {serial}, and {a|b} for failed or running.
fn file(header: &str, row: &str, footer: &str) -> String {
    let line = |(place, days): (usize, u32)| {
        let from = jiff::civil::date(2019, 1 + place as i8, 13 + 3 * place as i8);
        let to = from + jiff::Span::new().days(days);
        let serial = 43_000 + 10 * place as u32;
        let part = |name: &str| match name.split_once([':', '|']) {
            Some(("from", format)) => from.strftime(format).to_string(),
            Some(("to", format)) => to.strftime(format).to_string(),
            Some((failed, running)) => if place % 3 == 2 { running } else { failed }.to_owned(),
            None => match name {
                "n" => (place + 1).to_string(),
                "d" => days.to_string(),
                "h" => (24 * days).to_string(),
                "k" => format!("{}", 0.024 * f64::from(days * 1000) / 1000.0).replace('.', ","),
                "serial" => serial.to_string(),
                _ => (serial + days).to_string(),
            },
        };
        let parts = row.split(['{', '}']).enumerate();
        parts
            .map(|(place, text)| if place % 2 == 1 { part(text) } else { text.to_owned() })
            .collect::<String>()
            + "\n"
    };
    format!("{header}\n{}{footer}", DAYS.into_iter().enumerate().map(line).collect::<String>())
}

fn read(text: &str, flags: &[&str]) -> Result<Records> {
    let mut hints = Hints::default();
    for flag in flags {
        match flag.split_once(' ').unwrap_or((flag, "")) {
            ("--column", assignment) => hints.assign(&assignment.replace('"', ""))?,
            ("--skip-bad", _) => hints.dialect.skip_bad = true,
            ("--decimal", _) => hints.dialect.decimal = Some(DecimalMark::Comma),
            ("--one-means", word) => {
                hints.one_means = Some(if word == "failed" { Status::Failed } else { Status::Suspended })
            }
            (name, value) => hints.set(Hint::from_word(&name[2..]).unwrap(), value)?,
        }
    }
    Records::parse(text, &hints)
}

#[track_caller]
fn assert_lives(text: &str, flags: &[&str], has_status: bool) {
    let rows = read(text, flags).unwrap_or_else(|error| panic!("{text}\n{error}")).rows;
    let is_same = |(own, right): (&Observation, Observation)| {
        (own.has_failed(), own.count, own.entry) == (right.has_failed(), 1, 0.0)
            && (own.end() - right.end()).abs() < 1e-6
    };
    assert!(rows.len() == DAYS.len() && rows.iter().zip(lives(has_status)).all(is_same), "{text}\n{rows:?}");
}

#[test]
fn ordinary_files_need_no_flag() {
    for (header, row, footer) in [
        (
            "Werk Nord;;\nStand: 01.03.2024;;\n;;\nNr.;Betriebsstunden;Zustand",
            "{n};{h};{ausgefallen|läuft}",
            "Summe;40800;\n",
        ),
        ("Nº;Durée de vie (jours);État", "{n};{d};{panne|en service}", "\nÉdité par la GMAO\n"),
        ("Bomba,Días,Estado", "B-{n},{d},{fallo|en servicio}", "Promedio,283.3,\n"),
        ("Alle tijden in dagen\n\nPomp;Time;Status", "P{n};{d};{F|S}", ""),
        ("Tag;Age;Eenheid;Status", "P{n};{d};dagen;{F|S}", ""),
        ("Life [x1000 h];Status", "{k};{F|S}", ""),
        ("Asset,Run time,Failed", "A{n},{h}:00,{1.00|0.00}", ""),
        ("Asset,Age,Censored", "A{n},{d} d,{FALSE|TRUE}", ""),
        ("Tag,Hours,\"Event (0=failed, 1=running)\"", "A{n},{h},{0|1}", ""),
        ("Tag,Time,Status", "A{n},{d},{F|S}", "\nTimes are in days.\nPage 1 of 1\n"),
        ("Period,from,January,to,December\nTag,Days in service,Status", "A{n},{d},{F|S}", "Records:,6,\n"),
        ("Tag,Operating,,State\n,hours,maker,", "A{n},{h},Acme,{F|S}", ""),
        ("Tag;Einbau (TT.MM.JJ);Ausbau (TT.MM.JJ);Status", "A{n};{from:%d.%m.%y};{to:%d.%m.%y};{F|S}", ""),
        ("Tag,Installed,Removed,Status\n,yy/mm/dd,yy/mm/dd,", "A{n},{from:%y/%m/%d},{to:%y/%m/%d},{F|S}", ""),
        ("Tag,Installed,Removed,Status", "A{n},{serial},{later},{F|S}", ""),
        ("Tag,Days at installation,Days at removal,Status", "A{n},{serial},{later},{F|S}", ""),
        ("Installed,Removed,Duration (d),Status", "{from:%F},{to:%F},{d},{F|S}", ""),
        ("設備,時間 (日),Status", "P{n},{d},{F|S}", "合計,1700,\n"),
    ] {
        let text = file(header, row, footer);
        let flags: &[&str] = if header.starts_with("設備") { &["--column time=2"] } else { &[] };
        assert_lives(&text, flags, true);
    }
    for (header, row, footer) in [
        ("Pumpe;Laufzeit (Tage)", "P{n};{d}", "Insgesamt;1700\n"),
        ("Pompa;Giorni", "P{n};{d}", "\nMedia;283,3\nMassimo;560\n"),
        ("Days", "{d}", "1700\n"),
        (",Hours,,", ",{h},,", "Yhteensä,40800,,\n"),
    ] {
        assert_lives(&file(header, row, footer), &[], false);
    }
}

#[test]
fn a_doubt_stops_the_reading_and_its_hint_is_safe_to_follow() {
    for (header, row, footer, flags) in [
        (
            "Laite;Käyttöikä;Tila",
            "P{n};{h};{rikki|käytössä}",
            "",
            &["--column time=2", "--column status=Tila", "--failed rikki"][..],
        ),
        ("Tag,Time (døgn),Status", "P{n},{d},{F|S}", "", &["--unit d"]),
        ("Tag,Time,Yksikkö,Status", "P{n},{d},vrk,{F|S}", "", &["--unit d"]),
        ("Lives in days, repairs in hours\nTag,Time,Status", "P{n},{d},{F|S}", "", &["--unit d"]),
        (
            "Tag;Installed;Removed;Auftragsart",
            "P{n};{from:%F};{to:%F};{ZM01|ZM02}",
            "",
            &["--column status=Auftragsart", "--failed ZM01"],
        ),
        (
            "Tag,Hours,Tipo",
            "P{n},{h},{correttiva|preventiva}",
            "",
            &["--column status=Tipo", "--failed correttiva"],
        ),
        (
            "Hours,Status,Reason",
            "{h},failed,{leak|planned}",
            "",
            &["--column status=Reason", "--failed leak"],
        ),
        ("Installed,Removed,Duration (h),Status", "{from:%F},{to:%F},{n},{F|S}", "", &["--column time=none"]),
        ("Duration,Running hours,Status", "{n},{h},{F|S}", "", &["--column time=\"Running hours\""]),
        ("n,Hours,Status", "{n},{h},{F|S}", "", &["--column count=none"]),
        ("Hours,Status,Linie", "{h},{F|S},{1|2}", "", &["--column count=none", "--column asset=none"]),
        ("Hours,zensiert", "{h},{0|1}", "", &["--column status=zensiert", "--one-means suspended"]),
        ("Hours,Event", "{h},{3|4}", "", &["--means 3=failed,4=suspended"]),
        ("", "{h},{F|S}", "", &["--column time=1", "--column status=2"]),
        ("Tag,Hours,Status", "P{n},{h},{F|S}", "P7,#WERT!,F\nP8,k.A.,S\n", &["--skip-bad"]),
    ] {
        let text = file(header, row, footer);
        for given in 0..flags.len() {
            let Err(stop) = read(&text, &flags[..given]) else {
                panic!("{text}\nwas read without {}", flags[given])
            };
            let names = |flag: &&str| stop.to_string().contains(flag.split(' ').next().unwrap());
            assert!(flags[given..].iter().any(names), "{text}\n{stop}");
        }
        assert_lives(&text, flags, true);
    }
}

#[test]
fn skipping_bad_rows_hides_no_class_of_records() {
    for (text, cause) in [
        (file("Installed,Removed", "{from:%F},{2024-01-01|}", ""), "--as-of"),
        (file("Hours,Status", "{h},{F|in use}", ""), "--failed"),
        (file("Hours,Status", "{soon|12},F", ""), "too many"),
        (file("Hours,Status", "{h},F", "#UNCALCULATED!,F\n"), "formula"),
        (file("Hours,Status", "{h},F", "\nDays,Status\n5,F\n"), "second table"),
    ] {
        let stop = read(&text, &["--skip-bad"]).map(|records| records.notes).unwrap_err().to_string();
        assert!(stop.contains(cause), "{text}\n{stop}");
    }
}

#[test]
fn what_was_read_is_told() {
    let text = file(
        "Plant 3\nTag,Installed,Removed,Status,Maker",
        "A{n},{from:%F},{to:%F},{F|S},Acme",
        "A7,soon,,F,Acme\n\nSource: SAP\n",
    );
    let told = read(&text, &["--skip-bad"]).unwrap().description.sentences(String::new()).join(" ");
    for part in [
        "6 rows",
        "\"Removed\" as the removal",
        "Not used: \"Tag\", \"Maker\"",
        "line 1 (title)",
        "line 9 (unreadable)",
        "line 11 (footer)",
        "from 2019-01-13 to 2021-01-08",
    ] {
        assert!(told.contains(part), "{part}: {told}");
    }
}
