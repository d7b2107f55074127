/* The congruence table: chained buckets over a stack of entries. An entry whose roots have been
 * absorbed matches nothing until backtracking revives them. */
#include "egraph/internal.h"
#include "util/hash.h"

static uint32_t *bucket_of(const Egraph *egraph, uint32_t function, uint64_t key) {
  const uint32_t hash = hash_finish(hash_step(function, key * 0x9e3779b97f4a7c15ULL));
  return &egraph->buckets.data[hash & (egraph->buckets.size - 1)];
}

static uint64_t key_of(const Egraph *egraph, const NodeInfo *info) {
  const Node first = node_root(egraph, info->args[0]);
  if (info->arity == 1)
    return first;
  const Node second = node_root(egraph, info->args[1]);
  if (info->kind == NODE_EQUALITY)
    return map_unordered_pair(first, second);
  uint64_t key = map_pair(first, second);
  for (uint32_t i = 2; i < info->arity; i++)
    key = hash_step(hash_step(i, key), node_root(egraph, info->args[i]));
  return key;
}

static bool same_arguments(const Egraph *egraph, const NodeInfo *a, const NodeInfo *b) {
  if (a->arity != b->arity)
    return false;
  for (uint32_t i = 0; i < a->arity; i++)
    if (!nodes_equal(egraph, a->args[i], b->args[i]))
      return false;
  return true;
}

static void link_entry(Egraph *egraph, uint32_t index) {
  Signature *entry = &egraph->signatures.data[index];
  uint32_t *bucket = bucket_of(egraph, entry->function, entry->key);
  entry->older = *bucket;
  *bucket = index;
}

static void grow_buckets(Egraph *egraph) {
  const size_t count = 2 * (size_t)egraph->buckets.size;
  vec_clear(egraph->buckets);
  vec_cover(egraph->buckets, count);
  for (uint32_t index = 1; index < egraph->signatures.size; index++)
    link_entry(egraph, index);
}

/* Searches a bucket. The key of more than two arguments is a hash, so `info` has to confirm it. */
static inline Node search(const Egraph *egraph, uint32_t index, uint32_t function, uint64_t key,
                          const NodeInfo *info) {
  while (index) {
    const Signature *entry = &egraph->signatures.data[index];
    if (entry->key == key && entry->function == function &&
        (!info || info->arity <= 2 || same_arguments(egraph, info, node_info(egraph, entry->node))))
      return entry->node;
    index = entry->older;
  }
  return NO_NODE;
}

Node signature_find(const Egraph *egraph, uint32_t function, uint64_t key) {
  return search(egraph, *bucket_of(egraph, function, key), function, key, NULL);
}

Node egraph_find_application(const Egraph *egraph, Node like, const Node *args) {
  NodeInfo info = *node_info(egraph, like);
  info.args = args;
  const uint64_t key = key_of(egraph, &info);
  return search(egraph, *bucket_of(egraph, info.function, key), info.function, key, &info);
}

Node egraph_congruent(const Egraph *egraph, Node application) {
  return egraph_find_application(egraph, application, node_info(egraph, application)->args);
}

Node signature_enter(Egraph *egraph, Node node) {
  const NodeInfo *info = node_info(egraph, node);
  const uint64_t key = key_of(egraph, info);
  uint32_t *bucket = bucket_of(egraph, info->function, key);
  const Node owner = search(egraph, *bucket, info->function, key, info);
  if (owner)
    return owner;
  vec_push(egraph->signatures, (Signature){key, info->function, node, *bucket});
  *bucket = egraph->signatures.size - 1;
  if (2 * (size_t)egraph->signatures.size > egraph->buckets.size)
    grow_buckets(egraph);
  return NO_NODE;
}

void signatures_truncate(Egraph *egraph, uint32_t size) {
  while (egraph->signatures.size > size) {
    const Signature entry = vec_pop(egraph->signatures);
    *bucket_of(egraph, entry.function, entry.key) = entry.older;
  }
}

Node egraph_find_equality(const Egraph *egraph, Node a, Node b) {
  const uint64_t key = map_unordered_pair(node_root(egraph, a), node_root(egraph, b));
  return signature_find(egraph, FUNCTION_EQUALITY, key);
}
