#include "potential/expression/tokens.h"

#include <math.h>

#include "base/error.h"
#include "base/hash.h"

/* Longer spellings come first. The dotted ones are MATLAB's; the last two come with pasted text. */
static const struct {
    const char *spelling;
    opcode op;
} operators[] = {
    {"**", OP_POWER},        {".^", OP_POWER},        {".*", OP_MULTIPLY},
    {"./", OP_DIVIDE},       {"<=", OP_LESS_EQUAL},   {">=", OP_GREATER_EQUAL},
    {"==", OP_EQUAL},        {"!=", OP_NOT_EQUAL},    {"&&", OP_AND},
    {"||", OP_OR},           {"+", OP_ADD},           {"-", OP_SUBTRACT},
    {"*", OP_MULTIPLY},      {"/", OP_DIVIDE},        {"^", OP_POWER},
    {"<", OP_LESS},          {">", OP_GREATER},       {"!", OP_NOT},
    {"\u2212", OP_SUBTRACT}, {"\u00d7", OP_MULTIPLY},
};

void tokens_blame(const token_stream *tokens, span place)
{
    size_t offset = (size_t)(place.text - tokens->whole.text), position = 1;
    for (size_t at = 0; at < offset; at++)
        position += (tokens->whole.text[at] & 0xc0) != 0x80;
    span rest = span_after(tokens->whole, offset);
    if (rest.length == 0)
        error_set("in the expression at position %zu (its end): %s", position, dbar_last_error());
    else
        error_set("in the expression at position %zu ('%s'): %s", position, span_quote(rest).text,
                  dbar_last_error());
}

static size_t name_length(span rest)
{
    size_t length = 0;
    while (length < rest.length && (ascii_is_letter(rest.text[length]) || rest.text[length] == '_' ||
                                    (length > 0 && ascii_is_digit(rest.text[length]))))
        length++;
    return length;
}

static bool read_number(span rest, token *out)
{
    double value = 0;
    number_digits digits;
    size_t length = number_scan(rest.text, rest.length, '.', &value, &digits);
    if (length == 0)
        return false;
    span suffix = span_after(rest, length);
    bool imaginary = name_length(suffix) == 1 && (suffix.text[0] == 'i' || suffix.text[0] == 'j');
    *out = (token){
        TOKEN_NUMBER, {rest.text, length + imaginary}, {.constant = imaginary ? CMPLX(0, value) : value}};
    return true;
}

static bool read_symbol(span rest, token *out)
{
    for (size_t i = 0; i < COUNT_OF(operators); i++) {
        span after = rest;
        if (span_take(&after, operators[i].spelling)) {
            *out =
                (token){TOKEN_OPERATOR, {rest.text, strlen(operators[i].spelling)}, {.op = operators[i].op}};
            return true;
        }
    }
    static const char punctuation[] = "(),?:";
    const char *found = strchr(punctuation, rest.text[0]);
    if (found != NULL)
        *out = (token){.kind = (token_kind)(TOKEN_OPEN + (found - punctuation)), .text = {rest.text, 1}};
    return found != NULL;
}

static const char *remedy_for(char stray)
{
    switch (stray) {
    case '=':
        return "give only the right-hand side of q = ..., and compare with ==";
    case '&':
    case '|':
        return "write && for and, || for or, and abs(z) for |z|";
    case '[':
    case '{':
        return "use round brackets";
    default:
        return "the operators are + - * / ^ < <= > >= == != && || ! ?:";
    }
}

static dbar_code read_token(const token_stream *tokens, span rest, token *out)
{
    span name = {rest.text, name_length(rest)};
    if (rest.length == 0) {
        *out = (token){.kind = TOKEN_END, .text = rest};
    } else if (name.length > 0) {
        const step *meaning = name_lookup(name);
        if (meaning == NULL) {
            name_explain_unknown(name);
            return FAIL_AT(tokens, rest, "%s", dbar_last_error());
        }
        *out = (token){TOKEN_NAME, name, *meaning};
    } else if (read_number(rest, out)) {
        if (isinf(cabs(out->meaning.constant)))
            return FAIL_AT(tokens, rest, "the number is too large; the largest is about 1.8e308");
    } else if (!read_symbol(rest, out)) {
        return FAIL_AT(tokens, rest, "unexpected character; %s", remedy_for(rest.text[0]));
    }
    return DBAR_OK;
}

static uint64_t hash_double(uint64_t hash, double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return hash_word(hash, bits);
}

dbar_code tokens_advance(token_stream *tokens)
{
    token *next = &tokens->current;
    span rest = span_after(tokens->whole, (size_t)(next->text.text - tokens->whole.text) + next->text.length);
    while (span_take(&rest, "") && span_take(&rest, "\u00a0"))
        continue;
    TRY(read_token(tokens, rest, next));
    uint64_t hash = hash_word(hash_word(tokens->digest, next->kind), next->meaning.op);
    hash = hash_double(hash_double(hash, creal(next->meaning.constant)), cimag(next->meaning.constant));
    for (size_t at = 0; next->kind == TOKEN_NAME && at < next->text.length; at++)
        hash = hash_word(hash, (unsigned char)next->text.text[at]);
    tokens->digest = hash;
    return DBAR_OK;
}
