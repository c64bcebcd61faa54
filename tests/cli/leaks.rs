//! A word that is put in every kind of hidden place in a generated project comes out nowhere.
//!
//! `LEAK_SEEDS=200` tries more projects.

use fastrand::Rng;

use crate::comments::COMMENTS;
use crate::restraint::UNSEEN;
use crate::site::{SMALL_CARDS, Site, URL, built_page, square};

const SECRET: &str = "secret";
/// It is in each public post, to show that the search can find a word.
const PUBLIC: &str = "overt";
/// It puts all that a card is given into the card's HTML, which the cache then holds.
const CARD: &str = "<p>{{ page.title }}<p hidden>{{ page }} {{ site }}";

/// A generator's config, which hides the folder `ignored`.
const GENERATORS: [&[(&str, &str)]; 8] = [
    &[("hugo.toml", "ignoreFiles = ['/ignored/']")],
    &[("zola.toml", "ignored_content = ['*/ignored/*']")],
    &[("_config.yml", "exclude: ['*/ignored']")],
    &[(".eleventy.js", ""), (".gitignore", "ignored/")],
    &[("mkdocs.yml", "docs_dir: content\nexclude_docs: ignored/")],
    &[(
        "quartz.config.ts",
        "const a = { configuration: { ignorePatterns: ['**/ignored'] } }",
    )],
    &[(
        ".vitepress/config.js",
        "export default { srcExclude: ['**/ignored/**'] }",
    )],
    &[(
        "content/ignored/_index.md",
        "---\ncascade: { draft: true }\n---\n",
    )],
];
const HIDING_KEYS: [&str; 9] = [
    "draft: true",
    "status: draft",
    "published: false",
    "private: true",
    "password: secret",
    "date: 2999-01-01",
    "date: 01/02/2999",
    "expiryDate: 2001-01-01",
    "build: { render: never }",
];
const PRIVATE_FILES: [&str; 6] = [
    "content/.secret.md",
    "content/_secret.md",
    "content/_drafts/secret.md",
    "content/ignored/secret.md",
    "content/unused-secret.svg",
    "static/.env",
];
/// What may stand between two comments.
const BLOCKS: [&str; 8] = [
    "A paragraph of overt prose.",
    "## A heading",
    "- An item\n- Another",
    "> A quotation",
    "```html\n<!-- an example -->\n```",
    "It costs $5, or `6$`.",
    "<div>\n<pre>code</pre>\n</div>",
    "| a | b |\n|---|---|\n| c | d |",
];

fn hidden_post(keys: &str, picture: &str) -> String {
    format!(
        "---\ntitle: A secret\ndescription: secret\ntags: [secret]\nauthor: secret\n\
         aliases: [/old-secret/]\n{keys}\n---\nThe secret is out. ![]({picture})"
    )
}

fn public_body(random: &mut Rng) -> String {
    let mut comments: Vec<String> = COMMENTS.iter().map(|it| it.to_string()).collect();
    comments.push("%% secret %%".into());
    comments.push("%%\nsecret\n\n![](unused-secret.svg)\n%%".into());
    comments.push("<!-- ![](unused-secret.svg) -->".into());
    random.shuffle(&mut comments);
    let mut body = String::new();
    for comment in comments {
        if random.bool() {
            body += &format!("{}\n\n", random.choice(BLOCKS).unwrap());
        }
        let is_inline = random.bool() && !comment.starts_with("%%\n");
        let lead = if is_inline { "Words before it. " } else { "" };
        body += &format!("{lead}{comment}\n\n");
    }
    body + BLOCKS[0]
}

/// A project's sources, and in `dist/` the pages that its generator would build.
fn project(random: &mut Rng) -> Site {
    let site = Site::new(random.choice(GENERATORS).unwrap());
    let extras = "feeds = { rss = true, llms = true }\nsitemap.images = true";
    site.write("ogbuild.toml", format!("{SMALL_CARDS}{extras}"));
    site.write("themes/default/card.html", CARD);
    site.write("content/.obsidian/secret.json", "{}");
    site.write("dist/index.html", built_page("Home", ""));
    for path in PRIVATE_FILES {
        site.write(path, hidden_post("", ""));
    }

    for (number, keys) in HIDING_KEYS.iter().enumerate() {
        let folder = format!(
            "content/{}secret-{number}",
            random.choice(["", "a/", "a/b/"]).unwrap()
        );
        site.write(&format!("{folder}/chart.svg"), square("red") + SECRET);
        site.write(
            &format!("{folder}/index.md"),
            hidden_post(keys, "chart.svg"),
        );
    }
    site.write(
        "content/section/_index.md",
        hidden_post(HIDING_KEYS[random.usize(..8)], ""),
    );
    site.write("content/section/secret.md", hidden_post("", ""));
    site.write(
        "content/locked.md",
        hidden_post("password: secret", "").replace("A secret", "Locked"),
    );
    site.write(
        "dist/locked/index.html",
        built_page("Locked", "<input type=password>"),
    );

    for number in 0..3 {
        let extension = random.choice(["md", "mdx"]).unwrap();
        let frontmatter = format!("---\ntitle: {PUBLIC} {number}\ndate: 2025-03-09\n---\n");
        site.write(
            &format!("content/{number}.{extension}"),
            frontmatter + &public_body(random),
        );
        let unseen = random
            .choice(UNSEEN)
            .unwrap()
            .replace("every", &number.to_string());
        site.write(
            &format!("dist/{number}/index.html"),
            built_page(&format!("{PUBLIC} {number}"), &unseen),
        );
    }
    site
}

/// How often `word` is in the name and in the contents of each file that has it.
fn occurrences(site: &Site, folder: &str, word: &str) -> Vec<(String, usize)> {
    let mut found = Vec::new();
    for (path, bytes) in site.snapshot(folder) {
        let name = path.display().to_string();
        let text = format!("{name} {}", String::from_utf8_lossy(&bytes)).to_lowercase();
        if text.contains(word) {
            found.push((name, text.matches(word).count()));
        }
    }
    found
}

#[test]
fn a_hidden_word_is_in_no_file_no_name_and_no_card() {
    let seeds = std::env::var("LEAK_SEEDS").map_or(12, |count| count.parse().unwrap());
    for seed in 0..seeds {
        let site = project(&mut Rng::with_seed(seed));
        let in_built_pages = occurrences(&site, "dist", SECRET);
        let common = ["--url", URL, "--content", "content", "--manifest"];

        for (mode, folder) in [("--out", "out"), ("--site", "dist")] {
            let (manifest, cache) = (format!("kept/{folder}.json"), format!("kept/{folder}"));
            site.run(&[&common[..], &[&manifest, "--cache", &cache, mode, folder]].concat())
                .exits(0, &[]);
            assert_ne!(occurrences(&site, &cache, "<p>overt"), [], "seed {seed}");
            assert_ne!(occurrences(&site, folder, PUBLIC), [], "seed {seed}");
        }

        assert_eq!(occurrences(&site, "out", SECRET), [], "seed {seed}");
        assert_eq!(
            occurrences(&site, "dist", SECRET),
            in_built_pages,
            "seed {seed}"
        );
        assert_eq!(occurrences(&site, "kept", SECRET), [], "seed {seed}");
    }
}
