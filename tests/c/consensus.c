/* The most probable strings. */
#include "check.h"

/* The best path says "b", but two paths say "a". */
static const char *const TWO_WAYS = "alphabet a b\ninitial s 1\narc s a t 0.3\narc s a u 0.3\n"
                                    "arc s b u 0.4\nfinal t 1\nfinal u 1\n";

static const kmps_ranking *search(const kmps_model *model, const kmps_consensus_options *options) {
    const kmps_ranking *ranking = NULL;
    size_t size = 0;
    OK(kmps_consensus_size(model, options, &size, &error));
    FAILS(BUFFER_TOO_SMALL,
          kmps_consensus_search(model, options, buffer(size - 1), size - 1, &ranking, &error));
    CHECK(error.needed == size);
    OK(kmps_consensus_search(model, options, buffer(size), size, &ranking, &error));
    return ranking;
}

static void check_string(const kmps_ranking *ranking, size_t index, char letter, double probability) {
    kmps_ranked_string found;
    OK(kmps_ranking_get(ranking, index, &found, &error));
    CHECK(found.length == 1 && found.codes[0] == letter);
    CHECK_CLOSE(found.logp, log(probability));
}

static void each_method(const kmps_model *model) {
    kmps_consensus_options options = {sizeof options, KMPS_CONSENSUS_EXACT, 5, 0, 0, 0, 0, 0, 0};
    const kmps_ranking *ranking = search(model, &options);
    kmps_ranking_info info;
    OK(kmps_ranking_describe(ranking, &info, &error));
    CHECK(info.count == 2 && info.proof.exact && isnan(info.error_probability));
    check_string(ranking, 0, 'a', 0.6);
    check_string(ranking, 1, 'b', 0.4);

    options.budget = 1;
    OK(kmps_ranking_describe(search(model, &options), &info, &error));
    CHECK(info.count == 1 && !info.proof.exact && info.proof.log_bound >= log(0.6));

    options.budget = 0;
    options.method = KMPS_CONSENSUS_BEST_PATH;
    check_string(search(model, &options), 0, 'b', 0.4);

    options.top = 2;
    options.method = KMPS_CONSENSUS_SAMPLING;
    ranking = search(model, &options);
    OK(kmps_ranking_describe(ranking, &info, &error));
    CHECK(info.count == 2 && info.error_probability <= 0.001);
    check_string(ranking, 0, 'a', 0.6);
}

static void bad_arguments(const kmps_model *model) {
    kmps_consensus_options options = {sizeof options, 3, 0, 0, 0, 0, 0, 0, 0};
    const kmps_ranking *ranking = search(model, NULL), *other = NULL;
    size_t size = 1 << 16;
    void *memory = buffer(size);
    kmps_ranked_string found;
    kmps_ranking_info info;
    FAILS(INVALID_ARGUMENT, kmps_consensus_size(model, &options, &size, &error));
    FAILS(NULL_POINTER, kmps_consensus_size(NULL, NULL, &size, &error));
    FAILS(NULL_POINTER, kmps_consensus_size(model, NULL, NULL, &error));
    options.method = KMPS_CONSENSUS_EXACT;
    options.threshold = NAN;
    FAILS(INVALID_ARGUMENT, kmps_consensus_search(model, &options, memory, size, &other, &error));
    options.threshold = 0;
    options.min_length = UINT64_MAX;
    FAILS(BUFFER_TOO_SMALL, kmps_consensus_search(model, &options, memory, size, &other, &error));
    FAILS(NULL_POINTER, kmps_consensus_search(model, NULL, memory, size, NULL, &error));
    FAILS(NULL_POINTER, kmps_consensus_search(model, NULL, NULL, size, &other, &error));
    FAILS(MISALIGNED, kmps_consensus_search(model, NULL, misaligned(size), size, &other, &error));
    FAILS(INVALID_ARGUMENT, kmps_ranking_get(ranking, 1, &found, &error));
    FAILS(NULL_POINTER, kmps_ranking_get(ranking, 0, NULL, &error));
    FAILS(WRONG_HANDLE, kmps_ranking_get((const kmps_ranking *)model, 0, &found, &error));
    FAILS(NULL_POINTER, kmps_ranking_describe(NULL, &info, &error));
    FAILS(NULL_POINTER, kmps_ranking_describe(ranking, NULL, &error));
}

int main(void) {
    const kmps_model *model = parse(TWO_WAYS);
    each_method(model);
    bad_arguments(model);
    return finish("consensus");
}
