/* The limit on unfolding definitions: thirty lines of define-fun can stand for a billion terms.
 *
 * Only unfolding tells how many terms there are, because equal calls are shared. That is the
 * solver's work, so the reader does it only where a cheap estimate is over the limit. The estimate
 * adds up the calls in a body, except those that just pass its parameters on: in the circuits that
 * tools write those are nearly all shared, so only the largest counts.
 */
#include "smtlib/parser.h"
#include "term/substitute.h"

void expansion_note_call(Parser *parser, const Binding *definition, const Term *args) {
  const Terms *terms = parser->terms;
  const uint32_t arity = symbol_info(terms, definition->symbol)->arity;
  for (uint32_t i = 0; i < arity; i++) {
    if (term_op(terms, args[i]) != OP_PARAMETER || term_payload(terms, args[i]) != i) {
      parser->expansion_sum += definition->expansion;
      return;
    }
  }
  parser->expansion_max = MAX(parser->expansion_max, definition->expansion);
}

uint32_t expansion_estimate(const Parser *parser) {
  const uint64_t estimate = parser->expansion_sum + parser->expansion_max + token_offset(parser);
  return (uint32_t)MIN(estimate, (uint64_t)UINT32_MAX);
}

/* Visits what the stack reaches without unfolding, and collects the bodies of the calls there. */
static bool visit_layer(Parser *parser, IdVec *stack, Map *seen, IdVec *bodies, uint64_t limit) {
  Terms *terms = parser->terms;
  while (stack->size && seen->size <= limit) {
    const Term term = vec_pop(*stack);
    if (!parser_spend(parser, 2))
      return false;
    if (!map_add(seen, term))
      continue;
    ids_append(stack, term_args(terms, term), term_arity(terms, term));
    if (term_op(terms, term) == OP_CALL)
      vec_push(*bodies, term_unfold(terms, term));
  }
  return true;
}

bool expansion_check(Parser *parser, Term term, uint32_t offset) {
  const uint32_t limit = parser->settings->max_expansion;
  if (parser->expansion_sum + parser->expansion_max <= limit)
    return true;
  IdVec written = {0};
  IdVec unfolded = {0};
  Map seen = {0};
  vec_push(written, term);
  bool within = visit_layer(parser, &written, &seen, &unfolded, UINT64_MAX);
  const uint64_t allowed = (uint64_t)seen.size + limit;
  within = within && visit_layer(parser, &unfolded, &seen, &unfolded, allowed);
  if (within && seen.size > allowed)
    within = fail_expansion(parser, offset);
  vec_free(written);
  vec_free(unfolded);
  map_free(&seen);
  return within;
}
