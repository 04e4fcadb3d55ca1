/* Named texts and numbers, which become the file's root attributes. */
#ifndef DBAR_TABLE_ATTRIBUTES_H
#define DBAR_TABLE_ATTRIBUTES_H

#include <hdf5.h>
#include <stdbool.h>

#include "dbar.h"

typedef enum attribute_type {
    ATTRIBUTE_TEXT,
    ATTRIBUTE_INTEGER,
    ATTRIBUTE_REAL,
    ATTRIBUTE_COMPLEX
} attribute_type;

typedef struct attribute {
    char name[48];
    attribute_type type;
    bool scalar;
    size_t count; /* of numbers; a complex one takes two */
    void *data;   /* text, or doubles whatever the type */
} attribute;

/* All zero is empty. Running out of memory is remembered, and reported by attributes_write. */
typedef struct attributes {
    size_t count;
    attribute *item;
    bool failed;
} attributes;

/* Each copies its value, and replaces one of the same name. */
void attributes_set_text(attributes *list, const char *name, const char *text);
void attributes_set_number(attributes *list, const char *name, attribute_type type, double value);
void attributes_set_complex(attributes *list, const char *name, double _Complex value);
void attributes_set_array(attributes *list, const char *name, attribute_type type, const double *values,
                          size_t count);
void attributes_add_copy(attributes *list, const attribute *item);

/* NULL, "" and NaN stand for what is missing. */
const attribute *attributes_find(const attributes *list, const char *name);
const char *attributes_text(const attributes *list, const char *name);
double attributes_number(const attributes *list, const char *name, size_t index);

void attributes_free(attributes *list);

bool attributes_write(const attributes *list, hid_t object);

/* Skips attributes of types that dbar does not write. */
bool attributes_read(hid_t object, attributes *list);

#endif
