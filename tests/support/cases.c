#include "cases.h"

#include "scratch.h"

#include <check.h>
#include <string.h>

ldd_status case_try(const char *text, const char *path, const char *changes, ldd_model **model,
                    ldd_error *error) {
    ldd_case *input = NULL;
    ldd_status status = ldd_case_parse(text, path, &input, error);
    while (status == LDD_OK && *changes) {
        const char *equals = strchr(changes, '=');
        const char *next = strstr(changes, "; ");
        const char *end = next ? next : changes + strlen(changes);
        status = ldd_case_set(input, scratch_format("%.*s", (int)(equals - changes), changes),
                              scratch_format("%.*s", (int)(end - equals - 1), equals + 1), error);
        changes = next ? next + 2 : end;
    }
    *model = NULL;
    if (status == LDD_OK) {
        status = ldd_model_create(input, model, error);
    }
    ldd_case_destroy(input);
    return status;
}

ldd_model *column_with(const char *changes) {
    ldd_model *model = NULL;
    ldd_error error = {0};
    const ldd_status status = case_try(PLAIN_COLUMN, "case.yaml", changes, &model, &error);
    ck_assert_msg(status == LDD_OK, "%.500s: %s", changes, error.message);
    return model;
}

const char *case_refusal(const char *text, const char *changes) {
    ldd_model *model = NULL;
    ldd_error error = {0};
    const ldd_status status = case_try(text, "case.yaml", changes, &model, &error);
    ck_assert_msg(status == LDD_BAD_INPUT && !model, "status %d for %.500s with %.500s", status, text,
                  changes);
    return scratch_format("%s", error.message);
}
