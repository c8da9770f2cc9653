/* Comparisons: results, bad arguments, and buffers one byte short. */
#include "combine_checks.h"

static const char HALF[] = "alphabet a b\ninitial s 1\narc s a t 1/2\narc s b t 1/2\nfinal t 1\n";
static const char QUARTER[] = "alphabet b a\ninitial s 1\narc s a t 1/4\narc s b t 3/4\nfinal t 1\n";
/* The same as HALF, by two paths. */
static const char SPLIT[] = "alphabet a b\ninitial s 1\narc s a t 1/4\narc s a u 1/4\n"
                            "arc s b t 1/2\nfinal t 1\nfinal u 1\n";

static const kmps_model *half, *quarter, *split, *other;

static int is_exactly(kmps_measure measure, double expected) {
    return measure.kind == KMPS_MEASURE_EXACT && fabs(measure.value - expected) < 1e-9 &&
           measure.lower == measure.value && measure.upper == measure.value;
}

static void equivalence(void) {
    kmps_compare_options options = {0};
    kmps_equivalence found;
    QUERY(kmps_compare_equivalence, half, quarter);
    CHECK_MEMORY(kmps_compare_equivalence, &found, half, quarter, NULL);
    CHECK(found.verdict == KMPS_EQUIVALENCE_DIFFER && found.witness_length == 1);
    CHECK(found.witness[0] == 'a');
    QUERY(kmps_compare_equivalence, half, split);
    CHECK_MEMORY(kmps_compare_equivalence, &found, half, split, NULL);
    CHECK(found.verdict == KMPS_EQUIVALENCE_EQUAL && found.witness == NULL);

    FAILS(INVALID_ARGUMENT, kmps_compare_equivalence(half, split, &options, buffer(size), size, &found, &error));
    options.struct_size = sizeof options;
    options.budget = 1;
    OK(kmps_compare_equivalence(half, split, &options, buffer(size), size, &found, &error));
    CHECK(found.verdict == KMPS_EQUIVALENCE_UNDECIDED);
    options.tolerance = NAN;
    FAILS(INVALID_ARGUMENT, kmps_compare_equivalence(half, split, &options, buffer(size), size, &found, &error));
    FAILS(ALPHABET_MISMATCH, kmps_compare_equivalence(half, other, NULL, buffer(size), size, &found, &error));
    FAILS(NULL_POINTER, kmps_compare_equivalence(half, NULL, NULL, buffer(size), size, &found, &error));
    FAILS(NULL_POINTER, kmps_compare_equivalence_size(NULL, half, &size, &error));
}

static void models(void) {
    const double divergence = 1 - log2(3) / 2;
    kmps_comparison found;
    QUERY(kmps_compare_models, half, quarter);
    CHECK_MEMORY(kmps_compare_models, &found, half, quarter, NULL);
    CHECK(found.equivalence.verdict == KMPS_EQUIVALENCE_DIFFER);
    CHECK(is_exactly(found.coemission, 0.5) && is_exactly(found.l2, sqrt(0.125)));
    CHECK(is_exactly(found.kl_bits, divergence) && is_exactly(found.entropy_bits, 1));
    CHECK(is_exactly(found.cross_entropy_bits, 1 + divergence) && is_exactly(found.l1, 0.5));
    CHECK(is_exactly(found.max, 0.25) && is_exactly(found.log_bits, 1));
    CHECK(found.l1_estimate.kind == KMPS_MEASURE_UNAVAILABLE && isnan(found.l1_estimate.value));

    QUERY(kmps_compare_models, split, quarter);
    OK(kmps_compare_models(split, quarter, NULL, buffer(size), size, &found, &error));
    CHECK(found.kl_bits.kind == KMPS_MEASURE_ESTIMATE);
    CHECK(fabs(found.kl_bits.value - divergence) < 5 * found.kl_bits.standard_error);

    FAILS(ALPHABET_MISMATCH, kmps_compare_models(half, other, NULL, buffer(size), size, &found, &error));
    FAILS(NULL_POINTER, kmps_compare_models(NULL, half, NULL, buffer(size), size, &found, &error));
    FAILS(WRONG_HANDLE, kmps_compare_models_size(half, (const kmps_model *)buffer(64), &size, &error));
}

static void sample(void) {
    static const size_t ends[] = {1, 2, 3, 4}, falling[] = {2, 1};
    kmps_comparison found;
    QUERY(kmps_compare_sample, half, 4);
    CHECK_MEMORY(kmps_compare_sample, &found, half, "babb", ends, 4, NULL);
    CHECK(is_exactly(found.l1, 0.5) && is_exactly(found.cross_entropy_bits, 1));
    OK(kmps_compare_sample(half, "ba", ends, 2, NULL, buffer(size), size, &found, &error));
    CHECK(found.equivalence.verdict == KMPS_EQUIVALENCE_EQUAL);

    FAILS(INVALID_DATA, kmps_compare_sample(half, NULL, NULL, 0, NULL, buffer(size), size, &found, &error));
    FAILS(INVALID_ARGUMENT, kmps_compare_sample(half, "ab", falling, 2, NULL, buffer(size), size, &found, &error));
    FAILS(NULL_POINTER, kmps_compare_sample(half, NULL, ends, 2, NULL, buffer(size), size, &found, &error));
    FAILS(NULL_POINTER, kmps_compare_sample(half, "ab", NULL, 2, NULL, buffer(size), size, &found, &error));
    FAILS(NULL_POINTER, kmps_compare_sample_size(NULL, 2, &size, &error));
}

int main(void) {
    half = parse(HALF), quarter = parse(QUARTER), split = parse(SPLIT);
    other = parse("alphabet x y\ninitial s 1\nfinal s 1\n");
    equivalence();
    models();
    sample();
    return finish("compare");
}
