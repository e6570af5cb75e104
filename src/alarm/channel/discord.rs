//! Discord's webhooks.

use serde_json::{Value, json};

use super::neutralise_markup;
use crate::alarm::Message;

pub fn body(message: &Message) -> Value {
    json!({"content": neutralise_markup(&message.text), "allowed_mentions": {"parse": []}})
}
