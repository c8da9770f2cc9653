/* Transducers: results, bad arguments, and buffers one byte short. */
#include "combine_checks.h"

/* The best path for "the" writes "la", but two paths write "le". */
static const char TEXT[] = "tokens cat the\noutput tokens la le\ninitial s 1\nfinal end 1\n"
                           "arc s the end 0.4 la\narc s the end 0.3 le\n"
                           "arc s the t 0.3\narc t <eps> end 1 le\n";

static const kmps_transducer *transducer;

static void parsing(void) {
    static const char heavy[] = "alphabet a\noutput alphabet x\ninitial s 1\nfinal s 2\n";
    kmps_parse_options options = {sizeof options, KMPS_MODEL_NORMALIZE};
    const size_t length = strlen(heavy);
    QUERY(kmps_transducer_parse, heavy, length);
    OK(kmps_transducer_parse(heavy, length, &options, buffer(size), size, &transducer, &error));
    FAILS(INVALID_MODEL, kmps_transducer_parse(heavy, length, NULL, buffer(size), size, &transducer, &error));
    CHECK(error.line == 4 && error.value == 2);
    options.flags = 64;
    FAILS(INVALID_ARGUMENT, kmps_transducer_parse(heavy, length, &options, buffer(size), size, &transducer, &error));
    FAILS(NULL_POINTER, kmps_transducer_parse(NULL, 1, NULL, buffer(size), size, &transducer, &error));
    FAILS(SYNTAX, kmps_transducer_parse_size(NULL, 0, &size, &error));

    QUERY(kmps_transducer_parse, TEXT, strlen(TEXT));
    CHECK_MEMORY(kmps_transducer_parse, &transducer, TEXT, strlen(TEXT), NULL);
}

static void spelling(void) {
    char codes[2], text[5];
    size_t count = 0;
    OK(kmps_transducer_encode(transducer, "the cat", 7, codes, 2, &count, &error));
    CHECK(count == 2 && codes[0] == 1 && codes[1] == 0);
    OK(kmps_transducer_decode(transducer, codes, 2, text, 5, &count, &error));
    CHECK(count == 5 && memcmp(text, "le la", 5) == 0);
    FAILS(BUFFER_TOO_SMALL, kmps_transducer_encode(transducer, "the cat", 7, buffer(1), 1, &count, &error));
    FAILS(BUFFER_TOO_SMALL, kmps_transducer_decode(transducer, codes, 2, buffer(4), 4, &count, &error));
    CHECK(error.needed == 5);
    FAILS(NULL_POINTER, kmps_transducer_encode(NULL, "the", 3, codes, 2, &count, &error));
    FAILS(NULL_POINTER, kmps_transducer_decode(transducer, codes, 2, text, 5, NULL, &error));
}

static void translating(void) {
    kmps_translate_options options = {sizeof options, 3, 0, 0};
    const kmps_transducer *model = (const kmps_transducer *)parse("alphabet a\ninitial s 1\nfinal s 1");
    const kmps_ranking *ranking = NULL;
    kmps_ranking_info info;
    kmps_ranked_string best;
    QUERY(kmps_transducer_translate, transducer, 1, &options);
    CHECK_MEMORY(kmps_transducer_translate, &ranking, transducer, "\1", 1, &options);
    OK(kmps_ranking_describe(ranking, &info, &error));
    OK(kmps_ranking_get(ranking, 0, &best, &error));
    CHECK(info.count == 2 && info.proof.exact && best.length == 1 && best.codes[0] == 1);
    CHECK_CLOSE(best.logp, log(0.6));

    OK(kmps_transducer_translate(transducer, NULL, 0, NULL, buffer(size), size, &ranking, &error));
    OK(kmps_ranking_describe(ranking, &info, &error));
    CHECK(info.count == 0 && info.proof.exact);

    options.threshold = NAN;
    FAILS(INVALID_ARGUMENT, kmps_transducer_translate(transducer, "\1", 1, &options, buffer(size), size, &ranking, &error));
    FAILS(NULL_POINTER, kmps_transducer_translate(transducer, NULL, 1, NULL, buffer(size), size, &ranking, &error));
    FAILS(WRONG_HANDLE, kmps_transducer_translate(model, "\1", 1, NULL, buffer(size), size, &ranking, &error));
    FAILS(WRONG_HANDLE, kmps_transducer_translate_size(model, 1, NULL, &size, &error));
    OK(kmps_transducer_translate_size(transducer, SIZE_MAX, NULL, &size, &error));
    CHECK(size == SIZE_MAX);
}

int main(void) {
    parsing();
    spelling();
    translating();
    return finish("transducer");
}
