#include "draft.h"

#include <inttypes.h>
#include <stdlib.h>

static void draw_units(draft *plan) {
    static const struct {
        const char *name;
        double size;
    } lengths[] = {{"m", 1}, {"cm", 100}, {"mm", 1000}},
      times[] = {{"d", 1}, {"h", 24}, {"min", 1440}, {"s", 86400}};
    const bool usual = chance(&plan->die, 0.7);
    const int length = usual ? 0 : whole(&plan->die, 0, 2);
    const int time = usual ? 0 : whole(&plan->die, 0, 3);
    plan->metre = lengths[length].size;
    plan->day = times[time].size;
    fprintf(plan->out, "units: {length: %s, time: %s}\n", lengths[length].name, times[time].name);
}

static void draw_strips(draft *plan) {
    if (chance(&plan->die, 0.2)) {
        return;
    }
    const int axis = whole(&plan->die, UP, plan->dimension - 1);
    const int cells = plan->axes[axis].cells;
    fprintf(plan->out, "solver: {strips: %d, strip_axis: %c}\n",
            whole(&plan->die, 1, cells < 32 ? cells : 32), axis_letter(plan, axis));
}

bool stress_problem_make(uint64_t seed, long number, stress_problem *problem) {
    static const int dimensions[] = {1, 1, 1, 1, 1, 2, 2, 2, 3, 3};
    *problem = (stress_problem){0};
    size_t size = 0;
    draft plan = {.die = dice_for(seed, (uint64_t)number), .problem = problem};
    plan.out = open_memstream(&problem->text, &size);
    if (!plan.out) {
        return false;
    }
    fprintf(plan.out, "title: Stress problem %ld of seed %" PRIu64 "\n", number, seed);
    problem->dimension = plan.dimension = dimensions[whole(&plan.die, 0, 9)];
    draw_units(&plan);
    plan.end = rounded(log_uniform(&plan.die, 0.5, 365) * plan.day);
    draw_grid(&plan);
    draw_soils(&plan);
    if (chance(&plan.die, 0.06)) {
        draw_pumping(&plan);
    } else {
        draw_any_forcing(&plan);
    }
    fprintf(plan.out, "time: {end: %g}\n", plan.end);
    draw_strips(&plan);
    if (fclose(plan.out) != 0) {
        free(problem->text);
        return false;
    }
    return true;
}
