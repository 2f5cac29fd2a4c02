//! Which cells are shown as percentages. A workbook holds 90% as 0.9, so only the format tells.

use std::io::{Cursor, Read};

use rustc_hash::FxHashSet;

/// By row and column.
pub type Percentages = FxHashSet<(u32, u32)>;

/// 0% and 0.00%.
const BUILT_IN: [u16; 2] = [9, 10];

/// Whether a number format multiplies by 100. A sign in quotation marks, or after a backslash, is only text.
pub fn is_percent_format(code: &str) -> bool {
    code.split('"').step_by(2).any(|outside| outside.replace("\\%", "").contains('%'))
}

/// The records of an xls file that matter here, by their numbers in [MS-XLS].
const FORMAT: u16 = 0x041e;
const CELL_FORMAT: u16 = 0x00e0;
const SHEET: u16 = 0x0085;
const NUMBERS: [u16; 3] = [0x0203, 0x027e, 0x0006];
const ROW_OF_NUMBERS: u16 = 0x00bd;
const END: u16 = 0x000a;

fn word(bytes: &[u8], place: usize) -> Option<u16> {
    Some(u16::from_le_bytes(*bytes.get(place..)?.first_chunk()?))
}

/// Each record's number and content, up to the end of its part of the stream.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    std::iter::from_fn(move || {
        let kind = word(stream, 0).filter(|kind| *kind != END)?;
        let (content, rest) = stream.get(4..)?.split_at_checked(word(stream, 2)?.into())?;
        stream = rest;
        Some((kind, content))
    })
}

/// Those of the sheet at a place in an xls file. None where the file cannot be followed.
pub fn of_xls(bytes: &[u8], sheet: usize) -> Option<Percentages> {
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).ok()?;
    let name = ["Workbook", "Book"].into_iter().find(|name| file.is_stream(name))?;
    let mut stream = Vec::new();
    file.open_stream(name).ok()?.take(bytes.len() as u64).read_to_end(&mut stream).ok()?;
    let of_kind =
        |wanted: u16| records(&stream).filter(move |(kind, _)| *kind == wanted).map(|(_, content)| content);
    let is_percent = |content: &&[u8]| {
        let letters = content.iter().skip(5).filter(|byte| **byte != 0).map(|byte| char::from(*byte));
        is_percent_format(&letters.collect::<String>())
    };
    let formats: FxHashSet<u16> =
        of_kind(FORMAT).filter(is_percent).filter_map(|content| word(content, 0)).chain(BUILT_IN).collect();
    let styles: Vec<bool> = of_kind(CELL_FORMAT)
        .map(|content| word(content, 2).is_some_and(|own| formats.contains(&own)))
        .collect();
    let start = u32::from_le_bytes(*of_kind(SHEET).nth(sheet)?.first_chunk()?);
    let mut cells = Percentages::default();
    for (kind, content) in records(stream.get(start as usize..)?) {
        let count = match kind {
            ROW_OF_NUMBERS => content.len().saturating_sub(6) / 6,
            _ => usize::from(NUMBERS.contains(&kind)),
        };
        for place in 0..count {
            if styles.get(usize::from(word(content, 4 + 6 * place)?)) == Some(&true) {
                cells.insert((word(content, 0)?.into(), u32::from(word(content, 2)?) + place as u32));
            }
        }
    }
    Some(cells)
}
