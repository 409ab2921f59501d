//! Where two sets of calls take different ways.

use super::{BranchId, Tree};

/// Standard errors. Chance alone parts two shares this far once in a hundred times.
const BEYOND_CHANCE: f64 = 2.58;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Side {
    #[default]
    A,
    B,
}

impl Side {
    pub const BOTH: [Side; 2] = [Side::A, Side::B];

    pub fn name(self) -> &'static str {
        match self {
            Side::A => "A",
            Side::B => "B",
        }
    }
}

impl Tree {
    pub fn is_compared(&self) -> bool {
        self.sequences.sampling.compared.is_some()
    }

    pub fn differs(&self, id: BranchId) -> bool {
        self[id].parent.is_some_and(|parent| self.parts_at(parent, self[id].counts))
    }

    /// Whether both sides reach `parent`, and `counts` of them take a way that only one does, or one far more often.
    pub fn parts_at(&self, parent: BranchId, counts: [usize; 2]) -> bool {
        let ([a, b], [all_a, all_b]) =
            (counts.map(|count| count as f64), self[parent].counts.map(|count| count as f64));
        let pooled = (a + b) / (all_a + all_b);
        let error = (pooled * (1.0 - pooled) * (1.0 / all_a + 1.0 / all_b)).sqrt();
        !self[parent].counts.contains(&0)
            && (counts.contains(&0) || (a / all_a - b / all_b).abs() > BEYOND_CHANCE * error)
    }
}
