//! A graph of gates over events, with negation on its edges. Equal gates are one, and constants fold.

use rustc_hash::FxHashMap;

/// A node or its negation. Node 0 is false, the events come next, and then the gates.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Literal(pub(super) u32);

impl Literal {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);

    pub fn of(node: usize) -> Self {
        Self(2 * node as u32)
    }

    pub fn node(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// Negated if `other` is.
    pub fn signed_as(self, other: Self) -> Self {
        Self(self.0 ^ (other.0 & 1))
    }
}

impl std::ops::Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// The two nodes of a network that it joins. Node 0 is the way in, and 1 the way out.
pub type Link = [u32; 2];

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Gate {
    All,
    AtLeast(usize),
    /// An odd number of the inputs.
    Parity,
    /// No path is left, where each input cuts its link.
    Cut(Vec<Link>),
}

#[derive(Debug, Clone, PartialEq)]
pub struct Formula {
    pub events: usize,
    /// How many of the last events stand first in every order of the variables.
    pub selectors: usize,
    /// Each comes after its inputs.
    pub gates: Vec<(Gate, Vec<Literal>)>,
    pub top: Literal,
    known: FxHashMap<(Gate, Vec<Literal>), Literal>,
}

impl Formula {
    pub fn new(events: usize) -> Self {
        Self::with_selectors(events, 0)
    }

    pub fn with_selectors(events: usize, selectors: usize) -> Self {
        Self {
            events: events + selectors,
            selectors,
            gates: Vec::new(),
            top: Literal::FALSE,
            known: FxHashMap::default(),
        }
    }

    pub fn event(place: usize) -> Literal {
        Literal::of(place + 1)
    }

    pub fn nodes(&self) -> usize {
        1 + self.events + self.gates.len()
    }

    pub fn gate(&self, node: usize) -> Option<&(Gate, Vec<Literal>)> {
        self.gates.get(node.checked_sub(self.events + 1)?)
    }

    pub fn inputs(&self, node: usize) -> &[Literal] {
        self.gate(node).map_or(&[], |(_, inputs)| inputs)
    }

    pub fn add(&mut self, gate: Gate, mut inputs: Vec<Literal>) -> Literal {
        let gate = match gate {
            Gate::All => {
                let mut seen = rustc_hash::FxHashSet::default();
                inputs.retain(|&input| input != Literal::TRUE && seen.insert(input));
                match inputs[..] {
                    _ if inputs.iter().any(|&input| input == Literal::FALSE || seen.contains(&!input)) => {
                        return Literal::FALSE;
                    }
                    [] => return Literal::TRUE,
                    [only] => return only,
                    _ => Gate::All,
                }
            }
            Gate::AtLeast(least) => {
                let least =
                    least.saturating_sub(inputs.iter().filter(|&&input| input == Literal::TRUE).count());
                inputs.retain(|input| input.node() != 0);
                match least {
                    0 => return Literal::TRUE,
                    1 => return self.any(inputs),
                    _ if least == inputs.len() => return self.add(Gate::All, inputs),
                    _ if least > inputs.len() => return Literal::FALSE,
                    _ => Gate::AtLeast(least),
                }
            }
            other => other,
        };
        let mut key = (gate.clone(), inputs.clone());
        if !matches!(gate, Gate::Cut(_)) {
            key.1.sort_unstable();
        }
        let fresh = Literal::of(self.nodes());
        let literal = *self.known.entry(key).or_insert(fresh);
        self.gates.extend((literal == fresh).then_some((gate, inputs)));
        literal
    }

    pub fn any(&mut self, inputs: Vec<Literal>) -> Literal {
        !self.add(Gate::All, inputs.into_iter().map(|input| !input).collect())
    }

    /// For each node, the inputs of the top's gates that it is.
    pub fn uses(&self) -> Vec<u32> {
        let mut uses = vec![0; self.nodes()];
        uses[self.top.node()] = 1;
        for node in (0..self.nodes()).rev() {
            if uses[node] > 0 {
                self.inputs(node).iter().for_each(|input| uses[input.node()] += 1);
            }
        }
        uses
    }

    /// Whether some event's failure could put the system right.
    pub fn negates(&self) -> bool {
        let mut signs = vec![[false; 2]; self.nodes()];
        signs[self.top.node()][usize::from(self.top.is_negated())] = true;
        for node in (0..self.nodes()).rev() {
            let [plain, negated] = signs[node];
            let is_parity = matches!(self.gate(node), Some((Gate::Parity, _)));
            for input in self.inputs(node) {
                let own = if is_parity {
                    [plain || negated; 2]
                } else if input.is_negated() {
                    [negated, plain]
                } else {
                    [plain, negated]
                };
                signs[input.node()] = [0, 1].map(|sign| signs[input.node()][sign] || own[sign]);
            }
        }
        signs[1..=self.events].iter().any(|signs| signs[1])
    }
}
