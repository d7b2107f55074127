/* Tells classes apart without witnesses, by adding elements that nothing else notices.
 *
 * A class that no operator builds or uses may take any elements whose cells are unknown. So may one
 * that is only ever included in other collections, as long as it stays inside them.
 */
#include "model/table.h"
#include "term/numeral.h"
#include "theory/collection/valuation.h"

typedef struct Padding {
  Node root;
  Term room; /* what it must stay inside, or NO_TERM */
} Padding;

static bool is_set(const Valuation *valuation) {
  return sort_kind(valuation->terms, valuation->sort) == KIND_SET;
}

static bool can_pad(Valuation *valuation, Padding *padding) {
  const Egraph *egraph = valuation->egraph;
  if (has_operator(egraph, padding->root) ||
      !candidate_is_compared(valuation->combiner, padding->root))
    return false;
  vec_each (parent, node_info(egraph, padding->root)->parents) {
    if (!is_operator(egraph, *parent) || node_sort(egraph, *parent) != valuation->sort)
      continue;
    const Op op = node_op(egraph, *parent);
    if ((op != OP_SET_MINUS && op != OP_BAG_SUBTRACT) ||
        nodes_equal(egraph, node_arg(egraph, *parent, 1), padding->root))
      return false;
    const Term whole = value_of(valuation, node_arg(egraph, *parent, 1));
    const Op meet = is_set(valuation) ? OP_SET_INTER : OP_BAG_INTER_MIN;
    padding->room = padding->room ? combine_tables(valuation, meet, padding->room, whole) : whole;
  }
  return true;
}

/* The subcollection of `room` with this number, among those without fixed elements, or NO_TERM. */
static Term part_of(Valuation *valuation, Term room, uint64_t number, const Map *fixed) {
  Terms *terms = valuation->terms;
  IdVec *entries = &valuation->entries;
  vec_clear(*entries);
  table_entries(terms, room, entries);
  Term part = valuation->empty;
  for (uint32_t i = 0; i < entries->size && number; i += 2) {
    if (map_get(fixed, entries->data[i]))
      continue;
    const uint64_t choices = is_set(valuation) ? 2 : unit_bag_capacity(terms, entries->data[i + 1]);
    const uint64_t digit = number % choices;
    number /= choices;
    part = table_put(terms, part, entries->data[i],
                     is_set(valuation) ? term_bool(digit)
                                       : term_integer(terms, SORT_INT, (int64_t)digit));
  }
  return number ? NO_TERM : part;
}

static Map fixed_elements(const Valuation *valuation, Node root) {
  const Egraph *egraph = valuation->egraph;
  Map fixed = {0};
  vec_each (parent, node_info(egraph, root)->parents)
    if (is_cell(node_op(egraph, *parent)) &&
        nodes_equal(egraph, node_arg(egraph, *parent, 1), root))
      map_add(&fixed, value_of(valuation, node_arg(egraph, *parent, 0)));
  return fixed;
}

/* The known cells, plus the next choice of other elements that gives a value which is not taken. */
static Term padded(Valuation *valuation, Padding padding, const Map *taken, uint64_t *number) {
  Domains *domains = combiner_domains(valuation->combiner);
  Map fixed = fixed_elements(valuation, padding.root);
  const Term known = known_cells(valuation, padding.root);
  Term table = known;
  bool wrapped = false;
  for (uint32_t i = 0; i < valuation->terms->options->collection_padding && map_get(taken, table);
       i++) {
    ++*number;
    const Term background = padding.room
                                ? part_of(valuation, padding.room, *number, &fixed)
                                : domain_table_avoiding(domains, valuation->sort, *number, &fixed);
    if (!background && wrapped)
      break;
    if (background) {
      table = combine_tables(valuation, is_set(valuation) ? OP_SET_UNION : OP_BAG_UNION_MAX,
                             background, known);
    } else {
      *number = 0;
      wrapped = true;
    }
  }
  map_free(&fixed);
  return table;
}

/* Classes with less freedom choose first. */
void pad_classes(Valuation *valuation) {
  Combiner *combiner = valuation->combiner;
  VEC(Padding) paddings = {0};
  Map taken = {0};
  vec_each (node, valuation->nodes) {
    Padding padding = {.root = *node};
    if (!node_is_root(valuation->egraph, *node))
      continue;
    if (can_pad(valuation, &padding))
      vec_push(paddings, padding);
    else if (candidate_is_compared(combiner, *node))
      map_add(&taken, value_of(valuation, *node));
  }
  uint64_t number = 0;
  for (int freedom = 0; freedom < 4; freedom++) {
    vec_each (padding, paddings) {
      if (2 * !padding->room + !map_get(&valuation->known, padding->root) != freedom ||
          combiner_budget(combiner)->stopped)
        continue;
      candidate_set(combiner, padding->root, padded(valuation, *padding, &taken, &number));
      map_add(&taken, value_of(valuation, padding->root));
    }
  }
  vec_free(paddings);
  map_free(&taken);
}
