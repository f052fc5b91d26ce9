//! The configs, and how `eglChooseConfig` selects and sorts them (EGL 1.5, section 3.4.1).

use std::cmp::Reverse;

use glkit_gles::{Surface, SurfaceColor, SurfaceFormat};

use crate::error::{Result, bad_attribute};
use crate::x11::TRUE_COLOR;
use crate::{Attribute, egl};

/// The greatest width and height of a surface.
pub const MAX_SIZE: i32 = Surface::MAX_SIDE as i32;

const COLORS: [(SurfaceColor, [i32; 4]); 3] = [
    (SurfaceColor::Rgba8, [8, 8, 8, 8]),
    (SurfaceColor::Rgb8, [8, 8, 8, 0]),
    (SurfaceColor::Rgb565, [5, 6, 5, 0]),
];
const DEPTHS_AND_STENCILS: [(u8, bool); 4] = [(0, false), (16, false), (24, false), (24, true)];
const COUNT: usize = COLORS.len() * DEPTHS_AND_STENCILS.len() * 2;

#[derive(Clone, Copy, PartialEq)]
enum Rule {
    AtLeast,
    Exact,
    Mask,
    Ignored,
}

/// Table 3.4: each attribute's rule and default.
#[rustfmt::skip]
const CRITERIA: &[(i32, Rule, i32)] = &[
    (egl::BUFFER_SIZE,             Rule::AtLeast, 0),
    (egl::RED_SIZE,                Rule::AtLeast, 0),
    (egl::GREEN_SIZE,              Rule::AtLeast, 0),
    (egl::BLUE_SIZE,               Rule::AtLeast, 0),
    (egl::LUMINANCE_SIZE,          Rule::AtLeast, 0),
    (egl::ALPHA_SIZE,              Rule::AtLeast, 0),
    (egl::ALPHA_MASK_SIZE,         Rule::AtLeast, 0),
    (egl::BIND_TO_TEXTURE_RGB,     Rule::Exact,   egl::DONT_CARE),
    (egl::BIND_TO_TEXTURE_RGBA,    Rule::Exact,   egl::DONT_CARE),
    (egl::COLOR_BUFFER_TYPE,       Rule::Exact,   egl::RGB_BUFFER),
    (egl::CONFIG_CAVEAT,           Rule::Exact,   egl::DONT_CARE),
    (egl::CONFIG_ID,               Rule::Exact,   egl::DONT_CARE),
    (egl::CONFORMANT,              Rule::Mask,    0),
    (egl::DEPTH_SIZE,              Rule::AtLeast, 0),
    (egl::LEVEL,                   Rule::Exact,   0),
    (egl::MATCH_NATIVE_PIXMAP,     Rule::Exact,   egl::NONE),
    (egl::MAX_PBUFFER_WIDTH,       Rule::Ignored, 0),
    (egl::MAX_PBUFFER_HEIGHT,      Rule::Ignored, 0),
    (egl::MAX_PBUFFER_PIXELS,      Rule::Ignored, 0),
    (egl::MAX_SWAP_INTERVAL,       Rule::Exact,   egl::DONT_CARE),
    (egl::MIN_SWAP_INTERVAL,       Rule::Exact,   egl::DONT_CARE),
    (egl::NATIVE_RENDERABLE,       Rule::Exact,   egl::DONT_CARE),
    (egl::NATIVE_VISUAL_ID,        Rule::Ignored, 0),
    (egl::NATIVE_VISUAL_TYPE,      Rule::Exact,   egl::DONT_CARE),
    (egl::RENDERABLE_TYPE,         Rule::Mask,    egl::OPENGL_ES_BIT),
    (egl::SAMPLE_BUFFERS,          Rule::AtLeast, 0),
    (egl::SAMPLES,                 Rule::AtLeast, 0),
    (egl::STENCIL_SIZE,            Rule::AtLeast, 0),
    (egl::SURFACE_TYPE,            Rule::Mask,    egl::WINDOW_BIT),
    (egl::TRANSPARENT_TYPE,        Rule::Exact,   egl::NONE),
    (egl::TRANSPARENT_RED_VALUE,   Rule::Ignored, 0),
    (egl::TRANSPARENT_GREEN_VALUE, Rule::Ignored, 0),
    (egl::TRANSPARENT_BLUE_VALUE,  Rule::Ignored, 0),
];

/// A config of some display. Its id is also its handle.
#[derive(Clone, Copy)]
pub struct Config {
    pub id: usize,
    pub format: SurfaceFormat,
    /// Whether its display has windows.
    pub windows: bool,
    rgba_bits: [i32; 4],
}

impl Config {
    pub fn all(windows: bool) -> impl Iterator<Item = Self> {
        (0..COUNT).map(move |index| {
            let (color, rgba_bits) = COLORS[index % COLORS.len()];
            let rest = index / COLORS.len();
            let (depth_bits, stencil) = DEPTHS_AND_STENCILS[rest % DEPTHS_AND_STENCILS.len()];
            let multisampled = rest >= DEPTHS_AND_STENCILS.len();
            let format = SurfaceFormat {
                color,
                depth_bits,
                stencil,
                multisampled,
            };
            Self {
                id: index + 1,
                format,
                windows,
                rgba_bits,
            }
        })
    }

    /// Any attribute but the native visual's id, which only the platform knows.
    pub fn attribute(&self, name: i32) -> Option<i32> {
        let [red, green, blue, alpha] = self.rgba_bits;
        Some(match name {
            egl::BUFFER_SIZE => red + green + blue + alpha,
            egl::RED_SIZE => red,
            egl::GREEN_SIZE => green,
            egl::BLUE_SIZE => blue,
            egl::ALPHA_SIZE => alpha,
            egl::DEPTH_SIZE => self.format.depth_bits.into(),
            egl::STENCIL_SIZE => 8 * i32::from(self.format.stencil),
            egl::SAMPLE_BUFFERS => self.format.multisampled.into(),
            egl::SAMPLES => 4 * i32::from(self.format.multisampled),
            egl::CONFIG_ID => self.id as i32,
            egl::COLOR_BUFFER_TYPE => egl::RGB_BUFFER,
            egl::RENDERABLE_TYPE => egl::OPENGL_ES_BIT | egl::OPENGL_ES2_BIT | egl::OPENGL_ES3_BIT,
            egl::CONFORMANT => egl::OPENGL_ES2_BIT | egl::OPENGL_ES3_BIT,
            egl::SURFACE_TYPE => {
                let window = if self.windows { egl::WINDOW_BIT } else { 0 };
                window | egl::PBUFFER_BIT | egl::SWAP_BEHAVIOR_PRESERVED_BIT
            }
            egl::MAX_PBUFFER_WIDTH | egl::MAX_PBUFFER_HEIGHT => MAX_SIZE,
            egl::MAX_PBUFFER_PIXELS => MAX_SIZE * MAX_SIZE,
            egl::NATIVE_VISUAL_TYPE if self.windows => TRUE_COLOR.into(),
            egl::NATIVE_VISUAL_TYPE | egl::CONFIG_CAVEAT | egl::TRANSPARENT_TYPE => egl::NONE,
            // Programs commonly insist on an interval of 1, which is accepted but waits for nothing.
            egl::MAX_SWAP_INTERVAL => 1,
            egl::MIN_SWAP_INTERVAL
            | egl::LUMINANCE_SIZE
            | egl::ALPHA_MASK_SIZE
            | egl::BIND_TO_TEXTURE_RGB
            | egl::BIND_TO_TEXTURE_RGBA
            | egl::LEVEL
            | egl::NATIVE_RENDERABLE
            | egl::TRANSPARENT_RED_VALUE
            | egl::TRANSPARENT_GREEN_VALUE
            | egl::TRANSPARENT_BLUE_VALUE => 0,
            _ => return None,
        })
    }

    fn satisfies(&self, name: i32, rule: Rule, wanted: i32) -> bool {
        let value = self.attribute(name).unwrap_or(egl::NONE);
        wanted == egl::DONT_CARE
            || match rule {
                Rule::AtLeast => value >= wanted,
                Rule::Exact => value == wanted,
                Rule::Mask => value & wanted == wanted,
                Rule::Ignored => true,
            }
    }
}

fn is_valid((name, value): Attribute) -> bool {
    let Some(&(_, rule, _)) = CRITERIA.iter().find(|criterion| criterion.0 == name) else {
        return false;
    };
    match name {
        egl::LEVEL | egl::MATCH_NATIVE_PIXMAP => value != egl::DONT_CARE,
        _ if value == egl::DONT_CARE => true,
        egl::BIND_TO_TEXTURE_RGB | egl::BIND_TO_TEXTURE_RGBA | egl::NATIVE_RENDERABLE => {
            matches!(value, 0 | 1)
        }
        egl::COLOR_BUFFER_TYPE => matches!(value, egl::RGB_BUFFER | egl::LUMINANCE_BUFFER),
        egl::CONFIG_CAVEAT => matches!(
            value,
            egl::NONE | egl::SLOW_CONFIG | egl::NON_CONFORMANT_CONFIG
        ),
        egl::TRANSPARENT_TYPE => matches!(value, egl::NONE | egl::TRANSPARENT_RGB),
        _ => rule != Rule::AtLeast || value >= 0,
    }
}

/// The configs that match, best first.
pub fn choose(windows: bool, attributes: &[Attribute]) -> Result<Vec<Config>> {
    if let Some(&bad) = attributes.iter().find(|&&attribute| !is_valid(attribute)) {
        return Err(bad_attribute(bad));
    }
    let given = |name| {
        attributes
            .iter()
            .rfind(|attribute| attribute.0 == name)
            .map(|attribute| attribute.1)
    };
    if let Some(id) = given(egl::CONFIG_ID).filter(|&id| id != egl::DONT_CARE) {
        return Ok(Config::all(windows)
            .filter(|config| config.id as i32 == id)
            .collect());
    }
    let wants_windows =
        windows && given(egl::SURFACE_TYPE).is_none_or(|kinds| kinds & egl::WINDOW_BIT != 0);
    let mut configs: Vec<_> = Config::all(windows)
        .filter(|config| {
            CRITERIA.iter().all(|&(name, rule, default)| {
                (name == egl::NATIVE_VISUAL_TYPE && !wants_windows)
                    || config.satisfies(name, rule, given(name).unwrap_or(default))
            })
        })
        .collect();
    configs.sort_by_key(|config| {
        let requested_bits: i32 = [
            egl::RED_SIZE,
            egl::GREEN_SIZE,
            egl::BLUE_SIZE,
            egl::ALPHA_SIZE,
        ]
        .into_iter()
        .filter(|&name| given(name).is_some_and(|bits| bits > 0))
        .filter_map(|name| config.attribute(name))
        .sum();
        let smaller_first = [
            egl::BUFFER_SIZE,
            egl::SAMPLES,
            egl::DEPTH_SIZE,
            egl::STENCIL_SIZE,
            egl::CONFIG_ID,
        ];
        (
            Reverse(requested_bits),
            smaller_first.map(|name| config.attribute(name)),
        )
    });
    Ok(configs)
}
