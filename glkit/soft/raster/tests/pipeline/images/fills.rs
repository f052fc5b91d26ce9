//! An image's notes of what a clear left must never outlive the truth.

use glkit_raster::*;

use crate::scene::*;

const SIZE: [u32; 2] = [150, 70];

/// A rectangle that is often the whole image.
fn random_rect(random: &mut Random) -> Rect {
    if random.below(3) == 0 {
        return rect(0, 0, SIZE[0], SIZE[1]);
    }
    let [x, y] = SIZE.map(|size| random.below(size));
    let (width, height) = (1 + random.below(SIZE[0] - x), 1 + random.below(SIZE[1] - y));
    rect(x as i32, y as i32, width, height)
}

fn paint(model: &mut [u8], area: Rect, limit: [u32; 2], shade: u8) {
    for y in area.y as u32..limit[1].min(area.y as u32 + area.height) {
        for x in area.x as u32..limit[0].min(area.x as u32 + area.width) {
            model[(y * SIZE[0] + x) as usize] = shade;
        }
    }
}

#[test]
fn any_sequence_of_clears_draws_and_writes_leaves_the_right_pixels() {
    for (format, samples) in [(Format::R8, 1), (Format::Rgba16F, 1), (Format::Rgba8, 4)] {
        let single = Canvas::new(SIZE[0], SIZE[1]);
        let canvas = Canvas { samples, ..single };
        let (mut random, mut pass) = (Random(11), Pass::new(DEVICES[1].clone()));
        let (mut image, mut resolved) = (canvas.image(format), single.image(format));
        let mut model = vec![0; (SIZE[0] * SIZE[1]) as usize];
        for frame in 0..200 {
            // Sometimes a smaller target keeps the pass to a corner.
            let limit = [SIZE, SIZE, SIZE, [71, 37]][random.below(4) as usize];
            for _ in 0..1 + random.below(3) {
                let (area, shade) = (random_rect(&mut random), random.below(2) as u8);
                let (scissor, color) = (Some(area), [shade.into(); 4]);
                if random.below(2) == 0 {
                    pass.clear(&Clear {
                        scissor,
                        ..clear_color(color)
                    });
                } else {
                    let job = canvas.sheet(0.5).with_value(color);
                    job.with_state(|state| state.scissor = scissor)
                        .record(&mut pass);
                }
                paint(&mut model, area, limit, shade);
            }
            let mut stencil = Image::new(Format::Stencil8, limit[0], limit[1], samples).unwrap();
            let targets = Targets {
                colors: [stored(&mut image), None, None, None],
                depth: None,
                stencil: stored(&mut stencil),
                resolve: Some((0, &mut resolved)),
            };
            pass.execute(targets).unwrap();

            let bytes = bytes_of(&resolved);
            let reds = bytes
                .chunks(format.texel_bytes())
                .map(|texel| format.decode(texel)[0]);
            let wanted = model.iter().map(|&shade| f32::from(shade).to_bits());
            assert!(reds.eq(wanted), "{format:?}, frame {frame}");

            if random.below(4) == 0 {
                let [x, y] = SIZE.map(|size| random.below(size));
                let mut white = vec![0; format.texel_bytes()];
                format.encode([1f32.to_bits(); 4], &mut white);
                resolved.write_row(x, y, &white);
                if samples == 1 {
                    image.write_row(x, y, &white);
                    paint(&mut model, rect(x as i32, y as i32, 1, 1), SIZE, 1);
                }
            }
        }
    }
}
