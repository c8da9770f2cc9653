//! What is refused, and images: whole, of the released version, and forged.

use kmps_core::find::{Demultiplexer, DemuxOptions, Options, Pattern};
use kmps_core::image::Image;
use kmps_core::model::pfa;
use kmps_core::{Error, Status};

use super::*;
use crate::support::{dirty_memory, memory};

fn compile(patterns: &[Pattern<'_>], options: &Options<'_>) -> Result<PatternSet<'static>, Error> {
    let patterns = patterns.iter().copied();
    PatternSet::compile(
        patterns.clone(),
        options,
        dirty_memory(PatternSet::size(patterns, options)?),
    )
}

fn aligned(bytes: &[u8]) -> &'static mut [u8] {
    let copy =
        &mut bytemuck::cast_slice_mut(vec![0u64; bytes.len().div_ceil(8)].leak())[..bytes.len()];
    copy.copy_from_slice(bytes);
    copy
}

#[test]
fn a_bad_pattern_is_named_with_its_column() {
    let sequence = |name, bases| Pattern::sequence(name, bases, Errors::NANOPORE);
    let rates = |substitution, insertion, deletion| {
        Pattern::sequence(
            b"b",
            b"CC",
            Errors {
                substitution,
                insertion,
                deletion,
            },
        )
    };
    let long = vec![b'A'; 16_385];
    for (second, status, value) in [
        (sequence(b"b", b""), Status::InvalidModel, None),
        (sequence(b"b", b"AC-T"), Status::InvalidModel, Some(3.0)),
        (sequence(b"a", b"GG"), Status::InvalidData, None),
        (sequence(b"b", b"acgu"), Status::InvalidData, Some(0.0)),
        (sequence(b"b", &long), Status::Limit, None),
        (rates(0.1, 0.5, 0.5), Status::InvalidArgument, None),
        (rates(0.8, 0.0, 0.0), Status::InvalidArgument, None),
        (rates(0.1, f64::NAN, 0.0), Status::InvalidArgument, None),
        (rates(0.1, 1.0 - 1e-9, 0.0), Status::Limit, None),
    ] {
        let error = compile(&[sequence(b"a", b"ACGT"), second], &Options::default()).unwrap_err();
        assert_eq!(
            (error.status(), error.state(), error.value()),
            (status, Some(1), value),
            "{error}"
        );
    }
    assert_eq!(
        compile(&[], &Options::default()).unwrap_err().status(),
        Status::InvalidData
    );

    let exact = [Pattern::sequence(b"", b"ACGTACGTAC", Errors::default())];
    let set = compile(&exact, &Options::default()).unwrap();
    assert_eq!(
        Finder::new(&set, &SearchOptions::default())
            .unwrap_err()
            .value(),
        Some(20.0)
    );
    let finder = Finder::new(&set, &at_bits(20.0)).unwrap();
    assert_eq!(find(&set, &at_bits(20.0), b"ACGTACGTAC").len(), 1);
    let short = finder.find(Reads::one(b"A"), memory(finder.scratch_size() - 1), |_| {
        ControlFlow::Continue(())
    });
    assert_eq!(short.unwrap_err().needed(), Some(finder.scratch_size()));
}

#[test]
fn a_model_needs_a_maximum_length_only_if_its_odds_can_grow() {
    for (stay, is_bounded) in [(0.1, true), (0.9, false)] {
        let text = format!(
            "alphabet A C G T\ninitial s 1\narc s C t 1\narc t A t {stay}\narc t G u {}\nfinal u 1",
            1.0 - stay
        );
        let model = pfa::parse(text.as_bytes(), &Default::default(), memory(1 << 14)).unwrap();
        match compile(&[Pattern::model(b"", &model)], &Options::default()) {
            Ok(set) => assert!(
                is_bounded
                    && (find(&set, &at_bits(1.0), b"TCAGT")[0].bits - 5.76f32.log2()).abs() < 1e-4
            ),
            Err(error) => assert!(!is_bounded && error.status() == Status::Unbounded),
        }
    }
}

#[test]
fn the_first_image_of_patterns_still_opens() {
    // `kmps compile` of the two sequences in the text below, with --both-strands.
    let image = aligned(include_bytes!("../fixtures/version-1-patterns.kmps"));
    let set = PatternSet::load(image).unwrap();
    let sites = find(
        &set,
        &at_bits(20.0),
        b"TTGGATCCAAGCTTGCATGCGAATTCTTTTTGAATTCTACGTAACCGGTGGATCCTT",
    );
    let sites: Vec<_> = sites
        .iter()
        .map(|site| (set.name(site.pattern), site.start, site.end))
        .collect();
    assert_eq!(sites, [(&b"one"[..], 2, 26), (b"two", 31, 55)]);
    assert_eq!(
        Image::open(image).unwrap_err().status(),
        Status::InvalidImage
    );
}

#[test]
fn a_forged_image_is_refused_or_harmless() {
    let mut opened = 0;
    for_seeds(600, |dice| {
        let all = random_definitions(dice);
        let setting = random_setting(dice, &all, 2);
        let Ok(set) = setting.compile(&all, true) else {
            return;
        };
        let image = aligned(&vec![0; set.image_size()]);
        assert_eq!(set.write_image(image), Ok(image.len()));
        assert_eq!(PatternSet::load(image).unwrap().count(), all.len());
        // The header and the entries matter most.
        let words = [12, 110, image.len() / 4 - 8][dice.below(3)].min(image.len() / 4 - 8);
        let place = 8 + dice.below(words);
        let word = [0, 1, 2, 7, 300, 0x7100_0000, u32::MAX][dice.below(7)];
        image[4 * place..][..4].copy_from_slice(&word.to_le_bytes());
        let checksum = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(&image[16..]);
        image[12..16].copy_from_slice(&checksum.to_le_bytes());
        let Ok(set) = PatternSet::load(image) else {
            return;
        };
        opened += 1;
        if let Ok(finder) = Finder::new(&set, &at_bits(1.0)) {
            find_in(
                &finder,
                reads(&setting.text, setting.scores.as_deref()),
                finder.recommended_size(),
            );
        }
        if let Ok(demultiplexer) = Demultiplexer::new(&set, &DemuxOptions::default()) {
            demultiplexer
                .call(
                    Reads::one(&setting.text),
                    &mut vec![0; demultiplexer.scratch_size()],
                    |_, _| (),
                )
                .unwrap();
        }
    });
    assert!((100..550).contains(&opened), "{opened}");
}
