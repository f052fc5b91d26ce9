//! A capture as one HTML page, which loads nothing and runs no script.

use std::fmt::{self, Display, Formatter};

use base64::display::Base64Display;
use base64::engine::general_purpose::STANDARD;

use super::{Capture, Picture, Shaders, Step};

const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width">
<style>
body { font: 14px/1.4 system-ui, sans-serif; margin: 1.5em; color: #dde; background: #16181d }
a { color: #8bf }
h2 { font: 600 15px monospace; margin: 0 0 .6em; overflow-wrap: anywhere }
section { border-top: 1px solid #444; padding: 1em 0 }
.step { display: flex; flex-wrap: wrap; gap: 1.5em }
.step > div:last-child { flex: 1 1 24em }
figure { margin: 0 0 .5em }
img { max-width: 100% }
th { white-space: nowrap }
th, figcaption, .groups { color: #99a; font-weight: normal; text-align: left; vertical-align: top; padding-right: 1em }
td { font: 12px/1.6 monospace; white-space: pre-wrap; overflow-wrap: anywhere }
pre { background: #0d0e12; padding: 1em; overflow-x: auto }
summary { cursor: pointer; margin-top: .5em }
</style>
"#;

/// Text that stays text.
struct Escaped<'a>(&'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|letter| match letter {
            '<' | '>' | '&' | '"' | '\'' => write!(f, "&#{};", letter as u32),
            _ => write!(f, "{letter}"),
        })
    }
}

pub(super) struct Page<'a>(pub &'a Capture);

impl Display for Page<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Capture {
            frame,
            renderer,
            steps,
            unlisted_steps,
            shaders,
            ..
        } = self.0;
        writeln!(
            f,
            "{HEAD}<title>Frame {frame}</title>\n<h1>Frame {frame}</h1>"
        )?;
        writeln!(
            f,
            "<p>{} clears, draws and blits on {}.</p>",
            steps.len() + unlisted_steps,
            Escaped(renderer)
        )?;
        for (number, step) in (1..).zip(steps) {
            write_step(f, number, step, shaders)?;
        }
        if *unlisted_steps > 0 {
            writeln!(
                f,
                "<section><p>The last {unlisted_steps} are not listed.</p></section>"
            )?;
        }
        for (index, Shaders { program, sources }) in shaders.iter().enumerate() {
            writeln!(
                f,
                "<section id=\"shaders-{index}\"><h2>{}</h2>",
                Escaped(program)
            )?;
            match sources {
                Some([vertex, fragment]) => writeln!(
                    f,
                    "<h3>Vertex shader</h3><pre>{}</pre>\n<h3>Fragment shader</h3><pre>{}</pre>",
                    Escaped(vertex),
                    Escaped(fragment)
                ),
                None => writeln!(f, "<p>It was linked in another context.</p>"),
            }?;
            writeln!(f, "</section>")?;
        }
        Ok(())
    }
}

fn write_step(
    f: &mut Formatter<'_>,
    number: usize,
    step: &Step,
    shaders: &[Shaders],
) -> fmt::Result {
    writeln!(
        f,
        "<section id=\"step-{number}\"><div class=\"groups\">{}</div>",
        Escaped(&step.groups)
    )?;
    writeln!(
        f,
        "<h2>{number}. {}</h2><div class=\"step\"><div>",
        Escaped(&step.call)
    )?;
    for Picture { caption, png } in &step.pictures {
        match png {
            Ok(png) => write!(
                f,
                "<figure><img alt=\"After step {number}\" src=\"data:image/png;base64,{}\">",
                Base64Display::new(png, &STANDARD)
            ),
            Err(reason) => write!(f, "<figure><p>{}</p>", Escaped(reason)),
        }?;
        writeln!(f, "<figcaption>{}</figcaption></figure>", Escaped(caption))?;
    }
    if step.pictures.is_empty() {
        writeln!(f, "<p>The target has no colour to show.</p>")?;
    }
    writeln!(f, "</div><div>")?;
    write_table(f, &step.state)?;
    if let Some(index) = step.shaders {
        writeln!(
            f,
            "<a href=\"#shaders-{index}\">The shaders of {}</a>",
            Escaped(&shaders[index].program)
        )?;
        writeln!(f, "<details><summary>Uniforms</summary>")?;
        write_table(f, &step.uniforms)?;
        writeln!(f, "</details>")?;
    }
    writeln!(f, "</div></div></section>")
}

fn write_table(f: &mut Formatter<'_>, rows: &[(String, String)]) -> fmt::Result {
    writeln!(f, "<table>")?;
    for (name, value) in rows {
        writeln!(f, "<tr><th>{}<td>{}", Escaped(name), Escaped(value))?;
    }
    writeln!(f, "</table>")
}
