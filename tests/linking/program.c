/* A program that must link beside the library. It is both C99 and C++11, and itself calls the
 * routines of libgcc and the C library that Rust has copies of.
 * With SECOND_RUST it calls another Rust library; with FATAL it makes the library stop; with HOOK it
 * has a fatal-error hook of its own. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "kmps.h"

static const char MODEL[] = "alphabet a b\n initial s 1\n"
                            "arc s a s 0.5\n arc s b t 0.25\n arc s b s 0.25\n final t 1\n";
static uint64_t memory[512], scratch[512], image[256], handle[KMPS_MODEL_LOAD_SIZE / 8];

#ifdef SECOND_RUST
double second_ratio(uint64_t above, uint64_t below);
#endif

#ifdef HOOK
void kmps_fatal_error(const char *file, size_t file_length, uint32_t line) {
    printf("hook: %.*s:%lu\n", (int)file_length, file ? file : "", (unsigned long)line);
    exit(42);
}
#endif

#define EXPECT(condition) \
    if (!(condition)) return printf("failed: %s\n", #condition), 1

int main(void) {
    volatile uint64_t large = UINT64_C(1) << 40, small = 3;
    volatile double half = 0.5;
    volatile size_t shift = 1;
    const kmps_model *model;
    kmps_error error;
    size_t length;
    double logp;
    char text[] = "xab";

    memmove(text, text + shift, 2 * shift);
    EXPECT(large / small % 10 == 5 && half * half / half + half == 1);
#ifdef SECOND_RUST
    EXPECT(second_ratio(small, 4) == 0.75);
#endif

    /* Structs, doubles and arguments on the stack all cross the boundary. */
    EXPECT(kmps_model_parse("\narc", 4, NULL, memory, sizeof memory, &model, &error) == KMPS_ERROR_SYNTAX);
    EXPECT(error.status == KMPS_ERROR_SYNTAX && error.line == 2 && error.state == KMPS_NO_STATE);
    EXPECT(!kmps_model_parse(MODEL, strlen(MODEL), NULL, memory, sizeof memory, &model, &error));
    EXPECT(!kmps_image_write(model, NULL, image, sizeof image, &length, &error));
    EXPECT(!kmps_model_load(image, length, handle, sizeof handle, &model, &error));
    {
        const kmps_pattern *pattern;
        EXPECT(kmps_pattern_compile(model, 1.5, NULL, scratch, sizeof scratch, &pattern, &error) == KMPS_ERROR_INVALID_ARGUMENT);
        EXPECT(error.value == 1.5);
    }
#ifdef FATAL
    /* Breaks the rule that an image stays unchanged. Its first 400 bytes hold the alphabet. */
    memset((char *)image + 400, 0x3F, length - 400);
#endif
    EXPECT(!kmps_score_string(model, text, 2, scratch, sizeof scratch, &logp, &error));
    EXPECT(logp > -2.0794415417 && logp < -2.0794415416); /* 1/8 */
    return 0;
}
