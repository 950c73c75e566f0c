/* /geometry/sites: which wall lies where, for a scene with patches, a piston, a ground or a fluid
 * body. */
#include "bem/2d/panels.h"
#include "bem/3d/panels.h"
#include "geometry/mesh_edges.h"
#include "problem/sites.h"
#include "result/pictures.h"
#include "text/words.h"

/* To an obstacle, for drawing; of many, each is small in the picture. */
enum { SEGMENTS = 512, TRIANGLES = 1280, OBSTACLES_IN_FULL = 8 };

/* The whole boundary, as segments or triangles. */
typedef struct drawing {
    size_t count;
    double *corners;
    int32_t *sites;
} drawing;

/* Each obstacle comes before its patches. */
static int32_t number_of(const cq_scene *scene, cq_site site) {
    size_t number = site.patch ? 1 + (size_t)(site.patch - site.obstacle->patches) : 0;
    for (const cq_obstacle *before = scene->obstacles; before < site.obstacle; before++) {
        number += cq_site_count(before);
    }
    return (int32_t)number;
}

static cq_status begin(cq_pool *pool, const cq_scene *scene, size_t count, drawing *made,
                       cq_error *error) {
    CQ_ALLOCATE(pool, made->corners, count * (size_t)(scene->dimension * scene->dimension), error);
    CQ_ALLOCATE(pool, made->sites, count, error);
    return CQWAVE_OK;
}

static void add_cell(const cq_scene *scene, const cq_vec *corners, cq_site site, drawing *made) {
    const size_t width = (size_t)scene->dimension;
    for (size_t i = 0; i < width; i++) {
        memcpy(made->corners + (made->count * width + i) * width, &corners[i],
               width * sizeof(double));
    }
    made->sites[made->count++] = number_of(scene, site);
}

static size_t cells_for(const cq_scene *scene, size_t each) {
    return each * cq_min(scene->obstacle_count, OBSTACLES_IN_FULL) +
           each / 16 * scene->obstacle_count;
}

static cq_status draw_curves(cq_pool *pool, const cq_scene *scene, drawing *made, cq_error *error) {
    size_t count;
    cq_piece *pieces;
    cq_panel_origin *origins;
    CQ_TRY(cq_panels2d_create(pool, scene, (cq_foci){0}, cells_for(scene, SEGMENTS), &count,
                              &pieces, &origins, error));
    CQ_TRY(begin(pool, scene, count, made, error));
    for (size_t i = 0; i < count; i++) {
        add_cell(scene, (cq_vec[3]){cq_plane_vec(pieces[i].start), cq_plane_vec(pieces[i].end)},
                 cq_site_of_tags(&scene->obstacles[origins[i].obstacle], origins[i].marks.tags),
                 made);
    }
    return CQWAVE_OK;
}

static cq_status draw_surfaces(cq_pool *pool, const cq_scene *scene, drawing *made,
                               cq_error *error) {
    cq_mesh *meshes;
    CQ_TRY(
        cq_panels3d_create(pool, scene, (cq_foci){0}, cells_for(scene, TRIANGLES), &meshes, error));
    size_t count = 0;
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        count += meshes[i].element_count;
    }
    CQ_TRY(begin(pool, scene, count, made, error));
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        for (size_t t = 0; t < meshes[i].element_count; t++) {
            const cq_triangle triangle = cq_mesh_triangle(&meshes[i], t);
            add_cell(scene, triangle.corners,
                     cq_site_of_tags(&scene->obstacles[i], meshes[i].marks[t].tags), made);
        }
    }
    return CQWAVE_OK;
}

static cq_site site_of_panel(const cq_scene *scene, const cq_basis *basis, size_t index) {
    if (basis->sites) {
        return basis->sites[index];
    }
    const cq_vec *corners = basis->panels[index].corners;
    const cq_vec center =
        cq_scale(1.0 / scene->dimension, cq_add(cq_add(corners[0], corners[1]),
                                                scene->dimension == 3 ? corners[2] : (cq_vec){0}));
    const cq_obstacle *nearest;
    cq_scene_clearance(scene, center, &nearest);
    return cq_site_near(nearest, center);
}

static cq_status draw_panels(cq_pool *pool, const cq_scene *scene, const cq_basis *basis,
                             drawing *made, cq_error *error) {
    CQ_TRY(begin(pool, scene, basis->panel_count, made, error));
    for (size_t i = 0; i < basis->panel_count; i++) {
        add_cell(scene, basis->panels[i].corners, site_of_panel(scene, basis, i), made);
    }
    return CQWAVE_OK;
}

/* A surface is drawn by its panels. A curve is not, since it must close where it lies in the
 * ground. */
static cq_status store_drawing(cq_store *store, const cq_scene *scene, const cq_basis *basis,
                               cq_picture *picture) {
    CQ_SCRATCH(scratch);
    const size_t width = (size_t)scene->dimension;
    drawing panels = {0};
    drawing whole = {0};
    if (basis->panels) {
        CQ_TRY_ALL(store->comm, draw_panels(&scratch, scene, basis, &panels, store->error),
                   store->error);
        picture->sites = (cq_array){"/geometry/sites/of_panels", CQ_INDEX, 1, {panels.count}};
        CQ_TRY(cq_store_whole(store, picture->sites, panels.sites));
    }
    if (width == 3 && basis->panels) {
        whole = panels;
    } else {
        CQ_TRY_ALL(
            store->comm,
            (width == 2 ? draw_curves : draw_surfaces)(&scratch, scene, &whole, store->error),
            store->error);
    }
    CQ_TRY(cq_store_whole(
        store, (cq_array){"/geometry/sites/cells", CQ_REAL, 3, {whole.count, width, width}},
        whole.corners));
    return cq_store_whole(store, (cq_array){"/geometry/sites/of_cells", CQ_INDEX, 1, {whole.count}},
                          whole.sites);
}

static size_t site_count(const cq_scene *scene) {
    return (size_t)number_of(scene, (cq_site){scene->obstacles + scene->obstacle_count, NULL});
}

static cq_status store_table(cq_store *store, const cq_problem *problem) {
    CQ_SCRATCH(scratch);
    const cq_scene *scene = &problem->scene;
    const size_t count = site_count(scene);
    const char **names, **walls;
    cq_excerpt *kinds;
    unsigned char *is_patch, *vibrating;
    CQ_STORE_ALLOCATE(store, &scratch, kinds, count);
    CQ_STORE_ALLOCATE(store, &scratch, names, count);
    CQ_STORE_ALLOCATE(store, &scratch, walls, count);
    CQ_STORE_ALLOCATE(store, &scratch, is_patch, count);
    CQ_STORE_ALLOCATE(store, &scratch, vibrating, count);
    for (size_t i = 0, next = 0; i < scene->obstacle_count; i++) {
        const cq_obstacle *obstacle = &scene->obstacles[i];
        for (size_t j = 0; j < cq_site_count(obstacle); j++, next++) {
            const cq_site site = cq_site_at(obstacle, j);
            names[next] = site.patch ? site.patch->name : obstacle->name;
            kinds[next] = cq_excerpt_of(cq_word_at(CQ_WALL_NAMES, (int)cq_wall_of(site)->kind));
            walls[next] = kinds[next].text;
            is_patch[next] = site.patch != NULL;
            vibrating[next] = cq_has_piston(problem, site);
        }
    }
    const cq_excerpt kind = cq_excerpt_of(cq_word_at(CQ_GROUND_NAMES, (int)scene->ground));
    const cq_attribute ground = cq_text_attribute("ground", kind.text);
    CQ_TRY(cq_store_attributes(store, "/geometry/sites", 1, &ground));
    CQ_TRY(cq_store_lines(store, "/geometry/sites", "names", count, names));
    CQ_TRY(cq_store_lines(store, "/geometry/sites", "walls", count, walls));
    CQ_TRY(cq_store_whole(store, (cq_array){"/geometry/sites/is_patch", CQ_FLAG, 1, {count}},
                          is_patch));
    return cq_store_whole(store, (cq_array){"/geometry/sites/vibrates", CQ_FLAG, 1, {count}},
                          vibrating);
}

static bool is_plain(const cq_problem *problem) {
    const cq_scene *scene = &problem->scene;
    bool plain = scene->ground == CQ_NO_GROUND && problem->piston_count == 0;
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        plain &= scene->obstacles[i].patch_count == 0 && scene->obstacles[i].wall.kind != CQ_FLUID;
    }
    return plain;
}

cq_status cq_store_sites(cq_store *store, const cq_result *result, cq_picture *picture) {
    const cq_problem *problem = result->discrete->problem;
    if (is_plain(problem)) {
        return CQWAVE_OK;
    }
    CQ_TRY(store_table(store, problem));
    return store_drawing(store, &problem->scene, result->discrete->equation->basis, picture);
}
