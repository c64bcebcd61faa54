//! The record of which files ogbuild wrote. It is deployed with the site, so it holds no paths.

use std::fmt;

use sha2::{Digest, Sha256};

pub const HEADER: &str = "ogbuild record 1";

/// A one-way hash of a path. A fast hash would not do: those can be run backwards on short input.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PathHash(u128);

impl PathHash {
    pub fn of(path: &str) -> Self {
        Self(
            Sha256::digest(path)
                .iter()
                .take(16)
                .fold(0, |hash, &byte| hash << 8 | u128::from(byte)),
        )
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
}

const KIND_NAMES: [(Kind, &str); 4] = [
    (Kind::Card, "card"),
    (Kind::Page, "page"),
    (Kind::Asset, "asset"),
    (Kind::Site, "site"),
];

/// "ogbuild wrote these contents to this path."
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Claim {
    pub path: PathHash,
    pub contents: u128,
    /// The post it was made from, or zero.
    pub source: PathHash,
    pub kind: Kind,
}

impl Claim {
    /// `None` for a damaged line, such as one cut short by a kill.
    pub fn parse(line: &str) -> Option<Self> {
        let mut fields = line.split_whitespace();
        let mut hash = || u128::from_str_radix(fields.next()?, 16).ok();
        let (path, contents, source) = (PathHash(hash()?), hash()?, PathHash(hash()?));
        let name = fields.next()?;
        Some(Self {
            path,
            contents,
            source,
            kind: KIND_NAMES.iter().find(|(_, known)| *known == name)?.0,
        })
    }
}

impl fmt::Display for Claim {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(
            out,
            "{:032x} {:032x} {:032x} {}",
            self.path.0, self.contents, self.source.0, KIND_NAMES[self.kind as usize].1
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

    pub fn covers(&self, path: PathHash, contents: u128) -> bool {
        self.at(path).iter().any(|claim| claim.contents == contents)
    }
}

impl fmt::Display for Record {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "{HEADER}")?;
        self.0.iter().try_for_each(|claim| writeln!(out, "{claim}"))
    }
}
