//! HTTP over loopback: one request to a connection.
//!
//! tiny_http is not used because its thread pool can leave a new connection unread while others stay open.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, SocketAddr, TcpListener, TcpStream};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

const MAX_HEAD_BYTES: u64 = 128 * 1024;
const MAX_HEADERS: usize = 100;
const TIMEOUT: Duration = Duration::from_secs(30);

/// It stops listening when it is dropped.
pub struct Server {
    pub address: SocketAddr,
    is_stopped: Arc<AtomicBool>,
}

impl Drop for Server {
    fn drop(&mut self) {
        self.is_stopped.store(true, Ordering::Relaxed);
        // Only a connection wakes the listener.
        let _ = TcpStream::connect(self.address);
    }
}

impl Server {
    pub fn bind(port: u16, handle: impl Fn(Request) + Clone + Send + 'static) -> io::Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
        let address = listener.local_addr()?;
        let is_stopped = Arc::new(AtomicBool::new(false));
        let sign = is_stopped.clone();
        thread::Builder::new().spawn(move || {
            for stream in listener
                .incoming()
                .flatten()
                .take_while(|_| !sign.load(Ordering::Relaxed))
            {
                let handle = handle.clone();
                // Browsers open connections before they need them, so each is read on a thread of its own.
                let _ = thread::Builder::new().spawn(move || Request::read(stream).map(handle));
            }
        })?;
        Ok(Self {
            address,
            is_stopped,
        })
    }
}

pub struct Request {
    pub method: String,
    pub url: String,
    headers: Vec<(String, String)>,
    stream: TcpStream,
}

impl Request {
    fn read(stream: TcpStream) -> Option<Self> {
        stream
            .set_read_timeout(Some(TIMEOUT))
            .and(stream.set_write_timeout(Some(TIMEOUT)))
            .ok()?;
        let (mut reader, mut head) = (BufReader::new((&stream).take(MAX_HEAD_BYTES)), Vec::new());
        while reader.read_until(b'\n', &mut head).ok()? > b"\r\n".len() {}
        let mut headers = [httparse::EMPTY_HEADER; MAX_HEADERS];
        let mut parsed = httparse::Request::new(&mut headers);
        parsed
            .parse(&head)
            .ok()
            .filter(httparse::Status::is_complete)?;
        let headers = parsed
            .headers
            .iter()
            .map(|it| (it.name.into(), String::from_utf8_lossy(it.value).into()));
        Some(Self {
            method: parsed.method?.into(),
            url: parsed.path?.into(),
            headers: headers.collect(),
            stream,
        })
    }

    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers
            .iter()
            .find(|(key, _)| key.eq_ignore_ascii_case(name))
            .map(|(_, value)| value.as_str())
    }

    pub fn respond(mut self, status: u16, headers: &[(&str, &str)], body: &[u8]) -> io::Result<()> {
        let mut head = format!(
            "HTTP/1.1 {status} \r\nConnection: close\r\nContent-Length: {}\r\n",
            body.len()
        );
        head.extend(
            headers
                .iter()
                .flat_map(|&(name, value)| [name, ": ", value, "\r\n"]),
        );
        let body = if self.method == "HEAD" || status == 304 {
            &[]
        } else {
            body
        };
        self.stream
            .write_all(&[head.as_bytes(), b"\r\n", body].concat())
    }
}
