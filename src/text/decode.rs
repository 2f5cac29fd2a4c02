//! Bytes to text, in the one place that reads input.

use std::io::Read;
use std::path::Path;

use encoding_rs::{EUC_KR, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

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

/// Reads a file, or standard input for `-`, as text with `\n` line ends.
pub fn read(path: &Path, limit: Limit) -> Result<String> {
    let unreadable = |cause: std::io::Error| Error::input(format!("cannot be read: {cause}"));
    let text = || {
        let reader: Box<dyn Read> = if path == Path::new("-") {
            Box::new(std::io::stdin())
        } else {
            if std::fs::metadata(path).map_err(unreadable)?.len() > limit.bytes() {
                return Err(limit.exceeded());
            }
            Box::new(std::fs::File::open(path).map_err(unreadable)?)
        };
        let mut bytes = Vec::new();
        reader.take(limit.bytes() + 1).read_to_end(&mut bytes).map_err(unreadable)?;
        if limit.allows(bytes.len()) { decode(&bytes) } else { Err(limit.exceeded()) }
    };
    text().map_err(|error| error.in_source(source_name(path)))
}

/// What messages call the path.
pub fn source_name(path: &Path) -> String {
    if path == Path::new("-") {
        "standard input".to_owned()
    } else {
        crate::text::display::printable(&path.to_string_lossy())
    }
}

/// Decodes UTF-8, UTF-16, CP949 or Windows-1252, with or without a byte-order mark.
pub fn decode(bytes: &[u8]) -> Result<String> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(Error::input("this is a workbook or an archive; save the sheet as CSV"));
    }
    let (text, encoding, damaged) = unmarked_encoding(bytes).decode(bytes);
    if damaged {
        let line = text.split(char::REPLACEMENT_CHARACTER).next().unwrap_or("").matches('\n').count() + 1;
        return Err(Error::at_line(line, format!("not valid {} text; save it as UTF-8", encoding.name())));
    }
    // DOS tools end a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\x1a', '\0']);
    if text.contains('\0') {
        return Err(Error::input("this is not a text file in UTF-8, UTF-16, CP949 or Windows-1252"));
    }
    Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.to_owned() })
}

/// The encoding to assume where no byte-order mark overrules it.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let head = &bytes[..bytes.len().min(4096)];
    let zeros_from = |start: usize| head.iter().skip(start).step_by(2).filter(|&&byte| byte == 0).count();
    if zeros_from(1) > head.len() / 8 {
        return UTF_16LE;
    }
    if zeros_from(0) > head.len() / 8 {
        return UTF_16BE;
    }
    if std::str::from_utf8(bytes).is_ok() {
        return UTF_8;
    }
    // Western accents seldom pair up into valid CP949, and then hardly ever into common syllables.
    let is_common_pair =
        |pair: &[u8]| pair.len() == 2 && pair[0] >= 0xb0 && pair[0] <= 0xc8 && pair[1] >= 0xa1;
    let is_korean = EUC_KR.decode_without_bom_handling_and_without_replacement(bytes).is_some()
        && bytes.split(u8::is_ascii).any(|run| run.chunks(2).any(is_common_pair));
    // UTF-8 with a stray byte stays UTF-8, so that the byte is reported and the rest is not garbled.
    let balance = |chunk: std::str::Utf8Chunk| {
        chunk.valid().chars().filter(|c| !c.is_ascii()).count() as isize - chunk.invalid().len() as isize
    };
    match (is_korean, bytes.utf8_chunks().map(balance).sum::<isize>()) {
        (true, _) => EUC_KR,
        (false, 1..) => UTF_8,
        _ => WINDOWS_1252,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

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
        assert_eq!(decode(&bytes).unwrap_err().to_string(), "line 2: not valid UTF-8 text; save it as UTF-8");
    }

    #[test]
    fn a_workbook_is_named_as_such() {
        assert!(decode(b"PK\x03\x04rest").unwrap_err().to_string().contains("CSV"));
    }
}
