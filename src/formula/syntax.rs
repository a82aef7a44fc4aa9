//! A formula exactly as typed. Nothing here simplifies, so no domain condition is lost.

use std::sync::Arc;

use rug::Rational;
use smallvec::SmallVec;

use super::function::Func;

/// The deepest nesting of a formula. It bounds every recursion over one.
pub(crate) const MAX_DEPTH: u32 = 200;
/// The most nodes in a formula, a shared part counted at each use.
pub(crate) const MAX_NODES: u32 = 20_000;

/// A real expression in named variables, with exact numbers.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Formula {
    node: Arc<Node>,
    depth: u32,
    nodes: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Number(Rational),
    Pi,
    E,
    /// The imaginary unit.
    I,
    /// Valid only as a whole limit, bare or negated.
    Infinity,
    Name(String),
    Neg(Formula),
    /// `a - b` is the sum of `a` and `Neg(b)`.
    Sum(Vec<Formula>),
    /// `a / b` is the product of `a` and `Recip(b)`.
    Product(Vec<Formula>),
    Recip(Formula),
    Power(Formula, Formula),
    /// With as many arguments as the function takes.
    Call(Func, Vec<Formula>),
    Min(Formula, Formula),
    Max(Formula, Formula),
    /// A condition and two branches, of which only the chosen one must be defined.
    If([Formula; 3]),
    Less(Formula, Formula),
    LessOrEqual(Formula, Formula),
    /// Taken from the left, as far as it takes to decide. So is `Or`.
    And(Vec<Formula>),
    Or(Vec<Formula>),
    Not(Formula),
    /// Binding expands it, so the core never sees one.
    Notation(Notation, Vec<Formula>),
    /// Stands for a formula past the size limits, and is rejected when used.
    TooLarge,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Notation {
    /// A function that the user defines, with its arguments.
    Apply(String),
    /// Over this index: the term, then the first and the last index.
    Sum(String),
    Product(String),
    /// Over these variables: the integrand, then the two limits of each.
    Integral(Vec<String>),
}

impl Notation {
    /// The names that it binds.
    pub fn indices(&self) -> &[String] {
        match self {
            Self::Apply(_) => &[],
            Self::Sum(index) | Self::Product(index) => std::slice::from_ref(index),
            Self::Integral(variables) => variables,
        }
    }
}

impl Node {
    pub fn children(&self) -> impl Iterator<Item = &Formula> {
        let (list, last): (&[Formula], _) = match self {
            Self::Sum(list)
            | Self::Product(list)
            | Self::Call(_, list)
            | Self::Notation(_, list)
            | Self::And(list)
            | Self::Or(list) => (list, None),
            Self::If(parts) => (parts, None),
            Self::Neg(a) | Self::Recip(a) | Self::Not(a) => (&[], Some(a)),
            Self::Power(a, b)
            | Self::Min(a, b)
            | Self::Max(a, b)
            | Self::Less(a, b)
            | Self::LessOrEqual(a, b) => (std::slice::from_ref(a), Some(b)),
            _ => (&[], None),
        };
        list.iter().chain(last)
    }
}

impl From<Node> for Formula {
    fn from(node: Node) -> Self {
        let depth = 1 + node.children().map(|child| child.depth).max().unwrap_or(0);
        let nodes = node.children().fold(1u32, |count, child| count.saturating_add(child.nodes));
        if depth > MAX_DEPTH || nodes > MAX_NODES || node == Node::TooLarge {
            return Self { node: Arc::new(Node::TooLarge), depth: 1, nodes: u32::MAX };
        }
        Self { node: Arc::new(node), depth, nodes }
    }
}

impl Formula {
    pub(crate) fn node(&self) -> &Node {
        &self.node
    }

    pub(crate) fn call(&self, func: Func) -> Self {
        Node::Call(func, vec![self.clone()]).into()
    }

    /// The `node` of several operands, or the only one.
    pub(crate) fn chain(operands: Vec<Self>, node: fn(Vec<Self>) -> Node) -> Self {
        match <[Self; 1]>::try_from(operands) {
            Ok([only]) => only,
            Err(operands) => node(operands).into(),
        }
    }

    /// The number of its nodes.
    pub(crate) fn size(&self) -> u32 {
        self.nodes
    }

    pub(crate) fn is_condition(&self) -> bool {
        matches!(
            self.node(),
            Node::Less(..) | Node::LessOrEqual(..) | Node::And(_) | Node::Or(_) | Node::Not(_)
        )
    }

    /// The same operation on other operands.
    pub(crate) fn try_map<E>(&self, mut change: impl FnMut(&Self) -> Result<Self, E>) -> Result<Self, E> {
        let mut parts = SmallVec::<[Self; 4]>::new();
        for child in self.node().children() {
            parts.push(change(child)?);
        }
        Ok(if parts.iter().zip(self.node().children()).all(|(new, old)| Arc::ptr_eq(&new.node, &old.node)) {
            self.clone()
        } else {
            self.with_parts(parts.into_vec())
        })
    }

    fn with_parts(&self, parts: Vec<Self>) -> Self {
        let part = |index: usize| parts[index].clone();
        Self::from(match self.node() {
            Node::Neg(_) => Node::Neg(part(0)),
            Node::Recip(_) => Node::Recip(part(0)),
            Node::Not(_) => Node::Not(part(0)),
            Node::Power(..) => Node::Power(part(0), part(1)),
            Node::Min(..) => Node::Min(part(0), part(1)),
            Node::Max(..) => Node::Max(part(0), part(1)),
            Node::Less(..) => Node::Less(part(0), part(1)),
            Node::LessOrEqual(..) => Node::LessOrEqual(part(0), part(1)),
            Node::If(_) => Node::If([0, 1, 2].map(part)),
            Node::Sum(_) => Node::Sum(parts),
            Node::Product(_) => Node::Product(parts),
            Node::And(_) => Node::And(parts),
            Node::Or(_) => Node::Or(parts),
            Node::Call(func, _) => Node::Call(*func, parts),
            Node::Notation(notation, _) => Node::Notation(notation.clone(), parts),
            leaf @ (Node::Number(_)
            | Node::Pi
            | Node::E
            | Node::I
            | Node::Infinity
            | Node::Name(_)
            | Node::TooLarge) => leaf.clone(),
        })
    }

    pub(crate) fn map(&self, mut change: impl FnMut(&Self) -> Self) -> Self {
        let Ok(changed) = self.try_map(|part| Ok::<_, std::convert::Infallible>(change(part)));
        changed
    }

    /// The first part, in preorder, that is `wanted`.
    pub(crate) fn find(&self, wanted: &dyn Fn(&Self) -> bool) -> Option<&Self> {
        if wanted(self) { Some(self) } else { self.node().children().find_map(|child| child.find(wanted)) }
    }

    pub(crate) fn has_integral(&self) -> bool {
        self.find(&|part| matches!(part.node(), Node::Notation(Notation::Integral(_), _))).is_some()
    }

    pub(crate) fn mentions(&self, name: &str) -> bool {
        match self.node() {
            Node::Name(own) => own == name,
            node => node.children().any(|child| child.mentions(name)),
        }
    }
}
