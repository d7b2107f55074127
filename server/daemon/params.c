#include "server/daemon/params.h"

#include "protocol/json_scan.h"

typedef enum Type {
  TYPE_SESSION,
  TYPE_STRING,
  TYPE_STRINGS,
  TYPE_REFERENCE,
  TYPE_OPTIONS,
  TYPE_SMALL_COUNT,
  TYPE_COUNT,
  TYPE_FLAG,
} Type;

typedef struct Row {
  Param param;
  const char *name;
  Type type;
  size_t offset;
} Row;

enum { MAX_OPTIONS_BYTES = 64 * 1024 };

#define AT(field) offsetof(Params, field)

static const Row rows[] = {
    {PARAM_SESSION, "session", TYPE_SESSION, AT(session)},
    {PARAM_SCRIPT, "script", TYPE_STRING, AT(text)},
    {PARAM_TERM, "term", TYPE_STRING, AT(text)},
    {PARAM_TERMS, "terms", TYPE_STRINGS, AT(text)},
    {PARAM_ASSUMPTIONS, "assumptions", TYPE_STRINGS, AT(text)},
    {PARAM_SORT, "sort", TYPE_STRING, AT(text)},
    {PARAM_TOKEN, "token", TYPE_STRING, AT(text)},
    {PARAM_NAME, "name", TYPE_STRING, AT(name)},
    {PARAM_OPTIONS, "options", TYPE_OPTIONS, AT(options)},
    {PARAM_LEVELS, "levels", TYPE_SMALL_COUNT, AT(levels)},
    {PARAM_TIMEOUT, "timeoutMs", TYPE_COUNT, AT(timeout_ms)},
    {PARAM_CHECK_TIMEOUT, "checkTimeoutMs", TYPE_COUNT, AT(check_timeout_ms)},
    {PARAM_MAX_CONFLICTS, "maxConflicts", TYPE_COUNT, AT(max_conflicts)},
    {PARAM_RLIMIT, "rlimit", TYPE_COUNT, AT(rlimit)},
    {PARAM_MEMORY, "memoryMb", TYPE_COUNT, AT(memory_mb)},
    {PARAM_LINE, "line", TYPE_SMALL_COUNT, AT(line)},
    {PARAM_COLUMN, "column", TYPE_SMALL_COUNT, AT(column)},
    {PARAM_KEEP_GOING, "keepGoing", TYPE_FLAG, AT(keep_going)},
    {PARAM_MINIMAL, "minimal", TYPE_FLAG, AT(minimal)},
    {PARAM_DURABLE, "durable", TYPE_FLAG, AT(durable)},
    {PARAM_PROGRESS_TOKEN, "progressToken", TYPE_REFERENCE, AT(reference)},
    {PARAM_ID, "id", TYPE_REFERENCE, AT(reference)},
};

static const char *const expectations[] = {
    [TYPE_SESSION] = "a string",
    [TYPE_STRING] = "a string",
    [TYPE_STRINGS] = "an array of strings",
    [TYPE_REFERENCE] = "a number, or a string of up to 1 KiB",
    [TYPE_OPTIONS] = "an object of up to 64 KiB",
    [TYPE_SMALL_COUNT] = "a whole number from 0 to 2147483647",
    [TYPE_COUNT] = "a whole number from 0 to 9007199254740991",
    [TYPE_FLAG] = "true or false",
};

/* A string of another length names no session, and neither does the empty id. */
static bool read_session(SessionId *id, const cJSON *value) {
  if (cJSON_IsString(value) && strlen(value->valuestring) == sizeof id->text - 1)
    memcpy(id->text, value->valuestring, sizeof id->text);
  return cJSON_IsString(value);
}

static bool take_string(Buffer *text, cJSON *value) {
  if (!cJSON_IsString(value))
    return false;
  const size_t size = strlen(value->valuestring);
  *text = (Buffer){value->valuestring, size, size + 1};
  value->valuestring = NULL;
  return true;
}

static bool read_strings(Buffer *text, const cJSON *value) {
  if (!cJSON_IsArray(value))
    return false;
  const cJSON *item = NULL;
  cJSON_ArrayForEach (item, value) {
    if (!cJSON_IsString(item))
      return false;
    buffer_append(text, item->valuestring, strlen(item->valuestring) + 1);
  }
  return true;
}

static bool read_reference(Buffer *text, const cJSON *value, Span source) {
  if ((!cJSON_IsString(value) && !cJSON_IsNumber(value)) || source.size > RPC_MAX_ID_BYTES)
    return false;
  buffer_assign(text, source);
  return true;
}

/* The solver judges the values, so any but null is passed on, as text. */
static void write_option_value(Buffer *text, const cJSON *value) {
  if (cJSON_IsString(value))
    buffer_text(text, value->valuestring);
  else if (cJSON_IsNumber(value))
    buffer_format(text, "%.17g", value->valuedouble);
  else if (cJSON_IsBool(value))
    buffer_text(text, cJSON_IsTrue(value) ? "true" : "false");
  else
    buffer_text(text, cJSON_IsArray(value) ? "an array" : "an object");
}

static bool read_options(Buffer *text, const cJSON *value) {
  if (!cJSON_IsObject(value))
    return false;
  const cJSON *item = NULL;
  cJSON_ArrayForEach (item, value) {
    if (cJSON_IsNull(item))
      continue;
    const size_t size = strlen(item->string) + (item->valuestring ? strlen(item->valuestring) : 0);
    if (text->size + size > MAX_OPTIONS_BYTES)
      return false;
    buffer_append(text, item->string, strlen(item->string) + 1);
    write_option_value(text, item);
    buffer_byte(text, '\0');
  }
  return true;
}

static bool read_count(uint64_t *count, const cJSON *value, double most) {
  if (!cJSON_IsNumber(value) || value->valuedouble < 0 || value->valuedouble > most)
    return false;
  *count = (uint64_t)value->valuedouble;
  return (double)*count == value->valuedouble;
}

static bool read_value(void *place, const Row *row, cJSON *value, const RpcCall *call) {
  switch (row->type) {
  case TYPE_SESSION:
    return read_session(place, value);
  case TYPE_STRING:
    return take_string(place, value);
  case TYPE_STRINGS:
    return read_strings(place, value);
  case TYPE_REFERENCE:
    return read_reference(place, value,
                          json_member(json_member(call->source, "params"), row->name));
  case TYPE_OPTIONS:
    return read_options(place, value);
  case TYPE_SMALL_COUNT:
    return read_count(place, value, INT32_MAX);
  case TYPE_COUNT:
    return read_count(place, value, RPC_MAX_COUNT);
  default:
    *(bool *)place = cJSON_IsTrue(value);
    return cJSON_IsBool(value);
  }
}

bool params_read(Params *params, RpcCall *call, unsigned required, unsigned optional,
                 Buffer *fault) {
  *params = (Params){.levels = 1};
  for (const Row *row = rows; row < rows + sizeof rows / sizeof *rows; row++) {
    if (!((required | optional) & row->param))
      continue;
    cJSON *value = cJSON_GetObjectItemCaseSensitive(call->params, row->name);
    const bool absent = !value || cJSON_IsNull(value);
    if (absent && !(required & row->param))
      continue;
    if (absent || !read_value((char *)params + row->offset, row, value, call)) {
      buffer_format(fault, "%s %s %s", row->name, absent ? "is missing; it must be" : "must be",
                    expectations[row->type]);
      return false;
    }
    params->given |= row->param;
  }
  return true;
}

size_t params_bytes(const Params *params) {
  return params->text.size + params->name.size + params->reference.size + params->options.size;
}

size_t params_memory(const Params *params) {
  return params->text.capacity + params->name.capacity + params->reference.capacity +
         params->options.capacity;
}

void params_free(Params *params) {
  buffer_free(&params->text);
  buffer_free(&params->name);
  buffer_free(&params->reference);
  buffer_free(&params->options);
}
