/* Bad decks get one message, with the place and what would be right. */
#include "decks.h"

typedef struct fault {
    const char *text, *place, *advice;
} fault;

static void assert_fault(const char *deck, const char *assignments, fault expected) {
    CQ_SCRATCH(pool);
    const cq_problem *problem;
    const cq_status status = try_deck(&pool, deck, assignments, &problem);
    if (status == CQWAVE_OK) {
        fail_msg("accepted: %s", expected.text);
    }
    assert_refused(status, expected.place);
    assert_refused(status, expected.advice);
}

/* Each text goes below the deck, from line 15 on. */
static void faults_in_a_deck(void **state) {
    static const fault faults[] = {
        {"[tiem]", "a.ini:15: ", "did you mean 'time'"},
        {"[time.fine]", "a.ini:15: ", "takes no name"},
        {"[time", "a.ini:15: ", "no heading"},
        {"point 1, 2", "a.ini:15: ", "key = value"},
        {"point =", "a.ini:15: probes.point", "missing"},
        {"[time]\nsheme = bdf2", "a.ini:16: time.sheme", "did you mean 'scheme'"},
        {"[time]\ntol = 1e-3", "a.ini:16: time.tol", "did you mean 'tolerance'"},
        {"[space]\nsteps = 3", "a.ini:16: space.steps", "belongs in [time]"},
        {"[time]\nscheme = bfd2", "a.ini:16: time.scheme", "did you mean 'bdf2'"},
        {"[time]\nmodified = ture", "a.ini:16: time.modified", "did you mean 'true'"},
        {"[time]\nSTEPS = 256", "a.ini:16: time.steps", "repeated: line 12"},
        {"file = p.csv\nfile = p.csv", "a.ini:16: probes.file", "repeated: line 15"},
        {"[obstacle.disk]\ncentre = 0, 0", "a.ini:16: obstacle.disk.centre", "mean 'center'"},
        {"[obstacle.disk]\nsemi_axes = 1, 2", "a.ini:16: obstacle.disk.semi_axes",
         "center, radius"},
        {"[obstacle.b]\nshap = circle", "a.ini:16: obstacle.b.shap", "mean 'shape'"},
        {"[obstacle.b]", "a.ini:15: obstacle.b.shape", "circle, ellipse"},
        {"[obstacle.b]\nshape = circle", "a.ini:15: obstacle.b.radius", "missing"},
        {"[obstacle.b]\nshape = sphere\nradius = 1", "a.ini:16: obstacle.b.shape", "dimension"},
        {"[obstacle.b]\nshape = circle\nradius = 1\ncenter = 1, 0", ": obstacle.", "overlap"},
        {"[obstacle.b]\nshape = path\nline = 5 0 6 0\nline = 7 0 8 0", "a.ini:18: obstacle.b.line",
         "gap"},
        {"[obstacle.b]\nshape = curve\nx = 9 + cos(t)\ny = t", "a.ini:18: obstacle.b.y",
         "periodic"},
        {"[obstacle.b]\nshape = curve\nx = cos(t\ny = t", "a.ini:17: obstacle.b.x", "parenthesis"},
        {"[problem]\nwave_speed = nan", "a.ini:16: problem.wave_speed", "finite"},
        {"[problem]\nwave_speed = 343 m/s", "a.ini:16: problem.wave_speed", "trailing text 'm/s'"},
        {"[problem]\nwave_speed = 1,500", "a.ini:16: problem.wave_speed", "thousands"},
        {"[problem]\nwave_speed = 1e200", "a.ini:16: problem.wave_speed", "limit"},
        {"[problem]\nboundary = impedance", "a.ini:16: problem.boundary", "impedance = Z"},
        {"[problem]\nimpedance = -1", "a.ini:16: problem.impedance", "positive"},
        {"[space]\npoints = 10\nsources = 11", "a.ini:17: space.sources", "at most"},
        {"[space]\npoints = 2.5", "a.ini:16: space.points", "whole number"},
        {"[space]\nsource_radius = 1", "a.ini:16: space.source_radius", "less than 1"},
        {"point = 0.5, 0", "a.ini:15: probes.point", "inside 'disk'"},
        {"point = 2, 0, 0", "a.ini:15: probes.point", "x, y in a 2D"},
        {"point = 2,,0", "a.ini:15: probes.point", "missing"},
        {"point = 2,5,1,5", "a.ini:15: probes.point", "decimal commas"},
        {"point = 2,5, 1", "a.ini:15: probes.point", "decimal commas"},
        {"point = 2,5 ; 1,5", "a.ini:15: probes.point", "decimal commas"},
        {"point = 2,05", "a.ini:15: probes.point", "decimal commas"},
        {"ring = 0, 0, 2, 1e7", "a.ini:15: probes.ring", "limit"},
        {"file = absent.csv", "a.ini:15: probes.file", "absent.csv"},
        {"file = inside.csv", "a.ini:15: probes.file", "inside.csv:3: the probe"},
        {"file = wide.csv", "wide.csv:1: ", "decimal commas"},
    };
    save_file("p.csv", "3, 0\n");
    save_file("inside.csv", "x,y\n3,0\n0,0\n");
    save_file("wide.csv", "3,5,0\n");
    for (size_t i = 0; i < CQ_COUNT_OF(faults); i++) {
        page deck = {.length = 0};
        add_text(&deck, DISK "%s", faults[i].text);
        assert_fault(deck.text, "", faults[i]);
    }
    assert_fault("", "", (fault){"", "a.ini: ", "no obstacle"});
    assert_fault("steps = 1", "", (fault){"", "a.ini:1: ", "before any section"});
}

#define INSIDE "problem.side=interior\nprobes.point=0,0\n"

static void faults_by_override(void **state) {
    static const fault faults[] = {
        {"steps=3", "--set steps=3", "section.key=value"},
        {"time.steps", "--set time.steps", "section.key=value"},
        {"time.stps=", "--set time.stps", "did you mean 'steps'"},
        {"time.final=", "a.ini:10: time.final", "missing"},
        {"time.steps=0", "--set time.steps", "from 1"},
        {"time.steps=2e9", "--set time.steps", "1000000000"},
        {"time.tolerance=0.5", "--set time.tolerance", "1e-15 to 0.1"},
        {"time.algorithm=marching\ntime.scheme=radau2", "time.algorithm", "bdf2 or trapezoidal"},
        {"obstacle.dsik.radius=2", "obstacle.dsik.shape", "only --set names"},
        {"obstacle.disk.scale=0,5", "obstacle.disk.scale", "decimal comma"},
        {"obstacle.disk.scale=1,5\nincident.width=0,7", "obstacle.disk.scale", "decimal comma"},
        {"incident.direction=0,0", "incident.direction", "zero"},
        {"incident.omega=", "incident.omega", "signal_file"},
        {"incident.signal=t\nincident.signal_file=a", "incident.signal_file", "not both"},
        {"incident.signal=t\nincident.omega=x", "incident.omega", "number"},
        {"probes.point=", "a.ini: probes", "no receiver"},
        {"problem.side=interior", "a.ini:14: probes.point", "outside 'disk'"},
        {INSIDE "space.source_radius=0.9", "space.source_radius", "greater than 1"},
        {INSIDE "farfield.count=8", "farfield", "no far field"},
        {AS_SQUARE "space.method=mfs", "space.method", "galerkin"},
        {AS_SOURCE "incident.center=0,1", "incident.center", "on the boundary"},
        {AS_SOURCE, "a.ini:4: incident.center", "inside 'disk'"},
        {AS_SOURCE "incident.center=2,0", "a.ini:14: probes.point", "on the point source"},
        {WITH_BOX, "snapshots.times", "missing"},
        {WITH_BOX "snapshots.times=1, 11", "snapshots.times", "final = 10"},
        {WITH_BOX "snapshots.times=0,5 1,5", "snapshots.times", "decimal commas"},
        {WITH_BOX "snapshots.plane=xy", "snapshots.plane", "2D"},
        {WITH_BOX AS_BALL "snapshots.plane=up", "snapshots.plane", "z = 0.5"},
        {"snapshots.box=0,0,1,1", "snapshots.box", "xmin, xmax"},
    };
    for (size_t i = 0; i < CQ_COUNT_OF(faults); i++) {
        assert_fault(DISK, faults[i].text, faults[i]);
    }
}

static double silence(const double point[3], double time, void *context) {
    return 0;
}

static void own_boundary_data_replace_the_wave(void **state) {
    CQ_SCRATCH(pool);
    cq_settings *settings;
    const cq_deck *deck;
    const cq_own_data own = {silence, NULL};
    assert_ok(cq_settings_create(&pool, &settings, &error));
    assert_ok(cq_settings_parse(settings, "text",
                                "[obstacle]\nshape = circle\nradius = 1\n[time]\nfinal = 1\n"
                                "steps = 1\n[output]\ndensity = true",
                                &error));
    assert_refused(cq_deck_read(&pool, settings, (cq_own_data){0}, &deck, &error),
                   "no incident wave");
    assert_ok(cq_deck_read(&pool, settings, own, &deck, &error));
    assert_ok(cq_settings_override(settings, "problem.boundary=hard", &error));
    assert_ok(cq_deck_read(&pool, settings, own, &deck, &error));
}

int main(void) {
    const struct CMUnitTest tests[] = {test_in_folder(faults_in_a_deck),
                                       cmocka_unit_test(faults_by_override),
                                       cmocka_unit_test(own_boundary_data_replace_the_wave)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
