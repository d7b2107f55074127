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
                    term_sort(ematcher->terms, info->args[0])) | (uint64_t)1 << 63;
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

/* A pattern that has the node `height` functions below its top may match now. */
static void wake(Ematcher *ematcher, Node node, uint32_t height) {
  NodeState *state = &ematcher->nodes.data[node];
  const Head *head = &ematcher->heads.data[state->head];
  if (!head->programs.size && !head->bit)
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

void index_merges(Ematcher *ematcher) {
  IdVec *merges = &ematcher->egraph->merges;
  for (uint32_t i = 0; i < merges->size; i += 2) {
    const Class lost = node_state(ematcher, merges->data[i])->class;
    if (!lost.members.count && !lost.uses.count && !lost.offers)
      continue;
    Class *kept = edit_class(ematcher, merges->data[i + 1]);
    const Filter repeated = lost.wants & kept->wants & FILTER_REPEATED;
    const bool fewer = lost.uses.count < kept->uses.count;
    wake_uses(ematcher, &lost, kept->offers | (fewer ? repeated : 0), ematcher->depth);
    wake_uses(ematcher, kept, lost.offers | (fewer ? 0 : repeated), ematcher->depth);
    append(&kept->members, lost.members, &ematcher->nodes.data[kept->members.last].next_member);
    append(&kept->uses, lost.uses, &ematcher->uses.data[kept->uses.last].next);
    kept->offers |= lost.offers;
    kept->wants |= lost.wants;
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
      edit_class_of(ematcher, node_arg(ematcher->egraph, *node, interest->position))->wants |= wanted;
  }
  const uint32_t head = program->code.data[0].head;
  vec_push(ematcher->heads.data[head].programs, number);
  push_undo(ematcher, (IndexUndo){.kind = UNDO_PROGRAM, .id = head});
}

void run_woken(Ematcher *ematcher) {
  IdVec *woken = &ematcher->woken;
  for (uint32_t i = 0; i < woken->size; i++) {
    const NodeState state = ematcher->nodes.data[woken->data[i]];
    const Filter bit = ematcher->heads.data[state.head].bit;
    if (bit && state.woken > 1)
      wake_uses(ematcher, class_of(ematcher, woken->data[i]), bit, state.woken - 2);
  }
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
  case UNDO_MATCH:
    ematcher->matches.data[undo->id].done = false;
    break;
  }
}
