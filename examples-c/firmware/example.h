/* What the firmware examples share. They use only standard C, so they also run on the host. */
#ifndef EXAMPLE_H
#define EXAMPLE_H

#include <stdio.h>
#include <stdlib.h>

#include "kmps.h"

/* A static buffer of `size` bytes, aligned as kmps needs. */
#define BUFFER(name, size) static uint64_t name[((size) + 7) / 8]

static kmps_error error;

/* Ends the program if a call, which was given `&error`, has failed. */
static inline void must(kmps_status status) {
    if (status != KMPS_OK) {
        fprintf(stderr, "kmps: %s (line %lu, %lu bytes needed)\n", error.cause,
                (unsigned long)error.line, (unsigned long)error.needed);
        exit(1);
    }
}

/* Xorshift, so that every target sees the same data. `state` is never 0. */
static inline uint32_t next_random(uint32_t *state) {
    *state ^= *state << 13;
    *state ^= *state >> 17;
    return *state ^= *state << 5;
}

#endif
