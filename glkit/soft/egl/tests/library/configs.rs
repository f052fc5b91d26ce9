//! Choosing configs, and whether each gives what it says.

use crate::egl::*;
use crate::rig::*;

fn describe(rig: &Rig, config: usize) -> [i32; 4] {
    [BUFFER_SIZE, SAMPLES, DEPTH_SIZE, STENCIL_SIZE]
        .map(|name| query!(eglGetConfigAttrib(rig.display, config, name)))
}

#[test]
fn requested_colour_sorts_deepest_first_and_the_rest_smallest_first() {
    let rig = Rig::new();
    let best = |wanted: &[_]| describe(&rig, rig.choose(wanted)[0]);
    assert_eq!(best(&[]), [16, 0, 0, 0]);
    assert_eq!(
        best(&[(RED_SIZE, DONT_CARE), (DEPTH_SIZE, 1)]),
        [16, 0, 16, 0]
    );
    assert_eq!(best(&[(RED_SIZE, 5)]), [24, 0, 0, 0]);
    assert_eq!(
        best(&[(ALPHA_SIZE, 1), (SAMPLES, 2), (STENCIL_SIZE, 1)]),
        [32, 4, 24, 8]
    );
    let order = rig.choose(&[(ALPHA_SIZE, 8), (DEPTH_SIZE, 17)]);
    let order: Vec<_> = order.iter().map(|&config| describe(&rig, config)).collect();
    assert_eq!(
        order,
        [
            [32, 0, 24, 0],
            [32, 0, 24, 8],
            [32, 4, 24, 0],
            [32, 4, 24, 8]
        ]
    );
}

#[test]
fn an_id_overrides_everything_and_the_impossible_matches_nothing() {
    let rig = Rig::new();
    let id = query!(eglGetConfigAttrib(rig.display, rig.config, CONFIG_ID));
    assert_eq!(rig.choose(&[(SAMPLES, 99), (CONFIG_ID, id)]), [rig.config]);
    for wanted in [
        (SAMPLES, 5),
        (SURFACE_TYPE, WINDOW_BIT),
        (RENDERABLE_TYPE, 8),
        (LEVEL, 1),
    ] {
        assert_eq!(rig.choose(&[wanted]), [], "{wanted:x?}");
    }
}

#[test]
fn lists_are_counted_or_cut_to_fit() {
    let rig = Rig::new();
    let mut configs = [NULL; 3];
    assert_eq!(query!(eglGetConfigs(rig.display, NULL, 0)), 24);
    assert_eq!(
        query!(eglGetConfigs(rig.display, configs.as_mut_ptr(), -1)),
        0
    );
    assert_eq!(
        query!(eglGetConfigs(rig.display, configs.as_mut_ptr(), 2)),
        2
    );
    assert_eq!(configs.map(|config| config != NULL), [true, true, false]);
    fails!(BAD_PARAMETER, eglGetConfigs(rig.display, NULL, 0, NULL));
}

#[test]
fn bad_attributes_are_refused() {
    let (rig, mut value) = (Rig::new(), 0);
    for bad in [
        (WIDTH, 1),
        (RED_SIZE, -2),
        (LEVEL, DONT_CARE),
        (COLOR_BUFFER_TYPE, 0),
    ] {
        fails!(
            BAD_ATTRIBUTE,
            eglChooseConfig(rig.display, list!([bad]), NULL, 0, &raw mut value)
        );
    }
    fails!(
        BAD_ATTRIBUTE,
        eglGetConfigAttrib(rig.display, rig.config, WIDTH, &raw mut value)
    );
    fails!(
        BAD_CONFIG,
        eglGetConfigAttrib(rig.display, NULL, RED_SIZE, &raw mut value)
    );
}

#[test]
fn every_config_draws_with_the_bits_that_it_reports() {
    let rig = Rig::new();
    let context = rig.context_with(NULL, NULL, 3);
    for config in rig.choose(&[]) {
        rig.bind(
            rig.pbuffer_with(config, &[(WIDTH, 2), (HEIGHT, 2)]),
            context,
        );
        for (of_egl, of_gl) in [
            (RED_SIZE, glow::RED_BITS),
            (GREEN_SIZE, glow::GREEN_BITS),
            (ALPHA_SIZE, glow::ALPHA_BITS),
            (DEPTH_SIZE, glow::DEPTH_BITS),
            (STENCIL_SIZE, glow::STENCIL_BITS),
            (SAMPLES, glow::SAMPLES),
        ] {
            assert_eq!(
                integer(of_gl),
                query!(eglGetConfigAttrib(rig.display, config, of_egl))
            );
        }
        clear(RED);
        assert_eq!(pixel(), RED);
    }
}
