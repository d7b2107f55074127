/* The assertion stack, and how it gives memory back. */
#include "smtlib/command/session.h"

/* A scope lighter than this is never worth a replay. */
enum { LIGHT_SCOPE = 1 << 15 };

static void attach(Decorum *session) {
  session->parser.scope = session->stack.scope;
  session->parser.terms = session->stack.scope->terms;
  session->bindings = session->stack.scope->bindings.size;
}

static void start_solver(Decorum *session) {
  Stack *stack = &session->stack;
  session->solver_options = session->options;
  stack->scope->terms->options = &session->solver_options;
  stack->solver = solver_new(stack->scope->terms, &session->budget);
  solver_expect_cores(stack->solver, session->options.produce_unsat_cores);
}

bool stack_init(Decorum *session) {
  session->stack = (Stack){.scope = scope_new()};
  start_solver(session);
  attach(session);
  const bool installed = theories_install(session);
  session->bindings = session->stack.scope->bindings.size;
  return installed;
}

bool stack_renew(Decorum *session) {
  Stack other = session->stack;
  const Options options = session->solver_options;
  const bool renewed = stack_init(session);
  if (renewed) {
    session->outcome.stands = false;
  } else {
    SWAP(Stack, session->stack, other);
    session->solver_options = options;
  }
  stack_free(&other);
  attach(session);
  return renewed;
}

void stack_free(Stack *stack) {
  solver_free(stack->solver);
  scope_free(stack->scope);
  vec_free(stack->levels);
  vec_free(stack->assertions);
  journal_free(&stack->journal);
}

void stack_assert(Decorum *session, Term formula, Name label, uint32_t offset, uint32_t length) {
  Stack *stack = &session->stack;
  vec_push(stack->assertions,
           (Assertion){formula, label, length, stack->journal.scoped.size + offset});
  solver_assert(stack->solver, formula, label);
  session->outcome.stands = false;
  session->event.effect = DECORUM_EFFECT_SCOPED;
}

void stack_reject(Decorum *session) {
  session->stack.rejected = true;
  session->event.effect = DECORUM_EFFECT_SCOPED;
}

static void open_levels(Stack *stack, uint32_t count) {
  if (!count)
    return;
  vec_push(stack->levels, (Level){count, stack->scope->bindings.size, stack->assertions.size,
                                  stack->rejected, stack->journal.scoped.size});
  stack->depth += count;
  solver_push(stack->solver);
  journal_add(&stack->journal, false, "(push ", strlen("(push "));
  text_add_number(&stack->journal.scoped, count);
  text_add_char(&stack->journal.scoped, ')');
}

bool stack_push(Decorum *session, uint32_t levels) {
  /* One level stays free, for the text that binds an assertion's global names. */
  if (levels > UINT32_MAX - 1 - session->stack.depth && !session->replaying)
    return fail_at(&session->parser, 0, "too many levels: at most %u can be open", UINT32_MAX - 1);
  open_levels(&session->stack, levels);
  session->outcome.stands = session->outcome.stands && !levels;
  session->event = (DecorumEvent){.effect = DECORUM_EFFECT_PUSH, .levels = levels};
  return true;
}

static void return_to(Decorum *session, Level level) {
  Stack *stack = &session->stack;
  if (!session->options.global_declarations)
    scope_truncate(stack->scope, level.bindings);
  stack->assertions.size = level.assertions;
  stack->rejected = level.rejected;
  journal_truncate(&stack->journal, level.journal);
  session->outcome.stands = false;
}

bool stack_pop(Decorum *session, uint32_t levels) {
  Stack *stack = &session->stack;
  if (levels > stack->depth)
    return fail_state(&session->parser, "cannot pop %u level%s: %u %s open", levels,
                      levels == 1 ? "" : "s", stack->depth, stack->depth == 1 ? "is" : "are");
  if (levels) {
    const uint32_t depth = stack->depth - levels;
    const uint32_t pushes = stack->levels.size;
    while (stack->depth > depth)
      stack->depth -= vec_pop(stack->levels).count;
    solver_pop(stack->solver, pushes - stack->levels.size);
    return_to(session, stack->levels.data[stack->levels.size]);
    open_levels(stack, depth - stack->depth);
    stack_collect(session);
  }
  session->event = (DecorumEvent){.effect = DECORUM_EFFECT_POP, .levels = levels};
  return true;
}

void stack_restart_solver(Decorum *session) {
  Stack *stack = &session->stack;
  solver_free(stack->solver);
  start_solver(session);
  uint32_t level = 0;
  for (uint32_t i = 0; i <= stack->assertions.size; i++) {
    for (; level < stack->levels.size && stack->levels.data[level].assertions == i; level++)
      solver_push(stack->solver);
    if (i < stack->assertions.size)
      solver_assert(stack->solver, stack->assertions.data[i].formula,
                    stack->assertions.data[i].label);
  }
}

static void stack_reset_assertions(Decorum *session) {
  Stack *stack = &session->stack;
  vec_clear(stack->levels);
  stack->depth = 0;
  return_to(session, (Level){.bindings = stack->scope->built_in, .assertions = stack->pledges});
  stack_restart_solver(session);
  stack->settled_weight = 0;
  stack_collect(session);
  session->event = (DecorumEvent){.effect = DECORUM_EFFECT_RESET_ASSERTIONS};
}

/* A replay costs the length of the journal, and the first check after it costs what it adds to the
 * scope. Garbage has to outweigh both, so the work is amortised over the commands that made it. */
static bool is_mostly_garbage(const Stack *stack) {
  const uint64_t weight = scope_weight(stack->scope);
  const uint64_t text = stack->journal.scoped.size + stack->journal.global.size;
  return weight > LIGHT_SCOPE + text / 2 && weight > 2 * stack->settled_weight &&
         weight > 4 * (uint64_t)solver_live_terms(stack->solver);
}

/* The old stack stays whole until the new one is, so an interruption loses nothing. */
bool stack_collect(Decorum *session) {
  if (session->replaying || !is_mostly_garbage(&session->stack))
    return false;
  const uint32_t bindings = session->bindings;
  Stack other = session->stack;
  const Options options = session->solver_options;
  Text script = {0};
  journal_script(&other.journal, &script);
  stack_init(session);
  const bool replayed = script_replay(session, &script);
  text_free(&script);
  if (!replayed) {
    SWAP(Stack, session->stack, other);
    session->solver_options = options;
    if (!session->budget.stopped)
      session->stack.settled_weight = scope_weight(session->stack.scope);
  }
  stack_free(&other);
  attach(session);
  if (!replayed)
    session->bindings = bindings;
  session->outcome.stands = false;
  return replayed;
}

bool command_assert(Decorum *session) {
  Parser *parser = &session->parser;
  next_token(parser);
  const uint32_t start = token_offset(parser);
  const Term formula = read_formula(parser, "an assertion");
  const uint32_t end = input_offset(parser->input, parser->input->cursor);
  if (!formula || !next_close(parser))
    return false;
  stack_assert(session, formula, label_of(parser, formula), start, end - start);
  return true;
}

static bool next_level_count(Parser *parser, uint32_t *levels) {
  *levels = 1;
  return next_token(parser) == TOKEN_CLOSE || (read_index(parser, levels) && next_close(parser));
}

bool command_push(Decorum *session) {
  uint32_t levels = 0;
  return next_level_count(&session->parser, &levels) && stack_push(session, levels);
}

bool command_pop(Decorum *session) {
  uint32_t levels = 0;
  return next_level_count(&session->parser, &levels) && stack_pop(session, levels);
}

bool command_reset_assertions(Decorum *session) {
  if (!next_close(&session->parser))
    return false;
  stack_reset_assertions(session);
  return true;
}

/* A client that asked for `success` is still waiting for this one. */
bool command_reset(Decorum *session) {
  if (!next_close(&session->parser))
    return false;
  if (session->options.print_success)
    text_add(&session->output, "success\n");
  channels_free(&session->channels);
  options_adopt(session, &session->host_options);
  session->chose_mbqi = session->host_chose_mbqi;
  session->work = 0;
  stack_renew(session);
  session->event.effect = DECORUM_EFFECT_RESET;
  return true;
}

bool command_exit(Decorum *session) {
  session->event.effect = DECORUM_EFFECT_EXIT;
  return next_close(&session->parser);
}
