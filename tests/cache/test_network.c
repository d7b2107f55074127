/* The store on a network file system, which this program's own statfs pretends. */
#include "cache/store.h"
#include "unit.h"

#include <linux/magic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/vfs.h>
#include <unistd.h>

static uint32_t file_system;
static char folder[32];
static char path[64];

int statfs(const char *file, struct statfs *buf) {
  (void)file;
  *buf = (struct statfs){.f_type = file_system};
  return 0;
}

static void fail_on_warning(void *context, const char *message) {
  (void)context;
  fail_msg("%s", message);
}

static Store *open_on(uint32_t type) {
  file_system = type;
  return store_new(&(DecorumCacheSettings){.path = path, .warn = fail_on_warning});
}

static void put(Store *store, uint8_t number) {
  Row row = {.key = {{number}}};
  text_add(&row.bytes, "entry");
  store_write(store, &row, 1);
  text_free(&row.bytes);
}

static bool has(Store *store, uint8_t number) {
  Text bytes = {0};
  bool aging = false;
  const bool found = store_get(store, &(Key){{number}}, &bytes, &aging);
  text_free(&bytes);
  return found;
}

static bool has_log(void) {
  char name[80];
  (void)snprintf(name, sizeof name, "%s-wal", path);
  const bool log = !access(name, F_OK);
  (void)snprintf(name, sizeof name, "%s-shm", path);
  return log || !access(name, F_OK);
}

static void two_stores_share_it_without_a_log(uint32_t type) {
  Store *first = open_on(type);
  Store *second = open_on(type);
  assert_false(has(first, 1));
  put(second, 1);
  put(first, 2);
  assert_true(has(first, 1) && has(second, 2));
  assert_false(has_log());
  store_free(first);
  store_free(second);
}

static void a_new_file_gets_no_log(void **state) {
  (void)state;
  two_stores_share_it_without_a_log(SMB_SUPER_MAGIC);
}

static void a_file_with_a_log_loses_it_and_keeps_its_entries(void **state) {
  (void)state;
  Store *local = open_on(EXT4_SUPER_MAGIC);
  put(local, 3);
  assert_true(has_log());
  store_free(local);
  two_stores_share_it_without_a_log(NFS_SUPER_MAGIC);
  /* The server sees a local file, and must not turn the log on again. */
  local = open_on(EXT4_SUPER_MAGIC);
  put(local, 4);
  assert_true(has(local, 1) && has(local, 3));
  assert_false(has_log());
  store_free(local);
}

static int make_folder(void **state) {
  (void)state;
  (void)snprintf(folder, sizeof folder, "/tmp/decorum-XXXXXX");
  return mkdtemp(folder) && snprintf(path, sizeof path, "%s/cache", folder) > 0 ? 0 : -1;
}

static int remove_folder(void **state) {
  (void)state;
  return unlink(path) || rmdir(folder);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test_setup_teardown(a_new_file_gets_no_log, make_folder, remove_folder),
      cmocka_unit_test_setup_teardown(a_file_with_a_log_loses_it_and_keeps_its_entries, make_folder,
                                      remove_folder),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
