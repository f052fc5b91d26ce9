//! The state behind a step, as rows of words.

use crate::context::Current;
use crate::debug::call::Enum;
use crate::debug::objects::Objects;
use crate::gl::GlslType;
use crate::gl::inspect::{self, integer, integers, is_enabled};

type Rows = Vec<(String, String)>;

/// An object's name, with its label if it has one.
pub(super) fn named(gl: &Current<'_>, noun: &str, kind: u32, name: u32) -> String {
    match inspect::label(gl, kind, name) {
        label if label.is_empty() => format!("{noun} {name}"),
        label => format!("{noun} {name}, “{label}”"),
    }
}

fn when(gl: &Current<'_>, capability: u32, details: impl FnOnce() -> String) -> String {
    if is_enabled(gl, capability) {
        details()
    } else {
        "off".into()
    }
}

fn rectangle(gl: &Current<'_>, name: u32) -> String {
    let [x, y, width, height] = integers(gl, name);
    format!("{width}x{height} at {x}, {y}")
}

pub(super) fn of_target(gl: &Current<'_>, view_framebuffer: u32) -> Rows {
    let target = match integer(gl, glow::FRAMEBUFFER_BINDING) {
        name if name == view_framebuffer => "the view".into(),
        name => named(gl, "framebuffer", glow::FRAMEBUFFER, name),
    };
    let written = "RGBA".chars().zip(integers(gl, glow::COLOR_WRITEMASK));
    vec![
        ("Target".into(), target),
        (
            "Scissor".into(),
            when(gl, glow::SCISSOR_TEST, || rectangle(gl, glow::SCISSOR_BOX)),
        ),
        (
            "Colour mask".into(),
            written
                .map(|(channel, on)| if on != 0 { channel } else { '-' })
                .collect(),
        ),
    ]
}

pub(super) fn of_draw(gl: &Current<'_>, objects: &mut Objects) -> Rows {
    let word = |name: u32| Enum(integer(gl, name));
    let depth = || {
        let writes = if integer(gl, glow::DEPTH_WRITEMASK) != 0 {
            "written"
        } else {
            "not written"
        };
        format!("{}, {writes}", word(glow::DEPTH_FUNC))
    };
    let stencil = || {
        let [fail, hidden, pass] = [
            glow::STENCIL_FAIL,
            glow::STENCIL_PASS_DEPTH_FAIL,
            glow::STENCIL_PASS_DEPTH_PASS,
        ]
        .map(word);
        format!(
            "{} {}; {fail}, {hidden}, {pass}",
            word(glow::STENCIL_FUNC),
            integer(gl, glow::STENCIL_REF)
        )
    };
    let blend = || {
        let color = [
            glow::BLEND_EQUATION_RGB,
            glow::BLEND_SRC_RGB,
            glow::BLEND_DST_RGB,
        ];
        let alpha = [
            glow::BLEND_EQUATION_ALPHA,
            glow::BLEND_SRC_ALPHA,
            glow::BLEND_DST_ALPHA,
        ];
        let [color, alpha] = [color, alpha].map(|names| {
            let [equation, source, destination] = names.map(word);
            format!("{equation}({source}, {destination})")
        });
        format!("{color}; alpha {alpha}")
    };
    let cull = || {
        format!(
            "{}; the front is {}",
            word(glow::CULL_FACE_MODE),
            word(glow::FRONT_FACE)
        )
    };
    let mut rows = vec![
        ("Viewport".into(), rectangle(gl, glow::VIEWPORT)),
        ("Depth test".into(), when(gl, glow::DEPTH_TEST, depth)),
        ("Stencil test".into(), when(gl, glow::STENCIL_TEST, stencil)),
        ("Blending".into(), when(gl, glow::BLEND, blend)),
        ("Culling".into(), when(gl, glow::CULL_FACE, cull)),
    ];
    if gl.features().es3 && is_enabled(gl, glow::RASTERIZER_DISCARD) {
        rows.push(("Rasteriser".into(), "discards".into()));
    }
    for input in inspect::vertex_inputs(gl) {
        let buffer = named(gl, "buffer", glow::BUFFER, input.buffer);
        let layout = format!(
            "{} of {}, stride {}, in {buffer}",
            input.components,
            Enum(input.component_type),
            input.stride
        );
        rows.push((format!("Attribute {}", input.location), layout));
    }
    for sampled in objects.sampled(gl) {
        let texture = named(gl, "texture", glow::TEXTURE, sampled.texture);
        let level = objects.level(sampled.texture, sampled.levels[0]);
        let shape = level.map_or(String::new(), |level| {
            format!(
                " {}x{} {},",
                level.size[0],
                level.size[1],
                Enum(level.format)
            )
        });
        let ([min, mag], [s, t]) = (sampled.filters.map(Enum), sampled.wraps.map(Enum));
        rows.push((
            sampled.uniform,
            format!("{texture}:{shape} {min}, {mag}, {s}, {t}"),
        ));
    }
    rows
}

/// The values of the uniforms that are neither samplers nor in a block.
pub(super) fn uniforms(gl: &Current<'_>, objects: &mut Objects) -> Rows {
    let row = |uniform: &inspect::ActiveUniform| {
        let GlslType::Numbers(_, [columns, rows]) = GlslType::from_gl(uniform.gl_type) else {
            return None;
        };
        let value = inspect::uniform_value(gl, uniform.location.as_ref()?);
        let column = |numbers: &[f32]| {
            numbers
                .iter()
                .map(f32::to_string)
                .collect::<Vec<_>>()
                .join(", ")
        };
        let columns: Vec<String> = value
            .chunks(rows.into())
            .take(columns.into())
            .map(column)
            .collect();
        Some((uniform.name.clone(), columns.join("\n")))
    };
    objects
        .current_uniforms(gl)
        .iter()
        .filter_map(row)
        .collect()
}
