//! Lists of words, and enums whose variants are words in a study file.

use strum::{VariantArray, VariantNames};

pub trait Words: Copy + PartialEq + VariantArray + VariantNames {
    fn word(self) -> &'static str {
        pairs::<Self>().find(|(variant, _)| *variant == self).map_or("", |(_, word)| word)
    }

    fn from_word(word: &str) -> Option<Self> {
        pairs().find(|(_, known)| *known == word).map(|(variant, _)| variant)
    }
}

impl<T: Copy + PartialEq + VariantArray + VariantNames> Words for T {}

pub const fn words<T: VariantNames>() -> &'static [&'static str] {
    T::VARIANTS
}

/// Whether a word is in a list that has commas between its words.
pub fn is_among(words: &str, word: &str) -> bool {
    words.split(',').any(|known| known == word)
}

fn pairs<T: Words>() -> impl Iterator<Item = (T, &'static str)> {
    <T as VariantArray>::VARIANTS.iter().copied().zip(words::<T>().iter().copied())
}
