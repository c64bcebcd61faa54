//! The record of which files ogbuild wrote. It is deployed with the site, so it holds no paths.

use std::fmt;

use sha2::{Digest, Sha256};

pub const HEADER: &str = "ogbuild record 1";

/// A one-way hash of a path. A fast hash would not do: those can be run backwards on short input.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PathHash(u128);

impl PathHash {
    pub fn of(path: &str) -> Self {
        let mut start = [0; 16];
        start.copy_from_slice(&Sha256::digest(path)[..16]);
        Self(u128::from_be_bytes(start))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Card,
    Page,
    /// A file that posts refer to.
    Asset,
    /// A static file, the sitemap or robots.txt.
    Site,
    /// A file that took the place of the generator's own. That one is gone, so this is never
    /// removed.
    Replacement,
}

impl Kind {
    const ALL: [Self; 5] = [
        Self::Card,
        Self::Page,
        Self::Asset,
        Self::Site,
        Self::Replacement,
    ];

    fn name(self) -> &'static str {
        match self {
            Self::Card => "card",
            Self::Page => "page",
            Self::Asset => "asset",
            Self::Site => "site",
            Self::Replacement => "replacement",
        }
    }
}

/// "ogbuild wrote these contents to this path."
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Claim {
    pub path: PathHash,
    /// The hash of the contents.
    pub contents: u128,
    /// The post that it was made from, or zero.
    pub source: PathHash,
    pub kind: Kind,
}

impl Claim {
    /// `None` for a damaged line, such as one cut short by a kill.
    pub fn parse(line: &str) -> Option<Self> {
        let mut fields = line.split_whitespace();
        let path = PathHash(parse_hash(fields.next()?)?);
        let contents = parse_hash(fields.next()?)?;
        let source = PathHash(parse_hash(fields.next()?)?);
        let name = fields.next()?;
        let kind = Kind::ALL.into_iter().find(|kind| kind.name() == name)?;
        Some(Self {
            path,
            contents,
            source,
            kind,
        })
    }
}

fn parse_hash(text: &str) -> Option<u128> {
    u128::from_str_radix(text, 16).ok()
}

impl fmt::Display for Claim {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let kind = self.kind.name();
        write!(
            out,
            "{:032x} {:032x} {:032x} {kind}",
            self.path.0, self.contents, self.source.0
        )
    }
}

/// Sorted claims. After a killed build a path can have several, and any of them may be true.
#[derive(Default)]
pub struct Record(Vec<Claim>);

impl Record {
    pub fn new(mut claims: Vec<Claim>) -> Self {
        claims.sort_unstable();
        claims.dedup();
        Self(claims)
    }

    pub fn claims(&self) -> &[Claim] {
        &self.0
    }

    pub fn at(&self, path: PathHash) -> &[Claim] {
        let rest = &self.0[self.0.partition_point(|claim| claim.path < path)..];
        &rest[..rest.partition_point(|claim| claim.path == path)]
    }

    /// The claim that ogbuild wrote these contents to this path, if there is one.
    pub fn find(&self, path: PathHash, contents: u128) -> Option<&Claim> {
        self.at(path)
            .iter()
            .find(|claim| claim.contents == contents)
    }
}

impl fmt::Display for Record {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "{HEADER}")?;
        for claim in &self.0 {
            writeln!(out, "{claim}")?;
        }
        Ok(())
    }
}
