//! A mesh as plain data, and the limits on it.
//!
//! Geometry enters only through [`Model::push`], so a model's numbers are finite and within limits.

use std::fmt;
use std::ops::Range;
use std::rc::Rc;

use bytemuck::{Pod, Zeroable};
use glkit_math::{Vec2, Vec3, Vec4};

use super::bounds::MeshBounds;
use super::material::{Material, Picture};
use crate::{Error, ErrorKind, Primitive, Result};

/// The most of something that a model may have, and what it is called.
#[derive(Clone, Copy)]
pub(super) struct Limit(usize, &'static str);

pub(super) const VERTICES: Limit = Limit(1 << 24, "vertices");
pub(super) const INDICES: Limit = Limit(1 << 26, "indices");
pub(super) const SUBMESHES: Limit = Limit(1 << 18, "submeshes");
/// A few bytes of text make any of these three, which then takes hundreds.
pub(super) const NAMES: Limit = Limit(1 << 18, "names of groups or materials");
pub(super) const JSON_OBJECTS: Limit = Limit(1 << 21, "JSON objects");
pub(super) const JSON_VALUES: Limit = Limit(1 << 24, "JSON values");
/// Over all its textures' first levels: 4 GiB of RGBA.
pub(super) const TEXELS: Limit = Limit(1 << 30, "texels");

/// The square of a distance within this is finite.
pub(super) const MAX_COORDINATE: f32 = 1e18;
const MAX_WARNINGS: usize = 100;

impl Limit {
    pub(super) fn check(self, count: usize) -> Result {
        let Self(most, things) = self;
        if count > most {
            return Err(Error::new(
                ErrorKind::TooLarge,
                format_args!("the model needs at least {count} {things}, and the limit is {most}"),
            ));
        }
        Ok(())
    }
}

pub(super) fn damaged(cause: impl fmt::Display) -> Error {
    Error::new(ErrorKind::Damaged, cause)
}

#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Vertex {
    pub position: Vec3,
    /// Of unit length; or, while a file is being read, zero for one that is yet to be made.
    pub normal: Vec3,
    pub tex_coord: Vec2,
    pub color: [u8; 4],
}

impl Vertex {
    pub(super) fn new(position: Vec3, normal: Vec3, tex_coord: Vec2) -> Self {
        Self {
            position,
            normal,
            tex_coord,
            color: [255; 4],
        }
    }

    pub(super) fn set_color(&mut self, color: Vec4) {
        self.color = (color * 255.0)
            .round()
            .to_array()
            .map(|channel| channel as u8);
    }
}

/// The geometry of one submesh. Its indices are within its own vertices.
#[derive(Clone, Debug)]
pub(super) struct Geometry {
    pub primitive: Primitive,
    pub vertices: Vec<Vertex>,
    pub indices: Vec<u32>,
}

impl Geometry {
    pub(super) fn new(primitive: Primitive) -> Self {
        Self {
            primitive,
            vertices: Vec::new(),
            indices: Vec::new(),
        }
    }
}

#[derive(Debug)]
pub(super) struct Part {
    pub name: Rc<str>,
    pub primitive: Primitive,
    pub elements: Range<usize>,
    pub material: Option<usize>,
}

#[derive(Debug, Default)]
pub(super) struct Model {
    pub vertices: Vec<Vertex>,
    pub indices: Vec<u32>,
    pub parts: Vec<Part>,
    pub materials: Vec<Material>,
    pub pictures: Vec<Picture>,
    pub has_vertex_colors: bool,
    pub warnings: Warnings,
}

impl Model {
    /// Adds a submesh, unless it would draw nothing.
    pub(super) fn push(
        &mut self,
        name: Rc<str>,
        material: Option<usize>,
        geometry: Geometry,
    ) -> Result {
        let Geometry {
            primitive,
            vertices,
            indices,
        } = geometry;
        if indices.is_empty() {
            return Ok(());
        }
        VERTICES.check(self.vertices.len() + vertices.len())?;
        INDICES.check(self.indices.len() + indices.len())?;
        SUBMESHES.check(self.parts.len() + 1)?;
        for Vertex {
            position,
            tex_coord,
            ..
        } in &vertices
        {
            if !position.abs().cmple(Vec3::splat(MAX_COORDINATE)).all() {
                return Err(damaged(format_args!(
                    "a vertex is at {position}, and coordinates must be within ±{MAX_COORDINATE:e}"
                )));
            }
            if !tex_coord.is_finite() {
                return Err(damaged(format_args!(
                    "a vertex has the texture coordinates {tex_coord}"
                )));
            }
        }
        let (first_vertex, start) = (self.vertices.len() as u32, self.indices.len());
        self.vertices.extend(vertices);
        self.indices
            .extend(indices.iter().map(|index| first_vertex + index));
        self.parts.push(Part {
            name,
            primitive,
            elements: start..self.indices.len(),
            material,
        });
        Ok(())
    }

    pub(super) fn bounds(&self) -> MeshBounds {
        let drawn = self
            .indices
            .iter()
            .map(|&index| self.vertices[index as usize].position);
        let (min, max) = drawn.fold(
            (Vec3::INFINITY, Vec3::NEG_INFINITY),
            |(min, max), position| (min.min(position), max.max(position)),
        );
        MeshBounds { min, max }
    }
}

/// Each warning once, and no more than anyone would read.
#[derive(Debug, Default)]
pub(super) struct Warnings(Vec<String>);

impl Warnings {
    pub(super) fn add(&mut self, warning: impl fmt::Display) {
        if self.0.len() == MAX_WARNINGS {
            self.0.push("further warnings are left out".into());
        } else if self.0.len() < MAX_WARNINGS {
            let warning = warning.to_string();
            if !self.0.contains(&warning) {
                self.0.push(warning);
            }
        }
    }

    pub(super) fn into_vec(self) -> Vec<String> {
        self.0
    }
}
