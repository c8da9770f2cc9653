/* Scans FASTA on both strands, in chunks, and prints the rows that `kmps scan` does.
 *
 *     scan_fasta MODEL.pfa P < genome.fa
 */
#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "kmps.h"

enum { CHUNK = 1 << 16, LONGEST_MATCH = 1 << 12 };

static char model_text[1 << 20];
/* They last as long as the program. */
static void *model_memory, *pattern_memory, *stream_memory;

static kmps_error error;
static kmps_stream *stream;
static char name[4096];

/* The library keeps no text for us, so each chunk follows the bases that a match may reach back to. */
static char history[LONGEST_MATCH + CHUNK];
static char *const chunk = history + LONGEST_MATCH;
static size_t chunk_length;
static uint64_t chunk_start;

static void fail(const char *what, const char *cause) {
    fprintf(stderr, "scan_fasta: %s: %s\n", what, cause);
    exit(1);
}

static void check(const char *what, kmps_status status) {
    if (status == KMPS_OK) return;
    if (error.line == 0) fail(what, error.cause);
    fprintf(stderr, "scan_fasta: %s: line %" PRIu32 ": %s\n", what, error.line, error.cause);
    exit(1);
}

/* malloc aligns as the library needs. */
static void *allocate(size_t size) {
    void *memory = malloc(size);
    if (!memory) fail("memory", "there is too little");
    return memory;
}

static char complement(char base) {
    static const char from[] = "ACGTUacgtu", to[] = "TGCAAtgcaa";
    const char *place = strchr(from, base);
    return place ? to[place - from] : base;
}

static int32_t print_match(void *context, const kmps_match *match) {
    const char *end = chunk + (match->end - chunk_start);
    size_t length = (size_t)(match->end - match->start), i;
    printf("%s\t%" PRIu64 "\t%" PRIu64 "\t", (const char *)context, match->start, match->end);
    for (i = 0; i < length; i++) {
        putchar(match->reverse ? complement(*(end - 1 - i)) : *(end - length + i));
    }
    printf(match->logp == 0 ? "\t%.0f" : "\t%#.12g", match->logp);
    printf("\t%c\n", match->reverse ? '-' : '+');
    return 0;
}

static void scan_chunk(void) {
    check("scan", kmps_stream_feed(stream, chunk, chunk_length, print_match, name, NULL, &error));
    memmove(history, history + chunk_length, LONGEST_MATCH);
    chunk_start += chunk_length;
    chunk_length = 0;
}

/* Reads the rest of a header line, and keeps its first word. */
static void start_record(void) {
    size_t length = 0;
    int c = getchar();
    for (; c != EOF && !isspace(c); c = getchar()) {
        if (length + 1 == sizeof name) fail("input", "a record's name is too long");
        name[length++] = (char)c;
    }
    while (c != EOF && c != '\n') c = getchar();
    name[length] = '\0';
    chunk_start = 0;
    check("scan", kmps_stream_reset(stream, &error));
}

static const kmps_model *read_model(const char *path) {
    const kmps_model *model;
    size_t length, size;
    FILE *file = fopen(path, "rb");
    if (!file) fail(path, "cannot be opened");
    length = fread(model_text, 1, sizeof model_text, file);
    if (!feof(file)) fail(path, "cannot be read, or is too long");
    fclose(file);
    check(path, kmps_model_parse_size(model_text, length, &size, &error));
    model_memory = allocate(size);
    check(path, kmps_model_parse(model_text, length, NULL, model_memory, size, &model, &error));
    return model;
}

/* Less memory than is recommended would give the same matches, more slowly. */
static void open_stream(const char *path, double threshold) {
    kmps_scan_options options = {.struct_size = sizeof options, .flags = KMPS_SCAN_BOTH_STRANDS};
    const kmps_model *model = read_model(path);
    const kmps_pattern *pattern;
    kmps_pattern_info info;
    size_t size;
    check(path, kmps_pattern_recommended_size(model, threshold, &options, &size, &error));
    pattern_memory = allocate(size);
    check(path, kmps_pattern_compile(model, threshold, &options, pattern_memory, size, &pattern,
                                     &error));
    check(path, kmps_pattern_describe(pattern, &info, &error));
    if (info.window > LONGEST_MATCH) fail(path, "matches may be too long to print");
    check(path, kmps_stream_recommended_size(pattern, &size, &error));
    stream_memory = allocate(size);
    check(path, kmps_stream_init(pattern, stream_memory, size, &stream, &error));
}

int main(int argc, char **argv) {
    char *rest = NULL;
    double threshold = argc == 3 ? strtod(argv[2], &rest) : 0;
    int c;
    if (!rest || *rest) {
        fputs("usage: scan_fasta MODEL.pfa P < genome.fa\n", stderr);
        return 2;
    }
    open_stream(argv[1], threshold);

    while ((c = getchar()) != EOF) {
        if (c == '>' || chunk_length == CHUNK) scan_chunk();
        if (c == '>') {
            start_record();
        } else if (!isspace(c)) {
            chunk[chunk_length++] = (char)c;
        }
    }
    scan_chunk();
    if (ferror(stdin)) fail("input", "cannot be read");
    if (fflush(stdout) != 0 || ferror(stdout)) fail("output", "cannot be written");
    return 0;
}
