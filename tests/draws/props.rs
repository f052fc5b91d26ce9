//! One of each thing that a draw can use.

use glkit::Api;
use glkit::UniformBuffer;
use glkit::prelude::*;

pub const RED: [u8; 4] = [255, 0, 0, 255];
pub const GREEN: [u8; 4] = [0, 255, 0, 255];
pub const BLACK: [u8; 4] = [0, 0, 0, 255];

const VERTEX: &str = "attribute vec4 a_position; uniform mat4 u_place;
    void main() { gl_Position = u_place * a_position; }";
const FLAT: &str = "uniform mediump vec4 u_colors[3];
    void main() { gl_FragColor = u_colors[0] + u_colors[1] + u_colors[2]; }";
const TEXTURED: &str = "uniform sampler2D u_first, u_second;
    void main() { gl_FragColor = texture2D(u_first, vec2(0.5)) - 0.4 * texture2D(u_second, vec2(0.5)); }";

const INSTANCED: [&str; 2] = [
    "#version 300 es
    in vec4 a_position; in mat2 a_turn; uniform mat4 u_place;
    void main() { gl_Position = u_place * vec4(a_turn * a_position.xy, a_position.zw); }",
    "#version 300 es
    precision mediump float;
    layout(std140) uniform Tint { vec4 u_tint; };
    uniform mediump sampler2DShadow u_depth;
    out vec4 color;
    void main() { color = u_tint * texture(u_depth, vec3(0.5)); }",
];

pub struct Props {
    /// Takes `u_place` and `u_colors`.
    pub flat: Program,
    /// Takes `u_place`, `u_first` and `u_second`.
    pub textured: Program,
    pub textures: [Texture; 3],
    /// It covers the view.
    pub triangle: VertexAttribBuffer<Vec2>,
    pub indexed: VertexArray,
    /// Of another context of the sharegroup.
    pub foreign: VertexAttribBuffer<Vec2>,
    /// An array of this context, over that buffer.
    pub over_foreign: VertexArray,
    pub cube: GlkMesh,
    pub effect: GlkBaseEffect,
    pub es3: Option<Es3Props>,
}

pub struct Es3Props {
    /// Takes `u_place`, `Tint` and `u_depth`.
    pub instanced: Program,
    pub turns: [VertexAttribBuffer<[f32; 4]>; 2],
    pub tints: [UniformBuffer<Vec4>; 2],
    /// At the far plane.
    pub depth: Texture,
}

pub fn dot(context: &GlkContext, texel: [u8; 4]) -> Texture {
    let image = Image::from_rgba(1, 1, texel.to_vec()).unwrap();
    GlkTextureLoader::new().load_image(context, &image).unwrap()
}

pub fn member(of: &GlkContext) -> GlkContext {
    let group = of.sharegroup().unwrap();
    GlkContext::builder().sharegroup(&group).build().unwrap()
}

pub fn triangle(context: &GlkContext, reach: f32) -> VertexAttribBuffer<Vec2> {
    let corners = [vec2(-1.0, -1.0), vec2(reach, -1.0), vec2(-1.0, reach)];
    let mut buffer = VertexAttribBuffer::new(context, &corners).unwrap();
    buffer.prepare("a_position", 2, 0).unwrap();
    buffer
}

pub fn turns(context: &GlkContext, angle: f32) -> VertexAttribBuffer<[f32; 4]> {
    let turns = [angle, 2.0 * angle].map(|angle| Mat2::from_angle(angle).to_cols_array());
    let mut buffer = VertexAttribBuffer::new(context, &turns).unwrap();
    buffer.prepare_matrix("a_turn", 2, 2, 0).unwrap();
    buffer
}

pub fn view(context: &GlkContext, side: f32) -> GlkView {
    let mut view = GlkView::new(context, PointSize::new(side, side)).unwrap();
    view.set_depth_format(DepthFormat::Depth24);
    view.set_stencil_format(StencilFormat::Stencil8);
    view
}

/// The one pixel of a frame that starts black.
pub fn pixel(context: &GlkContext, mut draw: impl FnMut(&mut Frame) -> Result) -> [u8; 4] {
    let image = view(context, 1.0).snapshot(&mut |frame: &mut Frame| {
        frame.clear([0.0, 0.0, 0.0, 1.0]);
        frame.set_depth_test(DepthTest::Off);
        draw(frame)
    });
    image.unwrap().pixels()[0]
}

impl Props {
    pub fn new(context: &GlkContext) -> Self {
        Self::try_new(context).unwrap()
    }

    fn try_new(context: &GlkContext) -> Result<Self> {
        let [flat, textured] =
            [FLAT, TEXTURED].map(|fragment| Program::new(context, VERTEX, fragment).unwrap());
        let textures = [RED, BLACK, GREEN].map(|texel| dot(context, texel));
        flat.set("u_place", Mat4::IDENTITY)?;
        flat.set("u_colors", vec4(0.0, 1.0, 0.0, 1.0))?;
        textured.set("u_place", Mat4::IDENTITY)?;
        textured.set("u_first", &textures[0])?;
        textured.set("u_second", &textures[1])?;
        let indexed = VertexArray::new(context)?
            .with_buffer(&triangle(context, 0.8))?
            .with_indices(&IndexBuffer::new(context, &[0_u16, 2, 1])?)?;
        let foreign = triangle(&member(context), 1.3);
        let mut effect = GlkBaseEffect::new(context)?;
        effect.light0.enabled = true;
        Ok(Self {
            flat,
            textured,
            textures,
            triangle: triangle(context, 3.0),
            indexed,
            over_foreign: VertexArray::new(context)?.with_buffer(&foreign)?,
            foreign,
            cube: GlkMesh::cuboid(context, Vec3::ONE)?,
            effect,
            es3: (context.api() == Api::Es3)
                .then(|| Es3Props::new(context))
                .transpose()?,
        })
    }

    /// Covers the view with `flat`, which starts green.
    pub fn fill(&self, frame: &mut Frame) -> Result {
        self.triangle
            .draw(frame, &self.flat, Primitive::Triangles, ..)
    }
}

impl Es3Props {
    fn new(context: &GlkContext) -> Result<Self> {
        let target = RenderTarget::builder(PixelSize::new(1, 1));
        let mut target = target.depth_texture(DepthFormat::Depth24).build(context)?;
        target.draw(|frame| {
            frame.clear_depth();
            Ok(())
        })?;
        let props = Self {
            instanced: Program::new(context, INSTANCED[0], INSTANCED[1])?,
            turns: [0.5, 2.0].map(|angle| turns(context, angle)),
            tints: [vec4(0.0, 0.5, 1.0, 0.5), vec4(1.0, 0.5, 0.0, 0.25)]
                .map(|tint| UniformBuffer::new(context, &tint).unwrap()),
            depth: target.depth_texture().unwrap().clone(),
        };
        props.instanced.set("u_place", Mat4::IDENTITY)?;
        props.instanced.set("Tint", &props.tints[0])?;
        props.instanced.set("u_depth", &props.depth)?;
        Ok(props)
    }
}
