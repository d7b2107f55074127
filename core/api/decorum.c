/* Making and freeing a Decorum, and the calls that cannot fail. */
#include "option/trace.h"
#include "smtlib/command/session.h"

_Static_assert((int)DECORUM_EXIT_MEMORY == (int)MEMORY_EXIT_STATUS,
               "one status for lack of memory");

const char *decorum_version(void) {
  return DECORUM_VERSION;
}

const char *decorum_status_name(DecorumStatus status) {
  static const char *const names[] = {
      [DECORUM_UNKNOWN] = "unknown", [DECORUM_SAT] = "sat", [DECORUM_UNSAT] = "unsat"};
  return names[status];
}

const char *decorum_reason_name(DecorumReason reason) {
  static const char *const names[] = {
      [DECORUM_REASON_NONE] = "none",           [DECORUM_REASON_TIMEOUT] = "timeout",
      [DECORUM_REASON_MEMOUT] = "memout",       [DECORUM_REASON_BUDGET] = "budget",
      [DECORUM_REASON_CANCELLED] = "cancelled", [DECORUM_REASON_INCOMPLETE] = "incomplete",
  };
  return names[reason];
}

static StopReason ask_host(void *context) {
  const Decorum *decorum = context;
  switch (decorum->settings.poll(decorum->settings.context)) {
  case DECORUM_REASON_NONE:
    return STOP_NONE;
  case DECORUM_REASON_TIMEOUT:
    return STOP_TIMEOUT;
  case DECORUM_REASON_MEMOUT:
    return STOP_MEMOUT;
  case DECORUM_REASON_BUDGET:
    return STOP_CONFLICTS;
  default:
    return STOP_CANCELLED;
  }
}

Decorum *decorum_new(const DecorumSettings *settings) {
  Decorum *decorum = NEW(Decorum);
  DecorumSettings *own = &decorum->settings;
  if (settings)
    *own = *settings;
  own->max_width = own->max_width ? own->max_width : DECORUM_DEFAULT_MAX_WIDTH;
  own->max_numeral = own->max_numeral ? own->max_numeral : DECORUM_DEFAULT_MAX_NUMERAL;
  own->max_expansion = own->max_expansion ? own->max_expansion : DECORUM_DEFAULT_MAX_EXPANSION;
  decorum->budget = (Budget){.poll = own->poll ? ask_host : NULL, .context = decorum};
  decorum->parser.budget = &decorum->budget;
  decorum->parser.settings = own;
  decorum->error.cause = "";
  decorum->options = decorum->host_options = default_options;
  stack_init(decorum);
  return decorum;
}

void decorum_free(Decorum *decorum) {
  if (!decorum)
    return;
  channels_free(&decorum->channels);
  stack_free(&decorum->stack);
  vec_free(decorum->theories);
  assumptions_free(&decorum->outcome.assumptions);
  assumptions_free(&decorum->assumptions);
  vec_free(decorum->outcome.counters);
  text_free(&decorum->outcome.detail);
  profile_free(&decorum->outcome.profile);
  text_free(&decorum->outcome.profile_text);
  parser_free(&decorum->parser);
  text_free(&decorum->output);
  text_free(&decorum->text);
  text_free(&decorum->cause);
  arena_free(&decorum->results);
  free(decorum);
}

void decorum_set_budget(Decorum *decorum, const DecorumBudget *budget) {
  decorum->allowance = budget ? *budget : (DecorumBudget){0};
}

void decorum_set_cache(Decorum *decorum, DecorumCache *cache) {
  decorum->cache = cache;
}

bool decorum_option(size_t number, DecorumOption *option) {
  const OptionInfo *info = option_at(number);
  if (!info)
    return false;
  *option = (DecorumOption){.is_switch = info->is_switch,
                            .standard = option_get(&default_options, info),
                            .least = info->least,
                            .most = info->most,
                            .changes_answers = info->effect == EFFECT_ANSWER,
                            .meaning = info->meaning};
  assert(strlen(info->name) < sizeof option->name);
  for (size_t i = 0; info->name[i]; i++)
    option->name[i] = (char)(info->name[i] == '_' ? '-' : info->name[i]);
  return true;
}

bool decorum_has_option(const char *name) {
  return option_by_any_name(name, strlen(name));
}

const char *decorum_trace_module(size_t number) {
  return number < MODULE_COUNT ? module_names[number] : NULL;
}

bool decorum_trace(Decorum *decorum, const char *module,
                   void (*write)(void *context, const char *line), void *context) {
  uint64_t modules = 0;
  for (Module known = 0; known < MODULE_COUNT; known++)
    if (!strcmp(module, module_names[known]) || !strcmp(module, "all"))
      modules |= (uint64_t)1 << known;
  const Tracer tracer = {decorum->options.tracer.modules | modules, write, context};
  decorum->options.tracer = decorum->host_options.tracer = decorum->solver_options.tracer = tracer;
  return modules;
}

const DecorumError *decorum_error(const Decorum *decorum) {
  return &decorum->error;
}

uint32_t decorum_depth(const Decorum *decorum) {
  return decorum->stack.depth;
}

void decorum_counters(const Decorum *decorum,
                      void (*visit)(void *context, const char *name, uint64_t value),
                      void *context) {
  solver_counters(decorum->stack.solver, visit, context);
}
