//! The vertices of quads, and the list that gathers them in as few bytes as will hold them exactly.
//!
//! Uploading is much of a sprite's cost. A colour stays four floats, since bytes would round it, so a list of
//! sprites or glyphs that all have one colour leaves it out: 48 bytes a quad instead of 112.

use std::mem::offset_of;

use bytemuck::{Pod, Zeroable};
use glkit_math::{Vec2, Vec4};

use super::Affine2;
use crate::{AttributeType, Result, VertexAttribBuffer, attribute};

/// A vertex that a buffer can hold.
pub(super) trait Attributes: Pod {
    fn prepare(buffer: &mut VertexAttribBuffer<Self>) -> Result;
}

/// A vertex without its colour.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Corner {
    position_px: Vec2,
    /// One more than the texels from the top left, or 0 to ignore the texture.
    texel: [u16; 2],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Vertex {
    corner: Corner,
    /// Multiplied by alpha.
    color: [f32; 4],
}

/// Corners in order around the edge.
pub(super) type Quad = [Vertex; 4];

fn prepare_corner<V>(buffer: &mut VertexAttribBuffer<V>) -> Result {
    buffer.prepare(attribute::POSITION, 2, offset_of!(Corner, position_px))?;
    // Direct3D cannot read whole numbers as floats, so a driver on top of it would convert the buffer.
    let texel = offset_of!(Corner, texel);
    buffer.prepare_as(
        attribute::TEX_COORD0,
        AttributeType::U16Normalized,
        2,
        texel,
    )
}

impl Attributes for Corner {
    fn prepare(buffer: &mut VertexAttribBuffer<Self>) -> Result {
        prepare_corner(buffer)
    }
}

impl Attributes for Vertex {
    fn prepare(buffer: &mut VertexAttribBuffer<Self>) -> Result {
        prepare_corner(buffer)?;
        buffer.prepare(attribute::COLOR, 4, offset_of!(Vertex, color))
    }
}

#[inline]
pub(super) fn premultiply(color: Vec4) -> Vec4 {
    let alpha = color.w.clamp(0.0, 1.0);
    (color * alpha).with_w(alpha)
}

impl Vertex {
    pub(super) fn plain(position_px: Vec2, color: Vec4) -> Self {
        Self {
            corner: Corner {
                position_px,
                texel: [0; 2],
            },
            color: premultiply(color).into(),
        }
    }

    pub(super) fn is_finite(&self) -> bool {
        self.corner.position_px.is_finite()
    }

    /// With no alpha, it is added to what is there.
    pub(super) fn make_additive(&mut self) {
        self.color[3] = 0.0;
    }
}

/// A rectangle under `to_pixels` that shows the texels in another, each given by two opposite corners.
/// `None` if its place is not finite. A texture's side is far below 65,535.
#[inline]
pub(super) fn textured_corners(
    to_pixels: &Affine2,
    [from, to]: [Vec2; 2],
    [first, last]: [[u32; 2]; 2],
) -> Option<[Corner; 4]> {
    // All four at once, with the roundings of `transform_point2`.
    let across = Vec4::new(from.x, to.x, to.x, from.x);
    let down = Vec4::new(from.y, from.y, to.y, to.y);
    let [right, below, start] = [to_pixels.x_axis, to_pixels.y_axis, to_pixels.translation];
    let x = across * right.x + down * below.x + start.x;
    let y = across * right.y + down * below.y + start.y;
    let corner = |x, y, column: u32, row: u32| Corner {
        position_px: Vec2::new(x, y),
        texel: [(column + 1) as u16, (row + 1) as u16],
    };
    (x.is_finite_mask() & y.is_finite_mask()).all().then(|| {
        [
            corner(x.x, y.x, first[0], first[1]),
            corner(x.y, y.y, last[0], first[1]),
            corner(x.z, y.z, last[0], last[1]),
            corner(x.w, y.w, first[0], last[1]),
        ]
    })
}

/// The quads that are waiting to be drawn. Only one of the lists holds any.
#[derive(Default)]
pub(super) struct Quads {
    /// While all are textured and of `color`.
    alike: Vec<[Corner; 4]>,
    color: [f32; 4],
    mixed: Vec<Quad>,
}

pub(super) enum Vertices<'a> {
    OfOneColor(&'a [Corner], Vec4),
    Colored(&'a [Vertex]),
}

#[inline]
fn colored([a, b, c, d]: [Corner; 4], color: [f32; 4]) -> Quad {
    let vertex = |corner| Vertex { corner, color };
    [vertex(a), vertex(b), vertex(c), vertex(d)]
}

impl Quads {
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.alike.len() + self.mixed.len()
    }

    pub(super) fn clear(&mut self) {
        self.alike.clear();
        self.mixed.clear();
    }

    #[inline]
    pub(super) fn push_textured(&mut self, corners: [Corner; 4], color: Vec4) {
        if self.len() == 0 {
            self.color = color.into();
        }
        if self.mixed.is_empty() && color == Vec4::from(self.color) {
            self.alike.push(corners);
        } else {
            self.push(colored(corners, color.into()));
        }
    }

    #[inline]
    pub(super) fn push(&mut self, quad: Quad) {
        if !self.alike.is_empty() {
            self.give_each_its_color();
        }
        self.mixed.push(quad);
    }

    #[cold]
    fn give_each_its_color(&mut self) {
        let quads = self.alike.drain(..);
        self.mixed
            .extend(quads.map(|corners| colored(corners, self.color)));
    }

    pub(super) fn vertices(&self) -> Vertices<'_> {
        if self.mixed.is_empty() {
            Vertices::OfOneColor(self.alike.as_flattened(), self.color.into())
        } else {
            Vertices::Colored(self.mixed.as_flattened())
        }
    }
}

#[cfg(test)]
mod tests {
    use glkit_math::{vec2, vec4};
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn corners_are_exactly_where_the_transform_puts_each(
            matrix in prop::array::uniform6(-3000.0_f32..3000.0),
            [left, top, right, bottom] in prop::array::uniform4(-9.0_f32..9.0),
        ) {
            let to_pixels = Affine2::from_cols_array(&matrix);
            let places = [vec2(left, top), vec2(right, top), vec2(right, bottom), vec2(left, bottom)];
            let corners = textured_corners(&to_pixels, [places[0], places[2]], [[0, 0]; 2]).unwrap();
            prop_assert_eq!(
                corners.map(|corner| corner.position_px),
                places.map(|place| to_pixels.transform_point2(place))
            );
        }
    }

    #[test]
    fn a_color_is_left_out_until_there_is_another() {
        let (red, blue) = (vec4(0.3, 0.0, 0.0, 1.0), vec4(0.0, 0.0, 0.7, 1.0));
        let corners = [Corner::zeroed(); 4];
        let mut quads = Quads::default();
        for [first, second] in [[red, blue], [blue, red]] {
            quads.clear();
            quads.push_textured(corners, first);
            quads.push_textured(corners, first);
            let Vertices::OfOneColor(vertices, color) = quads.vertices() else {
                panic!("each vertex has a colour");
            };
            assert_eq!((size_of_val(vertices), color), (2 * 48, first));
            quads.push_textured(corners, second);
            quads.push_textured(corners, first);
            let Vertices::Colored(vertices) = quads.vertices() else {
                panic!("a colour was lost");
            };
            let colors: Vec<_> = vertices.iter().map(|one| Vec4::from(one.color)).collect();
            assert_eq!(
                colors,
                [first, first, second, first]
                    .map(|color| [color; 4])
                    .concat()
            );
            assert_eq!(size_of_val(vertices), 4 * 112);
        }
    }
}
