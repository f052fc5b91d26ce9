//! What effects do to GL: shared programs, uniforms sent only on a change, and bindings.

use super::*;
use crate::allocations::allocations_in;

on_each_context!(
    effects_share_programs_but_not_values,
    only_changed_uniforms_are_sent,
    raw_gl_can_draw_after_preparing,
    preparing_again_allocates_nothing,
);

fn effects_share_programs_but_not_values(context: &GlkContext) {
    let name = |effect: &mut GlkBaseEffect| effect.prepare_to_draw().unwrap().raw();
    let [mut bright, mut dim] = [(); 2].map(|()| light_meter(context));
    dim.light1 = std::mem::take(&mut dim.light0);
    dim.light1.diffuse_color = grey(0.2).into();
    let shared = name(&mut bright);
    assert_eq!(name(&mut dim), shared);
    for _ in 0..2 {
        assert_shows(&mut bright, grey(1.0));
        assert_shows(&mut dim, grey(0.2));
    }
    drop(bright);
    dim.fog.enabled = true;
    assert_ne!(name(&mut dim), shared);
    dim.fog.enabled = false;
    assert_eq!(name(&mut dim), shared);
}

/// A uniform that is overwritten behind the effect's back stays so until the effect sends it.
fn only_changed_uniforms_are_sent(context: &GlkContext) {
    let mut effect = light_meter(context);
    let program = effect.prepare_to_draw().unwrap();
    program.set("u_light0_diffuse", color(RED)).unwrap();
    assert_shows(&mut effect, color(RED));
    effect.material.diffuse_color = grey(0.6).into();
    assert_shows(&mut effect, [0.6, 0.0, 0.0, 1.0]);
    effect.light0.diffuse_color = color(GREEN).into();
    assert_shows(&mut effect, [0.0, 0.6, 0.0, 1.0]);
}

fn raw_gl_can_draw_after_preparing(context: &GlkContext) {
    let mut effect = light_meter(context);
    effect.color_material_enabled = true;
    effect.light_model_ambient_color = Vec4::ZERO;
    effect
        .texture2d0
        .set_texture(&texture(context, &[YELLOW, BLACK]));
    effect
        .texture2d1
        .set_texture(&texture(context, &[BLACK, CYAN]));
    let mut other = GlkBaseEffect::new(context).unwrap();
    other.texture2d0.set_texture(&texture(context, &[BLACK]));
    let vertices = buffer(context, &wall());
    let pixel = only_pixel(context, |frame| {
        // With nothing left to send, preparing must still bind.
        effect.prepare_to_draw()?;
        other.prepare_to_draw()?;
        effect.prepare_to_draw()?;
        let gl = frame.gl();
        unsafe {
            gl.bind_buffer(glow::ARRAY_BUFFER, Some(vertices.raw()));
            for (location, size, offset) in
                [(0, 3, 16), (1, 3, 28), (2, 4, 0), (3, 2, 40), (4, 2, 52)]
            {
                gl.vertex_attrib_pointer_f32(location, size, glow::FLOAT, false, 64, offset);
                gl.enable_vertex_attrib_array(location);
            }
            gl.draw_arrays(glow::TRIANGLES, 0, 3);
        }
        Ok(())
    });
    assert_near(pixel, [0, 102, 0, 204]);
}

fn preparing_again_allocates_nothing(context: &GlkContext) {
    context.make_current().unwrap();
    let mut mirror = GlkReflectionMapEffect::new(context, &cube_map(context, FACES)).unwrap();
    mirror.base.light0.enabled = true;
    mirror
        .base
        .texture2d0
        .set_texture(&texture(context, &[RED]));
    let mut allocations = || {
        allocations_in(|| {
            for _ in 0..4 {
                mirror.base.fog.enabled ^= true;
                mirror.base.transform.modelview_matrix *= Mat4::from_rotation_y(0.1);
                mirror.prepare_to_draw().unwrap();
            }
        })
    };
    assert!(allocations() > 0);
    assert_eq!(allocations(), 0);
}
