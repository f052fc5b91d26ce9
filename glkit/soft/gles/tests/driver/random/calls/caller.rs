//! The contexts of a sequence, the names that it has been given, and its choice of arguments.

use std::cell::{Cell, RefCell};

use glkit_gles::{Context, Settings, Surface, Version};

use super::memory::Memory;
use super::scene;

/// A kind of object. A texture's name keeps to one target, or most bindings would be refused.
#[derive(Clone, Copy)]
pub enum Kind {
    Buffer,
    Flat,
    Cube,
    Array,
    Volume,
    Sampler,
    Renderbuffer,
    Framebuffer,
    VertexArray,
    Query,
    Feedback,
    Shader,
    Program,
    Fence,
}

pub struct Caller<'a> {
    /// Zeros follow them, so the first of any options is the most ordinary.
    choices: Cell<&'a [u8]>,
    /// The latest few of each kind, which may have been deleted.
    names: [Cell<[u32; 3]>; Kind::Fence as usize + 1],
    pub contexts: RefCell<[(Context, Version); 2]>,
    pub current: Cell<usize>,
    /// To draw to and to read from. Either context may have them.
    pub surfaces: RefCell<[Surface; 2]>,
    pub memory: Memory,
}

impl<'a> Caller<'a> {
    /// Its first context is current, and ready to draw.
    pub fn new(choices: &'a [u8]) -> Self {
        let version = match choices.first() {
            Some(192..) => Version::Es2,
            _ => Version::Es3,
        };
        let settings = Settings {
            threads: Some(1),
            ..Settings::default()
        };
        let first = Context::new(version, settings).unwrap();
        let second = first.new_sharing().unwrap();
        first.make_current().unwrap();
        let caller = Self {
            choices: Cell::new(choices.get(1..).unwrap_or_default()),
            names: Default::default(),
            contexts: RefCell::new([(first, version), (second, version)]),
            current: Cell::new(0),
            surfaces: RefCell::new([(); 2].map(|()| scene::plain_surface())),
            memory: Memory::default(),
        };
        scene::set_up(&caller);
        caller
    }

    pub fn context(&self) -> Context {
        self.contexts.borrow()[self.current.get()].0.clone()
    }

    pub fn es3(&self) -> bool {
        self.contexts.borrow()[self.current.get()].1 == Version::Es3
    }

    pub fn passes(&self) -> u64 {
        let passes = |(context, _): &(Context, _)| context.statistics().unwrap().passes;
        self.contexts.borrow().iter().map(passes).sum()
    }

    pub fn get(&self, name: u32) -> i32 {
        let mut value = 0;
        gl!(glGetIntegerv(name, &raw mut value));
        value
    }

    /// State that OpenGL ES 3.0 added, which is 0 before that.
    pub fn get_es3(&self, name: u32) -> i32 {
        if self.es3() { self.get(name) } else { 0 }
    }

    pub fn has_choices(&self) -> bool {
        !self.choices.get().is_empty()
    }

    pub fn byte(&self) -> u8 {
        let (&byte, rest) = self.choices.get().split_first().unwrap_or((&0, &[]));
        self.choices.set(rest);
        byte
    }

    pub fn pick<T: Copy>(&self, options: &[T]) -> T {
        options[usize::from(self.byte()) % options.len()]
    }

    /// One of `usual`, or one time in sixteen one of `rare`.
    pub fn mostly<T: Copy>(&self, usual: &[T], rare: &[T]) -> T {
        match usize::from(self.byte()) {
            240.. => self.pick(rare),
            byte => usual[byte % usual.len()],
        }
    }

    pub fn rarely(&self) -> bool {
        self.byte() >= 240
    }

    pub fn flag(&self) -> bool {
        self.byte() % 2 == 1
    }

    pub fn boolean(&self) -> u8 {
        self.pick(&[1, 0, 255])
    }

    /// A coordinate, level, layer or count.
    pub fn int(&self) -> i32 {
        let rare = [
            -1,
            -3,
            4,
            13,
            14,
            70,
            2047,
            8192,
            1 << 30,
            i32::MAX - 1,
            i32::MAX,
            i32::MIN,
        ];
        self.mostly(&[0, 0, 0, 0, 1, 1, 2, 3], &rare)
    }

    pub fn index(&self) -> u32 {
        self.mostly(&[0, 0, 1, 2, 3], &[4, 15, 16, 23, 24, 31, 32, u32::MAX])
    }

    /// The length of a list that has to be in memory.
    pub fn few(&self) -> i32 {
        self.mostly(&[1, 1, 2], &[0, 5, -1, i32::MIN])
    }

    /// The room for a result.
    pub fn room(&self) -> i32 {
        self.mostly(&[64, 1, 3], &[0, 5000, -1])
    }

    pub fn offset(&self) -> isize {
        let rare = [
            -1,
            1,
            3,
            5000,
            1 << 30,
            isize::MAX - 15,
            isize::MAX,
            isize::MIN,
        ];
        self.mostly(&[0, 0, 0, 4, 16, 64], &rare)
    }

    pub fn length(&self) -> isize {
        let rare = [0, -1, 3, 5000, isize::MAX - 3, isize::MAX, isize::MIN];
        self.mostly(&[16, 4, 32, 64, 256], &rare)
    }

    pub fn float(&self) -> f32 {
        let rare = [
            1e30,
            -1e30,
            1e-40,
            255.0,
            f32::MAX,
            f32::INFINITY,
            -f32::INFINITY,
            f32::NAN,
        ];
        self.mostly(&[1.0, 0.0, 0.5, -1.0, 3.0], &rare)
    }

    /// One of the options, or now and then anything in the ranges where enums lie.
    pub fn of(&self, options: &[u32]) -> u32 {
        match usize::from(self.byte()) {
            248.. => self.any_enum(),
            byte => options[byte % options.len()],
        }
    }

    pub fn any_enum(&self) -> u32 {
        #[rustfmt::skip]
        let pages: [u32; 18] = [
            0x0b, 0x0c, 0x0d, 0, 0x14, 0x19, 0x80, 0x82, 0x84, 0x88, 0x8a, 0x8b, 0x8c, 0x8d, 0x8e, 0x8f,
            0x91, 0xff_ffff,
        ];
        self.pick(&pages) << 8 | u32::from(self.byte())
    }

    pub fn name(&self, kind: Kind) -> u32 {
        let [latest, older, oldest] = self.names[kind as usize].get();
        self.mostly(
            &[latest, latest, older, oldest],
            &[0, 0, 1, 2, 77, u32::MAX],
        )
    }

    pub fn name_or_none(&self, kind: Kind) -> u32 {
        if self.byte() % 4 == 3 {
            0
        } else {
            self.name(kind)
        }
    }

    pub fn names(&self, kind: Kind, n: i32) -> *const u32 {
        self.memory.list(n, || self.name(kind))
    }

    pub fn keep(&self, kind: Kind, name: u32) -> u32 {
        let names = &self.names[kind as usize];
        let [latest, older, _] = names.get();
        if name != 0 {
            names.set([name, latest, older]);
        }
        name
    }

    /// Keeps the first of the names that a `glGen*` has written.
    pub fn keep_first(&self, kind: Kind, n: i32, names: *mut u32) {
        if n > 0 {
            self.keep(kind, unsafe { names.read() });
        }
    }

    /// Room for a result of `n` elements.
    pub fn out<T>(&self, n: i32) -> *mut T {
        self.memory
            .output(n.max(0) as usize * size_of::<T>())
            .cast()
    }

    /// The same for a result that may be declined.
    pub fn out_or_null<T>(&self, n: i32) -> *mut T {
        if self.flag() {
            std::ptr::null_mut()
        } else {
            self.out(n)
        }
    }

    /// `len` bytes of floats, of small integers or of noise, or null if that is too many.
    pub fn data(&self, len: u128) -> *const u8 {
        if len > 1 << 16 {
            return std::ptr::null();
        }
        let (style, mut state) = (self.byte(), u32::from(self.byte()));
        let words = std::iter::repeat_with(|| {
            state = state.wrapping_mul(747_796_405).wrapping_add(2_891_336_453);
            match style % 4 {
                0 | 1 => ((state >> 28) as f32 / 5.0 - 1.5).to_bits(),
                2 => state >> 29,
                _ => state,
            }
        });
        let bytes = words.flat_map(u32::to_ne_bytes).take(len as usize);
        self.memory.input(&bytes.collect::<Vec<_>>())
    }

    pub fn floats(&self, n: i32) -> *const f32 {
        self.memory.list(n, || self.float())
    }

    pub fn ints(&self, n: i32) -> *const i32 {
        self.memory.list(n, || self.int())
    }

    /// A string, and its length or else -1 for a terminator.
    pub fn text(&self, text: &[u8]) -> (i32, *const u8) {
        if self.flag() && !text.is_empty() {
            (text.len() as i32, self.memory.input(text))
        } else {
            (-1, self.memory.terminated(text))
        }
    }
}
