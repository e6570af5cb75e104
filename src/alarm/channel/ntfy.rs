//! ntfy: plain text, with the rest in headers, which take nothing from a telegram.

use reqwest::RequestBuilder;
use reqwest::header::CONTENT_TYPE;

use crate::alarm::Message;

/// ntfy turns a longer body into an attachment.
const MOST_BYTES: usize = 4_000;

pub fn fill(request: RequestBuilder, message: &Message) -> RequestBuilder {
    let priority = match message.level() {
        4.. => "5",
        1.. => "4",
        0 => "3",
    };
    let text = &message.text[..message.text.floor_char_boundary(MOST_BYTES)];
    request
        .header(CONTENT_TYPE, "text/plain; charset=utf-8")
        .header("Title", "hinomi")
        .header("Priority", priority)
        .body(text.to_owned())
}
