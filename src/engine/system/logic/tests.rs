use proptest::prelude::*;

use super::bounds::tighten;
use super::compile::{MOST_NODES, compile};
use super::cut_sets::CutSets;
use super::diagram::{Chance, Pass};
use super::formula::{Formula, Gate, Literal};
use crate::engine::system::structure::joins;
use crate::search::NoMonitor;

const EVENTS: usize = 9;

fn holds(formula: &Formula, failed: usize) -> bool {
    let mut values: Vec<bool> =
        [false].into_iter().chain((0..EVENTS).map(|event| failed >> event & 1 == 1)).collect();
    for (gate, inputs) in &formula.gates {
        let inputs: Vec<bool> =
            inputs.iter().map(|input| values[input.node()] != input.is_negated()).collect();
        let count = inputs.iter().filter(|input| **input).count();
        values.push(match gate {
            Gate::All => count == inputs.len(),
            Gate::AtLeast(least) => count >= *least,
            Gate::Parity => count % 2 == 1,
            Gate::Cut(links) => {
                !joins(links.iter().zip(&inputs).filter(|(_, is_cut)| !**is_cut).map(|(link, _)| *link))
            }
        });
    }
    values[formula.top.node()] != formula.top.is_negated()
}

proptest! {
    #![proptest_config(crate::numeric::property_cases(400))]
    #[test]
    fn every_figure_of_a_random_formula_is_the_truth_tables(
        gates in prop::collection::vec((0..9usize, prop::collection::vec((0..99usize, 0..5u32, 0..5u32), 1..7)), 1..9),
negates: bool,
        chances in prop::collection::vec(prop_oneof![0.01..0.99f64, 1e-21..1e-20f64], EVENTS),
    ) {
        let mut formula = Formula::new(EVENTS);
let mut known = (0..EVENTS).map(Formula::event).collect::<Vec<Literal>>();
        for (kind, picks) in gates {
            let inputs: Vec<Literal> = picks
                .iter()
                .map(|(pick, ..)| {
                    known[if pick % 3 == 0 { known.len() - 1 - pick % 2 } else { pick % known.len() }]
                })
                .collect();
            known.push(match kind {
                0 | 1 => formula.add(Gate::All, inputs[..inputs.len().min(3)].to_vec()),
                2 => formula.add(Gate::AtLeast(2), inputs),
                3 => formula.add(Gate::Cut(picks.iter().map(|(_, a, b)| [*a, *b]).collect()), inputs),
                4 if negates => formula.add(Gate::Parity, inputs),
                5 if negates => !formula.any(inputs),
                _ => formula.any(inputs),
            });
        }
        formula.top = known[known.len() - 1];
        let table: Vec<bool> = (0..1 << EVENTS).map(|failed| holds(&formula, failed)).collect();
        let weight = |failed: usize, but: usize| {
            (0..EVENTS)
                .filter(|&event| event != but)
                .map(|event| if failed >> event & 1 == 1 { chances[event] } else { 1.0 - chances[event] })
                .product::<f64>()
        };
        let down: f64 =
            (0..table.len()).filter(|&failed| table[failed]).map(|failed| weight(failed, EVENTS)).sum();

        let diagram = compile(&formula, MOST_NODES, &NoMonitor).unwrap().unwrap();
        let mut pass = Pass::<1>::new(&diagram);
        pass.events()
            .iter_mut()
            .zip(&chances)
            .for_each(|(event, chance)| *event = Chance { down: [*chance], up: [1.0 - chance] });
        crate::numeric::assert_close(pass.forward().down[0], down, 1e-12);
        for (event, slope) in pass.birnbaum().iter().enumerate() {
            let rise = |failed: usize| f64::from(table[failed | 1 << event]) - f64::from(table[failed]);
            let expected: f64 = (0..table.len())
                .filter(|failed| failed >> event & 1 == 0)
                .map(|failed| rise(failed) * weight(failed, event))
                .sum();
            assert!(
                (slope[0] - expected).abs() <= if formula.negates() { 1e-12 } else { 1e-9 * expected },
                "{slope:?} {expected}"
            );
        }

        let mut minimal: Vec<f64> = (0..table.len())
            .filter(|&set| table[set] && (0..set).all(|part| part & set != part || !table[part]))
            .map(|set| {
                (0..EVENTS).filter(|event| set >> event & 1 == 1).map(|event| chances[event]).product()
            })
            .collect();
        minimal.sort_by(|a, b| b.total_cmp(a));
        let cut_sets = CutSets::of(&diagram, &NoMonitor).unwrap().unwrap();
        let leading = cut_sets.leading(&chances, 1000);
        assert_eq!((cut_sets.count(), leading.len()), (minimal.len() as f64, minimal.len()));
        leading.iter().zip(minimal).for_each(|(set, chance)| {
            crate::numeric::assert_close(set.iter().map(|&event| chances[event]).product(), chance, 1e-12)
        });

        if formula.gate(super::modules::simplified(&formula).top.node()).is_some() {
            let encloses = |[low, high]: [f64; 2]| {
                assert!(low <= down * (1.0 + 1e-12) && down <= high * (1.0 + 1e-12), "{low} {down} {high}")
            };
            encloses(tighten(&formula, &chances, MOST_NODES, &NoMonitor, encloses).unwrap());
        }
    }
}
