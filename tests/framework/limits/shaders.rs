//! The software driver's compiler, and a shader that never ends.

use super::*;

const START: &str = "#version 300 es
    precision highp float; uniform vec4 v; out vec4 color;\n";

fn compile(context: &GlkContext, source: String) -> Result<Program> {
    let vertex = "#version 300 es
        void main() { gl_Position = vec4(gl_VertexID / 2 * 4 - 1, gl_VertexID % 2 * 4 - 1, 0, 1); }";
    Program::new(context, vertex, &[START, &source].concat())
}

fn compile_main(context: &GlkContext, body: String) -> Result<Program> {
    compile(context, format!("void main() {{ {body} }}"))
}

/// `link` declares number `next` in terms of number `this`.
fn chain(count: usize, link: &str) -> String {
    repeated(count, |index| {
        link.replace("this", &index.to_string())
            .replace("next", &(index + 1).to_string())
    })
}

fn draw_endless_loop(context: &GlkContext) -> Result<Image> {
    let fragment = "precision highp float; varying vec2 v_corner;
        void main() { float x = v_corner.x; while (x > -9.0) x += 1.0; gl_FragColor = vec4(x); }";
    let painter = Painter::with_fragment_shader(context, fragment).unwrap();
    view(context, 256, 256).snapshot(&mut |frame: &mut Frame| painter.draw(frame))
}

/// Compiles with ever more memory left free, until that works. Gives the last refusal.
fn starved(context: &GlkContext, declarations: &str, body: &str) -> Result {
    let source = format!("{declarations} void main() {{ color = v; {body} }}");
    let mut refusal = Ok(());
    for free in std::iter::successors(Some(4), |free| Some(free + free / 4)) {
        let _taken = take_all_but(free);
        let Err(error) = compile(context, source.clone()) else {
            break;
        };
        assert_eq!(error.kind(), glkit::ErrorKind::OutOfMemory, "{error}");
        refusal = Err(error);
    }
    refusal
}

/// A shader that becomes hot while there is no room to compile it again must still be drawn.
fn starved_when_hot(context: &GlkContext) -> Result<Program> {
    let source = doubling("color = floor(color) / (v + 1.0);", 10)
        + "void main() { color = gl_FragCoord.wwww; f10(); }";
    let program = compile(context, source.clone()).unwrap();
    let (mut view, corners) = (view(context, 128, 64), VertexArray::new(context).unwrap());
    let _taken = take_all_but(2);
    let drawn = render(&mut view, |frame| {
        corners.draw(frame, &program, Primitive::Triangles, 0..3)
    });
    assert_eq!(drawn.unwrap().pixel(0, 0), Some([255; 4]));
    compile(context, source)
}

/// Holds, untouched, all the address space but so many MiB.
fn take_all_but(mebibytes: usize) -> Vec<Vec<u8>> {
    let mut taken = Vec::with_capacity(MEMORY_MEBIBYTES as usize);
    taken.extend(std::iter::from_fn(|| {
        let mut piece = Vec::new();
        piece.try_reserve_exact(1 << 20).ok().map(|()| piece)
    }));
    taken.truncate(taken.len().checked_sub(mebibytes).expect("more memory"));
    taken
}

/// Declares `f0`, with this body, and each further function as two calls of the one before.
fn doubling(body: &str, functions: usize) -> String {
    format!("void f0() {{ {body} }}") + &chain(functions, "void fnext() { fthis(); fthis(); }")
}

refusals! {
    source_for_any_driver: "limit of 16 MiB" => |context| compile(context, " ".repeat(16 << 20)),
    source: "longer than 4194304 bytes" => |context| compile(context, format!("/*{}*/", " ".repeat(4 << 20))),
    name: "longer than 1024 characters" => |context| compile(context, "a".repeat(1025)),
    nesting: "more than 128 deep" => |context| compile_main(context, "{".repeat(100_000)),
    macro_nesting: "more than 64 deep" => |context| {
        compile(context, format!("#define F(x) x\n{}{}", "F(".repeat(100), ")".repeat(100)))
    },
    // Here and for constants, the compiler first tries for far more memory than it goes on to use.
    macro_expansion with 768 MiB: "more than 1048576 tokens" => |context| {
        compile(context, chain(40, "#define Fnext(x) Fthis(x x x x)\n") + "F40(1)")
    },
    scalars_in_a_type: "more than 65536 scalars" => |context| compile(context, "mat4 a[1000000000];".into()),
    structure_nesting: "more than 16 deep" => |context| {
        compile(context, "struct S0 { int i; };".to_owned() + &chain(20, "struct Snext { Sthis s; };"))
    },
    overloads: "more than 256 overloads" => |context| compile(context, chain(300, "void f(int a[next]);")),
    scalars_in_the_interface: "more than 262144 scalars" => |context| {
        compile(context, chain(5, "uniform float uthis[65536];"))
    },
    constant_work with 768 MiB: "more than 4194304 scalars" => |context| {
        let (matrices, structures) = (["mat4(0)"; 64].join(","), ["a"; 32].join(","));
        let uses = "t.s;".repeat(200);
        compile(context, format!(
            "struct S {{ mat4 m[64]; }}; const S a = S(mat4[]({matrices}));
            struct T {{ S s[32]; }}; const T t = T(S[]({structures})); void main() {{ {uses} }}"
        ))
    },
    inlined_size: "more than 2097152 operations" => |context| {
        compile(context, doubling("mat4 a[64];", 40) + "void main() { f40(); }")
    },
    inlined_nesting: "more than 256 deep" => |context| {
        let calls = chain(500, "void fnext() { fthis(); }");
        compile(context, format!("void f0() {{}} {calls} void main() {{ f500(); }}"))
    },
    control_flow_nesting: "more than 64 deep" => |context| {
        compile_main(context, "while (color.x++ < v.x) ".repeat(65) + ";")
    },
    indexed_arrays: "more than 16384 scalars" => |context| {
        compile_main(context, "float a[16385]; a[int(v.x)] = 1.0; color.x = a[7];".into())
    },
    uniform_vectors: "more than 1024 vectors" => |context| {
        compile(context, "uniform vec4 u[1025]; void main() { color = u[int(v.x)]; }".into())
    },
    samplers: "more than 16 samplers" => |context| {
        let reads = chain(17, "color += texture(s[this], v.xy);");
        compile(context, format!("uniform sampler2D s[17]; void main() {{ {reads} }}"))
    },
    uniform_blocks: "more than 12 uniform blocks" => |context| {
        compile(context, "uniform B { int i; } b[13]; void main() {}".into())
    },
    uniform_block_size: "the most is 65536" => |context| {
        compile(context, "uniform B { int i[4097]; }; void main() {}".into())
    },
    uniform_names: "more than 16777216 bytes" => |context| {
        let structures = chain(14, &format!("struct Snext {{ Sthis {}; }};", "m".repeat(1024)));
        compile(context, format!("struct S0 {{ int i; }}; {structures} uniform B {{ S14 s[4096]; }}; void main() {{}}"))
    },
    captured_components: "more than 128 components" => |context| {
        Program::capturing(context, "#version 300 es\nout vec4 w[33]; void main() {}", &["w"])
    },
    varyings: "room for 64" => |context| {
        let fragment = format!("{START} in vec4 w[17]; void main() {{ color = w[int(v.x)]; }}");
        Program::new(context, "#version 300 es\nout vec4 w[17]; void main() {}", &fragment)
    },
    attributes: "the 16 locations" => |context| {
        let vertex = "attribute mat4 a, b, c, d; attribute vec4 e; void main() { gl_Position = a * b * c * d * e; }";
        Program::new(context, vertex, "void main() {}")
    },
    memory_for_tokens: "memory" => |context| starved(context, "", &";".repeat(66_000)),
    memory_for_macros: "memory" => |context| {
        starved(context, &(chain(15, "\n#define Fnext Fthis Fthis") + "\n#define F0 v;\n"), "F15")
    },
    memory_for_inlining: "memory" => |context| starved(context, &doubling("color = color * color + v;", 12), "f12();"),
    memory_for_machine_code: "memory" => starved_when_hot,
    memory_for_loops: "memory" => |context| {
        starved(context, &doubling("while (color.x > v.x) color -= v;", 10), "f10();")
    },
    memory_for_array_copies: "memory" => |context| {
        let copies = "a[int(v.x)] = v.y; a = b;".repeat(9);
        starved(context, "float a[8000], b[8000];", &(copies + "color.x = a[int(v.y)];"))
    },
    loop_work: "loop" => draw_endless_loop,
}
