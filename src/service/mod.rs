//! Draws cards on request for the npm package, which keeps one such process as its child.
//!
//! The parent sends HTML, and gets an image. Whatever a card refers to is asked of the parent, so
//! this process reads no file and opens no connection for it. `protocol` has the messages.

mod loader;
mod protocol;

use std::io::{self, Read, Write};
use std::sync::{Arc, Mutex};
use std::thread;

use ogbuild_render::lock::locked;
use ogbuild_render::{Notice, Renderer, Viewport};

use self::loader::{Blobs, Parent, ParentLoader};
use self::protocol::{Incoming, Outgoing, Request};
use crate::card::{self, SiteFonts, refuse_boxes};
use crate::compress::{self, Compression};
use crate::config::Config;
use crate::diagnostic::{Diagnostic, contain_panic};
use crate::pipeline::STACK_BYTES;

/// A renderer keeps the fonts that it has opened, so it is replaced once it has been sent this
/// much.
const MAX_SESSION_BYTES: usize = 128 << 20;
/// In device pixels.
const MAX_SIDE: u32 = 8192;

/// Answers the requests on `input` until that ends, on `jobs` threads. An `Err` is a mistake in
/// the config, or a broken connection.
pub fn serve(
    config: &Config,
    jobs: usize,
    mut input: impl Read,
    output: impl Write + Send + 'static,
) -> Result<(), Diagnostic> {
    let fonts = SiteFonts::find(config, None, &config.root)?;
    let service = Arc::new(Service {
        parent: Parent::new(output),
        session: Mutex::new(Session::new(&fonts)),
        fonts,
    });
    let broken = |cause: io::Error| Diagnostic::error(format!("cards cannot be served: {cause}"));

    let (requests, queue) = crossbeam_channel::unbounded::<(Request, Vec<u8>)>();
    for _ in 0..jobs {
        let service = Arc::clone(&service);
        let queue = queue.clone();
        let work = move || {
            for (request, html) in queue {
                service.answer(&request, &String::from_utf8_lossy(&html));
            }
        };
        thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn(work)
            .map_err(broken)?;
    }
    // The threads are not waited for: once the parent has gone, nobody wants their cards.
    while let Some((message, body)) = protocol::read(&mut input).map_err(broken)? {
        match message {
            // `queue` is still here, so this cannot fail.
            Incoming::Render(request) => _ = requests.send((request, body)),
            Incoming::File { id, error } => service.parent.deliver(id, error.map_or(Ok(body), Err)),
        }
    }
    Ok(())
}

struct Service {
    parent: Parent,
    fonts: SiteFonts,
    session: Mutex<Arc<Session>>,
}

/// What cards share.
struct Session {
    renderer: Renderer,
    blobs: Blobs,
}

impl Session {
    fn new(fonts: &SiteFonts) -> Arc<Self> {
        Arc::new(Self {
            renderer: fonts.renderer(),
            blobs: Blobs::default(),
        })
    }
}

impl Service {
    fn answer(&self, request: &Request, html: &str) {
        let id = request.id;
        match contain_panic(None, || self.draw(request, html)) {
            Ok((image, warnings)) => self.parent.send(&Outgoing::Image { id, warnings }, &image),
            Err(error) => self.parent.send(
                &Outgoing::Error {
                    id,
                    message: error.message,
                },
                &[],
            ),
        }
    }

    /// The image, and the warnings about it.
    fn draw(&self, request: &Request, html: &str) -> Result<(Vec<u8>, Vec<String>), Diagnostic> {
        let viewport = viewport(request)?;
        let session = self.session();
        let loader = ParentLoader {
            parent: &self.parent,
            blobs: &session.blobs,
            request: request.id,
        };
        let rendered = (session.renderer.render(html, None, &loader, viewport))
            .map_err(|error| Diagnostic::error(error.to_string()))?;
        let encoding = Compression {
            format: request.format,
            quality: request.quality,
            max_bytes: usize::MAX,
        };
        refuse_boxes(&rendered.notices)?;
        let image = compress::encode(&rendered.frame, encoding)
            .map_err(|error| Diagnostic::error(error.to_string()))?;
        Ok((
            image.bytes,
            rendered.notices.iter().filter_map(warning).collect(),
        ))
    }

    fn session(&self) -> Arc<Session> {
        let mut session = locked(&self.session);
        if session.blobs.total_bytes() > MAX_SESSION_BYTES {
            *session = Session::new(&self.fonts);
        }
        Arc::clone(&session)
    }
}

fn viewport(request: &Request) -> Result<Viewport, Diagnostic> {
    let Request {
        width,
        height,
        scale,
        ..
    } = *request;
    let fits = |side: u32| (1..=MAX_SIDE).contains(&side.saturating_mul(scale));
    if !fits(width) || !fits(height) {
        return Err(Diagnostic::error(format!(
            "its sides must be from 1 to {MAX_SIDE} pixels"
        )));
    }
    Ok(Viewport {
        width,
        height,
        scale,
    })
}

fn warning(notice: &Notice) -> Option<String> {
    let warning = card::warning(notice)?;
    Some(match warning.help {
        Some(help) => format!("{}; {help}", warning.message),
        None => warning.message,
    })
}
