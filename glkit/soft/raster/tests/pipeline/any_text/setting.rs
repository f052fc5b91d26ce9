//! Seeded uniforms, textures, vertices and state for any program, with extreme values among them.

use std::ops::Range;
use std::sync::Arc;

use glkit_glsl::ir::Shape;
use glkit_glsl::{DataType, LinkedProgram, SamplerType, Scalar, UniformStorage};
use glkit_raster::*;

use crate::random::Random;

const SIZE: [u32; 2] = [18, 11];
const VERTICES: u32 = 6;
#[rustfmt::skip]
const EXTREMES: [f32; 10] = [
    0.0, -0.0, 1e-40, -1e9, 2_147_483_648.0, f32::MAX, f32::MIN, f32::INFINITY, f32::NEG_INFINITY, f32::NAN,
];

fn pick<T: Copy>(random: &mut Random, choices: &[T]) -> T {
    choices[random.below(choices.len() as u32) as usize]
}

fn word(random: &mut Random, scalar: Scalar) -> u32 {
    match (scalar, random.below(16)) {
        (Scalar::Bool, _) => pick(random, &[0, u32::MAX]),
        (Scalar::Float, 0) => pick(random, &EXTREMES).to_bits(),
        (Scalar::Float, _) => random.between(-0.5, 1.5).to_bits(),
        (_, 0..4) => pick(random, &[u32::MAX, 1 << 31, (1 << 31) - 1, 1 << 30, 65536]),
        _ => random.below(6),
    }
}

fn buffer(words: impl Iterator<Item = u32>) -> Buffer {
    Arc::new(words.flat_map(u32::to_ne_bytes).collect())
}

fn uniforms(random: &mut Random, linked: &LinkedProgram) -> Vec<u32> {
    let mut words = vec![0; linked.uniform_words as usize];
    for uniform in &linked.uniforms {
        let (scalar, len) = match uniform.data_type {
            DataType::Vector(scalar, len) => (scalar, len),
            DataType::Matrix { columns, rows } => (Scalar::Float, columns * rows),
            DataType::Sampler(_) => continue,
        };
        if let UniformStorage::Words(start) = uniform.storage {
            let len = usize::from(len) * uniform.array_len.unwrap_or(1) as usize;
            words[start as usize..][..len].fill_with(|| word(random, scalar));
        }
    }
    words
}

fn texture(random: &mut Random, kind: SamplerType) -> Texture {
    use Format::*;
    let formats: &[_] = match kind.scalar {
        _ if kind.shadow => &[Depth16, Depth24, Depth32F],
        Scalar::Int => &[R8I, Rg16I, Rgba32I],
        Scalar::Uint => &[Rg8Ui, Rgb10A2Ui, Rgbx32Ui],
        _ => &[Rgba8, Rgba8, R8, Rgb565, Srgba8, Rg8Snorm, Rgba16F, Rgba32F],
    };
    let format = pick(random, formats);
    let [width, height, depth] = [(); 3].map(|()| pick(random, &[1, 2, 3, 8, 13]));
    let [width, height, depth, layers] = match kind.shape {
        Shape::Flat => [width, height, 1, 1],
        Shape::Cube => [width, width, 1, 6],
        Shape::Array => [width, height, 1, depth.min(3)],
        Shape::Volume => [width, height, depth, 1],
    };
    let count = u32::ilog2(width | height | depth) + 1;
    let count = pick(random, &[1, count, count]);
    let mut image = |level: u32| {
        let [width, height] = [width, height].map(|side| (side >> level).max(1));
        let mut image = Image::new(format, width, height, 1).unwrap();
        let mut row = vec![0; width as usize * format.texel_bytes()];
        for y in 0..height {
            row.fill_with(|| random.below(256) as u8);
            image.write_row(0, y, &row);
        }
        Arc::new(image)
    };
    let images = |level: u32| (0..(depth >> level).max(layers)).map(move |_| level);
    let levels = (0..count).map(|level| images(level).map(&mut image).collect());
    Texture {
        levels: levels.collect(),
        swizzle: [Swizzle::Red, Swizzle::Green, Swizzle::Blue, Swizzle::Alpha],
    }
}

fn sampler(random: &mut Random, kind: SamplerType) -> Sampler {
    let filters: &[_] = match kind.scalar {
        Scalar::Float => &[Filter::Nearest, Filter::Linear, Filter::Linear],
        _ => &[Filter::Nearest],
    };
    let wraps = [Wrap::Repeat, Wrap::MirroredRepeat, Wrap::ClampToEdge];
    Sampler {
        mag_filter: pick(random, filters),
        min_filter: pick(random, filters),
        mip_filter: Some(pick(random, filters)).filter(|_| random.below(3) != 0),
        wrap: [(); 3].map(|()| pick(random, &wraps)),
        lod_range: [-1000.0, 1000.0].map(|usual| match random.below(8) {
            0 => pick(random, &EXTREMES),
            _ => usual,
        }),
        compare: kind.shadow.then_some(Compare::Less),
        rules: pick(random, &[SamplingRules::Es2, SamplingRules::Es3]),
        max_anisotropy: pick(random, &[1.0, 1.0, 2.5, 16.0]),
    }
}

/// Location 0 is a position that is mostly in view.
fn attribute(random: &mut Random, location: u32) -> Attribute {
    let is_tame = location == 0 && random.below(4) != 0;
    let words = (0..4 * VERTICES).map(|index| match index % 4 {
        3 if is_tame => random.between(0.8, 1.2).to_bits(),
        _ if is_tame => random.between(-1.3, 1.3).to_bits(),
        _ => word(random, Scalar::Float),
    });
    Attribute::Array(AttributeArray {
        buffer: buffer(words),
        offset: 0,
        stride: 16,
        components: 4,
        component_type: ComponentType::F32,
        conversion: Conversion::Float,
        divisor: 0,
    })
}

/// A draw and its targets' kind.
pub struct Setting {
    program: Arc<Program>,
    uniforms: Vec<u32>,
    blocks: Vec<(Buffer, Range<usize>)>,
    textures: Vec<Option<(Arc<Texture>, Sampler)>>,
    attributes: Vec<Attribute>,
    topology: Topology,
    state: PipelineState,
    format: Format,
    samples: u8,
}

impl Setting {
    pub fn new(linked: &LinkedProgram, seed: u32) -> Self {
        use Topology::*;
        let random = &mut Random(seed.into());
        let mut state = PipelineState::new(Rect {
            width: SIZE[0],
            height: SIZE[1],
            ..Rect::default()
        });
        state.line_width = f32::from_bits(word(random, Scalar::Float)) * 4.0;
        state.depth = (random.below(2) == 0).then_some(DepthTest {
            compare: Compare::GreaterOrEqual,
            write: true,
        });
        let first_output = linked.outputs.iter().find(|output| output.location == 0);
        let (format, samples) = match first_output.map(|output| output.data_type) {
            Some(DataType::Vector(Scalar::Int | Scalar::Uint, _)) => (Format::Rgba32Ui, 1),
            _ => (
                pick(random, &[Format::Rgba32F, Format::Rgba32F, Format::Rgba8]),
                pick(random, &[1, 1, 1, 4]),
            ),
        };
        let block = |_| {
            // Often too short.
            let len = random.below(200) as usize;
            let words = (0..len).map(|_| word(random, Scalar::Float));
            (buffer(words), 0..4 * len)
        };
        Self {
            blocks: linked.blocks.iter().map(block).collect(),
            program: Arc::new(Program::new(&linked.code)),
            uniforms: uniforms(random, linked),
            textures: (linked.samplers.iter().map(|slot| slot.sampler_type))
                .map(|kind| {
                    let bound = (Arc::new(texture(random, kind)), sampler(random, kind));
                    (random.below(16) != 0).then_some(bound)
                })
                .collect(),
            attributes: (0..4).map(|at| attribute(random, at)).collect(),
            topology: pick(
                random,
                &[Points, LineLoop, Triangles, TriangleStrip, TriangleFan],
            ),
            state,
            format,
            samples,
        }
    }

    /// The bytes of the colours, then of the depths.
    pub fn draw(&self, device: &Arc<Device>) -> Result<Vec<u8>, PassError> {
        let [width, height] = SIZE;
        let image = |format, samples| Image::new(format, width, height, samples).unwrap();
        let mut images = [self.format, Format::Depth32F].map(|format| image(format, self.samples));
        let mut pass = Pass::new(device.clone());
        pass.draw(&Draw {
            program: &self.program,
            uniforms: &self.uniforms,
            blocks: &self.blocks,
            textures: &self.textures,
            attributes: &self.attributes,
            topology: self.topology,
            vertices: &Vertices::Range {
                first: 0,
                count: VERTICES,
            },
            instances: 1,
            state: &self.state,
            visibility: None,
        });
        let [color, depth] = (images.each_mut()).map(|image| Some(Target { image, store: true }));
        pass.execute(Targets {
            colors: [color, None, None, None],
            depth,
            ..Targets::default()
        })?;

        let mut bytes = Vec::new();
        for drawn in &images {
            let mut resolved = image(drawn.format(), 1);
            let blit = Blit::whole(&resolved);
            device.blit(drawn, &mut resolved, &blit);
            let mut row = vec![0; width as usize * drawn.format().texel_bytes()];
            for y in 0..height {
                resolved.read_row(0, y, &mut row);
                bytes.extend(&row);
            }
        }
        Ok(bytes)
    }
}
