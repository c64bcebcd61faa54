//! What a folder of Markdown takes from the generator's config and the static folder beside it.

use crate::site::{Site, URL, assert_holds, square};

#[test]
fn the_name_and_author_come_from_a_generators_config() {
    for (file, text) in [
        (
            "hugo.toml",
            "Title = 'Clay Log'\n[params.author]\nname = 'Studio Crew'",
        ),
        (
            "_config.yml",
            "nav:\n- title: Home\ntitle: Clay Log\nauthor:\n  name: Studio Crew",
        ),
        (
            "mkdocs.yml",
            "site_name: Clay Log\nsite_author: Studio Crew\nhook: !!python/name:a.b",
        ),
        (
            "gatsby-config.js",
            "const menu = [{ title: 'Menu' }];\n\
             module.exports = { siteMetadata: { title: `Clay Log`, author: 'Studio Crew' } }",
        ),
        (
            "conf.py",
            "# project = 'Old'\nproject = 'Clay Log'  # it's the name\nauthor = \"Studio Crew\"",
        ),
    ] {
        let site = Site::with_post("title: A");
        site.write(file, text);

        let note = format!("Inferred from {file}: name \"Clay Log\", author \"Studio Crew\"");
        assert_holds(&site.build().stdout, &[&note]);

        assert_eq!(site.meta("a", "og:site_name"), ["Clay Log"], "{file}");
        assert_eq!(site.meta("a", "author"), ["Studio Crew"], "{file}");
    }
}

#[test]
fn the_language_comes_from_there_too_but_not_from_a_translation() {
    for (file, text, locale) in [
        ("_config.yml", "locale: en_GB", "en_GB"),
        ("hugo.toml", "languageCode = 'de-de'", "de_DE"),
        (
            ".vitepress/config.ts",
            "export default defineConfig({ title: 'A', locales: { fr: { lang: 'fr' } } })",
            "en_US",
        ),
    ] {
        let site = Site::with_post("title: A");
        site.write(file, text);
        site.build().is_clean();
        assert_eq!(site.meta("a", "og:locale"), [locale], "{file}");
    }
}

#[test]
fn what_the_user_states_wins() {
    let site = Site::with_post("title: A");
    site.write("_config.yml", "title: Clay Log\nauthor: Studio Crew");
    site.write("ogbuild.toml", "site.name = 'Stated'");

    site.build().is_clean();

    assert_eq!(site.meta("a", "og:site_name"), ["Stated"]);
    assert_eq!(site.meta("a", "author"), ["Studio Crew"]);
}

#[test]
fn the_logo_comes_from_the_static_folder_unless_inference_is_off() {
    let site = Site::with_post("title: A");
    site.build().is_clean();
    let plain = site.bytes("out/og/a.png");
    site.write("static/img/logo.svg", square("#c2410c"));

    assert_holds(
        &site.build().stdout,
        &["Inferred from the static folder: logo img/logo.svg"],
    );
    let branded = site.bytes("out/og/a.png");
    assert!(branded != plain);

    site.run(&["card", "content/a.md", "--url", URL, "-o", "one.png"])
        .is_clean();
    assert!(site.bytes("one.png") == branded);

    site.write("ogbuild.toml", "brand.infer = false");
    site.build().is_clean();
    assert!(site.bytes("out/og/a.png") == plain);
}
