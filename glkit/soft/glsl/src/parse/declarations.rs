//! Declarations of variables, uniform blocks, default precisions and invariance (chapter 4).

use super::Parser;
use super::qualifiers::{Layout, Qualifiers};
use super::scopes::{Symbol, precision_kind};
use super::type_specifiers::{Written, array_of};
use crate::Stage;
use crate::error::{Pos, Result, fail};
use crate::ir::Interpolation;
use crate::limits::{MAX_DRAW_BUFFERS, MAX_INTERFACE_SCALARS, MAX_VERTEX_ATTRIBS};
use crate::preprocess::Token;
use crate::tree::{Block, Expr, Statement, VariableId};
use crate::types::{Struct, Type};
use crate::variable::{Special, Storage, Variable};

impl<'a> Parser<'a> {
    pub(super) fn global_declaration(&mut self) -> Result<()> {
        // The grammar has no empty declaration, but drivers accept `};` after a function.
        if self.eat(";") {
            return Ok(());
        }
        self.declaration(&mut Vec::new())
    }

    /// Reads any declaration, and appends a statement for each local variable.
    pub(super) fn declaration(&mut self, statements: &mut Vec<Statement>) -> Result<()> {
        if self.eat("precision") {
            return self.default_precision();
        }
        if self.at("invariant")
            && self.is_identifier(self.peek_at(1))
            && matches!(self.peek_at(2).text, "," | ";")
        {
            return self.invariant_redeclaration();
        }
        let qualifiers = self.qualifiers()?;
        if self.at(";") && qualifiers.layout.is_some() {
            return self.default_layout(&qualifiers);
        }
        if self.is_identifier(self.peek()) && self.peek_at(1).text == "{" {
            return self.block(&qualifiers);
        }
        let defines_struct = self.at("struct");
        let written = self.type_specifier()?;
        if self.peek_at(1).text == "(" {
            if defines_struct && !self.is_es100() {
                fail!(
                    qualifiers.pos,
                    "a structure cannot be defined in a return type"
                );
            }
            return self.function(&qualifiers, written);
        }
        if self.at(";") || self.at(",") {
            self.check_empty_declarator(&qualifiers, &written)?;
        } else {
            statements.extend(self.variable(&qualifiers, &written)?);
        }
        while self.eat(",") {
            statements.extend(self.variable(&qualifiers, &written)?);
        }
        self.expect(";")
    }

    fn check_empty_declarator(&self, qualifiers: &Qualifiers, written: &Written) -> Result<()> {
        let ty = written.clone().sized(qualifiers.pos)?;
        if qualifiers.precision.is_some() {
            self.resolve_precision(&ty, qualifiers.precision, qualifiers.pos)?;
        }
        Ok(())
    }

    fn default_precision(&mut self) -> Result<()> {
        let Some(precision) = self.precision() else {
            return self.unexpected("`lowp`, `mediump` or `highp`");
        };
        let pos = self.pos();
        let ty = self.existing_type()?.sized(pos)?;
        if precision_kind(&ty).as_ref() != Some(&ty) {
            fail!(
                pos,
                "a default precision is for `float`, `int` or a sampler, not `{ty}`"
            );
        }
        self.scopes.set_default_precision(ty, precision);
        self.expect(";")
    }

    fn can_be_invariant(&self, storage: Storage) -> bool {
        match storage {
            Storage::Input | Storage::Special(Special::FragCoord | Special::PointCoord) => {
                self.is_es100() && self.unit.stage == Stage::Fragment
            }
            _ => storage.is_output(),
        }
    }

    fn invariant_redeclaration(&mut self) -> Result<()> {
        let pos = self.advance().pos;
        if !self.scopes.is_global() {
            fail!(pos, "`invariant` must be declared outside functions");
        }
        loop {
            let name = self.identifier()?;
            let id = self.variable_named(name)?;
            if !self.can_be_invariant(self.unit.variable(id).storage) {
                fail!(name.pos, "{name} cannot be `invariant`");
            }
            if self.unit.variable(id).is_used {
                fail!(
                    name.pos,
                    "{name} must be made `invariant` before it is used"
                );
            }
            self.unit.variables[id.0].is_invariant = true;
            if !self.eat(",") {
                return self.expect(";");
            }
        }
    }

    fn block_layout(&self, qualifiers: &Qualifiers) -> Result<Layout> {
        match (qualifiers, qualifiers.layout.unwrap_or_default()) {
            (
                Qualifiers {
                    storage: Some(Storage::Uniform),
                    is_invariant: false,
                    interpolation: None,
                    precision: None,
                    ..
                },
                layout @ Layout { location: None, .. },
            ) => Ok(layout),
            _ => fail!(
                qualifiers.pos,
                "a block must be `uniform`, with no other qualifier but its packing and matrix order"
            ),
        }
    }

    fn default_layout(&mut self, qualifiers: &Qualifiers) -> Result<()> {
        let layout = self.block_layout(qualifiers)?;
        self.default_packing = layout.packing.unwrap_or(self.default_packing);
        self.default_row_major = layout.row_major.unwrap_or(self.default_row_major);
        self.expect(";")
    }

    fn block(&mut self, qualifiers: &Qualifiers) -> Result<()> {
        self.require_es300(self.pos(), "a uniform block")?;
        let layout = self.block_layout(qualifiers)?;
        let name = self.new_name()?;
        self.declare(name, Symbol::Block)?;
        let first_token = self.cursor;
        let members = self.members(
            name.text,
            Some(layout.row_major.unwrap_or(self.default_row_major)),
        )?;
        if members.contents.sampler {
            fail!(name.pos, "block {name} cannot hold a sampler");
        }
        let block = self.unit.blocks.len();
        let has_instance_name = !self.at(";");
        let mut array_len = None;
        if has_instance_name {
            let instance = self.new_name()?;
            let ty = self
                .array_suffix(Written::Sized(Type::Struct(members.clone())))?
                .sized(instance.pos)?;
            array_len = ty.array_len();
            self.declare_variable(
                instance,
                Variable::new(instance.text, ty, Storage::Block { block, offset: 0 }),
            )?;
        } else {
            for token in &self.tokens[first_token..self.cursor] {
                self.declare_block_member(token, &members, block)?;
            }
        }
        self.charge_interface(members.size * array_len.unwrap_or(1), name.pos)?;
        let packing = layout.packing.unwrap_or(self.default_packing);
        self.unit.blocks.push(Block {
            members,
            array_len,
            has_instance_name,
            packing,
        });
        self.expect(";")
    }

    /// Declares the member that a token of the block names, unless an earlier token named it.
    fn declare_block_member(
        &mut self,
        token: &Token<'a>,
        members: &Struct,
        block: usize,
    ) -> Result<()> {
        let Some(field) = members
            .field_indices
            .get(token.text)
            .map(|&index| &members.fields[index])
        else {
            return Ok(());
        };
        let storage = Storage::Block {
            block,
            offset: field.offset,
        };
        if !self
            .variable_in_scope(token.text)
            .is_some_and(|id| self.unit.variable(id).storage == storage)
        {
            self.declare_variable(token, Variable::new(token.text, field.ty.clone(), storage))?;
        }
        Ok(())
    }

    fn charge_interface(&mut self, scalars: u32, pos: Pos) -> Result<()> {
        self.unit.interface_scalars += scalars;
        if self.unit.interface_scalars > MAX_INTERFACE_SCALARS {
            fail!(
                pos,
                "the inputs, outputs and uniforms have more than {MAX_INTERFACE_SCALARS} scalars"
            );
        }
        Ok(())
    }

    /// Reads one declarator. Gives a statement if it is of a local variable.
    pub(super) fn variable(
        &mut self,
        qualifiers: &Qualifiers,
        written: &Written,
    ) -> Result<Option<Statement>> {
        let name = self.new_name()?;
        let written = self.array_suffix(written.clone())?;
        let initialiser = if self.eat("=") {
            Some(self.assignment()?)
        } else {
            None
        };
        let ty = match (written, &initialiser) {
            (Written::ArrayOf(element), Some(value)) => {
                array_of(element, value.ty.array_len().unwrap_or(1).into(), name.pos)?
            }
            (written, _) => written.sized(name.pos)?,
        };
        let storage = qualifiers.storage.unwrap_or(if self.scopes.is_global() {
            Storage::Global
        } else {
            Storage::Local
        });
        let mut variable = Variable {
            precision: self.resolve_precision(&ty, qualifiers.precision, name.pos)?,
            interpolation: qualifiers.interpolation.unwrap_or(Interpolation::Smooth),
            location: qualifiers.layout.and_then(|layout| layout.location),
            is_invariant: qualifiers.is_invariant,
            ..Variable::new(name.text, ty, storage)
        };
        self.check_variable(name, &variable, qualifiers)?;
        self.check_initialiser(name, &variable, initialiser.as_ref())?;
        if storage != Storage::Local {
            variable.value = initialiser.as_ref().and_then(Expr::constant).cloned();
        }
        if matches!(storage, Storage::Uniform | Storage::Input | Storage::Output) {
            self.charge_interface(variable.ty.size(), name.pos)?;
        }
        let id = self.declare_variable(name, variable)?;
        Ok((storage == Storage::Local).then_some(Statement::Declare(id, initialiser)))
    }

    fn check_initialiser(
        &self,
        name: &Token<'_>,
        variable: &Variable,
        initialiser: Option<&Expr>,
    ) -> Result<()> {
        let Some(value) = initialiser else {
            if variable.storage == Storage::Const {
                fail!(name.pos, "the constant {name} needs a value");
            }
            return Ok(());
        };
        if variable.ty.contents().array {
            self.require_es300(name.pos, "initialising an array")?;
        }
        if value.ty != variable.ty {
            fail!(
                name.pos,
                "{name} is `{}` but its initialiser is `{}`",
                variable.ty,
                value.ty
            );
        }
        match variable.storage {
            Storage::Local => Ok(()),
            Storage::Const | Storage::Global if value.constant().is_some() => Ok(()),
            Storage::Const | Storage::Global => fail!(
                name.pos,
                "the initialiser of {name} must be a constant expression"
            ),
            _ => fail!(
                name.pos,
                "{name} is an input, output or uniform, so it cannot have an initialiser"
            ),
        }
    }

    fn check_variable(
        &self,
        name: &Token<'_>,
        variable: &Variable,
        qualifiers: &Qualifiers,
    ) -> Result<()> {
        let (ty, storage) = (&variable.ty, variable.storage);
        if *ty == Type::Void {
            fail!(name.pos, "{name} cannot be `void`");
        }
        if ty.contents().sampler && storage != Storage::Uniform {
            fail!(
                name.pos,
                "{name} holds a sampler, so it must be a uniform or a parameter"
            );
        }
        if qualifiers.is_invariant && !self.can_be_invariant(storage) {
            fail!(name.pos, "{name} cannot be `invariant`");
        }
        let is_varying = matches!(
            (storage, self.unit.stage),
            (Storage::Output, Stage::Vertex) | (Storage::Input, Stage::Fragment)
        );
        let has_location = !is_varying && matches!(storage, Storage::Input | Storage::Output);
        if qualifiers.interpolation.is_some() && !is_varying {
            fail!(
                name.pos,
                "{name} does not pass between the stages, so it cannot be `smooth`, `flat` or `centroid`"
            );
        }
        if qualifiers.layout.is_some_and(|layout| {
            !has_location || layout.packing.is_some() || layout.row_major.is_some()
        }) {
            fail!(name.pos, "{name} cannot have this layout");
        }
        if (is_varying || has_location) && !self.is_interface_type(ty, storage, is_varying) {
            let direction = if storage == Storage::Input {
                "input"
            } else {
                "output"
            };
            fail!(
                name.pos,
                "{name} is a {} shader {direction}, so it cannot be `{ty}`",
                self.unit.stage
            );
        }
        if is_varying && ty.contents().integer && variable.interpolation != Interpolation::Flat {
            fail!(name.pos, "{name} holds integers, so it must be `flat`");
        }
        let available = if storage == Storage::Input {
            MAX_VERTEX_ATTRIBS
        } else {
            MAX_DRAW_BUFFERS
        };
        if variable
            .location
            .is_some_and(|first| first.saturating_add(ty.locations()) > available)
        {
            fail!(
                name.pos,
                "{name} does not fit in locations 0 to {}",
                available - 1
            );
        }
        Ok(())
    }

    /// Sections 4.3.4 and 4.3.6.
    fn is_interface_type(&self, ty: &Type, storage: Storage, is_varying: bool) -> bool {
        let contents = ty.contents();
        if contents.boolean || (self.is_es100() && contents.integer) {
            return false;
        }
        match ty.element() {
            Type::Struct(structure) => {
                is_varying && !self.is_es100() && !contents.array && structure.depth == 1
            }
            _ if is_varying => true,
            _ if storage == Storage::Input => !contents.array,
            element => matches!(element, Type::Vector(..)),
        }
    }

    pub(super) fn check_output_locations(&self) -> Result<()> {
        if self.unit.stage == Stage::Vertex {
            return Ok(());
        }
        let outputs: Vec<_> = self
            .unit
            .stored_as(Storage::Output)
            .map(|(_, output)| output)
            .collect();
        let mut owners = [None; MAX_DRAW_BUFFERS as usize];
        for output in &outputs {
            let name = &output.name;
            if output.location.is_none() && outputs.len() > 1 {
                fail!(
                    self.pos(),
                    "`{name}` needs a `layout(location = ...)`, since there are several outputs"
                );
            }
            let first = output.location.unwrap_or(0);
            for location in first..first + output.ty.locations() {
                match owners
                    .get_mut(location as usize)
                    .map(|owner| owner.replace(name))
                {
                    None => fail!(
                        self.pos(),
                        "`{name}` does not fit in locations 0 to {}",
                        MAX_DRAW_BUFFERS - 1
                    ),
                    Some(Some(other)) => fail!(
                        self.pos(),
                        "outputs `{other}` and `{name}` share location {location}"
                    ),
                    Some(None) => {}
                }
            }
        }
        Ok(())
    }

    fn variable_in_scope(&self, name: &str) -> Option<VariableId> {
        match self.scopes.get(name) {
            Some(Symbol::Variable(id)) => Some(*id),
            _ => None,
        }
    }

    pub(super) fn variable_named(&self, name: &Token<'_>) -> Result<VariableId> {
        match self.scopes.get(name.text) {
            Some(Symbol::Variable(id)) => Ok(*id),
            Some(_) => fail!(name.pos, "{name} is not a variable"),
            None => fail!(name.pos, "{name} is not declared"),
        }
    }
}
