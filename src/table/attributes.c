#include "table/attributes.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "table/format.h"

const attribute *attributes_find(const attributes *list, const char *name)
{
    for (size_t i = 0; i < list->count; i++)
        if (strcmp(list->item[i].name, name) == 0)
            return &list->item[i];
    return NULL;
}

static void remove_named(attributes *list, const char *name)
{
    attribute *found = (attribute *)attributes_find(list, name);
    if (!found)
        return;
    free(found->data);
    memmove(found, found + 1, (list->item + --list->count - found) * sizeof *found);
}

static void set(attributes *list, const char *name, attribute item, const void *data)
{
    size_t bytes = item.type == ATTRIBUTE_TEXT ? strlen(data) + 1 : item.count * sizeof(double);
    snprintf(item.name, sizeof item.name, "%s", name);
    item.data = malloc(bytes + 1);
    if (item.data && bytes > 0)
        memcpy(item.data, data, bytes);
    remove_named(list, item.name);
    attribute *longer = item.data ? realloc(list->item, (list->count + 1) * sizeof *longer) : NULL;
    if (!longer) {
        free(item.data);
        list->failed = true;
        return;
    }
    list->item = longer;
    longer[list->count++] = item;
}

void attributes_add_copy(attributes *list, const attribute *item)
{
    set(list, item->name, *item, item->data);
}

void attributes_set_text(attributes *list, const char *name, const char *text)
{
    set(list, name, (attribute){.type = ATTRIBUTE_TEXT, .scalar = true}, text);
}

void attributes_set_number(attributes *list, const char *name, attribute_type type, double value)
{
    set(list, name, (attribute){.type = type, .scalar = true, .count = 1}, &value);
}

void attributes_set_complex(attributes *list, const char *name, double complex value)
{
    set(list, name, (attribute){.type = ATTRIBUTE_COMPLEX, .scalar = true, .count = 2}, &value);
}

void attributes_set_array(attributes *list, const char *name, attribute_type type, const double *values,
                          size_t count)
{
    set(list, name, (attribute){.type = type, .count = count}, values);
}

const char *attributes_text(const attributes *list, const char *name)
{
    const attribute *found = attributes_find(list, name);
    return found && found->type == ATTRIBUTE_TEXT ? found->data : "";
}

double attributes_number(const attributes *list, const char *name, size_t index)
{
    const attribute *found = attributes_find(list, name);
    return found && index < found->count ? ((double *)found->data)[index] : NAN;
}

void attributes_free(attributes *list)
{
    for (size_t i = 0; i < list->count; i++)
        free(list->item[i].data);
    free(list->item);
    *list = (attributes){0};
}

static hid_t memory_type(attribute_type type)
{
    if (type != ATTRIBUTE_TEXT)
        return cell_hdf5_type(type == ATTRIBUTE_COMPLEX ? CELL_COMPLEX : CELL_REAL);
    hid_t text = H5Tcopy(H5T_C_S1);
    H5Tset_size(text, H5T_VARIABLE);
    H5Tset_cset(text, H5T_CSET_UTF8);
    return text;
}

bool attributes_write(const attributes *list, hid_t object)
{
    bool done = !list->failed;
    for (size_t i = 0; done && i < list->count; i++) {
        const attribute *item = &list->item[i];
        hsize_t count = item->type == ATTRIBUTE_COMPLEX ? item->count / 2 : item->count;
        hid_t type = memory_type(item->type);
        hid_t space = item->scalar ? H5Screate(H5S_SCALAR) : H5Screate_simple(1, &count, NULL);
        if (H5Aexists(object, item->name) > 0)
            H5Adelete(object, item->name);
        hid_t made = H5Acreate2(object, item->name, item->type == ATTRIBUTE_INTEGER ? H5T_STD_I64LE : type,
                                space, H5P_DEFAULT, H5P_DEFAULT);
        done =
            H5Awrite(made, type, item->type == ATTRIBUTE_TEXT ? (const void *)&item->data : item->data) >= 0;
        done = H5Aclose(made) >= 0 && done;
        H5Sclose(space);
        H5Tclose(type);
    }
    return done;
}

static void read_one(hid_t opened, const char *name, attribute item, attributes *list)
{
    hid_t type = memory_type(item.type);
    void *data = calloc(item.count + 1, sizeof(double));
    if (data && H5Aread(opened, type, data) >= 0) {
        char *text = item.type == ATTRIBUTE_TEXT ? *(char **)data : NULL;
        set(list, name, item, item.type != ATTRIBUTE_TEXT ? data : text ? text : "");
        H5free_memory(text);
    }
    list->failed = list->failed || !data;
    free(data);
    H5Tclose(type);
}

static herr_t visit(hid_t object, const char *name, const H5A_info_t *info, void *list)
{
    (void)info;
    hid_t opened = H5Aopen(object, name, H5P_DEFAULT), type = H5Aget_type(opened),
          space = H5Aget_space(opened);
    H5T_class_t kind = H5Tget_class(type);
    hssize_t count = H5Sget_simple_extent_npoints(space);
    attribute item = {.scalar = H5Sget_simple_extent_type(space) == H5S_SCALAR};
    item.type = kind == H5T_STRING    ? ATTRIBUTE_TEXT
                : kind == H5T_INTEGER ? ATTRIBUTE_INTEGER
                : kind == H5T_FLOAT   ? ATTRIBUTE_REAL
                                      : ATTRIBUTE_COMPLEX;
    item.count = item.type == ATTRIBUTE_TEXT ? 0 : (size_t)count * (item.type == ATTRIBUTE_COMPLEX ? 2 : 1);
    if (count >= 0 && count < 1 << 24 && (item.type != ATTRIBUTE_TEXT || count == 1))
        read_one(opened, name, item, list);
    H5Sclose(space);
    H5Tclose(type);
    H5Aclose(opened);
    return 0;
}

bool attributes_read(hid_t object, attributes *list)
{
    return H5Aiterate2(object, H5_INDEX_NAME, H5_ITER_INC, NULL, visit, list) >= 0 && !list->failed;
}
