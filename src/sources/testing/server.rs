//! An HTTP server on loopback that can misbehave on demand.

use std::collections::HashMap;
use std::io::{self, Write};
use std::sync::Arc;

use reqwest::Url;
use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::mpsc;
use tokio_tungstenite::WebSocketStream;
use tokio_tungstenite::tungstenite::handshake::derive_accept_key;
use tokio_tungstenite::tungstenite::protocol::Role;

#[derive(Clone)]
pub struct MockRequest {
    pub method: String,
    pub url: Url,
    /// By names in lower case.
    pub headers: HashMap<String, String>,
    pub body: Vec<u8>,
}

impl MockRequest {
    pub fn query(&self, name: &str) -> Option<String> {
        self.url.query_pairs().find(|(other, _)| other == name).map(|(_, value)| value.into())
    }
}

#[derive(Clone)]
pub enum MockReply {
    Reply(u16, Vec<(&'static str, String)>, Vec<u8>),
    /// These bytes, and then the connection is closed.
    Raw(Vec<u8>),
    Hang,
    /// Becomes a WebSocket, which is handed to the test.
    Upgrade(mpsc::UnboundedSender<WebSocketStream<TcpStream>>),
}

impl MockReply {
    pub fn ok(body: impl Into<Vec<u8>>) -> Self {
        Self::Reply(200, Vec::new(), body.into())
    }

    pub fn status(status: u16) -> Self {
        Self::Reply(status, Vec::new(), Vec::new())
    }

    pub fn with(mut self, name: &'static str, value: impl ToString) -> Self {
        if let Self::Reply(_, headers, _) = &mut self {
            headers.push((name, value.to_string()));
        }
        self
    }
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// Serves until the test's runtime ends.
pub struct Server {
    /// Like `http://127.0.0.1:1234`.
    pub origin: String,
}

impl Server {
    pub async fn start(answer: impl Fn(MockRequest) -> MockReply + Send + Sync + 'static) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let origin = format!("http://{}", listener.local_addr().unwrap());
        let answer = Arc::new(answer);
        tokio::spawn(async move {
            while let Ok((stream, _)) = listener.accept().await {
                let answer = answer.clone();
                tokio::spawn(async move { serve(stream, &*answer).await });
            }
        });
        Self { origin }
    }
}

async fn serve(stream: TcpStream, answer: &impl Fn(MockRequest) -> MockReply) -> io::Result<()> {
    stream.set_nodelay(true)?;
    let mut stream = BufReader::new(stream);
    while let Some(request) = read_request(&mut stream).await? {
        let nonce = request.headers.get("sec-websocket-key").cloned();
        match answer(request) {
            MockReply::Reply(status, headers, body) => {
                let mut head = format!("HTTP/1.1 {status} -\r\ncontent-length: {}\r\n", body.len());
                head.extend(headers.iter().map(|(name, value)| format!("{name}: {value}\r\n")));
                stream.write_all(&[head.as_bytes(), b"\r\n", &body].concat()).await?;
            }
            MockReply::Raw(bytes) => return stream.write_all(&bytes).await,
            MockReply::Hang => std::future::pending().await,
            MockReply::Upgrade(sockets) => {
                let accept = derive_accept_key(nonce.unwrap().as_bytes());
                let head = format!(
                    "HTTP/1.1 101 -\r\nconnection: upgrade\r\nupgrade: websocket\r\nsec-websocket-accept: {accept}\r\n\r\n"
                );
                stream.write_all(head.as_bytes()).await?;
                let socket =
                    WebSocketStream::from_raw_socket(stream.into_inner(), Role::Server, None);
                return sockets.send(socket.await).map_err(|_| io::ErrorKind::BrokenPipe.into());
            }
        }
    }
    Ok(())
}

async fn read_request(stream: &mut BufReader<TcpStream>) -> io::Result<Option<MockRequest>> {
    let mut head = String::new();
    while !head.ends_with("\r\n\r\n") {
        if stream.read_line(&mut head).await? == 0 {
            return Ok(None);
        }
    }
    let fields = head.lines().filter_map(|line| line.split_once(": "));
    let headers: HashMap<_, _> =
        fields.map(|(name, value)| (name.to_lowercase(), value.to_owned())).collect();
    let mut body = vec![0; headers.get("content-length").map_or(0, |n| n.parse().unwrap())];
    stream.read_exact(&mut body).await?;
    let mut words = head.split(' ');
    let method = words.next().unwrap().to_owned();
    let url = format!("http://{}{}", headers["host"], words.next().unwrap()).parse().unwrap();
    Ok(Some(MockRequest { method, url, headers, body }))
}
