/* The relevant applications by function and by class, and which of them a change wakes. */
#include "theory/quantifier/ematch/internal.h"
#include "util/hash.h"

bool is_matchable(const Terms *terms, Term term) {
  const TermInfo *info = term_info(terms, term);
  if (info->op == OP_MUL)
    return !term_is_value(terms, info->args[0]);
  return info->arity && (op_has((Op)info->op, TRAIT_CONGRUENT) || info->op == OP_DIV ||
                         info->op == OP_MOD || info->op == OP_DIVIDE);
}

uint32_t head_of(Ematcher *ematcher, Term application) {
  const TermInfo *info = term_info(ematcher->terms, application);
  uint64_t key = map_pair(info->op, info->payload);
  if (!op_has((Op)info->op, TRAIT_SYMBOL))
    key = hash_step(hash_step(hash_step(hash_step(0, key), info->arity), info->sort),
                    term_sort(ematcher->terms, info->args[0])) |
          (uint64_t)1 << 63;
  uint32_t head = map_get(&ematcher->head_of, key);
  if (!head) {
    head = ematcher->heads.size;
    map_put(&ematcher->head_of, key, head);
    vec_push(ematcher->heads, (Head){.arity = info->arity, .first_slot = ematcher->slots.size});
    vec_cover(ematcher->slots, (size_t)ematcher->slots.size + info->arity);
  }
  return head;
}

static Class *edit_class(Ematcher *ematcher, Node root) {
  Class *class = &node_state(ematcher, root)->class;
  push_undo(ematcher, (IndexUndo){UNDO_CLASS, root, *class});
  return class;
}

static Class *edit_class_of(Ematcher *ematcher, Node node) {
  return edit_class(ematcher, node_root(ematcher->egraph, node));
}

static void set_deputy(Ematcher *ematcher, Node node, Node deputy) {
  ematcher->nodes.data[node].deputy = deputy;
  ematcher->nodes.data[node].duplicate = deputy != node && ematcher->nodes.data[node].head;
  push_undo(ematcher, (IndexUndo){.kind = UNDO_DEPUTY, .id = node});
}

/* The e-graph's own choice among congruent nodes may not be relevant. The deputy gets the earlier
 * generation of the two. */
bool is_duplicate(Ematcher *ematcher, Node node) {
  const Egraph *egraph = ematcher->egraph;
  if (!node_info(egraph, node)->redundant || ematcher->nodes.data[node].duplicate)
    return ematcher->nodes.data[node].duplicate;
  const Node twin = egraph_congruent(egraph, node);
  const NodeState state = *node_state(ematcher, twin);
  const Node deputy = state.deputy ? state.deputy : state.head ? twin : node;
  if (!twin || deputy == node) {
    if (twin && !state.deputy)
      set_deputy(ematcher, twin, node);
    return false;
  }
  set_deputy(ematcher, node, deputy);
  const uint32_t origin = origin_of(ematcher, node_term(egraph, node));
  if (origin_generation(ematcher, origin) <
      origin_generation(ematcher, origin_of(ematcher, node_term(egraph, deputy))))
    ids_set(&ematcher->origins, node_term(egraph, deputy), origin + 1);
  return true;
}

/* A pattern that has the node `height` functions below its top may match now. */
static void wake(Ematcher *ematcher, Node node, uint32_t height) {
  NodeState *state = &ematcher->nodes.data[node];
  const Head *head = &ematcher->heads.data[state->head];
  if ((!head->programs.size && !head->bit) || state->duplicate)
    return;
  if (!state->woken)
    vec_push(ematcher->woken, node);
  state->woken = MAX(state->woken, height + 1);
}

static void wake_uses(Ematcher *ematcher, const Class *class, Filter offered, uint32_t height) {
  if (!(class->wants & offered))
    return;
  uint32_t next = class->uses.first;
  budget_spend(ematcher->theory->budget, class->uses.count / 4);
  for (uint32_t left = class->uses.count; left; left--) {
    const Use use = ematcher->uses.data[next];
    if (ematcher->slots.data[use.slot] & offered)
      wake(ematcher, use.parent, height);
    next = use.next;
  }
}

static void prepend(List *list, uint32_t item, uint32_t *next) {
  *next = list->first;
  list->first = item;
  if (!list->count++)
    list->last = item;
}

/* `link` is the successor of the last item. */
static void append(List *list, List other, uint32_t *link) {
  if (!other.count)
    return;
  *(list->count ? link : &list->first) = other.first;
  list->last = other.last;
  list->count += other.count;
}

/* Two classes that are merged for being congruent applications offer each other nothing new. */
static bool are_twins(const Ematcher *ematcher, Node a, Node b) {
  const NodeInfo *left = node_info(ematcher->egraph, a);
  bool same = ematcher->nodes.data[a].head == ematcher->nodes.data[b].head;
  for (uint32_t i = 0; same && i < left->arity; i++)
    same = nodes_equal(ematcher->egraph, left->args[i], node_arg(ematcher->egraph, b, i));
  return same;
}

/* What is new to `other` in a class. It looks at a few members only. */
static Filter news(const Ematcher *ematcher, const Class *class, const Class *other) {
  enum { FEW = 4 };
  if (!(class->offers & other->offers & other->wants) || class->members.count > FEW)
    return class->offers;
  Filter offers = class->ground;
  for (uint32_t i = 0, member = class->members.first; i < class->members.count; i++) {
    bool known = false;
    for (uint32_t j = 0, twin = other->members.first; !known && j < MIN(other->members.count, FEW);
         j++) {
      known = are_twins(ematcher, member, twin);
      twin = ematcher->nodes.data[twin].next_member;
    }
    offers |= known ? 0 : ematcher->heads.data[ematcher->nodes.data[member].head].bit;
    member = ematcher->nodes.data[member].next_member;
  }
  return offers;
}

void index_merges(Ematcher *ematcher) {
  IdVec *merges = &ematcher->egraph->merges;
  for (uint32_t i = 0; i < merges->size; i += 2) {
    const Class lost = node_state(ematcher, merges->data[i])->class;
    if (!lost.members.count && !lost.uses.count && !lost.offers && !lost.speaker)
      continue;
    Class *kept = edit_class(ematcher, merges->data[i + 1]);
    const Filter repeated = lost.wants & kept->wants & FILTER_REPEATED;
    const bool fewer = lost.uses.count < kept->uses.count;
    wake_uses(ematcher, &lost, news(ematcher, kept, &lost) | (fewer ? repeated : 0),
              ematcher->depth);
    wake_uses(ematcher, kept, news(ematcher, &lost, kept) | (fewer ? 0 : repeated),
              ematcher->depth);
    append(&kept->members, lost.members, &ematcher->nodes.data[kept->members.last].next_member);
    append(&kept->uses, lost.uses, &ematcher->uses.data[kept->uses.last].next);
    kept->offers |= lost.offers;
    kept->ground |= lost.ground;
    kept->wants |= lost.wants;
    const Node speaker = kept->speaker;
    kept->speaker = speaker ? speaker : lost.speaker;
    equate_speakers(ematcher, speaker, lost.speaker);
  }
  vec_clear(*merges);
}

void index_node(Ematcher *ematcher, Node node) {
  const NodeInfo *info = node_info(ematcher->egraph, node);
  const uint32_t number = head_of(ematcher, info->term);
  Head *head = &ematcher->heads.data[number];
  assert(!ematcher->egraph->merges.size && !node_state(ematcher, node)->head);
  node_state(ematcher, node)->head = number;
  vec_push(head->nodes, node);
  push_undo(ematcher, (IndexUndo){.kind = UNDO_NODE, .id = node});
  Class *class = edit_class_of(ematcher, node);
  prepend(&class->members, node, &ematcher->nodes.data[node].next_member);
  class->offers |= head->bit;
  for (uint32_t i = 0; i < info->arity; i++) {
    class = edit_class_of(ematcher, info->args[i]);
    vec_push(ematcher->uses, (Use){node, head->first_slot + i, 0});
    prepend(&class->uses, ematcher->uses.size - 1, &vec_top(ematcher->uses).next);
    class->wants |= ematcher->slots.data[head->first_slot + i];
  }
  if (!is_duplicate(ematcher, node))
    wake(ematcher, node, ematcher->depth);
}

static void offer(Ematcher *ematcher, Node node, Filter bit) {
  if (bit & ~class_of(ematcher, node)->offers)
    edit_class_of(ematcher, node)->offers |= bit;
}

static Filter filter_for(Ematcher *ematcher, Interest interest) {
  if (interest.ground) {
    const Filter bit = (Filter)1 << hash_word(interest.ground) % 63;
    offer(ematcher, interest.ground, bit);
    if (bit & ~class_of(ematcher, interest.ground)->ground)
      edit_class_of(ematcher, interest.ground)->ground |= bit;
    return bit;
  }
  Head *head = &ematcher->heads.data[interest.head];
  if (interest.head && !head->bit) {
    head->bit = (Filter)1 << ematcher->bits_given++ % 63;
    push_undo(ematcher, (IndexUndo){.kind = UNDO_BIT, .id = interest.head});
    vec_each (node, head->nodes)
      offer(ematcher, *node, head->bit);
  }
  return interest.head ? head->bit : FILTER_REPEATED;
}

void index_program(Ematcher *ematcher, uint32_t number) {
  const Program *program = &ematcher->programs.data[number];
  assert(!ematcher->egraph->merges.size);
  ematcher->depth = MAX(ematcher->depth, program->depth);
  vec_each (interest, program->interests) {
    const Filter wanted = filter_for(ematcher, *interest);
    const Head *parent = &ematcher->heads.data[interest->parent];
    const uint32_t slot = parent->first_slot + interest->position;
    if (ematcher->slots.data[slot] & wanted)
      continue;
    push_undo(ematcher, (IndexUndo){UNDO_SLOT, slot, {.wants = ematcher->slots.data[slot]}});
    ematcher->slots.data[slot] |= wanted;
    vec_each (node, parent->nodes)
      edit_class_of(ematcher, node_arg(ematcher->egraph, *node, interest->position))->wants |=
          wanted;
  }
  const uint32_t head = program->code.data[0].head;
  vec_push(ematcher->heads.data[head].programs, number);
  push_undo(ematcher, (IndexUndo){.kind = UNDO_PROGRAM, .id = head});
}

void run_woken(Ematcher *ematcher) {
  enum { MANY_USES = 8 };
  IdVec *woken = &ematcher->woken;
  Map climbed = {0};
  for (uint32_t i = 0; i < woken->size; i++) {
    const NodeState state = ematcher->nodes.data[woken->data[i]];
    const Filter bit = ematcher->heads.data[state.head].bit;
    const Node root = node_root(ematcher->egraph, woken->data[i]);
    const Class *class = &node_state(ematcher, root)->class;
    if (!(class->wants & bit) || state.woken == 1)
      continue;
    if (class->uses.count < MANY_USES ||
        map_add(&climbed, map_pair(root, state.woken << 6 | __builtin_ctzll(bit))))
      wake_uses(ematcher, class, bit, state.woken - 2);
  }
  map_free(&climbed);
  vec_each (node, *woken) {
    ematcher->nodes.data[*node].woken = 0;
    vec_each (number, ematcher->heads.data[ematcher->nodes.data[*node].head].programs)
      run_program(ematcher, &ematcher->programs.data[*number], *node);
  }
  vec_clear(*woken);
}

void index_undo(Ematcher *ematcher, const IndexUndo *undo) {
  switch (undo->kind) {
  case UNDO_CLASS:
    ematcher->nodes.data[undo->id].class = undo->class;
    break;
  case UNDO_NODE:
    ematcher->heads.data[ematcher->nodes.data[undo->id].head].nodes.size--;
    ematcher->nodes.data[undo->id].head = 0;
    break;
  case UNDO_DEPUTY:
    ematcher->nodes.data[undo->id].deputy = NO_NODE;
    ematcher->nodes.data[undo->id].duplicate = false;
    break;
  case UNDO_ENLISTMENT:
    ematcher->nodes.data[undo->id].enlisted = false;
    break;
  case UNDO_BIT:
    ematcher->heads.data[undo->id].bit = 0;
    break;
  case UNDO_SLOT:
    ematcher->slots.data[undo->id] = undo->class.wants;
    break;
  case UNDO_PROGRAM:
    ematcher->heads.data[undo->id].programs.size--;
    break;
  case UNDO_SUPPORT:
    ematcher->heads.data[undo->id].supported = false;
    break;
  case UNDO_SUSPENSION:
    ematcher->schemas.data[undo->id].suspended ^= true;
    break;
  case UNDO_MATCH:
    ematcher->matches.data[undo->id].done = false;
    break;
  }
}
