use super::hints::{Hint, Hints};
use super::read::Records;
use crate::error::Result;
use crate::life::{Observation, Status};

fn read(text: &str) -> Result<Vec<Observation>> {
    Records::parse(text, &Hints::default()).map(|records| records.rows)
}

#[test]
fn tables_as_people_save_them_read_like_the_clean_one() {
    let clean = read("time,status,count\n1234.5,failed,1\n48,suspended,2000\n").unwrap();
    for variant in [
        "Time (h);STATUS;Count\n1.234,5;F;1\n48;S;2.000\n",
        "time\tstatus\tcount\n1,234.5\t1\t1\n48\t0\t2,000\n",
        "Pump trial, March\n\nserial,Qty,State,Time \
         [hours]\nA,1,Failed,\"1,234.5\"\n,,,\n\nB,2000,Censored,48\n",
        "sep=;\ntime;status;count;\n1 234,5; failed ;1;\n48;suspended;2 000;\n",
        "\"Time\n(d)\",\"Serial\nnumber\",Status,\"Count\n(pcs)\"\n51.4375,a,F,1\n2,b,S,2000\n",
        "Time (d),Status,Qty\n-,,-\n51.4375,F,1\n2,S,2000\n",
        "Time,Status,Qty\n[d],F/S,-\n51.4375,F,1\n2,S,2000\n",
        "unit,time,status,n\n# 1,1234.5,F,1\n# moved, see log\n# 2,48,S,2000\nTotal,1282.5,,2001\n",
        "maker,time,status,n\nTotal,1234.5,F,1\nTotal,48,S,2000\nSum:,1282.5,1,2001\n",
        "ｔｉｍｅ（ｈ）,status,count\n１２３４．５,Ｆ,１\n４８,Ｓ,２０００\n",
        "Here it is:\n```csv\ntime,status,count\n1234.5,F,1\n48,S,2000\n```\nAnything else?\n",
        "| time | status | count |\n|---|:-:|--:|\n| 1234.5 | F | 1 |\n| 48 | S | 2000 |\n",
        "time_days,event,n\n51.4375,yes,1\n2,no,2000",
        "시간,상태,수량\n1234.5,고장,1\n48,중단,2000\n",
    ] {
        assert_eq!(read(variant).unwrap(), clean, "{variant}");
    }
}

#[test]
fn doubt_is_reported_with_its_line_and_cause() {
    for (text, line, cause) in [
        ("time,censored\n10,1\n", 2, "--one-means"),
        ("time,censored\n10,F\n", 2, "--one-means"),
        ("time;status\n10;F\n1.234;F\n", 3, "--decimal"),
        ("time;status\n10.5;F\n1,25;F\n", 3, "decimal comma"),
        ("time,status\n\n\n10,failed\n\n-4,failed\n", 6, "above 0"),
        ("time,status\n1,234,failed\n", 2, "quotes"),
        ("time,status\n10,\n", 2, "no status"),
        ("time,verdict\n10,failed\n20,suspended\n", 2, "looks like a status"),
        ("time,status,note\n10,F,\"a\n20,F,b\n", 2, "never closed"),
        ("maker,time\na,10\nTotal,25\nb,20\n", 3, "a sum"),
        ("time,status\n,S\n10,F\n", 2, "above 0"),
        ("time (h),status\nd,\n10,F\n", 2, "by its heading"),
        ("age,hours\n1,2\n", 1, "rename one"),
        ("10,F\n20,S\n", 1, "no header"),
        ("110,1\n170,0\n", 1, "no header"),
        ("640\n\nabc\n", 3, "a number"),
        ("hours,gone\n110,1\n170,0\n", 2, "--column status=gone"),
        ("time,status\n110,1\n170,2\n", 2, "coded 1 and 2"),
        ("time,mode\n110,leak\n170,\n", 3, "--column status=mode"),
        ("start,stop,event\n5,10,1\n0,20,0\n", 1, "--column entry="),
        ("installed,removed\n01/02/2020,03/04/2021\n", 2, "--dates"),
        ("installed,removed\n2020-01-02,\n", 2, "--as-of"),
        ("installed,removed\n2020-01-02,2019-01-01\n", 2, "no earlier"),
        ("entry,time\n20,10\n", 2, "no later"),
        ("age,tested,failed\n1,5,6\n", 2, "at most the 5"),
        ("time,status\nx,F\n1,F\n2,maybe\n", 2, "\nline 4: \"maybe\" under \"status\""),
    ] {
        let message = read(text).unwrap_err().to_string();
        assert!(message.starts_with(&format!("line {line}:")) && message.contains(cause), "{message}");
    }
}

#[test]
fn a_hint_settles_a_censored_column() {
    let mut hints = Hints::default();
    hints.one_means = Some(Status::Suspended);
    let rows = Records::parse("time,censored\n10,1\n20,0\n", &hints).unwrap().rows;
    assert_eq!(rows, [Observation::survived(10.0), Observation::failed(20.0)]);
}

#[test]
fn no_row_is_skipped_without_a_word() {
    let notes =
        Records::parse("serial,time\na,10\n# b, retired\nd,20\nTotal,30\nMean,15\n", &Hints::default())
            .unwrap()
            .notes;
    assert!(notes.contains(&"Line 3 was skipped as a comment.".to_owned()), "{notes:?}");
    assert!(notes.contains(&"Lines 5, 6 were skipped, each as a row of totals.".to_owned()), "{notes:?}");
}

fn read_with(text: &str, flags: &[(Hint, &str)]) -> Vec<Observation> {
    let mut hints = Hints::default();
    flags.iter().for_each(|(hint, value)| hints.set(*hint, value).unwrap());
    let mut rows = Records::parse(text, &hints).unwrap_or_else(|error| panic!("{text}: {error}")).rows;
    rows.sort_by(|a, b| a.found_failed.total_cmp(&b.found_failed));
    rows
}

#[test]
fn every_layout_of_exact_ages_reads_alike() {
    for text in [
        "Time Failed,Time Suspended\n24,72\n48,\n",
        "Failure time;Suspension time\n24;72\n48;\n",
        "24\n48\n72+\n",
        "Days  Event\n   1  Failed\n   2  Failed\n   3  Right Censored\n",
        "Unit Time (d) Status\na 1 F\nb 2 F\nc 3 S\n",
        "\tHours\t\tMode\n\t24\tSurge\n\t48\t\tWear\n\t72\tCensored\n",
        "time,failures,suspensions\n24,1,0\n48,1,\n72,0,1\n",
        "days,alive,weight (kg)\n1,no,3\n2,no,4\n3,yes,5\n",
        "Tag,Installed,Removed\na,13.01.2020,14.01.2020\nb,28.02.2020,01.03.2020\nc,27.06.2025,\n",
        "Start         End           Note\n2020-01-13    2020-01-14    seal\n2020-02-28    \
         2020-03-01\n2025-06-27                  new\n",
        "time,status,installed,miles\n24,F,2020-01-01,5\n48,F,2020-01-01,6\n72,S,2020-01-01,7\n",
    ] {
        assert_eq!(
            read_with(text, &[(Hint::AsOf, "2025-06-30")]),
            [Observation::failed(24.0), Observation::failed(48.0), Observation::survived(72.0)],
            "{text}"
        );
    }
    let own_words =
        read_with("time,status\n1,Leak\n2,swapped\n", &[(Hint::Failed, "leak"), (Hint::Unit, "d")]);
    assert_eq!(own_words, [Observation::failed(24.0), Observation::survived(48.0)]);
}

#[test]
fn every_layout_of_inspections_reads_alike() {
    let found = [Observation::failed_between(0.0, 24.0).times(2), Observation::survived(24.0).times(8)];
    for text in [
        "last_good,found_failed,count\n,24,2\n24,,8\n",
        "Start (d),End,Frequency\n*,1,2\n1,*,8\n",
        "Lower Upper Event Count\n24 24 Left 2\n24 24 Right 8\n",
        "Age (d),Tested,Failed\n1,10,2\n",
        "days,passed,failed\n1,8,2\n",
        "hours,result,n\n24,fail,2\n24,pass,8\n",
        "count,last inspected,state,time\n2,0,F,24\n8,24,S,24\n",
        "installed,last good,found failed,qty\n2020-01-01,,2020-01-02,2\n2020-01-01,2020-01-02,,8\n",
    ] {
        assert_eq!(read_with(text, &[]), found, "{text}");
    }
}

proptest::proptest! {
    #![proptest_config(crate::numeric::property_cases(1500))]
    #[test]
    fn any_table_is_refused_or_gives_valid_observations(
        header in "((time|status|count|entry|installed|removed|lower|upper|tested|failed|suspended|mode|é)(,|,|\t|  )){1,4}",
        rows in "((0|1|2|7|1e30|-1|F|S|left|pass|\\*|2020-01-31|3/4/21|\"|é|Total|)(,|,|,|\t|  |\n|\n)){0,16}",
    ) {
        if let Ok(records) = Records::parse(&format!("{header}\n{rows}"), &Hints::default()) {
            assert!(records.rows.iter().all(|one| one.validate().is_ok() && one.count > 0));
            let fits = crate::life::fit_observations(&records.rows).unwrap_or_default();
            assert!(
                fits.iter().all(|fit| fit.log_likelihood.is_finite() && !fit.life.mean().is_nan()),
                "{fits:?}"
            );
        }
    }
}

#[test]
fn a_long_table_reads_like_a_short_one() {
    let rows: String = (1..=60_000).map(|age| format!("{age}.5,{}\n", ["F", "S"][age % 2])).collect();
    let plain = read(&format!("time,status\n{rows}")).unwrap();
    assert_eq!((plain.len(), plain[59_999]), (60_000, Observation::failed(60_000.5)));
    assert_eq!(read(&format!("\"time\",status\n{rows}")).unwrap(), plain);
    let summed = Records::parse(&format!("time,status\n{rows}Total,\n"), &Hints::default()).unwrap();
    assert!(summed.rows == plain && summed.notes.concat().contains("Line 60002 was skipped"));
    assert!(read(&format!("time,status\n{rows}soon,F\n")).unwrap_err().to_string().contains("line 60002"));
}

#[test]
fn only_an_end_may_be_infinite() {
    assert_eq!(read("last_good,found_failed\n5,Inf\n").unwrap(), [Observation::survived(5.0)]);
    assert!(read("last_good,found_failed\n1,2\nInf,5\n").unwrap_err().to_string().contains("line 3"));
}
