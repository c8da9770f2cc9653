/* Models, statuses and versions. */
#include "check.h"

static const char TEXT[] = "alphabet a b\ninitial s 1\narc s a s 1/2\narc s b t 0.5\nfinal t 1\n";
#define LENGTH (sizeof TEXT - 1)

static double score(const kmps_model *model, const char *text) {
    size_t size = 0;
    double logp = 0;
    OK(kmps_scorer_size(model, &size, &error));
    OK(kmps_score_string(model, text, strlen(text), buffer(size), size, &logp, &error));
    return logp;
}

static void statuses(void) {
    char version[32];
    kmps_status status;
    sprintf(version, "%d.%d.%d", KMPS_VERSION_MAJOR, KMPS_VERSION_MINOR, KMPS_VERSION_PATCH);
    CHECK(strcmp(kmps_version_string(), version) == 0);
    CHECK(kmps_version_number() == KMPS_VERSION_NUMBER);
    for (status = KMPS_OK; status <= KMPS_ERROR_WRONG_HANDLE; status++) {
        CHECK(strcmp(kmps_status_message(status), kmps_status_message(-1)) != 0);
    }
}

static void parsing(void) {
    static const char heavy[] = "alphabet a\ninitial s 1\narc s a s 3\nfinal s 1\n";
    struct { kmps_parse_options known; uint32_t later; } options = {{0, 0}, 0};
    const kmps_model *model = NULL;
    size_t size = 0, least;
    void *memory;

    OK(kmps_model_parse_size(TEXT, LENGTH, &size, NULL));
    FAILS(NULL_POINTER, kmps_model_parse_size(NULL, 1, &size, &error));
    FAILS(NULL_POINTER, kmps_model_parse_size(TEXT, LENGTH, NULL, &error));
    FAILS(SYNTAX, kmps_model_parse_size(NULL, 0, &size, &error));
    FAILS(INVALID_ARGUMENT, kmps_model_parse_size(TEXT, SIZE_MAX, &size, &error));

    memory = buffer(size);
    for (least = size; !kmps_model_parse(TEXT, LENGTH, NULL, memory, least - 1, &model, NULL);) least--;
    FAILS(BUFFER_TOO_SMALL, kmps_model_parse(TEXT, LENGTH, NULL, buffer(least - 1), least - 1, &model, &error));
    CHECK(error.needed >= least && error.needed <= size);
    FAILS(BUFFER_TOO_SMALL, kmps_model_parse(TEXT, LENGTH, NULL, NULL, 0, &model, &error));
    CHECK(error.needed == size);
    FAILS(NULL_POINTER, kmps_model_parse(TEXT, LENGTH, NULL, NULL, size, &model, &error));
    FAILS(NULL_POINTER, kmps_model_parse(TEXT, LENGTH, NULL, memory, size, NULL, &error));
    FAILS(MISALIGNED, kmps_model_parse(TEXT, LENGTH, NULL, misaligned(size), size, &model, &error));
    OK(kmps_model_parse(TEXT, LENGTH, NULL, buffer(least), least, &model, &error));
    CHECK_CLOSE(score(model, "ab"), log(0.25));

    FAILS(INVALID_MODEL, kmps_model_parse(heavy, strlen(heavy), NULL, memory, size, &model, &error));
    CHECK(error.line == 4 && error.state == 0 && error.value == 4);
    CHECK(error.word_length == 1 && heavy[error.word_start] == 's');

    options.known.flags = KMPS_MODEL_NORMALIZE;
    FAILS(INVALID_ARGUMENT, kmps_model_parse(heavy, strlen(heavy), &options.known, memory, size, &model, &error));
    /* An older program's shorter struct, and a newer one's longer struct. */
    options.known.struct_size = sizeof(uint32_t);
    FAILS(INVALID_MODEL, kmps_model_parse(heavy, strlen(heavy), &options.known, memory, size, &model, &error));
    options.known.struct_size = sizeof options;
    OK(kmps_model_parse(heavy, strlen(heavy), &options.known, memory, size, &model, &error));
    CHECK_CLOSE(score(model, "a"), log(0.75 * 0.25));
    options.later = 1;
    FAILS(UNSUPPORTED, kmps_model_parse(TEXT, LENGTH, &options.known, memory, size, &model, &error));
    options.later = 0;
    options.known.flags = 64;
    FAILS(INVALID_ARGUMENT, kmps_model_parse(TEXT, LENGTH, &options.known, memory, size, &model, &error));
}

static void building(void) {
    kmps_arc arcs[] = {{0, 0, 0, 0.5}, {0, 1, 1, 0.5}};
    const double finals[] = {0, 1};
    kmps_model_spec spec = {0};
    const kmps_model *model = NULL;
    size_t size = 0;
    void *memory;
    spec.struct_size = sizeof spec;
    spec.states = 2;
    spec.alphabet = "ab";
    spec.alphabet_length = 2;
    spec.finals = finals;
    spec.arcs = arcs;
    spec.arc_count = 2;

    FAILS(NULL_POINTER, kmps_model_build_size(NULL, &size, &error));
    FAILS(NULL_POINTER, kmps_model_build_size(&spec, NULL, &error));
    OK(kmps_model_build_size(&spec, &size, &error));
    memory = buffer(size);
    FAILS(BUFFER_TOO_SMALL, kmps_model_build(&spec, memory, size - 1, &model, &error));
    CHECK(error.needed == size);
    FAILS(MISALIGNED, kmps_model_build(&spec, misaligned(size), size, &model, &error));
    FAILS(NULL_POINTER, kmps_model_build(&spec, memory, size, NULL, &error));
    OK(kmps_model_build(&spec, memory, size, &model, &error));
    CHECK_CLOSE(score(model, "aab"), log(0.125));

#define REFUSED(status, field, wrong, right) \
    field = wrong; \
    FAILS(status, kmps_model_build(&spec, memory, size, &model, &error)); \
    field = right
    REFUSED(INVALID_MODEL, arcs[0].weight, NAN, 0.5);
    REFUSED(INVALID_MODEL, arcs[0].weight, -1, 0.5);
    REFUSED(INVALID_MODEL, arcs[0].weight, 0.6, 0.5);
    REFUSED(INVALID_ARGUMENT, arcs[0].to, 2, 0);
    REFUSED(INVALID_ARGUMENT, arcs[0].symbol, 256, 0);
    REFUSED(INVALID_ARGUMENT, spec.spelling, 9, 0);
    REFUSED(INVALID_MODEL, spec.alphabet, "aa", "ab");
    REFUSED(INVALID_MODEL, spec.flags, KMPS_MODEL_ENDLESS, 0);
    REFUSED(INVALID_MODEL, spec.states, 0, 2);
    REFUSED(LIMIT, spec.states, UINT32_MAX, 2);
    REFUSED(LIMIT, spec.arc_count, SIZE_MAX, 2);
    REFUSED(NULL_POINTER, spec.finals, NULL, finals);
    /* A failed build leaves no model in its buffer. */
    FAILS(WRONG_HANDLE, kmps_scorer_size(model, &size, &error));

    arcs[1].symbol = KMPS_EPSILON;
    OK(kmps_model_build_size(&spec, &size, &error));
    OK(kmps_model_build(&spec, buffer(size), size, &model, &error));
    CHECK_CLOSE(score(model, "aa"), log(0.125));
}

static void reading_back(void) {
    const kmps_model *model = parse(TEXT), *moved = memcpy(buffer(64), model, 64);
    kmps_model_info info;
    kmps_state_info state;
    kmps_arc arcs[2];
    char text[128] = "";
    size_t length = 0;

    OK(kmps_model_describe(model, &info, &error));
    CHECK(info.states == 2 && info.arcs == 2 && info.symbols == 2);
    CHECK(info.deterministic && !info.endless && !info.loses_mass);
    FAILS(NULL_POINTER, kmps_model_describe(NULL, &info, &error));
    FAILS(NULL_POINTER, kmps_model_describe(model, NULL, &error));
    FAILS(WRONG_HANDLE, kmps_model_describe(moved, &info, &error));

    OK(kmps_model_state(model, 0, &state, arcs, 2, &error));
    CHECK(state.initial == 1 && state.arcs == 2 && state.name_length == 1 && *state.name == 's');
    CHECK(arcs[1].symbol == 1 && arcs[1].to == 1 && arcs[1].weight == 0.5);
    FAILS(BUFFER_TOO_SMALL, kmps_model_state(model, 0, &state, arcs, 1, &error));
    FAILS(INVALID_ARGUMENT, kmps_model_state(model, 2, &state, NULL, 0, &error));

    OK(kmps_model_alphabet(model, text, 2, &length, &error));
    CHECK(length == 2 && memcmp(text, "ab", 2) == 0);
    FAILS(BUFFER_TOO_SMALL, kmps_model_alphabet(model, text, 1, &length, &error));
    FAILS(NULL_POINTER, kmps_model_alphabet(model, NULL, 2, &length, &error));

    OK(kmps_model_write(model, text, sizeof text - 1, &length, &error));
    CHECK_CLOSE(score(parse(text), "ab"), log(0.25));
    FAILS(BUFFER_TOO_SMALL, kmps_model_write(model, buffer(length - 1), length - 1, &length, &error));
    CHECK(error.needed == length);
    FAILS(WRONG_HANDLE, kmps_model_write(moved, text, sizeof text, &length, &error));
}

static void tokens(void) {
    const kmps_model *model = parse("tokens open close\ninitial s 1\narc s close s .5\nfinal s .5");
    char codes[2], text[10];
    size_t count = 0, length = 0;
    OK(kmps_model_encode(model, " close  open", 12, codes, 2, &count, &error));
    CHECK(count == 2 && codes[0] == 1 && codes[1] == 0);
    OK(kmps_model_decode(model, codes, 2, text, 10, &length, &error));
    CHECK(length == 10 && memcmp(text, "close open", 10) == 0);
    FAILS(BUFFER_TOO_SMALL, kmps_model_decode(model, codes, 2, text, 9, &length, &error));
    FAILS(BUFFER_TOO_SMALL, kmps_model_encode(model, "open open", 9, codes, 1, &count, &error));
    FAILS(NULL_POINTER, kmps_model_encode(model, NULL, 1, codes, 2, &count, &error));
    FAILS(NULL_POINTER, kmps_model_decode(model, codes, 2, text, 10, NULL, &error));
}

int main(void) {
    statuses();
    parsing();
    building();
    reading_back();
    tokens();
    return finish("model");
}
