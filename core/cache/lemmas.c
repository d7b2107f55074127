/* A term is marked if it was live: in a formula, and not made by a theory. */
#include "cache/lemmas.h"

#include "cache/reader.h"
#include "cache/writer.h"
#include "term/walk.h"

enum { MOST_WORDS = 1 << 20, MOST_PHASES = 1 << 17 };

typedef struct Vocabulary {
  Terms *terms;
  const Preprocessor *preprocessor;
} Vocabulary;

void cached_lemmas_free(CachedLemmas *lemmas) {
  for (ClauseKind kind = 0; kind < CLAUSE_KINDS; kind++)
    vec_free(lemmas->clauses[kind]);
  vec_free(lemmas->phases);
  vec_free(lemmas->premises);
  vec_free(lemmas->witnesses);
}

/* Writing */

static bool is_portable_witness(const Terms *terms, const SymbolInfo *witness) {
  const Term origin = witness->body;
  if (witness->position != WITNESS_LITERAL || term_op(terms, origin) != OP_NOT)
    return false;
  const Term equality = term_arg(terms, origin, 0);
  return term_op(terms, equality) == OP_EQ &&
         sort_info(terms, term_sort(terms, term_arg(terms, equality, 0)))->index;
}

static Admission admit(void *context, Term term) {
  const Vocabulary *vocabulary = context;
  const Terms *terms = vocabulary->terms;
  if (preprocessor_is_live(vocabulary->preprocessor, term))
    return ADMITTED_MARKED;
  /* Quantifiers may be reduced to a structure that the query does not mention. */
  if (!term_is_constant(terms, term))
    return theory_of_op(term_op(terms, term))->flags & THEORY_ADDS_STRUCTURE ? REFUSED : ADMITTED;
  const SymbolInfo *symbol = symbol_info(terms, term_payload(terms, term));
  if (symbol->kind != SYMBOL_WITNESS || is_portable_witness(terms, symbol))
    return ADMITTED;
  /* An alias may be the origin of another. */
  const bool alias =
      symbol->position == WITNESS_ALIAS && term_op(terms, symbol->body) != OP_ELEMENT;
  return alias ? ADMITTED : REFUSED;
}

static void put_signed(Writer *writer, uint32_t signed_term) {
  put_number(&writer->fields,
             (uint64_t)writer_term(writer, signed_term >> 1) << 1 | (signed_term & 1));
}

/* Each clause starts with one more than its size. */
static void write_clauses(Writer *writer, const IdVec *clauses) {
  for (uint32_t at = 0; at < MIN(clauses->size, MOST_WORDS); at += 1 + clauses->data[at]) {
    const uint32_t size = clauses->data[at];
    const uint32_t *members = clauses->data + at + 1;
    bool writable = true;
    for (uint32_t i = 0; writable && i < size; i++)
      writable = writer_term(writer, members[i] >> 1);
    if (!writable)
      continue;
    put_number(&writer->fields, size + 1);
    for (uint32_t i = 0; i < size; i++)
      put_signed(writer, members[i]);
  }
  put_number(&writer->fields, 0);
}

static void write_list(Writer *writer, const IdVec *terms) {
  put_number(&writer->fields, terms->size);
  vec_each (term, *terms)
    put_number(&writer->fields, writer_term(writer, *term));
}

void write_lemmas(const CachedLemmas *lemmas, const Terms *terms, const Preprocessor *preprocessor,
                  Numbering *numbering, Text *entry) {
  Vocabulary vocabulary = {(Terms *)terms, preprocessor};
  Writer writer = {.terms = terms, .numbering = numbering, .admit = admit, .context = &vocabulary};
  put_number(&writer.fields, lemmas->conflicts);
  write_list(&writer, &lemmas->premises);
  write_list(&writer, &lemmas->witnesses);
  for (ClauseKind kind = 0; kind < CLAUSE_KINDS; kind++)
    write_clauses(&writer, &lemmas->clauses[kind]);
  const uint32_t phases = MIN(lemmas->phases.size, MOST_PHASES);
  put_number(&writer.fields, phases);
  for (uint32_t i = 0; i < phases; i++)
    put_signed(&writer, lemmas->phases.data[i]);
  writer_finish(&writer, entry);
}

/* Reading */

/* Theories make equalities and applications without rewriting them. */
static Term make_as_theories_do(Terms *terms, Application a) {
  if (a.op == OP_EQ && term_sort(terms, a.args[0]) != SORT_BOOL)
    return term_plain_eq(terms, a.args[0], a.args[1]);
  if (!a.arity || a.op == OP_AT_MOST || op_has(a.op, TRAIT_CONGRUENT))
    return rewrite_keep(terms, a);
  return rewrite(terms, a);
}

/* Normal forms depend on the order of ids, so a live term may have to be rewritten to be found. */
static Term build(void *context, Application a, bool marked) {
  const Vocabulary *vocabulary = context;
  Terms *terms = vocabulary->terms;
  /* The equality that a witness is for must keep its sides. */
  if (!marked || (a.op == OP_EQ && sort_info(terms, term_sort(terms, a.args[0]))->index))
    return a.op == OP_CALL ? NO_TERM : make_as_theories_do(terms, a);
  Term term = term_find(terms, a.op, a.sort, a.payload, a.arity, a.args);
  if (term && preprocessor_is_live(vocabulary->preprocessor, term))
    return term;
  term = a.arity && a.op != OP_AT_MOST ? rewrite(terms, a) : rewrite_keep(terms, a);
  const Term atom = term_op(terms, term) == OP_NOT ? term_arg(terms, term, 0) : term;
  const bool usable =
      preprocessor_is_live(vocabulary->preprocessor, atom) || term_is_value(terms, term);
  return usable ? term : NO_TERM;
}

/* What is not live must be of the harmless kinds that theories add over live terms. */
static bool may_be_added(const Terms *terms, const TermInfo *info) {
  switch (info->op) {
  case OP_APPLY:
    return !info->arity && symbol_info(terms, info->payload)->kind == SYMBOL_WITNESS &&
           is_portable_witness(terms, symbol_info(terms, info->payload));
  case OP_MUL:
    return info->arity == 2 &&
           (term_is_value(terms, info->args[0]) || term_is_value(terms, info->args[1]));
  case OP_TRUE:
  case OP_FALSE:
  case OP_NOT:
  case OP_AND:
  case OP_OR:
  case OP_ITE:
  case OP_EQ:
  case OP_CONSTRUCT:
  case OP_FIELD:
  case OP_IS:
  case OP_NUMERAL:
  case OP_ADD:
  case OP_LE:
  case OP_GE:
  case OP_BV_CONSTANT:
    return true;
  default:
    return op_has((Op)info->op, TRAIT_READ);
  }
}

enum { USABLE = 1, UNUSABLE };

typedef struct Judge {
  Rebuilder rebuilder;
  Vocabulary vocabulary;
} Judge;

static uint32_t judge_term(Rebuilder *rebuilder, Term term) {
  if (preprocessor_is_live(((Judge *)rebuilder)->vocabulary.preprocessor, term))
    return USABLE;
  if (!may_be_added(rebuilder->terms, term_info(rebuilder->terms, term)))
    return UNUSABLE;
  uint32_t count = 0;
  const Term *origins = term_origins(rebuilder->terms, term, &count);
  const uint32_t *judgements = rebuild_all(rebuilder, origins, count);
  for (uint32_t i = 0; judgements && i < count; i++)
    if (judgements[i] == UNUSABLE)
      return UNUSABLE;
  return judgements ? USABLE : 0;
}

static bool is_usable(Judge *judge, Term term) {
  return term && rebuild(&judge->rebuilder, term) == USABLE;
}

/* Zero if it cannot be used. */
static uint32_t take_signed(Reader *reader, Judge *judge) {
  const uint64_t field = take_number(&reader->fields);
  const Term term = field > 1 ? ids_get(&reader->made, (uint32_t)(field >> 1) - 1) : NO_TERM;
  return is_usable(judge, term) ? term << 1 | (field & 1) : 0;
}

static void read_clauses(Reader *reader, Judge *judge, IdVec *clauses) {
  Cursor *fields = &reader->fields;
  for (uint32_t length = take_count(fields); length; length = take_count(fields)) {
    const uint32_t start = clauses->size;
    bool usable = true;
    vec_push(*clauses, length - 1);
    for (uint32_t i = 1; i < length; i++) {
      vec_push(*clauses, take_signed(reader, judge));
      usable = usable && vec_top(*clauses);
    }
    if (!usable)
      clauses->size = start;
  }
}

static void read_witnesses(Reader *reader, Judge *judge, IdVec *witnesses) {
  IdVec pairs = {0};
  reader_terms(reader, &pairs);
  for (uint32_t i = 0; i + 1 < pairs.size; i += 2)
    if (is_usable(judge, pairs.data[i]) && is_usable(judge, pairs.data[i + 1]))
      ids_append(witnesses, pairs.data + i, 2);
  vec_free(pairs);
}

CachedLemmas read_lemmas(Terms *terms, const Preprocessor *preprocessor, Numbering *numbering,
                         Cursor bytes) {
  Judge judge = {{terms, .step = judge_term}, {terms, preprocessor}};
  Reader reader = {
      .terms = terms, .numbering = numbering, .build = build, .context = &judge.vocabulary};
  CachedLemmas lemmas = {0};
  reader_open(&reader, &bytes);
  lemmas.conflicts = take_number(&reader.fields);
  reader_terms(&reader, &lemmas.premises);
  read_witnesses(&reader, &judge, &lemmas.witnesses);
  for (ClauseKind kind = 0; kind < CLAUSE_KINDS; kind++)
    read_clauses(&reader, &judge, &lemmas.clauses[kind]);
  for (uint32_t count = take_count(&reader.fields); count; count--) {
    const uint32_t phase = take_signed(&reader, &judge);
    if (phase)
      vec_push(lemmas.phases, phase);
  }
  if (!reader_finish(&reader))
    cached_lemmas_free(&lemmas);
  rebuilder_free(&judge.rebuilder);
  return lemmas;
}
