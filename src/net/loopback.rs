//! An HTTP server on the loopback address, with one request to a connection.
//!
//! tiny_http is not used because its thread pool can leave a new connection unread while others
//! stay open.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, SocketAddr, TcpListener, TcpStream};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

const MAX_HEAD_BYTES: u64 = 128 * 1024;
const MAX_HEADERS: usize = 100;
/// How long one read or write may wait for the client.
const TIMEOUT: Duration = Duration::from_secs(30);
const NOT_MODIFIED: u16 = 304;

/// A server that listens until it is dropped.
pub struct Server {
    pub address: SocketAddr,
    is_stopped: Arc<AtomicBool>,
}

impl Server {
    /// Listens on `port`, or on a free port if that is 0. Each request is handled on a new thread.
    pub fn bind(port: u16, handle: impl Fn(Request) + Clone + Send + 'static) -> io::Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
        let address = listener.local_addr()?;
        let is_stopped = Arc::new(AtomicBool::new(false));
        thread::Builder::new().spawn({
            let is_stopped = Arc::clone(&is_stopped);
            move || accept(&listener, &is_stopped, handle)
        })?;
        Ok(Self {
            address,
            is_stopped,
        })
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.is_stopped.store(true, Ordering::Relaxed);
        // Only a connection wakes the listener.
        let _ = TcpStream::connect(self.address);
    }
}

fn accept(
    listener: &TcpListener,
    is_stopped: &AtomicBool,
    handle: impl Fn(Request) + Clone + Send + 'static,
) {
    for stream in listener.incoming().flatten() {
        if is_stopped.load(Ordering::Relaxed) {
            break;
        }
        let handle = handle.clone();
        // Browsers open connections before they need them, so each is read on a thread of its own.
        // If no thread can be made, the connection is closed.
        let _ = thread::Builder::new().spawn(move || {
            if let Some(request) = Request::read(stream) {
                handle(request);
            }
        });
    }
}

/// The head of a request, and the connection to answer it on. A body is never read.
pub struct Request {
    pub method: String,
    /// The request's target: a path and a query, or a whole URL if it was sent to a proxy.
    pub url: String,
    headers: Vec<Header>,
    stream: TcpStream,
}

struct Header {
    name: String,
    value: String,
}

impl Request {
    /// Gives `None` if the head is malformed, too large or too slow to come.
    fn read(stream: TcpStream) -> Option<Self> {
        stream.set_read_timeout(Some(TIMEOUT)).ok()?;
        stream.set_write_timeout(Some(TIMEOUT)).ok()?;
        let head = read_head(&stream).ok()?;

        let mut slots = [httparse::EMPTY_HEADER; MAX_HEADERS];
        let mut parsed = httparse::Request::new(&mut slots);
        if parsed.parse(&head).ok()?.is_partial() {
            return None;
        }
        let headers = parsed.headers.iter().map(|header| Header {
            name: header.name.to_owned(),
            value: String::from_utf8_lossy(header.value).into_owned(),
        });
        Some(Self {
            method: parsed.method?.to_owned(),
            url: parsed.path?.to_owned(),
            headers: headers.collect(),
            stream,
        })
    }

    /// The value of the first header with this name, in any case.
    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers
            .iter()
            .find(|header| header.name.eq_ignore_ascii_case(name))
            .map(|header| header.value.as_str())
    }

    /// Sends a response, and closes the connection.
    pub fn respond(mut self, status: u16, headers: &[(&str, &str)], body: &[u8]) -> io::Result<()> {
        // One write keeps the body from waiting for the head to be acknowledged.
        let mut response = Vec::new();
        write!(response, "HTTP/1.1 {status} \r\n")?;
        write!(response, "Connection: close\r\n")?;
        write!(response, "Content-Length: {}\r\n", body.len())?;
        for (name, value) in headers {
            write!(response, "{name}: {value}\r\n")?;
        }
        response.extend_from_slice(b"\r\n");
        // These two give the body's length without the body (RFC 9110, section 8.6).
        if self.method != "HEAD" && status != NOT_MODIFIED {
            response.extend_from_slice(body);
        }
        self.stream.write_all(&response)
    }
}

/// Reads up to the first empty line, the end of the stream or the limit, whichever comes first.
fn read_head(stream: &TcpStream) -> io::Result<Vec<u8>> {
    let mut reader = BufReader::new(stream.take(MAX_HEAD_BYTES));
    let mut head = Vec::new();
    loop {
        let line_length = reader.read_until(b'\n', &mut head)?;
        if line_length <= b"\r\n".len() {
            return Ok(head);
        }
    }
}
