//! The sheets of an xlsx, xls or ods workbook, each as comma-separated text with a line for each row.

use std::io::{Cursor, Read};

use calamine::{Data, Reader, Sheets};
use quick_xml::events::Event;

use super::decode::Limit;
use crate::error::{Error, Result};

/// What a workbook may unpack to.
const UNPACKED: Limit = Limit(512);
/// The cells of the rectangles that hold its values.
const MOST_CELLS: u64 = 20_000_000;

pub struct Sheet {
    pub name: String,
    pub text: String,
}

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0")
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::input(format!(
        "this is no workbook that can be read ({}); save it as xlsx or CSV",
        super::display::printable(&cause.to_string())
    ))
}

fn too_many_cells() -> Error {
    Error::input(
        "the workbook spans more than the limit of 20,000,000 cells; save the table alone, or as CSV",
    )
}

/// An ods file can repeat a cell a billion times in a few bytes.
fn check_repeats(content: &[u8]) -> Result<()> {
    let (mut reader, mut row, mut column, mut corner, mut earlier) =
        (quick_xml::Reader::from_reader(content), 0u64, 0u64, (0u64, 0u64), 0u64);
    loop {
        let element = match reader.read_event().map_err(damaged)? {
            Event::Start(element) | Event::Empty(element) => element,
            Event::Eof => return Ok(()),
            _ => continue,
        };
        let value = |name: &str| element.try_get_attribute(name).ok().flatten();
        let repeats = |name: &str| value(name).and_then(|repeats| repeats.value.parse().ok()).unwrap_or(1);
        match element.name().as_ref() {
            "table:table" => (earlier, row, corner) = (earlier + corner.0 * corner.1, 0, (0, 0)),
            "table:table-row" => {
                (row, column) = (row.saturating_add(repeats("table:number-rows-repeated")), 0)
            }
            "table:table-cell" | "table:covered-table-cell" => {
                column = column.saturating_add(repeats("table:number-columns-repeated"));
                if value("office:value-type").is_some() {
                    corner = (row, corner.1.max(column));
                }
            }
            _ => {}
        }
        if corner.0.saturating_mul(corner.1).saturating_add(earlier) > MOST_CELLS {
            return Err(too_many_cells());
        }
    }
}

/// The sizes that an archive states may be false, so it is unpacked and counted.
fn check_size(bytes: &[u8]) -> Result<()> {
    let (mut archive, mut left) =
        (zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?, UNPACKED.0 << 20);
    let too_large = || {
        Error::input(format!(
            "the workbook unpacks to more than the limit of {} MiB; save the table as CSV",
            UNPACKED.0
        ))
    };
    if archive.decompressed_size().is_some_and(|size| size > left.into()) {
        return Err(too_large());
    }
    for place in 0..archive.len() {
        let size = std::io::copy(
            &mut archive.by_index(place).map_err(damaged)?.take(left + 1),
            &mut std::io::sink(),
        )
        .map_err(damaged)?;
        left = left.checked_sub(size).ok_or_else(too_large)?;
    }
    let mut content = Vec::new();
    if let Ok(mut file) = archive.by_name("content.xml") {
        file.read_to_end(&mut content).map_err(damaged)?;
    }
    check_repeats(&content)
}

fn cell(data: &Data) -> String {
    match data {
        Data::DateTime(span) if span.is_duration() => (24.0 * span.as_f64()).to_string(),
        Data::DateTime(moment) => {
            let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
            format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
                .replace(" 00:00:00", "")
        }
        Data::DurationIso(span) => span
            .parse::<jiff::SignedDuration>()
            .map_or(span.clone(), |span| (span.as_secs_f64() / 3600.0).to_string()),
        Data::String(text) => format!("\"{}\"", text.replace(['\n', '\r'], " ").replace('"', "\"\"")),
        other => other.to_string(),
    }
}

/// Takes cells in the order of reading.
#[derive(Default)]
struct Lines {
    text: String,
    row: u64,
    column: u64,
    width: u64,
}

impl Lines {
    fn put(&mut self, (row, column): (u64, u64), data: &Data) -> Result<()> {
        if *data == Data::Empty {
            return Ok(());
        }
        self.width = self.width.max(column + 1);
        if (row + 1).saturating_mul(self.width) > MOST_CELLS || !UNPACKED.allows(self.text.len()) {
            return Err(too_many_cells());
        }
        if (row, column) < (self.row, self.column) {
            return Err(damaged("its cells are out of order"));
        }
        self.text += &"\n".repeat((row - self.row) as usize);
        self.text += &",".repeat((column - if row == self.row { self.column } else { 0 }) as usize);
        self.text += &cell(data);
        (self.row, self.column) = (row, column);
        Ok(())
    }

    /// Every line as wide as the widest, so that a note beside the table is a column of its own.
    fn finish(self) -> String {
        let padded = |line: &str| {
            let commas: usize = line.split('"').step_by(2).map(|outside| outside.matches(',').count()).sum();
            format!("{line}{}\n", ",".repeat((self.width as usize).saturating_sub(commas + 1)))
        };
        self.text.lines().map(padded).collect()
    }
}

fn read(bytes: &[u8]) -> Result<Vec<Sheet>> {
    let mut workbook = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(damaged)?;
    let names: Vec<String> = workbook
        .sheets_metadata()
        .iter()
        .filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet)
        .map(|sheet| sheet.name.clone())
        .collect();
    let sheet = |name: String| {
        let mut lines = Lines::default();
        if let Sheets::Xlsx(workbook) = &mut workbook {
            let mut cells = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
            while let Some(one) = cells.next_cell().map_err(damaged)? {
                lines.put(
                    (one.get_position().0.into(), one.get_position().1.into()),
                    &one.get_value().clone().into(),
                )?;
            }
        } else {
            let range = workbook.worksheet_range(&name).map_err(damaged)?;
            let (top, left) = range.start().unwrap_or_default();
            range.used_cells().try_for_each(|(row, column, data)| {
                lines.put((u64::from(top) + row as u64, u64::from(left) + column as u64), data)
            })?;
        }
        Ok(Sheet { name, text: lines.finish() })
    };
    names.into_iter().map(sheet).collect()
}

pub fn sheets(bytes: &[u8]) -> Result<Vec<Sheet>> {
    if bytes.starts_with(b"PK") {
        check_size(bytes)?;
    }
    // The reader indexes by numbers that the file gives.
    std::panic::catch_unwind(|| read(bytes)).unwrap_or_else(|_| Err(damaged("it is damaged")))
}
