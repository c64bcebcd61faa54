//! The layers of `background` and `mask`.

use std::sync::Arc;

use super::values::{Context, unless};
use super::{BlendMode, keywords};
use crate::render::css::gradient::{self, Gradient};
use crate::render::css::length::Length;
use crate::render::css::token::{Token, keyword, single};
use crate::render::notice::Subject;
use crate::render::resource::Resource;

keywords!(BoxEdge { Border = "border-box", Padding = "padding-box", Content = "content-box", Text = "text" });
keywords!(Repeat { Tiled = "repeat", Once = "no-repeat", Round = "round", Space = "space" });

#[derive(Clone, Debug)]
pub enum ImageValue {
    Gradient(Arc<Gradient>),
    File {
        url: Box<str>,
        from: Option<Resource>,
        at: Subject,
    },
}

#[derive(Clone, Debug)]
pub enum TileSize {
    Cover,
    Contain,
    /// `None` is `auto`.
    Sides(Option<Length>, Option<Length>),
}

/// One list per longhand. `images` sets the number of layers, and shorter lists repeat.
#[derive(Clone, Default)]
pub struct Layers {
    pub images: Vec<Option<ImageValue>>,
    pub xs: Vec<Length>,
    pub ys: Vec<Length>,
    pub sizes: Vec<TileSize>,
    pub repeats: Vec<[Repeat; 2]>,
    pub origins: Vec<BoxEdge>,
    pub clips: Vec<BoxEdge>,
    /// Whether each is placed against the card rather than the box.
    pub fixed: Vec<bool>,
    pub blends: Vec<BlendMode>,
}

impl Layers {
    pub fn new(origin: BoxEdge) -> Self {
        Self {
            images: vec![None],
            xs: vec![Length::default()],
            ys: vec![Length::default()],
            sizes: vec![TileSize::Sides(None, None)],
            repeats: vec![[Repeat::Tiled; 2]],
            origins: vec![origin],
            clips: vec![BoxEdge::Border],
            fixed: vec![false],
            blends: vec![BlendMode::Normal],
        }
    }

    pub fn has_image(&self) -> bool {
        self.images.iter().any(Option::is_some)
    }
}

pub fn repeat(tokens: &[Token]) -> Option<[Repeat; 2]> {
    match keyword(tokens) {
        Some("repeat-x") => Some([Repeat::Tiled, Repeat::Once]),
        Some("repeat-y") => Some([Repeat::Once, Repeat::Tiled]),
        Some(_) => Some([Repeat::parse(tokens)?; 2]),
        None => Some([
            Repeat::parse(tokens.get(..1)?)?,
            Repeat::parse(&tokens[1..])?,
        ]),
    }
}

impl Context<'_> {
    pub fn image(&self, tokens: &[Token]) -> Option<Option<ImageValue>> {
        unless("none", tokens, |tokens| match single(tokens)? {
            Token::Url(url) => Some(ImageValue::File {
                url: url.clone(),
                from: self.file.cloned(),
                at: self.at.clone(),
            }),
            token => gradient::parse(token, self.current_color, &self.units)
                .map(|it| ImageValue::Gradient(it.into())),
        })
    }

    /// Only the usual way to get a gradient border: `border-image: linear-gradient(…) 1`.
    pub fn border_image(&self, tokens: &[Token]) -> Option<Option<ImageValue>> {
        match tokens {
            [none] if none.is("none") => Some(None),
            [Token::Function(..)] => self.image(tokens),
            _ => None,
        }
    }

    pub fn tile_size(&self, tokens: &[Token]) -> Option<TileSize> {
        let side = |tokens: &[Token]| unless("auto", tokens, |tokens| self.extent(tokens));
        match (keyword(tokens), tokens.len()) {
            (Some("cover"), _) => Some(TileSize::Cover),
            (Some("contain"), _) => Some(TileSize::Contain),
            (_, 1) => Some(TileSize::Sides(side(tokens)?, None)),
            (_, 2) => Some(TileSize::Sides(side(&tokens[..1])?, side(&tokens[1..])?)),
            _ => None,
        }
    }
}
