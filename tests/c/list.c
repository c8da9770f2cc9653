#include <stdint.h>

#include "check.h"

static const char WORDS[] = "form\t10\nfrog\t5\nfrom\nfrog\t4\n";
static const char BARCODES[] = "ACGT\nACCA\nTTTT\n";

static const kmps_model *parse_list(const char *text) {
    const kmps_model *model = NULL;
    size_t size = 0;
    OK(kmps_model_parse_list_size(text, strlen(text), &size, &error));
    OK(kmps_model_parse_list(text, strlen(text), buffer(size), size, &model, &error));
    return model;
}

static int is(const kmps_neighbor *found, const char *string, double share, size_t distance) {
    return found->length == strlen(string) && !memcmp(found->string, string, found->length) &&
           fabs(found->logp - log(share)) <= 1e-9 && found->distance == distance;
}

static void bad_lists(void) {
    static const char BAD[] = "a\t1\nb\tmany\n";
    const kmps_model *model;
    size_t size = 0;
    char *memory;

    FAILS(SYNTAX, kmps_model_parse_list_size(BAD, strlen(BAD), &size, &error));
    CHECK(error.line == 2);
    FAILS(INVALID_MODEL, kmps_model_parse_list(NULL, 0, buffer(4096), 4096, &model, &error));
    OK(kmps_model_parse_list_size(WORDS, strlen(WORDS), &size, &error));
    FAILS(BUFFER_TOO_SMALL, kmps_model_parse_list(WORDS, strlen(WORDS), NULL, 0, &model, &error));
    CHECK(error.needed == size);
    memory = memcpy(buffer(size), WORDS, sizeof WORDS);
    FAILS(INVALID_ARGUMENT, kmps_model_parse_list(memory, strlen(WORDS), memory, size, &model, &error));
}

static void metrics_and_ranks(void) {
    const kmps_model *model = parse_list(WORDS);
    const kmps_searcher *searcher;
    kmps_nearest_options options = {.struct_size = sizeof options, .edits = 1};
    kmps_neighbor best;
    kmps_proof proof;
    size_t least = 0, size = 0, count = 0;
    void *scratch;

    OK(kmps_searcher_size(model, &size, &error));
    OK(kmps_searcher_init(model, buffer(size), size, &searcher, &error));
    options.metric = KMPS_METRIC_OSA;
    OK(kmps_nearest_size(model, 4, &options, &least, &error));
    OK(kmps_nearest_recommended_size(model, 4, &options, &size, &error));
    CHECK(least < size);
    scratch = buffer(size);
    OK(kmps_searcher_find(searcher, "from", 4, &options, scratch, size, &best, 1, &count, &proof, &error));
    CHECK(count == 1 && proof.exact && is(&best, "form", 0.5, 1));

    /* A result lives in the scratch, so it cannot be the next text. */
    FAILS(INVALID_ARGUMENT,
          kmps_searcher_find(searcher, best.string, 4, &options, scratch, size, &best, 1, &count, &proof, &error));
    FAILS(INVALID_ARGUMENT,
          kmps_nearest_find(model, best.string, 4, &options, scratch, size, &best, 1, &count, &proof, &error));
    FAILS(INVALID_ARGUMENT,
          kmps_nearest_find(model, "from", 4, &options, scratch, size, scratch, 1, &count, &proof, &error));
    CHECK(is(&best, "form", 0.5, 1));
    FAILS(UNSUPPORTED,
          kmps_nearest_intersect(model, "from", 4, &options, scratch, size, &best, 1, &count, &proof, &error));

    options.metric = KMPS_METRIC_LEVENSHTEIN;
    OK(kmps_nearest_find(model, "from", 4, &options, buffer(least), least, &best, 1, &count, &proof, &error));
    CHECK(count == 1 && is(&best, "frog", 0.45, 1));
    options.metric = KMPS_METRIC_OSA | KMPS_RANK_DISTANCE;
    OK(kmps_nearest_find(model, "from", 4, &options, scratch, size, &best, 1, &count, &proof, &error));
    CHECK(count == 1 && is(&best, "from", 0.05, 0));
}

static void posterior(void) {
    static const uint8_t QUALITIES[] = {40, 40, 20, 10};
    const kmps_model *model = parse_list(BARCODES);
    kmps_nearest_options options = {.struct_size = sizeof options, .edits = 1, .top = 2};
    kmps_noise noise = {.struct_size = sizeof noise, .error_rate = 0.05};
    kmps_neighbor found[2];
    kmps_proof proof;
    double shares[2];
    size_t size = 0, count = 0;
    void *scratch;

    OK(kmps_nearest_posterior_size(model, 4, &options, &size, &error));
    scratch = buffer(size);
#define POSTERIOR(shares, capacity) \
    kmps_nearest_posterior(model, "ACGA", 4, &options, &noise, scratch, size, found, shares, capacity, &count, &proof, &error)
    OK(POSTERIOR(shares, 2));
    CHECK(count == 2 && proof.exact && is(found, "ACCA", 1.0 / 3, 1));
    CHECK_CLOSE(shares[0], 0.5);

    noise.qualities = QUALITIES;
    noise.quality_count = 4;
    OK(POSTERIOR(shares, 2));
    CHECK(count == 2 && is(found, "ACGT", 1.0 / 3, 1));
    CHECK_CLOSE(shares[0], 0.99 * 0.1 / (0.99 * 0.1 + 0.01 * 0.9));

    FAILS(BUFFER_TOO_SMALL, POSTERIOR(shares, 1));
    CHECK(error.needed == 2);
    FAILS(NULL_POINTER, POSTERIOR(NULL, 2));
    FAILS(INVALID_ARGUMENT, POSTERIOR(scratch, 2));
    noise.quality_count = 3;
    FAILS(INVALID_ARGUMENT, POSTERIOR(shares, 2));
}

static void correct(void) {
    const kmps_model *model = parse_list(BARCODES);
    kmps_correct_options options = {.struct_size = sizeof options, .error_rate = 0.05};
    kmps_corrector *corrector;
    kmps_correction result;
    char record[] = "TTAT", original[4], *memory;
    size_t size = 0;

    OK(kmps_corrector_size(model, &options, &size, &error));
    memory = buffer(size);
    OK(kmps_corrector_init(model, &options, memory, size, &corrector, &error));
    FAILS(INVALID_ARGUMENT, kmps_corrector_finish(corrector, record, 4, record, 4, &result, &error));
    FAILS(INVALID_ARGUMENT, kmps_corrector_feed(corrector, record, 4, memory + 2048, 4, &result, &error));
    FAILS(INVALID_ARGUMENT, kmps_corrector_finish(corrector, memory + 2048, 4, original, 4, &result, &error));
    OK(kmps_corrector_finish(corrector, record, 4, original, 4, &result, &error));
    CHECK(result.length == 4 && !memcmp(original, "TTTT", 4));
}

static void strip(void) {
    const kmps_model *named = parse("alphabet a\ninitial a_long_name 1\nfinal a_long_name 1\n"), *bare;
    size_t before = 0, after = 0;

    OK(kmps_model_strip(named, buffer(KMPS_MODEL_LOAD_SIZE), KMPS_MODEL_LOAD_SIZE, &bare, &error));
    OK(kmps_image_size(named, NULL, &before, &error));
    OK(kmps_image_size(bare, NULL, &after, &error));
    CHECK(after < before);
    FAILS(BUFFER_TOO_SMALL, kmps_model_strip(named, NULL, 0, &bare, &error));
    CHECK(error.needed == KMPS_MODEL_LOAD_SIZE);
}

int main(void) {
    bad_lists();
    metrics_and_ranks();
    posterior();
    correct();
    strip();
    return finish("list");
}
