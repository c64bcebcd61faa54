//! Finds the line of each row in one pass over the file.

/// Gives the lines of offsets that only grow.
pub struct LineCounter<'a> {
    text: &'a [u8],
    /// The offset that `line` is the line of.
    offset: usize,
    line: usize,
}

impl<'a> LineCounter<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            text: text.as_bytes(),
            offset: 0,
            line: 1,
        }
    }

    /// Blank lines at `offset` are passed over.
    pub fn line_at(&mut self, offset: usize) -> usize {
        let is_newline = |byte: &&u8| **byte == b'\n';
        let offset = offset + self.text[offset..].iter().take_while(is_newline).count();
        let passed = &self.text[self.offset..offset];
        self.line += passed.iter().filter(is_newline).count();
        self.offset = offset;
        self.line
    }
}
