//! The pattern that gives each row its URL, such as `/cities/{name}/`.

pub struct UrlPattern<'a> {
    pub pieces: Vec<Piece<'a>>,
    /// The first field that it names, by which a spreadsheet's header is found.
    pub key_field: &'a str,
}

#[derive(Clone, Copy)]
pub enum Piece<'a> {
    Literal(&'a str),
    Field(&'a str),
}

impl<'a> UrlPattern<'a> {
    /// `None` unless it names a field, and all of its braces are closed and hold a name.
    pub fn parse(pattern: &'a str) -> Option<Self> {
        let mut pieces = Vec::new();
        let mut fields = Vec::new();
        for (index, text) in pattern.split(['{', '}']).enumerate() {
            // Every second piece lies between two braces.
            if index % 2 == 0 {
                pieces.push(Piece::Literal(text));
            } else {
                pieces.push(Piece::Field(text));
                fields.push(text);
            }
        }
        if fields.contains(&"") || pattern.matches('}').count() != fields.len() {
            return None;
        }
        Some(Self {
            pieces,
            key_field: fields.first()?,
        })
    }

    pub fn fields(&self) -> impl Iterator<Item = &str> {
        self.pieces.iter().filter_map(|piece| match *piece {
            Piece::Field(name) => Some(name),
            Piece::Literal(_) => None,
        })
    }
}
