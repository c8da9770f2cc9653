//! The fuzz targets. Each takes any bytes, and panics if it finds a fault.

mod capi;
mod image;
mod input;
mod list;
mod machines;
mod models;
mod patterns;

use kmps_host::formats::Format;

pub type Target = fn(&[u8]);

/// Each has a folder of the same name in `seeds`.
pub const ALL: &[(&str, Target)] = &[
    ("input", input::run),
    ("pfa", |data| models::run(Format::Pfa, data)),
    ("pautomac", |data| models::run(Format::Pautomac, data)),
    ("openfst", models::run_openfst),
    ("hmm", |data| models::run(Format::Hmm, data)),
    ("arpa", |data| models::run(Format::Arpa, data)),
    ("jaspar", |data| machines::motifs(Format::Jaspar, data)),
    ("meme", |data| machines::motifs(Format::Meme, data)),
    ("list", list::run),
    ("grammar", machines::grammar),
    ("transducer", machines::transducer),
    ("dfa", machines::dfa),
    ("patterns", patterns::run),
    ("image", image::run),
    ("capi", capi::run),
    ("capi-noisy", capi::noisy::run),
    ("capi-training", capi::training::run),
];
