/* Which buffer is short, the sizes of option structs, and recommended and tight sizes. */
#include "check.h"

enum { ROOM = 1 << 18 };
static const char MODEL[] = "alphabet a b\ninitial s 1\narc s a s 0.5\narc s b s 0.25\nfinal s 0.25\n";

#define SHORT(which, call) (FAILS(BUFFER_TOO_SMALL, call), CHECK(error.buffer == KMPS_BUFFER_##which))

static void short_buffers(const kmps_model *model) {
    static const char rules[] = "S -> a S 0.4 | b 0.6\n";
    const kmps_grammar *grammar = NULL;
    void *room = buffer(ROOM);
    kmps_state_info state;
    kmps_parse_node node;
    kmps_arc arc;
    uint32_t path[4];
    size_t count;
    double logp;
    SHORT(MEMORY, kmps_score_viterbi(model, "aba", 3, NULL, 0, &logp, path, 4, &error));
    SHORT(OUTPUT, kmps_score_viterbi(model, "aba", 3, room, ROOM, &logp, path, 3, &error));
    CHECK(error.needed == 4);
    SHORT(OUTPUT, kmps_model_state(model, 0, &state, &arc, 1, &error));
    CHECK(error.needed == 2);
    SHORT(OUTPUT, kmps_model_write(model, NULL, 0, &count, &error));
    SHORT(OUTPUT, kmps_model_decode(model, "ab", 2, NULL, 0, &count, &error));
    SHORT(OUTPUT, kmps_image_write(model, NULL, NULL, 0, &count, &error));
    SHORT(MEMORY, kmps_grammar_parse(rules, strlen(rules), NULL, NULL, 0, &grammar, &error));
    OK(kmps_grammar_parse(rules, strlen(rules), NULL, buffer(ROOM), ROOM, &grammar, &error));
    SHORT(MEMORY, kmps_grammar_best_parse(grammar, "aab", 3, NULL, NULL, 0, &logp, &node, 1, &count, &error));
    SHORT(OUTPUT, kmps_grammar_best_parse(grammar, "aab", 3, NULL, room, ROOM, &logp, &node, 1, &count, &error));
    CHECK(error.needed == 3);
    FAILS(NULL_POINTER, kmps_scorer_size(NULL, &count, &error));
    CHECK(error.buffer == 0);
}

/* Each size below the struct's own is refused, the size of a pointer among them. */
#define ONLY_WHOLE(type, call)                                                                     \
    do {                                                                                           \
        type options = {0};                                                                        \
        for (; options.struct_size < sizeof options; options.struct_size++) FAILS(INVALID_ARGUMENT, call); \
        OK(call);                                                                                  \
    } while (0)

static void struct_sizes(const kmps_model *model) {
    kmps_nearest_options nearest = {.struct_size = sizeof &nearest};
    kmps_correct_options correct = {.struct_size = sizeof &correct};
    kmps_learn_options learn = {.struct_size = sizeof &learn};
    kmps_motifs_options motifs = {.struct_size = sizeof &motifs};
    void *room = buffer(ROOM);
    kmps_equivalence equivalence;
    kmps_lengths lengths;
    size_t size;
    ONLY_WHOLE(kmps_scan_options, kmps_pattern_size(model, &options, &size, &error));
    ONLY_WHOLE(kmps_consensus_options, kmps_consensus_size(model, &options, &size, &error));
    ONLY_WHOLE(kmps_sample_options, kmps_sampler_size(model, &options, &size, &error));
    ONLY_WHOLE(kmps_lengths_options, kmps_lengths_find(model, &options, room, ROOM, &lengths, &error));
    ONLY_WHOLE(kmps_compare_options, kmps_compare_equivalence(model, model, &options, room, ROOM, &equivalence, &error));
    FAILS(INVALID_ARGUMENT, kmps_nearest_size(model, 2, &nearest, &size, &error));
    FAILS(INVALID_ARGUMENT, kmps_corrector_size(model, &correct, &size, &error));
    FAILS(INVALID_ARGUMENT, kmps_learner_size("ab", 2, NULL, 0, &learn, &size, &error));
    FAILS(INVALID_ARGUMENT, kmps_motifs_compile_size(&model, 1, &motifs, &size, &error));
}

static void recommended(const kmps_model *model) {
    kmps_consensus_options many = {.struct_size = sizeof many, .top = 5000};
    const kmps_pattern *pattern = NULL;
    const kmps_ranking *ranking = NULL;
    kmps_pattern_info info;
    kmps_ranking_info ranked;
    size_t size = 0, least = 0;
    OK(kmps_pattern_recommended_size(model, 1e-4, NULL, &size, &error));
    OK(kmps_pattern_compile(model, 1e-4, NULL, buffer(size), size, &pattern, &error));
    OK(kmps_pattern_describe(pattern, &info, &error));
    CHECK(info.full && size < 10 * info.table_bytes);
    OK(kmps_stream_recommended_size(pattern, &size, &error));
    CHECK(size == KMPS_TABLE_STREAM_SIZE);
    FAILS(INVALID_ARGUMENT, kmps_pattern_recommended_size(model, 0, NULL, &size, &error));
    FAILS(NULL_POINTER, kmps_pattern_recommended_size(model, 0.1, NULL, NULL, &error));

    OK(kmps_pattern_containing_size(model, 2, &least, &error));
    OK(kmps_pattern_containing_recommended_size(model, 2, &size, &error));
    CHECK(size == least);

    OK(kmps_consensus_recommended_size(model, &many, &size, &error));
    OK(kmps_consensus_search(model, &many, buffer(size), size, &ranking, &error));
    OK(kmps_ranking_describe(ranking, &ranked, &error));
    CHECK(ranked.count == 5000 && ranked.proof.exact);
}

static void recommended_for_other_searches(void) {
    static const char rules[] = "S -> a S 0.4 | b S 0.3 | c 0.3\n";
    static const char pairs[] = "alphabet a\noutput alphabet x y\ninitial s 1\nfinal s 0.2\n"
                                "arc s a s 0.5 x\narc s a s 0.3 y\n";
    kmps_consensus_options strings = {.struct_size = sizeof strings, .top = 200};
    kmps_translate_options translations = {.struct_size = sizeof translations, .top = 200};
    const kmps_grammar *grammar = NULL;
    const kmps_transducer *transducer = NULL;
    const kmps_ranking *rankings[2] = {NULL, NULL};
    kmps_ranking_info info;
    size_t size = 0;
    OK(kmps_grammar_parse(rules, strlen(rules), NULL, buffer(ROOM), ROOM, &grammar, &error));
    OK(kmps_grammar_consensus_recommended_size(grammar, &strings, &size, &error));
    OK(kmps_grammar_consensus(grammar, &strings, buffer(size), size, &rankings[0], &error));
    OK(kmps_transducer_parse(pairs, strlen(pairs), NULL, buffer(ROOM), ROOM, &transducer, &error));
    OK(kmps_transducer_translate_recommended_size(transducer, 10, &translations, &size, &error));
    OK(kmps_transducer_translate(transducer, "aaaaaaaaaa", 10, &translations, buffer(size), size, &rankings[1], &error));
    for (size_t i = 0; i < 2; i++) {
        OK(kmps_ranking_describe(rankings[i], &info, &error));
        CHECK(info.count == 200 && info.proof.exact);
    }
}

/* A chain of `states` that reads (ab)*, so that two of them reach only as many pairs. */
static const kmps_model *ring(uint32_t states, double stop) {
    kmps_model_spec spec = {.struct_size = sizeof spec, .states = states, .alphabet = "ab", .alphabet_length = 2};
    kmps_arc *arcs = buffer(states * sizeof *arcs);
    double *finals = buffer(states * sizeof *finals);
    const kmps_model *model = NULL;
    size_t size = 0;
    for (uint32_t i = 0; i < states; i++) {
        arcs[i] = (kmps_arc){i, i % 2, (i + 1) % states, 1 - stop};
        finals[i] = stop;
    }
    spec.arcs = arcs, spec.arc_count = states, spec.finals = finals;
    OK(kmps_model_build_size(&spec, &size, &error));
    OK(kmps_model_build(&spec, buffer(size), size, &model, &error));
    return model;
}

/* Asks `name`_tight_size, from no scratch at all, and leaves the answer in `size`. */
#define TIGHT(name, ...)                                                                           \
    for (scratch = 0; name##_tight_size(__VA_ARGS__, buffer(scratch), scratch, &size, &error); scratch = error.needed) \
        if (error.buffer != KMPS_BUFFER_MEMORY || error.needed <= scratch) abort()

static void tight(void) {
    const kmps_model *left = ring(600, 0.1), *right = ring(600, 0.2), *made;
    const kmps_dfa *dfa = NULL;
    const size_t ends[] = {2};
    size_t size = 0, scratch, worst = 0;
    kmps_comparison found;
    double logp;
    TIGHT(kmps_model_product, left, right);
    OK(kmps_model_product_size(left, right, &worst, &error));
    CHECK(size < worst / 100 && scratch < size);
    OK(kmps_model_product(left, right, buffer(size), size, &made, &error));
    SHORT(MEMORY, kmps_model_product(left, right, buffer(size), size - 1, &made, &error));

    OK(kmps_dfa_hamming(left, "abababab", 8, 2, buffer(ROOM), ROOM, &dfa, &error));
    TIGHT(kmps_model_restrict, left, dfa);
    OK(kmps_model_restrict(left, dfa, buffer(size), size, &made, &error));
    SHORT(MEMORY, kmps_model_restrict(left, dfa, buffer(size), size - 1, &made, &error));
    TIGHT(kmps_language_probability, left, dfa);
    OK(kmps_language_probability(left, dfa, buffer(size), size, &logp, &error));
    SHORT(MEMORY, kmps_language_probability(left, dfa, buffer(size), size - 1, &logp, &error));

    TIGHT(kmps_compare_equivalence, left, right, NULL);
    OK(kmps_compare_equivalence(left, right, NULL, buffer(size), size, &found.equivalence, &error));
    TIGHT(kmps_compare_sample, left, 1);
    OK(kmps_compare_sample(left, "ab", ends, 1, NULL, buffer(size), size, &found, &error));
    TIGHT(kmps_compare_models, left, right, NULL);
    OK(kmps_compare_models_size(left, right, &worst, &error));
    CHECK(size < worst / 50);
    OK(kmps_compare_models(left, right, NULL, buffer(size), size, &found, &error));
    CHECK(found.kl_bits.kind == KMPS_MEASURE_EXACT);
}

int main(void) {
    const kmps_model *model = parse(MODEL);
    short_buffers(model);
    struct_sizes(model);
    recommended(model);
    recommended_for_other_searches();
    tight();
    return finish("sizes");
}
