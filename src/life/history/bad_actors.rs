//! Which assets fail more often than chance explains among so many.

use statrs::distribution::{Binomial, DiscreteCDF};

use super::asset::{AssetHistory, Trend};

/// If all assets are alike, one's share of the N failures is binomial in its share of the time.
/// Bonferroni's correction keeps the chance of marking any of them at 5%.
pub fn bad_actors(assets: &[AssetHistory]) -> Vec<bool> {
    let time: f64 = assets.iter().map(AssetHistory::watched).sum();
    let total: usize = assets.iter().map(|asset| asset.failures().count()).sum();
    let level = Trend::LEVEL / assets.len() as f64;
    let is_bad = |asset: &AssetHistory| {
        let own = asset.failures().count() as u64;
        let share = asset.watched() / time;
        let expected = share * total as f64;
        // No count within a standard deviation of its mean is rare.
        own as f64 > expected + (expected * (1.0 - share)).sqrt()
            && share > 0.0
            && Binomial::new(share, total as u64).is_ok_and(|binomial| binomial.sf(own - 1) < level)
    };
    assets.iter().map(is_bad).collect()
}
