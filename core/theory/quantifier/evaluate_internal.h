/* The evaluator's state inside quantifiers. */
#ifndef DECORUM_THEORY_QUANTIFIER_EVALUATE_INTERNAL_H
#define DECORUM_THEORY_QUANTIFIER_EVALUATE_INTERNAL_H

#include "theory/quantifier/evaluate.h"

/* What a term contains. */
enum {
  FEATURE_KNOWN = 1,
  FEATURE_BINDER = 2,
  FEATURE_OPERATOR = 4,   /* an open application that does more than compare and choose */
  FEATURE_LINEAR = 8,     /* a linear order on a declared sort */
  FEATURE_ASYMMETRY = 16, /* anything else that may tell apart elements that no point mentions */
};

/* The listed values, and then the sort's first `count`. */
typedef struct Range {
  IdVec listed;
  uint64_t count;
  bool exact;
  uint64_t next;
  uint32_t elements_before; /* `elements_bound` of the sort, without this variable */
} Range;

/* An integer sum that is at most zero wherever the body matters. */
typedef struct Inequality {
  IdVec added;
  IdVec subtracted;
  bool strict;
} Inequality;

/* The body matters only where the variable is the term's value, one of its members, or at most it.
 */
typedef struct Guard {
  Op op; /* OP_EQ, OP_SET_MEMBER or OP_BV_ULE */
  Term variable;
  Term term;
} Guard;

typedef struct Enumeration {
  Term quantifier;
  IdVec variables; /* bit-vectors last */
  IdVec hidden;    /* their values outside */
  Term body;
  Term decisive; /* the value of the body that settles the quantifier */
  Sweep *sweep;
  VEC(Range) ranges; /* one for each bound variable */
  bool opening;      /* the next variable is about to get its range */
  bool decided;
  bool inconclusive;

  bool studied;
  IdVec probes; /* terms whose values a range depends on */
  uint32_t probed;
  VEC(Guard) guards;
  VEC(Inequality) inequalities;
} Enumeration;

typedef struct Quantifiers {
  VEC(Enumeration) enumerations; /* innermost last */
  Map features;
  uint32_t definition_count; /* of the model, when those were found */
  Map occurring;             /* the variables that some body uses */
  Sweep *sweep;              /* for the quantifier that begins next */
  WordSolver *word_solver;
  bool solving; /* a formula for it is being built */
  uint32_t guesses;
  IdVec elements_bound;  /* by sort: one more than the largest in the bindings */
  uint32_t wholes_bound; /* bindings to containers and datatypes */
} Quantifiers;

static inline Quantifiers *quantifiers_of(Model *model) {
  return model_part(model, THEORY_QUANTIFIER, sizeof(Quantifiers));
}

/* Whether it is neither a container nor a datatype, nor has elements. */
static inline bool is_scalar(const Terms *terms, Sort sort) {
  return sort == SORT_BOOL || sort_class(terms, sort)->element;
}

/* Whether its values may have elements as parts. */
static inline bool is_compound(const Terms *terms, Sort sort) {
  return !is_scalar(terms, sort) && sort_kind(terms, sort) != KIND_DECLARED;
}

/* evaluate_features.c */
uint32_t features_of(Model *model, Term term);

/* evaluate_range.c: false if it needs a term first. */
bool find_range(Model *model, Enumeration *enumeration, Term variable, Range *range);

/* evaluate_guard.c. The second needs the values of the probes, and is false if no guard
 * gives an exact range of at most `limit` values. */
void collect_guards(Model *model, Enumeration *enumeration);
bool guarded_range(Model *model, const Enumeration *enumeration, Term variable, uint64_t limit,
                   Range *range);

/* evaluate_words.c: the next variable's range, if the word solver finds one. */
bool solved_range(Model *model, const Enumeration *enumeration, Range *range);

#endif
