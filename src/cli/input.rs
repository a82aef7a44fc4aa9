//! The one place where files are decoded and cut into lines.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

/// The longest line of a batch, in bytes of UTF-8.
const MAX_LINE: usize = 1 << 20;

/// Opens a file, or standard input for `-`, as UTF-8 without a byte-order mark.
pub fn open(path: &Path) -> io::Result<impl BufRead + Send + 'static> {
    let mut source: Box<dyn Read + Send> =
        if path.as_os_str() == "-" { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    let mut head = Vec::new();
    source.by_ref().take(4).read_to_end(&mut head)?;
    // JSON starts with an ASCII character, so zero bytes give away a wide encoding that has no mark.
    let unmarked = match head[..] {
        [0, 0, _, _] | [_, _, 0, 0] => {
            return Err(io::Error::other("it is UTF-32 or not text; save it as UTF-8"));
        }
        [0, _, ..] => Some(UTF_16BE),
        [_, 0, ..] => Some(UTF_16LE),
        _ => None,
    };
    let mut decoder = DecodeReaderBytesBuilder::new();
    decoder.encoding(unmarked).utf8_passthru(true).strip_bom(true);
    Ok(BufReader::new(decoder.build(Cursor::new(head).chain(source))))
}

/// The text of a line, or what is wrong with it.
pub type Line = Result<String, String>;

/// Lines that end in LF, CRLF or CR. A line past the limit is skipped without being stored.
pub fn lines(reader: impl BufRead) -> impl Iterator<Item = io::Result<Line>> {
    let (mut bytes, mut previous) = (reader.bytes().fuse(), 0);
    std::iter::from_fn(move || {
        let mut line = Vec::new();
        for byte in bytes.by_ref() {
            let byte = match byte {
                Ok(byte) => byte,
                Err(error) => return Some(Err(error)),
            };
            match (std::mem::replace(&mut previous, byte), byte) {
                (b'\r', b'\n') => {}
                (_, b'\r' | b'\n') => return Some(Ok(decode(line))),
                _ if line.len() <= MAX_LINE => line.push(byte),
                _ => {}
            }
        }
        (!line.is_empty()).then(|| Ok(decode(line)))
    })
}

fn decode(line: Vec<u8>) -> Line {
    if line.len() > MAX_LINE {
        return Err(format!("the line is longer than the limit of {MAX_LINE} bytes"));
    }
    let text =
        String::from_utf8(line).map_err(|_| "the line is not UTF-8; save the file as UTF-8 or UTF-16")?;
    // Joined files keep a byte-order mark each, and DOS tools end a file with Ctrl-Z.
    Ok(text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{1a}')).to_owned())
}
