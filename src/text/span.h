/* A piece of text that need not end in a NUL. */
#ifndef DBAR_TEXT_SPAN_H
#define DBAR_TEXT_SPAN_H

#include <string.h>

#include "base/numeric.h"
#include "text/number.h"
#include "text/quote.h"

typedef struct span {
    const char *text;
    size_t length;
} span;

static inline span span_after(span whole, size_t skipped)
{
    return (span){whole.text + skipped, whole.length - skipped};
}

static inline span span_trim(span whole)
{
    while (whole.length > 0 && ascii_is_blank(whole.text[0]))
        whole = span_after(whole, 1);
    while (whole.length > 0 && ascii_is_blank(whole.text[whole.length - 1]))
        whole.length--;
    return whole;
}

static inline bool span_has(span whole, char c)
{
    return whole.length > 0 && memchr(whole.text, c, whole.length) != NULL;
}

/* If *rest begins with the lower-case word, in either case, moves past it and the blanks after it. */
static inline bool span_take(span *rest, const char *word)
{
    size_t at = 0;
    for (; word[at] != '\0'; at++)
        if (at == rest->length || ascii_lower(rest->text[at]) != word[at])
            return false;
    while (at < rest->length && ascii_is_blank(rest->text[at]))
        at++;
    *rest = span_after(*rest, at);
    return true;
}

/* Whether the whole span is one of the words of a list that ends in NULL. */
static inline bool span_is_any(span whole, const char *const *words)
{
    for (; *words != NULL; words++) {
        span rest = whole;
        if (span_take(&rest, *words) && rest.length == 0)
            return true;
    }
    return false;
}

static inline quoted span_quote(span whole)
{
    return quote_text(whole.text, whole.length);
}

#endif
