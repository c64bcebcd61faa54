// The sitemap's dates, from a real repository.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { ogbuild, run, scratch } from "./support.js";

test("lastmod comes from git, but not from a shallow clone", () => {
  const cwd = scratch({ "content/é a.md": "A", "ogbuild.toml": 'sitemap.git = true\nsite.url = "https://example.org"' });
  const identity = ["-c", "user.name=ogbuild", "-c", "user.email=ogbuild@example.org", "-c", "commit.gpgsign=false"];
  run("git", ["init"], { cwd });
  for (const day of ["2021-03-04", "2022-05-06"]) {
    run("git", ["add", "."], { cwd });
    run("git", [...identity, "commit", "-m", "Add a post"], { cwd, env: { GIT_COMMITTER_DATE: `${day}T10:00:00+02:00` } });
    writeFileSync(join(cwd, "content/b.md"), "B");
  }
  ogbuild(["--strict"], { cwd });
  const sitemap = readFileSync(join(cwd, "out/sitemap.xml"), "utf8");
  assert.match(sitemap, /-a\/<\/loc><lastmod>2021-03-04T10:00:00\+02:00</);
  assert.match(sitemap, /\/b\/<\/loc><lastmod>2022-05-06T/);

  run("git", ["clone", "--depth=1", "--no-local", ".", "shallow"], { cwd });
  assert.match(ogbuild([], { cwd: join(cwd, "shallow") }).stderr, /a shallow clone/);
  assert.doesNotMatch(readFileSync(join(cwd, "shallow/out/sitemap.xml"), "utf8"), /lastmod/);
});
