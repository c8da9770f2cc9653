/* Corrects spelling against 12,000 words in flash, in 4 KB of scratch.
 * words.h comes from `kmps compile --format list words.txt -o words.h`. */
#include <string.h>

#include "example.h"
#include "words.h"

enum { LONGEST = 24, SUGGESTIONS = 3 };

BUFFER(model_memory, WORDS_MODEL_SIZE);
BUFFER(scratch, 4096);

static void suggest(const kmps_model *words, const kmps_nearest_options *options, const char *typed) {
    kmps_neighbor found[SUGGESTIONS];
    kmps_proof proof;
    size_t count;

    must(kmps_nearest_find(words, typed, strlen(typed), options, scratch, sizeof scratch, found,
                           SUGGESTIONS, &count, &proof, &error));
    if (!proof.exact) exit(1);
    printf("%s:", typed);
    for (size_t i = 0; i < count; i++) printf(" %.*s", (int)found[i].length, found[i].string);
    printf("\n");
}

int main(void) {
    kmps_nearest_options options = {.struct_size = sizeof options, .edits = 2, .top = SUGGESTIONS};
    const kmps_model *words;
    size_t least;

    options.metric = KMPS_METRIC_OSA | KMPS_RANK_DISTANCE;
    must(kmps_model_load(words_image, sizeof words_image, model_memory, sizeof model_memory, &words, &error));
    must(kmps_nearest_size(words, LONGEST, &options, &least, &error));
    fprintf(stderr, "An image of %lu bytes needs %lu of scratch.\n", (unsigned long)sizeof words_image,
            (unsigned long)least);
    if (least > sizeof scratch) return 1;

    suggest(words, &options, "teh");
    suggest(words, &options, "begining");
    suggest(words, &options, "rightousnes");
    suggest(words, &options, "nebuchadnezer");
    return 0;
}
