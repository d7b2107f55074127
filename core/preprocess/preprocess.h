/* From raw assertions to the formulas that the search sees.
 *
 * Each batch of assertions is rewritten, and its top-level equalities are solved and substituted.
 * A term is *live* once a formula that contains it has been handed out; live constants are never
 * eliminated, so earlier formulas stay as they are. Everything is recorded on a trail, and works
 * the same under any number of scopes.
 *
 * The work is done by *passes*, which preprocess/theory.h describes.
 */
#ifndef DECORUM_PREPROCESS_PREPROCESS_H
#define DECORUM_PREPROCESS_PREPROCESS_H

#include "model/model.h"

typedef struct Preprocessor Preprocessor;

typedef enum Preprocessed {
  PREPROCESSED,
  PREPROCESS_STOPPED, /* by the budget: undo to the mark from before the call */
  PREPROCESS_RESTART, /* a sort's terms were no tags after all: undo everything and begin again */
} Preprocessed;

/* Borrows both. */
Preprocessor *preprocessor_new(Terms *terms, Budget *budget);
void preprocessor_free(Preprocessor *preprocessor);

uint32_t preprocessor_mark(const Preprocessor *preprocessor);
void preprocessor_undo(Preprocessor *preprocessor, uint32_t mark);

/* Appends formulas that, with the earlier ones, are satisfiable just when the assertions are.
 * The `tracked` formulas, which may or may not be assumed, are each replaced by an equivalent one.
 */
Preprocessed preprocess(Preprocessor *preprocessor, const IdVec *assertions, IdVec *tracked,
                        IdVec *formulas);

/* Appends clauses for one hard search of exactly these formulas, which are all that were handed out
 * but the tracked ones. */
void preprocess_hard_problem(Preprocessor *preprocessor, const IdVec *formulas, bool has_tracked,
                             IdVec *clauses);

/* Makes a model of the formulas one of the assertions. */
void preprocessor_extend_model(Preprocessor *preprocessor, Model *model);

/* What a term last became, or NO_TERM. That may have been simplified in turn. */
Term preprocessor_simplified(const Preprocessor *preprocessor, Term term);

bool preprocessor_is_live(const Preprocessor *preprocessor, Term term);
uint32_t preprocessor_live_count(const Preprocessor *preprocessor);

/* How many terms are not live, but have been since the last preprocessor_forget_dead. */
uint32_t preprocessor_dead_count(const Preprocessor *preprocessor);
void preprocessor_forget_dead(Preprocessor *preprocessor);

/* How often a dead term has become live again. */
uint64_t preprocessor_revivals(const Preprocessor *preprocessor);

#endif
