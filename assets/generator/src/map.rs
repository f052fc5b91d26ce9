//! Equirectangular grids: north at the top, and east to the right from the date line.

use std::f32::consts::{PI, TAU};
use std::ops::{Index, IndexMut};

use glam::{Vec3, vec3};

pub const WIDTH: usize = 2048;
pub const HEIGHT: usize = 1024;

/// The height of a texel, in radians.
pub const TEXEL_ANGLE: f32 = PI / HEIGHT as f32;

/// The point of the unit sphere at a latitude and longitude in degrees. (0, 0) is +Z.
pub fn place(latitude: f32, longitude: f32) -> Vec3 {
    let (y, radius) = latitude.to_radians().sin_cos();
    let (sin, cos) = longitude.to_radians().sin_cos();
    vec3(radius * sin, y, radius * cos)
}

/// One cell of a [`Map`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Texel(usize);

impl Texel {
    pub fn all() -> impl Iterator<Item = Self> {
        (0..WIDTH * HEIGHT).map(Self)
    }

    /// Wraps round the date line and stops at the poles.
    pub fn at(x: isize, y: isize) -> Self {
        let row = y.clamp(0, HEIGHT as isize - 1) as usize;
        Self(row * WIDTH + x.rem_euclid(WIDTH as isize) as usize)
    }

    /// The texel under a point of the unit sphere.
    pub fn under(point: Vec3) -> Self {
        let x = (point.x.atan2(point.z) / TAU + 0.5) * WIDTH as f32;
        Self::at(
            x as isize,
            (point.y.clamp(-1.0, 1.0).acos() / TEXEL_ANGLE) as isize,
        )
    }

    pub fn column_and_row(self) -> (isize, isize) {
        ((self.0 % WIDTH) as isize, (self.0 / WIDTH) as isize)
    }

    pub fn offset(self, east: isize, south: isize) -> Self {
        let (x, y) = self.column_and_row();
        Self::at(x + east, y + south)
    }

    /// In degrees, positive to the north.
    pub fn latitude(self) -> f32 {
        90.0 - ((self.0 / WIDTH) as f32 + 0.5) * (180.0 / HEIGHT as f32)
    }

    /// Width on the ground, as a fraction of height.
    pub fn narrowing(self) -> f32 {
        self.latitude().to_radians().cos()
    }

    /// The centre, on the unit sphere.
    pub fn point(self) -> Vec3 {
        let longitude = ((self.0 % WIDTH) as f32 + 0.5) * (360.0 / WIDTH as f32) - 180.0;
        place(self.latitude(), longitude)
    }
}

/// A value for every [`Texel`].
#[derive(Clone)]
pub struct Map<T>(Vec<T>);

impl<T: Send> Map<T> {
    /// Calls `value` for every texel, on every core.
    pub fn from_fn(value: impl Fn(Texel) -> T + Sync) -> Self {
        let threads = std::thread::available_parallelism().map_or(1, usize::from);
        let value = &value;
        std::thread::scope(|scope| {
            let start = |band| band * WIDTH * HEIGHT / threads;
            let bands: Vec<_> = (0..threads)
                .map(|band| (start(band)..start(band + 1)).map(Texel))
                .map(|texels| scope.spawn(move || texels.map(value).collect::<Vec<_>>()))
                .collect();
            Self(
                bands
                    .into_iter()
                    .flat_map(|band| band.join().expect("a band panicked"))
                    .collect(),
            )
        })
    }
}

impl Map<f32> {
    /// Averages over about `radius` texel heights of ground in every direction.
    pub fn blurred(&self, radius: isize) -> Self {
        let average = |sample: &dyn Fn(isize) -> f32| {
            let weighted = (-radius..=radius).map(|i| sample(i) * (radius + 1 - i.abs()) as f32);
            weighted.sum::<f32>() / (radius + 1).pow(2) as f32
        };
        let across = Self::from_fn(|texel| {
            let stretch = 1.0 / texel.narrowing();
            average(&|i| self[texel.offset((i as f32 * stretch) as isize, 0)])
        });
        Self::from_fn(|texel| average(&|i| across[texel.offset(0, i)]))
    }

    /// The rise eastwards over one texel height of ground.
    pub fn east_slope(&self, texel: Texel) -> f32 {
        (self[texel.offset(1, 0)] - self[texel.offset(-1, 0)]) / (2.0 * texel.narrowing())
    }

    /// The rise northwards over one texel.
    pub fn north_slope(&self, texel: Texel) -> f32 {
        (self[texel.offset(0, -1)] - self[texel.offset(0, 1)]) / 2.0
    }
}

impl<T> Index<Texel> for Map<T> {
    type Output = T;

    fn index(&self, texel: Texel) -> &T {
        &self.0[texel.0]
    }
}

impl<T> IndexMut<Texel> for Map<T> {
    fn index_mut(&mut self, texel: Texel) -> &mut T {
        &mut self.0[texel.0]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn texels_lie_where_the_globe_mesh_samples_them() {
        for (x, y) in [(0, 0), (300, 200), (1024, 512), (2047, 1000)] {
            let s = TAU * (x as f32 + 0.5) / WIDTH as f32;
            let t = PI * (y as f32 + 0.5) / HEIGHT as f32;
            let on_mesh = vec3(-s.sin() * t.sin(), t.cos(), -s.cos() * t.sin());
            assert!(Texel::at(x, y).point().abs_diff_eq(on_mesh, 1e-5));
            assert_eq!(Texel::under(on_mesh), Texel::at(x, y));
        }
    }

    #[test]
    fn neighbours_wrap_at_the_date_line_and_stop_at_the_poles() {
        assert_eq!(Texel::at(0, 0).offset(-1, -1), Texel::at(2047, 0));
        assert_eq!(Texel::at(2047, 1023).offset(1, 1), Texel::at(0, 1023));
    }
}
