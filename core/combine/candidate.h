/* What structure theories use during a final check.
 *
 * A node's *key* says which nodes the candidate treats as equal before any container has a value:
 * it is the node's value if the sort is Bool or an element theory's, and else the term of its root.
 * Values are then given sort by sort, parts before wholes. Two classes may end up with one value;
 * that is an error only if some application tells them apart.
 */
#ifndef DECORUM_COMBINE_CANDIDATE_H
#define DECORUM_COMBINE_CANDIDATE_H

#include "combine/theory.h"

/* Every node of a sort, in order of creation. The result moves when a node is added. */
const IdVec *combiner_sort_nodes(Combiner *combiner, Sort sort);

/* Every sort that has nodes, parts before wholes. The result moves when a node is added. */
const IdVec *combiner_sorts(const Combiner *combiner);

/* Only for nodes that existed when the final check began. */
Term candidate_key(const Combiner *combiner, Node node);

/* NO_TERM until the class has a value. */
Term candidate_value(const Combiner *combiner, Node node);
void candidate_set(Combiner *combiner, Node node, Term value);

/* One theory knows more about a class than the owner of its sort does: it must take one of the
 * `count` values of a value domain, which `value` lists. Classes are served by rising `rank`. */
typedef struct Restriction {
  Node node;
  uint32_t domain;
  uint32_t count;
  int64_t rank;
  Term (*value)(void *context, uint32_t domain, uint32_t number);
  void *context;
} Restriction;

typedef VEC(Restriction) Restrictions;

/* From a theory's final_check, and for that check alone. The class is of a datatype, and has no
 * constructor. */
void candidate_restrict(Combiner *combiner, Restriction restriction);

/* By rising rank. */
const Restrictions *candidate_restrictions(const Combiner *combiner);

/* Whether it can matter that this class has the value of another: it is a side of a disequality, an
 * index, or an argument of a function. */
bool candidate_is_compared(const Combiner *combiner, Node root);

/* Two different classes got one value, and that matters. Has the search decide their equality, or
 * asks for a witness if it has decided against it. */
void combiner_arrange(Combiner *combiner, Node a, Node b);

/* Whether this final check has added anything, and so will not accept the candidate. */
bool combiner_progressed(const Combiner *combiner);

/* Lists a term that was made to witness a literal in the report. */
void combiner_note_witness(Combiner *combiner, Term literal, Term witness);

#endif
