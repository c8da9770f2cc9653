/* Adaptive sampling on a sequencer: 512 channels deliver interleaved chunks of bases to one shared
 * pattern in flash. A read is accepted at its first match, or rejected after 400 bases.
 *
 *     kmps compile target.pfa -p 0.003 --both-strands --memory 64K --full -o target.h
 */
#include "example.h"
#include "target.h"

enum { CHANNELS = 512, READ_LIMIT = 400, LONGEST_CHUNK = 32, READS = 2000 };

BUFFER(pattern_memory, TARGET_PATTERN_SIZE);
static uint64_t stream_memory[CHANNELS][TARGET_STREAM_SIZE / 8];
static kmps_stream *streams[CHANNELS];

/* Stands in for the instrument: the next bases from some channel. */
static size_t next_chunk(unsigned *channel, char bases[LONGEST_CHUNK]) {
    static uint32_t state = 1;
    size_t length = 1 + next_random(&state) % LONGEST_CHUNK;
    *channel = next_random(&state) % CHANNELS;
    for (size_t i = 0; i < length; i++) bases[i] = "ACGT"[next_random(&state) >> 30];
    return length;
}

static int32_t keep_and_pause(void *first, const kmps_match *found) {
    *(kmps_match *)first = *found;
    return 1;
}

int main(void) {
    const kmps_pattern *pattern;
    unsigned accepted = 0, rejected = 0;

    must(kmps_pattern_load_full(target_image, sizeof target_image, pattern_memory,
                                sizeof pattern_memory, &pattern, &error));
    for (unsigned channel = 0; channel < CHANNELS; channel++) {
        must(kmps_stream_init(pattern, stream_memory[channel], TARGET_STREAM_SIZE,
                              &streams[channel], &error));
    }

    while (accepted + rejected < READS) {
        char bases[LONGEST_CHUNK];
        unsigned channel;
        size_t length = next_chunk(&channel, bases);
        kmps_stream *stream = streams[channel];
        kmps_match first = {0};
        uint64_t seen;

        must(kmps_stream_position(stream, &seen, &error));
        if (length > READ_LIMIT - seen) length = (size_t)(READ_LIMIT - seen);
        must(kmps_stream_feed(stream, bases, length, keep_and_pause, &first, NULL, &error));
        if (first.end != 0) {
            printf("channel %u: accept %lu-%lu %c %.9f\n", channel, (unsigned long)first.start,
                   (unsigned long)first.end, first.reverse ? '-' : '+', first.logp);
            accepted++;
        } else if (seen + length == READ_LIMIT) {
            printf("channel %u: reject\n", channel);
            rejected++;
        } else {
            continue;
        }
        must(kmps_stream_reset(stream, &error));
    }
    printf("%u reads accepted, %u rejected\n", accepted, rejected);
    return 0;
}
