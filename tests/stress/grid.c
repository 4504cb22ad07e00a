#include "draft.h"

#include <math.h>

char axis_letter(const draft *plan, int axis) {
    return "xyz"[plan->axes[axis].name];
}

double axis_length(const draft *plan, int axis) {
    return plan->axes[axis].faces[plan->axes[axis].cells];
}

/* The ratio by which sizes grow from `smallest` so that they add up to `length`. */
static double growth_ratio(double smallest, int cells, double length) {
    double low = 1;
    double high = length / smallest;
    for (int i = 0; i < 100; i++) {
        const double ratio = (low + high) / 2;
        if (smallest * (pow(ratio, cells) - 1) / (ratio - 1) < length) {
            low = ratio;
        } else {
            high = ratio;
        }
    }
    return low;
}

static void draw_axis(draft *plan, int which, int cells, double length) {
    draft_axis *axis = &plan->axes[which];
    fprintf(plan->out, "  %c: {from: 0, to: %g, cells: %d", axis_letter(plan, which), length, cells);
    double size = length / cells;
    double ratio = 1;
    if (chance(&plan->die, which == UP ? 0.4 : 0.2)) {
        size = rounded(size * log_uniform(&plan->die, which == UP ? 0.02 : 0.1, 0.7));
        ratio = growth_ratio(size, cells, length);
        fprintf(plan->out, ", last: %g", size);
    }
    fputs("}\n", plan->out);
    axis->cells = cells;
    axis->faces[cells] = length;
    for (int i = cells - 1; i > 0; i--) {
        axis->faces[i] = axis->faces[i + 1] - size;
        size *= ratio;
    }
}

static void draw_cell_counts(draft *plan, int cells[AXES]) {
    static const double fewest[] = {10, 6, 5};
    static const double most[] = {MOST_CELLS, 60, 24};
    cells[UP] = (int)log_uniform(&plan->die, fewest[plan->dimension - 1], most[plan->dimension - 1]);
    int left = 1500 / cells[UP];
    for (int axis = ACROSS; axis < plan->dimension; axis++) {
        const int reserved = axis + 1 < plan->dimension ? 3 : 1;
        const int limit = left / reserved;
        cells[axis] = (int)log_uniform(&plan->die, 3, fmin(limit, 64));
        left /= cells[axis];
    }
}

void draw_grid(draft *plan) {
    const int up = chance(&plan->die, 0.85) ? 2 : whole(&plan->die, 0, 1);
    int cells[AXES] = {1, 1, 1};
    draw_cell_counts(plan, cells);
    const double height = log_uniform(&plan->die, 0.2, 10) * plan->metre;
    fputs("grid:\n", plan->out);
    for (int axis = UP; axis < AXES; axis++) {
        plan->axes[axis] = (draft_axis){.name = (up + axis) % 3, .cells = 1, .faces = {0, 1}};
        if (axis < plan->dimension) {
            const double stretch = axis == UP ? 1 : log_uniform(&plan->die, 0.3, 30);
            draw_axis(plan, axis, cells[axis], rounded(height * stretch));
        }
    }
    fprintf(plan->out, "gravity: -%c\n", axis_letter(plan, UP));
    plan->problem->volume = axis_length(plan, UP) * box_section(plan, whole_grid(plan), UP);
}

cell_box whole_grid(const draft *plan) {
    return (cell_box){.high = {plan->axes[UP].cells, plan->axes[ACROSS].cells, plan->axes[ALONG].cells}};
}

cell_box draw_box(draft *plan) {
    cell_box box = whole_grid(plan);
    for (int axis = UP; axis < plan->dimension; axis++) {
        const int cells = plan->axes[axis].cells;
        const int width = whole(&plan->die, 1, (cells + 1) / 2);
        box.low[axis] = whole(&plan->die, 0, cells - width);
        box.high[axis] = box.low[axis] + width;
    }
    return box;
}

double box_width(const draft *plan, cell_box box, int axis) {
    return plan->axes[axis].faces[box.high[axis]] - plan->axes[axis].faces[box.low[axis]];
}

double box_section(const draft *plan, cell_box box, int normal) {
    return box_width(plan, box, (normal + 1) % AXES) * box_width(plan, box, (normal + 2) % AXES);
}

void write_where(const draft *plan, cell_box box, int normal) {
    bool opened = false;
    for (int axis = UP; axis < plan->dimension; axis++) {
        const draft_axis *along = &plan->axes[axis];
        if (axis != normal && box.high[axis] - box.low[axis] < along->cells) {
            fprintf(plan->out, "%s%c: [%g, %g]", opened ? ", " : ", where: {", axis_letter(plan, axis),
                    along->faces[box.low[axis]], along->faces[box.high[axis]]);
            opened = true;
        }
    }
    fputs(opened ? "}" : "", plan->out);
}
