#include "cache/reader.h"

#include "cache/anatomy.h"
#include "cache/records.h"
#include "model/table.h"

static uint32_t numbered(const IdVec *items, uint64_t number) {
  return number && number <= items->size ? items->data[number - 1] : 0;
}

static Sort sort_of_code(Reader *reader, uint64_t code) {
  if (code % 2 == 0)
    return numbered(&reader->numbering->sorts, code / 2);
  return code / 2 <= SORT_REAL ? (Sort)(code / 2)
                               : sort_bitvec(reader->terms, (uint32_t)(code / 2 - SORT_REAL));
}

static Sort take_sort(Reader *reader, Cursor *cursor) {
  return sort_of_code(reader, take_number(cursor));
}

/* Declarations */

static Sort make_sort(Reader *reader, uint64_t kind, uint64_t first, uint64_t second) {
  const SortClass *class = kind < KIND_COUNT ? sort_class_table[kind] : NULL;
  if (!class || !class->name)
    return kind == KIND_DECLARED ? sort_declare(reader->terms, NULL)
                                 : sort_declare_datatype(reader->terms, NULL);
  return sort_make(reader->terms, (SortKind)kind,
                   class->parameters ? sort_of_code(reader, first) : (uint32_t)first,
                   sort_of_code(reader, second));
}

static void read_sort_record(Reader *reader, Cursor *records) {
  const uint64_t kind = take_number(records);
  const uint64_t first = take_number(records);
  const uint64_t second = take_number(records);
  const Sort sort = make_sort(reader, kind, first, second);
  vec_push(reader->numbering->sorts, sort);
}

static void take_sorts(Reader *reader, Cursor *records) {
  vec_clear(reader->arguments);
  for (uint32_t count = take_count(records); count; count--) {
    const Sort sort = take_sort(reader, records);
    records->failed |= !sort;
    vec_push(reader->arguments, sort);
  }
}

static void read_constructors(Reader *reader, Cursor *records) {
  const Sort datatype = take_sort(reader, records);
  records->failed |= !datatype;
  for (uint32_t count = take_count(records); count; count--) {
    take_sorts(reader, records);
    const char **names = memory_zeroed(reader->arguments.size + 1, sizeof *names);
    sort_add_constructor(reader->terms, datatype, NULL, reader->arguments.size, names,
                         reader->arguments.data);
    free(names);
  }
}

static void read_symbol(Reader *reader, Cursor *records) {
  const SymbolKind kind = (SymbolKind)take_number(records);
  const Sort range = take_sort(reader, records);
  take_sorts(reader, records);
  const Symbol symbol =
      symbol_new(reader->terms, kind, NULL, reader->arguments.size, reader->arguments.data, range);
  vec_push(reader->numbering->symbols, symbol);
}

static void read_body(Reader *reader, Cursor *records) {
  const Symbol function = numbered(&reader->numbering->symbols, take_number(records));
  const Term body = numbered(&reader->made, take_number(records));
  records->failed |= !function || !body;
  if (!records->failed)
    symbol_define(reader->terms, function, body);
}

/* Terms */

/* The payload in the reader's table. False if it has no such symbol. */
static bool find_payload(const Reader *reader, Application *a, uint64_t stored) {
  const Terms *terms = reader->terms;
  if (a->op == OP_CONSTRUCT || a->op == OP_IS || a->op == OP_FIELD) {
    const Sort datatype = a->op == OP_CONSTRUCT ? a->sort : term_sort(terms, a->args[0]);
    const uint64_t place = a->op == OP_FIELD ? stored >> 32 : stored;
    const Symbol constructor = numbered(&sort_info(terms, datatype)->constructors, place + 1);
    a->payload =
        a->op == OP_FIELD ? constructor_selector(constructor, (uint32_t)stored) : constructor;
    return constructor;
  }
  if (!named_symbol(&(TermInfo){.op = (uint16_t)a->op, .payload = 1})) {
    a->payload = (uint32_t)stored;
    return true;
  }
  a->payload = numbered(&reader->numbering->symbols, stored);
  return a->payload;
}

/* A table's shape depends on the ids of its indices, so it is built anew. */
static Term make_table(const Reader *reader, Application a) {
  Term table = table_constant(reader->terms, a.sort, a.args[0]);
  for (uint32_t i = 1; i + 1 < a.arity; i += 2)
    table = table_put(reader->terms, table, a.args[i], a.args[i + 1]);
  return reader->domains ? domain_settle(reader->domains, table) : table;
}

static Term make_witness(const Reader *reader, Application a) {
  const Term known = map_get(&reader->terms->witnesses, map_pair(a.args[0], a.payload));
  if (known && term_sort(reader->terms, known) != a.sort)
    return NO_TERM;
  return term_witness(reader->terms, a.args[0], a.payload, a.sort);
}

static Term make_term(const Reader *reader, Application a, bool marked) {
  if (a.op == OP_TABLE)
    return make_table(reader, a);
  if (a.op == OP_ELEMENT && reader->domains && a.payload >= domain_size(reader->domains, a.sort))
    return NO_TERM;
  return reader->build ? reader->build(reader->context, a, marked) : rewrite_keep(reader->terms, a);
}

static Term read_term(Reader *reader, Cursor *records, uint64_t tag) {
  const Op op = tag == RECORD_WITNESS ? OP_NONE : (Op)((tag - RECORD_TERM) / 2);
  Application a = {.op = op, .sort = take_sort(reader, records)};
  const uint64_t payload = take_number(records);
  IdVec *arguments = &reader->arguments;
  bool whole = a.sort;
  vec_clear(*arguments);
  a.arity = take_count(records);
  for (uint32_t i = 0; i < a.arity; i++) {
    vec_push(*arguments, numbered(&reader->made, reader->made.size + 1 - take_number(records)));
    whole = whole && vec_top(*arguments);
  }
  for (uint64_t i = 0; op_has(op, TRAIT_WORDS) && i < payload && !records->failed; i++)
    vec_push(*arguments, (uint32_t)take_number(records));
  a.args = arguments->data;
  records->failed |= !a.arity && (op == OP_NONE || op == OP_TABLE || op == OP_IS || op == OP_FIELD);
  if (!whole || records->failed || !find_payload(reader, &a, payload))
    return NO_TERM;
  if (op_has(op, TRAIT_WORDS))
    return term_make_words(reader->terms, op, a.sort, arguments->size, arguments->data);
  return op == OP_NONE ? make_witness(reader, a) : make_term(reader, a, (tag - RECORD_TERM) % 2);
}

void reader_open(Reader *reader, Cursor *entry) {
  static void (*const declarations[])(Reader *, Cursor *) = {
      [RECORD_SORT] = read_sort_record,
      [RECORD_CONSTRUCTORS] = read_constructors,
      [RECORD_SYMBOL] = read_symbol,
      [RECORD_BODY] = read_body,
  };
  Cursor records = take_block(entry);
  reader->fields = take_block(entry);
  while (cursor_left(&records) && !records.failed) {
    const uint64_t tag = take_number(&records);
    if (tag < RECORD_WITNESS && reader->declaring) {
      declarations[tag](reader, &records);
    } else if (tag >= RECORD_WITNESS && tag < RECORD_TERM + 2 * OP_COUNT) {
      const Term term = read_term(reader, &records, tag);
      vec_push(reader->made, term);
    } else {
      records.failed = true;
    }
  }
  if (records.failed)
    reader->fields = (Cursor){records.end, records.end, true};
}

bool reader_finish(Reader *reader) {
  vec_free(reader->made);
  vec_free(reader->arguments);
  return !reader->fields.failed;
}

Sort reader_sort(Reader *reader) {
  return take_sort(reader, &reader->fields);
}

Term reader_term(Reader *reader) {
  return numbered(&reader->made, take_number(&reader->fields));
}

bool reader_terms(Reader *reader, IdVec *terms) {
  bool whole = true;
  vec_clear(*terms);
  for (uint32_t count = take_count(&reader->fields); count; count--) {
    vec_push(*terms, reader_term(reader));
    whole = whole && vec_top(*terms);
  }
  return whole && !reader->fields.failed;
}

bool read_conjuncts(Reader *reader, Cursor *entry, IdVec *conjuncts) {
  reader->declaring = true;
  reader_open(reader, entry);
  for (uint32_t count = take_count(&reader->fields); count; count--) {
    const uint64_t field = take_number(&reader->fields);
    const Term term = numbered(&reader->made, field >> 1);
    reader->fields.failed |= !term;
    vec_push(*conjuncts, term << 1 | (field & 1));
  }
  return reader_finish(reader);
}
