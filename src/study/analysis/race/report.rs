//! A race in words, as a table and as curves.

use super::standings::{Entrant, Race, Role, median};
use crate::study::report::{Axis, Chart, Datum, Graphic, Report, Scale, Series, Stroke, Table};
use crate::study::tuning::{METHOD, STEPS, in_words};
use crate::text::figures::{count, counted, gap, significant};

/// Those of a run's curve.
pub(super) const POINTS: usize = 60;
/// The entrants that the chart has room for.
const DRAWN: usize = 8;
const WHISKER: usize = 14;
/// Smaller gaps are rounding.
const LEAST_GAP: f64 = 1e-9;

/// The log scale of the gaps.
#[derive(Clone, Copy)]
struct Gaps {
    floor: f64,
    /// Where a gap of 0 is drawn.
    least: f64,
}

impl Gaps {
    fn of(self, loss: f64) -> f64 {
        let gap = if self.floor > 0.0 { loss / self.floor - 1.0 } else { loss };
        if gap > LEAST_GAP { gap } else { 0.0 }
    }

    fn drawn(self, loss: f64) -> f64 {
        self.of(loss).max(self.least)
    }
}

impl Race {
    fn met(&self) -> impl Iterator<Item = f64> {
        self.entrants.iter().flat_map(|entrant| &entrant.runs).flat_map(|run| run.curve.iter().copied())
    }

    fn gaps(&self) -> Gaps {
        let floor = self.reference.optimum.unwrap_or_else(|| self.met().fold(f64::INFINITY, f64::min));
        let gaps = Gaps { floor, least: 0.0 };
        let has_zero = self.met().any(|loss| gaps.of(loss) == 0.0);
        let least = self
            .met()
            .map(|loss| gaps.of(loss))
            .filter(|gap| *gap > 0.0)
            .fold(if has_zero { 1e-5 } else { 1.0 }, f64::min);
        Gaps { least: 10f64.powf(least.log10().ceil() - 1.0), ..gaps }
    }

    fn floor_name(&self) -> &'static str {
        self.reference.name().unwrap_or("the best known")
    }

    /// What sets it apart from the others.
    pub fn name_of(&self, entrant: &Entrant) -> String {
        let is_levelled = |typed: &str| {
            typed == self.effort.to_string()
                && self
                    .entrants
                    .iter()
                    .all(|other| 50 * other.evaluations.abs_diff(self.effort) <= self.effort)
        };
        let is_shared = |typed: &str| {
            typed == "annealing"
                && entrant.set.iter().any(|other| other.key != METHOD && other.key != STEPS.key)
        };
        let own = entrant.set.iter().filter(|varied| {
            !(varied.key == STEPS.key && is_levelled(&varied.typed) || is_shared(&varied.typed))
        });
        let words: Vec<String> = own.map(|varied| in_words(&varied.key, &varied.typed)).collect();
        match (entrant.role, &words[..]) {
            (Role::Baseline, _) => "plain descent".to_owned(),
            (_, []) => "your setting".to_owned(),
            _ => words.join(", ") + if entrant.is_own { " (yours)" } else { "" },
        }
    }

    /// The median of its runs, and the best and the worst of them.
    fn curves(&self, entrant: &Entrant, gaps: Gaps) -> [Series; 3] {
        let at = |point: usize| {
            let mut losses: Vec<f64> =
                entrant.runs.iter().filter_map(|run| run.curve.get(point).copied()).collect();
            losses.sort_by(f64::total_cmp);
            Some([median(&losses)?, *losses.first()?, *losses.last()?])
        };
        let all: Vec<[f64; 3]> = (0..POINTS).map_while(at).collect();
        let step = |point: usize| ((point + 1) * self.effort) as f64 / POINTS as f64;
        [0, 1, 2].map(|edge| {
            let points =
                all.iter().enumerate().map(|(point, losses)| (step(point), gaps.drawn(losses[edge])));
            if edge == 0 {
                Series::new(self.name_of(entrant), Stroke::Line, points)
            } else {
                Series::new("", Stroke::Guide, points)
            }
        })
    }

    fn chart(&self, drawn: &[&Entrant], gaps: Gaps) -> Chart {
        let title =
            format!("Median {} above {}, between best and worst", self.reference.measure, self.floor_name());
        let y = Axis::new(format!("Share above {}", self.floor_name()), "").scaled(Scale::Log);
        Chart::new(
            title,
            Axis::new("Step", ""),
            y,
            drawn.iter().flat_map(|entrant| self.curves(entrant, gaps)).collect(),
        )
    }

    /// The best, the median and the worst on one log scale for all.
    fn whisker(&self, entrant: &Entrant, gaps: Gaps) -> String {
        let all = || {
            self.entrants
                .iter()
                .flat_map(Entrant::losses)
                .filter(|loss| loss.is_finite())
                .map(|loss| gaps.drawn(loss).ln())
        };
        let low = all().fold(f64::INFINITY, f64::min);
        let high = all().fold(low + 1e-9, f64::max);
        let place = |loss: f64| {
            (((gaps.drawn(loss).ln() - low) / (high - low)).min(1.0) * (WHISKER - 1) as f64).round() as usize
        };
        let losses = entrant.losses();
        let [Some(best), Some(middle), Some(worst)] =
            [losses.first().copied(), median(&losses), losses.last().copied()].map(|loss| loss.map(place))
        else {
            return String::new();
        };
        let sign = |column: usize| match column {
            _ if column == middle => '●',
            _ if column == best => '├',
            _ if column == worst => '┤',
            _ if (best..worst).contains(&column) => '─',
            _ => ' ',
        };
        (0..WHISKER).map(sign).collect()
    }

    fn table(&self, drawn: &[&Entrant], gaps: Gaps) -> Table {
        let row = |entrant: &Entrant| {
            let letter = drawn
                .iter()
                .zip('a'..)
                .find(|(own, _)| std::ptr::eq(**own, entrant))
                .map_or(' ', |(_, letter)| letter);
            let finishes = entrant.ordered();
            let middle = finishes.get(finishes.len() / 2).and_then(|finish| finish.score.as_ref());
            let loss = entrant.median_loss();
            let verdict = if entrant.role == Role::Dropped {
                Some("dropped early")
            } else {
                entrant.finding().map(|finding| finding.words())
            };
            vec![
                Datum::Text(format!("{letter} {}", self.name_of(entrant))),
                if loss.is_finite() { Datum::Text(gap(gaps.of(loss))) } else { Datum::Missing },
                Datum::Text(self.whisker(entrant, gaps)),
                verdict.map_or(Datum::Missing, Datum::text),
                Datum::Count(finishes.len()),
                middle.map_or(Datum::Missing, |score| Datum::Text(score.shown(self.notation))),
            ]
        };
        let title = format!("Race: {} of {} steps each", counted(self.seeds, "seed"), count(self.effort));
        let columns = ["Setting", "Median", "Best to worst", "Verdict", "Runs", "Middle run"];
        Table::new(title, &columns, self.ranking().into_iter().map(row).collect())
    }

    fn conclusion(&self, winner: &Entrant) -> String {
        let chance = self
            .chance()
            .map_or(String::new(), |chance| format!(" (rank-sum test, p = {})", significant(chance, 2)));
        let mut words = match () {
            () if winner.is_own => "No other did better.".to_owned(),
            () if self.differs() => format!("It beats your setting by more than chance{chance}."),
            () => format!("Its lead over your setting may be chance{chance}; more seeds would tell."),
        };
        if self.entrants.iter().any(|entrant| {
            entrant.role == Role::Baseline
                && entrant.median_loss() <= winner.median_loss() * (1.0 + LEAST_GAP)
        }) {
            words += " Plain descent does as well here.";
        }
        words
    }

    pub fn report(&self) -> Report {
        let gaps = self.gaps();
        let [done, all] = self.progress();
        // In their own order, so that letters and colours keep still while the ranking changes.
        let leading: Vec<&Entrant> = self.ranking().into_iter().take(DRAWN - 1).collect();
        let is_drawn = |entrant: &&Entrant| {
            self.entrants.len() <= DRAWN
                || entrant.role == Role::Baseline
                || leading.iter().any(|own| std::ptr::eq(*own, *entrant))
        };
        let drawn: Vec<&Entrant> = self.entrants.iter().filter(is_drawn).collect();
        let stopped = if done < all {
            format!("Stopped after {} of {} runs. ", count(done), count(all))
        } else {
            String::new()
        };
        let (headline, summary) = match self.winner() {
            _ if !self.is_over => (format!("Racing: {} of {} runs", count(done), count(all)), String::new()),
            Some(winner) if winner.is_own => {
                ("Your setting is the best".to_owned(), stopped + &self.conclusion(winner))
            }
            Some(winner) => {
                (format!("Best setting: {}", self.name_of(winner)), stopped + &self.conclusion(winner))
            }
            None => {
                ("No setting found an answer".to_owned(), stopped + "That is no proof that there is none.")
            }
        };
        Report {
            headline,
            summary,
            graphics: vec![
                Graphic::Chart(self.chart(&drawn, gaps)),
                Graphic::Table(self.table(&drawn, gaps)),
            ],
            ..Report::default()
        }
        .shown_in(self.notation)
    }
}
