#include "text/header.h"

static const struct {
    column_role role;
    const char *const words[16];
} vocabulary[] = {
    {COLUMN_ANGLE,
     {"phi", "theta", "arg", "angle", "phase", "ktheta", "kphi", "argk", "argq", "\u03c6", "\u03b8"}},
    {COLUMN_RE,
     {"re", "real", "rek", "kre", "kreal", "realk", "rez", "zre", "req", "qre", "qreal", "realq", "realpart",
      "realteil"}},
    {COLUMN_IM,
     {"im", "imag", "imaginary", "imk", "kim", "kimag", "imagk", "imz", "zim", "imq", "qim", "qimag", "imagq",
      "imagpart", "imaginarypart"}},
    {COLUMN_X, {"x", "kx", "xs"}},
    {COLUMN_Y, {"y", "ky", "ys"}},
};

static const char *const index_names[] = {"",    "index", "idx", "id",         "n", "no",
                                          "no.", "nr",    "row", "unnamed: 0", NULL};
static const char *const extra_names[] = {"error", "err",     "std",       "uncertainty", "weight", "mask",
                                          "abs",   "modulus", "magnitude", "amplitude",   "time",   NULL};
static const char *const quantities[] = {"k", "z", "q", NULL};

/* Removes the next run of letters from *rest and returns it. */
static span take_word(span *rest)
{
    size_t start = 0;
    while (start < rest->length && !ascii_is_letter(rest->text[start]) && !(rest->text[start] & 0x80))
        start++;
    size_t end = start;
    while (end < rest->length && (ascii_is_letter(rest->text[end]) || (rest->text[end] & 0x80)))
        end++;
    span word = {rest->text + start, end - start};
    *rest = span_after(*rest, end);
    return word;
}

/* The first known word decides, as in "Re k" and "k_im"; but "q(x,y)" names no coordinate. */
static column_role name_role(span name)
{
    if (span_is_any(name, index_names))
        return COLUMN_INDEX;
    if (span_is_any(name, extra_names))
        return COLUMN_EXTRA;
    if (span_has(name, '=') || span_has(name, '<') || span_has(name, '>'))
        return COLUMN_OTHER;
    for (size_t at = 0; at < name.length; at++)
        if (name.text[at] == '(' || name.text[at] == '[')
            name.length = at;
    for (int count = 0; count < 3; count++) {
        span word = take_word(&name);
        for (size_t i = 0; i < COUNT_OF(vocabulary); i++)
            if (span_is_any(word, vocabulary[i].words))
                return vocabulary[i].role;
    }
    return COLUMN_OTHER;
}

/* Names that hold blanks fall apart in a table set out with blanks: "Im k  Re k". */
static void drop_qualifiers(row_cells *names)
{
    static const char *const fillers[] = {"part", "columns:", NULL};
    size_t kept = 0;
    for (size_t i = 0; i < names->count; i++) {
        span name = names->at[i];
        if (!span_is_any(name, quantities) && !span_is_any(name, fillers) && !span_take(&name, "(") &&
            !span_take(&name, "["))
            names->at[kept++] = name;
    }
    names->count = kept;
}

/* Whether two names are the same but for these two pieces, as q_r and q_i are. */
static bool differ_by(span a, span b, const char *in_a, const char *in_b)
{
    for (size_t at = 0; at < a.length && at < b.length; at++) {
        span rest_a = span_after(a, at), rest_b = span_after(b, at);
        if (span_take(&rest_a, in_a) && span_take(&rest_b, in_b) && rest_a.length == rest_b.length &&
            memcmp(rest_a.text, rest_b.text, rest_a.length) == 0)
            return true;
        if (a.text[at] != b.text[at])
            return false;
    }
    return false;
}

/* Some names say nothing alone, and much beside their twin. */
static void name_twins(const row_cells *names, size_t a, size_t b, column_role *roles)
{
    span first = names->at[a], second = names->at[b];
    bool unnamed = roles[a] == COLUMN_OTHER && roles[b] == COLUMN_OTHER;
    bool leading = MAX(a, b) == (roles[0] == COLUMN_INDEX ? 2 : 1);
    bool adjacent = a + 1 == b || b + 1 == a;
    if (unnamed && (differ_by(first, second, "re", "im") || differ_by(first, second, "real", "imag") ||
                    (differ_by(first, second, "r", "i") && (adjacent || first.length > 1)))) {
        roles[a] = COLUMN_RE;
        roles[b] = COLUMN_IM;
    } else if ((unnamed && leading && differ_by(first, second, "x", "y")) ||
               (differ_by(first, second, "1", "2") &&
                span_is_any(first, (const char *const[]){"x1", "x_1", "k1", "k_1", NULL}))) {
        roles[a] = COLUMN_X;
        roles[b] = COLUMN_Y;
    }
}

static void name_roles(const row_cells *names, column_role *roles)
{
    for (size_t i = 0; i < names->count; i++)
        roles[i] = name_role(names->at[i]);
    for (size_t a = 0; a < names->count; a++)
        for (size_t b = 0; b < names->count; b++)
            name_twins(names, a, b, roles);
    /* In x,y,z,q the third is a height, and no real part. */
    if (names->count == 4 && roles[0] == COLUMN_X && roles[3] == COLUMN_OTHER &&
        span_is_any(names->at[2], (const char *const[]){"z", "t", NULL}))
        roles[2] = COLUMN_EXTRA;
}

bool header_roles(span line, size_t columns, column_role *roles)
{
    span text = line_uncommented(line);
    for (const char *delimiter = ",;|\t "; *delimiter != '\0'; delimiter++) {
        row_cells names;
        cells_split(text, *delimiter, &names);
        if (*delimiter == ' ' && names.count > columns && names.count <= CELLS_MAX)
            drop_qualifiers(&names);
        if (names.count != columns)
            continue;
        column_role found[CELLS_MAX];
        name_roles(&names, found);
        size_t known = 0, with_role = 0;
        for (size_t i = 0; i < columns; i++) {
            with_role += found[i] != COLUMN_OTHER;
            known += found[i] != COLUMN_OTHER || span_is_any(names.at[i], quantities);
        }
        /* One known word does not make a header of prose such as "imaginary axis". */
        bool may_be_prose = *delimiter == ' ' || text.text != span_trim(line).text;
        bool informative = with_role > 0 && (known > 1 || !may_be_prose);
        for (size_t i = 0; informative && i < columns; i++)
            roles[i] = found[i];
        return informative;
    }
    return false;
}

bool header_resembles_data(span line, char delimiter, size_t columns)
{
    row_cells cells;
    cells_split(line, delimiter, &cells);
    size_t filled = 0, numbers = 0;
    for (size_t i = 0; i < cells.count && i < CELLS_MAX; i++) {
        number value;
        char mark;
        if (cells.at[i].length == 0)
            continue;
        bool has_digits = cell_number(cells.at[i], &value, &mark) && cells.at[i].length > value.is_complex;
        if (has_digits && filled == 0 && delimiter != ' ')
            return true;
        numbers += has_digits;
        filled++;
    }
    if (numbers > 0 && filled == columns)
        return true;

    span start = line;
    while (start.length > 0 && strchr("+-([\"' ", start.text[0]) != NULL)
        start = span_after(start, 1);
    bool is_unit = start.text != line.text && start.text[-1] == '[' && span_take(&start, "1/");
    bool starts_with_digit = !is_unit && start.length > 0 && ascii_is_digit(start.text[0]);
    if (starts_with_digit && !span_has(line, ' '))
        return true;
    /* Without a word in it, a line that begins with a number or holds a fraction is no title. */
    for (span rest = line; rest.length > 0;)
        if (take_word(&rest).length >= 3)
            return false;
    for (size_t at = 0; at + 1 < line.length; at++)
        if (line.text[at] == '.' && ascii_is_digit(line.text[at + 1]))
            return !span_has(line, '=');
    return starts_with_digit;
}
