//! An open socket, and how long it has been silent.

use std::collections::HashMap;
use std::time::Duration;

use super::api::Socket;
use super::cursor::RECHECK;

/// After this much silence we ping, and after as much again the socket counts as dead.
pub const QUIET: Duration = Duration::from_secs(45);

/// Times are uptimes.
pub struct Link {
    pub socket: Socket,
    /// The classifications requested in the ticket, until the `start` message names those that are granted.
    pub classes: Vec<String>,
    pub opened: Duration,
    pub heard: Duration,
    /// When each class last brought a telegram.
    pub class_heard: HashMap<String, Duration>,
    pub has_started: bool,
    pub has_pinged: bool,
}

impl Link {
    pub fn new(socket: Socket, classes: Vec<String>, opened: Duration) -> Self {
        Self {
            socket,
            classes,
            opened,
            heard: opened,
            class_heard: HashMap::new(),
            has_started: false,
            has_pinged: false,
        }
    }

    pub fn silence_due(&self) -> Duration {
        self.heard + if self.has_pinged { QUIET * 2 } else { QUIET }
    }

    /// When to replace the socket. Only a new socket shows which contracts have ended or begun.
    pub fn renewal_due(&self, lacks_a_class: bool) -> Option<Duration> {
        if lacks_a_class {
            return Some(self.opened + RECHECK);
        }
        let heard = |class| self.class_heard.get(class).copied().unwrap_or(self.opened);
        let longest_silent = self.classes.iter().map(heard).min()?;
        // With a single classification, the socket itself reports the end of the contract.
        (self.classes.len() > 1).then_some(longest_silent + RECHECK)
    }
}
