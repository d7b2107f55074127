/* What a client finds around it when it starts. This needs nothing but the C library, so that the
 * `decorum` command can have it too.
 */
#ifndef DECORUM_CLIENT_PROCESS_H
#define DECORUM_CLIENT_PROCESS_H

#include <limits.h>

typedef struct ProgramPath {
  char text[PATH_MAX + NAME_MAX + 1];
} ProgramPath;

/* Where `program` would lie beside this one. Without /proc it is the bare name, for the PATH. */
ProgramPath program_beside(const char *program);

/* The first call of a program. If it was started with a standard stream closed, the next file or
 * socket would take that stream's place. This fills the place with one that fails to read or write
 * just as the closed one would. */
void hold_standard_streams(void);

#endif
