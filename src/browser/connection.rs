//! A blocking client for the DevTools protocol, which is JSON over a WebSocket.
//!
//! Parameters and results are plain JSON, so that a newer Chromium's extra fields do no harm.

use std::io::{self, ErrorKind, Read, Write};
use std::net::TcpStream;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use serde_json::Value;
use tungstenite::protocol::WebSocketConfig;
use tungstenite::{HandshakeError, Message, WebSocket};
use url::Url;

/// Why a call has no result.
#[derive(Debug, thiserror::Error)]
pub enum ConnectionError {
    #[error("the deadline has passed")]
    TimedOut,
    #[error("the browser has ended")]
    Closed,
    #[error("its tab crashed")]
    TabCrashed,
    /// The browser answered with an error.
    #[error("{message}")]
    Rejected { message: String },
    #[error(transparent)]
    Address(#[from] url::ParseError),
    #[error(transparent)]
    Json(#[from] serde_json::Error),
    #[error(transparent)]
    WebSocket(tungstenite::Error),
}

impl From<tungstenite::Error> for ConnectionError {
    fn from(error: tungstenite::Error) -> Self {
        use tungstenite::Error::{AlreadyClosed, ConnectionClosed, Io};
        match error {
            // A socket's timeout is `WouldBlock` on Unix and `TimedOut` on Windows.
            Io(cause) if matches!(cause.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut) => {
                Self::TimedOut
            }
            ConnectionClosed | AlreadyClosed => Self::Closed,
            other => Self::WebSocket(other),
        }
    }
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Call<'a> {
    id: u64,
    method: &'a str,
    params: &'a Value,
    #[serde(skip_serializing_if = "Option::is_none")]
    session_id: Option<&'a str>,
}

/// Either the reply to a call, which has its `id`, or an event, which has a `method`.
#[derive(Deserialize)]
struct Incoming {
    id: Option<u64>,
    method: Option<String>,
    #[serde(default)]
    result: Value,
    error: Option<Rejection>,
}

#[derive(Deserialize)]
struct Rejection {
    message: String,
}

/// A connection to the browser that makes one call at a time, each before the same deadline.
pub struct Connection {
    socket: WebSocket<DeadlineStream>,
    next_id: u64,
}

impl Connection {
    /// Connects to the `ws:` URL that the browser printed when it started.
    pub fn open(url: &str, deadline: Instant) -> Result<Self, ConnectionError> {
        let stream =
            DeadlineStream::connect(&Url::parse(url)?, deadline).map_err(tungstenite::Error::Io)?;
        // A picture comes as one message, which may be larger than the default limits.
        let config = WebSocketConfig::default()
            .max_message_size(None)
            .max_frame_size(None);
        match tungstenite::client::client_with_config(url, stream, Some(config)) {
            Ok((socket, _response)) => Ok(Self { socket, next_id: 0 }),
            Err(HandshakeError::Interrupted(_)) => Err(ConnectionError::TimedOut),
            Err(HandshakeError::Failure(error)) => Err(error.into()),
        }
    }

    /// Moves the deadline. A connection that has timed out can then be used again.
    pub fn set_deadline(&mut self, deadline: Instant) {
        self.socket.get_mut().deadline = deadline;
    }

    /// Calls a method of the tab that `session_id` names, or else of the browser itself.
    pub fn call(
        &mut self,
        session_id: Option<&str>,
        method: &str,
        params: &Value,
    ) -> Result<Value, ConnectionError> {
        let id = self.next_id;
        self.next_id += 1;
        let call = serde_json::to_string(&Call {
            id,
            method,
            params,
            session_id,
        })?;
        self.socket.send(Message::text(call))?;

        // Other events are passed over, and so is a late reply to a call that timed out.
        loop {
            let incoming = self.receive()?;
            if incoming.id == Some(id) {
                return match incoming.error {
                    Some(Rejection { message }) => Err(ConnectionError::Rejected { message }),
                    None => Ok(incoming.result),
                };
            }
            if incoming.method.as_deref() == Some("Inspector.targetCrashed") {
                return Err(ConnectionError::TabCrashed);
            }
        }
    }

    fn receive(&mut self) -> Result<Incoming, ConnectionError> {
        loop {
            match self.socket.read()? {
                Message::Text(text) => return Ok(serde_json::from_str(&text)?),
                Message::Close(_) => return Err(ConnectionError::Closed),
                _ => {}
            }
        }
    }
}

/// A TCP stream on which nothing waits past a deadline.
///
/// A socket's own timeout starts again with each read, so it would never stop a page that keeps
/// causing events.
struct DeadlineStream {
    stream: TcpStream,
    deadline: Instant,
}

impl DeadlineStream {
    fn connect(url: &Url, deadline: Instant) -> io::Result<Self> {
        let addresses = url.socket_addrs(|| None)?;
        let address = addresses.first().ok_or(ErrorKind::AddrNotAvailable)?;
        let stream = TcpStream::connect_timeout(address, time_left(deadline)?)?;
        Ok(Self { stream, deadline })
    }
}

impl Read for DeadlineStream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let timeout = time_left(self.deadline)?;
            self.stream.set_read_timeout(Some(timeout))?;
            match self.stream.read(buffer) {
                // Linux interrupts a read that has a timeout when a stopped process continues.
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                result => return result,
            }
        }
    }
}

impl Write for DeadlineStream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let timeout = time_left(self.deadline)?;
        self.stream.set_write_timeout(Some(timeout))?;
        self.stream.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream.flush()
    }
}

/// Never gives zero, which a socket refuses as a timeout.
fn time_left(deadline: Instant) -> io::Result<Duration> {
    let left = deadline.saturating_duration_since(Instant::now());
    if left.is_zero() {
        return Err(ErrorKind::TimedOut.into());
    }
    Ok(left)
}

#[cfg(test)]
mod tests {
    use std::net::{Ipv4Addr, TcpListener};
    use std::thread;

    use serde_json::json;

    use super::*;

    const LONG: Duration = Duration::from_secs(30);

    /// Connects to a stand-in for the browser, which runs `script` once the first call has come.
    fn connect(script: fn(&mut WebSocket<TcpStream>)) -> Connection {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
        let url = format!("ws://{}/", listener.local_addr().unwrap());
        thread::spawn(move || {
            let (stream, _) = listener.accept().unwrap();
            let mut socket = tungstenite::accept(stream).unwrap();
            socket.read().unwrap();
            script(&mut socket);
        });
        Connection::open(&url, Instant::now() + LONG).unwrap()
    }

    fn send(socket: &mut WebSocket<TcpStream>, message: Value) -> tungstenite::Result<()> {
        socket.send(Message::text(message.to_string()))
    }

    #[test]
    fn a_late_reply_is_not_taken_for_the_next_one() {
        let mut connection = connect(|socket| {
            socket.read().unwrap();
            send(socket, json!({ "id": 0, "result": "late" })).unwrap();
            send(socket, json!({ "id": 1, "result": "prompt" })).unwrap();
        });
        connection.set_deadline(Instant::now() + Duration::from_millis(50));
        let first = connection.call(None, "First", &json!({}));
        assert!(matches!(first, Err(ConnectionError::TimedOut)));

        connection.set_deadline(Instant::now() + LONG);
        let second = connection.call(None, "Second", &json!({}));
        assert_eq!(second.unwrap(), "prompt");
    }

    #[test]
    fn endless_events_do_not_put_off_the_deadline() {
        let mut connection =
            connect(
                |socket| {
                    while send(socket, json!({ "method": "Page.frameNavigated" })).is_ok() {}
                },
            );
        connection.set_deadline(Instant::now() + Duration::from_millis(50));
        let result = connection.call(None, "Any", &json!({}));
        assert!(matches!(result, Err(ConnectionError::TimedOut)));
    }

    #[test]
    fn a_crash_ends_the_wait_for_a_reply() {
        let mut connection = connect(|socket| {
            send(socket, json!({ "method": "Inspector.targetCrashed" })).unwrap();
        });
        let result = connection.call(None, "Any", &json!({}));
        assert!(matches!(result, Err(ConnectionError::TabCrashed)));
    }
}
