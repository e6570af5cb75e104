//! What the web services share: the request, and what their answers mean.

use reqwest::header::CONTENT_TYPE;
use reqwest::{RequestBuilder, StatusCode};

use super::{DeliveryFailure, discord, google_chat, ntfy, slack, teams};
use crate::alarm::Message;
use crate::alarm::settings::Service;
use crate::sources::{answered, http_client, retry_after, root_cause};

/// Far more than is shown, so that a secret is never cut in two and missed by `Secrets`.
const BODY_READ: usize = 4096;

pub async fn post(kind: Service, url: &str, message: &Message) -> Result<(), DeliveryFailure> {
    let request = http_client(url)?.post(url);
    let json = match kind {
        Service::Ntfy => return send(ntfy::fill(request, message)).await,
        Service::Slack => slack::body(message).to_string(),
        Service::Teams => teams::body(message).to_string(),
        Service::Discord => discord::body(message).to_string(),
        Service::GoogleChat => google_chat::body(message).to_string(),
        Service::Json | Service::Email => message.to_json().map_err(super::unwritable)?,
    };
    send(request.header(CONTENT_TYPE, "application/json").body(json)).await
}

pub async fn get(url: &str) -> Result<(), DeliveryFailure> {
    send(http_client(url)?.get(url)).await
}

async fn send(request: RequestBuilder) -> Result<(), DeliveryFailure> {
    let mut response = request.send().await.map_err(|error| root_cause(&error.without_url()))?;
    let status = response.status();
    if status.is_success() {
        return Ok(());
    }
    let (retry_after, mut body) = (retry_after(response.headers()), Vec::new());
    while body.len() < BODY_READ
        && let Ok(Some(chunk)) = response.chunk().await
    {
        body.extend(chunk);
    }
    let is_transient = status.is_server_error()
        || matches!(status, StatusCode::TOO_MANY_REQUESTS | StatusCode::REQUEST_TIMEOUT);
    let reason =
        answered(status).map(|words| format!("{words} {}", String::from_utf8_lossy(&body)));
    Err(DeliveryFailure { reason, is_final: !is_transient, retry_after })
}
