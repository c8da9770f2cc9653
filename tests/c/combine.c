/* Constructions and DFAs: results, bad arguments, and buffers one byte short. */
#include "combine_checks.h"

/* Loses half of its mass, has two equal states, and one that cannot stop. */
static const char LOSSY[] = "alphabet a b\ninitial s 1\narc s a t 1/4\narc s b u 1/4\n"
                            "arc t a dead 0\nfinal t 1\nfinal u 1\n";
static const char COIN[] = "alphabet b a\ninitial s 1\narc s a s 1/2\narc s b s 1/4\nfinal s 1/4\n";
static const char OTHER[] = "alphabet x y\ninitial s 1\nfinal s 1\n";
static const char ONLY_A[] = "dfa\nalphabet a b\ninitial s\narc s a s\nfinal s\n";

static const kmps_model *lossy, *coin, *other, *result;
static const kmps_dfa *dfa;

static unsigned states(const kmps_model *model) {
    kmps_model_info info;
    OK(kmps_model_describe(model, &info, &error));
    return info.states;
}

/* The probability of one string is that of the language of the strings 0 edits from it. */
static double probability(const kmps_model *model, const char *string) {
    const kmps_dfa *only = NULL;
    size_t bytes = 0;
    double logp = 0;
    OK(kmps_dfa_hamming_size(model, string, strlen(string), 0, &bytes, &error));
    OK(kmps_dfa_hamming(model, string, strlen(string), 0, buffer(bytes), bytes, &only, &error));
    OK(kmps_language_probability_size(model, only, &bytes, &error));
    OK(kmps_language_probability(model, only, buffer(bytes), bytes, &logp, &error));
    return exp(logp);
}

/* For a function whose size query takes the same inputs. */
#define BUILD(FUNCTION, OUT, ...)                 \
    do {                                          \
        QUERY(FUNCTION, __VA_ARGS__);             \
        CHECK_MEMORY(FUNCTION, OUT, __VA_ARGS__); \
    } while (0)

/* Both FUNCTION and its size query refuse these inputs. */
#define BOTH_FAIL(STATUS, FUNCTION, OUT, ...)                                  \
    do {                                                                       \
        FAILS(STATUS, FUNCTION##_size(__VA_ARGS__, &size, &error));            \
        FAILS(STATUS, FUNCTION(__VA_ARGS__, buffer(4096), 4096, OUT, &error)); \
    } while (0)

static unsigned accepts(const char *string) {
    uint32_t accepted = 2;
    OK(kmps_dfa_accepts(dfa, string, strlen(string), &accepted, &error));
    return accepted;
}

static void dfas(void) {
    static const char forked[] = "alphabet a\ninitial s\narc s a s\narc s a t\n";
    uint32_t accepted;
    BUILD(kmps_dfa_hamming, &dfa, coin, "aab", 3, 1);
    CHECK(accepts("abb") && !accepts("bbb") && !accepts("aa"));
    BUILD(kmps_dfa_levenshtein, &dfa, coin, "aab", 3, 1);
    CHECK(accepts("abb") && accepts("aa") && !accepts("b"));
    BUILD(kmps_dfa_parse, &dfa, ONLY_A, strlen(ONLY_A));
    CHECK(accepts("") && accepts("aa") && !accepts("ab") && !accepts("?"));

    BOTH_FAIL(NULL_POINTER, kmps_dfa_hamming, &dfa, NULL, "a", 1, 1);
    BOTH_FAIL(NULL_POINTER, kmps_dfa_levenshtein, &dfa, coin, NULL, 1, 1);
    BOTH_FAIL(NULL_POINTER, kmps_dfa_parse, &dfa, NULL, 1);
    BOTH_FAIL(SYNTAX, kmps_dfa_parse, &dfa, "arc s", 5);
    FAILS(LIMIT, kmps_dfa_levenshtein(coin, "a", 1, SIZE_MAX, buffer(4096), 4096, &dfa, &error));
    FAILS(INVALID_MODEL, kmps_dfa_parse(forked, strlen(forked), buffer(4096), 4096, &dfa, &error));
    CHECK(error.line == 4);
    FAILS(WRONG_HANDLE, kmps_dfa_accepts((const kmps_dfa *)coin, "a", 1, &accepted, &error));
    FAILS(NULL_POINTER, kmps_dfa_accepts(dfa, NULL, 1, &accepted, &error));
    FAILS(NULL_POINTER, kmps_dfa_accepts(dfa, "a", 1, NULL, &error));
}

static void one_model(void) {
    BUILD(kmps_model_trim, &result, lossy);
    CHECK(states(lossy) == 4 && states(result) == 3);
    BUILD(kmps_model_minimize, &result, lossy);
    CHECK(states(result) == 2);
    CHECK_CLOSE(probability(result, "b"), 0.25);
    BUILD(kmps_model_normalize, &result, lossy);
    CHECK_CLOSE(probability(result, "b"), 0.5);

    BOTH_FAIL(NULL_POINTER, kmps_model_trim, &result, NULL);
    BOTH_FAIL(NULL_POINTER, kmps_model_normalize, &result, NULL);
    BOTH_FAIL(WRONG_HANDLE, kmps_model_minimize, &result, (const kmps_model *)dfa);
    /* Building over the input is refused, and leaves it whole. */
    FAILS(INVALID_ARGUMENT, kmps_model_trim(lossy, (void *)lossy, 512, &result, &error));
    CHECK(states(lossy) == 4);
}

static void mixtures(void) {
    kmps_mixture_part parts[2];
    parts[0].model = lossy, parts[0].weight = 3;
    parts[1].model = coin, parts[1].weight = 1;
    BUILD(kmps_model_mixture, &result, parts, 2);
    CHECK_CLOSE(probability(result, "a"), 0.75 / 4 + 0.25 / 8);
    FAILS(UNSUPPORTED, kmps_model_minimize(result, buffer(size), size, &result, &error));

    FAILS(INVALID_ARGUMENT, kmps_model_mixture(NULL, 0, buffer(size), size, &result, &error));
    parts[1].weight = NAN;
    FAILS(INVALID_ARGUMENT, kmps_model_mixture(parts, 2, buffer(size), size, &result, &error));
    parts[1].model = other, parts[1].weight = 1;
    FAILS(ALPHABET_MISMATCH, kmps_model_mixture(parts, 2, buffer(size), size, &result, &error));
    parts[1].model = NULL;
    BOTH_FAIL(NULL_POINTER, kmps_model_mixture, &result, parts, 2);
    BOTH_FAIL(NULL_POINTER, kmps_model_mixture, &result, NULL, 2);
}

static void products(void) {
    double logp = 0;
    BUILD(kmps_model_product, &result, lossy, coin);
    CHECK_CLOSE(probability(result, "a"), 0.25 / 8);
    BUILD(kmps_model_restrict, &result, coin, dfa);
    CHECK_CLOSE(probability(result, "aa"), 1.0 / 16);
    CHECK_CLOSE(probability(result, "b"), 0);
    BUILD(kmps_language_probability, &logp, coin, dfa);
    CHECK_CLOSE(logp, log(0.5));

    FAILS(ALPHABET_MISMATCH, kmps_model_product(coin, other, buffer(size), size, &result, &error));
    FAILS(ALPHABET_MISMATCH, kmps_model_restrict(other, dfa, buffer(size), size, &result, &error));
    BOTH_FAIL(NULL_POINTER, kmps_model_product, &result, coin, NULL);
    BOTH_FAIL(WRONG_HANDLE, kmps_model_restrict, &result, coin, (const kmps_dfa *)coin);
    BOTH_FAIL(NULL_POINTER, kmps_language_probability, &logp, NULL, dfa);
}

int main(void) {
    lossy = parse(LOSSY), coin = parse(COIN), other = parse(OTHER);
    dfas();
    one_model();
    mixtures();
    products();
    return finish("combine");
}
