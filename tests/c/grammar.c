/* Grammars. */
#include "check.h"

static const char *const TEXT = "S -> S S 0.4 | W 0.6\nW -> ab 1\n";

static const kmps_grammar *load(void) {
    const kmps_grammar *grammar = NULL;
    size_t size = 0, length = strlen(TEXT);
    OK(kmps_grammar_parse_size(TEXT, length, &size, &error));
    FAILS(BUFFER_TOO_SMALL, kmps_grammar_parse(TEXT, length, NULL, NULL, 0, &grammar, &error));
    CHECK(error.needed == size);
    FAILS(BUFFER_TOO_SMALL,
          kmps_grammar_parse(TEXT, length, NULL, buffer(size / 2), size / 2, &grammar, &error));
    size = error.needed;
    FAILS(BUFFER_TOO_SMALL,
          kmps_grammar_parse(TEXT, length, NULL, buffer(size - 1), size - 1, &grammar, &error));
    FAILS(MISALIGNED, kmps_grammar_parse(TEXT, length, NULL, misaligned(size), size, &grammar, &error));
    FAILS(NULL_POINTER, kmps_grammar_parse(TEXT, length, NULL, buffer(size), size, NULL, &error));
    FAILS(NULL_POINTER, kmps_grammar_parse_size(NULL, 1, &size, &error));
    FAILS(SYNTAX, kmps_grammar_parse_size("S -> a 1\nS a", 12, &size, &error));
    CHECK(error.line == 2);
    OK(kmps_grammar_parse(TEXT, length, NULL, buffer(size), size, &grammar, &error));
    return grammar;
}

static void facts(const kmps_grammar *grammar) {
    kmps_grammar_info info;
    const char *name = NULL;
    char *codes = buffer(2), *text = buffer(5);
    size_t length = 0;
    OK(kmps_grammar_describe(grammar, &info, &error));
    CHECK(info.consistent && info.nonterminals == 2 && info.rules == 3 && info.symbols == 1);
    OK(kmps_grammar_name(grammar, 1, &name, &length, &error));
    CHECK(length == 1 && name[0] == 'W');
    OK(kmps_grammar_encode(grammar, "ab  ab", 6, codes, 2, &length, &error));
    OK(kmps_grammar_decode(grammar, codes, length, text, 5, &length, &error));
    CHECK(length == 5 && !memcmp(text, "ab ab", 5));

    FAILS(BUFFER_TOO_SMALL, kmps_grammar_decode(grammar, codes, 2, text, 4, &length, &error));
    FAILS(BUFFER_TOO_SMALL, kmps_grammar_encode(grammar, "ab ab", 5, codes, 1, &length, &error));
    FAILS(NULL_POINTER, kmps_grammar_decode(grammar, NULL, 2, text, 5, &length, &error));
    FAILS(NULL_POINTER, kmps_grammar_encode(grammar, "ab", 2, codes, 2, NULL, &error));
    FAILS(INVALID_ARGUMENT, kmps_grammar_name(grammar, 2, &name, &length, &error));
    FAILS(NULL_POINTER, kmps_grammar_name(grammar, 0, NULL, &length, &error));
    FAILS(NULL_POINTER, kmps_grammar_describe(grammar, NULL, &error));
    FAILS(WRONG_HANDLE, kmps_grammar_describe((const kmps_grammar *)text, &info, &error));
}

static void scores(const kmps_grammar *grammar) {
    static const char two[2] = {0, 0};
    kmps_grammar_score_options options = {sizeof options, 0, 1};
    kmps_parse_node *nodes = buffer(5 * sizeof *nodes);
    double logp = 0, prefix = 0;
    size_t size = 0, count = 0;
    void *scratch;
    OK(kmps_grammar_score_size(grammar, 2, &size, &error));
    scratch = buffer(size);
    OK(kmps_grammar_score(grammar, two, 2, NULL, scratch, size, &logp, &prefix, &error));
    CHECK_CLOSE(logp, log(0.4 * 0.36));
    CHECK_CLOSE(prefix, log(0.4));
    OK(kmps_grammar_score(grammar, NULL, 0, NULL, scratch, size, &logp, NULL, &error));
    CHECK(isinf(logp));
    OK(kmps_grammar_best_parse(grammar, two, 2, NULL, scratch, size, &logp, nodes, 5, &count, &error));
    CHECK_CLOSE(logp, log(0.4 * 0.36));
    CHECK(count == 5 && nodes[4].nonterminal == 1 && nodes[4].depth == 2 && nodes[4].start == 1);

    FAILS(BUFFER_TOO_SMALL, kmps_grammar_best_parse(grammar, two, 2, NULL, scratch, size, &logp,
                                                    nodes + 1, 4, &count, &error));
    CHECK(count == 5 && error.needed == 5);
    /* Less than the size asked for may work; if it does not, that is the size named. */
    for (count = 0; count < size; count += 61) {
        kmps_status status =
            kmps_grammar_score(grammar, two, 2, NULL, buffer(count), count, &logp, NULL, &error);
        CHECK(status == KMPS_OK ? fabs(logp - log(0.144)) < 1e-9 : error.needed == size);
    }
    FAILS(LIMIT, kmps_grammar_score(grammar, two, 2, &options, scratch, size, &logp, NULL, &error));
    FAILS(NULL_POINTER, kmps_grammar_score(grammar, two, 2, NULL, scratch, size, NULL, NULL, &error));
    FAILS(MISALIGNED,
          kmps_grammar_score(grammar, two, 2, NULL, misaligned(size), size, &logp, NULL, &error));
    FAILS(NULL_POINTER,
          kmps_grammar_best_parse(grammar, two, 2, NULL, scratch, size, &logp, NULL, 5, &count, &error));
    FAILS(NULL_POINTER, kmps_grammar_score_size(NULL, 2, &size, &error));
}

static void samples(const kmps_grammar *grammar) {
    kmps_sample_options options = {sizeof options, 0, 7, 3, 3};
    kmps_grammar_sampler *sampler = NULL;
    size_t size = 0, length = 0;
    char *out = buffer(3);
    OK(kmps_grammar_sampler_size(grammar, &options, &size, &error));
    FAILS(BUFFER_TOO_SMALL,
          kmps_grammar_sampler_init(grammar, &options, buffer(size - 1), size - 1, &sampler, &error));
    CHECK(error.needed == size);
    OK(kmps_grammar_sampler_init(grammar, &options, buffer(size), size, &sampler, &error));
    OK(kmps_grammar_sampler_draw(sampler, 0, out, 3, &length, &error));
    CHECK(length == 3 && !memcmp(out, "\0\0\0", 3));

    FAILS(LIMIT, kmps_grammar_sampler_draw(sampler, KMPS_SAMPLE_ONCE, out, 2, &length, &error));
    FAILS(NULL_POINTER, kmps_grammar_sampler_draw(sampler, 0, NULL, 3, &length, &error));
    FAILS(NULL_POINTER, kmps_grammar_sampler_init(grammar, NULL, buffer(size), size, NULL, &error));
    FAILS(NULL_POINTER, kmps_grammar_sampler_size(grammar, NULL, NULL, &error));
}

static void consensus(const kmps_grammar *grammar) {
    const kmps_ranking *ranking = NULL;
    kmps_ranked_string found;
    size_t size = 0;
    OK(kmps_grammar_consensus_size(grammar, NULL, &size, &error));
    FAILS(BUFFER_TOO_SMALL,
          kmps_grammar_consensus(grammar, NULL, buffer(size - 1), size - 1, &ranking, &error));
    CHECK(error.needed == size);
    OK(kmps_grammar_consensus(grammar, NULL, buffer(size), size, &ranking, &error));
    OK(kmps_ranking_get(ranking, 0, &found, &error));
    CHECK(found.length == 1 && found.proof.exact);
    CHECK_CLOSE(found.logp, log(0.6));

    FAILS(NULL_POINTER, kmps_grammar_consensus(grammar, NULL, buffer(size), size, NULL, &error));
    FAILS(WRONG_HANDLE, kmps_grammar_consensus_size((const kmps_grammar *)ranking, NULL, &size, &error));
}

int main(void) {
    const kmps_grammar *grammar = load();
    facts(grammar);
    scores(grammar);
    samples(grammar);
    consensus(grammar);
    return finish("grammar");
}
