/* The words of an expression. */
#ifndef DBAR_POTENTIAL_EXPRESSION_TOKENS_H
#define DBAR_POTENTIAL_EXPRESSION_TOKENS_H

#include "potential/expression/program.h"

/* The numbers of the kinds and of the opcodes enter the digest, and so the saved-work format. */
typedef enum token_kind {
    TOKEN_END,
    TOKEN_NUMBER,
    TOKEN_NAME,
    TOKEN_OPERATOR,
    TOKEN_OPEN,
    TOKEN_CLOSE,
    TOKEN_COMMA,
    TOKEN_QUESTION,
    TOKEN_COLON
} token_kind;

typedef struct token {
    token_kind kind;
    span text;
    step meaning; /* of a number, name or operator */
} token;

typedef struct token_stream {
    span whole;
    token current; /* starts as an empty token at the start of whole */
    uint64_t digest;
} token_stream;

dbar_code tokens_advance(token_stream *tokens);

/* Puts the position of place before this thread's error message. */
void tokens_blame(const token_stream *tokens, span place);

#define FAIL_AT(tokens, place, ...) (error_set(__VA_ARGS__), tokens_blame(tokens, place), DBAR_ERROR_INPUT)

#endif
