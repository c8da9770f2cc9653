//! Telling one model from another.

use super::Model;
use crate::base::fingerprint::Fingerprint;

impl Model<'_> {
    /// Covers all that decides a string's probability, so a model and its image agree. Linear time,
    /// and no floating point.
    #[doc(hidden)]
    pub fn fingerprint(&self) -> Fingerprint {
        Fingerprint(self.endless.into())
            .array(self.alphabet.map)
            .array(self.alphabet.own_complements())
            .array(self.initial)
            .array(self.finals)
            .array(self.first_arc)
            .array(self.symbols)
            .array(self.targets)
            .array(self.weights)
    }

    /// Covers the names too, and where each array lies. While this stays the same, a copy of the
    /// model made earlier is still good. For the C interface, which cannot hold borrows.
    #[doc(hidden)]
    pub fn fingerprint_in_place(&self) -> Fingerprint {
        let places = [
            self.alphabet.map.as_ptr().addr(),
            self.alphabet.codes.as_ptr().addr(),
            self.alphabet.by_name.as_ptr().addr(),
            self.alphabet.names.ends.as_ptr().addr(),
            self.alphabet.names.text.as_ptr().addr(),
            self.initial.as_ptr().addr(),
            self.finals.as_ptr().addr(),
            self.first_arc.as_ptr().addr(),
            self.symbols.as_ptr().addr(),
            self.targets.as_ptr().addr(),
            self.weights.as_ptr().addr(),
            self.cells.as_ptr().addr(),
            self.next.as_ptr().addr(),
            self.state_names.ends.as_ptr().addr(),
            self.state_names.text.as_ptr().addr(),
        ];
        self.fingerprint()
            .array(&places)
            .array(self.alphabet.names.text)
            .array(self.state_names.text)
    }
}
