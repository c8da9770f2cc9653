/* Stands in for a sequencer that reads a library made with kit.fa. One read in five has no barcode,
 * and about one base in eight of a barcode and its flanks is wrong, extra or missing. */
#ifndef INSTRUMENT_H
#define INSTRUMENT_H

#include "example.h"

#define TAG(own) "CAGGTCA" own "GATTCGGACTTACCATGCTAGGCTAACGTTCAGCATCGGATACCTGAGTC"
static const char *const TAGS[] = {
    TAG("ATGGCTAGTGTCACTGCGCACAGA"),
    TAG("CTAAACATTATCGCACATTTTTAC"),
    TAG("GACGGGTGAGCGGGCATTAACTAG"),
    TAG("TTCACCAGATGTGATGCGGTTTCT"),
    TAG("ACTGCCCAGGCCAACAGCAGGACC"),
    TAG("CTTGGTCTGAGGTCGGAAACGTCG"),
    TAG("GCCTTAGATTATCGGTCACAAATT"),
    TAG("TCTAGCGGTACTCATGGAGCAGGA"),
    TAG("ACTGCACTTTCAGTCGACAGGGCG"),
    TAG("CTGCCGCTTCTTACTTTAAGGAGT"),
    TAG("GTGGCCTCCGTATGGTGTGCCGAA"),
    TAG("TTTTGGTTTTTCCCGAGAGGCGCC"),
};
enum { TAG_COUNT = sizeof TAGS / sizeof *TAGS };

struct pore {
    uint8_t is_reading;
    /* The read's barcode, or TAG_COUNT or more for none. */
    uint8_t barcode;
    /* The random bases still to come before the barcode, and the letters of its tag that have passed. */
    uint8_t leader, passed;
};

/* Fills `bases` with the pore's next chunk, and gives its length. A read starts at any point of a
 * chunk, so its first is shorter. */
static inline size_t next_chunk(struct pore *pore, uint32_t *state, char *bases, size_t length) {
    if (!pore->is_reading) {
        pore->is_reading = 1;
        pore->barcode = (uint8_t)(next_random(state) % (TAG_COUNT + TAG_COUNT / 4));
        pore->leader = (uint8_t)(next_random(state) % 40);
        pore->passed = 0;
        length = 1 + next_random(state) % length;
    }
    for (size_t used = 0; used < length;) {
        char own = pore->barcode < TAG_COUNT ? TAGS[pore->barcode][pore->passed] : 0;
        char other = "ACGT"[next_random(state) >> 30];
        uint32_t percent = next_random(state) % 100;
        if (pore->leader > 0 || own == 0 || percent < 3) {
            bases[used++] = other;
            pore->leader -= pore->leader > 0;
            continue;
        }
        pore->passed++;
        if (percent >= 8) bases[used++] = percent < 14 ? other : own;
    }
    return length;
}

#endif
