//! Reduces Hugo and Zola shortcodes, Liquid tags and `:::` directives to their content.

use std::collections::BTreeSet;
use std::ops::Range;

use pulldown_cmark::{Event, Tag};

use super::links::POST_SCHEME;
use super::scan::SearchBudget;
use super::syntax::{is_aside_name, parser};

const OPENERS: [&str; 4] = ["{{", "{%", "{:", ":::"];
/// What opens and closes Hugo's two kinds of shortcode, and a Liquid or Zola tag.
pub const CALL_DELIMITERS: [(&str, &str); 3] = [("{{<", ">}}"), ("{{%", "%}}"), ("{%", "%}")];
const HIGHLIGHT_ENDS: [&str; 4] = [
    "{% endhighlight %}",
    "{{< /highlight >}}",
    "{{< / highlight >}}",
    "{{</ highlight >}}",
];
const QUOTES: [char; 2] = ['"', '\''];

/// `None` if the text has nothing of the kind. The names of the shortcodes that were lost are added
/// to `degraded`.
pub fn strip(text: &str, degraded: &mut BTreeSet<String>) -> Option<String> {
    if !OPENERS.iter().any(|opener| text.contains(opener)) {
        return None;
    }
    let mut code = code_ranges(text).into_iter().peekable();
    let mut stripper = Stripper {
        budget: SearchBudget::default(),
        degraded,
        open_asides: 0,
    };
    let mut out = String::with_capacity(text.len());
    let mut offset = 0;
    while let Some(distance) = text[offset..].find(['{', ':']) {
        out.push_str(&text[offset..offset + distance]);
        offset += distance;
        while code.next_if(|range| range.end <= offset).is_some() {}
        let is_in_code = code.peek().is_some_and(|range| range.start <= offset);

        let rest = &text[offset..];
        let replacement = if let Some(escaped) = stripper.escaped(rest) {
            Some(escaped)
        } else if is_in_code {
            None
        } else if rest.starts_with(":::") && is_at_line_start(&out) {
            stripper.directive(rest)
        } else {
            stripper.shortcode(rest)
        };
        if let Some(replacement) = replacement {
            out.push_str(&replacement.text);
            offset += replacement.length;
        } else {
            out.push_str(&rest[..1]);
            offset += 1;
        }
    }
    out.push_str(&text[offset..]);
    out.push_str(&"\n\n</aside>\n".repeat(stripper.open_asides));
    Some(out)
}

/// Where the code spans and code blocks are, in order.
fn code_ranges(text: &str) -> Vec<Range<usize>> {
    let events = parser(text).into_offset_iter();
    events
        .filter(|(event, _)| matches!(event, Event::Code(_) | Event::Start(Tag::CodeBlock(_))))
        .map(|(_, range)| range)
        .collect()
}

fn is_at_line_start(out: &str) -> bool {
    let before = out.trim_end_matches([' ', '\t']);
    before.is_empty() || before.ends_with('\n')
}

/// What to write in place of the next `length` bytes of the source.
struct Replacement {
    text: String,
    length: usize,
}

impl Replacement {
    fn new(text: impl Into<String>, length: usize) -> Self {
        Self {
            text: text.into(),
            length,
        }
    }
}

/// The text between two delimiters.
struct Delimited<'a> {
    inner: &'a str,
    /// With both delimiters.
    length: usize,
}

impl<'a> Delimited<'a> {
    /// Without the hyphens by which a template trims the white space around it.
    fn code(&self) -> &'a str {
        self.inner.trim_matches('-').trim()
    }
}

/// A shortcode or a Liquid tag.
struct Call<'a> {
    name: &'a str,
    arguments: &'a str,
    /// Whether it is written like `/note` or `endnote`.
    is_closing: bool,
}

impl<'a> Call<'a> {
    fn parse(code: &'a str) -> Option<Self> {
        let call = code.trim_start_matches(['/', ' ']);
        let name_end = call.find(|c: char| !c.is_alphanumeric() && !"_-.".contains(c));
        let (name, arguments) = call.split_at(name_end.unwrap_or(call.len()));
        if name.is_empty() {
            return None;
        }
        Some(Self {
            name,
            arguments,
            is_closing: code.starts_with('/') || code.starts_with("end"),
        })
    }

    /// Empty if there is none.
    fn first_argument(&self) -> &'a str {
        let first = self.arguments.split_whitespace().next();
        first.unwrap_or_default().trim_matches(QUOTES)
    }

    fn named_argument(&self, name: &str) -> Option<&'a str> {
        let (_, rest) = self.arguments.split_once(&format!("{name}=\""))?;
        rest.split('"').next()
    }
}

/// Each method looks at the start of its `text`, and gives `None` to leave that as it is.
struct Stripper<'a> {
    budget: SearchBudget,
    degraded: &'a mut BTreeSet<String>,
    open_asides: usize,
}

impl Stripper<'_> {
    fn delimited<'t>(&mut self, text: &'t str, open: &str, close: &str) -> Option<Delimited<'t>> {
        let rest = text.strip_prefix(open)?;
        let end = self.budget.search(|| rest.find(close))?;
        self.budget.count_distance(end);
        Some(Delimited {
            inner: &rest[..end],
            length: open.len() + end + close.len(),
        })
    }

    /// The escapes that show a shortcode as text, which generators apply inside code too.
    fn escaped(&mut self, text: &str) -> Option<Replacement> {
        if let Some(shown) = self.delimited(text, "{{</*", "*/>}}") {
            let shortcode = ["{{<", shown.inner, ">}}"].concat();
            return Some(Replacement::new(shortcode, shown.length));
        }
        let raw = self.delimited(text, "{% raw %}", "{% endraw %}")?;
        Some(Replacement::new(raw.inner, raw.length))
    }

    /// A line such as `:::note[Title]` opens an aside, and one of only colons closes it.
    fn directive(&mut self, text: &str) -> Option<Replacement> {
        let line = text.lines().next()?;
        let label = line.trim_start_matches(':').trim();
        if label.is_empty() {
            if self.open_asides == 0 {
                return None;
            }
            self.open_asides -= 1;
            return Some(Replacement::new("</aside>\n", line.len()));
        }
        self.open_asides += 1;
        let html = match directive_title(label) {
            "" => "<aside>\n".to_owned(),
            title => format!("<aside><b>{}</b>\n", html_escape::encode_text(title)),
        };
        Some(Replacement::new(html, line.len()))
    }

    fn shortcode(&mut self, text: &str) -> Option<Replacement> {
        for (open, close) in CALL_DELIMITERS {
            if let Some(tag) = self.delimited(text, open, close) {
                let mut replacement = self.call(&Call::parse(tag.code())?, &text[tag.length..])?;
                replacement.length += tag.length;
                return Some(replacement);
            }
        }
        if let Some(output) = self.delimited(text, "{{", "}}") {
            return Some(Replacement::new(self.output(output.code())?, output.length));
        }
        let list = self.delimited(text, "{:", "}")?;
        is_attribute_list(list.inner).then(|| Replacement::new("", list.length))
    }

    /// The length of the replacement is how much it takes of what comes `after` the call.
    fn call(&mut self, call: &Call, after: &str) -> Option<Replacement> {
        let first = call.first_argument();
        let text = match call.name {
            "highlight" if !call.is_closing => return self.code_block(first, after),
            "ref" | "relref" | "post_url" | "link" if !first.is_empty() => {
                format!("{POST_SCHEME}{first}")
            }
            "figure" if let Some(image) = figure(call) => image,
            _ => self.unknown_call(call, after).to_owned(),
        };
        Some(Replacement::new(text, 0))
    }

    /// A fenced block, for all that comes before the end of a `highlight`.
    fn code_block(&mut self, language: &str, text: &str) -> Option<Replacement> {
        let end = self.budget.search(|| find_highlight_end(text))?;
        let code = text[..end.start]
            .replace("{% raw %}", "")
            .replace("{% endraw %}", "");
        // Four backticks, since the code may have a fence of three.
        let block = format!("````{language}\n{}\n````", code.trim_matches('\n'));
        Some(Replacement::new(block, end.end))
    }

    /// One that wraps a side note becomes an aside. Any other leaves nothing.
    fn unknown_call(&mut self, call: &Call, after: &str) -> &'static str {
        if !call.is_closing {
            self.degraded.insert(call.name.to_owned());
        }
        let is_aside = is_aside_name(call.name.trim_start_matches("end"));
        if !is_aside || !after.starts_with('\n') {
            ""
        } else if call.is_closing {
            self.open_asides = self.open_asides.saturating_sub(1);
            "</aside>\n"
        } else if self.has_closing_tag(call.name, after) {
            self.open_asides += 1;
            "<aside>\n"
        } else {
            // One with no closing tag holds its text in its arguments.
            ""
        }
    }

    fn has_closing_tag(&mut self, name: &str, text: &str) -> bool {
        let closes = |&at: &usize| text[..at].ends_with('/') || text[..at].ends_with("end");
        let find = || text.match_indices(name).map(|(at, _)| at).find(closes);
        let Some(distance) = self.budget.search(find) else {
            return false;
        };
        self.budget.count_distance(distance);
        true
    }

    /// What `{{ code }}` leaves. Unless it is clearly Liquid's or Zola's, it is the author's text.
    fn output<'t>(&mut self, code: &'t str) -> Option<&'t str> {
        let (value, filters) = code.split_once('|').unwrap_or((code, ""));
        let value = value.trim();
        // Such as {{ "/about/" | relative_url }}.
        if filters.contains("_url") && value.starts_with(QUOTES) {
            return Some(value.trim_matches(QUOTES));
        }
        // The link that follows gets the site's base path when it is resolved.
        if matches!(value, "site.baseurl" | "site.url") {
            return Some("");
        }
        let name = match code.split_once('(') {
            Some((function, _)) if code.ends_with(')') => function,
            _ if value.starts_with("site.") || value.starts_with("page.") => value,
            _ => return None,
        };
        let is_name_char = |c: char| c.is_alphanumeric() || "_.".contains(c);
        if name.is_empty() || !name.chars().all(is_name_char) {
            return None;
        }
        self.degraded.insert(name.to_owned());
        Some("")
    }
}

/// The `Title` of `note[Title]{.class}` or `note Title`. It may be empty.
fn directive_title(label: &str) -> &str {
    let rest = label.trim_start_matches(|c: char| c.is_alphanumeric() || c == '-');
    let title = rest.split_once('{').map_or(rest, |(title, _)| title);
    title.trim_matches([' ', '[', ']'])
}

/// Whether it is the inside of one of kramdown's attribute lists, such as `{: .note}`.
fn is_attribute_list(inner: &str) -> bool {
    let has_attributes = inner.trim_start().starts_with(['.', '#']) || inner.contains("=\"");
    (has_attributes || inner == "toc") && !inner.contains('\n')
}

/// Hugo's `figure` as a Markdown image.
fn figure(call: &Call) -> Option<String> {
    let source = call.named_argument("src")?;
    let alt = call
        .named_argument("alt")
        .or_else(|| call.named_argument("caption"))
        .unwrap_or_default();
    Some(format!("![{}](<{source}>)", alt.replace(['[', ']'], "")))
}

fn find_highlight_end(text: &str) -> Option<Range<usize>> {
    text.match_indices('{').find_map(|(start, _)| {
        let mut ends = HIGHLIGHT_ENDS.into_iter();
        let end = ends.find(|end| text[start..].starts_with(end))?;
        Some(start..start + end.len())
    })
}
