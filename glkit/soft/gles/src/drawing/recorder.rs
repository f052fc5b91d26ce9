//! Deferred drawing: one pending pass, and the rules for when it must be executed.
//!
//! Clears and draws are recorded against a set of attached images, not against a framebuffer, so
//! binding costs nothing. The pass is executed when:
//!
//! - drawing moves to other images, or goes on after a resolve has been recorded;
//! - an object that it draws to is read, sampled or changed;
//! - it is full, or the application flushes, finishes, fences or presents.
//!
//! Programs often clear the screen, draw elsewhere, and then come back. So clears that nothing has
//! followed are parked when drawing moves away, and begin the next pass to their images.
//!
//! What the pass only *reads* needs no such care: it holds the buffers and images as they were, and
//! a later write copies them. A resolve and an invalidation are notes on the pending pass, which is
//! what lets a multisampled frame be drawn without its samples ever leaving a tile.
//!
//! Another context cannot end this one's pass, so it may redefine a target first. The pass then draws
//! to the new image, or leaves it out if its format does not suit. Handles keep deleted targets alive.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use glkit_raster::{Clear, Device, Format as Raster, Image, Pass, Target, Targets};

use crate::base::error::{Error, Result, internal_fault};
use crate::base::limits::COLOR_ATTACHMENTS;
use crate::base::statistics::Statistics;
use crate::buffers::staging::Staging;
use crate::framebuffers::framebuffer::{
    Attachments, DEPTH, Framebuffer, POINTS, STENCIL, plane_of, suits,
};
use crate::images::reference::{ImageRef, Owner};
use crate::images::storage::{Plane, make_own};
use crate::shared::SharedGuard;

/// The index of the resolve destination, after the attachment points.
const RESOLVE: usize = POINTS;

/// More clears than this in a row are drawing, not preparation.
const MOST_LEADING_CLEARS: usize = 8;

/// What a pass draws to, and the clears that it begins with.
#[derive(Default)]
struct Destination {
    targets: Attachments,
    /// The colour points that yield to another with the same image.
    shadowed: [bool; COLOR_ATTACHMENTS],
    /// They are given to the pass when something else is.
    clears: Vec<Clear>,
}

impl Destination {
    fn is(&self, framebuffer: &Framebuffer) -> bool {
        self.targets == framebuffer.attachments && self.shadowed == framebuffer.shadowed()
    }

    fn has(&self, test: impl Fn(&Owner) -> bool) -> bool {
        self.targets
            .iter()
            .flatten()
            .any(|image| test(&image.owner))
    }

    fn overlaps(&self, attachments: &Attachments) -> bool {
        self.has(|owner| {
            attachments
                .iter()
                .flatten()
                .any(|image| image.owner == *owner)
        })
    }
}

pub(crate) struct Recorder {
    pub device: Arc<Device>,
    pub pass: Pass,
    current: Destination,
    /// It has targets only while it has clears, and shares no object with the current one.
    parked: Destination,
    /// The attachments that nobody will read.
    invalidated: [bool; POINTS],
    /// The attachment point that is resolved at the end, and where to.
    resolve: Option<(usize, ImageRef)>,
    /// Stands in for an image while the pass has it on loan.
    placeholder: Arc<Image>,
    pub staging: Staging,
    /// Why the last pass failed. It is not the fault of the command that caused it to run, which
    /// goes on.
    pub failure: Option<Error>,
    pub statistics: Statistics,
}

impl Recorder {
    pub fn new(device: Arc<Device>) -> Result<Self> {
        Ok(Self {
            pass: Pass::new(device.clone()),
            device,
            current: Destination::default(),
            parked: Destination::default(),
            invalidated: [false; POINTS],
            resolve: None,
            placeholder: Arc::new(Image::new(Raster::R8, 0, 0, 1)?),
            staging: Staging::default(),
            failure: None,
            statistics: Statistics::default(),
        })
    }

    fn is_pending(&self) -> bool {
        !self.pass.is_empty() || !self.current.clears.is_empty()
    }

    /// Whether something that is recorded will write to an image of an object that passes the test.
    pub fn writes(&self, test: impl Fn(&Owner) -> bool) -> bool {
        let resolves = self
            .resolve
            .as_ref()
            .is_some_and(|(_, image)| test(&image.owner));
        resolves
            || self.is_pending() && self.current.has(&test)
            || !self.parked.clears.is_empty() && self.parked.has(&test)
    }

    pub fn clear(&mut self, clear: &Clear) {
        if self.pass.is_empty() && self.current.clears.len() < MOST_LEADING_CLEARS {
            self.current.clears.push(*clear);
        } else {
            self.opened_pass().clear(clear);
        }
    }

    /// The pass, ready for more to be recorded.
    pub fn opened_pass(&mut self) -> &mut Pass {
        for clear in self.current.clears.drain(..) {
            self.pass.clear(&clear);
        }
        &mut self.pass
    }

    /// Notes that nobody will read what has been drawn to an image.
    pub fn invalidate(&mut self, image: &ImageRef, plane: Plane) {
        for (point, target) in self.current.targets.iter().enumerate() {
            self.invalidated[point] |= plane_of(point) == plane && target.as_ref() == Some(image);
        }
    }

    /// Has the pending pass resolve one of these attachments as it ends. False if it cannot.
    pub fn try_resolve(&mut self, attachments: &Attachments, point: usize, to: &ImageRef) -> bool {
        let possible = self.is_pending()
            && self.resolve.is_none()
            && self.current.targets == *attachments
            && !self.current.shadowed[point]
            && !self.parked.has(|owner| *owner == to.owner);
        if possible {
            self.resolve = Some((point, to.clone()));
        }
        possible
    }

    fn execute(
        &mut self,
        images: &mut [Option<Arc<Image>>; POINTS + 1],
        resolved: Option<usize>,
    ) -> Result {
        let mut targets = Targets::default();
        for (point, image) in images.iter_mut().enumerate() {
            let Some(image) = image else { continue };
            let image = make_own(image, point == RESOLVE, &mut self.statistics)?;
            let slot = match point {
                RESOLVE => {
                    targets.resolve = resolved.map(|point| (point, image));
                    self.statistics.tile_resolves += 1;
                    continue;
                }
                DEPTH => &mut targets.depth,
                STENCIL => &mut targets.stencil,
                color => &mut targets.colors[color],
            };
            *slot = Some(Target {
                image,
                store: !self.invalidated[point],
            });
            self.statistics.discarded_attachments += u64::from(self.invalidated[point]);
        }
        self.statistics.passes += 1;
        Ok(self.pass.execute(targets)?)
    }

    /// Readies the pass for a clear or a draw into a complete framebuffer.
    pub fn begin(&mut self, framebuffer: &Framebuffer, shared: &mut SharedGuard<'_>) {
        if self.resolve.is_some() || !self.current.is(framebuffer) {
            self.change_destination(framebuffer, shared);
        }
        self.invalidated = [false; POINTS];
    }

    fn change_destination(&mut self, framebuffer: &Framebuffer, shared: &mut SharedGuard<'_>) {
        let returns = self.parked.is(framebuffer);
        let parks = self.pass.is_empty()
            && self.is_pending()
            && self.resolve.is_none()
            && (returns || self.parked.clears.is_empty())
            && !self.current.overlaps(&framebuffer.attachments);
        if !returns && self.parked.overlaps(&framebuffer.attachments) {
            self.flush(shared);
        } else if !parks {
            self.execute_pass(shared);
        }
        if returns || parks {
            std::mem::swap(&mut self.current, &mut self.parked);
        }
        self.current.targets.clone_from(&framebuffer.attachments);
        self.current.shadowed = framebuffer.shadowed();
    }

    /// Follows a clear or a draw.
    pub fn end(&mut self, shared: &mut SharedGuard<'_>) {
        if self.pass.is_full() {
            self.execute_pass(shared);
        } else if self.pass.is_empty() {
            // A draw that was only captured may have used staging.
            self.staging.recycle();
        }
    }

    /// Executes all that is recorded.
    pub fn flush(&mut self, shared: &mut SharedGuard<'_>) {
        self.execute_pass(shared);
        if !self.parked.clears.is_empty() {
            std::mem::swap(&mut self.current, &mut self.parked);
            self.invalidated = [false; POINTS];
            self.execute_pass(shared);
        }
    }

    fn execute_pass(&mut self, shared: &mut SharedGuard<'_>) {
        let targets = std::mem::take(&mut self.current.targets);
        let (resolve, shadowed) = (self.resolve.take(), self.current.shadowed);
        if self.opened_pass().is_empty() {
            return self.staging.recycle();
        }
        let place = |index: usize| match index {
            RESOLVE => resolve.as_ref().map(|(_, image)| (image, Plane::Main)),
            color @ ..DEPTH if shadowed[color] => None,
            point => targets[point]
                .as_ref()
                .map(|image| (image, plane_of(point))),
        };
        // The pass needs several images of the sharegroup at once, so they are moved out and back.
        let mut images = std::array::from_fn(|index| {
            let (image, plane) = place(index)?;
            let format = shared.storage(image)?.format.sized;
            let point = if index == RESOLVE { 0 } else { index };
            if format.renderable.is_none() || !suits(format, point) {
                return None;
            }
            let taken =
                std::mem::replace(shared.image_mut(image, plane)?, self.placeholder.clone());
            Some(taken)
        });
        let resolved = resolve.as_ref().map(|&(point, _)| point);
        let result = catch_unwind(AssertUnwindSafe(|| self.execute(&mut images, resolved)))
            .unwrap_or_else(|panic| Err(internal_fault(&*panic)));
        for (index, image) in images.into_iter().enumerate() {
            if let Some(image) = image
                && let Some(home) =
                    place(index).and_then(|(image, plane)| shared.image_mut(image, plane))
            {
                *home = image;
            }
        }
        if let Err(error) = result {
            self.pass = Pass::new(self.device.clone());
            self.failure = Some(error);
        }
        self.staging.recycle();
    }
}
