// A page may be the only copy there is, and a power cut can empty a file that was renamed before it was flushed.
import assert from "node:assert/strict";
import { readFileSync, realpathSync } from "node:fs";
import { join, resolve } from "node:path";
import { test } from "node:test";
import { BINARY, run, scratch } from "./support.js";

/** The calls with which ogbuild writes, flushes and renames files, in the order in which they return. */
function trace(cwd, args) {
  const calls = "/^(p?write.*|fsync|rename.*)$";
  // With a filter on the status, one thread's line is not cut in two by another's.
  const options = ["--follow-forks", "--decode-fds=path", "--status=successful,failed", `--trace=${calls}`, "--output=trace"];
  run("strace", [...options, BINARY, ...args], { cwd });
  const lines = readFileSync(join(cwd, "trace"), "utf8").matchAll(/^\d+ +(\w+)\((.*)\) += (-?\d+)/gm);
  return [...lines].map(([, name, text, result]) => ({ name, text, failed: result < 0 }));
}

// Many pages are flushed at once, on threads of their own.
for (const count of [2, 40]) {
  test(`each of ${count} edited pages is on disk before it replaces the original`, () => {
    const pages = Array.from({ length: count }, (_, index) => `site/page-${index}.html`);
    const html = (page) => `<!doctype html><html lang="en"><head><title>${page}</title></head><body><p>Text.</p></body></html>`;
    const cwd = realpathSync(scratch(Object.fromEntries(pages.map((page) => [page, html(page)]))));
    const originals = pages.map((page) => join(cwd, page));

    const isFlushed = new Map();
    const replaced = [];
    for (const { name, text, failed } of trace(cwd, ["--site", "site", "--url", "https://example.org"])) {
      assert.doesNotMatch(text, /RENAME_EXCHANGE/);
      if (failed) continue;
      const file = text.match(/^\d+<(.*?)>/)?.[1];
      if (name === "fsync") {
        isFlushed.set(file, true);
      } else if (name.startsWith("rename")) {
        const [from, to] = [...text.matchAll(/"(.*?)"/g)].map(([, path]) => resolve(cwd, path));
        if (!originals.includes(to)) continue;
        assert.ok(isFlushed.get(from), `${from} replaced ${to} before it was flushed`);
        replaced.push(to);
      } else {
        assert.ok(!originals.includes(file), `${file} was written in place`);
        isFlushed.set(file, false);
      }
    }
    assert.deepEqual(replaced.sort(), originals.sort());
    for (const page of originals) assert.match(readFileSync(page, "utf8"), /og:image/);
  });
}
