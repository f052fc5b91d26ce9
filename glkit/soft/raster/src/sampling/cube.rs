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
        let sign = major.bits() & i32::MIN;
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

/// One part of a texel that may lie one step off its face. Past a corner it is the mean of the three there.
pub(super) fn texel(faces: &[Arc<Image>], part: usize, face: usize, x: i32, y: i32) -> u32 {
    let layout = faces[0].format().layout();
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
    // Fold the texel's centre over the edge, in half texels from the centre of the cube.
    let folded =
        [2 * x + 1 - size, 2 * y + 1 - size, size - 1].map(|length| length.clamp(-size, size));
    let point: [i32; 3] =
        std::array::from_fn(|axis| (0..3).map(|k| folded[k] * AXES[face][k][axis]).sum());
    let along = |direction: [i32; 3]| {
        (0..3)
            .map(|axis| point[axis] * direction[axis])
            .sum::<i32>()
    };
    let Some(neighbour) = AXES.iter().position(|axes| along(axes[2]) == size) else {
        return 0;
    };
    let [x, y] = [0, 1].map(|k| (along(AXES[neighbour][k]) + size - 1) / 2);
    read(neighbour, x, y)
}
