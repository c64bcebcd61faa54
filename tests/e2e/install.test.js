// Each way to install from source gives a binary that works away from the checkout. launcher.test.js covers npm.
import assert from "node:assert/strict";
import { readFileSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { PNG } from "pngjs";
import { ROOT, pythonTool, run, scratch } from "./support.js";

const CRATES = ["ogbuild", "ogbuild-render"];
const THEMES = readdirSync(join(ROOT, "themes"));

// Compiled dependencies live in the build directory, which is shared. Finished binaries go to the target directory,
// which is not, so target/debug/ogbuild stays as it is for the other tests.
const sharing = (target) => ({ CARGO_BUILD_BUILD_DIR: join(ROOT, "target"), CARGO_TARGET_DIR: target, CARGO_TERM_COLOR: "never" });

const compiled = (log) => [...log.matchAll(/^ *Compiling (\S+)/gm)].map(([, name]) => name);

const patch = (renderer) => ["--config", `patch.crates-io.ogbuild-render.path=${JSON.stringify(renderer)}`];

function only(folder, extension) {
  const names = readdirSync(folder).filter((name) => name.endsWith(extension));
  assert.equal(names.length, 1, `${folder} should hold one ${extension} file`);
  return join(folder, names[0]);
}

function cargoInstall(t, source) {
  const root = scratch();
  // Cargo takes a copy of the crate for the checkout's own build, and would overwrite that, unless their profiles differ.
  const apart = CRATES.flatMap((name) => ["--config", `profile.dev.package.${name}.strip="symbols"`]);
  const env = { ...sharing(scratch()), CARGO_INCREMENTAL: "0" };
  const { stderr } = run("cargo", ["install", ...source, ...apart, "--debug", "--root", root], { cwd: root, env });
  t.diagnostic(`compiled ${compiled(stderr).join(", ")}`);
  assert.ok(CRATES.every((name) => compiled(stderr).includes(name)), `an earlier build was installed\n${stderr}`);
  return join(root, "bin/ogbuild");
}

function assertBuildsSites(binary) {
  const cards = THEMES.map((theme) => {
    const cwd = scratch({ "content/tides.md": "---\ntitle: Tides and tables\n---\n\nThe sea comes in twice a day.\n" });
    run(binary, ["--url", "https://example.org", "--theme", theme, "--strict"], { cwd });
    const read = (path) => readFileSync(join(cwd, "out", path));
    assert.match(String(read("tides/index.html")), /property="og:image" content="https:\/\/example\.org\/og\/tides\.png\?v=/);
    assert.match(String(read("sitemap.xml")), /<loc>https:\/\/example\.org\/tides\/<\/loc>/);
    const { width, height } = PNG.sync.read(read("og/tides.png"));
    assert.deepEqual([width, height], [1200, 630]);
    return read("og/tides.png").toString("base64");
  });
  assert.equal(new Set(cards).size, THEMES.length, "each built-in theme should draw its own card");
}

test("cargo installs it from a git URL", (t) => {
  // A repository of the working tree, so that uncommitted changes are tested. Its path is fixed because Cargo keeps
  // a clone for every URL.
  const repository = join(ROOT, "target/e2e-git");
  run("git", ["init", "--bare", repository]);
  const identity = ["-c", "user.name=ogbuild", "-c", "user.email=ogbuild@example.org", "-c", "commit.gpgsign=false"];
  const git = (...args) => run("git", ["--git-dir", repository, "--work-tree", ROOT, ...identity, ...args], { cwd: ROOT });
  git("add", "--all");
  git("commit", "--allow-empty", "--no-verify", "--message", "Snapshot the working tree");
  // Cargo takes the files in its own checkouts never to change, and so would keep the last run's renderer.
  const fingerprints = join(ROOT, "target/debug/.fingerprint");
  for (const name of readdirSync(fingerprints).filter((name) => name.startsWith("ogbuild-render-"))) {
    rmSync(join(fingerprints, name), { recursive: true });
  }
  assertBuildsSites(cargoInstall(t, ["--git", pathToFileURL(repository).href, "--locked", "ogbuild"]));
});

test("cargo installs it from the packaged crates", (t) => {
  const [target, source] = [scratch(), scratch()];
  run("cargo", ["package", "--workspace", "--no-verify", "--locked", "--allow-dirty"], { cwd: ROOT, env: sharing(target) });
  // A crate's files bear a fixed date long past, by which Cargo would think the last run's build fresh.
  for (const crate of readdirSync(join(target, "package")).filter((name) => name.endsWith(".crate"))) {
    run("tar", ["-xmf", join(target, "package", crate), "-C", source]);
  }
  const [main, renderer] = readdirSync(source).sort().map((name) => join(source, name));
  // The renderer's package stands in for the registry's. The lock file then holds for all the others.
  run("cargo", ["update", "--workspace", ...patch(renderer)], { cwd: main });
  const binary = cargoInstall(t, ["--path", main, "--locked", ...patch(renderer)]);
  rmSync(source, { recursive: true });
  assertBuildsSites(binary);
});

test("pip installs it from a wheel", (t) => {
  const [wheels, packages] = [scratch(), scratch()];
  const build = ["build", "--profile", "dev", "--compression-method", "stored", "--out", wheels];
  const { stderr } = run(pythonTool("maturin"), build, { cwd: ROOT, env: sharing(scratch()) });
  t.diagnostic(`compiled ${compiled(stderr).join(", ") || "nothing"}`);
  run(pythonTool("pip"), ["install", "--no-index", "--target", packages, only(wheels, ".whl")]);
  assertBuildsSites(join(packages, "bin/ogbuild"));
});

test("the third-party notices are those of the locked dependencies", () => {
  assert.equal(run(join(ROOT, "target/debug/examples/notices"), []).stdout, readFileSync(join(ROOT, "THIRD-PARTY-NOTICES.md"), "utf8"));
});
