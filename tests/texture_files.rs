//! Files that other people's programs made: the public ones in `../shared/files`, and ImageMagick's.
//!
//! ImageMagick's `convert` is also the independent decoder.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use glkit::prelude::*;
use glkit::{Api, ErrorKind, NativeApi, glow};
use glkit_examples::Painter;

/// Each file's format, size and levels, as its header states them.
#[rustfmt::skip]
const KTX_FILES: [(&str, u32, [u32; 2], u32); 10] = [
    ("conftestimage_R11_EAC",     glow::COMPRESSED_R11_EAC,        [64, 32],   1),
    ("down-reference",            glow::RGB8,                      [128, 128], 1),
    ("etc1",                      0x8d64,                          [128, 128], 1),
    ("etc2-rgb",                  glow::COMPRESSED_RGB8_ETC2,      [128, 128], 1),
    ("etc2-rgba8",                glow::COMPRESSED_RGBA8_ETC2_EAC, [128, 128], 1),
    ("etc2-sRGB",                 glow::COMPRESSED_SRGB8_ETC2,     [128, 128], 1),
    ("luminance_sized_reference", 0x8040,                          [200, 100], 1),
    ("rgb-mipmap-reference",      glow::RGB8,                      [64, 64],   7),
    ("rgba-reference",            glow::RGBA8,                     [128, 128], 1),
    ("up-reference",              glow::RGB8,                      [128, 128], 1),
];

fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../shared/files")
        .join(folder);
    let entries =
        std::fs::read_dir(&folder).unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|found| found == extension));
    assert!(!paths.is_empty());
    paths
}

/// Shows textures in a context.
struct Viewer {
    context: GlkContext,
    painter: Painter,
}

impl Viewer {
    fn all() -> [Self; 4] {
        let builder = |backend| GlkContext::builder().backend(backend);
        [
            builder(Backend::Software).api(Api::Es2),
            builder(Backend::Software).api(Api::Es3),
            builder(Backend::Native).native_api(NativeApi::Es),
            builder(Backend::Native).native_api(NativeApi::Desktop),
        ]
        .map(|builder| {
            let context = builder.build().unwrap();
            let fragment = "precision highp float; uniform sampler2D u_map; uniform vec2 u_mode; varying vec2 v_corner;
                void main() {
                    vec4 texel = texture2D(u_map, vec2(v_corner.x, abs(u_mode.y - v_corner.y)));
                    gl_FragColor = mix(texel, texel.aaaa, u_mode.x);
                }";
            let painter = Painter::with_fragment_shader(&context, fragment).unwrap();
            Self { context, painter }
        })
    }

    /// A level's texels, top row first. A snapshot is opaque, so alpha takes a second one.
    fn show(&self, texture: &Texture, level: u32) -> Vec<[u8; 4]> {
        let info = texture.info();
        let [width, height] =
            [info.size.width, info.size.height].map(|side| (side >> level) as f32);
        let mut view = GlkView::new(&self.context, PointSize::new(width, height)).unwrap();
        texture.set_filter(Filter::Nearest).unwrap();
        self.painter.program.set("u_map", texture).unwrap();
        let top_first = f32::from(info.origin == glkit::TextureOrigin::TopLeft);
        let [colors, alphas] = [0.0, 1.0].map(|alpha| {
            self.painter
                .program
                .set("u_mode", [alpha, top_first])
                .unwrap();
            view.snapshot(&mut |frame: &mut Frame| self.painter.draw(frame))
                .unwrap()
        });
        let pairs = colors.pixels().iter().zip(alphas.pixels());
        pairs
            .map(|(color, alpha)| [color[0], color[1], color[2], alpha[0]])
            .collect()
    }
}

fn convert(input: &[u8], arguments: &str) -> Vec<u8> {
    let mut child = Command::new("convert")
        .args(arguments.split_whitespace())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("ImageMagick's `convert`");
    child.stdin.take().unwrap().write_all(input).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success(), "convert {arguments}");
    output.stdout
}

#[track_caller]
fn assert_within(tolerance: u8, actual: &[[u8; 4]], expected: &[u8], what: impl std::fmt::Debug) {
    let actual = actual.as_flattened();
    assert_eq!(actual.len(), expected.len(), "{what:?}");
    let worst = actual
        .iter()
        .zip(expected)
        .map(|(a, b)| a.abs_diff(*b))
        .max()
        .unwrap();
    assert!(worst <= tolerance, "{what:?} is off by {worst}");
}

#[test]
#[ignore = "needs ../shared, Mesa and ImageMagick"]
fn every_png_has_the_pixels_that_imagemagick_finds() {
    let viewers = Viewer::all();
    for path in files("pngsuite", "png") {
        let bytes = std::fs::read(&path).unwrap();
        // Naming the colour space keeps a file's gamma from being applied.
        let expected = convert(&bytes, "png:- -set colorspace sRGB -depth 8 rgba:-");
        let image = Image::open(&path).unwrap();
        let bit_depth = bytes[24];
        assert_within((bit_depth == 16).into(), image.pixels(), &expected, &path);
        for viewer in &viewers {
            let texture = GlkTextureLoader::new()
                .load_file(&viewer.context, &path)
                .unwrap();
            assert!(viewer.show(&texture, 0) == image.pixels(), "{path:?}");
        }
    }
}

#[test]
#[ignore = "needs ../shared and Mesa"]
fn every_ktx_loads_with_its_own_format_and_levels() {
    let viewers = Viewer::all();
    for path in files("ktx", "ktx") {
        let row = KTX_FILES
            .iter()
            .find(|row| path.file_stem().unwrap() == row.0);
        let &(_, format, [width, height], levels) = row.expect("a row for each file");
        let image = Image::open(&path).unwrap();
        let mut first_shown = None;
        // One of the two origins needs no flip, and so lets the driver decode.
        for (viewer, bottom_left) in viewers
            .iter()
            .flat_map(|viewer| [(viewer, false), (viewer, true)])
        {
            let loader = GlkTextureLoader::new().origin_bottom_left(bottom_left);
            let texture = loader.load_file(&viewer.context, &path).unwrap();
            let narrowed = format == glow::COMPRESSED_R11_EAC && viewer.context.api() == Api::Es2;
            let info = texture.info();
            assert_eq!(
                (info.format, info.size, info.levels),
                (
                    if narrowed { glow::R8 } else { format },
                    PixelSize::new(width, height),
                    levels
                ),
                "{path:?}"
            );
            if format != glow::COMPRESSED_SRGB8_ETC2 {
                let rounding = (format == glow::COMPRESSED_R11_EAC).into();
                assert_within(
                    rounding,
                    &viewer.show(&texture, 0),
                    image.pixels().as_flattened(),
                    &path,
                );
            }
            let shown: Vec<_> = (0..levels)
                .flat_map(|level| viewer.show(&texture, level))
                .collect();
            assert_within(
                1,
                &shown,
                first_shown.get_or_insert_with(|| shown.concat()),
                &path,
            );
            if levels > 1 {
                // The file ends with its 1x1 level and a byte of padding.
                let bytes = std::fs::read(&path).unwrap();
                assert_eq!(shown[shown.len() - 1][..3], bytes[bytes.len() - 4..][..3]);
            }
        }
    }
}

#[test]
#[ignore = "needs ../shared and Mesa"]
fn up_and_down_look_the_same() {
    let paths = files("ktx", "ktx");
    let [up, down] =
        ["up-reference.ktx", "down-reference.ktx"].map(|name| paths[0].with_file_name(name));
    assert!(Image::open(&up).unwrap() == Image::open(&down).unwrap());
    for viewer in Viewer::all() {
        let show = |path| {
            viewer.show(
                &GlkTextureLoader::new()
                    .load_file(&viewer.context, path)
                    .unwrap(),
                0,
            )
        };
        assert!(show(&up) == show(&down));
    }
}

/// Blurred noise, whose sides are not whole numbers of blocks.
fn made_by_imagemagick(how: &str) -> Vec<u8> {
    convert(
        &[],
        &format!("-seed 1 -size 75x43 plasma: -blur 0x2 -depth 8 {how}:-"),
    )
}

#[test]
#[ignore = "needs ImageMagick"]
fn imagemagicks_files_look_as_it_sees_them() {
    // Lossy decoders round and interpolate colour in their own ways.
    for (options, format, tolerance) in [
        ("-sampling-factor 1x1", "jpeg", 4),
        ("-sampling-factor 2x2", "jpeg", 8),
        ("-sampling-factor 2x1 -interlace plane", "jpeg", 8),
        ("-colorspace gray -interlace plane", "jpeg", 2),
        ("-colorspace cmyk", "jpeg", 4),
        ("-colorspace cmyk -interlace plane", "jpeg", 4),
        ("-colorspace cmyk -sampling-factor 2x2", "jpeg", 8),
        ("-colorspace cmyk -sampling-factor 2x1", "jpeg", 8),
        (
            "-colorspace cmyk -sampling-factor 2x2,1x1,1x1,2x2",
            "jpeg",
            8,
        ),
        (
            "-colorspace cmyk -sampling-factor 2x2,1x1,1x1,2x2 -interlace plane",
            "jpeg",
            8,
        ),
        ("", "bmp", 0),
        ("", "bmp2", 0),
        ("-colors 200 -compress rle", "bmp3", 0),
        ("-monochrome", "bmp3", 0),
        ("-orient top-left", "tga", 0),
        ("-orient top-left -colors 200 -compress rle", "tga", 0),
        ("-orient top-left -colorspace gray", "tga", 0),
        ("", "webp", 2),
    ] {
        let file = made_by_imagemagick(&format!("{options} {format}"));
        let mut files = vec![file.clone()];
        // Adobe's marker says that it is YCCK. Taken as plain CMYK, it is another picture.
        if let Some(at) = file.windows(5).position(|name| name == b"Adobe") {
            files.push([&file[..at + 11], &[0], &file[at + 12..]].concat());
        }
        for (variant, file) in files.iter().enumerate() {
            let expected = convert(
                file,
                &format!("{format}:- -colorspace sRGB -depth 8 rgba:-"),
            );
            assert_within(
                tolerance,
                Image::from_bytes(file).unwrap().pixels(),
                &expected,
                (options, format, variant),
            );
        }
    }
}

#[test]
#[ignore = "needs ImageMagick"]
fn a_progressive_jpeg_with_a_scan_cut_short_is_damaged() {
    let file = made_by_imagemagick("-interlace plane jpeg");
    let is_marker = |at: usize| file[at] == 0xff && file[at + 1] != 0;
    let scans = (0..file.len() - 1).filter(|&at| file[at..at + 2] == [0xff, 0xda]);
    let ends: Vec<_> = scans
        .map(|start| (start + 2..).find(|&at| is_marker(at)).unwrap())
        .collect();
    assert!(ends.len() > 5);
    for end in ends {
        let error = Image::from_bytes(&[&file[..end - 2], &file[end..]].concat()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Damaged);
    }
}
