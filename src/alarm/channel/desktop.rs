//! The desktop's notification.

use tokio::sync::oneshot;

use super::{DeliveryFailure, Secrets, attempt};
use crate::lang::{Phrase, phrase};

/// A failure is final, since a late desktop notification is of no use.
pub async fn show(text: String, seconds: u64) -> Result<(), DeliveryFailure> {
    let showing = async {
        let (sender, shown) = oneshot::channel();
        // `notify` blocks on D-Bus. A plain thread, unlike tokio's, does not delay the exit.
        let thread = std::thread::Builder::new().spawn(move || drop(sender.send(notify(&text))));
        thread.map_err(Phrase::from)?;
        Ok(shown.await.map_err(no_service)??)
    };
    attempt(showing, seconds, &Secrets::default())
        .await
        .map_err(|it| DeliveryFailure { is_final: true, ..it })
}

fn notify(text: &str) -> Result<(), Phrase> {
    #[cfg(target_os = "macos")]
    name_the_sender()?;
    // Some notification servers read the body as markup.
    let body = text.replace('<', "＜").replace('&', "＆");
    let shown = notify_rust::Notification::new().summary("hinomi").body(&body).show();
    shown.map(drop).map_err(no_service)
}

fn no_service(error: impl std::fmt::Display) -> Phrase {
    phrase!("デスクトップの通知サービスを使えません", "no notification service: {error}")
}

/// Without a sender, the first notification opens a dialog that asks for one. It can be set only once.
#[cfg(target_os = "macos")]
fn name_the_sender() -> Result<(), Phrase> {
    static NAMED: std::sync::OnceLock<Result<(), String>> = std::sync::OnceLock::new();
    let name = || notify_rust::set_application("com.apple.Terminal").map_err(|it| it.to_string());
    NAMED.get_or_init(name).clone().map_err(no_service)
}
