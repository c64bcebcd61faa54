//! Builds that are cut short. No file of the user's may be lost or half-written, and the next build must be a clean one's equal.

use std::process::Stdio;
use std::time::Instant;

use crate::site::{Site, URL, post};

const SMALL: &str = "card = { width = 240, height = 126 }\n";

fn write_posts(site: &Site, edition: usize) {
    for number in 0..20 {
        site.write(
            &format!("content/p/{number}.md"),
            post(&format!(
                "title: Post {number} of edition {edition}\ntags: t{edition}"
            )),
        );
    }
}

#[track_caller]
fn assert_heals(site: &Site) {
    site.build().exits(0, &[]);
    let _ = std::fs::remove_dir_all(site.path("clean"));
    site.write("clean/mine.txt", "mine");
    site.run(&["--url", URL, "--out", "clean", "--no-cache"])
        .exits(0, &[]);
    assert!(site.snapshot("out") == site.snapshot("clean"));
}

/// Runs once to its end, then several times with a kill at a random share of that time.
fn kill_often(site: &Site, args: &[&str], prepare: impl Fn(usize), inspect: impl Fn()) {
    let (mut random, started) = (fastrand::Rng::with_seed(6), Instant::now());
    prepare(0);
    site.run(args).exits(0, &[]);
    let whole = started.elapsed();
    for round in 1..=8 {
        prepare(round);
        let mut child = site
            .command(args)
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        std::thread::sleep(whole.mul_f32(random.f32()));
        child.kill().and_then(|()| child.wait()).unwrap();
        inspect();
    }
}

#[test]
fn a_build_can_be_killed_at_any_moment() {
    let site = Site::new(&[("ogbuild.toml", SMALL), ("out/mine.txt", "mine")]);
    let inspect = || {
        for (path, bytes) in site
            .snapshot("out")
            .into_iter()
            .filter(|(path, _)| !path.starts_with(".ogbuild-work"))
        {
            let end: &[u8] = match path.extension().and_then(|end| end.to_str()) {
                Some("html") => b"</html>",
                Some("png") => b"IEND\xae\x42\x60\x82",
                _ => b"",
            };
            assert!(bytes.trim_ascii_end().ends_with(end), "{}", path.display());
        }
    };
    kill_often(
        &site,
        &["--url", URL],
        |edition| write_posts(&site, edition),
        inspect,
    );
    assert_heals(&site);
}

#[test]
fn a_killed_postbuild_leaves_each_page_old_or_new() {
    let (site, args) = (
        Site::new(&[("ogbuild.toml", SMALL)]),
        ["--site", "out", "--url", URL, "--no-cache"],
    );
    let page = |number| {
        format!(
            "<title>Page {number}</title><p>{}</p>",
            "Text. ".repeat(2000)
        )
    };
    let generate =
        |_| (0..20).for_each(|number| site.write(&format!("out/{number}.html"), page(number)));
    generate(0);
    site.run(&args).exits(0, &[]);
    let finished = site.snapshot("out");
    kill_often(&site, &args, generate, || {
        for (number, name) in (0..20).map(|number| (number, format!("{number}.html"))) {
            let found = site.bytes(&format!("out/{name}"));
            assert!(
                found == page(number).as_bytes() || found == finished[std::path::Path::new(&name)]
            );
        }
    });
    site.run(&args).exits(0, &[]);
    assert!(site.snapshot("out") == finished);
}

#[cfg(unix)]
#[test]
fn a_disk_that_takes_no_more_costs_only_that_build() {
    let site = Site::new(&[("ogbuild.toml", SMALL), ("out/mine.txt", "mine")]);
    write_posts(&site, 0);
    site.build().exits(0, &[]);
    // A limit on the size of files makes writes fail part of the way through, as a full disk does.
    for (edition, blocks) in [(1, 1), (2, 6), (3, 12)] {
        write_posts(&site, edition);
        site.run_after(
            &format!("trap '' XFSZ; ulimit -f {blocks}"),
            &["--url", URL],
        )
        .exits(1, &["cannot be written", "free space"]);
        assert_heals(&site);
    }
}

#[cfg(unix)]
#[test]
fn a_link_that_loops_is_named_and_costs_no_page() {
    for (folder, target) in [("content/p", ".."), ("static", "."), ("content", "loop")] {
        let site = Site::new(&[
            ("ogbuild.toml", SMALL),
            ("content/p/a.md", "A"),
            ("static/a.txt", "A"),
            ("out/mine.txt", "mine"),
        ]);
        site.build().exits(0, &[]);
        let (before, link) = (site.snapshot("out"), format!("{folder}/loop"));
        std::os::unix::fs::symlink(target, site.path(&link)).unwrap();
        site.build().exits(1, &[&link]);
        assert!(site.snapshot("out") == before);
        site.remove(&link);
        assert_heals(&site);
    }
}
