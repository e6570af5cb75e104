//! Slack's incoming webhooks.

use serde_json::{Value, json};

use crate::alarm::Message;

/// A mention or a link is in angle brackets, even where markup is off.
pub fn body(message: &Message) -> Value {
    let text = message.text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    json!({"text": text.replace('@', "＠"), "mrkdwn": false})
}
