/* An entry's key is the digest of this format's version, the solver's version, its soundness epoch,
 * and each command of the script as it was written. The name and value of each option come
 * before all those. Its value is
 *
 *   verdicts VERSION CHECKSUM LETTERS
 *
 * with an s or a u for each check. The checksum is the digest of the key and the letters, so an
 * entry that is damaged, or lies under another's key, is a miss.
 */
#include "clients/node/node.h"

#include "clients/batch/task/system.h"

#include <inttypes.h>
#include <stdio.h>

#define FORMAT "verdicts 1"

enum { KEPT_DAYS = 30, HEAD_BYTES = sizeof FORMAT + DIGEST_DIGITS + 1 };

/* A handle names its bucket and no more, so the first one outlives the bucket's loss. */
Delivery verdicts_prepare(Node *node, Buffer *fault) {
  Broker *broker = &node->broker;
  const Delivery delivery = broker_prepare_bucket(broker, "verdicts", KEPT_DAYS, fault);
  if (delivery == DELIVERY_REFUSED)
    buffer_text(fault, "; a node with --no-cache does without it");
  if (delivery != DELIVERY_DONE || node->verdicts)
    return delivery;
  const Name bucket = broker_stream(broker, "verdicts");
  const natsStatus status = js_KeyValue(&node->verdicts, broker->jetstream, bucket.text);
  const Delivery opened = broker_explain(broker, status, 0, "open the key-value store", fault);
  return status == NATS_INVALID_ARG ? DELIVERY_REFUSED : opened; /* that stream is no bucket */
}

Digest verdicts_key(const Script *script, const TaskSettings *settings, uint64_t epoch) {
  char numeral[24];
  snprintf(numeral, sizeof numeral, "%" PRIu64, epoch);
  Digester digester;
  digest_begin(&digester);
  const cJSON *option = NULL;
  cJSON_ArrayForEach (option, settings->options) {
    digest_add(&digester, span_of(option->string));
    digest_add(&digester, span_of(option->valuestring));
  }
  digest_add(&digester, span_of(FORMAT));
  digest_add(&digester, span_of(DECORUM_VERSION));
  digest_add(&digester, span_of(numeral));
  Commands commands;
  commands_open(&commands, buffer_span(&script->text));
  while (commands_next(&commands))
    digest_add(&digester, (Span){commands.current.text, commands.current.length});
  commands_close(&commands);
  return digest_end(&digester);
}

static void write_value(Buffer *value, const Digest *key, Span letters) {
  Digester digester;
  digest_begin(&digester);
  digest_add(&digester, span_of(key->text));
  digest_add(&digester, letters);
  const Digest checksum = digest_end(&digester);
  buffer_format(value, FORMAT " %s ", checksum.text);
  buffer_span_append(value, letters);
}

static bool is_intact(const Digest *key, const Script *script, Span value) {
  if (value.size != HEAD_BYTES + script->check_count)
    return false;
  Buffer proper = {0};
  write_value(&proper, key, span_from(value, HEAD_BYTES));
  const bool intact = span_equal(value, buffer_span(&proper));
  buffer_free(&proper);
  return intact;
}

/* A file that would fail is solved again, which confirms that and gives the counterexample. */
static cJSON *read_letters(const Script *script, Span letters) {
  cJSON *answer = answer_new();
  cJSON *checks = cJSON_GetObjectItemCaseSensitive(answer, "checks");
  for (size_t i = 0; i < letters.size; i++) {
    const char letter = letters.data[i];
    const DecorumStatus status = letter == 's' ? DECORUM_SAT : DECORUM_UNSAT;
    const DecorumStatus expected = script->checks[i].expected;
    if ((letter != 's' && letter != 'u') || (expected != DECORUM_UNKNOWN && expected != status)) {
      cJSON_Delete(answer);
      return NULL;
    }
    cJSON *check = cJSON_CreateObject();
    cJSON_AddStringToObject(check, "status", decorum_status_name(status));
    cJSON_AddTrueToObject(check, "cached");
    cJSON_AddItemToArray(checks, check);
  }
  return answer;
}

cJSON *verdicts_find(Node *node, const Digest *key, const Script *script) {
  const double started = now_ms();
  kvEntry *entry = NULL;
  if (!broker_is_online(&node->broker) || kvStore_Get(&entry, node->verdicts, key->text) != NATS_OK)
    return NULL;
  const Span value = {kvEntry_Value(entry), (size_t)kvEntry_ValueLen(entry)};
  cJSON *answer = NULL;
  if (is_intact(key, script, value))
    answer = read_letters(script, span_from(value, HEAD_BYTES));
  else
    node_log(LOG_WARNING, "verdict-damaged", "key", key->text);
  kvEntry_Destroy(entry);
  if (answer)
    cJSON_AddNumberToObject(answer, "timeMs", now_ms() - started);
  return answer;
}

void verdicts_share(Node *node, const Digest *key, const Script *script, const cJSON *answer) {
  Buffer letters = {0};
  Buffer value = {0};
  bool decided = !member_of(answer, "error") && !member_of(answer, "interrupted");
  const cJSON *checks = member_of(answer, "checks");
  const cJSON *check = NULL;
  cJSON_ArrayForEach (check, checks) {
    decided &= status_of(check) != DECORUM_UNKNOWN;
    buffer_byte(&letters, status_of(check) == DECORUM_SAT ? 's' : 'u');
  }
  if (decided && letters.size == script->check_count && broker_is_online(&node->broker)) {
    write_value(&value, key, buffer_span(&letters));
    kvStore_Put(NULL, node->verdicts, key->text, value.data, (int)value.size);
  }
  buffer_free(&letters);
  buffer_free(&value);
}
