//! Integrating over a mission: between the tests, where all is smooth, by Gauss and Kronrod's rule.

use std::array::from_fn;

use super::group::Group;
use super::mode::TOGETHER;
use super::state::Moment;
use crate::error::Result;
use crate::search::Monitor;

/// The rule's 15 points, and one without weight to fill a vector.
pub const POINTS: usize = 16;
pub type Values = [f64; POINTS];

/// Each node from the outermost in, with its weights in the 15-point and in the 7-point rule.
const RULE: [[f64; 3]; 8] = [
    [0.991_455_371_120_812_6, 0.022_935_322_010_529_225, 0.0],
    [0.949_107_912_342_758_5, 0.063_092_092_629_978_55, 0.129_484_966_168_869_7],
    [0.864_864_423_359_769_1, 0.104_790_010_322_250_18, 0.0],
    [0.741_531_185_599_394_4, 0.140_653_259_715_525_92, 0.279_705_391_489_276_67],
    [0.586_087_235_467_691_1, 0.169_004_726_639_267_9, 0.0],
    [0.405_845_151_377_397_2, 0.190_350_578_064_785_4, 0.381_830_050_505_118_9],
    [0.207_784_955_007_898_47, 0.204_432_940_075_298_9, 0.0],
    [0.0, 0.209_482_141_084_727_83, 0.417_959_183_673_469_4],
];
/// Between the two rules. The finer one is far closer than that.
pub const TOLERANCE: f64 = 1e-8;
/// The halvings of one piece, enough for the infinite rate of a Weibull life at its start.
const HALVINGS: usize = 300;

/// Between two offsets from the start of a stretch.
#[derive(Debug, Clone, Copy)]
pub struct Piece {
    pub start: f64,
    pub from: f64,
    pub to: f64,
}

fn row(point: usize) -> [f64; 3] {
    match point {
        ..8 => {
            let [x, fine, coarse] = RULE[point];
            [-x, fine, coarse]
        }
        15 => [0.0; 3],
        _ => RULE[14 - point],
    }
}

pub fn dot(a: &Values, b: &Values) -> f64 {
    let quarters: [f64; 4] = from_fn(|i| (0..4).map(|j| a[i + 4 * j] * b[i + 4 * j]).sum());
    quarters.iter().sum()
}

impl Piece {
    pub fn moments(self) -> [Moment; POINTS] {
        from_fn(|point| Moment {
            start: self.start,
            offset: self.from + 0.5 * (self.to - self.from) * (1.0 + row(point)[0]),
        })
    }

    pub fn weights(self) -> Values {
        from_fn(|point| 0.5 * (self.to - self.from) * row(point)[1])
    }

    fn error(self, values: &Values) -> f64 {
        (dot(&from_fn(|point| row(point)[1] - row(point)[2]), values) * 0.5 * (self.to - self.from)).abs()
    }
}

/// The start of each stretch between tests, and then the mission's end.
pub fn stretches<'a>(groups: impl Iterator<Item = &'a Group>, mission: f64) -> Vec<f64> {
    edges(groups.flat_map(Group::modes).flat_map(|mode| mode.jumps(mission)), mission)
}

/// The same, from the times at which something jumps.
pub fn edges(jumps: impl Iterator<Item = f64>, mission: f64) -> Vec<f64> {
    let mut times: Vec<f64> =
        jumps.filter(|time| *time < mission * (1.0 - TOGETHER)).chain([0.0, mission]).collect();
    times.sort_by(f64::total_cmp);
    times.dedup_by(|later, earlier| *later - *earlier <= TOGETHER * *later);
    times
}

/// Pieces that grow from the start of each stretch, so that no repair slips between the points.
pub fn pieces<'a>(groups: impl Iterator<Item = &'a Group> + Clone, mission: f64) -> Vec<Piece> {
    let quickest =
        groups.clone().flat_map(Group::modes).map(|mode| mode.quickest()).fold(f64::INFINITY, f64::min);
    pieces_between(&stretches(groups, mission), quickest)
}

pub fn pieces_between(edges: &[f64], quickest: f64) -> Vec<Piece> {
    let of_stretch = |ends: &[f64]| {
        let start = ends[0];
        let length = ends[1] - ends[0];
        let first = Piece { start, from: 0.0, to: (4.0 * quickest).clamp(1e-12 * length, length) };
        let growth = move |to: f64| if to < 30.0 * quickest { 3.0 } else { 30.0 };
        std::iter::successors(Some(first), move |last| {
            (last.to < length).then(|| Piece {
                start,
                from: last.to,
                to: (growth(last.to) * last.to).min(length),
            })
        })
    };
    edges.windows(2).flat_map(of_stretch).collect()
}

/// Halves each piece until the two integrands that `sample` gives are settled, and hands it to `take`.
/// Gives the relative error of the first that is left where the halvings ran out.
pub fn refine<T>(
    pieces: &[Piece],
    tolerance: f64,
    monitor: &dyn Monitor,
    mut sample: impl FnMut(Piece) -> ([Values; 2], T),
    mut take: impl FnMut(Piece, [f64; 2], T),
) -> Result<f64> {
    let mut stretch = [0.0; 2];
    let mut total = f64::MIN_POSITIVE;
    let mut unsettled = 0.0;
    for (done, &whole) in pieces.iter().enumerate() {
        monitor.progress("integrating over the mission", done as f64 / pieces.len() as f64);
        let mut pending = vec![whole];
        let mut halvings = 0;
        stretch = if whole.from == 0.0 { [0.0; 2] } else { stretch };
        while let Some(piece) = pending.pop() {
            monitor.check()?;
            let (values, more) = sample(piece);
            let sums = values.map(|values| dot(&piece.weights(), &values));
            if halvings < HALVINGS
                && (0..2)
                    .any(|part| piece.error(&values[part]) > tolerance * (stretch[part] + sums[part].abs()))
            {
                // The later half comes first, so that a hard start is held against the whole.
                let middle = 0.5 * (piece.from + piece.to);
                pending.extend([Piece { to: middle, ..piece }, Piece { from: middle, ..piece }]);
                halvings += 1;
            } else {
                stretch = [0, 1].map(|part| stretch[part] + sums[part].abs());
                total += sums[0].abs();
                unsettled += if halvings == HALVINGS { piece.error(&values[0]) } else { 0.0 };
                take(piece, sums, more);
            }
        }
    }
    Ok(unsettled / total)
}
