#include "cli/command.h"

#include <stdio.h>
#include <string.h>

command_option set_option(text_list *settings) {
    return (command_option){.name = "set",
                            .value = "KEY=VALUE",
                            .help = "replace a dotted key of the case by a YAML value,\n"
                                    "as in --set solver.strips=8; may be repeated",
                            .list = settings};
}

ldd_status apply_setting(ldd_case *input, const char *setting, ldd_error *error) {
    char key[LDD_MESSAGE_SIZE];
    const size_t length = strcspn(setting, "=");
    if (length == 0 || length >= sizeof key || setting[length] != '=') {
        snprintf(error->message, sizeof error->message,
                 "--set %.200s: expected KEY=VALUE, such as solver.strips=8", setting);
        return error->status = LDD_BAD_INPUT;
    }
    snprintf(key, sizeof key, "%.*s", (int)length, setting);
    return ldd_case_set(input, key, setting + length + 1, error);
}

ldd_status load_case(const char *path, const text_list *settings, ldd_case **loaded, ldd_error *error) {
    *loaded = NULL;
    ldd_status status = ldd_case_read(path, loaded, error);
    for (size_t i = 0; status == LDD_OK && i < settings->count; i++) {
        status = apply_setting(*loaded, settings->items[i], error);
    }
    if (status != LDD_OK) {
        ldd_case_destroy(*loaded);
        *loaded = NULL;
    }
    return status;
}

ldd_status load_model(const char *path, const text_list *settings, ldd_model **loaded, ldd_error *error) {
    *loaded = NULL;
    ldd_case *input = NULL;
    ldd_status status = load_case(path, settings, &input, error);
    if (status == LDD_OK) {
        status = ldd_model_create(input, loaded, error);
    }
    ldd_case_destroy(input);
    return status;
}

void print_notice(const char *text, void *context) {
    (void)context;
    fprintf(stderr, "lddflow: %s\n", text);
}

int report(ldd_status status, const ldd_error *error) {
    if (status != LDD_OK) {
        print_notice(error->message, NULL);
    }
    return status == LDD_NO_MEMORY ? LDD_BAD_INPUT : (int)status;
}
