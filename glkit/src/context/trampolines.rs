//! What the loader hands out in place of a GL function: a few instructions that let glkit act before
//! the call, and then jump to the function.
//!
//! They are machine code because they must fit every function that a driver has, and no list of
//! signatures is complete. They leave the arguments where they are, so they need none. Unless one is
//! [armed](Armed) somewhere in the process, they cost a test and two jumps.
//!
//! Where there are none to be had, the loader gives the function itself and [`cover_all`] says so.
#![allow(unsafe_code)]

use std::collections::BTreeMap;
use std::ffi::c_void;
use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

/// glow asks a driver for about 700 functions, and all versions and extensions of GL have about 3,300.
const SLOTS: usize = 4096;

/// What the machine code reads. It is the process's, since a function pointer carries nothing else.
#[repr(C)]
struct Table {
    armed: AtomicUsize,
    targets: [AtomicPtr<c_void>; SLOTS],
}

static TABLE: Table = Table {
    armed: AtomicUsize::new(0),
    targets: [const { AtomicPtr::new(std::ptr::null_mut()) }; SLOTS],
};
static SLOT_BY_ADDRESS: Mutex<BTreeMap<usize, usize>> = Mutex::new(BTreeMap::new());
static MISSED_ONE: AtomicBool = AtomicBool::new(false);

/// While one exists, trampolines on every thread call [`before_call`](super::tracking::before_call).
pub(super) struct Armed(());

// Whatever names the table is never inlined. That keeps its symbol private to a shared library, as the
// machine code's relative addresses need.
impl Armed {
    #[inline(never)]
    pub(super) fn new() -> Self {
        TABLE.armed.fetch_add(1, Relaxed);
        Self(())
    }
}

impl Drop for Armed {
    #[inline(never)]
    fn drop(&mut self) {
        TABLE.armed.fetch_sub(1, Relaxed);
    }
}

/// Whether every function that was handed out is behind a trampoline.
pub(super) fn cover_all() -> bool {
    !MISSED_ONE.load(Relaxed)
}

/// The trampoline to a function, which is always the same one. Null stays null.
#[inline(never)]
pub(super) fn to(function: *const c_void) -> *const c_void {
    if function.is_null() {
        return function;
    }
    let mut slots = SLOT_BY_ADDRESS
        .lock()
        .unwrap_or_else(PoisonError::into_inner);
    let slot = slots.get(&function.addr()).copied().unwrap_or(slots.len());
    let Some((target, trampoline)) = TABLE.targets.get(slot).zip(code::trampoline(slot)) else {
        MISSED_ONE.store(true, Relaxed);
        return function;
    };
    target.store(function.cast_mut(), Relaxed);
    slots.insert(function.addr(), slot);
    trampoline
}

/// One body serves System V and Windows: it keeps the argument registers of both, and leaves the
/// 32 bytes that a Windows callee may write. Neither passes anything in `rax` or `r11`.
#[cfg(all(target_arch = "x86_64", target_pointer_width = "64"))]
mod code {
    pub(super) fn trampoline(slot: usize) -> Option<*const std::ffi::c_void> {
        Some((trampolines as *const u8).wrapping_add(slot * 10).cast())
    }

    // SAFETY: each trampoline reaches its target with the stack and the arguments that it was given.
    #[unsafe(naked)]
    unsafe extern "C" fn trampolines() {
        std::arch::naked_asm!(
            // `mov eax, slot` and `jmp 2f`, as bytes so that each has the same length.
            ".set glkit_slot, 0",
            ".rept {slots}",
            ".byte 0xb8",
            ".long glkit_slot",
            ".byte 0xe9",
            ".long 2f - . - 4",
            ".set glkit_slot, glkit_slot + 1",
            ".endr",
            "2:",
            "lea r11, [rip + {table}]",
            "mov rax, [r11 + 8 * rax + 8]",
            "cmp qword ptr [r11], 0",
            "jne 3f",
            "jmp rax",
            "3:",
            ".irp register, rax, rdi, rsi, rdx, rcx, r8, r9",
            "push \\register",
            ".endr",
            "sub rsp, 160",
            ".irp n, 0, 1, 2, 3, 4, 5, 6, 7",
            "movups [rsp + 32 + 16 * \\n], xmm\\n",
            ".endr",
            "call {before_call}",
            ".irp n, 0, 1, 2, 3, 4, 5, 6, 7",
            "movups xmm\\n, [rsp + 32 + 16 * \\n]",
            ".endr",
            "add rsp, 160",
            ".irp register, r9, r8, rcx, rdx, rsi, rdi, rax",
            "pop \\register",
            ".endr",
            "jmp rax",
            slots = const super::SLOTS,
            table = sym super::TABLE,
            before_call = sym crate::context::tracking::before_call,
        )
    }
}

/// `x16` and `x17` are the registers that the procedure call standard leaves to such code.
#[cfg(all(target_arch = "aarch64", target_pointer_width = "64"))]
mod code {
    pub(super) fn trampoline(slot: usize) -> Option<*const std::ffi::c_void> {
        Some((trampolines as *const u8).wrapping_add(slot * 8).cast())
    }

    #[cfg(target_vendor = "apple")]
    macro_rules! table_to_x17 {
        () => {
            "adrp x17, {table}@PAGE\nadd x17, x17, {table}@PAGEOFF"
        };
    }

    #[cfg(not(target_vendor = "apple"))]
    macro_rules! table_to_x17 {
        () => {
            "adrp x17, {table}\nadd x17, x17, :lo12:{table}"
        };
    }

    // SAFETY: each trampoline reaches its target with the stack and the arguments that it was given.
    #[unsafe(naked)]
    unsafe extern "C" fn trampolines() {
        std::arch::naked_asm!(
            ".set glkit_slot, 0",
            ".rept {slots}",
            "mov x16, #glkit_slot",
            "b 2f",
            ".set glkit_slot, glkit_slot + 1",
            ".endr",
            "2:",
            table_to_x17!(),
            "add x16, x17, x16, lsl #3",
            "ldr x16, [x16, #8]",
            "ldr x17, [x17]",
            "cbnz x17, 3f",
            "br x16",
            "3:",
            "stp x29, x30, [sp, #-160]!",
            "mov x29, sp",
            "stp x0, x1, [sp, #16]",
            "stp x2, x3, [sp, #32]",
            "stp x4, x5, [sp, #48]",
            "stp x6, x7, [sp, #64]",
            "stp x8, x16, [sp, #80]",
            "stp d0, d1, [sp, #96]",
            "stp d2, d3, [sp, #112]",
            "stp d4, d5, [sp, #128]",
            "stp d6, d7, [sp, #144]",
            "bl {before_call}",
            "ldp x0, x1, [sp, #16]",
            "ldp x2, x3, [sp, #32]",
            "ldp x4, x5, [sp, #48]",
            "ldp x6, x7, [sp, #64]",
            "ldp x8, x16, [sp, #80]",
            "ldp d0, d1, [sp, #96]",
            "ldp d2, d3, [sp, #112]",
            "ldp d4, d5, [sp, #128]",
            "ldp d6, d7, [sp, #144]",
            "ldp x29, x30, [sp], #160",
            "br x16",
            slots = const super::SLOTS,
            table = sym super::TABLE,
            before_call = sym crate::context::tracking::before_call,
        )
    }
}

#[cfg(not(all(
    any(target_arch = "x86_64", target_arch = "aarch64"),
    target_pointer_width = "64"
)))]
mod code {
    pub(super) fn trampoline(_slot: usize) -> Option<*const std::ffi::c_void> {
        // Nothing calls it here.
        let _ = crate::context::tracking::before_call;
        None
    }
}

#[cfg(all(test, feature = "software"))]
mod tests {
    use super::*;
    use crate::{Backend, Frame, GlkContext, GlkView, PointSize};

    /// More of each kind than any convention has registers for.
    macro_rules! with_arguments {
        ($($whole:ident $real:ident $value:literal),*) => {
            type Seen = Vec<(i64, f64)>;
            type Echo = extern "system" fn($($whole: i64, $real: f64,)* seen: &mut Seen) -> u32;

            extern "system" fn echo($($whole: i64, $real: f64,)* seen: &mut Seen) -> u32 {
                seen.extend([$(($whole, $real)),*]);
                7
            }

            fn assert_arguments_arrive() {
                // SAFETY: a trampoline has the signature of its target.
                let function: Echo = unsafe { std::mem::transmute(to(echo as *const c_void)) };
                let sent: Seen = (1..=10).map(|n| (-n << 40, n as f64 / 3.0)).collect();
                let mut seen = Seen::new();
                assert_eq!(function($(sent[$value].0, sent[$value].1,)* &mut seen), 7);
                assert_eq!(seen, sent);
            }
        };
    }

    with_arguments!(a b 0, c d 1, e f 2, g h 3, i j 4, k l 5, m n 6, o p 7, q r 8, s t 9);

    #[test]
    fn every_argument_arrives_whether_or_not_glkit_acts_first() {
        assert_arguments_arrive();
        let context = GlkContext::builder().backend(Backend::Software);
        let mut view = GlkView::new(&context.build().unwrap(), PointSize::new(1.0, 1.0)).unwrap();
        let mut draw = |frame: &mut Frame| {
            frame.clear([0.0; 4]);
            assert_eq!(frame.context().is_confirmed(), cover_all());
            assert_arguments_arrive();
            assert!(!frame.context().is_confirmed());
            Ok(())
        };
        view.display(&mut draw).unwrap();
    }
}
