/* Giving a finished file its name, so that nobody ever sees a part of it. */
#ifndef DBAR_BASE_PUBLISH_H
#define DBAR_BASE_PUBLISH_H

#include <stdbool.h>

/* Both return false with errno set if they fail. */

/* Waits until a file, or a folder's list of names, is on the disk. */
bool make_durable(const char *path);

/* Makes draft durable, and gives it the name path at one stroke. The caller removes draft if it is still
 * there. Unless replace is set, an existing path is a failure. */
bool publish_file(const char *draft, const char *path, bool replace);

#endif
