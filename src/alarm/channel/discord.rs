//! Discord's webhooks.

use serde_json::{Value, json};

use super::inert;
use crate::alarm::Message;

pub fn body(message: &Message) -> Value {
    json!({"content": inert(&message.text), "allowed_mentions": {"parse": []}})
}
