#include <stdint.h>

#include "check.h"

/* Says "a" with 1/2, "b" with 1/4 and "c" with 1/8, by two states that behave alike. */
static const char MODEL[] = "alphabet a b c\ninitial s 1\nfinal s 1/8\nfinal t 1/8\n"
                            "arc s a s 1/4\narc s a t 1/4\narc s b s 1/4\narc s c t 1/8\n"
                            "arc t a t 1/2\narc t b s 1/4\narc t c s 1/8\n";

typedef kmps_status size_call(const kmps_model *, size_t, const kmps_nearest_options *, size_t *,
                              kmps_error *);
typedef kmps_status find_call(const kmps_model *, const char *, size_t,
                              const kmps_nearest_options *, void *, size_t, kmps_neighbor *, size_t,
                              size_t *, kmps_proof *, kmps_error *);

static const kmps_model *model;
static const kmps_searcher *searcher;

/* Passes on the prepared model for the real one, and anything else as it is. */
static kmps_status find_prepared(const kmps_model *handle, const char *text, size_t length,
                                 const kmps_nearest_options *options, void *scratch, size_t size,
                                 kmps_neighbor *neighbors, size_t capacity, size_t *count,
                                 kmps_proof *proof, kmps_error *failure) {
    const void *swapped = handle == model ? (const void *)searcher : handle ? model : NULL;
    return kmps_searcher_find(swapped, text, length, options, scratch, size, neighbors, capacity,
                              count, proof, failure);
}

static int is(const kmps_neighbor *found, const char *string, double odds, size_t distance) {
    return found->length == strlen(string) && !memcmp(found->string, string, found->length) &&
           fabs(found->logp + log(odds)) <= 1e-9 && found->distance == distance;
}

/* `tight` says that the size is also the least accepted. */
static void test_method(size_call *measure, find_call *find, int tight) {
    const kmps_model *wrong = (const kmps_model *)searcher;
    kmps_nearest_options options = {sizeof options, KMPS_METRIC_LEVENSHTEIN, 1, 3, 0.0, 0}, bad;
    kmps_neighbor *found = buffer(3 * sizeof *found);
    kmps_proof proof;
    size_t size = 0, count = 0, n;
    void *scratch;

    OK(measure(model, 2, &options, &size, &error));
    scratch = buffer(size);
    OK(find(model, "bc", 2, &options, scratch, size, found, 3, &count, &proof, &error));
    CHECK(count == 3 && proof.exact == 1);
    CHECK(is(found, "b", 32, 1) && is(found + 1, "c", 64, 1) && is(found + 2, "ba", 64, 1));
    OK(find(model, "NN", 2, &options, scratch, size, found, 3, &count, &proof, &error));
    CHECK(count == 0 && proof.exact == 1);
    OK(find(model, NULL, 0, NULL, scratch, size, found, 1, &count, &proof, NULL));
    CHECK(count == 1 && is(found, "", 8, 0));

    bad = options, bad.threshold = 1.0 / 32;
    OK(find(model, "bc", 2, &bad, scratch, size, found, 3, &count, &proof, &error));
    CHECK(count == 1);
    bad = options, bad.budget = 1;
    OK(find(model, "bc", 2, &bad, scratch, size, found, 3, &count, &proof, &error));
    CHECK(proof.exact == 0 && proof.log_bound >= -log(32));

    n = tight ? size - 1 : 64;
    FAILS(BUFFER_TOO_SMALL,
          find(model, "bc", 2, &options, buffer(n), n, found, 3, &count, &proof, &error));
    CHECK(error.needed == size);
    FAILS(BUFFER_TOO_SMALL, find(model, "bc", 2, &options, NULL, 0, found, 3, &count, &proof, NULL));
    FAILS(BUFFER_TOO_SMALL,
          find(model, "bc", 2, &options, scratch, size, found, 2, &count, &proof, &error));
    CHECK(error.needed == 3);

    FAILS(NULL_POINTER, measure(NULL, 2, &options, &n, &error));
    FAILS(NULL_POINTER, measure(model, 2, &options, NULL, &error));
    FAILS(WRONG_HANDLE, measure(wrong, 2, &options, &n, &error));
    OK(measure(model, SIZE_MAX, &options, &n, &error));
    CHECK(n == SIZE_MAX);
    FAILS(NULL_POINTER, find(NULL, "b", 1, NULL, scratch, size, found, 1, &count, &proof, &error));
    FAILS(WRONG_HANDLE, find(wrong, "b", 1, NULL, scratch, size, found, 1, &count, &proof, &error));
    FAILS(NULL_POINTER, find(model, NULL, 1, NULL, scratch, size, found, 1, &count, &proof, &error));
    FAILS(NULL_POINTER, find(model, "b", 1, NULL, NULL, size, found, 1, &count, &proof, &error));
    FAILS(NULL_POINTER, find(model, "b", 1, NULL, scratch, size, NULL, 1, &count, &proof, &error));
    FAILS(NULL_POINTER, find(model, "b", 1, NULL, scratch, size, found, 1, NULL, &proof, &error));
    FAILS(NULL_POINTER, find(model, "b", 1, NULL, scratch, size, found, 1, &count, NULL, &error));
    FAILS(MISALIGNED,
          find(model, "b", 1, NULL, misaligned(size), size, found, 1, &count, &proof, &error));
    for (n = 0; n < 4; n++) {
        bad = options;
        if (n == 0) bad.struct_size = 0;
        if (n == 1) bad.metric = 2;
        if (n == 2) bad.threshold = NAN;
        if (n == 3) bad.threshold = 1.5;
        FAILS(INVALID_ARGUMENT,
              find(model, "b", 1, &bad, scratch, size, found, 3, &count, &proof, &error));
    }
}

static void test_preparation(void) {
    size_t size = 0;
    OK(kmps_searcher_size(model, &size, &error));
    FAILS(NULL_POINTER, kmps_searcher_size(NULL, &size, &error));
    FAILS(NULL_POINTER, kmps_searcher_size(model, NULL, &error));
    FAILS(BUFFER_TOO_SMALL,
          kmps_searcher_init(model, buffer(size - 1), size - 1, &searcher, &error));
    CHECK(error.needed == size);
    FAILS(NULL_POINTER, kmps_searcher_init(NULL, buffer(size), size, &searcher, &error));
    FAILS(NULL_POINTER, kmps_searcher_init(model, buffer(size), size, NULL, &error));
    FAILS(MISALIGNED, kmps_searcher_init(model, misaligned(size), size, &searcher, &error));
    OK(kmps_searcher_init(model, buffer(size), size, &searcher, &error));
}

int main(void) {
    model = parse(MODEL);
    test_preparation();
    test_method(kmps_nearest_size, kmps_nearest_find, 1);
    test_method(kmps_nearest_size, find_prepared, 1);
    test_method(kmps_nearest_enumerate_size, kmps_nearest_enumerate, 1);
    test_method(kmps_nearest_intersect_size, kmps_nearest_intersect, 0);
    return finish("nearest");
}
