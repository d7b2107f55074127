#include "unit.h"

#include "server/daemon/listener.h"

#include <netinet/tcp.h>
#include <unistd.h>

static int option_of(Socket *socket, int level, int name) {
  int file = -1;
  int value = 0;
  socklen_t size = sizeof value;
  assert_int_equal(uv_fileno(&socket->handle, &file), 0);
  assert_int_equal(getsockopt(file, level, name, &value, &size), 0);
  return value;
}

static void on_connection(uv_stream_t *listener, int status) {
  assert_int_equal(status, 0);
  assert_true(listener_accept(listener, listener->data));
  uv_close((uv_handle_t *)listener, NULL);
}

static void a_connection_outlasts_an_outage_of_two_minutes(void **state) {
  (void)state;
  uv_loop_t loop;
  Socket accepted;
  uv_tcp_t listener = {.data = &accepted};
  struct sockaddr_in address;
  int size = sizeof address;
  uv_loop_init(&loop);
  uv_tcp_init(&loop, &listener);
  uv_ip4_addr("127.0.0.1", 0, &address);
  assert_int_equal(uv_tcp_bind(&listener, (struct sockaddr *)&address, 0), 0);
  assert_int_equal(uv_listen((uv_stream_t *)&listener, 1, on_connection), 0);
  assert_int_equal(uv_tcp_getsockname(&listener, (struct sockaddr *)&address, &size), 0);
  const int client = socket(AF_INET, SOCK_STREAM, 0);
  assert_int_equal(connect(client, (struct sockaddr *)&address, sizeof address), 0);
  uv_run(&loop, UV_RUN_DEFAULT);

  assert_true(option_of(&accepted, SOL_SOCKET, SO_KEEPALIVE));
  const int probes = option_of(&accepted, IPPROTO_TCP, TCP_KEEPCNT);
  assert_in_range(option_of(&accepted, IPPROTO_TCP, TCP_KEEPINTVL) * (probes - 1), 120, 600);
  assert_in_range(option_of(&accepted, IPPROTO_TCP, TCP_KEEPIDLE), 1, 120);

  close(client);
  uv_close(&accepted.handle, NULL);
  uv_run(&loop, UV_RUN_DEFAULT);
  uv_loop_close(&loop);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_connection_outlasts_an_outage_of_two_minutes),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
