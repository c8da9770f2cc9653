/* Calls that would write over their own arguments are refused, and harm nothing. */
#include "check.h"

enum { ROOM = 1 << 18 };
static const char MODEL[] = "alphabet a b\ninitial s 1\narc s a s 0.25\narc s b s 0.25\nfinal s 0.5\n";
static const char GRAMMAR[] = "S -> a S 0.4 | b 0.6\n";
static const char TRANSDUCER[] = "alphabet a\noutput alphabet x\ninitial s 1\nfinal s 0.5\narc s a s 0.5 x\n";

#define REFUSED(call) (FAILS(INVALID_ARGUMENT, call), CHECK(strstr(error.cause, "overlap")))

static char *room;

/* A copy of `text` in the middle of `room`. */
static const char *inside(const char *text) { return strcpy(room + 1024, text); }

static void text_in_the_buffer(const kmps_model *model) {
    const kmps_model *made, *both[2];
    const kmps_pattern *pattern;
    const kmps_dfa *dfa;
    const kmps_grammar *grammar;
    const kmps_transducer *transducer;
    const kmps_ranking *ranking;
    const kmps_learner *learner;
    kmps_comparison comparison;
    kmps_verdict verdict;
    const size_t ends[] = {2};
    double logp;
    both[0] = both[1] = model;
    REFUSED(kmps_model_parse(inside(MODEL), strlen(MODEL), NULL, room, ROOM, &made, &error));
    CHECK(!strcmp(room + 1024, MODEL));
    REFUSED(kmps_dfa_parse(inside("alphabet a\ninitial s\nfinal s\n"), 29, room, ROOM, &dfa, &error));
    REFUSED(kmps_grammar_parse(inside(GRAMMAR), strlen(GRAMMAR), NULL, room, ROOM, &grammar, &error));
    REFUSED(kmps_transducer_parse(inside(TRANSDUCER), strlen(TRANSDUCER), NULL, room, ROOM, &transducer, &error));
    REFUSED(kmps_score_string(model, inside("ab"), 2, room, ROOM, &logp, &error));
    REFUSED(kmps_score_infix(model, inside("ab"), 2, room, ROOM, &logp, &error));
    REFUSED(kmps_score_backward(model, inside("ab"), 2, room, ROOM, &logp, NULL, 0, &error));
    REFUSED(kmps_score_viterbi(model, inside("ab"), 2, room, ROOM, &logp, NULL, 0, &error));
    REFUSED(kmps_classify_record(both, 2, inside("ab"), 2, 0, room, ROOM, &verdict, &error));
    REFUSED(kmps_pattern_compile_containing(model, inside("ab"), 2, 0, NULL, room, ROOM, &pattern, &error));
    REFUSED(kmps_dfa_hamming(model, inside("ab"), 2, 1, room, ROOM, &dfa, &error));
    REFUSED(kmps_dfa_levenshtein(model, inside("ab"), 2, 1, room, ROOM, &dfa, &error));
    REFUSED(kmps_learner_run(inside("ab"), 2, NULL, 0, NULL, room, ROOM, &learner, &error));
    REFUSED(kmps_compare_sample(model, inside("ab"), ends, 1, NULL, room, ROOM, &comparison, &error));

    OK(kmps_grammar_parse(GRAMMAR, strlen(GRAMMAR), NULL, buffer(ROOM), ROOM, &grammar, &error));
    REFUSED(kmps_grammar_score(grammar, inside("ab"), 2, NULL, room, ROOM, &logp, NULL, &error));
    REFUSED(kmps_grammar_consensus(grammar, NULL, (void *)(uintptr_t)grammar, ROOM, &ranking, &error));
    OK(kmps_transducer_parse(TRANSDUCER, strlen(TRANSDUCER), NULL, buffer(ROOM), ROOM, &transducer, &error));
    REFUSED(kmps_transducer_translate(transducer, inside("a"), 1, NULL, room, ROOM, &ranking, &error));

    /* Neighbours do not overlap, and nor does an empty string. */
    OK(kmps_score_string(model, inside("ab"), 2, room, 1024, &logp, &error));
    OK(kmps_score_string(model, inside("abababab"), 8, room + 1032, 1024, &logp, &error));
    REFUSED(kmps_score_string(model, inside("ababababa"), 9, room + 1032, 1024, &logp, &error));
    OK(kmps_score_string(model, room + 8, 0, room, ROOM, &logp, &error));
}

static void arrays_in_the_buffer(const kmps_model *model) {
    kmps_model_spec spec = {.struct_size = sizeof spec, .states = 1, .alphabet = "a", .alphabet_length = 1};
    double logp, *numbers = (double *)(void *)room + 64;
    const kmps_model *made;
    numbers[0] = 1, spec.finals = numbers;
    REFUSED(kmps_model_build(&spec, room, ROOM, &made, &error));
    REFUSED(kmps_score_backward(model, "ab", 2, room, ROOM, &logp, numbers, 1, &error));
    REFUSED(kmps_score_viterbi(model, "ab", 2, room, ROOM, &logp, (uint32_t *)(void *)numbers, 3, &error));
    REFUSED(kmps_model_trim(model, room, ROOM, (const kmps_model **)(void *)numbers, &error));
}

/* `place` is the start of the model's buffer, or further in. */
static void buffer_over_the_model(const kmps_model *model, void *place) {
    const kmps_model *made, *both[2];
    const kmps_pattern *pattern = NULL;
    const kmps_ranking *ranking;
    kmps_scan_options direct = {.struct_size = sizeof direct, .engine = KMPS_ENGINE_DIRECT};
    kmps_scorer *scorer;
    kmps_sampler *sampler;
    kmps_stream *stream;
    kmps_lengths lengths;
    kmps_verdict verdict;
    kmps_comparison comparison;
    size_t size;
    double logp = 0;
    both[0] = parse(MODEL), both[1] = model;
    REFUSED(kmps_score_string(model, "ab", 2, place, 4096, &logp, &error));
    REFUSED(kmps_scorer_init(model, place, 4096, &scorer, &error));
    REFUSED(kmps_sampler_init(model, NULL, place, 4096, &sampler, &error));
    REFUSED(kmps_pattern_compile(model, 0.1, NULL, place, 4096, &pattern, &error));
    REFUSED(kmps_consensus_search(model, NULL, place, 4096, &ranking, &error));
    REFUSED(kmps_lengths_find(model, NULL, place, 4096, &lengths, &error));
    REFUSED(kmps_classify_record(both, 2, "ab", 2, 0, place, 4096, &verdict, &error));
    REFUSED(kmps_compare_models(both[0], model, NULL, place, 4096, &comparison, &error));
    REFUSED(kmps_compare_equivalence(model, both[0], NULL, place, 4096, &comparison.equivalence, &error));
    REFUSED(kmps_model_product(both[0], model, place, 4096, &made, &error));
    REFUSED(kmps_model_product_tight_size(both[0], model, place, 4096, &size, &error));
    REFUSED(kmps_model_write(model, place, 4096, &size, &error));
    REFUSED(kmps_model_encode(model, "ab", 2, place, 4096, &size, &error));
    REFUSED(kmps_image_write(model, NULL, place, 4096, &size, &error));
    /* A stream needs its pattern, and this pattern needs the model. */
    OK(kmps_pattern_compile(model, 0.001, &direct, buffer(ROOM), ROOM, &pattern, &error));
    REFUSED(kmps_stream_init(pattern, place, 4096, &stream, &error));
    REFUSED(kmps_stream_init(pattern, (void *)(uintptr_t)pattern, 4096, &stream, &error));
    OK(kmps_score_string(model, "ab", 2, buffer(4096), 4096, &logp, &error));
    CHECK_CLOSE(logp, log(0.25 * 0.25 * 0.5));
}

static void images(const kmps_model *model) {
    const kmps_model *loaded = NULL;
    char *pool = buffer(ROOM);
    size_t length = 0;
    double logp;
    OK(kmps_image_write(model, NULL, room, ROOM, &length, &error));
    REFUSED(kmps_model_load(room, length, room, ROOM, &loaded, &error));
    /* What follows the image is free, whatever `length` says, and so is what follows the handle. */
    OK(kmps_model_load(room, ROOM, room + ROOM / 2, ROOM / 2, &loaded, &error));
    OK(kmps_model_load(room, ROOM, pool, ROOM, &loaded, &error));
    OK(kmps_score_string(loaded, "ab", 2, pool + KMPS_MODEL_LOAD_SIZE, 4096, &logp, &error));
    buffer_over_the_model(loaded, room + 64);
}

static void conversion_in_place(const kmps_model *letters) {
    const kmps_model *words = parse("tokens one two\ninitial s 1\narc s one s 0.25\narc s two s 0.25\nfinal s 0.5\n");
    char text[32] = "two one two", plain[] = "abba";
    size_t count = 0;
    REFUSED(kmps_model_encode(words, text, 11, text + 5, 11, &count, &error));
    OK(kmps_model_encode(words, text, 11, text, 11, &count, &error));
    CHECK(count == 3 && !memcmp(text, "\1\0\1", 3));
    REFUSED(kmps_model_decode(words, text, 3, text, sizeof text, &count, &error));
    OK(kmps_model_decode(letters, plain, 4, plain, 4, &count, &error));
    CHECK(count == 4 && !strcmp(plain, "abba"));
}

int main(void) {
    const kmps_model *model = NULL;
    char *memory = buffer(ROOM);
    room = buffer(ROOM);
    OK(kmps_model_parse(MODEL, strlen(MODEL), NULL, memory, ROOM, &model, &error));
    text_in_the_buffer(model);
    arrays_in_the_buffer(model);
    buffer_over_the_model(model, memory);
    buffer_over_the_model(model, memory + 512);
    images(model);
    conversion_in_place(model);
    return finish("overlap");
}
