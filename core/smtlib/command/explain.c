/* The solver's report on a check, in the script's own words. */
#include "smtlib/command/session.h"

#include <inttypes.h>

static const char *keep_size(Decorum *session, uint64_t size) {
  if (size >= SIZE_HUGE)
    return size == SIZE_INFINITE ? "infinite" : "huge";
  session->text.size = 0;
  text_add_number(&session->text, size);
  return keep_text(session);
}

static void keep_plan(Decorum *session, const Report *report, DecorumExplanation *explanation) {
  DecorumPlanStep *steps = KEEP_ARRAY(session, DecorumPlanStep, report->plan.size);
  explanation->plan = steps;
  vec_each (step, report->plan)
    steps[explanation->plan_count++] =
        (DecorumPlanStep){keep_sort(session, step->sort), step->theory, step->shared, step->method,
                          keep_size(session, step->size), step->classes};
}

static void keep_witnesses(Decorum *session, const Report *report,
                           DecorumExplanation *explanation) {
  DecorumWitness *witnesses = KEEP_ARRAY(session, DecorumWitness, report->witnesses.size);
  explanation->witnesses = witnesses;
  vec_each (use, report->witnesses)
    witnesses[explanation->witness_count++] =
        (DecorumWitness){keep_term(session, use->literal), keep_term(session, use->variable),
                         keep_sort(session, term_sort(session->parser.terms, use->variable))};
}

static void keep_arrangement(Decorum *session, const Report *report,
                             DecorumExplanation *explanation) {
  DecorumArranged *pairs = KEEP_ARRAY(session, DecorumArranged, report->arrangement.size);
  explanation->arrangement = pairs;
  vec_each (pair, report->arrangement)
    pairs[explanation->arrangement_count++] = (DecorumArranged){
        keep_term(session, pair->left), keep_term(session, pair->right), pair->equal};
}

/* Fewer values than the sort has are open to lists of one length, or to subsets of one set. */
static const char *keep_summary(Decorum *session, const CountingConflict *conflict) {
  const bool one = conflict->size == 1;
  Text *text = &session->text;
  text->size = 0;
  text_format(text, "these %u terms differ, and ", conflict->terms.size);
  if (conflict->whole)
    text_format(text, "their sort has %" PRIu64 " value%s", conflict->size, one ? "" : "s");
  else
    text_format(text, "only %" PRIu64 " value%s of their sort %s open to them", conflict->size,
                one ? "" : "s", one ? "is" : "are");
  return keep_text(session);
}

static void keep_counting(Decorum *session, const Report *report, DecorumExplanation *explanation) {
  DecorumCardinality *counts = KEEP_ARRAY(session, DecorumCardinality, report->counting.size);
  explanation->cardinalities = counts;
  vec_each (conflict, report->counting) {
    const char **items = KEEP_ARRAY(session, const char *, conflict->terms.size);
    for (uint32_t i = 0; i < conflict->terms.size; i++)
      items[i] = keep_term(session, conflict->terms.data[i]);
    counts[explanation->cardinality_count++] =
        (DecorumCardinality){keep_sort(session, conflict->sort),
                             conflict->size,
                             {items, conflict->terms.size},
                             keep_summary(session, conflict)};
  }
}

/* Once the budget has run out every text fails at once, so one test at the end is enough. */
bool query_explanation(Decorum *session, DecorumExplanation *explanation) {
  const Outcome *outcome = &session->outcome;
  *explanation = (DecorumExplanation){0};
  if (!require_answer(session, outcome->check.status, "explanation"))
    return false;
  if (!outcome->searched)
    return true;
  const Report *report = solver_report(session->stack.solver);
  keep_plan(session, report, explanation);
  keep_witnesses(session, report, explanation);
  keep_arrangement(session, report, explanation);
  keep_counting(session, report, explanation);
  return !session->parser.failure.result;
}

void print_explanation(Text *text, const DecorumExplanation *explanation) {
  text_add(text, "(:combination (\n  :plan (");
  for (size_t i = 0; i < explanation->plan_count; i++) {
    const DecorumPlanStep *step = &explanation->plan[i];
    text_format(text, "\n    (%s :theory ", step->sort);
    print_symbol(text, step->theory);
    text_format(text, " :size %s :classes %u", step->size, step->classes);
    if (step->shared)
      text_format(text, " :method %s", step->method);
    text_add_char(text, ')');
  }
  text_add(text, ")\n  :witnesses (");
  for (size_t i = 0; i < explanation->witness_count; i++) {
    const DecorumWitness *witness = &explanation->witnesses[i];
    text_format(text, "\n    (%s :sort %s :for %s)", witness->variable, witness->sort,
                witness->literal);
  }
  text_add(text, ")\n  :arrangement (");
  for (size_t i = 0; i < explanation->arrangement_count; i++) {
    const DecorumArranged *pair = &explanation->arrangement[i];
    text_format(text, "\n    (%s %s %s)", pair->equal ? "=" : "distinct", pair->left, pair->right);
  }
  text_add(text, ")\n  :cardinalities (");
  for (size_t i = 0; i < explanation->cardinality_count; i++) {
    const DecorumCardinality *count = &explanation->cardinalities[i];
    text_format(text, "\n    (%s :size %" PRIu64 " :distinct (", count->sort, count->size);
    for (size_t j = 0; j < count->terms.count; j++)
      text_format(text, "%s%s", j ? " " : "", count->terms.items[j]);
    text_format(text, ")\n      :because \"%s\")", count->summary);
  }
  text_add(text, ")))\n");
}
