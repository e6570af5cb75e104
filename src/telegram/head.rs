//! The head that all telegrams share: JMA's Control and Head.

use super::Error;
use super::encoding::STATUSES;
use super::error::excerpt;
use super::family::*;
use super::types::family_of_title;

#[apply(Json)]
pub struct Head {
    #[serde(rename = "_originalId", default)]
    pub original_id: Str,
    #[serde(rename = "_schema")]
    pub schema: Schema,
    /// Control/Title, which decides the type.
    pub r#type: Str,
    /// Head/Title.
    pub title: Str,
    /// 通常, 訓練 or 試験.
    pub status: Str,
    /// 発表, 訂正, 遅延 or 取消.
    pub info_type: Str,
    pub editorial_office: Str,
    pub publishing_office: Vec<Str>,
    /// Control/DateTime.
    pub press_date_time: Time,
    pub report_date_time: Time,
    #[serialize_always]
    pub target_date_time: Option<Time>,
    pub target_date_time_dubious: Option<Str>,
    pub target_duration: Option<Str>,
    pub valid_date_time: Option<Time>,
    #[serialize_always]
    pub event_id: Option<Str>,
    #[serialize_always]
    pub serial_no: Option<Str>,
    pub info_kind: Str,
    pub info_kind_version: Str,
    #[serialize_always]
    pub headline: Option<Str>,
}

#[apply(Json)]
pub struct Schema {
    pub r#type: Str,
    pub version: Str,
}

impl Head {
    /// An exercise (訓練) or a test (試験).
    pub fn is_drill(&self) -> bool {
        self.status != "通常"
    }

    pub fn is_cancellation(&self) -> bool {
        self.info_type == "取消"
    }

    /// Reads every field except `original_id`.
    pub(super) fn read(report: Node) -> Result<Self, Error> {
        let (control, head) = (report.child("Control"), report.child("Head"));
        if !control.exists() && !head.exists() {
            return Err(Error::not_telegram(
                "<Report> に <Control> も <Head> もありません",
                "its <Report> has no <Control> or <Head>",
            ));
        }
        let title = control.get("Title").ok_or_else(|| Error::no_element("Control/Title"))?;
        let (_, (schema, version)) = family_of_title(&title);
        let head = Self {
            original_id: Str::default(),
            schema: Schema { r#type: schema.into(), version: version.into() },
            r#type: title,
            title: head.text("Title"),
            status: control.get("Status").ok_or_else(|| Error::no_element("Control/Status"))?,
            info_type: head.get("InfoType").ok_or_else(|| Error::no_element("Head/InfoType"))?,
            editorial_office: control.text("EditorialOffice"),
            publishing_office: control.words("PublishingOffice"),
            press_date_time: required_time(control.get("DateTime"), "Control/DateTime")?,
            report_date_time: required_time(head.get("ReportDateTime"), "Head/ReportDateTime")?,
            target_date_time: head.time("TargetDateTime"),
            target_date_time_dubious: head.get("TargetDTDubious"),
            target_duration: head.get("TargetDuration"),
            valid_date_time: head.time("ValidDateTime"),
            event_id: head.get("EventID"),
            serial_no: head.get("Serial"),
            info_kind: head.text("InfoKind"),
            info_kind_version: head.text("InfoKindVersion"),
            headline: head.child("Headline").prose("Text"),
        };
        head.check_status()?;
        Ok(head)
    }

    /// Refuses an unknown status, since a drill could not then be told from a real telegram.
    pub(super) fn check_status(&self) -> Result<(), Error> {
        if STATUSES.contains(&self.status.as_str()) {
            return Ok(());
        }
        Err(Error::Invalid {
            field: "Control/Status",
            value: excerpt(&self.status, 40),
            expected: Phrase::new(
                "通常、訓練、試験のどれかです。違う文字コードで保存されていませんか",
                "通常, 訓練 or 試験; was the file saved in the wrong encoding?",
            ),
        })
    }
}

fn required_time(text: Option<Str>, field: &'static str) -> Result<Time, Error> {
    let text = text.ok_or_else(|| Error::no_element(field))?;
    Time::parse(&text).ok_or_else(|| Error::Invalid {
        field,
        value: excerpt(&text, 40),
        expected: Phrase::new(
            " 2026-08-13T20:00:00+09:00 のような日時です",
            "a time such as 2026-08-13T20:00:00+09:00",
        ),
    })
}
