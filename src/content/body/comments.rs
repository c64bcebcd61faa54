//! Removes comments in every spelling, and the blocks that a template shows only to some readers.

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::ops::Range;

use super::percent::{self, Meaning};
use super::scan::{SearchBudget, Verbatim};
use super::shortcodes::CALL_DELIMITERS;
use super::unclear::{Unclear, rest_of_line};

/// How those start that are closed by the first end that follows.
const PLAIN_COMMENTS: [(&str, &str); 11] = [
    ("<!--", "-->"),
    // MDX.
    ("{/*", "*/}"),
    ("{ /*", "*/ }"),
    // kramdown, whose end may be `{:/comment}` or `{:/}`.
    ("{::comment}", "{:/"),
    ("{::comment ", "/}"),
    // Go's templates, whose end may be `*/}}` or `*/ -}}`.
    ("{{/*", "*/"),
    ("{{- /*", "*/"),
    // Nunjucks, Jinja and Tera.
    ("{#", "#}"),
    // Handlebars and EJS.
    ("{{!--", "--}}"),
    ("{{! ", "}}"),
    ("<%#", "%>"),
];
/// The tags and shortcodes whose content is left out.
const HIDING_TAGS: [&str; 7] = [
    "comment",
    "draft",
    "encrypt",
    "hugo-encryptor",
    "private",
    "secret",
    "todo",
];
/// So is that of these in Liquid. ogbuild runs no template, so it cannot tell whether it is shown.
const LOGIC_TAGS: [&str; 4] = ["if", "unless", "case", "capture"];
/// A comment may hold half of a code fence, and then what is code must be found again.
const MAX_RESCANS: usize = 50;

/// What a post's generator makes of the marks that not all of them read.
#[derive(Clone, Copy, Hash)]
pub struct CommentRules {
    pub percent: Meaning,
    /// Whether Liquid runs before Markdown does, and so reads tags in code too.
    pub has_liquid: bool,
}

pub fn may_have_comments(text: &str) -> bool {
    let openers = PLAIN_COMMENTS.into_iter().map(|(open, _)| open);
    let mut marks = openers.chain(["{{<", "{%", "%%"]);
    memchr::memchr3(b'<', b'{', b'%', text.as_bytes()).is_some()
        && marks.any(|mark| text.contains(mark))
}

/// `None` if there are none to remove. The names of the tags that were dropped with their content
/// are added to `degraded`.
pub fn without_comments(
    text: &str,
    rules: CommentRules,
    degraded: &mut BTreeSet<String>,
) -> Result<Option<String>, Unclear> {
    if !may_have_comments(text) {
        return Ok(None);
    }
    let mut text = text.to_owned();
    let mut start = 0;
    for _ in 0..MAX_RESCANS {
        let mut scanner = Scanner {
            text: &text,
            rules,
            code: Verbatim::code(&text),
            formulas: OnceCell::new(),
            budget: SearchBudget::default(),
            raw_until: 0,
            highlighted_until: 0,
            degraded,
        };
        let (kept, resume_at) = scanner.run(start)?;
        text = kept;
        match resume_at {
            Some(offset) => start = offset,
            None => return Ok(Some(text)),
        }
    }
    Err(Unclear::NeverClosed(rest_of_line(&text[start..])))
}

struct Scanner<'a> {
    text: &'a str,
    rules: CommentRules,
    code: Verbatim,
    /// Finding them takes another parse, and only `%%` needs them.
    formulas: OnceCell<Verbatim>,
    budget: SearchBudget,
    /// The ends of the latest `raw` block, in which tags are text, and of the latest `highlight`.
    raw_until: usize,
    highlighted_until: usize,
    degraded: &'a mut BTreeSet<String>,
}

impl Scanner<'_> {
    /// The text without the comments from `start` on. With an offset, it has stopped there.
    fn run(&mut self, start: usize) -> Result<(String, Option<usize>), Unclear> {
        let text = self.text;
        let mut kept = String::with_capacity(text.len());
        let mut copied = 0;
        for (distance, _) in text[start..].match_indices(['<', '{', '%']) {
            let offset = start + distance;
            if offset < copied {
                continue;
            }
            let Some(end) = self.comment_end(offset)? else {
                continue;
            };
            let removed = with_its_line(text, offset..end);
            kept += &text[copied..removed.start.max(copied)];
            copied = removed.end;
            if separates_lists(text, offset..end) {
                kept += "<!-- -->\n";
            }
            if !self.code.holds(offset) && self.code.holds(end - 1) && self.code.holds(end) {
                let resume_at = kept.len();
                return Ok((kept + &text[copied..], Some(resume_at)));
            }
        }
        Ok((kept + &text[copied..], None))
    }

    /// Where the comment that starts at `offset` ends, if one does.
    fn comment_end(&mut self, offset: usize) -> Result<Option<usize>, Unclear> {
        let text = self.text;
        let rest = &text[offset..];
        let is_code = self.code.holds(offset) || offset < self.highlighted_until;
        if let Some(tag) = self.tag(offset) {
            let is_read =
                offset >= self.raw_until && (!is_code || (self.rules.has_liquid && tag.is_liquid));
            return if is_read {
                self.block_end(&tag)
            } else {
                Ok(None)
            };
        }
        if is_code || text[..offset].ends_with('\\') {
            return Ok(None);
        }
        if rest.starts_with("%%") {
            let formulas = self
                .formulas
                .get_or_init(|| Verbatim::code_and_formulas(text));
            return percent::comment_end(text, offset, self.rules.percent, formulas);
        }
        self.plain_comment_end(offset)
    }

    /// The same for those in [`PLAIN_COMMENTS`].
    fn plain_comment_end(&mut self, offset: usize) -> Result<Option<usize>, Unclear> {
        let text = self.text;
        let rest = &text[offset..];
        let Some((open, close)) = PLAIN_COMMENTS
            .into_iter()
            .find(|(open, _)| rest.starts_with(open))
        else {
            return Ok(None);
        };
        if open != "<!--" && offset < self.raw_until {
            return Ok(None);
        }
        // A heading's id is `{#id}`, and Svelte's blocks are `{#if …}`.
        if open == "{#" && !rest[2..].starts_with([' ', '\n', '-']) {
            let end = rest[2..].find(['{', '}']).map(|brace| 2 + brace + 1);
            let end = end.filter(|&end| rest[2..end].ends_with("#}"));
            return Ok(end.map(|end| offset + end));
        }
        // `<!-->` is a whole comment.
        let from = if open == "<!--" { 2 } else { open.len() };
        let Some(distance) = self.budget.search(|| rest[from..].find(close)) else {
            return match open {
                // A browser shows nothing after it.
                "<!--" if percent::starts_line(text, offset) => Ok(Some(text.len())),
                "{::comment}" | "{::comment " => Err(Unclear::NeverClosed(rest_of_line(rest))),
                _ if self.budget.is_spent() => Err(Unclear::NeverClosed(rest_of_line(rest))),
                _ => Ok(None),
            };
        };
        let inside = &rest[from..][..distance];
        let end = offset + from + distance + close.len();
        // In prose, an opener that is only mentioned must not pair with another comment's end.
        if !percent::starts_line(text, offset) && inside.contains("\n\n") && inside.contains(open) {
            self.budget.count_distance(distance);
            return Ok(None);
        }
        let last = match close {
            "{:/" => "}",
            "*/" => "}}",
            _ => "",
        };
        let last_at = self.budget.search(|| text[end..].find(last));
        Ok(Some(last_at.map_or(end, |at| end + at + last.len())))
    }

    /// The end of what `tag` hides, if it hides anything.
    fn block_end(&mut self, tag: &Tag) -> Result<Option<usize>, Unclear> {
        if tag.name.starts_with('#') {
            return Ok(Some(tag.range.end));
        }
        let hides =
            HIDING_TAGS.contains(&tag.name) || (tag.is_liquid && LOGIC_TAGS.contains(&tag.name));
        if tag.is_closing || !(hides || matches!(tag.name, "raw" | "highlight")) {
            return Ok(None);
        }
        // In code, both branches of a condition are only an example.
        if hides && tag.name != "comment" && self.code.holds(tag.range.start) {
            return Ok(None);
        }
        let end = self.closing_tag_end(tag);
        match (tag.name, end) {
            ("raw", Some(end)) => self.raw_until = end,
            ("highlight", Some(end)) => self.highlighted_until = end,
            ("comment", Some(_)) => return Ok(end),
            (name, Some(_)) => {
                self.degraded.insert(name.to_owned());
                return Ok(end);
            }
            // A shortcode need not have an end.
            (name, None)
                if self.budget.is_spent()
                    || (name == "comment"
                        && tag.is_liquid
                        && !self.code.holds(tag.range.start)) =>
            {
                return Err(Unclear::NeverClosed(rest_of_line(
                    &self.text[tag.range.start..],
                )));
            }
            _ => {}
        }
        Ok(None)
    }

    fn closing_tag_end(&mut self, opening: &Tag) -> Option<usize> {
        let mut depth = 1;
        let from = opening.range.end;
        for (distance, _) in self.text[from..].match_indices('{') {
            if self.budget.is_spent() {
                break;
            }
            let Some(tag) = self.tag(from + distance) else {
                continue;
            };
            // Zola ends every shortcode with a bare `end`.
            if tag.name == opening.name || (tag.is_closing && tag.name.is_empty()) {
                depth += if tag.is_closing { -1 } else { 1 };
            }
            if depth == 0 {
                return Some(tag.range.end);
            }
        }
        self.budget.search(|| None)
    }
}

/// A shortcode or a Liquid tag.
struct Tag<'a> {
    /// Without the `/` or `end` of a closing one.
    name: &'a str,
    is_closing: bool,
    is_liquid: bool,
    range: Range<usize>,
}

impl<'a> Scanner<'a> {
    fn tag(&mut self, offset: usize) -> Option<Tag<'a>> {
        let rest = &self.text[offset..];
        let (open, close) = CALL_DELIMITERS
            .into_iter()
            .find(|(open, _)| rest.starts_with(open))?;
        // The `{%` of `{{%` starts nothing, and `{{</*` shows a shortcode as text.
        if self.text[..offset].ends_with('{') || rest[open.len()..].starts_with("/*") {
            return None;
        }
        let length = self.budget.search(|| rest[open.len()..].find(close))?;
        self.budget.count_distance(length);
        let code = rest[open.len()..][..length].trim_matches('-').trim();
        let closed = code.strip_prefix('/').or(code.strip_prefix("end"));
        let mut words = closed
            .unwrap_or(code)
            .trim_start()
            .split([' ', '\n', '\t', '(']);
        Some(Tag {
            name: words.next().unwrap_or_default(),
            is_closing: closed.is_some(),
            is_liquid: open == "{%",
            range: offset..offset + open.len() + length + close.len(),
        })
    }
}

/// A comment that starts a line takes the space after it, which could make code of what follows.
/// One that fills its line takes that, since a blank line would end a block of HTML.
fn with_its_line(text: &str, comment: Range<usize>) -> Range<usize> {
    let before = text[..comment.start].trim_end_matches([' ', '\t']);
    if !before.is_empty() && !before.ends_with('\n') {
        return comment;
    }
    let after = text[comment.end..].trim_start_matches([' ', '\t']);
    match after.strip_prefix('\n') {
        Some(later_lines) => before.len()..text.len() - later_lines.len(),
        None => comment.start..text.len() - after.len(),
    }
}

/// CommonMark's way to end a list before another, or before indented code, is a comment.
fn separates_lists(text: &str, comment: Range<usize>) -> bool {
    let next = text[comment.end..].strip_prefix("\n\n").unwrap_or_default();
    let mut starts = ["- ", "* ", "+ ", "1. ", "    "].into_iter();
    text[comment.start..].starts_with("<!--")
        && text[..comment.start].ends_with("\n\n")
        && starts.any(|start| next.starts_with(start))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn kept(text: &str, percent: Meaning) -> Result<String, Unclear> {
        let rules = CommentRules {
            percent,
            has_liquid: false,
        };
        Ok(without_comments(text, rules, &mut BTreeSet::new())?.unwrap_or(text.to_owned()))
    }

    #[test]
    fn a_stray_mark_does_not_upset_the_comments_around_it() {
        for (text, expected) in [
            ("50%% off. %% x %% End", "50%% off.  End"),
            ("In 2026%% x %% we open", "In 2026 we open"),
            ("In 2026%%x v2%% we open", "In 2026 we open"),
            ("One %%x\n\nx\n%%\n\nTwo", "One \n\nTwo"),
            ("%%x\n\nx\n\n%% Two", "Two"),
            ("<div>\n    <!-- x -->\n    <img>", "<div>\n    <img>"),
            ("- a\n  <!-- x -->\n- b", "- a\n- b"),
            ("- a\n\n<!-- x -->\n\n- b", "- a\n\n<!-- -->\n\n- b"),
            ("!!! note\n\n    A <!-- x -->", "!!! note\n\n    A "),
            ("One %% x\n\nx %%\nTwo", "One \nTwo"),
            ("- %% x\n\n  x %%\nTwo", "- \nTwo"),
            ("%%\nx\n\n    x %%\nTwo", "Two"),
            ("%% don`t %% and `code`", "and `code`"),
            (
                "A[^1]\n\n[^1]: B\n\n    C %% x %%",
                "A[^1]\n\n[^1]: B\n\n    C ",
            ),
            (
                "<div><code>a</code> %% x %%</div>",
                "<div><code>a</code> </div>",
            ),
            ("{% comment %}\n```\n{% endcomment %}\nA {# x #}", "A "),
            ("It is $5 <!-- x --> or 6$", "It is $5  or 6$"),
            ("{% if a %}x{% if b %}x{% endif %}x{% endif %}A", "A"),
        ] {
            assert_eq!(kept(text, Meaning::Comment).unwrap(), expected);
        }
    }

    #[test]
    fn marks_in_code_and_maths_stay() {
        for text in [
            "An arrow, <!--, starts one.\n\nAs in\n\n```\n<!-- a -->\n```",
            "{{< case title=a >}}b{{< /case >}}",
            "<code>a %% b</code> or <code>c %% d</code>",
            "$a %% b$ and $c %% d$",
            "a \\%% b \\%% c",
            "`<!-- a -->` and `{% comment %}`",
            "{% highlight html %}<!-- a -->{% endhighlight %}",
            "{% raw %}{% comment %}a{% endcomment %}{% endraw %}",
            "## Tides {#tides}\n\n## C# {#c}",
            "<script>a = '<!--'; b = '-->'</script>",
        ] {
            assert_eq!(kept(text, Meaning::Comment).unwrap(), text);
        }
    }

    #[test]
    fn with_no_sign_of_what_it_means_only_a_mark_that_cannot_be_an_operator_is_a_comment() {
        for text in [
            "x %% 2 and y %% 3",
            "x%%2",
            "%%TODO x",
            "%%time\na\n\n%%time\nb",
            "%% a\n\nb %% x %% c",
            "a %% b\n\n%%\nx\n%%",
            "A\n\n%%\n\nB",
        ] {
            assert!(kept(text, Meaning::Unknown).is_err(), "{text}");
            assert_eq!(kept(text, Meaning::Text).unwrap(), text);
        }
        for text in ["One %%x%% two", "One. %% x %% two", "One %% x %%\n\ntwo"] {
            assert!(
                !kept(text, Meaning::Unknown).unwrap().contains('x'),
                "{text}"
            );
        }
    }
}
