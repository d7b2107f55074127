/* GMP's allocator, in a program that links the library. */
#include "unit.h"
#include "util/memory.h"

#include <gmp.h>
#include <sys/wait.h>
#include <unistd.h>

static unsigned host_allocations;

static void *host_allocate(size_t size) {
  host_allocations++;
  return malloc(size);
}

static void *host_resize(void *block, size_t old_size, size_t size) {
  (void)old_size;
  return realloc(block, size);
}

/* Before the library's own constructor, as in a host that loads it later. */
__attribute__((constructor(200))) static void install_host_allocator(void) {
  if (getenv("HOST_ALLOCATOR"))
    mp_set_memory_functions(host_allocate, host_resize, NULL);
}

static int status_of(pid_t child) {
  int status = 0;
  assert_int_equal(waitpid(child, &status, 0), child);
  assert_true(WIFEXITED(status));
  return WEXITSTATUS(status);
}

static void test_a_refusal_ends_with_the_documented_status(void **state) {
  (void)state;
#ifdef __SANITIZE_ADDRESS__
  skip(); /* it reports a refusal itself */
#endif
  void *(*allocate)(size_t) = NULL;
  void *(*resize)(void *, size_t, size_t) = NULL;
  mp_get_memory_functions(&allocate, &resize, NULL);
  for (int resizing = 0; resizing < 2; resizing++) {
    const pid_t child = fork();
    if (!child)
      _exit(!(resizing ? resize(allocate(8), 8, SIZE_MAX / 2) : allocate(SIZE_MAX / 2)));
    assert_int_equal(status_of(child), MEMORY_EXIT_STATUS);
  }
}

static void test_a_host_may_free_what_gmp_gives_it(void **state) {
  (void)state;
  mpz_t number;
  mpz_init_set_ui(number, 1);
  mpz_mul_2exp(number, number, 70);
  char *digits = mpz_get_str(NULL, 10, number);
  assert_string_equal(digits, "1180591620717411303424");
  free(digits);
  mpz_clear(number);
}

static void test_a_host_keeps_its_own_allocator(void **state) {
  (void)state;
  const pid_t child = fork();
  if (!child) {
    execle("/proc/self/exe", "util_memory", NULL, (char *[]){"HOST_ALLOCATOR=1", NULL});
    _exit(EXIT_FAILURE);
  }
  assert_int_equal(status_of(child), EXIT_SUCCESS);
}

int main(void) {
  free(memory_allocate(1, 1)); /* so that the library is linked */
  if (getenv("HOST_ALLOCATOR")) {
    mpz_t number;
    mpz_init_set_ui(number, 1);
    mpz_clear(number);
    return host_allocations == 1 ? EXIT_SUCCESS : EXIT_FAILURE;
  }
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_a_refusal_ends_with_the_documented_status),
      cmocka_unit_test(test_a_host_may_free_what_gmp_gives_it),
      cmocka_unit_test(test_a_host_keeps_its_own_allocator),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
