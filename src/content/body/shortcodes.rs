//! Reduces Hugo and Zola shortcodes, Liquid tags and `:::` directives to their content.

use std::collections::BTreeSet;
use std::ops::Range;

use pulldown_cmark::{Event, Tag};

use super::links::BY_NAME;
use super::scan::Patience;
use super::{is_alert, parser};

/// `None` if the text has nothing of the kind.
pub fn strip(text: &str, degraded: &mut BTreeSet<String>) -> Option<String> {
    if !["{{", "{%", "{:", ":::"]
        .iter()
        .any(|opener| text.contains(opener))
    {
        return None;
    }
    let mut code = code_ranges(text).into_iter().peekable();
    let mut stripper = Stripper {
        patience: Patience::default(),
        degraded,
        open_asides: 0,
    };
    let (mut out, mut at) = (String::with_capacity(text.len()), 0);
    while let Some(found) = text[at..].find(['{', ':']) {
        out.push_str(&text[at..at + found]);
        at += found;
        while code.next_if(|range| range.end <= at).is_some() {}
        let rest = &text[at..];
        let replaced = if let Some(escaped) = stripper.escaped(rest) {
            Some(escaped)
        } else if code.peek().is_some_and(|range| range.start <= at) {
            None
        } else if rest.starts_with(":::")
            && matches!(
                out.trim_end_matches([' ', '\t']).chars().last(),
                None | Some('\n')
            )
        {
            stripper.directive(rest)
        } else {
            stripper.shortcode(rest)
        };
        let (replacement, length) = replaced.unwrap_or_else(|| (rest[..1].to_owned(), 1));
        out.push_str(&replacement);
        at += length;
    }
    Some(out + &text[at..] + &"\n\n</aside>\n".repeat(stripper.open_asides))
}

fn code_ranges(text: &str) -> Vec<Range<usize>> {
    let events = parser(text).into_offset_iter();
    events
        .filter(|(event, _)| matches!(event, Event::Code(_) | Event::Start(Tag::CodeBlock(_))))
        .map(|(_, range)| range)
        .collect()
}

/// What to write, and how many bytes of the source it stands for.
type Replacement = Option<(String, usize)>;

struct Stripper<'a> {
    patience: Patience,
    degraded: &'a mut BTreeSet<String>,
    open_asides: usize,
}

impl Stripper<'_> {
    /// The trimmed text between `open` at the start of `text` and `close`, and the length of it all.
    fn between<'t>(&mut self, text: &'t str, open: &str, close: &str) -> Option<(&'t str, usize)> {
        let inner = text.strip_prefix(open)?;
        let end = self.patience.attempt(|| inner.find(close))?;
        self.patience.note_distance(end);
        Some((&inner[..end], open.len() + end + close.len()))
    }

    /// The escapes that show a shortcode as text, which generators apply inside code too.
    fn escaped(&mut self, text: &str) -> Replacement {
        if let Some((inner, length)) = self.between(text, "{{</*", "*/>}}") {
            return Some((format!("{{{{<{inner}>}}}}"), length));
        }
        self.between(text, "{% raw %}", "{% endraw %}")
            .map(|(inner, length)| (inner.to_owned(), length))
    }

    fn directive(&mut self, text: &str) -> Replacement {
        let line = text.lines().next()?;
        let label = line.trim_start_matches(':').trim();
        if label.is_empty() {
            return (self.open_asides > 0).then(|| (self.aside(false), line.len()));
        }
        let title = label
            .trim_start_matches(|c: char| c.is_alphanumeric() || c == '-')
            .split('{')
            .next()?
            .trim_matches([' ', '[', ']']);
        let title = if title.is_empty() {
            String::new()
        } else {
            format!("<b>{}</b>", html_escape::encode_text(title))
        };
        Some((
            format!("{}{title}\n", self.aside(true).trim_end()),
            line.len(),
        ))
    }

    fn aside(&mut self, opens: bool) -> String {
        self.open_asides = if opens {
            self.open_asides + 1
        } else {
            self.open_asides.saturating_sub(1)
        };
        if opens { "<aside>\n" } else { "</aside>\n" }.to_owned()
    }

    fn shortcode(&mut self, text: &str) -> Replacement {
        for (open, close) in [("{{<", ">}}"), ("{{%", "%}}"), ("{%", "%}")] {
            if let Some((inner, length)) = self.between(text, open, close) {
                let (replacement, more) =
                    self.call(inner.trim_matches('-').trim(), &text[length..])?;
                return Some((replacement, length + more));
            }
        }
        if let Some((inner, length)) = self.between(text, "{{", "}}") {
            return self
                .output(inner.trim_matches('-').trim())
                .map(|replacement| (replacement, length));
        }
        // Kramdown's attribute lists, such as {: .note}.
        let (inner, length) = self.between(text, "{:", "}")?;
        let is_list =
            inner.trim_start().starts_with(['.', '#']) || inner.contains("=\"") || inner == "toc";
        (is_list && !inner.contains('\n')).then(|| (String::new(), length))
    }

    /// A shortcode or Liquid tag. The length returned is how much of `after` it also takes.
    fn call(&mut self, call: &str, after: &str) -> Replacement {
        let is_closing = call.starts_with('/') || call.starts_with("end");
        let call = call.trim_start_matches(['/', ' ']);
        let (name, arguments) = call.split_at(
            call.find(|c: char| !c.is_alphanumeric() && !"_-.".contains(c))
                .unwrap_or(call.len()),
        );
        let first = arguments
            .split_whitespace()
            .next()
            .unwrap_or_default()
            .trim_matches(['"', '\'']);
        let replacement = match name {
            "" => return None,
            "ref" | "relref" | "post_url" | "link" if !first.is_empty() => {
                format!("{BY_NAME}{first}")
            }
            "highlight" if !is_closing => {
                let ends = [
                    "{% endhighlight %}",
                    "{{< /highlight >}}",
                    "{{< / highlight >}}",
                    "{{</ highlight >}}",
                ];
                let block = self.patience.attempt(|| {
                    after.match_indices('{').find_map(|(at, _)| {
                        Some((
                            at,
                            ends.iter()
                                .find(|end| after[at..].starts_with(**end))?
                                .len(),
                        ))
                    })
                });
                let (end, length) = block?;
                let code = after[..end]
                    .replace("{% raw %}", "")
                    .replace("{% endraw %}", "");
                return Some((
                    format!("````{first}\n{}\n````", code.trim_matches('\n')),
                    end + length,
                ));
            }
            "comment" if !is_closing => {
                return self
                    .between(after, "", "{% endcomment %}")
                    .map(|(_, length)| (String::new(), length));
            }
            "figure" if let Some(source) = argument(arguments, "src") => {
                let alt = argument(arguments, "alt")
                    .or_else(|| argument(arguments, "caption"))
                    .unwrap_or_default();
                format!("![{}](<{source}>)", alt.replace(['[', ']'], ""))
            }
            _ => {
                if !is_closing {
                    self.degraded.insert(name.to_owned());
                }
                // One with no closing tag holds its text in its arguments.
                let is_block = is_alert(name.trim_start_matches("end")) && after.starts_with('\n');
                if is_block && (is_closing || self.is_closed(name, after)) {
                    self.aside(!is_closing)
                } else {
                    String::new()
                }
            }
        };
        Some((replacement, 0))
    }

    fn is_closed(&mut self, name: &str, after: &str) -> bool {
        let is_closer = |&at: &usize| after[..at].ends_with('/') || after[..at].ends_with("end");
        let closer = self
            .patience
            .attempt(|| after.match_indices(name).map(|(at, _)| at).find(is_closer));
        closer
            .inspect(|&at| self.patience.note_distance(at))
            .is_some()
    }

    /// `{{ … }}`. Unless it is clearly Liquid's or Zola's, it is the author's text.
    fn output(&mut self, code: &str) -> Option<String> {
        let (value, filters) = code.split_once('|').unwrap_or((code, ""));
        let value = value.trim();
        if filters.contains("_url") && value.starts_with(['"', '\'']) {
            return Some(value.trim_matches(['"', '\'']).to_owned());
        } else if matches!(value, "site.baseurl" | "site.url") {
            return Some(String::new());
        }
        let name = match code.split_once('(') {
            Some((name, _)) if code.ends_with(')') => name,
            _ if value.starts_with("site.") || value.starts_with("page.") => value,
            _ => return None,
        };
        let is_name = !name.is_empty()
            && name
                .chars()
                .all(|c| c.is_alphanumeric() || "_.".contains(c));
        is_name.then(|| {
            self.degraded.insert(name.to_owned());
            String::new()
        })
    }
}

fn argument<'a>(arguments: &'a str, key: &str) -> Option<&'a str> {
    arguments
        .split_once(&format!("{key}=\""))?
        .1
        .split('"')
        .next()
}
