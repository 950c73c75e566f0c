/* Reading a key's value: numbers, points, words, formulas and paths. */
#include <assert.h>

#include "base/hash.h"
#include "deck/paths.h"
#include "deck/reader.h"
#include "text/digits.h"
#include "text/text.h"
#include "text/words.h"

cq_status cq_record_numbers(cq_reader *in, const char *key, size_t count, const double *values,
                            bool is_default, cq_error *error) {
    if (!is_default) {
        cq_digest(in, cq_hash_numbers(cq_hash_key(key), count, values));
    }
    return in->unwritten
               ? CQWAVE_OK
               : cq_write_numbers(in->pool, cq_resolved_part(in), key, count, values, error);
}

cq_status cq_record_text(cq_reader *in, const char *key, cq_span text, bool is_default,
                         cq_error *error) {
    if (!is_default) {
        cq_digest(in, cq_hash_text(cq_hash_key(key), text));
    }
    return in->unwritten ? CQWAVE_OK
                         : cq_write_text(in->pool, cq_resolved_part(in), key, text, false, error);
}

cq_status cq_parse_list(cq_reader *in, cq_key_place place, cq_list_form form, cq_list *list,
                        cq_error *error) {
    *list = (cq_list){0};
    if (!place.entry) {
        return CQWAVE_OK;
    }
    const cq_span text = cq_span_of(place.entry->value);
    CQ_TRY(cq_blame(in, place, cq_list_parse(in->scratch, text, form, list, error), error));
    in->decimal_comma = list->decimal_comma ? place : in->decimal_comma;
    in->doubtful_comma = list->doubtful ? place : in->doubtful_comma;
    return CQWAVE_OK;
}

cq_status cq_find_list(cq_reader *in, const char *key, cq_list_form form, bool needed,
                       cq_list *list, cq_error *error) {
    cq_key_place place;
    CQ_TRY(cq_find_once(in, key, needed ? form.text : NULL, &place, error));
    return cq_parse_list(in, place, form, list, error);
}

cq_status cq_take_list(cq_reader *in, cq_key_place place, cq_list_form form, cq_list *list,
                       cq_error *error) {
    assert(place.entry);
    CQ_TRY(cq_parse_list(in, place, form, list, error));
    return cq_write_numbers(in->pool, cq_resolved_part(in), place.key, list->count, list->values,
                            error);
}

cq_vec cq_rounding_in(const cq_list *list, int first, int count) {
    cq_digits digits[3];
    double rounding[3] = {0, 0, 0};
    for (int i = 0; i < count; i++) {
        digits[i] = cq_digits_of(list->texts[first + i]);
    }
    cq_digits_rounding(cq_digits_most((cq_digits){0}, (size_t)count, digits), (size_t)count,
                       list->values + first, digits, rounding);
    return cq_vec_of(rounding, 3);
}

cq_status cq_take_direction(cq_reader *in, cq_key_place place, cq_vec *direction, cq_error *error) {
    const int dimension = in->problem->scene.dimension;
    cq_list list;
    CQ_TRY(cq_take_list(in, place, cq_point_form(dimension), &list, error));
    const cq_vec given = cq_vec_of(list.values, dimension);
    const double length = cq_norm(given);
    if (length < CQ_SMALLEST_NUMBER) {
        cq_error_set(error, "a direction cannot be zero; give a vector of any other length");
        return cq_blame(in, place, CQWAVE_BAD_INPUT, error);
    }
    *direction = (cq_vec){given.x / length, given.y / length, given.z / length};
    return CQWAVE_OK;
}

static cq_status find_number(cq_reader *in, const char *key, const char *form, double fallback,
                             double *value, cq_error *error) {
    cq_list list;
    CQ_TRY(cq_find_list(in, key, (cq_list_form){form, 1, 1}, isnan(fallback), &list, error));
    *value = list.count ? list.values[0] : fallback;
    return cq_record_numbers(in, key, 1, value, *value == fallback, error);
}

cq_status cq_read_number(cq_reader *in, const char *key, double fallback, double *value,
                         cq_error *error) {
    return find_number(in, key, "a number", fallback, value, error);
}

cq_status cq_check_positive(const cq_reader *in, cq_key_place place, const char *what, double value,
                            cq_error *error) {
    if (value <= 0) {
        cq_error_set(error, "%s must be positive (greater than 0), not %s", what,
                     cq_number_format(value).text);
    } else if (value < CQ_SMALLEST_NUMBER) {
        cq_error_set(error, "%g is below the limit of %g; choose other units", value,
                     CQ_SMALLEST_NUMBER);
    } else {
        return CQWAVE_OK;
    }
    return cq_blame(in, place, CQWAVE_BAD_INPUT, error);
}

cq_status cq_read_positive(cq_reader *in, const char *key, double fallback, double *value,
                           cq_error *error) {
    CQ_TRY(find_number(in, key, "a positive number", fallback, value, error));
    const cq_key_place place = cq_find_key(in, key);
    return place.entry ? cq_check_positive(in, place, "the value", *value, error) : CQWAVE_OK;
}

cq_status cq_check_count(const cq_reader *in, cq_key_place place, double value, size_t least,
                         size_t most, cq_error *error) {
    if (value >= (double)least && value <= (double)most && value == floor(value)) {
        return CQWAVE_OK;
    }
    cq_error_set(error, "the count must be a whole number from %zu to the limit of %zu, not %s",
                 least, most, cq_number_format(value).text);
    return cq_blame(in, place, CQWAVE_BAD_INPUT, error);
}

cq_status cq_read_count(cq_reader *in, const char *key, double fallback, size_t most, size_t *count,
                        cq_error *error) {
    double value;
    CQ_TRY(find_number(in, key, "a whole number", fallback, &value, error));
    if (cq_is_given(in, key)) {
        CQ_TRY(cq_check_count(in, cq_find_key(in, key), value, 1, most, error));
    }
    *count = (size_t)value;
    return CQWAVE_OK;
}

cq_status cq_read_point(cq_reader *in, const char *key, int dimension, cq_vec *point,
                        cq_error *error) {
    static const double origin[3] = {0, 0, 0};
    cq_list list;
    CQ_TRY(cq_find_list(in, key, cq_point_form(dimension), false, &list, error));
    const double *values = list.count ? list.values : origin;
    *point = cq_vec_of(values, dimension);
    return cq_record_numbers(in, key, (size_t)dimension, values,
                             point->x == 0 && point->y == 0 && point->z == 0, error);
}

cq_status cq_read_word(cq_reader *in, const char *key, const char *words, int fallback, int *index,
                       cq_error *error) {
    const char *form;
    CQ_TRY(cq_format(in->scratch, &form, error, "one of %s", words));
    cq_key_place place;
    CQ_TRY(cq_find_once(in, key, fallback == CQ_NO_WORD ? form : NULL, &place, error));
    *index = fallback;
    if (place.entry) {
        const cq_span word = cq_span_trim(cq_span_of(place.entry->value));
        *index = cq_word_index(words, word);
        if (*index < 0) {
            cq_word_refuse(words, word, "value", error);
            return cq_blame(in, place, CQWAVE_BAD_INPUT, error);
        }
    }
    return cq_record_text(in, key, cq_word_at(words, *index), *index == fallback, error);
}

cq_status cq_read_variant(cq_reader *in, const char *key, size_t count, const cq_variant *variants,
                          cq_error *error) {
    cq_words names = {{0}};
    cq_words any_keys = {{0}};
    for (size_t i = 0; i < count; i++) {
        cq_words_add(&names, variants[i].name);
        cq_words_add(&any_keys, variants[i].keys);
    }
    if (!cq_is_given(in, key)) { /* it may be misspelt */
        CQ_TRY(cq_check_keys(in, any_keys.list, error));
    }
    int index = 0;
    CQ_TRY(cq_read_word(in, key, names.list, CQ_NO_WORD, &index, error));
    CQ_TRY(cq_check_variant_keys(in, key, &variants[index], any_keys.list, error));
    return variants[index].read(in, error);
}

cq_status cq_read_flag(cq_reader *in, const char *key, bool fallback, bool *flag, cq_error *error) {
    cq_key_place place;
    CQ_TRY(cq_find_once(in, key, NULL, &place, error));
    *flag = fallback;
    if (place.entry) {
        const cq_span word = cq_span_trim(cq_span_of(place.entry->value));
        const int index =
            cq_word_index("false, true, no, yes, off, on, 0, 1, .false., .true.", word);
        if (index < 0) {
            return cq_blame(in, place, cq_word_refuse("true, false", word, "value", error), error);
        }
        *flag = index % 2;
    }
    return cq_record_text(in, key, cq_span_of(*flag ? "true" : "false"), *flag == fallback, error);
}

cq_status cq_read_expression(cq_reader *in, const char *key, cq_expression **expression,
                             cq_error *error) {
    cq_key_place place;
    CQ_TRY(cq_find_once(in, key, "an expression in t", &place, error));
    CQ_TRY(cq_blame(in, place, cq_expression_parse(in->pool, place.entry->value, expression, error),
                    error));
    return cq_record_text(in, key, cq_span_of(cq_expression_text(*expression)), false, error);
}

cq_status cq_read_path(cq_reader *in, const char *key, const char **path, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_key_place place;
    CQ_TRY(cq_find_once(in, key, "the path of a file", &place, error));
    CQ_TRY(
        cq_blame(in, place, cq_find_file(in->settings, in->pool, place.entry, path, error), error));
    if (!in->unhashed) {
        char *bytes;
        size_t size;
        CQ_TRY(cq_blame(in, place, cq_file_read(&scratch, *path, &bytes, &size, error), error));
        cq_digest(in, cq_hash(cq_hash_key(key), bytes, size));
    }
    return cq_write_text(in->pool, cq_resolved_part(in), key, cq_span_of(*path), true, error);
}
