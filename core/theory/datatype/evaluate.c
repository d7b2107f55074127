#include "theory/datatype/evaluate.h"

uint64_t domain_constructor_size(Domains *domains, Symbol constructor) {
  const SymbolInfo *info = symbol_info(domains->terms, constructor);
  uint64_t size = 1;
  for (uint32_t i = 0; i < info->arity; i++)
    size = size_multiply(size, domain_size(domains, info->domain[i]));
  return size;
}

uint64_t datatype_size(Domains *domains, Sort sort) {
  uint64_t size = 0;
  vec_each (constructor, sort_info(domains->terms, sort)->constructors)
    size = size_add(size, domain_constructor_size(domains, *constructor));
  return size;
}

static bool has_shallower_fields(Domains *domains, Symbol constructor) {
  const SymbolInfo *info = symbol_info(domains->terms, constructor);
  for (uint32_t i = 0; i < info->arity; i++)
    if (sort_kind(domains->terms, info->domain[i]) == KIND_DATATYPE &&
        !domain_of(domains, info->domain[i])->base)
      return false;
  return true;
}

Symbol domain_base_constructor(Domains *domains, Sort datatype) {
  if (domain_of(domains, datatype)->base)
    return domain_of(domains, datatype)->base;
  IdVec parts = {0};
  domain_parts(domains->terms, datatype, &parts);
  while (!domain_of(domains, datatype)->base)
    vec_each (part, parts)
      vec_each (constructor, sort_info(domains->terms, *part)->constructors)
        if (!domain_of(domains, *part)->base && has_shallower_fields(domains, *constructor))
          domain_of(domains, *part)->base = *constructor;
  vec_free(parts);
  return domain_of(domains, datatype)->base;
}

/* Finite fields take the low digits. The rest goes to one infinite field, if possible one that is
 * no datatype, which keeps values shallow. */
Term domain_constructor_value(Domains *domains, Symbol constructor, uint64_t number) {
  const SymbolInfo info = *symbol_info(domains->terms, constructor);
  Term *fields = memory_zeroed(info.arity, sizeof(Term));
  uint32_t carrier = info.arity;
  for (uint32_t i = 0; i < info.arity; i++) {
    const uint64_t size = domain_size(domains, info.domain[i]);
    if (size != SIZE_INFINITE) {
      fields[i] = domain_value(domains, info.domain[i], number % size);
      number /= size;
    } else if (carrier == info.arity ||
               sort_kind(domains->terms, info.domain[carrier]) == KIND_DATATYPE) {
      carrier = i;
    }
  }
  for (uint32_t i = 0; i < info.arity; i++)
    if (!fields[i])
      fields[i] = domain_value(domains, info.domain[i], i == carrier ? number : 0);
  const Term value = term_apply(domains->terms, constructor, fields);
  free(fields);
  return value;
}

/* Finite constructors come first, one after another. The infinite ones then take turns, starting
 * with the base, so that a value's parts of the same sort have smaller numbers. */
static Term build_value(Domains *domains, Sort sort, uint64_t number) {
  const IdVec constructors = sort_info(domains->terms, sort)->constructors;
  vec_each (constructor, constructors) {
    const uint64_t size = domain_constructor_size(domains, *constructor);
    if (size == SIZE_INFINITE)
      continue;
    if (number < size)
      return domain_constructor_value(domains, *constructor, number);
    number -= size;
  }
  const Symbol base = domain_base_constructor(domains, sort);
  IdVec turns = {0};
  vec_each (constructor, constructors) {
    if (domain_constructor_size(domains, *constructor) != SIZE_INFINITE)
      continue;
    vec_push(turns, *constructor);
    if (*constructor == base)
      SWAP(Symbol, turns.data[0], vec_top(turns));
  }
  assert(turns.size);
  const Term value =
      domain_constructor_value(domains, turns.data[number % turns.size], number / turns.size);
  vec_free(turns);
  return value;
}

/* Listing those of an infinite sort in order keeps the recursion shallow. */
Term datatype_value(Domains *domains, Sort sort, uint64_t number) {
  if (domain_size(domains, sort) != SIZE_INFINITE)
    return build_value(domains, sort, number);
  while (domain_of(domains, sort)->values.size <= number) {
    const uint32_t next = domain_of(domains, sort)->values.size;
    const Term value = build_value(domains, sort, next);
    ids_set(&domain_of(domains, sort)->values, next, value);
  }
  return domain_of(domains, sort)->values.data[number];
}

static Term evaluate(Model *model, Application a) {
  Terms *terms = model->terms;
  if (a.op == OP_CONSTRUCT)
    return term_apply(terms, a.payload, a.args);
  const Symbol constructor = term_payload(terms, a.args[0]);
  if (a.op == OP_IS)
    return term_bool(constructor == a.payload);
  const SymbolInfo *selector = symbol_info(terms, a.payload);
  return selector->constructor == constructor ? term_arg(terms, a.args[0], selector->position)
                                              : NO_TERM;
}

const Semantics datatype_semantics = {.evaluate = evaluate};
