/* Declared functions. A name may have several signatures; an application takes the one that fits
 * its arguments exactly, or else the one that fits when Int stands for Real. */
#include "smtlib/parser.h"

typedef enum Fit { FIT_NONE, FIT_COERCED, FIT_EXACT } Fit;

/* A binding's signature. That of a generic one is the signature of its sample instance. */
static SymbolInfo profile(const Terms *terms, const Binding *binding) {
  if (binding->symbol)
    return *symbol_info(terms, binding->symbol);
  return (SymbolInfo){.range = term_sort(terms, binding->term)};
}

static bool clashes(const Terms *terms, const Binding *a, const Binding *b) {
  if (a->kind == BINDING_LABEL || b->kind == BINDING_LABEL)
    return true;
  const SymbolInfo first = profile(terms, a);
  const SymbolInfo second = profile(terms, b);
  if (first.kind == SYMBOL_CONSTRUCTOR && second.kind == SYMBOL_CONSTRUCTOR)
    return a->family == b->family;
  if (first.kind == SYMBOL_SELECTOR && second.kind == SYMBOL_SELECTOR)
    return a->family == b->family;
  return first.range == second.range && first.arity == second.arity &&
         (!first.arity || !memcmp(first.domain, second.domain, first.arity * sizeof(Sort)));
}

bool declare_binding(Parser *parser, Binding binding, uint32_t offset) {
  Scope *scope = parser->scope;
  bool taken = binding.name > LAST_RESERVED_WORD && binding.name <= LAST_CORE_NAME;
  uint32_t other = name_info(&scope->names, binding.name)->function;
  for (; other && !taken; other = scope_binding(scope, other)->older) {
    if (!parser_spend(parser, 1))
      return false;
    taken = clashes(scope->terms, &binding, scope_binding(scope, other));
  }
  if (taken)
    return fail_at(parser, offset, "%s is already declared", show_name(parser, binding.name));
  scope_bind(scope, binding);
  return true;
}

static Sort inferred_datatype(Parser *parser, const Frame *frame, const Binding *binding) {
  const uint32_t arity = frame_arity(parser, frame);
  const uint32_t position = symbol_info(parser->terms, binding->symbol)->position;
  const size_t count = (size_t)arity + scope_family(parser->scope, binding->family)->arity;
  Sort *sorts = memory_allocate(count, sizeof(Sort));
  for (uint32_t i = 0; i < arity; i++)
    sorts[i] = term_sort(parser->terms, parser->values.data[frame->values + i]);
  Sort datatype = NO_SORT;
  if (infer_parameters(parser->scope, binding->family, position, sorts, sorts + arity))
    datatype = ground_family(parser, binding->family, sorts + arity, frame->offset);
  free(sorts);
  return datatype;
}

/* The symbol that a binding offers for this application, if any. It may record a failure. */
static Symbol candidate(Parser *parser, const Frame *frame, const Binding *binding) {
  if (binding->kind != BINDING_GENERIC)
    return binding->symbol;
  const SymbolInfo *sample = symbol_info(parser->terms, binding->symbol);
  if (sample->arity != frame_arity(parser, frame))
    return NO_SYMBOL;
  Sort datatype = frame->ascribed;
  if (sample->kind == SYMBOL_SELECTOR)
    datatype = term_sort(parser->terms, parser->values.data[frame->values]);
  else if (!datatype)
    datatype = inferred_datatype(parser, frame, binding);
  return datatype ? scope_member(parser->scope, binding, datatype) : NO_SYMBOL;
}

static Fit fit_of(const Parser *parser, const Frame *frame, const SymbolInfo *info) {
  if (info->arity != frame_arity(parser, frame))
    return FIT_NONE;
  Fit fit = FIT_EXACT;
  for (uint32_t i = 0; i < info->arity; i++) {
    const Sort found = term_sort(parser->terms, parser->values.data[frame->values + i]);
    if (found == info->domain[i])
      continue;
    if (!sort_fits(found, info->domain[i]))
      return FIT_NONE;
    fit = FIT_COERCED;
  }
  if (!frame->ascribed || frame->ascribed == info->range)
    return fit;
  return sort_fits(info->range, frame->ascribed) ? FIT_COERCED : FIT_NONE;
}

static bool fail_generic(Parser *parser, const Frame *frame, const Binding *binding) {
  const char *name = show_name(parser, frame->name);
  const char *family = show_name(parser, scope_family(parser->scope, binding->family)->name);
  if (symbol_info(parser->terms, binding->symbol)->kind == SYMBOL_SELECTOR)
    return fail_argument(parser, frame, 0, family);
  if (frame->ascribed)
    return fail_at(parser, frame->offset, "%s is not a constructor of %s", name,
                   show_sort(parser, frame->ascribed));
  return fail_at(parser, frame->offset,
                 "the sort of %s does not follow from its arguments: write (as %s (%s ...))", name,
                 name, family);
}

static bool fail_misfit(Parser *parser, const Frame *frame, const Binding *binding) {
  const char *name = show_name(parser, frame->name);
  if (binding->older)
    return fail_at(parser, frame->offset, "no declaration of %s fits these sorts", name);
  SymbolInfo info = profile(parser->terms, binding);
  if (info.arity != frame_arity(parser, frame))
    return fail_arity(parser, frame, "", info.arity);
  if (binding->kind == BINDING_GENERIC) {
    const Symbol symbol = candidate(parser, frame, binding);
    if (!symbol)
      return fail_generic(parser, frame, binding);
    info = *symbol_info(parser->terms, symbol);
  }
  for (uint32_t i = 0; i < info.arity; i++)
    if (!sort_fits(term_sort(parser->terms, parser->values.data[frame->values + i]),
                   info.domain[i]))
      return fail_argument(parser, frame, i, show_sort(parser, info.domain[i]));
  return fail_at(parser, frame->offset, "the sort of %s: expected %s, found %s", name,
                 show_sort(parser, frame->ascribed), show_sort(parser, info.range));
}

static Term apply_symbol(Parser *parser, const Frame *frame, const Binding *binding, Symbol symbol,
                         Fit fit) {
  Terms *terms = parser->terms;
  const uint32_t arity = frame_arity(parser, frame);
  Term *args = arity ? parser->values.data + frame->values : NULL;
  for (uint32_t i = 0; fit == FIT_COERCED && i < arity; i++)
    args[i] = term_coerce(terms, args[i], symbol_info(terms, symbol)->domain[i]);
  if (binding->expansion)
    expansion_note_call(parser, binding, args);
  return binding->term ? binding->term : term_apply(terms, symbol, args);
}

Term apply_binding(Parser *parser, const Frame *frame, bool may_miss) {
  const Scope *scope = parser->scope;
  const uint32_t newest = name_info(&scope->names, frame->name)->function;
  const Binding *best = NULL;
  Symbol best_symbol = NO_SYMBOL;
  Fit best_fit = FIT_NONE;
  bool tied = false;
  for (uint32_t id = newest; id; id = scope_binding(scope, id)->older) {
    const Binding *binding = scope_binding(scope, id);
    const Symbol symbol = candidate(parser, frame, binding);
    if (parser->failure.result || (binding->older && !parser_spend(parser, 1)))
      return NO_TERM;
    Fit fit = FIT_NONE;
    if (symbol)
      fit = fit_of(parser, frame, symbol_info(scope->terms, symbol));
    else if (binding->term)
      fit = fit_of(parser, frame, &(SymbolInfo){.range = term_sort(scope->terms, binding->term)});
    tied = fit == best_fit || (tied && fit < best_fit);
    if (fit > best_fit) {
      best = binding;
      best_symbol = symbol;
      best_fit = fit;
    }
  }
  if (!best)
    return may_miss ? TERM_PENDING : fail_misfit(parser, frame, scope_binding(scope, newest));
  if (tied)
    return fail_at(parser, frame->offset, "%s is ambiguous here: write (as %s SORT)",
                   show_name(parser, frame->name), show_name(parser, frame->name));
  return apply_symbol(parser, frame, best, best_symbol, best_fit);
}
