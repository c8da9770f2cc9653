//! The best match at each end, and the best one around a word.

use super::*;

#[test]
fn ends_are_the_best_match_at_each_end() {
    for_seeds(200, |dice| {
        let Case {
            automaton,
            mut options,
            text,
        } = random_case(dice, 24);
        let all = brute_force(&automaton, &options, &text);
        options.ends = true;
        let by_end: Vec<_> = all.chunk_by(|a, b| a.0 == b.0).collect();
        for_engines(&automaton.model(), &options, |_, stream| {
            let found = feed(stream, &text, dice, 9, 2);
            assert_eq!(found.len(), by_end.len());
            for (hit, rivals) in found.iter().zip(&by_end) {
                assert_best(hit, rivals);
            }
            stream.reset();
            assert_eq!(stream.count(&text), by_end.len() as u64);
        });
    });
}

#[track_caller]
fn assert_best(hit: &Match, rivals: &[Expected]) {
    let same = rivals
        .iter()
        .find(|r| (r.0, r.1, r.2) == (hit.end, hit.start, hit.strand));
    assert_close(hit.log_probability, same.unwrap().3);
    assert_close(
        hit.log_probability,
        rivals.iter().map(|r| r.3).fold(f64::MIN, f64::max),
    );
}

#[test]
fn the_best_match_containing_a_word_equals_brute_force() {
    let mut answers = 0;
    for_seeds(400, |dice| {
        let Case {
            automaton,
            mut options,
            text,
        } = random_case(dice, 30);
        let length = (1 + dice.below(3)).min(options.max_length.unwrap_or(3));
        let word = dice.string(&automaton.letters, length);
        let own = if length < options.min_length {
            0.0
        } else {
            automaton.probability(&word)
        };
        let mut reference = options;
        if own > 0.0 && dice.flip() {
            (options.threshold, reference.threshold) = (0.0, 1e-300);
        }
        let mut rivals = brute_force(&automaton, &reference, &text);
        rivals.retain(|&(end, start, strand, _)| {
            let word = if strand == Strand::Forward {
                word.clone()
            } else {
                reverse_complement(&word)
            };
            text[start as usize..end as usize]
                .windows(length)
                .any(|part| part == word)
        });

        let model = automaton.model();
        let mut memory =
            vec![0xA5; Pattern::containing_size(&model, length) + 5000 * dice.below(2)];
        let pattern = Pattern::compile_containing(&model, &word, &options, &mut memory).unwrap();
        let mut memory = vec![0xA5; pattern.stream_size()];
        let mut stream = Stream::new(&pattern, &mut memory).unwrap();
        for longest in [2, 100] {
            assert_eq!(feed(&mut stream, &text, dice, longest, 0), []);
            match stream.finish() {
                Some(hit) => assert_best(&hit, &rivals),
                None => assert_eq!(rivals, []),
            }
        }
        answers += usize::from(!rivals.is_empty());
    });
    assert!(answers > 100);
}
