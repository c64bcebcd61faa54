//! Images on the web, served from loopback.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::sync::{Arc, Mutex};

use crate::covers::{RED, quarters};
use crate::site::{Site, URL, post};

struct Server {
    host: String,
    /// The path of each request.
    asked: Arc<Mutex<Vec<String>>>,
}

/// `/once` works a single time, and `/to/URL` redirects.
fn serve() -> Server {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let server = Server {
        host: listener.local_addr().unwrap().to_string(),
        asked: Arc::default(),
    };
    let (asked, mut stalled) = (server.asked.clone(), Vec::new());
    std::thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            let head: Vec<String> = BufReader::new(&stream)
                .lines()
                .map(Result::unwrap)
                .take_while(|line| !line.is_empty())
                .collect();
            let path = head[0].split(' ').nth(1).unwrap().to_owned();
            let is_again = asked.lock().unwrap().contains(&path);
            asked.lock().unwrap().push(path.clone());
            let (status, body) = match (path.as_str(), path.strip_prefix("/to/")) {
                (_, Some(url)) => (format!("302 Found\r\nLocation: {url}"), Vec::new()),
                ("/round", _) => ("302 Found\r\nLocation: /round".into(), Vec::new()),
                ("/large", _) => ("200 OK".into(), vec![0; 2 << 20]),
                ("/once", _) if !is_again => ("200 OK".into(), quarters([120, 63], |_| ())),
                ("/slow", _) => {
                    stalled.push(stream);
                    continue;
                }
                _ => ("503 Unavailable".into(), Vec::new()),
            };
            let _ = stream.write_all(
                &[
                    format!("HTTP/1.1 {status}\r\nConnection: close\r\n\r\n").as_bytes(),
                    &body,
                ]
                .concat(),
            );
        }
    });
    server
}

fn covered(server: &Server, path: &str, more: &str) -> Site {
    let site = Site::with_post(&format!(
        "cover: http://{}{path}\nog_mode: crop",
        server.host
    ));
    site.write(
        "ogbuild.toml",
        format!("[remote]\nhosts = ['{}']\n{more}", server.host),
    );
    site
}

#[test]
fn an_allowed_image_is_fetched_once_and_then_serves_offline() {
    let server = serve();
    let site = covered(&server, "/to//once", "");
    site.write("content/b.md", site.read("content/a.md"));
    for _ in 0..2 {
        site.build().is_clean();
        site.picture("out/og/b.jpg").assert_near(100, 100, RED);
    }
    assert_eq!(*server.asked.lock().unwrap(), ["/to//once", "/once"]);

    site.write("ogbuild.toml", site.read("ogbuild.toml") + "keep_hours = 0");
    site.build().is_clean();
    assert!(server.asked.lock().unwrap().len() == 4 && site.has("out/og/a.jpg"));
    site.run(&["--url", URL, "--no-cache"]).exits(0, &["503"]);
}

#[test]
fn no_other_host_is_asked_even_through_a_redirect() {
    let (server, other) = (serve(), serve());
    let site = covered(&server, &format!("/to/http://{}/once", other.host), "");
    site.write(
        "content/b.md",
        post(&format!("cover: http://{}/once", other.host)),
    );
    site.build().exits(
        0,
        &[
            "it redirects, but",
            "is not among `hosts`",
            "a host that the config does not allow",
        ],
    );
    assert!(other.asked.lock().unwrap().is_empty() && site.has("out/og/a.png"));
}

#[test]
fn a_fetch_has_limits() {
    let server = serve();
    for (path, why) in [
        ("/large", "limit of 1 MB"),
        ("/slow", "limit of 1 s"),
        ("/round", "more than 5 times"),
    ] {
        let site = covered(
            &server,
            path,
            if path == "/slow" {
                "timeout = 1"
            } else {
                "max_mb = 1"
            },
        );
        site.build().exits(0, &[why, "content/a.md"]);
        assert!(site.has("out/og/a.png"));
    }
}
