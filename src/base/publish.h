/* Giving a finished file its name, so that nobody ever sees a part of it. */
#ifndef DBAR_BASE_PUBLISH_H
#define DBAR_BASE_PUBLISH_H

#include <limits.h>
#include <stdbool.h>

/* The folder that holds a file, whether or not they exist. */
void folder_of(const char *path, char folder[PATH_MAX]);

/* The others return false with errno set if they fail. */

/* Whether draft could take the name path, in place of any file that has it. Changes nothing. */
bool can_publish(const char *draft, const char *path);

/* Waits until a file, or a folder's list of names, is on the disk. */
bool make_durable(const char *path);

/* Makes draft durable, and gives it the name path at one stroke. The caller removes draft if it is still
 * there. Unless replace is set, an existing path is a failure. */
bool publish_file(const char *draft, const char *path, bool replace);

#endif
