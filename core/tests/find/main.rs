//! Noisy patterns against a brute-force sum over starts and paths.

mod brute;
mod demux;
mod limits;
mod sites;
#[path = "../support/mod.rs"]
mod support;

use std::ops::ControlFlow;

use brute::{Definition, Setting, kit, noisy, reverse_complement};
use kmps_core::find::{Errors, Finder, Partial, PatternSet, Reads, SearchOptions, Site};
use support::{Dice, for_seeds};

fn reads<'t>(text: &'t [u8], scores: Option<&'t [u8]>) -> Reads<'t> {
    scores.map_or(Reads::one(text), |scores| {
        Reads::one(text).with_qualities(scores)
    })
}

fn at_bits(bits: f64) -> SearchOptions {
    let mut options = SearchOptions::default();
    options.bits = Some(bits);
    options
}

fn find_in(finder: &Finder<'_>, reads: Reads<'_>, scratch: usize) -> Vec<Site> {
    let mut sites = Vec::new();
    let keep = |site| {
        sites.push(site);
        ControlFlow::Continue(())
    };
    finder.find(reads, &mut vec![0xA5; scratch], keep).unwrap();
    sites
}

fn find(set: &PatternSet<'_>, options: &SearchOptions, text: &[u8]) -> Vec<Site> {
    let finder = Finder::new(set, options).unwrap();
    find_in(&finder, Reads::one(text), finder.recommended_size())
}

/// Random bases around noisy copies of the patterns, on either strand and perhaps cut at the ends.
fn random_setting(dice: &mut Dice, definitions: &[Definition], copies: usize) -> Setting {
    let mut text = Vec::new();
    for _ in 0..copies {
        let pattern = definitions[dice.below(definitions.len())].consensus();
        let copy = noisy(dice, &pattern, |_| Errors::NANOPORE);
        text.extend(if dice.below(3) == 0 {
            reverse_complement(&copy)
        } else {
            copy
        });
        let gap = dice.below(if pattern.is_empty() { 40 } else { 14 });
        text.extend(dice.string(b"ACGTACGTACGTACGTacgtN", gap));
    }
    let start = dice.below(5).min(text.len());
    let mut setting =
        Setting::of(&text[start..text.len().saturating_sub(dice.below(12)).max(start)]);
    let scores = dice.string(&[0, 2, 5, 9, 14, 20, 40, 200], setting.text.len());
    setting.scores = (dice.below(3) == 0).then_some(scores);
    if dice.flip() {
        setting.background = [0.15, 0.2, 0.3, 0.35];
    }
    if definitions
        .iter()
        .all(|definition| !matches!(definition, Definition::Model(_)))
    {
        setting.partial = [
            Partial::None,
            Partial::None,
            Partial::Ends,
            Partial::Anywhere,
        ][dice.below(4)];
    }
    setting
}

fn random_definitions(dice: &mut Dice) -> Vec<Definition> {
    if dice.below(3) == 0 {
        let (count, shape) = (
            [2, 3, 14][dice.below(5) / 2],
            [dice.below(6), 7, dice.below(9)],
        );
        return kit(dice, count, shape, Errors::NANOPORE);
    }
    if dice.below(5) == 0 {
        return vec![Definition::random(dice, 0, 2)];
    }
    let random = |dice: &mut Dice| {
        let (columns, kind) = (1 + dice.below(16), [0, 0, 0, 1, 1, 2][dice.below(6)]);
        Definition::random(dice, columns, kind)
    };
    (0..1 + dice.below(3)).map(|_| random(dice)).collect()
}
