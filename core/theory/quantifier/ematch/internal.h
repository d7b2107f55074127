#ifndef DECORUM_THEORY_QUANTIFIER_EMATCH_INTERNAL_H
#define DECORUM_THEORY_QUANTIFIER_EMATCH_INTERNAL_H

#include "combine/relevancy.h"
#include "theory/quantifier/ematch/ematch.h"

/* A set of a quantifier's variables, by position. One with more gets no triggers. */
typedef uint64_t Variables;
enum { MOST_VARIABLES = 64 };

/* Matching recurses once for each instruction. */
enum { MOST_INSTRUCTIONS = 256 };

/* A set of functions and ground terms, each of which has one of 63 bits, so that it may seem to
 * have more. The last bit stands for a variable that occurs twice in a trigger. */
typedef uint64_t Filter;
#define FILTER_REPEATED ((Filter)1 << 63)

/* A function. Its *slots* are the places of its arguments. */
typedef struct Head {
  uint32_t arity;
  uint32_t first_slot;
  Filter bit;     /* zero unless an active pattern has it below another function */
  bool supported; /* its theory's axioms are active; see axioms.c */
  IdVec axioms;
  IdVec nodes;    /* its relevant applications */
  IdVec programs; /* the active ones that start from it */
} Head;

/* A relevant application with an argument in some class. */
typedef struct Use {
  Node parent;
  uint32_t slot;
  uint32_t next;
} Use;

/* The first `count` items from `first` on. A merge appends one list to another, and undoing it only
 * restores these three. */
typedef struct List {
  uint32_t first;
  uint32_t last;
  uint32_t count;
} List;

typedef struct Class {
  List members; /* its relevant applications */
  List uses;
  Filter offers; /* what it contains */
  Filter ground; /* of that, the ground terms of patterns */
  Filter wants;  /* what patterns have in the slots of its uses */
  Node speaker;  /* see equalities.c */
} Class;

typedef struct NodeState {
  Class class;   /* of a root */
  uint32_t head; /* zero unless it is a relevant application */
  uint32_t next_member;
  Node deputy;    /* the one relevant application that is matched for all those congruent to this */
  bool enlisted;  /* its class has a speaker that arithmetic knows it to equal */
  bool duplicate; /* it has a deputy that is another node */
  uint32_t woken; /* one more than how far up it is yet to wake others; zero if it is not queued */
} NodeState;

typedef enum UndoKind {
  UNDO_CLASS,
  UNDO_NODE,
  UNDO_DEPUTY,
  UNDO_ENLISTMENT,
  UNDO_BIT,
  UNDO_SLOT,
  UNDO_PROGRAM,
  UNDO_SUPPORT,
  UNDO_MATCH,
  UNDO_SUSPENSION,
} UndoKind;

typedef struct IndexUndo {
  UndoKind kind;
  uint32_t id;
  Class class; /* or in `wants`, what a slot had */
} IndexUndo;

/* A register holds a node; zero is no register. */
typedef enum Opcode {
  CODE_FIND,        /* each application of `head` that fits, into `target` and those after it */
  CODE_INTERPRETED, /* the class of `within` has a term like `pattern`, which has no function */
  CODE_YIELD,
} Opcode;

typedef struct Instruction {
  Opcode opcode;
  uint32_t head;
  uint32_t within;   /* the register whose class has the application */
  uint32_t expected; /* where `operands` has, for each argument, the register that it must equal */
  uint32_t target;
  Term pattern;
} Instruction;

/* A node that a register starts with, and what is wanted in a slot. */
typedef struct Constant {
  uint32_t target;
  Node node;
} Constant;

typedef struct Interest {
  uint32_t parent; /* a head */
  uint32_t position;
  uint32_t head; /* or else `ground`; with neither, a repeated variable */
  Node ground;
} Interest;

typedef struct Program {
  uint32_t quantifier; /* its schema */
  bool is_first;       /* of its trigger */
  uint32_t depth;
  uint32_t register_count;
  VEC(Instruction) code;
  IdVec operands;
  VEC(Constant) constants;
  VEC(Interest) interests;
  IdVec registers; /* by variable; zero if no function has it as an argument */
} Program;

/* A quantifier of the search, or a theory's axiom. */
typedef struct Schema {
  Term term;
  bool is_axiom; /* it is valid, and its instances are not rewritten */
  uint32_t weight;
  uint32_t origin; /* of the moment */
  Term simpler;    /* a lemma that stands in for its instances, or NO_TERM */
  uint32_t match_count;
  bool suspended; /* it has used up its quota, and some matches were not looked for */
  uint32_t first_program;
  uint32_t program_count;
} Schema;

typedef struct Match {
  uint64_t fingerprint;
  uint32_t older; /* in its bucket, from 1 */
  uint32_t schema;
  uint32_t first_term;
  uint32_t origin; /* of the latest term that it rests on */
  uint32_t cost;
  bool done;
} Match;

typedef struct EmatchLevel {
  uint32_t undos, uses, matches, match_terms, delayed, relevant, caught_up;
} EmatchLevel;

typedef struct Guidance Guidance;

struct Ematcher {
  QuantifierTheory *theory;
  Combiner *combiner;
  Terms *terms;
  Egraph *egraph;
  uint32_t variation;
  Guidance *guidance; /* or NULL; see guide.h */
  VEC(EmatchLevel) levels;
  VEC(IndexUndo) undos;
  uint32_t relevant_head; /* the first relevant term that it has not seen */

  VEC(Head) heads; /* from 1 */
  Map head_of;
  VEC(Filter) slots;
  VEC(NodeState) nodes;
  VEC(Use) uses;
  uint32_t bits_given;
  uint32_t depth; /* of the deepest pattern */
  IdVec woken;
  IdVec destructured; /* by sort: whether a pattern has had one of its constructors */
  IdVec computed;     /* by term: whether it has been an operand or a result of arithmetic */

  VEC(Schema) schemas;
  Map schema_of; /* by term, from 1 */
  VEC(Program) programs;
  IdVec registers;
  IdVec bindings;

  VEC(Match) matches;
  IdVec match_terms;
  IdVec buckets;
  uint32_t next_match; /* the first that is neither an instance nor delayed */
  IdVec delayed;
  /* Both grow whenever a final check finds that they have held something back. */
  uint32_t eager_cost;
  uint32_t quota;      /* of matches for a quantifier on one branch */
  uint32_t deepenings; /* how often they have */
  uint32_t caught_up;  /* of those, how many this level has acted on */
  Map instance_of;     /* by a hash of its quantifier and terms */
  IdVec origins;       /* by term, plus one: the instance of the earliest generation that has it */
};

static inline NodeState *node_state(Ematcher *ematcher, Node node) {
  vec_cover(ematcher->nodes, egraph_count(ematcher->egraph));
  return &ematcher->nodes.data[node];
}

static inline Class *class_of(Ematcher *ematcher, Node node) {
  return &node_state(ematcher, node_root(ematcher->egraph, node))->class;
}

static inline void push_undo(Ematcher *ematcher, IndexUndo undo) {
  if (ematcher->levels.size)
    vec_push(ematcher->undos, undo);
}

static inline uint32_t origin_of(const Ematcher *ematcher, Term term) {
  return MAX(ids_get(&ematcher->origins, term), 1U) - 1;
}

static inline uint32_t origin_generation(const Ematcher *ematcher, uint32_t origin) {
  return ematcher->theory->instances.data[origin].generation;
}

static inline uint32_t later_origin(const Ematcher *ematcher, uint32_t a, uint32_t b) {
  return origin_generation(ematcher, b) > origin_generation(ematcher, a) ? b : a;
}

/* Whether the term applies a function that patterns can name. */
bool is_matchable(const Terms *terms, Term term);

/* index.c */
uint32_t head_of(Ematcher *ematcher, Term application);
bool is_duplicate(Ematcher *ematcher, Node node);
void index_merges(Ematcher *ematcher);
void index_node(Ematcher *ematcher, Node node);
void index_program(Ematcher *ematcher, uint32_t number);
void run_woken(Ematcher *ematcher);
void index_undo(Ematcher *ematcher, const IndexUndo *undo);

/* equalities.c. The first takes each relevant term. */
void enlist_numbers(Ematcher *ematcher, Term term);
void equate_speakers(Ematcher *ematcher, Node a, Node b);

/* triggers.c: appends lists of patterns, each ended by NO_TERM. Returns what they add to the
 * weight.
 */
uint32_t infer_triggers(Terms *terms, Term quantifier, uint32_t multi_patterns, IdVec *triggers);

/* The variables of the quantifier that occur in a term. */
Variables variables_in(const Terms *terms, Term quantifier, Term term);

/* compile.c: adds the programs of a trigger, unless matching it would not give all of `needed`. */
void compile_trigger(Ematcher *ematcher, uint32_t schema, const Term *patterns, uint32_t count,
                     Variables needed);
void program_free(Program *program);

/* run.c */
void run_program(Ematcher *ematcher, const Program *program, Node start);

/* schema.c: makes a quantifier's programs run from now on. */
void activate_schema(Ematcher *ematcher, Term quantifier, bool is_axiom, uint32_t origin);

/* Runs the suspended schemas again, as far as the quota allows. False if there are none. */
bool resume_schemas(Ematcher *ematcher, uint32_t quota);

static inline void set_suspended(Ematcher *ematcher, uint32_t schema, bool suspended) {
  if (ematcher->schemas.data[schema].suspended != suspended)
    push_undo(ematcher, (IndexUndo){.kind = UNDO_SUSPENSION, .id = schema});
  ematcher->schemas.data[schema].suspended = suspended;
}

/* axioms.c: activates what a pattern with this application needs. */
void activate_axioms(Ematcher *ematcher, Term application);

/* In a final check: true if it has split some term into constructors. */
bool split_for_patterns(Ematcher *ematcher);

/* queue.c. The last three return whether they did anything. */
void add_match(Ematcher *ematcher, uint32_t schema, const Term *terms, uint32_t origin);
void forget_matches(Ematcher *ematcher, uint32_t count);
bool catch_up(Ematcher *ematcher);
bool instantiate_eager(Ematcher *ematcher);
bool instantiate_delayed(Ematcher *ematcher);

/* A new origin, for a lemma about the quantifier. */
uint32_t add_origin(Ematcher *ematcher, Term quantifier, Term lemma, uint32_t cause,
                    uint32_t generation);

/* probe.c: how many disjuncts of the instance the e-graph does not know to be false, up to two, or
 * SATISFIED. It makes no terms. */
enum { SATISFIED = 3 };
uint32_t probe_instance(Ematcher *ematcher, Term quantifier, const Term *terms);

#endif
