//! Follows fenced code blocks from line to line.

#[derive(Default)]
pub struct Fences {
    open: Option<Fence>,
}

/// A run of backticks, tildes or dollar signs.
#[derive(Clone, Copy)]
struct Fence {
    mark: char,
    length: usize,
}

impl Fences {
    /// Whether the next `line` is a fence or lies between two. Display maths counts as code.
    pub fn is_code(&mut self, line: &str) -> bool {
        let text = line.trim_start_matches([' ', '\t', '>']);
        let Some(open) = self.open else {
            self.open = Fence::opening(text);
            return self.open.is_some();
        };
        if open.is_closed_by(text) {
            self.open = None;
        }
        true
    }
}

impl Fence {
    fn opening(line: &str) -> Option<Self> {
        // A block may start on the line of a list item's marker.
        let text = line.trim_start_matches(|c: char| c.is_ascii_digit() || "-*+.) ".contains(c));
        let (fence, info) = Self::split(text)?;
        let opens = match fence.mark {
            '$' => fence.length == 2 && info.trim().is_empty(),
            // With more backticks after it, it is a code span.
            _ => fence.length >= 3 && !info.contains('`'),
        };
        opens.then_some(fence)
    }

    fn is_closed_by(self, line: &str) -> bool {
        Self::split(line).is_some_and(|(fence, after)| {
            fence.mark == self.mark && fence.length >= self.length && after.trim().is_empty()
        })
    }

    /// The run at the start of `text`, and what follows it.
    fn split(text: &str) -> Option<(Self, &str)> {
        let mark = text
            .chars()
            .next()
            .filter(|c| matches!(c, '`' | '~' | '$'))?;
        let after = text.trim_start_matches(mark);
        let length = text.len() - after.len();
        Some((Self { mark, length }, after))
    }
}
