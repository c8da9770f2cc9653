/* Baum-Welch, state merging, fitting and posteriors. */
#include "check.h"

#define RECORDS 40

/* Two paths emit "a": through s with 1/8, and through t with 1/4. */
static const char FORK[] = "alphabet a b\ninitial s 1\narc s a s 1/4\narc s a t 1/4\nfinal s 1/2\nfinal t 1\n";

static void posteriors(void) {
    const kmps_model *model = parse(FORK);
    double rows[4], logp = 0;
    size_t size = 0;
    OK(kmps_score_posterior_size(model, 1, &size, &error));
    OK(kmps_score_posterior(model, "a", 1, buffer(size), size, &logp, rows, 4, &error));
    CHECK_CLOSE(exp(logp), 3.0 / 8);
    CHECK(rows[0] == 1 && rows[1] == 0);
    CHECK_CLOSE(rows[3], 2.0 / 3);
    OK(kmps_score_posterior(model, "b", 1, buffer(size), size, &logp, rows, 4, &error));
    CHECK(logp == -INFINITY && rows[0] == 0 && rows[3] == 0);
    FAILS(BUFFER_TOO_SMALL, kmps_score_posterior(model, "a", 1, buffer(size), size, &logp, rows, 3, &error));
    CHECK(error.needed == 4 && error.buffer == KMPS_BUFFER_OUTPUT);
    FAILS(INVALID_ARGUMENT, kmps_score_posterior(model, "a", 1, rows, sizeof rows, &logp, rows, 4, &error));
}

static void note(void *context, uint32_t iteration, double logp, double held_out) {
    CHECK(iteration == 0 && held_out == 0);
    *(double *)context = logp;
}

static void fitting(void) {
    const kmps_model *old = parse(FORK), *fitted = NULL;
    const kmps_fitter *fitter = NULL;
    const size_t ends[] = {1, 2};
    double visits[2], told = 0, logp = 0;
    uint32_t iterations = 0;
    size_t size = 0;
    void *memory;
    kmps_fit_options options;
    memset(&options, 0, sizeof options);
    options.struct_size = sizeof options;
    options.iterations = 1;
    options.progress = note;
    options.context = &told;

    OK(kmps_fitter_size(old, "ab", 2, ends, 2, &options, &size, &error));
    FAILS(INVALID_DATA, kmps_fitter_run(old, "ab", 2, ends, 2, &options, buffer(size), size, &fitter, &error));
    CHECK(error.value == 1);
    FAILS(INVALID_DATA, kmps_fitter_size(old, "", 0, NULL, 0, NULL, &size, &error));
    OK(kmps_fitter_size(old, "a", 1, NULL, 0, &options, &size, &error));
    FAILS(BUFFER_TOO_SMALL, kmps_fitter_run(old, "a", 1, NULL, 0, &options, buffer(size), size - 1, &fitter, &error));
    CHECK(error.needed == size);
    memory = buffer(size);
    OK(kmps_fitter_run(old, "a", 1, NULL, 0, &options, memory, size, &fitter, &error));
    OK(kmps_fitter_result(fitter, &iterations, &logp, &error));
    CHECK(iterations == 1 && logp == told);
    CHECK_CLOSE(exp(logp), 3.0 / 8);
    OK(kmps_fitter_visits(fitter, visits, 2, &error));
    CHECK_CLOSE(visits[0], 4.0 / 3);
    FAILS(BUFFER_TOO_SMALL, kmps_fitter_visits(fitter, visits, 1, &error));
    FAILS(INVALID_ARGUMENT, kmps_fitter_model(fitter, memory, size, &fitted, &error));
    OK(kmps_fitter_model_size(fitter, &size, &error));
    OK(kmps_fitter_model(fitter, buffer(size), size, &fitted, &error));
    OK(kmps_score_backward_size(fitted, &size, &error));
    OK(kmps_score_backward(fitted, "a", 1, buffer(size), size, &logp, NULL, 0, &error));
    CHECK_CLOSE(exp(logp), 1.0 / 16 + 1.0 / 2);
    options.flags = KMPS_FIT_HMM;
    FAILS(UNSUPPORTED, kmps_fitter_size(old, "a", 1, NULL, 0, &options, &size, &error));
}

/* Every record is "ab", which each kind must find nearly certain. */
static void learning(uint32_t kind) {
    const kmps_learner *learner = NULL;
    const kmps_model *model = NULL;
    char text[2 * RECORDS];
    size_t ends[RECORDS], size = 0, count = 0, chosen = 0, i;
    double logp = 0;
    kmps_learn_trial trials[KMPS_LEARN_MAX_TRIALS];
    kmps_learn_options options;
    memset(&options, 0, sizeof options);
    options.struct_size = sizeof options;
    options.kind = kind;
    options.max_states = 4;
    options.seed = 3;
    options.effort = kind == KMPS_LEARN_MERGE ? 0 : 0.2;
    for (i = 0; i < RECORDS; i++) {
        memcpy(text + 2 * i, "ab", 2);
        ends[i] = 2 * i + 2;
    }
    OK(kmps_learner_size(text, sizeof text, ends, RECORDS, &options, &size, &error));
    OK(kmps_learner_run(text, sizeof text, ends, RECORDS, &options, buffer(size), size, &learner, &error));
    OK(kmps_learner_trials(learner, trials, KMPS_LEARN_MAX_TRIALS, &count, &error));
    for (i = 0; i < count; i++) chosen += trials[i].is_chosen;
    CHECK(chosen == (size_t)(kind == KMPS_LEARN_EM || kind == KMPS_LEARN_BEST));
    if (kind == KMPS_LEARN_BEST) {
        CHECK(trials[1].kind == KMPS_LEARN_MERGE && trials[1].states == 3);
        FAILS(BUFFER_TOO_SMALL, kmps_learner_trials(learner, trials, 1, &count, &error));
    }
    OK(kmps_learner_model_size(learner, &size, &error));
    OK(kmps_learner_model(learner, buffer(size), size, &model, &error));
    OK(kmps_score_backward_size(model, &size, &error));
    OK(kmps_score_backward(model, "ab", 2, buffer(size), size, &logp, NULL, 0, &error));
    CHECK(exp(logp) > 0.9);
    options.reserved = 1;
    FAILS(INVALID_ARGUMENT, kmps_learner_size(text, sizeof text, ends, RECORDS, &options, &size, &error));
}

int main(void) {
    posteriors();
    fitting();
    learning(KMPS_LEARN_EM);
    learning(KMPS_LEARN_HMM);
    learning(KMPS_LEARN_MERGE);
    learning(KMPS_LEARN_BEST);
    return finish("training");
}
