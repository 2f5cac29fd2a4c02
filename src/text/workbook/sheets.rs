//! Opening a workbook, and reading one sheet at a time.

use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{Data, DataRef, Reader, SheetType, Sheets, Xls, XlsOptions};

use super::archive::{self, Merges};
use super::limits::{MOST_CELLS, damaged, too_many_cells};
use super::sheet_text::SheetText;
use crate::error::Result;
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
    ods_merges: Merges,
}

impl<'a> Workbook<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        if bytes.starts_with(ZIP) {
            let ods_merges = archive::survey(bytes)?;
            let sheets =
                guarded(|| calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(damaged))?;
            return Ok(Self { sheets, ods_merges });
        }
        let mut options = XlsOptions::default();
        options.max_cells = MOST_CELLS as usize;
        let refusal = |cause: calamine::XlsError| match cause {
            calamine::XlsError::CellLimitExceeded { .. } => too_many_cells(),
            other => damaged(other),
        };
        let xls = guarded(|| Xls::new_with_options(Cursor::new(bytes), options).map_err(refusal))?;
        Ok(Self { sheets: Sheets::Xls(xls), ods_merges: Merges::new() })
    }

    pub fn names(&self) -> Vec<String> {
        let all = self.sheets.sheets_metadata().iter();
        all.filter(|sheet| sheet.typ == SheetType::WorkSheet).map(|sheet| sheet.name.clone()).collect()
    }

    pub fn sheet(&mut self, name: &str) -> Result<String> {
        guarded(|| self.read(name))
    }

    fn read(&mut self, name: &str) -> Result<String> {
        let merges = match &mut self.sheets {
            Sheets::Xlsx(workbook) => workbook.merge_cells_by_sheet_name(name).map_err(damaged)?,
            Sheets::Xls(workbook) => workbook.merge_cells_by_sheet_name(name).map_err(damaged)?,
            _ => self.ods_merges.get(name).cloned().unwrap_or_default(),
        };
        let mut text = SheetText::new(&merges);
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
