/* Solving an equality for a memory that the search knows already.
 *
 * Induction unrolls a design backwards, so each memory is read first and defined by the next batch.
 * If it has only been read, then it is enough to say what each of those reads returns; the memory
 * is *retired*, and stands for its definition from then on.
 */
#include "preprocess/internal.h"

enum { MAX_DEFINITION_TERMS = 1 << 15 };

/* The live terms with a memory as argument, in one list for each memory. */
typedef struct Users {
  Map first;   /* by memory: a position in `links`, from 1 */
  IdVec links; /* pairs of a user and the position of the next */
} Users;

static bool is_memory_constant(const Terms *terms, Term term) {
  return term_is_constant(terms, term) && is_memory(terms, term);
}

void note_memory_user(Preprocessor *preprocessor, Term term) {
  const Terms *terms = preprocessor->terms;
  if (op_theory(term_op(terms, term)) == THEORY_BITVEC)
    return;
  for (uint32_t i = 0; i < term_arity(terms, term); i++) {
    if (is_memory_constant(terms, term_arg(terms, term, i))) {
      vec_push(preprocessor->memory_users, term);
      return;
    }
  }
}

static void list_users(const Preprocessor *preprocessor, Users *users) {
  const Terms *terms = preprocessor->terms;
  vec_each (user, preprocessor->memory_users) {
    for (uint32_t i = 0; i < term_arity(terms, *user); i++) {
      const Term memory = term_arg(terms, *user, i);
      if (!is_memory_constant(terms, memory))
        continue;
      ids_append(&users->links, (uint32_t[]){*user, map_get(&users->first, memory)}, 2);
      map_put(&users->first, memory, users->links.size - 1);
    }
  }
}

/* False if the memory has a user that is not a read from it, or that depends on a quantifier. */
static bool collect_reads(const Terms *terms, const Users *users, Term memory, IdVec *reads) {
  for (uint32_t at = map_get(&users->first, memory); at; at = users->links.data[at]) {
    assert(at < users->links.size);
    const Term user = users->links.data[at - 1];
    if (term_op(terms, user) != OP_SELECT || term_arg(terms, user, 0) != memory ||
        term_is_open(terms, user))
      return false;
    vec_push(*reads, user);
  }
  return true;
}

/* False if the definition depends on the memory, or is too large to tell. */
static bool collect_constants(Preprocessor *preprocessor, Term definition, Term memory,
                              IdVec *constants) {
  const Terms *terms = preprocessor->terms;
  IdVec *stack = &preprocessor->stack;
  Map seen = {0};
  vec_push(*stack, definition);
  while (stack->size && vec_top(*stack) != memory && seen.size < MAX_DEFINITION_TERMS &&
         !budget_spend(preprocessor->budget, 1)) {
    const Term term = vec_pop(*stack);
    if (!map_add(&seen, term))
      continue;
    ids_append(stack, term_args(terms, term), term_arity(terms, term));
    const Term earlier = term_state(preprocessor, term)->definition;
    if (earlier)
      vec_push(*stack, earlier);
    else if (term_is_constant(terms, term))
      vec_push(*constants, term);
    else if (term_op(terms, term) == OP_RECURSE)
      vec_push(*stack, memory);
  }
  const bool independent = !stack->size;
  vec_clear(*stack);
  map_free(&seen);
  return independent;
}

/* The definition's constants become live: solving for one later could close a cycle unseen. */
static void retire(Preprocessor *preprocessor, Term memory, Term definition, const IdVec *reads,
                   const IdVec *constants, IdVec *ties) {
  Terms *terms = preprocessor->terms;
  vec_each (constant, *constants)
    make_live(preprocessor, *constant);
  term_state(preprocessor, memory)->definition = definition;
  record_change(preprocessor, CHANGE_DEFINITION, memory);
  vec_each (read, *reads) {
    term_state(preprocessor, *read)->image = *read;
    record_change(preprocessor, CHANGE_IMAGE, *read);
    const Term cell = term_remake(terms, *read, (Term[]){definition, term_arg(terms, *read, 1)});
    vec_push(*ties, term_plain_eq(terms, *read, cell));
  }
}

static bool try_retire(Preprocessor *preprocessor, const Users *users, Term memory, Term definition,
                       IdVec *ties) {
  if (!is_memory_constant(preprocessor->terms, memory) ||
      !preprocessor_is_live(preprocessor, memory) || term_state(preprocessor, memory)->definition ||
      term_is_open(preprocessor->terms, definition))
    return false;
  IdVec reads = {0};
  IdVec constants = {0};
  const bool possible = collect_reads(preprocessor->terms, users, memory, &reads) &&
                        collect_constants(preprocessor, definition, memory, &constants);
  if (possible)
    retire(preprocessor, memory, definition, &reads, &constants, ties);
  vec_free(reads);
  vec_free(constants);
  return possible;
}

bool retire_memories(Preprocessor *preprocessor, IdVec *conjuncts) {
  const Terms *terms = preprocessor->terms;
  /* The body of a recursive function may use a memory in any way. */
  if (!preprocessor->memory_users.size || preprocessor->pinned.size)
    return false;
  Users users = {0};
  IdVec ties = {0};
  bool retired = false;
  vec_each (conjunct, *conjuncts) {
    const Term *sides = term_args(terms, *conjunct);
    if (term_op(terms, *conjunct) != OP_EQ || !is_memory(terms, sides[0]))
      continue;
    if (!users.links.size)
      list_users(preprocessor, &users);
    if (try_retire(preprocessor, &users, sides[0], sides[1], &ties) ||
        try_retire(preprocessor, &users, sides[1], sides[0], &ties)) {
      *conjunct = TERM_TRUE;
      retired = true;
    }
  }
  ids_append(conjuncts, ties.data, ties.size);
  vec_free(ties);
  vec_free(users.links);
  map_free(&users.first);
  preprocessor->epoch += retired;
  return retired;
}
