//! Sites are those of the definition, on every kernel, strand and chunking.

use kmps_core::find::Stream;
use kmps_core::scan::Strand;

use super::*;

/// Scores closer than this to each other or to the threshold may fall either way.
const DOUBT: f64 = 0.01;

fn assert_sites(
    sites: &[Site],
    set: &PatternSet<'_>,
    all: &[Definition],
    setting: &Setting,
    options: &SearchOptions,
) {
    let (threshold, length) = (options.bits.unwrap(), setting.text.len());
    assert!(sites.is_sorted_by(|a, b| (a.end, a.strand, a.pattern) < (b.end, b.strand, b.pattern)));
    for strand in [Strand::Forward, Strand::Reverse]
        .into_iter()
        .take(1 + usize::from(set.has_both_strands()))
    {
        let odds: Vec<_> = all
            .iter()
            .map(|one| setting.odds(one, strand == Strand::Reverse))
            .collect();
        let sums: Vec<Vec<f64>> = odds
            .iter()
            .map(|ends| ends.iter().map(|starts| starts.iter().sum()).collect())
            .collect();
        for (pattern, end) in
            (0..all.len()).flat_map(|pattern| (1..=length).map(move |end| (pattern, end)))
        {
            let near = |radius: usize| end.saturating_sub(radius).max(1)..=length.min(end + radius);
            let rivals = (0..all.len()).filter(|&rival| rival == pattern || !options.each);
            let rivals = rivals.flat_map(|rival| {
                near(set.length(pattern).min(set.length(rival)) / 2)
                    .map(move |other| (rival, other))
            });
            let best = rivals
                .filter(|&rival| rival != (pattern, end))
                .map(|(rival, other)| sums[rival][other])
                .fold(0.0, f64::max);
            let (bits, bar) = (sums[pattern][end].log2(), best.log2().max(threshold));
            let Some(site) = sites.iter().find(|site| {
                (site.pattern, site.end, site.strand) == (pattern, end as u64, strand)
            }) else {
                assert!(
                    bits < bar + DOUBT,
                    "missed {pattern} at {end}, with {bits} bits"
                );
                continue;
            };
            assert!(
                bits > bar - DOUBT && (f64::from(site.bits) - bits).abs() < 1e-3,
                "{site:?}: {bits}, {bar}"
            );
            let starts = &odds[pattern][end];
            assert!(
                starts
                    .iter()
                    .all(|&other| other < starts[site.start as usize] * 1.001),
                "{site:?}"
            );
            let around = |one: usize| {
                near(set.length(pattern) / 2)
                    .map(|other| sums[one][other])
                    .sum::<f64>()
            };
            let confidence = around(pattern) / (0..all.len()).map(around).sum::<f64>();
            assert!(
                (f64::from(site.confidence) - confidence).abs() < 1e-3,
                "{site:?}: {confidence}"
            );
        }
    }
}

fn stream(
    finder: &Finder<'_>,
    setting: &Setting,
    dice: &mut Dice,
    longest: usize,
    pause_in: usize,
) -> Vec<Site> {
    let (mut memory, mut scratch) = (
        vec![0xA5; finder.stream_size()],
        vec![0xA5; finder.scratch_size()],
    );
    let (mut stream, mut sites, mut fed) =
        (Stream::new(finder, &mut memory).unwrap(), Vec::new(), 0);
    let mut keep = |site| {
        sites.push(site);
        if sites.len() % pause_in == 0 {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    };
    while fed < setting.text.len() {
        let chunk = fed..setting.text.len().min(fed + dice.below(longest + 1));
        let scores = setting.scores.as_ref().map(|scores| &scores[chunk.clone()]);
        fed += stream
            .feed(reads(&setting.text[chunk], scores), &mut scratch, &mut keep)
            .unwrap();
    }
    while !stream.finish(&mut scratch, &mut keep).unwrap() {}
    sites
}

#[track_caller]
fn assert_same(found: &[Site], expected: &[Site]) {
    let places = |sites: &[Site]| {
        sites
            .iter()
            .map(|site| (site.start, site.end, site.pattern, site.strand))
            .collect::<Vec<_>>()
    };
    assert_eq!(places(found), places(expected));
    assert!(
        found
            .iter()
            .zip(expected)
            .all(|(a, b)| (a.bits - b.bits).abs() < 1e-3
                && (a.confidence - b.confidence).abs() < 1e-3)
    );
}

#[test]
fn every_kernel_and_chunking_equals_brute_force() {
    let mut seen = [0; 3];
    for_seeds(220, |dice| {
        let all = random_definitions(dice);
        let copies = 1 + dice.below(5);
        let setting = random_setting(dice, &all, copies);
        let mut options = at_bits([0.0, 1.5, 4.0][dice.below(3)]);
        (options.each, options.qualities) = (dice.below(3) == 0, setting.scores.is_some());
        // Random patterns may repeat, or be too short.
        let Ok(set) = setting.compile(&all, dice.below(4) > 0) else {
            return;
        };
        let Ok(finder) = Finder::new(&set, &options) else {
            return;
        };
        let whole = reads(&setting.text, setting.scores.as_deref());
        let sites = find_in(&finder, whole, finder.recommended_size());
        assert_sites(&sites, &set, &all, &setting, &options);
        for site in &sites {
            seen[match all[site.pattern] {
                Definition::Sequence(..) => 0,
                Definition::Hmm(..) => 1,
                Definition::Model(_) => 2,
            }] += 1;
        }

        assert_same(&find_in(&finder, whole, finder.scratch_size()), &sites);
        for (longest, pause_in) in [(2, usize::MAX), (40, 1), (500, 3)] {
            assert_same(&stream(&finder, &setting, dice, longest, pause_in), &sites);
        }
        options.portable = true;
        let finder = Finder::new(&set, &options).unwrap();
        assert_same(&find_in(&finder, whole, finder.recommended_size()), &sites);
    });
    assert!(seen.iter().all(|&sites| sites > 20), "{seen:?}");
}

/// A high threshold lets the filter put bounds in place of columns. Each site is tried with the
/// threshold just under it.
#[test]
fn a_site_just_over_a_high_threshold_is_found() {
    let mut seen = [0; 2];
    for_seeds(90, |dice| {
        let all = match dice.below(4) {
            0 | 1 => {
                let (count, flanks) = ([2, 5, 13][dice.below(3)], [dice.below(2), dice.below(2)]);
                kit(
                    dice,
                    count,
                    [5 * flanks[0], 22, 9 * flanks[1]],
                    Errors::NANOPORE,
                )
            }
            kind => vec![Definition::random(dice, 45, kind - 2)],
        };
        let setting = random_setting(dice, &all, 4);
        let set = setting.compile(&all, true).unwrap();
        let whole = reads(&setting.text, setting.scores.as_deref());
        let lowest = Finder::new(&set, &at_bits(0.0)).unwrap();
        let every = find_in(&lowest, whole, lowest.recommended_size());
        if dice.below(6) == 0 {
            assert_sites(&every, &set, &all, &setting, &at_bits(0.0));
        }
        for site in every.iter().filter(|site| site.bits > 16.0) {
            let mut options = at_bits(f64::from(site.bits) - 0.002);
            options.portable = dice.below(4) == 0;
            // Another pattern may be unable to reach it.
            let Ok(finder) = Finder::new(&set, &options) else {
                continue;
            };
            let scratch = [finder.recommended_size(), finder.scratch_size()][dice.below(2)];
            let found = find_in(&finder, whole, scratch);
            let same = found.iter().find(|other| {
                (other.end, other.pattern, other.strand) == (site.end, site.pattern, site.strand)
            });
            assert_same(same.copied().as_slice(), &[*site]);
            seen[usize::from(matches!(all[0], Definition::Hmm(..)))] += 1;
        }
    });
    assert!(seen.iter().all(|&sites| sites > 20), "{seen:?}");
}

#[test]
fn many_reads_at_once_give_the_sites_of_each_alone() {
    let mut count = 0;
    for_seeds(25, |dice| {
        let all = random_definitions(dice);
        let setting = random_setting(dice, &all, 400);
        let Ok(set) = setting.compile(&all, true) else {
            return;
        };
        let Ok(finder) = Finder::new(&set, &at_bits(6.0)) else {
            return;
        };
        let (text, scores) = (&setting.text, setting.scores.as_deref());
        let mut ends: Vec<usize> = (0..30)
            .map(|_| dice.below(text.len() + 1))
            .chain([0, text.len(), text.len()])
            .collect();
        ends.sort_unstable();
        let together = scores
            .into_iter()
            .fold(Reads::many(text, &ends), Reads::with_qualities);
        let sites = find_in(
            &finder,
            together,
            finder.recommended_size() / (1 + dice.below(3)) + finder.scratch_size(),
        );
        for (read, span) in ends.windows(2).map(|two| two[0]..two[1]).enumerate() {
            let own: Vec<Site> = sites
                .iter()
                .copied()
                .filter(|site| site.read == read + 1)
                .collect();
            let alone = reads(&text[span.clone()], scores.map(|scores| &scores[span]));
            assert_same(&own, &find_in(&finder, alone, finder.scratch_size()));
        }
        count += sites.len();
    });
    assert!(count > 1000, "{count}");
}

#[test]
fn chance_sites_stay_under_the_stated_rate() {
    let mut count = 0;
    for_seeds(9, |dice| {
        let mut all = kit(dice, 3, [4, 12, 4], Errors::NANOPORE);
        all.push(Definition::random(dice, 30, 1));
        // These letters have the frequencies of the background.
        let mut setting = Setting::of(&dice.string(b"ACCGGGTT", 40_000));
        setting.background = [0.125, 0.25, 0.375, 0.25];
        setting.partial = [Partial::None, Partial::Ends, Partial::Anywhere][dice.below(3)];
        let mut options = SearchOptions::default();
        options.false_rate = 2e-3;
        let sites = find(
            &setting.compile(&all, true).unwrap(),
            &options,
            &setting.text,
        )
        .len();
        assert!(sites <= 80, "{sites}");
        count += sites;
    });
    assert!(count > 5, "the threshold is far higher than it need be");
}

#[test]
fn a_perfect_match_of_2000_columns_has_its_exact_score() {
    let dice = &mut Dice::new(1);
    let bases = dice.string(b"ACGT", 2000);
    let text = [
        dice.string(b"ACGT", 100),
        reverse_complement(&bases),
        dice.string(b"ACGT", 100),
    ]
    .concat();
    let substitutions = Errors {
        substitution: 0.05,
        ..Errors::default()
    };
    for errors in [Errors::default(), substitutions, Errors::NANOPORE] {
        let set = Setting::of(b"")
            .compile(
                &[Definition::Sequence(bases.clone(), vec![errors; 2000])],
                true,
            )
            .unwrap();
        let [site] = find(&set, &SearchOptions::default(), &text)[..] else {
            panic!("there is one site")
        };
        assert_eq!(
            (site.start, site.end, site.strand, site.confidence),
            (100, 2100, Strand::Reverse, 1.0)
        );
        // The one path with no error; others add a little where there are indels.
        let straight = 2000.0
            * (4.0 * (1.0 - errors.substitution) * (1.0 - errors.insertion - errors.deletion))
                .log2();
        let allowed = if errors == Errors::NANOPORE {
            0.0..60.0
        } else {
            -0.01..0.01
        };
        assert!(
            allowed.contains(&(f64::from(site.bits) - straight)),
            "{site:?}, {straight}"
        );
    }
}

#[test]
fn matches_beyond_the_range_of_f32_equal_brute_force() {
    for_seeds(2, |dice| {
        let all = [
            Definition::random(dice, 170, 0),
            Definition::random(dice, 150, 1),
        ];
        let setting = Setting::of(
            &all.iter()
                .flat_map(Definition::consensus)
                .collect::<Vec<u8>>(),
        );
        let set = setting.compile(&all, false).unwrap();
        let sites = find(&set, &at_bits(30.0), &setting.text);
        assert!(sites.len() == 2 && sites[0].bits > 190.0, "{sites:?}");
        assert_sites(&sites, &set, &all, &setting, &at_bits(30.0));
    });
}
