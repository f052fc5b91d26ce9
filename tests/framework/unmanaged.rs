//! Programs that use what glkit does not bind: they link, raw GL draws with them, and safe draws do not.

use glkit::{ErrorKind, Handover, UniformBuffer, glow};
use glkit_examples::{is_alone, run_alone};

use super::*;

const ES_310: &str = "#version 310 es";
const STORAGE: [&str; 2] = [
    "layout(std430, binding = 0) buffer Data { vec4 data; };",
    "data",
];
const BLOCK: [&str; 2] = ["layout(std140) uniform Block { vec4 member; };", "member"];
const COUNTER: [&str; 2] = [
    "layout(binding = 0) uniform atomic_uint u_count;",
    "vec4(atomicCounterIncrement(u_count))",
];
const IMAGE: [&str; 2] = [
    "layout(rgba8, binding = 1) readonly uniform highp image2D u_image;",
    "imageLoad(u_image, ivec2(0))",
];

on_each_context!(a_sampler_that_no_texture_fits_is_left_to_raw_gl);

/// Covers the view with the colour that an expression gives.
fn link(context: &GlkContext, head: &str, [declarations, color]: [&str; 2]) -> Result<Program> {
    let corner = "vec4(gl_VertexID & 1, gl_VertexID >> 1, 0, 0) * 4.0 + vec4(-1, -1, 0, 1)";
    Program::new(
        context,
        &format!("{head}\nvoid main() {{ gl_Position = {corner}; }}"),
        &format!(
            "{head}\nprecision highp float; out vec4 color; {declarations} void main() {{ color = {color}; }}"
        ),
    )
}

fn draw(program: &Program) -> Result<[u8; 4]> {
    let no_buffers = VertexArray::new(program.context())?;
    let image = render(&mut view(program.context(), 1, 1), |frame| {
        no_buffers.draw(frame, program, Primitive::Triangles, 0..3)
    })?;
    Ok(image.pixels()[0])
}

#[track_caller]
fn assert_refused(program: &Program, cause: &str) {
    assert_eq!(unsafe { current(program.context()).get_error() }, 0);
    let error = draw(program).unwrap_err();
    assert_eq!(
        (error.kind(), error.to_string()),
        (
            ErrorKind::Unsupported,
            format!("only raw GL can draw with this program, because {cause}")
        )
    );
    program.bind().unwrap();
}

fn current(context: &GlkContext) -> &glow::Context {
    context.make_current().unwrap();
    context.gl()
}

fn native(api: Api, native_api: NativeApi) -> GlkContext {
    context_on(GlkContext::builder(), api, Some(native_api))
}

fn a_sampler_that_no_texture_fits_is_left_to_raw_gl(context: &GlkContext) {
    let volume = ["uniform lowp sampler3D u_map;", "texture(u_map, vec3(0))"];
    let program = link(context, "#version 300 es", volume);
    match context.api() {
        Api::Es3 => assert_refused(
            &program.unwrap(),
            "uniform `u_map` is a kind of sampler that no `Texture` fits",
        ),
        _ => assert_eq!(program.unwrap_err().kind(), ErrorKind::Shader),
    }
}

mod later_versions {
    use super::*;

    /// Each kind of context that a driver with ES 3.1 and GL 4.3 gives more than was asked for, and how
    /// a shader may ask for that.
    fn later_languages() -> Vec<(GlkContext, &'static str)> {
        let es1 = GlkContext::builder().api(Api::Es1);
        vec![
            (native(Api::Es3, NativeApi::Es), ES_310),
            (
                native(Api::Es3, NativeApi::Es),
                "/**/ # version /**/ 310 es",
            ),
            (native(Api::Es2, NativeApi::Es), ES_310),
            (context_on(es1, Api::Es2, Some(NativeApi::Es)), ES_310),
            (native(Api::Es3, NativeApi::Desktop), "#version 430"),
            (native(Api::Es2, NativeApi::Desktop), "#version 430"),
        ]
    }

    #[test]
    #[ignore = "needs a native driver with ES 3.1 and GL 4.3"]
    fn a_later_language_draws_what_glkit_binds() {
        for (context, head) in later_languages() {
            let map = [
                "layout(binding = 5) uniform sampler2D u_map;",
                "texture(u_map, vec2(0))",
            ];
            let program = link(&context, head, map).unwrap();
            program.set("u_map", dot_texture(&context, GREEN)).unwrap();
            assert_eq!(draw(&program).unwrap(), GREEN);

            let block = [
                "layout(std140, binding = 5) uniform Block { vec4 member; };",
                "member",
            ];
            let program = link(&context, head, block).unwrap();
            if context.api() == Api::Es3 {
                let buffer = UniformBuffer::new(&context, &color(BLUE)).unwrap();
                program.set("Block", &buffer).unwrap();
                assert_eq!(draw(&program).unwrap(), BLUE);
            } else {
                assert_refused(
                    &program,
                    "uniform block `Block` needs an OpenGL ES 3.0 context",
                );
            }
        }
    }

    #[test]
    #[ignore = "needs a native driver with ES 3.1 and GL 4.3"]
    fn storage_images_and_counters_are_refused() {
        for (context, head) in later_languages() {
            for (usage, cause) in [
                (STORAGE, "it has a shader storage block"),
                (IMAGE, "uniform `u_image` is an image"),
                (COUNTER, "uniform `u_count` is an atomic counter"),
            ] {
                let program = link(&context, head, usage).unwrap();
                assert_refused(&program, cause);
                let handed_over = Handover::new(program).unwrap().receive(&context);
                assert_refused(&handed_over.unwrap(), cause);
            }
        }
    }

    #[test]
    #[ignore = "needs a native driver with ES 3.1 and GL 4.3"]
    fn an_extension_is_no_way_round() {
        let context = native(Api::Es3, NativeApi::Desktop);
        let head = "#version 300 es\n#extension GL_ARB_shader_storage_buffer_object : require";
        let program = link(&context, head, ["buffer Data { vec4 data; };", "data"]);
        assert_refused(&program.unwrap(), "it has a shader storage block");

        let doubles = ["uniform dvec4 u_fine;", "vec4(u_fine)"];
        assert_refused(
            &link(&context, "#version 400", doubles).unwrap(),
            "uniform `u_fine` is of a type that glkit cannot set",
        );
    }

    #[test]
    #[ignore = "needs a native driver with ES 3.1 and GL 4.3"]
    fn raw_gl_draws_with_storage_that_it_binds() {
        for (context, head) in later_languages() {
            let program = link(&context, head, STORAGE).unwrap();
            let data = VertexAttribBuffer::new(&context, &color(GREEN)).unwrap();
            let image = render(&mut view(&context, 1, 1), |frame| unsafe {
                program.bind()?;
                let gl = frame.gl();
                gl.bind_buffer_base(glow::SHADER_STORAGE_BUFFER, 0, Some(data.raw()));
                gl.draw_arrays(glow::TRIANGLES, 0, 3);
                Ok(())
            });
            assert_eq!(image.unwrap().pixels(), [GREEN]);
        }
    }
}

mod mesa_only {
    use super::*;

    #[test]
    #[ignore = "needs Mesa"]
    fn bindless_textures_are_refused_where_the_driver_has_them() {
        if !is_alone() {
            let bindless = ("MESA_EXTENSION_OVERRIDE", "+GL_ARB_bindless_texture");
            return assert_eq!(run_alone(|command| command.envs([bindless])), Ok(()));
        }
        let context = native(Api::Es3, NativeApi::Desktop);
        let green = |directive: &str| {
            let head = format!("#version 430\n{directive}");
            link(&context, &head, ["", "vec4(0, 1, 0, 1)"]).unwrap()
        };
        for directive in [
            "#extension GL_ARB_bindless_texture : require",
            "# /**/ extension GL_ARB_bind\\\nless_texture : require",
            "#extension all : warn",
        ] {
            assert_refused(
                &green(directive),
                "it may enable `GL_ARB_bindless_texture`, which lets a shader reach any memory",
            );
        }
        let unused = green("// #extension GL_ARB_bindless_texture : require");
        assert_eq!(draw(&unused).unwrap(), GREEN);
    }

    /// Mesa's compiler keeps every version when its context is held to an early one.
    #[test]
    #[ignore = "needs Mesa"]
    fn a_context_with_no_queries_refuses_too() {
        if !is_alone() {
            let es2 = ("MESA_GLES_VERSION_OVERRIDE", "2.0");
            return assert_eq!(run_alone(|command| command.envs([es2])), Ok(()));
        }
        let context = native(Api::Es2, NativeApi::Es);
        assert_eq!(context.gl().version().major, 2);
        for head in [ES_310, "#version 3\\\n10 es"] {
            assert_refused(
                &link(&context, head, STORAGE).unwrap(),
                "it may have a shader storage block, and the driver cannot be asked",
            );
        }
        assert_refused(
            &link(&context, ES_310, BLOCK).unwrap(),
            "the uniform block that holds `member` needs an OpenGL ES 3.0 context",
        );
        let plain = link(&context, ES_310, ["", "vec4(0, 1, 0, 1)"]);
        assert_eq!(draw(&plain.unwrap()).unwrap(), GREEN);
    }
}
