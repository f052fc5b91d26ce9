use glkit::ErrorKind;
use glkit_examples::Painter;

use super::*;

on_each_context!(
    errors_quote_the_line,
    uniforms_take_glam_types,
    wrong_uniforms_are_refused_and_unused_ones_are_not,
    es_100_means_the_same_everywhere,
    es_300_runs_where_the_context_is_es3,
);

fn pixel(painter: &Painter) -> [u8; 4] {
    render(&mut view(painter.program.context(), 1, 1), |frame| {
        painter.draw(frame)
    })
    .unwrap()
    .pixels()[0]
}

fn errors_quote_the_line(context: &GlkContext) {
    let broken =
        "precision mediump float;\r\nvoid main() {\r\n    gl_FragColor = vec4(colour, 1.0);\r\n}";
    let error = Program::new(context, Painter::VERTEX, broken).unwrap_err();
    let text = error.to_string();
    assert_eq!(error.kind(), ErrorKind::Shader);
    let log = text
        .strip_prefix("the fragment shader does not compile:\n")
        .expect(&text);
    assert!(
        !has_known_driver(context) || log.starts_with("0:3("),
        "{text}"
    );
    assert!(
        text.contains("\n    3 | gl_FragColor = vec4(colour, 1.0);"),
        "{text}"
    );

    let unmatched = message(Program::new(
        context,
        Painter::VERTEX,
        "varying lowp vec4 v_corner; void main() { gl_FragColor = v_corner; }",
    ));
    let log = unmatched
        .strip_prefix("the shaders do not link:")
        .expect(&unmatched);
    assert!(
        !has_known_driver(context) || log.contains("v_corner"),
        "{log}"
    );
    assert_eq!(
        message(Program::new(context, "v\0o\0", "")),
        "the vertex shader holds a zero byte; is it UTF-16?"
    );
    assert_eq!(
        Program::new(context, "", "").unwrap_err().kind(),
        ErrorKind::Shader
    );
}

fn uniforms_take_glam_types(context: &GlkContext) {
    let fragment = "
        precision mediump float;
        struct Light { vec2 power; };
        uniform Light u_lights[2];
        uniform mat2 u_two; uniform mat3 u_three; uniform mat4 u_four;
        uniform vec3 u_list[3]; uniform ivec2 u_pair; uniform bool u_on; uniform int u_count;
        void main() {
            float matrices = u_two[1].x + u_three[2].y + u_four[3].z;
            float integers = u_on ? float(u_pair.y * u_count) : 0.0;
            gl_FragColor = vec4(matrices, u_list[1].z + u_list[2].x + u_lights[1].power.y, integers, 255.0) / 255.0;
        }";
    let painter = Painter::with_fragment_shader(context, fragment).unwrap();
    let program = &painter.program;
    program
        .set("u_two", Mat2::from_cols_array(&[0.0, 0.0, 1.0, 0.0]))
        .unwrap();
    program
        .set("u_three", Mat3::from_translation(vec2(0.0, 20.0)))
        .unwrap();
    program
        .set("u_four", Mat4::from_translation(vec3(0.0, 0.0, 100.0)))
        .unwrap();
    program
        .set("u_list", [Vec3::ZERO, vec3(0.0, 0.0, 3.0)])
        .unwrap();
    program.set("u_list[2]", [40.0, 0.0, 0.0]).unwrap();
    program.set("u_lights[1].power", vec2(0.0, 200.0)).unwrap();
    program
        .set("u_pair", glkit::math::glam::ivec2(0, 6))
        .unwrap();
    program.set("u_count", 7).unwrap();
    program.set("u_on", true).unwrap();
    assert_eq!(pixel(&painter), [121, 243, 42, 255]);
}

fn wrong_uniforms_are_refused_and_unused_ones_are_not(context: &GlkContext) {
    let fragment = "precision mediump float; uniform vec4 u_color, u_spare; void main() { gl_FragColor = u_color; }";
    let program = Program::new(context, Painter::VERTEX, fragment).unwrap();
    program.set("u_spare", Vec4::ONE).unwrap();
    let mut misspelt = message(program.set("u_colour", Vec4::ONE));
    if !has_known_driver(context) {
        // A driver may keep a uniform that nothing uses.
        misspelt = misspelt.replace(", `u_spare`", "");
    }
    assert_eq!(
        misspelt,
        "the shaders declare no uniform `u_colour`; they use `u_color`, `u_depth`, `u_edges`"
    );
    assert_eq!(
        message(program.set("u_color", Vec3::ONE)),
        "uniform `u_color` is vec4, but the value is vec3"
    );
    assert_eq!(
        message(program.set("u_color", [Vec4::ONE; 2])),
        "uniform `u_color` is vec4, but the value is vec4[2]"
    );
    assert_eq!(
        message(program.set("u_color", [1.0; 3])),
        "uniform `u_color` is vec4, but the value is float[3]"
    );
    assert_eq!(
        message(program.set("u_depth", 1)),
        "uniform `u_depth` is float, but the value is int"
    );
}

/// Uses what desktop GLSL lacks, and names that it has taken.
fn es_100_means_the_same_everywhere(context: &GlkContext) {
    let fragment = "\u{feff}
        #version 100
        #extension GL_OES_standard_derivatives : enable
        #if defined(GL_ES) && __VERSION__ == 100 && defined(GL_OES_standard_derivatives)
        precision highp float;
        uniform sampler2D texture;
        uniform float smooth;
        varying vec2 v_corner;
        float inverse(float x) { return 1.0 - x; }
        void main() {
            float red = texture2D(texture, v_corner, 0.0).r * texture2DProj(texture, vec3(v_corner, 1.0)).r;
            gl_FragData[0] = vec4(red, inverse(smooth), 0.2 * dFdx(v_corner.x), float(gl_MaxVaryingVectors));
        }
        #endif";
    let painter = Painter::with_fragment_shader(context, fragment).unwrap();
    let red = dot_texture(context, RED);
    painter.program.set("texture", &red).unwrap();
    painter.program.set("smooth", 0.6).unwrap();
    assert_near(pixel(&painter), [255, 102, 51, 255]);
}

fn es_300_runs_where_the_context_is_es3(context: &GlkContext) {
    let vertex = "
        #version 300 es
        void main() { gl_Position = vec4(gl_VertexID & 1, gl_VertexID >> 1, 0, 0) * 4.0 + vec4(-1, -1, 0, 1); }";
    let fragment = |declarations: &str| {
        format!(
            "#version 300 es\nprecision highp float; out vec4 color; {declarations} void main() {{ color = vec4(0, u_bits >> 4u, 0, 1); }}"
        )
    };
    let program = Program::new(context, vertex, &fragment("uniform uint \\\n u_bits;"));
    if context.api() == Api::Es2 {
        return assert_eq!(
            message(program),
            "the vertex shader is GLSL ES 3.00, which needs an OpenGL ES 3.0 context"
        );
    }
    let no_buffers = VertexArray::new(context).unwrap();
    let draw = |program: &Program| {
        render(&mut view(context, 1, 1), |frame| {
            no_buffers.draw(frame, program, Primitive::Triangles, 0..3)
        })
    };
    let program = program.unwrap();
    program.set("u_bits", 16_u32).unwrap();
    assert_eq!(draw(&program).unwrap().pixels(), [GREEN]);

    let with_block = Program::new(
        context,
        vertex,
        &fragment("uniform Block { uint u_bits; };"),
    )
    .unwrap();
    assert_eq!(
        message(draw(&with_block)),
        "uniform block `Block` has no buffer; give it one with `Program::set`"
    );
}
