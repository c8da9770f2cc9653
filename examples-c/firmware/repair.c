/* Builds a model from text on the device, then scores a read and repairs it. */
#include <string.h>

#include "example.h"

/* GAT, then CA or CT one or more times, then G. */
static const char MODEL[] = "alphabet A C G T\n"
                            "initial start 1\n"
                            "arc start G g 1\n"
                            "arc g A ga 1\n"
                            "arc ga T repeat 1\n"
                            "arc repeat C c 1\n"
                            "arc c A more 0.6\n"
                            "arc c A last 0.1\n"
                            "arc c T more 0.3\n"
                            "arc more <eps> repeat 0.7\n"
                            "arc more <eps> last 0.3\n"
                            "arc last G end 1\n"
                            "final end 1\n";

BUFFER(model_memory, 8 * 1024);
BUFFER(scratch, 16 * 1024);

static void score(const kmps_model *model, const char *read) {
    double logp;
    must(kmps_score_string(model, read, strlen(read), scratch, sizeof scratch, &logp, &error));
    printf("%s scores %.12f\n", read, logp);
}

static void repair(const kmps_model *model, const char *read, uint32_t metric) {
    kmps_nearest_options options = {0};
    kmps_proof proof;
    size_t count;
    kmps_neighbor best;

    options.struct_size = sizeof options;
    options.edits = 2;
    options.metric = metric;
    must(kmps_nearest_find(model, read, strlen(read), &options, scratch, sizeof scratch, &best, 1,
                           &count, &proof, &error));
    if (count == 0) {
        printf("%s has no repair\n", read);
        return;
    }
    printf("%s becomes %.*s, scoring %.12f\n", read, (int)best.length, best.string, best.logp);
}

int main(void) {
    const kmps_model *model;

    must(kmps_model_parse(MODEL, strlen(MODEL), NULL, model_memory, sizeof model_memory, &model,
                          &error));
    score(model, "GATCACTCAG");
    score(model, "GATCNCTCAG");
    repair(model, "GATCNCTCAG", KMPS_METRIC_HAMMING);
    repair(model, "GTCACTCCAG", KMPS_METRIC_LEVENSHTEIN);
    return 0;
}
