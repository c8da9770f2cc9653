//! The property tests' own shrinking.

mod support;

use quickcheck::{Gen, QuickCheck};
use support::{Automaton, Case, Dice, Kind, Question};

impl Question for () {
    fn draw(dice: &mut Dice) -> (Automaton, Vec<u8>, ()) {
        let kind = Kind::random(dice);
        (
            Automaton::random(dice, b"ab", 6, kind),
            dice.string(b"ab", 20),
            (),
        )
    }
}

#[test]
fn a_failing_case_shrinks_to_the_least_that_fails() {
    fn has_no_b(case: Case<()>) -> bool {
        // Building it shows that each smaller automaton is still a valid one.
        case.automaton.model().states() == 0 || !case.text.contains(&b'b')
    }
    let mut check = QuickCheck::new().rng(Gen::from_size_and_seed(100, 1));
    let report = format!("{:?}", check.quicktest(has_no_b as fn(_) -> _).unwrap_err());
    for part in ["initial: [1.0]", "arcs: []", "text: [98]", "err: None"] {
        assert!(report.contains(part), "no {part} in {report}");
    }
}
