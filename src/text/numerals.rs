//! Numbers in a table, whose decimal mark has to be learnt from the table itself.

use super::display::quoted;
use super::names::narrow;

/// The character between the whole and the fractional part.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DecimalMark {
    Point,
    Comma,
}

impl DecimalMark {
    /// The value of `cell` if this is the decimal mark and the other one separates thousands.
    pub fn read(self, cell: &str) -> Option<f64> {
        let (mark, other) = match self {
            Self::Point => ('.', ','),
            Self::Comma => (',', '.'),
        };
        if let Some(value) = short_decimal(cell, mark as u8) {
            return Some(value);
        }
        let cell = narrow(cell).replace('−', "-");
        let (cell, divisor) =
            cell.strip_suffix('%').map_or((cell.as_str(), 1.0), |rest| (rest.trim_end(), 100.0));
        let (whole, fraction) = cell.split_once(mark).unwrap_or((cell, ""));
        let separates = |c: char| c == other || c.is_whitespace() || c == '\'' || c == '’';
        let groups: Vec<&str> = whole.split(separates).collect();
        if let [first, rest @ ..] = groups.as_slice()
            && let Some(last) = rest.last()
        {
            let first = first.trim_start_matches(['-', '+']);
            // Indian grouping has pairs before the last three digits.
            let is_group =
                |group: &&str| matches!(group.len(), 2 | 3) && group.bytes().all(|b| b.is_ascii_digit());
            if !(1..=3).contains(&first.len())
                || first.starts_with('0')
                || last.len() != 3
                || !rest.iter().all(is_group)
            {
                return None;
            }
        }
        let point = if fraction.is_empty() { "" } else { "." };
        let value: f64 = format!("{}{point}{fraction}", groups.concat()).parse().ok()?;
        value.is_finite().then_some(value / divisor)
    }
}

/// Up to 15 digits and a power of ten are both exact, so their quotient is rightly rounded.
fn short_decimal(cell: &str, mark: u8) -> Option<f64> {
    let (mut digits, mut divisor) = (0i64, 0i64);
    if cell.len() > 15 || cell.as_bytes() == [mark] || cell.is_empty() {
        return None;
    }
    for byte in cell.bytes() {
        match byte {
            b'0'..=b'9' => (digits, divisor) = (10 * digits + i64::from(byte - b'0'), 10 * divisor),
            _ if byte == mark && divisor == 0 => divisor = 1,
            _ => return None,
        }
    }
    Some(digits as f64 / divisor.max(1) as f64)
}

/// Whether it is a number under either decimal mark, perhaps with a currency sign.
pub fn is_number(cell: &str) -> bool {
    [DecimalMark::Point, DecimalMark::Comma].iter().any(|mark| mark.read(bare(cell)).is_some())
}

/// A number without a currency or percent sign.
pub fn bare(cell: &str) -> &str {
    cell.trim_matches(|c: char| c.is_whitespace() || "$€£₩¥%＄￥￦％".contains(c))
}

/// Gathers what the cells of a table prove about its decimal mark.
#[derive(Debug, Default)]
pub struct MarkEvidence {
    point: Option<(usize, String)>,
    comma: Option<(usize, String)>,
    /// The first cell like `1.234` or `1,234`, which reads both ways.
    ambiguous: Option<(usize, String)>,
}

impl MarkEvidence {
    pub fn add(&mut self, line: usize, cell: &str) {
        let cell = &*narrow(cell);
        if !cell.contains(',') && (self.point.is_some() || !cell.contains('.')) {
            return;
        }
        let slot = match (DecimalMark::Point.read(cell), DecimalMark::Comma.read(cell)) {
            (Some(_), None) => &mut self.point,
            (None, Some(_)) => &mut self.comma,
            (Some(_), Some(_)) => &mut self.ambiguous,
            (None, None) => return,
        };
        slot.get_or_insert_with(|| (line, cell.to_owned()));
    }

    /// The mark, or the line and cause of the doubt. Commas between fields imply decimal points.
    pub fn conclude(self, separator: u8) -> Result<DecimalMark, (usize, String)> {
        let doubt = self.ambiguous.filter(|_| separator != b',');
        match (self.point, self.comma, doubt) {
            (Some((first, point)), Some((line, comma)), _) => Err((
                line,
                format!(
                    "{} has a decimal comma, but {} on line {first} has a decimal point; use one of them",
                    quoted(&comma),
                    quoted(&point)
                ),
            )),
            (None, Some(_), _) => Ok(DecimalMark::Comma),
            (None, None, Some((line, cell))) => Err((
                line,
                format!(
                    "{} may have a decimal mark or a thousands separator, and no other number settles it; \
                     pass --decimal point or --decimal comma",
                    quoted(&cell)
                ),
            )),
            _ => Ok(DecimalMark::Point),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::DecimalMark::{Comma, Point};

    proptest::proptest! {
        #![proptest_config(crate::numeric::property_cases(2000))]
        #[test]
        fn plain_digits_read_as_the_standard_library_reads_them(text in "[0-9]{1,9}(\\.[0-9]{0,9})?") {
            assert_eq!(Point.read(&text), text.parse().ok());
            assert_eq!(Comma.read(&text.replace('.', ",")), text.parse().ok());
        }
    }

    #[test]
    fn separators_must_group_thousands() {
        assert_eq!(Point.read("1,234,567.5"), Some(1234567.5));
        assert_eq!(Comma.read("1.234,5"), Some(1234.5));
        assert_eq!(Comma.read("1\u{a0}234,5"), Some(1234.5));
        assert_eq!(Comma.read("1,5E+03"), Some(1500.0));
        assert_eq!(Point.read("95 %"), Some(0.95));
        for wrong in ["1,5", "0,125", "12,34,5", "nan", "inf", "", "1e999"] {
            assert_eq!(Point.read(wrong), None, "{wrong}");
        }
    }
}
