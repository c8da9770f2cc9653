/* Patterns and streams: matches, pauses, bad arguments and short buffers. */
#include "check.h"

/* A string's probability is 0.2 times 0.5 for each A and 0.1 for each other letter. */
static const char LETTERS[] = "alphabet A C G T\ninitial s 1\nfinal s 0.2\n"
                              "arc s A s 0.5\narc s C s 0.1\narc s G s 0.1\narc s T s 0.1\n";
/* The same, by two paths. */
static const char TWO_PATHS[] = "alphabet A C G T\ninitial s 0.5\ninitial t 0.5\n"
                                "final s 0.2\nfinal t 0.2\n"
                                "arc s A t 0.5\narc s C s 0.1\narc s G s 0.1\narc s T t 0.1\n"
                                "arc t A s 0.5\narc t C t 0.1\narc t G s 0.1\narc t T t 0.1\n";
static const char TEXT[] = "CAANAAATT";
enum { LENGTH = sizeof TEXT - 1, ROOMY = 1 << 16 };

typedef struct {
    kmps_match matches[32];
    size_t count;
    int32_t pause;
} log_t;

static int32_t record(void *context, const kmps_match *match) {
    log_t *seen = context;
    if (seen->count == 32) abort();
    seen->matches[seen->count++] = *match;
    return seen->pause;
}

static const kmps_pattern *compile(const kmps_model *model, uint32_t flags, uint32_t engine, size_t spare) {
    kmps_scan_options options = {.struct_size = sizeof options, .flags = flags, .engine = engine};
    const kmps_pattern *pattern = NULL;
    size_t size = 0;
    OK(kmps_pattern_size(model, &options, &size, &error));
    FAILS(BUFFER_TOO_SMALL, kmps_pattern_compile(model, 0.05, &options, buffer(size - 1), size - 1, &pattern, &error));
    CHECK(error.needed == size);
    FAILS(BUFFER_TOO_SMALL, kmps_pattern_compile(model, 0.05, &options, NULL, 0, &pattern, &error));
    CHECK(error.needed == size);
    OK(kmps_pattern_compile(model, 0.05, &options, buffer(size + spare), size + spare, &pattern, &error));
    return pattern;
}

static kmps_stream *open_stream(const kmps_pattern *pattern) {
    kmps_stream *stream = NULL;
    size_t size = 0;
    OK(kmps_stream_size(pattern, &size, &error));
    FAILS(BUFFER_TOO_SMALL, kmps_stream_init(pattern, buffer(size - 1), size - 1, &stream, &error));
    CHECK(error.needed == size);
    OK(kmps_stream_init(pattern, buffer(size), size, &stream, &error));
    return stream;
}

/* "A" and, by a tie, "AA" match; so do "T" and "TT" on the other strand. */
static void check_matches(const log_t *seen) {
    static const uint64_t expected[][3] = {{1, 2, 0}, {1, 3, 0}, {2, 3, 0}, {4, 5, 0}, {4, 6, 0}, {5, 6, 0},
                                           {5, 7, 0}, {6, 7, 0}, {7, 8, 1}, {7, 9, 1}, {8, 9, 1}};
    size_t i;
    CHECK(seen->count == 11);
    for (i = 0; i < 11 && i < seen->count; i++) {
        const kmps_match *match = &seen->matches[i];
        CHECK(match->start == expected[i][0] && match->end == expected[i][1] && match->reverse == expected[i][2]);
        CHECK_CLOSE(match->logp, log(match->end - match->start == 1 ? 0.1 : 0.05));
    }
}

static void test_engine(const kmps_model *model, uint32_t engine, size_t spare) {
    const kmps_pattern *pattern = compile(model, KMPS_SCAN_BOTH_STRANDS, engine, spare);
    kmps_stream *first = open_stream(pattern), *second = open_stream(pattern);
    log_t whole = {.pause = 0}, paused = {.pause = 1};
    kmps_pattern_info info;
    size_t done = 0, consumed = 0, size = 0;
    uint64_t number = 0;

    OK(kmps_pattern_describe(pattern, &info, &error));
    OK(kmps_stream_size(pattern, &size, &error));
    CHECK(info.window == 2 && info.full == (spare > 0) && (size == KMPS_TABLE_STREAM_SIZE) == (spare > 0));
    CHECK(engine == KMPS_ENGINE_DIRECT || info.table_bytes > 0);

    /* Two streams take turns: one a byte at a time, the other pausing at every match. */
    for (size = 0; size < LENGTH || done < LENGTH; size++) {
        if (size < LENGTH) OK(kmps_stream_feed(first, TEXT + size, 1, record, &whole, NULL, &error));
        OK(kmps_stream_feed(second, TEXT + done, LENGTH - done, record, &paused, &consumed, &error));
        done += consumed;
    }
    check_matches(&whole);
    check_matches(&paused);

    OK(kmps_stream_feed(first, NULL, 0, record, &whole, &consumed, &error));
    OK(kmps_stream_position(first, &number, &error));
    CHECK(consumed == 0 && number == LENGTH);
    OK(kmps_stream_reset(first, &error));
    OK(kmps_stream_count(first, TEXT, LENGTH, &number, &error));
    CHECK(number == 11);
    OK(kmps_stream_finish(first, record, &whole, &error));
    OK(kmps_stream_position(first, &number, &error));
    CHECK(number == 0 && whole.count == 11);

    OK(kmps_stream_count(open_stream(compile(model, KMPS_SCAN_ENDS, engine, spare)), TEXT, LENGTH, &number, &error));
    CHECK(number == 5);
}

static void test_containing(const kmps_model *model) {
    const kmps_pattern *pattern = NULL;
    kmps_stream *stream;
    log_t seen = {.pause = 0};
    size_t size = 0;
    OK(kmps_pattern_containing_size(model, 2, &size, &error));
    FAILS(BUFFER_TOO_SMALL, kmps_pattern_compile_containing(model, "AT", 2, 0, NULL, buffer(size - 1), size - 1, &pattern, &error));
    CHECK(error.needed == size);
    OK(kmps_pattern_compile_containing(model, "AT", 2, 0, NULL, buffer(size), size, &pattern, &error));
    stream = open_stream(pattern);
    OK(kmps_stream_feed(stream, TEXT, LENGTH, record, &seen, NULL, &error));
    CHECK(seen.count == 0);
    OK(kmps_stream_finish(stream, record, &seen, &error));
    OK(kmps_stream_finish(stream, record, &seen, &error));
    CHECK(seen.count == 1 && seen.matches[0].start == 6 && seen.matches[0].end == 8);
    CHECK_CLOSE(seen.matches[0].logp, log(0.01));

    FAILS(INVALID_ARGUMENT, kmps_pattern_compile_containing(model, "AN", 2, 0, NULL, buffer(size), size, &pattern, &error));
    FAILS(INVALID_ARGUMENT, kmps_pattern_compile_containing(model, NULL, 0, 0, NULL, buffer(size), size, &pattern, &error));
    FAILS(INVALID_ARGUMENT, kmps_pattern_compile_containing(model, "AT", 2, NAN, NULL, buffer(size), size, &pattern, &error));
    FAILS(NULL_POINTER, kmps_pattern_compile_containing(model, NULL, 2, 0, NULL, buffer(size), size, &pattern, &error));
    FAILS(NULL_POINTER, kmps_pattern_compile_containing(model, "AT", 2, 0, NULL, buffer(size), size, NULL, &error));
    FAILS(NULL_POINTER, kmps_pattern_containing_size(NULL, 2, &size, &error));
    FAILS(NULL_POINTER, kmps_pattern_containing_size(model, 2, NULL, &error));
    OK(kmps_pattern_containing_size(model, SIZE_MAX, &size, &error));
    CHECK(size == SIZE_MAX);
}

static void test_bad_patterns(const kmps_model *model) {
    static const kmps_scan_options bad[] = {{.struct_size = 0},
                                            {.struct_size = sizeof *bad, .flags = 4},
                                            {.struct_size = sizeof *bad, .engine = 3},
                                            {.struct_size = sizeof *bad, .table_bytes = 1},
                                            {.struct_size = sizeof *bad, .min_length = 3, .max_length = 2}};
    const double thresholds[] = {0, -1, 1.5, NAN, INFINITY};
    const kmps_model *certain = parse("alphabet a\nendless\ninitial s 1\narc s a s 1\n");
    kmps_scan_options options = {.struct_size = sizeof options};
    const kmps_pattern *pattern = NULL;
    void *memory = buffer(ROOMY);
    kmps_pattern_info info;
    size_t size, i;
    for (i = 0; i < 5; i++) {
        FAILS(INVALID_ARGUMENT, kmps_pattern_compile(model, thresholds[i], NULL, memory, ROOMY, &pattern, &error));
        FAILS(INVALID_ARGUMENT, kmps_pattern_compile(model, 0.1, &bad[i], memory, ROOMY, &pattern, &error));
    }
    FAILS(INVALID_ARGUMENT, kmps_pattern_size(model, &bad[1], &size, &error));
    FAILS(NULL_POINTER, kmps_pattern_size(NULL, NULL, &size, &error));
    FAILS(NULL_POINTER, kmps_pattern_size(model, NULL, NULL, &error));
    FAILS(NULL_POINTER, kmps_pattern_compile(NULL, 0.1, NULL, memory, ROOMY, &pattern, &error));
    FAILS(NULL_POINTER, kmps_pattern_compile(model, 0.1, NULL, NULL, ROOMY, &pattern, &error));
    FAILS(NULL_POINTER, kmps_pattern_compile(model, 0.1, NULL, memory, ROOMY, NULL, &error));
    FAILS(MISALIGNED, kmps_pattern_compile(model, 0.1, NULL, misaligned(ROOMY), ROOMY, &pattern, &error));
    FAILS(UNBOUNDED, kmps_pattern_compile(certain, 0.1, NULL, memory, ROOMY, &pattern, &error));
    options.max_length = 5;
    OK(kmps_pattern_compile(certain, 0.1, &options, memory, ROOMY, &pattern, &error));
    FAILS(WRONG_HANDLE, kmps_pattern_size((const kmps_model *)pattern, NULL, &size, &error));
    FAILS(WRONG_HANDLE, kmps_pattern_describe((const kmps_pattern *)model, &info, &error));
    FAILS(NULL_POINTER, kmps_pattern_describe(NULL, &info, &error));
    FAILS(NULL_POINTER, kmps_pattern_describe(pattern, NULL, &error));
    options.flags = KMPS_SCAN_BOTH_STRANDS;
    FAILS(UNSUPPORTED, kmps_pattern_compile(certain, 0.1, &options, buffer(ROOMY), ROOMY, &pattern, &error));
}

static void test_bad_streams(const kmps_model *model) {
    const kmps_pattern *pattern = compile(model, 0, KMPS_ENGINE_AUTO, ROOMY);
    kmps_stream *stream = open_stream(pattern), *wrong = (kmps_stream *)(uintptr_t)pattern, *other;
    log_t seen = {.pause = 0};
    uint64_t number = 1;
    size_t size;
    FAILS(NULL_POINTER, kmps_stream_size(NULL, &size, &error));
    FAILS(NULL_POINTER, kmps_stream_size(pattern, NULL, &error));
    FAILS(WRONG_HANDLE, kmps_stream_size((const kmps_pattern *)model, &size, &error));
    FAILS(NULL_POINTER, kmps_stream_init(NULL, buffer(32), 32, &other, &error));
    FAILS(NULL_POINTER, kmps_stream_init(pattern, NULL, 32, &other, &error));
    FAILS(NULL_POINTER, kmps_stream_init(pattern, buffer(32), 32, NULL, &error));
    FAILS(MISALIGNED, kmps_stream_init(pattern, misaligned(32), 32, &other, &error));
    FAILS(NULL_POINTER, kmps_stream_reset(NULL, &error));
    FAILS(WRONG_HANDLE, kmps_stream_reset(wrong, &error));
    FAILS(NULL_POINTER, kmps_stream_feed(NULL, "A", 1, record, &seen, &size, &error));
    FAILS(NULL_POINTER, kmps_stream_feed(stream, NULL, 1, record, &seen, &size, &error));
    FAILS(NULL_POINTER, kmps_stream_feed(stream, "A", 1, NULL, &seen, &size, &error));
    FAILS(INVALID_ARGUMENT, kmps_stream_feed(stream, "A", SIZE_MAX, record, &seen, &size, &error));
    FAILS(WRONG_HANDLE, kmps_stream_feed(wrong, "A", 1, record, &seen, &size, &error));
    FAILS(NULL_POINTER, kmps_stream_count(stream, NULL, 1, &number, &error));
    FAILS(NULL_POINTER, kmps_stream_count(stream, "A", 1, NULL, &error));
    FAILS(WRONG_HANDLE, kmps_stream_count(wrong, "A", 1, &number, &error));
    FAILS(NULL_POINTER, kmps_stream_finish(stream, NULL, &seen, &error));
    FAILS(WRONG_HANDLE, kmps_stream_finish(wrong, record, &seen, &error));
    FAILS(NULL_POINTER, kmps_stream_position(stream, NULL, &error));
    FAILS(WRONG_HANDLE, kmps_stream_position(wrong, &number, &error));
    /* No failed call has consumed anything. */
    OK(kmps_stream_position(stream, &number, &error));
    CHECK(number == 0 && seen.count == 0);
}

int main(void) {
    const kmps_model *models[2];
    size_t i;
    models[0] = parse(LETTERS);
    models[1] = parse(TWO_PATHS);
    for (i = 0; i < 2; i++) {
        test_engine(models[i], KMPS_ENGINE_AUTO, ROOMY);
        test_engine(models[i], KMPS_ENGINE_TABLE, 0);
        test_engine(models[i], KMPS_ENGINE_DIRECT, 0);
        test_containing(models[i]);
    }
    test_bad_patterns(models[0]);
    test_bad_streams(models[0]);
    return finish("scan");
}
