//! Indices and texel coordinates that are out of range, on the executor and on the JIT.
//!
//! Everything that an index may reach holds 1, and everything around it holds something else.

use std::sync::Arc;

use glkit_raster::*;

use crate::scene::*;

/// Some of these wrap round when they are multiplied by a stride.
const PRELUDE: &str = "in vec4 value;
    const int WILD[16] = int[](-1, -2, -3, 4, 5, 21, 22, 64, 65536, 0x7fffffff, -0x7fffffff - 1,
        0x40000000, 0x55555556, 0x33333334, 0x20000001, 0x00800000);";

/// The statements see an index `i`, which first differs from lane to lane, and then does not.
fn check(declarations: &str, statements: &str, bind: impl Fn(&mut Job)) {
    let canvas = Canvas::new(16, 2);
    for (start, index) in [
        ("", "WILD[int(gl_FragCoord.x)]"),
        ("for (int k = 0; k < 40; k++)", "WILD[k & 15]"),
    ] {
        let fragment = format!(
            "{PRELUDE} {declarations} void main() {{ bool ok = true; float one = value.x;
                {start} {{ int i = {index}; {statements} }} color = vec4(ok); }}"
        );
        let mut job = (canvas.sheet(0.5)).with_program(program(PASS_THROUGH, &fragment));
        bind(&mut job);
        for device in each_way(None) {
            let picture = canvas.render_on(&device, &[&[&job]]).unwrap();
            assert_eq!(picture.uniform(), WHITE, "{statements} with {device:?}");
        }
    }
}

#[test]
fn a_variable_s_neighbours_are_neither_read_nor_written() {
    // Short arrays are chosen among, and long ones kept in memory, side by side.
    for (kind, len, element) in [
        ("float", 3, "@[i]"),
        ("float", 21, "@[i]"),
        ("vec4", 1, "@[0][i]"),
        ("vec3", 9, "@[i].zx[i]"),
        ("mat3", 1, "@[0][i][i]"),
        ("mat4", 4, "@[i][i][i]"),
    ] {
        let [before, inside, after] = ["a", "b", "c"].map(|name| element.replace('@', name));
        let statements = format!(
            "{kind} a[{len}], b[{len}], c[{len}];
            for (int n = 0; n < {len}; n++) {{
                a[n] = {kind}(0) + 2.0 * one; b[n] = {kind}(0) + one; c[n] = {kind}(0) + 3.0 * one;
            }}
            ok = ok && {before} == 2.0 && {inside} == 1.0 && {after} == 3.0;
            {inside} = 7.0;
            for (int n = 0; n < {len}; n++)
                ok = ok && a[n] == {kind}(0) + 2.0 && c[n] == {kind}(0) + 3.0;"
        );
        check("", &statements, |_| {});
    }
}

#[test]
fn a_member_is_never_taken_for_one_of_another_type() {
    let declarations = "struct S { float f[2]; bool b[3]; }; uniform S u[2];";
    let statements = "S s[9]; for (int n = 0; n < 9; n++) s[n].f = float[](one, one);
        s[i].f[i] = 1.0;
        ok = ok && !s[i].b[i] && s[i].f[i] == 1.0 && !u[i].b[i] && u[i].f[i] == 1.0;";
    let one = 1f32.to_bits();
    check(declarations, statements, |job| {
        job.uniforms = [one, one, 0, 0, 0].repeat(2);
    });
}

#[test]
fn uniforms_and_constants_are_read_within_their_own_arrays() {
    let declarations = "uniform vec4 a; uniform mat2 b[3]; uniform vec4 c;
        const vec2 t[2] = vec2[](vec2(1), vec2(1));";
    let statements =
        "ok = ok && a[i] == 2.0 && b[i][i][i] == 1.0 && c[i] == 3.0 && t[i][i] == 1.0;";
    check(declarations, statements, |job| {
        let values = [&[2f32; 4][..], &[1.0; 12], &[3.0; 4]].concat();
        job.uniforms = bytemuck::cast_slice(&values).to_vec();
    });
}

#[test]
fn a_block_is_read_within_its_range_of_the_buffer() {
    let declarations = "layout(std140) uniform B { vec4 v[3]; layout(row_major) mat3 m[2]; };";
    let statements = "ok = ok && all(lessThan(v[i], vec4(2))) && m[i][i][i] < 2.0;";
    for len in [0, 3, 7, 36] {
        let values = [vec![2f32; 64], vec![1.0; len], vec![3.0; 512]].concat();
        let buffer = Arc::new(bytemuck::cast_slice(&values).to_vec());
        check(declarations, statements, |job| {
            job.blocks = vec![(buffer.clone(), 256..256 + 4 * len)];
        });
    }
}

#[test]
fn a_fetch_far_outside_gives_zeros() {
    let image = Arc::new(image_of(Format::Rgba8, 4, &[255; 64]));
    for (kind, layers, places) in [
        (
            "sampler2D",
            1,
            ["ivec2(i, 0), 0", "ivec2(0, i), 0", "ivec2(0), i"],
        ),
        (
            "sampler3D",
            4,
            ["ivec3(0, 0, i), 0", "ivec3(i), 0", "ivec3(i), i"],
        ),
    ] {
        let texture = Arc::new(Texture {
            levels: vec![vec![image.clone(); layers]],
            swizzle: IDENTITY,
        });
        let tests = places.map(|place| format!("ok = ok && texelFetch(t, {place}) == vec4(0);"));
        check(&format!("uniform lowp {kind} t;"), &tests.concat(), |job| {
            let sampler = sampler(Filter::Nearest, None, Wrap::Repeat);
            job.texture = Some((texture.clone(), sampler));
        });
    }
}
