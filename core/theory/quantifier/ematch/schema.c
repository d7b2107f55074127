/* A quantifier that has become true and relevant: its triggers, or a simpler formula in its place.
 */
#include "theory/quantifier/ematch/internal.h"

static void compile_given_triggers(Ematcher *ematcher, uint32_t number, Variables needed) {
  const Terms *terms = ematcher->terms;
  const Term annotation = binder_annotation(terms, ematcher->schemas.data[number].term);
  for (uint32_t i = 1; annotation && i < term_arity(terms, annotation); i++) {
    const TermInfo attribute = *term_info(terms, term_arg(terms, annotation, i));
    if (attribute.op == OP_WEIGHT)
      ematcher->schemas.data[number].weight = attribute.payload;
    if (attribute.op == OP_PATTERN)
      compile_trigger(ematcher, number, attribute.args, attribute.arity, needed);
  }
}

static void compile_inferred_triggers(Ematcher *ematcher, uint32_t number, Variables needed) {
  Schema *schema = &ematcher->schemas.data[number];
  IdVec triggers = {0};
  const uint32_t multi_patterns =
      ematcher->terms->options->quantifier_multi_patterns + ematcher->variation;
  schema->weight += infer_triggers(ematcher->terms, schema->term, multi_patterns, &triggers);
  for (uint32_t start = 0, end = 0; end < triggers.size; end++) {
    if (triggers.data[end])
      continue;
    compile_trigger(ematcher, number, triggers.data + start, end - start, needed);
    start = end + 1;
  }
  vec_free(triggers);
}

/* Splitting a body gives each conjunct triggers of its own: more of them match, but each brings
 * fewer terms. So variations take turns. */
static void compile_schema(Ematcher *ematcher, uint32_t number) {
  QuantifierTheory *theory = ematcher->theory;
  Terms *terms = ematcher->terms;
  const Term quantifier = ematcher->schemas.data[number].term;
  const uint32_t first = ematcher->programs.size;
  const bool matchable = binder_variable_count(terms, quantifier) <= MOST_VARIABLES;
  const Variables needed =
      matchable ? variables_in(terms, quantifier, binder_body(terms, quantifier)) : 0;
  if (matchable)
    compile_given_triggers(ematcher, number, needed);
  Term simpler = NO_TERM;
  if (ematcher->programs.size == first)
    simpler = simplify_quantifier(theory, quantifier, ematcher->variation % 2);
  if (ematcher->programs.size == first && !simpler && matchable)
    compile_inferred_triggers(ematcher, number, needed);
  if (ematcher->programs.size == first && !simpler)
    simpler = simplify_quantifier(theory, quantifier, true);
  if (ematcher->programs.size == first && !simpler)
    simpler = pull_in_quantifiers(terms, quantifier);
  Schema *schema = &ematcher->schemas.data[number];
  schema->first_program = first;
  schema->program_count = ematcher->programs.size - first;
  if (simpler) {
    schema->simpler = guarded_formula(terms, term_not(terms, quantifier), simpler);
    infer(combiner_inferences(ematcher->combiner),
          &(Inference){INFER_LEMMA, RULE_QUANTIFIER_REDUCTION, &schema->simpler, .count = 1});
  }
}

static void run_schema(Ematcher *ematcher, const Schema *schema) {
  for (uint32_t i = 0; i < schema->program_count; i++) {
    const Program *program = &ematcher->programs.data[schema->first_program + i];
    if (program->is_first)
      vec_each (node, ematcher->heads.data[program->code.data[0].head].nodes)
        run_program(ematcher, program, *node);
  }
}

bool resume_schemas(Ematcher *ematcher, uint32_t quota) {
  bool resumed = false;
  for (uint32_t i = 0; i < ematcher->schemas.size; i++) {
    if (!ematcher->schemas.data[i].suspended || ematcher->schemas.data[i].match_count >= quota)
      continue;
    resumed = true;
    ematcher->quota = quota;
    set_suspended(ematcher, i, false);
    run_schema(ematcher, &ematcher->schemas.data[i]);
  }
  return resumed;
}

void activate_schema(Ematcher *ematcher, Term quantifier, bool is_axiom, uint32_t origin) {
  if (!map_get(&ematcher->schema_of, quantifier)) {
    vec_push(ematcher->schemas, (Schema){quantifier, is_axiom, .weight = 1});
    map_put(&ematcher->schema_of, quantifier, ematcher->schemas.size);
    compile_schema(ematcher, ematcher->schemas.size - 1);
  }
  const uint32_t number = map_get(&ematcher->schema_of, quantifier) - 1;
  ematcher->schemas.data[number].origin = origin;
  const Schema schema = ematcher->schemas.data[number];
  if (schema.simpler)
    relevancy_add_lemma(ematcher->combiner, schema.simpler, origin);
  for (uint32_t i = 0; i < schema.program_count; i++)
    index_program(ematcher, schema.first_program + i);
  run_schema(ematcher, &schema);
  for (uint32_t i = 0; i < schema.program_count; i++) {
    const Program program = ematcher->programs.data[schema.first_program + i];
    vec_each (instruction, program.code)
      if (instruction->opcode == CODE_FIND && program.is_first && !is_axiom)
        activate_axioms(ematcher, instruction->pattern);
  }
}
