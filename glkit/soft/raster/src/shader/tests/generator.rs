//! Seeded random programs.

use glkit_glsl::ir::{
    Array, Axis, BinaryOp, Block, End, Expr, Input, Label, Output, ReadMode, Shader, Shape,
    Statement, TextureRead, Type, UnaryOp, Value, eval,
};

use super::{BINARY, EXACT_UNARY};
use crate::batch::BATCH_LANES;

/// Makes random programs. Floats and integers are kept apart, so that a NaN's bits are never seen.
#[derive(Default)]
pub struct Generator {
    state: u64,
    shader: Shader,
    visible: Vec<Value>,
    exits: Vec<Label>,
    labels: u32,
    has_lookups: bool,
    /// Whether to use what one invocation of `eval` cannot match: derivatives and transcendentals.
    is_inexact: bool,
}

/// What every block yields or breaks with.
const RESULTS: [Type; 3] = [Type::Float, Type::Float, Type::Int];

impl Generator {
    pub fn seeded(state: u64) -> Self {
        Self {
            state,
            ..Self::default()
        }
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.state = self
            .state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (self.state >> 33) as usize % limit
    }

    fn fresh(&mut self, kind: Type) -> Value {
        self.shader.types.push(kind);
        Value(self.shader.types.len() as u32 - 1)
    }

    fn visible_value(&mut self, kind: Type) -> Value {
        let value = self.fresh(kind);
        self.visible.push(value);
        value
    }

    fn constant(&mut self, kind: Type, expr: Expr) -> Value {
        let value = self.fresh(kind);
        self.shader.prologue.push((value, expr));
        value
    }

    /// Often the latest, which makes chains for instructions to be joined along.
    fn pick(&mut self, kind: Type) -> Value {
        let choices: Vec<_> = self
            .visible
            .iter()
            .rev()
            .copied()
            .filter(|value| self.shader.types[value.0 as usize] == kind)
            .collect();
        let reach = [1, 2, choices.len(), choices.len()][self.below(4)];
        choices[self.below(reach.min(choices.len()))]
    }

    fn picks(&mut self) -> Vec<Value> {
        RESULTS.map(|kind| self.pick(kind)).to_vec()
    }

    fn results(&mut self) -> Vec<Value> {
        RESULTS.map(|kind| self.visible_value(kind)).to_vec()
    }

    fn expression(&mut self) -> Statement {
        use Type::{Bool, Float, Int};
        let ([x, y], [i, j]) = (
            [Float; 2].map(|kind| self.pick(kind)),
            [Int; 2].map(|kind| self.pick(kind)),
        );
        let (kind, expr) = match self.below(if self.is_inexact { 27 } else { 23 }) {
            20 => {
                let (a, b) = (self.pick(Bool), self.pick(Bool));
                (Bool, Expr::Binary(BINARY[27 + self.below(3)], a, b))
            }
            21 => (Bool, Expr::Unary(UnaryOp::Not, self.pick(Bool))),
            22 => {
                let word = Expr::Const(self.below(5) as u32);
                let op = [
                    BinaryOp::IAdd,
                    BinaryOp::IMul,
                    BinaryOp::Shl,
                    BinaryOp::URem,
                ][self.below(4)];
                (Int, Expr::Binary(op, i, self.constant(Int, word)))
            }
            23 => {
                let op = [UnaryOp::Sin, UnaryOp::Cos, UnaryOp::Exp2, UnaryOp::Log2][self.below(4)];
                (Float, Expr::Unary(op, x))
            }
            24.. => (
                Float,
                Expr::Derivative([Axis::X, Axis::Y][self.below(2)], x),
            ),
            0..=7 => (
                Float,
                Expr::Binary(BINARY[[0, 1, 2, 2][self.below(4)]], x, y),
            ),
            8 | 9 => (Float, Expr::Binary(BINARY[3 + self.below(3)], x, y)),
            10 => (Bool, Expr::Binary(BINARY[6 + self.below(4)], x, y)),
            11 => (Bool, Expr::Binary(BinaryOp::ILt, i, j)),
            12 => (Int, Expr::Binary(BINARY[10 + self.below(7)], i, j)),
            13 => (Float, Expr::Unary(EXACT_UNARY[self.below(7)], x)),
            14 => (Int, Expr::Unary(UnaryOp::FloatToInt, x)),
            15 => (Float, Expr::Unary(UnaryOp::IntToFloat, i)),
            16 => (Float, Expr::Select(self.pick(Bool), x, y)),
            17 => (
                Float,
                Expr::Load {
                    array: Array(self.below(2) as u32),
                    index: i,
                },
            ),
            _ => (Int, self.read(i)),
        };
        Statement::Let(self.visible_value(kind), expr)
    }

    fn read(&mut self, index: Value) -> Expr {
        let choice = self.below(6) as u32;
        match self.below(3) {
            0 => Expr::UniformAt {
                base: choice,
                len: 8,
                index,
            },
            1 => Expr::BlockWord { block: 0, index },
            _ => Expr::Table {
                table: choice % 3,
                index,
            },
        }
    }

    fn block(&mut self, depth: usize) -> Block {
        let outside = self.visible.len();
        let mut statements: Vec<_> = (0..self.below(32 >> depth) + 1)
            .map(|_| self.statement(depth))
            .collect();
        if depth == 0 || self.below(4) == 0 {
            self.sum_everything(&mut statements);
        }
        let end = match self.below(16) {
            0 if depth > 1 => End::Discard,
            1..=4 if !self.exits.is_empty() => {
                let exit = self.below(self.exits.len());
                End::Break(self.exits[exit], self.picks())
            }
            _ => End::Yield(self.picks()),
        };
        self.visible.truncate(outside);
        Block { statements, end }
    }

    /// Keeps more values alive than there are registers, and makes each of them matter.
    fn sum_everything(&mut self, statements: &mut Vec<Statement>) {
        let mut sum = self.pick(Type::Int);
        let [zero, scale] =
            [0, 64f32.to_bits()].map(|word| self.constant(Type::Float, Expr::Const(word)));
        for value in self.visible.clone() {
            let kind = self.shader.types[value.0 as usize];
            let mut define = |kind, expr| {
                let value = self.fresh(kind);
                statements.push(Statement::Let(value, expr));
                value
            };
            let float = match kind {
                Type::Float => define(kind, Expr::Binary(BinaryOp::FMul, value, scale)),
                Type::Bool => define(Type::Float, Expr::Select(value, scale, zero)),
                Type::Int => define(Type::Float, Expr::Unary(UnaryOp::IntToFloat, value)),
            };
            let term = define(Type::Int, Expr::Unary(UnaryOp::FloatToInt, float));
            sum = define(Type::Int, Expr::Binary(BinaryOp::ISub, term, sum));
        }
        self.visible.push(sum);
    }

    /// No texture is bound, so this gives an alpha of one.
    fn lookup(&mut self) -> Statement {
        let [s, t] = [Type::Float; 2].map(|kind| self.pick(kind));
        Statement::Texture(Box::new(TextureRead {
            sampler: 0,
            shape: Shape::Flat,
            mode: ReadMode::Lod(s),
            coordinates: vec![s, t],
            reference: None,
            offset: [0; 3],
            results: [None, None, None, Some(self.visible_value(Type::Float))],
        }))
    }

    fn labelled(&mut self, depth: usize) -> (Label, Block) {
        self.labels += 1;
        self.exits.push(Label(self.labels));
        let body = self.block(depth);
        (self.exits.pop().unwrap(), body)
    }

    fn statement(&mut self, depth: usize) -> Statement {
        match self.below(if depth < 3 { 18 } else { 14 }) {
            0 => Statement::Store {
                array: Array(self.below(2) as u32),
                index: self.pick(Type::Int),
                value: self.pick(Type::Float),
            },
            1..=3 if self.has_lookups => self.lookup(),
            14 | 15 => {
                let (then, otherwise) = (self.block(depth + 1), self.block(depth + 1));
                Statement::If {
                    condition: self.pick(Type::Bool),
                    then,
                    otherwise,
                    results: self.results(),
                }
            }
            16 => {
                let (label, body) = self.labelled(depth + 1);
                Statement::Scope {
                    label,
                    body,
                    results: self.results(),
                }
            }
            17 => self.counted_loop(depth + 1),
            _ => self.expression(),
        }
    }

    /// Runs up to three times, by a counter that may differ between lanes.
    fn counted_loop(&mut self, depth: usize) -> Statement {
        let (mut initial, outside) = (self.picks(), self.visible.len());
        initial.push(match self.below(2) {
            0 => self.constant(Type::Int, Expr::Uniform(2)),
            _ => self.pick(Type::Int),
        });
        let mut parameters = self.results();
        let [counter, low_bits, next] = [Type::Int; 3].map(|kind| self.fresh(kind));
        parameters.push(counter);
        self.visible.push(counter);
        let [zero, one, three] = [0, 1, 3].map(|word| self.constant(Type::Int, Expr::Const(word)));
        let (done, leaving) = (self.fresh(Type::Bool), self.picks());
        let (label, mut body) = self.labelled(depth);
        let then = Block {
            statements: Vec::new(),
            end: End::Break(label, leaving),
        };
        let head = [
            Statement::Let(low_bits, Expr::Binary(BinaryOp::And, counter, three)),
            Statement::Let(done, Expr::Binary(BinaryOp::IEq, low_bits, zero)),
            Statement::If {
                condition: done,
                then,
                otherwise: Block::default(),
                results: Vec::new(),
            },
            Statement::Let(next, Expr::Binary(BinaryOp::ISub, counter, one)),
        ];
        body.statements.splice(0..0, head);
        if let End::Yield(values) = &mut body.end {
            values.push(next);
        }
        self.visible.truncate(outside);
        Statement::Loop {
            label,
            parameters,
            initial,
            body,
            results: self.results(),
        }
    }

    pub fn program(seed: u64, is_inexact: bool) -> (Shader, Vec<Vec<u32>>) {
        let mut this = Self {
            state: seed,
            has_lookups: seed.is_multiple_of(3),
            is_inexact,
            ..Self::default()
        };
        (this.shader.arrays, this.shader.tables) = (
            vec![3, 1],
            [4, 12, 20].map(|len| (3..3 + len).rev().collect()).into(),
        );
        for (kind, word) in [(Type::Float, 1), (Type::Float, 3), (Type::Int, 2)] {
            let uniform = this.constant(kind, Expr::Uniform(word));
            this.visible.push(uniform);
        }
        let flag = this.constant(Type::Bool, Expr::Const(eval::boolean(seed & 4 == 0)));
        this.visible.push(flag);
        let (mut head, mut inputs) = (Vec::new(), Vec::new());
        for (index, kind) in (0..).zip([Type::Float, Type::Float, Type::Int, Type::Int, Type::Bool])
        {
            head.push(Statement::Let(
                this.visible_value(kind),
                Expr::Input(Input::Varying(index)),
            ));
            // In some programs a vector's lanes agree, so that whole vectors and blocks are skipped.
            let run = [1, 1, 24, BATCH_LANES][this.below(4)];
            let words = (0..BATCH_LANES).flat_map(|_| {
                let small = this.below(8) as u32;
                let word = match kind {
                    Type::Float => (small as f32 * 0.7 - 2.0).to_bits(),
                    Type::Int => small,
                    Type::Bool => eval::boolean(small < 4),
                };
                std::iter::repeat_n(word, run)
            });
            inputs.push(words.take(BATCH_LANES).collect());
        }
        this.shader.body = this.block(0);
        this.shader.body.statements.splice(0..0, head);
        if let (End::Yield(values), Some(&Statement::Let(sum, _))) = (
            &mut this.shader.body.end,
            this.shader.body.statements.last(),
        ) {
            values[2] = sum;
        }
        this.shader.outputs = (0..3).map(Output::Varying).collect();
        (this.shader, inputs)
    }
}
