#include "combine/plan.h"

#include "term/user_theories.h"

/* What the theories that share a sort promise about it. */
typedef struct Sharing {
  uint32_t theories;
  uint32_t arbitrary;
  uint32_t infinite_only;
  bool bounded;
} Sharing;

const DecorumTheorySort *theory_sort_named(const DecorumTheory *theory, const char *name) {
  for (uint32_t i = 0; i < theory->sort_count; i++)
    if (!strcmp(theory->sorts[i].name, name))
      return &theory->sorts[i];
  return NULL;
}

static Sharing sharing_of(const DecorumTheory *const *theories, uint32_t count, const char *name) {
  Sharing sharing = {0};
  for (uint32_t i = 0; i < count; i++) {
    const DecorumTheorySort *sort = theory_sort_named(theories[i], name);
    if (!sort)
      continue;
    sharing.theories++;
    sharing.arbitrary += sort->property == DECORUM_ARBITRARY;
    sharing.infinite_only += sort->property == DECORUM_STABLY_INFINITE;
    sharing.bounded |= sort->most != 0;
  }
  return sharing;
}

static bool is_smooth(const DecorumTheorySort *sort) {
  return sort->property == DECORUM_POLITE || sort->property == DECORUM_SHINY;
}

/* A sort that keeps theory `number` from being the last of the first `left`, or NULL. With
 * `strict`, only politeness counts. */
static const char *blocking_sort(const DecorumTheory *const *theories, uint32_t count,
                                 uint32_t left, uint32_t number, bool strict) {
  for (uint32_t i = 0; i < theories[number]->sort_count; i++) {
    const DecorumTheorySort *sort = &theories[number]->sorts[i];
    if (is_smooth(sort) || sharing_of(theories, left, sort->name).theories == 1)
      continue;
    const Sharing all = sharing_of(theories, count, sort->name);
    if (strict || (all.arbitrary && (!all.bounded || all.infinite_only)))
      return sort->name;
  }
  return NULL;
}

/* Taking a theory away never hinders another, so any that can be last may be. */
const char *plan_order(const DecorumTheory **theories, uint32_t count) {
  for (uint32_t left = count; left; left--) {
    const char *blocker = "";
    uint32_t last = 0;
    for (uint32_t attempt = 0; blocker && attempt < 2 * left; attempt++) {
      last = left - 1 - attempt % left;
      blocker = blocking_sort(theories, count, left, last, attempt < left);
    }
    if (blocker)
      return blocker;
    for (; last + 1 < left; last++)
      SWAP(const DecorumTheory *, theories[last], theories[last + 1]);
  }
  return NULL;
}

const char *plan_method(const DecorumTheory *const *theories, uint32_t count, uint32_t number,
                        uint32_t sort) {
  const DecorumTheorySort *own = &theories[number]->sorts[sort];
  const Sharing all = sharing_of(theories, count, own->name);
  if (!all.arbitrary)
    return all.infinite_only ? "nelson-oppen" : own->property == DECORUM_SHINY ? "shiny" : "polite";
  if (all.arbitrary > 1)
    return "finite";
  return own->property == DECORUM_SHINY ? "shiny" : "polite";
}

/* Steps run from the outside in, which is the reverse of the order of combination. */
void plan_report_user_theories(const Terms *terms, Report *report) {
  const uint32_t built_in = report->plan.size;
  Map replaced = {0};
  for (uint32_t number = user_theory_count(terms); number--;) {
    const UserTheory *theory = user_theory_at(terms, number);
    for (uint32_t i = 0; i < theory->definition->sort_count; i++) {
      for (uint32_t j = 0; j < built_in; j++) {
        PlanStep step = report->plan.data[j];
        if (step.sort != theory->sorts[i])
          continue;
        step.theory = theory->definition->name;
        step.method = theory->methods[i];
        step.shared = true;
        map_add(&replaced, step.sort);
        vec_push(report->plan, step);
      }
    }
  }
  uint32_t kept = 0;
  for (uint32_t j = 0; j < report->plan.size; j++)
    if (j >= built_in || !map_get(&replaced, report->plan.data[j].sort))
      report->plan.data[kept++] = report->plan.data[j];
  report->plan.size = kept;
  map_free(&replaced);
}
