#include "cache/writer.h"

#include "cache/records.h"
#include "model/table.h"

#define UNWRITABLE UINT32_MAX

static uint64_t number_sort(Writer *writer, Sort sort) {
  vec_push(writer->numbering->sorts, sort);
  map_put(&writer->numbering->sort_numbers, sort, writer->numbering->sorts.size);
  return 2 * (uint64_t)writer->numbering->sorts.size;
}

static void put_sorts(Writer *writer, const Sort *sorts, uint32_t count) {
  put_number(&writer->records, count);
  for (uint32_t i = 0; i < count; i++)
    put_number(&writer->records, writer_sort(writer, sorts[i]));
}

static void declare_constructors(Writer *writer, Sort datatype) {
  const IdVec *constructors = &sort_info(writer->terms, datatype)->constructors;
  vec_each (constructor, *constructors) {
    const SymbolInfo *info = symbol_info(writer->terms, *constructor);
    for (uint32_t i = 0; i < info->arity; i++)
      writer_sort(writer, info->domain[i]);
  }
  put_number(&writer->records, RECORD_CONSTRUCTORS);
  put_number(&writer->records, writer_sort(writer, datatype));
  put_number(&writer->records, constructors->size);
  vec_each (constructor, *constructors) {
    const SymbolInfo *info = symbol_info(writer->terms, *constructor);
    put_sorts(writer, info->domain, info->arity);
  }
}

static uint64_t declare_sort(Writer *writer, Sort sort) {
  const SortInfo *info = sort_info(writer->terms, sort);
  const uint64_t index = info->index ? writer_sort(writer, info->index) : info->width;
  const uint64_t cell = info->index ? writer_sort(writer, info->cell) : 0;
  /* A datatype among its parts may have had it as a field. */
  if (map_get(&writer->numbering->sort_numbers, sort))
    return writer_sort(writer, sort);
  put_number(&writer->records, RECORD_SORT);
  put_number(&writer->records, info->kind);
  put_number(&writer->records, index);
  put_number(&writer->records, cell);
  const uint64_t code = number_sort(writer, sort);
  if (info->kind == KIND_DATATYPE)
    declare_constructors(writer, sort);
  return code;
}

uint64_t writer_sort(Writer *writer, Sort sort) {
  const uint32_t number = map_get(&writer->numbering->sort_numbers, sort);
  if (number)
    return 2 * (uint64_t)number;
  if (writer->declaring)
    return declare_sort(writer, sort);
  if (sort <= SORT_REAL)
    return 2 * sort + 1;
  const SortInfo *info = sort_info(writer->terms, sort);
  return info->kind == KIND_BITVEC ? 2 * ((uint64_t)SORT_REAL + info->width) + 1 : 0;
}

static uint32_t symbol_number(Writer *writer, Symbol symbol) {
  Numbering *numbering = writer->numbering;
  const uint32_t number = map_get(&numbering->symbol_numbers, symbol);
  if (number || !writer->declaring)
    return number;
  const SymbolInfo *info = symbol_info(writer->terms, symbol);
  const uint64_t range = writer_sort(writer, info->range);
  for (uint32_t i = 0; i < info->arity; i++)
    writer_sort(writer, info->domain[i]);
  put_number(&writer->records, RECORD_SYMBOL);
  put_number(&writer->records, info->kind);
  put_number(&writer->records, range);
  put_sorts(writer, info->domain, info->arity);
  vec_push(numbering->symbols, symbol);
  map_put(&numbering->symbol_numbers, symbol, numbering->symbols.size);
  if (info->kind == SYMBOL_DEFINED || info->kind == SYMBOL_RECURSIVE)
    vec_push(writer->bodies, symbol);
  return numbering->symbols.size;
}

static const SymbolInfo *witness_of(const Terms *terms, const TermInfo *info) {
  const SymbolInfo *symbol = info->op == OP_APPLY ? symbol_info(terms, info->payload) : NULL;
  return symbol && symbol->kind == SYMBOL_WITNESS ? symbol : NULL;
}

static void sort_arguments(Writer *writer) {
  IdVec *arguments = &writer->arguments;
  vec_clear(writer->sorted);
  for (uint32_t i = 0; i < arguments->size; i++)
    vec_push(writer->sorted,
             (Coloured){writer->colours->of_terms[arguments->data[i]], i, arguments->data[i]});
  sort_by_colour(writer->sorted.data, arguments->size);
  for (uint32_t i = 0; i < arguments->size; i++)
    arguments->data[i] = writer->sorted.data[i].id;
}

static void list_arguments(Writer *writer, Term term, const TermInfo *info) {
  const SymbolInfo *witness = witness_of(writer->terms, info);
  IdVec *arguments = &writer->arguments;
  vec_clear(*arguments);
  if (witness) {
    vec_push(*arguments, witness->body);
  } else if (info->op == OP_TABLE) {
    vec_push(*arguments, table_default(writer->terms, term));
    table_entries(writer->terms, term, arguments);
  } else {
    for (uint32_t i = 0; i < info->arity; i++)
      vec_push(*arguments, info->args[i]);
    if (writer->colours && op_has((Op)info->op, TRAIT_COMMUTATIVE))
      sort_arguments(writer);
  }
}

/* Its arguments have been written, and are listed. */
static uint32_t write_record(Writer *writer, Term term, const TermInfo *info) {
  const SymbolInfo *witness = witness_of(writer->terms, info);
  const Admission admission = writer->admit ? writer->admit(writer->context, term) : ADMITTED;
  const uint64_t sort = writer_sort(writer, info->sort);
  const bool named = named_symbol(info) && !witness;
  const uint64_t payload =
      named ? symbol_number(writer, info->payload) : nameless_payload(writer->terms, info);
  if (admission == REFUSED || !sort || (named && !payload))
    return UNWRITABLE;
  const uint64_t open = writer->declaring ? open_operator(writer->terms, term) : 0;
  if (open)
    map_add(&writer->numbering->open_operators, open);
  Text *records = &writer->records;
  const uint32_t number = ++writer->count;
  put_number(records,
             witness ? RECORD_WITNESS : RECORD_TERM + 2 * info->op + (admission != ADMITTED));
  put_number(records, sort);
  put_number(records, witness ? witness->position : payload);
  put_number(records, writer->arguments.size);
  vec_each (argument, writer->arguments)
    put_number(records, number - writer->numbers.data[*argument]);
  for (uint32_t i = 0; op_has((Op)info->op, TRAIT_WORDS) && i < info->payload; i++)
    put_number(records, info->args[i]);
  return number;
}

uint32_t writer_term(Writer *writer, Term term) {
  IdVec *stack = &writer->stack;
  vec_cover(writer->numbers, terms_count(writer->terms));
  uint32_t *numbers = writer->numbers.data;
  numbers[NO_TERM] = UNWRITABLE;
  vec_push(*stack, term);
  while (stack->size) {
    const Term top = vec_top(*stack);
    if (numbers[top]) {
      stack->size--;
      continue;
    }
    const TermInfo *info = term_info(writer->terms, top);
    const uint32_t waiting = stack->size;
    bool writable = true;
    list_arguments(writer, top, info);
    for (uint32_t i = writer->arguments.size; i-- > 0;) {
      const Term argument = writer->arguments.data[i];
      writable &= numbers[argument] != UNWRITABLE;
      if (!numbers[argument])
        vec_push(*stack, argument);
    }
    if (stack->size == waiting)
      numbers[top] = writable ? write_record(writer, top, info) : UNWRITABLE;
  }
  return numbers[term] == UNWRITABLE ? 0 : numbers[term];
}

bool writer_put_terms(Writer *writer, const Term *terms, uint32_t count) {
  for (uint32_t i = 0; i < count; i++)
    if (!writer_term(writer, terms[i]))
      return false;
  put_number(&writer->fields, count);
  for (uint32_t i = 0; i < count; i++)
    put_number(&writer->fields, writer->numbers.data[terms[i]]);
  return true;
}

void write_conjuncts(Writer *writer, const IdVec *conjuncts, Text *entry) {
  writer->declaring = true;
  put_number(&writer->fields, conjuncts->size);
  vec_each (conjunct, *conjuncts) {
    const uint64_t number = writer_term(writer, conjunct_term(*conjunct));
    assert(number);
    put_number(&writer->fields, number << 1 | (*conjunct & 1));
  }
  for (uint32_t i = 0; i < writer->bodies.size; i++) {
    const Symbol function = writer->bodies.data[i];
    const uint32_t body = writer_term(writer, symbol_info(writer->terms, function)->body);
    put_number(&writer->records, RECORD_BODY);
    put_number(&writer->records, symbol_number(writer, function));
    put_number(&writer->records, body);
  }
  writer_finish(writer, entry);
}

void writer_finish(Writer *writer, Text *entry) {
  put_block(entry, writer->records.data, writer->records.size);
  put_block(entry, writer->fields.data, writer->fields.size);
  text_free(&writer->records);
  text_free(&writer->fields);
  vec_free(writer->numbers);
  vec_free(writer->stack);
  vec_free(writer->arguments);
  vec_free(writer->sorted);
  vec_free(writer->bodies);
}
