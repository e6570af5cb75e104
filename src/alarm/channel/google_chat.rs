//! Google Chat's incoming webhooks, which refuse any field that they do not know.

use serde_json::{Value, json};

use super::neutralise_markup;
use crate::alarm::Message;

pub fn body(message: &Message) -> Value {
    json!({"text": neutralise_markup(&message.text)})
}
