/* Correction of whole records and of streams. */
#include "check.h"

static const char ALTERNATING[] = "alphabet a b\nendless\ninitial s 1\narc s a t 1\narc t b s 1\n";

static kmps_correct_options noise(double error_rate) {
    kmps_correct_options options;
    memset(&options, 0, sizeof options);
    options.struct_size = sizeof options;
    options.error_rate = error_rate;
    return options;
}

static kmps_corrector *make(const kmps_model *model, const kmps_correct_options *options) {
    kmps_corrector *corrector = NULL;
    size_t size = 0;
    OK(kmps_corrector_size(model, options, &size, &error));
    FAILS(BUFFER_TOO_SMALL,
          kmps_corrector_init(model, options, buffer(size - 1), size - 1, &corrector, &error));
    CHECK(error.needed == size);
    OK(kmps_corrector_init(model, options, buffer(size), size, &corrector, &error));
    return corrector;
}

static void expect(kmps_corrector *corrector, const char *observed, const char *original, double p) {
    size_t length = strlen(observed), needed = strlen(original);
    char *found = (char *)buffer(needed);
    kmps_correction result;
    FAILS(BUFFER_TOO_SMALL,
          kmps_corrector_finish(corrector, observed, length, found, needed - 1, &result, &error));
    CHECK(error.needed == needed);
    OK(kmps_corrector_finish(corrector, observed, length, found, needed, &result, &error));
    CHECK(result.consumed == length && result.length == needed && !memcmp(found, original, needed));
    CHECK_CLOSE(result.logp, log(p));
}

static void whole_records(const kmps_model *model) {
    static const double only_b_is_misread[] = {1, 0, 0.25, 0.75};
    kmps_correct_options options = noise(0.1);
    expect(make(model, &options), "abbb", "abab", 0.9 * 0.9 * 0.1 * 0.9);
    expect(make(model, NULL), "aNNb", "abab", 1);
    options = noise(0);
    options.deletion_rate = 0.5;
    expect(make(model, &options), "aa", "aba", 0.125);
    options = noise(0);
    options.insertion_rate = 0.5;
    expect(make(model, &options), "aa", "a", 0.0625);
    options = noise(0);
    options.confusion = only_b_is_misread;
    options.confusion_count = 4;
    expect(make(model, &options), "aa", "ab", 0.25);
}

static void stream(const kmps_model *model) {
    static const char observed[] = "abababbbabababab";
    kmps_correct_options options = noise(0.1);
    kmps_corrector *corrector = make(model, &options);
    kmps_correction part, rest;
    char original[16];
    OK(kmps_corrector_feed(corrector, "bbb", 3, original, 3, &part, &error));
    OK(kmps_corrector_reset(corrector, &error));
    FAILS(BUFFER_TOO_SMALL, kmps_corrector_feed(corrector, observed, 10, NULL, 0, &part, &error));
    OK(kmps_corrector_feed(corrector, observed, 10, original, 16, &part, &error));
    CHECK(part.consumed >= 5 && part.length == part.consumed);
    OK(kmps_corrector_finish(corrector, observed + part.consumed, 16 - part.consumed,
                             original + part.length, 16 - part.length, &rest, &error));
    CHECK(!memcmp(original, "abababababababab", 16));
    CHECK_CLOSE(rest.logp, 15 * log(0.9) + log(0.1));

    FAILS(NULL_POINTER, kmps_corrector_feed(corrector, NULL, 1, original, 16, &part, &error));
    FAILS(NULL_POINTER, kmps_corrector_finish(corrector, "a", 1, NULL, 1, &part, &error));
    FAILS(NULL_POINTER, kmps_corrector_finish(corrector, "a", 1, original, 1, NULL, &error));
    FAILS(NULL_POINTER, kmps_corrector_reset(NULL, &error));
    FAILS(WRONG_HANDLE, kmps_corrector_reset((kmps_corrector *)buffer(2048), &error));
}

static void bad_arguments(const kmps_model *model) {
    static const double matrix[] = {1, 0, 0};
    kmps_corrector *corrector = NULL;
    size_t size = 1 << 16;
    FAILS(NULL_POINTER, kmps_corrector_size(NULL, NULL, &size, &error));
    FAILS(NULL_POINTER, kmps_corrector_size(model, NULL, NULL, &error));
    FAILS(NULL_POINTER, kmps_corrector_init(model, NULL, buffer(size), size, NULL, &error));
    FAILS(MISALIGNED, kmps_corrector_init(model, NULL, misaligned(size), size, &corrector, &error));
    for (int fault = 0; fault < 4; fault++) {
        kmps_correct_options options = noise(fault == 0 ? NAN : 0);
        if (fault == 1) options.flags = 1;
        if (fault == 2) options.deletion_rate = 1;
        if (fault == 3) options.confusion = matrix, options.confusion_count = 3;
        FAILS(INVALID_ARGUMENT,
              kmps_corrector_init(model, &options, buffer(size), size, &corrector, &error));
    }
}

int main(void) {
    const kmps_model *model = parse(ALTERNATING);
    whole_records(model);
    stream(model);
    bad_arguments(model);
    return finish("correct");
}
