// The npm package, installed from its tarballs.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { install, packed } from "./packages.js";
import { run, scratch } from "./support.js";

const cwd = scratch({ "package.json": "{}", "content/a.md": "# A post\n" });
install(cwd, packed(), ["--ignore-scripts"]);
const launcher = join(cwd, "node_modules/.bin/ogbuild");

test("the launcher builds a site, and passes exit statuses on", () => {
  run(launcher, ["--url", "https://example.org"], { cwd });
  assert.ok(existsSync(join(cwd, "out/og/a.png")));
  assert.match(run(launcher, ["--no-such-flag"], { cwd, status: 2 }).stderr, /--no-such-flag/);
});

test("a signal reaches the binary, and ends the launcher in the same way", async () => {
  const child = spawn(launcher, ["preview", "--port", "0"], { cwd });
  const [url] = String((await once(child.stdout, "data"))[0]).match(/http\S+/);
  child.kill("SIGTERM");
  assert.deepEqual(await once(child, "exit"), [null, "SIGTERM"]);
  await assert.rejects(fetch(url));
});

test("an unsupported platform is named, and no package is suggested for it", () => {
  const pretend = 'data:text/javascript,Object.defineProperty(process, "arch", { value: "riscv64" })';
  const { stderr } = run("node", ["--import", pretend, launcher], { cwd, status: 2 });
  assert.match(stderr, /^error: ogbuild has no binary for \w+ on riscv64\nhelp: build it from source/);
});

test("a missing platform package is named", () => {
  const name = `ogbuild-${process.platform}-${process.arch}`;
  rmSync(join(cwd, "node_modules", name), { recursive: true });
  assert.ok(run(launcher, [], { cwd, status: 2 }).stderr.includes(`the package ${name}, which holds`));
});
