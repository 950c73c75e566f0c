#include "geometry/triangle.h"

cq_vec cq_triangle_normal(const cq_triangle *triangle) {
    const cq_vec *corners = triangle->corners;
    return cq_cross(cq_subtract(corners[1], corners[0]), cq_subtract(corners[2], corners[0]));
}

double cq_triangle_area(const cq_triangle *triangle) {
    return cq_norm(cq_triangle_normal(triangle)) / 2;
}

double cq_triangle_diameter(const cq_triangle *triangle) {
    const cq_vec *corners = triangle->corners;
    return fmax(cq_distance(corners[0], corners[1]),
                fmax(cq_distance(corners[1], corners[2]), cq_distance(corners[2], corners[0])));
}

double cq_triangle_slack(const cq_triangle *triangle, double slack) {
    const double most = 0.01; /* of its width */
    return fmin(slack, most * (cq_triangle_area(triangle) / cq_triangle_diameter(triangle)));
}

cq_vec cq_triangle_point(const cq_triangle *triangle, double u, double v) {
    const cq_vec *corners = triangle->corners;
    return cq_add(corners[0], cq_add(cq_scale(u, cq_subtract(corners[1], corners[0])),
                                     cq_scale(v, cq_subtract(corners[2], corners[0]))));
}

cq_vec cq_triangle_center(const cq_triangle *triangle) {
    return cq_triangle_point(triangle, 1.0 / 3, 1.0 / 3);
}

static double square_distance(cq_vec a, cq_vec b) {
    const cq_vec between = cq_subtract(a, b);
    return cq_dot(between, between);
}

static cq_vec along_segment(cq_vec from, cq_vec along, double share) {
    return cq_add(from, cq_scale(share > 1 ? 1 : share > 0 ? share : 0, along));
}

cq_vec cq_segment_nearest(cq_vec from, cq_vec to, cq_vec point) {
    const cq_vec along = cq_subtract(to, from);
    return along_segment(from, along,
                         cq_dot(cq_subtract(point, from), along) / cq_dot(along, along));
}

cq_vec cq_triangle_nearest(const cq_triangle *triangle, cq_vec point) {
    const cq_vec *corners = triangle->corners;
    const cq_vec normal = cq_triangle_normal(triangle);
    cq_vec nearest = point;
    double least = INFINITY;
    for (int i = 0; i < 3; i++) {
        const cq_vec from = corners[i];
        const cq_vec to = corners[(i + 1) % 3];
        if (cq_dot(cq_cross(cq_subtract(to, from), cq_subtract(point, from)), normal) <= 0) {
            const cq_vec candidate = cq_segment_nearest(from, to, point);
            if (square_distance(candidate, point) < least) {
                least = square_distance(candidate, point);
                nearest = candidate;
            }
        }
    }
    if (least < INFINITY) {
        return nearest;
    }
    const double height = cq_dot(cq_subtract(point, corners[0]), normal) / cq_dot(normal, normal);
    return cq_subtract(point, cq_scale(height, normal));
}

double cq_triangle_pierce(const cq_triangle *triangle, cq_vec origin, cq_vec direction, double *t) {
    const cq_vec *corners = triangle->corners;
    const cq_vec normal = cq_triangle_normal(triangle);
    const double slope = cq_dot(direction, normal);
    *t = 0;
    if (slope == 0) {
        return -INFINITY;
    }
    const cq_vec offset = cq_subtract(corners[0], origin);
    const cq_vec moment = cq_cross(direction, offset);
    const double u = cq_dot(moment, cq_subtract(corners[0], corners[2])) / slope;
    const double v = cq_dot(moment, cq_subtract(corners[1], corners[0])) / slope;
    *t = cq_dot(offset, normal) / slope;
    return fmin(fmin(u, v), 1 - u - v);
}

typedef struct approach {
    double square;
    cq_vec where;
} approach;

static void consider(approach *closest, cq_vec point, cq_vec other) {
    const double square = square_distance(point, other);
    if (square < closest->square) {
        *closest = (approach){square, point};
    }
}

/* Tries the corners of `own`, and the points where its edges pass through the plane of `other`. */
static void approach_face(approach *closest, const cq_triangle *own, const cq_triangle *other) {
    const cq_vec normal = cq_triangle_normal(other);
    for (int i = 0; i < 3; i++) {
        const cq_vec from = own->corners[i];
        const cq_vec to = own->corners[(i + 1) % 3];
        consider(closest, from, cq_triangle_nearest(other, from));
        const double start = cq_dot(cq_subtract(from, other->corners[0]), normal);
        const double end = cq_dot(cq_subtract(to, other->corners[0]), normal);
        if ((start < 0) != (end < 0)) {
            const cq_vec point = along_segment(from, cq_subtract(to, from), start / (start - end));
            consider(closest, point, cq_triangle_nearest(other, point));
        }
    }
}

double cq_triangle_distance(const cq_triangle *first, const cq_triangle *second, cq_vec *where) {
    approach closest = {INFINITY, first->corners[0]};
    approach_face(&closest, first, second);
    approach_face(&closest, second, first);
    for (int i = 0; i < 3; i++) {
        const cq_vec start = first->corners[i];
        const cq_vec along = cq_subtract(first->corners[(i + 1) % 3], start);
        for (int j = 0; j < 3; j++) {
            const cq_vec from = second->corners[j];
            const cq_vec to = second->corners[(j + 1) % 3];
            const cq_vec normal = cq_cross(along, cq_subtract(to, from));
            const double scale = cq_dot(normal, normal);
            const double share =
                cq_dot(cq_cross(cq_subtract(from, start), cq_subtract(to, from)), normal);
            if (share > 0 && share < scale) {
                const cq_vec point = along_segment(start, along, share / scale);
                consider(&closest, point, cq_segment_nearest(from, to, point));
            }
        }
    }
    *where = closest.where;
    return sqrt(closest.square);
}
