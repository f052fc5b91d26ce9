//! Framebuffer objects and their attachment points.

use crate::base::error::{Result, bad_enum};
use crate::base::gl::{self, Enum};
use crate::base::limits::COLOR_ATTACHMENTS;
use crate::base::store::{Handle, Store};
use crate::images::format::Format;
use crate::images::reference::{ImageRef, Owner};
use crate::images::storage::Plane;

/// The index of the depth attachment point, which follows those for colour.
pub(crate) const DEPTH: usize = COLOR_ATTACHMENTS;
pub(crate) const STENCIL: usize = DEPTH + 1;
pub(crate) const POINTS: usize = STENCIL + 1;

/// What is at each attachment point.
pub(crate) type Attachments = [Option<ImageRef>; POINTS];

/// The images that an attachment point uses.
pub(crate) fn plane_of(point: usize) -> Plane {
    if point == STENCIL {
        Plane::Stencil
    } else {
        Plane::Main
    }
}

/// Whether a format holds what an attachment point needs.
pub(crate) fn suits(format: &Format, point: usize) -> bool {
    match point {
        DEPTH => format.has_depth(),
        STENCIL => format.has_stencil(),
        _ => format.is_color(),
    }
}

pub(crate) struct Framebuffer {
    pub attachments: Attachments,
    /// Draw buffer `i` is either nothing or colour attachment `i`.
    pub draw_buffers: [bool; COLOR_ATTACHMENTS],
    pub read_buffer: Option<usize>,
}

impl Default for Framebuffer {
    fn default() -> Self {
        Self {
            attachments: Default::default(),
            draw_buffers: std::array::from_fn(|index| index == 0),
            read_buffer: Some(0),
        }
    }
}

impl Framebuffer {
    /// The colour points that yield to another with the same image. A pass holds an image once, at
    /// the first point that is drawn to.
    pub fn shadowed(&self) -> [bool; COLOR_ATTACHMENTS] {
        if self.attachments[1..COLOR_ATTACHMENTS]
            .iter()
            .all(Option::is_none)
        {
            return [false; COLOR_ATTACHMENTS];
        }
        let rank = |point: usize| (!self.draw_buffers[point], point);
        std::array::from_fn(|point| {
            let image = &self.attachments[point];
            image.is_some()
                && (0..COLOR_ATTACHMENTS)
                    .any(|other| rank(other) < rank(point) && self.attachments[other] == *image)
        })
    }

    /// The read buffer's attachment point and image.
    pub fn read_image(&self) -> Option<(usize, &ImageRef)> {
        let point = self.read_buffer?;
        Some((point, self.attachments[point].as_ref()?))
    }
}

/// A context's framebuffers.
pub(crate) struct Framebuffers {
    pub store: Store<Framebuffer>,
    /// Framebuffer 0, for drawing and for reading. Without surfaces, they have no attachments.
    defaults: [Handle<Framebuffer>; 2],
    pub draw: Handle<Framebuffer>,
    pub read: Handle<Framebuffer>,
}

impl Default for Framebuffers {
    fn default() -> Self {
        let mut store = Store::default();
        let defaults = [(); 2].map(|()| store.insert(0, Framebuffer::default()));
        let [draw, read] = defaults.clone();
        Self {
            store,
            defaults,
            draw,
            read,
        }
    }
}

impl Framebuffers {
    /// Gives framebuffer 0 what it draws to and what it reads from.
    pub fn attach_surfaces(&mut self, attachments: Option<[Attachments; 2]>) {
        for (default, attachments) in self.defaults.iter().zip(attachments.unwrap_or_default()) {
            self.store[default].attachments = attachments;
        }
    }

    /// What a query calls a framebuffer's draw or read buffer.
    pub fn buffer_name(&self, framebuffer: &Handle<Framebuffer>, index: Option<usize>) -> Enum {
        match index {
            Some(index) if framebuffer.name() != 0 => gl::COLOR_ATTACHMENT0 + index as u32,
            Some(_) if self.store[framebuffer].attachments[0].is_some() => gl::BACK,
            _ => gl::NONE,
        }
    }

    pub fn for_draw(&self) -> &Framebuffer {
        &self.store[&self.draw]
    }

    pub fn for_read(&self) -> &Framebuffer {
        &self.store[&self.read]
    }

    pub fn binding(&self, target: Enum) -> Result<&Handle<Framebuffer>> {
        match target {
            gl::FRAMEBUFFER | gl::DRAW_FRAMEBUFFER => Ok(&self.draw),
            gl::READ_FRAMEBUFFER => Ok(&self.read),
            _ => Err(bad_enum("a framebuffer target", target)),
        }
    }

    pub fn bind(&mut self, target: Enum, name: u32) -> Result {
        self.binding(target)?;
        if self.draw.is_called(name) && self.read.is_called(name) {
            return Ok(());
        }
        let framebuffer = self.store.find_or_create(name, Framebuffer::default);
        let [draw, read] = &self.defaults;
        if target != gl::DRAW_FRAMEBUFFER {
            self.read = framebuffer.as_ref().unwrap_or(read).clone();
        }
        if target != gl::READ_FRAMEBUFFER {
            self.draw = framebuffer.unwrap_or_else(|| draw.clone());
        }
        Ok(())
    }

    pub fn delete(&mut self, names: &[u32]) {
        for deleted in names.iter().filter_map(|&name| self.store.delete(name)) {
            for (binding, default) in [&mut self.draw, &mut self.read]
                .into_iter()
                .zip(&self.defaults)
            {
                if *binding == deleted {
                    *binding = default.clone();
                }
            }
        }
        self.store.sweep();
    }

    /// Deleting an image detaches it from the bound framebuffers, and from no others.
    pub fn detach_from_bound(&mut self, owner: &Owner) {
        for framebuffer in [&self.draw, &self.read] {
            for attachment in &mut self.store[framebuffer].attachments {
                attachment.take_if(|image| image.owner == *owner);
            }
        }
    }
}
