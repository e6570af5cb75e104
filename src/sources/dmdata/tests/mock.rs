//! A stand-in for DMDATA's API, and a monitor that connects to it.

use std::collections::{HashMap, VecDeque};
use std::sync::{Arc, Mutex, MutexGuard};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use futures_util::{SinkExt, StreamExt};
use jiff::Timestamp;
use serde::Deserialize;
use serde_json::{Value, json};
use tempfile::TempDir;
use tokio::net::TcpStream;
use tokio::sync::mpsc;
use tokio_tungstenite::WebSocketStream;
use tokio_tungstenite::tungstenite::Message;

use crate::clock::Clock;
use crate::sources::testing::{
    Consumer, MockReply, MockRequest, Server, TestClock, eventually, gzip, telegram,
};
use crate::sources::{DmdataSettings, Running, SourceSettings, start_with};

pub const KEY: &str = "AKe.hush-hush";
/// Every ticket starts with this.
pub const TICKET: &str = "Tik.once";

pub const VOLCANO: &str = "telegram.volcano";
pub const WEATHER: &str = "telegram.weather";

type ServerSocket = WebSocketStream<TcpStream>;

pub struct MockDmdata {
    /// As the list shows them, oldest first.
    pub items: Vec<Value>,
    /// Given in turn, in place of the right answer, for this path.
    pub faults: HashMap<String, VecDeque<MockReply>>,
    pub requests: Vec<(i64, MockRequest)>,
    pub contracts: Vec<&'static str>,
    /// Whether a ticket is refused if one class has no contract. Otherwise that class is left out.
    pub refuses_mixed_tickets: bool,
    /// The classes of the latest ticket.
    granted: Vec<String>,
    tickets: usize,
    unused_ticket: Option<String>,
    sockets: mpsc::UnboundedSender<ServerSocket>,
}

impl MockDmdata {
    fn answer(&mut self, request: MockRequest, now: i64) -> MockReply {
        self.requests.push((now, request.clone()));
        let path = request.url.path();
        if let Some(fault) = self.faults.get_mut(path).and_then(VecDeque::pop_front) {
            return fault;
        }
        let login = format!("Basic {}", STANDARD.encode(format!("{KEY}:")));
        match (request.method.as_str(), path) {
            (_, "/v2/websocket") if request.query("ticket") == self.unused_ticket.take() => {
                assert_eq!(request.headers["sec-websocket-protocol"], "dmdata.v2");
                MockReply::Upgrade(self.sockets.clone())
            }
            _ if request.headers.get("authorization") != Some(&login) => MockReply::status(401),
            ("POST", "/v2/socket") => {
                let wish: Value = serde_json::from_slice(&request.body).unwrap();
                let asked = Vec::<String>::deserialize(&wish["classifications"]).unwrap();
                self.granted = asked.clone();
                self.granted.retain(|class| self.contracts.contains(&class.as_str()));
                if self.granted.is_empty() || (self.refuses_mixed_tickets && self.granted != asked)
                {
                    return MockReply::status(402);
                }
                self.tickets += 1;
                let ticket = self.unused_ticket.insert(format!("{TICKET}{}", self.tickets));
                let url = format!("ws://{}/v2/websocket?ticket={ticket}", request.headers["host"]);
                MockReply::ok(
                    json!({"websocket": {"id": self.tickets.to_string(), "url": url}}).to_string(),
                )
            }
            ("DELETE", _) => MockReply::status(204),
            (_, "/v2/telegram") => self.list(&request),
            _ => MockReply::ok(telegram(path.trim_start_matches("/v1/"))),
        }
    }

    fn list(&self, request: &MockRequest) -> MockReply {
        let passes = |name, value: &Value| {
            request.query(name).is_none_or(|wanted| value.as_str().unwrap().starts_with(&wanted))
        };
        let end = request.query("cursorToken").map_or(self.items.len(), |n| n.parse().unwrap());
        let matching = self.items[..end].iter().enumerate().rev().filter(|(_, item)| {
            passes("classification", &item["classification"])
                && passes("type", &item["head"]["type"])
                && self.contracts.iter().any(|class| item["classification"] == *class)
        });
        let (numbers, items): (Vec<_>, Vec<_>) = matching.take(100).unzip();
        MockReply::ok(
            json!({"items": items, "nextToken": numbers.get(99).map(usize::to_string)}).to_string(),
        )
    }
}

pub struct DmdataRig {
    pub clock: Arc<TestClock>,
    pub consumer: Consumer,
    pub settings: DmdataSettings,
    pub socket: Option<ServerSocket>,
    service: Arc<Mutex<MockDmdata>>,
    sockets: mpsc::UnboundedReceiver<ServerSocket>,
    running: Option<Running>,
    _key_folder: TempDir,
}

impl DmdataRig {
    pub async fn new() -> Self {
        let (clock, (sender, sockets)) = (TestClock::new(), mpsc::unbounded_channel());
        let service = Arc::new(Mutex::new(MockDmdata {
            items: Vec::new(),
            faults: HashMap::new(),
            requests: Vec::new(),
            contracts: vec![VOLCANO, WEATHER],
            refuses_mixed_tickets: false,
            granted: Vec::new(),
            tickets: 0,
            unused_ticket: None,
            sockets: sender,
        }));
        let (time, state) = (clock.clone(), service.clone());
        let server = Server::start(move |r| state.lock().unwrap().answer(r, time.second())).await;
        let folder = tempfile::tempdir().unwrap();
        let key_file = folder.path().join("key");
        std::fs::write(&key_file, format!("\u{feff}{KEY}\r\n")).unwrap();
        let settings = DmdataSettings {
            key_file: Some(key_file),
            base_url: server.origin,
            ..Default::default()
        };
        let consumer = Consumer::new();
        Self {
            clock,
            consumer,
            settings,
            socket: None,
            service,
            sockets,
            running: None,
            _key_folder: folder,
        }
    }

    /// A rig that is connected, and has found the list empty.
    pub async fn connected() -> Self {
        let mut rig = Self::new().await;
        rig.connect_and_run(5).await;
        rig
    }

    pub fn service(&self) -> MutexGuard<'_, MockDmdata> {
        self.service.lock().unwrap()
    }

    pub fn start(&mut self) -> Result<(), String> {
        let settings =
            SourceSettings { dmdata: Some(self.settings.clone()), ..SourceSettings::default() };
        let running =
            start_with(&settings, self.consumer.context.clone(), self.clock.clone(), |_| false);
        self.running = Some(running.map_err(|error| format!("{error} {error:?}"))?);
        Ok(())
    }

    pub async fn connect(&mut self) {
        self.start().unwrap();
        self.accept().await;
    }

    pub async fn connect_and_run(&mut self, seconds: i64) {
        self.connect().await;
        self.run(seconds).await;
    }

    pub async fn stop(&mut self) {
        self.running.take().unwrap().stop().await;
        drop(self.consumer.record());
    }

    /// Lets time pass until the monitor has a socket, and greets it.
    pub async fn accept(&mut self) {
        self.clock.run(1, 0).await;
        while self.sockets.is_empty() {
            assert!(self.clock.uptime().as_secs() < 100_000, "the monitor never connected");
            self.clock.run(1, 1).await;
        }
        self.greet().await;
        self.run(0).await;
    }

    async fn greet(&mut self) {
        self.socket = self.sockets.recv().await;
        let granted = self.service().granted.clone();
        self.say(json!({"type": "start", "time": self.clock.now(), "classifications": granted}))
            .await;
    }

    pub async fn say(&mut self, message: Value) {
        self.socket.as_mut().unwrap().send(Message::text(message.to_string())).await.unwrap();
    }

    pub async fn hear(&mut self) -> Value {
        let frame = self.socket.as_mut().unwrap().next().await.unwrap().unwrap();
        serde_json::from_slice(&frame.into_data()).unwrap()
    }

    /// Lets time pass with a ping every 30 seconds. The pong shows that all earlier messages were handled.
    pub async fn run(&mut self, mut seconds: i64) {
        loop {
            let id = self.clock.second().to_string();
            self.say(json!({"type": "ping", "pingId": id})).await;
            assert_eq!(self.hear().await, json!({"type": "pong", "pingId": id}));
            self.clock.run(1, 0).await;
            // The monitor has renewed its socket.
            if !self.sockets.is_empty() {
                self.greet().await;
                continue;
            }
            self.clock.run(1, seconds.min(30)).await;
            seconds -= 30;
            if seconds <= 0 {
                return;
            }
        }
    }

    pub async fn wait_until_down(&mut self) -> String {
        eventually("the fall", || self.consumer.health().down_since.is_some()).await;
        self.consumer.health().last_error.unwrap().1.to_string()
    }

    /// Lists a telegram of this age, and returns its id, which is also its text.
    pub fn list(&self, kind: &str, title: &str, age: i64) -> String {
        let mut service = self.service();
        let id = format!("{kind}-{}", service.items.len());
        let time = Timestamp::from_second(self.clock.second() - age).unwrap();
        service.items.push(json!({
            "id": id,
            "classification": if kind.starts_with("VF") { VOLCANO } else { WEATHER },
            "head": {"type": kind, "time": time},
            "receivedTime": time,
            "xmlReport": {"head": {"title": title}},
            "url": format!("{}/v1/{id}", self.settings.base_url),
        }));
        id
    }

    /// [`Self::list`], for a telegram about a volcano or a river.
    pub fn list_event(&self, kind: &str, event: &str, age: i64) -> String {
        let id = self.list(kind, "", age);
        self.service().items.last_mut().unwrap()["xmlReport"]["head"]["eventId"] = event.into();
        id
    }

    /// The socket's message for the telegram listed last.
    pub fn data(&self) -> Value {
        let item = self.service().items.last().unwrap().clone();
        let body = STANDARD.encode(gzip(telegram(item["id"].as_str().unwrap()).as_bytes()));
        json!({
            "type": "data", "id": item["id"], "head": item["head"], "xmlReport": item["xmlReport"],
            "classification": item["classification"],
            "compression": "gzip", "encoding": "base64", "body": body,
        })
    }

    /// Lists a telegram, and sends it on the socket.
    pub async fn push(&mut self, kind: &str, title: &str) -> String {
        let id = self.list(kind, title, 0);
        self.say(self.data()).await;
        id
    }

    pub fn fail(&self, path: &str, answers: impl IntoIterator<Item = MockReply>) {
        self.service().faults.entry(path.into()).or_default().extend(answers);
    }

    /// When, and for which path, requests came whose method and path start like this.
    pub fn requests(&self, start: &str) -> Vec<(i64, String)> {
        let service = self.service();
        let lines =
            service.requests.iter().map(|(at, r)| (*at, format!("{} {}", r.method, r.url.path())));
        lines.filter(|(_, line)| line.starts_with(start)).collect()
    }

    #[track_caller]
    pub fn assert_no_secret_is_out(&self) {
        let record = self.consumer.record();
        let all = format!("{:?}", (&record.healths, &record.checkpoints, &record.deliveries));
        for secret in [KEY, TICKET, &STANDARD.encode(format!("{KEY}:"))] {
            assert!(!all.contains(secret), "{secret}");
        }
    }
}
