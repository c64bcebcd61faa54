//! Marks up a code block with a few classes, which the theme's stylesheet colours.

use std::sync::LazyLock;

use syntect::easy::ScopeRegionIterator;
use syntect::parsing::{ParseState, Scope, ScopeStack, SyntaxSet};

/// Grammars are regular expressions, which can take very long over minified or generated text.
pub const MAX_HIGHLIGHTED_BYTES: usize = 256 * 1024;
const MAX_LINE_BYTES: usize = 1000;

static GRAMMARS: LazyLock<SyntaxSet> = LazyLock::new(two_face::syntax::extra_newlines);
/// TextMate scopes and their classes. The first that fits wins.
static CLASSES: LazyLock<Vec<(Scope, &str)>> = LazyLock::new(|| {
    let classes = [
        ("comment", "comment"),
        ("string", "string"),
        ("markup.inserted", "string"),
        ("markup.deleted", "keyword"),
        ("markup.heading", "function"),
        ("constant", "constant"),
        ("keyword.operator", ""),
        ("keyword", "keyword"),
        ("storage", "keyword"),
        ("entity.name.function", "function"),
        ("support.function", "function"),
        ("support.macro", "function"),
        ("variable.function", "function"),
        ("entity", "name"),
        ("support", "name"),
    ];
    classes
        .into_iter()
        .filter_map(|(scope, class)| Some((Scope::new(scope).ok()?, class)))
        .collect()
});

/// The block's inner HTML, or `None` if it is to stay plain. `info` is what follows the opening fence,
/// and `budget` is how many bytes the post has left.
pub fn highlight(code: &str, info: &str, budget: &mut usize) -> Option<String> {
    let name = match info
        .split([' ', ',', ':', '{'])
        .next()?
        .to_lowercase()
        .as_str()
    {
        "" | "text" | "txt" | "plain" => return None,
        "shell" | "console" => "sh".to_owned(),
        "jsx" => "tsx".to_owned(),
        "mdx" => "md".to_owned(),
        "astro" => "html".to_owned(),
        name => name.to_owned(),
    };
    *budget = budget
        .checked_sub(code.len())
        .filter(|_| code.lines().all(|line| line.len() <= MAX_LINE_BYTES))?;
    let (mut state, mut stack) = (
        ParseState::new(GRAMMARS.find_syntax_by_token(&name)?),
        ScopeStack::new(),
    );
    let mut runs: Vec<(&str, String)> = Vec::new();
    for line in code.split_inclusive('\n') {
        for (text, change) in
            ScopeRegionIterator::new(&state.parse_line(line, &GRAMMARS).ok()?, line)
        {
            stack.apply(change).ok()?;
            let class_of =
                |scope: &Scope| CLASSES.iter().find(|(known, _)| known.is_prefix_of(*scope));
            let class = stack
                .as_slice()
                .iter()
                .rev()
                .find_map(class_of)
                .map_or("", |(_, class)| class);
            match runs.last_mut() {
                Some((last, run)) if *last == class || text.is_empty() => run.push_str(text),
                _ => runs.push((class, text.to_owned())),
            }
        }
    }
    let html = |(class, text): &(&str, String)| match html_escape::encode_text(text) {
        text if class.is_empty() => text.into_owned(),
        text => format!(r#"<span class="hl-{class}">{text}</span>"#),
    };
    Some(runs.iter().map(html).collect())
}
