//! Reads the file of sites, and reports every row that is not a site.

use std::collections::HashMap;
use std::path::Path;

use super::Site;
use super::locate::{locate, why_not};
use super::sheet::{self, SheetRow};
use crate::lang::{Phrase, phrase};
use crate::text::decode_file;

const MAX_MEGABYTES: u64 = 8;
/// In characters. An alarm's text has to hold several names.
const LONGEST_NAME: usize = 100;
/// The faults after these are only counted.
const FAULTS_SHOWN: usize = 20;

/// The first bytes of .xlsx, .ods and .numbers, and of .xls.
const WORKBOOKS: [&[u8]; 2] = [b"PK\x03\x04", b"\xd0\xcf\x11\xe0"];

pub fn read_sites(path: &Path) -> Result<Vec<Site>, Phrase> {
    if std::fs::metadata(path)?.len() > MAX_MEGABYTES << 20 {
        return Err(phrase!(
            "拠点のファイルは {MAX_MEGABYTES} MB までです",
            "the file of sites may have {MAX_MEGABYTES} MB at most"
        ));
    }
    sites_in(&crate::file::read(path)?)
}

pub(super) fn sites_in(bytes: &[u8]) -> Result<Vec<Site>, Phrase> {
    if WORKBOOKS.iter().any(|start| bytes.starts_with(start)) {
        return Err(Phrase::new(
            "Excel などのブックは読めません。「CSV UTF-8」形式で保存し、そのファイルを指定してください",
            "it is a workbook, such as Excel's; save it as \"CSV UTF-8\", and name that file",
        ));
    }
    let rows = sheet::rows(&decode_file(bytes).ok_or_else(Phrase::unknown_encoding)?)?;
    if rows.is_empty() {
        return Err(Phrase::new(
            "見出しの下に拠点がありません",
            "there is no site under the header",
        ));
    }
    let (mut sites, mut bad_rows, mut places) = (Vec::new(), Vec::new(), HashMap::new());
    for row in &rows {
        match places.entry(&row.place).or_insert_with(|| locate(&row.place)) {
            Some(place) if fault_of_form(row).is_none() => sites.push(Site {
                name: row.name.clone(),
                group: Some(row.group.clone()).filter(|it| !it.is_empty()),
                place: place.clone(),
            }),
            _ => bad_rows.push(row),
        }
    }
    if bad_rows.is_empty() { Ok(sites) } else { Err(report(&bad_rows)) }
}

fn fault_of_form(row: &SheetRow) -> Option<Phrase> {
    if row.has_extra_cells {
        Some(Phrase::new(
            "見出しより列が多くなっています。区切り文字を含む値は \" で囲んでください",
            "it has more cells than the header; put a value that has the separator in double quotes",
        ))
    } else if row.name.is_empty() {
        Some(Phrase::new("名称が空です", "the name is empty"))
    } else if row.name.chars().count() > LONGEST_NAME {
        Some(phrase!(
            "名称は {LONGEST_NAME}文字までです",
            "a name may have {LONGEST_NAME} characters at most"
        ))
    } else if row.place.is_empty() {
        Some(phrase!("「{}」の所在地が空です", "the place of \"{}\" is empty", row.name))
    } else {
        None
    }
}

fn report(bad_rows: &[&SheetRow]) -> Phrase {
    let count = bad_rows.len();
    let mut lines =
        vec![phrase!("読めない行が {count}行あります", "rows that cannot be read: {count}")];
    lines.extend(bad_rows.iter().take(FAULTS_SHOWN).map(|row| {
        sheet::at_line(row.line, fault_of_form(row).unwrap_or_else(|| why_not(&row.place)))
    }));
    if let rest @ 1.. = count.saturating_sub(FAULTS_SHOWN) {
        lines.push(phrase!("ほか {rest}行", "and {rest} more"));
    }
    Phrase::each(|lang| Vec::from_iter(lines.iter().map(|it| it.text(lang))).join("\n  "))
}
