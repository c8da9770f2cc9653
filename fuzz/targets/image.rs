//! The image loader. The input is opened as it is, and is also taken as changes to a real image,
//! whose checksum is then put right. Whatever opens must be safe to score, scan and search with.

use std::ops::ControlFlow;
use std::sync::LazyLock;

use kmps_core::image::{Image, Writer};
use kmps_core::model::pfa;
use kmps_core::scan::{self, Cursor, Engine, Pattern, Stream};
use kmps_core::score::{self, Scorer};
use kmps_core::{Model, consensus, nearest, sample};

/// Where the checksum is, and it covers all that follows.
const CHECKSUM: std::ops::Range<usize> = 12..16;

/// Work that asks for more memory than this is left out.
const MOST_BYTES: usize = 1 << 20;

const MODELS: [&str; 3] = [
    "alphabet A C G T\ninitial s 1\narc s A s 0.4\narc s T t 0.5\narc t C s 0.3\nfinal s 0.1\nfinal t 0.7",
    "alphabet A T\ninitial s 0.5\ninitial t 0.5\narc s A s 0.3\narc s A t 0.3\narc t T s 0.5\nfinal s 0.4\nfinal t 0.5",
    "tokens up down\nendless\ninitial s 1\narc s up s 0.5\narc s down s 0.5",
];

/// Each model alone, with a full table, and with a partial one.
static IMAGES: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| {
    let mut images = Vec::new();
    for (text, both_strands) in MODELS.into_iter().zip([true, false, false]) {
        let mut memory = vec![0; pfa::size(text.as_bytes()).unwrap()];
        let model = pfa::parse(text.as_bytes(), &Default::default(), &mut memory).unwrap();
        let mut add = |image: Writer<'_>| {
            let mut bytes = vec![0; image.size()];
            image.write(&mut bytes).unwrap();
            images.push(bytes);
        };
        add(Writer::new(&model));
        for table_bytes in [0, 500] {
            let mut options = scan::Options::new(0.02);
            (options.engine, options.table_bytes, options.both_strands) =
                (Engine::Table, table_bytes, both_strands);
            let mut memory = vec![0; MOST_BYTES];
            let pattern = Pattern::compile(&model, &options, &mut memory).unwrap();
            add(Writer::with_pattern(&model, &pattern).unwrap());
        }
    }
    images
});

pub fn run(data: &[u8]) {
    open(data);
    let Some((&choice, changes)) = data.split_first() else {
        return;
    };
    let mut image = IMAGES[usize::from(choice) % IMAGES.len()].clone();
    // A change is a place, and a byte to store there or four of them.
    for &[low, high, byte, width] in changes.as_chunks().0 {
        let place = usize::from(u16::from_le_bytes([low, high])) % image.len();
        let end = image.len().min(place + if width < 224 { 1 } else { 4 });
        image[place..end].fill(byte);
    }
    let mut checksum = flate2::Crc::new();
    checksum.update(&image[CHECKSUM.end..]);
    image[CHECKSUM].copy_from_slice(&checksum.sum().to_le_bytes());
    assert!(
        open(&image) || changes.len() >= 4,
        "an unchanged image must open"
    );
}

fn open(bytes: &[u8]) -> bool {
    let mut words = vec![0u64; bytes.len().div_ceil(8)];
    let aligned = &mut bytemuck::cast_slice_mut(&mut words)[..bytes.len()];
    aligned.copy_from_slice(bytes);
    let Ok(image) = Image::open(aligned) else {
        return false;
    };
    let model = image.model();
    let codes = (0..600usize).map(|place| (place * place / 7 % model.alphabet().count()) as u8);
    let text: Vec<_> = codes
        .map(|symbol| model.alphabet().code(symbol))
        .chain(0..=u8::MAX)
        .collect();
    use_model(&model, &text);
    let go_on = |_| ControlFlow::Continue(());
    if let Ok(Some(table)) = image.table() {
        assert_eq!(table.feed(&mut Cursor::default(), &text, go_on), text.len());
    }
    if let Ok(Some(pattern)) = image.pattern() {
        let mut memory = memory(pattern.stream_size());
        if let Ok(mut stream) = Stream::new(&pattern, &mut memory) {
            stream.feed(&text, go_on);
            stream.count(&text);
        }
    }
    true
}

/// Dirty memory, which is too little if `size` is too much.
fn memory(size: usize) -> Vec<u8> {
    vec![0xA5; if size <= MOST_BYTES { size } else { 0 }]
}

/// The results may be anything, since the weights may; but each call must return.
fn use_model(model: &Model<'_>, text: &[u8]) {
    let short = &text[..6];
    pfa::write(model, &mut String::new()).unwrap();
    let spelt: Vec<_> = model.alphabet().decode(&text[590..]).collect();
    assert!(model.alphabet().encode(&spelt).count() <= spelt.len());
    if let Ok(mut scorer) = Scorer::new(model, &mut memory(Scorer::fast_size(model))) {
        scorer.score(text);
    }
    score::infix(
        model,
        short,
        &mut memory(score::infix_size(model, short.len())),
    )
    .ok();

    let mut options = scan::Options::new(0.05);
    options.max_length = Some(8);
    let mut room = memory(Pattern::size(model, &options).saturating_add(4096));
    if let Ok(pattern) = Pattern::compile(model, &options, &mut room)
        && let Ok(mut stream) = Stream::new(&pattern, &mut memory(pattern.stream_size()))
    {
        stream.count(&text[500..]);
    }

    let mut options = nearest::Options::default();
    (options.edits, options.budget) = (2, 10_000);
    nearest::find(
        model,
        short,
        &options,
        &mut memory(nearest::find_size(model, short.len(), &options)),
    )
    .ok();

    let mut options = consensus::Options::default();
    (options.max_length, options.budget) = (Some(6), 10_000);
    consensus::search(
        model,
        &options,
        &mut memory(consensus::search_size(model, &options)),
    )
    .ok();

    let options = sample::Options::default();
    if let Ok(mut sampler) = sample::Sampler::new(
        model,
        &options,
        &mut memory(sample::Sampler::size(model, &options)),
    ) {
        sampler.draw(&mut [0; 8]);
    }
}
