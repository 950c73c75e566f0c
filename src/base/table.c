/* A first pass finds a model row, which shows where the numbers stand, and the header above it.
 * From there on every row must be like the model, so that no damaged row is lost in silence. */
#include "base/table.h"

#include "base/cells.h"
#include "base/numeric.h"
#include "base/text.h"

#define DECIMAL_COMMA_ADVICE "write decimal points, or separate the columns with semicolons"

typedef struct cursor {
    const char *next;
    size_t line; /* of the row last read */
} cursor;

/* Where a row's first run of numbers stands, and what else the row holds. */
typedef struct row_layout {
    char separator;
    size_t first, numbers;
    size_t kinds[CQ_CELL_WORD + 1];
} row_layout;

typedef struct reader {
    cq_pool *scratch;
    cursor place;
    cq_span row;
    cq_cells cells;

    row_layout model;
    size_t model_line;
    cursor body;         /* just after the last row of text above the model */
    cq_span header_row;  /* that row */
    cq_cells header;     /* and its cells, if they can head the columns */
    bool decimal_point;  /* some number has one */
    bool joinable_comma; /* some separator could be a decimal comma */
    bool proven_comma;   /* some decimal comma is no thousands separator */
    cq_cell first_comma; /* the first number with a decimal comma */
    size_t first_comma_line;
} reader;

/* A semicolon opens a comment, as in a deck, unless it separates cells. */
static bool semicolon_opens_comment(cq_span line, const char *at, char separator) {
    cq_span rest = cq_span_trim((cq_span){at + 1, line.end});
    const bool alone = !cq_span_holds(rest, ';');
    if (at == line.start && alone && separator != ';') {
        return true;
    }
    while (rest.start < rest.end && *rest.start == ';') {
        rest = cq_span_trim((cq_span){rest.start + 1, rest.end});
    }
    const bool words = rest.start < rest.end && cq_is_letter(*rest.start);
    const bool after_numbers = alone && cq_starts_as_number(line) && separator != ';';
    return words && (at == line.start || after_numbers);
}

static cq_span strip_comment(cq_span line, char separator) {
    bool quoted = false;
    bool past_semicolon = false;
    line = cq_span_trim(line);
    for (const char *at = line.start; at < line.end; at++) {
        quoted ^= *at == '"';
        if (quoted || cq_is_digit(*at)) {
            continue;
        }
        const bool apart = at == line.start || at[-1] == ' ' || at[-1] == '\t';
        if ((*at == '#' && !cq_starts_as_formula_error((cq_span){at, line.end})) ||
            (apart && (*at == '%' || *at == '!' || cq_prefix_length(at, line.end, "//"))) ||
            (*at == ';' && !past_semicolon && semicolon_opens_comment(line, at, separator))) {
            return (cq_span){line.start, at};
        }
        past_semicolon |= *at == ';';
    }
    return line;
}

/* Moves to the next row that holds anything; leaves no cells at the end of the text. */
static cq_status next_row(reader *from, cq_error *error) {
    from->cells.count = 0;
    while (from->cells.count == 0 && *from->place.next) {
        from->row = strip_comment(cq_next_line(&from->place.next), from->model.separator);
        from->place.line++;
        CQ_TRY(cq_cells_split(from->scratch, from->row, cq_separator_of(from->row), &from->cells,
                              error));
    }
    return CQWAVE_OK;
}

static row_layout layout_of(const cq_cells *cells) {
    row_layout layout = {.separator = cells->separator};
    for (size_t i = 0; i < cells->count; i++) {
        const cq_cell_kind kind = cells->items[i].kind;
        layout.kinds[kind]++;
        if (kind == CQ_CELL_NUMBER && layout.first + layout.numbers == i) {
            layout.numbers++;
        } else if (layout.numbers == 0) {
            layout.first++;
        }
    }
    return layout;
}

static bool is_text(const row_layout *layout) {
    return layout->numbers == 0 && (layout->kinds[CQ_CELL_WORD] > 0 || layout->first == 1);
}

/* The model is the first row of several numbers alone. In a table without one, it is the last row
 * with several numbers beside labels, or failing that the first with any. */
static cq_status find_model(reader *from, cq_error *error) {
    cursor body = from->place;
    cq_span header_row = {body.next, body.next};
    row_layout model = {0};
    for (bool plain = false; !plain;) {
        CQ_TRY(next_row(from, error));
        if (from->cells.count == 0) {
            break;
        }
        const row_layout layout = layout_of(&from->cells);
        plain =
            layout.numbers > 1 && layout.numbers + layout.kinds[CQ_CELL_EMPTY] == from->cells.count;
        const bool lone_number = layout.numbers == 1 && from->cells.count == 1;
        if (is_text(&layout)) {
            body = from->place;
            header_row = from->row;
        } else if (layout.numbers > 1 || from->model_line == 0 ||
                   (lone_number && model.numbers <= 1 && model.first > 0)) {
            /* Text between two rows of one form is damage, and no header. */
            if (from->model_line == 0 || model.first > layout.first) {
                from->body = body;
                from->header_row = header_row;
            }
            model = layout;
            from->model_line = from->place.line;
        }
    }
    from->model = model;
    return CQWAVE_OK;
}

static cq_status read_header(reader *from, cq_error *error) {
    const char separator = cq_separator_of(from->header_row);
    CQ_TRY(cq_cells_split(from->scratch, from->header_row, separator, &from->header, error));
    /* Blanks also separate the words of a title, so they make headings only if the count fits. */
    if (separator == ' ' && from->header.count != from->model.first + from->model.numbers &&
        (from->model.separator == ',' || from->model.kinds[CQ_CELL_WORD] == 0 ||
         from->header.count > from->model.numbers + from->model.kinds[CQ_CELL_WORD])) {
        from->header.count = 0;
    }
    return CQWAVE_OK;
}

/* Whether a row above the data is a title with a number in it, such as NACA 2412. */
static bool is_title(const reader *from, const row_layout *layout, bool opens_file) {
    const cq_cell *first = &from->cells.items[0];
    const size_t words = layout->kinds[CQ_CELL_WORD];
    if (words == 0) {
        return false;
    }
    if (layout->separator != ' ') {
        return first->kind == CQ_CELL_WORD &&
               (words > 1 + from->model.first || layout->separator != from->model.separator ||
                cq_span_holds(first->text, ' ')) &&
               from->model.kinds[CQ_CELL_WORD] == 0;
    }
    if (words > 1 + from->model.kinds[CQ_CELL_WORD] || from->model.separator != ' ') {
        return first->kind == CQ_CELL_WORD || layout->kinds[CQ_CELL_NUMBER] == 1;
    }
    return first->kind == CQ_CELL_WORD && opens_file && from->model.first == 0 &&
           layout->kinds[CQ_CELL_NUMBER] == 1 && !cq_span_holds(from->row, '.');
}

static bool fits_model(const reader *from) {
    const size_t end = from->model.first + from->model.numbers;
    if (from->model.numbers == 0 || from->cells.count < end ||
        from->cells.count > cq_max(end, from->header.count)) {
        return false;
    }
    for (size_t i = 0; i < from->cells.count; i++) {
        const cq_cell_kind kind = from->cells.items[i].kind;
        const bool fits =
            i >= end ? kind == CQ_CELL_WORD || kind == CQ_CELL_EMPTY
            : i >= from->model.first
                ? kind == CQ_CELL_NUMBER
                : kind == CQ_CELL_EMPTY || from->model.kinds[CQ_CELL_EMPTY] < from->model.first;
        if (!fits) {
            return false;
        }
    }
    /* Among semicolons, 1,5 is half a row and not a whole one. */
    return (from->cells.separator == ';') == (from->model.separator == ';');
}

static cq_status refuse_row(const reader *from, cq_error *error) {
    const cq_cells *cells = &from->cells;
    const row_layout layout = layout_of(cells);
    if (is_text(&layout) && layout.kinds[CQ_CELL_WORD] > 0) {
        return CQ_BAD_INPUT(error, "'%s' is not a row of numbers; start a comment with #",
                            cq_excerpt_of(cq_span_trim(from->row)).text);
    }
    bool in_doubt = from->joinable_comma;
    for (size_t i = from->model.numbers > 1 ? from->model.first : 0; i < cells->count; i++) {
        if (cells->items[i].kind != CQ_CELL_NUMBER) {
            return cq_cell_refuse(&cells->items[i], error);
        }
        in_doubt |= cq_cells_may_join(cells, i);
    }
    if (layout.numbers == from->model.numbers) {
        return CQ_BAD_INPUT(error,
                            "this row is not laid out like line %zu; use the same columns "
                            "and separator in every row",
                            from->model_line);
    }
    return CQ_BAD_INPUT(error, "this row has %zu number%s, but line %zu has %zu%s", layout.numbers,
                        layout.numbers == 1 ? "" : "s", from->model_line, from->model.numbers,
                        in_doubt && !from->decimal_point
                            ? "; if some commas are decimal commas, " DECIMAL_COMMA_ADVICE
                            : "");
}

static cq_status store_row(reader *from, cq_table *table, cq_error *error) {
    double *values = table->values + table->row_count * table->column_count;
    for (size_t i = 0; i < table->column_count; i++) {
        const size_t index = from->model.first + i;
        const cq_cell *cell = &from->cells.items[index];
        values[i] = cell->value;
        if (!from->decimal_point) {
            if (cq_cells_must_join(&from->cells, index)) {
                return CQ_BAD_INPUT(error, "commas both separate the columns and serve as decimal "
                                           "commas; " DECIMAL_COMMA_ADVICE);
            }
            from->joinable_comma = from->joinable_comma || cq_cells_may_join(&from->cells, index);
            from->decimal_point = cq_span_holds(cell->text, '.');
        }
        if (cell->decimal_comma) {
            from->proven_comma |=
                from->cells.separator == ';' || !cq_cell_may_group_thousands(cell);
            if (!from->first_comma_line) {
                from->first_comma = *cell;
                from->first_comma_line = from->place.line;
            }
        }
    }
    table->lines[table->row_count++] = from->place.line;
    return CQWAVE_OK;
}

static cq_status read_rows(reader *from, cq_table *table, cq_error *error) {
    size_t count_line = 0; /* some programs write the number of rows above them */
    double stated_count = 0;
    from->place = from->body;
    CQ_TRY(next_row(from, error));
    for (bool opens_file = from->body.line == 0; from->cells.count > 0; opens_file = false) {
        if (fits_model(from)) {
            CQ_TRY(store_row(from, table, error));
        } else {
            const row_layout layout = layout_of(&from->cells);
            const bool above = table->row_count == 0 && from->place.line < from->model_line;
            if (above && from->cells.count == 1 && layout.numbers == 1 && !count_line) {
                count_line = from->place.line;
                stated_count = from->cells.items[0].value;
            } else if (!above || !(is_text(&layout) || is_title(from, &layout, opens_file))) {
                return refuse_row(from, error);
            }
        }
        CQ_TRY(next_row(from, error));
    }
    if (count_line && stated_count != (double)table->row_count) {
        from->place.line = count_line;
        return CQ_BAD_INPUT(error, "this row has 1 number, but line %zu has %zu", from->model_line,
                            from->model.numbers);
    }
    return CQWAVE_OK;
}

static cq_status judge_commas(reader *from, cq_table *table, cq_error *error) {
    table->commas_in_doubt = from->joinable_comma && !from->decimal_point;
    if (table->commas_in_doubt && from->header.count > 1 &&
        table->column_count == 2 * from->header.count) {
        from->place.line = from->model_line;
        return CQ_BAD_INPUT(error,
                            "%zu numbers stand under %zu headings, so some commas seem to be "
                            "decimal commas; " DECIMAL_COMMA_ADVICE,
                            table->column_count, from->header.count);
    }
    if (!from->first_comma_line) {
        return CQWAVE_OK;
    }
    from->place.line = from->first_comma_line;
    if (from->decimal_point || from->joinable_comma) {
        return CQ_BAD_INPUT(error,
                            "'%s' has a decimal comma or a thousands separator, unlike other "
                            "numbers here; write all of them as in 1500 or 1.5",
                            cq_excerpt_of(from->first_comma.text).text);
    }
    return from->proven_comma ? CQWAVE_OK : cq_cell_refuse(&from->first_comma, error);
}

static cq_status allocate_table(cq_pool *pool, const reader *from, cq_table *table,
                                cq_error *error) {
    size_t line_count = 1;
    const char *end = from->body.next;
    for (; *end; end++) {
        line_count += *end == '\n';
    }
    *table = (cq_table){.column_count = from->model.numbers};
    const size_t most_values = (size_t)(end - from->body.next) / 2 + 1;
    CQ_ALLOCATE(pool, table->values, cq_min(line_count * table->column_count, most_values), error);
    CQ_ALLOCATE(pool, table->lines, line_count, error);
    if (from->header.count >= from->model.first + table->column_count) {
        CQ_ALLOCATE(pool, table->headings, table->column_count, error);
        for (size_t i = 0; i < table->column_count; i++) {
            CQ_TRY(cq_span_copy(pool, from->header.items[from->model.first + i].text,
                                &table->headings[i], error));
        }
    }
    return CQWAVE_OK;
}

cq_status cq_table_parse(cq_pool *pool, const char *name, const char *text, cq_table *table,
                         cq_error *error) {
    CQ_SCRATCH(scratch);
    reader from = {.scratch = &scratch, .place = {text, 0}};
    CQ_TRY(find_model(&from, error));
    if (from.model_line == 0) {
        return CQ_BAD_INPUT(error, "%s: the file holds no row of numbers", name);
    }
    CQ_TRY(read_header(&from, error));
    CQ_TRY(allocate_table(pool, &from, table, error));
    cq_status status = read_rows(&from, table, error);
    if (status == CQWAVE_OK) {
        status = judge_commas(&from, table, error);
    }
    if (status != CQWAVE_OK) {
        cq_error_prefix(error, "%s:%zu", name, from.place.line);
    }
    return status;
}

cq_status cq_table_read(cq_pool *pool, const char *path, cq_table *table, cq_error *error) {
    CQ_SCRATCH(scratch);
    char *text;
    CQ_TRY(cq_text_read(&scratch, path, &text, error));
    return cq_table_parse(pool, path, text, table, error);
}
