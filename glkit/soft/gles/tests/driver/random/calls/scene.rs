//! Steps of several calls that lead back to a state in which draws happen, which single calls seldom
//! do; and what a window system does to a context.

use std::ptr::{null, without_provenance};

use glkit_gles::{Surface, SurfaceColor, SurfaceFormat, Version};
use glow::*;

use super::caller::Kind;
use super::{Caller, Step, buffers, drawing, framebuffers, programs, state, textures};

/// Generates a name, and keeps it.
macro_rules! generate {
    ($caller:ident, $function:ident, $kind:expr) => {{
        let mut name = 0u32;
        gl!($function(1, &raw mut name));
        $caller.keep($kind, name)
    }};
}

pub const STEPS: &[Step] = &[
    ("a framebuffer", framebuffer),
    ("a framebuffer", framebuffer),
    ("a texture", |c| _ = texture(c, c.pick(&textures::TARGETS))),
    ("drawing to a texture", texture_target),
    ("vertex arrays", arrays),
    ("a buffer", |c| _ = buffer(c, c.pick(buffers::TARGETS))),
    ("a program", program),
    ("capturing", capture),
    ("a query", query),
    ("a mapping", mapping),
    ("compressed textures", compressed),
    ("undoing what refuses calls", tidy),
    ("undoing what refuses calls", tidy),
    ("the other context", switch),
    ("surfaces", surfaces),
    ("presenting", present),
];

pub fn set_up(c: &Caller<'_>) {
    texture(c, textures::TARGETS[0]);
    framebuffer(c);
    arrays(c);
    program(c);
    gl!(glViewport(0, 0, 4, 4));
}

fn buffer(c: &Caller<'_>, target: u32) -> u32 {
    let name = generate!(c, glGenBuffers, Kind::Buffer);
    gl!(glBindBuffer(target, name));
    gl!(glBufferData(target, 512isize, c.data(512), STATIC_DRAW));
    name
}

fn arrays(c: &Caller<'_>) {
    buffer(c, ARRAY_BUFFER);
    for index in 0..2 {
        let offset = without_provenance::<u8>(8 * index as usize);
        gl!(glVertexAttribPointer(
            index,
            2 + 2 * index,
            FLOAT,
            0u8,
            24,
            offset
        ));
        gl!(glEnableVertexAttribArray(index));
    }
    for index in [2, 3, 15] {
        gl!(glDisableVertexAttribArray(index));
    }
}

pub fn framebuffer(c: &Caller<'_>) {
    let target = c.pick(framebuffers::TARGETS);
    gl!(glBindFramebuffer(
        target,
        generate!(c, glGenFramebuffers, Kind::Framebuffer)
    ));
    let (samples, side) = (c.pick(&[0, 0, 4]), c.pick(&[4, 4, 4, 70]));
    let color = if c.byte() < 192 {
        RGBA8
    } else {
        textures::internal_format(c)
    };
    let depth = [DEPTH_ATTACHMENT, STENCIL_ATTACHMENT];
    for (format, points) in [
        (color, &[COLOR_ATTACHMENT0][..]),
        (DEPTH24_STENCIL8, &depth),
    ] {
        let name = generate!(c, glGenRenderbuffers, Kind::Renderbuffer);
        gl!(glBindRenderbuffer(RENDERBUFFER, name));
        gl!(glRenderbufferStorageMultisampleAPPLE(
            RENDERBUFFER,
            samples,
            format,
            side,
            side
        ));
        for &point in points {
            gl!(glFramebufferRenderbuffer(target, point, RENDERBUFFER, name));
        }
    }
}

/// Binds a complete texture, and returns its name and its client format.
fn texture(c: &Caller<'_>, (target, kind): (u32, Kind)) -> (u32, u32) {
    let name = generate!(c, glGenTextures, kind);
    gl!(glBindTexture(target, name));
    let ([internal, format, data_type], pixel) = textures::format(c);
    for (level, side) in [(0, 4), (1, 2), (2, 1)] {
        let depth = if target == TEXTURE_3D { side } else { 4 };
        let data = textures::pixels(c, [side, side, depth], pixel, true);
        let faces = match target {
            TEXTURE_2D => target..=target,
            TEXTURE_CUBE_MAP => TEXTURE_CUBE_MAP_POSITIVE_X..=TEXTURE_CUBE_MAP_NEGATIVE_Z,
            _ => {
                gl!(glTexImage3D(
                    target, level, internal, side, side, depth, 0, format, data_type, data
                ));
                continue;
            }
        };
        for face in faces {
            gl!(glTexImage2D(
                face, level, internal, side, side, 0, format, data_type, data
            ));
        }
    }
    if c.flag() {
        gl!(glTexParameteri(
            target,
            TEXTURE_MIN_FILTER,
            NEAREST_MIPMAP_NEAREST
        ));
        gl!(glTexParameteri(target, TEXTURE_MAG_FILTER, NEAREST));
    }
    (name, format)
}

fn texture_target(c: &Caller<'_>) {
    let (target, kind) = c.pick(&textures::TARGETS);
    let (name, format) = texture(c, (target, kind));
    if c.flag() {
        gl!(glBindFramebuffer(
            FRAMEBUFFER,
            generate!(c, glGenFramebuffers, Kind::Framebuffer)
        ));
    }
    let point = match format {
        DEPTH_COMPONENT => DEPTH_ATTACHMENT,
        DEPTH_STENCIL => DEPTH_STENCIL_ATTACHMENT,
        _ => COLOR_ATTACHMENT0 + c.pick(&[0, 0, 1, 3]),
    };
    let level = c.pick(&[0, 0, 1]);
    match target {
        TEXTURE_2D => gl!(glFramebufferTexture2D(
            FRAMEBUFFER,
            point,
            target,
            name,
            level
        )),
        TEXTURE_CUBE_MAP => {
            let face = TEXTURE_CUBE_MAP_NEGATIVE_Z;
            gl!(glFramebufferTexture2D(
                FRAMEBUFFER,
                point,
                face,
                name,
                level
            ));
        }
        _ => gl!(glFramebufferTextureLayer(
            FRAMEBUFFER,
            point,
            name,
            level,
            c.int()
        )),
    }
}

fn program(c: &Caller<'_>) {
    let program = c.keep(Kind::Program, gl!(glCreateProgram() -> u32));
    for (stage, source) in [VERTEX_SHADER, FRAGMENT_SHADER]
        .into_iter()
        .zip(programs::sources(c))
    {
        let shader = c.keep(Kind::Shader, gl!(glCreateShader(stage) -> u32));
        let text = c.memory.terminated(source.as_bytes());
        gl!(glShaderSource(shader, 1, &raw const text, null::<i32>()));
        gl!(glCompileShader(shader));
        gl!(glAttachShader(program, shader));
    }
    gl!(glBindAttribLocation(program, 0, c"position".as_ptr()));
    gl!(glLinkProgram(program));
    let mut linked = 0;
    gl!(glGetProgramiv(program, LINK_STATUS, &raw mut linked));
    assert_eq!(linked, 1, "one of the shaders here has a mistake");
    gl!(glUseProgram(program));
    // Two samplers of different types may not share a unit.
    gl!(glUniform1i(
        gl!(glGetUniformLocation(program, c"t".as_ptr()) -> i32),
        1
    ));
    if c.es3() && c.flag() {
        gl!(glBindBufferBase(
            UNIFORM_BUFFER,
            0,
            buffer(c, UNIFORM_BUFFER)
        ));
    }
}

fn capture(c: &Caller<'_>) {
    let (program, n) = (c.get(CURRENT_PROGRAM), c.pick(&[1, 2, 4]));
    let mode = c.pick(&[INTERLEAVED_ATTRIBS, SEPARATE_ATTRIBS]);
    gl!(glTransformFeedbackVaryings(
        program,
        n,
        programs::varyings(c, n),
        mode
    ));
    gl!(glLinkProgram(program));
    for index in 0..n {
        gl!(glBindBufferBase(
            TRANSFORM_FEEDBACK_BUFFER,
            index,
            buffer(c, COPY_READ_BUFFER)
        ));
    }
    if c.byte() < 192 {
        gl!(glBeginTransformFeedback(
            c.pick(&[TRIANGLES, POINTS, LINES])
        ));
    }
}

/// Ends a query if one is active, and otherwise begins a new one.
fn query(c: &Caller<'_>) {
    let (target, mut active) = (c.pick(drawing::QUERIES), 0);
    gl!(glGetQueryiv(target, CURRENT_QUERY, &raw mut active));
    if active == 0 {
        gl!(glBeginQuery(
            target,
            generate!(c, glGenQueries, Kind::Query)
        ));
    }
    if active != 0 || c.flag() {
        gl!(glEndQuery(target));
    }
}

fn mapping(c: &Caller<'_>) {
    let (target, access) = (
        c.pick(buffers::TARGETS),
        MAP_WRITE_BIT | MAP_FLUSH_EXPLICIT_BIT,
    );
    buffer(c, target);
    gl!(glMapBufferRange(target, 0isize, 512isize, access) -> *mut u8);
}

fn compressed(c: &Caller<'_>) {
    gl!(glBindTexture(
        TEXTURE_2D,
        generate!(c, glGenTextures, Kind::Flat)
    ));
    gl!(glTexStorage2D(TEXTURE_2D, 4, COMPRESSED_RGB8_ETC2, 8, 7));
    gl!(glBindTexture(
        TEXTURE_2D_ARRAY,
        generate!(c, glGenTextures, Kind::Array)
    ));
    gl!(glTexStorage3D(
        TEXTURE_2D_ARRAY,
        4,
        COMPRESSED_RGB8_ETC2,
        8,
        8,
        8
    ));
}

fn tidy(c: &Caller<'_>) {
    for &name in state::PIXEL_STORAGE {
        gl!(glPixelStorei(
            name,
            i32::from(matches!(name, UNPACK_ALIGNMENT | PACK_ALIGNMENT))
        ));
    }
    for target in [ARRAY_BUFFER, ELEMENT_ARRAY_BUFFER] {
        gl!(glUnmapBufferOES(target) -> u8);
    }
    if c.es3() {
        gl!(glBindBuffer(PIXEL_PACK_BUFFER, 0));
        gl!(glBindBuffer(PIXEL_UNPACK_BUFFER, 0));
        gl!(glDisable(RASTERIZER_DISCARD));
        gl!(glEndTransformFeedback());
    }
}

/// Goes to the other context, which is sometimes replaced by a new one of either version.
fn switch(c: &Caller<'_>) {
    let other = 1 - c.current.get();
    if c.byte() >= 224 {
        let version = c.pick(&[Version::Es3, Version::Es2]);
        let context = c.context().new_sharing_as(version).unwrap();
        context.set_debug(c.flag());
        c.contexts.borrow_mut()[other] = (context, version);
    }
    c.current.set(other);
    c.context().make_current().unwrap();
    if c.get(CURRENT_PROGRAM) == 0 {
        set_up(c);
    }
}

pub fn plain_surface() -> Surface {
    let format = SurfaceFormat {
        color: SurfaceColor::Rgba8,
        depth_bits: 0,
        stencil: false,
        multisampled: false,
    };
    Surface::new(format, 4, 4).unwrap()
}

fn surfaces(c: &Caller<'_>) {
    use SurfaceColor::{Rgb8, Rgb565, Rgba8, Srgb8Alpha8};
    let format = SurfaceFormat {
        color: c.pick(&[Rgba8, Rgb8, Rgb565, Srgb8Alpha8]),
        depth_bits: c.mostly(&[24, 0, 16], &[7]),
        stencil: c.flag(),
        multisampled: c.flag(),
    };
    let [width, height, _] = textures::flat_size(c).map(i32::cast_unsigned);
    let mut surfaces = c.surfaces.borrow_mut();
    if let Ok(surface) = Surface::new(format, width, height) {
        surfaces[usize::from(c.flag())] = surface;
    }
    let pair = (&surfaces[0], &surfaces[usize::from(c.flag())]);
    c.context().set_surfaces((!c.rarely()).then_some(pair));
    gl!(glBindFramebuffer(c.pick(framebuffers::TARGETS), 0));
}

/// Either may be refused, for its size or for having nothing to show.
fn present(c: &Caller<'_>) {
    if c.flag() {
        let _ = c.context().present(c.name(Kind::Framebuffer), &mut [0; 16]);
    } else {
        let [width, height] = c.surfaces.borrow()[0].size();
        let _ = c
            .context()
            .present_surface(&mut vec![0; (width * height) as usize], c.flag());
    }
}
