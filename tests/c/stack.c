/* Every scan engine, with long and short chunks, on a thread with a small stack. In a release
 * build, check.h also holds each call of every other test to STACK_LIMIT. */
#define _POSIX_C_SOURCE 200809L
#include <limits.h>
#include <pthread.h>

#include "check.h"

#ifdef STACK_LIMIT
/* Room for the paint, and for the thread's own data. */
enum { THREAD_STACK = 40 << 10 };
#else
/* Unoptimised code takes far more. */
enum { THREAD_STACK = 256 << 10 };
#endif
enum { LENGTH = 20000 };

static const char *const MODELS[] = {
    "alphabet A C G T\ninitial s 1\narc s A s 0.4\narc s C s 0.2\narc s G s 0.1\narc s T s 0.1\nfinal s 0.2\n",
    "alphabet A C G T\ninitial s 1\narc s A s 0.2\narc s A t 0.2\narc s C t 0.3\narc s G s 0.1\nfinal s 0.2\n"
    "arc t T s 0.4\narc t A t 0.3\nfinal t 0.3\n",
    /* A position matrix, which has an engine of its own. */
    "alphabet A C G T\ninitial a 1\narc a A b 0.9\narc a C b 0.1\narc b C c 1\narc c G d 0.7\narc c T d 0.3\n"
    "arc d T e 1\narc e A f 1\narc f A g 0.5\narc f G g 0.5\nfinal g 1\n"};

static char text[LENGTH];

static int32_t tally(void *context, const kmps_match *match) {
    *(uint64_t *)context += match->start * 3 + match->end + match->reverse;
    return 0;
}

static uint64_t digest(const kmps_pattern *pattern, size_t size, size_t chunk) {
    kmps_stream *stream = NULL;
    uint64_t sum = 0, count = 0;
    OK(kmps_stream_init(pattern, buffer(size), size, &stream, &error));
    for (size_t done = 0; done < LENGTH; done += chunk) {
        OK(kmps_stream_feed(stream, text + done, chunk, tally, &sum, NULL, &error));
    }
    OK(kmps_stream_finish(stream, tally, &sum, &error));
    OK(kmps_stream_count(stream, text, LENGTH, &count, &error));
    return sum + count;
}

static void scan_every_way(const kmps_model *model, uint32_t flags) {
    static const struct { uint32_t engine, table_bytes; } ways[] = {
        {KMPS_ENGINE_DIRECT, 0}, {KMPS_ENGINE_AUTO, 0}, {KMPS_ENGINE_TABLE, 0}, {KMPS_ENGINE_TABLE, 900}};
    uint64_t expected = 0;
    for (size_t way = 0; way < sizeof ways / sizeof *ways; way++) {
        kmps_scan_options options = {.struct_size = sizeof options, .flags = flags};
        const kmps_pattern *pattern = NULL;
        size_t size = 0, least = 0;
        options.engine = ways[way].engine, options.table_bytes = ways[way].table_bytes;
        OK(kmps_pattern_recommended_size(model, 1e-3, &options, &size, &error));
        OK(kmps_pattern_compile(model, 1e-3, &options, buffer(size), size, &pattern, &error));
        OK(kmps_stream_size(pattern, &least, &error));
        OK(kmps_stream_recommended_size(pattern, &size, &error));
        if (way == 0) expected = digest(pattern, least, 100);
        CHECK(expected > 0 && digest(pattern, least, LENGTH) == expected);
        CHECK(digest(pattern, size, LENGTH) == expected && digest(pattern, size, 1000) == expected);
    }
}

static void *scan_all(void *unused) {
    for (size_t i = 0; i < sizeof MODELS / sizeof *MODELS; i++) {
        const kmps_model *model = parse(MODELS[i]);
        scan_every_way(model, KMPS_SCAN_BOTH_STRANDS);
        scan_every_way(model, KMPS_SCAN_ENDS);
    }
    return unused;
}

int main(void) {
    pthread_attr_t attributes;
    pthread_t thread;
    uint32_t random = 1;
    for (size_t i = 0; i < LENGTH; i++) text[i] = "ACGT"[(random = random * 1664525 + 1013904223) >> 30];
    CHECK(!pthread_attr_init(&attributes));
    CHECK(!pthread_attr_setstacksize(&attributes, THREAD_STACK < PTHREAD_STACK_MIN ? PTHREAD_STACK_MIN : THREAD_STACK));
    CHECK(!pthread_create(&thread, &attributes, scan_all, NULL) && !pthread_join(thread, NULL));
    return finish("stack");
}
