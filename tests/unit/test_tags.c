/* A file's groups, by the areas and lengths that carry their tags. */
#include <stdlib.h>

#include "solids.h"

#include "bem/2d/panels.h"
#include "geometry/curves/curves.h"

static size_t count_of(const cq_tags *tags) {
    return tags ? 1 + count_of(tags->next) : 0;
}

static const cq_tag *tag_of(const cq_tags *tags, const char *name, long number) {
    for (; tags; tags = tags->next) {
        if (tags->tag->number == number && strcmp(tags->tag->name, name) == 0) {
            return tags->tag;
        }
    }
    fail_msg("there is no tag \"%s\" with the number %ld", name, number);
    return NULL;
}

static double area_with(const cq_mesh *mesh, const char *name, long number) {
    const cq_tag *tag = tag_of(mesh->tags, name, number);
    double area = 0;
    for (size_t t = 0; t < mesh->element_count; t++) {
        const cq_triangle triangle = cq_mesh_triangle(mesh, t);
        area += cq_tags_hold(mesh->marks[t].tags, tag) ? cq_triangle_area(&triangle) : 0;
    }
    return area;
}

/* A file in which "i7 " is an int, "z7 " a size and "r7 " a real: as text, or as bytes. */
static cq_mesh gmsh_mesh(cq_pool *pool, const char *version, bool binary, const char *form) {
    page file = {0};
    add_text(&file, "$MeshFormat\n%s %d 8\n", version, binary);
    memcpy(file.text + file.length, &(int32_t){1}, 4);
    file.length += binary ? 4 : 0;
    add_text(&file, "\n$EndMeshFormat\n");
    while (*form) {
        char *end = NULL;
        const long value = strchr("izr", *form) ? strtol(form + 1, &end, 10) : 0;
        if (!end || end == form + 1 || *end != ' ') {
            add_text(&file, "%c", *form++);
            continue;
        }
        if (binary) {
            const void *bytes = *form == 'i'   ? (void *)&(int32_t){(int32_t)value}
                                : *form == 'z' ? (void *)&(int64_t){value}
                                               : (void *)&(double){(double)value};
            memcpy(file.text + file.length, bytes, *form == 'i' ? 4 : 8);
            file.length += *form == 'i' ? 4 : 8;
        } else {
            add_text(&file, "%ld ", value);
        }
        form = end + 1;
    }
    cq_mesh mesh = {0};
    assert_ok(cq_mesh_parse(pool, "mesh", file.text, file.length, &mesh, &error));
    return mesh;
}

#define ODD_NAME " the \"T\303\274r\" "
#define NAMES                                                                                      \
    "$PhysicalNames\n3\n1 5 \"rim\"\n2 5 \"" ODD_NAME "\"\n2 6 \"all\"\n$EndPhysicalNames\n"

/* Triangles 1 2 3, 1 2 4 and 1 3 4 have the areas 1, 2 and 4. */
#define NODES2                                                                                     \
    "$Nodes\n5\ni1 r0 r0 r0 i2 r1 r0 r0 i3 r0 r2 r0 i4 r0 r0 r4 i5 r0 r0 r-4 \n$EndNodes\n"
#define NODES4                                                                                     \
    "$Nodes\nz1 z4 z1 z4 i2 i1 i0 z4 z1 z2 z3 z4 r0 r0 r0 r1 r0 r0 r0 r2 r0 r0 r0 r4 "             \
    "\n$EndNodes\n"
#define BOX "r0 r0 r0 r1 r2 r4 "
#define ELEMENTS4                                                                                  \
    "$Elements\nz3 z3 z1 z3 i2 i1 i2 z1 z1 z1 z2 z3 i2 i2 i2 z1 z2 z1 z2 z4 i2 i3 i2 z1 z3 z1 z3 " \
    "z4 \n$EndElements\n"

static void assert_groups(const cq_mesh *mesh) {
    assert_int_equal(mesh->element_count, 3);
    assert_int_equal(count_of(mesh->tags), 3);
    assert_near(area_with(mesh, ODD_NAME, 5), 1, 1e-15);
    assert_near(area_with(mesh, "all", 6), 3, 1e-15);
    assert_near(area_with(mesh, "", 7), 2, 1e-15);
}

static void gmsh_2_repeats_an_element_for_each_group(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const cq_mesh text =
        gmsh_mesh(&pool, "2.2", false,
                  NODES2 "$Elements\n6\n1 1 2 5 1 1 2\n2 2 2 5 1 1 2 3\n3 2 2 6 1 3 2 1\n"
                         "4 2 2 6 2 1 2 4\n5 2 1 7 1 2 4\n6 2 2 0 3 1 3 4\n$EndElements\n" NAMES);
    assert_groups(&text);
    const cq_mesh binary = gmsh_mesh(
        &pool, "2.2", true,
        NAMES NODES2 "$Elements\n5\ni2 i4 i1 i1 i5 i1 i2 i3 i2 i6 i3 i2 i1 "
                     "i3 i6 i1 i2 i4 i4 i7 i1 i2 i4 i2 i1 i0 i5 i1 i3 i4 \n$EndElements\n");
    assert_groups(&binary);
}

static void gmsh_4_has_groups_of_entities(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    for (int binary = 0; binary < 2; binary++) {
        const cq_mesh whole = gmsh_mesh(&pool, "4.1", binary,
                                        NAMES "$Entities\nz1 z1 z3 z0 i1 r0 r0 r0 z1 i9 "
                                              "i3 " BOX "z1 i5 z2 i1 i-1 "
                                              "i1 " BOX "z2 i5 i-6 z1 i3 "
                                              "i2 " BOX "z2 i6 i7 z0 "
                                              "i3 " BOX "z0 z0 \n$EndEntities\n" NODES4 ELEMENTS4);
        assert_groups(&whole);
        const cq_mesh parts =
            gmsh_mesh(&pool, "4.1", binary,
                      NAMES "$PartitionedEntities\nz2 z1 i8 i1 z0 z0 z2 z0 "
                            "i1 i2 i9 z1 i1 " BOX "z2 i5 i6 z0 "
                            "i2 i2 i9 z2 i1 i2 " BOX
                            "z2 i6 i7 z0 \n$EndPartitionedEntities\n" NODES4 ELEMENTS4);
        assert_groups(&parts);
    }
}

static void the_skin_of_volumes_has_their_groups(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const cq_mesh mesh = gmsh_mesh(
        &pool, "2.2", false,
        "$PhysicalNames\n2\n3 1 \"air\"\n2 1 \"wall\"\n$EndPhysicalNames\n" NODES2
        "$Elements\n3\n1 4 1 1 1 2 3 4\n2 4 1 2 1 2 3 4\n3 4 1 2 1 2 3 5\n$EndElements\n");
    assert_near(area_with(&mesh, "air", 1), 6 + sqrt(21), 1e-14);
    assert_near(area_with(&mesh, "", 2), 12 + 2 * sqrt(21), 1e-14);
}

static void damaged_groups_refuse_no_file(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const cq_mesh old =
        gmsh_mesh(&pool, "2.2", false,
                  "$PhysicalNames\n99\n1 \"no dimension\"\nwhat\n2 5 bare name\n2 6 \"open\n2 "
                  "7\n$EndPhysicalNames\n" NODES2 "$Elements\n4\n1 2 1 5 1 2 3\n2 2 1 6 1 2 4\n3 2 "
                  "1 7 1 3 4\n4 2 1 1.5 2 3 4\n$EndElements\n");
    assert_int_equal(count_of(old.tags), 3);
    assert_near(area_with(&old, "bare name", 5), 1, 1e-15);
    assert_near(area_with(&old, "\"open", 6), 2, 1e-15);
    assert_near(area_with(&old, "", 7), 4, 1e-15);
    for (int binary = 0; binary < 2; binary++) {
        const cq_mesh cut = gmsh_mesh(&pool, "4.1", binary,
                                      "$Entities\nz0 z0 z3 z0 i2 " BOX
                                      "z1 i7 z0 i1 r0 \n$EndEntities\n" NODES4 ELEMENTS4);
        assert_near(area_of(&cut), 7, 1e-15);
        assert_near(area_with(&cut, "", 7), 2, 1e-15);
    }
}

static void obj_has_groups_objects_and_materials(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const cq_mesh mesh =
        mesh_of(&pool, CUBE_VERTICES
                "f 1 2 3 4\no my box\ng left wall\nf 1 2 6 5\nusemtl Felt #2 \r\nf 2 3 7 6\n"
                "g wall\nf 3 4 8 7\nf 1 1 2\ng unused\ng\nusemtl wall\nf 4 1 5 8\n");
    assert_int_equal(count_of(mesh.tags), 5);
    assert_int_equal(mesh.collapsed, 1);
    assert_near(area_with(&mesh, "my box", 0), 4, 1e-15);
    assert_near(area_with(&mesh, "left wall", 0), 2, 1e-15);
    assert_near(area_with(&mesh, "left", 0), 2, 1e-15);
    assert_near(area_with(&mesh, "wall", 0), 4, 1e-15);
    assert_near(area_with(&mesh, "Felt #2", 0), 2, 1e-15);
}

static void stl_has_solids_whose_repeats_are_welded(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
#define SOLID(name, apex)                                                                          \
    "solid" name "\nfacet normal 0 0 0 outer loop vertex 0 0 0 vertex 2 0 0 vertex " apex          \
    " endloop endfacet\nendsolid other\n"
    const cq_mesh mesh = mesh_of(&pool, SOLID(" a \"b\"", "0 1 0") SOLID("", "0 0 4")
                                            SOLID(" a", "0 -2 0") SOLID(" a", "1e-9 1 0"));
    assert_int_equal(count_of(mesh.tags), 2);
    assert_near(area_of(&mesh), 7, 1e-14);
    assert_near(area_with(&mesh, "a \"b\"", 0), 1, 1e-15);
    assert_near(area_with(&mesh, "a", 0), 3, 1e-15);
}

static void refinement_keeps_the_area_of_each_tag(void **state) {
    (void)state;
    for (uint64_t trial = 0, seed = 8; trial < 20; trial++) {
        CQ_SCRATCH(pool);
        /* The lid is parted at a point near its rim, so flips would cross the border. */
        const double depth = 0.01 + 0.3 * draw(&seed);
        page file = {0};
        add_text(&file, "g box\n" OPEN_BOX "v %.17g %.17g 1\ng cone\nf 5 6 9\ng lid\nf 5 9 6 7 8",
                 draw(&seed), depth);
        cq_mesh mesh = mesh_of(&pool, file.text);
        mesh.keeps_borders = trial % 2;
        const cq_shape *shape =
            surface_of(&pool, mesh, (cq_placement){{-2, 2, 2}, {10, 20, 30}, {1, 2, 3}});
        cq_mesh fine = {0};
        assert_ok(cq_surface_triangulate(&pool, shape, 30 * trial, &fine, &error));
        assert_true(cq_tags_equal(shape->tags, mesh.tags));
        assert_near(area_with(&fine, "box", 0), 20, 1e-12);
        assert_near(area_with(&fine, "cone", 0) + area_with(&fine, "lid", 0), 4, 1e-12);
        if (mesh.keeps_borders) {
            assert_near(area_with(&fine, "cone", 0), 2 * depth, 1e-12);
            continue;
        }
        const cq_mesh bare = {3, .vertex_count = mesh.vertex_count, mesh.element_count,
                              mesh.vertices, mesh.elements};
        cq_mesh plain = {0};
        shape = surface_of(&pool, bare, (cq_placement){{-2, 2, 2}, {10, 20, 30}, {1, 2, 3}});
        assert_ok(cq_surface_triangulate(&pool, shape, 30 * trial, &plain, &error));
        assert_memory_equal(fine.elements, plain.elements, 3 * fine.element_count * sizeof(size_t));
    }
}

static void panels_of_lines_carry_their_tags(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const cq_mesh mesh = mesh_of(
        &pool, "v 0 0 0\nv 3 0 0\nv 0 4 0\ng legs\nl 2 1 3\ng slope\nl 3 2\ng floor\nl 1 2");
    cq_obstacle obstacle = {0};
    assert_ok(cq_line_mesh_create(&pool, &mesh, &(cq_placement){.scale = {-2, 2, 1}},
                                  &obstacle.shape, &error));
    const cq_scene scene = {.dimension = 2, .obstacle_count = 1, .obstacles = &obstacle};
    size_t count = 0;
    cq_piece *panels = NULL;
    cq_panel_origin *origins = NULL;
    assert_ok(
        cq_panels2d_create(&pool, &scene, (cq_foci){0}, 50, &count, &panels, &origins, &error));
    const char *const names[] = {"legs", "slope", "floor"};
    const double lengths[] = {14, 10, 6};
    for (size_t n = 0; n < CQ_COUNT_OF(names); n++) {
        const cq_tag *tag = tag_of(obstacle.shape->tags, names[n], 0);
        double length = 0;
        for (size_t i = 0; i < count; i++) {
            length += cq_tags_hold(origins[i].marks.tags, tag) ? panels[i].length : 0;
        }
        assert_near(length, lengths[n], 1e-13);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gmsh_2_repeats_an_element_for_each_group),
        cmocka_unit_test(gmsh_4_has_groups_of_entities),
        cmocka_unit_test(the_skin_of_volumes_has_their_groups),
        cmocka_unit_test(damaged_groups_refuse_no_file),
        cmocka_unit_test(obj_has_groups_objects_and_materials),
        cmocka_unit_test(stl_has_solids_whose_repeats_are_welded),
        cmocka_unit_test(refinement_keeps_the_area_of_each_tag),
        cmocka_unit_test(panels_of_lines_carry_their_tags),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
