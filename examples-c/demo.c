/* Scores, scans and repairs with one model, in static buffers. */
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
static uint64_t model_memory[512], pattern_memory[8192], scratch[2048];
static kmps_error error;

static void check(kmps_status status) {
    if (status == KMPS_OK) return;
    fprintf(stderr, "demo: %s\n", error.cause);
    if (error.needed) fprintf(stderr, "demo: it needs %lu bytes\n", (unsigned long)error.needed);
    exit(1);
}

static void score(const kmps_model *model, const char *text) {
    double logp;
    check(kmps_score_string(model, text, strlen(text), scratch, sizeof scratch, &logp, &error));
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
    check(kmps_pattern_compile(model, 0.01, &options, pattern_memory, sizeof pattern_memory,
                               &pattern, &error));
    check(kmps_stream_init(pattern, scratch, sizeof scratch, &stream, &error));
    check(kmps_stream_feed(stream, first, strlen(first), print_match, NULL, NULL, &error));
    check(kmps_stream_feed(stream, second, strlen(second), print_match, NULL, NULL, &error));
}

static void repair(const kmps_model *model, const char *read) {
    kmps_nearest_options options = {.struct_size = sizeof options, .edits = 2};
    kmps_neighbor best;
    kmps_proof proof;
    size_t count;
    check(kmps_nearest_find(model, read, strlen(read), &options, scratch, sizeof scratch, &best, 1,
                            &count, &proof, &error));
    if (count == 0) {
        printf("nearest  %s has no possible string within 2 edits\n", read);
        return;
    }
    printf("nearest  %s becomes %.*s  logp %.6f, %s\n", read, (int)best.length, best.string,
           best.logp, proof.exact ? "proved best" : "not proved");
}

int main(void) {
    const kmps_model *model;
    check(kmps_model_parse(MODEL, sizeof MODEL - 1, NULL, model_memory, sizeof model_memory, &model,
                           &error));
    score(model, "GATTCAGG");
    scan(model, "ACGGTTCAGGATACCTGT", "GTGAATCAT");
    repair(model, "GANTCACTGG");
    return 0;
}
