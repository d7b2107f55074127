/* What the command does differently when it stands in for Z3 or cvc5. The library imitates their
 * responses; here are their command lines, version lines and exit statuses. */
#ifndef DECORUM_CLI_DIALECT_H
#define DECORUM_CLI_DIALECT_H

#include "arguments.h"
#include "options.h"

/* From --dialect, or else from the name under which the program was started, such as z3 or
 * z3-4.13.3. It decides what the other arguments mean, so it comes first. */
void dialect_choose(Options *options, char *const *arguments);

void dialect_print_version(const Options *options);

/* Z3 takes /in and --in for -in. Makes the current argument the plain form. */
void dialect_respell(const Options *options, Arguments *arguments);

/* Takes an argument that has its meaning from the dialect, if it is one. */
bool dialect_take_argument(Arguments *arguments, Options *options);

/* Takes a flag that Decorum does not know, if the dialect allows that. */
bool dialect_take_other_flag(const Arguments *arguments, Options *options);

/* The exit status for a script that cannot be opened. */
int dialect_missing_file_status(const Options *options);

/* Z3's -T prints `timeout` and ends the process, whatever it is doing. */
void dialect_start_alarm(const Options *options);

#endif
