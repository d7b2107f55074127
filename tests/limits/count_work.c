/* Runs the script on standard input, and counts the library's basic blocks in place of time.
 *
 *   count_work MOST_WORK [DEADLINE_EVERY LONGEST_STRETCH]
 *
 * The call's time is up after MOST_WORK blocks. A *stretch* is the work from one poll to the next,
 * or from a deadline to the end of the call. About every DEADLINE_EVERY blocks, a copy of the
 * process is told that its time is up. The answers go to standard output, and these lines to
 * standard error:
 *
 *   poll BLOCKS ADDRESS...       a stretch between polls was longer than LONGEST_STRETCH
 *   deadline BLOCKS ADDRESS...   so was one after a deadline
 *   died STATUS                  a copy crashed
 *   work BLOCKS KILOBYTES DEADLINES
 *
 * A stretch may be longer by a sixteenth of the work before it. That is for a pass over all that
 * has been built which cannot be left half done, such as a pivot or the growth of a hash table.
 *
 * The addresses are the calls under way as the stretch became too long, for addr2line.
 */
#define _GNU_SOURCE
#include <decorum.h>
#include <dlfcn.h>
#include <execinfo.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
  PIECE = 4096,
  PASS_SHARE = 16,
  DEEPEST_TRACE = 14,
  HOPELESS_STRETCH = 200000000,
  EXIT_HOPELESS = 3
};

static uint64_t work;
static uint64_t most_work;
static uint64_t deadline_every;
static uint64_t next_deadline;
static uint64_t deadlines;
static uint64_t longest_stretch = HOPELESS_STRETCH;
static uint64_t stretch_start;
static uint64_t alarm_at;
static bool expired;
static bool is_copy;
static void *trace[DEEPEST_TRACE];
static int trace_depth;

static void end_stretch(void) {
  if (trace_depth) {
    (void)fprintf(stderr, "%s %" PRIu64, expired ? "deadline" : "poll", work - stretch_start);
    Dl_info program;
    dladdr(&work, &program);
    for (int i = 1; i < trace_depth; i++)
      (void)fprintf(stderr, " %tx", (char *)trace[i] - (char *)program.dli_fbase - 1);
    (void)fputc('\n', stderr);
  }
  trace_depth = 0;
  stretch_start = work;
  alarm_at = work + longest_stretch + work / PASS_SHARE;
}

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the compiler's name */
void __sanitizer_cov_trace_pc(void);

void __sanitizer_cov_trace_pc(void) {
  if (++work != alarm_at)
    return;
  if (trace_depth) {
    end_stretch();
    _exit(is_copy ? EXIT_SUCCESS : EXIT_HOPELESS);
  }
  trace_depth = backtrace(trace, DEEPEST_TRACE);
  alarm_at += HOPELESS_STRETCH;
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

static void expire_a_copy(void) {
  next_deadline = work + deadline_every;
  deadlines++;
  const pid_t copy = fork();
  int status = -1;
  if (!copy)
    is_copy = expired = true;
  else if (copy < 0 || waitpid(copy, &status, 0) < 0 || status)
    (void)fprintf(stderr, "died %d\n", status);
}

static DecorumReason poll_host(void *context) {
  (void)context;
  if (expired)
    return DECORUM_REASON_TIMEOUT;
  end_stretch();
  expired = work >= most_work;
  if (!expired && deadline_every && work >= next_deadline)
    expire_a_copy();
  return expired ? DECORUM_REASON_TIMEOUT : DECORUM_REASON_NONE;
}

/* After a deadline the rest of a script is still read, for its checks. So the script ends there. */
static size_t read_input(void *context, char *buffer, size_t capacity) {
  (void)context;
  const ssize_t count =
      expired ? 0 : read(STDIN_FILENO, buffer, capacity < PIECE ? capacity : PIECE);
  return count > 0 ? (size_t)count : 0;
}

static void write_output(void *context, const char *text, size_t length) {
  (void)context;
  if (!is_copy)
    (void)fwrite(text, 1, length, stdout);
}

int main(int count, char **arguments) {
  if (count != 2 && count != 4)
    return EXIT_FAILURE;
  most_work = strtoull(arguments[1], NULL, 10);
  if (count == 4) {
    deadline_every = strtoull(arguments[2], NULL, 10);
    longest_stretch = strtoull(arguments[3], NULL, 10);
  }
  end_stretch();
  Decorum *decorum = decorum_new(&(DecorumSettings){.poll = poll_host});
  const DecorumScript script = {.read = read_input, .write = write_output, .keep_going = true};
  decorum_run(decorum, &script);
  end_stretch();
  if (is_copy)
    _exit(EXIT_SUCCESS);
  struct rusage usage;
  getrusage(RUSAGE_SELF, &usage);
  (void)fprintf(stderr, "work %" PRIu64 " %ld %" PRIu64 "\n", work, usage.ru_maxrss, deadlines);
  return EXIT_SUCCESS;
}
