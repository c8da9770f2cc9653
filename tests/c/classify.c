/* Choosing between models. */
#include "check.h"

int main(void) {
    const kmps_model *models[3];
    kmps_verdict verdict;
    size_t size = 0;
    models[0] = parse("alphabet h t\nendless\ninitial s 1\narc s h s 1/2\narc s t s 1/2\n");
    models[1] = parse("alphabet t h\nendless\ninitial s 1\narc s h s 3/4\narc s t s 1/4\n");
    models[2] = parse("tokens h t\nendless\ninitial s 1\narc s h s 1\n");
    OK(kmps_classify_size(models, 2, &size, &error));
    void *scratch = buffer(size);

    OK(kmps_classify_record(models, 2, "hhht", 4, 0, scratch, size, &verdict, &error));
    CHECK(verdict.best == 1);
    CHECK_CLOSE(verdict.logp, log(27.0 / 256));
    CHECK_CLOSE(verdict.log_ratio, log(27.0 / 16));
    OK(kmps_classify_record(models, 2, "t?t", 3, 0, scratch, size, &verdict, &error));
    CHECK(verdict.best == KMPS_CLASSIFY_NONE);
    OK(kmps_classify_record(models, 2, "t?t", 3, KMPS_CLASSIFY_SKIP_UNKNOWN, scratch, size, &verdict,
                            &error));
    CHECK(verdict.best == 0);
    CHECK_CLOSE(verdict.log_ratio, log(4));

    FAILS(BUFFER_TOO_SMALL,
          kmps_classify_record(models, 2, "h", 1, 0, buffer(size - 1), size - 1, &verdict, &error));
    CHECK(error.needed == size);
    FAILS(MISALIGNED,
          kmps_classify_record(models, 2, "h", 1, 0, misaligned(size), size, &verdict, &error));
    FAILS(INVALID_ARGUMENT, kmps_classify_record(models, 1, "h", 1, 0, scratch, size, &verdict, &error));
    FAILS(INVALID_ARGUMENT, kmps_classify_record(models, 2, "h", 1, 2, scratch, size, &verdict, &error));
    FAILS(ALPHABET_MISMATCH, kmps_classify_record(models, 3, "h", 1, 0, scratch, size, &verdict, &error));
    FAILS(NULL_POINTER, kmps_classify_record(models, 2, NULL, 1, 0, scratch, size, &verdict, &error));
    FAILS(NULL_POINTER, kmps_classify_record(models, 2, "h", 1, 0, scratch, size, NULL, &error));
    FAILS(NULL_POINTER, kmps_classify_size(NULL, 2, &size, &error));
    FAILS(NULL_POINTER, kmps_classify_size(models, 2, NULL, &error));
    models[1] = (const kmps_model *)buffer(512);
    FAILS(WRONG_HANDLE, kmps_classify_size(models, 2, &size, &error));
    return finish("classify");
}
