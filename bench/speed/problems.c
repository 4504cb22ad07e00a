#include "problems.h"

#include "files.h"

#include <stdio.h>

#define CASE(name) "bench/speed/cases/" name ".yaml"

const problem layered2d = {"layered2d", CASE("layered2d"), .quick = {"time.end=0.02"}};
const problem lens3d = {"lens3d", CASE("lens3d"), .quick = {"time.end=0.05"}};
const problem vauclin = {"vauclin", CASE("vauclin"), .quick = {"time.end=0.1"}};
const problem well3d = {"well3d", CASE("well3d"), .quick = {"time.end=0.25"}};
const problem heterogeneous = {"heterogeneous", CASE("heterogeneous"), .quick = {"time.end=0.04"}};
const problem dry = {"dry", CASE("dry"), .quick = {"time.end=0.01"}};
const problem wide_front = {"wide-front", CASE("wide-front"), .quick = {"time.end=0.02"}};

const problem *const grid_problems[GRID_PROBLEMS] = {&layered2d,     &lens3d, &vauclin,   &well3d,
                                                     &heterogeneous, &dry,    &wide_front};

const problem end_front = {"front at one end", CASE("narrow-front"), .quick = {"time.end=0.02"}};
const problem middle_front = {
    "front in the middle", CASE("narrow-front"), {"boundaries.rain.where.x=[3.5, 4.5]"}, {"time.end=0.02"}};

/* These grids keep the sides of the well on cell faces, so that it pumps the same. */
const problem tenfold_well3d = {"well3d, 10 times the cells",
                                CASE("well3d"),
                                {"grid.x.cells=200", "grid.y.cells=80", "grid.z.cells=64"},
                                {"time.end=0.25"}};
const problem huge_well3d = {
    "well3d, one step",
    CASE("well3d"),
    {"grid.x.cells=400", "grid.y.cells=200", "grid.z.cells=128", "solver.face_mean=null", "time.end=0.25"},
    {"grid.x.cells=120", "grid.y.cells=60", "grid.z.cells=48"}};

const problem paper_exact = {"paper, exact", "data/paper/exact.yaml", .quick = {"time.end=0.01"}};
const problem paper_realistic = {"paper, realistic", "data/paper/realistic.yaml", .quick = {"time.end=0.01"}};
const problem short_vauclin = {"vauclin, 10 steps", CASE("vauclin"), {"time.end=0.5"}, {"time.end=0.05"}};

bool find_weather_year(const bench *b, problem *found, char path[PATH_MAX]) {
    *found = (problem){"weather-year", .path = path_of(path, "%s/cases/weather-year/case.yaml", b->shared)};
    if (!is_readable(path)) {
        fprintf(stderr, "bench: skipping weather-year, as there is no %s; set SHARED\n", path);
        return false;
    }
    return true;
}
