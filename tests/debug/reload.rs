//! Hot reload.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::time::{Duration, UNIX_EPOCH};

use glkit::debug::HotReload;
use glkit::prelude::*;
use glkit_examples::Scratch;

use crate::rig::{Rig, VERTEX, plain};

on_each_context!(a_shader_follows_its_file, a_texture_follows_its_file);

const GREEN: [u8; 4] = [0, 255, 0, 255];
const BLUE: [u8; 4] = [0, 0, 255, 255];

fn shader(color: &str) -> String {
    format!(
        "precision mediump float;\nuniform float u_level;\nvoid main() {{\n    gl_FragColor = vec4({color}, 1.0) * u_level;\n}}\n"
    )
}

/// Writes a file at a time of the test's choosing, since a file system's clock may not tick between
/// two saves.
fn save(path: &Path, contents: impl AsRef<[u8]>, minute: u64) {
    let mut file = fs::File::create(path).unwrap();
    file.write_all(contents.as_ref()).unwrap();
    let time = UNIX_EPOCH + Duration::from_secs(1_600_000_000 + 60 * minute);
    file.set_modified(time).unwrap();
}

/// The colour of the bottom right corner, and whether anything is drawn over the rest.
fn shown(rig: &Rig) -> ([u8; 4], bool) {
    let picture = rig.view.layer().snapshot().unwrap();
    let corner = *picture.pixels().last().unwrap();
    (
        corner,
        picture.pixels().iter().any(|pixel| *pixel != corner),
    )
}

fn a_shader_follows_its_file(context: &GlkContext) {
    let (mut rig, folder) = (Rig::new(context), Scratch::create());
    let (vertex, fragment, spare) = (
        folder.join("a.vert"),
        folder.join("a.frag"),
        folder.join("a.frag~"),
    );
    fs::write(&vertex, VERTEX).unwrap();
    save(&fragment, shader("0, 1, 0"), 0);
    let mut program = HotReload::program(context, &vertex, &fragment).unwrap();
    let mut settle = || {
        rig.frames(2, |scene, frame| {
            let draw = |program: &mut Program| {
                program.set("u_level", 1.0)?;
                scene
                    .triangle
                    .draw(frame, program, Primitive::Triangles, ..)
            };
            program.with(draw).unwrap();
        });
        (shown(&rig), program.error().unwrap_or_default().to_owned())
    };
    assert_eq!(settle(), ((GREEN, false), String::new()));

    // Saved by renaming, with the same length and, where files have an identity, the same time.
    save(&spare, shader("0, 0, 1"), u64::from(!cfg!(unix)));
    fs::rename(&spare, &fragment).unwrap();
    assert_eq!(settle(), ((BLUE, false), String::new()));

    let broken = [
        (
            shader("0, 1, oops").into_bytes(),
            "4 | gl_FragColor = vec4(0, 1, oops",
        ),
        (
            shader("0, 1, 0").replace("u_level", "u_gain").into_bytes(),
            "no uniform `u_level`",
        ),
        (vec![0xff, 0xfe, b'v', 0], "UTF-8"),
    ];
    // Only their lengths tell these apart.
    for (text, words) in broken {
        save(&fragment, text, 2);
        let (picture, error) = settle();
        assert_eq!(picture, (BLUE, true));
        assert!(error.contains(words), "{error}");
    }
    fs::remove_file(&fragment).unwrap();
    assert!(settle().1.contains("cannot read"));

    let from_windows = format!("\u{feff}{}", shader("0, 1, 0").replace('\n', "\r\n"));
    save(&fragment, &from_windows, 3);
    assert_eq!(settle(), ((GREEN, false), String::new()));

    // Only its time tells this from the last.
    let latin1 = [b"// caf\xe9\n", shader("0, 0, 1").as_bytes()].concat();
    assert_eq!(latin1.len(), from_windows.len());
    save(&fragment, latin1, 4);
    assert_eq!(settle(), ((BLUE, false), String::new()));
}

fn a_texture_follows_its_file(context: &GlkContext) {
    let (mut rig, folder) = (Rig::new(context), Scratch::create());
    let file = folder.join("a.png");
    assert!(HotReload::texture(context, GlkTextureLoader::new(), &file).is_err());
    plain(GREEN).save_png(&file).unwrap();
    let mut texture = HotReload::texture(context, GlkTextureLoader::new(), &file).unwrap();
    rig.scene.program.set("u_tint", Vec3::ONE).unwrap();
    let mut settle = || {
        rig.frames(2, |scene, frame| {
            texture
                .with(|texture| scene.program.set("u_texture", &*texture))
                .unwrap();
            scene.draw(frame);
        });
        shown(&rig)
    };
    assert_eq!(settle(), (GREEN, false));
    fs::write(&file, &fs::read(&file).unwrap()[..40]).unwrap();
    assert_eq!(settle(), (GREEN, true));
    plain(BLUE).save_png(&file).unwrap();
    assert_eq!(settle(), (BLUE, false));
}
