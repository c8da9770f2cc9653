//! Images that an earlier release wrote. Never write these files again: add new ones.

use kmps_core::image::Image;
use kmps_core::model::{Model, list, pfa};
use kmps_core::scan::{Engine, Options};

use crate::forge::aligned;
use crate::support::{Dice, assert_close, memory};
use crate::tables::{compile, matches};

fn read(name: &str) -> Vec<u8> {
    let folder = env!("CARGO_MANIFEST_DIR");
    std::fs::read(format!("{folder}/tests/fixtures/{name}")).unwrap()
}

/// Opens an image, and checks that it holds the model of a text.
fn open(image: &str, text: &str) -> (Image<'static>, Model<'static>) {
    let (image, text) = (Image::open(aligned(&read(image))).unwrap(), read(text));
    let memory = memory(pfa::size(&text).unwrap());
    let model = pfa::parse(&text, &pfa::Options::default(), memory).unwrap();
    let written = |model: &Model<'_>| {
        let mut text = String::new();
        pfa::write(model, &mut text).unwrap();
        (text, model.is_deterministic(), model.loses_mass())
    };
    assert_eq!(written(&image.model()), written(&model));
    (image, model)
}

#[test]
fn a_model_of_version_1_opens_whole() {
    let (image, _) = open("version-1-tokens.kmps", "version-1-tokens.pfa");
    let model = image.model();
    assert!(model.alphabet().encode(b"close open").eq([2, 0]));
    assert!(image.pattern().unwrap().is_none());
}

#[test]
fn tables_of_version_1_open_whole() {
    for (name, is_full) in [
        ("version-1-full.kmps", true),
        ("version-1-partial.kmps", false),
    ] {
        let (image, model) = open(name, "version-1.pfa");
        let pattern = image.pattern().unwrap().unwrap();
        let mut options = Options::new(0.002);
        options.both_strands = true;
        assert_eq!((pattern.options(), pattern.is_full()), (options, is_full));

        options.engine = Engine::Direct;
        let text = Dice::new(1).string(b"ACGTACGTacgun", 20_000);
        let found = matches(&pattern, &text);
        let expected = matches(&compile(&model, &options).unwrap(), &text);
        assert!(found.len() == expected.len() && found.len() > 1000);
        for (a, b) in found.iter().zip(expected) {
            assert_eq!((a.start, a.end, a.strand), (b.start, b.end, b.strand));
            assert_close(a.log_probability, b.log_probability);
        }
    }
}

#[test]
fn word_lists_of_version_1_open_whole() {
    // The second has its initial and final weights in one section.
    for name in ["version-1-list", "version-1-whitelist"] {
        let [image, text] = ["kmps", "txt"].map(|ending| read(&format!("{name}.{ending}")));
        let model = list::parse(&text, memory(list::size(&text).unwrap())).unwrap();
        // Models are equal only if both are marked as lists.
        assert_eq!(Image::open(aligned(&image)).unwrap().model(), model);
    }
}
