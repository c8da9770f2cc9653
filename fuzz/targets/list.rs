//! Word lists. Whatever is accepted must be a sound model, in any memory that holds it, in which each
//! engine finds the same strings.

use kmps_core::image::{Image, Writer};
use kmps_core::model::list;
use kmps_core::nearest::{self, Found, Metric, Options, Searcher};
use kmps_host::memory::Store;

pub fn run(text: &[u8]) {
    let size = match list::size(text) {
        Ok(size) => size,
        Err(error) => {
            assert!(
                error.line().is_some() && error.word().is_none_or(|word| word.end <= text.len())
            );
            return assert_eq!(list::parse(text, &mut []), Err(error));
        }
    };
    let store = Store::default();
    let keep = |size| store.keep(size).unwrap();
    let model = list::parse(text, keep(size)).unwrap();
    match list::parse(text, keep(size / 2)) {
        Ok(tight) => assert_eq!(tight, model),
        Err(error) => assert_eq!(error.needed(), Some(size)),
    }
    let image = keep(Writer::new(&model).size());
    Writer::new(&model).write(image).unwrap();
    assert_eq!(Image::open(image).unwrap().model(), model);

    let query: Vec<u8> = model.alphabet().encode(text).take(text.len() % 7).collect();
    let mut options = Options::default();
    options.metric = [Metric::Hamming, Metric::Levenshtein, Metric::Osa][text.len() % 3];
    (options.edits, options.top) = (2, 3);
    let searcher = Searcher::new(&model, keep(Searcher::size(&model))).unwrap();
    let least = nearest::find_size(&model, query.len(), &options);
    let rows = |found: Found<'_>| format!("{:?}", found.iter().collect::<Vec<_>>());
    assert_eq!(
        rows(
            searcher
                .find(&query, &options, keep(least + (1 << 15)))
                .unwrap()
        ),
        rows(nearest::find(&model, &query, &options, keep(least)).unwrap())
    );
}
