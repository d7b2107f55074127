#include "unit.h"

#include "server/daemon/database.h"

static const char *const steps[] = {
    "CREATE TABLE t (a); INSERT INTO t VALUES (1)",
    "ALTER TABLE t ADD COLUMN b DEFAULT 2",
    "UPDATE t SET a = a + 10",
    "UPDATE t SET nothing = 0",
};

static int number_from(sqlite3 *connection, const char *sql) {
  sqlite3_stmt *query = NULL;
  assert_int_equal(sqlite3_prepare_v2(connection, sql, -1, &query, NULL), SQLITE_OK);
  assert_int_equal(sqlite3_step(query), SQLITE_ROW);
  const int number = sqlite3_column_int(query, 0);
  sqlite3_finalize(query);
  return number;
}

static void runs_each_step_once_and_all_or_none(void **state) {
  (void)state;
  sqlite3 *connection = NULL;
  Buffer fault = {0};
  assert_int_equal(sqlite3_open(":memory:", &connection), SQLITE_OK);
  assert_true(database_migrate(connection, steps, 1, &fault));

  assert_false(database_migrate(connection, steps, 4, &fault));
  assert_non_null(strstr(buffer_string(&fault), "nothing"));
  assert_int_equal(number_from(connection, "PRAGMA user_version"), 1);
  assert_int_equal(number_from(connection, "SELECT a FROM t"), 1);

  assert_true(database_migrate(connection, steps, 3, &fault));
  assert_true(database_migrate(connection, steps, 3, &fault));
  assert_int_equal(number_from(connection, "SELECT a + b FROM t"), 13);

  assert_false(database_migrate(connection, steps, 2, &fault));
  assert_int_equal(number_from(connection, "PRAGMA user_version"), 3);
  sqlite3_close(connection);
  buffer_free(&fault);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(runs_each_step_once_and_all_or_none)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
