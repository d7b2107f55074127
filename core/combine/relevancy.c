#include "combine/relevancy.h"

#include "combine/internal.h"

typedef enum GoalKind {
  GOAL_GUARD,    /* a given formula waits for its guard, which nothing decides for it */
  GOAL_VALUE,    /* a formula waits for its own value */
  GOAL_BRANCH,   /* an `ite` waits for the value of its condition */
  GOAL_DISJUNCT, /* a disjunction, or the negation of a conjunction, waits for a true disjunct */
} GoalKind;

/* It is met when one of its watches is true. */
typedef struct Goal {
  Term term;
  uint32_t origin;
  uint32_t first_watch;
  uint32_t watch_count;
  uint8_t kind;
  bool met;
} Goal;

typedef struct Watch {
  Lit lit;
  Term term; /* of a disjunct */
  uint32_t goal;
  uint32_t older; /* on the same literal, from 1 */
} Watch;

/* `value` counts for a connective that has no literal, since it is part of a clause. */
typedef struct Task {
  Term term;
  uint32_t origin;
  bool value;
} Task;

typedef struct Marks {
  uint32_t marked, terms, goals, watches, met, trail, given;
  uint32_t next_goal[2]; /* to decide: of the given formulas, and of the others */
} Marks;

struct Relevancy {
  SplitOrder order;
  IdVec is_marked; /* by term */
  IdVec marked;
  RelevantTerms terms;
  VEC(Goal) goals;
  VEC(Watch) watches;
  IdVec newest_watch; /* by literal, from 1 */
  IdVec met;          /* goals */
  Marks heads;        /* only `trail`, `given` and `next_goal` are kept up to date */
  VEC(Marks) levels;
  VEC(Task) tasks;
  IdVec signed_terms; /* scratch */
  IdVec theory_nodes;
  IdVec required; /* theories' lemmas whose literals are yet to be required */
};

void relevancy_start(Combiner *combiner, SplitOrder order) {
  Relevancy *relevancy = combiner->relevancy = NEW(Relevancy);
  relevancy->order = order;
  vec_cover(relevancy->levels, sat_level(combiner->sat));
  combiner->inferences.requires_literals = true;
  sat_decide_by_scores(combiner->sat);
}

void relevancy_free(Relevancy *relevancy) {
  if (!relevancy)
    return;
  vec_free(relevancy->is_marked);
  vec_free(relevancy->marked);
  vec_free(relevancy->terms);
  vec_free(relevancy->goals);
  vec_free(relevancy->watches);
  vec_free(relevancy->newest_watch);
  vec_free(relevancy->met);
  vec_free(relevancy->levels);
  vec_free(relevancy->tasks);
  vec_free(relevancy->signed_terms);
  vec_free(relevancy->theory_nodes);
  vec_free(relevancy->required);
  free(relevancy);
}

const RelevantTerms *relevancy_terms(const Combiner *combiner) {
  return &combiner->relevancy->terms;
}

const IdVec *relevancy_theory_nodes(const Combiner *combiner) {
  return &combiner->relevancy->theory_nodes;
}

void relevancy_note_node(Combiner *combiner, Node node) {
  if (!combiner->interruptible && !combiner->adding_relevant)
    vec_push(combiner->relevancy->theory_nodes, node);
}

bool term_is_checked(const Combiner *combiner, Term term) {
  return !is_partial(combiner) || ids_get(&combiner->relevancy->is_marked, term);
}

bool node_is_relevant(const Combiner *combiner, Node node) {
  return !combiner->relevancy ||
         ids_get(&combiner->relevancy->is_marked, node_term(combiner->egraph, node));
}

static void add_task(Relevancy *relevancy, Term term, uint32_t origin, bool value) {
  if (!ids_get(&relevancy->is_marked, term))
    vec_push(relevancy->tasks, (Task){term, origin, value});
}

void relevancy_add_term(Combiner *combiner, Term term, uint32_t origin) {
  assert(registered_literal(combiner, term));
  add_task(combiner->relevancy, term, origin, true);
}

void relevancy_add_lemma(Combiner *combiner, Term lemma, uint32_t origin) {
  combiner->adding_relevant = true;
  flush_lemmas(combiner);
  combiner->adding_relevant = false;
  add_task(combiner->relevancy, lemma, origin, true);
}

static bool is_connective(const Terms *terms, Term term) {
  const Op op = term_op(terms, term);
  return op == OP_NOT || op == OP_AND || op == OP_OR ||
         ((op == OP_ITE || op == OP_EQ) && term_sort(terms, term_arg(terms, term, 1)) == SORT_BOOL);
}

void relevancy_note_lemma(Combiner *combiner, Term lemma) {
  vec_push(combiner->relevancy->required, lemma);
}

/* A theory adds a lemma once, and counts on it ever after. */
static void require_lemmas(Combiner *combiner) {
  Walk walk = {.terms = combiner->terms};
  SWAP(IdVec, walk.stack, combiner->relevancy->required);
  walk_each (term, &walk) {
    if (registered_literal(combiner, term))
      sat_set_optional(combiner->sat, lit_var(registered_literal(combiner, term)), false);
    if (is_connective(combiner->terms, term))
      walk_enter(&walk, term);
  }
  walk_free(&walk);
}

static void follow_value(Combiner *combiner, Task task);

static void meet_goal(Combiner *combiner, Goal goal, Watch watch) {
  Relevancy *relevancy = combiner->relevancy;
  const Terms *terms = combiner->terms;
  if (goal.kind == GOAL_VALUE) {
    const bool value = watch.lit == registered_literal(combiner, goal.term);
    follow_value(combiner, (Task){goal.term, goal.origin, value});
  } else if (goal.kind == GOAL_BRANCH) {
    const bool then = watch.lit == registered_literal(combiner, term_arg(terms, goal.term, 0));
    const Term branch = term_arg(terms, goal.term, then ? 1 : 2);
    add_task(relevancy, branch, goal.origin, true);
  } else {
    add_task(relevancy, watch.term, goal.origin, true);
  }
}

static void push_watch(Combiner *combiner, Lit lit, Term term) {
  sat_freeze(combiner->sat, lit_var(lit));
  vec_push(combiner->relevancy->watches, (Watch){lit, term, combiner->relevancy->goals.size, 0});
}

/* Takes the watches from `first` on. Of those that are true, one that is relevant costs nothing. */
static void add_goal(Combiner *combiner, GoalKind kind, Task task, uint32_t first) {
  Relevancy *relevancy = combiner->relevancy;
  const Goal goal = {task.term,     task.origin, first, relevancy->watches.size - first,
                     (uint8_t)kind, false};
  Watch chosen = {0};
  for (uint32_t i = first; i < relevancy->watches.size; i++) {
    const Watch watch = relevancy->watches.data[i];
    if (sat_value(combiner->sat, watch.lit) > 0 &&
        (!chosen.lit || ids_get(&relevancy->is_marked, watch.term)))
      chosen = watch;
  }
  if (chosen.lit) {
    relevancy->watches.size = first;
    meet_goal(combiner, goal, chosen);
    return;
  }
  for (uint32_t i = first; i < relevancy->watches.size; i++) {
    Watch *watch = &relevancy->watches.data[i];
    watch->older = ids_get(&relevancy->newest_watch, watch->lit);
    ids_set(&relevancy->newest_watch, watch->lit, i + 1);
  }
  vec_push(relevancy->goals, goal);
}

static void await_value(Combiner *combiner, GoalKind kind, Task task, Term formula) {
  const Lit lit = registered_literal(combiner, formula);
  const uint32_t first = combiner->relevancy->watches.size;
  push_watch(combiner, lit, NO_TERM);
  push_watch(combiner, lit_not(lit), NO_TERM);
  add_goal(combiner, kind, task, first);
}

/* Clausification has flattened the same junctions: those that have no literal. */
static void await_disjunct(Combiner *combiner, Task task) {
  const Terms *terms = combiner->terms;
  IdVec *waiting = &combiner->relevancy->signed_terms;
  const uint32_t first = combiner->relevancy->watches.size;
  vec_push(*waiting, task.term << 1 | !task.value);
  while (waiting->size) {
    const bool negated = vec_top(*waiting) & 1;
    const Term term = vec_pop(*waiting) >> 1;
    const Op op = term_op(terms, term);
    if (op != OP_NOT && term != task.term && registered_literal(combiner, term)) {
      push_watch(combiner, registered_literal(combiner, term) ^ negated, term);
    } else if (op == OP_NOT || op == (negated ? OP_AND : OP_OR)) {
      for (uint32_t i = term_arity(terms, term); i-- > 0;)
        vec_push(*waiting, term_arg(terms, term, i) << 1 | (negated != (op == OP_NOT)));
    }
  }
  add_goal(combiner, GOAL_DISJUNCT, task, first);
}

/* For a formula whose value is known, or an `ite` of any sort. */
static void follow_value(Combiner *combiner, Task task) {
  Relevancy *relevancy = combiner->relevancy;
  const TermInfo *info = term_info(combiner->terms, task.term);
  if (info->op == (task.value ? OP_OR : OP_AND)) {
    await_disjunct(combiner, task);
  } else if (info->op == OP_ITE) {
    add_task(relevancy, info->args[0], task.origin, true);
    await_value(combiner, GOAL_BRANCH, task, info->args[0]);
  } else if (op_has((Op)info->op, TRAIT_BINDER)) {
    vec_push(relevancy->terms, (Relevant){task.term, task.origin});
  } else if (is_connective(combiner->terms, task.term)) {
    for (uint32_t i = 0; i < info->arity; i++)
      add_task(relevancy, info->args[i], task.origin, task.value != (info->op == OP_NOT));
  }
}

static void mark(Combiner *combiner, Task task) {
  Relevancy *relevancy = combiner->relevancy;
  const TermInfo *info = term_info(combiner->terms, task.term);
  const bool connective = is_connective(combiner->terms, task.term);
  if (ids_get(&relevancy->is_marked, task.term) ||
      (!connective && !registered_literal(combiner, task.term)))
    return;
  ids_set(&relevancy->is_marked, task.term, true);
  vec_push(relevancy->marked, task.term);
  const bool binder = op_has((Op)info->op, TRAIT_BINDER);
  const bool has_literal = info->sort == SORT_BOOL && registered_literal(combiner, task.term);
  if (!connective && !(binder && has_literal))
    vec_push(relevancy->terms, (Relevant){task.term, task.origin});
  if (!connective && !binder && info->op != OP_ITE && info->op != OP_AT_MOST)
    for (uint32_t i = 0; i < info->arity; i++)
      add_task(relevancy, info->args[i], task.origin, true);
  if (has_literal && info->op != OP_NOT)
    await_value(combiner, GOAL_VALUE, task, task.term);
  else if (connective || info->op == OP_ITE)
    follow_value(combiner, task);
  const Term lemma = map_get(&combiner->defining_lemmas, task.term);
  if (lemma)
    relevancy_add_lemma(combiner, lemma, task.origin);
}

static void visit_watches(Combiner *combiner, Lit lit) {
  Relevancy *relevancy = combiner->relevancy;
  for (uint32_t next = ids_get(&relevancy->newest_watch, lit); next;) {
    const Watch watch = relevancy->watches.data[next - 1];
    next = watch.older;
    if (relevancy->goals.data[watch.goal].met)
      continue;
    relevancy->goals.data[watch.goal].met = true;
    vec_push(relevancy->met, watch.goal);
    meet_goal(combiner, relevancy->goals.data[watch.goal], watch);
  }
}

void relevancy_propagate(Combiner *combiner) {
  Relevancy *relevancy = combiner->relevancy;
  Marks *heads = &relevancy->heads;
  const IdVec *trail = sat_trail(combiner->sat);
  if (combiner->broken)
    return;
  if (relevancy->required.size && !combiner->inferences.lemmas.size)
    require_lemmas(combiner);
  while (heads->given < combiner->given.size) {
    const Given given = combiner->given.data[heads->given++];
    push_watch(combiner, given.guard, given.formula);
    add_goal(combiner, GOAL_GUARD, (Task){.term = given.formula}, relevancy->watches.size - 1);
  }
  while (heads->trail < trail->size)
    visit_watches(combiner, trail->data[heads->trail++]);
  for (uint32_t i = 0; i < relevancy->tasks.size; i++)
    mark(combiner, relevancy->tasks.data[i]);
  budget_spend(combiner->budget, relevancy->tasks.size);
  vec_clear(relevancy->tasks);
}

static Lit choose_disjunct(const Combiner *combiner, const Goal *goal) {
  const Relevancy *relevancy = combiner->relevancy;
  Lit best = NO_LIT;
  for (uint32_t i = 0; i < goal->watch_count; i++) {
    const Lit lit = relevancy->watches.data[goal->first_watch + i].lit;
    if (sat_value(combiner->sat, lit))
      continue;
    if (!best || relevancy->order == SPLIT_LAST ||
        (relevancy->order == SPLIT_ACTIVE &&
         sat_activity(combiner->sat, lit_var(lit)) > sat_activity(combiner->sat, lit_var(best))))
      best = lit;
  }
  return best;
}

/* The oldest goal first, and those of the given formulas before all others. */
Lit relevancy_decide(Combiner *combiner, bool *any_phase) {
  Relevancy *relevancy = combiner->relevancy;
  for (int pass = 0; pass < 2; pass++) {
    for (uint32_t *next = &relevancy->heads.next_goal[pass]; *next < relevancy->goals.size;
         ++*next) {
      const Goal *goal = &relevancy->goals.data[*next];
      if (goal->met || goal->kind == GOAL_GUARD || (goal->origin != 0) != pass)
        continue;
      const Lit lit = choose_disjunct(combiner, goal);
      *any_phase = goal->kind != GOAL_DISJUNCT;
      if (lit)
        return lit;
    }
  }
  return NO_LIT;
}

void relevancy_push_level(Relevancy *relevancy) {
  assert(!relevancy->tasks.size);
  Marks marks = relevancy->heads;
  marks.marked = relevancy->marked.size;
  marks.terms = relevancy->terms.size;
  marks.goals = relevancy->goals.size;
  marks.watches = relevancy->watches.size;
  marks.met = relevancy->met.size;
  vec_push(relevancy->levels, marks);
}

void relevancy_backtrack(Relevancy *relevancy, uint32_t level) {
  const Marks marks = relevancy->heads = relevancy->levels.data[level];
  relevancy->levels.size = level;
  while (relevancy->marked.size > marks.marked)
    relevancy->is_marked.data[vec_pop(relevancy->marked)] = false;
  while (relevancy->met.size > marks.met)
    relevancy->goals.data[vec_pop(relevancy->met)].met = false;
  while (relevancy->watches.size > marks.watches) {
    const Watch watch = vec_pop(relevancy->watches);
    relevancy->newest_watch.data[watch.lit] = watch.older;
  }
  relevancy->terms.size = marks.terms;
  relevancy->goals.size = marks.goals;
  vec_clear(relevancy->tasks);
}

void combiner_labels(const Combiner *combiner, IdVec *symbols) {
  for (uint32_t i = 0; combiner->relevancy && i < combiner->relevancy->terms.size; i++) {
    const Term term = combiner->relevancy->terms.data[i].term;
    const Op op = term_op(combiner->terms, term);
    if (op_has(op, TRAIT_LABEL) &&
        (sat_value(combiner->sat, registered_literal(combiner, term)) > 0) == (op == OP_LABEL_TRUE))
      vec_push(*symbols, term_payload(combiner->terms, term));
  }
}
