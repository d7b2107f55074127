#ifndef DECORUM_PREPROCESS_INTERNAL_H
#define DECORUM_PREPROCESS_INTERNAL_H

#include "preprocess/preprocess.h"
#include "term/choices.h"
#include "term/rewrite.h"

enum {
  MARK_LIVE = 1,
  MARK_WAS_LIVE = 2,
  MARK_NORMAL = 4,   /* the rewriter made it */
  MARK_EXPANDED = 8, /* a read whose multiplexer is paid for */
};

typedef struct TermState {
  /* Its normal form under the definitions. That holds during the epoch of `stamp`, and beyond it if
   * the image is live, since no later definition can touch that. */
  Term image;
  uint32_t stamp;
  Term definition; /* of an eliminated constant */
  uint32_t marks;
} TermState;

typedef enum ChangeKind {
  CHANGE_IMAGE,
  CHANGE_DEFINITION,
  CHANGE_LIVE,
  CHANGE_EXPANDED,
  CHANGE_ALIAS,  /* an application to tags became a constant */
  CHANGE_PINNED, /* a recursive function, by its symbol */
} ChangeKind;

typedef struct Change {
  ChangeKind kind;
  Term term;
} Change;

enum { SORT_SEEN = 1, SORT_COMPARED = 2, SORT_TAGGED = 4 };

struct Preprocessor {
  Terms *terms;
  Budget *budget;
  Choices choices;
  VEC(TermState) states;
  VEC(Change) trail;
  IdVec model_changes; /* the positions on the trail of definitions and aliases */
  uint32_t epoch;      /* advances whenever the definitions change */
  uint32_t live_count;
  IdVec was_live;
  uint64_t revivals;

  IdVec sort_marks;
  bool restart;
  uint32_t restarts;
  IdVec pinned;   /* by symbol */
  IdVec unpinned; /* recursive functions that became live */

  uint64_t expanded_bits; /* what reads have drawn from their credit */
  IdVec memory_users;     /* live terms with a constant memory as an argument, in order */

  IdVec stack;
  IdVec arguments;
};

/* The result moves when a later term is asked for. */
static inline TermState *term_state(Preprocessor *preprocessor, Term term) {
  if (term >= preprocessor->states.size)
    vec_cover(preprocessor->states, terms_count(preprocessor->terms));
  return &preprocessor->states.data[term];
}

void record_change(Preprocessor *preprocessor, ChangeKind kind, Term term);

/* image.c: NO_TERM if the budget stops or a restart is due. */
Term image_of(Preprocessor *preprocessor, Term term);

/* tags.c */
void note_compared_sorts(Preprocessor *preprocessor, Term term);
Term alias_for_tags(Preprocessor *preprocessor, Term application);
void number_tags(Preprocessor *preprocessor, Model *model);

/* eliminate.c: takes the conjuncts that became definitions out; false if there were none. */
bool eliminate_constants(Preprocessor *preprocessor, IdVec *conjuncts);

/* cases.c: turns conjuncts that give a word its value case by case into equalities. */
void join_cases(Preprocessor *preprocessor, IdVec *conjuncts);

/* tables.c: turns clauses that give a sum its value for each case of some conditions, and in which
 * each condition adds a fixed amount, into one equality. */
void join_tables(Preprocessor *preprocessor, IdVec *conjuncts);

/* common_equalities.c: appends equalities that hold in every case of some disjunction. */
void learn_common_equalities(Preprocessor *preprocessor, IdVec *conjuncts);

/* reads.c */
bool is_memory(const Terms *terms, Term term);

/* A raw term that is equal to a read in normal form, or NO_TERM to keep the term. */
Term expand_read(Preprocessor *preprocessor, Term read);
void refund_read(Preprocessor *preprocessor, Term read);

/* retire.c: replaces conjuncts that define a live memory by raw formulas; false if there are none.
 */
bool retire_memories(Preprocessor *preprocessor, IdVec *conjuncts);
void note_memory_user(Preprocessor *preprocessor, Term term);

/* live.c */
void make_live(Preprocessor *preprocessor, Term formula);
/* Appends the constants that a recursive function uses, itself or through other functions. */
void list_body_constants(const Terms *terms, Symbol function, IdVec *constants);
bool pin_recursive_definitions(Preprocessor *preprocessor, IdVec *formulas);

#endif
