/* Conjectures that tie a function to the lengths and contents of what it takes and builds. */
#include "theory/arith/rewrite.h"
#include "theory/recursion/invariant.h"

enum { ABSTRACTION_LIMIT = 6 };

IdVec abstractions_of(const Definitions *definitions, Sort sort, Symbol before) {
  const Terms *terms = definitions->normalizer.terms;
  IdVec abstractions = {0};
  vec_each (group, definitions->groups) {
    vec_each (symbol, (*group)->functions) {
      const SymbolInfo *info = symbol_info(terms, *symbol);
      const SortKind kind = sort_kind(terms, info->range);
      if (*symbol == before)
        return abstractions;
      if ((*group)->recursion == RECURSION_STRUCTURAL && info->arity == 1 &&
          info->domain[0] == sort && abstractions.size < ABSTRACTION_LIMIT &&
          (kind == KIND_INT || kind == KIND_SET || kind == KIND_BAG))
        vec_push(abstractions, *symbol);
    }
  }
  return abstractions;
}

static Term join(Terms *terms, Term a, Term b) {
  const Sort sort = term_sort(terms, b);
  if (!a || sort == SORT_INT)
    return a ? term_add(terms, a, b) : b;
  const Op op = sort_kind(terms, sort) == KIND_SET ? OP_SET_UNION : OP_BAG_UNION_DISJOINT;
  return rewrite(terms, (Application){op, sort, 0, 2, (Term[]){a, b}});
}

/* What one more element adds to a length or to contents; NO_TERM if it is of another sort. */
static Term one_more(Terms *terms, Sort sort, Term element) {
  const Term one = integer(terms, 1);
  if (sort == SORT_INT)
    return one;
  if (sort_info(terms, sort)->index != term_sort(terms, element))
    return NO_TERM;
  if (sort_kind(terms, sort) == KIND_SET)
    return rewrite(terms, (Application){OP_SET_SINGLETON, sort, 0, 1, &element});
  return rewrite(terms, (Application){OP_BAG_MAKE, sort, 0, 2, (Term[]){element, one}});
}

/* Guesses that the result has the cells of the arguments: all of them, one more, or some. If the
 * recursion is on an argument of another sort, `total` is the abstraction of that; otherwise
 * NO_TERM. */
static void guess_conservation(Guesser *guesser, Symbol abstraction, Term total) {
  Terms *terms = guesser->terms;
  const TermInfo call = *term_info(terms, guesser->call);
  for (uint32_t i = 0; i < call.arity; i++)
    if (term_sort(terms, call.args[i]) == call.sort)
      total = join(terms, total, term_apply(terms, abstraction, &call.args[i]));
  if (!total)
    return;
  const Term result = term_apply(terms, abstraction, &guesser->call);
  const Sort range = term_sort(terms, result);
  guess(guesser, term_eq(terms, result, total));
  if (range == SORT_INT)
    guess(guesser, term_le(terms, result, total));
  for (uint32_t i = 0; i < call.arity; i++) {
    const Term extra = one_more(terms, range, call.args[i]);
    if (extra && term_sort(terms, call.args[i]) != call.sort && call.args[i] != guesser->subject)
      guess(guesser, term_eq(terms, result, join(terms, total, extra)));
  }
}

/* Appending nothing changes nothing. */
static void guess_neutral_arguments(Guesser *guesser) {
  Terms *terms = guesser->terms;
  const TermInfo call = *term_info(terms, guesser->call);
  const IdVec constructors = sort_info(terms, call.sort)->constructors;
  for (uint32_t i = 0; i < call.arity; i++) {
    if (call.args[i] == guesser->subject || term_sort(terms, call.args[i]) != call.sort)
      continue;
    vec_each (constructor, constructors)
      if (!symbol_info(terms, *constructor)->arity)
        guess(guesser, term_implies(terms, term_is(terms, *constructor, call.args[i]),
                                    term_eq(terms, guesser->call, guesser->subject)));
  }
}

static void guess_about_result(Guesser *guesser, const IdVec *sources) {
  Terms *terms = guesser->terms;
  const Sort range = term_sort(terms, guesser->call);
  const bool converts = range != term_sort(terms, guesser->subject);
  IdVec abstractions = abstractions_of(guesser->definitions, range, NO_SYMBOL);
  vec_each (abstraction, abstractions) {
    guess_conservation(guesser, *abstraction, NO_TERM);
    vec_each (source, *sources)
      if (converts && symbol_info(terms, *source)->range == symbol_info(terms, *abstraction)->range)
        guess_conservation(guesser, *abstraction, term_apply(terms, *source, &guesser->subject));
  }
  if (!converts)
    guess_neutral_arguments(guesser);
  vec_free(abstractions);
}

/* A function of an element and a structure may look the element up in the contents. */
static void guess_lookup(Guesser *guesser, Symbol abstraction) {
  Terms *terms = guesser->terms;
  const TermInfo call = *term_info(terms, guesser->call);
  const SortInfo contents = *sort_info(terms, symbol_info(terms, abstraction)->range);
  const Term element = call.args[call.args[0] == guesser->subject];
  const bool counts = contents.kind == KIND_BAG && call.sort == SORT_INT;
  if (contents.index != term_sort(terms, element) || !(counts || call.sort == SORT_BOOL))
    return;
  const Op test = contents.kind == KIND_SET ? OP_SET_MEMBER : OP_BAG_MEMBER;
  const Term args[] = {element, term_apply(terms, abstraction, &guesser->subject)};
  const Application lookup = {counts ? OP_BAG_COUNT : test, call.sort, 0, 2, args};
  guess(guesser, term_eq(terms, guesser->call, rewrite(terms, lookup)));
}

void guess_about_contents(Guesser *guesser) {
  const Terms *terms = guesser->terms;
  const Term call = guesser->call;
  IdVec sources =
      abstractions_of(guesser->definitions, term_sort(terms, guesser->subject), NO_SYMBOL);
  if (sort_kind(terms, term_sort(terms, call)) == KIND_DATATYPE)
    guess_about_result(guesser, &sources);
  else if (term_arity(terms, call) == 2)
    vec_each (source, sources)
      guess_lookup(guesser, *source);
  vec_free(sources);
}
