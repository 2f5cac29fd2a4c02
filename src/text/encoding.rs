//! Which encoding a file has, where no byte-order mark says.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252,
};

use super::display::quoted;
use crate::error::{Error, Result};

/// With this many bytes beyond ASCII, repeats left out, the detector is believed whatever it says.
const AMPLE: usize = 48;
/// How much of a file it sees, from its first such byte.
const SAMPLE: usize = 1 << 18;

/// An encoding by its name on the web or on Windows.
pub fn named(name: &str) -> Result<&'static Encoding> {
    let name = name.trim().to_lowercase();
    let label = match name.as_str() {
        "cp932" | "windows-932" => "shift_jis",
        "cp936" | "windows-936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        other => other,
    };
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
        Error::input(format!(
            "{} is no encoding; try utf-8, windows-1250, windows-1251, windows-1252, shift-jis, gbk or cp949",
            quoted(&name)
        ))
    })
}

pub fn is_unicode(encoding: &Encoding) -> bool {
    [UTF_8, UTF_16LE, UTF_16BE].contains(&encoding)
}

pub fn guess(bytes: &[u8]) -> &'static Encoding {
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
    let start = Encoding::ascii_valid_up_to(bytes).saturating_sub(8);
    let end = bytes
        .iter()
        .skip(start + SAMPLE)
        .position(|&byte| byte == b'\n')
        .map_or(bytes.len(), |more| start + SAMPLE + more);
    let guessed = legacy(&bytes[start..end]);
    // UTF-8 with a stray byte stays UTF-8, so that the byte is reported and the rest is not garbled.
    // Two-byte encodings form valid UTF-8 by chance, but seldom most of the time.
    let (valid, invalid) = bytes.utf8_chunks().fold((0, 0), |(valid, invalid), chunk| {
        (valid + chunk.valid().chars().filter(|c| !c.is_ascii()).count(), invalid + chunk.invalid().len())
    });
    let is_chance = !guessed.is_single_byte() && valid < 4 * invalid && reads(guessed, bytes).is_some();
    if valid > invalid && !is_chance { UTF_8 } else { guessed }
}

fn reads(encoding: &'static Encoding, bytes: &[u8]) -> Option<String> {
    encoding.decode_without_bom_handling_and_without_replacement(bytes).map(Into::into)
}

/// The detector is made for web pages. A table may hold two or three names only, and then what is
/// usual in each script has to decide.
fn legacy(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    let detected = detector.guess(None, Utf8Detection::Deny);
    let mut runs: Vec<&[u8]> = bytes.split(u8::is_ascii).filter(|run| !run.is_empty()).collect();
    runs.sort_unstable();
    runs.dedup();
    if runs.iter().map(|run| run.len()).sum::<usize>() >= AMPLE {
        return detected;
    }
    // Accents come one or two at a time, inside a word.
    let touches_letters = bytes
        .windows(2)
        .any(|pair| pair[0].is_ascii() != pair[1].is_ascii() && pair.iter().any(u8::is_ascii_alphabetic));
    let is_accents = touches_letters && runs.iter().all(|run| run.len() <= 2);
    let usual_hangul = reads(EUC_KR, bytes).map_or(0.0, |text| usual_share(&text));
    let is_usual_hanzi = |pair: &[u8]| matches!(pair, [0xb0..=0xd7 | 0xa1 | 0xa3, 0xa1..=0xfe]);
    match detected {
        _ if reads(SHIFT_JIS, bytes).is_some_and(|text| has_kana(&text)) => SHIFT_JIS,
        _ if is_accents && (detected == WINDOWS_1250 || detected == SHIFT_JIS) => detected,
        _ if is_accents && !(detected == EUC_KR && usual_hangul == 1.0) => WINDOWS_1252,

        _ if usual_hangul == 1.0 || (detected == EUC_KR && usual_hangul >= 0.7) => EUC_KR,
        _ if is_half_width_katakana(&runs) => SHIFT_JIS,
        _ if [WINDOWS_1251, SHIFT_JIS, GBK].contains(&detected) => detected,
        _ if runs.iter().all(|run| run.chunks(2).all(is_usual_hanzi)) => GBK,
        _ if runs.iter().all(|run| run.len() > 2 && run.iter().all(|&byte| byte >= 0xc0)) => WINDOWS_1251,
        _ if detected == WINDOWS_1250 || detected == EUC_KR => detected,
        _ => WINDOWS_1252,
    }
}

/// The share of the characters beyond ASCII that are Hangul syllables of the everyday sort: a plain
/// or aspirated consonant, no rare vowel, and at most a simple final.
fn usual_share(text: &str) -> f64 {
    let is_usual = |c: &char| {
        let syllable = u32::from(*c).wrapping_sub(0xac00);
        let initial = syllable / 588;
        let vowel = syllable / 28 % 21;
        let last = syllable % 28;
        initial < 19
            && ![1, 4, 8, 10, 13].contains(&initial)
            && ![3, 10, 15].contains(&vowel)
            && [0, 1, 4, 8, 16, 17, 21].contains(&last)
            && EUC_KR.encode(c.encode_utf8(&mut [0; 4])).0.iter().all(|&byte| byte > 0xa0)
    };
    let beyond = || text.chars().filter(|c| !c.is_ascii());
    beyond().filter(is_usual).count() as f64 / beyond().count().max(1) as f64
}

/// Two kana in a row, which the other encodings form only from rare signs.
fn has_kana(text: &str) -> bool {
    text.split(|c| !('ぁ'..='ー').contains(&c)).any(|run| run.chars().count() > 1)
}

/// It has voicing marks, and each follows a syllable that can take one.
fn is_half_width_katakana(runs: &[&[u8]]) -> bool {
    let mut marks = runs.iter().flat_map(|run| run.windows(2)).filter(|pair| pair[1] >= 0xde).peekable();
    runs.iter().all(|run| run[0] < 0xde && run.iter().all(|byte| (0xa5..=0xdf).contains(byte)))
        && marks.peek().is_some()
        && marks.all(|pair| matches!(pair, [0xb3 | 0xb6..=0xc4, 0xde] | [0xca..=0xce, _]))
}

/// The encodings that a file may have been said to have.
pub fn stated() -> impl Iterator<Item = &'static Encoding> {
    let numbered = (1250..=1258)
        .map(|page| format!("windows-{page}"))
        .chain((2..=16).map(|part| format!("iso-8859-{part}")));
    let others = [
        "utf-8",
        "utf-16le",
        "utf-16be",
        "shift_jis",
        "euc-jp",
        "iso-2022-jp",
        "gb18030",
        "big5",
        "euc-kr",
        "koi8-r",
        "koi8-u",
        "ibm866",
        "windows-874",
        "macintosh",
        "x-mac-cyrillic",
    ];
    numbered.chain(others.map(str::to_owned)).filter_map(|name| named(&name).ok())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_few_names_are_enough() {
        let samples = [
            (
                WINDOWS_1252,
                "PROTEÇÃO+PRESSÃO DO ÓLEO|PROTEÇÃO|Kühler|Öl|Prüfstand – Größe|Válvula+Presión|Señal|Kjøler+Måler|€ cost|°C|µm|Contrôle à côté",
            ),
            (
                WINDOWS_1250,
                "Čerpadlo+Řídicí jednotka|Łożysko|Zawór bezpieczeństwa|Hűtő szivattyú|Pompă+Supapă|Měřič|Sprężarka|ČERPADLO+PŘEVODOVKA",
            ),
            (
                WINDOWS_1251,
                "Насос охлаждения+Клапан сброса давления|Насос|НАСОС+КЛАПАН|Реле|насос|Підшипник|Вал|Двигатель+Насос A",
            ),
            (SHIFT_JIS, "冷却ポンプ+安全バルブ|ポンプ|軸受|ﾎﾟﾝﾌﾟ+ﾊﾞﾙﾌﾞ|冷却器+発電機|ポンプA+モーターB"),
            (GBK, "冷却泵+安全阀|轴承|冷却水泵+发电机+控制器|水泵+阀门|冷却泵|主泵A+压缩机B"),
            (EUC_KR, "펌프|펌프+밸브|시간+상태+고장|냉각 펌프|비고|베어링+발전기|펌프A+모터B"),
        ];
        let mut misread = Vec::new();
        for (encoding, tables) in samples {
            for (names, repeats) in tables.split('|').flat_map(|names| [(names, 1), (names, 30)]) {
                let rows: String = names.split('+').map(|name| format!("{name},a,0.9\n")).collect();
                let text = format!("subsystem,part,reliability\n{}", rows.repeat(repeats));
                let bytes = encoding.encode(&text).0;
                misread.extend(
                    (guess(&bytes).decode(&bytes).0 != text)
                        .then(|| format!("{names} × {repeats} as {}", guess(&bytes).name())),
                );
            }
        }
        assert!(misread.is_empty(), "{misread:#?}");
    }

    #[test]
    fn a_few_signs_can_be_chinese_and_korean_alike() {
        let bytes = GBK.encode("电池,逆变器").0;
        assert_eq!(usual_share(&reads(EUC_KR, &bytes).unwrap()), 1.0);
        assert_eq!(reads(named("CP936").unwrap(), &bytes).unwrap(), "电池,逆变器");
    }
}
