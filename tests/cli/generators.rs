//! What each generator's config hides is held back, and so is what it may hide.

use crate::site::{SMALL_CARDS, Site, URL, assert_holds, post};

/// A project with `files`, a post that is public, and one at `secret`. Both are in `content`.
fn project(files: &[(&str, &str)], content: &str, secret: &str) -> Site {
    let site = Site::new(files);
    site.write(
        "ogbuild.toml",
        format!("{SMALL_CARDS}content = '{content}'"),
    );
    site.write(&format!("{content}/open.md"), post("publish: true"));
    site.write(&format!("{content}/{secret}"), post("title: secret"));
    site
}

#[track_caller]
fn assert_hides(files: &[(&str, &str)], content: &str, secret: &str) {
    let site = project(files, content, secret);
    site.build().is_clean();
    assert!(!site.publishes("secret"), "{files:?}");
    assert!(site.has("out/open/index.html"), "{files:?}");
}

#[test]
fn hugo_hides_by_its_patterns_mounts_languages_and_production_config() {
    let mount = "[[module.mounts]]\nsource = 'content'\ntarget = 'content'";
    for (config, secret) in [
        (r"ignoreFiles = ['/content/a/\d+$']", "a/12/b.md"),
        (&format!("{mount}\nexcludeFiles = 'a/*'"), "a/b/c.md"),
        (
            &format!("{mount}\nfiles = ['! **.tmp.md', '**']"),
            "a/b.tmp.md",
        ),
        (&format!("{mount}\nincludeFiles = '/open.md'"), "b.md"),
        ("disableLanguages = ['fr']", "b.fr.md"),
        ("languages.fr = { disabled = true }", "b.fr.md"),
        (
            "[cascade]\ndate = 2999-01-01\ntarget.path = '/a-b/**'",
            "a b/c.md",
        ),
        ("", "#b.md"),
    ] {
        assert_hides(&[("hugo.toml", config)], "content", secret);
    }
    let cascade = "build: { render: never }\ntarget: { path: /a/** }";
    let files = [
        ("config/_default/hugo.toml", ""),
        ("config/production/cascade.yaml", cascade),
    ];
    assert_hides(&files, "content", "a/b.md");
}

#[test]
fn zola_matches_whole_paths() {
    let config = "base_url = '/'\nignored_content = ['*.{tmp,bak}.md', '*/notes/*']\n\
                  extra.baseurl = '/'";
    for secret in ["a/b.tmp.md", "a/notes/b/c.md"] {
        assert_hides(&[("config.toml", config)], "content", secret);
    }
}

#[test]
fn jekyll_hides_by_wildcards_prefixes_and_underscores() {
    for (config, secret) in [
        ("exclude: ['*.private.md']", "a/b.private.md"),
        ("exclude: [a]\nexclude: [doc]", "doctor.md"),
        ("collections: [team]", "_team/b.md"),
        ("", "_notes/b.md"),
        ("", "_posts/undated.md"),
        ("", "blog/_posts/undated.md"),
        ("include: [_pages]\nexclude: [_pages/a]", "_pages/a/b.md"),
        ("collections_dir: all", "_posts/2020-01-01-b.md"),
        ("", "vendor/bundle/b.md"),
    ] {
        assert_hides(&[("_config.yml", config)], ".", secret);
    }

    let site = project(&[("_config.yml", "include: [_pages]")], ".", "_pages/b.md");
    site.build().is_clean();
    assert!(site.publishes("secret"));
}

#[test]
fn eleventy_hides_what_git_and_its_config_ignore() {
    let config = "export default function (config) { config.ignores.add('content/a/**'); }";
    assert_hides(&[("eleventy.config.js", config)], "content", "a/b.md");
    let config = "export default () => ({ dir: { input: 'content', includes: 'a' } })";
    assert_hides(&[("eleventy.config.js", config)], "content", "a/b.md");
    for file in [(".gitignore", "a/\n"), ("content/.eleventyignore", "a")] {
        assert_hides(&[(".eleventy.js", ""), file], "content", "a/b.md");
    }
}

#[test]
fn a_rule_counts_in_a_module_that_the_config_imports() {
    let vitepress = [
        (
            ".vitepress/config.ts",
            "import { all } from './all.js'\nexport default { ...all }",
        ),
        (
            ".vitepress/all.ts",
            "import './config'\nexport const all = { srcExclude: ['a'] }",
        ),
    ];
    assert_hides(&vitepress, ".", "a/b.md");
    let eleventy = [
        (
            ".eleventy.js",
            "module.exports = (it) => it.addPlugin(require('./lib'))",
        ),
        (
            "lib/index.js",
            "module.exports = (it) => it.ignores.add('content/a')",
        ),
    ];
    assert_hides(&eleventy, "content", "a/b.md");
    let data = [
        (
            "content/a/a.11tydata.js",
            "module.exports = require('../../all')",
        ),
        ("all.js", "module.exports = { permalink: false }"),
    ];
    assert_hides(&data, "content", "a/b.md");
    for change in [".push('a')", " ??= ['a']"] {
        let config = format!("config.srcExclude{change}\nexport default config");
        assert_hides(&[(".vitepress/config.js", &config)], ".", "a/b.md");
    }
}

#[test]
fn what_is_outside_the_generators_own_content_folder_is_hidden() {
    for (file, config, source) in [
        ("hugo.toml", "", "content"),
        ("hugo.toml", "languages.en.contentDir = 'en'", "en"),
        ("_config.yml", "source: site", "site"),
        ("mkdocs.yml", "", "docs"),
        (".eleventy.js", "return { dir: { input: 'src' } }", "src"),
        (
            ".vitepress/config.js",
            "export default { srcDir: 'src' }",
            "src",
        ),
        (
            "docusaurus.config.js",
            "export default { blog: false }",
            "docs",
        ),
    ] {
        let site = Site::new(&[(file, config), ("blog/b.md", "# secret")]);
        site.write(&format!("{source}/a.md"), post("title: shown"));

        site.run(&["--url", URL, "--content", "."]).is_clean();

        assert!(
            site.publishes("shown") && !site.publishes("secret"),
            "{file}"
        );
    }
}

#[test]
fn code_that_hides_only_drafts_or_only_spells_a_path_raises_no_doubt() {
    let config = "export default function (config) {\n\
        config.addPreprocessor('drafts', '*', (data) => { if (data.draft) return false; });\n\
        config.addPreprocessor('short', '*', ({ draft }) => (draft ? false : undefined));\n\
        function link() {\n return (data) => (data.draft ? false : data.permalink);\n}\n\
        config.addGlobalData('eleventyComputed.permalink', link);\n}";
    let data = "export default { eleventyComputed: {\n\
        permalink: (data) => (data.draft ? false : `/${data.page.fileSlug}/`) } }";
    let files = [
        ("eleventy.config.js", config),
        ("content/content.11tydata.js", data),
    ];

    let site = project(&files, "content", "b.md");

    site.build().is_clean();
    site.assert_output_has(&["b/index.html"]);
}

#[test]
fn javascript_generators_hide_by_their_globs() {
    let docusaurus = "import type { Config } from 'a';\n\
        const config: Config = { themeConfig: { docs: { sidebar: {} } }, presets: [['classic', {\n\
        docs: { sidebarPath: require.resolve('a'), exclude: ['a/**'] } } satisfies Options]] };\n\
        export default config;";
    assert_hides(&[("docusaurus.config.ts", docusaurus)], "docs", "a/b.md");

    let vitepress = "export default defineConfig({ /* srcExclude: [] */ srcExclude: ['**/b.md'] })";
    assert_hides(
        &[("docs/.vitepress/config.mts", vitepress)],
        "docs",
        "a/b.md",
    );

    let loader = "const blog = defineCollection({\n\
        loader: glob({ base: './src/blog', pattern: ['**/*.(md|mdx)', '!a/**'] }) });";
    let astro = [("astro.config.mjs", ""), ("src/content.config.ts", loader)];
    assert_hides(&astro, "src/blog", "a/b.md");

    for (file, quartz, secret) in [
        (
            "quartz.config.ts",
            "const a = { configuration: { ignorePatterns: ['a'] } }",
            "a/b.md",
        ),
        (
            "quartz.config.ts",
            "const a = { filters: [Plugin.ExplicitPublish()] }",
            "b.md",
        ),
        (
            "quartz.config.yaml",
            "plugins:\n- source: a/explicit-publish",
            "b.md",
        ),
    ] {
        assert_hides(&[(file, quartz)], "content", secret);
    }
}

#[test]
fn mkdocs_hides_by_gitignore_patterns_also_in_a_parent_config() {
    for config in [
        "exclude_docs: |\n  *.md\n  !/open.md",
        "draft_docs: a/",
        "plugins:\n- search\n- exclude:\n    glob: ['*b.md']",
    ] {
        let files = [("mkdocs.yml", "INHERIT: base.yml"), ("base.yml", config)];
        assert_hides(&files, "docs", "a/b.md");
    }
    let files = [("mkdocs.yml", ""), ("docs/a/.meta.yml", "draft: true")];
    assert_hides(&files, "docs", "a/b.md");
    let config = "plugins:\n- encryptcontent: { password_file: a.yml }";
    let files = [("mkdocs.yml", config), ("docs/a/.meta.yml", "level: staff")];
    assert_hides(&files, "docs", "a/b.md");
}

#[test]
fn a_setting_that_cannot_be_worked_out_holds_back_all_that_it_covers() {
    let hook =
        |test| format!("\nit.addPreprocessor('a', '*', (data) => {test} ? false : undefined)");
    for (file, text, content) in [
        (
            ".vitepress/config.js",
            "export default {\n srcExclude: list() }",
            ".",
        ),
        (
            ".vitepress/config.js",
            "export default {\n srcExclude }",
            ".",
        ),
        (
            "quartz.config.ts",
            "\nconst a = { configuration: { ignorePatterns: ['!(a)'] } }",
            "content",
        ),
        (
            "mkdocs.yml",
            "site_name: A\nexclude_docs: !ENV [HIDDEN, '']",
            "docs",
        ),
        (".eleventy.js", &hook("data.members"), "content"),
        (
            ".eleventy.js",
            &hook("data.draft || data?.members"),
            "content",
        ),
        (
            ".eleventy.js",
            &hook("data.draft || isPaid(data)"),
            "content",
        ),
        (
            ".vitepress/config.js",
            "a = {\n srcExclude: ['a'] // b\n.concat(c) }",
            ".",
        ),
        (
            "docusaurus.config.js",
            "a = {\n docs: { ...common } }",
            "docs",
        ),
        ("hugo.toml", "\nignoreFiles = ['(']", "content"),
        ("hugo.toml", "\nignoreFiles = ]", "content"),
    ] {
        let site = project(&[(file, text)], content, "b.md");

        let run = site
            .build()
            .exits(1, &[&format!("{file}:2"), "no post here"]);

        assert_holds(&run.stdout, &["2 posts left out in doubt"]);
        assert!(!site.has("out"), "{text}");
    }
}

#[test]
fn the_owner_can_turn_the_generators_rules_off() {
    let site = project(&[("hugo.toml", "ignoreFiles = ']'\n=")], "content", "b.md");
    site.write("ogbuild.toml", "follow_generator = false");

    site.run(&["--url", URL]).is_clean();

    site.assert_output_has(&["b/index.html"]);
}
