#include "server/worker/worker.h"

static void report_pins(Worker *worker, Buffer *pins) {
  if (pins->size)
    report_change(worker, (Change){.kind = CHANGE_PINS, .text = buffer_span(pins)});
  buffer_free(pins);
}

void seen_values(Worker *worker, const char *const *terms, const DecorumTexts *values) {
  Buffer pins = {0};
  /* The line break ends any comment that the term ends in. */
  for (size_t i = 0; i < values->count; i++)
    buffer_format(&pins, "(= %s\n%s)", terms[i], values->items[i]);
  report_pins(worker, &pins);
}

/* The term of an `eval` may be followed by attributes, which an annotation can hold too. */
void seen_evaluation(Worker *worker, Span arguments, Span value) {
  Buffer pins = {0};
  buffer_text(&pins, "(= (! ");
  buffer_span_append(&pins, arguments);
  buffer_text(&pins, "\n:seen) ");
  buffer_span_append(&pins, value);
  buffer_byte(&pins, ')');
  report_pins(worker, &pins);
}

void seen_model(Worker *worker, const DecorumModel *model) {
  Buffer pins = {0};
  for (size_t i = 0; i < model->entry_count; i++)
    if (!model->entries[i].parameter_count)
      buffer_format(&pins, "(= |%s| %s)", model->entries[i].name, model->entries[i].value);
  report_pins(worker, &pins);

  Buffer json = {0};
  write_model(&json, model);
  report_change(worker, (Change){CHANGE_ANSWER, QUESTION_MODEL, buffer_span(&json)});
  buffer_free(&json);
}

void seen_smallest_model(Worker *worker, Span sort, Span cardinality) {
  report_change(worker, (Change){.kind = CHANGE_NEW_MODEL});
  Buffer pins = {0};
  buffer_text(&pins, "(_ fmf.card ");
  buffer_span_append(&pins, sort);
  buffer_byte(&pins, '\n');
  buffer_span_append(&pins, cardinality);
  buffer_byte(&pins, ')');
  report_pins(worker, &pins);
}

/* ((x 1) (y 2)) becomes (= x 1) (= y 2). */
void seen_pairs(Worker *worker, Span pairs) {
  Buffer pins = {0};
  size_t depth = 0;
  char closer = '\0'; /* of the quoted symbol, string or comment that is open */
  for (size_t i = 0; i < pairs.size; i++) {
    const char byte = pairs.data[i];
    const bool opens = !closer && byte == '(';
    const bool closes = !closer && byte == ')';
    if (closer)
      closer = byte == closer ? '\0' : closer;
    else if (byte == '|' || byte == '"' || byte == ';')
      closer = byte == ';' ? '\n' : byte;
    depth += opens;
    if (depth >= 2)
      buffer_byte(&pins, byte);
    if (depth == 2 && opens)
      buffer_text(&pins, "= ");
    depth -= closes;
  }
  report_pins(worker, &pins);
}
