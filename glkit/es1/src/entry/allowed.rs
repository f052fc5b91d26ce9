//! The enums that ES 1.1 takes in calls that go straight beneath, where more would be taken.

use crate::error::{Result, one_of};
use crate::gl;

const EITHER_FACTOR: &[u32] = &[
    gl::ZERO,
    gl::ONE,
    gl::SRC_ALPHA,
    gl::ONE_MINUS_SRC_ALPHA,
    gl::DST_ALPHA,
    gl::ONE_MINUS_DST_ALPHA,
];

pub(super) fn source_factor(name: u32) -> Result<u32> {
    one_of(name, EITHER_FACTOR).or(one_of(
        name,
        &[
            gl::DST_COLOR,
            gl::ONE_MINUS_DST_COLOR,
            gl::SRC_ALPHA_SATURATE,
        ],
    ))
}

pub(super) fn target_factor(name: u32) -> Result<u32> {
    one_of(name, EITHER_FACTOR).or(one_of(name, &[gl::SRC_COLOR, gl::ONE_MINUS_SRC_COLOR]))
}

pub(super) fn equation(name: u32) -> Result<u32> {
    one_of(
        name,
        &[gl::FUNC_ADD, gl::FUNC_SUBTRACT, gl::FUNC_REVERSE_SUBTRACT],
    )
}

pub(super) fn framebuffer(target: u32) -> Result<u32> {
    one_of(target, &[gl::FRAMEBUFFER])
}

pub(super) fn attachment(name: u32) -> Result<u32> {
    one_of(
        name,
        &[
            gl::COLOR_ATTACHMENT0,
            gl::DEPTH_ATTACHMENT,
            gl::STENCIL_ATTACHMENT,
        ],
    )
}

pub(super) fn attachment_parameter(name: u32) -> Result<u32> {
    one_of(
        name,
        &[
            gl::FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE,
            gl::FRAMEBUFFER_ATTACHMENT_OBJECT_NAME,
            gl::FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL,
            gl::FRAMEBUFFER_ATTACHMENT_TEXTURE_CUBE_MAP_FACE,
        ],
    )
}

pub(super) fn renderbuffer_parameter(name: u32) -> Result<u32> {
    match name {
        gl::RENDERBUFFER_RED_SIZE..=gl::RENDERBUFFER_STENCIL_SIZE => Ok(name),
        _ => one_of(
            name,
            &[
                gl::RENDERBUFFER_WIDTH,
                gl::RENDERBUFFER_HEIGHT,
                gl::RENDERBUFFER_INTERNAL_FORMAT,
            ],
        ),
    }
}
