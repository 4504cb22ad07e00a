#include "cli/command.h"

#include <stdio.h>
#include <string.h>

int command_plot(int argc, char **argv) {
    const command_usage usage = {
        .operand = "DIR",
        .description = "Draws the run in DIR with gnuplot, as PNG files and index.html in DIR/plots.\n"};
    int exit_status;
    const char *folder = parse_arguments(argc, argv, &usage, &exit_status);
    if (!folder) {
        return exit_status;
    }
    ldd_error error;
    const ldd_status status = ldd_plot(folder, &error);
    if (status == LDD_OK) {
        fprintf(stderr, "Open %s%splots/index.html\n", folder, folder[strlen(folder) - 1] == '/' ? "" : "/");
    }
    return report(status, &error);
}
