#include "server/daemon/machine.h"

#include <fcntl.h>
#include <sched.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

enum { MAX_FILE_BYTES = 16 * 1024 };

#define UNKNOWN UINT64_MAX

/* Reads a number from the folder of one control group. */
typedef uint64_t Reader(const char *folder);

static uint64_t lesser(uint64_t a, uint64_t b) {
  return a < b ? a : b;
}

/* The text starts with a line break, so that one precedes every line. */
static const char *read_file(Buffer *text, const char *folder, const char *name) {
  Buffer path = {0};
  buffer_format(&path, "%s/%s", folder, name);
  const int file = open(path.data, O_RDONLY | O_CLOEXEC);
  buffer_free(&path);
  buffer_byte(text, '\n');
  for (ssize_t count = 1; file >= 0 && count > 0 && text->size < MAX_FILE_BYTES;) {
    count = read(file, buffer_reserve(text, MAX_FILE_BYTES), MAX_FILE_BYTES);
    text->size += count > 0 ? (size_t)count : 0;
  }
  if (file >= 0)
    close(file);
  return buffer_string(text);
}

/* The number after the first `label`. The files write no limit as "max" or "-1". */
static uint64_t read_number(const char *folder, const char *name, const char *label) {
  Buffer text = {0};
  const char *found = strstr(read_file(&text, folder, name), label);
  uint64_t number = UNKNOWN;
  if (found) {
    const char *digits = found + strlen(label);
    if (!span_to_number((Span){digits, strspn(digits, "0123456789")}, UINT64_MAX, &number))
      number = UNKNOWN;
  }
  buffer_free(&text);
  return number;
}

static bool lists(Span controllers, const char *wanted) {
  Buffer list = {0};
  Buffer item = {0};
  buffer_format(&list, ",%.*s,", (int)controllers.size, controllers.data);
  buffer_format(&item, ",%s,", wanted);
  const bool listed = strstr(list.data, item.data) != NULL;
  buffer_free(&list);
  buffer_free(&item);
  return listed;
}

/* Each line is NUMBER:CONTROLLERS:PATH. That of version 2 has no controllers. */
static void write_group(Buffer *folder, const char *controller) {
  Buffer text = {0};
  for (const char *at = read_file(&text, "/proc/self", "cgroup"); (at = strchr(at, ':'));) {
    const Span controllers = {at + 1, strcspn(at + 1, ":")};
    const char *path = controllers.data + controllers.size;
    path += *path == ':';
    at = path + strcspn(path, "\n");
    if (lists(controllers, controller)) {
      buffer_append(folder, path, (size_t)(at - path));
      break;
    }
  }
  buffer_free(&text);
}

/* Writes the folder of the daemon's group, and returns the length of that of the root. An empty
 * `controller` stands for version 2. */
static size_t find_group(Buffer *folder, const char *controller) {
  const char *root = getenv("DECORUM_CGROUP_ROOT");
  buffer_format(folder, "%s/%s", root && *root ? root : "/sys/fs/cgroup", controller);
  const size_t top = folder->size;
  write_group(folder, controller);
  return top;
}

/* Reads from the daemon's group upwards: the least of all groups, or the first that is there. In a
 * container the group's own folder may be missing, since it is mounted as the root. */
static uint64_t read_hierarchy(const char *controller, Reader *reader, bool first) {
  Buffer folder = {0};
  const size_t top = find_group(&folder, controller);
  uint64_t least = reader(buffer_string(&folder));
  while (folder.size > top && (!first || least == UNKNOWN))
    if (folder.data[--folder.size] == '/')
      least = lesser(least, reader(buffer_string(&folder)));
  buffer_free(&folder);
  return least;
}

static uint64_t least_in_groups(const char *controller, Reader *reader) {
  return lesser(read_hierarchy("", reader, false), read_hierarchy(controller, reader, false));
}

static uint64_t read_cores(const char *folder) {
  const uint64_t quota =
      lesser(read_number(folder, "cpu.max", "\n"), read_number(folder, "cpu.cfs_quota_us", "\n"));
  const uint64_t period =
      lesser(read_number(folder, "cpu.max", " "), read_number(folder, "cpu.cfs_period_us", "\n"));
  if (!quota || !period || quota == UNKNOWN || period == UNKNOWN)
    return UNKNOWN;
  return (quota - 1) / period + 1;
}

static uint64_t read_memory(const char *folder) {
  return lesser(read_number(folder, "memory.max", "\n"),
                read_number(folder, "memory.limit_in_bytes", "\n"));
}

static uint64_t read_kills(const char *folder) {
  return lesser(read_number(folder, "memory.events", "\noom_kill "),
                read_number(folder, "memory.oom_control", "\noom_kill "));
}

uint64_t machine_cores(void) {
  cpu_set_t allowed;
  const long cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                         ? CPU_COUNT(&allowed)
                         : sysconf(_SC_NPROCESSORS_ONLN);
  return lesser(cores > 0 ? (uint64_t)cores : 1, least_in_groups("cpu", read_cores));
}

uint64_t machine_memory(void) {
  const uint64_t physical = (uint64_t)sysconf(_SC_PHYS_PAGES) * (uint64_t)sysconf(_SC_PAGESIZE);
  return lesser(physical, least_in_groups("memory", read_memory));
}

uint64_t machine_process_memory(void) {
  struct rlimit addresses;
  struct rlimit data;
  if (getrlimit(RLIMIT_AS, &addresses) != 0 || getrlimit(RLIMIT_DATA, &data) != 0)
    return UINT64_MAX;
  return lesser(addresses.rlim_cur, data.rlim_cur);
}

uint64_t machine_memory_kills(void) {
  uint64_t kills = read_hierarchy("", read_kills, true);
  if (kills == UNKNOWN)
    kills = read_hierarchy("memory", read_kills, true);
  if (kills == UNKNOWN)
    kills = read_number("/proc", "vmstat", "\noom_kill ");
  return kills == UNKNOWN ? 0 : kills;
}
