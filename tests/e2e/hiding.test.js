// From another generator's Markdown, ogbuild publishes the posts that the generator does, and no others.
import assert from "node:assert/strict";
import { cpSync, readFileSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { ogbuild, pythonTool, run, scratch } from "./support.js";

/** Installs what is locked in `sites/${site}`, and runs one of its programs. */
function withNpm(cwd, site, program, args) {
  for (const file of ["package.json", "package-lock.json"]) cpSync(join(import.meta.dirname, "sites", site, file), join(cwd, file));
  run("npm", ["ci", "--no-audit", "--prefer-offline"], { cwd });
  run(join(cwd, "node_modules/.bin", program), args, { cwd, env: { ASTRO_TELEMETRY_DISABLED: "1", NO_UPDATE_NOTIFIER: "1" } });
}

// `published` and `hidden` give each post's frontmatter, by its path from `content`. `build` writes to `theirs`.
const PROJECTS = {
  Hugo: {
    content: "content",
    build: (cwd) => run("hugo", ["--destination", "theirs"], { cwd }),
    files: {
      "config.toml": `
baseURL = "https://example.org/"
ignoreFiles = ['\\.wip\\.md$', '/content/private/']
disableLanguages = ["fr"]
languages = { en.weight = 1, fr.weight = 2 }
frontmatter.expiryDate = ["until", ":default"]
[[module.mounts]]
source = "content"
target = "content"
excludeFiles = ["unmounted/**"]`,
      "config/production/config.toml": `cascade = [{ draft = true, _target.path = "/staging/**" }]`,
      "config/development/config.toml": `cascade = [{ draft = true, _target.path = "/posts/**" }]`,
      "content/notes/_index.md": "---\ncascade: { draft: true }\ndraft: false\n---\n",
      "content/news/_index.md": "---\ncascade: [{ draft: true, _target: { path: /news/embargo-* } }]\n---\n",
      "layouts/_default/single.html": "{{ .Content }}",
    },
    published: {
      "posts/plain.md": "draft: false",
      "posts/wip.md": "",
      "posts/current.md": "expiryDate: 2999-01-01",
      "posts/bundle/index.md": "",
      "private-view/post.md": "",
      "staging-tips/post.md": "",
      "notes/ready.md": "draft: false",
      "news/open.md": "",
    },
    hidden: {
      "posts/draft.md": "draft: true",
      "posts/future.md": "date: 2999-01-01",
      "posts/scheduled.md": "date: 2020-01-01\npublishDate: 2999-01-01",
      "posts/expired.md": "expiryDate: 2020-01-01",
      "posts/over.md": "until: 2020-01-01",
      "posts/headless/index.md": "headless: true",
      "posts/bundle/resource.md": "",
      "posts/idea.wip.md": "",
      "posts/plain.fr.md": "",
      "posts/#autosave.md": "",
      "posts/.dotted.md": "",
      "private/post.md": "",
      "unmounted/post.md": "",
      "staging/post.md": "",
      "notes/deep/rough.md": "",
      "news/embargo-launch.md": "",
    },
  },
  Jekyll: {
    content: ".",
    build: (cwd) => run("jekyll", ["build", "--destination", "theirs"], { cwd, env: { JEKYLL_ENV: "production" } }),
    files: {
      "_config.yml": `
exclude: [private/, todo, "*.wip.md"]
include: [_pages]
collections: { recipes: { output: true }, people: { output: false } }
defaults:
  - { scope: { path: _posts/staging }, values: { published: false } }`,
    },
    published: {
      "_posts/2020-01-01-plain.md": "",
      "_pages/about.md": "",
      "_recipes/soup.md": "",
      "private-view.md": "",
      "wip.md": "",
      "notes/todo.md": "",
      "_posts/staging/2020-01-04-ready.md": "published: true",
    },
    hidden: {
      "_posts/2020-01-02-unpublished.md": "published: false",
      "_posts/2999-01-01-future.md": "",
      "_posts/2020-01-03-postponed.md": "date: 2999-01-01",
      "_posts/undated.md": "",
      "_drafts/idea.md": "",
      "_people/ada.md": "",
      "_undeclared/post.md": "",
      "_partial.md": "",
      "private/post.md": "",
      "todo-list.md": "",
      "notes/idea.wip.md": "",
      "_posts/staging/2020-01-05-rough.md": "",
      "vendor/bundle/gem.md": "",
    },
  },
  Eleventy: {
    content: "src",
    build: (cwd) => withNpm(cwd, "eleventy", "eleventy", []),
    files: {
      "eleventy.config.js": `
export default function (eleventyConfig) {
  eleventyConfig.ignores.add("src/internal/**");
  eleventyConfig.addPreprocessor("drafts", "*", (data) => {
    if (data.draft && process.env.ELEVENTY_RUN_MODE === "build") return false;
  });
  return { dir: { input: "src", output: "theirs" } };
}`,
      ".gitignore": "node_modules\nsrc/local\n",
      ".eleventyignore": "# Not ready\nsrc/private\n**/*.wip.md\n",
      "src/.eleventyignore": "todo.md\n",
      "src/snippets/snippets.json": `{ "permalink": false }`,
      "src/notes/notes.11tydata.js": `
export default { eleventyComputed: { permalink: (data) => (data.draft ? false : data.permalink) } };`,
    },
    published: {
      "posts/plain.md": "draft: false",
      "posts/wip.md": "",
      "posts/todo.md": "",
      "posts/unlisted.md": "eleventyExcludeFromCollections: true",
      "_archive/post.md": "",
      "private-view/post.md": "",
      "snippets/shown.md": "permalink: /shown/",
      "notes/ready.md": "",
    },
    hidden: {
      "posts/draft.md": "draft: true",
      "posts/unwritten.md": "permalink: false",
      "posts/idea.wip.md": "",
      "todo.md": "",
      "internal/post.md": "",
      "local/post.md": "",
      "private/post.md": "",
      "snippets/deep/part.md": "",
      "notes/rough.md": "draft: true",
      "_includes/part.md": "",
      "_data/notes.md": "",
    },
  },
  Astro: {
    content: "src",
    build: (cwd) => withNpm(cwd, "astro", "astro", ["build"]),
    files: {
      "astro.config.js": `export default { outDir: "theirs" };`,
      "src/content.config.js": `
import { defineCollection } from "astro:content";
import { glob } from "astro/loaders";
const blog = defineCollection({
  loader: glob({ base: "./src/blog", pattern: ["**/[^_]*.md", "!private/**", "!**/*.wip.md"] }),
});
const notes = defineCollection({ loader: glob({ base: "./src/notes", pattern: "*.md" }) });
export const collections = { blog, notes };`,
      "src/pages/posts/[...id].astro": `---
import { getCollection, render } from "astro:content";
export async function getStaticPaths() {
  const posts = [...(await getCollection("blog")), ...(await getCollection("notes"))];
  return posts.filter((post) => !post.data.draft).map((post) => ({ params: { id: post.id }, props: { post } }));
}
const { Content } = await render(Astro.props.post);
---
<Content />`,
    },
    published: {
      "pages/about.md": "",
      "blog/plain.md": "draft: false",
      "blog/wip.md": "",
      "blog/private-view/post.md": "",
      "notes/top.md": "",
    },
    hidden: {
      "pages/_partial.md": "",
      "pages/_parts/part.md": "",
      "blog/draft.md": "draft: true",
      "blog/_partial.md": "",
      "blog/idea.wip.md": "",
      "blog/private/post.md": "",
      "notes/deep/nested.md": "",
      "notes/.dotted.md": "",
    },
  },
  MkDocs: {
    content: "docs",
    build: (cwd) => run(pythonTool("mkdocs"), ["build", "--site-dir", "theirs"], { cwd }),
    files: {
      "base.yml": `
draft_docs: |
  drafts/
  *.wip.md
  !ready.wip.md`,
      "mkdocs.yml": `
INHERIT: base.yml
site_name: Field Notes
not_in_nav: /unlisted.md
exclude_docs: |
  # At any depth, then only at the top.
  private/
  /todo.md`,
    },
    published: {
      "index.md": "",
      "unlisted.md": "",
      "wip.md": "",
      "ready.wip.md": "",
      "guide/todo.md": "",
      "guide/templates/post.md": "",
      "private-view/post.md": "",
      "_archive/post.md": "",
    },
    hidden: {
      "todo.md": "",
      "private/post.md": "",
      "guide/private/post.md": "",
      "guide/drafts/post.md": "",
      "guide/idea.wip.md": "",
      "templates/post.md": "",
      ".dotted.md": "",
    },
  },
  VitePress: {
    content: "docs",
    build: (cwd) => withNpm(cwd, "vitepress", "vitepress", ["build", "docs", "--outDir", "theirs"]),
    files: {
      "docs/.vitepress/config.ts": `
import { defineConfig } from "vitepress";
export default defineConfig({ srcExclude: ["**/README.md", "todo.md", "private/**", "internal", "**/*.{wip,old}.md"] });`,
      "docs/tags/[tag].paths.js": "export default { paths: () => [] };",
    },
    published: {
      "index.md": "",
      "wip.md": "",
      "guide/todo.md": "",
      "guide/private/post.md": "",
      "private-view/post.md": "",
      "_archive/post.md": "",
    },
    hidden: {
      "guide/README.md": "",
      "guide/idea.wip.md": "",
      "todo.md": "",
      "private/deep/post.md": "",
      "internal/post.md": "",
      "dist/post.md": "",
      "tags/[tag].md": "",
      ".dotted.md": "",
    },
  },
  Docusaurus: {
    content: "docs",
    build: (cwd) => withNpm(cwd, "docusaurus", "docusaurus", ["build", "--no-minify", "--out-dir", "theirs"]),
    files: {
      "docusaurus.config.js": `
const config = {
  title: "Field Notes",
  url: "https://example.org",
  baseUrl: "/",
  presets: [["classic", {
    docs: {
      routeBasePath: "/",
      include: ["*.md", "guide/**/*.{md,mdx}"],
      exclude: ["**/_*.md", "**/_*/**", "**/__tests__/**", "guide/private/**", "**/*.wip.md"],
    },
    blog: false,
  }]],
  themeConfig: { docs: { sidebar: { hideable: true } } },
};
export default config;`,
    },
    published: {
      "index.md": "draft: false",
      "unlisted.md": "unlisted: true",
      "wip.md": "",
      "guide/post.mdx": "",
      "guide/private-view/post.md": "",
    },
    hidden: {
      "draft.md": "draft: true",
      "_partial.md": "",
      ".dotted.md": "",
      "elsewhere/post.md": "",
      "guide/_parts/part.md": "",
      "guide/__tests__/case.md": "",
      "guide/private/post.md": "",
      "guide/idea.wip.md": "",
    },
  },
};

/** A word that is no part of any other post's, and that Markdown leaves alone. */
const marker = (path) => `marker${Buffer.from(path).toString("hex")}z`;

/** The paths of the posts whose marker is in any HTML file in `folder`. */
function postsIn(folder, paths) {
  const pages = readdirSync(folder, { recursive: true }).filter((path) => path.endsWith(".html"));
  const html = pages.map((path) => readFileSync(join(folder, path), "utf8")).join("\n");
  return paths.filter((path) => html.includes(marker(path)));
}

for (const [name, { content, build, files, published, hidden }] of Object.entries(PROJECTS)) {
  test(`ogbuild publishes exactly the posts that ${name} does`, () => {
    const posts = Object.entries({ ...published, ...hidden });
    const paths = posts.map(([path]) => path);
    const sources = posts.map(([path, keys]) => [join(content, path), `---\ntitle: Post\n${keys}\n---\n${marker(path)}\n`]);
    const cwd = scratch({ ...files, ...Object.fromEntries(sources) });

    build(cwd);
    ogbuild(["--content", content, "--out", "out", "--url", "https://example.org"], { cwd });
    const found = { generator: postsIn(join(cwd, "theirs"), paths), ogbuild: postsIn(join(cwd, "out"), paths) };
    assert.deepEqual(found, { generator: Object.keys(published), ogbuild: Object.keys(published) });
    rmSync(cwd, { recursive: true });
  });
}
