// The command that packs the npm tarballs.
import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { PNG } from "pngjs";
import { install } from "./packages.js";
import { ROOT, run, scratch } from "./support.js";

const pack = (args, options) => run("node", [join(ROOT, "npm/pack.js"), ...args], options);

test("the binary that it builds for Linux is static, and draws cards", () => {
  // Compiled dependencies are shared, but the binary goes elsewhere: other tests are running target/debug/ogbuild.
  const env = { CARGO_BUILD_BUILD_DIR: join(ROOT, "target"), CARGO_TARGET_DIR: scratch() };
  const tarballs = pack(["--profile", "dev", "--out", scratch()], { env }).stdout.trim().split("\n");
  const cwd = scratch({ "package.json": "{}", "dist/index.html": "<!doctype html><title>Field Notes</title>" });
  install(cwd, tarballs);

  const headers = run("readelf", ["--program-headers", "--dynamic", join(cwd, `node_modules/ogbuild-linux-${process.arch}/ogbuild`)]).stdout;
  assert.match(headers, /\bLOAD\b/);
  assert.doesNotMatch(headers, /\b(INTERP|NEEDED)\b/);
  run(join(cwd, "node_modules/.bin/ogbuild"), ["--site", "dist", "--url", "https://example.org"], { cwd });
  assert.equal(PNG.sync.read(readFileSync(join(cwd, "dist/og/index.png"))).width, 1200);
});

test("another platform's binary is packed under that platform's name", () => {
  const out = scratch({ binary: "a program for Windows" });
  const [tarball] = pack(["--binary", join(out, "binary"), "--platform", "win32-x64", "--out", out]).stdout.split("\n");
  const member = (name) => run("tar", ["-xOf", tarball, `package/${name}`]).stdout;
  const { name, os, cpu } = JSON.parse(member("package.json"));
  assert.deepEqual([name, os, cpu], ["ogbuild-win32-x64", ["win32"], ["x64"]]);
  assert.equal(member("ogbuild.exe"), "a program for Windows");
});

test("this machine's binary is never packed as another platform's", () => {
  const out = scratch();
  assert.match(pack(["--platform", "darwin-arm64", "--out", out], { status: 1 }).stderr, /give --binary a file that was built for darwin-arm64/);
  assert.deepEqual(readdirSync(out), []);
});
