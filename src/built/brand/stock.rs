//! Knows the icons that generators and their starters come with, which are no site's logo.

use ogbuild_render::Resource;

use super::markup::words;
use crate::page::options::Color;
use crate::theme::Bitmap;

/// A file that is named after one of these is its logo.
const GENERATORS: [&str; 17] = [
    "astro",
    "docusaurus",
    "eleventy",
    "gatsby",
    "hexo",
    "hugo",
    "jekyll",
    "mkdocs",
    "next",
    "nuxt",
    "quarto",
    "rust",
    "sphinx",
    "svelte",
    "vercel",
    "vite",
    "vitepress",
];
/// What else the name of such a file has in it.
const ICON_WORDS: [&str; 6] = ["logo", "icon", "favicon", "apple", "touch", "mini"];

/// Each owner, and text from its SVG file that survives minifying.
const SVG_EXCERPTS: [(&str, &str); 4] = [
    ("astro", "M50.4 78.5a75.1 75.1 0 0 0-28.5 6.9"),
    ("docusaurus", "M99 52h84v34H99z"),
    ("starlight", "M81 36 64 0 47 36l-1 2-9-10"),
    ("svelte", "<title>svelte-logo</title>"),
];

/// Each owner, and the `cells` and `color` of its icon's [`Fingerprint`].
const FINGERPRINTS: [(&str, u128, [u8; 3]); 9] = [
    ("chirpy", 0x0220380f03e07e0780700e0180fe1fc, [209, 210, 203]),
    ("gatsby", 0x03e0c6272dff7ff78d7dd76908d60f8, [162, 131, 193]),
    ("mdbook", 0x03f8ff1ac31a7f1ae35aef5fe2003fc, [125, 125, 125]),
    ("mdbook", 0x03f8ff1cc39a7f5ce35aff5fe2003fc, [93, 93, 93]),
    ("mkdocs", 0x03e0fe3defbfc9f83e0760cff8fe070, [135, 134, 134]),
    ("next", 0x0000381fc7fcef9ef3ee7fc7f038000, [156, 156, 156]),
    (
        "rustdoc",
        0x01c0fe3067f5b6e7dfdb79cc18fe070,
        [121, 121, 121],
    ),
    (
        "tailwind",
        0x0044198771fe7b9ee3b8ee198220000,
        [177, 236, 245],
    ),
    ("tailwind", 0x1ffffffcdf13c0701c0793f6fffffff, [11, 42, 47]),
];

/// The cells along each side of a fingerprint, which must all fit in its bits.
const GRID: usize = 11;
const MAX_DIFFERENT_CELLS: u32 = 9;
const MAX_CHANNEL_DIFFERENCE: u8 = 14;

/// Whether a file is a stock icon. On its owner's own site it is not.
pub fn is_stock(file: &Resource, bitmap: &Bitmap, site_name: &str) -> bool {
    let text = str::from_utf8(file.bytes()).unwrap_or_default();
    let fingerprint = Fingerprint::of(bitmap);
    let by_excerpt = SVG_EXCERPTS
        .iter()
        .filter(|(_, excerpt)| text.contains(excerpt));
    let by_look = (FINGERPRINTS.iter())
        .filter(|&&(_, cells, color)| fingerprint.is_like(&Fingerprint { cells, color }));
    let mut owners = (by_excerpt.map(|(owner, _)| *owner))
        .chain(by_look.map(|(owner, ..)| *owner))
        .chain(named_generator(file.name()));
    owners.any(|owner| !site_name.to_lowercase().contains(owner))
}

fn named_generator(path: &str) -> Option<&'static str> {
    let name = path.rsplit('/').next()?;
    let mut telling = words(name.split('.').next()?);
    // A word with a digit in it is a size or a hash.
    telling.retain(|word| !ICON_WORDS.contains(&&**word) && word.chars().all(char::is_alphabetic));
    GENERATORS
        .into_iter()
        .find(|generator| telling == [*generator])
}

/// How a picture looks on white. Generators resize their icons, so their bytes differ.
struct Fingerprint {
    /// A bit for each cell of a grid, which is set if that is darker than the whole.
    cells: u128,
    /// The mean colour.
    color: [u8; 3],
}

impl Fingerprint {
    fn of(bitmap: &Bitmap) -> Self {
        let mut cells = vec![Vec::new(); GRID * GRID];
        for (index, &pixel) in bitmap.pixels.iter().enumerate() {
            let column = index % bitmap.width * GRID / bitmap.width;
            let row = index / bitmap.width * GRID / bitmap.height;
            cells[row * GRID + column].push(Color::WHITE.under(pixel).0);
        }
        let means: Vec<[u8; 3]> = cells.iter().map(|cell| mean(cell)).collect();
        let color = mean(&means);
        let brightness = |color: [u8; 3]| color.into_iter().map(u32::from).sum::<u32>();
        let is_darker = |cell: &[u8; 3]| u128::from(brightness(*cell) < brightness(color));
        Self {
            cells: means
                .iter()
                .fold(0, |bits, cell| bits << 1 | is_darker(cell)),
            color,
        }
    }

    fn is_like(&self, other: &Self) -> bool {
        let mut channels = self.color.into_iter().zip(other.color);
        (self.cells ^ other.cells).count_ones() <= MAX_DIFFERENT_CELLS
            && channels.all(|(a, b)| a.abs_diff(b) <= MAX_CHANNEL_DIFFERENCE)
    }
}

fn mean(colors: &[[u8; 3]]) -> [u8; 3] {
    std::array::from_fn(|channel| {
        let sum: usize = colors.iter().map(|color| usize::from(color[channel])).sum();
        (sum / colors.len().max(1)) as u8
    })
}
