// What crawlers read, through readers that others wrote: extruct, feedparser, ultimate-sitemap-parser and protego.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { join } from "node:path";
import { test } from "node:test";
import { promisify } from "node:util";
import { ogbuild, pythonTool, scratch, serve } from "./support.js";

async function buildAndRead(files, ...paths) {
  const cwd = scratch(files);
  const url = await serve(join(cwd, "out"));
  ogbuild(["--url", url, "--no-cache"], { cwd });
  const script = join(import.meta.dirname, "read.py");
  const { stdout } = await promisify(execFile)(pythonTool("python"), [script, url, ...paths], { maxBuffer: Infinity });
  return { url, ...JSON.parse(stdout) };
}

const title = `Tides </script> & "tables" ]]> Прилив`;
const { url, files, sitemap, allowed } = await buildAndRead(
  {
    "ogbuild.toml": `languages = ["fr"]
      site.name = "Notes & maps"
      sitemap = { split = true, images = true, priority = 0.8 }
      robots.rules = [{ agent = "ExampleBot", disallow = "/notes/" }]
      structured_data.publisher = { name = "Field Notes" }`,
    "content/notes/q&a.md": `---\ntitle: '${title}'\ndescription: Use Vec<T> & co\ndate: 2024-03-09T10:00+02:00\nauthor: The desk
faq: [{ question: When, answer: At noon }]\n---\n`,
    "content/notes/q&a.fr.md": "---\ntitle: Marées\ndate: 2024-03-10\n---\n",
  },
  ...["", "notes/", "notes/q%26a/", "rss.xml", "atom.xml", "fr/rss.xml"],
);
const post = `${url}notes/q%26a/`;

test("extruct finds each page's items, with titles as they were written", () => {
  const types = (path) => files[path]["json-ld"].map((item) => item["@type"]);
  assert.deepEqual(types(""), ["WebSite", "Organization", "ItemList"]);
  assert.deepEqual(types("notes/"), ["BreadcrumbList", "ItemList"]);
  assert.deepEqual(types("notes/q%26a/"), ["BlogPosting", "BreadcrumbList", "FAQPage"]);
  const { "json-ld": items, opengraph } = files["notes/q%26a/"];
  const tags = Object.fromEntries(opengraph[0].properties);
  assert.deepEqual([items[0].headline, tags["og:title"], tags["og:locale:alternate"]], [title, title, "fr_FR"]);
  assert.deepEqual([items[0].image, items[0].url], [tags["og:image"], post]);
});

test("feedparser reads both feeds", () => {
  for (const [path, version, summary] of [["rss.xml", "rss20", "Use Vec&lt;T&gt; &amp; co"], ["atom.xml", "atom10", "Use Vec<T> & co"]]) {
    const { entries, ...feed } = files[path];
    assert.deepEqual(feed, { version, broken: false, title: "Notes & maps" });
    assert.deepEqual(entries.map((entry) => [entry.link, entry.summary, entry.author]), [[post, summary, "The desk"]]);
    assert.deepEqual(entries[0].published_parsed.slice(0, 4), [2024, 3, 9, 8]);
  }
  assert.equal(files["atom.xml"].entries[0].title, title);
  assert.deepEqual(files["fr/rss.xml"].entries.map((entry) => entry.title), ["Marées"]);
});

test("ultimate-sitemap-parser reaches every page from robots.txt", () => {
  const paths = ["", "fr/", "fr/notes/", "fr/notes/q%26a/", "notes/", "notes/q%26a/"];
  assert.deepEqual(Object.keys(sitemap).sort(), paths.map((path) => url + path));
  assert.deepEqual(sitemap[post].alternates, [["en", post], ["fr", `${url}fr/notes/q%26a/`], ["x-default", post]]);
  assert.match(sitemap[post].images[0], /og\/notes\/q%26a\.png\?v=/);
  assert.equal(sitemap[post].priority, 0.8);
});

test("protego follows the configured rules", () => assert.deepEqual(allowed, { ExampleBot: false, OtherBot: true }));

test("60,000 rows give a sitemap index", async () => {
  const { url, sitemap, sitemaps } = await buildAndRead({
    "ogbuild.toml": `theme = "bare"
      hosting.host = "other"
      card = { width = 16, height = 16 }
      data = [{ file = "rows.csv", template = "row.md", url = "/{id}/" }]`,
    "themes/bare/card.html": "",
    "themes/bare/page.html": "<head></head>",
    "row.md": "---\ntitle: Row {{ id }}\n---\n",
    "rows.csv": `id\n${Array.from({ length: 60_000 }, (_, number) => `r${number}`).join("\n")}`,
  });
  assert.equal(Object.keys(sitemap).length, 60_001);
  assert.ok(`${url}r59999/` in sitemap);
  assert.deepEqual(sitemaps.slice(-3), ["sitemap.xml", "sitemap-1.xml", "sitemap-2.xml"].map((name) => url + name));
});
