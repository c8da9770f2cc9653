/* Learning, and the tree of a learned model. */
#include "check.h"

static const char TEXT[] = "ababaxb";
static const size_t ENDS[] = {2, 4, 7};

static void note(void *context, double done) {
    double *last = (double *)context;
    CHECK(done >= *last && done <= 1);
    *last = done;
}

static kmps_learn_options chain(uint32_t order) {
    kmps_learn_options options;
    memset(&options, 0, sizeof options);
    options.struct_size = sizeof options;
    options.kind = KMPS_LEARN_NGRAM;
    options.order = order;
    options.alphabet = "ab";
    options.alphabet_length = 2;
    options.smoothing = 0.01;
    return options;
}

static const kmps_model *model_of(const kmps_learner *learner) {
    const kmps_model *model = NULL;
    size_t size = 0;
    OK(kmps_learner_model_size(learner, &size, &error));
    FAILS(BUFFER_TOO_SMALL, kmps_learner_model(learner, buffer(size - 1), size - 1, &model, &error));
    CHECK(error.needed == size);
    FAILS(MISALIGNED, kmps_learner_model(learner, misaligned(size), size, &model, &error));
    FAILS(NULL_POINTER, kmps_learner_model(learner, buffer(size), size, NULL, &error));
    OK(kmps_learner_model(learner, buffer(size), size, &model, &error));
    return model;
}

static const kmps_learner *learn(const char *text, size_t records, const kmps_learn_options *options) {
    const kmps_learner *learner = NULL;
    size_t size = 0, length = strlen(text);
    OK(kmps_learner_size(text, length, ENDS, records, options, &size, &error));
    FAILS(BUFFER_TOO_SMALL, kmps_learner_run(text, length, ENDS, records, options, buffer(size - 1),
                                             size - 1, &learner, &error));
    CHECK(error.needed == size);
    OK(kmps_learner_run(text, length, ENDS, records, options, buffer(size), size, &learner, &error));
    return learner;
}

static kmps_model_info describe(const char *text, size_t records, const kmps_learn_options *options) {
    kmps_model_info info;
    OK(kmps_model_describe(model_of(learn(text, records, options)), &info, &error));
    CHECK(info.deterministic && !info.loses_mass);
    return info;
}

static void kinds(void) {
    kmps_learn_options options = chain(0);
    CHECK(describe(TEXT, 3, &options).states == 1);
    options.kind = KMPS_LEARN_PREFIX_TREE;
    options.smoothing = 0;
    CHECK(describe(TEXT, 3, &options).states == 3);
    CHECK(describe(TEXT, 0, NULL).symbols == 3);

    options = chain(1);
    options.alphabet = NULL;
    options.alphabet_length = 0;
    options.spelling = KMPS_SPELLING_TOKENS;
    options.flags = KMPS_LEARN_ENDLESS;
    kmps_model_info info = describe("open read read close", 0, &options);
    CHECK(info.symbols == 3 && info.states == 4 && info.endless);
}

static void tree_of(const kmps_model *model) {
    const kmps_tree *tree = NULL;
    kmps_node_info info;
    uint32_t nodes = 0, node = 0;
    size_t size = 0, length = 0;
    char name[6];
    OK(kmps_tree_size(model, &size, &error));
    FAILS(BUFFER_TOO_SMALL, kmps_tree_build(model, buffer(size - 1), size - 1, &tree, &nodes, &error));
    FAILS(NULL_POINTER, kmps_tree_build(model, buffer(size), size, &tree, NULL, &error));
    OK(kmps_tree_build(model, buffer(size), size, &tree, &nodes, &error));
    CHECK(nodes == 4);

    OK(kmps_tree_find(tree, "bba", 3, &node, &error));
    OK(kmps_tree_name(tree, node, name, sizeof name, &length, &error));
    CHECK(length == 1 && name[0] == 'a');
    OK(kmps_tree_node(tree, node, &info, &error));
    CHECK(info.parent == 0 && info.state == node);
    CHECK_CLOSE(info.probabilities[1], 0.98);
    CHECK_CLOSE(info.probabilities[2], 0.01);
    OK(kmps_tree_node(tree, 0, &info, &error));
    CHECK(info.parent == KMPS_TREE_NONE);

    FAILS(BUFFER_TOO_SMALL, kmps_tree_name(tree, 0, name, 5, &length, &error));
    CHECK(error.needed == strlen("<root>"));
    FAILS(INVALID_ARGUMENT, kmps_tree_name(tree, nodes, name, sizeof name, &length, &error));
    FAILS(INVALID_ARGUMENT, kmps_tree_node(tree, nodes, &info, &error));
    FAILS(NULL_POINTER, kmps_tree_node(tree, 0, NULL, &error));
    FAILS(NULL_POINTER, kmps_tree_find(tree, NULL, 1, &node, &error));
    FAILS(WRONG_HANDLE, kmps_tree_find((const kmps_tree *)model, "", 0, &node, &error));
    FAILS(NULL_POINTER, kmps_tree_size(NULL, &size, &error));

    model = parse("alphabet a\ninitial state 1\nfinal state 1\n");
    OK(kmps_tree_size(model, &size, &error));
    FAILS(UNSUPPORTED, kmps_tree_build(model, buffer(size), size, &tree, &nodes, &error));
}

static void bad_arguments(const kmps_learner *learner) {
    kmps_learn_options options = chain(1);
    size_t size = 0;
    FAILS(INVALID_DATA, kmps_learner_size(NULL, 0, NULL, 0, NULL, &size, &error));
    FAILS(INVALID_DATA, kmps_learner_size("aaa", 3, NULL, 0, NULL, &size, &error));
    FAILS(NULL_POINTER, kmps_learner_size(NULL, 7, NULL, 0, NULL, &size, &error));
    FAILS(NULL_POINTER, kmps_learner_size(TEXT, 7, NULL, 3, NULL, &size, &error));
    FAILS(NULL_POINTER, kmps_learner_size(TEXT, 7, ENDS, 3, NULL, NULL, &error));
    FAILS(INVALID_ARGUMENT, kmps_learner_size(TEXT, 6, ENDS, 3, NULL, &size, &error));
    FAILS(NULL_POINTER, kmps_learner_run(TEXT, 7, ENDS, 3, NULL, NULL, 0, NULL, &error));
    FAILS(NULL_POINTER, kmps_learner_count(learner, &size, NULL, &error));
    FAILS(NULL_POINTER, kmps_learner_model_size(learner, NULL, &error));
    FAILS(WRONG_HANDLE,
          kmps_learner_model_size((const kmps_learner *)model_of(learner), &size, &error));
    for (int fault = 0; fault < 6; fault++) {
        options = chain(fault == 0 ? 256 : 1);
        if (fault == 1) options.kind = 3;
        if (fault == 2) options.flags = 2;
        if (fault == 3) options.spelling = 3;
        if (fault == 4) options.smoothing = NAN;
        if (fault == 5) options.struct_size = 0;
        FAILS(INVALID_ARGUMENT, kmps_learner_size(TEXT, 7, ENDS, 3, &options, &size, &error));
    }
}

int main(void) {
    kmps_learn_options options = chain(1);
    double done = 0;
    size_t used = 0, skipped = 0;
    options.progress = note;
    options.context = &done;
    const kmps_learner *learner = learn(TEXT, 3, &options);
    OK(kmps_learner_count(learner, &used, &skipped, &error));
    CHECK(done == 1 && used == 6 && skipped == 1);

    kinds();
    tree_of(model_of(learner));
    bad_arguments(learner);
    return finish("learn");
}
