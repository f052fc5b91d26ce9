//! Views, layers, buffers, screens and run options.

use super::*;

struct Restless;

impl Screen for Restless {
    fn update(&mut self, _: &mut Stage) -> Result {
        Ok(())
    }

    fn draw(&self, _: &mut Frame, _: &mut ()) -> Result {
        Ok(())
    }

    fn will_appear(&mut self, stage: &mut Stage) -> Result {
        stage.replace(Self);
        Ok(())
    }
}

fn nest_layers(context: &GlkContext) -> Result {
    let layers = [(); 65].map(|()| GlkLayer::new(context, PointSize::new(1.0, 1.0)).unwrap());
    (layers.windows(2)).try_for_each(|pair| pair[0].add_sublayer(&pair[1]))
}

fn draw_points(context: &GlkContext, points: usize, instances: usize) -> Result {
    let vertex = "void main() { gl_Position = vec4(0); }";
    let program = Program::new(context, vertex, "void main() {}")?;
    let array = VertexArray::new(context)?;
    view(context, 1, 1).display(&mut |frame: &mut Frame| {
        array.draw_instanced(frame, &program, Primitive::Points, 0..points, instances)
    })
}

fn target(side: u32) -> glkit::RenderTargetBuilder {
    RenderTarget::builder(PixelSize::new(side, side)).color(ColorFormat::Rgba8888)
}

refusals! {
    view_side: "must be 1 to 8192" => |context| GlkView::new(context, PointSize::new(8193.0, 1.0)),
    target_side: "must be 1 to 8192" => |context| target(8193).build(context),
    target_colors: "at most 4" => |context| {
        (0..4).fold(target(1), |target, _| target.color(ColorFormat::Rgba8888)).build(context)
    },
    memory_for_a_view: "memory" => |context| {
        let mut view = view(context, 8192, 8192);
        view.set_multisample(Multisample::X4);
        render(&mut view, |_| Ok(()))
    },
    memory_for_a_target: "memory" => |context| target(8192).multisample(Multisample::X4).build(context),
    // The zeros take address space, and are never touched.
    buffer_size with 2432 MiB: "at most 2147483647 bytes" => |context| {
        VertexAttribBuffer::new(context, &vec![0_u32; 1 << 29])
    },
    vertex_size: "1 to 2048 bytes" => |context| VertexAttribBuffer::new(context, &[[0_u32; 513]]),
    uniform_buffer_size: "1 to 65536 bytes" => |context| glkit::UniformBuffer::new(context, &[Vec4::ZERO; 4097]),
    draw_range: "not a range that can be drawn" => |context| draw_points(context, 1 << 31, 1),
    instances: "more than can be drawn" => |context| draw_points(context, 1, 1 << 31),
    app_side: "must be 1 to 16384" => |_| App::new("").size(16385, 1).test_screens(Restless, |_| Ok(())),
    layer_nesting: "more than 64 deep" => nest_layers,
    hand_overs: "64 times" => |_| App::new("").size(1, 1).test_screens(Restless, |_| Ok(()))?.run_frames(1).map(drop),
    size_option: "1 to 16384" => |_| CommandLine::new().parse_from(["--size", "16385x1"]),
    render_scale_option: "0.1 to 2" => |_| CommandLine::new().parse_from(["--render-scale", "2.1"]),
    rate_option: "0 to 1000" => |_| CommandLine::new().parse_from(["--fps", "1001"]),
}
