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

/* Compiles one motif in `memory`, and gives what a stream of it needs. */
static const kmps_motifs *compile_in(void *memory, size_t size, const kmps_model *model, const double *least,
                                     const kmps_motifs_options *options, kmps_motifs_info *info) {
    const kmps_motifs *motifs = NULL;
    OK(kmps_motifs_compile(&model, least, 1, options, memory, size, &motifs, &error));
    OK(kmps_motifs_describe(motifs, info, &error));
    return motifs;
}

static kmps_motif_stream *start(const kmps_motifs *motifs, void *memory, size_t size) {
    kmps_motif_stream *stream = NULL;
    OK(kmps_motif_stream_init(motifs, memory, size, &stream, &error));
    return stream;
}

enum { SET_SIZE = 1 << 14, STREAM_SIZE = 256, SCRATCH_SIZE = 1 << 15 };
static const double half = 0.5, longer[40][4] = {{1, 0, 0, 0}};

/* Over all 64 strings, the chance of a match on each strand is the one that its cutoff states. */
static void each_strand_has_its_own_threshold(void) {
    static const double a_rich[12] = {17, 1, 2, 0, 18, 1, 0, 1, 14, 3, 2, 1}, skew[4] = {0.1, 0.2, 0.3, 0.4};
    const uint32_t flags = KMPS_MOTIFS_LOG_ODDS | KMPS_MOTIFS_STRAND_THRESHOLDS;
    const kmps_motifs_options both = {sizeof both, flags | KMPS_MOTIFS_BOTH_STRANDS, skew, 4};
    const kmps_motifs_options one = {sizeof one, flags, skew, 4};
    const kmps_model *model = build(a_rich, 3);
    const kmps_motifs *motifs = NULL;
    void *scratch = buffer(SCRATCH_SIZE), *memory = buffer(SET_SIZE);
    kmps_motif_cutoff plus, minus;
    kmps_motifs_info info;
    double chance[2] = {0, 0};
    size_t consumed = 0;
    OK(kmps_motif_threshold(model, 0.1, skew, 4, scratch, SCRATCH_SIZE, &plus, &error));
    OK(kmps_motif_reverse_threshold(model, 0.1, skew, 4, scratch, SCRATCH_SIZE, &minus, &error));
    const double least[2] = {plus.score, minus.score};
    FAILS(INVALID_ARGUMENT, kmps_motifs_compile(&model, least, 1, &one, memory, SET_SIZE, &motifs, &error));
    motifs = compile_in(memory, SET_SIZE, model, least, &both, &info);
    kmps_motif_stream *stream = start(motifs, buffer(STREAM_SIZE), STREAM_SIZE);
    for (int n = 0; n < 64; n++) {
        const char string[3] = {"ACGT"[n / 16], "ACGT"[n / 4 % 4], "ACGT"[n % 4]};
        found.count = 0, found.pause_one_in = 0;
        OK(kmps_motif_stream_reset(stream, &error));
        OK(kmps_motif_stream_feed(stream, string, 3, keep, &found, scratch, SCRATCH_SIZE, &consumed, &error));
        for (size_t i = 0; i < found.count; i++) chance[found.hits[i].reverse] += skew[n / 16] * skew[n / 4 % 4] * skew[n % 4];
    }
    CHECK_CLOSE(chance[0], plus.pvalue);
    CHECK_CLOSE(chance[1], minus.pvalue);
    CHECK(plus.pvalue <= 0.1 && minus.pvalue <= 0.1 && minus.score > plus.score + 1);

    const kmps_model *unpaired = parse("alphabet x y\ninitial s 1\narc s x t 1\nfinal t 1\n");
    FAILS(INVALID_ARGUMENT, kmps_motif_reverse_threshold(unpaired, 0.1, NULL, 0, scratch, SCRATCH_SIZE, &minus, &error));
}

/* The text of a model brings a custom alphabet to C: S faces W, and `s` is no symbol. */
static void custom_complements_are_followed(void) {
    const kmps_model *model = parse("alphabet A T S W\ncomplements A T S W\naliases U T\n"
                                    "initial 0 1\narc 0 A 1 1\narc 1 S 2 1\nfinal 2 1\n");
    const kmps_motifs_options both = {sizeof both, KMPS_MOTIFS_BOTH_STRANDS, NULL, 0};
    kmps_motifs_info info;
    size_t consumed = 0;
    const kmps_motifs *motifs = compile_in(buffer(SET_SIZE), SET_SIZE, model, &half, &both, &info);
    found.count = 0, found.pause_one_in = 0;
    OK(kmps_motif_stream_feed(start(motifs, buffer(STREAM_SIZE), STREAM_SIZE), "STAsWU", 6, keep, &found,
                              buffer(SCRATCH_SIZE), SCRATCH_SIZE, &consumed, &error));
    CHECK(found.count == 1 && found.hits[0].start == 4 && found.hits[0].reverse == 1);
}

/* What a careless callback has within reach. */
static struct {
    enum { FEED_ITSELF, RESET_ITSELF, START_ANEW, RECOMPILE, SHARE_SCRATCH, OWN_SCRATCH } slip;
    const kmps_motifs *motifs;
    kmps_motif_stream *stream, *other;
    void *set_memory, *stream_memory, *scratch;
    kmps_status status;
    int calls;
} scene;

static int32_t slip(void *context, const kmps_motif_hit *hit) {
    kmps_motifs_info info;
    size_t consumed = 0;
    (void)context, (void)hit;
    if (scene.calls++) return 0;
    switch (scene.slip) {
    case RESET_ITSELF: scene.status = kmps_motif_stream_reset(scene.stream, NULL); break;
    case START_ANEW: start(scene.motifs, scene.stream_memory, STREAM_SIZE); break;
    case RECOMPILE: compile_in(scene.set_memory, SET_SIZE, build(longer[0], 40), &half, NULL, &info); break;
    default:
        scene.status = kmps_motif_stream_feed(scene.slip == FEED_ITSELF ? scene.stream : scene.other, "CCGATC", 6, keep,
                                              &found, scene.slip == SHARE_SCRATCH ? scene.scratch : buffer(SCRATCH_SIZE),
                                              SCRATCH_SIZE, &consumed, NULL);
    }
    return 0;
}

static kmps_status feed(const char *chunk, kmps_motif_callback callback) {
    size_t consumed = 0;
    return kmps_motif_stream_feed(scene.stream, chunk, strlen(chunk), callback, &found, scene.scratch, SCRATCH_SIZE,
                                  &consumed, &error);
}

static void set_the_scene(void) {
    kmps_motifs_info info;
    scene.set_memory = buffer(SET_SIZE), scene.stream_memory = buffer(STREAM_SIZE), scene.scratch = buffer(SCRATCH_SIZE);
    scene.motifs = compile_in(scene.set_memory, SET_SIZE, build(gat, 3), &half, NULL, &info);
    scene.stream = start(scene.motifs, scene.stream_memory, STREAM_SIZE);
    scene.other = start(scene.motifs, buffer(STREAM_SIZE), STREAM_SIZE);
    scene.calls = 0, scene.status = KMPS_OK, found.count = 0, found.pause_one_in = 0;
}

static void slips_in_a_callback_get_a_status(void) {
    static const struct {
        kmps_status inner, outer;
        int calls;
    } outcomes[] = {
        [FEED_ITSELF] = {KMPS_ERROR_IN_USE, KMPS_OK, 2},  [RESET_ITSELF] = {KMPS_ERROR_IN_USE, KMPS_OK, 2},
        [START_ANEW] = {KMPS_OK, KMPS_ERROR_IN_USE, 1},   [RECOMPILE] = {KMPS_OK, KMPS_ERROR_WRONG_HANDLE, 1},
        [SHARE_SCRATCH] = {KMPS_OK, KMPS_ERROR_IN_USE, 1}, [OWN_SCRATCH] = {KMPS_OK, KMPS_OK, 2},
    };
    for (scene.slip = FEED_ITSELF; scene.slip <= OWN_SCRATCH; scene.slip++) {
        set_the_scene();
        CHECK(feed("GATGAT", slip) == outcomes[scene.slip].outer);
        CHECK(scene.status == outcomes[scene.slip].inner && scene.calls == outcomes[scene.slip].calls);
        if (scene.slip == RECOMPILE || scene.slip == START_ANEW) {
            FAILS(WRONG_HANDLE, feed("GAT", keep));
            continue;
        }
        /* A feed that failed has consumed nothing. */
        found.count = 0;
        OK(feed("GAT", keep));
        CHECK(found.count == 1 && found.hits[0].start == (outcomes[scene.slip].outer ? 0 : 6));
    }
}

static void a_stream_notices_other_motifs_in_the_same_memory(void) {
    const double lower = 0.01;
    kmps_motifs_info info;
    set_the_scene();
    compile_in(scene.set_memory, SET_SIZE, build(gat, 3), &half, NULL, &info);
    OK(feed("GAT", keep));
    compile_in(scene.set_memory, SET_SIZE, build(gat, 3), &lower, NULL, &info);
    FAILS(WRONG_HANDLE, feed("GAT", keep));
    compile_in(scene.set_memory, SET_SIZE, build(longer[0], 40), &half, NULL, &info);
    FAILS(WRONG_HANDLE, feed("GAT", keep));
    FAILS(WRONG_HANDLE, kmps_motif_stream_reset(scene.stream, &error));
}

static void overlap_is_refused(void) {
    const kmps_model *model = NULL;
    const kmps_motifs *motifs = NULL;
    kmps_motif_stream *stream = NULL;
    kmps_motif_cutoff cutoff;
    size_t consumed = 0;
    double *memory = memcpy(buffer(SET_SIZE), gat, sizeof gat);
    FAILS(INVALID_ARGUMENT, kmps_motif_build("ACGT", 4, memory, 3, 0.25, memory, SET_SIZE, &model, &error));
    OK(kmps_motif_build("ACGT", 4, gat, 3, 0.25, memory, SET_SIZE, &model, &error));
    FAILS(INVALID_ARGUMENT, kmps_motif_threshold(model, 0.1, NULL, 0, memory, SET_SIZE, &cutoff, &error));
    FAILS(INVALID_ARGUMENT, kmps_motifs_compile(&model, &half, 1, NULL, memory, SET_SIZE, &motifs, &error));
    double *other = memcpy(buffer(SET_SIZE), background, sizeof background);
    FAILS(INVALID_ARGUMENT, kmps_motif_reverse_threshold(model, 0.1, other, 4, other, SET_SIZE, &cutoff, &error));
    FAILS(INVALID_ARGUMENT, kmps_motifs_compile(&model, other, 1, NULL, other, SET_SIZE, &motifs, &error));

    set_the_scene();
    FAILS(INVALID_ARGUMENT, kmps_motif_stream_init(scene.motifs, scene.set_memory, STREAM_SIZE, &stream, &error));
    void *const taken[] = {scene.set_memory, scene.stream_memory};
    for (size_t i = 0; i < 2; i++)
        FAILS(INVALID_ARGUMENT,
              kmps_motif_stream_feed(scene.stream, "GAT", 3, keep, &found, taken[i], STREAM_SIZE, &consumed, &error));
    FAILS(INVALID_ARGUMENT, feed(strcpy(scene.scratch, "GAT"), keep));
    OK(feed("GAT", keep));
    CHECK(found.count == 1);
}

int main(void) {
    every_path_runs_the_table();
    building();
    pvalues();
    streaming(compiling());
    each_strand_has_its_own_threshold();
    custom_complements_are_followed();
    slips_in_a_callback_get_a_status();
    a_stream_notices_other_motifs_in_the_same_memory();
    overlap_is_refused();
    return finish("motif");
}
