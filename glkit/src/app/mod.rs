//! The app runner: the only code that owns an event loop.

mod animation;
mod command_line;
mod harness;
mod launch;
mod options;
mod outcome;
mod recording;
mod scene;
#[cfg(feature = "window")]
mod window;

use std::path::PathBuf;

pub use command_line::{Arguments, CommandLine};
pub use harness::Harness;
use launch::{Launch, Look, MakeScene, WindowPlan};
pub use options::RunOptions;
use recording::Playback;
#[cfg(any(test, fuzzing))]
pub use recording::exercise::exercise_recording;
use scene::{OnDemand, Setup};

use crate::controller::Separate;
use crate::debug::Tools;
use crate::drawable_format::{
    ColorFormat, DepthFormat, DrawableFormat, Multisample, StencilFormat,
};
use crate::{
    Api, Backend, ContextBuilder, Error, ErrorKind, Frame, GlkContext, GlkView, GlkViewController,
    GlkViewControllerDelegate, GlkViewDelegate, Image, PointSize, Renderer, Result, Screen,
    Screens, Window,
};

const DEFAULT_SIZE: PointSize = PointSize::new(960.0, 540.0);

/// Opens a window with a context and a view, and runs a game in it until it closes.
///
/// The `GLKIT_` variables override what the app asks for here, and [`options`](Self::options)
/// overrides both. With no display it says so, and runs headless.
///
/// A process can open its window once, from its main thread. Headless apps can run on any thread,
/// any number of times.
///
/// An error or a panic in a delegate ends the run. Either way the delegates are dropped with their
/// context current, and the window goes last; only then is the error returned or the panic resumed.
///
/// ```
/// use glkit::prelude::*;
///
/// let app = App::new("Dawn").size(320, 180).multisample(Multisample::X4);
/// # let app = app.options(glkit::RunOptions::new().headless(true));
/// app.animate(|_context| {
///     Ok(|frame: &mut Frame, seconds: f32| {
///         frame.clear([seconds / 10.0, 0.2, 0.4, 1.0]);
///         Ok(())
///     })
/// })?;
/// # glkit::Result::<()>::Ok(())
/// ```
#[must_use = "an app does nothing until it is run"]
pub struct App {
    window: Window,
    api: Option<Api>,
    tools: Tools,
    format: DrawableFormat,
    frames_per_second: u32,
    updates_per_second: u32,
    defaults: RunOptions,
    overrides: RunOptions,
    reads_environment: bool,
    screenshot_without_display: Option<PathBuf>,
    other_windows: Vec<WindowPlan<'static>>,
}

impl App {
    /// An app with this window title: 960 by 540 points, on the best context available, at the
    /// display's rate, with a view that has colour alone.
    pub fn new(title: impl Into<String>) -> Self {
        let mut window = Window::default();
        window.set_title(title.into());
        Self {
            window,
            api: None,
            tools: Tools::new(),
            format: DrawableFormat::default(),
            frames_per_second: 0,
            updates_per_second: 0,
            defaults: RunOptions::default(),
            overrides: RunOptions::default(),
            reads_environment: true,
            screenshot_without_display: None,
            other_windows: Vec::new(),
        }
    }

    /// The window's first size, in points.
    pub fn size(self, width: u32, height: u32) -> Self {
        Self {
            defaults: self
                .defaults
                .size(PointSize::new(width as f32, height as f32)),
            ..self
        }
    }

    /// The least size that the user can give the window, in points.
    pub fn min_size(mut self, width: u32, height: u32) -> Self {
        self.window
            .set_min_size(PointSize::new(width as f32, height as f32));
        self
    }

    /// The greatest size that the user can give the window, in points.
    pub fn max_size(mut self, width: u32, height: u32) -> Self {
        self.window
            .set_max_size(PointSize::new(width as f32, height as f32));
        self
    }

    /// Whether the user can resize the window. The default is `true`.
    pub fn resizable(mut self, resizable: bool) -> Self {
        self.window.set_resizable(resizable);
        self
    }

    /// Whether to start in full screen.
    pub fn fullscreen(mut self, fullscreen: bool) -> Self {
        self.window.set_fullscreen(fullscreen);
        self
    }

    /// The window's icon: see [`Window::set_icon`].
    pub fn icon(mut self, icon: Image) -> Self {
        self.window.set_icon(icon);
        self
    }

    /// Whether frames keep in step with the monitor: see [`Window::set_vsync`].
    pub fn vsync(mut self, vsync: bool) -> Self {
        self.window.set_vsync(vsync);
        self
    }

    /// The view's [render scale](GlkView::set_render_scale).
    pub fn render_scale(mut self, scale: f32) -> Self {
        self.defaults.render_scale = Some(scale);
        self
    }

    /// The controller's [seed](GlkViewController::seed). A recording keeps it, so it may come from the time.
    pub fn seed(mut self, seed: u64) -> Self {
        self.defaults.seed = Some(seed);
        self
    }

    /// Fixes the time step: see [`GlkViewController::set_updates_per_second`].
    #[doc(alias = "fixed_time_step")]
    pub fn updates_per_second(self, updates_per_second: u32) -> Self {
        Self {
            updates_per_second,
            ..self
        }
    }

    /// The rate to ask the controller for.
    pub fn preferred_frames_per_second(self, frames_per_second: u32) -> Self {
        Self {
            frames_per_second,
            ..self
        }
    }

    /// The back end to start on.
    pub fn backend(self, backend: Backend) -> Self {
        Self {
            defaults: self.defaults.backend(backend),
            ..self
        }
    }

    /// Asks for exactly this version of OpenGL ES.
    pub fn api(self, api: Api) -> Self {
        Self {
            api: Some(api),
            ..self
        }
    }

    /// The view's colour format.
    pub fn color_format(mut self, color: ColorFormat) -> Self {
        self.format.color = color;
        self
    }

    /// The view's depth format.
    pub fn depth_format(mut self, depth: DepthFormat) -> Self {
        self.format.depth = depth;
        self
    }

    /// The view's stencil format.
    pub fn stencil_format(mut self, stencil: StencilFormat) -> Self {
        self.format.stencil = stencil;
        self
    }

    /// The view's multisampling.
    pub fn multisample(mut self, multisample: Multisample) -> Self {
        self.format.multisample = multisample;
        self
    }

    /// Options that win over everything else, such as those from a [`CommandLine`].
    pub fn options(self, options: RunOptions) -> Self {
        Self {
            overrides: options.or(self.overrides),
            ..self
        }
    }

    /// Plays a [recording](RunOptions::replay) in place of the user's input, as a test or a demo does.
    pub fn replay(mut self, path: impl Into<PathBuf>) -> Self {
        self.defaults.replay = Some(path.into());
        self
    }

    /// The [debugging tools](crate::debug) to run with. The run options can add more.
    pub fn tools(self, tools: Tools) -> Self {
        Self { tools, ..self }
    }

    /// Takes no run options from the environment.
    pub fn ignore_environment(self) -> Self {
        Self {
            reads_environment: false,
            ..self
        }
    }

    /// Where to save a picture if there turns out to be no display and no screenshot was asked for.
    pub fn screenshot_without_display(self, path: impl Into<PathBuf>) -> Self {
        Self {
            screenshot_without_display: Some(path.into()),
            ..self
        }
    }

    /// Opens another window too, with a controller of its own.
    ///
    /// It has the title, size, formats and rate of `window`; the rest is the first window's to say, and
    /// the run options apply to that one. All windows draw with one context, so their renderers can
    /// [share](GlkContext::shared) objects. Closing the first window ends the app.
    pub fn with_window<State, R>(
        mut self,
        window: Self,
        state: State,
        make_renderer: impl FnMut(&GlkContext, &State) -> Result<R> + 'static,
    ) -> Self
    where
        State: GlkViewControllerDelegate,
        R: Renderer<State> + 'static,
    {
        let make = |view| separate(view, state, make_renderer);
        let make_scene = controlled(window.setup(&window.defaults), make);
        self.other_windows.push(WindowPlan {
            look: window.look(&window.defaults),
            make_scene,
        });
        self.other_windows.extend(window.other_windows);
        self
    }

    /// Runs a game: a controller updates `state`, and the renderer that `make_renderer` returns draws it.
    pub fn run<State, R>(
        self,
        state: State,
        make_renderer: impl FnMut(&GlkContext, &State) -> Result<R> + 'static,
    ) -> Result
    where
        State: GlkViewControllerDelegate,
        R: Renderer<State> + 'static,
    {
        self.run_controller(|view| separate(view, state, make_renderer))
    }

    /// Runs a game of several [`Screen`]s, from `first`. They all draw with what `make_assets` returns.
    pub fn run_screens<Assets: 'static>(
        self,
        first: impl Screen<Assets>,
        make_assets: impl FnMut(&GlkContext) -> Result<Assets> + 'static,
    ) -> Result {
        self.run(Screens::new(first), Screens::renderer(make_assets))
    }

    /// Runs an animation that has no state but the time. `set_up` makes the GL objects, and returns
    /// the closure that draws a frame, given the seconds that the animation has run.
    pub fn animate<Draw>(
        self,
        mut set_up: impl FnMut(&GlkContext) -> Result<Draw> + 'static,
    ) -> Result
    where
        Draw: FnMut(&mut Frame<'_>, f32) -> Result + 'static,
    {
        self.run(animation::Elapsed::default(), move |context, _| {
            set_up(context).map(animation::Closure)
        })
    }

    /// Runs a game that is one type, which both updates and draws.
    pub fn run_combined<Game>(self, make_game: impl FnOnce(&GlkContext) -> Result<Game>) -> Result
    where
        Game: GlkViewControllerDelegate + GlkViewDelegate,
    {
        self.run_controller(|view| combined(view, make_game))
    }

    /// Runs a view with no controller. It draws when the window needs it and after
    /// [`GlkView::set_needs_display`], and sleeps otherwise.
    pub fn run_view<Delegate: GlkViewDelegate + 'static>(
        self,
        make_delegate: impl FnOnce(&GlkContext) -> Result<Delegate>,
    ) -> Result {
        let (options, playback) = self.settle()?;
        self.launch(
            options,
            playback,
            Box::new(|mut view, _| {
                view.bind_drawable()?;
                Ok(Box::new(OnDemand {
                    delegate: make_delegate(view.context())?,
                    view,
                    frames: 0,
                }))
            }),
        )
    }

    fn run_controller<State: GlkViewControllerDelegate>(
        self,
        make: impl FnOnce(GlkView) -> Result<(GlkViewController<State>, State)>,
    ) -> Result {
        let (options, playback) = self.settle()?;
        let make_scene = controlled(self.setup(&options), make);
        self.launch(options, playback, make_scene)
    }

    /// The options that hold, and the recording to play.
    fn settle(&self) -> Result<(RunOptions, Option<Playback>)> {
        let mut options = self.overrides.clone();
        if self.reads_environment {
            options = options.or_environment()?;
        }
        options = options.or(self.defaults.clone());
        let refusal = match (&options.record, &options.replay) {
            (None, None) => return Ok((options, None)),
            (Some(_), Some(_)) => "an app cannot record and replay at once",
            _ if !self.other_windows.is_empty() => {
                "an app with several windows cannot record or replay"
            }
            (_, replay) => {
                let playback = replay
                    .clone()
                    .map(|path| Playback::open(&path, &mut options))
                    .transpose()?;
                return Ok((options, playback));
            }
        };
        Err(Error::new(ErrorKind::InvalidOption, refusal))
    }

    fn setup(&self, options: &RunOptions) -> Setup {
        Setup {
            frames_per_second: self.frames_per_second,
            users_rate: options.frames_per_second,
            updates_per_second: self.updates_per_second,
            seed: options.seed.unwrap_or(0),
        }
    }

    fn look(&self, options: &RunOptions) -> Look {
        Look {
            window: self.window.clone(),
            render_scale: options.render_scale.unwrap_or(1.0),
            size: options.size.unwrap_or(DEFAULT_SIZE),
            format: self.format,
        }
    }

    fn context_builder(&self, options: &RunOptions) -> ContextBuilder {
        self.api
            .into_iter()
            .fold(options.context_builder(), ContextBuilder::api)
            .tools(options.tools(self.tools.clone()))
    }

    fn launch(
        self,
        options: RunOptions,
        playback: Option<Playback>,
        make_scene: MakeScene<'_>,
    ) -> Result {
        let make_scene = match (playback, &options.record) {
            (Some(playback), _) => recording::replayed(make_scene, playback),
            (None, Some(path)) => recording::recorded(make_scene, path, &options),
            (None, None) => make_scene,
        };
        let context = self.context_builder(&options);
        let mut windows = vec![WindowPlan {
            look: self.look(&options),
            make_scene,
        }];
        windows.extend(self.other_windows);
        windows
            .iter()
            .try_for_each(|window| window.look.check_size())?;
        let headless = options.is_headless();
        let mut launch = Launch {
            context,
            frames: options.frames,
            screenshot: options.screenshot,
        };
        if headless {
            return launch.run_headless(windows);
        }

        #[cfg(feature = "window")]
        let no_display = match window::connect()? {
            Ok(event_loop) => return window::run(event_loop, &launch, windows),
            Err(cause) => cause,
        };
        #[cfg(not(feature = "window"))]
        let no_display = "glkit was built without its `window` feature";

        eprintln!(
            "{}: there is no display ({no_display}), so this runs headless",
            self.window.title()
        );
        launch.screenshot = launch.screenshot.or(self.screenshot_without_display);
        launch.run_headless(windows)?;
        match &launch.screenshot {
            Some(path) => eprintln!("{}: wrote {}", self.window.title(), path.display()),
            None if self.reads_environment => eprintln!(
                "{}: to see the frame, set GLKIT_SCREENSHOT=frame.png",
                self.window.title()
            ),
            None => {}
        }
        Ok(())
    }
}

impl std::fmt::Debug for App {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("App")
            .field("title", &self.window.title())
            .finish_non_exhaustive()
    }
}

fn controlled<'a, State: GlkViewControllerDelegate>(
    setup: Setup,
    make: impl FnOnce(GlkView) -> Result<(GlkViewController<State>, State)> + 'a,
) -> MakeScene<'a> {
    Box::new(move |view, clock| {
        let (controller, state) = make(view)?;
        Ok(Box::new(setup.start(controller.with_clock(clock), state)?))
    })
}

/// If this fails, the state is dropped before the view, as it is at the end of a run.
fn separate<State: GlkViewControllerDelegate, R: Renderer<State> + 'static>(
    mut view: GlkView,
    state: State,
    make_renderer: impl FnMut(&GlkContext, &State) -> Result<R> + 'static,
) -> Result<(GlkViewController<State>, State)> {
    let painter = Separate::boxed(&mut view, &state, make_renderer)?;
    Ok((GlkViewController::with_painter(view, painter), state))
}

fn combined<Game: GlkViewControllerDelegate + GlkViewDelegate>(
    mut view: GlkView,
    make_game: impl FnOnce(&GlkContext) -> Result<Game>,
) -> Result<(GlkViewController<Game>, Game)> {
    view.bind_drawable()?;
    let game = make_game(view.context())?;
    Ok((GlkViewController::combined(view), game))
}
