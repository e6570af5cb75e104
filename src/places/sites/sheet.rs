//! Finds the header and the rows in the text of a spreadsheet.

use csv::{ReaderBuilder, StringRecord};

use super::comparable;
use crate::lang::{Phrase, phrase};
use crate::text::printable;

const MAX_ROWS: usize = 10_000;
/// A title and notes may take this many rows, with the header.
const HEADER_WITHIN: usize = 50;
const SEPARATORS: [u8; 3] = *b",\t;";

/// Where a sheet has several of a column's headings, the first in the list is read.
const NAME: &[&str] = &["name", "拠点名", "施設名", "名称", "拠点"];
const PLACE: &[&str] = &["place", "市町村", "所在地", "住所"];
const GROUP: &[&str] = &["group", "グループ", "区分"];

/// The cells are printable, and have no stray spaces.
pub struct SheetRow {
    pub line: usize,
    pub name: String,
    pub place: String,
    pub group: String,
    /// A separator within a value has probably moved the cells after it.
    pub has_extra_cells: bool,
}

struct Header {
    name: usize,
    place: usize,
    group: Option<usize>,
    width: usize,
    /// The name or the place has its heading twice, as where two tables stand side by side.
    is_repeated: bool,
}

/// The rows under the header, without the empty ones.
pub fn rows(text: &str) -> Result<Vec<SheetRow>, Phrase> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let with_header = |separator| {
        let mut records = records(&text, separator);
        let header = records.by_ref().take(HEADER_WITHIN).find_map(|it| Header::of(&it.ok()?.1))?;
        Some((header, records))
    };
    let (header, records) = SEPARATORS.into_iter().find_map(with_header).ok_or_else(no_header)?;
    if header.is_repeated {
        return Err(Phrase::new(
            "名称か所在地の見出しが2つあります。表は1つにして、拠点を縦に並べてください",
            "the heading of the name or the place is there twice; put all sites in one table",
        ));
    }
    let mut rows = Vec::new();
    for record in records {
        if rows.len() == MAX_ROWS {
            return Err(phrase!(
                "拠点は {MAX_ROWS}件までです",
                "there may be {MAX_ROWS} sites at most"
            ));
        }
        let (line, cells) = record?;
        let cell = |column: usize| tidy(cells.get(column).unwrap_or_default());
        rows.push(SheetRow {
            line,
            name: cell(header.name),
            place: cell(header.place),
            group: header.group.map(cell).unwrap_or_default(),
            has_extra_cells: !cells.iter().skip(header.width).all(is_blank),
        });
    }
    Ok(rows)
}

pub fn at_line(line: usize, fault: Phrase) -> Phrase {
    phrase!("{line}行目", "line {line}").because(fault)
}

impl Header {
    fn of(cells: &StringRecord) -> Option<Self> {
        let headings: Vec<String> = cells.iter().map(|it| comparable(&tidy(it))).collect();
        let column = |names: &[&str]| {
            names.iter().find_map(|name| headings.iter().position(|it| it == name))
        };
        let (name, place) = (column(NAME)?, column(PLACE)?);
        let mut rest = headings.iter();
        let has_two_tables =
            [NAME, PLACE, NAME, PLACE].iter().all(|names| rest.any(|it| names.contains(&&**it)));
        Some(Self {
            name,
            place,
            is_repeated: has_two_tables
                || [name, place].iter().any(|at| headings[at + 1..].contains(&headings[*at])),
            group: column(GROUP),
            width: cells.len(),
        })
    }
}

/// The records that are not empty, each with the line on which it begins.
fn records(
    text: &str,
    separator: u8,
) -> impl Iterator<Item = Result<(usize, StringRecord), Phrase>> {
    let mut reader = ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let mut cells = StringRecord::new();
    std::iter::from_fn(move || {
        loop {
            let start = reader.position().clone();
            match reader.read_record(&mut cells) {
                Ok(false) => return None,
                Ok(true) if cells.iter().all(is_blank) => continue,
                Ok(true) => {}
                Err(error) => return Some(Err(Phrase::verbatim(error))),
            }
            let read = text
                .get(start.byte() as usize..reader.position().byte() as usize)
                .unwrap_or_default();
            // The reader's position is before the empty lines that it skips.
            let written = read.trim_start_matches('\n');
            let line = start.line() as usize + read.len() - written.len();
            // A quote that is never closed takes the rows after it into its cell.
            if written.trim_end().contains('\n') && written.matches('"').count() % 2 == 1 {
                let fault = Phrase::new("\" が閉じられていません", "a double quote is not closed");
                return Some(Err(at_line(line, fault)));
            }
            return Some(Ok((line, cells.clone())));
        }
    })
}

/// Spaces, and the invisible characters that come along with text pasted from a web page.
fn is_space(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200b}' | '\u{feff}' | '\u{1a}')
}

fn is_blank(cell: &str) -> bool {
    cell.chars().all(is_space)
}

fn tidy(cell: &str) -> String {
    let words: Vec<&str> = cell.split(is_space).filter(|word| !word.is_empty()).collect();
    printable(&words.join(" ")).into_owned()
}

fn no_header() -> Phrase {
    let [names, places] = [NAME, PLACE].map(|headings| headings.join(", "));
    phrase!(
        "見出しの行がありません。名称の列（{names}）と所在地の列（{places}）を、カンマ、タブ、セミコロンのどれかで区切って書いてください",
        "there is no header. It needs a column for the name ({names}) and one for the place ({places}), separated by commas, tabs or semicolons"
    )
}
