//! The nodes of a decision diagram, each kept once, and a cache of operations on them.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Node {
    /// The level of its variable, or wherever that variable's value is kept.
    pub test: u32,
    pub high: u32,
    pub low: u32,
}

/// The bits of a slot that hold a node's place. The rest hold some of its hash, which saves most looks at the node.
const PLACE: u32 = (1 << 26) - 1;
const LARGEST_CACHE: usize = 1 << 24;

fn hash(a: u32, b: u32, c: u32) -> u64 {
    let mixed = (u64::from(a) << 32 | u64::from(b))
        .wrapping_add(u64::from(c).wrapping_mul(0xd6e8_feb8_6659_fd93))
        .wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed ^ mixed >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93)
}

pub struct Table {
    /// Each comes after its branches. The first are the terminals.
    pub nodes: Vec<Node>,
    terminals: usize,
    slots: Vec<u32>,
    /// Two operands and their result. The first operand is never 0.
    cache: Vec<[u32; 3]>,
}

impl Table {
    pub fn new(terminals: usize) -> Self {
        Self {
            nodes: vec![Node { test: u32::MAX, high: 0, low: 0 }; terminals],
            terminals,
            slots: vec![0; 64],
            cache: vec![[0; 3]; 32],
        }
    }

    /// The slot at which to start looking for a node, and its tag.
    fn home(&self, node: Node) -> (usize, u32) {
        let hash = hash(node.high, node.low, node.test);
        ((hash >> 36) as usize & (self.slots.len() - 1), (hash >> 4) as u32 & !PLACE)
    }

    pub fn place(&mut self, node: Node) -> u32 {
        let (mut at, tag) = self.home(node);
        while self.slots[at] != 0 {
            let slot = self.slots[at];
            if slot & !PLACE == tag && self.nodes[(slot & PLACE) as usize] == node {
                return slot & PLACE;
            }
            at = (at + 1) & (self.slots.len() - 1);
        }
        let place = self.nodes.len() as u32;
        self.slots[at] = tag | place;
        self.nodes.push(node);
        if 3 * self.nodes.len() > 2 * self.slots.len() {
            self.rehash(self.slots.len() * if self.slots.len() < 1 << 20 { 4 } else { 2 });
        }
        place
    }

    fn rehash(&mut self, size: usize) {
        self.slots = Vec::new();
        self.slots = vec![0; size];
        for place in self.terminals..self.nodes.len() {
            let (mut at, tag) = self.home(self.nodes[place]);
            while self.slots[at] != 0 {
                at = (at + 1) & (size - 1);
            }
            self.slots[at] = tag | place as u32;
        }
        if self.cache.len() < (size / 4).min(LARGEST_CACHE) {
            let old = std::mem::replace(&mut self.cache, vec![[0; 3]; (size / 4).min(LARGEST_CACHE)]);
            old.into_iter()
                .filter(|entry| entry[0] != 0)
                .for_each(|[a, b, result]| self.remember(a, b, result));
        }
    }

    /// Goes on with these nodes alone.
    pub fn replace(&mut self, nodes: Vec<Node>) {
        self.nodes = nodes;
        self.cache.fill([0; 3]);
        self.rehash(self.slots.len());
    }

    fn line(&self, a: u32, b: u32) -> usize {
        (hash(a, b, 0) >> 36) as usize & (self.cache.len() - 1)
    }

    pub fn recall(&self, a: u32, b: u32) -> Option<u32> {
        let [first, second, result] = self.cache[self.line(a, b)];
        (first == a && second == b).then_some(result)
    }

    pub fn remember(&mut self, a: u32, b: u32, result: u32) {
        let line = self.line(a, b);
        self.cache[line] = [a, b, result];
    }
}
