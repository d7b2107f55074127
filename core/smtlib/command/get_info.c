/* get-info, in each dialect. */
#include "smtlib/command/session.h"

#include <inttypes.h>

/* Verifiers compare these letter by letter, and take any other text for a broken solver. After
 * `incomplete` they look for the error in the model, so without one the check counts as cut off. */
static const char *z3_reason(const DecorumCheck *check) {
  static const char *const reasons[] = {
      [DECORUM_REASON_NONE] = "",
      [DECORUM_REASON_TIMEOUT] = "timeout",
      [DECORUM_REASON_MEMOUT] = "memout",
      [DECORUM_REASON_BUDGET] = "max. resource limit exceeded",
      [DECORUM_REASON_CANCELLED] = "canceled",
      [DECORUM_REASON_INCOMPLETE] = "(incomplete quantifiers)",
  };
  if (check->reason == DECORUM_REASON_INCOMPLETE && !check->candidate)
    return reasons[DECORUM_REASON_CANCELLED];
  const bool arithmetic = check->detail && strstr(check->detail, "nonlinear");
  return arithmetic ? "(incomplete (theory arithmetic))" : reasons[check->reason];
}

static const char *reason_word(Dialect dialect, DecorumReason reason) {
  if (dialect == DIALECT_CVC5 && reason == DECORUM_REASON_BUDGET)
    return "resourceout";
  if (dialect == DIALECT_CVC5 && reason == DECORUM_REASON_CANCELLED)
    return "interrupted";
  return decorum_reason_name(reason);
}

/* Z3 answers in any state, and its clients ask after every check. */
static bool print_reason(Decorum *session) {
  const DecorumCheck *check = &session->outcome.check;
  const Dialect dialect = session->parser.dialect;
  if (dialect == DIALECT_Z3)
    text_format(&session->output, "(:reason-unknown \"%s\")\n", z3_reason(check));
  else if (require_answer(session, DECORUM_UNKNOWN, "reason for unknown"))
    text_format(&session->output, "(:reason-unknown %s)\n", reason_word(dialect, check->reason));
  return !session->parser.failure.result;
}

static bool print_reason_detail(Decorum *session) {
  const DecorumCheck *check = &session->outcome.check;
  if (!require_answer(session, DECORUM_UNKNOWN, "reason for unknown"))
    return false;
  text_add(&session->output, "(:reason-unknown-detail ");
  print_string(&session->output,
               check->detail ? check->detail : decorum_reason_name(check->reason));
  text_add(&session->output, ")\n");
  return true;
}

static bool print_combination(Decorum *session) {
  DecorumExplanation explanation;
  if (!query_explanation(session, &explanation))
    return false;
  print_explanation(&session->output, &explanation);
  return true;
}

static bool print_last_profile(Decorum *session) {
  DecorumProfile profile;
  if (!query_profile(session, &profile))
    return false;
  print_profile(&session->output, &profile);
  return true;
}

static bool print_work(Decorum *session) {
  text_format(&session->output, "(:rlimit %" PRIu64 ")\n", session->work);
  return true;
}

static void print_counters(Text *output, const DecorumCheck *check, const char *before,
                           const char *between, const char *after) {
  for (size_t i = 0; i < check->counter_count; i++)
    text_format(output, "%s%s%s%" PRIu64 "%s", before, check->counters[i].name, between,
                check->counters[i].value, after);
}

static bool print_statistics(Decorum *session) {
  const DecorumCheck *check = &session->outcome.check;
  const uint64_t microseconds = (uint64_t)(check->milliseconds * 1000);
  const uint64_t milliseconds = microseconds / 1000;
  Text *output = &session->output;
  switch (session->parser.dialect) {
  case DIALECT_DECORUM:
    text_format(output, "(:milliseconds %" PRIu64 ".%03u", milliseconds,
                (unsigned)(microseconds % 1000));
    print_counters(output, check, "\n :", " ", "");
    text_add(output, ")\n");
    break;
  case DIALECT_Z3:
    text_add_char(output, '(');
    print_counters(output, check, ":", " ", "\n ");
    text_format(output, ":rlimit-count %" PRIu64 "\n :time %" PRIu64 ".%02u)\n", session->work,
                milliseconds / 1000, (unsigned)(milliseconds % 1000 / 10));
    break;
  case DIALECT_CVC5:
    text_format(output, "(:all-statistics ((\"global::totalTime\" %" PRIu64 "ms)", milliseconds);
    print_counters(output, check, " (\"", "\" ", ")");
    text_format(output, " (\"resource::resourceUnitsUsed\" %" PRIu64 ")))\n", session->work);
    break;
  }
  return true;
}

static bool print_levels(Decorum *session) {
  text_format(&session->output, "(:assertion-stack-levels %u)\n", session->stack.depth);
  return true;
}

static bool print_name(Decorum *session) {
  static const char *const names[] = {
      [DIALECT_DECORUM] = "Decorum", [DIALECT_Z3] = "Z3", [DIALECT_CVC5] = "cvc5"};
  text_format(&session->output, "(:name \"%s\")\n", names[session->parser.dialect]);
  return true;
}

static bool print_version(Decorum *session) {
  const Dialect dialect = session->parser.dialect;
  const uint32_t usual = dialect == DIALECT_Z3 ? DECORUM_Z3_VERSION : DECORUM_CVC5_VERSION;
  const uint32_t asked = session->options.dialect_version;
  const uint32_t version = asked ? asked : usual;
  if (dialect == DIALECT_DECORUM)
    text_add(&session->output, "(:version \"" DECORUM_VERSION "\")\n");
  else
    text_format(&session->output, "(:version \"%u.%u.%u\")\n", version / 10000, version / 100 % 100,
                version % 100);
  return true;
}

typedef struct InfoFlag {
  const char *name;
  CommandHandler *print; /* or NULL, if the response is always the same */
  const char *response;
} InfoFlag;

static const InfoFlag flags[] = {
    {":all-statistics", print_statistics, NULL},
    {":assertion-stack-levels", print_levels, NULL},
    {":authors", NULL, "(:authors \"The Decorum project\")\n"},
    {":combination", print_combination, NULL},
    {":error-behavior", NULL, "(:error-behavior continued-execution)\n"},
    {":name", print_name, NULL},
    {":profile", print_last_profile, NULL},
    {":reason-unknown", print_reason, NULL},
    {":reason-unknown-detail", print_reason_detail, NULL},
    {":rlimit", print_work, NULL},
    {":version", print_version, NULL},
};

bool command_get_info(Decorum *session) {
  Parser *parser = &session->parser;
  if (next_token(parser) != TOKEN_KEYWORD)
    return fail_expected(parser, "a keyword");
  const InfoFlag *flag = NULL;
  for (size_t i = 0; i < COUNT_OF(flags); i++)
    if (lexer_spells(parser->input, flags[i].name))
      flag = &flags[i];
  if (!next_close(parser))
    return false;
  if (flag && flag->print)
    return flag->print(session);
  text_add(&session->output, flag ? flag->response : "unsupported\n");
  return true;
}
