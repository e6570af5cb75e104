//! A telegram under construction: the fields that all types share, and the methods that vary them.

use jiff::Timestamp;

use super::xml::{Node, leaf, node, time};

const NAMESPACE: &str = "http://xml.kishou.go.jp/jmaxml1/";

#[derive(Clone, Debug)]
pub struct Draft {
    /// For example VPWW55. The type code is not written into the XML.
    pub(super) type_code: String,
    pub(super) control_title: String,
    pub(super) status: &'static str,
    pub(super) pressed: Timestamp,
    pub(super) title: String,
    pub(super) reported: Timestamp,
    pub(super) target: Timestamp,
    pub(super) valid: Option<Timestamp>,
    pub(super) event_id: String,
    pub(super) info_type: &'static str,
    pub(super) serial: String,
    pub(super) info_kind: String,
    pub(super) version: &'static str,
    pub(super) headline: String,
    pub(super) information: Vec<Node>,
    pub(super) body: Vec<Node>,
}

impl Draft {
    pub(super) fn new(type_code: &str, control_title: &str, at: Timestamp) -> Self {
        Self {
            type_code: type_code.to_owned(),
            control_title: control_title.to_owned(),
            status: "通常",
            pressed: at,
            title: control_title.to_owned(),
            reported: at,
            target: at,
            valid: None,
            event_id: String::new(),
            info_type: "発表",
            serial: "".into(),
            info_kind: control_title.to_owned(),
            version: "1.0_0",
            headline: String::new(),
            information: Vec::new(),
            body: Vec::new(),
        }
    }

    /// Status 訓練.
    pub fn drill(self) -> Self {
        Self { status: "訓練", ..self }
    }

    pub fn xml(&self) -> Vec<u8> {
        let control = [
            leaf("Title", &self.control_title),
            leaf("DateTime", self.pressed.strftime("%Y-%m-%dT%H:%M:%SZ")),
            leaf("Status", self.status),
            leaf("EditorialOffice", "気象庁本庁"),
            leaf("PublishingOffice", "気象庁"),
        ];
        let head = node("Head", [leaf("Title", &self.title)])
            .and([time("ReportDateTime", self.reported), time("TargetDateTime", self.target)])
            .and((self.type_code == "VFVO56").then(|| leaf("TargetDTDubious", "頃")))
            .and(self.valid.map(|valid| time("ValidDateTime", valid)))
            .and([
                leaf("EventID", &self.event_id),
                leaf("InfoType", self.info_type),
                leaf("Serial", &self.serial),
                leaf("InfoKind", &self.info_kind),
                leaf("InfoKindVersion", self.version),
                node("Headline", [leaf("Text", &self.headline)]).and(self.information.clone()),
            ])
            .attr("xmlns", format!("{NAMESPACE}informationBasis1/"));
        let science = match self.type_code.get(..4) {
            Some("VFVO" | "VFSV") => "volcanology",
            Some("VXSE" | "VTSE" | "VYSE") => "seismology",
            _ => "meteorology",
        };
        let body = node("Body", self.body.clone())
            .attr("xmlns", format!("{NAMESPACE}body/{science}1/"))
            .attr("xmlns:jmx_eb", format!("{NAMESPACE}elementBasis1/"));
        let mut out = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
        node("Report", [node("Control", control), head, body])
            .attr("xmlns", NAMESPACE)
            .write(&mut out);
        out.into_bytes()
    }
}

#[cfg(any(test, feature = "internals"))]
impl Draft {
    /// Status 試験.
    pub fn trial(self) -> Self {
        Self { status: "試験", ..self }
    }

    /// 訂正.
    pub fn corrected(self) -> Self {
        Self { info_type: "訂正", ..self }
    }

    /// 取消 that repeats the headline and body of the cancelled telegram.
    pub fn cancelled(self) -> Self {
        Self { info_type: "取消", ..self }
    }

    /// 取消 with only one sentence, so that the EventID alone identifies the cancelled telegram.
    pub fn cancelled_bare(self) -> Self {
        let headline = format!("先の{}は取り消しとなりました。", self.control_title);
        let body = vec![leaf("Text", &headline)];
        Self { headline, information: Vec::new(), body, ..self.cancelled() }
    }

    /// Sets Control/DateTime, and leaves the report time as it was.
    pub fn pressed(self, at: Timestamp) -> Self {
        Self { pressed: at, ..self }
    }

    /// Sets ReportDateTime. A volcano's correction has a new one.
    pub fn reported(self, at: Timestamp) -> Self {
        Self { reported: at, ..self }
    }

    pub fn serial(self, number: u32) -> Self {
        Self { serial: number.to_string(), ..self }
    }

    pub fn event_id(self, id: &str) -> Self {
        Self { event_id: id.to_owned(), ..self }
    }

    pub fn headline(self, text: &str) -> Self {
        Self { headline: text.to_owned(), ..self }
    }
}
