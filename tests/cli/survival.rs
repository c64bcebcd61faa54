//! Builds that are cut short. No file of the user's may be lost or half-written, and the next
//! build must equal a clean one.

use std::fs;
use std::net::TcpListener;
use std::path::Path;
use std::process::{Child, Stdio};
use std::thread;
use std::time::Duration;

use crate::site::{SMALL_CARDS, Site, URL, post};

const POSTS: usize = 8;
/// How many pages each killed build has written, at least.
const KILL_POINTS: [usize; 5] = [1, 2, 3, 5, 7];
const PNG_END: &[u8] = b"IEND\xae\x42\x60\x82";

/// A server that never answers. A build cannot finish the page that has its cover from here, so a
/// kill cannot come too late, however fast the build or slow the test.
struct SilentServer(TcpListener);

impl SilentServer {
    /// Also writes the config that lets `site` ask it. The timeout is far longer than a few small
    /// cards take anywhere, and ends a test whose build never gets under way.
    fn start_for(site: &Site) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let host = listener.local_addr().unwrap();
        let remote = format!("remote = {{ hosts = ['{host}'], timeout = 120 }}");
        site.write("ogbuild.toml", format!("{SMALL_CARDS}{remote}"));
        Self(listener)
    }

    fn cover_url(&self) -> String {
        format!("http://{}/cover.png", self.0.local_addr().unwrap())
    }

    fn stalled_post(&self) -> String {
        post(&format!("cover: {}\nog_mode: crop", self.cover_url()))
    }
}

/// One thread may wait for a [`SilentServer`] while the other makes the remaining pages.
fn start_on_two_threads(site: &Site, args: &[&str]) -> Child {
    site.command(args)
        .args(["--jobs", "2"])
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .unwrap()
}

/// Also returns if the build ends first.
fn wait_until(build: &mut Child, condition: impl Fn() -> bool) {
    while !condition() && build.try_wait().unwrap().is_none() {
        thread::sleep(Duration::from_millis(1));
    }
}

/// Starts a build, kills it once `is_under_way`, and checks that the kill is what ended it.
#[track_caller]
fn kill_mid_build(site: &Site, args: &[&str], is_under_way: impl Fn() -> bool) {
    assert!(!is_under_way(), "the work was done before the build began");
    let mut build = start_on_two_threads(site, args);
    wait_until(&mut build, &is_under_way);
    assert_eq!(build.try_wait().unwrap(), None, "it ended before the kill");

    build.kill().unwrap();

    let status = build.wait().unwrap();
    assert!(!status.success());
    #[cfg(unix)]
    {
        use std::os::unix::process::ExitStatusExt;
        const SIGKILL: i32 = 9;
        assert_eq!(status.signal(), Some(SIGKILL));
    }
    assert!(is_under_way(), "the killed build's work is gone");
}

fn write_posts(site: &Site, edition: usize) {
    for number in 0..POSTS {
        let frontmatter = format!("title: Post {number} of edition {edition}\ntags: t{edition}");
        site.write(&format!("content/p/{number}.md"), post(&frontmatter));
    }
}

/// How many of the pages of [`write_posts`] are in the output as they are in this edition.
fn pages_of_edition(site: &Site, edition: usize) -> usize {
    let is_current = |number: &usize| {
        let html = fs::read_to_string(site.path(&format!("out/p/{number}/index.html")));
        html.is_ok_and(|html| html.contains(&format!("Post {number} of edition {edition}")))
    };
    (0..POSTS).filter(is_current).count()
}

#[track_caller]
fn assert_no_file_is_cut_short(site: &Site) {
    for (path, bytes) in site.snapshot("out") {
        if path.starts_with(".ogbuild-work") {
            continue;
        }
        let end: &[u8] = match path.extension().and_then(|extension| extension.to_str()) {
            Some("html" | "xml") => b" -->",
            Some("png") => PNG_END,
            _ => continue,
        };
        assert!(bytes.trim_ascii_end().ends_with(end), "{}", path.display());
    }
}

/// Checks that the next build equals a clean one, and leaves the user's `out/mine.txt`.
#[track_caller]
fn assert_heals(site: &Site) {
    site.build().exits(0, &[]);
    if site.has("clean") {
        fs::remove_dir_all(site.path("clean")).unwrap();
    }
    site.write("clean/mine.txt", "mine");
    site.run(&["--url", URL, "--out", "clean", "--no-cache"])
        .exits(0, &[]);
    assert!(site.snapshot("out") == site.snapshot("clean"));
}

#[test]
fn a_build_can_be_killed_among_its_pages() {
    let site = Site::new(&[("out/mine.txt", "mine")]);
    let server = SilentServer::start_for(&site);
    write_posts(&site, 0);
    site.build().exits(0, &[]);
    site.write("content/stalled.md", server.stalled_post());

    for (edition, pages) in (1..).zip(KILL_POINTS) {
        write_posts(&site, edition);
        kill_mid_build(&site, &["--url", URL], || {
            pages_of_edition(&site, edition) >= pages
        });
        assert!(!site.has("out/stalled/index.html"));
        assert_no_file_is_cut_short(&site);
    }

    site.remove("content/stalled.md");
    assert_heals(&site);
}

/// Nothing can hold a build back while it writes the sitemap, removes old files and saves the
/// cache, so it may outrun this kill. The outcome must be the same either way.
#[test]
fn a_build_can_be_killed_after_its_pages() {
    let site = Site::new(&[("ogbuild.toml", SMALL_CARDS), ("out/mine.txt", "mine")]);
    write_posts(&site, 0);
    site.build().exits(0, &[]);
    write_posts(&site, 1);
    let has_new_sitemap = || site.read("out/sitemap.xml").contains("/tags/t1/");

    let mut build = start_on_two_threads(&site, &["--url", URL]);
    wait_until(&mut build, has_new_sitemap);
    build.kill().unwrap();
    build.wait().unwrap();

    assert!(has_new_sitemap());
    assert_no_file_is_cut_short(&site);
    assert_heals(&site);
}

#[test]
fn a_killed_build_leaves_nothing_that_the_next_cannot_clear_up() {
    let site = Site::new(&[]);
    let server = SilentServer::start_for(&site);
    write_posts(&site, 0);
    site.write("content/stalled.md", server.stalled_post());

    // This is the folder's first build, so only its journal says whose these pages are.
    kill_mid_build(&site, &["--url", "https://killed.example"], || {
        pages_of_edition(&site, 0) >= 2
    });
    assert!(!site.has("out/stalled/index.html"));

    site.remove("content/stalled.md");
    for number in 1..POSTS {
        site.remove(&format!("content/p/{number}.md"));
    }
    site.build().is_clean();
    site.run(&["--url", URL, "--out", "fresh"]).is_clean();
    assert!(site.snapshot("out") == site.snapshot("fresh"));
}

/// A page as another tool built it.
fn generated_page(number: usize) -> String {
    let text = "Text. ".repeat(2000);
    format!("<title>Page {number}</title><p>{text}</p>")
}

fn generate_pages(site: &Site) {
    for number in 0..POSTS {
        site.write(&format!("out/{number}.html"), generated_page(number));
    }
}

fn is_edited(site: &Site, number: usize) -> bool {
    site.bytes(&format!("out/{number}.html")) != generated_page(number).as_bytes()
}

#[test]
fn a_killed_postbuild_leaves_each_page_old_or_new() {
    let args = ["--site", "out", "--url", URL, "--no-cache"];
    let site = Site::new(&[]);
    let server = SilentServer::start_for(&site);
    generate_pages(&site);
    site.run(&args).exits(0, &[]);
    let finished = site.snapshot("out");
    let cover = server.cover_url();
    let stalled_page = format!("<title>Stalled</title><img data-og-cover src='{cover}'>");
    site.write("out/stalled.html", &stalled_page);
    let edited_pages = || (0..POSTS).filter(|&number| is_edited(&site, number));

    for pages in KILL_POINTS {
        generate_pages(&site);
        fs::remove_dir_all(site.path("out/og")).unwrap();
        let cards = || site.path("out/og").read_dir().map_or(0, Iterator::count);
        kill_mid_build(&site, &args, || cards() >= pages);
        assert_eq!(site.read("out/stalled.html"), stalled_page);
        for number in edited_pages() {
            let name = format!("{number}.html");
            let found = site.bytes(&format!("out/{name}"));
            assert!(found == finished[Path::new(&name)], "{name}");
        }
    }

    site.remove("out/stalled.html");
    site.run(&args).exits(0, &[]);
    assert!(site.snapshot("out") == finished);
}

#[cfg(unix)]
#[test]
fn a_disk_that_takes_no_more_costs_only_that_build() {
    let site = Site::new(&[("ogbuild.toml", SMALL_CARDS), ("out/mine.txt", "mine")]);
    write_posts(&site, 0);
    site.build().exits(0, &[]);

    // A limit on the size of files makes writes fail part of the way through, as a full disk does.
    // A block is 512 bytes. The lowest limit stops every page, and the highest only long lists.
    for (edition, blocks) in [(1, 1), (2, 6), (3, 7)] {
        write_posts(&site, edition);
        let limit = format!("trap '' XFSZ; ulimit -f {blocks}");
        site.run_after(&limit, &["--url", URL])
            .exits(1, &["cannot be written", "free space"]);
        assert_heals(&site);
    }
}

#[cfg(unix)]
#[test]
fn a_link_that_loops_is_named_and_costs_no_page() {
    for (link, target) in [
        ("content/p/loop", ".."),
        ("static/loop", "."),
        ("content/loop", "loop"),
    ] {
        let site = Site::new(&[
            ("ogbuild.toml", SMALL_CARDS),
            ("content/p/a.md", "A"),
            ("static/a.txt", "A"),
            ("out/mine.txt", "mine"),
        ]);
        site.build().exits(0, &[]);
        let before = site.snapshot("out");
        std::os::unix::fs::symlink(target, site.path(link)).unwrap();

        site.build().exits(1, &[link]);

        assert!(site.snapshot("out") == before);
        site.remove(link);
        assert_heals(&site);
    }
}
