/* Scans with an image of examples-c/firmware/target.pfa, and prints the best match.
 * It is both C and C++. */
#include <stdio.h>

#include "kmps.h"
#include "target.h"

static uint64_t pattern_memory[TARGET_PATTERN_SIZE / 8], stream_memory[TARGET_STREAM_SIZE / 8];
static kmps_match best;

static int32_t keep_best(void *context, const kmps_match *found) {
    (void)context;
    if (best.end == 0 || found->logp > best.logp) best = *found;
    return 0;
}

int main(void) {
    static const char bases[] = "CCGATTACAGTT";
    const kmps_pattern *pattern;
    kmps_stream *stream;
    if (kmps_pattern_load_full(target_image, sizeof target_image, pattern_memory, sizeof pattern_memory, &pattern, NULL) ||
        kmps_stream_init(pattern, stream_memory, sizeof stream_memory, &stream, NULL) ||
        kmps_stream_feed(stream, bases, sizeof bases - 1, keep_best, NULL, NULL, NULL))
        return 1;
    printf("%d %d %.3f\n", (int)best.start, (int)best.end, best.logp);
    return 0;
}
