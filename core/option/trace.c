#include "option/trace.h"

#include "util/text.h"

_Static_assert(MODULE_COUNT <= 64, "a module is a bit of Tracer.modules");

const char *const module_names[MODULE_COUNT] = {
    "infer",
#define MODULE(id, name) name,
#include "catalog/catalog.def"
};

void trace_line(const Options *options, Module module, const char *format, ...) {
  Text line = {0};
  text_format(&line, "%s: ", module_names[module]);
  va_list arguments;
  va_start(arguments, format);
  text_vformat(&line, format, arguments);
  va_end(arguments);
  options->tracer.write(options->tracer.context, text_string(&line));
  text_free(&line);
}
