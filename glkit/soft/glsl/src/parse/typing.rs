//! The type rules of operators (sections 5.5 to 5.11). Each builds a node, or folds it.

use super::Parser;
use super::statements::check_condition;
use crate::error::{Pos, Result, fail};
use crate::operators;
use crate::preprocess::Token;
use crate::symbols::{Operator, Prefix};
use crate::tree::{Expr, ExprKind, Link, VariableId};
use crate::types::Type;
use crate::variable::Storage;
use crate::{Scalar, Stage};

/// The type of `left operator right`, if the language allows it.
fn result_type(operator: Operator, left: &Type, right: &Type) -> Option<Type> {
    use Operator::*;
    let is_integer = |ty: &Type| matches!(ty, Type::Vector(Scalar::Int | Scalar::Uint, _));
    let is_number = |ty: &Type| ty.scalar().is_some_and(|scalar| scalar != Scalar::Bool);
    let is_allowed = match operator {
        Sequence => return Some(right.clone()),
        ShiftLeft | ShiftRight => {
            let fits = right.size() == 1 || right.size() == left.size();
            return (is_integer(left) && is_integer(right) && fits).then(|| left.clone());
        }
        Equal | NotEqual => {
            return (left == right && *left != Type::Void && !left.contents().sampler)
                .then_some(Type::BOOL);
        }
        Less | Greater | LessOrEqual | GreaterOrEqual => {
            return (left == right && is_number(left) && left.size() == 1).then_some(Type::BOOL);
        }
        LogicalAnd | LogicalXor | LogicalOr => *left == Type::BOOL && *right == Type::BOOL,
        Remainder | BitAnd | BitXor | BitOr => is_integer(left),
        Add | Subtract | Multiply | Divide => is_number(left),
    };
    match (operator, left, right) {
        _ if !is_allowed || left.scalar() != right.scalar() => None,
        (_, Type::Vector(_, 1), other) | (_, other, Type::Vector(_, 1)) => Some(other.clone()),
        (Multiply, &Type::Matrix(inner, rows), &Type::Matrix(columns, height)) => {
            (inner == height).then_some(Type::Matrix(columns, rows))
        }
        (Multiply, &Type::Matrix(inner, len), &Type::Vector(scalar, other))
        | (Multiply, &Type::Vector(scalar, other), &Type::Matrix(len, inner)) => {
            (inner == other).then_some(Type::Vector(scalar, len))
        }
        _ => (left == right).then(|| left.clone()),
    }
}

fn swizzle_components(letters: &str, len: u8) -> Option<Vec<u8>> {
    let in_set = |set: &str| {
        letters
            .chars()
            .map(|letter| set[..len.into()].find(letter).map(|index| index as u8))
            .collect()
    };
    ["xyzw", "rgba", "stpq"]
        .into_iter()
        .find_map(in_set)
        .filter(|_| letters.len() <= 4)
}

impl Parser<'_> {
    fn binary_type(&self, operator: Operator, left: &Type, right: &Type, pos: Pos) -> Result<Type> {
        use Operator::*;
        match operator {
            Remainder | ShiftLeft | ShiftRight | BitAnd | BitXor | BitOr if self.is_es100() => {
                self.require_es300(pos, &format!("the operator `{operator}`"))?;
            }
            Equal | NotEqual if left.contents().array => {
                self.require_es300(pos, "comparing arrays")?
            }
            _ => {}
        }
        match result_type(operator, left, right) {
            Some(ty) => Ok(ty),
            None => fail!(
                pos,
                "`{operator}` cannot be applied to `{left}` and `{right}`"
            ),
        }
    }

    pub(super) fn binary_node(
        &mut self,
        operator: Operator,
        left: Expr,
        right: Expr,
        pos: Pos,
    ) -> Result<Expr> {
        let ty = self.binary_type(operator, &left.ty, &right.ty, pos)?;
        // A sequence is a constant expression only in GLSL ES 1.00.
        if (operator != Operator::Sequence || self.is_es100())
            && let Some(folded) = self.fold([&left, &right], &ty, |graph, args| {
                operators::binary(graph, operator, &args[0], &args[1])
            })?
        {
            return Ok(folded);
        }
        let depth = right.depth + 1;
        let link = Link {
            operator,
            operand: right,
            ty: ty.clone(),
        };
        match left.kind {
            ExprKind::Chain(first, mut links) => {
                self.check_depth(depth)?;
                links.push(link);
                Ok(Expr {
                    kind: ExprKind::Chain(first, links),
                    ty,
                    depth: depth.max(left.depth),
                })
            }
            _ => self.node(ExprKind::Chain(Box::new(left), vec![link]), ty),
        }
    }

    pub(super) fn unary_node(&mut self, token: &Token<'_>, operand: Expr) -> Result<Expr> {
        let ty = operand.ty.clone();
        if token.text == "~" {
            self.require_es300(token.pos, "the operator `~`")?;
        }
        let prefix = match (token.text, ty.scalar()) {
            ("+", Some(Scalar::Float | Scalar::Int | Scalar::Uint)) => Prefix::Plus,
            ("-", Some(Scalar::Float | Scalar::Int | Scalar::Uint)) => Prefix::Negate,
            ("~", Some(Scalar::Int | Scalar::Uint)) => Prefix::Not,
            ("!", _) if ty == Type::BOOL => Prefix::Not,
            _ => fail!(token.pos, "{token} cannot be applied to `{ty}`"),
        };
        match self.fold([&operand], &ty, |graph, args| {
            operators::unary(graph, prefix, &args[0])
        })? {
            Some(folded) => Ok(folded),
            None => self.node(ExprKind::Unary(prefix, Box::new(operand)), ty),
        }
    }

    pub(super) fn conditional_node(
        &mut self,
        arm: [Expr; 2],
        otherwise: Expr,
        pos: Pos,
    ) -> Result<Expr> {
        let [condition, then] = &arm;
        check_condition(&condition.ty, pos)?;
        let ty = then.ty.clone();
        if ty != otherwise.ty {
            fail!(
                pos,
                "the two results of `?:` must have one type, not `{ty}` and `{}`",
                otherwise.ty
            );
        }
        if ty.contents().sampler {
            fail!(pos, "`?:` cannot choose between samplers");
        }
        if ty.contents().array {
            self.require_es300(pos, "choosing between arrays")?;
        }
        if let (Some(choice), Some(a), Some(b)) =
            (condition.constant(), then.constant(), otherwise.constant())
        {
            return self.node(
                ExprKind::Const(if choice[0] != 0 { a } else { b }.clone()),
                ty,
            );
        }
        let depth = condition.depth.max(then.depth) + 1;
        match otherwise.kind {
            ExprKind::Conditional(mut arms, last) => {
                self.check_depth(depth)?;
                arms.push(arm);
                Ok(Expr {
                    kind: ExprKind::Conditional(arms, last),
                    ty,
                    depth: depth.max(otherwise.depth),
                })
            }
            _ => self.node(ExprKind::Conditional(vec![arm], Box::new(otherwise)), ty),
        }
    }

    pub(super) fn assignment_node(
        &mut self,
        target: Expr,
        operator: Option<Operator>,
        value: Expr,
        pos: Pos,
    ) -> Result<Expr> {
        self.record_write(&target, pos)?;
        let ty = match operator {
            Some(operator) => self.binary_type(operator, &target.ty, &value.ty, pos)?,
            None => value.ty.clone(),
        };
        if ty != target.ty {
            fail!(pos, "cannot assign `{ty}` to `{}`", target.ty);
        }
        if ty.contents().array {
            self.require_es300(pos, "assigning an array")?;
        }
        self.node(
            ExprKind::Assign {
                target: Box::new(target),
                operator,
                value: Box::new(value),
                gives_old_value: false,
            },
            ty,
        )
    }

    pub(super) fn increment_node(
        &mut self,
        token: &Token<'_>,
        target: Expr,
        gives_old_value: bool,
    ) -> Result<Expr> {
        let ty = target.ty.clone();
        let one = match ty.scalar() {
            Some(Scalar::Float) => Expr::scalar(Type::FLOAT, 1f32.to_bits()),
            Some(scalar @ (Scalar::Int | Scalar::Uint)) => Expr::scalar(Type::Vector(scalar, 1), 1),
            _ => fail!(token.pos, "{token} cannot be applied to `{ty}`"),
        };
        self.record_write(&target, token.pos)?;
        let operator = Some(if token.text == "++" {
            Operator::Add
        } else {
            Operator::Subtract
        });
        self.node(
            ExprKind::Assign {
                target: Box::new(target),
                operator,
                value: Box::new(one),
                gives_old_value,
            },
            ty,
        )
    }

    /// Checks that an expression can be assigned to, and notes its variable as written.
    pub(super) fn record_write(&mut self, target: &Expr, pos: Pos) -> Result<()> {
        let id = written_variable(target, pos)?;
        let variable = self.unit.variable(id);
        let is_writable = match variable.storage {
            Storage::Local | Storage::Global => !target.ty.contents().sampler,
            storage => storage.is_output(),
        };
        if !is_writable {
            fail!(pos, "`{}` is read-only", variable.name);
        }
        self.writes.push(id);
        Ok(())
    }

    fn part_node(&mut self, base: Expr, offset: u32, ty: Type) -> Result<Expr> {
        let Some(words) = base.constant() else {
            return self.node(ExprKind::Part(Box::new(base), offset), ty);
        };
        self.charge_constant(ty.size())?;
        self.node(
            ExprKind::Const(words[offset as usize..][..ty.size() as usize].into()),
            ty,
        )
    }

    pub(super) fn index_node(&mut self, base: Expr, index: Expr, pos: Pos) -> Result<Expr> {
        let Some((ty, len)) = base.ty.subscripted() else {
            fail!(pos, "`{}` cannot be indexed", base.ty);
        };
        if index.ty != Type::INT && index.ty != Type::UINT {
            fail!(pos, "an index must be an integer, not `{}`", index.ty);
        }
        if let Some(index) = index.constant_integer() {
            if !(0..len.into()).contains(&index) {
                fail!(pos, "index {index} is outside `{}`", base.ty);
            }
            return self.part_node(base, index as u32 * ty.size(), ty);
        }
        if let Some(what) = self.needs_constant_index(&base) {
            fail!(
                pos,
                "an array of {what} must be indexed with a constant expression"
            );
        }
        self.node(ExprKind::Index(Box::new(base), Box::new(index)), ty)
    }

    fn needs_constant_index(&self, base: &Expr) -> Option<&'static str> {
        if self.is_es100() || base.ty.array_len().is_none() {
            return None;
        }
        if base.ty.contents().sampler {
            return matches!(base.ty.element(), Type::Sampler(_)).then_some("samplers");
        }
        let ExprKind::Variable(id) = base.kind else {
            return None;
        };
        match self.unit.variable(id).storage {
            Storage::Output if self.unit.stage == Stage::Fragment => Some("fragment outputs"),
            Storage::Block { block, .. } if self.unit.blocks[block].has_instance_name => {
                Some("uniform blocks")
            }
            _ => None,
        }
    }

    pub(super) fn field_node(&mut self, base: Expr, name: &Token<'_>) -> Result<Expr> {
        if let Some(structure) = base.ty.as_struct()
            && let Some(&index) = structure.field_indices.get(name.text)
        {
            let (offset, ty) = (
                structure.fields[index].offset,
                structure.fields[index].ty.clone(),
            );
            return self.part_node(base, offset, ty);
        }
        let Type::Vector(scalar, len @ 2..) = base.ty else {
            fail!(name.pos, "`{}` has no field {name}", base.ty);
        };
        let Some(components) = swizzle_components(name.text, len) else {
            fail!(name.pos, "{name} is not a swizzle of `{}`", base.ty);
        };
        let ty = Type::Vector(scalar, components.len() as u8);
        match base.constant() {
            Some(words) => self.node(
                ExprKind::Const(
                    components
                        .iter()
                        .map(|&index| words[usize::from(index)])
                        .collect(),
                ),
                ty,
            ),
            None => self.node(ExprKind::Swizzle(Box::new(base), components), ty),
        }
    }

    pub(super) fn length_node(&mut self, base: Expr, method: &Token<'_>) -> Result<Expr> {
        let Some(len) = base.ty.array_len().filter(|_| method.text == "length") else {
            fail!(method.pos, "`{}` has no method {method}", base.ty);
        };
        self.require_es300(method.pos, "`length()`")?;
        let len = Expr::scalar(Type::INT, len);
        if base.has_effects() {
            self.binary_node(Operator::Sequence, base, len, method.pos)
        } else {
            Ok(len)
        }
    }
}

fn written_variable(mut target: &Expr, pos: Pos) -> Result<VariableId> {
    loop {
        target = match &target.kind {
            ExprKind::Variable(id) => return Ok(*id),
            ExprKind::Swizzle(_, components)
                if (1..components.len())
                    .any(|index| components[..index].contains(&components[index])) =>
            {
                fail!(
                    pos,
                    "a swizzle that repeats a component cannot be assigned to"
                )
            }
            ExprKind::Part(base, _) | ExprKind::Index(base, _) | ExprKind::Swizzle(base, _) => base,
            ExprKind::Const(_) => fail!(pos, "a constant cannot be assigned to"),
            _ => fail!(pos, "only a variable or a part of one can be assigned to"),
        }
    }
}
