/* libFuzzer target for the SMT-LIB reader; `scripts/fuzz reader` runs it.
 *
 * Beyond not crashing, each input must keep two promises: it prints the same whether it arrives
 * whole or a few bytes at a time, and the journal of its events replays without an error.
 */
#include "../api/journal.h"

#include <stdio.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

typedef struct Trial {
  const uint8_t *data;
  size_t size;
  size_t piece;
  Text output;
  HostJournal journal;
  unsigned polls;
  bool stopped;
} Trial;

enum { MOST_POLLS = 40 };

static size_t read_piece(void *context, char *buffer, size_t capacity) {
  Trial *trial = context;
  const size_t count = MIN(MIN(trial->size, trial->piece), capacity);
  if (count)
    memcpy(buffer, trial->data, count);
  trial->data += count;
  trial->size -= count;
  return count;
}

static void keep_output(void *context, const char *text, size_t length) {
  text_append(&((Trial *)context)->output, text, length);
}

static void keep_event(void *context, const DecorumEvent *event) {
  host_journal_note(&((Trial *)context)->journal, event);
}

/* Counting polls instead of time keeps a run repeatable. */
static DecorumReason count_poll(void *context) {
  Trial *trial = context;
  trial->stopped = ++trial->polls > MOST_POLLS;
  return trial->stopped ? DECORUM_REASON_TIMEOUT : DECORUM_REASON_NONE;
}

static Decorum *new_decorum(Trial *trial) {
  return decorum_new(&(DecorumSettings){.max_width = 256,
                                        .max_numeral = 100,
                                        .max_expansion = 20000,
                                        .context = trial,
                                        .event = keep_event,
                                        .poll = count_poll});
}

static void run(Trial *trial) {
  Decorum *decorum = new_decorum(trial);
  decorum_run(decorum,
              &(DecorumScript){
                  .read = read_piece, .write = keep_output, .context = trial, .keep_going = true});
  decorum_free(decorum);
}

static void free_trial(Trial *trial) {
  text_free(&trial->output);
  host_journal_free(&trial->journal);
}

static void require(bool promise, const char *what) {
  if (promise)
    return;
  (void)fprintf(stderr, "broken promise: %s\n", what);
  abort();
}

static void replay(const HostJournal *journal) {
  Text script = {0};
  Trial trial = {0};
  host_journal_script(journal, &script);
  Decorum *decorum = new_decorum(&trial);
  const DecorumResult result =
      decorum_run(decorum, &(DecorumScript){.text = script.data, .length = script.size});
  require(result != DECORUM_BAD_INPUT && result != DECORUM_WRONG_STATE,
          decorum_error(decorum)->cause);
  decorum_free(decorum);
  text_free(&script);
  free_trial(&trial);
}

/* Times differ from run to run, and so does anything after a script's own time limit. */
static bool depends_on_clock(const Trial *trial, Text *output) {
  Text script = {0};
  host_journal_script(&trial->journal, &script);
  const bool depends = strstr(text_string(output), ":milliseconds") ||
                       strstr(text_string(&script), ":timeout") ||
                       strstr(text_string(&script), ":tlimit-per");
  text_free(&script);
  return depends;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  Trial whole = {.data = data, .size = size, .piece = size};
  Trial pieces = {.data = data, .size = size, .piece = 1 + size % 7};
  run(&whole);
  run(&pieces);
  require(depends_on_clock(&whole, &whole.output) ||
              !strcmp(text_string(&whole.output), text_string(&pieces.output)),
          "the output depends on how the input is cut");
  replay(&whole.journal);
  free_trial(&whole);
  free_trial(&pieces);
  return 0;
}
