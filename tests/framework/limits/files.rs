//! Pictures, models, fonts and recordings.

use std::path::Path;

use glkit::canvas::Font;

use super::*;
use crate::texture::files::Ktx;

const OVER_A_GIBIBYTE: u64 = (1 << 30) + 1;
const RECORDING: &str = "glkit-recording 1\nsize 1 1 1\n";

/// Calls `open` with a file that has `start`, and then zeros up to `length` if that is more.
fn with_file<T>(start: &str, length: u64, open: impl Fn(&Path) -> T) -> T {
    let folder = Scratch::create();
    let path = folder.join("file");
    std::fs::write(&path, start).unwrap();
    let file = std::fs::File::options().write(true).open(&path).unwrap();
    file.set_len(length.max(start.len() as u64)).unwrap();
    open(&path)
}

fn replay(start: &str, length: u64) -> Result {
    with_file(start, length, |path| {
        let app = App::new("").replay(path);
        let game = app.test_animation(|_| Ok(|_: &mut Frame, _: f32| Ok(())));
        game?.run_replay().map(drop)
    })
}

/// Only the header.
fn hdr(width: u32, height: u32) -> String {
    format!("#?RADIANCE\n\n-Y {height} +X {width}\n")
}

fn load(context: &GlkContext, file: impl AsRef<[u8]>) -> Result<Texture> {
    GlkTextureLoader::new().load_bytes(context, file.as_ref())
}

fn mesh(context: &GlkContext, file: String) -> Result<GlkMesh> {
    GlkMesh::from_bytes(context, file.as_bytes())
}

/// A glTF file in which each of `nodes` nodes has these primitives. Accessor 0 has `count` positions,
/// and accessor 1 as many indices, all zero.
fn gltf(nodes: usize, primitives: &str, count: u32, more: &str) -> String {
    let nodes = vec![r#"{"mesh":0}"#; nodes].join(",");
    let zeros = format!(
        r#""count":{count},"sparse":{{"count":1,"indices":{{"bufferView":0,"componentType":5121}},"values":{{"bufferView":0}}}}"#
    );
    format!(
        r#"{{"asset":{{"version":"2.0"}},"nodes":[{nodes}],"meshes":[{{"primitives":[{primitives}]}}],{more}
        "accessors":[{{"componentType":5126,"type":"VEC3",{zeros}}},{{"componentType":5121,"type":"SCALAR",{zeros}}}],
        "bufferViews":[{{"buffer":0,"byteLength":12}}],"buffers":[{{"byteLength":12,"uri":"data:;base64,AAAAAAAAAAAAAAAA"}}]}}"#
    )
}

const POINTS: &str = r#"{"attributes":{"POSITION":0},"mode":0}"#;
const INDEXED: &str = r#"{"attributes":{"POSITION":0},"indices":1}"#;

fn seventeen_large_textures() -> String {
    let list = |item: &str| {
        let items: Vec<_> = (0..17)
            .map(|at| item.replace('@', &at.to_string()))
            .collect();
        items.join(",")
    };
    let more = format!(
        r#""materials":[{}],"textures":[{}],"images":[{}],"#,
        list(r#"{"pbrMetallicRoughness":{"baseColorTexture":{"index":@}}}"#),
        list(r#"{"source":@}"#),
        list(&format!(
            r#"{{"uri":{:?}}}"#,
            format!("data:,{}", hdr(8192, 8192))
        )),
    );
    let primitives = list(r#"{"attributes":{"POSITION":0},"material":@}"#);
    gltf(1, &primitives, 3, &more)
}

/// Compressed faces of one deep channel, which a swizzle makes four half floats.
fn cube_that_grows() -> Vec<u8> {
    const VULKAN_R11: u32 = 153;
    let mut ktx = Ktx::new(8192, 8192, &[]);
    (ktx.cube, ktx.metadata) = (true, vec![("KTXswizzle", "rrrr")]);
    let (mut file, length) = (ktx.v2(VULKAN_R11), 6 * 2048 * 2048 * 8);
    // The length of the first level.
    file[88..96].copy_from_slice(&(length as u64).to_le_bytes());
    let mut whole = vec![0; file.len() + length];
    whole[..file.len()].copy_from_slice(&file);
    whole
}

/// A level of four bytes, whose 4 KiB of data expand to 128 MiB.
fn zstd_bomb() -> Vec<u8> {
    let run = [2, 0, 16, 0];
    let stream = [&b"\x28\xb5\x2f\xfd\0\x88"[..], &run.repeat(1024)].concat();
    Ktx::around_zstd(&stream)
}

refusals! {
    image_side: "must be 1 to 16384" => |_| Image::from_bytes(hdr(16385, 1).as_bytes()),
    texture_side: "must be 1 to 8192" => |context| load(context, hdr(8193, 1)),
    cube_face_side: "face is 8193x8193 pixels, but each side must be 1 to 8192" => |context| {
        let strip = TextureSource::bytes(hdr(8193, 6 * 8193).into_bytes());
        GlkTextureLoader::new().load(context, &TextureSource::cube_strip(strip))
    },
    image_file: "limit of 1 GiB" => |_| with_file(&hdr(1, 1), OVER_A_GIBIBYTE, |path| Image::open(path)),
    foreign_image_file: "no known format" => |_| with_file("text", 1 << 30, |path| Image::open(path)),
    decoded_bytes: "must be under 2 GiB" => |_| Image::from_bytes(hdr(16384, 16384).as_bytes()),
    converted_bytes with 640 MiB: "decodes to 3072 MiB" => |context| load(context, cube_that_grows()),
    expanded_level with 192 MiB: "does not hold the 4 bytes" => |context| load(context, zstd_bomb()),
    memory_for_pixels: "no memory for the image's 768 MiB" => |context| load(context, hdr(8192, 8192)),
    memory_for_an_image_file: "no memory for the image's 1024 MiB" => |_| {
        with_file(&hdr(1, 1), 1 << 30, |path| Image::open(path))
    },

    model_file: "limit is 1 GiB" => |context| with_file("v", OVER_A_GIBIBYTE, |path| GlkMesh::open(context, path)),
    files_of_a_model: "limit of 1 GiB in all" => |context| {
        with_file("", 1 << 30, |large| {
            let model = large.with_file_name("model");
            std::fs::write(large.with_file_name("small"), "\n").unwrap();
            std::fs::write(&model, "mtllib small\nmtllib file\nv 0 0 0\np 1").unwrap();
            GlkMesh::open(context, model)
        })
    },
    vertices: "vertices, and the limit is 16777216" => |context| mesh(context, gltf(2, POINTS, 9_000_000, "")),
    indices: "indices, and the limit is 67108864" => |context| mesh(context, gltf(8, INDEXED, 9_000_000, "")),
    submeshes: "submeshes, and the limit is 262144" => |context| {
        mesh(context, gltf(513, &[POINTS; 512].join(","), 1, ""))
    },
    texels: "texels, and the limit is 1073741824" => |context| mesh(context, seventeen_large_textures()),
    json_objects: "JSON objects, and the limit is 2097152" => |context| mesh(context, "{".repeat(1 << 22)),
    json_values: "JSON values, and the limit is 16777216" => |context| mesh(context, "{".to_owned() + &",".repeat(17 << 20)),
    names: "names of groups or materials, and the limit is 262144" => |context| {
        mesh(context, repeated(300_000, |index| format!("g {index}\n")))
    },
    material_files: "limit of 1024 material files" => |context| {
        mesh(context, repeated(1025, |index| format!("mtllib {index}\n")))
    },
    concave_corners: "the limit is 4096" => |context| {
        let teeth = repeated(4097, |x| format!("v {x} {} 0\n", x % 2));
        mesh(context, teeth + "f" + &repeated(4097, |index| format!(" {}", index + 1)))
    },
    crossed_faces: "too many others, cross themselves" => |context| {
        let star = repeated(1024, |corner| {
            let point = Vec2::from_angle(corner as f32 * 2.4);
            format!("v {} {} 0\n", point.x, point.y)
        });
        let face = format!("f{}\n", repeated(1024, |index| format!(" {}", index + 1)));
        mesh(context, star + &face.repeat(1000))
    },
    coordinate: "within ±1e18" => |context| mesh(context, "v 2e18 0 0\np 1".into()),
    segments: "4 to 2048 segments" => |context| GlkMesh::sphere(context, 1.0, u32::MAX),

    font_file: "limit of 256 MiB" => |_| with_file("true", (256 << 20) + 1, |path| Font::open(path)),

    recording_file: "at most 1 GiB" => |_| replay(RECORDING, OVER_A_GIBIBYTE),
    recording_time: "within a year" => |_| replay(&format!("{RECORDING}31536000000000001 frame\n"), 0),
    recording_side: "1 to 65536 pixels" => |_| replay(&format!("{RECORDING}0 size 65537 1 1\n"), 0),
}
