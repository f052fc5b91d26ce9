//! Attributes, indices, topologies and instances.

use std::sync::Arc;

use glkit_raster::*;

use crate::scene::*;

fn indexed(indices: &[u32], index_bytes: u8, restart: bool) -> Vertices {
    let bytes = indices
        .iter()
        .flat_map(|index| index.to_le_bytes().into_iter().take(index_bytes.into()));
    Vertices::Indexed {
        buffer: Arc::new([0].into_iter().chain(bytes).collect()),
        offset: 1,
        count: indices.len() as u32,
        index_bytes,
        restart,
    }
}

/// Whether the last vertex's second attribute equals a GLSL expression.
fn reads_as(
    bytes: &[u8],
    component_type: ComponentType,
    components: u8,
    conversion: Conversion,
    expected: &str,
) -> bool {
    let vertex = format!(
        "layout(location = 2) in ivec4 whole; flat out vec4 value; void main() {{ gl_Position = position; value = vec4({expected}); }}"
    );
    let canvas = Canvas::new(1, 1);
    let mut job = canvas.sheet(0.5).with_program(program(
        &vertex,
        "flat in vec4 value; void main() { color = value; }",
    ));
    let buffer = Arc::new([&[9], bytes].concat());
    let array = Attribute::Array(AttributeArray {
        buffer,
        offset: 1,
        stride: 0,
        components,
        component_type,
        conversion,
        divisor: 0,
    });
    job.attributes.splice(1.., [array.clone(), array]);
    canvas.render(&[&job]).uniform() == WHITE
}

#[test]
fn every_component_type_is_converted_as_the_specification_says() {
    use ComponentType::*;
    use Conversion::{Float, Integer, Normalized};
    let packed = (0x1ff | 0x200 << 10 | 0x3ff << 20 | 2u32 << 30).to_le_bytes();
    #[rustfmt::skip]
    let cases: [(&[u8], _, _, _, _); 14] = [
        (&[255, 0, 51, 255], U8, 4, Normalized, "given == vec4(1, 0, 0.2, 1)"),
        (&[255, 51], U8, 2, Normalized, "given == vec4(1, 0.2, 0, 1)"),
        (&[127, 129, 128], I8, 3, Normalized, "given == vec4(1, -1, -1, 1)"),
        (&[200], I8, 1, Float, "given == vec4(-56, 0, 0, 1)"),
        (&[200], I8, 1, Integer, "whole == ivec4(-56, 0, 0, 1)"),
        (&[255, 255, 0, 0], U16, 2, Normalized, "given == vec4(1, 0, 0, 1)"),
        (&[254, 255], I16, 1, Float, "given.x == -2.0"),
        (&[255; 4], U32, 1, Normalized, "given.x == 1.0"),
        (&[255; 4], I32, 1, Integer, "whole.x == -1"),
        (&[0, 0xbe], F16, 1, Float, "given.x == -1.5"),
        (&[0, 0x80, 0xfe, 0xff], Fixed, 1, Normalized, "given.x == -1.5"),
        (&[0, 0, 0x20, 0x40], F32, 1, Float, "given == vec4(2.5, 0, 0, 1)"),
        (&packed, PackedI10, 4, Normalized, "given == vec4(1, -1, -1.0 / 511.0, -1)"),
        (&packed, PackedU10, 4, Float, "given == vec4(511, 512, 1023, 2)"),
    ];
    for (bytes, component_type, components, conversion, expected) in cases {
        // Elements near the end of a buffer are read in another way.
        for bytes in [bytes, &[bytes, &[7; 16]].concat()] {
            assert!(
                reads_as(bytes, component_type, components, conversion, expected),
                "{component_type:?}: {expected}"
            );
        }
    }
    let cut_short = [1, 2, 3, 4, 5, 6, 7];
    assert!(reads_as(
        &cut_short,
        F32,
        2,
        Float,
        "given == vec4(0, 0, 0, 1)"
    ));
}

/// The separate primitives of one run, by the specification's description of each topology.
fn separate(topology: Topology, run: &[u32]) -> Vec<u32> {
    let closing = run
        .last()
        .zip(run.first())
        .filter(|_| run.len() > 1)
        .map(|(&last, &first)| [last, first]);
    match topology {
        Topology::Points => run.to_vec(),
        Topology::Lines => run[..run.len() / 2 * 2].to_vec(),
        Topology::LineStrip => run.windows(2).flatten().copied().collect(),
        Topology::LineLoop => run
            .windows(2)
            .flatten()
            .copied()
            .chain(closing.into_iter().flatten())
            .collect(),
        Topology::Triangles => run[..run.len() / 3 * 3].to_vec(),
        Topology::TriangleStrip => run
            .windows(3)
            .enumerate()
            .flat_map(|(at, three)| [three[at % 2], three[1 - at % 2], three[2]])
            .collect(),
        Topology::TriangleFan => run
            .windows(2)
            .skip(1)
            .flat_map(|two| [run[0], two[0], two[1]])
            .collect(),
    }
}

#[test]
fn long_runs_with_restarts_draw_the_same_as_their_separate_primitives() {
    use Topology::*;
    let (canvas, mut random) = (Canvas::new(24, 24), Random(5));
    let corners: Vec<_> = (0..255)
        .map(|_| [(); 2].map(|()| random.between(0.0, 24.0)))
        .collect();
    let values: Vec<_> = (0..255)
        .map(|_| [(); 4].map(|()| random.between(0.0, 1.0)))
        .collect();
    // The stencil counts primitives by facing, so that none can be hidden by later ones.
    let count = |on_pass| StencilTest {
        compare: Compare::Always,
        reference: 0,
        read_mask: 0,
        write_mask: 255,
        on_fail: on_pass,
        on_depth_fail: on_pass,
        on_pass,
    };
    let base = canvas
        .shape(Points, &corners)
        .with_values(&values)
        .flat()
        .with_state(|state| {
            state.stencil = Some([StencilOp::IncrementWrap, StencilOp::DecrementWrap].map(count));
        });
    let pairs = [
        (Points, Points),
        (Lines, Lines),
        (LineStrip, Lines),
        (LineLoop, Lines),
        (Triangles, Triangles),
        (TriangleStrip, Triangles),
        (TriangleFan, Triangles),
    ];
    for (topology, simple) in pairs {
        // The lengths put restarts on, just before and just after the borders between chunks.
        for (lengths, index_bytes) in [
            (&[3072, 3069, 0, 1, 2, 700][..], 1),
            (&[3071, 5, 6500], 2),
            (&[3073, 4, 3063, 8], 4),
        ] {
            let runs: Vec<Vec<_>> = lengths
                .iter()
                .map(|&len| (0..len).map(|_| random.below(255)).collect())
                .collect();
            let whole = Job {
                topology,
                vertices: indexed(&runs.join(&u32::MAX), index_bytes, true),
                ..base.clone()
            };
            let parts: Vec<_> = runs
                .iter()
                .flat_map(|run| separate(topology, run))
                .collect();
            let pick = |list: &[[f32; 4]]| {
                float_array(
                    &parts
                        .iter()
                        .map(|&index| list[index as usize])
                        .collect::<Vec<_>>(),
                )
            };
            let positions: Vec<_> = corners
                .iter()
                .map(|&[x, y]| [2.0 * x / 24.0 - 1.0, 2.0 * y / 24.0 - 1.0, 0.0, 1.0])
                .collect();
            let vertices = Vertices::Range {
                first: 0,
                count: parts.len() as u32,
            };
            let apart = Job {
                topology: simple,
                vertices,
                attributes: vec![pick(&positions), pick(&values)],
                ..base.clone()
            };
            let expected = canvas.render_on(&DEVICES[0], &[&[&apart]]).unwrap();
            assert!(
                canvas.render_on(&DEVICES[1], &[&[&whole]]).unwrap() == expected,
                "{topology:?} {lengths:?}"
            );
        }
    }
}

/// Draws a point for each vertex, at a column and a row given in GLSL, on a 64x64 canvas.
fn points_at(place: &str) -> Job {
    let vertex = format!(
        "out vec4 value; void main() {{ gl_Position = vec4((vec2({place}) + 0.5) / 32.0 - 1.0, 0, 1); value = given; }}"
    );
    Canvas::new(64, 64)
        .job(Topology::Points, &[])
        .with_program(program(
            &vertex,
            "in vec4 value; void main() { color = value; }",
        ))
}

#[test]
fn huge_indices_are_ordinary_and_the_list_stops_with_its_buffer() {
    let mut job = points_at("gl_VertexID & 63, (gl_VertexID >> 26) & 63");
    job.vertices = indexed(&[5, 1 << 26 | 5, u32::MAX, 5], 4, false);
    if let Vertices::Indexed { count, .. } = &mut job.vertices {
        *count = u32::MAX;
    }
    assert_eq!(
        Canvas::new(64, 64).render(&[&job]).lit(),
        [(5, 0), (5, 1), (63, 63)]
    );
}

#[test]
fn instances_are_numbered_and_advance_attributes_by_their_divisor() {
    let canvas = Canvas::new(64, 64);
    let values: Vec<_> = (1..=22).map(|step| [step as f32 / 255.0; 4]).collect();
    let job = Job {
        vertices: Vertices::Range {
            first: 2,
            count: 61,
        },
        instances: 64,
        ..points_at("gl_VertexID, gl_InstanceID")
    };
    let mut job = job.with_values(&values);
    if let Attribute::Array(array) = &mut job.attributes[1] {
        array.divisor = 3;
    }
    let picture = canvas.render(&[&job]);
    for (x, y) in canvas.pixels() {
        assert_eq!(
            picture.at(x, y),
            if (2..63).contains(&x) {
                [y as u8 / 3 + 1; 4]
            } else {
                BLACK
            }
        );
    }
}

#[test]
fn a_buffer_may_begin_after_the_first_element() {
    let canvas = Canvas::new(64, 1);
    let mut job = canvas.shape(
        Topology::Points,
        &(0..64).map(|x| [x as f32 + 0.5, 0.5]).collect::<Vec<_>>(),
    );
    job = job.with_values(&[[1.0; 4]; 30]);
    let Attribute::Array(array) = &mut job.attributes[1] else {
        unreachable!()
    };
    array.offset = (20 * array.stride).wrapping_neg();
    let part = Job {
        vertices: Vertices::Range {
            first: 20,
            count: 30,
        },
        ..job.clone()
    };
    for job in [job, part] {
        assert_eq!(
            canvas.render(&[&job]).lit(),
            (20..50).map(|x| (x, 0)).collect::<Vec<_>>()
        );
    }
}

#[test]
fn a_capture_lists_the_vertices_of_whole_primitives_instance_by_instance() {
    use glkit_glsl::{Stage, Version, compile, link};
    let vertex = "#version 300 es
        flat out ivec2 ids; void main() { ids = ivec2(gl_VertexID, gl_InstanceID); }";
    let fragment = "#version 300 es
        flat in highp ivec2 ids; out highp ivec2 color; void main() { color = ids; }";
    let [vertex, fragment] = [(vertex, Stage::Vertex), (fragment, Stage::Fragment)]
        .map(|(source, stage)| compile(source, stage, Version::Es300).unwrap());
    let capture = Capture::new(&link(&vertex, &fragment, &[]).unwrap().code.vertex, 2);
    let run: Vec<u32> = (7..5007).collect();
    for topology in [
        Topology::Points,
        Topology::LineLoop,
        Topology::Triangles,
        Topology::TriangleStrip,
    ] {
        let job = Job {
            vertices: Vertices::Range {
                first: 7,
                count: 5000,
            },
            instances: 2,
            ..Canvas::new(1, 1).job(topology, &[])
        };
        let ids = separate(topology, &run);
        let words = (0..2).flat_map(|instance| ids.iter().flat_map(move |&id| [id, instance]));
        let expected: Vec<_> = [99].into_iter().chain(words).collect();
        for device in DEVICES.iter() {
            let (mut pass, mut captured) = (Pass::new(device.clone()), vec![99]);
            pass.capture(&capture, &job.as_draw(), &mut captured)
                .unwrap();
            assert!(pass.is_empty() && captured == expected, "{topology:?}");
        }
    }
}
