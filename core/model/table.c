#include "model/table.h"

#include "util/hash.h"

/* A tree node has the index and the cell, then its subtrees, with TERM_FALSE for an empty one. Its
 * payload counts the cells. */
enum { INDEX, CELL, LEFT, RIGHT, TREE_ARITY };
enum { EMPTY = TERM_FALSE };

static uint32_t tree_size(const Terms *terms, Term tree) {
  return tree == EMPTY ? 0 : term_payload(terms, tree);
}

static Term tree_node(Terms *terms, Term index, Term cell, Term left, Term right) {
  const uint32_t size = 1 + tree_size(terms, left) + tree_size(terms, right);
  return term_make(terms, OP_CELLS, SORT_BOOL, size, TREE_ARITY,
                   (Term[]){index, cell, left, right});
}

static bool outranks(Term a, Term b) {
  return map_pair(hash_word(a), a) > map_pair(hash_word(b), b);
}

/* Every index in `left` is below every index in `right`. */
static Term join(Terms *terms, Term left, Term right) {
  if (left == EMPTY || right == EMPTY)
    return left == EMPTY ? right : left;
  const Term *l = term_args(terms, left);
  const Term *r = term_args(terms, right);
  if (outranks(l[INDEX], r[INDEX]))
    return tree_node(terms, l[INDEX], l[CELL], l[LEFT], join(terms, l[RIGHT], right));
  return tree_node(terms, r[INDEX], r[CELL], join(terms, left, r[LEFT]), r[RIGHT]);
}

/* The index is not in the tree. */
static void split(Terms *terms, Term tree, Term index, Term *below, Term *above) {
  if (tree == EMPTY) {
    *below = *above = EMPTY;
    return;
  }
  const Term *node = term_args(terms, tree);
  if (index < node[INDEX]) {
    split(terms, node[LEFT], index, below, above);
    *above = tree_node(terms, node[INDEX], node[CELL], *above, node[RIGHT]);
  } else {
    split(terms, node[RIGHT], index, below, above);
    *below = tree_node(terms, node[INDEX], node[CELL], node[LEFT], *below);
  }
}

/* NO_TERM removes the cell, which is there. */
static Term update(Terms *terms, Term tree, Term index, Term cell) {
  if (tree == EMPTY || outranks(index, term_arg(terms, tree, INDEX))) {
    Term below = EMPTY;
    Term above = EMPTY;
    split(terms, tree, index, &below, &above);
    return tree_node(terms, index, cell, below, above);
  }
  const Term *node = term_args(terms, tree);
  if (index == node[INDEX])
    return cell ? tree_node(terms, index, cell, node[LEFT], node[RIGHT])
                : join(terms, node[LEFT], node[RIGHT]);
  const Term left = index < node[INDEX] ? update(terms, node[LEFT], index, cell) : node[LEFT];
  const Term right = index > node[INDEX] ? update(terms, node[RIGHT], index, cell) : node[RIGHT];
  return tree_node(terms, node[INDEX], node[CELL], left, right);
}

static Term tree_of(const Terms *terms, Term table) {
  assert(term_op(terms, table) == OP_TABLE);
  return term_arity(terms, table) > 1 ? term_arg(terms, table, 1) : EMPTY;
}

static Term with_tree(Terms *terms, Term table, Term tree) {
  const Term args[] = {table_default(terms, table), tree};
  return term_make(terms, OP_TABLE, term_sort(terms, table), 0, tree == EMPTY ? 1 : 2, args);
}

Term table_constant(Terms *terms, Sort sort, Term default_cell) {
  return term_make(terms, OP_TABLE, sort, 0, 1, &default_cell);
}

Term table_get(const Terms *terms, Term table, Term index) {
  for (Term tree = tree_of(terms, table); tree != EMPTY;) {
    const Term *node = term_args(terms, tree);
    if (index == node[INDEX])
      return node[CELL];
    tree = index < node[INDEX] ? node[LEFT] : node[RIGHT];
  }
  return table_default(terms, table);
}

Term table_put(Terms *terms, Term table, Term index, Term cell) {
  if (table_get(terms, table, index) == cell)
    return table;
  const Term usual = table_default(terms, table);
  return with_tree(terms, table,
                   update(terms, tree_of(terms, table), index, cell == usual ? NO_TERM : cell));
}

/* Of `count` entries in any order. */
static Term build_tree(Terms *terms, Term (*entries)[2], uint32_t count) {
  if (!count)
    return EMPTY;
  uint32_t top = 0;
  for (uint32_t i = 1; i < count; i++)
    if (outranks(entries[i][INDEX], entries[top][INDEX]))
      top = i;
  const Term index = entries[top][INDEX];
  const Term cell = entries[top][CELL];
  memmove(entries[top], entries[--count], sizeof *entries);
  uint32_t below = 0;
  for (uint32_t i = 0; i < count; i++) {
    if (entries[i][INDEX] > index)
      continue;
    SWAP(Term, entries[i][INDEX], entries[below][INDEX]);
    SWAP(Term, entries[i][CELL], entries[below][CELL]);
    below++;
  }
  const Term left = build_tree(terms, entries, below);
  return tree_node(terms, index, cell, left, build_tree(terms, entries + below, count - below));
}

Term table_put_all(Terms *terms, Term table, IdVec *entries) {
  Term(*pairs)[2] = (Term(*)[2])entries->data;
  if (tree_of(terms, table) != EMPTY) {
    for (uint32_t i = 0; i < entries->size / 2; i++)
      table = table_put(terms, table, pairs[i][INDEX], pairs[i][CELL]);
    return table;
  }
  const Term usual = table_default(terms, table);
  uint32_t count = 0;
  for (uint32_t i = 0; i < entries->size / 2; i++)
    if (pairs[i][CELL] != usual)
      memmove(pairs[count++], pairs[i], sizeof *pairs);
  return with_tree(terms, table, build_tree(terms, pairs, count));
}

uint32_t table_size(const Terms *terms, Term table) {
  return tree_size(terms, tree_of(terms, table));
}

static void append_tree(const Terms *terms, Term tree, IdVec *entries) {
  for (; tree != EMPTY; tree = term_arg(terms, tree, RIGHT)) {
    append_tree(terms, term_arg(terms, tree, LEFT), entries);
    ids_append(entries, term_args(terms, tree), 2);
  }
}

void table_entries(const Terms *terms, Term table, IdVec *entries) {
  append_tree(terms, tree_of(terms, table), entries);
}
