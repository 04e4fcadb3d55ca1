/* One HDF5 dataset: its values, and what its attributes say about them. */
#ifndef DBAR_POTENTIAL_SAMPLES_HDF5_DATASET_H
#define DBAR_POTENTIAL_SAMPLES_HDF5_DATASET_H

#include <hdf5.h>

#include "potential/samples/formats/archive.h"

/* Closes a handle of any kind, or does nothing if the call that made it failed. */
static inline void hdf5_release(hid_t handle)
{
    if (handle >= 0)
        H5Idec_ref(handle);
}

/* All but the name. */
archive_entry dataset_entry(hid_t dataset);

dbar_code dataset_read(hid_t dataset, matrix *out);

/* The scales and labels of the two axes that are left in its shape. */
void dataset_dimensions(hid_t dataset, dimension *out);

#endif
