/* Writing and loading images. */
#include "check.h"

static const char MODEL[] = "alphabet a b\n initial s 1\n"
                            "arc s a s 0.5\n arc s b s 0.25\n final s 0.25\n";
static const char TEXT[] = "aabaxaaaaaaaabbab";
#define THRESHOLD 0.001

typedef struct {
    unsigned char *bytes;
    size_t length;
} image;

typedef kmps_status loader(const void *, size_t, void *, size_t, const kmps_pattern **,
                           kmps_error *);

static const kmps_pattern *compile(const kmps_model *model, uint32_t table_bytes) {
    kmps_scan_options options = {0};
    const kmps_pattern *pattern = NULL;
    options.struct_size = sizeof options;
    options.engine = KMPS_ENGINE_TABLE;
    options.table_bytes = table_bytes;
    OK(kmps_pattern_compile(model, THRESHOLD, &options, buffer(1 << 18), 1 << 18, &pattern, &error));
    return pattern;
}

static image image_of(const kmps_model *model, const kmps_pattern *pattern) {
    image made = {NULL, 0};
    size_t size = 0;
    OK(kmps_image_size(model, pattern, &size, &error));
    FAILS(BUFFER_TOO_SMALL,
          kmps_image_write(model, pattern, buffer(size - 1), size - 1, &made.length, &error));
    CHECK(error.needed == size);
    made.bytes = buffer(size);
    OK(kmps_image_write(model, pattern, made.bytes, size, &made.length, &error));
    CHECK(made.length == size);
    return made;
}

static uint64_t count(const kmps_pattern *pattern) {
    kmps_stream *stream = NULL;
    uint64_t matches = 0;
    size_t size = 0;
    OK(kmps_stream_size(pattern, &size, &error));
    OK(kmps_stream_init(pattern, buffer(size), size, &stream, &error));
    OK(kmps_stream_count(stream, TEXT, strlen(TEXT), &matches, &error));
    return matches;
}

static uint64_t count_by_definition(void) {
    uint64_t matches = 0;
    for (const char *start = TEXT; *start; start++) {
        double probability = 0.25;
        for (const char *end = start; *end == 'a' || *end == 'b'; end++) {
            probability *= *end == 'a' ? 0.5 : 0.25;
            matches += probability >= THRESHOLD;
        }
    }
    return matches;
}

static void test_model(image plain) {
    const size_t size = KMPS_MODEL_LOAD_SIZE;
    const kmps_model *model = NULL;
    void *memory = buffer(size), *moved = memcpy(misaligned(plain.length), plain.bytes, plain.length);
    double logp = 0;

    OK(kmps_model_load(plain.bytes, plain.length, buffer(size), size, &model, &error));
    OK(kmps_score_string(model, "ab", 2, buffer(1024), 1024, &logp, &error));
    CHECK_CLOSE(logp, log(0.5 * 0.25 * 0.25));

    FAILS(BUFFER_TOO_SMALL, kmps_model_load(plain.bytes, plain.length, memory, size - 1, &model, &error));
    CHECK(error.needed == size);
    FAILS(NULL_POINTER, kmps_model_load(NULL, plain.length, memory, size, &model, &error));
    FAILS(NULL_POINTER, kmps_model_load(plain.bytes, plain.length, NULL, size, &model, &error));
    FAILS(NULL_POINTER, kmps_model_load(plain.bytes, plain.length, memory, size, NULL, NULL));
    FAILS(MISALIGNED, kmps_model_load(moved, plain.length, memory, size, &model, &error));
    FAILS(MISALIGNED, kmps_model_load(plain.bytes, plain.length, misaligned(size), size, &model, &error));
    FAILS(INVALID_IMAGE, kmps_model_load(NULL, 0, memory, size, &model, &error));
    FAILS(INVALID_IMAGE, kmps_model_load(MODEL, sizeof MODEL, memory, size, &model, &error));
    for (size_t length = 1; length < plain.length; length++) {
        void *cut = memcpy(buffer(length), plain.bytes, length);
        FAILS(INVALID_IMAGE, kmps_model_load(cut, length, memory, size, &model, &error));
    }
}

static void test_pattern(loader *load, image stored, size_t size, const kmps_model *model) {
    const kmps_pattern *pattern = NULL;
    void *memory = buffer(size);
    image again;

    OK(load(stored.bytes, stored.length, buffer(size), size, &pattern, &error));
    CHECK(count(pattern) == count_by_definition());
    again = image_of(model, pattern);
    CHECK(again.length == stored.length && !memcmp(again.bytes, stored.bytes, again.length));

    FAILS(BUFFER_TOO_SMALL, load(stored.bytes, stored.length, memory, size - 1, &pattern, &error));
    CHECK(error.needed == size);
    FAILS(BUFFER_TOO_SMALL, load(stored.bytes, stored.length, NULL, 0, &pattern, &error));
    CHECK(error.needed == size);
    FAILS(NULL_POINTER, load(NULL, stored.length, memory, size, &pattern, &error));
    FAILS(NULL_POINTER, load(stored.bytes, stored.length, memory, size, NULL, &error));
    FAILS(MISALIGNED, load(stored.bytes, stored.length, misaligned(size), size, &pattern, &error));
    again.bytes[again.length - 1] ^= 1;
    FAILS(INVALID_IMAGE, load(again.bytes, again.length, memory, size, &pattern, &error));
    again = image_of(model, NULL);
    FAILS(UNSUPPORTED, load(again.bytes, again.length, memory, size, &pattern, &error));
}

static void test_bad_writes(const kmps_model *model, const kmps_pattern *pattern) {
    const kmps_model *other = parse("alphabet a\n initial s 1\n final s 1\n");
    void *memory = buffer(1 << 16);
    size_t size = 0;

    FAILS(NULL_POINTER, kmps_image_size(NULL, NULL, &size, &error));
    FAILS(NULL_POINTER, kmps_image_size(model, NULL, NULL, &error));
    FAILS(WRONG_HANDLE, kmps_image_size(model, (const kmps_pattern *)model, &size, &error));
    FAILS(INVALID_ARGUMENT, kmps_image_size(other, pattern, &size, &error));
    FAILS(NULL_POINTER, kmps_image_write(model, NULL, NULL, 1 << 16, &size, &error));
    FAILS(NULL_POINTER, kmps_image_write(model, NULL, memory, 1 << 16, NULL, &error));
    FAILS(WRONG_HANDLE, kmps_image_write((const kmps_model *)pattern, NULL, memory, 1 << 16, &size, &error));
}

int main(void) {
    const kmps_model *model = parse(MODEL);
    const kmps_pattern *pattern = compile(model, 0);
    image full = image_of(model, pattern), partial = image_of(model, compile(model, 600));

    CHECK(kmps_image_version() == KMPS_IMAGE_VERSION);
    test_model(image_of(model, NULL));
    test_pattern(kmps_pattern_load_full, full, KMPS_PATTERN_LOAD_FULL_SIZE, model);
    test_pattern(kmps_pattern_load, full, KMPS_PATTERN_LOAD_FULL_SIZE, model);
    test_pattern(kmps_pattern_load, partial, KMPS_PATTERN_LOAD_SIZE, model);
    test_bad_writes(model, pattern);
    FAILS(UNSUPPORTED, kmps_pattern_load_full(partial.bytes, partial.length, buffer(1024), 1024, &pattern, &error));
    return finish("image");
}
