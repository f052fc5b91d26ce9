//! `GL_OES_draw_texture`: a rectangle in window coordinates, drawn as two triangles.

use glkit_generator::Attribute;
use glkit_math::{Mat4, Vec2, Vec3, ortho, vec2};

use super::Context;
use crate::draw::{Overrides, Scene, Selection};
use crate::error::{Result, require_value};
use crate::gl;
use crate::state::{Array, Arrays, State, Transform, UNITS};
use crate::values::unit_range;

const CORNERS: [Vec2; 4] = [Vec2::ZERO, Vec2::X, Vec2::Y, Vec2::ONE];

impl Context {
    pub fn draw_texture(&mut self, [x, y, z, width, height]: [f32; 5]) -> Result {
        require_value(
            width > 0.0 && height > 0.0,
            "the width and the height must be above 0",
        )?;
        let textures = std::array::from_fn::<_, UNITS, _>(|unit| self.prepare_unit(unit));
        let mut state = State {
            arrays: Arrays::default(),
            transform: Transform::default(),
            ..self.state
        };
        state.lighting.enabled = false;

        // Offsets in this stand for addresses, and none may be null.
        let mut bytes = vec![0];
        let mut add_array = |attribute: Attribute, corner: Vec2, size: Vec2| {
            state.arrays.all[attribute as usize] = Array {
                enabled: true,
                pointer: bytes.len(),
                ..Array::floats(2)
            };
            let numbers = CORNERS
                .into_iter()
                .flat_map(|step| (corner + step * size).to_array());
            bytes.extend(numbers.flat_map(f32::to_ne_bytes));
        };
        add_array(Attribute::Position, vec2(x, y), vec2(width, height));
        for (unit, level) in textures.iter().enumerate() {
            if let Some(level) = level {
                let texels = Vec2::from(level.size.map(|side| side as f32));
                let [u, v, across, up] = self
                    .with_texture(unit, |texture| texture.crop)
                    .map(|each| each as f32);
                add_array(
                    Attribute::TEX_COORDS[unit],
                    vec2(u, v) / texels,
                    vec2(across, up) / texels,
                );
            }
        }

        let gl = &self.gl;
        let [most_x, most_y, ..] = gl.integers(gl::MAX_VIEWPORT_DIMS);
        let window = [(x + width, most_x), (y + height, most_y)]
            .map(|(end, most)| (end.ceil() as i32).min(most).max(1));
        // The depth is in the projection, because fog must find the rectangle at the eye.
        let depth = Mat4::from_translation(Vec3::Z * (2.0 * unit_range(z) - 1.0));
        state
            .transform
            .projection
            .load(depth * ortho(0.0, window[0] as f32, 0.0, window[1] as f32, -1.0, 1.0));
        let mut overrides = Overrides::new(gl);
        overrides.viewport(window);
        overrides.set_enabled(gl::CULL_FACE, false);
        overrides.set_enabled(gl::POLYGON_OFFSET_FILL, false);
        let scene = Scene {
            gl,
            group: &self.group,
            state: &state,
            textures,
            mode: gl::TRIANGLE_STRIP,
            memory: &|range| Ok(&bytes[range]),
        };
        self.renderer
            .draw(&scene, Selection::Range { first: 0, count: 4 })
    }
}
