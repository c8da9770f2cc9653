/* Motifs from C. One table of cases runs on the portable path and on this processor's vector path,
 * against a sum over every window; tests/aarch64.sh runs it on NEON. */
#include "check.h"

enum { MOST_MOTIFS = 5, MOST_COLUMNS = 60, LENGTH = 9000, MOST_HITS = 2 * MOST_MOTIFS * LENGTH };

static uint32_t seed = 1;
static uint32_t below(uint32_t bound) {
    seed = seed * 1664525u + 1013904223u;
    return (seed >> 8) % bound;
}

static const kmps_model *build(const double *counts, size_t columns) {
    const kmps_model *model = NULL;
    size_t size = 0;
    OK(kmps_motif_build_size("ACGT", 4, columns, &size, &error));
    OK(kmps_motif_build("ACGT", 4, counts, columns, 0.25, buffer(size), size, &model, &error));
    return model;
}

typedef struct {
    kmps_motif_hit hits[MOST_HITS];
    size_t count;
    uint32_t pause_one_in;
    int texts_agree;
} list;

static char text[LENGTH];
static list expected, found;

static int32_t keep(void *context, const kmps_motif_hit *hit) {
    list *into = context;
    if (into->count == MOST_HITS) abort();
    into->hits[into->count++] = *hit;
    into->texts_agree &= !memcmp(hit->text, text + hit->start, (size_t)(hit->end - hit->start));
    return into->pause_one_in && below(into->pause_one_in) == 0;
}

typedef struct {
    size_t count, columns[MOST_MOTIFS]; /* The longest first. */
    double pvalue;
    uint32_t strands;
} scan_case;

static const double background[4] = {0.3, 0.2, 0.15, 0.35};
static double counts[MOST_MOTIFS][MOST_COLUMNS][4], thresholds[MOST_MOTIFS];

static void expect_window(uint32_t motif, size_t columns, size_t end, uint32_t reverse) {
    static const char letters[] = "ACGTacgtACGU";
    kmps_motif_hit hit = {0};
    double null = 0;
    for (size_t column = 0; column < columns; column++) {
        const char *at = strchr(letters, text[reverse ? end - 1 - column : end - columns + column]);
        const double *cell = counts[motif][column];
        if (!at) return;
        long letter = reverse ? 3 - (at - letters) % 4 : (at - letters) % 4;
        hit.logp += log((cell[letter] + 0.25) / (cell[0] + cell[1] + cell[2] + cell[3] + 1));
        null += log(background[letter]);
    }
    if (hit.logp - null < thresholds[motif] - 1e-9) return;
    hit.start = end - columns, hit.end = end, hit.reverse = reverse, hit.motif = motif;
    expected.hits[expected.count++] = hit;
}

/* Makes the matrices, and a text with each one's consensus planted in it. */
static void prepare(const scan_case *c, const kmps_model **models) {
    for (size_t i = 0; i < LENGTH; i++) text[i] = below(200) ? "ACGTacgtACGU"[below(12)] : 'N';
    for (size_t motif = 0; motif < c->count; motif++) {
        char *site = text + 1000 * motif + below(900);
        kmps_motif_cutoff cutoff;
        size_t size = 0;
        for (size_t column = 0; column < c->columns[motif]; column++) {
            uint32_t best = below(4);
            for (int letter = 0; letter < 4; letter++) counts[motif][column][letter] = below(9);
            counts[motif][column][best] = 24 + below(40);
            site[column] = "ACGT"[best];
        }
        models[motif] = build(counts[motif][0], c->columns[motif]);
        OK(kmps_motif_threshold_size(models[motif], &size, &error));
        OK(kmps_motif_threshold(models[motif], c->pvalue, background, 4, buffer(size), size, &cutoff, &error));
        thresholds[motif] = cutoff.score;
    }
    expected.count = 0;
    for (size_t end = 1; end <= LENGTH; end++)
        for (uint32_t motif = 0; motif < c->count; motif++)
            for (uint32_t reverse = 0; reverse < c->strands && end >= c->columns[motif]; reverse++)
                expect_window(motif, c->columns[motif], end, reverse);
    CHECK(expected.count >= c->count);
}

static int found_the_expected(void) {
    for (size_t i = 0; i < found.count && i < expected.count; i++) {
        const kmps_motif_hit *a = found.hits + i, *b = expected.hits + i;
        if (a->start != b->start || a->end != b->end || a->reverse != b->reverse ||
            a->motif != b->motif || fabs(a->logp - b->logp) > 1e-9)
            return 0;
    }
    return found.count == expected.count && found.texts_agree;
}

static void run(const scan_case *c, const kmps_model **models, uint32_t path) {
    kmps_motifs_options options = {sizeof options, KMPS_MOTIFS_LOG_ODDS, background, 4};
    const kmps_motifs *motifs = NULL;
    kmps_motif_stream *stream = NULL;
    kmps_motifs_info info;
    size_t size = 0, consumed = 0;
    options.flags |= path | (c->strands == 2 ? KMPS_MOTIFS_BOTH_STRANDS : 0);
    OK(kmps_motifs_compile_size(models, c->count, &options, &size, &error));
    OK(kmps_motifs_compile(models, thresholds, c->count, &options, buffer(size), size, &motifs, &error));
    OK(kmps_motifs_describe(motifs, &info, &error));
    CHECK(info.longest == c->columns[0]);
#if defined(__aarch64__)
    CHECK(info.vectorised == !path);
#elif defined(__x86_64__)
    CHECK(info.vectorised == (!path && __builtin_cpu_supports("avx2")));
#endif
    OK(kmps_motif_stream_init(motifs, buffer(info.stream_size), info.stream_size, &stream, &error));
    void *scratch = buffer(info.scratch_size);
    for (int whole = 0; whole < 2; whole++) {
        kmps_status status = KMPS_OK;
        found.count = 0, found.texts_agree = 1, found.pause_one_in = whole ? 0 : 7;
        for (size_t done = 0; done < LENGTH && !status; done += consumed) {
            size_t length = whole ? LENGTH : below(400);
            if (length > LENGTH - done) length = LENGTH - done;
            status = kmps_motif_stream_feed(stream, text + done, length, keep, &found, scratch,
                                            info.scratch_size, &consumed, &error);
        }
        OK(status);
        CHECK(found_the_expected());
        OK(kmps_motif_stream_reset(stream, &error));
    }
}

static void every_path_runs_the_table(void) {
    static const scan_case table[] = {
        {1, {1}, 0.5, 1},   {1, {2}, 1.0, 2},    {1, {6}, 1e-4, 2},
        {1, {7}, 1e-2, 1},  {1, {16}, 1e-3, 2},  {1, {25}, 1e-4, 1},
        {1, {33}, 1e-2, 2}, {2, {60, 3}, 0.1, 2}, {5, {19, 12, 9, 8, 5}, 1e-3, 2},
    };
    for (size_t i = 0; i < sizeof table / sizeof *table; i++) {
        const kmps_model *models[MOST_MOTIFS];
        prepare(table + i, models);
        run(table + i, models, KMPS_MOTIFS_PORTABLE);
        run(table + i, models, 0);
    }
}

static const double gat[12] = {0, 0, 9, 0, 9, 0, 0, 0, 0, 0, 0, 9};
static const char loop[] = "alphabet a\ninitial s 1\narc s a s 0.5\nfinal s 0.5\n";

static void building(void) {
    const double negative[8] = {1, 1, 1, 1, 1, -1, 1, 1};
    const kmps_model *model = NULL;
    size_t size = 0, columns = 9;
    FAILS(NULL_POINTER, kmps_motif_build_size(NULL, 4, 3, &size, &error));
    FAILS(NULL_POINTER, kmps_motif_build_size("ACGT", 4, 3, NULL, &error));
    OK(kmps_motif_build_size("ACGT", 4, 3, &size, &error));
    void *memory = buffer(size);
    FAILS(BUFFER_TOO_SMALL, kmps_motif_build("ACGT", 4, gat, 3, 0, memory, size - 1, &model, &error));
    CHECK(error.needed == size);
    FAILS(MISALIGNED, kmps_motif_build("ACGT", 4, gat, 3, 0, misaligned(size), size, &model, &error));
    FAILS(NULL_POINTER, kmps_motif_build("ACGT", 4, NULL, 3, 0, memory, size, &model, &error));
    FAILS(NULL_POINTER, kmps_motif_build("ACGT", 4, gat, 3, 0, memory, size, NULL, &error));
    FAILS(INVALID_ARGUMENT, kmps_motif_build("ACGT", 4, gat, 0, 0, memory, size, &model, &error));
    FAILS(INVALID_ARGUMENT, kmps_motif_build("ACGT", 4, gat, SIZE_MAX, 0, memory, size, &model, &error));
    FAILS(INVALID_ARGUMENT, kmps_motif_build("", 0, gat, 3, 0, memory, size, &model, &error));
    FAILS(INVALID_ARGUMENT, kmps_motif_build("ACGT", 4, gat, 3, NAN, memory, size, &model, &error));
    FAILS(INVALID_MODEL, kmps_motif_build("ACGT", 4, negative, 2, 2, memory, size, &model, &error));
    CHECK(error.state == 1);

    model = build(gat, 3);
    FAILS(NULL_POINTER, kmps_motif_columns(NULL, &columns, &error));
    FAILS(NULL_POINTER, kmps_motif_columns(model, NULL, &error));
    OK(kmps_motif_columns(model, &columns, &error));
    CHECK(columns == 3);
    OK(kmps_motif_columns(parse(loop), &columns, &error));
    CHECK(columns == 0);
}

static void pvalues(void) {
    const kmps_model *model = build(gat, 3);
    const double with_zero[4] = {0.5, 0, 0.25, 0.25};
    kmps_motif_cutoff cutoff;
    size_t size = 0;
    FAILS(WRONG_HANDLE, kmps_motif_threshold_size(buffer(64), &size, &error));
    FAILS(NULL_POINTER, kmps_motif_threshold_size(model, NULL, &error));
    OK(kmps_motif_threshold_size(model, &size, &error));
    void *scratch = buffer(size);
    /* GAT, and the nine strings one letter from it. */
    OK(kmps_motif_threshold(model, 0.2, NULL, 0, scratch, size, &cutoff, &error));
    CHECK_CLOSE(cutoff.score, log(0.925 * 0.925 * 0.025 * 64));
    CHECK_CLOSE(cutoff.pvalue, 10.0 / 64);
    CHECK(cutoff.exact == 1);
    FAILS(BUFFER_TOO_SMALL, kmps_motif_threshold(model, 0.2, NULL, 0, scratch, size - 1, &cutoff, &error));
    FAILS(INVALID_ARGUMENT, kmps_motif_threshold(model, 0, NULL, 0, scratch, size, &cutoff, &error));
    FAILS(INVALID_ARGUMENT, kmps_motif_threshold(model, NAN, NULL, 0, scratch, size, &cutoff, &error));
    FAILS(INVALID_ARGUMENT, kmps_motif_threshold(model, 0.2, background, 3, scratch, size, &cutoff, &error));
    FAILS(INVALID_ARGUMENT, kmps_motif_threshold(model, 0.2, with_zero, 4, scratch, size, &cutoff, &error));
    FAILS(NULL_POINTER, kmps_motif_threshold(model, 0.2, NULL, 4, scratch, size, &cutoff, &error));
    FAILS(NULL_POINTER, kmps_motif_threshold(model, 0.2, NULL, 0, scratch, size, NULL, &error));
    FAILS(UNSUPPORTED, kmps_motif_threshold(parse(loop), 0.2, NULL, 0, scratch, size, &cutoff, &error));
}

static const kmps_motifs *compiling(void) {
    const kmps_model *models[3] = {build(gat, 3), parse(loop), NULL};
    const double p[2] = {0.5, 0.5}, bad = NAN;
    const kmps_motifs_options unknown = {sizeof unknown, 8, NULL, 0};
    const kmps_motifs_options no_odds = {sizeof no_odds, 0, background, 4};
    const kmps_motifs *motifs = NULL;
    size_t size = 0;
    FAILS(NULL_POINTER, kmps_motifs_compile_size(NULL, 1, NULL, &size, &error));
    FAILS(NULL_POINTER, kmps_motifs_compile_size(models, 3, NULL, &size, &error));
    FAILS(INVALID_ARGUMENT, kmps_motifs_compile_size(models, 1, &unknown, &size, &error));
    OK(kmps_motifs_compile_size(models, 1, NULL, &size, &error));
    void *memory = buffer(size);
    FAILS(BUFFER_TOO_SMALL, kmps_motifs_compile(models, p, 1, NULL, memory, size - 1, &motifs, &error));
    CHECK(error.needed == size);
    FAILS(UNSUPPORTED, kmps_motifs_compile(models, p, 2, NULL, memory, size, &motifs, &error));
    FAILS(INVALID_ARGUMENT, kmps_motifs_compile(models, p, 0, NULL, memory, size, &motifs, &error));
    FAILS(INVALID_ARGUMENT, kmps_motifs_compile(models, &bad, 1, NULL, memory, size, &motifs, &error));
    FAILS(INVALID_ARGUMENT, kmps_motifs_compile(models, p, 1, &no_odds, memory, size, &motifs, &error));
    FAILS(NULL_POINTER, kmps_motifs_compile(models, NULL, 1, NULL, memory, size, &motifs, &error));
    FAILS(NULL_POINTER, kmps_motifs_compile(models, p, 1, NULL, memory, size, NULL, &error));
    OK(kmps_motifs_compile(models, p, 1, NULL, memory, size, &motifs, &error));
    return motifs;
}

static void streaming(const kmps_motifs *motifs) {
    kmps_motif_stream *stream = NULL;
    kmps_motifs_info info;
    size_t consumed = 0;
    FAILS(WRONG_HANDLE, kmps_motifs_describe((const void *)parse(loop), &info, &error));
    FAILS(NULL_POINTER, kmps_motifs_describe(motifs, NULL, &error));
    OK(kmps_motifs_describe(motifs, &info, &error));
    size_t size = info.scratch_size;
    void *memory = buffer(info.stream_size), *scratch = buffer(size);
    FAILS(BUFFER_TOO_SMALL, kmps_motif_stream_init(motifs, memory, info.stream_size - 1, &stream, &error));
    FAILS(NULL_POINTER, kmps_motif_stream_init(NULL, memory, info.stream_size, &stream, &error));
    FAILS(NULL_POINTER, kmps_motif_stream_init(motifs, memory, info.stream_size, NULL, &error));
    OK(kmps_motif_stream_init(motifs, memory, info.stream_size, &stream, &error));
    FAILS(WRONG_HANDLE, kmps_motif_stream_reset((void *)motifs, &error));

    found.count = 0, found.pause_one_in = 1;
    OK(kmps_motif_stream_feed(stream, "cG", 2, keep, &found, scratch, size, &consumed, &error));
    /* No failure disturbs the stream. */
    FAILS(BUFFER_TOO_SMALL, kmps_motif_stream_feed(stream, "C", 1, keep, &found, scratch, size - 1, &consumed, &error));
    FAILS(MISALIGNED, kmps_motif_stream_feed(stream, "C", 1, keep, &found, misaligned(size), size, &consumed, &error));
    FAILS(NULL_POINTER, kmps_motif_stream_feed(NULL, "C", 1, keep, &found, scratch, size, &consumed, &error));
    FAILS(NULL_POINTER, kmps_motif_stream_feed(stream, NULL, 1, keep, &found, scratch, size, &consumed, &error));
    FAILS(NULL_POINTER, kmps_motif_stream_feed(stream, "C", 1, NULL, NULL, scratch, size, &consumed, &error));
    FAILS(NULL_POINTER, kmps_motif_stream_feed(stream, "C", 1, keep, &found, scratch, size, NULL, &error));
    OK(kmps_motif_stream_feed(stream, NULL, 0, keep, &found, scratch, size, &consumed, &error));
    OK(kmps_motif_stream_feed(stream, "ATGAT", 5, keep, &found, scratch, size, &consumed, &error));
    CHECK(consumed == 2 && found.count == 1 && found.hits[0].start == 1);
    CHECK_CLOSE(found.hits[0].logp, 3 * log(0.925));
}

int main(void) {
    every_path_runs_the_table();
    building();
    pvalues();
    streaming(compiling());
    return finish("motif");
}
