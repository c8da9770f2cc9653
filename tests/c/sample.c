/* Sampling and length bounds. */
#include "check.h"

static const char *const GEOMETRIC =
    "alphabet a b\ninitial s 1\narc s a s 3/8\narc s b s 3/8\nfinal s 1/4\n";

static void seeded_strings(const kmps_model *model) {
    static const char *const expected[] = {"a", "", "aba", "", "abbaabba", "b"};
    kmps_sample_options options = {sizeof options, 0, 42, 0, 0};
    kmps_sampler *sampler = NULL;
    size_t size = 0, length = 0, i;
    char *out = buffer(8);
    OK(kmps_sampler_size(model, &options, &size, &error));
    OK(kmps_sampler_init(model, &options, buffer(size), size, &sampler, &error));
    for (i = 0; i < 6; i++) {
        OK(kmps_sampler_draw(sampler, 0, out, 8, &length, &error));
        CHECK(length == strlen(expected[i]) && !memcmp(out, expected[i], length));
    }
    OK(kmps_sampler_draw(sampler, 0, NULL, 0, &length, &error));
    CHECK(length == 0);

    FAILS(NULL_POINTER, kmps_sampler_draw(NULL, 0, out, 8, &length, &error));
    FAILS(NULL_POINTER, kmps_sampler_draw(sampler, 0, NULL, 8, &length, &error));
    FAILS(NULL_POINTER, kmps_sampler_draw(sampler, 0, out, 8, NULL, &error));
    FAILS(INVALID_ARGUMENT, kmps_sampler_draw(sampler, 2, out, 8, &length, &error));
    FAILS(WRONG_HANDLE, kmps_sampler_draw((kmps_sampler *)model, 0, out, 8, &length, &error));
}

static void fixed_length(const kmps_model *model) {
    kmps_sample_options options = {sizeof options, 0, 0, 200, 200};
    kmps_sampler *sampler = NULL;
    size_t size = 0, length = 0;
    OK(kmps_sampler_size(model, &options, &size, &error));
    OK(kmps_sampler_init(model, &options, buffer(size), size, &sampler, &error));
    OK(kmps_sampler_draw(sampler, KMPS_SAMPLE_ONCE, buffer(200), 200, &length, &error));
    CHECK(length == 200);
    FAILS(LIMIT, kmps_sampler_draw(sampler, KMPS_SAMPLE_ONCE, buffer(199), 199, &length, &error));

    FAILS(BUFFER_TOO_SMALL,
          kmps_sampler_init(model, &options, buffer(size - 1), size - 1, &sampler, &error));
    CHECK(error.needed == size);
    FAILS(NULL_POINTER, kmps_sampler_size(NULL, NULL, &size, &error));
    FAILS(NULL_POINTER, kmps_sampler_size(model, NULL, NULL, &error));
    FAILS(NULL_POINTER, kmps_sampler_init(model, NULL, buffer(size), size, NULL, &error));
    FAILS(MISALIGNED, kmps_sampler_init(model, NULL, misaligned(size), size, &sampler, &error));
    options.max_length = 199;
    FAILS(INVALID_ARGUMENT, kmps_sampler_init(model, &options, buffer(size), size, &sampler, &error));
    options.max_length = UINT64_MAX;
    FAILS(BUFFER_TOO_SMALL, kmps_sampler_init(model, &options, buffer(size), size, &sampler, &error));
    options.flags = 1;
    FAILS(INVALID_ARGUMENT, kmps_sampler_size(model, &options, &size, &error));
}

static void lengths(const kmps_model *model) {
    kmps_lengths_options options = {sizeof options, 0, 0.01, 0, 0};
    kmps_lengths found;
    size_t size = 0;
    void *scratch;
    OK(kmps_lengths_size(model, &size, &error));
    scratch = buffer(size);
    OK(kmps_lengths_find(model, &options, scratch, size, &found, &error));
    CHECK_CLOSE(found.log_mass, 0);
    CHECK_CLOSE(found.mean, 3);
    CHECK_CLOSE(found.variance, 12);
    CHECK(found.chebyshev == 38 && found.state_count == 400);
    CHECK(found.tail == 16 && found.sampled >= 16 && found.window == 3);
    OK(kmps_lengths_find(model, NULL, scratch, size, &found, &error));
    CHECK(isinf(found.tail));

    FAILS(BUFFER_TOO_SMALL, kmps_lengths_find(model, NULL, scratch, size - 1, &found, &error));
    CHECK(error.needed == size);
    FAILS(NULL_POINTER, kmps_lengths_size(NULL, &size, &error));
    FAILS(NULL_POINTER, kmps_lengths_size(model, NULL, &error));
    FAILS(NULL_POINTER, kmps_lengths_find(model, NULL, scratch, size, NULL, &error));
    FAILS(MISALIGNED, kmps_lengths_find(model, NULL, misaligned(size), size, &found, &error));
    options.threshold = NAN;
    FAILS(INVALID_ARGUMENT, kmps_lengths_find(model, &options, scratch, size, &found, &error));
}

int main(void) {
    const kmps_model *model = parse(GEOMETRIC);
    seeded_strings(model);
    fixed_length(model);
    lengths(model);
    return finish("sample");
}
