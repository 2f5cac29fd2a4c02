//! Numbers in a table, whose decimal mark has to be learnt from the table itself.

use super::display::quoted;
use super::names::narrow;
use crate::error::Error;

/// The character between the whole and the fractional part.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DecimalMark {
    Point,
    Comma,
}

impl DecimalMark {
    /// The value of `cell` if this is the decimal mark and the other one separates thousands.
    #[inline]
    pub fn read(self, cell: &str) -> Option<f64> {
        short_decimal(cell, if self == Self::Point { b'.' } else { b',' }).or_else(|| self.read_grouped(cell))
    }

    fn read_grouped(self, cell: &str) -> Option<f64> {
        let (mark, other) = match self {
            Self::Point => ('.', ','),
            Self::Comma => (',', '.'),
        };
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

    /// The same, whatever sign or unit stands beside the number.
    pub fn read_bare(self, cell: &str) -> Option<f64> {
        short_decimal(cell, if self == Self::Point { b'.' } else { b',' })
            .or_else(|| self.read(split_number(bare(Some(cell).filter(|cell| !cell.is_empty())?))?.0))
    }
}

/// Up to 15 digits and a power of ten are both exact, so their quotient is rightly rounded.
fn short_decimal(cell: &str, mark: u8) -> Option<f64> {
    let mut digits = 0i64;
    let mut divisor = 0i64;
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
    const CODES: [&str; 12] =
        ["EUR", "USD", "GBP", "CHF", "SEK", "NOK", "DKK", "PLN", "JPY", "KRW", "R$", "zł"];
    let is_digit = |byte: Option<u8>| byte.is_some_and(|byte| byte.is_ascii_digit());
    if is_digit(cell.bytes().next()) && is_digit(cell.bytes().next_back()) {
        return cell;
    }
    let without_code = CODES.iter().find_map(|code| cell.strip_prefix(code).or(cell.strip_suffix(code)));
    without_code.unwrap_or(cell).trim_matches(|c: char| c.is_whitespace() || "$€£₩¥₹%＄￥￦％".contains(c))
}

/// The number that starts a cell, and the unit after it.
pub fn split_number(cell: &str) -> Option<(&str, &str)> {
    let number = cell.trim_end_matches(|c: char| !c.is_numeric());
    let is_signed = |c: char| c.is_numeric() || "+-−.,".contains(c);
    let rest = &cell[number.len()..];
    let unit = rest.trim_start_matches('.').trim();
    // 20,S is two cells, and S is a suspension rather than a second.
    let is_one_cell = !rest.contains([',', ';', '|', '\t']) && unit != "S";
    (number.starts_with(is_signed) && is_one_cell).then_some((number, unit))
}

/// A cell that proves something about a whole table.
#[derive(Debug, Clone)]
pub struct Witness {
    pub line: usize,
    pub cell: String,
}

impl Witness {
    /// Keeps the first one.
    pub fn note(slot: &mut Option<Self>, line: usize, cell: &str) {
        slot.get_or_insert_with(|| Self { line, cell: cell.to_owned() });
    }
}

/// Gathers what the cells of a table prove about its decimal mark.
#[derive(Debug, Default)]
pub struct MarkEvidence {
    point: Option<Witness>,
    comma: Option<Witness>,
    /// The first cell like `1.234` or `1,234`, which reads both ways.
    ambiguous: Option<Witness>,
    /// The first like `1.200 €`. A price has no three decimals, whatever the other numbers have.
    price: Option<Witness>,
}

impl MarkEvidence {
    pub fn add(&mut self, line: usize, cell: &str) {
        let is_plain =
            cell.bytes().all(|byte| byte.is_ascii_digit() || (byte == b'.' && self.point.is_some()));
        if is_plain {
            return;
        }
        let cell = &*narrow(cell);
        let Some((number, _)) = split_number(bare(cell)).filter(|(number, _)| number.contains([',', '.']))
        else {
            return;
        };
        let is_price = bare(cell) != cell && !cell.contains(['%', '$', '£']) && number.contains('.');
        let slot = match (DecimalMark::Point.read(number), DecimalMark::Comma.read(number)) {
            (Some(_), None) => &mut self.point,
            (None, Some(_)) => &mut self.comma,
            (Some(_), Some(_)) if is_price => &mut self.price,
            (Some(_), Some(_)) => &mut self.ambiguous,
            (None, None) => return,
        };
        Witness::note(slot, line, cell);
    }

    /// With what the rows further down show.
    #[must_use]
    pub fn and(self, later: Self) -> Self {
        Self {
            point: self.point.or(later.point),
            comma: self.comma.or(later.comma),
            ambiguous: self.ambiguous.or(later.ambiguous),
            price: self.price.or(later.price),
        }
    }

    /// Commas between fields imply decimal points.
    pub fn conclude(self, separator: u8) -> Result<DecimalMark, Error> {
        let doubt = self.price.or(self.ambiguous.filter(|_| separator != b',' && self.point.is_none()));
        match (self.point, self.comma, doubt) {
            (Some(point), Some(comma), _) => Err(Error::at_line(
                comma.line,
                format!(
                    "{} has a decimal comma, but {} on line {} has a decimal point; use one of them",
                    quoted(&comma.cell),
                    quoted(&point.cell),
                    point.line
                ),
            )),
            (None, Some(_), _) => Ok(DecimalMark::Comma),
            (_, None, Some(Witness { line, cell })) => {
                let readings = [DecimalMark::Point, DecimalMark::Comma]
                    .map(|mark| mark.read_bare(&cell).unwrap_or_default());
                let [point, comma] = readings;
                Err(Error::at_line(
                    line,
                    format!(
                        "{} can be read in two ways; pass --decimal point if it is {point}, or --decimal comma if it is {comma}",
                        quoted(&cell)
                    ),
                ))
            }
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
