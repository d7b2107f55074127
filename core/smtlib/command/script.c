/* The loop over a script's commands: output, errors, and what happens when time is up. */
#include "smtlib/command/session.h"

typedef enum Role {
  ROLE_CHANGE,
  ROLE_ASSERT,
  ROLE_CHECK,
  ROLE_QUERY,
  ROLE_ALWAYS, /* a query that is answered even after an interruption */
} Role;

typedef struct Command {
  const char *name;
  CommandHandler *handler;
  Role role;
} Command;

static const Command commands[] = {
    {"assert", command_assert, ROLE_ASSERT},
    {"check-sat", command_check_sat, ROLE_CHECK},
    {"check-sat-assuming", command_check_sat_assuming, ROLE_CHECK},
    {"declare-const", command_declare_const, ROLE_CHANGE},
    {"declare-datatype", command_declare_datatype, ROLE_CHANGE},
    {"declare-datatypes", command_declare_datatypes, ROLE_CHANGE},
    {"declare-fun", command_declare_fun, ROLE_CHANGE},
    {"declare-sort", command_declare_sort, ROLE_CHANGE},
    {"define-const", command_define_const, ROLE_CHANGE},
    {"define-fun", command_define_fun, ROLE_CHANGE},
    {"define-fun-rec", command_define_fun_rec, ROLE_CHANGE},
    {"define-funs-rec", command_define_funs_rec, ROLE_CHANGE},
    {"define-sort", command_define_sort, ROLE_CHANGE},
    {"echo", command_echo, ROLE_ALWAYS},
    {"eval", command_eval, ROLE_QUERY},
    {"exit", command_exit, ROLE_ALWAYS},
    {"get-assertions", command_get_assertions, ROLE_QUERY},
    {"get-assignment", command_get_assignment, ROLE_QUERY},
    {"get-info", command_get_info, ROLE_ALWAYS},
    {"get-min-cardinality", command_get_min_cardinality, ROLE_QUERY},
    {"get-model", command_get_model, ROLE_QUERY},
    {"get-option", command_get_option, ROLE_ALWAYS},
    {"get-unsat-assumptions", command_get_unsat_assumptions, ROLE_QUERY},
    {"get-unsat-core", command_get_unsat_core, ROLE_QUERY},
    {"get-value", command_get_value, ROLE_QUERY},
    {"labels", command_labels, ROLE_ALWAYS},
    {"pop", command_pop, ROLE_CHANGE},
    {"push", command_push, ROLE_CHANGE},
    {"reset", command_reset, ROLE_CHANGE},
    {"reset-assertions", command_reset_assertions, ROLE_CHANGE},
    {"set-info", command_set_info, ROLE_CHANGE},
    {"set-logic", command_set_logic, ROLE_CHANGE},
    {"set-option", command_set_option, ROLE_CHANGE},
};

typedef struct Run {
  Decorum *session;
  const DecorumScript *script;
  Input input;
  DecorumError error;  /* what the call will report */
  StopReason skipping; /* why the rest of the script has no effect */
  bool over;
} Run;

static const Command *next_command(Parser *parser) {
  if (next_token(parser) != TOKEN_OPEN) {
    fail_expected(parser, "( to start a command");
    return NULL;
  }
  if (next_token(parser) != TOKEN_SYMBOL) {
    fail_expected(parser, "a command");
    return NULL;
  }
  NameInfo *info = name_info(&parser->scope->names, parser->name);
  for (uint32_t i = 0; !info->command && i < COUNT_OF(commands); i++)
    if (!strcmp(commands[i].name, info->text))
      info->command = i + 1;
  if (info->command)
    return &commands[info->command - 1];
  fail_unknown(parser, token_offset(parser), "command", parser->name);
  return NULL;
}

static void commit(Decorum *session, const Input *input) {
  session_commit(session, input->command, input_offset(input, input->cursor));
}

bool script_replay(Decorum *session, const Text *script) {
  Parser *parser = &session->parser;
  Input *outer = parser->input;
  Input input;
  input_open(&input, &(DecorumScript){.text = script->data, .length = script->size});
  parser->input = &input;
  session->replaying = true;
  bool sound = true;
  while (sound && lexer_seek_command(&input)) {
    session->bindings = parser->scope->bindings.size;
    const Command *command = next_command(parser);
    sound = command && parser_spend(parser, 4) && command->handler(session);
    if (sound)
      commit(session, &input);
    parser_reset(parser);
  }
  session->replaying = false;
  parser->input = outer;
  input_close(&input);
  return sound;
}

static void flush_output(const Run *run) {
  const Text *output = &run->session->output;
  FILE *file = run->session->channels.output;
  if (output->size && file) {
    (void)fwrite(output->data, 1, output->size, file);
    (void)fflush(file);
  } else if (output->size && run->script->write) {
    run->script->write(run->script->context, output->data, output->size);
  }
}

static void print_error(const Run *run) {
  Decorum *session = run->session;
  const DecorumError *error = &session->error;
  session->text.size = 0;
  const char *name = run->script->name ? run->script->name : "<stdin>";
  if (session->parser.dialect == DIALECT_Z3)
    text_format(&session->text, "line %u column %u: ", error->line, error->column);
  else if (session->parser.dialect == DIALECT_CVC5 && error->result == DECORUM_BAD_INPUT)
    text_format(&session->text, "Parse Error: %s:%u.%u: ", name, error->line, error->column);
  else
    text_format(&session->text, "%s:%u:%u: ", name, error->line, error->column);
  text_add(&session->text, error->cause);
  text_add(&session->output, "(error ");
  print_string(&session->output, text_string(&session->text));
  text_add(&session->output, ")\n");
  flush_output(run);
}

/* The cause is copied, as later failures that do not count reuse the parser's. */
static void report_error(Run *run) {
  Decorum *session = run->session;
  session->cause.size = 0;
  text_add(&session->cause, session->error.cause);
  run->error = session->error;
  run->error.cause = text_string(&session->cause);
}

static void mark_rejected(Decorum *session) {
  static const char mark[] = "(set-info :rejected-assertion true)";
  const bool marked = session->stack.rejected;
  stack_reject(session);
  if (!marked)
    session_commit(session, mark, strlen(mark));
}

static void start_skipping(Run *run) {
  run->skipping = run->session->budget.stopped;
  if (!run->error.result)
    report_error(run);
  if (run->script->keep_going)
    mark_rejected(run->session);
  run->session->outcome.stands = false;
  input_rewind(&run->input, 0);
}

/* What is not even a known command may have been meant as an assertion. */
static bool loses_assertion(const Input *input, const Command *command) {
  if (command)
    return command->role == ROLE_ASSERT;
  const char *word = input->command + strspn(input->command, "(| \t\r\n\v\f\32");
  return resembles_assert(word, (size_t)(word_end(word) - word));
}

static void handle_failure(Run *run, const Command *command) {
  Decorum *session = run->session;
  const bool keep_going = run->script->keep_going;
  const bool query = command && command->role >= ROLE_QUERY;
  const DecorumResult result = session_fail(session);
  const bool cancelled = session->error.reason == DECORUM_REASON_CANCELLED;
  if (result == DECORUM_INTERRUPTED && !query && !cancelled) {
    start_skipping(run);
    return;
  }
  const bool harmless = query && result == DECORUM_WRONG_STATE;
  if (keep_going || !harmless)
    report_error(run);
  run->over = cancelled || !(keep_going || harmless);
  if (!run->over) {
    lexer_skip_command(&run->input);
    print_error(run);
  }
  if (keep_going && loses_assertion(&run->input, command))
    mark_rejected(session);
}

static void finish_command(Run *run) {
  Decorum *session = run->session;
  if (!session->output.size && session->options.print_success)
    text_add(&session->output, "success\n");
  flush_output(run);
  commit(session, &run->input);
  run->over = session->event.effect == DECORUM_EFFECT_EXIT;
  if (session->budget.stopped != STOP_CANCELLED)
    return;
  fail_interrupted(&session->parser);
  session->bindings = session->stack.scope->bindings.size;
  session_fail(session);
  report_error(run);
  run->over = true;
}

/* Whoever waits for a response gets one. */
static void skip_command(Run *run, const Command *command) {
  Decorum *session = run->session;
  lexer_skip_command(&run->input);
  if (budget_spend(&session->budget, 4) && session->budget.stopped == STOP_CANCELLED)
    run->over = true;
  session->budget.stopped = run->skipping;
  if (command && command->role == ROLE_CHECK) {
    assumptions_clear(&session->assumptions);
    check_run(session);
    text_add(&session->output, "unknown\n");
    flush_output(run);
    commit(session, &run->input);
  } else if (session->options.print_success || (command && command->role == ROLE_QUERY)) {
    fail_interrupted(&session->parser);
    session_fail(session);
    print_error(run);
  }
}

static void run_command(Run *run) {
  Decorum *session = run->session;
  session_begin_command(session, &run->input);
  const Command *command = next_command(&session->parser);
  const bool always = command && command->role == ROLE_ALWAYS;
  if (run->skipping && !always)
    skip_command(run, command);
  else if (command && (always || parser_spend(&session->parser, 4)) && command->handler(session))
    finish_command(run);
  else
    handle_failure(run, command);
}

DecorumResult decorum_run(Decorum *decorum, const DecorumScript *script) {
  Run run = {.session = decorum, .script = script, .error = {.cause = ""}};
  input_open(&run.input, script);
  session_begin_call(decorum);
  while (!run.over && lexer_seek_command(&run.input))
    run_command(&run);
  input_close(&run.input);
  decorum->error = run.error;
  return run.error.result;
}
