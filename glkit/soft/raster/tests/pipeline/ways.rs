//! The ways to run a shader.

use std::sync::Arc;

use glkit_raster::{Device, Jit, Settings, SimdLevel};

/// The executor, then the JIT for each of its instruction sets.
pub fn each_way(loop_budget: Option<u32>) -> [Arc<Device>; 3] {
    use SimdLevel::{Avx2, Avx512};
    [
        (Avx512, Jit::Never),
        (Avx512, Jit::Always),
        (Avx2, Jit::Always),
    ]
    .map(|(simd, jit)| {
        let settings = Settings {
            threads: Some(1),
            simd: Some(simd),
            jit,
            loop_budget,
        };
        Device::new(settings).unwrap()
    })
}
