/* A model: the size of each declared sort, and a value for whatever the theories leave open.
 *
 * That is declared constants and functions, a selector on another constructor, and division by
 * zero. All are kept alike, as points: an operator over argument values, mapped to a value. A point
 * that nobody set has its function's default, or else the first value of its sort.
 */
#ifndef DECORUM_MODEL_MODEL_H
#define DECORUM_MODEL_MODEL_H

#include "model/domain.h"
#include "util/budget.h"
#include "util/permutation.h"

typedef struct Model Model;

/* Borrows all three. */
Model *model_new(Terms *terms, Domains *domains, Budget *budget);
void model_free(Model *model);

/* Makes it as new, and keeps its larger tables for the next use. */
void model_clear(Model *model);

Terms *model_terms(const Model *model);
Domains *model_domains(const Model *model);

/* `point` is a term whose arguments are values. For a defined one, model_get is model_evaluate. */
void model_set(Model *model, Term point, Term value);
Term model_get(Model *model, Term point);

/* Gives a point the value of a closed term, which does not depend on it, when it is asked for. */
void model_define(Model *model, Term point, Term definition);

/* The value of a closed term, raw or rewritten. It uses only the meaning of each operator, and none
 * of the solver's reasoning. NO_TERM if the budget runs out or the value cannot be computed. */
Term model_evaluate(Model *model, Term term);

/* The same, but a value that holds an array which no table can hold comes as a closed term. */
Term model_describe(Model *model, Term term);

/* The model remembers the values that it has computed, until it changes. This is how many. */
uint32_t model_value_count(const Model *model);

/* Forgets all but the first `count` of them. */
void model_rewind(Model *model, uint32_t count);

/* Whether a constant can take any value without a change to those that are remembered. */
bool model_is_unread(const Model *model, Term constant);
void model_set_unread(Model *model, Term constant, Term value);

/* Keeps the owner's count of formulas that were found true, for as long as their values are
 * remembered. After that it is zero. */
void model_note_verified(Model *model, uint32_t count);
uint32_t model_verified(const Model *model);

/* How many recursive calls one evaluation may make, besides those that walk its inputs. */
enum { MODEL_FUEL = 1 << 17 };
void model_set_fuel(Model *model, uint32_t calls);

/* A recursive function with a call that did not end, or NO_SYMBOL. */
Symbol model_stalled_function(const Model *model);

/* The recursive functions that evaluations have called. */
const IdVec *model_called_functions(const Model *model);

/* Has a value tried early for a variable. That cannot change a result, only find one. */
void model_suggest(Model *model, Term variable, Term value);

/* Appends the points of a declared function that were set, in that order. */
void model_points(Model *model, Symbol function, IdVec *points);

/* A function's value at every other point. */
Term model_otherwise(Model *model, Symbol function);
void model_set_otherwise(Model *model, Symbol function, Term value);

/* undecided.c: NULL unless the terms depend on a sort that is only a stand-in; see SortInfo. */
const char *undecided_reason(const Terms *terms, const Term *roots, uint32_t count);

/* inventory.c: what a model has been told. */

/* Appends every point that was set or defined. Those of one function keep their order. */
void model_all_points(const Model *model, IdVec *points);

/* Appends what model_suggest was given, as variable, value, variable, value. */
void model_suggestions(const Model *model, IdVec *pairs);

/* Sets the numbers by which some theory wants elements shown. */
void model_number_elements(const Model *model, Permutation *shown);

#endif
