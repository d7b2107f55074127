#include "theory/user/user.h"

#include "combine/candidate.h"
#include "theory/user/evaluate.h"
#include "theory/user/question.h"

typedef struct Procedure {
  /* Without its pledges, as in a side proof, a theory's symbols are just functions. */
  bool pledged;
  bool has_model; /* of this final check's candidate */
  IdVec applications;
  Question question;
} Procedure;

typedef struct Users {
  Combiner *combiner;
  VEC(Procedure) procedures; /* by theory */
} Users;

static void *create(Combiner *combiner) {
  const Terms *terms = combiner_terms(combiner);
  Users *users = NEW(Users);
  users->combiner = combiner;
  for (uint32_t i = 0; i < user_theory_count(terms); i++)
    vec_push(users->procedures,
             (Procedure){.question = {.combiner = combiner, .theory = user_theory_at(terms, i)}});
  return users;
}

static void destroy(void *theory) {
  Users *users = theory;
  vec_each (procedure, users->procedures) {
    vec_free(procedure->applications);
    question_free(&procedure->question);
  }
  vec_free(users->procedures);
  free(users);
}

static void bound_sort(Combiner *combiner, Sort sort, const DecorumTheorySort *allowed) {
  Terms *terms = combiner_terms(combiner);
  if (allowed->most)
    add_lemma(combiner, RULE_BOUND, term_at_most(terms, sort, allowed->most));
  if (allowed->least > 1)
    add_lemma(combiner, RULE_BOUND, term_not(terms, term_at_most(terms, sort, allowed->least - 1)));
}

static void register_node(void *theory, Node node) {
  Users *users = theory;
  const Terms *terms = combiner_terms(users->combiner);
  const Symbol symbol = term_payload(terms, node_term(combiner_egraph(users->combiner), node));
  Procedure *procedure = &users->procedures.data[symbol_info(terms, symbol)->constructor];
  if (!symbol_is_pledge(terms, symbol)) {
    vec_push(procedure->applications, node);
    return;
  }
  const UserTheory *user = procedure->question.theory;
  const uint32_t sort = symbol - user->first_pledge;
  procedure->pledged = true;
  bound_sort(users->combiner, user->sorts[sort], &user->definition->sorts[sort]);
}

static bool give_up(const Question *question, const char *unknown_reason, uint32_t sort) {
  combiner_incomplete(question->combiner, unknown_reason, question->theory->first_pledge + sort);
  return false;
}

/* Proposes to merge the classes that the theory gave one value. True if its model stands. */
static bool arrange(const Question *question) {
  Map holders = {0};
  bool sound = true;
  for (uint32_t i = 0; sound && i < question->classes.size; i++) {
    const uint32_t sort = question->sorts.data[i];
    const uint64_t element = map_pair(sort, question->values.data[i]);
    const Node holder = map_get(&holders, element);
    if (question->values.data[i] >= question->sizes.data[sort].most)
      sound = give_up(question, "a value outside its sort", sort);
    else if (holder)
      combiner_arrange(question->combiner, holder, question->classes.data[i]);
    else
      map_put(&holders, element, question->classes.data[i]);
  }
  const bool different = holders.size == question->classes.size;
  map_free(&holders);
  if (sound && !different && !combiner_progressed(question->combiner))
    return give_up(question, "one value for variables that differ", 0);
  return sound && different;
}

static bool has_model(Question *question) {
  const DecorumTheory *theory = question->theory->definition;
  const DecorumStatus status = question_ask_all(question);
  if (status == DECORUM_UNSAT && question_refute(question))
    return false;
  if (status != DECORUM_SAT)
    return give_up(question, "literals that a theory left undecided", 0);
  for (uint32_t sort = 0; sort < theory->sort_count; sort++)
    if (theory->sorts[sort].property == DECORUM_STABLY_INFINITE &&
        question->sizes.data[sort].most != DECORUM_INFINITE)
      return give_up(question, "a finite sort in a theory that is only stably infinite", sort);
  return arrange(question);
}

static void final_check(void *theory) {
  Users *users = theory;
  vec_each (procedure, users->procedures) {
    procedure->has_model = false;
    if (!procedure->pledged || combiner_progressed(users->combiner))
      continue;
    question_pose(&procedure->question, &procedure->applications);
    procedure->has_model = has_model(&procedure->question);
  }
}

/* Both numberings are one-to-one on the classes, and both are of sorts of one size. */
static void check_model(void *theory, Model *model) {
  const Users *users = theory;
  Terms *terms = combiner_terms(users->combiner);
  for (uint32_t number = 0; number < users->procedures.size; number++) {
    if (!users->procedures.data[number].has_model)
      continue;
    const Question *question = &users->procedures.data[number].question;
    Permutation *numbering = model_add_user_theory(model, number);
    for (uint32_t i = 0; i < question->classes.size; i++) {
      const Sort sort = question->theory->sorts[question->sorts.data[i]];
      permutation_set(numbering, candidate_value(users->combiner, question->classes.data[i]),
                      term_element(terms, sort, question->values.data[i]));
    }
  }
}

const TheorySolver user_solver = {
    .create = create,
    .destroy = destroy,
    .register_node = register_node,
    .final_check = final_check,
    .check_model = check_model,
    .needs_total_assignment = true,
};
