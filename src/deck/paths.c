#include "deck/paths.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>

static const char *file_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

cq_status cq_directory_of(cq_pool *pool, const char *path, const char **directory,
                          cq_error *error) {
    const char *relative;
    CQ_TRY(cq_format(pool, &relative, error, "%.*s.", (int)(file_name(path) - path), path));
    char *absolute = realpath(relative, NULL);
    if (!absolute) {
        return CQ_BAD_INPUT(error, "%s: cannot find its directory: %s", path, strerror(errno));
    }
    *directory = absolute;
    return cq_pool_defer(pool, free, absolute, error);
}

static cq_status join(cq_pool *pool, const char *directory, const char *name, const char **path,
                      cq_error *error) {
    const bool joined = directory && name[0] != '/';
    return cq_format(pool, path, error, "%s%s%s", joined ? directory : "",
                     joined && strcmp(directory, "/") != 0 ? "/" : "", name);
}

static cq_status with_forward_slashes(cq_pool *pool, const char *name, const char **path,
                                      cq_error *error) {
    char *copy;
    CQ_ALLOCATE(pool, copy, strlen(name) + 1, error);
    for (size_t i = 0; name[i]; i++) {
        copy[i] = (char)(name[i] == '\\' ? '/' : name[i]);
    }
    *path = copy;
    return CQWAVE_OK;
}

static cq_status make_absolute(cq_pool *pool, const char **path, cq_error *error) {
    const char *directory;
    CQ_TRY(cq_directory_of(pool, *path, &directory, error));
    CQ_TRY(join(pool, directory, file_name(*path), path, error));
    if (strpbrk(*path, "\r\n")) {
        return CQ_BAD_INPUT(error, "the path holds a line break, which a deck cannot store");
    }
    return CQWAVE_OK;
}

cq_status cq_find_file(const cq_settings *settings, cq_pool *pool, const cq_entry *entry,
                       const char **path, cq_error *error) {
    const char *names[] = {entry->literal, entry->value, NULL};
    CQ_TRY(with_forward_slashes(pool, entry->value, &names[2], error));
    const char *const directories[] = {entry->origin.directory, entry->origin.file
                                                                    ? entry->origin.directory
                                                                    : settings->deck.directory};
    int reason = ENOENT;
    for (size_t i = 0; i < CQ_COUNT_OF(directories) * CQ_COUNT_OF(names); i++) {
        struct stat facts;
        CQ_TRY(join(pool, directories[i / CQ_COUNT_OF(names)], names[i % CQ_COUNT_OF(names)], path,
                    error));
        if (stat(*path, &facts) != 0) {
            reason = errno;
        } else if (S_ISREG(facts.st_mode)) {
            return make_absolute(pool, path, error);
        } else {
            return CQ_BAD_INPUT(error, "%s is %s; name an ordinary file", *path,
                                S_ISDIR(facts.st_mode) ? "a directory" : "a pipe or a device");
        }
    }
    CQ_TRY(join(pool, directories[1], entry->literal, path, error));
    return CQ_BAD_INPUT(error, "%s cannot be read: %s; paths are relative to the deck", *path,
                        strerror(reason));
}
