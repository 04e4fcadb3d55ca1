/* The attributes by which netCDF and its kin pack values and mark the missing ones. */
#ifndef DBAR_POTENTIAL_SAMPLES_PACKING_H
#define DBAR_POTENTIAL_SAMPLES_PACKING_H

#include "potential/samples/formats/array.h"

enum { PACKING_SCALE, PACKING_OFFSET, PACKING_FILL, PACKING_MISSING, PACKING_COUNT };
enum { PACKING_WORD_SIZE = 8 };

extern const char *const packing_names[PACKING_COUNT];

typedef struct packing {
    scalar_type type;
    bool given[PACKING_COUNT], is_number[PACKING_COUNT];
    double values[PACKING_COUNT];
    char is_unsigned[PACKING_WORD_SIZE]; /* the text of _Unsigned */
} packing;

/* Turns the values as stored into those that are meant, and sets the matrix's fills and rounding. */
dbar_code packing_undo(const packing *how, matrix *m);

#endif
