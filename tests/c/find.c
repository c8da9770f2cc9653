#include "check.h"

#define ONE "TATTGCTAAGAAAGTTGTCGGTGTCTTTGTGGTTTTCGCATT"
#define TWO "TATTGCTTCGATTCCGTTTGTAGTCGTCTGTGTTTTCGCATT"
#define TWO_REVERSED "AATGCGAAAACACAGACGACTACAAACGGAATCGAAGCAATA"
#define FILLER "CACACACACAGAGAGAGAGACCCCCAAAAA"

static const char READ[] = "CC" ONE FILLER FILLER FILLER TWO_REVERSED "G";
enum { LENGTH = sizeof READ - 1, COLUMNS = sizeof ONE - 1 };
static kmps_pattern_source sources[] = {
    {.name = "one", .name_length = 3, .letters = ONE, .length = COLUMNS},
    {.name = "two", .name_length = 3, .letters = TWO, .length = COLUMNS},
};

static const kmps_patterns *compile(const kmps_pattern_source *from, size_t count, uint32_t flags) {
    kmps_patterns_options options = {.struct_size = sizeof options, .flags = flags};
    const kmps_patterns *patterns = NULL;
    size_t size = 0;
    OK(kmps_patterns_size(from, count, &options, &size, &error));
    FAILS(BUFFER_TOO_SMALL, kmps_patterns_compile(from, count, &options, buffer(size - 8), size - 8, &patterns, &error));
    CHECK(error.needed == size);
    OK(kmps_patterns_compile(from, count, &options, buffer(size), size, &patterns, &error));
    return patterns;
}

static const kmps_finder *finder_of(const kmps_patterns *patterns, double bits) {
    kmps_finder_options options = {.struct_size = sizeof options, .bits = bits};
    const kmps_finder *finder = NULL;
    OK(kmps_finder_init(patterns, &options, buffer(KMPS_FINDER_SIZE), KMPS_FINDER_SIZE, &finder, &error));
    return finder;
}

struct sites {
    kmps_site all[8];
    size_t count;
    int32_t pause;
    kmps_site_stream *stream;
};

static int32_t keep(void *context, const kmps_site *site) {
    struct sites *sites = context;
    if (sites->count < 8) sites->all[sites->count++] = *site;
    if (sites->stream) FAILS(IN_USE, kmps_site_stream_reset(sites->stream, &error));
    return sites->pause;
}

static struct sites find(const kmps_finder *finder, const char *text, const uint8_t *qualities) {
    struct sites sites = {0};
    size_t size = 0;
    OK(kmps_finder_recommended_size(finder, &size, &error));
    OK(kmps_finder_find(finder, text, qualities, strlen(text), NULL, 1, buffer(size), size, keep, &sites, &error));
    return sites;
}

static void check_sites(struct sites sites) {
    CHECK(sites.count == 2 && sites.all[0].bits > 70 && sites.all[0].confidence > 0.999);
    CHECK(sites.all[0].pattern == 0 && !sites.all[0].reverse && sites.all[0].start == 2 && sites.all[0].end == 2 + COLUMNS);
    CHECK(sites.all[1].pattern == 1 && sites.all[1].reverse && sites.all[1].end == LENGTH - 1);
}

static void searching(void) {
    const kmps_patterns *patterns = compile(sources, 2, KMPS_PATTERNS_BOTH_STRANDS), *loaded;
    const kmps_finder *finder = finder_of(patterns, 0);
    struct sites sites = {.pause = 1};
    kmps_patterns_info info;
    size_t size, least, length, consumed, ends[] = {60, 60, LENGTH};
    uint8_t worthless[LENGTH] = {0};
    uint32_t done = 0;
    const char *name;
    check_sites(find(finder, READ, NULL));
    CHECK(find(finder, READ, worthless).count == 0);

    OK(kmps_finder_scratch_size(finder, &least, &error));
    char *scratch = buffer(least);
    OK(kmps_site_stream_size(finder, &size, &error));
    OK(kmps_site_stream_init(finder, buffer(size), size, &sites.stream, &error));
    for (size_t fed = 0; fed < LENGTH; fed += consumed) {
        length = LENGTH - fed < 50 ? LENGTH - fed : 50;
        OK(kmps_site_stream_feed(sites.stream, READ + fed, NULL, length, scratch, least, keep, &sites, &consumed, &error));
    }
    while (!done) OK(kmps_site_stream_finish(sites.stream, scratch, least, keep, &sites, &done, &error));
    check_sites(sites);
    FAILS(INVALID_ARGUMENT, kmps_site_stream_feed(sites.stream, READ, worthless, 5, scratch, least, keep, &sites, NULL, &error));

    sites = (struct sites){0};
    OK(kmps_finder_find(finder, READ, NULL, LENGTH, ends, 3, scratch, least, keep, &sites, &error));
    CHECK(sites.count == 2 && sites.all[1].read == 2 && sites.all[1].end == LENGTH - 61);
    FAILS(INVALID_ARGUMENT, kmps_finder_find(finder, READ, NULL, LENGTH, ends, 2, scratch, least, keep, &sites, &error));
    FAILS(INVALID_ARGUMENT, kmps_finder_find(finder, scratch, NULL, 9, NULL, 1, scratch, least, keep, &sites, &error));
    FAILS(BUFFER_TOO_SMALL, kmps_finder_find(finder, READ, NULL, 9, NULL, 1, scratch, least - 1, keep, &sites, &error));
    CHECK(error.needed == least);

    OK(kmps_patterns_describe(patterns, &info, &error));
    void *image = buffer(info.image_size);
    OK(kmps_patterns_write(patterns, image, info.image_size, &length, &error));
    OK(kmps_patterns_load(image, length, buffer(KMPS_PATTERNS_LOAD_SIZE), KMPS_PATTERNS_LOAD_SIZE, &loaded, &error));
    check_sites(find(finder_of(loaded, 0), READ, NULL));
    OK(kmps_patterns_name(loaded, 1, &name, &length, &error));
    CHECK(info.count == 2 && length == 3 && memcmp(name, "two", 3) == 0);
}

static void other_sources(void) {
    static const double emissions[] = {0.7, 0.1, 0.1, 0.1, 0.1, 0.7, 0.1, 0.1};
    static const double nodes[] = {1, 0, 0, 1, 0, 1, 0, 0.5, 0.25, 0.25, 0.5, 0.5, 1, 0, 1, 0, 0, 1, 0, 1, 0};
    kmps_pattern_source hmm = {.letters = "ACGT", .length = 4, .columns = 2, .emissions = emissions, .transitions = nodes};
    kmps_pattern_source model = {.model = parse("alphabet A C G T\ninitial 0 1\narc 0 G 1 1\narc 1 G 1 0.1\narc 1 T 2 0.9\nfinal 2 1")};
    kmps_pattern_source bad[] = {sources[0], {.letters = "AC!T", .length = 4}};
    const kmps_patterns *patterns;
    const kmps_finder *finder;
    /* Both columns match; or the first takes the C, and the second is deleted. */
    struct sites sites = find(finder_of(compile(&hmm, 1, 0), 1), "AC", NULL);
    CHECK(sites.count == 1 && fabs(sites.all[0].bits - log2(2.8 * 0.5 * 2.8 + 0.4 * 0.25)) < 1e-4);
    sites = find(finder_of(compile(&model, 1, 0), 1), "AGTA", NULL);
    CHECK(sites.count == 1 && sites.all[0].start == 1 && fabs(sites.all[0].bits - log2(16 * 0.9)) < 1e-4);

    FAILS(INVALID_MODEL, kmps_patterns_compile(bad, 2, NULL, buffer(1 << 16), 1 << 16, &patterns, &error));
    CHECK(error.state == 1 && error.value == 3);
    FAILS(INVALID_ARGUMENT, kmps_finder_init(compile(&hmm, 1, 0), NULL, buffer(KMPS_FINDER_SIZE), KMPS_FINDER_SIZE, &finder, &error));
}

static void calling(void) {
    enum { READS = 30, EACH = COLUMNS + 2 };
    kmps_demux_options options = {.struct_size = sizeof options, .window = 60};
    const kmps_patterns *patterns = compile(sources, 2, 0);
    void *memory = buffer(KMPS_DEMUX_SIZE);
    const kmps_demux *demux;
    kmps_channel *channel;
    kmps_call calls[READS];
    char text[READS * EACH];
    size_t size, least, start, end, ends[READS];
    uint32_t ready;
    OK(kmps_demux_init(patterns, &options, memory, KMPS_DEMUX_SIZE, &demux, &error));
    OK(kmps_demux_recommended_size(demux, &size, &error));
    void *scratch = buffer(size);
    OK(kmps_demux_call(demux, READ, NULL, LENGTH, NULL, 1, scratch, size, calls, &error));
    CHECK(calls[0].status == KMPS_CALL_CONFLICT);
    for (size_t read = 0; read < READS; read++) {
        memcpy(text + read * EACH, read % 3 == 0 ? ONE "AC" : read % 3 == 1 ? TWO "AC" : FILLER FILLER, EACH);
        ends[read] = (read + 1) * EACH;
    }
    OK(kmps_demux_call(demux, text, NULL, sizeof text, ends, READS, scratch, size, calls, &error));
    for (uint32_t read = 0; read < READS; read++) {
        CHECK(read % 3 == 2 ? calls[read].status == KMPS_CALL_NONE : calls[read].status == KMPS_CALL_OK && calls[read].pattern == read % 3);
    }
    OK(kmps_demux_trim(demux, text, NULL, EACH, &calls[0], scratch, size, &start, &end, &error));
    CHECK(start == COLUMNS && end == EACH);

    OK(kmps_channel_size(demux, &size, &error));
    OK(kmps_channel_init(demux, buffer(size), size, &channel, &error));
    options.ends = KMPS_ENDS_START;
    OK(kmps_demux_init_small(patterns, &options, memory, KMPS_DEMUX_SIZE, &demux, &error));
    FAILS(WRONG_HANDLE, kmps_channel_reset(channel, &error));
    OK(kmps_channel_init(demux, buffer(size), size, &channel, &error));
    OK(kmps_channel_feed(channel, text, NULL, 59, &ready, &error));
    CHECK(!ready);
    OK(kmps_channel_feed(channel, FILLER, NULL, 30, &ready, &error));
    OK(kmps_demux_scratch_size(demux, &least, &error));
    OK(kmps_channel_call(channel, buffer(least), least, &calls[1], &error));
    CHECK(ready && calls[1].status == KMPS_CALL_OK && calls[1].pattern == 0 && calls[1].at_start);
}

static void fitting(void) {
    const kmps_patterns *patterns = compile(sources, 2, 0);
    kmps_rate_fitter *fitter;
    kmps_error_rates rates[COLUMNS];
    double substitutes[COLUMNS][4];
    kmps_pattern_source fitted = sources[0];
    char read[] = ONE;
    size_t size;
    read[19] = 'A';
    OK(kmps_rate_fitter_size(patterns, &size, &error));
    OK(kmps_rate_fitter_init(patterns, buffer(size), size, &fitter, &error));
    OK(kmps_rate_fitter_scratch_size(fitter, COLUMNS, &size, &error));
    for (int copy = 0; copy < 60; copy++) OK(kmps_rate_fitter_add(fitter, 0, read, NULL, COLUMNS, 0, buffer(size), size, &error));
    for (int column = 0; column < COLUMNS; column++) rates[column] = (kmps_error_rates){0.08, 0.04, 0.08};
    OK(kmps_rate_fitter_estimate(fitter, 0, ONE, rates, substitutes[0], COLUMNS, &error));
    CHECK(rates[19].substitution > 0.4 && substitutes[19][0] > 0.8 && rates[10].substitution < 0.04);
    fitted.rates = rates, fitted.rate_count = COLUMNS, fitted.substitutes = substitutes[0];
    CHECK(find(finder_of(compile(&fitted, 1, 0), 0), read, NULL).all[0].bits > find(finder_of(patterns, 0), read, NULL).all[0].bits + 8);
}

int main(void) {
    searching();
    other_sources();
    calling();
    fitting();
    return finish("find");
}
