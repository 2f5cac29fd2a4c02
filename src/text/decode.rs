//! Bytes to text, in the one place that reads input.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use encoding_rs::{EUC_KR, Encoding};

use super::display::quoted;
use super::encoding::{guess, is_unicode};
use super::numerals::DecimalMark;
use super::unit_phrase::UnitPhrase;
use crate::error::{Error, Result};

/// A size limit in mebibytes.
#[derive(Debug, Clone, Copy)]
pub struct Limit(pub u64);

impl Limit {
    fn bytes(self) -> u64 {
        self.0 << 20
    }

    pub fn allows(self, bytes: usize) -> bool {
        bytes as u64 <= self.bytes()
    }

    fn exceeded(self) -> Error {
        Error::input(format!("the file is larger than the limit of {} MiB", self.0))
    }
}

/// What the user has said about a file that would be ambiguous otherwise.
#[derive(Debug, Clone, Default)]
pub struct Dialect {
    pub encoding: Option<&'static Encoding>,
    pub decimal: Option<DecimalMark>,
    pub sheet: Option<String>,
    /// Whether rows that cannot be read are left out.
    pub skip_bad: bool,
    /// For a list of items: each as `KEY=HEADING`.
    pub columns: Vec<String>,
    /// For a list of items: the unit of the times whose heading gives none.
    pub time_unit: Option<String>,
    /// Headings, each with the unit that its column has whatever it says.
    pub units: Vec<(String, String)>,
    /// For a list of items: the kind of study, where that is not to be guessed.
    pub study: Option<String>,
}

/// Reads a `HEADING=UNIT`.
pub fn column_unit(assignment: &str) -> Result<(String, String)> {
    let is_unit = |unit: &str| UnitPhrase::of_rate(unit).is_some() && !unit.trim().is_empty();
    let (heading, unit) = assignment.rsplit_once('=').filter(|(_, unit)| is_unit(unit)).ok_or_else(|| {
        Error::input(format!(
            "{} gives no known unit; write one such as d, 1000 h, kEUR, % or per year",
            quoted(assignment)
        ))
    })?;
    Ok((heading.trim().to_owned(), unit.trim().to_owned()))
}

/// Text with `\n` line ends.
#[derive(Debug, PartialEq)]
pub struct Decoded {
    pub text: String,
    /// Where nothing said which encoding it is in, and it is no Unicode.
    pub guessed: Option<&'static Encoding>,
}

impl Decoded {
    /// Says what was guessed, with a sample to judge it by.
    pub fn note(&self) -> Option<String> {
        let encoding = self.guessed?;
        let sample = self.text.split([',', ';', '\t', '\n', '"', '|']).find(|cell| !cell.is_ascii())?;
        let name = if encoding == EUC_KR { "CP949" } else { encoding.name() };
        Some(format!(
            "The encoding was guessed as {name}, which gives {}. If that is wrong, name it with --encoding.",
            quoted(sample.trim())
        ))
    }
}

/// Reads a file, or standard input for `-`, as text.
pub fn read(path: &Path, limit: Limit) -> Result<String> {
    read_as(path, limit, None).map(|decoded| decoded.text)
}

pub fn read_as(path: &Path, limit: Limit, encoding: Option<&'static Encoding>) -> Result<Decoded> {
    read_bytes(path, limit)
        .and_then(|bytes| decode(&bytes, encoding))
        .map_err(|error| error.in_source(source_name(path)))
}

/// The largest file of any kind.
pub const LARGEST: Limit = Limit(256);

pub fn read_bytes(path: &Path, limit: Limit) -> Result<Vec<u8>> {
    /// A pipe can be read only once, and a table is read several times.
    static PIPED: Mutex<Vec<(PathBuf, Vec<u8>)>> = Mutex::new(Vec::new());
    let unreadable = |cause: std::io::Error| Error::input(format!("cannot be read: {cause}"));
    let all_of = |reader: &mut dyn Read, limit: Limit| {
        let mut bytes = Vec::new();
        reader.take(limit.bytes() + 1).read_to_end(&mut bytes).map_err(unreadable).map(|_| bytes)
    };
    let open = || std::fs::File::open(path).map_err(unreadable);
    let is_standard_input = path == Path::new("-");
    let bytes = match (!is_standard_input).then(|| std::fs::metadata(path).map_err(unreadable)).transpose()? {
        Some(file) if file.len() > limit.bytes() => return Err(limit.exceeded()),
        Some(file) if file.is_file() || file.is_dir() => all_of(&mut open()?, limit)?,
        _ => {
            let mut piped = PIPED.lock().unwrap_or_else(PoisonError::into_inner);
            if piped.iter().all(|(known, _)| known != path) {
                let bytes = if is_standard_input {
                    all_of(&mut std::io::stdin(), LARGEST)
                } else {
                    all_of(&mut open()?, LARGEST)
                };
                piped.push((path.to_owned(), bytes?));
            }
            piped.iter().find(|(known, _)| known == path).map_or(Vec::new(), |(_, bytes)| bytes.clone())
        }
    };
    if limit.allows(bytes.len()) { Ok(bytes) } else { Err(limit.exceeded()) }
}

/// What messages call the path.
pub fn source_name(path: &Path) -> String {
    if path == Path::new("-") {
        "standard input".to_owned()
    } else {
        crate::text::display::printable(&path.to_string_lossy())
    }
}

/// A byte-order mark overrules the encoding that is `stated` or guessed.
pub fn decode(bytes: &[u8], stated: Option<&'static Encoding>) -> Result<Decoded> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(Error::input(
            "this is a workbook or an archive, not text; a table must be named .xlsx, .xls or .ods, or saved as CSV",
        ));
    }
    let (text, encoding, damaged) = stated.unwrap_or_else(|| guess(bytes)).decode(bytes);
    if damaged {
        let line = text.split(char::REPLACEMENT_CHARACTER).next().unwrap_or("").matches('\n').count() + 1;
        return Err(Error::at_line(
            line,
            format!("not valid {} text; save it as UTF-8, or name its --encoding", encoding.name()),
        ));
    }
    // DOS tools end a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\x1a', '\0']);
    if text.contains('\0') {
        return Err(Error::input("this is not a text file"));
    }
    let text =
        if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.to_owned() };
    Ok(Decoded { text, guessed: Some(encoding).filter(|encoding| stated.is_none() && !is_unicode(encoding)) })
}

#[cfg(test)]
mod tests {
    use encoding_rs::WINDOWS_1252;

    use super::*;

    fn decode(bytes: &[u8]) -> Result<String> {
        super::decode(bytes, None).map(|decoded| decoded.text)
    }

    #[test]
    fn every_encoding_reads_like_utf8() {
        let text = "name = \"펌프\"\nrate = 1\n";
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [
            [b"\xef\xbb\xbf", text.replace('\n', "\r\n").as_bytes()].concat(),
            [b"\xff\xfe", &little[..]].concat(),
            [b"\xfe\xff", &big[..]].concat(),
            little.clone(),
            big.clone(),
            EUC_KR.encode(text).0.into_owned(),
        ] {
            assert_eq!(decode(&bytes).unwrap(), text);
        }
        for western in ["Prüfstand – Größe", "défaillance", "Öl"] {
            assert_eq!(decode(&WINDOWS_1252.encode(western).0).unwrap(), western);
        }
    }

    #[test]
    fn a_stray_byte_in_utf8_is_reported_with_its_line() {
        let bytes = ["펌프,Größe\n".as_bytes(), b"caf\xe9,1\n"].concat();
        assert_eq!(
            decode(&bytes).unwrap_err().to_string(),
            "line 2: not valid UTF-8 text; save it as UTF-8, or name its --encoding"
        );
    }

    #[test]
    fn a_workbook_is_named_as_such() {
        assert!(decode(b"PK\x03\x04rest").unwrap_err().to_string().contains("CSV"));
    }
}
