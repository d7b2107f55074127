/* Runs a program: a search with backtracking over the index. */
#include "term/numeral.h"
#include "theory/arith/rewrite.h"
#include "theory/quantifier/ematch/internal.h"

typedef struct Machine {
  Ematcher *ematcher;
  const Program *program;
  const Schema *schema;
  Term quantifier;
  Node *registers;
  Term *bindings; /* by variable; only those that have no register, until the end */
} Machine;

static void execute(Machine *machine, const Instruction *instruction, uint32_t origin);

static void try_node(Machine *machine, const Instruction *find, Node node, uint32_t origin) {
  Ematcher *ematcher = machine->ematcher;
  const Egraph *egraph = ematcher->egraph;
  const NodeInfo *info = node_info(egraph, node);
  const uint32_t *expected = machine->program->operands.data + find->expected;
  Node *registers = machine->registers;
  if (find->within && !nodes_equal(egraph, node, registers[find->within]))
    return;
  for (uint32_t i = 0; i < info->arity; i++) {
    if (expected[i] && !nodes_equal(egraph, info->args[i], registers[expected[i]]))
      return;
    registers[find->target + 1 + i] = info->args[i];
  }
  if (is_duplicate(ematcher, node))
    return;
  registers[find->target] = node;
  execute(machine, find + 1, later_origin(ematcher, origin, origin_of(ematcher, info->term)));
}

/* Takes the shortest list that has every application that could fit. */
static void find(Machine *machine, const Instruction *instruction, uint32_t origin) {
  Ematcher *ematcher = machine->ematcher;
  const Head *head = &ematcher->heads.data[instruction->head];
  const uint32_t *expected = machine->program->operands.data + instruction->expected;
  List list = {.count = head->nodes.size};
  uint32_t slot = UINT32_MAX;
  if (instruction->within) {
    const Class *class = class_of(ematcher, machine->registers[instruction->within]);
    if (!(class->offers & head->bit))
      return;
    if (class->members.count < list.count)
      list = class->members;
  }
  for (uint32_t i = 0; i < head->arity && list.count > 1; i++) {
    const bool own =
        instruction->target < expected[i] && expected[i] <= instruction->target + head->arity;
    if (expected[i] && !own &&
        class_of(ematcher, machine->registers[expected[i]])->uses.count < list.count) {
      list = class_of(ematcher, machine->registers[expected[i]])->uses;
      slot = head->first_slot + i;
    }
  }
  if (budget_spend(ematcher->theory->budget, 1 + list.count / 2))
    return;
  const bool whole = list.count == head->nodes.size;
  for (uint32_t i = 0, item = list.first; i < list.count && !machine->schema->suspended; i++) {
    Node node = item;
    if (whole) {
      node = head->nodes.data[i];
    } else if (slot == UINT32_MAX) {
      item = ematcher->nodes.data[item].next_member;
    } else {
      node = ematcher->uses.data[item].slot == slot ? ematcher->uses.data[item].parent : NO_NODE;
      item = ematcher->uses.data[item].next;
    }
    if (ematcher->nodes.data[node].head == instruction->head)
      try_node(machine, instruction, node, origin);
  }
}

static Term binding_of(const Machine *machine, uint32_t position) {
  const uint32_t holder = machine->program->registers.data[position];
  return holder ? node_term(machine->ematcher->egraph, machine->registers[holder])
                : machine->bindings[position];
}

/* The pattern with the variables that are bound replaced. NO_TERM if the budget stops. */
static Term fill_in(const Machine *machine, Term pattern) {
  const Terms *terms = machine->ematcher->terms;
  Term from[MOST_VARIABLES];
  Term to[MOST_VARIABLES];
  uint32_t count = 0;
  for (uint32_t i = 0; i < machine->program->registers.size; i++) {
    from[count] = term_arg(terms, machine->quantifier, i);
    to[count] = binding_of(machine, i);
    count += to[count] != NO_TERM;
  }
  return normalize_instance(&machine->ematcher->theory->normalizer, pattern, count, from, to);
}

static Term *unbound(const Machine *machine, Term term) {
  for (uint32_t i = 0; i < machine->program->registers.size; i++)
    if (term_arg(machine->ematcher->terms, machine->quantifier, i) == term)
      return binding_of(machine, i) ? NULL : &machine->bindings[i];
  return NULL;
}

static bool are_equal(const Egraph *egraph, Term a, Term b) {
  return a == b || (egraph_node(egraph, a) && egraph_node(egraph, b) &&
                    nodes_equal(egraph, egraph_node(egraph, a), egraph_node(egraph, b)));
}

/* Argument by argument, from the left or from the right. */
static void match_operands(Machine *machine, const Instruction *instruction, Term pattern,
                           Term term, bool reversed, uint32_t origin) {
  const Terms *terms = machine->ematcher->terms;
  const uint32_t arity = term_arity(terms, pattern);
  Term *bound[MOST_VARIABLES];
  uint32_t count = 0;
  bool fits = true;
  for (uint32_t i = 0; fits && i < arity; i++) {
    const Term operand = term_arg(terms, term, reversed ? arity - 1 - i : i);
    Term *binding = unbound(machine, term_arg(terms, pattern, i));
    fits = term_sort(terms, operand) == term_sort(terms, term_arg(terms, pattern, i)) &&
           (binding || are_equal(machine->ematcher->egraph,
                                 fill_in(machine, term_arg(terms, pattern, i)), operand));
    if (fits && binding)
      *(bound[count++] = binding) = operand;
  }
  if (fits)
    execute(machine, instruction + 1, origin);
  while (count)
    *bound[--count] = NO_TERM;
}

/* The rewriter has merged the summands, so (+ x 1) matches any sum, by solving for x. */
static void match_interpreted(Machine *machine, const Instruction *instruction, uint32_t origin) {
  Terms *terms = machine->ematcher->terms;
  const Egraph *egraph = machine->ematcher->egraph;
  const Node node = machine->registers[instruction->within];
  const Term pattern = fill_in(machine, instruction->pattern);
  if (pattern && !term_is_open(terms, pattern) &&
      are_equal(egraph, pattern, node_term(egraph, node)))
    execute(machine, instruction + 1, origin);
  if (!pattern || !term_is_open(terms, pattern))
    return;
  const Term variable = shifted_variable(terms, pattern);
  Term *binding = variable ? unbound(machine, variable) : NULL;
  class_each (member, egraph, node) {
    const Term term = node_term(egraph, member);
    if (budget_spend(machine->ematcher->theory->budget, 1) ||
        (member != node && !node_is_relevant(machine->ematcher->combiner, member)))
      continue;
    const bool same_operator = term_op(terms, term) == term_op(terms, pattern);
    if (binding && (same_operator || variable == pattern)) {
      *binding =
          variable == pattern ? term : term_sub(terms, term, term_sub(terms, pattern, variable));
      execute(machine, instruction + 1, origin);
      *binding = NO_TERM;
    } else if (same_operator && !op_has(term_op(terms, term), TRAIT_BINDER) &&
               term_arity(terms, term) == term_arity(terms, pattern) &&
               term_payload(terms, term) == term_payload(terms, pattern)) {
      for (int side = 0; side <= op_has(term_op(terms, term), TRAIT_COMMUTATIVE); side++)
        match_operands(machine, instruction, pattern, term, side, origin);
    }
  }
}

/* With 0 in the place of n, a sum m + n is the term m. Otherwise it is a new one, which only a
 * final check finds equal to m, and which may match again until then. */
static Term as_zero(const Ematcher *ematcher, Term term) {
  const Node node = egraph_node(ematcher->egraph, term);
  const Node label = node ? node_label(ematcher->egraph, node) : NO_NODE;
  const Term value = label ? node_term(ematcher->egraph, label) : term;
  return term_is_numeral(ematcher->terms, value) && !term_numeral_sign(ematcher->terms, value)
             ? value
             : term;
}

/* A variable that is still free does not matter to the instance, or has cancelled out. */
static void yield(const Machine *machine, uint32_t origin) {
  Terms *terms = machine->ematcher->terms;
  Term tuple[MOST_VARIABLES];
  for (uint32_t i = 0; i < machine->program->registers.size; i++) {
    const Term variable = term_arg(terms, machine->quantifier, i);
    tuple[i] = binding_of(machine, i);
    if (tuple[i] && terms->options->quantifier_zero_bindings)
      tuple[i] = as_zero(machine->ematcher, tuple[i]);
    if (!tuple[i])
      tuple[i] = term_witness(terms, variable, WITNESS_NUMBERED, term_sort(terms, variable));
  }
  add_match(machine->ematcher, machine->program->quantifier, tuple, origin);
}

static void execute(Machine *machine, const Instruction *instruction, uint32_t origin) {
  if (instruction->opcode == CODE_FIND)
    find(machine, instruction, origin);
  else if (instruction->opcode == CODE_INTERPRETED)
    match_interpreted(machine, instruction, origin);
  else
    yield(machine, origin);
}

void run_program(Ematcher *ematcher, const Program *program, Node start) {
  const Schema *schema = &ematcher->schemas.data[program->quantifier];
  if (schema->suspended || budget_spend(ematcher->theory->budget, 1))
    return;
  vec_cover(ematcher->nodes, egraph_count(ematcher->egraph));
  vec_cover(ematcher->registers, program->register_count);
  vec_cover(ematcher->bindings, MOST_VARIABLES);
  Machine machine = {
      ematcher, program, schema, schema->term, ematcher->registers.data, ematcher->bindings.data};
  vec_each (constant, program->constants)
    machine.registers[constant->target] = constant->node;
  try_node(&machine, program->code.data, start, schema->origin);
}
