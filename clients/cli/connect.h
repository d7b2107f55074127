/* --connect is served by the program decorum-connect, so that `decorum` loads no shared library. */
#ifndef DECORUM_CLI_CONNECT_H
#define DECORUM_CLI_CONNECT_H

#include "options.h"

/* By --connect, or by DECORUM_ADDR unless there is --cache. */
bool connect_is_wanted(const Options *options);

/* Becomes a program that lies beside this one. Returns only if it fails, with errno. */
void become_program(const char *program, char **arguments, int input);

#endif
