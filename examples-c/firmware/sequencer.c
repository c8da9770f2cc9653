/* Demultiplexing on a sequencer: 512 channels deliver interleaved chunks of 320 bases, and each read
 * is called or rejected from its first 150. The kit of 12 flanked barcodes stays in flash, each
 * channel keeps only its bases, and all share one scratch.
 *
 *     kmps compile kit.fa -o kit.h
 */
#include "example.h"
#include "instrument.h"
#include "kit.h"

enum { CHANNELS = 512, CHUNK = 320, READS = 600 };

BUFFER(patterns_memory, KMPS_PATTERNS_LOAD_SIZE);
BUFFER(demux_memory, KMPS_DEMUX_SIZE);
BUFFER(scratch, KIT_DEMUX_SCRATCH_SIZE);
static uint64_t channel_memory[CHANNELS][KIT_CHANNEL_SIZE / 8];
static kmps_channel *channels[CHANNELS];

int main(void) {
    static const char *const STATUS[] = {"ok", "none", "ambiguous", "unlisted", "conflict"};
    static struct pore pores[CHANNELS];
    kmps_demux_options options = {.struct_size = sizeof options, .ends = KMPS_ENDS_START};
    const kmps_patterns *kit;
    const kmps_demux *demux;
    uint32_t state = 1;
    unsigned right = 0, wrong = 0, rejected = 0;

    must(kmps_patterns_load(kit_image, sizeof kit_image, patterns_memory, sizeof patterns_memory, &kit, &error));
    must(kmps_demux_init_small(kit, &options, demux_memory, sizeof demux_memory, &demux, &error));
    for (unsigned channel = 0; channel < CHANNELS; channel++) {
        must(kmps_channel_init(demux, channel_memory[channel], KIT_CHANNEL_SIZE, &channels[channel], &error));
    }

    while (right + wrong + rejected < READS) {
        unsigned channel = next_random(&state) % CHANNELS;
        char bases[CHUNK];
        size_t length = next_chunk(&pores[channel], &state, bases, CHUNK), name_length;
        const char *name;
        uint32_t ready;
        kmps_call call;

        must(kmps_channel_feed(channels[channel], bases, NULL, length, &ready, &error));
        if (!ready) continue;
        must(kmps_channel_call(channels[channel], scratch, sizeof scratch, &call, &error));
        if (call.status == KMPS_CALL_OK) {
            must(kmps_patterns_name(kit, call.pattern, &name, &name_length, &error));
            printf("channel %u: %.*s, %d bits\n", channel, (int)name_length, name, (int)call.bits);
            *(call.pattern == pores[channel].barcode ? &right : &wrong) += 1;
        } else {
            printf("channel %u: reject, %s\n", channel, STATUS[call.status]);
            rejected++;
        }
        must(kmps_channel_reset(channels[channel], &error));
        pores[channel].is_reading = 0;
    }
    printf("%u reads called right, %u wrong, %u rejected\n", right, wrong, rejected);
    return wrong != 0 || right < READS * 2 / 3;
}
