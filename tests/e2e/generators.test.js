// Real generators' output, through `--site`, read back as a crawler and a browser read it.
import assert from "node:assert/strict";
import { appendFileSync, cpSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import scrape from "open-graph-scraper";
import { PNG } from "pngjs";
import { install, packed } from "./packages.js";
import { launch, ogbuild, run, scratch, serve } from "./support.js";

const QUIET = { NEXT_TELEMETRY_DISABLED: "1", ASTRO_TELEMETRY_DISABLED: "1" };

function withNpm(cwd, url) {
  install(cwd, packed());
  return run("npm", ["run", "build"], { cwd, env: { ...QUIET, OGBUILD_URL: url } });
}

// Hugo and Jekyll are told the URL, and write canonical tags. ogbuild does not trust those for loopback.
const GENERATORS = {
  next: { out: "out", post: "posts/first", hydrates: true, build: withNpm },
  astro: { out: "dist", post: "posts/first/", hydrates: true, build: withNpm },
  eleventy: { out: "_site", post: "posts/first/", build: withNpm },
  hugo: {
    out: "public",
    post: "posts/first/",
    build(cwd, url) {
      run("hugo", ["--minify", "--baseURL", url], { cwd });
      return ogbuild(["--site", "public", "--content", "content", "--url", url], { cwd });
    },
  },
  jekyll: {
    out: "_site",
    post: "posts/first/",
    build(cwd, url) {
      appendFileSync(join(cwd, "_config.yml"), `url: ${new URL(url).origin}\n`);
      run("jekyll", ["build"], { cwd, env: { JEKYLL_ENV: "production" } });
      return ogbuild(["--site", "_site", "--url", url], { cwd });
    },
  },
};

const read = async (url) => (await scrape({ html: await (await fetch(url)).text(), onlyGetOpenGraphInfo: true })).result;

async function assertShareable(url, title, description) {
  const result = await read(url);
  assert.deepEqual([result.ogTitle, result.ogDescription, result.ogUrl], [title, description, url]);
  assert.deepEqual([result.ogSiteName, result.twitterCard], ["Field Notes", "summary_large_image"]);
}

async function assertHasCard(url) {
  const result = await read(url);
  assert.equal(result.ogImage?.length, 1, url);
  for (const image of [...result.ogImage, ...result.twitterImage]) {
    const { width, height } = PNG.sync.read(Buffer.from(await (await fetch(image.url)).arrayBuffer()));
    assert.deepEqual([width, height], [1200, 630]);
  }
}

async function assertHydrates(url) {
  const browser = await launch();
  try {
    const [page, complaints] = [await browser.newPage(), []];
    page.on("pageerror", (error) => complaints.push(error.message));
    page.on("console", (message) => message.type() === "error" && !message.location().url.endsWith("favicon.ico") && complaints.push(message.text()));
    await page.goto(url, { waitUntil: "networkidle" });
    await page.getByRole("button").click();
    await page.getByText("Clicked 1 times").waitFor();
    assert.deepEqual(complaints, []);
  } finally {
    await browser.close();
  }
}

/** Each file's bytes and time of writing, by path. */
function snapshot(folder) {
  const files = readdirSync(folder, { recursive: true }).map((path) => join(folder, path)).filter((path) => statSync(path).isFile());
  return new Map(files.map((path) => [path, [readFileSync(path), statSync(path).mtimeMs]]));
}

for (const [name, { out, post, hydrates, build }] of Object.entries(GENERATORS)) {
  test(`a site built by ${name} gets working cards under a base path`, async () => {
    const cwd = scratch();
    cpSync(join(import.meta.dirname, "sites", name), cwd, { recursive: true });
    writeFileSync(join(cwd, "ogbuild.toml"), "robots.warn_base_path = false\n");
    const url = await serve(join(cwd, out), "/notes/");
    assert.doesNotMatch(build(cwd, url).stderr, /^(warning|error)(\[.*\])?: /m);

    await assertShareable(url, "Field Notes", "Essays on maps.");
    await assertShareable(url + post, "Tides & tables", "How to read a tide table.");
    const listed = readFileSync(join(cwd, out, "sitemap.xml"), "utf8").match(/(?<=<loc>)[^<]+/g);
    assert.ok(listed.includes(url) && listed.includes(url + post), listed.join("\n"));
    for (const page of listed) await assertHasCard(page);
    if (hydrates) await assertHydrates(url + post);
    const again = ["--site", out, "--url", url, ...(name === "hugo" ? ["--content", "content"] : [])];
    const before = snapshot(join(cwd, out));
    assert.match(ogbuild(again, { cwd }).stdout, /\b0 drawn, 0 files written/);
    assert.deepEqual(snapshot(join(cwd, out)), before);
    rmSync(cwd, { recursive: true });
  });
}
