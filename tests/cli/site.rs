//! A site in a temporary folder, and ways to build and inspect it.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;
use walkdir::WalkDir;

use crate::picture::Picture;

pub const URL: &str = "https://example.org";

pub struct Site(TempDir);

pub struct Run {
    status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Site {
    pub fn new(files: &[(&str, &str)]) -> Self {
        let site = Self(TempDir::new().unwrap());
        for (path, text) in files {
            site.write(path, text);
        }
        site
    }

    /// A site of one post, `content/a.md`, with this YAML frontmatter.
    pub fn with_post(frontmatter: &str) -> Self {
        Self::new(&[("content/a.md", &post(frontmatter))])
    }

    pub fn path(&self, path: &str) -> PathBuf {
        self.0.path().join(path)
    }

    pub fn write(&self, path: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(path).parent().unwrap()).unwrap();
        fs::write(self.path(path), bytes).unwrap();
    }

    pub fn remove(&self, path: &str) {
        fs::remove_file(self.path(path)).unwrap();
    }

    pub fn has(&self, path: &str) -> bool {
        self.path(path).exists()
    }

    #[track_caller]
    pub fn bytes(&self, path: &str) -> Vec<u8> {
        fs::read(self.path(path)).unwrap()
    }

    #[track_caller]
    pub fn read(&self, path: &str) -> String {
        String::from_utf8(self.bytes(path)).unwrap()
    }

    #[track_caller]
    pub fn picture(&self, path: &str) -> Picture {
        Picture::decode(&self.bytes(path))
    }

    /// Every file below `folder`, by its path there.
    pub fn snapshot(&self, folder: &str) -> BTreeMap<PathBuf, Vec<u8>> {
        let files = WalkDir::new(self.path(folder))
            .into_iter()
            .map(Result::unwrap)
            .filter(|entry| entry.file_type().is_file());
        files
            .map(|entry| {
                (
                    entry
                        .path()
                        .strip_prefix(self.path(folder))
                        .unwrap()
                        .to_owned(),
                    fs::read(entry.path()).unwrap(),
                )
            })
            .collect()
    }

    /// Whether any name or any contents in `out/` hold `word`.
    pub fn publishes(&self, word: &str) -> bool {
        self.snapshot("out").iter().any(|(path, bytes)| {
            path.to_string_lossy().contains(word) || String::from_utf8_lossy(bytes).contains(word)
        })
    }

    /// The values of the meta tags called `key` on the page in the folder `out/{page}`.
    #[track_caller]
    pub fn meta(&self, page: &str, key: &str) -> Vec<String> {
        let html = self.read(&format!("out/{page}/index.html"));
        let start = format!("=\"{key}\" content=\"");
        html.split(&start)
            .skip(1)
            .map(|rest| {
                html_escape::decode_html_entities(rest.split('"').next().unwrap()).into_owned()
            })
            .collect()
    }

    /// The JSON-LD items of the page in the folder `out/{page}`, by type.
    #[track_caller]
    pub fn items(&self, page: &str) -> BTreeMap<String, serde_json::Value> {
        let html = self.read(&format!("out/{page}/index.html"));
        let scripts = html.split("application/ld+json").skip(1).map(|rest| {
            rest.split_once('>')
                .unwrap()
                .1
                .split("</script>")
                .next()
                .unwrap()
        });
        let items = scripts.map(|json| serde_json::from_str::<serde_json::Value>(json).unwrap());
        items
            .map(|item| (item["@type"].as_str().unwrap().to_owned(), item))
            .collect()
    }

    /// Fails if `ogbuild check` finds an error in `out/`.
    #[track_caller]
    pub fn passes_check(&self) {
        self.run(&["check"]).exits(0, &[]);
    }

    /// The binary, in the site's folder, with none of the test runner's own settings.
    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = self.program(env!("CARGO_BIN_EXE_ogbuild"));
        command.args(args);
        command
    }

    fn program(&self, name: &str) -> Command {
        let mut command = Command::new(name);
        command.current_dir(self.0.path()).env("NO_PROXY", "*");
        let steers = |name: &str| {
            ["OGBUILD_", "CI", "CF_PAGES", "NETLIFY", "VERCEL", "GITHUB_"]
                .iter()
                .any(|it| name.starts_with(it))
        };
        for (name, _) in std::env::vars_os().filter(|(name, _)| steers(&name.to_string_lossy())) {
            command.env_remove(name);
        }
        command
    }

    pub fn run(&self, args: &[&str]) -> Run {
        self.run_in(&[], args)
    }

    pub fn run_in(&self, variables: &[(&str, &str)], args: &[&str]) -> Run {
        Run::of(self.command(args).envs(variables.iter().copied()))
    }

    /// On Unix, from a shell that runs `setup` first, such as a `ulimit`.
    pub fn run_after(&self, setup: &str, args: &[&str]) -> Run {
        if cfg!(not(unix)) {
            return self.run(args);
        }
        let mut shell = self.program("sh");
        Run::of(
            shell
                .args([
                    "-c",
                    &format!("{setup}; exec \"$0\" \"$@\""),
                    env!("CARGO_BIN_EXE_ogbuild"),
                ])
                .args(args),
        )
    }

    pub fn build(&self) -> Run {
        self.run(&["--url", URL])
    }
}

impl Run {
    fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        // Windows paths read as others do.
        let text = |bytes| {
            String::from_utf8(bytes)
                .unwrap()
                .replace(std::path::MAIN_SEPARATOR, "/")
        };
        Run {
            status: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    /// Checks the exit status, and that the diagnostics hold each of `words`.
    #[track_caller]
    pub fn exits(self, status: i32, words: &[&str]) -> Self {
        assert_eq!(self.status, Some(status), "{}", self.stderr);
        assert!(!self.stderr.contains("panicked"), "{}", self.stderr);
        assert_holds(&self.stderr, words);
        self
    }

    #[track_caller]
    pub fn is_clean(&self) {
        assert_eq!((self.status, self.stderr.as_str()), (Some(0), ""));
    }
}

pub fn post(frontmatter: &str) -> String {
    format!("---\n{frontmatter}\n---\nBody text.\n")
}

#[track_caller]
pub fn assert_holds(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in:\n{text}");
    }
}

#[track_caller]
pub fn assert_lacks(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(!text.contains(part), "{part:?} is in:\n{text}");
    }
}
