//! Opening a workbook, and reading one sheet at a time.

use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{Data, DataRef, Reader, SheetType, Sheets, Xls, XlsOptions};

use super::archive::{self, Layout, Layouts};
use super::limits::{MOST_CELLS, damaged, too_many_cells};
use super::percentages::{self, Percentages, is_percent_format};
use super::sheet_text::SheetText;
use crate::error::Result;
use crate::text::numerals::DecimalMark;
use crate::text::table::UNCALCULATED;

const ZIP: &[u8] = b"PK\x03\x04";

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(b"\xd0\xcf\x11\xe0")
}

/// The reader indexes by numbers that the file gives.
fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(damaged("it is damaged")))
}

pub struct Workbook<'a> {
    sheets: Sheets<Cursor<&'a [u8]>>,
    bytes: &'a [u8],
    ods_layouts: Layouts,
    /// That of the numbers which are held as text, where the user has stated it.
    mark: Option<DecimalMark>,
}

impl<'a> Workbook<'a> {
    pub fn open(bytes: &'a [u8], mark: Option<DecimalMark>) -> Result<Self> {
        if bytes.starts_with(ZIP) {
            let ods_layouts = archive::survey(bytes)?;
            let sheets =
                guarded(|| calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(damaged))?;
            return Ok(Self { sheets, bytes, ods_layouts, mark });
        }
        let mut options = XlsOptions::default();
        options.max_cells = MOST_CELLS as usize;
        let refusal = |cause: calamine::XlsError| match cause {
            calamine::XlsError::CellLimitExceeded { .. } => too_many_cells(),
            other => damaged(other),
        };
        let xls = guarded(|| Xls::new_with_options(Cursor::new(bytes), options).map_err(refusal))?;
        Ok(Self { sheets: Sheets::Xls(xls), bytes, ods_layouts: Layouts::new(), mark })
    }

    pub fn names(&self) -> Vec<String> {
        let all = self.sheets.sheets_metadata().iter();
        all.filter(|sheet| sheet.typ == SheetType::WorkSheet).map(|sheet| sheet.name.clone()).collect()
    }

    pub fn sheet(&mut self, name: &str) -> Result<String> {
        guarded(|| self.read(name))
    }

    fn layout(&mut self, name: &str) -> Result<Layout> {
        let place = self.sheets.sheets_metadata().iter().position(|sheet| sheet.name == name);
        Ok(match &mut self.sheets {
            Sheets::Xlsx(workbook) => {
                let merges = workbook.merge_cells_by_sheet_name(name).map_err(damaged)?;
                let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
                let formats = cells.styles().iter().map(|style| style.number_format.as_ref());
                let styles: Vec<bool> = formats
                    .map(|format| format.is_some_and(|own| is_percent_format(&own.format_code)))
                    .collect();
                let mut percentages = Percentages::default();
                while styles.contains(&true)
                    && let Some((row, column, style)) = cells.next_style_id().map_err(damaged)?
                {
                    percentages.extend(styles.get(style).filter(|own| **own).map(|_| (row, column)));
                }
                Layout { merges, percentages }
            }
            Sheets::Xls(workbook) => Layout {
                merges: workbook.merge_cells_by_sheet_name(name).map_err(damaged)?,
                percentages: place
                    .and_then(|place| percentages::of_xls(self.bytes, place))
                    .ok_or_else(|| damaged("its number formats cannot be read"))?,
            },
            _ => self.ods_layouts.get(name).cloned().unwrap_or_default(),
        })
    }

    fn read(&mut self, name: &str) -> Result<String> {
        let mut text = SheetText::new(self.layout(name)?, self.mark);
        if let Sheets::Xlsx(workbook) = &mut self.sheets {
            let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
            while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
                let is_uncalculated = cell.formula.is_some() && cell.value == DataRef::Empty;
                let data =
                    if is_uncalculated { Data::String(UNCALCULATED.to_owned()) } else { cell.value.into() };
                text.put(cell.pos, &data)?;
            }
        } else {
            let range = self.sheets.worksheet_range(name).map_err(damaged)?;
            let (top, left) = range.start().unwrap_or_default();
            range.used_cells().try_for_each(|(row, column, data)| {
                text.put((top + row as u32, left + column as u32), data)
            })?;
        }
        Ok(text.finish())
    }
}
