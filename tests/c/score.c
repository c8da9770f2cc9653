/* Scores. The model says "a" with 1/2 and "b" with 1/4, by two states that behave alike. */
#include "check.h"

static const char TEXT[] =
    "alphabet a b\ninitial s 1\nfinal s 1/4\nfinal t 1/4\n"
    "arc s a s 1/8\narc s a t 3/8\narc s b s 1/4\narc t a t 1/2\narc t b s 1/4\n";

typedef kmps_status size_query(const kmps_model *, size_t *, kmps_error *);
typedef kmps_status scorer_init(const kmps_model *, void *, size_t, kmps_scorer **, kmps_error *);

static size_t size_of(size_query *query, const kmps_model *model) {
    size_t size = 0;
    FAILS(NULL_POINTER, query(NULL, &size, &error));
    FAILS(NULL_POINTER, query(model, NULL, &error));
    FAILS(WRONG_HANDLE, query(buffer(8), &size, &error));
    OK(query(model, &size, &error));
    return size;
}

static void scorer(const kmps_model *model, size_query *query, scorer_init *init, double of_ab) {
    size_t size = size_of(query, model);
    kmps_scorer *made = NULL;
    double logp = 0, forward[3];
    FAILS(BUFFER_TOO_SMALL, init(model, buffer(size - 1), size - 1, &made, &error));
    CHECK(error.needed == size);
    FAILS(MISALIGNED, init(model, misaligned(size), size, &made, &error));
    FAILS(NULL_POINTER, init(model, buffer(size), size, NULL, &error));
    OK(init(model, buffer(size), size, &made, &error));

    OK(kmps_scorer_feed(made, "N", 1, &error));
    OK(kmps_scorer_result(made, &logp, NULL, 0, &error));
    CHECK(logp == -INFINITY);
    OK(kmps_scorer_reset(made, &error));
    OK(kmps_scorer_feed(made, "a", 1, &error));
    OK(kmps_scorer_feed(made, NULL, 0, &error));
    FAILS(NULL_POINTER, kmps_scorer_feed(made, NULL, 1, &error));
    OK(kmps_scorer_feed(made, "b", 1, &error));
    OK(kmps_scorer_result(made, &logp, forward, 3, &error));
    CHECK_CLOSE(logp, log(of_ab));
    CHECK(isfinite(forward[0]) && forward[1] == -INFINITY && forward[2] == -INFINITY);

    FAILS(NULL_POINTER, kmps_scorer_result(made, NULL, NULL, 0, &error));
    FAILS(WRONG_HANDLE, kmps_scorer_reset((kmps_scorer *)model, &error));
    FAILS(WRONG_HANDLE, kmps_scorer_feed((kmps_scorer *)model, "a", 1, &error));
    FAILS(WRONG_HANDLE, query((const kmps_model *)made, &size, &error));
}

static void whole_strings(const kmps_model *model) {
    size_t size = size_of(kmps_scorer_size, model);
    double logp = 0, from_state[2];
    uint32_t path[3];
    void *scratch = buffer(size);
    OK(kmps_score_string(model, NULL, 0, scratch, size, &logp, &error));
    CHECK_CLOSE(logp, log(0.25));
    FAILS(BUFFER_TOO_SMALL, kmps_score_string(model, "a", 1, scratch, size - 1, &logp, &error));
    FAILS(NULL_POINTER, kmps_score_string(model, "a", 1, scratch, size, NULL, &error));
    CHECK(size_of(kmps_scorer_fast_size, model) >= size);

    scratch = buffer(size = size_of(kmps_score_backward_size, model));
    OK(kmps_score_backward(model, "ab", 2, scratch, size, &logp, from_state, 2, &error));
    CHECK_CLOSE(logp, log(1.0 / 32));
    CHECK_CLOSE(from_state[1], log(1.0 / 32));
    FAILS(BUFFER_TOO_SMALL, kmps_score_backward(model, "ab", 2, scratch, size - 1, &logp, NULL, 0, &error));
    FAILS(BUFFER_TOO_SMALL, kmps_score_backward(model, "ab", 2, scratch, size, &logp, from_state, 1, &error));
    FAILS(NULL_POINTER, kmps_score_backward(model, "ab", 2, NULL, size, &logp, NULL, 0, &error));

    FAILS(NULL_POINTER, kmps_score_viterbi_size(model, 2, NULL, &error));
    OK(kmps_score_viterbi_size(model, SIZE_MAX, &size, &error));
    OK(kmps_score_viterbi_size(model, 2, &size, &error));
    scratch = buffer(size);
    OK(kmps_score_viterbi(model, "ab", 2, scratch, size, &logp, path, 3, &error));
    CHECK_CLOSE(logp, log(3.0 / 128));
    CHECK(path[0] == 0 && path[1] == 1 && path[2] == 0);
    FAILS(BUFFER_TOO_SMALL, kmps_score_viterbi(model, "ab", 2, scratch, size - 1, &logp, path, 3, &error));
    FAILS(BUFFER_TOO_SMALL, kmps_score_viterbi(model, "ab", 2, scratch, size, &logp, path, 2, &error));
    FAILS(MISALIGNED, kmps_score_viterbi(model, "ab", 2, scratch, size, &logp, misaligned(12), 3, &error));

    FAILS(NULL_POINTER, kmps_score_infix_size(NULL, 2, &size, &error));
    OK(kmps_score_infix_size(model, SIZE_MAX, &size, &error));
    CHECK(size == SIZE_MAX);
    OK(kmps_score_infix_size(model, 2, &size, &error));
    scratch = buffer(size);
    OK(kmps_score_infix(model, "ab", 2, scratch, size, &logp, &error));
    CHECK_CLOSE(logp, log(1.0 / 3));
    FAILS(BUFFER_TOO_SMALL, kmps_score_infix(model, "ab", 2, scratch, size - 1, &logp, &error));
    FAILS(UNSUPPORTED, kmps_score_infix(parse("alphabet a\nendless\ninitial s 1\narc s a s 1"), "a", 1,
                                        scratch, size, &logp, &error));
}

static void perplexity(void) {
    kmps_perplexity totals = {0};
    OK(kmps_perplexity_add(&totals, log(1.0 / 8), 1, &error));
    FAILS(INVALID_ARGUMENT, kmps_perplexity_add(&totals, NAN, 1, &error));
    FAILS(NULL_POINTER, kmps_perplexity_add(NULL, 0, 1, &error));
    OK(kmps_perplexity_add(&totals, log(1.0 / 32), 3, &error));
    CHECK(totals.strings == 2 && totals.symbols == 4);
    CHECK_CLOSE(totals.perplexity, 4);
}

int main(void) {
    const kmps_model *model = parse(TEXT);
    scorer(model, kmps_scorer_size, kmps_scorer_init, 1.0 / 32);
    scorer(model, kmps_scorer_affix_size, kmps_scorer_init_prefix, 1.0 / 8);
    scorer(model, kmps_scorer_affix_size, kmps_scorer_init_suffix, 1.0 / 8);
    whole_strings(model);
    perplexity();
    return finish("score");
}
