/* Tracing: one line for each step of the modules that the host asked for. It changes no search. */
#ifndef DECORUM_OPTION_TRACE_H
#define DECORUM_OPTION_TRACE_H

#include "option/option.h"

typedef enum Module {
  MODULE_INFER, /* every inference, whichever module makes it */
#define MODULE(id, name) MODULE_##id,
#include "catalog/catalog.def"
  MODULE_COUNT,
} Module;

extern const char *const module_names[MODULE_COUNT];

static inline bool is_traced(const Options *options, Module module) {
  return __builtin_expect((long)(options->tracer.modules >> module & 1), 0);
}

/* Writes "module: text", whether or not the module is traced. */
__attribute__((cold, format(printf, 3, 4))) void trace_line(const Options *options, Module module,
                                                            const char *format, ...);

/* The arguments are evaluated only if the module is traced. */
#define TRACE(options, module, ...)                                                                \
  (is_traced(options, MODULE_##module) ? trace_line(options, MODULE_##module, __VA_ARGS__)         \
                                       : (void)0)

#endif
