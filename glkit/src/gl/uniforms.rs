//! Sends the values of a program's uniforms, unless it has them already.

use std::cell::RefCell;

use glow::HasContext;

use super::{ProgramObject, Shadowed};

/// The components of one or more elements.
#[derive(Clone, Copy)]
pub enum UniformData<'a> {
    Floats(&'a [f32]),
    Ints(&'a [i32]),
    Uints(&'a [u32]),
}

impl<'a> UniformData<'a> {
    #[inline]
    fn bits(self) -> &'a [u32] {
        match self {
            Self::Floats(data) => bytemuck::cast_slice(data),
            Self::Ints(data) => bytemuck::cast_slice(data),
            Self::Uints(data) => data,
        }
    }
}

/// A uniform, or all the elements of an array, with what was last sent to it.
pub(crate) struct UniformValues {
    /// Columns and rows. Vectors have one column.
    shape: [u8; 2],
    sent: RefCell<Sent>,
}

struct Sent {
    /// For each element, the shadow's epoch when it was sent. Raw GL may have set it since that ended.
    epochs: Box<[Option<u64>]>,
    bits: Box<[u32]>,
}

impl UniformValues {
    pub(crate) fn new(shape: [u8; 2], elements: usize) -> Self {
        let sent = RefCell::new(Sent {
            epochs: vec![None; elements].into(),
            bits: vec![0; elements * usize::from(shape[0] * shape[1])].into(),
        });
        Self { shape, sent }
    }

    /// Sets whole elements from the `first`, which is at `location`. `gl` is the program's own context.
    /// Raw GL finds the program in use afterwards.
    #[inline]
    pub(crate) fn send(
        &self,
        gl: &mut Shadowed<'_>,
        program: &ProgramObject,
        (first, location): (usize, &glow::UniformLocation),
        data: UniformData<'_>,
    ) {
        if self.note(gl.epoch(), first, data.bits()) {
            gl.use_program(program.name());
            self.upload(gl, location, data);
        } else {
            gl.promise_program(program.name());
        }
    }

    /// Says whether any element changes. Like GL, it ignores those past the end.
    #[inline]
    fn note(&self, epoch: u64, first: usize, bits: &[u32]) -> bool {
        let components = usize::from(self.shape[0] * self.shape[1]);
        let Sent {
            epochs,
            bits: known,
        } = &mut *self.sent.borrow_mut();
        let (epochs, known) = (&mut epochs[first..], &mut known[first * components..]);
        let exchange = |epochs: &mut [Option<u64>], known: &mut [u32], bits: &[u32]| {
            let changes = known != bits || epochs.iter().any(|&sent| sent != Some(epoch));
            epochs.fill(Some(epoch));
            known.copy_from_slice(bits);
            changes
        };
        // One element is the usual case, and needs no division and no loop.
        if bits.len() == components {
            return exchange(&mut epochs[..1], &mut known[..bits.len()], bits);
        }
        let count = epochs.len().min(bits.len() / components);
        let length = count * components;
        exchange(&mut epochs[..count], &mut known[..length], &bits[..length])
    }

    #[inline]
    fn upload(&self, gl: &Shadowed<'_>, location: &glow::UniformLocation, data: UniformData<'_>) {
        use UniformData::{Floats, Ints, Uints};

        let (at, [columns, rows]) = (Some(location), self.shape);
        // SAFETY: the context is current, and glow takes the element count from the slice's length.
        unsafe {
            match (data, columns, rows) {
                (Floats(data), 1, 1) => gl.uniform_1_f32_slice(at, data),
                (Floats(data), 1, 2) => gl.uniform_2_f32_slice(at, data),
                (Floats(data), 1, 3) => gl.uniform_3_f32_slice(at, data),
                (Floats(data), 1, _) => gl.uniform_4_f32_slice(at, data),
                (Floats(data), 2, 2) => gl.uniform_matrix_2_f32_slice(at, false, data),
                (Floats(data), 2, 3) => gl.uniform_matrix_2x3_f32_slice(at, false, data),
                (Floats(data), 2, _) => gl.uniform_matrix_2x4_f32_slice(at, false, data),
                (Floats(data), 3, 2) => gl.uniform_matrix_3x2_f32_slice(at, false, data),
                (Floats(data), 3, 3) => gl.uniform_matrix_3_f32_slice(at, false, data),
                (Floats(data), 3, _) => gl.uniform_matrix_3x4_f32_slice(at, false, data),
                (Floats(data), _, 2) => gl.uniform_matrix_4x2_f32_slice(at, false, data),
                (Floats(data), _, 3) => gl.uniform_matrix_4x3_f32_slice(at, false, data),
                (Floats(data), _, _) => gl.uniform_matrix_4_f32_slice(at, false, data),
                (Ints(data), _, 1) => gl.uniform_1_i32_slice(at, data),
                (Ints(data), _, 2) => gl.uniform_2_i32_slice(at, data),
                (Ints(data), _, 3) => gl.uniform_3_i32_slice(at, data),
                (Ints(data), _, _) => gl.uniform_4_i32_slice(at, data),
                (Uints(data), _, 1) => gl.uniform_1_u32_slice(at, data),
                (Uints(data), _, 2) => gl.uniform_2_u32_slice(at, data),
                (Uints(data), _, 3) => gl.uniform_3_u32_slice(at, data),
                (Uints(data), _, _) => gl.uniform_4_u32_slice(at, data),
            }
        }
    }
}
