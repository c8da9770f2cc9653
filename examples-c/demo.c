/* Scores, scans and repairs with one model, in buffers cut from one static pool. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "kmps.h"

/* The model of data/tag.pfa: GATT (with two variants), one or more CA, then GG. */
static const char MODEL[] =
    "alphabet A C G T\n initial start 1\n arc start G g 1\n arc g A ga 0.9\n arc g G ga 0.1\n"
    "arc ga T gat 1\n arc gat T repeat 0.8\n arc gat C repeat 0.2\n arc repeat C c 1\n"
    "arc c A repeat 0.6\n arc c A tail 0.4\n arc tail G last 1\n arc last G end 1\n final end 1\n";

/* Arrays of uint64_t are aligned as the library needs. */
static uint64_t pool[1 << 18];
static size_t words_taken;
static kmps_error error;

static void check(kmps_status status) {
    if (status == KMPS_OK) return;
    fprintf(stderr, "demo: %s\n", error.cause);
    exit(1);
}

static void *take(size_t size) {
    uint64_t *start = pool + words_taken;
    if (size > sizeof pool - 8 * words_taken) {
        fprintf(stderr, "demo: the pool has no room for %lu more bytes\n", (unsigned long)size);
        exit(1);
    }
    words_taken += (size + 7) / 8;
    return start;
}

static void score(const kmps_model *model, const char *text) {
    double logp;
    size_t size;
    check(kmps_scorer_size(model, &size, &error));
    check(kmps_score_string(model, text, strlen(text), take(size), size, &logp, &error));
    printf("score    %s  logp %.6f\n", text, logp);
}

static int32_t print_match(void *context, const kmps_match *match) {
    (void)context;
    printf("scan     %d to %d, strand %c  logp %.6f\n", (int)match->start, (int)match->end,
           match->reverse ? '-' : '+', match->logp);
    return 0; /* Anything else pauses the scan. */
}

/* The read arrives in two chunks, and a match may span them. */
static void scan(const kmps_model *model, const char *first, const char *second) {
    kmps_scan_options options = {.struct_size = sizeof options, .flags = KMPS_SCAN_BOTH_STRANDS};
    const kmps_pattern *pattern;
    kmps_stream *stream;
    size_t size;
    check(kmps_pattern_recommended_size(model, 0.01, &options, &size, &error));
    check(kmps_pattern_compile(model, 0.01, &options, take(size), size, &pattern, &error));
    check(kmps_stream_recommended_size(pattern, &size, &error));
    check(kmps_stream_init(pattern, take(size), size, &stream, &error));
    check(kmps_stream_feed(stream, first, strlen(first), print_match, NULL, NULL, &error));
    check(kmps_stream_feed(stream, second, strlen(second), print_match, NULL, NULL, &error));
}

static void repair(const kmps_model *model, const char *read) {
    kmps_nearest_options options = {.struct_size = sizeof options, .edits = 2};
    kmps_neighbor best;
    kmps_proof proof;
    size_t count, size;
    check(kmps_nearest_recommended_size(model, strlen(read), &options, &size, &error));
    check(kmps_nearest_find(model, read, strlen(read), &options, take(size), size, &best, 1, &count,
                            &proof, &error));
    if (count == 0) {
        printf("nearest  %s has no possible string within 2 edits\n", read);
        return;
    }
    printf("nearest  %s becomes %.*s  logp %.6f, %s\n", read, (int)best.length, best.string,
           best.logp, proof.exact ? "proved best" : "not proved");
}

int main(void) {
    const kmps_model *model;
    size_t size;
    check(kmps_model_parse_size(MODEL, sizeof MODEL - 1, &size, &error));
    check(kmps_model_parse(MODEL, sizeof MODEL - 1, NULL, take(size), size, &model, &error));
    score(model, "GATTCAGG");
    scan(model, "ACGGTTCAGGATACCTGT", "GTGAATCAT");
    repair(model, "GANTCACTGG");
    return 0;
}
