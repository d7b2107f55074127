/* Lattices: their language, how a cache stores them, and the descriptor. */
#include "cache/reader.h"
#include "cache/writer.h"
#include "term/signature_rules.h"
#include "theory/lattice/evaluate.h"
#include "theory/lattice/lattice.h"

static Term check_lattice(SortCheck *call) {
  if (!call_expect_kind(call, 0, KIND_DECLARED) || !call_expect_alike(call, 0))
    return NO_TERM;
  return call_fold(call);
}

static Term check_lattice_bound(SortCheck *call) {
  return call_expect_ascribed(call, KIND_DECLARED) ? call_make(call, call->ascribed, 0) : NO_TERM;
}

static const Signature signatures[] = {
    {"lattice.join", OP_JOIN, 0, 2, ANY_ARITY, check_lattice},
    {"lattice.meet", OP_MEET, 0, 2, ANY_ARITY, check_lattice},
    {"lattice.top", OP_TOP, 0, 0, 0, check_lattice_bound},
    {"lattice.bottom", OP_BOTTOM, 0, 0, 0, check_lattice_bound},
    {0},
};

static void write_lattices(Writer *writer, Model *model) {
  Sort sort = NO_SORT;
  for (uint32_t number = 0; (sort = model_lattice_sort(model, number)); number++) {
    if (!writer_sort(writer, sort))
      continue;
    uint32_t count = 0;
    uint32_t words = 0;
    const uint64_t *sets = model_lattice_generators(model, number, &count, &words);
    put_number(&writer->fields, count);
    put_number(&writer->fields, words);
    put_number(&writer->fields, writer_sort(writer, sort));
    for (size_t i = 0; i < (size_t)count * words; i++)
      put_number(&writer->fields, sets[i]);
  }
  put_number(&writer->fields, 0);
}

static void read_lattices(Reader *reader, Model *model) {
  Cursor *fields = &reader->fields;
  VEC(uint64_t) sets = {0};
  for (uint32_t count = take_count(fields); count; count = take_count(fields)) {
    const uint32_t words = take_count(fields);
    const Sort sort = reader_sort(reader);
    vec_clear(sets);
    while (sets.size < (size_t)count * words && !fields->failed)
      vec_push(sets, take_number(fields));
    if (sort && words && !fields->failed)
      model_add_lattice(model, sort, sets.data, count, words);
  }
  vec_free(sets);
}

const Theory lattice_theory = {
    .name = "lattice",
    .flags = THEORY_ADDS_STRUCTURE,
    .signatures = signatures,
    .rewrite = rewrite_lattice,
    .semantics = &lattice_semantics,
    .solver = &lattice_solver,
    .store = write_lattices,
    .load = read_lattices,
};
