//! What goes through a proxy. The proxy is on loopback, and passes nothing on.

use std::sync::{Arc, Mutex};

use super::server::{respond, serve};
use super::*;

/// The target and the login of each request that a test alarm to `webhook` makes of the proxy in `variable`.
fn asked_of_proxy(variable: &str, webhook: &str) -> Vec<String> {
    let asked = Arc::new(Mutex::new(Vec::new()));
    let log = asked.clone();
    let proxy = serve(move |request| {
        let login = request.headers.get("proxy-authorization").cloned().unwrap_or_default();
        log.lock().expect("the log").push(format!("{} {login}", request.path));
        respond(403, "")
    });
    let home = Home::new();
    home.write("c.toml", format!("[alarm]\nwebhook = '{webhook}'"));
    let mut command = home.command(&["alarm-test", "--config", "c.toml"]);
    for name in ["ALL_PROXY", "HTTP_PROXY", "HTTPS_PROXY", "NO_PROXY"] {
        command.env_remove(name).env_remove(name.to_lowercase());
    }
    command.env(variable, proxy.replace("//", "//me:pw@")).output().expect("hinomi runs");
    asked.lock().expect("the log").clone()
}

#[test]
fn the_environment_names_the_proxy_and_its_login() {
    for (variable, webhook, target) in [
        ("HTTP_PROXY", "http://hook.invalid/a", "http://hook.invalid/a"),
        ("HTTPS_PROXY", "https://hook.invalid/a", "hook.invalid:443"),
        ("all_proxy", "https://hook.invalid/a", "hook.invalid:443"),
    ] {
        assert_eq!(asked_of_proxy(variable, webhook), [format!("{target} Basic bWU6cHc=")]);
    }
}

#[test]
fn loopback_goes_round_the_proxy() {
    let (called, calls) = std::sync::mpsc::channel();
    let webhook = serve(move |_| {
        called.send(()).unwrap();
        respond(200, "")
    });
    assert!(asked_of_proxy("ALL_PROXY", &webhook).is_empty());
    assert_eq!(calls.try_iter().count(), 1);
}
