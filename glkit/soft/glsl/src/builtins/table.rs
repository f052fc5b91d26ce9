//! The functions that compute from their arguments alone, in the order of chapter 8.

use super::Code::{self, *};
use super::Pattern::{self, *};
use super::{Function, geometry, maths, packing};
use crate::Scalar::{Bool, Float, Int, Uint};
use crate::Version::{self, Es100, Es300};
use crate::ir::UnaryOp::*;
use crate::symbols::Operator::*;

const F: Pattern = Any(Float);
const I: Pattern = Any(Int);
const U: Pattern = Any(Uint);
const B: Pattern = Any(Bool);
const VEC: Pattern = Vector(Float);
const IVEC: Pattern = Vector(Int);
const UVEC: Pattern = Vector(Uint);
const BVEC: Pattern = Vector(Bool);
const FLOAT: Pattern = Fixed(Float, 1);
const INT: Pattern = Fixed(Int, 1);
const UINT: Pattern = Fixed(Uint, 1);
const BOOL: Pattern = Fixed(Bool, 1);
const VEC2: Pattern = Fixed(Float, 2);
const VEC3: Pattern = Fixed(Float, 3);

const fn row(
    name: &'static str,
    since: Version,
    returns: Pattern,
    parameters: &'static [Pattern],
    code: Code,
) -> Function {
    Function {
        name,
        since,
        returns,
        parameters,
        code,
    }
}

#[rustfmt::skip]
pub static FUNCTIONS: &[Function] = &[
    row("radians",          Es100, F,      &[F],                 Each(maths::radians)),
    row("degrees",          Es100, F,      &[F],                 Each(maths::degrees)),
    row("sin",              Es100, F,      &[F],                 Unary(Sin)),
    row("cos",              Es100, F,      &[F],                 Unary(Cos)),
    row("tan",              Es100, F,      &[F],                 Each(maths::tan)),
    row("asin",             Es100, F,      &[F],                 Each(maths::asin)),
    row("acos",             Es100, F,      &[F],                 Each(maths::acos)),
    row("atan",             Es100, F,      &[F],                 Each(maths::atan)),
    row("atan",             Es100, F,      &[F, F],              Each(maths::atan2)),
    row("sinh",             Es300, F,      &[F],                 Each(maths::sinh)),
    row("cosh",             Es300, F,      &[F],                 Each(maths::cosh)),
    row("tanh",             Es300, F,      &[F],                 Each(maths::tanh)),
    row("asinh",            Es300, F,      &[F],                 Each(maths::asinh)),
    row("acosh",            Es300, F,      &[F],                 Each(maths::acosh)),
    row("atanh",            Es300, F,      &[F],                 Each(maths::atanh)),
    row("pow",              Es100, F,      &[F, F],              Each(maths::pow)),
    row("exp",              Es100, F,      &[F],                 Each(maths::exp)),
    row("log",              Es100, F,      &[F],                 Each(maths::log)),
    row("exp2",             Es100, F,      &[F],                 Unary(Exp2)),
    row("log2",             Es100, F,      &[F],                 Unary(Log2)),
    row("sqrt",             Es100, F,      &[F],                 Unary(Sqrt)),
    row("inversesqrt",      Es100, F,      &[F],                 Each(maths::inverse_sqrt)),
    row("abs",              Es100, F,      &[F],                 Unary(FAbs)),
    row("abs",              Es300, I,      &[I],                 Each(maths::integer_abs)),
    row("sign",             Es100, F,      &[F],                 Each(maths::sign)),
    row("sign",             Es300, I,      &[I],                 Each(maths::integer_sign)),
    row("floor",            Es100, F,      &[F],                 Unary(Floor)),
    row("trunc",            Es300, F,      &[F],                 Unary(Trunc)),
    row("round",            Es300, F,      &[F],                 Unary(RoundEven)),
    row("roundEven",        Es300, F,      &[F],                 Unary(RoundEven)),
    row("ceil",             Es100, F,      &[F],                 Unary(Ceil)),
    row("fract",            Es100, F,      &[F],                 Unary(Fract)),
    row("mod",              Es100, F,      &[F, F],              Each(maths::modulo)),
    row("mod",              Es100, F,      &[F, FLOAT],          Each(maths::modulo)),
    row("modf",             Es300, F,      &[F, Out],            Whole(maths::modf)),
    row("min",              Es100, F,      &[F, F],              EachOf(maths::min)),
    row("min",              Es100, F,      &[F, FLOAT],          EachOf(maths::min)),
    row("min",              Es300, I,      &[I, I],              EachOf(maths::min)),
    row("min",              Es300, I,      &[I, INT],            EachOf(maths::min)),
    row("min",              Es300, U,      &[U, U],              EachOf(maths::min)),
    row("min",              Es300, U,      &[U, UINT],           EachOf(maths::min)),
    row("max",              Es100, F,      &[F, F],              EachOf(maths::max)),
    row("max",              Es100, F,      &[F, FLOAT],          EachOf(maths::max)),
    row("max",              Es300, I,      &[I, I],              EachOf(maths::max)),
    row("max",              Es300, I,      &[I, INT],            EachOf(maths::max)),
    row("max",              Es300, U,      &[U, U],              EachOf(maths::max)),
    row("max",              Es300, U,      &[U, UINT],           EachOf(maths::max)),
    row("clamp",            Es100, F,      &[F, F, F],           EachOf(maths::clamp)),
    row("clamp",            Es100, F,      &[F, FLOAT, FLOAT],   EachOf(maths::clamp)),
    row("clamp",            Es300, I,      &[I, I, I],           EachOf(maths::clamp)),
    row("clamp",            Es300, I,      &[I, INT, INT],       EachOf(maths::clamp)),
    row("clamp",            Es300, U,      &[U, U, U],           EachOf(maths::clamp)),
    row("clamp",            Es300, U,      &[U, UINT, UINT],     EachOf(maths::clamp)),
    row("mix",              Es100, F,      &[F, F, F],           Each(maths::mix)),
    row("mix",              Es100, F,      &[F, F, FLOAT],       Each(maths::mix)),
    row("mix",              Es300, F,      &[F, F, B],           Each(maths::choose)),
    row("step",             Es100, F,      &[F, F],              Each(maths::step)),
    row("step",             Es100, F,      &[FLOAT, F],          Each(maths::step)),
    row("smoothstep",       Es100, F,      &[F, F, F],           Each(maths::smoothstep)),
    row("smoothstep",       Es100, F,      &[FLOAT, FLOAT, F],   Each(maths::smoothstep)),
    row("isnan",            Es300, B,      &[F],                 Each(maths::is_nan)),
    row("isinf",            Es300, B,      &[F],                 Each(maths::is_infinite)),
    row("floatBitsToInt",   Es300, I,      &[F],                 Each(packing::float_bits)),
    row("floatBitsToUint",  Es300, U,      &[F],                 Each(packing::float_bits)),
    row("intBitsToFloat",   Es300, F,      &[I],                 Unary(Bitcast)),
    row("uintBitsToFloat",  Es300, F,      &[U],                 Unary(Bitcast)),
    row("packSnorm2x16",    Es300, UINT,   &[VEC2],              Whole(packing::pack_snorm)),
    row("unpackSnorm2x16",  Es300, VEC2,   &[UINT],              Whole(packing::unpack_snorm)),
    row("packUnorm2x16",    Es300, UINT,   &[VEC2],              Whole(packing::pack_unorm)),
    row("unpackUnorm2x16",  Es300, VEC2,   &[UINT],              Whole(packing::unpack_unorm)),
    row("packHalf2x16",     Es300, UINT,   &[VEC2],              Whole(packing::pack_half)),
    row("unpackHalf2x16",   Es300, VEC2,   &[UINT],              Whole(packing::unpack_half)),
    row("length",           Es100, FLOAT,  &[F],                 Whole(geometry::length)),
    row("distance",         Es100, FLOAT,  &[F, F],              Whole(geometry::distance)),
    row("dot",              Es100, FLOAT,  &[F, F],              Whole(geometry::dot)),
    row("cross",            Es100, VEC3,   &[VEC3, VEC3],        Whole(geometry::cross)),
    row("normalize",        Es100, F,      &[F],                 Whole(geometry::normalize)),
    row("faceforward",      Es100, F,      &[F, F, F],           Whole(geometry::face_forward)),
    row("reflect",          Es100, F,      &[F, F],              Whole(geometry::reflect)),
    row("refract",          Es100, F,      &[F, F, FLOAT],       Whole(geometry::refract)),
    row("matrixCompMult",   Es100, Matrix, &[Matrix, Matrix],    Componentwise(Multiply)),
    row("outerProduct",     Es300, Matrix, &[Column, VEC],       Whole(geometry::outer_product)),
    row("transpose",        Es300, Transposed, &[Matrix],            Whole(geometry::transpose)),
    row("determinant",      Es300, FLOAT,  &[Square],            Whole(geometry::determinant)),
    row("inverse",          Es300, Square, &[Square],            Whole(geometry::inverse)),
    row("lessThan",         Es100, BVEC,   &[VEC, VEC],          Componentwise(Less)),
    row("lessThan",         Es100, BVEC,   &[IVEC, IVEC],        Componentwise(Less)),
    row("lessThan",         Es300, BVEC,   &[UVEC, UVEC],        Componentwise(Less)),
    row("lessThanEqual",    Es100, BVEC,   &[VEC, VEC],          Componentwise(LessOrEqual)),
    row("lessThanEqual",    Es100, BVEC,   &[IVEC, IVEC],        Componentwise(LessOrEqual)),
    row("lessThanEqual",    Es300, BVEC,   &[UVEC, UVEC],        Componentwise(LessOrEqual)),
    row("greaterThan",      Es100, BVEC,   &[VEC, VEC],          Componentwise(Greater)),
    row("greaterThan",      Es100, BVEC,   &[IVEC, IVEC],        Componentwise(Greater)),
    row("greaterThan",      Es300, BVEC,   &[UVEC, UVEC],        Componentwise(Greater)),
    row("greaterThanEqual", Es100, BVEC,   &[VEC, VEC],          Componentwise(GreaterOrEqual)),
    row("greaterThanEqual", Es100, BVEC,   &[IVEC, IVEC],        Componentwise(GreaterOrEqual)),
    row("greaterThanEqual", Es300, BVEC,   &[UVEC, UVEC],        Componentwise(GreaterOrEqual)),
    row("equal",            Es100, BVEC,   &[VEC, VEC],          Componentwise(Equal)),
    row("equal",            Es100, BVEC,   &[IVEC, IVEC],        Componentwise(Equal)),
    row("equal",            Es300, BVEC,   &[UVEC, UVEC],        Componentwise(Equal)),
    row("equal",            Es100, BVEC,   &[BVEC, BVEC],        Componentwise(Equal)),
    row("notEqual",         Es100, BVEC,   &[VEC, VEC],          Componentwise(NotEqual)),
    row("notEqual",         Es100, BVEC,   &[IVEC, IVEC],        Componentwise(NotEqual)),
    row("notEqual",         Es300, BVEC,   &[UVEC, UVEC],        Componentwise(NotEqual)),
    row("notEqual",         Es100, BVEC,   &[BVEC, BVEC],        Componentwise(NotEqual)),
    row("any",              Es100, BOOL,   &[BVEC],              Whole(geometry::any)),
    row("all",              Es100, BOOL,   &[BVEC],              Whole(geometry::all)),
    row("not",              Es100, BVEC,   &[BVEC],              Unary(Not)),
];
