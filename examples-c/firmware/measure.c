/* Measures the stack and the instructions that calls take on a Cortex-M, and prints a name and a
 * number on each line. QEMU must run with -icount, so that time counts instructions. */
#include <string.h>

#include "example.h"
#include "instrument.h"
#include "kit.h"
#include "partial.h"
#include "target.h"

enum { PAINTED_WORDS = 8192, TEXT_LENGTH = 32768 };
#define PAINT 0xC5C5C5C5u

static const char READ[] = "CCGATTTACTGNGATTACAGTTCTGTAATC";
static const char CHAIN[] = "alphabet A C G T\n initial 0 1\n final 1 0.25\n"
                            "arc 0 G 1 0.5\n arc 0 A 0 0.25\n arc 0 T 0 0.25\n"
                            "arc 1 A 0 0.5\n arc 1 C 1 0.25\n";

BUFFER(model_memory, 4096);
BUFFER(pattern_memory, 96 * 1024);
BUFFER(scratch, 64 * 1024);
static char text[TEXT_LENGTH];
static const kmps_model *model;
static const kmps_pattern *pattern;
static kmps_stream *stream;
static unsigned long matches;

/* Paints the stack below the caller's frame, runs `call`, and finds the lowest word changed. */
#define STACK(name, call)                                                       \
    do {                                                                        \
        volatile uint32_t *top, *word;                                          \
        __asm__ volatile("mov %0, sp" : "=r"(top));                             \
        for (word = top - PAINTED_WORDS; word < top; word++) *word = PAINT;     \
        kmps_status status = call;                                              \
        for (word = top - PAINTED_WORDS; *word == PAINT && word < top;) word++; \
        must(status);                                                           \
        printf("%s %d\n", name, (int)(top - word) * 4);                         \
    } while (0)

static int32_t count_match(void *context, const kmps_match *found) {
    (void)context, (void)found;
    matches++;
    return 0;
}

static void stack_of_stream(void) {
    STACK("stack.scan", kmps_stream_init(pattern, scratch, sizeof scratch, &stream, &error));
    STACK("stack.scan", kmps_stream_feed(stream, READ, strlen(READ), count_match, NULL, NULL, &error));
}

static void stack_of_model(void) {
    static kmps_scan_options scan = {.struct_size = sizeof scan, .flags = KMPS_SCAN_BOTH_STRANDS};
    static kmps_nearest_options nearest = {.struct_size = sizeof nearest, .edits = 3, .top = 2};
    static kmps_proof proof;
    static kmps_neighbor found[2];
    static double logp;
    size_t least, count;

    STACK("stack.score", kmps_score_string(model, "GATTTACAG", 9, scratch, sizeof scratch, &logp, &error));
    for (scan.engine = KMPS_ENGINE_AUTO; scan.engine <= KMPS_ENGINE_DIRECT; scan.engine++) {
        STACK("stack.compile", kmps_pattern_compile(model, 0.003, &scan, pattern_memory, sizeof pattern_memory, &pattern, &error));
        stack_of_stream();
    }
    /* A search takes another route when it has only the least memory. */
    for (nearest.metric = 0; nearest.metric <= KMPS_METRIC_LEVENSHTEIN; nearest.metric++) {
        must(kmps_nearest_size(model, 9, &nearest, &least, &error));
        STACK("stack.nearest", kmps_nearest_find(model, "GATNTACTG", 9, &nearest, scratch, least, found, 2, &count, &proof, &error));
        STACK("stack.nearest", kmps_nearest_find(model, "GATNTACTG", 9, &nearest, scratch, sizeof scratch, found, 2, &count, &proof, &error));
    }
}

/* SysTick: control, reload and current value. It counts down through 24 bits. */
#define SYSTICK ((volatile uint32_t *)0xE000E010)
#define TICK_MASK 0xFFFFFFu

static uint32_t ticks_since(uint32_t start) { return (start - SYSTICK[2]) & TICK_MASK; }

/* From a loop of two instructions. */
static double instructions_a_tick(void) {
    uint32_t turns = 1000000, start;
    SYSTICK[1] = TICK_MASK;
    SYSTICK[0] = 5; /* On, from the processor's clock. */
    start = SYSTICK[2];
    __asm__ volatile(".syntax unified\n1: subs %0, #1\n bne 1b" : "+l"(turns) : : "cc");
    return 2e6 / ticks_since(start);
}

static void instructions(void) {
    double scale = instructions_a_tick();
    uint32_t state = 1, start = SYSTICK[2];
    size_t size;

    must(kmps_pattern_load_full(target_image, sizeof target_image, pattern_memory, TARGET_PATTERN_SIZE, &pattern, &error));
    printf("instructions.load %.1f\n", scale * ticks_since(start) / sizeof target_image);
    must(kmps_stream_size(pattern, &size, &error));
    printf("stream %d\n", (int)size);

    /* Every match has at least three different bases, so this text has none. */
    for (size_t i = 0; i < TEXT_LENGTH; i++) text[i] = "CG"[next_random(&state) >> 31];
    must(kmps_stream_init(pattern, scratch, size, &stream, &error));
    matches = 0;
    start = SYSTICK[2];
    must(kmps_stream_feed(stream, text, TEXT_LENGTH, count_match, NULL, NULL, &error));
    printf("instructions.symbol %.1f\n", scale * ticks_since(start) / TEXT_LENGTH);
    start = SYSTICK[2];
    for (int i = 0; i < 1000; i++) must(kmps_stream_feed(stream, text + i, 1, count_match, NULL, NULL, &error));
    printf("instructions.call %.0f\n", scale * ticks_since(start) / 1000);
    if (matches != 0) exit(1);
}

/* The job of sequencer.c. It prints the instructions of each read. */
static void demultiplexing(void) {
    static kmps_demux_options options = {.struct_size = sizeof options, .ends = KMPS_ENDS_START};
    static const kmps_patterns *kit;
    static const kmps_demux *demux;
    static kmps_channel *channel;
    static kmps_call call;
    static uint32_t ready, state = 1;
    double scale = instructions_a_tick();

    STACK("stack.demux", kmps_patterns_load(kit_image, sizeof kit_image, model_memory, KMPS_PATTERNS_LOAD_SIZE, &kit, &error));
    STACK("stack.demux", kmps_demux_init_small(kit, &options, pattern_memory, KMPS_DEMUX_SIZE, &demux, &error));
    STACK("stack.demux", kmps_channel_init(demux, (char *)pattern_memory + KMPS_DEMUX_SIZE, KIT_CHANNEL_SIZE, &channel, &error));
    printf("channel %d\n", KIT_CHANNEL_SIZE);
    for (int read = 0; read < 20; read++) {
        struct pore pore = {0, 0, 0, 0};
        size_t length = next_chunk(&pore, &state, text, 320);
        length += next_chunk(&pore, &state, text + length, 320);
        STACK("stack.demux", kmps_channel_feed(channel, text, NULL, length, &ready, &error));
        STACK("stack.demux", kmps_channel_call(channel, scratch, KIT_DEMUX_SCRATCH_SIZE, &call, &error));

        uint32_t start = SYSTICK[2];
        must(kmps_channel_reset(channel, &error));
        must(kmps_channel_feed(channel, text, NULL, length, &ready, &error));
        must(kmps_channel_call(channel, scratch, KIT_DEMUX_SCRATCH_SIZE, &call, &error));
        printf("instructions.read %.0f\n", scale * ticks_since(start));
        must(kmps_channel_reset(channel, &error));
    }
}

int main(void) {
    STACK("stack.load", kmps_pattern_load_full(target_image, sizeof target_image, pattern_memory, TARGET_PATTERN_SIZE, &pattern, &error));
    stack_of_stream();
    STACK("stack.load", kmps_pattern_load(partial_image, sizeof partial_image, pattern_memory, PARTIAL_PATTERN_SIZE, &pattern, &error));
    stack_of_stream();
    STACK("stack.load", kmps_model_load(target_image, sizeof target_image, model_memory, TARGET_MODEL_SIZE, &model, &error));
    stack_of_model();
    /* A deterministic model has engines of its own. */
    STACK("stack.parse", kmps_model_parse(CHAIN, strlen(CHAIN), NULL, model_memory, sizeof model_memory, &model, &error));
    stack_of_model();
    if (matches == 0 || PARTIAL_TABLE_IS_FULL) return 1;
    instructions();
    demultiplexing();
    return 0;
}
