//! Teams Workflows. It accepts any JSON, and posts only an Adaptive Card.

use serde_json::{Value, json};

use super::neutralise_markup;
use crate::alarm::Message;

pub fn body(message: &Message) -> Value {
    // A single line break within one block is not kept.
    let block =
        |line: &str| json!({"type": "TextBlock", "text": neutralise_markup(line), "wrap": true});
    let card = json!({
        "$schema": "http://adaptivecards.io/schemas/adaptive-card.json",
        "type": "AdaptiveCard",
        "version": "1.2",
        "body": Value::from_iter(message.text.lines().map(block)),
    });
    json!({
        "type": "message",
        "attachments": [{"contentType": "application/vnd.microsoft.card.adaptive", "content": card}],
    })
}
