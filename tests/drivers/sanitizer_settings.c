/* Linked into a sanitized program, so that it reports its own leaks and not Open MPI's. */

/* The sanitizers fix these names. NOLINTBEGIN(bugprone-reserved-identifier) */

/* Two frames say who called malloc, so that no library further up excuses a leak. To see whole
 * stacks, set ASAN_OPTIONS=fast_unwind_on_malloc=0:malloc_context_size=30. */
const char *__asan_default_options(void) {
    return "malloc_context_size=2:allocator_may_return_null=1:print_suppressions=0";
}

const char *__ubsan_default_options(void) {
    return "print_stacktrace=1";
}

const char *__lsan_default_suppressions(void) {
    return "leak:libmpi.so\nleak:libopen-pal.so\nleak:libopen-rte.so\nleak:mca_\n"
           "leak:libpmix.so\nleak:libhwloc.so\nleak:libevent\nleak:vasprintf\n";
}

/* NOLINTEND(bugprone-reserved-identifier) */

/* Plug-ins stay loaded, since a leak from one that is gone has no name to be suppressed by. */
int dlclose(void *library) {
    (void)library;
    return 0;
}
