//! The faces of a cube map (OpenGL ES 3.0 table 3.21), and the texels across their edges.

use std::sync::Arc;

use crate::Image;
use crate::simd::{Floats, Ints, Mask, Simd};

/// The face that each lane's direction points at.
pub(super) struct Faces<S: Simd> {
    x_major: Mask<S>,
    z_major: Mask<S>,
    /// The sign bit of the major axis.
    sign: Ints<S>,
    /// Half the reciprocal of the major axis's magnitude.
    scale: Floats<S>,
    /// s and t on the face.
    pub coordinates: [Floats<S>; 2],
}

impl<S: Simd> Faces<S> {
    #[cfg_attr(optimized, inline(always))]
    pub fn of(direction: [Floats<S>; 3]) -> Self {
        let [x, y, z] = direction;
        let z_major = x.abs().max(y.abs()).le(z.abs());
        let x_major = !z_major & y.abs().lt(x.abs());
        let major = z_major.pick(z, x_major.pick(x, y));
        let scale = major.constant(0.5) / major.abs();
        // A NaN's sign depends on how it was computed, so it must not choose the face.
        let sign = major.eq(major).to_ints() & major.bits() & i32::MIN;
        let mut faces = Self {
            x_major,
            z_major,
            sign,
            scale,
            coordinates: [x, y],
        };
        let [s, t, _] = faces.project(direction);
        faces.coordinates = [s * scale + 0.5, t * scale + 0.5];
        faces
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn index(&self) -> Ints<S> {
        let sign = self.sign;
        let axis = self.z_major.select(
            sign.constant(4),
            self.x_major.select(sign.constant(0), sign.constant(2)),
        );
        axis + (sign >> 31)
    }

    /// How s and t change when the direction does.
    #[cfg_attr(optimized, inline(always))]
    pub fn derivative(&self, change: [Floats<S>; 3]) -> [Floats<S>; 2] {
        let [s, t, outwards] = self.project(change);
        let [at_s, at_t] = self.coordinates;
        [
            (s - outwards * (at_s * 2.0 - 1.0)) * self.scale,
            (t - outwards * (at_t * 2.0 - 1.0)) * self.scale,
        ]
    }

    /// A vector's components along the face's s, its t and its outward normal.
    #[cfg_attr(optimized, inline(always))]
    fn project(&self, [x, y, z]: [Floats<S>; 3]) -> [Floats<S>; 3] {
        let signed_x = (x.bits() ^ self.sign).as_floats();
        let signed_y = (y.bits() ^ self.sign).as_floats();
        let signed_z = (z.bits() ^ self.sign).as_floats();
        [
            self.z_major.pick(signed_x, self.x_major.pick(-signed_z, x)),
            (self.z_major | self.x_major).pick(-y, signed_z),
            self.z_major
                .pick(signed_z, self.x_major.pick(signed_x, signed_y)),
        ]
    }
}

/// For each face, the directions of its s, its t and its outward normal.
const AXES: [[[i32; 3]; 3]; 6] = [
    [[0, 0, -1], [0, -1, 0], [1, 0, 0]],
    [[0, 0, 1], [0, -1, 0], [-1, 0, 0]],
    [[1, 0, 0], [0, 0, 1], [0, 1, 0]],
    [[1, 0, 0], [0, 0, -1], [0, -1, 0]],
    [[1, 0, 0], [0, -1, 0], [0, 0, 1]],
    [[-1, 0, 0], [0, -1, 0], [0, 0, -1]],
];

/// A coordinate of the texel across an edge.
#[derive(Clone, Copy)]
enum Side {
    Start,
    End,
    /// The same as the place along the edge.
    Along,
    Reversed,
}

/// For each face and its left, right, lower and upper edge: the face beyond, and the column and row there.
static ACROSS_EDGES: [[(usize, [Side; 2]); 4]; 6] = {
    const fn dot(a: [i32; 3], b: [i32; 3]) -> i32 {
        a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
    }
    let (mut table, mut index) = ([[(0, [Side::Start; 2]); 4]; 6], 0);
    while index < 6 * 4 {
        let (face, edge) = (index / 4, index % 4);
        let (outwards, along) = (AXES[face][edge / 2], AXES[face][1 - edge / 2]);
        let mut neighbour = 0;
        while dot(AXES[neighbour][2], outwards) != edge as i32 % 2 * 2 - 1 {
            neighbour += 1;
        }
        table[face][edge].0 = neighbour;
        let mut axis = 0;
        while axis < 2 {
            let direction = AXES[neighbour][axis];
            table[face][edge].1[axis] = match (dot(direction, along), dot(direction, AXES[face][2]))
            {
                (1, _) => Side::Along,
                (-1, _) => Side::Reversed,
                (_, 1) => Side::End,
                _ => Side::Start,
            };
            axis += 1;
        }
        index += 1;
    }
    table
};

/// One part of a texel that may lie one step off its face. Past a corner it is the mean of the three there.
pub(super) fn texel(faces: &[Arc<Image>], part: usize, face: usize, x: i32, y: i32) -> u32 {
    let layout = faces[0].layout();
    let size = faces[0].width() as i32;
    let read = |face: usize, x: i32, y: i32| {
        let image = faces
            .get(face)
            .filter(|image| (x as u32) < image.width() && (y as u32) < image.height());
        image.map_or(0, |image| {
            layout.read_word(&image.row(y as u32)[x as usize * layout.bytes + 4 * part..])
        })
    };
    let (inner_x, inner_y) = (x.min(size - 1).max(0), y.min(size - 1).max(0));
    if (x, y) == (inner_x, inner_y) {
        return read(face, x, y);
    }
    if x != inner_x && y != inner_y {
        let three = [(inner_x, inner_y), (x, inner_y), (inner_x, y)];
        let three = three.map(|(x, y)| {
            let mut channels = [0; 4];
            layout.unpack_part(part, texel(faces, part, face, x, y), &mut channels);
            channels.map(f32::from_bits)
        });
        let mean = |channel: usize| three.iter().map(|texel| texel[channel]).sum::<f32>() / 3.0;
        return layout.pack_part(part, std::array::from_fn(|channel| mean(channel).to_bits()));
    }
    let (edge, along) = match x == inner_x {
        true => (2 + usize::from(y > 0), x),
        false => (usize::from(x > 0), y),
    };
    let (neighbour, sides) = ACROSS_EDGES[face % 6][edge];
    let [x, y] = sides.map(|side| match side {
        Side::Start => 0,
        Side::End => size - 1,
        Side::Along => along,
        Side::Reversed => size - 1 - along,
    });
    read(neighbour, x, y)
}
