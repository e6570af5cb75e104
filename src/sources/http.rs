//! HTTP with time limits, size limits and a count of the bytes on the wire.

use std::net::IpAddr;
use std::time::Duration;

use reqwest::{Client, Url, redirect};

use super::Error;
use super::settings::web_url;

const USER_AGENT: &str = concat!("hinomi/", env!("CARGO_PKG_VERSION"));

/// A client for requests to the host of `url`. It follows no redirect and sets no overall time
/// limit. It uses the system's proxies, except for a loopback address.
pub fn http_client(url: &str) -> Result<Client, Error> {
    let url = web_url(url)?;
    // An error only means that a provider is installed already.
    let _ = rustls::crypto::ring::default_provider().install_default();
    let builder = || {
        let builder = Client::builder()
            .user_agent(USER_AGENT)
            .redirect(redirect::Policy::none())
            .connect_timeout(Duration::from_secs(15));
        if is_loopback(&url) { builder.no_proxy() } else { builder }
    };
    let without_roots = || builder().tls_certs_only([]).build();
    match url.scheme() {
        "http" if is_loopback(&url) => without_roots(),
        // Plain HTTP needs root certificates only if the proxy speaks TLS.
        "http" => builder().build().or_else(|_| without_roots()),
        _ => builder().build(),
    }
    .map_err(|error| Error::Tls(root_cause(&error)))
}

pub fn is_loopback(url: &Url) -> bool {
    let host = url.host_str().unwrap_or_default();
    let address = host.trim_matches(['[', ']']).parse::<IpAddr>();
    host == "localhost" || address.is_ok_and(|address| address.to_canonical().is_loopback())
}

/// The innermost error: it names the cause, and unlike the outer ones it holds no URL.
fn root_cause(error: &(dyn std::error::Error + 'static)) -> String {
    error.source().map_or_else(|| error.to_string(), root_cause)
}
