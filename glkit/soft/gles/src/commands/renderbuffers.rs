//! Binding renderbuffers, and giving them storage.

use crate::base::error::{Result, bad_enum, unsigned};
use crate::base::gl::{self, Enum};
use crate::base::limits::{IMAGE_SIZE, SAMPLES};
use crate::base::store::{Handle, unbind};
use crate::base::value::Value;
use crate::images::format::Format;
use crate::images::reference::Owner;
use crate::images::renderbuffer::Renderbuffer;
use crate::images::storage::Storage;
use crate::state::Gl;

pub(crate) fn check_target(target: Enum) -> Result {
    if target == gl::RENDERBUFFER {
        Ok(())
    } else {
        Err(bad_enum("GL_RENDERBUFFER", target))
    }
}

impl Gl<'_> {
    fn bound_renderbuffer(&self, target: Enum) -> Result<Handle<Renderbuffer>> {
        check_target(target)?;
        self.state.renderbuffer.clone().ok_or_else(|| {
            error!(
                INVALID_OPERATION,
                "no renderbuffer is bound; call glBindRenderbuffer first"
            )
        })
    }

    pub fn bind_renderbuffer(&mut self, target: Enum, name: u32) -> Result {
        check_target(target)?;
        self.state.renderbuffer = self
            .shared
            .renderbuffers
            .find_or_create(name, Renderbuffer::default);
        Ok(())
    }

    pub fn delete_renderbuffers(&mut self, names: &[u32]) {
        for renderbuffer in names
            .iter()
            .filter_map(|&name| self.shared.renderbuffers.delete(name))
        {
            unbind(&mut self.state.renderbuffer, &renderbuffer);
            self.state
                .framebuffers
                .detach_from_bound(&Owner::Renderbuffer(renderbuffer));
        }
    }

    pub fn renderbuffer_storage(
        &mut self,
        target: Enum,
        samples: i32,
        format: Enum,
        width: i32,
        height: i32,
    ) -> Result {
        check_target(target)?;
        let format = Format::for_renderbuffer(self.state.version, format)?;
        let size = [unsigned("width", width)?, unsigned("height", height)?, 1];
        let samples: u32 = unsigned("number of samples", samples)?;
        ensure!(
            size.iter().all(|&side| side <= IMAGE_SIZE),
            INVALID_VALUE,
            "a renderbuffer is at most {IMAGE_SIZE} pixels wide and high"
        );
        ensure!(
            samples <= SAMPLES.into(),
            INVALID_OPERATION,
            "a renderbuffer has at most {SAMPLES} samples"
        );
        ensure!(
            samples == 0 || !format.numbers.is_integer(),
            INVALID_OPERATION,
            "an integer format cannot be multisampled"
        );
        let renderbuffer = self.bound_renderbuffer(target)?;
        let storage = Storage::new(format.into(), size, if samples == 0 { 0 } else { SAMPLES })?;
        self.settle(&Owner::Renderbuffer(renderbuffer.clone()));
        self.shared.renderbuffers[&renderbuffer].storage = Some(storage);
        Ok(())
    }

    /// The extension gives too many samples another error than OpenGL ES 3.0 does.
    pub fn renderbuffer_storage_apple(
        &mut self,
        target: Enum,
        samples: i32,
        format: Enum,
        width: i32,
        height: i32,
    ) -> Result {
        ensure!(
            samples <= SAMPLES.into(),
            INVALID_VALUE,
            "a renderbuffer has at most {SAMPLES} samples"
        );
        self.renderbuffer_storage(target, samples, format, width, height)
    }

    pub fn get_renderbuffer_parameter(&self, target: Enum, name: Enum) -> Result<Value> {
        let storage = self.shared.renderbuffers[&self.bound_renderbuffer(target)?]
            .storage
            .as_ref();
        Ok(Value::one(match name {
            gl::RENDERBUFFER_WIDTH => storage.map_or(0, |storage| storage.size[0]),
            gl::RENDERBUFFER_HEIGHT => storage.map_or(0, |storage| storage.size[1]),
            gl::RENDERBUFFER_INTERNAL_FORMAT => {
                storage.map_or(gl::RGBA4, |storage| storage.format.given)
            }
            gl::RENDERBUFFER_SAMPLES => storage.map_or(0, |storage| storage.samples.into()),
            gl::RENDERBUFFER_RED_SIZE..=gl::RENDERBUFFER_STENCIL_SIZE => {
                let channel = (name - gl::RENDERBUFFER_RED_SIZE) as usize;
                storage.map_or(0, |storage| storage.format.sized.bits[channel].into())
            }
            _ => return Err(bad_enum("a renderbuffer parameter", name)),
        }))
    }

    pub fn get_internal_format(&self, target: Enum, format: Enum, name: Enum) -> Result<Value> {
        check_target(target)?;
        let multisampled = matches!(format, gl::RGB | gl::RGBA)
            || !Format::for_renderbuffer(self.state.version, format)?
                .numbers
                .is_integer();
        match name {
            gl::NUM_SAMPLE_COUNTS => Ok(Value::one(multisampled)),
            gl::SAMPLES => Ok(Value::list(multisampled.then_some(SAMPLES))),
            _ => Err(bad_enum("GL_SAMPLES or GL_NUM_SAMPLE_COUNTS", name)),
        }
    }
}
