/* The calls that stand for single commands. Each term is read from an input of its own, and has to
 * fill it, so no text can close its command and start another. */
#include "smtlib/command/session.h"

typedef struct Call {
  Decorum *session;
  Input input;
  Text command; /* what the event reports */
  uint32_t item;
} Call;

static void open_text(Input *input, const char *text) {
  input_open(input, &(DecorumScript){.text = text, .length = strlen(text)});
  input->encoding = ENCODING_BYTES;
}

static void begin_call(Call *call, Decorum *decorum, const char *text) {
  *call = (Call){.session = decorum};
  open_text(&call->input, text);
  session_begin_call(decorum);
  session_begin_command(decorum, &call->input);
}

static DecorumResult end_call(Call *call, bool succeeded) {
  Decorum *session = call->session;
  if (succeeded) {
    session_commit(session, text_string(&call->command), call->command.size);
  } else {
    session_fail(session);
    session->error.item = call->item;
  }
  input_close(&call->input);
  text_free(&call->command);
  return session->error.result;
}

/* Fetches the first token of a term. */
static void open_item(Call *call, const char *text, size_t item) {
  call->item = (uint32_t)item;
  input_close(&call->input);
  open_text(&call->input, text);
  next_token(&call->session->parser);
}

/* Adds the term to the command, without the comments after it. */
static bool close_item(Call *call) {
  Parser *parser = &call->session->parser;
  const uint32_t length = input_offset(&call->input, call->input.cursor);
  text_append(&call->command, call->input.command, length);
  return next_token(parser) == TOKEN_END || fail_expected(parser, "nothing after the term");
}

static Name declare_label(Call *call, const char *name, Term formula) {
  Parser *parser = &call->session->parser;
  if (strchr(name, '|'))
    return fail_at(parser, 0, "a name may not contain a bar");
  Text *text = &call->session->text;
  text->size = 0;
  text_append_utf8(text, name, strlen(name));
  const Name label = names_intern(&parser->scope->names, text_string(text), text->size);
  text_add(&call->command, " :named ");
  print_symbol(&call->command, text->data);
  text_add_char(&call->command, ')');
  return bind_label(parser, label, formula, 0) ? label : NO_NAME;
}

DecorumResult decorum_assert(Decorum *decorum, const char *term, const char *name) {
  Parser *parser = &decorum->parser;
  Call call;
  begin_call(&call, decorum, term);
  text_add(&call.command, "(assert ");
  const size_t start = call.command.size;
  text_add(&call.command, name ? "(! " : "");
  next_token(parser);
  const Term formula = read_formula(parser, "an assertion");
  if (!formula || !close_item(&call))
    return end_call(&call, false);
  const Name label = name ? declare_label(&call, name, formula) : label_of(parser, formula);
  if (name && !label)
    return end_call(&call, false);
  stack_assert(decorum, formula, label, (uint32_t)start, (uint32_t)(call.command.size - start));
  text_add_char(&call.command, ')');
  return end_call(&call, true);
}

DecorumResult decorum_push(Decorum *decorum, uint32_t levels) {
  Call call;
  begin_call(&call, decorum, "");
  text_format(&call.command, "(push %u)", levels);
  return end_call(&call, stack_push(decorum, levels));
}

DecorumResult decorum_pop(Decorum *decorum, uint32_t levels) {
  Call call;
  begin_call(&call, decorum, "");
  text_format(&call.command, "(pop %u)", levels);
  return end_call(&call, stack_pop(decorum, levels));
}

static bool read_assumptions(Call *call, const char *const *assumptions, size_t count) {
  assumptions_clear(&call->session->assumptions);
  call->command.size = 0;
  text_add(&call->command, "(check-sat-assuming (");
  for (size_t i = 0; i < count; i++) {
    text_add(&call->command, i ? " " : "");
    open_item(call, assumptions[i], i);
    if (!read_assumption(call->session) || !close_item(call))
      return false;
  }
  text_add(&call->command, "))");
  return true;
}

DecorumResult decorum_check(Decorum *decorum, const char *const *assumptions, size_t count,
                            DecorumCheck *check) {
  Call call;
  begin_call(&call, decorum, "");
  if (!read_assumptions(&call, assumptions, count) ||
      (stack_collect(decorum) && !read_assumptions(&call, assumptions, count)))
    return end_call(&call, false);
  check_run(decorum);
  *check = decorum->outcome.check;
  return end_call(&call, true);
}

DecorumResult decorum_model(Decorum *decorum, DecorumModel *model) {
  Call call;
  begin_call(&call, decorum, "");
  text_add(&call.command, "(get-model)");
  return end_call(&call, query_model(decorum, model));
}

DecorumResult decorum_values(Decorum *decorum, const char *const *terms, size_t count,
                             DecorumTexts *values) {
  Call call;
  begin_call(&call, decorum, "");
  const char **items = KEEP_ARRAY(decorum, const char *, count);
  bool sound = begin_model_query(decorum);
  text_add(&call.command, "(get-value (");
  for (size_t i = 0; sound && i < count; i++) {
    text_add(&call.command, i ? " " : "");
    open_item(&call, terms[i], i);
    items[i] = read_value(decorum);
    sound = items[i] && close_item(&call);
  }
  text_add(&call.command, "))");
  *values = (DecorumTexts){items, sound ? count : 0};
  return end_call(&call, sound);
}

DecorumResult decorum_core(Decorum *decorum, bool minimal, DecorumCore *core) {
  Call call;
  begin_call(&call, decorum, "");
  text_add(&call.command, "(get-unsat-core)");
  return end_call(&call, query_core(decorum, minimal, core));
}

DecorumResult decorum_min_cardinality(Decorum *decorum, const char *sort, uint64_t *cardinality) {
  Call call;
  begin_call(&call, decorum, sort);
  text_format(&call.command, "(get-min-cardinality %s\n)", sort);
  return end_call(&call, next_min_cardinality(decorum, TOKEN_END, cardinality));
}

DecorumResult decorum_explain(Decorum *decorum, DecorumExplanation *explanation) {
  Call call;
  begin_call(&call, decorum, "");
  text_add(&call.command, "(get-info :combination)");
  return end_call(&call, query_explanation(decorum, explanation));
}

DecorumResult decorum_profile(Decorum *decorum, DecorumProfile *profile) {
  Call call;
  begin_call(&call, decorum, "");
  text_add(&call.command, "(get-info :profile)");
  return end_call(&call, query_profile(decorum, profile));
}

DecorumResult decorum_add_theories(Decorum *decorum, const DecorumTheory *theories, size_t count) {
  Call call;
  begin_call(&call, decorum, "");
  return end_call(&call, theories_add(decorum, theories, count));
}

/* Like the settings, the host's options are no command, and so make no event. */
DecorumResult decorum_set_option(Decorum *decorum, const char *name, const char *value) {
  Call call;
  begin_call(&call, decorum, "");
  if (!option_assign(decorum, name, value))
    return end_call(&call, false);
  input_close(&call.input);
  return DECORUM_OK;
}
