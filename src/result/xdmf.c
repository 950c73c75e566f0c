/* XDMF tells a viewer where in the result a picture's arrays lie. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "result/pictures.h"
#include "text/text.h"

static const char OPENING[] = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                              "<!-- Written by cqwave. -->\n";

/* The bytes of the character at `text`, or 0 if XML cannot hold it. */
static size_t character_length(const unsigned char *text) {
    if (text[0] < 0x80) {
        return text[0] >= ' ' || text[0] == '\t' || text[0] == '\n' || text[0] == '\r';
    }
    const size_t length = text[0] > 0xf4 || text[0] < 0xc2
                              ? 0
                              : 2 + (size_t)(text[0] >= 0xe0) + (size_t)(text[0] >= 0xf0);
    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xc0) != 0x80) {
            return 0;
        }
    }
    return length;
}

static void put_text(FILE *xml, const char *text) {
    while (*text) {
        const size_t length = character_length((const unsigned char *)text);
        if (strchr("&<>\"'\t\n\r", *text)) {
            fprintf(xml, "&#%d;", *text);
        } else {
            fprintf(xml, "%.*s", (int)cq_max(length, 1), length ? text : "?");
        }
        text += cq_max(length, 1);
    }
}

static void put_array(FILE *xml, const char *file, const cq_array *array, const char *path) {
    fprintf(xml, "          <DataItem Format=\"HDF\" %s Dimensions=\"",
            array->element == CQ_REAL ? "NumberType=\"Float\" Precision=\"8\""
                                      : "NumberType=\"Int\" Precision=\"4\"");
    for (int axis = 0; axis < array->axis_count; axis++) {
        fprintf(xml, "%s%zu", axis > 0 ? " " : "", (size_t)array->shape[axis]);
    }
    /* Readers trim the name, and take a first of two colons for the end of a storage domain. */
    fprintf(xml, "\">%s%s", strchr(file, ':') ? "FILE:" : "", *file == ' ' ? "./" : "");
    put_text(xml, file);
    fprintf(xml, ":%s</DataItem>\n", path);
}

static void put_mesh(FILE *xml, const char *file, const cq_picture *picture) {
    const size_t corners = picture->cells.shape[1];
    const char *kind = corners == 2 ? "Polyline" : corners == 3 ? "Triangle" : "Quadrilateral";
    fprintf(xml,
            "        <Topology TopologyType=\"%s\" NumberOfElements=\"%zu\" "
            "NodesPerElement=\"%zu\">\n",
            kind, (size_t)picture->cells.shape[0], corners);
    put_array(xml, file, &picture->cells, picture->cells.path);
    fputs("        </Topology>\n        <Geometry GeometryType=\"XYZ\">\n", xml);
    put_array(xml, file, &picture->points, picture->points.path);
    fputs("        </Geometry>\n", xml);
    if (picture->sites.path) {
        fputs("        <Attribute Name=\"site\" AttributeType=\"Scalar\" Center=\"Cell\">\n", xml);
        put_array(xml, file, &picture->sites, picture->sites.path);
        fputs("        </Attribute>\n", xml);
    }
}

static void put_fields(FILE *xml, const char *file, const cq_picture *picture, size_t time) {
    fprintf(xml, "        <Time Value=\"%s\"/>\n", cq_number_format(picture->times[time]).text);
    for (size_t field = 0; field < picture->field_count; field++) {
        const cq_frame_path path = cq_frame_of(picture->group, picture->fields[field], time);
        fprintf(xml, "        <Attribute Name=\"%s\" AttributeType=\"Scalar\" Center=\"%s\">\n",
                picture->fields[field], picture->on_cells ? "Cell" : "Node");
        put_array(xml, file, &picture->frame, path.text);
        fputs("        </Attribute>\n", xml);
    }
}

static void put_picture(FILE *xml, const char *file, const cq_picture *picture) {
    const char *name = cq_file_name(picture->group);
    fprintf(xml, "%s<Xdmf Version=\"3.0\">\n  <Domain>\n", OPENING);
    fprintf(xml, "    <Grid Name=\"%s\" GridType=\"Collection\" CollectionType=\"%s\">\n", name,
            picture->time_count > 0 ? "Temporal" : "Spatial");
    for (size_t time = 0; time < cq_max(picture->time_count, 1); time++) {
        fprintf(xml, "      <Grid Name=\"%s\" GridType=\"Uniform\">\n", name);
        put_mesh(xml, file, picture);
        if (picture->time_count > 0) {
            put_fields(xml, file, picture, time);
        }
        fputs("      </Grid>\n", xml);
    }
    fputs("    </Grid>\n  </Domain>\n</Xdmf>\n", xml);
}

static cq_status xdmf_path(cq_pool *pool, const char *result_path, const char *suffix,
                           const char **path, cq_error *error) {
    const char *dot = strrchr(result_path, '.');
    const size_t stem =
        dot && strcmp(dot, ".h5") == 0 ? (size_t)(dot - result_path) : strlen(result_path);
    return cq_format(pool, path, error, "%.*s%s", (int)stem, result_path, suffix);
}

cq_status cq_xdmf_write_partial(cq_pool *pool, const char *result_path, const char *suffix,
                                const cq_picture *picture, cq_partial_file **partial,
                                cq_error *error) {
    const char *path;
    CQ_TRY(xdmf_path(pool, result_path, suffix, &path, error));
    CQ_TRY(cq_partial_create(pool, path, partial, error));
    char *text = NULL;
    size_t size = 0;
    FILE *xml = open_memstream(&text, &size);
    if (!xml) {
        return cq_write_failure(path, errno, error);
    }
    put_picture(xml, cq_file_name(result_path), picture);
    const bool written = fclose(xml) == 0 && cq_write_at((*partial)->descriptor, text, size, 0);
    const int cause = errno;
    free(text);
    return written ? CQWAVE_OK : cq_write_failure(path, cause, error);
}

void cq_xdmf_remove(const char *result_path, const char *suffix) {
    CQ_SCRATCH(scratch);
    cq_error ignored;
    const char *path;
    if (xdmf_path(&scratch, result_path, suffix, &path, &ignored) != CQWAVE_OK) {
        return;
    }
    const int descriptor = cq_open(&scratch, path, O_RDONLY | O_NONBLOCK, &ignored);
    char start[sizeof OPENING - 1];
    if (descriptor >= 0 && cq_read_at(descriptor, start, sizeof start, 0) &&
        memcmp(start, OPENING, sizeof start) == 0) {
        unlink(path);
    }
}
