//! Built-in functions against worked values, both folded and at run time.

use glkit_glsl::ir::{ReadMode, Shape, Statement, TextureRead};

use crate::support::*;

/// A few units in the last place of the largest worked value, 32.
const TOLERANCE: f32 = 1e-5;
/// About 25 units in the last place, for what is built from several rounded steps.
const RELATIVE_TOLERANCE: f64 = 3e-6;

/// Checks a `vec4` of `v`, which is (1, 2, 3, 4), as a constant expression and as code.
#[track_caller]
fn check(expr: &str, expected: [f32; 4]) {
    let folded = format!(
        "void main() {{ const vec4 v = vec4(1, 2, 3, 4); const vec4 c = vec4({expr}); color = c; }}"
    );
    for source in [folded, format!("void main() {{ color = vec4({expr}); }}")] {
        let actual = color(&source, [1.0, 2.0, 3.0, 4.0]);
        assert!(
            actual
                .iter()
                .zip(expected)
                .all(|(a, b)| (a - b).abs() <= TOLERANCE),
            "{source} gave {actual:?}"
        );
    }
}

#[test]
fn every_computed_nan_has_the_same_bits() {
    check(
        "floatBitsToUint(sqrt(-v.x)) == 0x7fc00000u, floatBitsToUint(-sqrt(-v.x)) == 0x7fc00000u,
         packHalf2x16(sqrt(-v.xx) * vec2(1, -1)) == 0x7e007e00u, floatBitsToInt(v.y) == 0x40000000",
        [1.0; 4],
    );
}

#[test]
fn common_functions() {
    check("sign(v - 2.0)", [-1.0, 0.0, 1.0, 1.0]);
    check(
        "sign(ivec4(v) - 2) * abs(ivec4(v) - 3)",
        [-2.0, 0.0, 0.0, 1.0],
    );
    check(
        "floor(-v.x / 4.0), ceil(v.x / 4.0), trunc(-v.z / 2.0), roundEven(v.y + 0.5)",
        [-1.0, 1.0, -1.0, 2.0],
    );
    check("mod(-v, 3.0)", [2.0, 1.0, 0.0, 2.0]);
    check("mod(v * 41.0, v.x * 41.0)", [0.0; 4]);
    check("clamp(v, 1.5, 3.5)", [1.5, 2.0, 3.0, 3.5]);
    check(
        "min(uint(-int(v.x)), 7u), max(-int(v.x), -7), fract(v.x * -0.25), step(2.0, v.y)",
        [7.0, -1.0, 0.75, 1.0],
    );
    check("mix(v, v.wzyx, 0.25)", [1.75, 2.25, 2.75, 3.25]);
    check(
        "mix(v, -v, greaterThan(v, vec4(2)))",
        [1.0, 2.0, -3.0, -4.0],
    );
    check("smoothstep(1.0, 3.0, v)", [0.0, 0.5, 1.0, 1.0]);
    check(
        "isinf(v.x / 0.0), isnan(sqrt(-v.x)), isinf(v.x), floatBitsToInt(v.x) == 0x3f800000",
        [1.0, 1.0, 0.0, 1.0],
    );
    check(
        "pow(v, vec4(0, 5, 0.5, -1))",
        [1.0, 32.0, 3f32.sqrt(), 0.25],
    );
    assert_eq!(
        color(
            "void main() { color.xy = modf(v.xy, color.wz); }",
            [1.25, -2.5, 0.0, 0.0]
        ),
        [0.25, -0.5, -2.0, 1.0]
    );
}

#[test]
fn vectors_and_matrices() {
    check(
        "length(v.zw), distance(v.xy, v.wx * vec2(1, 6)), dot(v, v), length(-v.y)",
        [5.0, 5.0, 30.0, 2.0],
    );
    check("cross(v.xyz, v.wzx), 0", [-7.0, 11.0, -5.0, 0.0]);
    check(
        "normalize(v.zw), reflect(v.xy, vec2(0, 1))",
        [0.6, 0.8, 1.0, -2.0],
    );
    check(
        "refract(vec2(0.8, -0.6) * v.x, vec2(0, 1), 0.75), refract(vec2(0.8, -0.6), vec2(0, 1), v.y)",
        [0.6, -0.8, 0.0, 0.0],
    );
    check(
        "faceforward(v.xy, v.xy, v.zw), faceforward(v.xy, v.xy, -v.zw)",
        [-1.0, -2.0, 1.0, 2.0],
    );
    check("mat2(v) * v.xy, v.xy * mat2(v)", [7.0, 10.0, 5.0, 11.0]);
    check("mat3x2(v, v.xy) * mat2x3(v, v.xy)", [10.0, 16.0, 9.0, 16.0]);
    check("transpose(mat2x3(v, 5, 6))", [1.0, 4.0, 2.0, 5.0]);
    check("outerProduct(v.xyz, v.zw)", [3.0, 6.0, 9.0, 4.0]);
    check("inverse(mat2(v))", [-2.0, 1.0, 1.5, -0.5]);
    check(
        "inverse(mat4(v, v.yzwx, v.xxzy, v.wxxx)) * v.xxzy",
        [0.0, 0.0, 1.0, 0.0],
    );
    check(
        "determinant(mat3(v, v.zxxy, 5)), any(equal(v, v.yyyy)), all(lessThan(v, v.wwww)), not(bvec2(v)).x",
        [-10.0, 1.0, 0.0, 0.0],
    );
}

#[test]
fn packing() {
    check(
        "packUnorm2x16(v.xy * 0.25) == 0x80004000u, packSnorm2x16(v.xy - 2.0) == 0x8001u, packHalf2x16(v.xy) == 0x40003c00u, 0",
        [1.0, 1.0, 1.0, 0.0],
    );
    check(
        "unpackSnorm2x16(uint(v.x) * 0x7fff8000u), unpackUnorm2x16(uint(v.x) * 0xffffu)",
        [-1.0, 1.0, 1.0, 0.0],
    );
    check(
        "unpackHalf2x16(packHalf2x16(-v.zw)), 0, 0",
        [-3.0, -4.0, 0.0, 0.0],
    );
}

#[test]
fn expanded_functions_keep_their_relative_precision() {
    type Case = (&'static str, fn(f64) -> f64, f32, f32);
    let cases: [Case; 14] = [
        ("tan(v.x)", f64::tan, -1.5, 1.5),
        ("asin(v.x)", f64::asin, -1.0, 1.0),
        ("acos(v.x)", f64::acos, -1.0, 1.0),
        ("atan(v.x)", f64::atan, -20.0, 20.0),
        ("atan(v.x, -0.5)", |y| y.atan2(-0.5), -4.0, 4.0),
        ("sinh(v.x)", f64::sinh, -5.0, 5.0),
        ("cosh(v.x)", f64::cosh, -5.0, 5.0),
        ("tanh(v.x)", f64::tanh, -100.0, 100.0),
        ("asinh(v.x)", f64::asinh, -9.0, 9.0),
        ("acosh(v.x)", f64::acosh, 1.0, 9.0),
        ("atanh(v.x)", f64::atanh, -0.99, 0.99),
        ("exp(v.x)", f64::exp, -9.0, 9.0),
        ("log(v.x)", f64::ln, 0.001, 9.0),
        ("pow(v.x, 2.2)", |x| x.powf(2.2), 0.0, 9.0),
    ];
    for (expr, reference, low, high) in cases {
        let program = fragment(&format!("void main() {{ color = vec4({expr}); }}"));
        let sweep = (0..=200).map(|step| low + (high - low) * step as f32 / 200.0);
        for x in sweep
            .chain([1e-6, -1e-3, 0.099, 0.101])
            .filter(|x| (low..=high).contains(x))
        {
            let actual = f64::from(shade(&program, world(&program, [x; 4])).unwrap()[0]);
            let expected = reference(x.into());
            assert!(
                (actual - expected).abs() <= RELATIVE_TOLERANCE * expected.abs(),
                "{expr} of {x} gave {actual}, not {expected}"
            );
        }
    }
}

fn only_read(sampler: &str, call: &str) -> TextureRead {
    let program = fragment(&format!(
        "uniform highp {sampler} s; void main() {{ color.x = vec2({call}).x; }}"
    ));
    let mut reads = program
        .code
        .fragment
        .body
        .statements
        .into_iter()
        .filter_map(|statement| match statement {
            Statement::Texture(read) => Some(*read),
            _ => None,
        });
    let read = reads.next().expect("there is a read");
    assert_eq!(reads.next(), None);
    read
}

#[test]
fn texture_forms() {
    let read = only_read("sampler3D", "textureOffset(s, v.xyz, ivec3(-8, 0, 7), v.w)");
    assert!(matches!(read.mode, ReadMode::Implicit(Some(_))));
    assert_eq!(
        (
            read.shape,
            read.offset,
            read.results.map(|result| result.is_some())
        ),
        (Shape::Volume, [-8, 0, 7], [true, false, false, false])
    );
    let read = only_read(
        "sampler2DArrayShadow",
        "textureGradOffset(s, v, v.xy, v.zw, ivec2(1))",
    );
    assert!(matches!(&read.mode, ReadMode::Gradient(x, y) if x.len() == 2 && y.len() == 2));
    assert!(matches!(
        only_read("usampler2DArray", "texelFetch(s, ivec3(v), 1)").mode,
        ReadMode::Fetch(_)
    ));
    assert!(matches!(
        only_read("samplerCubeShadow", "textureSize(s, 1)").mode,
        ReadMode::Size(_)
    ));
    assert!(matches!(
        only_read("isamplerCube", "textureLod(s, v.xyz, v.w)").mode,
        ReadMode::Lod(_)
    ));
}

#[test]
fn projection_is_divided_out() {
    let source = "uniform sampler2D s; uniform highp sampler2DShadow t;
        void main() { color = vec4(textureProj(s, v).xy, textureProj(s, v.wzy).x, textureProj(t, v.yxzw)); }";
    assert_eq!(color(source, [1.0, 2.0, 3.0, 4.0]), [0.25, 0.5, 2.0, 0.5]);
}

#[test]
fn es100_may_choose_a_sampler_at_run_time() {
    let fragment = "precision highp float; uniform sampler2D s[3]; uniform int i;
        vec4 read(sampler2D t) { return texture2D(t, vec2(0)); }
        void main() { gl_FragColor = read(s[i]); }";
    let program = try_link("void main() {}", fragment, &[]).unwrap();
    for index in 0..3 {
        let mut world = world(&program, [0.0; 4]);
        set_uniform(&program, &mut world, "s", &[5, 6, 7]);
        set_uniform(&program, &mut world, "i", &[index]);
        assert_eq!(shade(&program, world).unwrap()[3], index as f32);
    }
}
