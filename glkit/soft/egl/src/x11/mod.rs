//! Presents to X11 windows.
//!
//! Requests go through XCB, on the connection beneath the program's Xlib display. They thus stay
//! in order with the program's own, and their errors come back here and not to Xlib's one handler,
//! which ends the process.

mod shared_memory;
mod xcb;

use std::sync::Arc;

use shared_memory::SharedMemory;
pub use xcb::{Connection, TRUE_COLOR, XlibDisplay};

use crate::error::Result;

/// A window of the program's, and the memory that frames reach it through.
pub struct Window {
    pub id: u32,
    connection: Arc<Connection>,
    graphics_context: u32,
    depth: u8,
    /// The size that `transport` was made for.
    frame_size: [u32; 2],
    transport: Transport,
}

enum Transport {
    /// Room for two frames, so that one is drawn while the server copies the other.
    Shared {
        memory: SharedMemory,
        segment: u32,
        /// Whether the next frame takes the second half.
        second: bool,
    },
    Socket(Vec<u32>),
}

impl Window {
    pub fn new(connection: Arc<Connection>, id: u32) -> Result<Self> {
        let geometry = connection.ask_geometry(id).wait();
        let depth = geometry
            .ok_or_else(|| error!(BAD_NATIVE_WINDOW, "{id:#x} is not an X window"))?
            .depth;
        ensure!(
            matches!(depth, 24 | 32),
            BAD_MATCH,
            "the window has depth {depth}, but needs 24 or 32"
        );
        let graphics_context = (connection.create_graphics_context(id))
            .ok_or_else(|| error!(BAD_ALLOC, "the X server refused a graphics context"))?;
        Ok(Self {
            id,
            connection,
            graphics_context,
            depth,
            frame_size: [0; 2],
            transport: Transport::Socket(Vec::new()),
        })
    }

    pub fn size(&self) -> Result<[u32; 2]> {
        size_of_window(self.connection.ask_geometry(self.id))
    }

    fn detach(&mut self) {
        if let Transport::Shared { segment, .. } = self.transport {
            self.connection.detach_memory(segment);
        }
        (self.transport, self.frame_size) = (Transport::Socket(Vec::new()), [0; 2]);
    }

    fn new_transport(&self, pixels: usize) -> Result<Transport> {
        let shared = || {
            let (memory, file) = SharedMemory::new(2 * pixels)?;
            let segment = self.connection.attach_memory(file)?;
            Some(Transport::Shared {
                memory,
                segment,
                second: false,
            })
        };
        if let Some(transport) = shared() {
            return Ok(transport);
        }
        log::info!("MIT-SHM does not work here, so frames are sent through the socket");
        let mut frame = Vec::new();
        (frame.try_reserve_exact(pixels)).map_err(|_| {
            error!(
                BAD_ALLOC,
                "there is no memory for a frame of {pixels} pixels"
            )
        })?;
        frame.resize(pixels, 0);
        Ok(Transport::Socket(frame))
    }

    /// Shows the `0x00RRGGBB` pixels that `draw` writes, and returns the window's size.
    pub fn present(
        &mut self,
        size: [u32; 2],
        draw: impl FnOnce(&mut [u32]) -> Result,
    ) -> Result<[u32; 2]> {
        let count = size[0] as usize * size[1] as usize;
        if self.frame_size != size {
            self.detach();
            self.transport = self.new_transport(count)?;
            self.frame_size = size;
        }
        // The answer arrives while drawing goes on. It also shows that the server has finished
        // with the frame before, whose memory the next frame takes.
        let geometry = self.connection.ask_geometry(self.id);
        let (pixels, place) = match &mut self.transport {
            Transport::Shared {
                memory,
                segment,
                second,
            } => {
                let start = usize::from(*second) * count;
                (
                    &mut memory.words()[start..][..count],
                    Some((*segment, start, second)),
                )
            }
            Transport::Socket(pixels) => (&mut pixels[..], None),
        };
        draw(pixels)?;
        if self.depth == 32 {
            // A compositor reads the top byte as alpha.
            pixels.iter_mut().for_each(|pixel| *pixel |= 0xFF00_0000);
        }
        let window_size = size_of_window(geometry)?;
        let image = xcb::Image {
            window: self.id,
            graphics_context: self.graphics_context,
            depth: self.depth,
            size: size.map(|side| side as u16),
        };
        match place {
            Some((segment, start, second)) => {
                self.connection
                    .put_shared(&image, segment, 4 * start as u32);
                *second = !*second;
            }
            None => self.connection.put(&image, pixels),
        }
        Ok(window_size)
    }
}

fn size_of_window(question: xcb::GeometryQuestion<'_>) -> Result<[u32; 2]> {
    let geometry = question
        .wait()
        .ok_or_else(|| error!(BAD_NATIVE_WINDOW, "the window has gone"))?;
    Ok([geometry.width.into(), geometry.height.into()])
}

impl Drop for Window {
    fn drop(&mut self) {
        self.detach();
        self.connection.free_graphics_context(self.graphics_context);
    }
}
