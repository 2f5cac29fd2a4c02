//! The times of the events to come, in a tournament tree that knows the earliest.

#[derive(Debug, Clone, Copy)]
pub struct Entry {
    pub time: f64,
    pub place: usize,
}

#[derive(Debug, Clone)]
pub struct Calendar {
    /// The leaves fill the second half, and node n holds the earlier of nodes 2n and 2n + 1.
    nodes: Vec<Entry>,
}

impl Calendar {
    pub fn new(places: usize) -> Self {
        Self { nodes: vec![Entry { time: f64::INFINITY, place: 0 }; 2 * places.next_power_of_two()] }
    }

    pub fn first(&self) -> Entry {
        self.nodes[1]
    }

    pub fn time_of(&self, place: usize) -> f64 {
        self.nodes[self.nodes.len() / 2 + place].time
    }

    pub fn set(&mut self, place: usize, time: f64) {
        let mut node = self.nodes.len() / 2 + place;
        let mut earliest = Entry { time, place };
        while node > 1 {
            self.nodes[node] = earliest;
            let other = self.nodes[node ^ 1];
            earliest = std::hint::select_unpredictable(other.time < earliest.time, other, earliest);
            node /= 2;
        }
        self.nodes[1] = earliest;
    }
}
