use std::fmt::Debug;

use glkit::FogMode;

use super::*;

on_each_context!(
    es1();
    every_parameter_has_its_default_and_keeps_what_it_is_given,
    every_capability_switches,
    a_bad_value_is_named_and_changes_nothing,
    the_stacks_are_apart_and_bounded,
);

#[track_caller]
fn check<T: Value + PartialEq + Debug>(gl: &Es1, parameter: Parameter<T>, default: T, other: T) {
    assert_eq!(gl.get(parameter).unwrap(), default, "{parameter:?}");
    gl.set(parameter, other).unwrap();
    assert_eq!(gl.get(parameter).unwrap(), other, "{parameter:?}");
    assert_no_error(gl.context());
}

/// No parameter's default.
const OTHER: Vec4 = vec4(0.25, 0.5, 0.75, 0.125);

fn grey(level: f32) -> Vec4 {
    vec4(level, level, level, 1.0)
}

fn check_light(gl: &Es1, lamp: usize) {
    let bright = grey(f32::from(lamp == 0));
    check(gl, light::ambient(lamp), Vec4::W, OTHER);
    check(gl, light::diffuse(lamp), bright, OTHER);
    check(gl, light::specular(lamp), bright, OTHER);
    check(gl, light::position(lamp), Vec4::Z, OTHER);
    check(gl, light::spot_direction(lamp), Vec3::NEG_Z, Vec3::X);
    check(gl, light::spot_exponent(lamp), 0.0, 128.0);
    check(gl, light::spot_cutoff_degrees(lamp), 180.0, 90.0);
    check(gl, light::constant_attenuation(lamp), 1.0, 2.0);
    check(gl, light::linear_attenuation(lamp), 0.0, 3.0);
    check(gl, light::quadratic_attenuation(lamp), 0.0, 4.0);
}

fn check_unit(gl: &Es1, unit: usize) {
    check(
        gl,
        texture_env::mode(unit),
        EnvMode::Modulate,
        EnvMode::Combine,
    );
    check(gl, texture_env::color(unit), Vec4::ZERO, OTHER);
    check(
        gl,
        texture_env::combine_rgb(unit),
        Combine::Modulate,
        Combine::Dot3Rgba,
    );
    check(
        gl,
        texture_env::combine_alpha(unit),
        Combine::Modulate,
        Combine::Subtract,
    );
    let defaults = [
        (Source::Texture, Operand::Color),
        (Source::Previous, Operand::Color),
        (Source::Constant, Operand::Alpha),
    ];
    for (argument, (source, operand)) in defaults.into_iter().enumerate() {
        check(
            gl,
            texture_env::source_rgb(unit, argument),
            source,
            Source::PrimaryColor,
        );
        check(
            gl,
            texture_env::source_alpha(unit, argument),
            source,
            Source::PrimaryColor,
        );
        check(
            gl,
            texture_env::operand_rgb(unit, argument),
            operand,
            Operand::OneMinusColor,
        );
        check(
            gl,
            texture_env::operand_alpha(unit, argument),
            Operand::Alpha,
            Operand::OneMinusAlpha,
        );
    }
    check(gl, texture_env::rgb_scale(unit), 1.0, 2.0);
    check(gl, texture_env::alpha_scale(unit), 1.0, 4.0);
    check(gl, point::coord_replace(unit), false, true);
    check(gl, current::tex_coord(unit), Vec4::W, OTHER);
}

fn every_parameter_has_its_default_and_keeps_what_it_is_given(context: &GlkContext) {
    let gl = &Es1::new(context).unwrap();
    (0..LIGHTS).for_each(|lamp| check_light(gl, lamp));
    check(gl, light::MODEL_AMBIENT, grey(0.2), OTHER);
    check(gl, light::MODEL_TWO_SIDE, false, true);
    check(gl, material::AMBIENT, grey(0.2), OTHER);
    check(gl, material::DIFFUSE, grey(0.8), OTHER);
    check(gl, material::AMBIENT_AND_DIFFUSE, OTHER, Vec4::X);
    check(gl, material::AMBIENT, Vec4::X, OTHER);
    check(gl, material::SPECULAR, Vec4::W, OTHER);
    check(gl, material::EMISSION, Vec4::W, OTHER);
    check(gl, material::SHININESS, 0.0, 7.0);
    check(gl, fog::MODE, FogMode::Exp, FogMode::Linear);
    check(gl, fog::COLOR, Vec4::ZERO, OTHER);
    check(gl, fog::DENSITY, 1.0, 0.0);
    check(gl, fog::START, 0.0, -2.0);
    check(gl, fog::END, 1.0, 9.0);
    (0..TEXTURE_UNITS).for_each(|unit| check_unit(gl, unit));
    check(gl, point::SIZE, 1.0, 5.0);
    check(gl, point::SIZE_MIN, 0.0, 2.0);
    // Its default is the driver's own, and at least 1.
    let largest = gl.get(point::SIZE_MAX).unwrap().max(1.0);
    check(gl, point::SIZE_MAX, largest, 9.0);
    check(gl, point::FADE_THRESHOLD_SIZE, 1.0, 3.0);
    check(gl, point::DISTANCE_ATTENUATION, Vec3::X, Vec3::Z);
    check(gl, current::COLOR, Vec4::ONE, OTHER);
    check(gl, current::NORMAL, Vec3::Z, Vec3::Y);
    (0..CLIP_PLANES).for_each(|plane| check(gl, transform::clip_plane(plane), Vec4::ZERO, OTHER));
    let mut view = view(context, 5, 6);
    view.bind_drawable().unwrap();
    check(gl, transform::VIEWPORT, [0, 0, 5, 6], [-1, 2, 3, 4]);
    check(gl, transform::DEPTH_RANGE, (0.0, 1.0), (0.75, 0.25));
    check(
        gl,
        raster::SHADE_MODEL,
        ShadeModel::Smooth,
        ShadeModel::Flat,
    );
    check(
        gl,
        raster::FRONT_FACE,
        Winding::CounterClockwise,
        Winding::Clockwise,
    );
    check(gl, raster::LINE_WIDTH, 1.0, 0.5);
    check(gl, raster::POLYGON_OFFSET, (0.0, 0.0), (-1.0, 2.0));
    check(
        gl,
        raster::ALPHA_FUNC,
        (Comparison::Always, 0.0),
        (Comparison::Greater, 0.5),
    );
    check(gl, raster::LOGIC_OP, LogicOp::Copy, LogicOp::Nand);
}

fn every_capability_switches(context: &GlkContext) {
    use Capability::*;

    let gl = Es1::new(context).unwrap();
    let all = [
        LineSmooth,
        ColorLogicOp,
        Lighting,
        Light(0),
        Light(LIGHTS - 1),
        ColorMaterial,
        Normalize,
        RescaleNormal,
        ClipPlane(0),
        ClipPlane(CLIP_PLANES - 1),
        Texture2D(0),
        Texture2D(1),
        PointSprite,
        PointSmooth,
        Fog,
        AlphaTest,
        PolygonOffsetFill,
        SampleAlphaToCoverage,
        Dither,
    ];
    let enabled = || -> Vec<_> {
        all.iter()
            .copied()
            .filter(|&each| gl.is_enabled(each).unwrap())
            .collect()
    };
    assert_eq!(enabled(), [Dither]);
    gl.disable(Dither).unwrap();
    for &capability in &all {
        gl.enable(capability).unwrap();
        assert_eq!(enabled(), [capability]);
        gl.disable(capability).unwrap();
    }
    assert_no_error(context);
}

fn a_bad_value_is_named_and_changes_nothing(context: &GlkContext) {
    let gl = Es1::new(context).unwrap();
    for (result, expected) in [
        (
            gl.enable(Capability::Light(8)),
            "there is no light 8: the last is 7",
        ),
        (
            gl.disable(Capability::Texture2D(usize::MAX)),
            &format!("there is no texture unit {}: the last is 1", usize::MAX),
        ),
        (
            gl.get(transform::clip_plane(6)).map(drop),
            "there is no clip plane 6: the last is 5",
        ),
        (
            gl.set(texture_env::source_rgb(0, 3), Source::Texture),
            "there is no combiner argument 3: the last is 2",
        ),
        (
            gl.set_matrix_mode(MatrixMode::Texture(2)),
            "there is no texture unit 2: the last is 1",
        ),
        (
            gl.set(light::spot_cutoff_degrees(0), 91.0),
            "a spot's cutoff is 91.0, but must be 0 to 90 degrees, or 180",
        ),
        (
            gl.set(material::SHININESS, -1.0),
            "the shininess is -1.0, but must be 0 to 128",
        ),
        (
            gl.set(fog::END, f32::NAN),
            "the fog's end is NaN, but must be a number",
        ),
        (
            gl.set(point::SIZE, 0.0),
            "the point size is 0.0, but must be more than 0",
        ),
        (
            gl.set(texture_env::rgb_scale(1), 3.0),
            "a colour's scale is 3.0, but must be 1, 2 or 4",
        ),
        (
            gl.set(texture_env::combine_alpha(0), Combine::Dot3Rgb),
            "an alpha combiner is Dot3Rgb, but must be other than a dot product",
        ),
        (
            gl.set(texture_env::operand_alpha(0, 0), Operand::Color),
            "an alpha's operand is Color, but must be Alpha or OneMinusAlpha",
        ),
        (
            gl.set(transform::VIEWPORT, [0, 0, -1, 1]),
            "the viewport is [0, 0, -1, 1], but must be of no negative size",
        ),
        (
            gl.rotate_degrees(1.0, Vec3::ZERO),
            "cannot rotate about [0, 0, 0], which has no direction",
        ),
    ] {
        assert_eq!(message(result), expected);
    }
    assert_eq!(gl.get(fog::END).unwrap(), 1.0);
    assert_no_error(context);
}

fn the_stacks_are_apart_and_bounded(context: &GlkContext) {
    use MatrixMode::{Modelview, Projection, Texture};

    let gl = Es1::new(context).unwrap();
    let modes = [Texture(1), Projection, Texture(0), Modelview];
    let expected = |x: u8| {
        Mat4::from_translation(Vec3::X * f32::from(x)).rotated_z(90_f32.to_radians())
            * Mat4::from_scale(Vec3::splat(2.0))
    };
    for (x, mode) in (1_u8..).zip(modes) {
        gl.set_matrix_mode(mode).unwrap();
        // Naming a unit does not change the stack that is chosen.
        (0..2).for_each(|unit| gl.disable(Capability::Texture2D(unit)).unwrap());
        assert_eq!(gl.matrix_mode().unwrap(), mode);
        gl.translate(Vec3::X * f32::from(x)).unwrap();
        gl.rotate_degrees(90.0, Vec3::Z * 3.0).unwrap();
        gl.scale(Vec3::splat(2.0)).unwrap();

        let room = glkit::es1::MAX_STACK_DEPTH;
        (1..room).for_each(|_| gl.push_matrix().unwrap());
        assert_eq!(gl.stack_depth(mode).unwrap(), room);
        gl.load_identity().unwrap();
        assert_eq!(gl.matrix(mode).unwrap(), Mat4::IDENTITY);
        assert!(
            message(gl.push_matrix()).starts_with(&format!("the {mode:?} stack is full, at 32"))
        );
        (1..room).for_each(|_| gl.pop_matrix().unwrap());
        assert!(message(gl.pop_matrix()).contains("nothing to pop"));
    }
    for (x, mode) in (1..).zip(modes) {
        assert!(
            gl.matrix(mode).unwrap().abs_diff_eq(expected(x), 1e-6),
            "{mode:?}"
        );
    }
    gl.set(light::position(0), Vec4::W).unwrap();
    assert_eq!(
        gl.get(light::position(0)).unwrap(),
        vec4(4.0, 0.0, 0.0, 1.0)
    );
    assert_no_error(context);
}
