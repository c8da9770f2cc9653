//! Extreme inputs, windows, bad options and limits on memory.

use super::*;

/// One state, with a loop for each letter.
fn loops(letters: &[u8], weights: &[f64], stop: f64) -> Automaton {
    let arcs = weights
        .iter()
        .zip(0..)
        .map(|(&weight, symbol)| (0, Some(symbol), 0, weight))
        .collect();
    Automaton {
        letters: letters.to_vec(),
        initial: vec![1.0],
        finals: vec![stop],
        arcs,
        endless: stop == 0.0,
    }
}

#[test]
fn a_million_symbols() {
    // A run of `a` matches up to a length of 9, and `b` never does.
    let model = loops(b"ab", &[0.5, 1e-9], 0.5 - 1e-9).model();
    let text = Dice::new(1).string(b"aaab", 10_007).repeat(100);
    let runs = text.split(|&letter| letter == b'b');
    let expected: usize = runs
        .map(|run| (1..=run.len()).map(|end| end.min(9)).sum::<usize>())
        .sum();
    for_engines(&model, &Options::new(0.0009), |pattern, stream| {
        assert_eq!(pattern.window(), Some(9));
        assert_eq!(stream.count(&text), expected as u64);
    });
}

#[test]
fn hundreds_of_matches_may_share_an_end() {
    let automaton = loops(b"AT", &[0.98, 0.01], 0.01);
    let mut options = Options::new(0.01 * 0.98f64.powi(100));
    options.both_strands = true;
    let text = [&[b'A'; 110][..], &[b'T'; 70]].concat();
    let found = scan_every_way(&automaton.model(), &options, &text, &mut Dice::new(0));
    assert_matches(&found, &brute_force(&automaton, &options, &text));
}

#[test]
fn thresholds_go_down_to_the_least_number() {
    let mut automaton = loops(b"ab", &[1e-100, 0.25], 1e-23);
    for _deterministic_then_not in 0..2 {
        let (options, text) = (Options::new(5e-324), b"aaaa");
        let found = scan_every_way(&automaton.model(), &options, text, &mut Dice::new(0));
        assert_eq!(found.len(), 4 + 3 + 2);
        assert_close(found[3].log_probability, -323.0 * 10f64.ln());
        automaton
            .arcs
            .push((0, Some(0), automaton.initial.len(), 0.1));
        automaton.initial.push(0.0);
        automaton.finals.push(0.0);
    }
}

fn window(automaton: &Automaton, options: &Options) -> Result<Option<usize>, Status> {
    let model = automaton.model();
    let mut memory = vec![0; Pattern::size(&model, options)];
    let pattern = Pattern::compile(&model, options, &mut memory);
    pattern
        .map(|pattern| pattern.window())
        .map_err(|error| error.status())
}

#[test]
fn the_window_of_a_slow_loop_is_extrapolated() {
    let (stay, stop) = (1.0 - 1e-5, 1e-5);
    let longest = (1e-3f64.ln() / f64::ln(stay)) as usize;
    let found = window(&loops(b"a", &[stay], stop), &Options::new(1e-3 * stop));
    assert!((longest..longest * 5 / 4).contains(&found.unwrap().unwrap()));
}

#[test]
fn states_that_emit_one_symbol_each_have_a_window() {
    let arcs = [(0, 0), (0, 1), (1, 0), (1, 1)]
        .map(|(q, r)| (q, Some(q as u8), r, 0.5))
        .to_vec();
    let coin = Automaton {
        letters: b"ab".to_vec(),
        initial: vec![0.5; 2],
        finals: vec![0.0; 2],
        arcs,
        endless: true,
    };
    assert_eq!(window(&coin, &Options::new(1.0 / 1024.0)), Ok(Some(10)));
}

#[test]
fn a_certain_loop_needs_a_maximum_length_except_for_ends() {
    let (automaton, mut options) = (loops(b"a", &[1.0], 0.0), Options::new(0.5));
    assert_eq!(window(&automaton, &options), Err(Status::Unbounded));
    options.ends = true;
    let (model, mut memory, mut work) = (automaton.model(), [0; 4096], [0; 4096]);
    let pattern = Pattern::compile(&model, &options, &mut memory).unwrap();
    assert_eq!(pattern.window(), None);
    assert_eq!(Stream::new(&pattern, &mut work).unwrap().count(b"aaaNa"), 4);
    (options.ends, options.max_length) = (false, Some(7));
    assert_eq!(window(&automaton, &options), Ok(Some(7)));
}

#[test]
fn bad_options_and_short_buffers_are_refused() {
    let automaton = loops(b"ab", &[0.4, 0.4], 0.2);
    for threshold in [0.0, -1.0, 1.5, f64::NAN] {
        assert_eq!(
            window(&automaton, &Options::new(threshold)),
            Err(Status::InvalidArgument)
        );
    }
    let mut options = Options::new(1e-3);
    (options.min_length, options.max_length) = (3, Some(2));
    assert_eq!(window(&automaton, &options), Err(Status::InvalidArgument));
    (options.max_length, options.both_strands) = (Some(usize::MAX), true);
    assert_eq!(window(&automaton, &options), Err(Status::Unsupported));

    options.both_strands = false;
    let (model, mut memory) = (automaton.model(), [0; 4096]);
    let size = Pattern::size(&model, &options);
    let error = Pattern::compile(&model, &options, &mut memory[..size - 1]).unwrap_err();
    assert_eq!(error.needed(), Some(size));
    let pattern = Pattern::compile(&model, &options, &mut memory[..size]).unwrap();
    let error = Stream::new(&pattern, &mut vec![0; pattern.stream_size() - 1]).unwrap_err();
    assert_eq!(error.needed(), Some(pattern.stream_size()));
}

#[test]
fn the_table_keeps_to_its_byte_limit_and_to_the_input_expected() {
    let model = loops(b"ACGT", &[0.4, 0.3, 0.1, 0.1], 0.1).model();
    let mut memory = vec![0; 4 << 20];
    let mut shape = |both_strands, table_bytes, expected_symbols| {
        let mut options = Options::new(1e-5);
        (
            options.both_strands,
            options.table_bytes,
            options.expected_symbols,
        ) = (both_strands, table_bytes, expected_symbols);
        Pattern::compile(&model, &options, &mut memory)
            .map(|p| (p.is_full(), p.table_bytes(), p.table_rows()))
    };
    for both in [false, true] {
        let (full, bytes, rows) = shape(both, 0, 0).unwrap();
        assert!(full && shape(both, bytes, 0).unwrap().0);
        for limit in [bytes - 1, bytes / 4, 2000] {
            let (full, bytes, _) = shape(both, limit, 0).unwrap();
            assert!(
                !full && (limit / 4..=limit).contains(&bytes),
                "{bytes} of {limit}"
            );
        }
        assert!(shape(both, 0, 1000).unwrap().2 < rows / 10);
        assert_eq!(
            shape(both, 100, 0).unwrap_err().status(),
            Status::InvalidArgument
        );
    }
}
