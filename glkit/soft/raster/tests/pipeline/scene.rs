//! Short ways to describe draws and targets, and to read the result.

use std::sync::{Arc, LazyLock};

use glkit_glsl::{Stage, Version};
use glkit_raster::*;

pub use crate::random::Random;
pub use crate::ways::each_way;

pub const BLACK: [u8; 4] = [0; 4];
pub const WHITE: [u8; 4] = [255; 4];
pub const IDENTITY: [Swizzle; 4] = [Swizzle::Red, Swizzle::Green, Swizzle::Blue, Swizzle::Alpha];

pub static DEVICES: LazyLock<[Arc<Device>; 5]> = LazyLock::new(|| {
    use SimdLevel::{Avx2, Avx512, Baseline, Sse4};
    [
        (Avx512, 1),
        (Avx512, 4),
        (Avx2, 2),
        (Sse4, 3),
        (Baseline, 1),
    ]
    .map(|(simd, threads)| {
        Device::new(Settings {
            threads: Some(threads),
            simd: Some(simd),
            ..Settings::default()
        })
        .unwrap()
    })
});

/// Passes attribute 0 on as the position and attribute 1 as `value`, whose x is also the point size.
pub const PASS_THROUGH: &str = "out vec4 value;
    void main() { gl_Position = position; value = given; gl_PointSize = given.x; }";

/// The vertex shader has the inputs `position` and `given`, and the fragment shader the output `color`.
pub fn program(vertex: &str, fragment: &str) -> Arc<Program> {
    let compile = |declarations: &str, source: &str, stage| {
        let source = format!(
            "#version 300 es\nprecision highp float; precision highp int;\n{declarations}\n{source}"
        );
        glkit_glsl::compile(&source, stage, Version::Es300)
            .unwrap_or_else(|log| panic!("{log}\n{source}"))
    };
    let inputs = "layout(location = 0) in vec4 position; layout(location = 1) in vec4 given;";
    let vertex = compile(inputs, vertex, Stage::Vertex);
    let fragment = compile(
        "layout(location = 0) out vec4 color;",
        fragment,
        Stage::Fragment,
    );
    Arc::new(Program::new(
        &glkit_glsl::link(&vertex, &fragment, &[]).unwrap().code,
    ))
}

/// A program whose fragment shader runs these statements, with `value` in scope.
pub fn shading(statements: &str) -> Arc<Program> {
    program(
        PASS_THROUGH,
        &format!("in vec4 value; void main() {{ {statements} }}"),
    )
}

pub fn float_array(values: &[[f32; 4]]) -> Attribute {
    Attribute::Array(AttributeArray {
        buffer: Arc::new(bytemuck::cast_slice(values).to_vec()),
        offset: 0,
        stride: 16,
        components: 4,
        component_type: ComponentType::F32,
        conversion: Conversion::Float,
        divisor: 0,
    })
}

pub fn rect(x: i32, y: i32, width: u32, height: u32) -> Rect {
    Rect {
        x,
        y,
        width,
        height,
    }
}

pub fn blending(source: BlendFactor, destination: BlendFactor) -> Option<Blend> {
    let function = BlendFunction {
        equation: BlendEquation::Add,
        source,
        destination,
    };
    Some(Blend {
        color: function,
        alpha: function,
        constant: [0.0; 4],
    })
}

pub fn sampler(filter: Filter, mip_filter: Option<Filter>, wrap: Wrap) -> Sampler {
    Sampler {
        mag_filter: filter,
        min_filter: filter,
        mip_filter,
        wrap: [wrap; 3],
        lod_range: [-1000.0, 1000.0],
        compare: None,
        rules: SamplingRules::Es3,
        max_anisotropy: 1.0,
    }
}

pub fn clear_color(color: [f32; 4]) -> Clear {
    Clear {
        colors: [Some((color.map(f32::to_bits), [true; 4])); MAX_COLOR_TARGETS],
        ..Clear::default()
    }
}

pub fn clear_depth(depth: f32) -> Clear {
    Clear {
        depth: Some(depth),
        ..Clear::default()
    }
}

/// A draw that owns its data.
#[derive(Clone)]
pub struct Job {
    pub program: Arc<Program>,
    pub uniforms: Vec<u32>,
    pub blocks: Vec<(Buffer, std::ops::Range<usize>)>,
    pub attributes: Vec<Attribute>,
    pub texture: Option<(Arc<Texture>, Sampler)>,
    pub topology: Topology,
    pub vertices: Vertices,
    pub instances: u32,
    pub state: PipelineState,
}

impl Job {
    pub fn with_value(mut self, value: [f32; 4]) -> Self {
        self.attributes[1] = Attribute::Constant(value.map(f32::to_bits));
        self
    }

    pub fn with_values(mut self, values: &[[f32; 4]]) -> Self {
        self.attributes[1] = float_array(values);
        self
    }

    pub fn with_program(self, program: Arc<Program>) -> Self {
        Self { program, ..self }
    }

    pub fn with_state(mut self, change: impl FnOnce(&mut PipelineState)) -> Self {
        change(&mut self.state);
        self
    }

    /// Tests depth, and writes it.
    pub fn with_depth_test(self, compare: Compare) -> Self {
        let write = true;
        self.with_state(|state| state.depth = Some(DepthTest { compare, write }))
    }

    /// Draws the bits of the last vertex's value.
    pub fn flat(self) -> Self {
        static FLAT: LazyLock<Arc<Program>> = LazyLock::new(|| {
            let fragment = "flat in vec4 value; void main() { color = value; }";
            program(&format!("flat {PASS_THROUGH}"), fragment)
        });
        self.with_program(FLAT.clone())
    }

    pub fn as_draw(&self) -> Draw<'_> {
        Draw {
            program: &self.program,
            uniforms: &self.uniforms,
            blocks: &self.blocks,
            textures: std::slice::from_ref(&self.texture),
            attributes: &self.attributes,
            topology: self.topology,
            vertices: &self.vertices,
            instances: self.instances,
            state: &self.state,
            visibility: None,
        }
    }

    /// Adds 1 to red for each fragment.
    pub fn counting(self) -> Self {
        static COUNT: LazyLock<Arc<Program>> =
            LazyLock::new(|| shading("color = vec4(1.0 / 255.0, 0, 0, 0);"));
        self.with_program(COUNT.clone())
            .with_state(|state| state.blend = blending(BlendFactor::One, BlendFactor::One))
    }
}

/// Something that a pass records.
pub trait Step {
    fn record(&self, pass: &mut Pass);
}

impl Step for Clear {
    fn record(&self, pass: &mut Pass) {
        pass.clear(self);
    }
}

impl Step for Job {
    fn record(&self, pass: &mut Pass) {
        pass.draw(&self.as_draw());
    }
}

/// Colour, depth and stencil targets, which start as zeros.
#[derive(Clone, Copy)]
pub struct Canvas {
    pub width: u32,
    pub height: u32,
    pub samples: u8,
    pub color: Format,
    pub depth: Format,
}

impl Canvas {
    pub fn new(width: u32, height: u32) -> Self {
        Self {
            width,
            height,
            samples: 1,
            color: Format::Rgba8,
            depth: Format::Depth24,
        }
    }

    pub fn multisampled(self) -> Self {
        Self { samples: 4, ..self }
    }

    pub fn pixels(self) -> impl Iterator<Item = (u32, u32)> {
        (0..self.height).flat_map(move |y| (0..self.width).map(move |x| (x, y)))
    }

    /// White primitives with these clip-space positions.
    pub fn job(self, topology: Topology, positions: &[[f32; 4]]) -> Job {
        static PLAIN: LazyLock<Arc<Program>> = LazyLock::new(|| shading("color = value;"));
        Job {
            program: PLAIN.clone(),
            uniforms: Vec::new(),
            blocks: Vec::new(),
            attributes: vec![
                float_array(positions),
                Attribute::Constant([1f32.to_bits(); 4]),
            ],
            texture: None,
            topology,
            vertices: Vertices::Range {
                first: 0,
                count: positions.len() as u32,
            },
            instances: 1,
            state: PipelineState::new(rect(0, 0, self.width, self.height)),
        }
    }

    /// The same, with positions in pixels.
    pub fn shape(self, topology: Topology, corners: &[[f32; 2]]) -> Job {
        let place = |&[x, y]: &[f32; 2]| {
            [
                2.0 * x / self.width as f32 - 1.0,
                2.0 * y / self.height as f32 - 1.0,
                0.0,
                1.0,
            ]
        };
        self.job(topology, &corners.iter().map(place).collect::<Vec<_>>())
    }

    /// Two triangles that cover everything at this window depth.
    pub fn sheet(self, depth: f32) -> Job {
        let corners = [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]];
        self.job(
            Topology::TriangleStrip,
            &corners.map(|[x, y]| [x, y, 2.0 * depth - 1.0, 1.0]),
        )
    }

    pub fn image(self, format: Format) -> Image {
        Image::new(format, self.width, self.height, self.samples).unwrap()
    }

    pub fn render(self, steps: &[&dyn Step]) -> Picture {
        self.render_passes(&[steps])
    }

    pub fn render_passes(self, passes: &[&[&dyn Step]]) -> Picture {
        let [first, others @ ..] = DEVICES
            .each_ref()
            .map(|device| self.render_on(device, passes).unwrap());
        for (other, device) in others.iter().zip(&DEVICES[1..]) {
            assert!(
                *other == first,
                "the picture is different with {}",
                device.description()
            );
        }
        first
    }

    pub fn render_on(
        self,
        device: &Arc<Device>,
        passes: &[&[&dyn Step]],
    ) -> Result<Picture, PassError> {
        let [mut color, mut depth, mut stencil] =
            [self.color, self.depth, Format::Stencil8].map(|format| self.image(format));
        let mut resolved = Self { samples: 1, ..self }.image(self.color);
        let mut pass = Pass::new(device.clone());
        for steps in passes {
            steps.iter().for_each(|step| step.record(&mut pass));
            let result = pass.execute(Targets {
                colors: [stored(&mut color), None, None, None],
                depth: stored(&mut depth),
                stencil: stored(&mut stencil),
                resolve: Some((0, &mut resolved)),
            });
            assert!(pass.is_empty());
            result?;
        }
        let [by_blit, depth, stencil] = [color, depth, stencil].map(|image| {
            let mut copy = Self { samples: 1, ..self }.image(image.format());
            device.blit(&image, &mut copy, &Blit::whole(&image));
            bytes_of(&copy)
        });
        assert!(
            by_blit == bytes_of(&resolved),
            "resolving in the tile and by a blit differ"
        );
        Ok(Picture {
            width: self.width,
            depth_format: self.depth,
            color: by_blit,
            depth,
            stencil,
        })
    }
}

pub fn stored(image: &mut Image) -> Option<Target<'_>> {
    Some(Target { image, store: true })
}

pub fn unstored(image: &mut Image) -> Option<Target<'_>> {
    Some(Target {
        image,
        store: false,
    })
}

pub fn color_only(image: &mut Image) -> Targets<'_> {
    Targets {
        colors: [stored(image), None, None, None],
        ..Targets::default()
    }
}

pub fn bytes_of(image: &Image) -> Vec<u8> {
    let pitch = image.width() as usize * image.format().texel_bytes();
    let mut bytes = vec![0; pitch * image.height() as usize];
    (0..)
        .zip(bytes.chunks_mut(pitch))
        .for_each(|(y, row)| image.read_row(0, y, row));
    bytes
}

pub fn image_of(format: Format, width: u32, bytes: &[u8]) -> Image {
    let rows = bytes.chunks(width as usize * format.texel_bytes());
    let mut image = Image::new(format, width, rows.len() as u32, 1).unwrap();
    (0..)
        .zip(rows)
        .for_each(|(y, row)| image.write_row(0, y, row));
    image
}

/// An image whose channels are random, from `low` to `high` as far as the format can hold them.
pub fn random_colors(
    random: &mut Random,
    format: Format,
    [width, height]: [u32; 2],
    [low, high]: [f32; 2],
) -> Image {
    let mut bytes = vec![0; (width * height) as usize * format.texel_bytes()];
    for texel in bytes.chunks_exact_mut(format.texel_bytes()) {
        format.encode([(); 4].map(|()| random.between(low, high).to_bits()), texel);
    }
    image_of(format, width, &bytes)
}

/// The resolved targets.
#[derive(PartialEq)]
pub struct Picture {
    width: u32,
    depth_format: Format,
    pub color: Vec<u8>,
    depth: Vec<u8>,
    stencil: Vec<u8>,
}

impl Picture {
    fn index(&self, x: u32, y: u32) -> usize {
        (y * self.width + x) as usize
    }

    /// The bytes of a four-byte texel.
    pub fn at(&self, x: u32, y: u32) -> [u8; 4] {
        self.color.as_chunks().0[self.index(x, y)]
    }

    pub fn depth_at(&self, x: u32, y: u32) -> f32 {
        let format = self.depth_format;
        f32::from_bits(format.decode(&self.depth[self.index(x, y) * format.texel_bytes()..])[0])
    }

    /// The colour, the depth and the stencil value.
    pub fn all_at(&self, x: u32, y: u32) -> ([u8; 4], f32, u8) {
        (self.at(x, y), self.depth_at(x, y), self.stencil_at(x, y))
    }

    pub fn stencil_at(&self, x: u32, y: u32) -> u8 {
        self.stencil[self.index(x, y)]
    }

    /// The pixels that have any red, row by row.
    pub fn lit(&self) -> Vec<(u32, u32)> {
        let red = (0..)
            .zip(self.color.iter().step_by(4))
            .filter(|&(_, &red)| red != 0);
        red.map(|(index, _)| (index % self.width, index / self.width))
            .collect()
    }

    /// The colour of every pixel, which must be the same.
    #[track_caller]
    pub fn uniform(&self) -> [u8; 4] {
        let odd = self
            .color
            .chunks(4)
            .position(|texel| texel != self.at(0, 0));
        assert_eq!(odd, None, "a pixel is not {:?}", self.at(0, 0));
        self.at(0, 0)
    }
}

/// Asserts that bytes are a colour, rounded, with `slack` of a byte to spare.
#[track_caller]
pub fn assert_near(bytes: [u8; 4], color: [f64; 4], slack: f64, context: impl std::fmt::Debug) {
    let expected = color.map(|channel| channel.clamp(0.0, 1.0) * 255.0);
    let near = bytes
        .iter()
        .zip(expected)
        .all(|(&byte, expected)| (f64::from(byte) - expected).abs() <= 0.5 + slack);
    assert!(near, "{bytes:?} is not {expected:?} at {context:?}");
}
