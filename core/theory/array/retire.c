/* Solving an equality for a memory that the search knows already.
 *
 * Induction unrolls a design backwards, so each memory is read first and defined by the next batch.
 * If it has only been read, then it is enough to say what each of those reads returns; the memory
 * is *retired*, and stands for its definition from then on.
 */
#include "theory/array/preprocess.h"

enum { MAX_DEFINITION_TERMS = 1 << 15 };

/* The live terms with a memory as argument, in one list for each memory. */
typedef struct Users {
  Map first;   /* by memory: a position in `links`, from 1 */
  IdVec links; /* pairs of a user and the position of the next */
} Users;

static bool is_memory_constant(const Terms *terms, Term term) {
  return term_is_constant(terms, term) && is_memory(terms, term);
}

void track_memory_user(const Terms *terms, void *state, Term term, bool live) {
  IdVec *users = &((Memories *)state)->users;
  if (!live && users->size && vec_top(*users) == term)
    users->size--;
  if (!live || op_theory(term_op(terms, term)) == THEORY_BITVEC)
    return;
  for (uint32_t i = 0; i < term_arity(terms, term); i++) {
    if (is_memory_constant(terms, term_arg(terms, term, i))) {
      vec_push(*users, term);
      return;
    }
  }
}

static void list_users(const Terms *terms, const Memories *memories, Users *users) {
  vec_each (user, memories->users) {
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
  const Terms *terms = preprocessor_terms(preprocessor);
  Walk walk = walk_from(terms, definition);
  bool independent = true;
  walk_each (term, &walk) {
    independent = term != memory && term_op(terms, term) != OP_RECURSE &&
                  walk.seen.size <= MAX_DEFINITION_TERMS &&
                  !budget_spend(preprocessor_budget(preprocessor), 1);
    if (!independent)
      break;
    walk_enter(&walk, term);
    if (preprocessor_definition(preprocessor, term))
      walk_push(&walk, preprocessor_definition(preprocessor, term));
    else if (term_is_constant(terms, term))
      vec_push(*constants, term);
  }
  walk_free(&walk);
  return independent;
}

/* The definition's constants become live: solving for one later could close a cycle unseen. */
static void retire(Preprocessor *preprocessor, Term memory, Term definition, const IdVec *reads,
                   const IdVec *constants, IdVec *ties) {
  Terms *terms = preprocessor_terms(preprocessor);
  vec_each (constant, *constants)
    preprocessor_make_live(preprocessor, *constant);
  preprocessor_define(preprocessor, memory, definition);
  vec_each (read, *reads) {
    preprocessor_keep(preprocessor, *read);
    const Term cell = term_remake(terms, *read, (Term[]){definition, term_arg(terms, *read, 1)});
    vec_push(*ties, term_plain_eq(terms, *read, cell));
  }
}

static bool try_retire(Preprocessor *preprocessor, const Users *users, Term memory, Term definition,
                       IdVec *ties) {
  const Terms *terms = preprocessor_terms(preprocessor);
  if (!is_memory_constant(terms, memory) || !preprocessor_is_live(preprocessor, memory) ||
      preprocessor_definition(preprocessor, memory) || term_is_open(terms, definition))
    return false;
  IdVec reads = {0};
  IdVec constants = {0};
  const bool possible = collect_reads(terms, users, memory, &reads) &&
                        collect_constants(preprocessor, definition, memory, &constants);
  if (possible)
    retire(preprocessor, memory, definition, &reads, &constants, ties);
  vec_free(reads);
  vec_free(constants);
  return possible;
}

bool retire_memories(Preprocessor *preprocessor, void *state, IdVec *conjuncts) {
  const Memories *memories = state;
  const Terms *terms = preprocessor_terms(preprocessor);
  /* The body of a recursive function may use a memory in any way. */
  if (!memories->users.size || preprocessor_has_recursion(preprocessor))
    return false;
  Users users = {0};
  IdVec ties = {0};
  bool retired = false;
  vec_each (conjunct, *conjuncts) {
    const Term *sides = term_args(terms, *conjunct);
    if (term_op(terms, *conjunct) != OP_EQ || !is_memory(terms, sides[0]))
      continue;
    if (!users.links.size)
      list_users(terms, memories, &users);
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
  return retired;
}
