#include "refinement/criteria.h"

#include "base/numeric.h"
#include "refinement/hole_size.h"
#include "refinement/user_criteria.h"

// A block that is exactly as wide as allowed must not be split by round-off.
static bool is_wider(const Candidate *block, double widest) {
    return widest > 0 && block->width > widest * (1 + 1e-9);
}

static double gap_to(const Candidate *block, const double point[3]) {
    double nearest[3];
    FOR_AXES (d)
        nearest[d] = fmin(fmax(point[d], block->box.lower[d]), block->box.upper[d]);
    return distance(nearest, point);
}

// The level whose width is nearest to the wanted one, by ratio, is the hole's. But a puncture,
// which must hold its mass for many orbits, gets at least 0.8 of mesh.resolution.
static double widest_for_mass(const Situation *situation, const Hole *hole) {
    const InitialData *data = situation->problem->data;
    const double size = hole_size(hole, data);
    const double wanted = fmax(size / situation->options->heavy_hole_factor,
                               fmin(size, smallest_puncture_size(data)));
    return (puncture_of_hole(hole, data) ? 1.25 : M_SQRT2) * situation->problem->hole_width *
           wanted;
}

// A horizon is small in the coordinates at speed, with a fast spin and towards Scri. With up to two
// more levels, its radius keeps a share of mesh.resolution in cells. A puncture's starts at half of
// its later size, and has some of its own masses in which to grow.
static double widest_for_hole(const Situation *situation, const Hole *hole) {
    static const double FIRST_SHARE = 0.32, SHARE = 0.6, GROWING_TIME = 10;
    const Puncture *puncture = puncture_of_hole(hole, situation->problem->data);
    const bool grows = puncture && situation->elapsed < GROWING_TIME * puncture->horizon_mass;
    const double radius = hole->radius == 0 && grows ? puncture->horizon_radius : hole->radius;
    const double widest = widest_for_mass(situation, hole);
    const double for_radius =
        situation->problem->hole_width * radius / (grows ? FIRST_SHARE : SHARE);
    return radius > 0 ? fmin(widest, fmax(for_radius, widest / 4)) : widest;
}

static bool is_coarser_than_hole(const Situation *situation, const Candidate *block,
                                 const Hole *hole) {
    return is_wider(block,
                    ldexp(widest_for_hole(situation, hole), -situation->options->hole_levels));
}

static bool is_near_path(const Candidate *block, const double start[3], const double travel[3],
                         double near) {
    enum { PIECES = 8 };
    if (!(gap_to(block, start) < near + sqrt(dot(travel, travel))))
        return false;
    for (int i = 0; i <= PIECES; i++) {
        double point[3];
        FOR_AXES (d)
            point[d] = start[d] + travel[d] * i / PIECES;
        if (gap_to(block, point) < near)
            return true;
    }
    return false;
}

static bool near_hole(const Situation *situation, const Candidate *block) {
    for (int i = 0; i < situation->holes->count; i++) {
        const Hole *hole = &situation->holes->at[i];
        // Before a horizon is known, that of a puncture at rest stands in for it.
        double radius = hole->radius > 0 ? hole->radius : hole->mass / 2;
        if (is_near_path(block, hole->centre, situation->travel[i],
                         radius + situation->options->hole_margin * hole->mass) &&
            is_coarser_than_hole(situation, block, hole))
            return true;
    }
    return false;
}

// A level that ends near a hole leaves a steady error there, which Scri sees as a constant in Psi4.
// The coarse levels cause nearly all of it, and the fine ones would cost the most to widen. So this
// starts one level above that which a hole of the total mass would get.
static bool within_reach(const Situation *situation, const Candidate *block) {
    const Problem *problem = situation->problem;
    const InitialData *data = problem->data;
    if (!is_wider(block, 2 * M_SQRT2 * problem->hole_width * data->mass_scale) ||
        gap_to(block, data->scris[0].centre) >= data->scris[0].radius)
        return false;
    const double reach = situation->options->reach * block->width / (2 * problem->hole_width);
    for (int i = 0; i < situation->holes->count; i++) {
        const Hole *hole = &situation->holes->at[i];
        if (is_near_path(block, hole->centre, situation->travel[i], reach * (1 - 1e-9)) &&
            is_coarser_than_hole(situation, block, hole))
            return true;
    }
    return false;
}

// Whether the straight line between two points passes through the block, or along its surface.
static bool meets_segment(const Candidate *block, const double a[3], const double b[3]) {
    double enters = 0, leaves = 1, slack = 1e-6 * block->width;
    FOR_AXES (d) {
        double lower = block->box.lower[d] - slack - a[d],
               upper = block->box.upper[d] + slack - a[d];
        double run = b[d] - a[d];
        if (run == 0 && (lower > 0 || upper < 0))
            return false;
        if (run != 0) {
            enters = fmax(enters, fmin(lower / run, upper / run));
            leaves = fmin(leaves, fmax(lower / run, upper / run));
        }
    }
    return enters <= leaves;
}

static bool between_holes(const Situation *situation, const Candidate *block) {
    const Holes *holes = situation->holes;
    for (const Hole *a = holes->at; a < holes->at + holes->count; a++)
        for (const Hole *b = holes->at; b < a; b++)
            if (is_wider(block,
                         situation->options->between_width * distance(a->centre, b->centre)) &&
                meets_segment(block, a->centre, b->centre) &&
                is_coarser_than_hole(situation, block, a) &&
                is_coarser_than_hole(situation, block, b))
                return true;
    return false;
}

// A wide binary has only long waves, once the first slice's burst has left through Scri.
static bool waves_are_long(const Situation *situation) {
    static const double BURST_LENGTH = 40;
    const InitialData *data = situation->problem->data;
    const Holes *holes = situation->holes;
    const double wide = situation->options->wide_separation * data->mass_scale;
    return wide > 0 && holes->count == 2 &&
           distance(holes->at[0].centre, holes->at[1].centre) > wide &&
           situation->elapsed > data->scris[0].radius / 2 + BURST_LENGTH * data->mass_scale;
}

// The holes' mass sets the waves' period, and the outward speed of light stretches their length.
// Long waves may have blocks twice as wide, while Scri's radius keeps 2 mesh.resolution cells.
static bool in_waves(const Situation *situation, const Candidate *block) {
    const InitialData *data = situation->problem->data;
    const double L = data->scris[0].radius, s = gap_to(block, data->scris[0].centre) / L;
    double widest = situation->options->wave_width * data->mass_scale * square(1 + s);
    if (waves_are_long(situation))
        widest = fmax(widest, fmin(2 * widest, situation->problem->hole_width * L / 2));
    return data->puncture_count > 0 && s < 1 && is_wider(block, widest);
}

static bool out_to_scri(const Situation *situation, const Candidate *block) {
    const InitialData *data = situation->problem->data;
    const CriteriaOptions *options = situation->options;
    for (const ScriCut *cut = data->scris; cut < data->scris + data->scri_count; cut++) {
        bool inner = cut->shape == SCRI_INNER_SPHERE;
        double gap = cut->shape == SCRI_PLANE ? fmax(block->box.lower[2], -block->box.upper[2])
                                              : gap_to(block, cut->centre);
        if (gap < (inner ? 2 : 1) * cut->radius &&
            is_wider(block,
                     (inner ? options->inner_scri_width : options->scri_width) * cut->radius))
            return true;
    }
    return false;
}

static bool in_box(const Situation *situation, const Candidate *block) {
    const Box *box = &situation->options->box;
    double slack = 1e-9 * block->width;
    FOR_AXES (d)
        if (situation->problem->domain.axis[d] != AXIS_KILLING &&
            (block->box.upper[d] < box->lower[d] + slack ||
             block->box.lower[d] > box->upper[d] - slack))
            return false;
    return block->id.level < situation->options->box_level;
}

static bool is_steep(const Situation *situation, const Candidate *block) {
    const CriteriaOptions *options = situation->options;
    int index = situation->present ? layout_find(situation->present, block->id) : -1;
    if (index < 0 || options->gradient_refine == 0)
        return false;
    bool is_leaf = situation->present->levels[block->id.level].is_leaf[index];
    return situation->indicator->blocks[block->id.level][index] >
           (is_leaf ? options->gradient_refine : options->gradient_coarsen);
}

static const struct {
    const char *name;
    bool (*splits)(const Situation *situation, const Candidate *block);
} criteria[] = {
    {"holes", near_hole},  {"reach", within_reach}, {"between", between_holes}, {"waves", in_waves},
    {"scri", out_to_scri}, {"box", in_box},         {"gradient", is_steep},
};
enum { BUILT_IN = COUNT_OF(criteria) };

int criterion_count(void) {
    return BUILT_IN + user_criterion_count();
}

const char *criterion_name(int criterion) {
    return criterion < BUILT_IN ? criteria[criterion].name
                                : user_criterion_name(criterion - BUILT_IN);
}

bool criterion_asks(int criterion, const Situation *situation, const Candidate *block) {
    return criterion < BUILT_IN ? criteria[criterion].splits(situation, block)
                                : user_criterion_splits(criterion - BUILT_IN, situation, block);
}
