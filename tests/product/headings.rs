//! Renaming any one heading of a good file to nonsense gives the same figures, or names that heading.

use proptest::prelude::*;

use super::*;

struct Good {
    arguments: &'static [&'static str],
    table: &'static str,
    /// Headings that must pass without a question, whatever they are called.
    harmless: &'static [&'static str],
}

const GOOD: [Good; 8] = [
    Good {
        arguments: &["fit"],
        table: "Serial,Life,Unit,Status,Count\nA1,150,d,failed,1\nA2,40,wk,failed,2\nA3,490,d,suspended,5\nA4,75,wk,failed,1\n\
                A5,580,d,suspended,3\nA6,660,d,failed,1\nA7,99,wk,failed,2\nA8,800,d,suspended,9\n",
        harmless: &[],
    },
    Good {
        arguments: &["fit", "--times", "ages"],
        table: "Asset,Hours\nP1,900\nP1,2100\nP1,2500\nP1,4700\nP2,400\nP2,1900\nP2,3800\nP3,1500\nP3,1700\nP3,4100\n",
        harmless: &[],
    },
    Good {
        arguments: &["fit", "--failed", "CM"],
        table: "Order,Date,Asset,Work type,Status,Cost,Description\n\
                400101,2022-01-31,P-1,CM,CLOSED,450,Seal leaks at the drive end\n\
                400117,2022-03-08,P-2,PM,CLOSED,120,Yearly service as planned\n\
                400152,2022-05-19,P-2,CM,CLOSED,900,Bearing runs hot\n\
                400188,2022-08-13,P-1,CM,CANCELLED,0,Raised twice by the night shift\n\
                400203,2022-11-18,P-3,CM,CLOSED,700,Coupling has sheared\n\
                400260,2023-02-23,P-1,CM,CLOSED,380,No flow after the start\n\
                400301,2023-05-31,P-3,PM,CLOSED,130,Oil changed and aligned\n\
                400344,2023-09-05,P-2,CM,CLOSED,610,Impeller is worn out\n\
                400390,2023-12-11,P-3,CM,CLOSED,520,Motor trips on overload\n\
                400412,2024-03-17,P-1,CM,CLOSED,480,Gland drips on the floor\n",
        harmless: &["Order", "Description"],
    },
    Good {
        arguments: &["run", "--set", "target.fill_rate=0.95"],
        table: "Part,Price,Lead time,Lead time unit,Demand (per year),Stock,Description\n\
                seal,300,45,days,20,3,Cartridge seal for the feed pumps\nrotor,9000,26,weeks,6,2,Balanced rotor with its shaft\n\
                belt,40,10,days,30,12,Toothed belt of the fans\nfuse,4,3,weeks,55,30,Fast fuse for the drives\n",
        harmless: &["Description"],
    },
    Good {
        arguments: &["run"],
        table: "Task,Action,No. of assets,MTBF (h),P-F interval (d),Task cost,Failure cost,Current interval (wk)\n\
                vibration,inspect,24,25000,50,70,15000,4\noil,inspect,6,40000,120,45,9000,13\nthermal,inspect,11,60000,90,30,22000,26\n",
        harmless: &[],
    },
    Good {
        arguments: &["run"],
        table: "Component,Units,Required,MTBF (h),MTTR (h),Common cause (%)\npump,2,1,9000,48,5\nfan,3,2,20000,12,2\nplc,1,1,150000,4,0\n",
        harmless: &[],
    },
    Good {
        arguments: &["run", "--set", "limits.cost=9000"],
        table: "Subsystem,Part,Reliability (%),Cost\npump,a,90,1200\npump,b,95,2500\nvalve,c,85,700\nvalve,d,92,1100\n",
        harmless: &[],
    },
    Good {
        arguments: &["run", "--set", "target.fill_rate=0.9"],
        table: "Part,Price,Lead time (d),Usage (last 24 months),Variance ratio\nseal,300,60,30,4\nbelt,40,20,75,2.5\n",
        harmless: &[],
    },
];

fn figures(json: &str) -> Vec<serde_json::Value> {
    let result: serde_json::Value = serde_json::from_str(json).unwrap();
    let history = ["failures", "assets", "mtbf"].map(|key| result["history"][key].clone());
    let rest = [
        "/weibull",
        "/exponential",
        "/at/cost_rate",
        "/at/investment",
        "/at/mean_unavailability",
        "/optimum/cost_rate",
        "/optimum/investment",
        "/optimum/reliability",
    ];
    let cost = result.pointer("/history/asset/P-1/cost").cloned();
    history
        .into_iter()
        .chain(rest.map(|path| result.pointer(path).cloned().unwrap_or_default()))
        .chain(cost)
        .collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3, rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 0, ..Default::default() })]

    #[test]
    fn a_renamed_heading_changes_nothing_or_is_named(nonsense in "Z[qxz][aeiou][bcfgjv]{2}[a-z]{2}") {
        let desk = Desk::new();
        let mut faults = Vec::new();
        for Good { arguments, table, harmless } in GOOD {
            let run = |table: &str| {
                desk.write("table.csv", table);
                desk.run(&[&arguments[..1], &["table.csv", "--json"], &arguments[1..]].concat())
            };
            let good = run(table);
            prop_assert_eq!(good.status, 0, "{}", good.err);
            let expected = figures(&good.out);
            prop_assert!(expected.iter().any(|figure| !figure.is_null()));
            let (header, body) = table.split_once('\n').unwrap();
            for (place, heading) in header.split(',').enumerate() {
                let mut headings: Vec<&str> = header.split(',').collect();
                headings[place] = &nonsense;
                let renamed = run(&format!("{}\n{body}", headings.join(",")));
                let is_numbers = body.lines().all(|row| row.split(',').nth(place).unwrap().parse::<f64>().is_ok());
                let is_named = renamed.err.to_lowercase().contains(&nonsense.to_lowercase()) && !harmless.contains(&heading);
                let is_right = match renamed.status {
                    0 => figures(&renamed.out) == expected || (is_numbers && is_named),
                    status => status == 2 && is_named,
                };
                faults.extend((!is_right).then(|| format!("{heading} in {header}: exit {}: {}", renamed.status, renamed.err)));
            }
        }
        prop_assert!(faults.is_empty(), "{:#?}", faults);
    }
}
