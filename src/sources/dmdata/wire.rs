//! DMDATA's JSON messages, as far as they are used.

use jiff::Timestamp;
use serde::Deserialize;
use serde_json::Value;

use crate::lang::Phrase;
use crate::sources::completeness::check_download;
use crate::sources::http::inflate;
use crate::sources::queue::Listed;
use crate::telegram::socket::decode_body;

#[derive(Deserialize)]
pub struct Ticket {
    pub websocket: SocketAddress,
}

#[derive(Deserialize)]
pub struct SocketAddress {
    /// A number, or one in a string.
    pub id: Value,
    pub url: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct ListPage {
    pub items: Vec<TelegramItem>,
    pub next_token: Option<String>,
}

/// A telegram, in the list or on the socket.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct TelegramItem {
    id: String,
    head: Head,
    received_time: Option<Timestamp>,
    #[serde(default)]
    xml_report: Value,
    url: Option<String>,
}

#[derive(Deserialize)]
struct Head {
    #[serde(rename = "type")]
    kind: String,
    time: Option<Timestamp>,
    test: Option<bool>,
}

#[derive(Deserialize)]
#[serde(tag = "type", rename_all = "lowercase", rename_all_fields = "camelCase")]
pub enum SocketMessage {
    Start {
        time: Option<Timestamp>,
        classifications: Option<Vec<String>>,
    },
    Ping {
        ping_id: Option<Value>,
    },
    Data(Box<Data>),
    Error {
        #[serde(default)]
        error: String,
        #[serde(default)]
        code: Value,
        #[serde(default)]
        close: bool,
    },
    #[serde(other)]
    Other,
}

#[derive(Deserialize)]
pub struct Data {
    #[serde(flatten)]
    pub item: TelegramItem,
    pub classification: Option<String>,
    compression: Option<String>,
    encoding: Option<String>,
    body: String,
}

#[expect(clippy::disallowed_methods, reason = "any other value is no integer")]
pub fn integer(value: &Value) -> Option<u64> {
    value.as_u64().or_else(|| value.as_str()?.parse().ok())
}

impl TelegramItem {
    /// `now` stands in for a missing time.
    pub fn listed(&self, now: i64) -> Listed {
        // A warning's or an outlook's own title starts with the name of its forecast area.
        let title = self.xml_report["head"]["title"].as_str();
        let status = self.xml_report["control"]["status"].as_str();
        Listed {
            id: self.id.clone(),
            url: self.url.clone().unwrap_or_else(|| format!("dmdata:{}", self.id)),
            kind: self.head.kind.clone(),
            area: title.map(Into::into),
            prefecture: title.and_then(prefecture_of),
            time: self.received_time.or(self.head.time).map_or(now, |time| time.as_second()),
            backfill: false,
            is_drill: self.head.test == Some(true) || matches!(status, Some("訓練" | "試験")),
            has_successor: false,
        }
    }

    pub fn event_id(&self) -> Option<&str> {
        self.xml_report["head"]["eventId"].as_str().filter(|id| !id.is_empty())
    }
}

impl Data {
    /// The telegram's bytes. A zip stays packed, like one in a drop folder.
    pub fn into_body(self) -> Result<Vec<u8>, Phrase> {
        let bytes = decode_body(self.encoding.as_deref(), self.body)?;
        check_download(if self.compression.as_deref() == Some("gzip") {
            inflate(&bytes)?
        } else {
            bytes
        })
    }
}

/// How the names of the forecast areas begin, for each prefecture in the order of their codes.
const AREA_NAMES: &str = "北海道,宗谷,上川,留萌,網走,釧路,根室,十勝,胆振,日高,石狩,空知,後志,渡島,檜山 \
    青森 岩手 宮城 秋田 山形 福島 茨城 栃木 群馬 埼玉 千葉 東京 神奈川 新潟 富山 石川 福井 山梨 長野 岐阜 \
    静岡 愛知 三重 滋賀 京都 大阪 兵庫 奈良 和歌山 鳥取 島根 岡山 広島 山口 徳島 香川 愛媛 高知 福岡 佐賀 \
    長崎 熊本 大分 宮崎 鹿児島,奄美 沖縄,大東島,宮古島,八重山";

fn prefecture_of(title: &str) -> Option<String> {
    let begins = |names: &str| names.split(',').any(|name| title.starts_with(name));
    AREA_NAMES.split(' ').position(begins).map(|index| format!("{:02}", index + 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn titles_give_their_prefecture() {
        for (title, code) in [
            ("宗谷地方", "01"),
            ("東京都", "13"),
            ("京都府", "26"),
            ("奄美地方", "46"),
            ("八重山地方", "47"),
        ] {
            assert_eq!(prefecture_of(title).unwrap(), code);
        }
        assert_eq!(prefecture_of("全国"), None);
    }

    #[test]
    #[ignore = "needs HINOMI_CORPUS"]
    fn a_captured_socket_message_is_unpacked() {
        let bytes =
            std::fs::read(crate::testing::corpus("feeds/dmdata-socket-vxse53.json")).unwrap();
        let SocketMessage::Data(data) = serde_json::from_slice(&bytes).unwrap() else { panic!() };
        assert_eq!(data.item.listed(0).kind, "VXSE53");
        let body: Value = serde_json::from_slice(&data.into_body().unwrap()).unwrap();
        assert_eq!(body["_schema"]["type"], "earthquake-information");
    }
}
