/* The limit on unfolding definitions: thirty lines of define-fun can stand for a billion terms.
 *
 * Only going through the calls tells how many terms there are, because equal calls are shared. That
 * takes time, so the reader does it only where a cheap estimate is over the limit. The estimate
 * adds up the calls in a body, except those that just pass its parameters on: in the circuits that
 * tools write those are nearly all shared, so only the largest counts.
 */
#include "smtlib/parser.h"
#include "term/unfolded_size.h"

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

bool expansion_check(Parser *parser, Term term, uint32_t offset) {
  const uint32_t limit = parser->settings->max_expansion;
  if (parser->expansion_sum + parser->expansion_max <= limit)
    return true;
  if (term_unfolds_beyond(parser->terms, term, limit, parser->budget))
    return fail_expansion(parser, offset);
  return parser_spend(parser, 1);
}
