#include <sndfile.h>

#include "base/numeric.h"
#include "folder.h"
#include "result/signals.h"

static void destroy(void *signals) {
    cqwave_signals_destroy(signals);
}

/* Probe 0 is t / final, and probe 1 is zero. `format` says how the times were printed. */
static cqwave_signals *ramp(cq_pool *pool, double final, size_t steps, const char *format) {
    cqwave_signals *signals;
    assert_ok(cq_signals_create(steps + 1, 2, &signals, &error));
    assert_ok(cq_pool_defer(pool, destroy, signals, &error));
    for (size_t n = 0; n <= steps; n++) {
        char text[64];
        snprintf(text, sizeof text, format, final * (double)n / (double)steps);
        signals->times[n] = strtod(text, NULL);
        signals->values[2 * n] = (double)n / (double)steps;
    }
    return signals;
}

static void assert_comparison(const cqwave_signals *first, const cqwave_signals *second,
                              double expected, size_t expected_times) {
    const cqwave_signals *pair[] = {first, second};
    for (size_t i = 0; i < 2; i++) {
        double difference;
        size_t times;
        assert_ok(cqwave_signals_compare(pair[i], pair[1 - i], &difference, &times, &error));
        assert_near(difference, expected, 1e-15);
        assert_int_equal(times, expected_times);
    }
}

static void only_common_times_count(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    cqwave_signals *coarse = ramp(&pool, 10, 12, "%a"), *fine = ramp(&pool, 10, 18, "%a");
    fine->values[2 * 3 + 1] = 0.25;
    fine->values[2 * 4 + 1] = 7;
    assert_comparison(coarse, fine, 0.25, 7);
    assert_comparison(ramp(&pool, 10, 4096, "%a"), ramp(&pool, 10, 4095, "%a"), 0, 2);
    assert_comparison(ramp(&pool, 10, 1000, "%a"), ramp(&pool, 10, 128, "%.3f"), 0, 9);
}

static void rounded_times_are_recognised_in_any_units(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const double finals[] = {10, 2 * M_PI, 15, 1e-9 / 3, 7e8 / 3};
    const char *formats[] = {"%.4e", "%g", "%.9g", "%.12g", "%.15g"};
    for (size_t i = 0; i < CQ_COUNT_OF(finals); i++) {
        const cqwave_signals *exact = ramp(&pool, finals[i], 1024, "%a");
        for (size_t j = 0; j < CQ_COUNT_OF(formats); j++) {
            assert_comparison(exact, ramp(&pool, finals[i], 128, formats[j]), 0, 129);
        }
    }
}

static void uneven_times_are_taken_as_they_stand(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    double times[] = {0, 0.333333, 0.4, 1}, values[] = {0, 0, 1.0 / 3, 0.5, 9, 9, 1, 0};
    assert_comparison(&(cqwave_signals){4, 2, times, values}, ramp(&pool, 1, 6, "%a"), 0.5, 3);
}

static void unlike_tables_are_refused(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    cqwave_signals *first = ramp(&pool, 10, 256, "%a"), *second = ramp(&pool, M_PI, 100, "%a");
    double difference;
    size_t times;
    assert_refused(cqwave_signals_compare(first, second, &difference, &times, &error),
                   "no time in common");
    second->probe_count = 1;
    assert_refused(cqwave_signals_compare(first, second, &difference, &times, &error), "2 probes");
    first->values[5] = NAN;
    assert_refused(cqwave_signals_compare(first, first, &difference, &times, &error), "not finite");
}

static void csv_reads_back_bit_for_bit(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    cqwave_signals *written = ramp(&pool, M_PI, 30, "%a"), *read;
    written->values[1] = -1e-300 / 3;
    FILE *file = fopen("table.csv", "w");
    assert_ok(cqwave_signals_write_csv(written, file, &error));
    fclose(file);
    assert_ok(cqwave_signals_read("table.csv", CQWAVE_TOTAL, &read, &error));
    assert_true(read->time_count == 31 && read->probe_count == 2);
    assert_memory_equal(read->times, written->times, sizeof(double[31]));
    assert_memory_equal(read->values, written->values, sizeof(double[31][2]));
    cqwave_signals_destroy(read);
}

static double burst(double time, double hertz) {
    return cos(2 * M_PI * hertz * (time - 0.05)) * exp(-pow((time - 0.05) / 0.01, 2));
}

/* Sampled at 10 kHz, a 700 Hz burst must come through, and one at 3500 Hz only if it fits. */
static void assert_sound(int rate, double treble) {
    CQ_SCRATCH(pool);
    cqwave_signals *signals = ramp(&pool, 0.1, 1000, "%a");
    for (size_t n = 0; n <= 1000; n++) {
        signals->values[2 * n + 1] =
            1e6 * (burst(signals->times[n], 700) + burst(signals->times[n], 3500));
    }
    assert_ok(cqwave_signals_write_wav(signals, 1, rate, "sound.wav", &error));
    SF_INFO format = {0};
    SNDFILE *file = sf_open("sound.wav", SFM_READ, &format);
    assert_int_equal(format.samplerate, rate ? rate : 10000);
    assert_int_equal(format.frames, format.samplerate / 10 + 1);
    double sample;
    for (double n = 0; sf_read_double(file, &sample, 1) == 1; n++) {
        const double time = n / format.samplerate;
        assert_near(sample, 0.9 * (burst(time, 700) + treble * burst(time, 3500)) / (1 + treble),
                    1e-5);
    }
    sf_close(file);
}

static void sound_is_band_limited_and_does_not_clip(void **state) {
    (void)state;
    assert_sound(0, 1);
    assert_sound(44100, 1);
    assert_sound(4000, 0);
}

static void impossible_sound_is_refused(void **state) {
    (void)state;
    CQ_SCRATCH(pool);
    const cqwave_signals *slow = ramp(&pool, 1e9, 10, "%a");
    assert_refused(cqwave_signals_write_wav(slow, 2, 8000, "x.wav", &error), "no probe 2");
    assert_refused(cqwave_signals_write_wav(slow, 0, 8000, "x.wav", &error), "taken as seconds");
    assert_refused(cqwave_signals_write_wav(slow, 0, 0, "x.wav", &error), "give a rate");
    assert_int_not_equal(access("x.wav", F_OK), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_common_times_count),
        cmocka_unit_test(rounded_times_are_recognised_in_any_units),
        cmocka_unit_test(uneven_times_are_taken_as_they_stand),
        cmocka_unit_test(unlike_tables_are_refused),
        test_in_folder(csv_reads_back_bit_for_bit),
        test_in_folder(sound_is_band_limited_and_does_not_clip),
        test_in_folder(impossible_sound_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
