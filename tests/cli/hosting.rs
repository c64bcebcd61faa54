//! What is inferred from a host's environment, and the files that hosts read.

use crate::site::{Site, URL, assert_holds, assert_lacks};

/// The page's canonical URL, the origin of its image, whether it is noindex, and what the user was told.
fn deploy(site: &Site, variables: &[(&str, &str)]) -> (String, String, bool, String) {
    let run = site
        .run_in(&[variables, &[("CI", "true")]].concat(), &["--site", "out"])
        .exits(0, &[]);
    let image = site
        .meta("a", "og:image")
        .concat()
        .split("og/a.png")
        .next()
        .unwrap()
        .to_owned();
    (
        site.meta("a", "og:url").concat(),
        image,
        site.meta("a", "robots") == ["noindex"],
        run.stdout,
    )
}

fn built() -> Site {
    Site::new(&[("out/a/index.html", "<title>A</title>")])
}

#[test]
fn a_production_build_takes_the_hosts_lasting_url() {
    let hosts: [(&[(&str, &str)], &str); 6] = [
        (
            &[
                ("CF_PAGES", "1"),
                ("CF_PAGES_BRANCH", "main"),
                ("CF_PAGES_URL", "https://1a2b.notes.pages.dev"),
            ],
            "notes.pages.dev",
        ),
        (
            &[
                ("NETLIFY", "true"),
                ("CONTEXT", "production"),
                ("URL", "https://n.example"),
                ("DEPLOY_PRIME_URL", "https://x.example"),
            ],
            "n.example",
        ),
        (
            &[
                ("VERCEL", "1"),
                ("VERCEL_ENV", "production"),
                ("VERCEL_PROJECT_PRODUCTION_URL", "v.example"),
                ("VERCEL_URL", "x.example"),
            ],
            "v.example",
        ),
        (
            &[("GITHUB_REPOSITORY", "Team/notes")],
            "team.github.io/notes",
        ),
        (
            &[("GITHUB_REPOSITORY", "Team/team.github.io")],
            "team.github.io",
        ),
        (
            &[("CI_PAGES_URL", "https://team.gitlab.io/notes")],
            "team.gitlab.io/notes",
        ),
    ];
    for (variables, root) in hosts {
        let (url, image, noindex, told) = deploy(&built(), variables);
        assert_eq!(
            (url, image, noindex),
            (
                format!("https://{root}/a/"),
                format!("https://{root}/"),
                false
            )
        );
        assert!(
            variables
                .iter()
                .any(|(name, _)| told.contains(&format!("from {name};"))),
            "{told}"
        );
    }
}

#[test]
fn a_preview_has_its_own_images_and_is_noindex_only_when_that_is_certain() {
    let vercel = [
        ("VERCEL", "1"),
        ("VERCEL_ENV", "preview"),
        ("VERCEL_PROJECT_PRODUCTION_URL", "v.example"),
        ("VERCEL_URL", "x.example"),
    ];
    let (url, image, noindex, _) = deploy(&built(), &vercel);
    assert_eq!(
        (&*url, &*image, noindex),
        ("https://v.example/a/", "https://x.example/", true)
    );

    let (site, cloudflare) = (
        built(),
        [
            ("CF_PAGES", "1"),
            ("CF_PAGES_BRANCH", "live"),
            ("CF_PAGES_URL", "https://1a2b.notes.pages.dev"),
        ],
    );
    let (url, image, noindex, _) = deploy(&site, &cloudflare);
    assert_eq!(
        (&*url, &*image, noindex),
        (
            "https://notes.pages.dev/a/",
            "https://1a2b.notes.pages.dev/",
            false
        )
    );
    site.write("ogbuild.toml", "hosting.production_branch = 'main'");
    assert!(deploy(&site, &cloudflare).2);
    site.write("ogbuild.toml", "hosting.production_branch = 'live'");
    assert_eq!(deploy(&site, &cloudflare).1, "https://notes.pages.dev/");
}

#[test]
fn canonical_tags_beat_a_cname_file_which_beats_the_host() {
    let (site, github) = (built(), [("GITHUB_REPOSITORY", "team/notes")]);
    site.write("out/CNAME", "c.example\r\n");
    assert_eq!(deploy(&site, &github).0, "https://c.example/a/");
    site.write(
        "out/b.html",
        "<title>B</title><link rel=canonical href=https://t.example/base/b>",
    );
    let (url, _, _, told) = deploy(&site, &github);
    assert_eq!(url, "https://t.example/base/a/");
    assert_holds(&told, &["from the pages' canonical tags"]);
}

#[test]
fn host_files_are_merged_with_the_users_own_in_both_modes() {
    let (headers, redirects) = (
        "/*\n  X-Frame-Options: DENY\n",
        "/mine /theirs 302\n/* /index.html 200",
    );
    let config = "[redirects]\n'/old/' = '/a/'\n'/mine' = '/lost'";
    let whole = Site::new(&[
        ("content/a.md", "A"),
        ("static/_headers", headers),
        ("static/_redirects", redirects),
    ]);
    let other = Site::new(&[
        ("out/a.html", "<title>A</title>"),
        ("out/_headers", headers),
        ("out/_redirects", redirects),
    ]);
    for (site, args) in [
        (whole, &["--url", URL][..]),
        (other, &["--url", URL, "--site", "out"]),
    ] {
        site.write("ogbuild.toml", config);
        site.run(args).is_clean();
        assert_holds(&site.run(args).stdout, &["0 files written"]);
        assert_eq!(
            site.read("out/_redirects"),
            format!("# ogbuild:start\n/old/ /a/ 301\n# ogbuild:end\n{redirects}")
        );
        assert_holds(
            &site.read("out/_headers"),
            &["/og/*\n  Cache-Control", headers],
        );
        assert!(site.has("out/.nojekyll"));
    }
}

#[test]
fn the_users_cache_rule_is_not_doubled() {
    let site = Site::new(&[
        ("content/a.md", "A"),
        ("static/_headers", "/*\n  cache-control: no-store\n"),
    ]);
    site.build().is_clean();
    assert_lacks(&site.read("out/_headers"), &["og/"]);
}

#[test]
fn nearing_a_hosts_limit_or_sitting_under_a_base_path_is_a_warning() {
    let site = built();
    site.write(
        "out/_redirects",
        (0..1900)
            .map(|number| format!("/{number} /a/\n"))
            .collect::<String>(),
    );
    let args = ["--site", "out", "--url", "https://example.org/notes"];
    site.run(&args).exits(
        0,
        &[
            "1900 static rules in _redirects, and Cloudflare Pages allows 2000",
            "not under /notes/",
        ],
    );
    site.write(
        "ogbuild.toml",
        "hosting.host = 'netlify'\nrobots.warn_base_path = false",
    );
    site.run(&args).is_clean();
}

#[test]
fn a_deployments_own_address_never_stays_canonical() {
    let netlify = |context| {
        vec![
            ("NETLIFY", "true"),
            ("CONTEXT", context),
            ("URL", "https://n.example"),
            ("DEPLOY_PRIME_URL", "https://x.example"),
        ]
    };
    let gitlab = vec![
        ("CI_PAGES_URL", "https://team.gitlab.io/notes/v1.1"),
        ("CI_COMMIT_BRANCH", "v1.1"),
        ("CI_COMMIT_REF_SLUG", "v1-1"),
        ("CI_DEFAULT_BRANCH", "main"),
    ];
    let cloudflare = vec![
        ("CF_PAGES", "1"),
        ("CF_PAGES_BRANCH", "main"),
        ("CF_PAGES_URL", "https://1a2b.notes.pages.dev"),
    ];
    for (variables, given, lasting, images, noindex) in [
        (
            cloudflare,
            "1a2b.notes.pages.dev",
            "notes.pages.dev",
            "notes.pages.dev",
            false,
        ),
        (
            netlify("production"),
            "x.example",
            "n.example",
            "n.example",
            false,
        ),
        (
            netlify("deploy-preview"),
            "x.example",
            "n.example",
            "x.example",
            true,
        ),
        (
            gitlab,
            "team.gitlab.io/notes/v1.1",
            "team.gitlab.io/notes",
            "team.gitlab.io/notes/v1.1",
            false,
        ),
    ] {
        let page = format!(
            "<title>A</title><link rel=canonical href=https://{given}/a/><meta property=\"og:url\" content=\"https://{given}/a/\">"
        );
        let site = Site::new(&[("out/a/index.html", &page)]);
        let found = deploy(&site, &variables);
        assert_eq!(
            (found.0, found.1, found.2),
            (
                format!("https://{lasting}/a/"),
                format!("https://{images}/"),
                noindex
            )
        );
        assert_holds(
            &site.read("out/a/index.html"),
            &[&format!("href=\"https://{lasting}/a/\"")],
        );
        assert_holds(
            &site.read("out/sitemap.xml"),
            &[&format!("<loc>https://{lasting}/a/</loc>")],
        );
        assert_holds(&deploy(&site, &variables).3, &["0 files written"]);
    }
}

#[test]
fn a_kept_sitemap_that_names_one_deployment_is_a_warning() {
    let site = built();
    site.write(
        "out/sitemap.xml",
        "<urlset><url><loc>https://1a2b.notes.pages.dev/a/</loc></url></urlset>",
    );
    site.run_in(
        &[
            ("CF_PAGES", "1"),
            ("CF_PAGES_URL", "https://1a2b.notes.pages.dev"),
        ],
        &["--site", "out"],
    )
    .exits(
        0,
        &["the address of this one deployment", "out/sitemap.xml"],
    );
}

#[test]
fn the_cache_goes_where_cloudflare_keeps_it() {
    for (package, folder) in [
        ("astro", "node_modules/.astro"),
        ("@11ty/eleventy", ".cache"),
    ] {
        let site = built();
        site.write(&format!("node_modules/{package}/package.json"), "{}");
        deploy(
            &site,
            &[
                ("CF_PAGES", "1"),
                ("CF_PAGES_URL", "https://1a2b.notes.pages.dev"),
            ],
        );
        assert!(site.has(&format!("{folder}/ogbuild/ogbuild.index")));
    }
}
