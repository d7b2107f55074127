/* Sets that list their elements.
 *
 * (set.insert a b c s) is a *chain* of unions, each of which adds a singleton to the one before.
 * Defining a cell by those of the operands would take each of its n elements down the n unions.
 * An element that the chain lists is a member whatever the rest may be, and needs none of that.
 */
#include "theory/collection/internal.h"

/* A chain is known by its first union, and its unions come in the order of their terms. */
static void extend_chain(Listings *listings, Term chain, Term union_, Term element) {
  map_put(&listings->chain_of, union_, chain);
  map_put(&listings->last_of, chain, union_);
  if (!map_get(&listings->first_with, map_pair(chain, element)))
    map_put(&listings->first_with, map_pair(chain, element), union_);
}

void note_listing(CollectionTheory *collections, Term set) {
  const Terms *terms = collections->terms;
  Listings *listings = &collections->listings;
  for (uint32_t side = 0; term_op(terms, set) == OP_SET_UNION && side < 2; side++) {
    const Term added = term_arg(terms, set, side);
    const Term rest = term_arg(terms, set, !side);
    if (term_op(terms, added) != OP_SET_SINGLETON)
      continue;
    const Term chain = map_get(&listings->chain_of, rest);
    const bool continues = chain && map_get(&listings->last_of, chain) == rest;
    extend_chain(listings, continues ? chain : set, set, term_arg(terms, added, 0));
  }
}

bool is_listed_member(const Listings *listings, Term element, Term set) {
  const Term chain = map_get(&listings->chain_of, set);
  const Term first = chain ? map_get(&listings->first_with, map_pair(chain, element)) : NO_TERM;
  return first && first <= set;
}

void listings_free(Listings *listings) {
  map_free(&listings->chain_of);
  map_free(&listings->last_of);
  map_free(&listings->first_with);
}
