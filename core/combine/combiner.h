/* The search as the solver sees it: formulas in, a verdict and a candidate model out.
 * combine/theory.h describes how it works with the theories. */
#ifndef DECORUM_COMBINE_COMBINER_H
#define DECORUM_COMBINE_COMBINER_H

#include "combine/report.h"
#include "combine/theory.h"

/* Borrows both. */
Combiner *combiner_new(Terms *terms, Budget *budget);
void combiner_free(Combiner *combiner);

/* Before any formula: leaves the theory's operators uninterpreted. */
void combiner_exclude(Combiner *combiner, TheoryId theory);

/* A literal to assume for as long as the formulas that it guards are in scope. */
Lit combiner_new_guard(Combiner *combiner);
void combiner_drop_guard(Combiner *combiner, Lit guard);

/* Closed formulas in normal form, which hold under `guard`; LIT_TRUE asserts them for good. */
void combiner_assert(Combiner *combiner, const Term *formulas, uint32_t count, Lit guard);

/* The literal of such a formula, for assuming it. */
Lit combiner_assumption(Combiner *combiner, Term formula);

/* Forgets the last answer. It comes before new formulas or literals. */
void combiner_reset(Combiner *combiner);

SatResult combiner_solve(Combiner *combiner, const Lit *assumptions, uint32_t count);

/* The same, as part of the last check: what the theories allow themselves for one is not renewed.
 */
SatResult combiner_resume(Combiner *combiner, const Lit *assumptions, uint32_t count);

/* After SAT_SATISFIABLE: the candidate, which nobody has verified. The combiner owns it. */
Model *combiner_model(const Combiner *combiner);

/* Whether there is a model that later searches have left whole. They may change the sizes of sorts
 * under it, or stop while a theory adds to it. */
bool combiner_has_lasting_model(const Combiner *combiner);

/* What a theory passed to combiner_incomplete about the last candidate, or NULL. */
const char *combiner_unknown_reason(const Combiner *combiner, Symbol *symbol);

/* Before any formula: lets a theory ask for another search. The attempts are borrowed. */
void combiner_allow_attempts(Combiner *combiner, Attempts *attempts);

/* Whether one has. The combiner is then fit only to be freed. */
bool combiner_wants_retry(const Combiner *combiner);

/* Whether the candidate came from combiner_accept_unverified. */
bool combiner_is_unverifiable(const Combiner *combiner);

/* Whether it decides only what is relevant, so that popped terms cost it no search. */
bool combiner_has_relevancy(const Combiner *combiner);

/* Of the last candidate: appends the symbols of the labels that matter and have their value. */
void combiner_labels(const Combiner *combiner, IdVec *symbols);

/* The budget stopped in the middle of a registration: the combiner is fit only to be freed. */
bool combiner_is_broken(const Combiner *combiner);

/* Adds to the report; `satisfied` says whether the trail holds an answer. */
void combiner_report(Combiner *combiner, bool satisfied, Report *report);

/* Moves what the searches since the last call have cost to a profile. */
void combiner_add_to_profile(Combiner *combiner, Profile *profile);

/* Since the combiner was made. */
uint64_t combiner_rule_count(const Combiner *combiner, Rule rule);
uint64_t combiner_counter(const Combiner *combiner, Counter counter);

extern const char *const counter_names[COUNTER_COUNT];

#endif
