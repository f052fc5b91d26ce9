//! Seeded random programs: well-formed ones must compute what a direct evaluation does, and mangled
//! ones must be refused or give valid code.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

use crate::support::*;

const VARIABLES: usize = 4;
const ARRAY_LEN: i32 = 16;

#[derive(Clone, Debug)]
enum Term {
    Literal(i32),
    Variable(usize),
    /// The counter of the innermost loop.
    Counter,
    Increment(usize),
    Element(Box<Term>),
    Binary(&'static str, Box<[Term; 2]>),
    Choice(Box<[Term; 3]>),
    /// Calls the program's one function; within that function, it is just its argument.
    Call(Box<Term>),
}

#[derive(Clone, Debug)]
enum Step {
    Assign(usize, Term),
    Store(Term, Term),
    If(Vec<(Term, Vec<Step>)>, Vec<Step>),
    For(Term, Vec<Step>),
    Do(Vec<Step>),
    /// Cases 0 and up, with the one at this position as the default.
    Switch(Term, usize, Vec<Vec<Step>>),
    Break,
    Continue,
    Return,
}

fn term() -> BoxedStrategy<Term> {
    let leaf = prop_oneof![
        3 => (0..4).prop_map(Term::Literal),
        4 => (0..VARIABLES).prop_map(Term::Variable),
        2 => Just(Term::Counter),
        1 => (0..VARIABLES).prop_map(Term::Increment),
    ];
    leaf.prop_recursive(2, 6, 2, |inner| {
        prop_oneof![
            6 => (select(&["+", "-", "*", "^", "<", "==", "&&", "||"][..]), [inner.clone(), inner.clone()]).prop_map(|(op, terms)| Term::Binary(op, terms.into())),
            1 => [inner.clone(), inner.clone(), inner.clone()].prop_map(|terms| Term::Choice(terms.into())),
            1 => inner.clone().prop_map(|index| Term::Element(index.into())),
            1 => inner.prop_map(|argument| Term::Call(argument.into())),
        ]
    })
    .boxed()
}

fn steps(depth: u32) -> BoxedStrategy<Vec<Step>> {
    use prop::collection::vec;
    let simple = prop_oneof![
        12 => (0..VARIABLES, term()).prop_map(|(variable, value)| Step::Assign(variable, value)),
        1 => (term(), term()).prop_map(|(index, value)| Step::Store(index, value)),
        2 => select(vec![Step::Break, Step::Continue, Step::Break, Step::Return]),
    ];
    if depth == 0 {
        return vec(simple, 0..3).boxed();
    }
    let inner = steps(depth - 1);
    let step = prop_oneof![
        5 => simple,
        3 => (vec((term(), inner.clone()), 1..3), inner.clone()).prop_map(|(arms, last)| Step::If(arms, last)),
        2 => (term(), inner.clone()).prop_map(|(bound, body)| Step::For(bound, body)),
        1 => inner.clone().prop_map(Step::Do),
        1 => (term(), 0..4usize, vec(inner, 1..4)).prop_map(|(selector, default, cases)| Step::Switch(selector, default, cases)),
    ];
    vec(step, 1..4).boxed()
}

/// Where a step is, which decides what its jumps and calls mean.
#[derive(Clone, Copy, Default)]
struct Site {
    in_function: bool,
    can_break: bool,
    can_continue: bool,
    counter: i32,
}

impl Site {
    fn in_loop(self, counter: i32) -> Self {
        Self {
            can_break: true,
            can_continue: true,
            counter,
            ..self
        }
    }

    fn term(self, term: &Term) -> String {
        match term {
            Term::Literal(value) => value.to_string(),
            Term::Variable(index) => format!("g[{index}]"),
            Term::Counter => "i".into(),
            Term::Increment(index) => format!("(g[{index}]++)"),
            Term::Element(index) => format!("a[{} & 15]", self.term(index)),
            Term::Binary(op @ ("&&" | "||"), terms) => format!(
                "int(bool({}) {op} bool({}))",
                self.term(&terms[0]),
                self.term(&terms[1])
            ),
            Term::Binary(op, terms) => format!(
                "int({} {op} {})",
                self.term(&terms[0]),
                self.term(&terms[1])
            ),
            Term::Choice(terms) => format!(
                "(bool({}) ? {} : {})",
                self.term(&terms[0]),
                self.term(&terms[1]),
                self.term(&terms[2])
            ),
            Term::Call(argument) if self.in_function => self.term(argument),
            Term::Call(argument) => format!("f({})", self.term(argument)),
        }
    }

    fn block(self, steps: &[Step]) -> String {
        format!(
            "{{\n{}}}",
            steps
                .iter()
                .map(|step| self.step(step) + "\n")
                .collect::<String>()
        )
    }

    fn step(self, step: &Step) -> String {
        match step {
            Step::Assign(index, value) => format!("g[{index}] = {};", self.term(value)),
            Step::Store(index, value) => {
                format!("a[{} & 15] = {};", self.term(index), self.term(value))
            }
            Step::If(arms, last) => {
                let arms = arms.iter().map(|(test, body)| {
                    format!(
                        "if (({} & 1) == 1) {} else ",
                        self.term(test),
                        self.block(body)
                    )
                });
                arms.collect::<String>() + &self.block(last)
            }
            Step::For(bound, body) => format!(
                "for (int i = 0; i < ({} & 3); i++) {}",
                self.term(bound),
                self.in_loop(0).block(body)
            ),
            Step::Do(body) => format!(
                "{{ int i = 0; do {} while (++i < 2); }}",
                self.in_loop(0).block(body)
            ),
            Step::Switch(selector, default, cases) => {
                let label = |index| {
                    if index == *default {
                        "default".into()
                    } else {
                        format!("case {index}")
                    }
                };
                let cases = cases.iter().enumerate().map(|(index, body)| {
                    format!(
                        "{}: {}",
                        label(index),
                        Self {
                            can_break: true,
                            ..self
                        }
                        .block(body)
                    )
                });
                format!(
                    "switch ({} & 3) {{ {} }}",
                    self.term(selector),
                    cases.collect::<String>()
                )
            }
            Step::Break if self.can_break => "break;".into(),
            Step::Continue if self.can_continue => "continue;".into(),
            Step::Return => "return g[0] + i;".into(),
            Step::Break | Step::Continue => ";".into(),
        }
    }
}

fn source(function: &[Step], main: &[Step]) -> String {
    format!(
        "ivec4 g; int a[{ARRAY_LEN}];\nint f(int i) {{ {} return i; }}\nint run(int i) {{ {} return i; }}
        void main() {{ g = ivec4(v.xy, 1, 2); int r = run(0); g.x += r + a[1]; color = vec4(g & 0xffff); }}",
        Site { in_function: true, ..Site::default() }.block(function),
        Site::default().block(main),
    )
}

enum Jump {
    Break,
    Continue,
    Return(i32),
}

struct Reference<'a> {
    function: &'a [Step],
    variables: [i32; VARIABLES],
    array: [i32; ARRAY_LEN as usize],
}

impl Reference<'_> {
    fn call(&mut self, body: &[Step], site: Site) -> i32 {
        if let Err(Jump::Return(value)) = self.block(body, site) {
            value
        } else {
            site.counter
        }
    }

    fn term(&mut self, term: &Term, site: Site) -> i32 {
        match term {
            Term::Literal(value) => *value,
            Term::Variable(index) => self.variables[*index],
            Term::Counter => site.counter,
            Term::Increment(index) => {
                let next = self.variables[*index].wrapping_add(1);
                std::mem::replace(&mut self.variables[*index], next)
            }
            Term::Element(index) => {
                let index = self.term(index, site) & 15;
                self.array[index as usize]
            }
            Term::Binary(op, terms) => {
                let left = self.term(&terms[0], site);
                let mut right = || self.term(&terms[1], site);
                match *op {
                    "+" => left.wrapping_add(right()),
                    "-" => left.wrapping_sub(right()),
                    "*" => left.wrapping_mul(right()),
                    "^" => left ^ right(),
                    "<" => (left < right()).into(),
                    "==" => (left == right()).into(),
                    "&&" => (left != 0 && right() != 0).into(),
                    _ => (left != 0 || right() != 0).into(),
                }
            }
            Term::Choice(terms) => {
                let chosen = if self.term(&terms[0], site) != 0 {
                    1
                } else {
                    2
                };
                self.term(&terms[chosen], site)
            }
            Term::Call(argument) if site.in_function => self.term(argument, site),
            Term::Call(argument) => {
                let counter = self.term(argument, site);
                self.call(
                    self.function,
                    Site {
                        in_function: true,
                        counter,
                        ..Site::default()
                    },
                )
            }
        }
    }

    fn block(&mut self, steps: &[Step], site: Site) -> Result<(), Jump> {
        steps.iter().try_for_each(|step| self.step(step, site))
    }

    fn repeat(&mut self, bound: &Term, body: &[Step], site: Site) -> Result<(), Jump> {
        let mut site = site.in_loop(0);
        while site.counter < self.term(bound, site) & 3 {
            match self.block(body, site) {
                Err(Jump::Break) => break,
                Ok(()) | Err(Jump::Continue) => site.counter += 1,
                leaves => return leaves,
            }
        }
        Ok(())
    }

    fn step(&mut self, step: &Step, site: Site) -> Result<(), Jump> {
        match step {
            Step::Assign(index, value) => self.variables[*index] = self.term(value, site),
            Step::Store(index, value) => {
                let index = self.term(index, site) & 15;
                self.array[index as usize] = self.term(value, site);
            }
            Step::If(arms, last) => {
                let taken = arms.iter().find(|(test, _)| self.term(test, site) & 1 == 1);
                self.block(taken.map_or(last, |(_, body)| body), site)?;
            }
            Step::For(bound, body) => self.repeat(bound, body, site)?,
            Step::Do(body) => self.repeat(&Term::Literal(2), body, site)?,
            Step::Switch(selector, default, cases) => {
                let selector = (self.term(selector, site) & 3) as usize;
                let mut entered = cases.iter().skip(if selector < cases.len() {
                    selector
                } else {
                    *default
                });
                match entered.try_for_each(|body| {
                    self.block(
                        body,
                        Site {
                            can_break: true,
                            ..site
                        },
                    )
                }) {
                    Err(Jump::Break) => {}
                    other => other?,
                }
            }
            Step::Break if site.can_break => return Err(Jump::Break),
            Step::Continue if site.can_continue => return Err(Jump::Continue),
            Step::Return => return Err(Jump::Return(self.variables[0].wrapping_add(site.counter))),
            Step::Break | Step::Continue => {}
        }
        Ok(())
    }
}

/// Uses most of the grammar, with a space between every two tokens.
const SPECIMEN: &str = "#define SCALE( x ) ( ( x ) * 2.0 ) \n #if defined SCALE && __VERSION__ > 100 \n
    struct S { vec2 p [ 2 ] ; int n ; } ; \n #endif \n layout ( std140 ) uniform B { S s [ 2 ] ; mat3 m ; } b ;
    uniform sampler2D t [ 2 ] ; const float k [ ] = float [ ] ( 1.0 , .5e1 ) ; uint g = 0x7u ;
    float f ( inout vec4 a , const int n ) { if ( n > 1 ) discard ; a . zx *= b . m [ n ] . xy ; return a [ n ] ; }
    void main ( ) { vec4 c = v ; float w [ 9 ] ; for ( int i = 0 ; i < k . length ( ) ; i ++ ) { w [ b . s [ i ] . n ] = f ( c , i ) ; }
    do { switch ( g >> 1 ) { case 1u : continue ; default : break ; } } while ( -- g != 0u && true ) ;
    color = c . x > w [ 1 ] ? textureOffset ( t [ 1 ] , dFdx ( c . xy ) , ivec2 ( 1 ) ) : SCALE( vec4 ( modf ( c . x , c . y ) ) ) ; }";

#[test]
fn the_specimen_is_valid() {
    assert_eq!(fragment(SPECIMEN).samplers.len(), 1);
}

fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn control_flow_computes_what_it_says(function in steps(1), main in steps(3)) {
        let source = source(&function, &main);
        let program = fragment(&source);
        for [x, y] in [[0, 0], [1, 2], [3, 1], [2, 7]] {
            let mut reference = Reference { function: &function, variables: [x, y, 1, 2], array: Default::default() };
            let result = reference.call(&main, Site::default());
            reference.variables[0] = reference.variables[0].wrapping_add(result).wrapping_add(reference.array[1]);
            let expected = reference.variables.map(|value| (value & 0xffff) as f32);
            prop_assert_eq!(shade(&program, world(&program, [x as f32, y as f32, 0.0, 0.0])), Some(expected), "{}", source);
        }
    }
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn mangled_source_is_refused_or_valid(edits in prop::collection::vec((0..4, any::<Index>(), any::<Index>(), any::<char>()), 1..3)) {
        let mut tokens: Vec<_> = SPECIMEN.split(' ').map(String::from).collect();
        for (kind, at, from, character) in edits {
            let (at, other) = (at.index(tokens.len()), from.get(&tokens).clone());
            match kind {
                0 => tokens[at].clear(),
                1 => tokens[at] = other,
                2 => tokens.insert(at, other),
                _ => tokens[at].push(character),
            }
        }
        if let Err(log) = try_fragment(&tokens.join(" ")) {
            prop_assert!(log.contains("error: "), "{}", log);
        }
    }
}
