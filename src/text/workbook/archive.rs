//! What has to be learnt of a zipped workbook before its cells are read.

use std::collections::HashMap;
use std::io::{Cursor, Read};

use calamine::Dimensions;
use quick_xml::events::Event;

use super::limits::{MOST_CELLS, UNPACKED, damaged, too_many_cells};
use super::percentages::Percentages;
use crate::error::{Error, Result};

/// What the reader of cells does not tell of a sheet.
#[derive(Debug, Clone, Default)]
pub struct Layout {
    pub merges: Vec<Dimensions>,
    pub percentages: Percentages,
}

/// By the sheet's name.
pub type Layouts = HashMap<String, Layout>;

/// An ods file can repeat a cell a billion times in a few bytes.
fn survey_ods(content: &[u8]) -> Result<Layouts> {
    let mut reader = quick_xml::Reader::from_reader(content);
    let mut layouts = Layouts::new();
    let mut first_row = 0u64;
    let mut sheet = String::new();
    let mut row = 0u64;
    let mut column = 0u64;
    let mut width = 0u64;
    let mut cells = 0u64;
    let mut earlier_cells = 0u64;
    loop {
        let element = match reader.read_event().map_err(damaged)? {
            Event::Start(element) | Event::Empty(element) => element,
            Event::Eof => return Ok(layouts),
            _ => continue,
        };
        let value = |name: &str| element.try_get_attribute(name).ok().flatten();
        let number =
            |name: &str| value(name).and_then(|own| own.value.parse::<u64>().ok()).unwrap_or(1).max(1);
        match element.name().as_ref() {
            "table:table" => {
                let name = value("table:name").map(|name| name.value.into_owned()).unwrap_or_default();
                sheet = quick_xml::escape::unescape(&name).map_or(name.clone(), Into::into);
                earlier_cells += std::mem::take(&mut cells);
                row = 0;
                width = 0;
            }
            "table:table-row" => {
                first_row = row;
                row = row.saturating_add(number("table:number-rows-repeated"));
                column = 0;
            }
            "table:table-cell" | "table:covered-table-cell" => {
                let place = |row: u64, column: u64| {
                    (row.min(u32::MAX.into()) as u32, column.min(u32::MAX.into()) as u32)
                };
                let start = place(row.saturating_sub(1), column);
                let end = place(
                    row.saturating_add(number("table:number-rows-spanned")).saturating_sub(2),
                    column.saturating_add(number("table:number-columns-spanned") - 1),
                );
                if end != start {
                    layouts.entry(sheet.clone()).or_default().merges.push(Dimensions { start, end });
                }
                column = column.saturating_add(number("table:number-columns-repeated"));
                let Some(value_type) = value("office:value-type") else { continue };
                width = width.max(column);
                cells = row.saturating_mul(width);
                if value_type.value == "percentage" && cells <= MOST_CELLS {
                    let own = (first_row..row)
                        .flat_map(|row| (start.1.into()..column).map(move |own| place(row, own)));
                    layouts.entry(sheet.clone()).or_default().percentages.extend(own);
                }
            }
            _ => {}
        }
        if cells.saturating_add(earlier_cells) > MOST_CELLS {
            return Err(too_many_cells());
        }
    }
}

/// Checks the size, and gives the layouts of an ods file. The sizes that an archive states may be
/// false, so it is unpacked and counted.
pub fn survey(bytes: &[u8]) -> Result<Layouts> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut left = UNPACKED.0 << 20;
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
        let mut file = archive.by_index(place).map_err(damaged)?.take(left + 1);
        let size = std::io::copy(&mut file, &mut std::io::sink()).map_err(damaged)?;
        left = left.checked_sub(size).ok_or_else(too_large)?;
    }
    let mut content = Vec::new();
    if let Ok(mut file) = archive.by_name("content.xml") {
        file.read_to_end(&mut content).map_err(damaged)?;
    }
    survey_ods(&content)
}
