/* Handles whose parents were made anew, and streams that are used inside their own callbacks. */
#include "check.h"

enum { ROOM = 1 << 17 };
static const char FAIR[] = "alphabet a b\ninitial s 1\narc s a s 0.25\narc s b s 0.25\nfinal s 0.5\n";
/* The same shape, and as long a text. */
static const char BENT[] = "alphabet a b\ninitial s 1\narc s a s 0.45\narc s b s 0.05\nfinal s 0.5\n";
static const char TEXT[] = "abaabbaaab";

static const kmps_model *parse_in(void *memory, const char *text) {
    const kmps_model *model = NULL;
    OK(kmps_model_parse(text, strlen(text), NULL, memory, ROOM, &model, &error));
    return model;
}

static const kmps_pattern *compile_in(void *memory, const kmps_model *model, double threshold, uint32_t engine) {
    kmps_scan_options options = {.struct_size = sizeof options, .engine = engine};
    const kmps_pattern *pattern = NULL;
    OK(kmps_pattern_compile(model, threshold, &options, memory, ROOM, &pattern, &error));
    return pattern;
}

static kmps_stream *open_stream(const kmps_pattern *pattern) {
    kmps_stream *stream = NULL;
    size_t size = 0;
    OK(kmps_stream_size(pattern, &size, &error));
    OK(kmps_stream_init(pattern, buffer(size), size, &stream, &error));
    return stream;
}

static int32_t ignore(void *context, const kmps_match *match) {
    (void)context, (void)match;
    return 0;
}

static void every_stream_call_gives(kmps_status expected, kmps_stream *stream) {
    uint64_t number;
    CHECK(kmps_stream_feed(stream, TEXT, 10, ignore, NULL, NULL, &error) == expected);
    CHECK(kmps_stream_count(stream, TEXT, 10, &number, &error) == expected);
    CHECK(kmps_stream_position(stream, &number, &error) == expected);
    CHECK(kmps_stream_finish(stream, ignore, NULL, &error) == expected);
    CHECK(kmps_stream_reset(stream, &error) == expected);
}

static void recompiled_pattern(uint32_t before, uint32_t after) {
    const kmps_model *model = parse(FAIR);
    const kmps_pattern *pattern = NULL;
    void *memory = buffer(ROOM);
    kmps_stream *stream = open_stream(compile_in(memory, model, 0.01, before));
    compile_in(memory, model, 0.002, after);
    every_stream_call_gives(KMPS_ERROR_WRONG_HANDLE, stream);
    compile_in(memory, parse(BENT), 0.01, before);
    every_stream_call_gives(KMPS_ERROR_WRONG_HANDLE, stream);
    /* The very same pattern again harms nothing. */
    compile_in(memory, model, 0.01, before);
    every_stream_call_gives(KMPS_OK, stream);
    FAILS(BUFFER_TOO_SMALL, kmps_pattern_compile(model, 0.01, NULL, memory, 200, &pattern, &error));
    every_stream_call_gives(KMPS_ERROR_WRONG_HANDLE, stream);
    parse_in(memory, FAIR);
    every_stream_call_gives(KMPS_ERROR_WRONG_HANDLE, stream);
}

static void rebuilt_model(void) {
    void *memory = buffer(ROOM);
    const kmps_model *model = parse_in(memory, FAIR);
    const kmps_pattern *direct = compile_in(buffer(ROOM), model, 0.01, KMPS_ENGINE_DIRECT);
    kmps_stream *needs_it = open_stream(direct);
    kmps_stream *full = open_stream(compile_in(buffer(ROOM), model, 0.01, KMPS_ENGINE_TABLE));
    kmps_scorer *scorer = NULL;
    kmps_sampler *sampler = NULL;
    size_t size;
    char out[64];
    OK(kmps_scorer_init(model, buffer(ROOM), ROOM, &scorer, &error));
    OK(kmps_sampler_init(model, NULL, buffer(ROOM), ROOM, &sampler, &error));

    parse_in(memory, BENT);
    every_stream_call_gives(KMPS_ERROR_WRONG_HANDLE, needs_it);
    every_stream_call_gives(KMPS_OK, full);
    FAILS(WRONG_HANDLE, kmps_stream_size(direct, &size, &error));
    FAILS(WRONG_HANDLE, kmps_scorer_feed(scorer, "a", 1, &error));
    FAILS(WRONG_HANDLE, kmps_sampler_draw(sampler, 0, out, sizeof out, &size, &error));
    /* A pattern made anew from the new model is not the old stream's. */
    compile_in((void *)(uintptr_t)direct, model, 0.01, KMPS_ENGINE_DIRECT);
    every_stream_call_gives(KMPS_ERROR_WRONG_HANDLE, needs_it);
}

static void rebuilt_grammar(void) {
    static const char one[] = "S -> a S 0.4 | b 0.6\n", other[] = "S -> a S 0.6 | b 0.4\n";
    const kmps_grammar *grammar = NULL;
    kmps_grammar_sampler *sampler = NULL;
    void *memory = buffer(ROOM);
    size_t length;
    char out[64];
    OK(kmps_grammar_parse(one, strlen(one), NULL, memory, ROOM, &grammar, &error));
    OK(kmps_grammar_sampler_init(grammar, NULL, buffer(ROOM), ROOM, &sampler, &error));
    OK(kmps_grammar_sampler_draw(sampler, 0, out, sizeof out, &length, &error));
    OK(kmps_grammar_parse(other, strlen(other), NULL, memory, ROOM, &grammar, &error));
    FAILS(WRONG_HANDLE, kmps_grammar_sampler_draw(sampler, 0, out, sizeof out, &length, &error));
}

static void images(void) {
    const kmps_model *fair = parse(FAIR), *bent = parse(BENT), *loaded_model = NULL;
    const kmps_pattern *pattern = compile_in(buffer(ROOM), fair, 0.01, KMPS_ENGINE_TABLE), *loaded = NULL;
    void *image = buffer(ROOM), *other = buffer(ROOM);
    kmps_stream *stream;
    size_t length = 0;
    FAILS(INVALID_ARGUMENT, kmps_image_size(bent, pattern, &length, &error));
    FAILS(INVALID_ARGUMENT, kmps_image_write(bent, pattern, image, ROOM, &length, &error));
    /* An equal model is as good as the same one. */
    OK(kmps_image_write(parse(FAIR), pattern, image, ROOM, &length, &error));
    OK(kmps_model_load(image, length, buffer(ROOM), ROOM, &loaded_model, &error));
    OK(kmps_pattern_load_full(image, length, buffer(ROOM), ROOM, &loaded, &error));
    OK(kmps_image_write(loaded_model, pattern, other, ROOM, &length, &error));
    OK(kmps_image_write(fair, loaded, other, ROOM, &length, &error));
    FAILS(INVALID_ARGUMENT, kmps_image_write(bent, loaded, other, ROOM, &length, &error));

    stream = open_stream(loaded);
    OK(kmps_image_write(bent, NULL, image, ROOM, &length, &error));
    every_stream_call_gives(KMPS_ERROR_WRONG_HANDLE, stream);
    FAILS(WRONG_HANDLE, kmps_scorer_size(loaded_model, &length, &error));
}

typedef struct {
    enum { USE, USE_ANOTHER, INIT, RECOMPILE } action;
    const kmps_model *model;
    const kmps_pattern *pattern;
    kmps_stream *stream, *another;
    size_t calls;
} meddler;

static int32_t meddle(void *context, const kmps_match *match) {
    meddler *m = context;
    size_t size = 0;
    (void)match, m->calls++;
    if (m->action == USE) every_stream_call_gives(KMPS_ERROR_IN_USE, m->stream);
    if (m->action == USE_ANOTHER) every_stream_call_gives(KMPS_OK, m->another);
    if (m->action == RECOMPILE) compile_in((void *)(uintptr_t)m->pattern, m->model, 0.002, KMPS_ENGINE_DIRECT);
    if (m->action == INIT) {
        OK(kmps_stream_size(m->pattern, &size, &error));
        OK(kmps_stream_init(m->pattern, m->stream, size, &m->stream, &error));
    }
    return 0;
}

static void callbacks(uint32_t engine) {
    meddler m = {.model = parse(FAIR)};
    uint64_t expected = 0, position = 0;
    m.pattern = compile_in(buffer(ROOM), m.model, 0.01, engine);
    m.stream = open_stream(m.pattern), m.another = open_stream(m.pattern);
    OK(kmps_stream_count(m.another, TEXT, 10, &expected, &error));
    for (m.action = USE; m.action <= USE_ANOTHER; m.action++) {
        m.calls = 0;
        CHECK(kmps_stream_feed(m.stream, TEXT, 10, meddle, &m, NULL, &error) == KMPS_OK);
        OK(kmps_stream_position(m.stream, &position, &error));
        CHECK(m.calls == expected && position == 10);
        OK(kmps_stream_reset(m.stream, &error));
    }
    m.calls = 0, m.action = INIT;
    CHECK(kmps_stream_feed(m.stream, TEXT, 10, meddle, &m, NULL, &error) == KMPS_ERROR_IN_USE);
    /* A full table keeps nothing in the stream while it runs, so it can finish the chunk. */
    CHECK(m.calls == (engine == KMPS_ENGINE_TABLE ? expected : 1));
    every_stream_call_gives(KMPS_ERROR_WRONG_HANDLE, m.stream);
    m.stream = open_stream(m.pattern);
    m.calls = 0, m.action = RECOMPILE;
    CHECK(kmps_stream_feed(m.stream, TEXT, 10, meddle, &m, NULL, &error) == KMPS_ERROR_WRONG_HANDLE);
    CHECK(m.calls == 1);
}

typedef struct {
    void *pattern;
    size_t size, wait;
    int fill;
} spoiler;

static int32_t spoil(void *context, const kmps_match *match) {
    spoiler *s = context;
    (void)match;
    if (s->wait-- == 0) memset(s->pattern, s->fill, s->size);
    return 0;
}

/* No engine goes back to a pattern that a callback has written over, as some do after a pause. */
static void spoiled_pattern(const char *model_text, const char *unit, double threshold, uint32_t table_bytes) {
    static char text[3000];
    const kmps_model *model = parse(model_text);
    void *memory = buffer(ROOM), *stream_memory = buffer(ROOM);
    for (size_t at = 0; at < sizeof text; at++) text[at] = unit[at % strlen(unit)];
    for (size_t round = 0; round < 60; round++) {
        kmps_scan_options options = {.struct_size = sizeof options, .table_bytes = table_bytes};
        spoiler s = {memory, ROOM, round * 7, round % 3 == 0 ? 0xFF : round % 3 == 1 ? 0x01 : 0x7F};
        const kmps_pattern *pattern = NULL;
        kmps_stream *stream = NULL;
        size_t size = ROOM;
        options.engine = table_bytes ? KMPS_ENGINE_TABLE : KMPS_ENGINE_AUTO;
        OK(kmps_pattern_compile(model, threshold, &options, memory, ROOM, &pattern, &error));
        if (round % 2) OK(kmps_stream_size(pattern, &size, &error));
        OK(kmps_stream_init(pattern, stream_memory, size, &stream, &error));
        FAILS(WRONG_HANDLE, kmps_stream_feed(stream, text, sizeof text, spoil, &s, NULL, &error));
    }
}

int main(void) {
    for (uint32_t engine = KMPS_ENGINE_DIRECT; engine <= KMPS_ENGINE_TABLE; engine++) {
        recompiled_pattern(engine, KMPS_ENGINE_DIRECT);
        recompiled_pattern(engine, KMPS_ENGINE_TABLE);
        callbacks(engine);
    }
    spoiled_pattern(FAIR, TEXT, 1e-5, 2000);
    spoiled_pattern("alphabet A C G T\ninitial 0 1\narc 0 A 1 1\narc 1 C 2 0.5\narc 1 G 2 0.5\nfinal 2 1\n", "ACAGT", 0.1, 0);
    rebuilt_model();
    rebuilt_grammar();
    images();
    return finish("stale");
}
