/* Random merges, late nodes and backtracking, against a closure that is computed from scratch. */
#include "dice.h"
#include "egraph/internal.h"
#include "sat/internal.h"
#include "unit.h"

enum { CONSTANTS = 6, MOST_TERMS = 40 };

typedef struct World {
  Terms *terms;
  Sat *sat;
  Egraph *egraph;
  Symbol functions[3]; /* of one, two and three arguments */
  IdVec subjects;      /* terms with a node */
  IdVec atoms;         /* formulas over the two sides of each merge, in order */
  IdVec level_starts;
  Dice dice;
} World;

static void join(IdVec *classes, Term a, Term b) {
  const uint32_t lost = classes->data[a];
  const uint32_t kept = classes->data[b];
  vec_each (class, *classes)
    *class = *class == lost ? kept : *class;
}

static bool congruent(const Terms *terms, const IdVec *classes, Term a, Term b) {
  bool same = term_payload(terms, a) == term_payload(terms, b);
  for (uint32_t i = 0; same && i < term_arity(terms, a); i++)
    same = classes->data[term_arg(terms, a, i)] == classes->data[term_arg(terms, b, i)];
  return same;
}

static IdVec closure(const World *world, const IdVec *atoms) {
  IdVec classes = {0};
  for (Term term = 0; term < terms_count(world->terms); term++)
    vec_push(classes, term);
  assert(classes.data);
  vec_each (atom, *atoms) {
    const Term *sides = term_args(world->terms, node_term(world->egraph, *atom));
    join(&classes, sides[0], sides[1]);
  }
  for (bool changed = true; changed;) {
    changed = false;
    vec_each (a, world->subjects) {
      vec_each (b, world->subjects) {
        if (classes.data[*a] != classes.data[*b] && congruent(world->terms, &classes, *a, *b)) {
          join(&classes, *a, *b);
          changed = true;
        }
      }
    }
  }
  return classes;
}

static Term any_subject(World *world) {
  return world->subjects.data[roll(&world->dice, world->subjects.size)];
}

static void add_application(World *world) {
  const Term args[] = {any_subject(world), any_subject(world), any_subject(world)};
  const Term term = term_apply(world->terms, world->functions[roll(&world->dice, 3)], args);
  if (egraph_node(world->egraph, term) || world->subjects.size == MOST_TERMS)
    return;
  egraph_apply(world->egraph, egraph_add(world->egraph, term, NODE_PLAIN));
  vec_push(world->subjects, term);
}

/* A merge is its own reason: it follows from a fresh formula being true. */
static void assume_equality(World *world) {
  const Term sides[] = {any_subject(world), any_subject(world)};
  const Symbol name = symbol_new(
      world->terms, SYMBOL_DECLARED, "p", 2,
      (Sort[]){term_sort(world->terms, sides[0]), term_sort(world->terms, sides[0])}, SORT_BOOL);
  const Node node = egraph_add(world->egraph, term_apply(world->terms, name, sides), NODE_PLAIN);
  const Lit lit = lit_of(sat_new_var(world->sat));
  sat_freeze(world->sat, lit_var(lit));
  egraph_bind(world->egraph, node, lit);
  sat_imply(world->sat, lit, 0);
  egraph_assign(world->egraph, lit);
  egraph_propagate(world->egraph);
  egraph_merge(world->egraph, RULE_CONGRUENCE, egraph_node(world->egraph, sides[0]),
               egraph_node(world->egraph, sides[1]), node, NODE_TRUE);
  vec_push(world->atoms, node);
}

static void expect_sufficient_explanation(World *world, Term a, Term b) {
  IdVec reasons = {0};
  Egraph *egraph = world->egraph;
  egraph_explain(egraph, egraph_node(egraph, a), egraph_node(egraph, b), &reasons);
  vec_each (reason, reasons) {
    *reason = egraph->node_of_var.data[lit_var(*reason)];
    assert_true(ids_contain(world->atoms.data, world->atoms.size, *reason));
  }
  IdVec classes = closure(world, &reasons);
  assert_int_equal(classes.data[a], classes.data[b]);
  vec_free(classes);
  vec_free(reasons);
}

static void expect_closure(World *world) {
  IdVec classes = closure(world, &world->atoms);
  const Egraph *egraph = world->egraph;
  vec_each (a, world->subjects)
    vec_each (b, world->subjects)
      assert_int_equal(nodes_equal(egraph, egraph_node(egraph, *a), egraph_node(egraph, *b)),
                       classes.data[*a] == classes.data[*b]);
  const Term a = any_subject(world);
  expect_sufficient_explanation(world, a,
                                node_term(egraph, node_root(egraph, egraph_node(egraph, a))));
  vec_free(classes);
}

static void take_step(World *world) {
  const uint32_t choice = roll(&world->dice, 10);
  if (choice < 4) {
    add_application(world);
  } else if (choice < 8) {
    egraph_push_level(world->egraph);
    vec_push(world->level_starts, world->atoms.size);
    assume_equality(world);
  } else if (world->level_starts.size) {
    world->level_starts.size = roll(&world->dice, world->level_starts.size);
    world->atoms.size = world->level_starts.data[world->level_starts.size];
    egraph_backtrack(world->egraph, world->level_starts.size);
  }
}

static void play(uint64_t seed, void (*finish)(World *)) {
  Budget budget = {0};
  World world = {.terms = terms_new(),
                 .sat = sat_new((SatHooks){0}, &budget, &default_options),
                 .dice = {seed}};
  Inferences inferences = {.sat = world.sat, .terms = world.terms};
  world.egraph = egraph_new(world.terms, &inferences, NULL, NULL);
  const Sort sort = sort_declare(world.terms, "U");
  for (uint32_t arity = 1; arity <= 3; arity++)
    world.functions[arity - 1] =
        symbol_new(world.terms, SYMBOL_DECLARED, "f", arity, (Sort[]){sort, sort, sort}, sort);
  for (int i = 0; i < CONSTANTS; i++) {
    const Symbol constant = symbol_new(world.terms, SYMBOL_DECLARED, "c", 0, NULL, sort);
    vec_push(world.subjects, term_apply(world.terms, constant, NULL));
    egraph_add(world.egraph, vec_top(world.subjects), NODE_PLAIN);
  }
  for (int step = 0; step < 80; step++) {
    take_step(&world);
    egraph_propagate(world.egraph);
    expect_closure(&world);
  }
  finish(&world);
  vec_free(world.subjects);
  vec_free(world.atoms);
  vec_free(world.level_starts);
  egraph_free(world.egraph);
  sat_free(world.sat);
  terms_free(world.terms);
}

static void classes_and_explanations_are_those_of_the_closure(void **state) {
  (void)state;
  for (uint64_t seed = 0; seed < 100; seed++)
    play(seed, expect_closure);
}

#ifndef NDEBUG
static void expect_noticed(const Egraph *egraph, uint32_t *field, uint32_t wrong) {
  const uint32_t right = *field;
  *field = wrong;
  assert_non_null(egraph_broken_invariant(egraph));
  *field = right;
  assert_null(egraph_broken_invariant(egraph));
}

static void corrupt(World *world) {
  Egraph *egraph = world->egraph;
  const Node application = egraph_node(egraph, vec_top(world->subjects));
  const Node root = node_root(egraph, application);
  const Node argument = node_root(egraph, node_arg(egraph, application, 0));
  expect_noticed(egraph, &egraph->roots.data[application], NODE_TRUE);
  expect_noticed(egraph, &egraph->proofs.data[application].target, NODE_TRUE);
  expect_noticed(egraph, &edit_node(egraph, root)->size, 1000);
  expect_noticed(egraph, &edit_node(egraph, root)->label, NODE_FALSE);
  expect_noticed(egraph, &edit_node(egraph, application)->function, 1000);
  expect_noticed(egraph, &edit_node(egraph, argument)->parents.size, 0);
}

static void the_checker_notices_corruption(void **state) {
  (void)state;
  play(0, corrupt);
}
#endif

/* As when a lemma of a final check shares a formula whose variable has been eliminated. */
static void the_value_of_an_eliminated_variable_merges_nothing(void **state) {
  (void)state;
  Budget budget = {0};
  Terms *terms = terms_new();
  Sat *sat = sat_new((SatHooks){0}, &budget, &default_options);
  Inferences inferences = {.sat = sat, .terms = terms};
  Egraph *egraph = egraph_new(terms, &inferences, NULL, NULL);
  const Symbol symbol = symbol_new(terms, SYMBOL_DECLARED, "p", 0, NULL, SORT_BOOL);
  const Node node = egraph_add(egraph, term_apply(terms, symbol, NULL), NODE_PLAIN);
  const Lit lit = lit_of(sat_new_var(sat));
  sat_remove_variable(sat, lit);
  sat_extend(sat);
  assert_int_not_equal(sat_value(sat, lit), 0);
  sat_freeze(sat, lit_var(lit));
  egraph_bind(egraph, node, lit);
  sat_retract_extension(sat);
  egraph_propagate(egraph);
  assert_true(node_is_root(egraph, node));
  assert_int_equal(sat_value(sat, lit), 0);
  egraph_free(egraph);
  sat_free(sat);
  terms_free(terms);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(classes_and_explanations_are_those_of_the_closure),
      cmocka_unit_test(the_value_of_an_eliminated_variable_merges_nothing),
#ifndef NDEBUG
      cmocka_unit_test(the_checker_notices_corruption),
#endif
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
