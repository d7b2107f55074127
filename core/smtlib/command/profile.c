/* The profile of a check, in the script's own words. */
#include "smtlib/command/sources.h"

enum { EXCERPT_BYTES = 72, TERM_BYTES = 200, TERM_STEPS = 20000, ROUNDS_SHOWN = 3 };

typedef struct Profiler {
  Decorum *session;
  const Profile *profile;
  Sources sources;
  DecorumAssertionCost *assertions;   /* by formula */
  DecorumQuantifierCost *quantifiers; /* by source */
  Map first_with_qid;                 /* by name */
} Profiler;

/* One line of whole characters, with dots if there is more. */
static const char *keep_excerpt(Decorum *session, const char *source, size_t length, size_t limit) {
  Text line = {0};
  size_t at = 0;
  for (uint32_t code = 0; at < length && line.size < limit;) {
    const size_t size = utf8_decode(source + at, length - at, &code);
    if (code > ' ')
      text_append_printable(&line, source + at, size);
    else if (line.size && line.data[line.size - 1] != ' ')
      text_add_char(&line, ' ');
    at += size;
  }
  text_add(&line, at < length ? "..." : "");
  const char *kept = arena_copy_string(&session->results, text_string(&line), line.size);
  text_free(&line);
  return kept;
}

/* Under a budget of its own, since the check's may be spent and a loop's terms may be huge. */
static const char *keep_example(Decorum *session, Term term) {
  Parser *parser = &session->parser;
  Budget budget = {0};
  budget_limit_work(&budget, TERM_STEPS);
  parser->budget = &budget;
  session->text.size = 0;
  const bool printed = print_term(parser, &session->text, term);
  parser->budget = &session->budget;
  parser->failure.result = DECORUM_OK;
  return printed ? keep_excerpt(session, session->text.data, session->text.size, TERM_BYTES)
                 : "...";
}

static const char *keep_name(Decorum *session, const char *name) {
  return arena_copy_string(&session->results, name, strlen(name));
}

static const char *keep_symbol(Decorum *session, Symbol symbol) {
  return symbol ? keep_name(session, symbol_info(session->parser.terms, symbol)->name) : NULL;
}

static uint32_t assertion_count(const Decorum *session) {
  return session->stack.assertions.size - session->stack.pledges;
}

static void describe_formula(Decorum *session, DecorumAssertionCost *cost, uint32_t formula) {
  const Stack *stack = &session->stack;
  cost->assumed = formula > assertion_count(session);
  cost->position = formula - (cost->assumed ? assertion_count(session) : 0);
  if (cost->assumed) {
    const Assumptions *assumptions = &session->outcome.assumptions;
    const char *text = assumptions->source.data + assumptions->texts.data[cost->position - 1];
    cost->text = keep_excerpt(session, text, strlen(text), EXCERPT_BYTES);
    return;
  }
  const Assertion assertion = stack->assertions.data[stack->pledges + formula - 1];
  cost->name =
      assertion.label ? keep_name(session, scope_text(stack->scope, assertion.label)) : NULL;
  cost->text = keep_excerpt(session, stack->journal.scoped.data + assertion.text, assertion.length,
                            EXCERPT_BYTES);
}

static const char *keep_quantifier_name(Profiler *profiler, uint32_t source) {
  Decorum *session = profiler->session;
  const WrittenQuantifier written = profiler->sources.quantifiers.data[source];
  if (written.qid)
    return keep_symbol(session, written.qid);
  if (!written.formula)
    return source == THEORY_AXIOMS ? "axioms of the theories" : "other quantifiers";
  const bool assumed = written.formula > assertion_count(session);
  session->text.size = 0;
  text_format(&session->text, "quantifier %u of %s %u", written.position,
              assumed ? "assumption" : "assertion",
              written.formula - (assumed ? assertion_count(session) : 0));
  return keep_text(session);
}

/* Quantifiers with one :qid share a row. */
static DecorumQuantifierCost *quantifier_row(Profiler *profiler, uint32_t source) {
  Decorum *session = profiler->session;
  const WrittenQuantifier written = profiler->sources.quantifiers.data[source];
  if (written.qid) {
    const char *qid = symbol_info(session->parser.terms, written.qid)->name;
    const Name name = names_find(&session->stack.scope->names, qid, strlen(qid));
    if (!map_get(&profiler->first_with_qid, name))
      map_put(&profiler->first_with_qid, name, source);
    source = map_get(&profiler->first_with_qid, name);
  }
  DecorumQuantifierCost *row = &profiler->quantifiers[source];
  if (!row->name) {
    row->name = keep_quantifier_name(profiler, source);
    row->skolemid = keep_symbol(session, written.skolemid);
  }
  return row;
}

static void add_cost(Profiler *profiler, const TermCost *cost) {
  profiler->assertions[map_get(&profiler->sources.formula_of, cost->term)].decisions +=
      cost->decisions;
  if (!cost->matches && !cost->instances)
    return;
  const uint32_t source = source_of_quantifier(&profiler->sources, cost->term);
  DecorumAssertionCost *assertion =
      &profiler->assertions[profiler->sources.quantifiers.data[source].formula];
  DecorumQuantifierCost *quantifier = quantifier_row(profiler, source);
  assertion->instances += cost->instances;
  assertion->matches += cost->matches;
  quantifier->instances += cost->instances;
  quantifier->matches += cost->matches;
  quantifier->generation = MAX(quantifier->generation, cost->generation);
}

static int larger_first(uint64_t a, uint64_t b) {
  return (a < b) - (a > b);
}

static int compare_assertions(const void *left, const void *right) {
  const DecorumAssertionCost *a = left;
  const DecorumAssertionCost *b = right;
  const int order = larger_first(a->instances + a->decisions, b->instances + b->decisions);
  return order ? order
               : larger_first(map_pair(b->assumed, b->position), map_pair(a->assumed, a->position));
}

static int compare_quantifiers(const void *left, const void *right) {
  const DecorumQuantifierCost *a = left;
  const DecorumQuantifierCost *b = right;
  const int order = larger_first(a->instances, b->instances);
  return order ? order : strcmp(a->name, b->name);
}

static int compare_theories(const void *left, const void *right) {
  const DecorumTheoryCost *a = left;
  const DecorumTheoryCost *b = right;
  const int order = larger_first(a->inferences, b->inferences);
  return order ? order : strcmp(a->name, b->name);
}

/* Moves the rows that have anything to the front, the costliest first. */
static void rank(Profiler *profiler, DecorumProfile *result) {
  DecorumTheoryCost *theories = KEEP_ARRAY(profiler->session, DecorumTheoryCost, MODULE_COUNT);
  for (uint32_t i = 1; i <= profiler->sources.formula_count; i++) {
    DecorumAssertionCost cost = profiler->assertions[i];
    if (!cost.instances && !cost.matches && !cost.decisions)
      continue;
    describe_formula(profiler->session, &cost, i);
    profiler->assertions[result->assertion_count++] = cost;
  }
  for (uint32_t i = 0; i < profiler->sources.quantifiers.size; i++)
    if (profiler->quantifiers[i].name)
      profiler->quantifiers[result->quantifier_count++] = profiler->quantifiers[i];
  for (Module module = 0; module < MODULE_COUNT; module++)
    if (profiler->profile->inferences[module])
      theories[result->theory_count++] =
          (DecorumTheoryCost){module_names[module], profiler->profile->inferences[module]};
  qsort(profiler->assertions, result->assertion_count, sizeof *profiler->assertions,
        compare_assertions);
  qsort(profiler->quantifiers, result->quantifier_count, sizeof *profiler->quantifiers,
        compare_quantifiers);
  qsort(theories, result->theory_count, sizeof *theories, compare_theories);
  result->assertions = profiler->assertions;
  result->quantifiers = profiler->quantifiers;
  result->theories = theories;
}

static DecorumInstance keep_link(Profiler *profiler, ChainLink link) {
  Decorum *session = profiler->session;
  const uint32_t count =
      link.quantifier ? term_arity(session->parser.terms, link.quantifier) - 1 : 0;
  const char **items = KEEP_ARRAY(session, const char *, count);
  for (uint32_t i = 0; i < count; i++)
    items[i] = keep_example(session, profiler->profile->chain_terms.data[link.first_term + i]);
  const uint32_t source = source_of_quantifier(&profiler->sources, link.quantifier);
  return (DecorumInstance){keep_quantifier_name(profiler, source), {items, count}};
}

static DecorumLoop keep_loop(Profiler *profiler) {
  const Profile *profile = profiler->profile;
  IdVec keys = {0};
  vec_each (link, profile->chain)
    vec_push(keys, source_of_quantifier(&profiler->sources, link->quantifier));
  const Loop loop = find_loop(&keys);
  vec_free(keys);
  const uint32_t count = MIN(loop.rounds, (uint32_t)ROUNDS_SHOWN) * loop.period;
  DecorumInstance *instances = KEEP_ARRAY(profiler->session, DecorumInstance, count);
  for (uint32_t i = 0; i < count; i++)
    instances[i] = keep_link(profiler, profile->chain.data[loop.first + i]);
  return (DecorumLoop){loop.rounds, loop.period, instances, count};
}

void keep_profile(Decorum *session, DecorumProfile *result) {
  Profiler profiler = {session, &session->outcome.profile, .sources = sources_of(session)};
  const size_t formulas = (size_t)profiler.sources.formula_count + 1;
  const size_t quantifiers = profiler.sources.quantifiers.size;
  profiler.assertions = KEEP_ARRAY(session, DecorumAssertionCost, formulas);
  profiler.quantifiers = KEEP_ARRAY(session, DecorumQuantifierCost, quantifiers);
  memset(profiler.assertions, 0, formulas * sizeof *profiler.assertions);
  memset(profiler.quantifiers, 0, quantifiers * sizeof *profiler.quantifiers);
  *result = (DecorumProfile){.searches = profiler.profile->searches};
  vec_each (cost, profiler.profile->costs)
    add_cost(&profiler, cost);
  rank(&profiler, result);
  result->loop = keep_loop(&profiler);
  sources_free(&profiler.sources);
  map_free(&profiler.first_with_qid);
}

bool query_profile(Decorum *session, DecorumProfile *profile) {
  *profile = (DecorumProfile){0};
  if (!require_answer(session, session->outcome.check.status, "profile"))
    return false;
  keep_profile(session, profile);
  return true;
}
