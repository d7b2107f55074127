/* decorum-connect: `decorum --connect`, with a session of a daemon in place of the library. It
 * takes the arguments of `decorum`, and the script on standard input.
 *
 * Commands are gathered into parts, which are sent without waiting for replies. A check is a part
 * of its own, so what precedes it is printed while it runs. Whenever the input has nothing ready,
 * all that has been read is answered first.
 */
#include "clients/cli/dialect.h"
#include "clients/cli/totals.h"
#include "clients/common/client.h"
#include "clients/common/clock.h"
#include "clients/common/layout.h"
#include "protocol/command.h"
#include "protocol/json_write.h"

#include <errno.h>
#include <inttypes.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum {
  PART_BYTES = 60 * 1024,
  JSON_GROWTH = 8, /* a bound on what escapes and the other parameters add to a part */
  MAX_UNANSWERED = 16,
};

typedef struct Relay {
  const Options *options;
  Client client;
  Buffer session;
  uint64_t started_ms;
  Totals totals;

  /* The commands not yet sent, with blanks between them that keep each at its line and column. */
  Buffer part;
  uint64_t part_bytes; /* the most, unless one command has more */
  Position start;
  Position end;

  uint64_t sent;
  uint64_t answered;
  bool was_check[MAX_UNANSWERED]; /* of the parts under way, by their number */
  bool skipping;                  /* time or memory has run out, so checks are unknown */
  bool had_errors;
  bool failed;
} Relay;

static void fail(Relay *relay, const char *action, const char *cause) {
  if (!relay->failed)
    fprintf(stderr, "decorum: %s%s\n", action, cause);
  relay->failed = true;
}

static void print(Relay *relay, const char *text) {
  if (*text && (fputs(text, stdout) < 0 || fflush(stdout) != 0))
    fail(relay, "cannot write to standard output: ", strerror(errno));
}

/* Zero for anything else, as from a daemon that does not report it. */
static uint64_t whole_number_of(const cJSON *number) {
  const double value = cJSON_GetNumberValue(number);
  return value >= 0 && value <= (double)RPC_MAX_COUNT ? (uint64_t)value : 0;
}

static void print_stats(const cJSON *check) {
  fprintf(stderr, "(:status %s :milliseconds %.3f", string_of(check, "status"),
          cJSON_GetNumberValue(member_of(check, "timeMs")));
  if (cJSON_IsTrue(member_of(check, "cached")))
    fputs(" :cached true", stderr);
  if (member_of(check, "reason"))
    fprintf(stderr, " :reason %s", string_of(check, "reason"));
  const cJSON *stats = member_of(check, "stats");
  const cJSON *counter = NULL;
  cJSON_ArrayForEach (counter, stats)
    fprintf(stderr, " :%s %.0f", counter->string ? counter->string : "", counter->valuedouble);
  fprintf(stderr, " :rlimit %" PRIu64 ")\n", whole_number_of(member_of(check, "rlimit")));
}

static void add_to_totals(Totals *totals, const cJSON *check) {
  const cJSON *stats = member_of(check, "stats");
  const cJSON *counter = NULL;
  totals->work += whole_number_of(member_of(check, "rlimit"));
  totals->milliseconds += cJSON_GetNumberValue(member_of(check, "timeMs"));
  cJSON_ArrayForEach (counter, stats)
    totals_add_counter(totals, counter->string ? counter->string : "", whole_number_of(counter));
}

static void print_result(Relay *relay, const cJSON *result) {
  print(relay, string_of(result, "output"));
  relay->had_errors |= cJSON_GetNumberValue(member_of(result, "errors")) > 0;
  const cJSON *checks = member_of(result, "checks");
  const cJSON *check = NULL;
  cJSON_ArrayForEach (check, checks) {
    if (relay->options->stats)
      print_stats(check);
    fputs(string_of(check, "profile"), stderr);
    if (relay->options->totals)
      add_to_totals(&relay->totals, check);
  }
}

static bool ran_out(const cJSON *reply) {
  const char *limit = string_of(member_of(member_of(reply, "error"), "data"), "limit");
  return !strcmp(limit, "--max-time") || !strcmp(limit, "--max-memory");
}

/* Once a part has failed, the replies to later ones are about another script. */
static void take_reply(Relay *relay) {
  const bool was_check = relay->was_check[relay->answered++ % MAX_UNANSWERED];
  if (!relay->skipping) {
    cJSON *reply = client_receive(&relay->client);
    const cJSON *result = reply ? client_result(&relay->client, reply) : NULL;
    const bool in_turn = cJSON_GetNumberValue(member_of(reply, "id")) ==
                         (double)(relay->client.last_id - (relay->sent - relay->answered));
    if (result && in_turn)
      print_result(relay, result);
    else if (ran_out(reply) && in_turn)
      relay->skipping = true;
    else
      fail(relay, "", result ? "the daemon answered out of turn" : client_fault(&relay->client));
    cJSON_Delete(reply);
  }
  if (relay->skipping && was_check)
    print(relay, "unknown\n");
}

static void take_replies(Relay *relay, uint64_t allowed_unanswered) {
  while (!relay->failed && relay->sent - relay->answered > allowed_unanswered)
    take_reply(relay);
}

static void write_params(Relay *relay, Buffer *params) {
  const DecorumBudget *budget = &relay->options->budget;
  json_open_object(params, NULL);
  json_span(params, "session", buffer_span(&relay->session));
  json_bool(params, "keepGoing", true);
  json_number(params, "line", relay->start.line);
  json_number(params, "column", relay->start.column);
  if (relay->options->file)
    json_string(params, "name", relay->options->file);
  if (budget->check_timeout_ms)
    json_number(params, "checkTimeoutMs",
                client_allowed_time(&relay->client, budget->check_timeout_ms));
  if (budget->max_conflicts && budget->max_conflicts <= RPC_MAX_COUNT)
    json_number(params, "maxConflicts", budget->max_conflicts);
  if (budget->rlimit && budget->rlimit <= RPC_MAX_COUNT)
    json_number(params, "rlimit", budget->rlimit);
  if (budget->timeout_ms) {
    const uint64_t spent = now_whole_ms() - relay->started_ms;
    const uint64_t left = spent < budget->timeout_ms ? budget->timeout_ms - spent : 1;
    json_number(params, "timeoutMs", client_allowed_time(&relay->client, left));
  }
  json_span(params, "script", buffer_span(&relay->part));
  json_close_object(params);
}

static void send_part(Relay *relay, bool is_check) {
  if (!relay->part.size)
    return;
  /* A request's time starts with its turn, so what is left is known only when none is before it. */
  take_replies(relay, relay->options->budget.timeout_ms ? 0 : MAX_UNANSWERED - 1);
  if (!relay->skipping && !relay->failed) {
    Buffer params = {0};
    write_params(relay, &params);
    if (!client_send(&relay->client, "session.run", buffer_span(&params)))
      fail(relay, "", client_fault(&relay->client));
    buffer_free(&params);
  }
  relay->was_check[relay->sent++ % MAX_UNANSWERED] = is_check;
  buffer_clear(&relay->part);
}

static void add_command(Relay *relay, const DecorumCommand *command) {
  const bool is_check = command_is_check(command_head(command));
  const uint64_t lines = command->line - relay->end.line;
  const uint64_t padding = lines + command->column - (lines ? 1 : relay->end.column);
  if (is_check || relay->part.size + padding + command->length > relay->part_bytes)
    send_part(relay, false);
  if (!relay->part.size)
    relay->start = relay->end = (Position){command->line, command->column};
  layout_append(&relay->part, &relay->end, command);
  if (is_check)
    send_part(relay, true);
}

static void answer_all(Relay *relay) {
  send_part(relay, false);
  take_replies(relay, 0);
}

static size_t read_input(void *context, char *buffer, size_t capacity) {
  Relay *relay = context;
  if (poll(&(struct pollfd){.fd = STDIN_FILENO, .events = POLLIN}, 1, 0) != 1)
    answer_all(relay);
  while (!relay->failed) {
    const ssize_t count = read(STDIN_FILENO, buffer, capacity);
    if (count >= 0)
      return (size_t)count;
    if (errno != EINTR)
      fail(relay, "cannot read the script: ", strerror(errno));
  }
  return 0;
}

/* The library checks the names and values first, so that a mistake reads as it does without a
 * daemon. */
static void write_assignments(const Options *options, Buffer *params) {
  Decorum *decorum = decorum_new(NULL);
  options_assign(options, decorum);
  decorum_free(decorum);
  json_open_object(params, "options");
  for (size_t i = 0; i < options->assignment_count; i++) {
    const Assignment *assignment = &options->assignments[i];
    bool overridden = false;
    for (size_t later = i + 1; later < options->assignment_count; later++)
      overridden |= !strcmp(options->assignments[later].name, assignment->name);
    if (!overridden)
      json_string(params, assignment->name, assignment->value);
  }
  json_close_object(params);
}

static bool open_session(Relay *relay) {
  if (!client_connect(&relay->client, relay->options->connect) || !client_hello(&relay->client))
    return false;
  const uint64_t room = client_limit(&relay->client, "maxMessage") / JSON_GROWTH;
  relay->part_bytes = room < PART_BYTES ? room : PART_BYTES;
  Buffer params = {0};
  json_open_object(&params, NULL);
  json_number(&params, "memoryMb", relay->options->memory_mb);
  if (relay->options->assignment_count)
    write_assignments(relay->options, &params);
  json_close_object(&params);
  cJSON *result = client_call(&relay->client, "session.open", buffer_span(&params));
  const bool opened = result != NULL;
  buffer_text(&relay->session, string_of(result, "session"));
  cJSON_Delete(result);
  buffer_free(&params);
  return opened;
}

static void relay_script(Relay *relay) {
  DecorumSplitter *splitter = decorum_splitter_new(read_input, relay);
  DecorumCommand command = {0};
  while (!relay->failed && !command.exit && decorum_splitter_next(splitter, &command))
    add_command(relay, &command);
  answer_all(relay);
  decorum_splitter_free(splitter);
}

int main(int count, char **arguments) {
  static Options options;
  options = options_parse(count, arguments);
  const DecorumSettings *settings = &options.settings;
  if (settings->max_width || settings->max_numeral || settings->max_expansion) {
    fputs("decorum: with a daemon, give the --max-width, --max-numeral and --max-expansion limits "
          "to decorumd\n",
          stderr);
    return EXIT_USAGE;
  }
  if (options.traced_count) {
    fputs("decorum: --trace does not go with a daemon\n", stderr);
    return EXIT_USAGE;
  }
  Relay relay = {.options = &options, .started_ms = now_whole_ms()};
  dialect_start_alarm(&options);
  if (open_session(&relay))
    relay_script(&relay);
  else
    fail(&relay, "", client_fault(&relay.client));
  if (options.totals && !relay.failed)
    totals_print(&relay.totals, options.dialect);
  totals_free(&relay.totals);
  client_close(&relay.client);
  buffer_free(&relay.session);
  buffer_free(&relay.part);
  return relay.failed ? EXIT_USAGE : relay.had_errors ? EXIT_FAILURE : EXIT_SUCCESS;
}
