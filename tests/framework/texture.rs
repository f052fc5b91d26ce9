mod damage;
pub mod files;
mod ktx;
mod options;

use glkit::{AlphaState, ErrorKind, glow};
use glkit_examples::Painter;
use image::{ImageEncoder, ImageFormat};

use self::files::*;
use super::*;

on_each_context!(
    the_origin_option_chooses_which_row_is_first,
    filters_wraps_and_mipmaps_apply,
    each_sampler_keeps_its_own_texture,
    loading_neither_minds_nor_changes_raw_state,
    a_picture_too_large_for_the_context_is_refused,
);

fn image(width: u32, pixels: &[[u8; 4]]) -> Image {
    Image::from_rgba(width, pixels.len() as u32 / width, pixels.concat()).unwrap()
}

fn sample(texture: &Texture, place: &str, width: u32, height: u32) -> Vec<[u8; 4]> {
    let fragment = format!(
        "precision highp float; uniform sampler2D u_map; varying vec2 v_corner; void main() {{ gl_FragColor = texture2D(u_map, {place}); }}"
    );
    let painter = Painter::with_fragment_shader(texture.context(), &fragment).unwrap();
    painter.program.set("u_map", texture).unwrap();
    render(&mut view(texture.context(), width, height), |frame| {
        painter.draw(frame)
    })
    .unwrap()
    .pixels()
    .to_vec()
}

fn load(context: &GlkContext, file: &[u8]) -> Texture {
    GlkTextureLoader::new().load_bytes(context, file).unwrap()
}

fn facts(texture: &Texture) -> (u32, u32, AlphaState) {
    let info = texture.info();
    (info.format, info.levels, info.alpha_state)
}

/// A driver may give more than the version that was asked for.
fn has_es3(context: &GlkContext) -> bool {
    context.gl().version().major >= 3
}

/// The colour that `output` makes of each `texel` of a level, from t = 0.
fn shade(texture: &Texture, level: u32, output: &str) -> Vec<[u8; 4]> {
    let fragment = format!(
        "precision highp float; uniform highp sampler2D u_map; varying vec2 v_corner;
        void main() {{ vec4 texel = texture2D(u_map, vec2(v_corner.x, 1.0 - v_corner.y)); gl_FragColor = {output}; }}"
    );
    let painter = Painter::with_fragment_shader(texture.context(), &fragment).unwrap();
    painter.program.set("u_map", texture).unwrap();
    texture.set_filter(Filter::Nearest).unwrap();
    let size = texture.info().size;
    let [width, height] = [size.width, size.height].map(|side| (side >> level).max(1));
    let mut view = view(texture.context(), width, height);
    render(&mut view, |frame| painter.draw(frame))
        .unwrap()
        .pixels()
        .to_vec()
}

/// A snapshot is opaque, so alpha takes a second one.
fn texels(texture: &Texture, level: u32) -> Vec<[u8; 4]> {
    let [colors, alphas] = ["texel", "texel.aaaa"].map(|output| shade(texture, level, output));
    let pairs = colors.into_iter().zip(alphas);
    pairs
        .map(|([red, green, blue, _], [alpha, ..])| [red, green, blue, alpha])
        .collect()
}

fn the_origin_option_chooses_which_row_is_first(context: &GlkContext) {
    for (bottom_left, shown) in [(true, [RED, BLUE]), (false, [BLUE, RED])] {
        let texture = GlkTextureLoader::new()
            .origin_bottom_left(bottom_left)
            .load_image(context, &image(1, &[RED, BLUE]))
            .unwrap();
        assert_eq!(sample(&texture, "v_corner", 1, 2), shown);
    }
}

fn filters_wraps_and_mipmaps_apply(context: &GlkContext) {
    let stripes = image(4, &[RED, RED, RED, BLUE]);
    let texture = GlkTextureLoader::new()
        .load_image(context, &stripes)
        .unwrap();
    assert_near(sample(&texture, "vec2(0.75)", 1, 1)[0], [128, 0, 128, 255]);
    texture.set_filter(Filter::Nearest).unwrap();
    for (wrap, expected) in [
        (Wrap::ClampToEdge, [BLUE, BLUE]),
        (Wrap::Repeat, [RED, BLUE]),
        (Wrap::MirroredRepeat, [BLUE, RED]),
    ] {
        texture.set_wrap(wrap, Wrap::ClampToEdge).unwrap();
        assert_eq!(
            sample(&texture, "vec2(v_corner.x < 0.5 ? 1.2 : 1.8)", 2, 1),
            expected
        );
    }
    let mipmapped = GlkTextureLoader::new()
        .generate_mipmaps(true)
        .load_image(context, &stripes)
        .unwrap();
    assert_near(sample(&mipmapped, "v_corner", 1, 1)[0], [191, 0, 64, 255]);
}

fn each_sampler_keeps_its_own_texture(context: &GlkContext) {
    let fragment = "uniform sampler2D u_maps[2]; void main() { gl_FragColor = texture2D(u_maps[0], vec2(0)) + texture2D(u_maps[1], vec2(0)); }";
    let painter = Painter::with_fragment_shader(context, fragment).unwrap();
    let draw = || render(&mut view(context, 1, 1), |frame| painter.draw(frame));
    painter
        .program
        .set("u_maps[0]", dot_texture(context, RED))
        .unwrap();
    assert_eq!(
        message(draw()),
        "sampler `u_maps[1]` has no texture; give it one with `Program::set`"
    );
    assert_eq!(
        message(
            painter
                .program
                .set("u_maps[1]", dot_texture(&software(Api::Es3), BLUE))
        ),
        "the texture belongs to a context of another sharegroup"
    );
    painter
        .program
        .set("u_maps[1]", dot_texture(context, GREEN))
        .unwrap();
    assert_eq!(draw().unwrap().pixels(), [[255, 255, 0, 255]]);
}

fn loading_neither_minds_nor_changes_raw_state(context: &GlkContext) {
    let gl = context.gl();
    context.make_current().unwrap();
    let mut settings = vec![(glow::UNPACK_ALIGNMENT, 8), (glow::PACK_ALIGNMENT, 8)];
    let mut bindings = vec![glow::TEXTURE_BINDING_2D];
    unsafe {
        gl.bind_texture(glow::TEXTURE_2D, gl.create_texture().ok());
        if context.api() == Api::Es3 {
            let unpacking = [
                glow::UNPACK_ROW_LENGTH,
                glow::UNPACK_SKIP_ROWS,
                glow::UNPACK_SKIP_PIXELS,
            ];
            let packing = [
                glow::PACK_ROW_LENGTH,
                glow::PACK_SKIP_ROWS,
                glow::PACK_SKIP_PIXELS,
            ];
            settings.extend(
                unpacking
                    .into_iter()
                    .chain(packing)
                    .map(|name| (name, 1000)),
            );
            gl.bind_buffer(glow::PIXEL_UNPACK_BUFFER, gl.create_buffer().ok());
            gl.bind_buffer(glow::PIXEL_PACK_BUFFER, gl.create_buffer().ok());
            bindings.extend([
                glow::PIXEL_UNPACK_BUFFER_BINDING,
                glow::PIXEL_PACK_BUFFER_BINDING,
            ]);
        }
        for &(name, value) in &settings {
            gl.pixel_store_i32(name, value);
        }
        // An error that is somebody else's.
        gl.enable(0);
    }
    let state = || -> Vec<i32> {
        let names = settings.iter().map(|(name, _)| name).chain(&bindings);
        names
            .map(|&name| unsafe { gl.get_parameter_i32(name) })
            .collect()
    };
    let before = state();
    // Its rows have nine bytes.
    let pixels = [RED, GREEN, BLUE, BLACK, RED, GREEN];
    let rgb = pixels
        .iter()
        .flat_map(|pixel| &pixel[..3])
        .copied()
        .collect();
    let file = encode(
        image::RgbImage::from_vec(3, 2, rgb).unwrap(),
        ImageFormat::Png,
    );
    let texture = GlkTextureLoader::new()
        .origin_bottom_left(true)
        .load_bytes(context, &file)
        .unwrap();
    assert_eq!(
        (state(), unsafe { gl.get_error() }),
        (before, glow::NO_ERROR)
    );
    texture.set_filter(Filter::Nearest).unwrap();
    assert_eq!(sample(&texture, "v_corner", 3, 2), pixels);
}

fn png(width: u32) -> Vec<u8> {
    let mut bytes = Vec::new();
    let grey: Vec<u8> = (0..width).map(|x| (x * x / 3) as u8).collect();
    image::codecs::png::PngEncoder::new(&mut bytes)
        .write_image(&grey, width, 1, image::ExtendedColorType::L8)
        .unwrap();
    bytes
}

/// 32x16, red on the left and blue on the right.
fn jpeg(exif: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let rgb: Vec<u8> = (0..32 * 16)
        .flat_map(|index| {
            if index % 32 < 16 {
                [255, 0, 0]
            } else {
                [0, 0, 255]
            }
        })
        .collect();
    let mut encoder = image::codecs::jpeg::JpegEncoder::new_with_quality(&mut bytes, 100);
    encoder.set_exif_metadata(exif.to_vec()).unwrap();
    encoder
        .write_image(&rgb, 32, 16, image::ExtendedColorType::Rgb8)
        .unwrap();
    bytes
}

fn a_picture_too_large_for_the_context_is_refused(context: &GlkContext) {
    let limit = context.limits().max_texture_size.min(16384);
    let refused = GlkTextureLoader::new().load_bytes(context, &png(limit + 1));
    assert_eq!(
        message(refused),
        format!(
            "the image is {}x1 pixels, but each side must be 1 to {limit}",
            limit + 1
        )
    );
}

#[test]
fn every_png_color_type_and_depth_is_expanded() {
    const PALETTE: [(&str, &[u8]); 2] = [("PLTE", &[1, 2, 3, 4, 5, 6]), ("tRNS", &[255, 7])];
    let check = |color_type, depth, pixel: &[u8], chunks: &[_], expected| {
        let image = Image::from_bytes(&png_of_one_pixel(color_type, depth, pixel, chunks));
        assert_eq!(image.unwrap().pixels(), [expected], "{color_type}, {depth}");
    };
    for (depth, grey) in [(1, 255), (2, 85), (4, 17), (8, 1)] {
        let one = [1 << (8 - depth)];
        check(0, depth, &one, &[], [grey, grey, grey, 255]);
        check(0, depth, &one, &[("tRNS", &[0, 1])], [grey, grey, grey, 0]);
        check(3, depth, &one, &PALETTE[..1], [4, 5, 6, 255]);
        check(3, depth, &one, &PALETTE, [4, 5, 6, 7]);
    }
    for (color_type, values, expected) in [
        (0, &[10][..], [10, 10, 10, 255]),
        (2, &[10, 20, 30], [10, 20, 30, 255]),
        (4, &[10, 20], [10, 10, 10, 20]),
        (6, &[10, 20, 30, 40], [10, 20, 30, 40]),
    ] {
        check(color_type, 8, values, &[], expected);
        let deep: Vec<u8> = values.iter().flat_map(|&value| [value, 99]).collect();
        check(color_type, 16, &deep, &[], expected);
    }
}

#[test]
fn a_jpegs_orientation_applies() {
    // A big-endian TIFF header and one entry: orientation 6, a quarter turn clockwise.
    let exif = b"MM\0\x2a\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0";
    let turned = Image::from_bytes(&jpeg(exif)).unwrap();
    assert_eq!(turned.size(), PixelSize::new(16, 32));
    assert_near(turned.pixel(8, 2).unwrap(), RED);
    assert_near(turned.pixel(8, 29).unwrap(), BLUE);
}

#[test]
fn an_images_pixels_must_fit_its_size() {
    assert_eq!(
        message(Image::from_rgba(2, 2, vec![0; 4])),
        "an image of 2x2 pixels takes 16 bytes, but 4 were given"
    );
    assert_eq!(
        Image::from_rgba(0, 2, Vec::new()).unwrap_err().kind(),
        ErrorKind::InvalidArgument
    );
}

#[test]
fn loaders_and_sources_can_go_to_other_threads() {
    let (loader, source) = (GlkTextureLoader::new(), glkit::TextureSource::bytes(png(3)));
    let size = std::thread::spawn(move || {
        loader
            .load(&software(Api::Es3), &source)
            .unwrap()
            .info()
            .size
    });
    assert_eq!(size.join().unwrap(), PixelSize::new(3, 1));
}
